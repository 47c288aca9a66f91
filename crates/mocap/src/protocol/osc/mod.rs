//! Buttons as OSC messages, addressed as OSCulator does: `/wii/1/button/A`.

pub(super) mod packet;

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use rosc::{OscMessage, OscPacket, OscType};

use super::{Client, Heard, Moment, Server};
use crate::bytes::Read;

/// Some senders repeat a button's state for as long as it lasts. After a longer gap than this, a second 1 is a new
/// press whose release was lost.
const LONGEST_REPEAT: Duration = Duration::from_millis(300);

/// The most buttons whose repeats are recognised at one time.
const MOST_BUTTONS: usize = 256;

#[derive(Debug, Default)]
pub(super) struct Receiver {
    /// For each address that was heard within `LONGEST_REPEAT`: whether it was down, and when.
    recent: BTreeMap<String, (bool, Instant)>,
}

impl Client for Receiver {
    fn tick(&mut self, _: bool, _: &mut Heard) {}

    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        self.receive_at(Instant::now(), bytes, heard)
    }

    fn receive_at(&mut self, arrival: Instant, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        self.recent.retain(|_, (_, last)| arrival.saturating_duration_since(*last) <= LONGEST_REPEAT);
        for message in packet::split(bytes)? {
            let message = packet::decode(message)?;
            heard.has_frame = true;
            let Some((device, button, is_down)) = button(&message) else { continue };
            let last = self.recent.remove(&message.addr);
            if self.recent.len() < MOST_BUTTONS {
                self.recent.insert(message.addr.clone(), (is_down, arrival));
            }
            if last.is_none_or(|(was_down, _)| was_down != is_down) {
                heard.add_button(device, button, is_down, None);
            }
        }
        Ok(())
    }
}

/// The device, the button and whether it is down, if the message is about a button.
fn button(message: &OscMessage) -> Option<(&str, &str, bool)> {
    let level = match message.args[..] {
        [OscType::Int(level)] => level.into(),
        [OscType::Long(level)] => level as f64,
        [OscType::Float(level)] => level.into(),
        [OscType::Double(level)] => level,
        [OscType::Bool(is_down)] => f64::from(u8::from(is_down)),
        _ => return None,
    };
    // Under any other address only an exact 0 or 1 is a button, and never from a remote's motion sensors.
    let is_switch = (level == 0.0 || level == 1.0)
        && !["/accel", "/ir", "/motion"].iter().any(|sensor| message.addr.contains(sensor));
    let (device, button) =
        message.addr.rsplit_once("/button/").or_else(|| message.addr.rsplit_once('/').filter(|_| is_switch))?;
    Some((device.trim_start_matches('/'), button, level >= 0.5))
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
