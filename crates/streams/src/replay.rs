//! Plays a recording as if it were live.

use std::time::{Duration, Instant};

use mocap::Message;
use tokio::sync::watch;

use crate::{State, outbox::Feed};

/// How often a waiting replay looks for a change of speed.
const TICK: Duration = Duration::from_millis(20);

/// Sends each message when its time comes, at the `speed` of the moment: 0 pauses, infinity never waits.
pub(crate) async fn play(messages: Vec<Message>, mut feed: Feed, speed: watch::Receiver<f64>) {
    let mut played_to = messages.iter().find_map(Message::time).unwrap_or(0.0);
    let (mut last_time, mut last_look) = (played_to, Instant::now());
    for mut message in messages {
        let due = message.time().unwrap_or(last_time);
        // Recordings that were joined end to end start their clocks again.
        played_to += (due - last_time).min(0.0);
        last_time = due;
        loop {
            let speed = *speed.borrow();
            let elapsed = std::mem::replace(&mut last_look, Instant::now()).elapsed().as_secs_f64();
            played_to = if speed.is_finite() { played_to + elapsed * speed } else { due };
            if played_to >= due {
                break;
            }
            let wait = Duration::try_from_secs_f64((due - played_to) / speed).unwrap_or(TICK);
            tokio::time::sleep(wait.min(TICK)).await;
        }
        message.set_time(due);
        feed.send_without_loss(message).await;
    }
    feed.meter.set(State::Ended, "");
}
