//! VRPN over TCP alone: trackers and buttons.

use std::collections::BTreeMap;

use super::{Backlog, Client, Heard, Moment, Server, frozen::FrozenPoses};
use crate::{
    Action, Malformed, Pose, Up,
    bytes::{Read, Reader, Writer},
};

const COOKIE: &[u8; 24] = b"vrpn: ver. 07.35  0\0\0\0\0\0";

/// So much of the cookie must agree.
const MAJOR_VERSION: usize = 14;

const HEADER: usize = 24;
const LONGEST: usize = 64_000;
const NAMES_SENDER: i32 = -1;
const NAMES_TYPE: i32 = -2;
const POSE: &str = "vrpn_Tracker Pos_Quat";
const BUTTON: &str = "vrpn_Button Change";

/// The most names that are remembered for one connection.
const MOST_NAMES: usize = 4096;

/// A Wii remote's buttons, in the order of VRPN's sample configuration.
const WII_BUTTONS: [&str; 11] = ["Home", "One", "Two", "A", "B", "Minus", "Plus", "Left", "Right", "Down", "Up"];

/// VRPN numbers its buttons and never says what a device is, so only its name tells a Wii remote.
fn button_name(device: &str, number: u32) -> String {
    let wii_name = WII_BUTTONS.get(number as usize).filter(|_| device.to_lowercase().contains("wii"));
    wii_name.map_or_else(|| format!("button {number}"), |&name| name.into())
}

/// The name under which an older profile holds a numbered button, whatever its device.
pub(crate) fn former_button_name(name: &str) -> Option<&'static str> {
    WII_BUTTONS.get(name.strip_prefix("button ")?.parse::<usize>().ok()?).copied()
}

#[derive(Debug, Default)]
pub(super) struct Receiver {
    backlog: Backlog,
    has_greeted: bool,
    has_cookie: bool,
    senders: BTreeMap<i32, String>,
    types: BTreeMap<i32, String>,
    frozen: FrozenPoses,
}

impl Client for Receiver {
    fn tick(&mut self, _: bool, heard: &mut Heard) {
        heard.replies.extend((!std::mem::replace(&mut self.has_greeted, true)).then(|| COOKIE.to_vec()));
    }

    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        self.backlog.add(bytes);
        if !self.has_cookie {
            let Some(cookie) = self.backlog.next(|_| Ok(COOKIE.len()))? else { return Ok(()) };
            if cookie[..MAJOR_VERSION] != COOKIE[..MAJOR_VERSION] {
                return Err(Malformed("it does not greet as a VRPN 7 server does"));
            }
            self.has_cookie = true;
        }
        let padded_length = |head| {
            Some(u32::from_be_bytes(head) as usize)
                .filter(|length| (HEADER..=LONGEST).contains(length))
                .map(|length| length.next_multiple_of(8))
        };
        while let Some(packet) =
            self.backlog.next(|head| padded_length(head).ok_or(Malformed("a message has an impossible length")))?
        {
            heard.dropped += u64::from(self.take(Reader::big(&packet), heard).is_err());
        }
        Ok(())
    }

    fn up(&self) -> Up {
        Up::Y
    }
}

impl Receiver {
    fn take(&mut self, mut packet: Reader, heard: &mut Heard) -> Read<()> {
        let length = packet.get::<u32>()? as usize;
        let time = Some(f64::from(packet.get::<u32>()?) + f64::from(packet.get::<u32>()?) / 1e6);
        let (sender, kind) = (packet.get()?, packet.get()?);
        let mut body = packet.at(4)?.part(length - HEADER)?;
        if kind == NAMES_SENDER || kind == NAMES_TYPE {
            let names = if kind == NAMES_SENDER { &mut self.senders } else { &mut self.types };
            let name = body.at(4)?.text()?;
            names.extend((names.len() < MOST_NAMES && name.len() <= 256).then_some((sender, name)));
            return Ok(());
        }
        let name = || self.senders.get(&sender).cloned().ok_or(Malformed("its sender has no name"));
        match self.types.get(&kind).map(String::as_str) {
            Some(POSE) => {
                let (name, sensor, _) = (name()?, body.get::<i32>()?, body.take(4)?);
                let sighting = (body.floats::<f64, 3>()?, body.floats::<f64, 4>()?);
                let device = if sensor == 0 { name } else { format!("{name}/{sensor}") };
                heard.add_pose(Pose::sighted(&device, self.frozen.unless_lost(&device, sighting), time));
            }
            Some(BUTTON) => {
                let (device, number) = (name()?, body.get()?);
                heard.add_button(&device, &button_name(&device, number), body.get::<i32>()? != 0, time);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Each body is a sender, and the last sender is the remote.
pub(super) struct Sender {
    names: Vec<String>,
}

impl Sender {
    pub fn new(names: Vec<String>) -> Self {
        Self { names }
    }
}

fn message(time: f64, sender: usize, kind: i32, body: &[u8]) -> Vec<u8> {
    let (mut out, length) = (Writer::big(), HEADER + body.len());
    out.count(length)
        .put(time as u32)
        .put((time.fract() * 1e6).round().min(999_999.0) as u32)
        .count(sender)
        .put(kind)
        .put(0_u32);
    out.raw(body).pad_to(length.next_multiple_of(8)).finish()
}

impl Server for Sender {
    fn greet(&mut self) -> Vec<Vec<u8>> {
        let describe = |kind, (id, name): (usize, &str)| {
            message(0.0, id, kind, &Writer::big().count(name.len() + 1).text(name).finish())
        };
        let senders = self
            .names
            .iter()
            .map(String::as_str)
            .chain(["WiiMote0"])
            .enumerate()
            .map(|entry| describe(NAMES_SENDER, entry));
        [COOKIE.to_vec()]
            .into_iter()
            .chain(senders)
            .chain([POSE, BUTTON].into_iter().enumerate().map(|entry| describe(NAMES_TYPE, entry)))
            .collect()
    }

    fn receive(&mut self, _: &[u8]) -> Read<Vec<Vec<u8>>> {
        Ok(Vec::new())
    }

    fn is_streaming(&self) -> bool {
        true
    }

    fn tell(&mut self, moment: &Moment) -> Vec<Vec<u8>> {
        let poses = moment.lying().0.into_iter().enumerate().filter(|(_, pose)| pose.tracked).map(|(sender, pose)| {
            let body = pose.position.into_iter().chain(pose.rotation).flat_map(f64::to_be_bytes);
            message(moment.time, sender, 0, &[0; 8].into_iter().chain(body).collect::<Vec<u8>>())
        });
        let buttons = moment.buttons.iter().filter_map(|button| {
            let number =
                WII_BUTTONS.iter().position(|name| Action::of_button(name) == Action::of_button(&button.button))?;
            Some(message(
                moment.time,
                self.names.len(),
                1,
                &Writer::big().count(number).count(button.pressed.into()).finish(),
            ))
        });
        poses.chain(buttons).collect()
    }
}
