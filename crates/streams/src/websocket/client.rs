//! The conversation with one client.

use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use mocap::Message;
use tokio::{
    net::TcpStream,
    sync::mpsc,
    time::{Instant, sleep_until, timeout},
};
use tokio_tungstenite::{WebSocketStream, tungstenite};

use crate::{
    Replier,
    outbox::{Feed, Reply},
};

/// The longest message, in bytes.
const LONGEST_MESSAGE: usize = 64 << 10;

/// The most messages that are read from one client in a tenth of a second. More are delayed, not lost.
const MOST_IN_A_TENTH: u32 = 5000;

/// A client that leaves a reply unread for this long is disconnected.
const PATIENCE: Duration = Duration::from_secs(10);

pub(super) async fn converse(mut socket: WebSocketStream<TcpStream>, mut feed: Feed) {
    let (replier, mut replies) = mpsc::unbounded_channel();
    let mut pace = Pace { since: Instant::now(), messages: 0 };
    // Reading stops until a scene is answered, so that requests cannot pile up.
    let mut awaits_scene = false;
    loop {
        let reply = tokio::select! {
            biased;
            Some(reply) = replies.recv() => reply,
            frame = socket.next(), if !awaits_scene => {
                pace.wait().await;
                let parsed = match frame {
                    Some(Ok(tungstenite::Message::Text(text))) if text.len() <= LONGEST_MESSAGE => {
                        Message::parse(&text).map_err(|error| error.to_string())
                    }
                    Some(Ok(tungstenite::Message::Text(_))) => Err(too_long()),
                    Some(Ok(tungstenite::Message::Binary(_))) => Err("send each message as a text frame".into()),
                    Some(Ok(_)) => continue,
                    Some(Err(tungstenite::Error::Capacity(_))) => {
                        send(&mut socket, Reply::Refusal(too_long())).await;
                        return;
                    }
                    Some(Err(_)) | None => return,
                };
                match parsed {
                    Ok(message) => {
                        awaits_scene = message == Message::GetScene;
                        feed.send(message, Some(Replier(replier.clone()))).await;
                        continue;
                    }
                    Err(cause) => {
                        feed.meter.count_drop();
                        Reply::Refusal(cause)
                    }
                }
            }
        };
        awaits_scene &= !matches!(reply, Reply::Scene(_));
        if !send(&mut socket, reply).await {
            return;
        }
    }
}

fn too_long() -> String {
    format!("a message may be at most {LONGEST_MESSAGE} bytes")
}

/// Whether the client is still worth listening to. One that hung up may have left presses unread.
async fn send(socket: &mut WebSocketStream<TcpStream>, reply: Reply) -> bool {
    let json = match reply {
        Reply::Scene(json) => json,
        Reply::Refusal(cause) => serde_json::json!({"type": "error", "message": cause}).to_string(),
    };
    timeout(PATIENCE, socket.send(json.into())).await.is_ok()
}

struct Pace {
    since: Instant,
    messages: u32,
}

impl Pace {
    async fn wait(&mut self) {
        self.messages += 1;
        if self.messages == MOST_IN_A_TENTH {
            sleep_until(self.since + Duration::from_millis(100)).await;
            *self = Self { since: Instant::now(), messages: 0 };
        }
    }
}
