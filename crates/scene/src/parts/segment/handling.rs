//! Placing, moving and sizing a segment as one thing.

use geometry::{Bounds, Frame, Motion, Point, Rotation, Vector, csg::Extent};

use super::{
    Mode, Segment, Shape,
    shape::{turn, unit},
};
use crate::items::Transform;

/// The smallest size to which a segment can be set.
const SMALLEST: f64 = 1e-3;

/// A bounded piece that is ready to place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// A cube.
    Box,
    /// An upright cylinder with flat ends.
    Cylinder,
    /// A ball.
    Sphere,
    /// An upright cone on a flat base.
    Cone,
}

impl Preset {
    /// Every preset, in the order in which to offer them.
    pub const ALL: &[Self] = &[Self::Box, Self::Cylinder, Self::Sphere, Self::Cone];

    /// What to call it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Box => "box",
            Self::Cylinder => "cylinder",
            Self::Sphere => "sphere",
            Self::Cone => "cone",
        }
    }
}

impl Segment {
    /// A preset that just fills the cube of side `size` about `center`.
    pub fn preset(preset: Preset, mode: Mode, center: Point, size: f64) -> Self {
        let (radius, up) = (size / 2.0, Vector::z());
        let end = |normal: Vector| Shape::Halfspace { position: center + normal * radius, normal };
        let half = Vector::repeat(radius);
        let elements = match preset {
            Preset::Box => vec![Shape::Box { min: center - half, max: center + half, rotation: None }],
            Preset::Cylinder => vec![Shape::Cylinder { position: center, axis: up, radius }, end(-up), end(up)],
            Preset::Sphere => vec![Shape::Sphere { center, radius }],
            Preset::Cone => {
                let angle = 0.5_f64.atan().to_degrees();
                vec![Shape::Cone { apex: center + up * radius, axis: -up, angle }, end(-up)]
            }
        };
        Self::new(mode, elements)
    }

    /// The segment after `motion`.
    pub fn moved(&self, motion: &Motion) -> Self {
        Self { elements: self.elements.iter().map(|shape| shape.moved(motion)).collect(), ..self.clone() }
    }

    pub(crate) fn transformed(&self, transform: &Transform) -> Self {
        match transform {
            Transform::Move(motion) => self.moved(motion),
            Transform::Mirror(_) => Self {
                elements: self.elements.iter().map(|&shape| mirrored(shape, transform)).collect(),
                ..self.clone()
            },
        }
    }

    /// The turn from the scene's axes to its own, whose Z is a cylinder's axis or points to a cone's tip.
    pub fn rotation(&self) -> Rotation {
        let round = self.round_axes().next().map(|axis| {
            let Frame { right, up } = Frame::facing(&axis);
            Rotation::from_basis_unchecked(&[right, up, axis])
        });
        let of_box = |shape: &Shape| if let Shape::Box { rotation, .. } = shape { Some(turn(*rotation)) } else { None };
        round.or_else(|| self.elements.iter().find_map(of_box)).unwrap_or_else(Rotation::identity)
    }

    /// The middle of the box around it, or for an endless or empty segment the place of its first element.
    pub fn center(&self) -> Point {
        let middle = self.own_bounds().map(|bounds| self.rotation() * bounds.center());
        middle.or(self.elements.first().map(Shape::anchor)).unwrap_or_else(Point::origin)
    }

    /// Its lengths along its own axes, unless it is endless or empty.
    pub fn size(&self) -> Option<Vector> {
        self.own_bounds().map(|bounds| bounds.size())
    }

    /// The segment stretched about its centre to `size`.
    ///
    /// Round shapes stay round: of the lengths that must agree, the one that changes most is followed.
    pub fn resized(&self, size: Vector) -> Self {
        let Some(bounds) = self.own_bounds() else { return self.clone() };
        let mut factors = size.map(|length| length.max(SMALLEST)).component_div(&bounds.size());
        let rotation = self.rotation();
        let is_upright = |axis: Vector| axis.cross(&(rotation * Vector::z())).norm() < 1e-9;
        let has_sphere = self.elements.iter().any(|shape| matches!(shape, Shape::Sphere { .. }));
        let tied = match self.round_axes().next() {
            _ if has_sphere || !self.round_axes().all(is_upright) => 3,
            Some(_) => 2,
            None => 1,
        };
        let most = factors.iter().take(tied).copied().max_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs()));
        factors.rows_mut(0, tied).fill(most.unwrap_or(1.0));

        let place = Motion::from_parts((rotation * bounds.center()).into(), rotation);
        let stretch = |shape: &Shape| shape.moved(&place.inverse()).scaled(&factors).moved(&place);
        Self { elements: self.elements.iter().map(stretch).collect(), ..self.clone() }
    }

    fn round_axes(&self) -> impl Iterator<Item = Vector> {
        self.elements.iter().filter_map(|shape| match shape {
            Shape::Cylinder { axis, .. } => Some(unit(*axis)),
            Shape::Cone { axis, .. } => Some(-unit(*axis)),
            _ => None,
        })
    }

    /// The box around it along its own axes.
    fn own_bounds(&self) -> Option<Bounds> {
        let own = self.moved(&Motion::from_parts(Vector::zeros().into(), self.rotation().inverse()));
        match own.elements[..] {
            [Shape::Sphere { center, radius }] => Some(Bounds { min: center, max: center }.grown(radius)),
            [Shape::Box { min, max, .. }] => Some(Bounds { min, max }),
            _ => match own.piece(0).extent() {
                // Nanometres are rounding error, which would show in a panel.
                Extent::Within(Bounds { min, max }) => {
                    let tidy = |point: Point| point.map(|part| (part * 1e9).round() / 1e9);
                    Some(Bounds { min: tidy(min), max: tidy(max) }).filter(|bounds| bounds.size().min() > 0.0)
                }
                Extent::Empty | Extent::Endless => None,
            },
        }
    }
}

fn mirrored(mut shape: Shape, mirror: &Transform) -> Shape {
    match &mut shape {
        Shape::Box { min, max, rotation } => {
            let middle = min.lerp(max, 0.5);
            let shift = mirror.point(&middle) - middle;
            (*min, *max) = (*min + shift, *max + shift);
            // A box is its own image, and a mirrored turn goes the other way about the mirrored axis.
            for parts in rotation.iter_mut() {
                *parts = Rotation::from_scaled_axis(-mirror.vector(&turn(Some(*parts)).scaled_axis())).coords.into();
            }
        }
        Shape::Sphere { center, .. } => *center = mirror.point(center),
        Shape::Cylinder { position, axis, .. }
        | Shape::Cone { apex: position, axis, .. }
        | Shape::Halfspace { position, normal: axis } => {
            (*position, *axis) = (mirror.point(position), mirror.vector(axis))
        }
    }
    shape
}
