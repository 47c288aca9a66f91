//! Tracking without sockets: messages, recordings, and what the disc and its buttons mean.
//!
//! Lengths are metres, Z is up, and times are seconds.

pub mod recording;
pub mod synthetic;

mod message;
mod studio;

pub use message::{Button, Markers, Message, MessageError, Pose};
pub use studio::{Action, Gesture, Studio};

/// Where the disc is, with its outward normal along the local +Z.
pub type DiscPose = nalgebra::Isometry3<f64>;
