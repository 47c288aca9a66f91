//! A VMC sender whose bodies are trackers, and whose buttons are the right controller's.

use rosc::{OscBundle, OscMessage, OscPacket, OscType};

use super::{INPUT, LOCAL, TRACKER, controller::BUTTONS, mirror};
use crate::{
    Action, Button, Pose,
    bytes::Read,
    protocol::{Moment, Server},
};

const TIME: &str = "/VMC/Ext/T";

/// OSC's time tag for "at once".
const IMMEDIATELY: (u32, u32) = (0, 1);

pub(crate) struct Sender;

fn message(address: &str, args: Vec<OscType>) -> OscPacket {
    OscPacket::Message(OscMessage { addr: address.into(), args })
}

fn text(text: &str) -> OscType {
    OscType::String(text.replace('\0', " "))
}

/// The pose for an avatar of the room's own scale, and in the room.
fn tracker(pose: &Pose) -> OscPacket {
    let (position, rotation) = mirror((pose.position, pose.rotation));
    let numbers = position.into_iter().chain(rotation).map(|number| OscType::Float(number as f32));
    let arguments: Vec<OscType> = [text(&pose.device)].into_iter().chain(numbers).collect();
    let content = vec![message(TRACKER, arguments.clone()), message(&format!("{TRACKER}{LOCAL}"), arguments)];
    OscPacket::Bundle(OscBundle { timetag: IMMEDIATELY.into(), content })
}

fn input(button: &Button) -> OscPacket {
    let action = Action::of_button(&button.button);
    let known = BUTTONS.iter().find(|(_, ours)| Action::of_button(ours) == action);
    let name = known.map_or(&*button.button, |&(theirs, _)| theirs);
    let mut arguments = vec![OscType::Int(button.pressed.into()), text(name)];
    arguments.extend([0; 3].map(OscType::Int));
    arguments.extend([0.0; 3].map(OscType::Float));
    message(INPUT, arguments)
}

impl Server for Sender {
    fn receive(&mut self, _: &[u8]) -> Read<Vec<Vec<u8>>> {
        Ok(Vec::new())
    }

    fn is_streaming(&self) -> bool {
        true
    }

    fn tell(&mut self, moment: &Moment) -> Vec<Vec<u8>> {
        let bodies = moment.lying().0;
        let packets = bodies.iter().filter(|pose| pose.tracked).map(tracker);
        let packets = packets.chain([message(TIME, vec![OscType::Float(moment.time as f32)])]);
        let packets = packets.chain(moment.buttons.iter().map(input));
        packets.filter_map(|packet| rosc::encoder::encode(&packet).ok()).collect()
    }
}
