//! A live source: its sockets, its reconnection, and the likely cause when nothing comes.

mod datagram;
mod stream;

use std::{
    hash::{BuildHasher, RandomState},
    io,
    net::SocketAddr,
    time::{Duration, Instant},
};

use mocap::{
    Up,
    protocol::{Client, Heard, Protocol},
};
use tokio::time::{Interval, MissedTickBehavior};

use crate::{State, outbox::Feed, source::Address};

/// How often a client renews its requests.
const TICK: Duration = Duration::from_secs(1);

/// The pause before connecting again.
const RETRY: Duration = Duration::from_millis(300);

/// With no answer for this long, the other end has gone.
const GONE: Duration = Duration::from_secs(3);

/// The largest datagram there is.
pub(crate) const BUFFER: usize = 64 << 10;

struct Link {
    address: Address,
    up: Option<Up>,
    feed: Feed,
    last_answer: Option<Instant>,
    last_frame: Option<Instant>,
    complaint: Option<String>,
}

/// Connects, and connects again whenever the connection ends.
pub(crate) async fn follow(address: Address, up: Option<Up>, feed: Feed) {
    feed.meter.keep_state_when_quiet();
    let mut link = Link { address, up, feed, last_answer: None, last_frame: None, complaint: None };
    loop {
        let Err(error) = link.connect().await;
        let state = if link.last_answer.is_some() || error.kind() == io::ErrorKind::AddrInUse {
            State::Lost
        } else {
            State::Connecting
        };
        let advice = if error.kind() == io::ErrorKind::AddrInUse {
            "another program has the port"
        } else {
            link.likely_cause(state)
        };
        link.feed.meter.set(state, format!("{}; {advice}", link.complaint.take().unwrap_or_else(|| error.to_string())));
        tokio::time::sleep(RETRY).await;
    }
}

fn ticks() -> Interval {
    let mut ticks = tokio::time::interval(TICK);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    ticks
}

impl Link {
    async fn connect(&mut self) -> io::Result<std::convert::Infallible> {
        let found = tokio::net::lookup_host((self.address.host.as_str(), self.address.port)).await?;
        // Studio servers speak IPv4, whatever else their name has.
        let server = found.min_by_key(SocketAddr::is_ipv6).ok_or(io::ErrorKind::NotFound)?;
        // New for each connection: a DSU server keeps sending to the port from which it first heard an id.
        let id = RandomState::new().hash_one(std::process::id()) as u32;
        let client = self.address.protocol.client_with_id(id);
        if self.address.protocol.is_stream() {
            stream::follow(self, server, client).await
        } else {
            datagram::follow(self, server, client).await
        }
    }

    fn is_flowing(&self) -> bool {
        self.last_frame.is_some_and(|last| last.elapsed() < TICK)
    }

    /// What to send now that a second has passed.
    async fn tick(&mut self, client: &mut dyn Client) -> Vec<Vec<u8>> {
        let mut heard = Heard::default();
        client.tick(self.is_flowing(), &mut heard);
        self.pass_on(heard, client.up()).await
    }

    /// What to send in reply, and whether the bytes made sense.
    async fn receive(&mut self, client: &mut dyn Client, bytes: &[u8]) -> (Vec<Vec<u8>>, Result<(), mocap::Malformed>) {
        let (mut heard, now) = (Heard::default(), Instant::now());
        let outcome = client.receive_at(now, bytes, &mut heard);
        heard.dropped += u64::from(outcome.is_err());
        self.last_answer = Some(now);
        (self.pass_on(heard, client.up()).await, outcome)
    }

    async fn pass_on(&mut self, heard: Heard, up: Up) -> Vec<Vec<u8>> {
        (0..heard.dropped).for_each(|_| self.feed.meter.count_drop());
        self.complaint = heard.complaint.or(self.complaint.take()).filter(|_| !heard.has_frame);
        let is_wanted = |device: &str| {
            self.address.device.as_deref().is_none_or(|wanted| {
                device.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            })
        };
        let messages: Vec<_> =
            heard.messages.into_iter().filter(|message| message.device().is_none_or(is_wanted)).collect();
        if heard.has_frame && (self.address.device.is_none() || !messages.is_empty()) {
            self.last_frame = Some(Instant::now());
        }
        for mut message in messages {
            self.up.unwrap_or(up).stand(&mut message);
            self.feed.send(message, None).await;
        }
        self.report();
        heard.replies
    }

    fn report(&self) {
        let protocol = self.address.protocol;
        let state = match self.last_answer {
            // A remote is quiet between presses.
            _ if self.is_flowing() || (protocol == Protocol::Osc && self.last_frame.is_some()) => State::Live,
            Some(last) if protocol.is_stream() || protocol == Protocol::Osc || last.elapsed() < GONE => State::Silent,
            Some(_) => State::Lost,
            None => State::Connecting,
        };
        self.feed.meter.set(state, self.complaint.as_deref().unwrap_or(self.likely_cause(state)));
    }

    fn likely_cause(&self, state: State) -> &'static str {
        match (state, self.address.protocol) {
            (State::Live, _) => "",
            (State::Silent, _) if self.address.device.is_some() => {
                "nothing comes under that name; leave the name out to see all"
            }
            (State::Silent, Protocol::NatNet) if self.address.is_unicast => {
                "is Motive's transmission type Unicast, and is it live or playing?"
            }
            (State::Silent, Protocol::NatNet) => {
                "multicast may not reach this subnet; set Motive to Unicast and add ?unicast"
            }
            (State::Silent, Protocol::Vrpn) => "no body is in sight, or the server has only buttons",
            (State::Silent, Protocol::Qtm) => "QTM is neither measuring nor playing",
            (State::Silent, Protocol::Dsu) => "no controller is connected to the server",
            (State::Silent, Protocol::Vmc) => {
                "the sender gives no tracker or controller; an avatar's bones are not used"
            }
            (State::Silent, _) => "what comes is not OSC",
            (_, Protocol::NatNet) => {
                "is streaming on in Motive, on the interface that faces this computer, and past the firewall?"
            }
            (_, Protocol::Vrpn) => "is the VRPN server on?",
            (_, Protocol::Qtm) => "is QTM running? The port is its base port plus 1",
            (_, Protocol::Dsu) => "is the DSU server running?",
            (_, Protocol::Vmc) => "switch on the VMC sender, with this computer's address and this port",
            _ => "route the remote's buttons to this port",
        }
    }
}
