//! The box that a boolean is worked out in, and its tolerances.

use crate::{Bounds, Brep, Vector, tolerance::COINCIDENT};

/// The box to which endless primitives are cut, in coordinates that keep the digits of a far site.
pub(super) struct Room {
    pub origin: Vector,
    pub bounds: Bounds,
}

pub(super) fn shifted(bounds: Bounds, shift: Vector) -> Bounds {
    Bounds { min: bounds.min + shift, max: bounds.max + shift }
}

impl Room {
    /// `bounds` with `margin` times its size added on every side.
    pub fn new(bounds: Bounds, margin: f64) -> Self {
        // Scenes near the origin are not shifted at all, so their round numbers stay round.
        let origin = bounds.center().coords.map(|part| (part / 1024.0).round() * 1024.0);
        let margin = margin * bounds.size().amax().max(1e-3);
        Self { origin, bounds: shifted(bounds, -origin).grown(margin) }
    }

    pub fn around(bounds: Bounds) -> Self {
        Self::new(bounds, 0.25)
    }

    /// `body` in the room's coordinates.
    pub fn local(&self, body: &Brep) -> Brep {
        Brep { vertices: body.vertices.iter().map(|point| point - self.origin).collect(), faces: body.faces.clone() }
    }

    pub fn is_reached_by(&self, bounds: &Bounds) -> bool {
        let gap = (bounds.min - self.bounds.min).inf(&(self.bounds.max - bounds.max)).min();
        gap < 1e3 * self.tolerance()
    }

    /// Well above the rounding error of meeting planes, and far below any feature.
    pub fn tolerance(&self) -> f64 {
        1e-11 * self.bounds.size().amax() + 1e-14 * self.bounds.center().coords.amax()
    }

    /// How far one of two touching sides is pushed through the other.
    pub fn overlap(&self) -> f64 {
        20.0 * self.tolerance()
    }

    /// Surfaces this close are meant to touch.
    pub fn contact(&self) -> f64 {
        COINCIDENT.min(1e-6 * self.bounds.size().amax()).max(self.overlap())
    }

    /// What is thinner than this was left by pushing, or by the last digits of the input.
    pub fn sliver(&self) -> f64 {
        (10.0 * self.overlap()).max(self.contact() / 2.0)
    }
}
