//! Finds the faces whose triangles pass through each other.
//!
//! Unlike [`Brep::validate`], it takes faces as they are shown and exported, so twisted ones need no wide tolerance.

use std::cell::OnceCell;

use super::{Brep, ring_sides};
use crate::{Bounds, Plane, Point, Vector, box_tree::BoxTree};

/// Two faces that pass through each other, and one point where they do.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Crossing {
    pub faces: [usize; 2],
    pub at: Point,
}

/// A face's plane, and how far its corners lie from that.
struct Slab {
    plane: Plane,
    thickness: f64,
}

impl Brep {
    /// The pairs of faces of which one goes more than `tolerance` through the other, given the faces' `normals`.
    pub(crate) fn crossings(&self, normals: &[Vector], tolerance: f64) -> Vec<Crossing> {
        let corners = |face: usize| self.faces[face].outer.iter().map(|&vertex| self.vertices[vertex]);
        let slab = |face: usize| {
            let plane = Plane::through(&self.face_center(&self.faces[face]), normals[face]);
            let heights =
                self.faces[face].rings().flatten().map(|&vertex| plane.distance(&self.vertices[vertex]).abs());
            Slab { plane, thickness: heights.fold(0.0, f64::max) }
        };
        let slabs: Vec<Slab> = (0..self.faces.len()).map(slab).collect();
        // Shrunk boxes part the many neighbours that only share a side or a corner.
        let inner_box =
            |face: usize| Bounds::around(corners(face)).unwrap_or(Bounds::at(Point::origin())).grown(-tolerance / 4.0);
        let is_beside = |face: usize, other: usize| {
            let Slab { plane, thickness } = &slabs[face];
            let heights = corners(other).map(|corner| plane.distance(&corner));
            let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), own| (own.min(low), own.max(high)));
            high <= tolerance - thickness || low >= thickness - tolerance
        };
        let cut_up = vec![OnceCell::new(); self.faces.len()];
        let triangles = |face: usize| -> &Vec<Triangle> {
            let triangle = |corners: [usize; 3]| Triangle::new(corners.map(|vertex| self.vertices[vertex]));
            cut_up[face].get_or_init(|| self.triangulate(&self.faces[face]).into_iter().filter_map(triangle).collect())
        };
        let mut found = Vec::new();
        BoxTree::new((0..self.faces.len()).map(inner_box)).pairs(
            |_| None,
            |a, b| {
                if !is_beside(a, b) && !is_beside(b, a) {
                    let crossing =
                        |first: &Triangle| triangles(b).iter().find_map(|second| first.crossing(second, tolerance));
                    found.extend(triangles(a).iter().find_map(crossing).map(|at| Crossing { faces: [a, b], at }));
                }
            },
        );
        found
    }
}

#[derive(Clone)]
struct Triangle {
    corners: [Point; 3],
    normal: Vector,
}

impl Triangle {
    fn new(corners: [Point; 3]) -> Option<Self> {
        Some(Self { corners, normal: (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).try_normalize(0.0)? })
    }

    fn crossing(&self, other: &Self, tolerance: f64) -> Option<Point> {
        self.pierced_by(other, tolerance).or_else(|| other.pierced_by(self, tolerance))
    }

    /// Where a side of `other` goes through the inside of this triangle.
    fn pierced_by(&self, other: &Self, tolerance: f64) -> Option<Point> {
        let ends = other.corners.map(|corner| (corner, self.normal.dot(&(corner - self.corners[0]))));
        ring_sides(&ends).find_map(|[(start, from), (end, to)]| {
            if from.min(to) >= -tolerance || from.max(to) <= tolerance {
                return None;
            }
            let at = start + (end - start) * (from / (from - to));
            let is_left = |[a, b]: [Point; 2]| (b - a).cross(&(at - a)).dot(&self.normal) > tolerance * (b - a).norm();
            ring_sides(&self.corners).all(is_left).then_some(at)
        })
    }
}
