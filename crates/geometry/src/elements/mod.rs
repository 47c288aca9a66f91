//! Buildings from face elements: points with a direction, whose planes trim each other.
//!
//! After Igarashi, Sasaki and Sakamoto, "3D modelling with faces as the basic element".

pub mod sheets;

use crate::{Brep, Plane, Point, Problem, Vector};

/// A point on a face of the building, and the way that the face looks.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FaceElement {
    /// The point.
    pub position: Point,
    /// Out of the building; length 1.
    pub normal: Vector,
}

impl FaceElement {
    /// A flat element, unless `normal` has no direction or `position` is not finite.
    pub fn flat(position: Point, normal: Vector) -> Option<Self> {
        let normal = crate::direction(normal)?;
        position.iter().all(|part| part.is_finite()).then_some(Self { position, normal })
    }

    /// The plane that touches the element at its position.
    pub fn plane(&self) -> Plane {
        Plane::through(&self.position, self.normal)
    }
}

/// What a rule makes of some elements.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Trimmed {
    /// The building.
    pub brep: Brep,
    /// For each element, the area of its own region before coplanar regions merge.
    pub areas: Vec<f64>,
    /// Elements that could not be honoured.
    pub problems: Vec<Problem>,
}
