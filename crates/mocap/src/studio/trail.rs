//! One body's latest samples: where to show it, and where a press meant it to be.

use std::{collections::VecDeque, ops::RangeInclusive};

use nalgebra::{UnitQuaternion, Vector3};

use crate::{DiscPose, OneEuro};

/// A stream is this many samples over at least this many seconds. A script that sends a pose or a burst is not one:
/// its poses are taken exactly, and hold until the next.
const STREAM: (usize, f64) = (10, 0.15);

/// A stream's body may be flagged as lost for this long, or not be heard of for this long, and still be in hand.
const BRIDGE: f64 = 0.15;
const SILENCE: f64 = 0.3;

/// A press takes the mean of the samples that are this old. Newer ones have felt the thumb.
const BEFORE_THE_JOLT: RangeInclusive<f64> = 0.06..=0.18;

/// A thumb moves the disc by less than this many metres and radians. More is meant.
const JOLT: (f64, f64) = (0.04, 0.2);

/// A flat body's solver can turn it over. No hand does so by this many radians in one sample.
const TURNED_OVER: f64 = 2.6;

/// A second of samples at the fastest rate.
const MOST_SAMPLES: usize = 1000;

#[derive(Debug, Clone, Default)]
pub(super) struct Trail {
    samples: VecDeque<(f64, DiscPose)>,
    filter: OneEuro,
    steady: Option<DiscPose>,
    is_flagged_lost: bool,
}

impl Trail {
    pub fn add(&mut self, time: f64, pose: Option<DiscPose>) {
        let last = self.samples.back().filter(|(then, _)| self.is_stream() && time - then <= BRIDGE);
        let is_turned_over = |pose: &DiscPose| {
            last.is_some_and(|(_, last)| gap(last, pose).0 < JOLT.0 && gap(last, pose).1 > TURNED_OVER)
        };
        let pose = pose.filter(|pose| !is_turned_over(pose));
        self.is_flagged_lost = pose.is_none();
        let Some(pose) = pose else { return };
        if self.samples.back().is_some_and(|(then, _)| time - then > SILENCE) {
            self.samples.clear();
        }
        while self.samples.len() >= MOST_SAMPLES || self.samples.front().is_some_and(|(then, _)| time - then > 1.0) {
            self.samples.pop_front();
        }
        self.samples.push_back((time, pose));
        if !self.is_stream() {
            self.filter = OneEuro::default();
        }
        self.steady = Some(self.filter.apply(time, pose));
    }

    fn is_stream(&self) -> bool {
        self.samples.len() >= STREAM.0 && self.samples[self.samples.len() - 1].0 - self.samples[0].0 >= STREAM.1
    }

    /// The steadied pose, unless the body is lost at `time`.
    pub fn shown(&self, time: f64) -> Option<DiscPose> {
        let age = time - self.samples.back()?.0;
        let is_in_hand = if self.is_stream() {
            age <= if self.is_flagged_lost { BRIDGE } else { SILENCE }
        } else {
            !self.is_flagged_lost
        };
        self.steady.filter(|_| is_in_hand)
    }

    /// The pose that a press at `time` means: from just before it if the hand was at rest, or else the latest.
    pub fn meant(&self, time: f64) -> Option<DiscPose> {
        let (_, latest) = self.samples.back().filter(|_| self.shown(time).is_some())?;
        let at_rest = self
            .samples
            .iter()
            .rev()
            .take_while(|(_, pose)| gap(pose, latest).0 < JOLT.0 && gap(pose, latest).1 < JOLT.1);
        let before: Vec<&DiscPose> =
            at_rest.filter(|(then, _)| BEFORE_THE_JOLT.contains(&(time - then))).map(|(_, pose)| pose).collect();
        if before.len() < 3 || !self.is_stream() {
            return Some(*latest);
        }
        let mean = |part: &dyn Fn(&DiscPose) -> Vector3<f64>| {
            before.iter().map(|pose| part(pose)).sum::<Vector3<f64>>() / before.len() as f64
        };
        let shift = mean(&|pose| pose.translation.vector - latest.translation.vector);
        let turn = UnitQuaternion::from_scaled_axis(mean(&|pose| (pose.rotation / latest.rotation).scaled_axis()));
        Some(DiscPose::from_parts((latest.translation.vector + shift).into(), turn * latest.rotation))
    }
}

/// The distance and the angle between two poses.
fn gap(a: &DiscPose, b: &DiscPose) -> (f64, f64) {
    ((a.translation.vector - b.translation.vector).norm(), a.rotation.angle_to(&b.rotation))
}
