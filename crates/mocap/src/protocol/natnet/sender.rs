//! A NatNet server in unicast, with Y up.

use super::{
    ASK_DEFINITIONS, ASK_UP_AXIS, CONNECT, DEFINITIONS, FRAME, NAME, REQUEST, RESPONSE, SERVER_INFO, USUAL_DATA_PORT,
    Version, datagram, open,
};
use crate::{
    Pose,
    bytes::{Read, Writer, text_before_nul},
    protocol::{Moment, Server},
};

const TICKS_A_SECOND: f64 = 1e6;
const NOT_UNDERSTOOD: u16 = 100;

pub(crate) struct Sender {
    version: Version,
    names: Vec<String>,
    is_connected: bool,
}

impl Sender {
    pub fn new(version: Version, names: Vec<String>) -> Self {
        Self { version, names, is_connected: false }
    }

    /// `length` zeros if the version has the field.
    fn blank(&self, major: u8, minor: u8, length: usize) -> Vec<u8> {
        vec![0; if self.version.since(major, minor) { length } else { 0 }]
    }

    /// A count or kind, from 4.1 the size of `body`, and `body`.
    fn sized(&self, out: &mut Writer, head: usize, body: &[u8]) {
        out.count(head);
        if self.version.since(4, 1) {
            out.count(body.len());
        }
        out.raw(body);
    }

    fn flags(&self, flags: u16) -> Vec<u8> {
        if self.version.since(2, 6) { flags.to_le_bytes().into() } else { Vec::new() }
    }

    fn info(&self) -> Vec<u8> {
        let (mut out, Version(major, minor)) = (Writer::little(), self.version);
        out.text("Planewright simulator").pad_to(NAME).raw(&[0, 1, 0, 0, major, minor, 0, 0]);
        if self.version.since(3, 0) {
            out.put(TICKS_A_SECOND as u64).put(USUAL_DATA_PORT.port).raw(&[0; 5]);
        }
        out.finish()
    }

    fn definitions(&self) -> Vec<u8> {
        let mut out = Writer::little();
        out.count(self.names.len());
        for (id, name) in (1_i32..).zip(&self.names) {
            let mut body = Writer::little();
            body.text(name)
                .put(id)
                .put(-1_i32)
                .singles([0.0; 3])
                .singles(self.version.since(4, 2).then_some([0.0, 0.0, 0.0, 1.0]).into_iter().flatten());
            self.sized(&mut out, 1, &body.raw(&self.blank(3, 0, 4)).finish());
        }
        out.finish()
    }

    fn body(&self, id: i32, pose: &Pose) -> Vec<u8> {
        let no_markers = vec![0; if self.version.since(3, 0) { 0 } else { 4 }];
        // Before 2.6 there is no flag, and a lost body is all zeros.
        let rotation = if pose.tracked || self.version.since(2, 6) { pose.rotation } else { [0.0; 4] };
        Writer::little()
            .put(id)
            .singles(pose.position)
            .singles(rotation)
            .raw(&no_markers)
            .put(0_f32)
            .raw(&self.flags(pose.tracked.into()))
            .finish()
    }

    fn marker(&self, id: u32, point: [f64; 3]) -> Vec<u8> {
        Writer::little().put(id).singles(point).put(0.014_f32).raw(&self.flags(0x12)).raw(&self.blank(3, 0, 4)).finish()
    }

    fn trailer(&self, out: &mut Writer, time: f64) {
        out.raw(&[0; 12][..if self.version.since(3, 0) { 8 } else { 12 }]);
        if self.version.since(2, 7) {
            out.put(time);
        } else if self.version.since(2, 6) {
            out.put(time as f32);
        }
        for _ in 0..if self.version.since(3, 0) { 3 } else { 0 } {
            out.put((time * TICKS_A_SECOND) as u64);
        }
        out.raw(&self.blank(4, 1, 8)).raw(&self.flags(0)).put(0_u32);
    }
}

impl Server for Sender {
    fn receive(&mut self, bytes: &[u8]) -> Read<Vec<Vec<u8>>> {
        let (id, payload) = open(bytes)?;
        self.is_connected |= id == CONNECT;
        Ok(match id {
            CONNECT => vec![datagram(SERVER_INFO, &self.info())],
            ASK_DEFINITIONS => vec![datagram(DEFINITIONS, &self.definitions())],
            REQUEST if text_before_nul(payload.rest) == ASK_UP_AXIS => vec![datagram(RESPONSE, b"1\0")],
            REQUEST => vec![datagram(NOT_UNDERSTOOD, &[])],
            _ => Vec::new(),
        })
    }

    fn is_streaming(&self) -> bool {
        self.is_connected
    }

    fn tell(&mut self, moment: &Moment) -> Vec<Vec<u8>> {
        let (bodies, markers) = moment.lying();
        let bodies: Vec<Vec<u8>> = (1..).zip(&bodies).map(|(id, pose)| self.body(id, pose)).collect();
        let markers: Vec<Vec<u8>> = (1..).zip(markers).map(|(id, point)| self.marker(id, point)).collect();
        let (mut out, none) = (Writer::little(), &Vec::new());
        out.put(moment.number);
        let since = |major, minor| self.version.since(major, minor).then_some(none);
        for items in
            [Some(none), Some(none), Some(&bodies), Some(none), since(4, 1), Some(&markers), since(2, 9), since(2, 11)]
                .into_iter()
                .flatten()
        {
            self.sized(&mut out, items.len(), &items.concat());
        }
        self.trailer(&mut out, moment.time);
        vec![datagram(FRAME, &out.finish())]
    }
}
