//! Sockets and files that deliver tracking messages.
//!
//! A [`Hub`] runs every source on one tokio thread and hands their messages over in one ordered,
//! bounded queue. Under load, poses are coalesced; buttons never are, and keep their place among the poses.

mod clock;
mod devices;
mod hub;
mod link;
mod outbox;
mod phone;
mod publication;
mod recorder;
mod replay;
mod reply;
mod simulator;
mod source;
mod status;
mod websocket;

pub use hub::Hub;
pub use outbox::Event;
#[doc(hidden)]
pub use phone::{PhoneError, Phones, QrCode};
#[doc(hidden)]
pub use publication::BuildingWriter;
pub use recorder::Recorder;
pub use reply::Replier;
pub use simulator::Simulator;
pub use source::{Source, SourceError};
pub use status::{SourceStatus, State};
pub use websocket::ListenError;
