//! The Virtual Motion Capture protocol: SteamVR's trackers, controllers and headset as OSC messages.
//!
//! Its axes are Unity's, left-handed with Y up. Negating Z makes them right-handed.

mod controller;
mod sender;

use std::collections::BTreeSet;

use controller::Controller;
use rosc::{OscMessage, OscType};
pub(super) use sender::Sender;

use super::{Client, Heard, frozen::FrozenPoses, osc::packet};
use crate::{
    Pose, Up,
    bytes::{Read, Reader},
    message::Sighting,
};

const TRACKER: &str = "/VMC/Ext/Tra/Pos";
const INPUT: &str = "/VMC/Ext/Con";

/// In the order in which they are passed on. The first body is taken for the disc, so the headset is the last.
const ADDRESSES: [&str; 4] = [TRACKER, "/VMC/Ext/Con/Pos", "/VMC/Ext/Hmd/Pos", INPUT];

/// Ends the address of a pose in the room's metres. Without it a pose is scaled to the avatar.
const LOCAL: &str = "/Local";

/// The most devices that are remembered.
const MOST_DEVICES: usize = 256;

/// The same pose on axes of the other handedness.
fn mirror(([x, y, z], [i, j, k, w]): Sighting) -> Sighting {
    ([x, y, -z], [-i, -j, k, w])
}

#[derive(Debug, Default)]
pub(super) struct Receiver {
    /// The devices that come in the room's metres, whose scaled poses are therefore left out.
    local: BTreeSet<String>,
    frozen: FrozenPoses,
    /// The right and the left.
    controllers: [Controller; 2],
}

impl Client for Receiver {
    /// After a pause the sender may be another, which has only scaled poses.
    fn tick(&mut self, is_flowing: bool, _: &mut Heard) {
        if !is_flowing {
            self.local.clear();
        }
    }

    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        let mut wanted = Vec::new();
        for message in packet::split(bytes)? {
            // Most of a bundle is the avatar's bones and face, which are not decoded.
            let address =
                Reader::big(message).text().ok().filter(|text| text.starts_with('/')).ok_or(packet::NOT_OSC)?;
            let stem = address.strip_suffix(LOCAL);
            if let Some(kind) = ADDRESSES.iter().position(|&known| known == stem.unwrap_or(&address)) {
                wanted.push((kind, stem.is_some(), packet::decode(message)?));
            }
        }
        wanted.sort_by_key(|&(kind, is_local, _)| (kind, !is_local));
        for (kind, is_local, OscMessage { args, .. }) in wanted {
            let taken =
                if ADDRESSES[kind] == INPUT { self.input(&args, heard) } else { self.pose(&args, is_local, heard) };
            heard.dropped += u64::from(taken.is_none());
        }
        Ok(())
    }

    fn up(&self) -> Up {
        Up::Y
    }
}

/// The first `N` arguments, which must be floats. Later versions of the protocol may add more.
fn floats<const N: usize>(arguments: &[OscType]) -> Option<[f64; N]> {
    let float = |argument: &OscType| if let OscType::Float(value) = *argument { Some(value.into()) } else { None };
    arguments.get(..N)?.iter().map(float).collect::<Option<Vec<f64>>>()?.try_into().ok()
}

impl Receiver {
    /// None if the arguments are not a pose's.
    fn pose(&mut self, arguments: &[OscType], is_local: bool, heard: &mut Heard) -> Option<()> {
        let [OscType::String(serial), numbers @ ..] = arguments else { return None };
        let [x, y, z, i, j, k, w] = floats(numbers)?;
        if is_local && self.local.len() < MOST_DEVICES {
            self.local.insert(serial.clone());
        }
        if is_local || !self.local.contains(serial) {
            let sighting = self.frozen.unless_lost(serial, mirror(([x, y, z], [i, j, k, w])));
            heard.add_pose(Pose::sighted(serial, sighting, None));
        }
        Some(())
    }

    /// None if the arguments are not a controller's input.
    fn input(&mut self, arguments: &[OscType], heard: &mut Heard) -> Option<()> {
        use OscType::Int;
        let [Int(event), OscType::String(name), Int(left), Int(touch), Int(_), axis @ ..] = arguments else {
            return None;
        };
        let ([x, y, _], side) = (floats(axis)?, usize::from(*left != 0));
        let controller = &mut self.controllers[side];
        match event {
            // A finger that rests on a button is no press. The sender sets no flag for one on the trigger.
            0 | 1 if *touch != 0 || name.starts_with("Touch") => {}
            0 | 1 => {
                let device = ["right controller", "left controller"][side];
                heard.add_button(device, controller.button(name, *event == 1), *event == 1, None);
            }
            2 => controller.move_axis(name, [x, y]),
            _ => return None,
        }
        Some(())
    }
}
