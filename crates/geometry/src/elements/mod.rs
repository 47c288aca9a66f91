//! Buildings from face elements: points with a direction, whose planes trim each other.
//!
//! After Igarashi, Sasaki and Sakamoto, "3D modelling with faces as the basic element".

#[doc(hidden)]
pub mod auto;
pub mod recover;
pub mod sheets;
pub mod solid;

mod assembly;
mod curved;
mod estimate;
mod memory;
mod plots;
mod region;

use std::cmp::Ordering;

use curved::Bend;

use crate::{Brep, Plane, Point, Problem, Surface, Vector};

/// A point on a face of the building, and the way that the face looks.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FaceElement {
    /// The point.
    pub position: Point,
    /// Out of the building; length 1.
    pub normal: Vector,
    bend: Option<Bend>,
}

/// An element, or a group of them.
#[derive(Debug, Clone, PartialEq)]
pub enum Node {
    /// One face.
    Element(FaceElement),
    /// Nodes that are trimmed among themselves first.
    Group {
        /// The nodes.
        members: Vec<Node>,
        /// The index of the member that stands for the group.
        core: usize,
    },
}

impl Node {
    /// Its plane, if it is one flat element.
    fn flat_plane(&self) -> Option<Plane> {
        match self {
            Self::Element(element) if element.bend.is_none() => Some(element.plane()),
            _ => None,
        }
    }

    /// Where the element is that stands for it.
    fn core_position(&self) -> Option<Point> {
        match self {
            Self::Element(element) => Some(element.position),
            Self::Group { members, core } => members.get(*core)?.core_position(),
        }
    }

    #[inline]
    fn leaf_count(&self) -> usize {
        match self {
            Self::Element(_) => 1,
            Self::Group { members, .. } => members.iter().map(Self::leaf_count).sum(),
        }
    }

    /// Adds its elements to `leaves`, depth first.
    fn gather_leaves(&self, leaves: &mut Vec<FaceElement>) {
        match self {
            Self::Element(element) => leaves.push(*element),
            Self::Group { members, .. } => members.iter().for_each(|member| member.gather_leaves(leaves)),
        }
    }

    /// Adds all that defines it to `numbers`.
    fn gather_numbers(&self, numbers: &mut Vec<f64>) {
        match self {
            Self::Element(element) => numbers.extend(std::iter::once(-1.0).chain(element.numbers())),
            Self::Group { members, core } => {
                numbers.extend([members.len() as f64, *core as f64]);
                members.iter().for_each(|member| member.gather_numbers(numbers));
            }
        }
    }
}

impl FaceElement {
    /// A flat element, unless `normal` has no direction or `position` is not finite.
    pub fn flat(position: Point, normal: Vector) -> Option<Self> {
        let normal = crate::direction(normal)?;
        position.iter().all(|part| part.is_finite()).then_some(Self { position, normal, bend: None })
    }

    /// The plane that touches the element at its position.
    pub fn plane(&self) -> Plane {
        Plane::through(&self.position, self.normal)
    }

    /// The same surface, looking the other way.
    fn turned(&self) -> Self {
        let bend = self.bend.map(|bend| Bend { radius: -bend.radius, ..bend });
        Self { position: self.position, normal: Vector::zeros() - self.normal, bend }
    }

    fn surface(&self) -> Surface {
        self.bend.map_or(Surface::Flat, |Bend { radius, axis }| Surface::Cylinder {
            position: self.position - self.normal * radius,
            axis,
            radius: radius.abs(),
        })
    }

    /// All that defines the element.
    fn numbers(&self) -> [f64; 10] {
        let (radius, axis) = self.bend.map_or((0.0, Vector::zeros()), |bend| (bend.radius, bend.axis));
        let (at, out) = (self.position, self.normal);
        [at.x, at.y, at.z, out.x, out.y, out.z, radius, axis.x, axis.y, axis.z]
    }

    /// An order that depends only on where elements are and how they face.
    fn by_geometry(&self, other: &Self) -> Ordering {
        let by_x = self.position.x.partial_cmp(&other.position.x).filter(|order| order.is_ne());
        by_x.or_else(|| self.numbers().partial_cmp(&other.numbers())).unwrap_or(Ordering::Equal)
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
