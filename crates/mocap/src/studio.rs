//! Turns the messages of all sources into what the person in the studio did.

use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::{DiscPose, Message, Pose};

/// A stream that falls silent for this long has lost the disc.
const SILENCE: f64 = 0.5;

/// This many poses without a silence make a stream. A script that sends one pose at a time is not one.
const STREAMING: u32 = 20;

/// What a button asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Put something at the disc, or choose in the menu.
    Place,
    /// Carry the nearest thing while held.
    Grab,
    /// Take back the last edit.
    Undo,
    /// Make it again.
    Redo,
    /// Remove the nearest thing.
    Delete,
    /// Turn the nearest element to face the other way.
    Flip,
    /// Open or close the menu.
    Menu,
    /// The direction pad, up.
    Up,
    /// The direction pad, down.
    Down,
    /// The direction pad, left.
    Left,
    /// The direction pad, right.
    Right,
}

impl Action {
    /// The action of a Wii remote's button.
    fn of_button(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "a" => Self::Place,
            "b" => Self::Grab,
            "minus" | "-" => Self::Undo,
            "plus" | "+" => Self::Redo,
            "one" | "1" => Self::Delete,
            "two" | "2" => Self::Flip,
            "home" => Self::Menu,
            "up" => Self::Up,
            "down" => Self::Down,
            "left" => Self::Left,
            "right" => Self::Right,
            _ => return None,
        })
    }
}

/// Something that the person did. Poses are in the model's coordinates; there is none while tracking is lost.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Gesture {
    /// The disc moved, or was lost.
    Moved(Option<DiscPose>),
    /// A button went down, with the disc's pose at that moment.
    Pressed(Action, Option<DiscPose>),
    /// A button came up.
    Released(Action),
}

/// The disc and its buttons. Equal messages at equal times give equal gestures.
#[derive(Debug, Clone)]
pub struct Studio {
    scale: f64,
    disc: Option<String>,
    pose: Option<DiscPose>,
    seen_at: f64,
    unbroken_poses: u32,
}

impl Studio {
    /// A studio in which a metre is `scale` metres of the model.
    pub fn new(scale: f64) -> Self {
        Self { scale, disc: None, pose: None, seen_at: 0.0, unbroken_poses: 0 }
    }

    /// Model metres to a room metre.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Takes the next message. `time` never runs backwards.
    pub fn feed(&mut self, time: f64, message: &Message) -> Option<Gesture> {
        match message {
            Message::Pose(pose) => self.follow(time, pose),
            Message::Button(button) => {
                let action = Action::of_button(&button.button)?;
                Some(if button.pressed {
                    Gesture::Pressed(action, self.disc_at(time))
                } else {
                    Gesture::Released(action)
                })
            }
            Message::Markers(_) | Message::GetScene => None,
        }
    }

    /// Where the disc is at `time`, unless it is lost.
    pub fn disc_at(&self, time: f64) -> Option<DiscPose> {
        self.pose.filter(|_| self.unbroken_poses < STREAMING || time - self.seen_at <= SILENCE)
    }

    /// The disc is the body called "disc", or else the first that was seen.
    fn follow(&mut self, time: f64, pose: &Pose) -> Option<Gesture> {
        if self.disc.is_none() || pose.device == "disc" {
            self.disc = Some(pose.device.clone());
        }
        if self.disc.as_ref() != Some(&pose.device) {
            return None;
        }
        self.unbroken_poses = if time - self.seen_at <= SILENCE { self.unbroken_poses.saturating_add(1) } else { 1 };
        self.seen_at = time;
        self.pose = pose.tracked.then(|| {
            let rotation = UnitQuaternion::from_quaternion(Quaternion::from(pose.rotation));
            DiscPose::from_parts((Vector3::from(pose.position) * self.scale).into(), rotation)
        });
        Some(Gesture::Moved(self.pose))
    }
}
