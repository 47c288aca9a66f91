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

/// Edges that may matter to each other.
pub(super) struct Cluster {
    pub edges: Vec<usize>,
    /// The same edges, in groups that share vertices.
    pub pieces: Vec<Vec<usize>>,
}

/// Groups `edges` whose connected pieces have boxes that touch, as a chimney's does its roof's.
pub(super) fn find(drawn: Drawn, edges: Vec<usize>, options: &Options) -> Vec<Cluster> {
    let mut joined = Partition::new(drawn.vertices.len());
    edges.iter().for_each(|&edge| joined.join(drawn.edges[edge][0], drawn.edges[edge][1]));
    let first_end = |&edge: &usize| drawn.edges[edge][0];
    let entry = |piece: &Vec<usize>| {
        let bounds = Bounds::around(drawn.ends(piece))?
            .grown(options.tolerance.filter(|&gap| gap > SURVEY).unwrap_or(SURVEY).min(LARGEST_COORDINATE));
        Some(GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), first_end(piece.first()?)))
    };
    let pieces = joined.gather(edges.iter().copied(), first_end);
    if pieces.len() == 1 {
        return vec![Cluster { edges, pieces }];
    }
    let tree = RTree::bulk_load(pieces.iter().filter_map(entry).collect());
    for (a, b) in tree.intersection_candidates_with_other_tree(&tree) {
        joined.join(a.data, b.data);
    }
    let pieces = joined.gather(pieces, |piece| first_end(&piece[0]));
    joined.gather(edges, first_end).into_iter().zip(pieces).map(|(edges, pieces)| Cluster { edges, pieces }).collect()
}
