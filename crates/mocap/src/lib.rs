//! Tracking without sockets: messages, protocols, takes, and what the disc and its buttons mean.
//!
//! Lengths are metres, Z is up, and times are seconds.

pub mod protocol;
pub mod recording;
pub mod synthetic;
pub mod take;

mod bytes;
mod filter;
mod hand;
mod message;
mod rim;
mod studio;
mod up;

pub use bytes::Malformed;
pub use filter::OneEuro;
#[doc(hidden)]
pub use hand::{Choice, HandMessage};
pub use message::{Button, DocumentLine, Markers, Message, MessageError, Pose, Setup};
pub use rim::RimFit;
pub use studio::{Action, Calibration, Gesture, Profile, Studio};
pub use up::Up;

/// Where the disc is, with its outward normal along the local +Z.
pub type DiscPose = nalgebra::Isometry3<f64>;
