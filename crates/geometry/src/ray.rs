//! Half-lines, for pointing at things.

use crate::{Brep, Frame, Plane, Point, Vector, planar, tolerance};

/// The points `origin + t × direction` for `t ≥ 0`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ray {
    /// Where the ray starts.
    pub origin: Point,
    /// Where it goes; length 1.
    pub direction: Vector,
}

impl Ray {
    /// The point `distance` along the ray.
    pub fn at(&self, distance: f64) -> Point {
        self.origin + self.direction * distance
    }

    /// The distance to `plane`, unless the ray runs along it or away from it.
    pub fn hit_plane(&self, plane: &Plane) -> Option<f64> {
        let approach = -plane.normal.dot(&self.direction);
        let distance = plane.distance(&self.origin) / approach;
        (approach.abs() > tolerance::PARALLEL && distance >= 0.0).then_some(distance)
    }

    /// The distance to the first face of `brep`, met from either side, and that face's index.
    pub fn hit(&self, brep: &Brep) -> Option<(f64, usize)> {
        let mut nearest: Option<(f64, usize)> = None;
        for (index, face) in brep.faces.iter().enumerate() {
            let Some(plane) = brep.plane(face) else { continue };
            let Some(distance) = self.hit_plane(&plane) else { continue };
            if nearest.is_none_or(|(best, _)| distance < best) {
                let frame = Frame::facing(&plane.normal);
                let sides = face.sides().map(|side| side.map(|vertex| frame.flatten(&brep.vertices[vertex])));
                if planar::encloses(sides, &frame.flatten(&self.at(distance))) {
                    nearest = Some((distance, index));
                }
            }
        }
        nearest
    }

    /// How far along the line through `point` with the unit `direction` the ray passes closest.
    pub fn nearest_along(&self, point: &Point, direction: &Vector) -> Option<f64> {
        let across = direction - self.direction * direction.dot(&self.direction);
        let spread = across.norm_squared();
        (spread > tolerance::PARALLEL).then(|| (self.origin - point).dot(&across) / spread)
    }
}
