//! The stage that takes openings and cuts out of a building's closed bodies.

use std::sync::Arc;

use geometry::{
    Problem,
    csg::{self, Piece, Recess},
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
        let (mut pieces, recesses) = cuts_for(solid, cutters);
        if pieces.is_empty() && recesses.is_empty() {
            continue;
        }
        if !solid.brep.is_closed() {
            all.waiting.extend(pieces.iter().map(|piece| piece.source));
            all.waiting.extend(recesses.iter().map(|recess| recess.source));
            continue;
        }
        let (fitted, mut overhangs) = csg::fit(&solid.brep, &recesses, &pieces);
        pieces.extend(fitted);
        let sources = || pieces.iter().map(|piece| piece.source);
        match csg::subtract(&solid.brep, &pieces) {
            Ok(Some(brep)) => {
                let made = sources_of(&brep);
                all.used.extend(sources().filter(|source| made.binary_search(source).is_ok()));
                // An opening across two bodies that are not joined would be reported by each.
                overhangs.retain(|overhang| !all.warnings.contains(overhang));
                all.warnings.extend(overhangs);
                all.warnings.extend(brep.flaw().filter(|_| solid.brep.flaw().is_none()));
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

/// Those of `cutters` that apply to `solid`. An opening on a wall cuts only what face elements are part of.
fn cuts_for(solid: &Solid, cutters: &[Arc<Cutter>]) -> (Vec<Piece>, Vec<Recess>) {
    let (mut pieces, mut recesses) = (Vec::new(), Vec::new());
    let has = |origin: Origin| solid.masses.iter().any(|mass| mass.origin == origin);
    for cutter in cutters.iter().filter(|cutter| may_meet(cutter.building.as_deref(), solid.building.as_deref())) {
        let Some(index) = cutter.source.index() else { continue };
        match &cutter.kind {
            Kind::Segment(_, true) if has(Origin::Segments) => {}
            Kind::Segment(segment, _) => pieces.push(segment.piece(index)),
            Kind::Opening(opening, None) => recesses.push(opening.recess(index, None)),
            Kind::Opening(_, Some(_)) if !has(Origin::Elements) => {}
            Kind::Opening(opening, Some((source, wall))) => {
                if solid.masses.iter().any(|mass| mass.turned.contains(source)) {
                    // It stays where it is, and cuts the other way.
                    let mut opening = opening.clone();
                    opening.offset[0] *= -1.0;
                    recesses.push(opening.recess(index, Some(&wall.turned())));
                } else {
                    recesses.push(opening.recess(index, Some(wall)));
                }
            }
        }
    }
    (pieces, recesses)
}
