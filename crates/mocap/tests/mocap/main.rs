//! Decoders, takes, the disc and the studio.

mod c3d;
mod captures;
mod disc;
mod faults;
mod natnet;
mod protocols;
mod studio;
mod takes;
mod vmc;

use planewright_mocap::{
    Markers, Message, Pose,
    protocol::{Client, Heard},
};

/// All that a client makes of some packets, which must be well formed.
fn hear<'a>(client: &mut dyn Client, packets: impl IntoIterator<Item = &'a [u8]>) -> Heard {
    let mut heard = Heard::default();
    packets.into_iter().for_each(|packet| client.receive(packet, &mut heard).unwrap());
    heard
}

fn poses(messages: &[Message]) -> Vec<&Pose> {
    messages.iter().filter_map(|message| if let Message::Pose(pose) = message { Some(pose) } else { None }).collect()
}

fn marker_sets(messages: &[Message]) -> Vec<&Markers> {
    messages
        .iter()
        .filter_map(|message| if let Message::Markers(markers) = message { Some(markers) } else { None })
        .collect()
}

/// The device, name and state of each button.
fn buttons(messages: &[Message]) -> Vec<(&str, &str, bool)> {
    let buttons =
        messages.iter().filter_map(|message| if let Message::Button(button) = message { Some(button) } else { None });
    buttons.map(|button| (&*button.device, &*button.button, button.pressed)).collect()
}

/// An OSC message, packed as OSC 1.0 says.
fn osc_message(address: &str, tags: &str, arguments: &[u8]) -> Vec<u8> {
    [&osc_text(address), &osc_text(&format!(",{tags}")), arguments].concat()
}

fn osc_text(text: &str) -> Vec<u8> {
    [text.as_bytes(), &[0; 4][text.len() % 4..]].concat()
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    assert!(
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= tolerance),
        "{found:?} is not {expected:?}"
    );
}

struct Dice(fastrand::Rng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count.max(1))
    }

    /// Each part from -1 to 1.
    fn vector(&mut self) -> nalgebra::Vector3<f64> {
        nalgebra::Vector3::from_fn(|_, _| self.below(2001) as f64 / 1000.0 - 1.0)
    }

    /// `bytes` cut short, or with a few changed, repeated or replaced by a number that invites trouble.
    fn mutate(&mut self, bytes: &[u8]) -> Vec<u8> {
        const TROUBLE: [&[u8]; 8] = [
            &[255; 4],
            &[255, 255, 255, 127],
            &[127, 255, 255, 255],
            &[0; 4],
            &[0, 0, 192, 127],
            b"1e999",
            b"\n",
            b",",
        ];
        let mut bytes = bytes.to_vec();
        for _ in 0..=self.below(3) {
            // Headers hold the counts, so the start is hit more often.
            let reach = [bytes.len(), bytes.len().min(700), bytes.len().min(40)][self.below(3)];
            let at = self.below(reach);
            match self.below(5) {
                _ if bytes.is_empty() => {}
                0 => bytes.truncate(at),
                1 => bytes[at] = self.below(256) as u8,
                2 => _ = bytes.splice(at..at, bytes[at..bytes.len().min(at + self.below(40))].to_vec()),
                _ => bytes[at..].iter_mut().zip(TROUBLE[self.below(8)]).for_each(|(byte, trouble)| *byte = *trouble),
            }
        }
        bytes
    }
}

/// How many mutations each fuzz test tries; `PLANEWRIGHT_FUZZ` asks for a longer run.
fn fuzz_rounds() -> usize {
    std::env::var("PLANEWRIGHT_FUZZ").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(2000)
}
