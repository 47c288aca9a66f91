//! The elements of a segment.

use geometry::{Bounds, Motion, Point, Rotation, Vector, csg::Primitive, nalgebra::Quaternion};
use serde::{Deserialize, Serialize};

use crate::check::{self, Checked};

/// A convex set, as the file gives it. Directions may have any length.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum Shape {
    /// The box between two corners, turned about its middle by the quaternion `rotation` (x y z w).
    Box {
        min: Point,
        max: Point,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        rotation: Option<[f64; 4]>,
    },
    /// An endless cylinder about the line through `position`.
    Cylinder { position: Point, axis: Vector, radius: f64 },
    /// A ball.
    Sphere { center: Point, radius: f64 },
    /// An endless cone that widens along `axis`, with the half `angle` in degrees.
    Cone { apex: Point, axis: Vector, angle: f64 },
    /// All behind the plane through `position` with the outward `normal`.
    Halfspace { position: Point, normal: Vector },
}

impl Shape {
    pub(super) fn check(&self) -> Checked {
        let round = |field: &str, point: &Point, axis: &Vector| {
            check::point(field, point).and_then(|()| check::direction("axis", axis))
        };
        let (kind, checked) = match self {
            Self::Box { min, max, rotation } => ("box", check_box(min, max, rotation)),
            Self::Cylinder { position, axis, radius } => {
                ("cylinder", round("position", position, axis).and_then(|()| check::length("radius", *radius)))
            }
            Self::Sphere { center, radius } => {
                ("sphere", check::point("center", center).and_then(|()| check::length("radius", *radius)))
            }
            Self::Cone { apex, axis, angle } => {
                let cause = || format!("the half angle must be above 0 and below 90 degrees, not {angle}");
                ("cone", round("apex", apex, axis).and(check::require(*angle > 0.0 && *angle < 90.0, "angle", cause)))
            }
            Self::Halfspace { position, normal } => {
                ("halfspace", check::point("position", position).and_then(|()| check::direction("normal", normal)))
            }
        };
        checked.map_err(|fault| fault.within(kind))
    }

    pub(super) fn primitive(&self) -> Primitive {
        match *self {
            Self::Box { min, max, rotation } => {
                Primitive::Box { bounds: Bounds { min, max }, rotation: turn(rotation) }
            }
            Self::Cylinder { position, axis, radius } => Primitive::Cylinder { position, axis: unit(axis), radius },
            Self::Sphere { center, radius } => Primitive::Sphere { center, radius },
            Self::Cone { apex, axis, angle } => {
                Primitive::Cone { apex, axis: unit(axis), half_angle: angle.to_radians() }
            }
            Self::Halfspace { position, normal } => Primitive::HalfSpace { position, normal: unit(normal) },
        }
    }

    /// The point that places it.
    pub(super) fn anchor(&self) -> Point {
        match *self {
            Self::Box { min, max, .. } => Bounds { min, max }.center(),
            Self::Cylinder { position, .. } | Self::Halfspace { position, .. } => position,
            Self::Sphere { center: point, .. } | Self::Cone { apex: point, .. } => point,
        }
    }

    pub(super) fn moved(&self, motion: &Motion) -> Self {
        let place = motion * self.anchor();
        match *self {
            Self::Box { min, max, rotation } => {
                let (shift, rotation) = (place - self.anchor(), motion.rotation * turn(rotation));
                let rotation = (rotation.imag().norm() > 1e-12).then(|| rotation.coords.into());
                Self::Box { min: min + shift, max: max + shift, rotation }
            }
            Self::Cylinder { axis, radius, .. } => Self::Cylinder { position: place, axis: motion * axis, radius },
            Self::Sphere { radius, .. } => Self::Sphere { center: place, radius },
            Self::Cone { axis, angle, .. } => Self::Cone { apex: place, axis: motion * axis, angle },
            Self::Halfspace { normal, .. } => Self::Halfspace { position: place, normal: motion * normal },
        }
    }

    /// The shape stretched from the origin along the axes. Round shapes need equal factors across.
    pub(super) fn scaled(&self, factors: &Vector) -> Self {
        let place = Point::from(self.anchor().coords.component_mul(factors));
        match *self {
            Self::Box { min, max, rotation } => {
                let stretch = |axis: usize| (turn(rotation) * Vector::ith(axis, 1.0)).component_mul(factors).norm();
                let half = (max - min).component_mul(&Vector::from_fn(|axis, _| stretch(axis))) / 2.0;
                Self::Box { min: place - half, max: place + half, rotation }
            }
            Self::Cylinder { axis, radius, .. } => Self::Cylinder { position: place, axis, radius: radius * factors.x },
            Self::Sphere { radius, .. } => Self::Sphere { center: place, radius: radius * factors.x },
            Self::Cone { axis, angle, .. } => {
                let slope = angle.to_radians().tan() * factors.x / factors.z;
                Self::Cone { apex: place, axis, angle: slope.atan().to_degrees() }
            }
            Self::Halfspace { normal, .. } => {
                Self::Halfspace { position: place, normal: unit(normal.component_div(factors)) }
            }
        }
    }
}

fn check_box(min: &Point, max: &Point, rotation: &Option<[f64; 4]>) -> Checked {
    check::point("min", min)?;
    check::point("max", max)?;
    check::require((max - min).min() > 0.0, "max", || "must be above `min` in x, y and z".into())?;
    let is_turn = rotation.is_none_or(|parts| (1e-6..1e6).contains(&Quaternion::from(parts).norm()));
    check::require(is_turn, "rotation", || "must be a quaternion x y z w of about length 1".into())
}

pub(super) fn turn(rotation: Option<[f64; 4]>) -> Rotation {
    rotation.map_or_else(Rotation::identity, |parts| Rotation::new_normalize(parts.into()))
}

pub(super) fn unit(vector: Vector) -> Vector {
    geometry::direction(vector).unwrap_or_else(Vector::z)
}
