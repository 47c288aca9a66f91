//! Between the scene's coordinates and Bevy's.

use bevy::prelude::*;
use geometry::{Point, Vector};

/// The point of the scene that is Bevy's origin. It moves to a model that is too far out for `f32`.
#[derive(Resource, Debug, Default, PartialEq)]
pub(crate) struct Space {
    origin: Vector,
}

impl Space {
    /// The origin moves in steps of this many metres.
    const STRIDE: f64 = 4096.0;

    pub fn around(point: &Point) -> Self {
        Self { origin: Vector::new(point.x, point.y, 0.0).map(|part| (part / Self::STRIDE).round() * Self::STRIDE) }
    }

    pub fn to_bevy(&self, point: &Point) -> Vec3 {
        upright(&(point.coords - self.origin))
    }

    pub fn to_scene(&self, point: Vec3) -> Point {
        (Vector::new(point.x.into(), (-point.z).into(), point.y.into()) + self.origin).into()
    }

    /// Places a mesh that is in the scene's axes, measured from `origin`.
    pub fn placing(&self, origin: &Point) -> Transform {
        Transform::from_translation(self.to_bevy(origin))
            .with_rotation(Quat::from_rotation_x(-std::f32::consts::FRAC_PI_2))
    }
}

/// A direction of the scene in Bevy's axes.
pub(crate) fn upright(vector: &Vector) -> Vec3 {
    Vec3::new(vector.x as f32, vector.z as f32, -vector.y as f32)
}
