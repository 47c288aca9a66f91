//! Steadies a pose: hard while it is still, and hardly at all while it moves.
//!
//! After Casiez, Roussel and Vogel, "1 € Filter: A Simple Speed-based Low-pass Filter for Noisy Input in
//! Interactive Systems".

use std::f64::consts::TAU;

use nalgebra::Vector3;

use crate::DiscPose;

/// The cutoff at rest, in hertz. A hand's tremor is at 8 to 12.
const RESTING_CUTOFF: f64 = 1.5;

/// How the cutoff rises with speed, in hertz for each metre, and for each radian, a second.
const EAGERNESS: [f64; 2] = [20.0, 6.0];

/// The cutoff for the speed itself, in hertz.
const SPEED_CUTOFF: f64 = 1.0;

/// After a pause of this many seconds it starts afresh.
const PAUSE: f64 = 0.25;

/// The filter of one body.
#[derive(Debug, Clone, Default)]
pub struct OneEuro {
    /// The time, the pose as it came, and as it was given back.
    last: Option<(f64, DiscPose, DiscPose)>,
    /// Linear and angular.
    velocities: [Vector3<f64>; 2],
}

impl OneEuro {
    /// The steadied pose.
    pub fn apply(&mut self, time: f64, pose: DiscPose) -> DiscPose {
        let Some((then, raw, mut steady)) = self.last.filter(|(then, ..)| (0.0..PAUSE).contains(&(time - then))) else {
            *self = Self { last: Some((time, pose, pose)), ..Self::default() };
            return pose;
        };
        let interval = (time - then).max(1e-3);
        let share = |cutoff: f64| 1.0 / (1.0 + 1.0 / (TAU * cutoff * interval));
        let steps = [pose.translation.vector - raw.translation.vector, (pose.rotation / raw.rotation).scaled_axis()];
        let [linear, angular] = [0, 1].map(|kind| {
            self.velocities[kind] = self.velocities[kind].lerp(&(steps[kind] / interval), share(SPEED_CUTOFF));
            share(RESTING_CUTOFF + EAGERNESS[kind] * self.velocities[kind].norm())
        });
        steady.translation.vector += (pose.translation.vector - steady.translation.vector) * linear;
        steady.rotation = steady.rotation.try_slerp(&pose.rotation, angular, 1e-9).unwrap_or(pose.rotation);
        steady.rotation.renormalize_fast();
        self.last = Some((time, pose, steady));
        steady
    }
}
