//! Buttons as OSC messages, addressed as OSCulator does: `/wii/1/button/A`.

use rosc::{OscMessage, OscPacket, OscType};

use super::{Client, Heard, Moment, Server};
use crate::{
    Malformed,
    bytes::{Read, Reader},
};

const BUNDLE: &[u8] = b"#bundle\0";
const DEEPEST_BUNDLE: usize = 8;

/// No button needs a longer message, and arrays nested through a longer one would be dropped recursively.
const LONGEST_MESSAGE: usize = 1024;

pub(super) struct Receiver;

impl Client for Receiver {
    fn tick(&mut self, _: bool, _: &mut Heard) {}

    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        unpack(bytes, 0, heard)
    }
}

/// Bundles are opened here, because the library sets no limit on their nesting.
fn unpack(bytes: &[u8], depth: usize, heard: &mut Heard) -> Read<()> {
    if bytes.starts_with(BUNDLE) {
        let mut reader = Reader::big(bytes).at(BUNDLE.len() + 8)?;
        while !reader.rest.is_empty() {
            let size = if depth < DEEPEST_BUNDLE {
                reader.count()?
            } else {
                return Err(Malformed("its bundles nest too deeply"));
            };
            unpack(reader.take(size)?, depth + 1, heard)?;
        }
        return Ok(());
    }
    let decoded = (bytes.len() <= LONGEST_MESSAGE).then(|| rosc::decoder::decode_udp(bytes));
    let Some(Ok((_, OscPacket::Message(message)))) = decoded else { return Err(Malformed("it is not an OSC message")) };
    heard.has_frame = true;
    let level = match message.args[..] {
        [OscType::Int(level)] => level.into(),
        [OscType::Long(level)] => level as f64,
        [OscType::Float(level)] => level.into(),
        [OscType::Double(level)] => level,
        [OscType::Bool(is_down)] => f64::from(u8::from(is_down)),
        _ => return Ok(()),
    };
    // Under any other address only an exact 0 or 1 is a button, and never from a remote's motion sensors.
    let is_switch = (level == 0.0 || level == 1.0)
        && !["/accel", "/ir", "/motion"].iter().any(|sensor| message.addr.contains(sensor));
    let named = message.addr.rsplit_once("/button/").or_else(|| message.addr.rsplit_once('/').filter(|_| is_switch));
    named
        .into_iter()
        .for_each(|(device, button)| heard.add_button(device.trim_start_matches('/'), button, level >= 0.5, None));
    Ok(())
}

pub(super) struct Sender;

impl Server for Sender {
    fn receive(&mut self, _: &[u8]) -> Read<Vec<Vec<u8>>> {
        Ok(Vec::new())
    }

    fn is_streaming(&self) -> bool {
        true
    }

    fn tell(&mut self, moment: &Moment) -> Vec<Vec<u8>> {
        let message = |button: &crate::Button| OscMessage {
            addr: format!("/wii/1/button/{}", button.button),
            args: vec![OscType::Int(button.pressed.into())],
        };
        moment
            .buttons
            .iter()
            .filter_map(|button| rosc::encoder::encode(&OscPacket::Message(message(button))).ok())
            .collect()
    }
}
