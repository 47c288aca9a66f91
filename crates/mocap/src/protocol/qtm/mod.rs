//! Qualisys's real-time protocol, little-endian over TCP.

mod sender;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion};
pub(super) use sender::Sender;

use super::{Backlog, Client, Heard};
use crate::{
    Malformed, Markers, Message, Pose, Up,
    bytes::{Read, Reader, Writer, text_before_nul},
    message::Sighting,
};

const ERROR: u32 = 0;
const COMMAND: u32 = 1;
const XML: u32 = 2;
const DATA: u32 = 3;
const EVENT: u32 = 6;

const LABELLED: u32 = 1;
const UNLABELLED: u32 = 2;
const BODIES: u32 = 5;

const GREETING: &str = "QTM RT Interface connected";
const ASK_PARAMETERS: &str = "GetParameters 3D 6D";
const ASK_FRAMES: &str = "StreamFrames AllFrames 6D 3D 3DNoLabels";

/// The versions to ask for, in turn. Before 1.8 the layout differs.
const VERSIONS: [&str; 3] = ["1.19", "1.12", "1.8"];

/// The events after which the bodies may be others: connected, capturing, playing, settings changed.
const RENEWING_EVENTS: [u8; 4] = [1, 3, 8, 11];

const LONGEST: usize = 4 << 20;

fn packet(kind: u32, body: &[u8]) -> Vec<u8> {
    Writer::little().count(body.len() + 8).put(kind).raw(body).finish()
}

fn text_packet(kind: u32, text: &str) -> Vec<u8> {
    packet(kind, &Writer::little().text(text).finish())
}

/// The kind and body of the next whole packet.
fn next_packet(backlog: &mut Backlog) -> Read<Option<(u32, Vec<u8>)>> {
    let length = |head| Some(u32::from_le_bytes(head) as usize).filter(|length| (8..=LONGEST).contains(length));
    let packet = backlog.next(|head| {
        length(head).ok_or(Malformed("a packet has an impossible length; the port must be the base port plus 1"))
    })?;
    packet.map(|packet| Ok((Reader::little(&packet).at(4)?.get()?, packet[8..].to_vec()))).transpose()
}

#[derive(Debug, Default)]
pub(super) struct Receiver {
    backlog: Backlog,
    refused_versions: usize,
    has_version: bool,
    wants_parameters: bool,
    /// In the order of streaming.
    bodies: Vec<String>,
    up: Option<Up>,
}

impl Client for Receiver {
    /// Asking again also shows whether a silent server is still there.
    fn tick(&mut self, is_flowing: bool, heard: &mut Heard) {
        if self.has_version && (std::mem::take(&mut self.wants_parameters) || !is_flowing) {
            heard.replies.push(text_packet(COMMAND, ASK_PARAMETERS));
        }
    }

    fn receive(&mut self, bytes: &[u8], heard: &mut Heard) -> Read<()> {
        self.backlog.add(bytes);
        while let Some((kind, body)) = next_packet(&mut self.backlog)? {
            let command = match kind {
                DATA => {
                    heard.dropped += u64::from(self.frame(Reader::little(&body), heard).is_err());
                    None
                }
                EVENT => body
                    .first()
                    .filter(|event| self.has_version && RENEWING_EVENTS.contains(event))
                    .map(|_| ASK_PARAMETERS.into()),
                _ => self.converse(kind, &text_before_nul(&body), heard),
            };
            heard.replies.extend(command.map(|command| text_packet(COMMAND, &command)));
        }
        Ok(())
    }

    fn up(&self) -> Up {
        self.up.unwrap_or(Up::Z)
    }
}

impl Receiver {
    /// The command that answers the server's text.
    fn converse(&mut self, kind: u32, text: &str, heard: &mut Heard) -> Option<String> {
        match kind {
            COMMAND if text.starts_with("Version set") => {
                self.has_version = true;
                return Some(ASK_PARAMETERS.into());
            }
            COMMAND if text.starts_with(GREETING) => {}
            ERROR => {
                heard.complaint = Some(text.chars().take(200).collect());
                self.refused_versions += 1;
            }
            XML => {
                heard.dropped += u64::from(self.learn(text).is_none());
                // A stream ends with its measurement, and may have been refused. The parameters are asked for
                // whenever a measurement starts or no frames come, so frames are asked for after each answer.
                return Some(ASK_FRAMES.into());
            }
            _ => return None,
        }
        VERSIONS.get(self.refused_versions).filter(|_| !self.has_version).map(|version| format!("Version {version}"))
    }

    fn learn(&mut self, xml: &str) -> Option<()> {
        let document = roxmltree::Document::parse(xml).ok()?;
        let is_under =
            |node: &roxmltree::Node, name: &str| node.parent().is_some_and(|parent| parent.has_tag_name(name));
        let bodies = document.descendants().filter(|node| node.has_tag_name("Body") && is_under(node, "The_6D"));
        self.bodies = bodies
            .map(|body| {
                body.children()
                    .find(|child| child.has_tag_name("Name"))
                    .and_then(|name| name.text())
                    .unwrap_or_default()
                    .into()
            })
            .collect();
        self.up = document
            .descendants()
            .find(|node| node.has_tag_name("AxisUpwards"))
            .and_then(|axis| axis.text()?.parse().ok());
        Some(())
    }

    fn frame(&mut self, mut frame: Reader, heard: &mut Heard) -> Read<()> {
        let (time, _) = (Some(frame.get::<i64>()? as f64 / 1e6), frame.take(4)?);
        let (mut sightings, mut points) = (Vec::new(), Vec::new());
        for _ in 0..frame.count()? {
            let size = frame.get::<u32>()?.checked_sub(4).ok_or(Malformed("a component has an impossible size"))?;
            let mut component = frame.part(size as usize)?;
            let kind = component.get()?;
            if ![LABELLED, UNLABELLED, BODIES].contains(&kind) {
                continue;
            }
            let (count, _) = (component.count()?, component.take(4)?);
            for _ in 0..count {
                let position = component.floats::<f32, 3>()?.map(|millimetres| millimetres / 1e3);
                if kind == BODIES {
                    sightings.push(sighting(position, component.floats::<f32, 9>()?));
                } else {
                    component.take(if kind == UNLABELLED { 4 } else { 0 })?;
                    points.push(Some(position));
                }
            }
        }
        heard.has_frame = true;
        if sightings.len() == self.bodies.len() {
            self.bodies
                .iter()
                .zip(sightings)
                .for_each(|(name, sighting)| heard.add_pose(Pose::sighted(name, sighting, time)));
        } else {
            (self.wants_parameters, heard.dropped) = (true, heard.dropped + 1);
        }
        if !points.is_empty() {
            heard.add(Message::Markers(Markers::unnamed(points, time)));
        }
        Ok(())
    }
}

/// A lost body's numbers are NaN, which `Pose::sighted` takes as lost.
fn sighting(position: [f64; 3], columns: [f64; 9]) -> Option<Sighting> {
    let matrix = Matrix3::from_column_slice(&columns);
    let rotation = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(matrix));
    ((matrix.determinant() - 1.0).abs() < 0.1).then_some((position, rotation.coords.into()))
}
