//! DSU, also called cemuhook: the buttons of game controllers.

use super::{Client, Heard, Moment, Server};
use crate::{
    Action, Malformed,
    bytes::{Read, Reader, Writer},
};

const VERSION: u16 = 1001;
const SLOT_INFO: u32 = 0x10_0001;
const PAD_DATA: u32 = 0x10_0002;
const CONNECTED: u8 = 2;
const SIMULATOR_ID: u32 = 1;

/// The bits from offset 36 on. Those that linuxmotehook2 gives a Wii remote's buttons have their names.
const BUTTONS: [&str; 18] = [
    "Share", "L3", "R3", "Home", "Up", "Right", "Down", "Left", "One", "Two", "Minus", "Plus", "Triangle", "A", "B",
    "Square", "PS", "Touch",
];

/// A counter further behind than this means that the server has restarted.
const REORDERING: u32 = 64;

fn seal(magic: &[u8; 4], sender: u32, kind: u32, body: &[u8]) -> Vec<u8> {
    let mut bytes = Writer::little()
        .raw(magic)
        .put(VERSION)
        .put(body.len() as u16 + 4)
        .put(0_u32)
        .put(sender)
        .put(kind)
        .raw(body)
        .finish();
    let sum = crc32fast::hash(&bytes);
    bytes[8..12].copy_from_slice(&sum.to_le_bytes());
    bytes
}

/// The sender's id, the kind and the body.
fn unseal<'a>(magic: &[u8; 4], bytes: &'a [u8]) -> Read<(u32, u32, Reader<'a>)> {
    let mut reader = Reader::little(bytes);
    let (start, _, length, sum, sender) =
        (reader.take(4)?, reader.take(2)?, reader.get::<u16>()?, reader.get::<u32>()?, reader.get()?);
    let mut body = reader.part(length.into())?;
    if start != magic || crc32fast::hash(&[&bytes[..8], &[0; 4], &bytes[12..16], body.rest].concat()) != sum {
        return Err(Malformed("its checksum is wrong"));
    }
    Ok((sender, body.get()?, body))
}

#[derive(Debug, Clone, Copy, Default)]
struct Pad {
    /// The server's id and its packet counter.
    last: Option<(u32, u32)>,
    buttons: u32,
}

#[derive(Debug)]
pub(super) struct Receiver {
    id: u32,
    pads: [Pad; 4],
}

impl Receiver {
    pub fn new(id: u32) -> Self {
        Self { id, pads: Default::default() }
    }
}

impl Client for Receiver {
    /// A subscription lapses and is never acknowledged; the question about slots is what a server answers.
    fn tick(&mut self, is_flowing: bool, heard: &mut Heard) {
        heard.replies.push(seal(b"DSUC", self.id, PAD_DATA, &[0; 8]));
        if !is_flowing {
            heard.replies.push(seal(b"DSUC", self.id, SLOT_INFO, &[4, 0, 0, 0, 0, 1, 2, 3]));
            self.pads.iter_mut().for_each(|pad| pad.last = None);
        }
    }

    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        let (server, PAD_DATA, mut body) = unseal(b"DSUS", bytes)? else { return Ok(()) };
        let (slot, _, is_connected) = (body.get::<u8>()?, body.take(10)?, body.get::<u8>()? != 0);
        let (counter, bits, others) = (body.get::<u32>()?, body.get::<u16>()?, body.take(2)?);
        let pad = self.pads.get_mut(usize::from(slot)).ok_or(Malformed("there is no such slot"))?;
        if pad.last.is_some_and(|(id, last)| id == server && (1..REORDERING).contains(&last.wrapping_sub(counter))) {
            return Err(Malformed("it came late"));
        }
        let buttons = if is_connected {
            // Of the Home byte only bit 0 is the button. Servers send 1 or 255 for it.
            u32::from(bits) | u32::from(others[0] & 1) << 16 | u32::from(others[1] != 0) << 17
        } else {
            0
        };
        for (bit, name) in BUTTONS.iter().enumerate().filter(|(bit, _)| (buttons ^ pad.buttons) >> bit & 1 == 1) {
            heard.add_button(&format!("pad {}", slot + 1), name, buttons >> bit & 1 == 1, None);
        }
        *pad = Pad { last: Some((server, counter)), buttons };
        heard.has_frame |= is_connected;
        Ok(())
    }
}

#[derive(Debug, Default)]
pub(super) struct Sender {
    is_subscribed: bool,
    counter: u32,
    buttons: u16,
}

fn slot_info(slot: u8) -> [u8; 11] {
    [slot, if slot == 0 { CONNECTED } else { 0 }, 2, 2, 0, 0, 0, 0, 0, 1, 5]
}

impl Sender {
    fn state(&mut self) -> Vec<u8> {
        self.counter = self.counter.wrapping_add(1);
        seal(
            b"DSUS",
            SIMULATOR_ID,
            PAD_DATA,
            &Writer::little()
                .raw(&slot_info(0))
                .put(1_u8)
                .put(self.counter)
                .put(self.buttons)
                .raw(&[0, 0, 128, 128, 128, 128])
                .pad_to(80)
                .finish(),
        )
    }
}

impl Server for Sender {
    fn receive(&mut self, bytes: &[u8]) -> Read<Vec<Vec<u8>>> {
        let (_, kind, body) = unseal(b"DSUC", bytes)?;
        self.is_subscribed |= kind == PAD_DATA;
        let slots = if kind == SLOT_INFO { body.at(4)?.rest } else { &[] };
        Ok(slots
            .iter()
            .take(4)
            .map(|&slot| seal(b"DSUS", SIMULATOR_ID, SLOT_INFO, &[&slot_info(slot)[..], &[0]].concat()))
            .collect())
    }

    fn is_streaming(&self) -> bool {
        self.is_subscribed
    }

    fn tell(&mut self, moment: &Moment) -> Vec<Vec<u8>> {
        let mut packets = vec![self.state()];
        for button in &moment.buttons {
            let action = Action::of_button(&button.button);
            if let Some(bit) = BUTTONS.iter().position(|name| action.is_some() && Action::of_button(name) == action) {
                self.buttons = self.buttons & !(1 << bit) | u16::from(button.pressed) << bit;
                packets.push(self.state());
            }
        }
        packets
    }
}
