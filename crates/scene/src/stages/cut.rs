//! The stage that takes openings and cuts out of a building's closed bodies.

use std::sync::Arc;

use geometry::{
    Problem, Ray,
    csg::{self, Piece, Recess},
};

use super::{Cutter, Fitout, Joined, Mass, Solid, Solids, clusters::may_meet, cutters::Kind, make::sources_of};
use crate::{
    Origin,
    parts::{Opening, construction::Dimension},
};

/// A recess is on a wall that passes within this many metres of its middle.
const ON_WALL: f64 = 0.05;
/// The most recesses that one row makes in a solid body, with those above it.
const MOST_RECESSES: usize = 1000;

/// A building with its openings.
#[derive(Debug, Clone)]
pub struct Cut(pub(super) Solids);

/// What is cut before rounding. The openings of a constructed body wait for its walls.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Cuts {
    cutters: Vec<Arc<Cutter>>,
    /// The buildings, named or not, that are to be constructed.
    constructed: Vec<Option<Arc<str>>>,
}

impl Cuts {
    /// Those of `cutters` that the `fitout` of the same `masses` leaves to this stage.
    pub fn new(masses: &[Arc<Mass>], cutters: &[Arc<Cutter>], fitout: &Fitout) -> Self {
        let constructed = Vec::from_iter(fitout.constructions.iter().map(|(name, _)| name.clone()));
        let has_solid = masses.iter().any(|mass| !constructed.contains(&mass.building));
        let is_cut = |cutter: &&Arc<Cutter>| match cutter.kind {
            Kind::Segment(..) => true,
            Kind::Opening(..) => has_solid,
            Kind::Partition(_) | Kind::Room(_) | Kind::Stair(_) => false,
        };
        Self { cutters: cutters.iter().filter(is_cut).cloned().collect(), constructed }
    }

    /// Whether nothing is cut.
    pub fn is_empty(&self) -> bool {
        self.cutters.is_empty()
    }
}

/// Takes each of `cuts` out of the bodies that it applies to.
pub fn cut(Joined(joined): &Joined, cuts: &Cuts) -> Cut {
    let mut all = joined.clone();
    for solid in &mut all.solids {
        let (mut pieces, recesses) = cuts_for(solid, cuts);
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
fn cuts_for(solid: &Solid, cuts: &Cuts) -> (Vec<Piece>, Vec<Recess>) {
    let (mut pieces, mut recesses) = (Vec::new(), Vec::new());
    let has_segments = solid.masses.iter().any(|mass| mass.origin == Origin::Segments);
    for cutter in cuts.cutters.iter().filter(|cutter| may_meet(cutter.building.as_deref(), solid.building.as_deref())) {
        let Some(index) = cutter.source.index() else { continue };
        if let Kind::Segment(segment, is_lost) = &cutter.kind {
            pieces.extend((!(*is_lost && has_segments)).then(|| segment.piece(index)));
        } else if let Some((opening, wall)) =
            cutter.opening_in(&solid.masses).filter(|_| !cuts.constructed.contains(&solid.building))
        {
            let places = opening.places(wall.as_ref());
            let row = Vec::from_iter(places.into_iter().map(|place| opening.recess(index, place)));
            recesses.extend(if opening.repeat.is_some() && solid.brep.is_closed() {
                fitting(solid, &opening, row)
            } else {
                row
            });
        }
    }
    (pieces, recesses)
}

/// The recesses of a `row`, and of those above it, that are wholly on a wall. A solid body has the usual storeys.
fn fitting(solid: &Solid, opening: &Opening, row: Vec<Recess>) -> Vec<Recess> {
    let (top, storey) = (solid.brep.bounds().map_or(0.0, |bounds| bounds.max.z), Dimension::Storey.about().1);
    let rows = if opening.repeat.is_some_and(|repeat| repeat.storeys) { geometry::construct::MOST_STOREYS } else { 1 };
    let lifted = |(lift, mut recess): (f64, Recess)| {
        (recess.middle.z, recess.on_ground) = (recess.middle.z + lift, recess.on_ground && lift == 0.0);
        recess
    };
    let lifts =
        (0..rows).map(|number| storey * number as f64).take_while(|lift| row[0].middle.z + lift <= top + storey);
    let all = lifts.flat_map(|lift| row.iter().map(move |&recess| (lift, recess))).map(lifted);
    let is_on_wall = |recess: &Recess| {
        let ray = Ray { origin: recess.middle + recess.normal * ON_WALL, direction: -recess.normal };
        ray.hit(&solid.brep).is_some_and(|(distance, _)| distance <= 2.0 * ON_WALL)
    };
    all.filter(is_on_wall)
        .filter(|&recess| csg::fit(&solid.brep, &[recess], &[]).1.is_empty())
        .take(MOST_RECESSES)
        .collect()
}
