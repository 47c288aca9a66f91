//! Makes faces of the edges that a wavefront has left.

use super::wavefront::{Facet, Wavefront};
use crate::{Brep, Source, Surface, Vector, brep::Partition, planar::faces_left_of};

/// The faces of every facet, each as `label` says. Edges within `tolerance` shrink to a point.
pub(super) fn faces(front: Wavefront, tolerance: f64, label: impl Fn(usize, &Facet) -> (Source, Surface)) -> Brep {
    let Wavefront { nodes, edges, facets, .. } = front;
    let mut same = Partition::new(nodes.len());
    for [from, to] in edges.iter().map(|edge| edge.nodes) {
        if (nodes[from] - nodes[to]).norm() <= tolerance {
            same.join(from, to);
        }
    }
    let mut sides = Vec::with_capacity(2 * edges.len());
    for edge in &edges {
        let [from, to] = edge.nodes.map(|node| same.find(node));
        if from != to {
            sides.extend([(edge.facets[0], [from, to]), (edge.facets[1], [to, from])]);
        }
    }
    sides.sort_unstable();
    let mut brep = Brep { vertices: nodes, faces: Vec::new() };
    for own in sides.chunk_by(|a, b| a.0 == b.0) {
        let (index, facet) = (own[0].0, &facets[own[0].0]);
        let is_rim = |&&(_, [from, to]): &&(usize, [usize; 2])| own.binary_search(&(index, [to, from])).is_err();
        let rim = Vec::from_iter(own.iter().filter(is_rim).map(|(_, ends)| *ends));
        let normal = match index {
            Wavefront::FLOOR => -Vector::z(),
            Wavefront::TOP => Vector::z(),
            _ => (-facet.inward).push(facet.speed).normalize(),
        };
        let (source, surface) = label(index, facet);
        let found = faces_left_of(&rim, &brep.vertices, &normal, source);
        brep.faces.extend(found.into_iter().map(|face| crate::Face { surface, ..face }));
    }
    brep
}
