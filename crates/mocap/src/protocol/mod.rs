//! Both ends of each studio protocol, as state machines from bytes to bytes and messages.

mod dsu;
mod frozen;
mod natnet;
mod osc;
mod qtm;
mod rehearsal;
mod vmc;
mod vrpn;

use std::{net::Ipv4Addr, time::Instant};

pub use natnet::Version as NatNetVersion;
pub use rehearsal::{Moment, Rehearsal};
pub(crate) use vrpn::former_button_name;

use crate::{Button, Malformed, Message, Pose, Up, bytes::Read};

/// A way in which studios send poses or buttons.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// OptiTrack's, over UDP.
    NatNet,
    /// Trackers and buttons, over TCP.
    Vrpn,
    /// Qualisys's real-time protocol, over TCP.
    Qtm,
    /// Game controllers, over UDP.
    Dsu,
    /// Buttons, over UDP to a port that we listen on.
    Osc,
    /// Virtual Motion Capture: SteamVR's trackers and controllers, as OSC to a port that we listen on.
    Vmc,
}

impl Protocol {
    /// All of them.
    pub const ALL: &[Self] = &[Self::NatNet, Self::Vrpn, Self::Qtm, Self::Dsu, Self::Osc, Self::Vmc];

    /// Its scheme in a URL.
    pub fn scheme(self) -> &'static str {
        ["natnet", "vrpn", "qtm", "dsu", "osc", "vmc"][self as usize]
    }

    /// The port that it usually has.
    pub fn usual_port(self) -> u16 {
        [1510, 3883, 22223, 26760, 9000, 39539][self as usize]
    }

    /// Whether it is a stream of bytes rather than datagrams.
    pub fn is_stream(self) -> bool {
        matches!(self, Self::Vrpn | Self::Qtm)
    }

    /// Whether the sender pushes to a port that we listen on, without being asked.
    pub fn is_pushed(self) -> bool {
        matches!(self, Self::Osc | Self::Vmc)
    }

    /// The receiving end of one connection, with the id 1.
    pub fn client(self) -> Box<dyn Client> {
        self.client_with_id(1)
    }

    /// The same with another id. A DSU server tells its clients apart by their ids, so a live one needs a random id.
    pub fn client_with_id(self, id: u32) -> Box<dyn Client> {
        match self {
            Self::NatNet => Box::<natnet::Receiver>::default(),
            Self::Vrpn => Box::<vrpn::Receiver>::default(),
            Self::Qtm => Box::<qtm::Receiver>::default(),
            Self::Dsu => Box::new(dsu::Receiver::new(id)),
            Self::Osc => Box::<osc::Receiver>::default(),
            Self::Vmc => Box::<vmc::Receiver>::default(),
        }
    }
}

/// What came of some bytes, or of time passing.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Heard {
    /// In metres, on the source's own axes.
    pub messages: Vec<Message>,
    /// What to send to the other end.
    pub replies: Vec<Vec<u8>>,
    /// Whether data came, even if it held nothing new.
    pub has_frame: bool,
    /// How many parts could not be used.
    pub dropped: u64,
    /// What the other end complained of.
    pub complaint: Option<String>,
}

impl Heard {
    /// Keeps a message unless it holds what no message may.
    fn add(&mut self, message: Message) {
        self.has_frame = true;
        match message.check() {
            Ok(()) => self.messages.push(message),
            Err(_) => self.dropped += 1,
        }
    }

    fn add_button(&mut self, device: &str, button: &str, pressed: bool, time: Option<f64>) {
        self.add(Message::Button(Button { device: device.into(), button: button.into(), pressed, time }));
    }

    fn add_pose(&mut self, pose: Pose) {
        self.add(Message::Pose(pose));
    }
}

/// Where a NatNet server sends its frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataPort {
    /// The port.
    pub port: u16,
    /// The multicast group; none for unicast.
    pub group: Option<Ipv4Addr>,
}

/// The receiving end of a protocol.
pub trait Client: Send {
    /// Called at the start and then once a second. `is_flowing` says whether frames came in the last second.
    fn tick(&mut self, is_flowing: bool, heard: &mut Heard);

    /// Takes one datagram, or the next bytes of a stream. After an error a stream cannot be followed further.
    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Result<(), Malformed>;

    /// As [`Self::receive`], for bytes that came at `arrival` rather than now.
    fn receive_at(&mut self, _arrival: Instant, bytes: &[u8], heard: &mut Heard) -> Result<(), Malformed> {
        self.receive(bytes, heard)
    }

    /// The axis that points up, as far as the source has said.
    fn up(&self) -> Up {
        Up::Z
    }

    /// A second port on which frames may come.
    fn data_port(&self) -> Option<DataPort> {
        None
    }
}

/// The sending end of a protocol, for one client.
pub trait Server: Send {
    /// What is sent as soon as a stream's client connects.
    fn greet(&mut self) -> Vec<Vec<u8>> {
        Vec::new()
    }

    /// Takes the client's bytes, and returns the replies.
    fn receive(&mut self, bytes: &[u8]) -> Result<Vec<Vec<u8>>, Malformed>;

    /// Whether the client has asked for frames.
    fn is_streaming(&self) -> bool;

    /// The packets that tell of a moment.
    fn tell(&mut self, moment: &Moment) -> Vec<Vec<u8>>;
}

/// Gathers a stream's bytes into packets.
#[derive(Debug, Default)]
struct Backlog {
    bytes: Vec<u8>,
    taken: usize,
}

impl Backlog {
    fn add(&mut self, bytes: &[u8]) {
        self.bytes.drain(..std::mem::take(&mut self.taken));
        self.bytes.extend(bytes);
    }

    /// The next whole packet. `length` is given its first four bytes, and must refuse what is too long to wait for.
    fn next(&mut self, length: impl FnOnce([u8; 4]) -> Read<usize>) -> Read<Option<Vec<u8>>> {
        let waiting = &self.bytes[self.taken..];
        let Some(&head) = waiting.first_chunk() else { return Ok(None) };
        let packet = waiting.get(..length(head)?).map(<[u8]>::to_vec);
        self.taken += packet.as_ref().map_or(0, Vec::len);
        Ok(packet)
    }
}
