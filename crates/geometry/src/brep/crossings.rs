//! Finds the faces whose triangles pass through each other.
//!
//! Unlike [`Brep::validate`], it takes faces as they are shown and exported, so twisted ones need no wide tolerance.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::{Brep, Face, ring_sides};
use crate::{Bounds, Point, Vector, box_tree::BoxTree};

/// Two faces that pass through each other, and one point where they do.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Crossing {
    pub faces: [usize; 2],
    pub at: Point,
}

/// A face, with the heights along its normal between which it lies.
struct Slab {
    heights: [f64; 2],
    /// Shrunk a little, which parts the many neighbours that only share a side or a corner.
    bounds: Bounds,
    triangles: OnceCell<Vec<Triangle>>,
}

impl Brep {
    /// The pairs of faces of which one goes more than `tolerance` through the other, given the faces' `normals`.
    pub(crate) fn crossings(&self, normals: &[Vector], tolerance: f64) -> Vec<Crossing> {
        let slab = |(face, normal): (&Face, &Vector)| {
            let heights = span(face.rings().flatten().map(|&vertex| &self.vertices[vertex]), normal);
            let bounds = self.face_bounds(face).unwrap_or(Bounds::at(Point::origin())).grown(-tolerance / 4.0);
            Slab { heights, bounds, triangles: OnceCell::new() }
        };
        let slabs: Vec<Slab> = self.faces.iter().zip(normals).map(slab).collect();
        let is_beside = |face: usize, other: usize| {
            let corners = self.faces[other].outer.iter().map(|&vertex| &self.vertices[vertex]);
            are_apart(slabs[face].heights, span(corners, &normals[face]), tolerance)
        };
        // The triangles of `face` that reach `other`. Few of a large face's do.
        let reaching = |face: usize, other: usize| {
            let triangle = |corners: [usize; 3]| Triangle::new(corners.map(|vertex| self.vertices[vertex]));
            let cut_up = || self.triangulate(&self.faces[face]).into_iter().filter_map(triangle).collect();
            let Slab { heights, bounds, .. } = &slabs[other];
            let mut near = SmallVec::<[&Triangle; 8]>::new();
            for own in slabs[face].triangles.get_or_init(cut_up) {
                if own.bounds.overlaps(bounds) && !are_apart(*heights, span(&own.corners, &normals[other]), tolerance) {
                    near.push(own);
                }
            }
            near
        };
        let mut found = Vec::new();
        let test = |a: usize, b: usize| {
            let (large, small) = if self.faces[a].outer.len() >= self.faces[b].outer.len() { (a, b) } else { (b, a) };
            if is_beside(large, small) || self.faces[large].outer.len() <= 8 && is_beside(small, large) {
                return;
            }
            let (ours, theirs) = (reaching(a, b), reaching(b, a));
            let crossing = |first: &&Triangle| theirs.iter().find_map(|second| first.crossing(second, tolerance));
            found.extend(ours.iter().find_map(crossing).map(|at| Crossing { faces: [a, b], at }));
        };
        BoxTree::new(slabs.iter().map(|slab| slab.bounds)).pairs(|_| None, test);
        found
    }
}

/// The least and the greatest height of `points` along `normal`.
fn span<'a>(points: impl IntoIterator<Item = &'a Point>, normal: &Vector) -> [f64; 2] {
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for point in points {
        let height = normal.dot(&point.coords);
        (low, high) = (low.min(height), high.max(height));
    }
    [low, high]
}

fn are_apart(a: [f64; 2], b: [f64; 2], tolerance: f64) -> bool {
    b[1] <= a[0] + tolerance || b[0] >= a[1] - tolerance
}

struct Triangle {
    corners: [Point; 3],
    normal: Vector,
    bounds: Bounds,
}

impl Triangle {
    fn new(corners @ [a, b, c]: [Point; 3]) -> Option<Self> {
        let bounds = Bounds::between(a, b).union(&Bounds::at(c));
        Some(Self { corners, normal: (b - a).cross(&(c - a)).try_normalize(0.0)?, bounds })
    }

    fn crossing(&self, other: &Self, tolerance: f64) -> Option<Point> {
        self.pierced_by(other, tolerance).or_else(|| other.pierced_by(self, tolerance))
    }

    /// Where a side of `other` goes through the inside of this triangle.
    fn pierced_by(&self, other: &Self, tolerance: f64) -> Option<Point> {
        let height = |corner: usize| self.normal.dot(&(other.corners[corner] - self.corners[0]));
        let heights = [height(0), height(1), height(2)];
        for (start, end) in [(0, 1), (1, 2), (2, 0)] {
            let (from, to) = (heights[start], heights[end]);
            if from.min(to) >= -tolerance || from.max(to) <= tolerance {
                continue;
            }
            let at = other.corners[start].lerp(&other.corners[end], from / (from - to));
            let is_left = |[a, b]: [Point; 2]| (b - a).cross(&(at - a)).dot(&self.normal) > tolerance * (b - a).norm();
            if ring_sides(&self.corners).all(is_left) {
                return Some(at);
            }
        }
        None
    }
}
