//! OptiTrack's NatNet, 2.5 to 4.x. A frame does not say its version, and its layout depends on it.

mod definitions;
mod frame;
mod sender;

use std::{collections::BTreeMap, net::Ipv4Addr, str::FromStr};

pub(super) use sender::Sender;

use super::{Client, DataPort, Heard};
use crate::{
    Malformed, Markers, Message, Pose, Up,
    bytes::{Read, Reader, Writer},
};

const CONNECT: u16 = 0;
const SERVER_INFO: u16 = 1;
const REQUEST: u16 = 2;
const RESPONSE: u16 = 3;
const ASK_DEFINITIONS: u16 = 4;
const DEFINITIONS: u16 = 5;
const FRAME: u16 = 7;
const KEEP_ALIVE: u16 = 10;

const ASK_UP_AXIS: &str = "GetProperty,,Up Axis";

/// Asks a newer server for a layout that we know in full.
const ASK_LAYOUT: &str = "Bitstream,4.1";

/// The length of the name that starts a greeting.
const NAME: usize = 256;

const USUAL_DATA_PORT: DataPort = DataPort { port: 1511, group: Some(Ipv4Addr::new(239, 255, 42, 99)) };

/// Frames are held back for up to this many ticks until the names are known, so that no body changes its name.
const NAMING_TICKS: u32 = 2;

/// Major and minor.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(u8, u8);

impl Version {
    /// One version for each layout of a frame, the newest first.
    const LAYOUTS: [Self; 7] = [Self(4, 1), Self(3, 0), Self(2, 11), Self(2, 9), Self(2, 7), Self(2, 6), Self(2, 5)];

    fn since(self, major: u8, minor: u8) -> bool {
        self >= Self(major, minor)
    }
}

impl Default for Version {
    fn default() -> Self {
        Self(4, 1)
    }
}

impl FromStr for Version {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let version =
            text.split_once('.').and_then(|(major, minor)| Some(Self(major.parse().ok()?, minor.parse().ok()?)));
        version
            .filter(|version| version.since(2, 5) && (2..=4).contains(&version.0))
            .ok_or("must be from 2.5 to 4.x, such as 3.0")
    }
}

fn datagram(id: u16, payload: &[u8]) -> Vec<u8> {
    Writer::little().put(id).put(payload.len() as u16).raw(payload).finish()
}

fn request(text: &str) -> Vec<u8> {
    datagram(REQUEST, &Writer::little().text(text).finish())
}

fn open(datagram: &[u8]) -> Read<(u16, Reader<'_>)> {
    let mut reader = Reader::little(datagram);
    let (id, length) = (reader.get()?, reader.get::<u16>()?);
    Ok((id, reader.part(length.into())?))
}

#[derive(Debug, Default)]
pub(super) struct Receiver {
    version: Option<Version>,
    data_port: Option<DataPort>,
    names: Option<BTreeMap<i32, String>>,
    /// Frames that wait for the names.
    unnamed: Vec<frame::Frame>,
    wants_names: bool,
    /// Whether the layout is to be asked for: at first, and after a frame that held what we do not know.
    wants_layout: bool,
    is_z_up: bool,
    ticks: u32,
}

impl Client for Receiver {
    fn tick(&mut self, is_flowing: bool, heard: &mut Heard) {
        self.ticks = self.ticks.saturating_add(1);
        if !is_flowing || self.version.is_none() {
            heard.replies.push(datagram(
                CONNECT,
                &Writer::little().text("Planewright").pad_to(NAME).raw(&[0, 1, 0, 0, 4, 1, 0, 0]).finish(),
            ));
        } else {
            heard.replies.push(datagram(KEEP_ALIVE, &[]));
            self.ask_settings(heard);
        }
        if self.version.is_some() && (std::mem::take(&mut self.wants_names) || self.names.is_none()) {
            heard.replies.push(datagram(ASK_DEFINITIONS, &[]));
        }
        self.release(heard);
    }

    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        let (id, payload) = open(bytes)?;
        match id {
            SERVER_INFO => self.meet(payload, heard)?,
            DEFINITIONS => {
                self.names =
                    Some(definitions::read(payload, self.version.ok_or(Malformed("its version is not known yet"))?)?)
            }
            RESPONSE if matches!(payload.rest, [b'1' | b'2', ..]) => self.is_z_up = payload.rest[0] == b'2',
            FRAME => {
                let guess = || Version::LAYOUTS.iter().find_map(|&version| frame::read(payload, version).ok());
                let frame = self.version.map_or_else(
                    || guess().ok_or(Malformed("it fits no known layout")),
                    |version| frame::read(payload, version),
                );
                self.wants_layout = !frame.as_ref().is_ok_and(|frame| frame.is_known);
                let frame = frame?;
                self.wants_names |= frame.has_new_models;
                heard.has_frame = true;
                self.unnamed.push(frame);
            }
            _ => {}
        }
        self.release(heard);
        Ok(())
    }

    fn up(&self) -> Up {
        if self.is_z_up { Up::Z } else { Up::Y }
    }

    /// Multicast frames flow even where a firewall keeps the server from answering.
    fn data_port(&self) -> Option<DataPort> {
        self.data_port.or((self.ticks > 1).then_some(USUAL_DATA_PORT))
    }
}

impl Receiver {
    fn meet(&mut self, info: Reader, heard: &mut Heard) -> Read<()> {
        let mut info = info.at(NAME + 4)?;
        let version = Version(info.get()?, info.get()?);
        let mut stated_port = || -> Read<DataPort> {
            let (_, port, is_multicast, group) =
                (info.take(10)?, info.get()?, info.get::<u8>()? == 1, Ipv4Addr::from(info.get::<u32>()?.to_le_bytes()));
            Ok(DataPort { port, group: (is_multicast && group.is_multicast()).then_some(group) })
        };
        (self.version, self.data_port) = (Some(version), Some(stated_port().unwrap_or(USUAL_DATA_PORT)));
        self.wants_layout = true;
        self.ask_settings(heard);
        heard.replies.push(datagram(ASK_DEFINITIONS, &[]));
        Ok(())
    }

    /// Repeated each second, since a datagram may be lost and no frame tells of a changed up axis.
    fn ask_settings(&mut self, heard: &mut Heard) {
        let since = |major, minor| self.version.is_some_and(|version| version.since(major, minor));
        // Multicast has one layout for all its clients.
        let is_unicast = self.data_port.is_some_and(|port| port.group.is_none());
        if std::mem::take(&mut self.wants_layout) && since(4, 2) && is_unicast {
            heard.replies.push(request(ASK_LAYOUT));
        }
        if since(3, 0) {
            heard.replies.push(request(ASK_UP_AXIS));
        }
    }

    fn release(&mut self, heard: &mut Heard) {
        if self.names.is_none() && self.ticks <= NAMING_TICKS && self.unnamed.len() < 1000 {
            return;
        }
        for frame in std::mem::take(&mut self.unnamed) {
            for (id, sighting) in frame.bodies {
                let name = self.names.as_ref().and_then(|names| names.get(&id));
                self.wants_names |= name.is_none();
                heard.add_pose(Pose::sighted(name.unwrap_or(&format!("body {id}")), sighting, frame.time));
            }
            if !frame.markers.is_empty() {
                heard.add(Message::Markers(Markers::unnamed(frame.markers, frame.time)));
            }
        }
    }
}
