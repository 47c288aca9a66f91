//! Unites blocks that were each drawn whole, with vertices of their own, and share faces.
//!
//! Their edges alone may be ambiguous: nine blocks in a square have the edges of eight round a courtyard.

use super::{
    Options,
    attempt::Attempt,
    clusters::Cluster,
    graph::{Drawn, Graph},
    tolerances,
};
use crate::{Brep, csg};

/// A tetrahedron has this many edges, and no solid has fewer.
const FEWEST_EDGES: usize = 6;

/// Volumes and areas that differ by less than this share are equal.
const SAME: f64 = 1e-6;

/// The skin round the blocks of `cluster`, unless they overlap, share no face, or have that skin in `attempt` already.
pub(super) fn united(
    drawn: Drawn,
    cluster: &Cluster,
    (graph, attempt): (&Graph, &Attempt),
    options: &Options,
) -> Option<Brep> {
    let blocks = &cluster.pieces;
    if blocks.len() < 2 || blocks.iter().any(|block| block.len() < FEWEST_EDGES) {
        return None;
    }
    let is_solved = attempt.faults() == 0;
    if is_solved && tolerances::exact_graph(drawn, &cluster.edges, options).pieces() == blocks.len() {
        return None;
    }
    let solid = |block: &Vec<usize>| {
        let (graph, attempt) = tolerances::tightest_attempt(drawn, block, options);
        let is_plain = attempt.faults() == 0 && attempt.objects.iter().all(|object| object.readings.len() == 1);
        is_plain.then(|| attempt.first_solid(&graph))
    };
    let solids: Vec<Brep> = blocks.iter().map(solid).collect::<Option<_>>()?;
    let (volume, area): (f64, f64) = (solids.iter().map(Brep::volume).sum(), solids.iter().map(Brep::area).sum());
    let (skin, warnings) = csg::union(&solids.iter().collect::<Vec<_>>()).ok()?;
    let is_as_good =
        |found: Brep| (found.volume() / volume - 1.0).abs() < 1e-3 && found.area() < skin.area() * (1.0 + SAME);
    let is_better = warnings.is_empty()
        && (skin.volume() / volume - 1.0).abs() < SAME
        && skin.area() < area * (1.0 - SAME)
        && !(is_solved && is_as_good(attempt.first_solid(graph)));
    is_better.then_some(skin)
}
