//! The guided calibration, which needs only the disc and the remote.

use std::collections::BTreeMap;

use nalgebra::{UnitQuaternion, Vector3};

use super::{Action, Profile};
use crate::{Button, DiscPose, Up};

/// The disc is the body that has travelled this far, in metres, and twice as far as any other.
const WAVE: f64 = 1.5;

/// Travel is counted in steps of this many metres, so that noise adds nothing.
const STRIDE: f64 = 0.05;

/// The least that the disc must be lifted or carried to show a direction, in metres.
const SHORTEST_MOVE: f64 = 0.5;

const SCALES: [f64; 9] = [1.0, 2.0, 3.0, 4.0, 5.0, 8.0, 10.0, 20.0, 50.0];

const TO_BIND: [(Action, &str); 11] = [
    (Action::Place, "places (A)"),
    (Action::Grab, "carries (B)"),
    (Action::Undo, "undoes (Minus)"),
    (Action::Redo, "redoes (Plus)"),
    (Action::Menu, "opens the menu (Home)"),
    (Action::Delete, "deletes (1)"),
    (Action::Flip, "flips (2)"),
    (Action::Up, "goes up"),
    (Action::Down, "goes down"),
    (Action::Left, "goes left"),
    (Action::Right, "goes right"),
];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Step {
    Wave,
    Bind(usize),
    Floor,
    /// With the body's pose on the floor.
    Lift(DiscPose),
    Heading(DiscPose, Up),
    Scale,
    Done,
}

/// A calibration in progress.
#[derive(Debug, Clone)]
pub struct Calibration {
    /// Every step so far with the profile as it was then, so that undo can go back. The last is the present one.
    steps: Vec<(Step, Profile)>,
    /// Where each body was last counted, and how far it has gone.
    travel: BTreeMap<String, (Vector3<f64>, f64)>,
    trouble: Option<&'static str>,
}

impl Calibration {
    pub(super) fn begin(earlier: &Profile) -> Self {
        let mut profile = Profile::default();
        (profile.viewer, profile.room, profile.scale) = (earlier.viewer.clone(), earlier.room, earlier.scale);
        Self { steps: vec![(Step::Wave, profile)], travel: BTreeMap::new(), trouble: None }
    }

    fn now(&self) -> &(Step, Profile) {
        &self.steps[self.steps.len() - 1]
    }

    pub(super) fn profile(&self) -> &Profile {
        &self.now().1
    }

    pub(super) fn is_done(&self) -> bool {
        self.now().0 == Step::Done
    }

    /// What to do now, in a few words.
    pub fn instruction(&self) -> String {
        match self.now().0 {
            Step::Wave => "Wave the disc".into(),
            Step::Bind(index) => format!("Press the button that {}", TO_BIND[index].1),
            Step::Floor => "Lay the disc on the floor in the middle of the room, outside up, and press place".into(),
            Step::Lift(_) => "Lift it straight up to your head, and press place".into(),
            Step::Heading(..) => "Carry it towards the screen, and press place".into(),
            Step::Scale | Step::Done => format!("A metre of the room is {} m of the model", self.profile().scale),
        }
    }

    /// What went wrong with the last press, or else what more there is to know.
    pub fn advice(&self) -> String {
        self.trouble.map(str::to_owned).unwrap_or_else(|| match self.now().0 {
            Step::Wave => format!("{} bodies are in sight", self.travel.len()),
            Step::Bind(0) => format!("The disc is \"{}\"", self.profile().disc.as_deref().unwrap_or_default()),
            Step::Bind(_) => "Place skips this one".into(),
            Step::Scale | Step::Done => "Up and down change it; place finishes".into(),
            _ => "Undo goes back a step; the menu button cancels".into(),
        })
    }

