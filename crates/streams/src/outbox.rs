//! The one ordered queue from all sources to the app.

use std::{
    collections::VecDeque,
    mem::discriminant,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::Waker,
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, Sender, TrySendError};
use mocap::Message;

use crate::{
    Replier,
    clock::{Clock, Offset},
    status::Meter,
};

/// How many events wait in the channel: a fifth of a second of 20 bodies at 1,000 Hz.
const CAPACITY: usize = 4096;

/// How many more may wait, coalesced, before sources are made to wait too.
const OVERFLOW: usize = 256;

/// A message, as the app gets it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Event {
    /// Seconds on the hub's clock, which never runs backwards.
    pub time: f64,
    /// What was said.
    pub message: Message,
    /// The way back to a socket's client.
    pub replier: Option<Replier>,
    /// Whether it comes from a file.
    pub is_replayed: bool,
}

#[derive(Debug)]
struct Queue {
    channel: Sender<Event>,
    overflow: VecDeque<Event>,
    clock: Clock,
    waker: Option<Waker>,
    /// Holds one token while a button has come that nobody has waited for.
    buttons: (Sender<()>, Receiver<()>),
}

/// The sending end, shared by all sources.
#[derive(Debug, Clone)]
pub(crate) struct Outbox(Arc<Mutex<Queue>>);

impl Outbox {
    pub fn new() -> (Self, Receiver<Event>) {
        let (channel, receiver) = crossbeam_channel::bounded(CAPACITY);
        (
            Self(Arc::new(Mutex::new(Queue {
                channel,
                overflow: VecDeque::new(),
                clock: Clock::default(),
                waker: None,
                buttons: crossbeam_channel::bounded(1),
            }))),
            receiver,
        )
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Moves waiting events into the channel, as far as there is room.
    pub fn flush(&self) {
        self.lock().flush();
    }

    pub fn set_waker(&self, waker: Waker) {
        self.lock().waker = Some(waker);
    }

    pub fn wait_for_button(&self, patience: Duration) {
        let buttons = self.lock().buttons.1.clone();
        let _ = buttons.recv_timeout(patience);
    }

    /// Queues a message from the app itself, which cannot wait for room.
    pub fn send_now(&self, message: Message) {
        self.lock().push(message, None, false, &mut Offset::default());
    }

    pub fn time(&self) -> f64 {
        self.lock().clock.read(Instant::now())
    }
}

impl Queue {
    fn push(&mut self, message: Message, replier: Option<Replier>, is_replayed: bool, offset: &mut Offset) {
        let was_empty = self.channel.is_empty();
        let stamp = if is_replayed { Clock::stamp_replayed } else { Clock::stamp };
        let time = stamp(&mut self.clock, message.time(), offset, Instant::now());
        let is_button = matches!(signed(&message).1, Message::Button(_));
        self.overflow.push_back(Event { time, message, replier, is_replayed });
        self.flush();
        if is_button {
            let _ = self.buttons.0.try_send(());
        }
        self.waker.iter().filter(|_| was_empty).for_each(Waker::wake_by_ref);
    }

    fn flush(&mut self) {
        while let Some(event) = self.overflow.pop_front() {
            if let Err(TrySendError::Full(event)) = self.channel.try_send(event) {
                self.overflow.push_front(event);
                return;
            }
        }
    }

    /// Drops the waiting sample that `message` outdates. A button shields all that came before it.
    fn coalesce(&mut self, message: &Message) -> bool {
        let is_sample = |message: &Message| matches!(signed(message).1, Message::Pose(_) | Message::Markers(_));
        let (hand, new) = signed(message);
        let outdates = |old: &Message| {
            let (own, old) = signed(old);
            own == hand && discriminant(old) == discriminant(new) && old.device() == new.device()
        };
        let mut since_last_button =
            self.overflow.iter().enumerate().rev().take_while(|(_, event)| is_sample(&event.message));
        let outdated = since_last_button.find(|(_, event)| outdates(&event.message)).map(|(place, _)| place);
        outdated.and_then(|place| self.overflow.remove(place)).is_some()
    }
}

/// Whose a message is, and what it says.
fn signed(message: &Message) -> (Option<&str>, &Message) {
    if let Message::OfHand(own) = message { (Some(&own.hand), &own.message) } else { (None, message) }
}

/// One source's way into the queue.
#[derive(Debug)]
pub(crate) struct Feed {
    outbox: Outbox,
    pub meter: Meter,
    offset: Offset,
}

impl Feed {
    pub fn new(outbox: Outbox, meter: Meter) -> Self {
        Self { outbox, meter, offset: Offset::default() }
    }

    /// Queues a live message. If the app is behind, it replaces the same device's waiting sample.
    pub async fn send(&mut self, message: Message, replier: Option<Replier>) {
        self.wait_until_fewer_than(OVERFLOW).await;
        let mut queue = self.outbox.lock();
        if queue.coalesce(&message) {
            self.meter.count_drop();
        }
        queue.push(message, replier, false, &mut self.offset);
        self.meter.count_message();
    }

    /// Queues a message from a file, which can wait, so that a replay never depends on load.
    pub async fn send_without_loss(&mut self, message: Message) {
        self.wait_until_fewer_than(1).await;
        self.outbox.lock().push(message, None, true, &mut self.offset);
        self.meter.count_message();
    }

    async fn wait_until_fewer_than(&self, waiting: usize) {
        while self.outbox.lock().overflow.len() >= waiting {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn under_load_each_press_keeps_the_pose_of_its_moment() {
        let (outbox, events) = Outbox::new();
        let mut feed = Feed::new(outbox.clone(), Meter::new("test"));
        let pose = |x: usize| {
            format!(r#"{{"type": "pose", "device": "disc", "position": [{x}, 0, 0], "rotation": [0, 0, 0, 1]}}"#)
        };
        let press = r#"{"type": "button", "device": "wii", "button": "A", "pressed": true}"#;
        tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap().block_on(async {
            for x in 1..=3 * CAPACITY {
                feed.send(Message::parse(&pose(x)).unwrap(), None).await;
                if x % 1000 == 0 {
                    feed.send(Message::parse(press).unwrap(), None).await;
                }
            }
        });

        let mut received: Vec<Event> = events.try_iter().collect();
        outbox.flush();
        received.extend(events.try_iter());
        let pressed_at = received.windows(2).filter_map(|pair| match (&pair[0].message, &pair[1].message) {
            (Message::Pose(pose), Message::Button(_)) => Some(pose.position[0] as usize),
            _ => None,
        });
        assert!(pressed_at.eq((1..=12).map(|thousands| thousands * 1000)));
        assert!(received.len() < CAPACITY + 20);
    }
}
