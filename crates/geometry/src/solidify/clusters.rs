//! Splits the input into groups of edges that are too far apart to matter to each other.

use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{Options, graph::Drawn};
use crate::{
    Bounds,
    brep::Partition,
    tolerance::{LARGEST_COORDINATE, SURVEY},
};

/// Groups `edges` whose connected pieces have boxes that touch, as a chimney's does its roof's.
pub(super) fn find(drawn: Drawn, edges: Vec<usize>, options: &Options) -> Vec<Vec<usize>> {
    let mut joined = Partition::new(drawn.vertices.len());
    edges.iter().for_each(|&edge| joined.join(drawn.edges[edge][0], drawn.edges[edge][1]));
    let first_end = |&edge: &usize| drawn.edges[edge][0];
    let entry = |piece: &Vec<usize>| {
        let bounds = Bounds::around(drawn.ends(piece))?
            .grown(options.tolerance.filter(|&gap| gap > SURVEY).unwrap_or(SURVEY).min(LARGEST_COORDINATE));
        Some(GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), first_end(piece.first()?)))
    };
    let tree = RTree::bulk_load(joined.gather(edges.iter().copied(), first_end).iter().filter_map(entry).collect());
    for (a, b) in tree.intersection_candidates_with_other_tree(&tree) {
        joined.join(a.data, b.data);
    }
    joined.gather(edges, first_end)
}