    pub(super) fn see(&mut self, body: &str, position: Vector3<f64>) {
        if self.now().0 != Step::Wave {
            return;
        }
        let (counted_at, travel) = self.travel.entry(body.into()).or_insert((position, 0.0));
        if (position - *counted_at).norm() >= STRIDE {
            // A jump is a body that was lost and found, and counts as one stride.
            (*travel, *counted_at) = (*travel + (position - *counted_at).norm().min(3.0 * STRIDE), position);
        }
        let own = *travel;
        // A rigid body's markers travel with it, and the body is the better source.
        let is_rival = |(other, (_, travel)): (&String, &(_, f64))| {
            other != body && other != crate::message::LOOSE_MARKERS && *travel > own / 2.0
        };
        if own >= WAVE && !self.travel.iter().any(is_rival) {
            let mut profile = self.profile().clone();
            profile.disc = Some(body.into());
            self.steps.push((Step::Bind(0), profile));
        }
    }

    /// Takes a press, with the disc's body as it is tracked. Returns false if the user cancels.
    pub(super) fn press(&mut self, button: &Button, body: Option<DiscPose>) -> bool {
        let (step, mut profile) = self.now().clone();
        let bound = profile.buttons.get(&button.device).and_then(|bound| bound.get(&button.button)).copied();
        self.trouble = None;
        match (step, bound) {
            (Step::Wave, _) => return Action::of_button(&button.button) != Some(Action::Menu),
            (_, Some(Action::Menu)) => return false,
            (_, Some(Action::Undo)) => _ = self.steps.pop(),
            (Step::Bind(index), None | Some(Action::Place)) => {
                profile
                    .buttons
                    .entry(button.device.clone())
                    .or_default()
                    .entry(button.button.clone())
                    .or_insert(TO_BIND[index].0);
                self.steps.push((if index + 1 < TO_BIND.len() { Step::Bind(index + 1) } else { Step::Floor }, profile));
            }
            (Step::Bind(_), _) => self.trouble = Some("That button is taken; press another"),
            (Step::Scale, Some(way @ (Action::Up | Action::Down))) => {
                profile.scale = next_scale(profile.scale, way == Action::Up);
                self.steps.pop();
                self.steps.push((step, profile));
            }
            (_, Some(Action::Place)) => match measure(step, &mut profile, body) {
                Ok(next) => self.steps.push((next, profile)),
                Err(trouble) => self.trouble = Some(trouble),
            },
            _ => {}
        }
        true
    }
}

/// The next of the usual scales; at either end, the same.
pub(super) fn next_scale(scale: f64, is_larger: bool) -> f64 {
    let next = if is_larger {
        SCALES.into_iter().find(|&next| next > scale)
    } else {
        SCALES.into_iter().rfind(|&next| next < scale)
    };
    next.unwrap_or(scale)
}

fn measure(step: Step, profile: &mut Profile, body: Option<DiscPose>) -> Result<Step, &'static str> {
    let body = || body.ok_or("The disc is out of sight; hold it where the cameras see it");
    match step {
        Step::Floor => Ok(Step::Lift(body()?)),
        Step::Lift(floor) => {
            let rise = body()?.translation.vector - floor.translation.vector;
            let is_clear = rise.amax() >= SHORTEST_MOVE && rise.amax() >= 0.8 * rise.norm();
            is_clear
                .then_some(Step::Heading(floor, Up::along(&rise)))
                .ok_or("Hold it higher, and right above where it lay")
        }
        Step::Heading(floor, up) => {
            let ahead = (up.turn() * (body()?.translation.vector - floor.translation.vector)).xy();
            let turn = UnitQuaternion::from_euler_angles(0.0, 0.0, ahead.x.atan2(ahead.y)) * up.turn();
            // As it lay on the floor, the disc had the model's axes.
            (profile.origin, profile.turn, profile.mount) =
                (floor.translation.vector.into(), turn.coords.into(), (turn * floor.rotation).inverse().coords.into());
            (ahead.norm() >= SHORTEST_MOVE).then_some(Step::Scale).ok_or("Carry it further from where it lay")
        }
        _ => Ok(Step::Done),
    }
}
