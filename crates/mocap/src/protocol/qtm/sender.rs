//! A QTM server, with Z up.

use super::{BODIES, COMMAND, DATA, ERROR, GREETING, LABELLED, UNLABELLED, XML, next_packet, packet, text_packet};
use crate::{
    bytes::{Read, Writer, text_before_nul},
    protocol::{Backlog, Moment, Server},
};

pub(crate) struct Sender {
    names: Vec<String>,
    backlog: Backlog,
    version: String,
    /// The components that the client wants streamed.
    components: Vec<u32>,
}

impl Sender {
    pub fn new(names: Vec<String>) -> Self {
        Self { names, backlog: Backlog::default(), version: "1.1".into(), components: Vec::new() }
    }

    fn parameters(&self) -> String {
        let escaped = |name: &String| {
            name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ")
        };
        let bodies: String =
            self.names.iter().map(|name| format!("<Body><Name>{}</Name></Body>", escaped(name))).collect();
        let root = format!("QTM_Parameters_Ver_{}", self.version);
        let markers = "<The_3D><AxisUpwards>+Z</AxisUpwards><Labels>0</Labels></The_3D>";
        format!("<{root}>{markers}<The_6D><Bodies>{}</Bodies>{bodies}</The_6D></{root}>", self.names.len())
    }

    fn obey(&mut self, command: &str) -> Option<Vec<u8>> {
        match command.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            ["version", version]
                if version.len() < 8 && version.chars().all(|letter| letter.is_ascii_digit() || letter == '.') =>
            {
                self.version = version.into();
                Some(text_packet(COMMAND, &format!("Version set to {version}")))
            }
            ["getparameters", ..] => Some(text_packet(XML, &self.parameters())),
            ["streamframes", ref words @ ..] => {
                let known = [("6d", BODIES), ("3d", LABELLED), ("3dnolabels", UNLABELLED)];
                self.components =
                    known.into_iter().filter(|(word, _)| words.contains(word)).map(|(_, kind)| kind).collect();
                None
            }
            _ => Some(text_packet(ERROR, "Parse error")),
        }
    }
}

impl Server for Sender {
    fn greet(&mut self) -> Vec<Vec<u8>> {
        vec![text_packet(COMMAND, GREETING)]
    }

    fn receive(&mut self, bytes: &[u8]) -> Read<Vec<Vec<u8>>> {
        self.backlog.add(bytes);
        let mut replies = Vec::new();
        while let Some((_, command)) = next_packet(&mut self.backlog)? {
            replies.extend(self.obey(&text_before_nul(&command)));
        }
        Ok(replies)
    }

    fn is_streaming(&self) -> bool {
        !self.components.is_empty()
    }

    fn tell(&mut self, moment: &Moment) -> Vec<Vec<u8>> {
        let millimetres = |point: [f64; 3]| point.map(|part| part * 1e3);
        let body = |pose: &crate::Pose| {
            let matrix = pose.isometry().rotation.to_rotation_matrix().into_inner();
            let numbers = millimetres(pose.position).into_iter().chain(matrix.iter().copied());
            Writer::little().singles(numbers.map(|number| if pose.tracked { number } else { f64::NAN })).finish()
        };
        let mut out = Writer::little();
        out.put((moment.time * 1e6).round() as i64).put(moment.number).count(self.components.len());
        for &kind in &self.components {
            let items: Vec<Vec<u8>> = match kind {
                BODIES => moment.bodies.iter().map(body).collect(),
                UNLABELLED => (1_u32..)
                    .zip(&moment.markers)
                    .map(|(id, &point)| Writer::little().singles(millimetres(point)).put(id).finish())
                    .collect(),
                _ => Vec::new(),
            };
            out.raw(&packet(kind, &Writer::little().count(items.len()).put(0_u32).raw(&items.concat()).finish()));
        }
        vec![packet(DATA, &out.finish())]
    }
}
