//! The way back to a socket's client.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
};

use tokio::sync::{Notify, mpsc};

/// A client is not read while this many replies wait for it.
const MOST_WAITING: usize = 256;

/// Room for a reply to each of its messages that is still in the app's queue.
const RESERVE: usize = 8192;

/// Answers the client that sent a message.
#[derive(Debug, Clone)]
pub struct Replier {
    replies: mpsc::Sender<Reply>,
    displays: Arc<Displays>,
}

#[derive(Debug)]
pub(crate) enum Reply {
    Scene(String),
    Refusal(String),
    /// Ends the connection.
    Dismissal(String),
}

/// Messages of which only the newest of each kind matters.
#[derive(Debug, Default)]
pub(crate) struct Displays {
    unsent: Mutex<BTreeMap<&'static str, String>>,
    arrived: Notify,
}

/// The connection's end of a [`Replier`].
pub(crate) struct Inbox {
    pub replies: mpsc::Receiver<Reply>,
    pub displays: Arc<Displays>,
}

impl Replier {
    pub(crate) fn new() -> (Self, Inbox) {
        let ((sender, replies), displays) = (mpsc::channel(MOST_WAITING + RESERVE), Arc::<Displays>::default());
        (Self { replies: sender, displays: displays.clone() }, Inbox { replies, displays })
    }

    pub(crate) async fn wait_for_room(&self) {
        if self.replies.capacity() < RESERVE {
            drop(self.replies.reserve_many(RESERVE).await);
        }
    }

    /// Answers `get_scene` with `json`, if the client is still there.
    pub fn answer(self, json: String) {
        let _ = self.replies.try_send(Reply::Scene(json));
    }

    /// Tells the client that its message could not be used.
    pub fn refuse(self, cause: &str) {
        let _ = self.replies.try_send(Reply::Refusal(cause.into()));
    }

    /// Ends the connection, with a reason of at most 120 bytes.
    #[doc(hidden)]
    pub fn dismiss(self, reason: &'static str) {
        let _ = self.replies.try_send(Reply::Dismissal(reason.into()));
    }

    /// Sends `json`, in place of any of the same `kind` that has not gone yet.
    #[doc(hidden)]
    pub fn display(&self, kind: &'static str, json: String) {
        self.displays.unsent.lock().unwrap_or_else(PoisonError::into_inner).insert(kind, json);
        self.displays.arrived.notify_one();
    }

    /// Whether the client is still there.
    #[doc(hidden)]
    pub fn is_connected(&self) -> bool {
        !self.replies.is_closed()
    }
}

impl Displays {
    pub async fn newest(&self) -> Vec<String> {
        self.arrived.notified().await;
        std::mem::take(&mut *self.unsent.lock().unwrap_or_else(PoisonError::into_inner)).into_values().collect()
    }
}
