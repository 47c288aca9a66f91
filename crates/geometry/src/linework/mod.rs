//! Sorts loose lines: into drawings and frames, into objects, and into those that a solid uses and the rest.

mod mask;

pub use mask::drawing_mask;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use crate::{Bounds, Brep, Point, brep::Partition, direction, nearest_on_segment, tolerance::SURVEY};

/// The `edges` of each object in a frame whose objects share no vertex, such as the houses of a street.
///
/// What lies within the box of a larger object goes with it, as its hole, courtyard or cavity may.
pub fn separate_frames(vertices: &[Point], edges: &[[usize; 2]]) -> Vec<Vec<[usize; 2]>> {
    let mut joined = Partition::new(vertices.len());
    edges.iter().for_each(|&[from, to]| joined.join(from, to));
    let connected = joined.gather(edges, |edge| edge[0]);
    let around = |group: &Vec<&[usize; 2]>| Bounds::around(group.iter().copied().flatten().map(|&end| vertices[end]));
    let boxes: Vec<Bounds> = connected.iter().filter_map(around).collect();
    let tree = box_tree(&boxes);
    for (inner, bounds) in boxes.iter().enumerate() {
        let near = tree.locate_in_envelope_intersecting(bounds.envelope()).map(|found| found.data);
        let outer = near.filter(|&outer| outer != inner && holds(&boxes[outer], bounds));
        if let Some(outer) = outer.min_by_key(|&outer| (boxes[outer].size().norm().to_bits(), outer)) {
            joined.join(connected[inner][0][0], connected[outer][0][0]);
        }
    }
    joined.gather(edges.iter().copied(), |edge| edge[0])
}

fn box_tree(boxes: &[Bounds]) -> RTree<GeomWithData<Rectangle<[f64; 3]>, usize>> {
    let entry = |(index, bounds): (usize, &Bounds)| {
        GeomWithData::new(Rectangle::from_aabb(bounds.grown(SURVEY).envelope()), index)
    };
    RTree::bulk_load(boxes.iter().enumerate().map(entry).collect())
}

fn holds(outer: &Bounds, inner: &Bounds) -> bool {
    let outer = outer.grown(SURVEY);
    outer.min <= inner.min && inner.max <= outer.max
}

/// The stretches of `lines` that no edge of `brep` runs along, to within `tolerance`.
pub fn unused_lines(lines: impl Iterator<Item = [Point; 2]>, brep: &Brep, tolerance: f64) -> Vec<[Point; 2]> {
    let entry = |ends: [Point; 2]| {
        GeomWithData::new(Rectangle::from_aabb(Bounds::between(ends[0], ends[1]).grown(tolerance).envelope()), ends)
    };
    let edges = brep.edges();
    let tree = RTree::bulk_load(edges.iter().map(|uses| entry(uses[0].ends.map(|end| brep.vertices[end]))).collect());
    let mut unused = Vec::new();
    for [from, to] in lines {
        let Some(along) = direction(to - from) else { continue };
        let length = (to - from).norm();
        let at = |distance: f64| if distance < length { from + along * distance } else { to };
        let stretch_along = |[start, end]: [Point; 2]| {
            let [a, b] = [start, end].map(|point| along.dot(&(point - from)).clamp(0.0, length));
            let is_near = |point: Point| (nearest_on_segment(&point, &start, &end) - point).norm() <= tolerance;
            (is_near(at(a)) && is_near(at(b))).then_some([a.min(b), a.max(b)])
        };
        let near = tree.locate_in_envelope_intersecting(Bounds::between(from, to).envelope());
        let mut used: Vec<[f64; 2]> = near.filter_map(|edge| stretch_along(edge.data)).collect();
        used.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // What is no longer than a gap that was closed is not missed, unless it is a line on its own.
        let shortest = if used.is_empty() { 0.0 } else { 2.0 * tolerance };
        let mut reached = 0.0;
        for [start, end] in used.into_iter().chain([[length; 2]]) {
            unused.extend((start - reached > shortest).then(|| [at(reached), at(start)]));
            reached = end.max(reached);
        }
    }
    unused
}
