//! Turns the messages of all sources into what the person in the studio did.

mod action;
mod calibration;
mod profile;
mod trail;

use std::collections::BTreeMap;

pub use action::Action;
pub use calibration::Calibration;
use nalgebra::{Point3, UnitQuaternion, Vector3};
pub use profile::Profile;
use trail::Trail;

use crate::{Button, DiscPose, Message, RimFit};

/// The most bodies that are followed. Past it, one that is not the disc is forgotten.
const MOST_BODIES: usize = 128;

/// Something that the person did. Poses are in the model's coordinates; there is none while tracking is lost.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Gesture {
    /// The disc moved, or was lost.
    Moved(Option<DiscPose>),
    /// A button went down, with the pose that the press meant.
    Pressed(Action, Option<DiscPose>),
    /// A button came up.
    Released(Action),
    /// A calibration was finished, and the profile has changed.
    Calibrated,
}

#[derive(Debug, Clone, Default)]
struct Body {
    trail: Trail,
    /// None for a rigid body, which needs no fit.
    rim: Option<RimFit>,
}

/// The disc and its buttons. Equal messages at equal times give equal gestures.
#[derive(Debug, Clone)]
pub struct Studio {
    profile: Profile,
    bodies: BTreeMap<String, Body>,
    /// The disc, if the profile names none.
    guessed_disc: Option<String>,
    calibration: Option<Calibration>,
    /// Where the clutch has put the room in the model, after scaling.
    placement: DiscPose,
    /// While the clutch is held, the disc's pose in the model, which stays as it is.
    clutched: Option<DiscPose>,
}

impl Studio {
    /// A studio as `profile` describes it.
    pub fn new(profile: Profile) -> Self {
        Self {
            profile,
            bodies: BTreeMap::new(),
            guessed_disc: None,
            calibration: None,
            placement: DiscPose::identity(),
            clutched: None,
        }
    }

    /// The profile in use, with the scale as the clutch has left it.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The calibration in progress.
    pub fn calibration(&self) -> Option<&Calibration> {
        self.calibration.as_ref()
    }

    /// Starts a calibration, or cancels the one in progress.
    pub fn toggle_calibration(&mut self) {
        self.calibration = self.calibration.is_none().then(|| Calibration::begin(&self.profile));
    }

    /// Fixes the model to the disc at `pose`, until the button that asked comes up.
    pub fn engage_clutch(&mut self, pose: DiscPose) {
        self.clutched = Some(pose);
    }

    /// Whether the model is fixed to the disc.
    pub fn is_clutched(&self) -> bool {
        self.clutched.is_some()
    }

    /// The name of the body that is the disc.
    pub fn disc_name(&self) -> Option<&str> {
        let profile = self.calibration.as_ref().map_or(&self.profile, Calibration::profile);
        profile.disc.as_deref().or(self.guessed_disc.as_deref())
    }

    /// The names of all bodies that were seen.
    pub fn body_names(&self) -> impl Iterator<Item = &str> {
        self.bodies.keys().map(String::as_str)
    }

    /// A point of the room, from its origin, in the model.
    pub fn to_model(&self, point: Point3<f64>) -> Point3<f64> {
        self.placement * (point * self.profile.scale)
    }

    /// Where the disc is at `time`, unless it is lost.
    pub fn disc_at(&self, time: f64) -> Option<DiscPose> {
        self.disc()?.shown(time).map(|body| self.in_model(&body))
    }

    /// Where the body that the view follows is at `time`, unless it is lost.
    pub fn viewer_at(&self, time: f64) -> Option<Point3<f64>> {
        let body = self.bodies.get(self.profile.viewer.as_ref()?)?.trail.shown(time)?;
        Some(self.in_model(&body).translation.vector.into())
    }

