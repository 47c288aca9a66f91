//! How the model is looked at. None of it is saved with the scene.

use bevy::prelude::*;
use geometry::{Bounds, Plane, Vector};

/// How the model is looked at.
#[derive(Resource, Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ViewSettings {
    /// Whether the projection is parallel rather than in perspective.
    pub parallel: bool,
    /// What is cut away to show the inside.
    pub cutaway: Option<Cutaway>,
    /// The light.
    pub sun: Sun,
    /// Whether the window is given over to an audience.
    pub presenting: bool,
}

/// A cut across the model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cutaway {
    /// Points to the side that is taken away; along an axis.
    pub normal: Vector,
    /// How much of the model is left, from 0 to 1.
    pub share: f64,
}

impl Cutaway {
    /// The cut through a model that fills `bounds`.
    pub fn plane(&self, bounds: &Bounds) -> Plane {
        let depth = bounds.size().dot(&self.normal.abs());
        Plane::through(&(bounds.center() + self.normal * depth * (self.share - 0.5)), self.normal)
    }
}

/// Where and when the sun shines. North is +Y.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sun {
    /// Degrees north of the equator.
    pub latitude: f64,
    /// From 1 to 12, each meaning its 21st day.
    pub month: u32,
    /// Solar time, from 0 to 24.
    pub hour: f64,
    /// Whether it casts shadows.
    pub shadows: bool,
}

impl Default for Sun {
    fn default() -> Self {
        Self { latitude: 45.0, month: 4, hour: 14.0, shadows: true }
    }
}

impl Sun {
    /// The unit direction to the sun, good to about two degrees.
    pub fn direction(&self) -> Vector {
        let declination = 23.44_f64.to_radians() * (30.0 * (f64::from(self.month) - 3.0)).to_radians().sin();
        let (hour_angle, latitude) = ((15.0 * (self.hour - 12.0)).to_radians(), self.latitude.to_radians());
        let (to_equator, to_pole) = (declination.cos() * hour_angle.cos(), declination.sin());
        let north = to_pole * latitude.cos() - to_equator * latitude.sin();
        Vector::new(
            -declination.cos() * hour_angle.sin(),
            north,
            to_pole * latitude.sin() + to_equator * latitude.cos(),
        )
    }
}
