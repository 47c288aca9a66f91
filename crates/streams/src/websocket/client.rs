//! The conversation with one client. Reading and writing go on side by side, so a slow download holds up no pose.

use std::{sync::Arc, time::Duration};

use futures_util::{Sink, SinkExt, Stream, StreamExt};
use mocap::Message;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    sync::Notify,
    time::{Instant, sleep_until, timeout},
};
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{self, protocol::CloseFrame},
};

use crate::{
    Replier,
    outbox::Feed,
    publication::Subscription,
    reply::{Inbox, Reply},
};

/// The longest message, in bytes.
pub(crate) const LONGEST_MESSAGE: usize = 64 << 10;

/// A client that leaves a reply unread for this long is disconnected.
const PATIENCE: Duration = Duration::from_secs(10);

/// The code with which a connection is closed when its client should not come back.
const DISMISSED: u16 = 4001;

/// What a client may do.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rights {
    /// Whether it may send anything but `subscribe`.
    pub may_build: bool,
    /// The most messages that are read from it in a tenth of a second. More are delayed, not lost.
    pub most_in_a_tenth: u32,
}

/// What the two halves tell each other.
#[derive(Default)]
struct Signals {
    subscribed: Notify,
    scene_sent: Notify,
}

/// Goes on until the client leaves or is sent away, which `dismissal` does by giving the reason.
pub(crate) async fn converse(
    socket: WebSocketStream<impl AsyncRead + AsyncWrite + Unpin>,
    feed: Feed,
    subscription: Subscription,
    rights: Rights,
    dismissal: impl Future<Output = String>,
) {
    let ((mut sink, stream), (replier, inbox), signals) = (socket.split(), Replier::new(), Signals::default());
    let last_words = tokio::select! {
        // A client that hangs up fails a write at once, but may have left presses unread. So writing ends only on a timeout.
        words = write(&mut sink, inbox, subscription, &signals) => words,
        words = read(stream, feed, replier, rights, &signals) => words,
        reason = dismissal => Some(Reply::Dismissal(reason)),
    };
    if let Some(reply) = last_words {
        send(&mut sink, frame_of(reply)).await;
        let _ = timeout(PATIENCE, sink.close()).await;
    }
}

async fn read(
    mut frames: impl Stream<Item = tungstenite::Result<tungstenite::Message>> + Unpin,
    mut feed: Feed,
    replier: Replier,
    rights: Rights,
    signals: &Signals,
) -> Option<Reply> {
    let mut pace = Pace { since: Instant::now(), messages: 0, most: rights.most_in_a_tenth };
    loop {
        replier.wait_for_room().await;
        let frame = frames.next().await?;
        pace.wait().await;
        let parsed = match frame {
            Ok(tungstenite::Message::Text(text)) if text.len() <= LONGEST_MESSAGE => {
                Message::parse(&text).map_err(|error| error.to_string())
            }
            Ok(tungstenite::Message::Text(_)) => Err(too_long()),
            Ok(tungstenite::Message::Binary(_)) => Err("send each message as a text frame".into()),
            Ok(_) => continue,
            Err(tungstenite::Error::Capacity(_)) => return Some(Reply::Refusal(too_long())),
            Err(_) => return None,
        };
        match parsed {
            Ok(Message::Subscribe) => signals.subscribed.notify_one(),
            Ok(_) if !rights.may_build => replier.clone().refuse("this code is only for watching; send subscribe"),
            Ok(message) => {
                let asks_for_scene = message == Message::GetScene;
                feed.send(message, Some(replier.clone())).await;
                // Reading stops until it is answered, so that requests cannot pile up.
                if asks_for_scene {
                    signals.scene_sent.notified().await;
                }
            }
            Err(cause) => {
                feed.meter.count_drop();
                replier.clone().refuse(&cause);
            }
        }
    }
}

async fn write(
    sink: &mut (impl Sink<tungstenite::Message> + Unpin),
    mut inbox: Inbox,
    mut subscription: Subscription,
    signals: &Signals,
) -> Option<Reply> {
    let (mut is_subscribed, mut is_model_due) = (false, false);
    let displays = Arc::clone(&inbox.displays);
    loop {
        let frames = tokio::select! {
            Some(reply) = inbox.replies.recv() => match reply {
                Reply::Dismissal(_) => return Some(reply),
                Reply::Scene(_) => {
                    send(sink, frame_of(reply)).await?;
                    signals.scene_sent.notify_one();
                    continue;
                }
                Reply::Refusal(_) => vec![frame_of(reply)],
            },
            newest = displays.newest() => newest.into_iter().map(Into::into).collect(),
            () = signals.subscribed.notified() => {
                (is_subscribed, is_model_due) = (true, true);
                continue;
            }
            () = subscription.wait(is_model_due), if is_subscribed => {
                subscription.next_message(std::mem::take(&mut is_model_due)).await.into_iter().map(Into::into).collect()
            }
        };
        for frame in frames {
            send(sink, frame).await?;
        }
    }
}

fn too_long() -> String {
    format!("a message may be at most {LONGEST_MESSAGE} bytes")
}

fn frame_of(reply: Reply) -> tungstenite::Message {
    match reply {
        Reply::Scene(json) => json.into(),
        Reply::Refusal(cause) => serde_json::json!({"type": "error", "message": cause}).to_string().into(),
        Reply::Dismissal(reason) => {
            tungstenite::Message::Close(Some(CloseFrame { code: DISMISSED.into(), reason: reason.into() }))
        }
    }
}

/// Gives nothing if the client has stopped reading.
async fn send(sink: &mut (impl Sink<tungstenite::Message> + Unpin), frame: tungstenite::Message) -> Option<()> {
    timeout(PATIENCE, sink.send(frame)).await.ok().map(drop)
}

struct Pace {
    since: Instant,
    messages: u32,
    most: u32,
}

impl Pace {
    async fn wait(&mut self) {
        self.messages += 1;
        if self.messages == self.most {
            sleep_until(self.since + Duration::from_millis(100)).await;
            (self.since, self.messages) = (Instant::now(), 0);
        }
    }
}
