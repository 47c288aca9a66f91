//! What calibration found, and its file.

use std::collections::BTreeMap;

use nalgebra::{Quaternion, UnitQuaternion, Vector3};
use serde::{Deserialize, Serialize};

use super::Action;
use crate::{Button, DiscPose, MessageError};

const VERSION: u64 = 1;

/// How a studio's bodies and buttons become the model's disc. Start from [`Profile::default`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Profile {
    version: u64,
    /// The body or set of markers that is the disc. Without one: the body called "disc", or else the first.
    pub disc: Option<String>,
    /// The body that a presentation's view follows.
    pub viewer: Option<String>,
    /// Model metres to a room metre.
    pub scale: f64,
    /// The width, depth and height of the tracked room, for its outline.
    pub room: [f64; 3],
    /// The point of the floor that is the model's origin.
    pub(super) origin: [f64; 3],
    /// The turn from the source's axes to the model's.
    pub(super) turn: [f64; 4],
    /// The turn from the disc's axes, whose +Z is its outside, to the tracked body's.
    pub(super) mount: [f64; 4],
    /// The angles of the rim's markers, in radians.
    pub(super) rim: Option<[f64; 4]>,
    /// For each device that was bound by pressing, the action of each button.
    pub(super) buttons: BTreeMap<String, BTreeMap<String, Action>>,
}

impl Default for Profile {
    fn default() -> Self {
        let (disc, viewer, rim, buttons, origin) = Default::default();
        let still = [0.0, 0.0, 0.0, 1.0];
        Self {
            version: VERSION,
            disc,
            viewer,
            scale: 1.0,
            room: [2.5, 3.0, 2.0],
            origin,
            turn: still,
            mount: still,
            rim,
            buttons,
        }
    }
}

impl Profile {
    /// The range of `scale`.
    pub const SCALES: std::ops::RangeInclusive<f64> = 1e-3..=1e4;

    /// Reads and checks a profile.
    pub fn from_json(text: &str) -> Result<Self, MessageError> {
        let value: serde_json::Value =
            serde_json::from_str(text).map_err(|error| MessageError(format!("broken JSON: {error}")))?;
        // The version comes first, so that a newer file is not blamed for its new fields.
        Self { version: value["version"].as_u64().unwrap_or(0), ..Self::default() }.check()?;
        let profile: Self = crate::message::typed(value)?;
        profile.check().map(|()| profile)
    }

    /// The profile's file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_else(|_| unreachable!("a profile's keys are all text")) + "\n"
    }

    pub(crate) fn check(&self) -> Result<(), MessageError> {
        let is_turn = |parts: [f64; 4]| (Quaternion::from(parts).norm() - 1.0).abs() < 0.01;
        let rules = [
            (self.version == VERSION, "version: must be 1; a later one needs a later Planewright"),
            (Self::SCALES.contains(&self.scale), "scale: must be from 0.001 to 10000"),
            (self.room.iter().all(|side| (0.1..=1e3).contains(side)), "room: each side must be from 0.1 to 1000 m"),
            (self.origin.iter().all(|part| part.abs() <= 1e6), "origin: must be within 1,000 km"),
            (is_turn(self.turn), "turn: must be a quaternion of length 1"),
            (is_turn(self.mount), "mount: must be a quaternion of length 1"),
        ];
        rules.iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, fault)| Err(MessageError((*fault).into())))
    }

    pub(super) fn action(&self, button: &Button) -> Option<Action> {
        let Some(bound) = self.buttons.get(&button.device) else { return Action::of_button(&button.button) };
        bound.get(&button.button).or_else(|| bound.get(crate::protocol::former_button_name(&button.button)?)).copied()
    }

    /// A body's pose as the disc's in the room: level, and from the origin.
    pub(super) fn in_room(&self, body: &DiscPose) -> DiscPose {
        let [turn, mount] = [self.turn, self.mount].map(|parts| UnitQuaternion::from_quaternion(parts.into()));
        DiscPose::from_parts(
            (turn * (body.translation.vector - Vector3::from(self.origin))).into(),
            turn * body.rotation * mount,
        )
    }
}
