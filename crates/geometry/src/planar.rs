//! Rings and regions within one plane.

use rustc_hash::FxHashMap;

use crate::{Face, Frame, Point, Point2, Source, Vector, brep::ring_sides};

/// Whether `point` is inside the closed rings that `sides` make, by the even-odd rule.
pub(crate) fn encloses(sides: impl IntoIterator<Item = [Point2; 2]>, point: &Point2) -> bool {
    let crosses = |[a, b]: &[Point2; 2]| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) * (b.x - a.x) / (b.y - a.y)
    };
    sides.into_iter().filter(crosses).count() % 2 == 1
}

/// The area of `ring`, positive when it runs counter-clockwise.
pub(crate) fn signed_area(ring: &[Point2]) -> f64 {
    let Some(origin) = ring.first() else { return 0.0 };
    ring_sides(ring).map(|[a, b]| (a - origin).perp(&(b - origin))).sum::<f64>() / 2.0
}

/// The flat faces that lie to the left of directed `edges`, seen against `normal`.
///
/// The edges must meet only at their ends. Regions that touch at a vertex come out apart, and
/// edges that bound nothing are left out.
pub(crate) fn faces_left_of(edges: &[[usize; 2]], vertices: &[Point], normal: &Vector, source: Source) -> Vec<Face> {
    let frame = Frame::facing(normal);
    let flat = |vertex: usize| frame.flatten(&vertices[vertex]);
    let mut outers = Vec::new();
    let mut holes = Vec::new();
    for ring in trace_rings(edges, flat) {
        let points: Vec<Point2> = ring.iter().map(|&vertex| flat(vertex)).collect();
        let area = signed_area(&points);
        if area > 0.0 {
            outers.push((area, points, Face::flat(ring, source)));
        } else if area < 0.0 {
            holes.push(ring);
        }
    }
    for hole in holes {
        // The middle of a side tells inside from outside even where the rings share a vertex.
        let probe = nalgebra::center(&flat(hole[0]), &flat(hole[1]));
        let is_other_side = |face: &Face| ring_sides(&face.outer).any(|side| side == [hole[1], hole[0]]);
        let around =
            outers.iter_mut().filter(|(_, points, face)| encloses(ring_sides(points), &probe) && !is_other_side(face));
        if let Some((_, _, face)) = around.min_by(|a, b| a.0.total_cmp(&b.0)) {
            face.holes.push(hole);
        }
    }
    outers.into_iter().map(|(_, _, face)| face).collect()
}

/// Follows the edges, turning as far left as possible, and returns rings that repeat no vertex.
pub(crate) fn trace_rings(edges: &[[usize; 2]], flat: impl Fn(usize) -> Point2) -> Vec<Vec<usize>> {
    let mut by_start: Vec<usize> = (0..edges.len()).collect();
    by_start.sort_unstable_by_key(|&edge| edges[edge]);
    let next = |edge: usize| {
        let [from, corner] = edges[edge];
        let first = by_start.partition_point(|&other| edges[other][0] < corner);
        let leaving = by_start[first..].iter().copied().take_while(|&other| edges[other][0] == corner);
        let turn = |&other: &usize| {
            let (before, after) = (flat(corner) - flat(from), flat(edges[other][1]) - flat(corner));
            let turns_back = edges[other][1] == from;
            if turns_back { f64::NEG_INFINITY } else { before.perp(&after).atan2(before.dot(&after)) }
        };
        leaving.max_by(|a, b| turn(a).total_cmp(&turn(b)))
    };

    let mut rings = Vec::new();
    let mut used = vec![false; edges.len()];
    let mut place_on_path = FxHashMap::default();
    for start in 0..edges.len() {
        let mut path = vec![edges[start][0]];
        place_on_path.clear();
        place_on_path.insert(path[0], 0);
        let mut current = Some(start);
        while let Some(edge) = current.filter(|&edge| !used[edge]) {
            used[edge] = true;
            let vertex = edges[edge][1];
            if let Some(&place) = place_on_path.get(&vertex) {
                let ring = path.split_off(place);
                for passed in &ring {
                    place_on_path.remove(passed);
                }
                rings.extend((ring.len() >= 3).then_some(ring));
            }
            place_on_path.insert(vertex, path.len());
            path.push(vertex);
            current = next(edge);
        }
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faces(points: &[(f64, f64)], rings: &[&[usize]]) -> Vec<Face> {
        let vertices: Vec<Point> = points.iter().map(|&(x, y)| Point::new(x, y, 0.0)).collect();
        let edges: Vec<[usize; 2]> = rings.iter().flat_map(|ring| ring_sides(ring)).collect();
        faces_left_of(&edges, &vertices, &Vector::z(), Source::Floor)
    }

    #[test]
    fn regions_that_touch_at_a_vertex_come_apart() {
        let points = [(0.0, 0.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
        let found = faces(&points, &[&[0, 1, 2, 0, 3, 4]]);
        assert_eq!(found.iter().map(|face| face.outer.len()).collect::<Vec<_>>(), [3, 3]);
    }

    #[test]
    fn a_hole_that_touches_the_outline_is_still_a_hole() {
        let points = [(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0), (1.0, 2.0), (2.0, 1.0)];
        let found = faces(&points, &[&[0, 1, 2, 3], &[0, 4, 5]]);
        assert_eq!((found.len(), found[0].outer.len(), found[0].holes.len()), (1, 4, 1));
    }
}
