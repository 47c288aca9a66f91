//! The thread that runs every source.

use std::{io, net::SocketAddr, path::Path, task::Waker, time::Duration};

use crossbeam_channel::Receiver;
use formats::FileError;
use mocap::Message;
use tokio::{
    runtime,
    sync::{oneshot, watch},
};

use crate::{
    BuildingWriter, Event, ListenError, PhoneError, Phones, Source, SourceStatus, State, devices, link,
    outbox::{Feed, Outbox},
    publication::Publication,
    replay,
    source::Place,
    status::{Meter, REPLAY},
    websocket,
};

/// All sources, and the queue of their messages. Dropping it stops them.
#[derive(Debug)]
pub struct Hub {
    runtime: runtime::Handle,
    outbox: Outbox,
    publication: Publication,
    events: Receiver<Event>,
    meters: Vec<Meter>,
    replay_speed: watch::Sender<f64>,
    _keep_running: oneshot::Sender<()>,
}

impl Hub {
    /// Starts the thread, with no sources yet.
    pub fn start() -> io::Result<Self> {
        let runtime = runtime::Builder::new_current_thread().enable_all().build()?;
        let handle = runtime.handle().clone();
        let (keep_running, stopped) = oneshot::channel();
        std::thread::Builder::new().name("tracking".into()).spawn(move || runtime.block_on(stopped))?;
        let (outbox, events) = Outbox::new();
        let replay_speed = watch::Sender::new(1.0);
        Ok(Self {
            runtime: handle,
            outbox,
            publication: Publication::default(),
            events,
            meters: Vec::new(),
            replay_speed,
            _keep_running: keep_running,
        })
    }

    /// Serves the WebSocket at `address`, and returns the address that it got.
    ///
    /// Any address but loopback needs a `token`. A failure also shows in [`Self::statuses`].
    pub fn listen(&mut self, address: SocketAddr, token: Option<String>) -> Result<SocketAddr, ListenError> {
        let bound = {
            let _inside = self.runtime.enter();
            websocket::bind(address, token.as_deref())
        };
        let meter = self.add_meter(&format!("ws://{}", bound.as_ref().map_or(address, |(_, address)| *address)));
        let (listener, address) = bound.inspect_err(|error| meter.set(State::Lost, error.to_string()))?;
        self.runtime.spawn(websocket::serve(listener, token, self.outbox.clone(), self.publication.clone(), meter));
        Ok(address)
    }

    /// Serves the page and the socket for phones. With no `key_file`, the certificate lasts for this run.
    #[doc(hidden)]
    pub fn serve_phones(&mut self, address: SocketAddr, key_file: Option<&Path>) -> Result<Phones, PhoneError> {
        let (phones, server) = {
            let _inside = self.runtime.enter();
            Phones::bind(address, key_file)?
        };
        let meter = self.add_meter("Phones");
        self.runtime.spawn(server.serve(self.outbox.clone(), self.publication.clone(), meter));
        Ok(phones)
    }

    /// Replaces or removes buildings for subscribers, who get nothing until the model `is_whole` for the first time.
    #[doc(hidden)]
    pub fn publish(&self, changes: impl IntoIterator<Item = (u64, Option<BuildingWriter>)>, is_whole: bool) {
        self.publication.change(changes, is_whole);
    }

    /// Wakes `waker` within a second of any change to the `folder` in which the system lists its devices.
    #[doc(hidden)]
    pub fn watch_devices(&self, folder: &Path, waker: Waker) {
        self.runtime.spawn(devices::watch(folder.into(), Duration::from_secs(1), waker));
    }

    /// Starts to follow a live source, or to play a file.
    pub fn open(&mut self, source: Source) -> Result<(), FileError> {
        self.open_with_warnings(source).map(drop)
    }

    /// As [`Self::open`], and gives what is missing or in doubt in a file. Each warning names it.
    pub fn open_with_warnings(&mut self, source: Source) -> Result<Vec<String>, FileError> {
        if let Place::Network(address) = &source.place {
            let feed = Feed::new(self.outbox.clone(), self.add_meter(&source.name));
            self.runtime.spawn(link::follow(address.clone(), source.up, feed));
        }
        let Some(take) = source.read_take()? else { return Ok(Vec::new()) };
        self.play(&source.name, take.messages);
        Ok(take.warnings)
    }

    /// Plays `messages` as a source called `name`.
    pub fn play(&mut self, name: &str, messages: Vec<Message>) {
        let feed = Feed::new(self.outbox.clone(), self.add_meter(name));
        feed.meter.set(State::Live, REPLAY);
        // A pause is no fault.
        feed.meter.keep_state_when_quiet();
        self.runtime.spawn(replay::play(messages, feed, self.replay_speed.subscribe()));
    }

    /// Queues a message from the app itself.
    pub fn send(&self, message: Message) {
        self.outbox.send_now(message);
    }

    /// Wakes `waker` whenever a message comes to an empty queue, so that an idle app can sleep.
    pub fn set_waker(&self, waker: Waker) {
        self.outbox.set_waker(waker);
    }

    /// How fast recordings play: 0 pauses them, and infinity plays them at once.
    pub fn set_replay_speed(&self, speed: f64) {
        self.replay_speed.send_replace(speed.max(0.0));
    }

    /// How fast recordings play.
    pub fn replay_speed(&self) -> f64 {
        *self.replay_speed.borrow()
    }

    /// The oldest event that has not been taken.
    pub fn next_event(&self) -> Option<Event> {
        self.events.try_recv().ok().or_else(|| {
            self.outbox.flush();
            self.events.try_recv().ok()
        })
    }

    /// The same, waiting up to `patience` for one.
    pub fn wait_for_event(&self, patience: Duration) -> Option<Event> {
        self.next_event().or_else(|| self.events.recv_timeout(patience).ok())
    }

    /// Returns once a button has come since the last call, or after `patience`.
    #[doc(hidden)]
    pub fn wait_for_button(&self, patience: Duration) {
        self.outbox.wait_for_button(patience);
    }

    /// The present moment on the clock of [`Event::time`].
    pub fn time(&self) -> f64 {
        self.outbox.time()
    }

    /// How each source is doing, in the order of opening.
    pub fn statuses(&self) -> Vec<SourceStatus> {
        self.meters.iter().map(Meter::read).collect()
    }

    fn add_meter(&mut self, name: &str) -> Meter {
        let meter = Meter::new(name);
        self.meters.push(meter.clone());
        meter
    }
}
