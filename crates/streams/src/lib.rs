//! Sockets and files that deliver tracking messages.
//!
//! A [`Hub`] runs every source on one tokio thread and hands their messages over in one ordered,
//! bounded queue. Under load, poses are coalesced; buttons never are, and keep their place among the poses.

mod clock;
mod hub;
mod link;
mod outbox;
mod recorder;
mod replay;
mod simulator;
mod source;
mod status;
mod websocket;

pub use hub::Hub;
pub use outbox::{Event, Replier};
pub use recorder::Recorder;
pub use simulator::Simulator;
pub use source::{Source, SourceError};
pub use status::{SourceStatus, State};
pub use websocket::ListenError;
