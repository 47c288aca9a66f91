//! A recording as a studio's servers would hold it: every body's state at each moment.

use std::sync::Arc;

use super::{NatNetVersion, Protocol, Server, dsu, natnet, osc, qtm, vmc, vrpn};
use crate::{Button, Message, Pose, Up, up::turn_message};

/// The most bodies that are served. More would not fit a datagram.
const MOST_BODIES: usize = 100;

/// The studio at one moment, with Z up.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Moment {
    /// In seconds, rising.
    pub time: f64,
    /// Counts the moments.
    pub(crate) number: u32,
    /// Every body, always in the same order.
    pub(crate) bodies: Vec<Pose>,
    pub(crate) markers: Vec<[f64; 3]>,
    /// The buttons that changed.
    pub(crate) buttons: Vec<Button>,
}

impl Moment {
    /// Its bodies and markers with Y up, as Motive sends them.
    pub(crate) fn lying(&self) -> (Vec<Pose>, Vec<[f64; 3]>) {
        let lie = |pose: &Pose| {
            let mut message = Message::Pose(pose.clone());
            turn_message(&mut message, Up::Y.turn().inverse());
            if let Message::Pose(pose) = message { Some(pose) } else { None }
        };
        (self.bodies.iter().filter_map(lie).collect(), self.markers.iter().map(|&[x, y, z]| [x, z, -y]).collect())
    }
}

/// Messages, ready to be served.
#[derive(Debug, Clone)]
pub struct Rehearsal {
    messages: Arc<[Message]>,
    names: Vec<String>,
    /// The layout in which NatNet is served.
    pub natnet: NatNetVersion,
}

impl Rehearsal {
    /// Takes messages with Z up. Of those without a time, each is a hundredth of a second after the last.
    pub fn new(messages: Vec<Message>) -> Self {
        let mut names = Vec::new();
        for message in &messages {
            if let Message::Pose(Pose { device, .. }) = message
                && names.len() < MOST_BODIES
                && !names.contains(device)
            {
                names.push(device.clone());
            }
        }
        Self { messages: messages.into(), names, natnet: NatNetVersion::default() }
    }

    /// The sending end for one more client.
    pub fn server(&self, protocol: Protocol) -> Box<dyn Server> {
        match protocol {
            Protocol::NatNet => Box::new(natnet::Sender::new(self.natnet, self.names.clone())),
            Protocol::Vrpn => Box::new(vrpn::Sender::new(self.names.clone())),
            Protocol::Qtm => Box::new(qtm::Sender::new(self.names.clone())),
            Protocol::Dsu => Box::<dsu::Sender>::default(),
            Protocol::Osc => Box::new(osc::Sender),
            Protocol::Vmc => Box::new(vmc::Sender),
        }
    }

    /// Its moments from time 0, played through `rounds` times.
    pub fn moments(&self, rounds: usize) -> impl Iterator<Item = Moment> {
        let bodies = self.names.iter().map(|name| Pose::sighted(name, None, None)).collect();
        let (mut moment, mut last_stated) = (Moment { bodies, ..Moment::default() }, None);
        let groups =
            (0..rounds).flat_map(|_| self.messages.chunk_by(|a, b| a.time().is_some() && a.time() == b.time()));
        groups.map(move |group| {
            let step =
                group[0].time().zip(last_stated).map(|(time, last): (f64, f64)| time - last).filter(|&step| step > 0.0);
            moment.time += if moment.number == 0 { 0.0 } else { step.unwrap_or(0.01) };
            (moment.number, moment.buttons, last_stated) = (moment.number.wrapping_add(1), Vec::new(), group[0].time());
            for message in group {
                match message {
                    Message::Pose(pose) => moment
                        .bodies
                        .iter_mut()
                        .filter(|body| body.device == pose.device)
                        .for_each(|body| *body = pose.clone()),
                    Message::Markers(markers) => moment.markers = markers.points.iter().flatten().copied().collect(),
                    Message::Button(button) => moment.buttons.push(button.clone()),
                    _ => {}
                }
            }
            moment.clone()
        })
    }
}
