//! The stage that takes openings and cuts out of a building's closed bodies.

use std::sync::Arc;

use geometry::{
    Problem,
    csg::{self, Piece},
};

use super::{Cutter, Joined, Solid, Solids, clusters::may_meet, cutters::Kind, make::sources_of};
use crate::Origin;

/// A building with its openings.
#[derive(Debug, Clone)]
pub struct Cut(pub(super) Solids);

/// Takes each of `cutters` out of the bodies that it applies to.
pub fn cut(Joined(joined): &Joined, cutters: &[Arc<Cutter>]) -> Cut {
    let mut all = joined.clone();
    for solid in &mut all.solids {
        let pieces: Vec<Piece> = cutters.iter().filter_map(|cutter| piece_for(cutter, solid)).collect();
        let sources = || pieces.iter().map(|piece| piece.source);
        if pieces.is_empty() || !solid.brep.is_closed() {
            all.waiting.extend(sources());
            continue;
        }
        match csg::subtract(&solid.brep, &pieces) {
            Ok(Some(brep)) => {
                let made = sources_of(&brep);
                all.used.extend(sources().filter(|source| made.binary_search(source).is_ok()));
                if brep.faces.is_empty() {
                    let problem = Problem::new("the cuts remove the whole of a body");
                    all.warnings.push(Problem { sources: sources().collect(), ..problem });
                }
                solid.brep = Arc::new(brep);
                solid.sharp = solid.brep.clone();
            }
            Ok(None) => {}
            Err(problem) => {
                all.used.extend(sources());
                all.errors.push(problem);
            }
        }
    }
    Cut(all)
}

/// What `cutter` takes out of `solid`, if it applies to that. An opening on a wall cuts only what face elements are part of.
fn piece_for(cutter: &Cutter, solid: &Solid) -> Option<Piece> {
    let index = cutter.source.index().filter(|_| may_meet(cutter.building.as_deref(), solid.building.as_deref()))?;
    let has = |origin: Origin| solid.masses.iter().any(|mass| mass.origin == origin);
    match &cutter.kind {
        Kind::Segment(segment, is_in_segments) => {
            (!is_in_segments || !has(Origin::Segments)).then(|| segment.piece(index))
        }
        Kind::Opening(opening, None) => Some(opening.piece(index, None)),
        Kind::Opening(opening, Some((source, wall))) => has(Origin::Elements).then(|| {
            if !solid.masses.iter().any(|mass| mass.turned.contains(source)) {
                return opening.piece(index, Some(wall));
            }
            // It stays where it is, and cuts the other way.
            let mut opening = opening.clone();
            opening.offset[0] *= -1.0;
            opening.piece(index, Some(&wall.turned()))
        }),
    }
}
