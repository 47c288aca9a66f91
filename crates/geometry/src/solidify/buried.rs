//! Finds the edges inside a stack of blocks, which no face of its skin reaches.

use super::{candidates::Candidate, graph::Graph, interference::Interference};
use crate::{Frame, brep::Partition};

/// The edges round which `candidates` close off cells on every side.
pub(super) fn edges(graph: &Graph, candidates: &[Candidate], interference: &Interference) -> Vec<usize> {
    // For each edge, the angle at which each face leaves it, and the face's sides that look onward and back.
    // Face `n` has the front `2n` and the back `2n + 1`.
    let mut fans: Vec<Vec<(f64, [usize; 2])>> = vec![Vec::new(); graph.edges.len()];
    let faces = || candidates.iter().enumerate().filter(|(face, _)| interference.pierced_by[*face].is_none());
    for (face, candidate) in faces() {
        for &(edge, forward) in &candidate.edges {
            let [start, end] = graph.segment(edge);
            let along = (end - start).normalize();
            let inward = candidate.plane.normal.cross(&if forward { along } else { -along });
            let seen = Frame::facing(&along).flatten(&inward.into());
            fans[edge]
                .push((seen.y.atan2(seen.x), [2 * face + usize::from(!forward), 2 * face + usize::from(forward)]));
        }
    }
    let mut cells = Partition::new(2 * candidates.len());
    for fan in &mut fans {
        fan.sort_by(|a, b| a.0.total_cmp(&b.0));
        (0..fan.len()).for_each(|place| cells.join(fan[place].1[0], fan[(place + 1) % fan.len()].1[1]));
    }
    // The space outside is the cell whose faces look into a negative volume.
    let mut volumes = vec![0.0; 2 * candidates.len()];
    for (face, candidate) in faces() {
        let cone = candidate.area * candidate.plane.distance(&graph.points[0]) / 3.0;
        volumes[cells.find(2 * face)] += cone;
        volumes[cells.find(2 * face + 1)] -= cone;
    }
    let mut is_buried = |edge: &usize| {
        fans[*edge].len() > 2 && fans[*edge].iter().all(|(_, sides)| volumes[cells.find(sides[0])] > 0.0)
    };
    (0..graph.edges.len()).filter(|edge| is_buried(edge)).collect()
}
