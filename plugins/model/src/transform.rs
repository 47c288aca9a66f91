//! Moving and mirroring parts.

use std::sync::Arc;

use geometry::{Motion, Plane, Point, Rotation, Vector};
use scene::parts::segment::Shape;

use crate::Part;

impl Part {
    /// The part after `motion`. An opening on a wall goes with its wall instead, and a container with its children.
    pub fn moved(&self, motion: &Motion) -> Self {
        match self {
            Self::Segment(segment) => Self::Segment(segment.moved(motion)),
            other => other.mapped(|point| motion * point, |vector| motion * vector),
        }
    }

    /// The part's image in `mirror`, an upright plane across X or Y.
    pub fn mirrored(&self, mirror: &Plane) -> Self {
        let vector = |vector: Vector| vector - mirror.normal * (2.0 * mirror.normal.dot(&vector));
        let point = |point: Point| point - mirror.normal * (2.0 * mirror.distance(&point));
        let mut image = self.mapped(point, vector);
        match &mut image {
            Self::Mesh(mesh) => Arc::make_mut(mesh).faces.iter_mut().flatten().for_each(|ring| ring.reverse()),
            Self::Opening { opening, .. } => opening.offset[0] *= -1.0,
            Self::Segment(segment) => segment.elements.iter_mut().for_each(|shape| mirror_shape(shape, point, vector)),
            _ => {}
        }
        image
    }

    fn mapped(&self, point: impl Fn(Point) -> Point, vector: impl Fn(Vector) -> Vector) -> Self {
        let mut part = self.clone();
        match &mut part {
            Self::Element(element) => {
                (element.position, element.normal) = (point(element.position), vector(element.normal));
                element.curve.iter_mut().for_each(|curve| curve.axis = vector(curve.axis));
            }
            Self::Opening { opening, wall: None } => {
                (opening.position, opening.normal) = (point(opening.position), vector(opening.normal))
            }
            Self::WireVertex(vertex) => *vertex = point(*vertex),
            Self::Mesh(mesh) => Arc::make_mut(mesh).vertices.iter_mut().for_each(|vertex| *vertex = point(*vertex)),
            Self::Sweep(sweep) => sweep.points_mut().for_each(|control| *control = point(*control)),
            _ => {}
        }
        part
    }
}

fn mirror_shape(shape: &mut Shape, point: impl Fn(Point) -> Point, vector: impl Fn(Vector) -> Vector) {
    match shape {
        Shape::Box { min, max, rotation } => {
            let middle = min.lerp(max, 0.5);
            let shift = point(middle) - middle;
            (*min, *max) = (*min + shift, *max + shift);
            // A box is its own image, and a mirrored turn goes the other way about the mirrored axis.
            for parts in rotation.iter_mut() {
                let turn = Rotation::new_normalize((*parts).into());
                *parts = Rotation::from_scaled_axis(-vector(turn.scaled_axis())).coords.into();
            }
        }
        Shape::Sphere { center, .. } => *center = point(*center),
        Shape::Cylinder { position, axis, .. }
        | Shape::Cone { apex: position, axis, .. }
        | Shape::Halfspace { position, normal: axis } => {
            (*position, *axis) = (point(*position), vector(*axis));
        }
        _ => {}
    }
}
