//! Areas, volumes, planes and boxes.

use super::{Brep, Face};
use crate::{Bounds, Plane, Point, Vector};

impl Brep {
    /// The face's normal times its area, holes taken off.
    pub fn area_vector(&self, face: &Face) -> Vector {
        let Some(&first) = face.outer.first() else { return Vector::zeros() };
        // Measuring from a corner keeps the digits of a face that is far from the origin.
        let arm = |vertex: usize| self.vertices[vertex] - self.vertices[first];
        face.sides().map(|[from, to]| arm(from).cross(&arm(to))).sum::<Vector>() / 2.0
    }

    /// The face's outward unit normal, unless it has no area.
    pub fn normal(&self, face: &Face) -> Option<Vector> {
        self.area_vector(face).try_normalize(0.0)
    }

    /// The mean of the corners of the face's outline.
    pub fn face_center(&self, face: &Face) -> Point {
        let sum: Vector = face.outer.iter().map(|&vertex| self.vertices[vertex].coords).sum();
        Point::from(sum / face.outer.len().max(1) as f64)
    }

    /// The plane fitted to the whole face, unless it has no area.
    pub fn plane(&self, face: &Face) -> Option<Plane> {
        Some(Plane::through(&self.face_center(face), self.normal(face)?))
    }

    /// The area of all faces.
    pub fn area(&self) -> f64 {
        self.faces.iter().fold(0.0, |sum, face| sum + self.area_vector(face).norm())
    }

    /// The volume enclosed. It means something only for a closed `Brep`.
    pub fn volume(&self) -> f64 {
        self.volume_of(&self.faces)
    }

    /// The volume that some of the faces enclose, negative if they look inward.
    pub(crate) fn volume_of<'a>(&self, faces: impl IntoIterator<Item = &'a Face>) -> f64 {
        let mut apex = None;
        let cones = faces.into_iter().map(|face| {
            let center = self.face_center(face);
            self.area_vector(face).dot(&(center - *apex.get_or_insert(center)))
        });
        cones.fold(0.0, |sum, cone| sum + cone) / 3.0
    }

    /// The box around all vertices, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around(self.vertices.iter().copied())
    }

    /// The box around one face.
    pub(crate) fn face_bounds(&self, face: &Face) -> Option<Bounds> {
        Bounds::around(face.outer.iter().map(|&vertex| self.vertices[vertex]))
    }
}