    /// Takes the next message. `time` never runs backwards.
    pub fn feed(&mut self, time: f64, message: &Message) -> Vec<Gesture> {
        match message {
            Message::Pose(pose) => {
                self.body(&pose.device).rim = None;
                self.follow(time, &pose.device, pose.tracked.then(|| pose.isometry()))
            }
            Message::Markers(markers) if self.wants_fit(&markers.device) => {
                let layout = self.profile.rim.filter(|_| self.calibration.is_none());
                let rim = self.body(&markers.device).rim.get_or_insert_default();
                rim.layout = rim.layout.or(layout);
                let pose = rim.fit(&markers.points);
                self.follow(time, &markers.device, pose)
            }
            Message::Button(button) => self.press(time, button),
            Message::Studio(setup) => {
                *self = Self::new(Profile::clone(&setup.profile));
                self.calibration = setup.calibrate.then(|| Calibration::begin(&self.profile));
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    fn disc(&self) -> Option<&Trail> {
        Some(&self.bodies.get(self.disc_name()?)?.trail)
    }

    fn in_model(&self, body: &DiscPose) -> DiscPose {
        let mut pose = self.profile.in_room(body);
        pose.translation.vector *= self.profile.scale;
        self.placement * pose
    }

    fn body(&mut self, name: &str) -> &mut Body {
        if self.bodies.len() >= MOST_BODIES && !self.bodies.contains_key(name) {
            let spare = self.bodies.keys().rfind(|other| Some(other.as_str()) != self.disc_name()).cloned();
            spare.map(|spare| self.bodies.remove(&spare));
        }
        self.bodies.entry(name.into()).or_default()
    }

    /// Markers are fitted only if they may be the disc, and no rigid body has their name.
    fn wants_fit(&self, name: &str) -> bool {
        let may_be_disc =
            self.calibration.is_some() || self.disc_name().is_none_or(|disc| disc == name) || name == "disc";
        may_be_disc && self.bodies.get(name).is_none_or(|body| body.rim.is_some())
    }

    fn follow(&mut self, time: f64, name: &str, pose: Option<DiscPose>) -> Vec<Gesture> {
        let is_fitted = |name: &str| self.bodies.get(name).is_some_and(|body| body.rim.is_some());
        let is_better = |guess: &String| {
            !guess.eq_ignore_ascii_case("disc")
                && (name.eq_ignore_ascii_case("disc") || (is_fitted(guess) && !is_fitted(name)))
        };
        if pose.is_some()
            && self.profile.viewer.as_deref() != Some(name)
            && self.guessed_disc.as_ref().is_none_or(is_better)
        {
            self.guessed_disc = Some(name.into());
        }
        self.body(name).trail.add(time, pose);
        if let Some(calibration) = &mut self.calibration {
            pose.into_iter().for_each(|pose| calibration.see(name, pose.translation.vector));
            return Vec::new();
        } else if self.disc_name() != Some(name) {
            return Vec::new();
        }
        self.carry_model(time);
        vec![Gesture::Moved(self.disc_at(time))]
    }

    /// Shifts the room and turns it about the upright, so that the disc stays where the clutch caught it.
    fn carry_model(&mut self, time: f64) {
        let Some((held, now)) = self.clutched.zip(self.disc_at(time)) else { return };
        let turn = held.rotation / now.rotation;
        let about_upright = UnitQuaternion::from_scaled_axis(Vector3::z() * 2.0 * turn.k.atan2(turn.w));
        let shift = held.translation.vector - about_upright * now.translation.vector;
        self.placement = DiscPose::from_parts(shift.into(), about_upright) * self.placement;
        self.placement.rotation.renormalize_fast();
    }

    fn press(&mut self, time: f64, button: &Button) -> Vec<Gesture> {
        if self.calibration.is_some() {
            return if button.pressed { self.calibrate(time, button) } else { Vec::new() };
        }
        let meant = self.disc().and_then(|trail| trail.meant(time)).map(|body| self.in_model(&body));
        match (self.profile.action(button), button.pressed) {
            (Some(way @ (Action::Undo | Action::Redo)), true) if self.clutched.is_some() => {
                self.profile.scale = calibration::next_scale(self.profile.scale, way == Action::Redo);
                self.carry_model(time);
                Vec::new()
            }
            (Some(action), true) => {
                // Any press ends the clutch, so a release that never came cannot block it.
                self.clutched = None;
                vec![Gesture::Pressed(action, meant)]
            }
            // What is carried is put down where the hand was before the finger let go.
            (Some(Action::Grab), false) => vec![Gesture::Moved(meant), Gesture::Released(Action::Grab)],
            (Some(action), false) => {
                self.clutched.take_if(|_| action == Action::Down);
                vec![Gesture::Released(action)]
            }
            (None, _) => Vec::new(),
        }
    }

    fn calibrate(&mut self, time: f64, button: &Button) -> Vec<Gesture> {
        let body = self.disc().and_then(|trail| trail.meant(time));
        self.calibration.take_if(|calibration| !calibration.press(button, body));
        let Some(finished) = self.calibration.take_if(|calibration| calibration.is_done()) else { return Vec::new() };
        (self.profile, self.placement) = (finished.profile().clone(), DiscPose::identity());
        self.profile.rim = self.disc_name().and_then(|name| self.bodies.get(name)?.rim.as_ref()?.layout);
        vec![Gesture::Calibrated]
    }
}
