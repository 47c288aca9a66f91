//! One frame of NatNet, in any layout.

use super::Version;
use crate::{
    Malformed,
    bytes::{Read, Reader},
    message::Sighting,
};

const MODELS_CHANGED: u16 = 0x02;

/// A marker with this flag is where the model guesses it to be.
const OCCLUDED: u16 = 0x01;

/// The length of what follows the last section, from 4.1.
const TRAILER: usize = 54;

#[derive(Debug, Default)]
pub(super) struct Frame {
    /// Each body's id, and where it is unless it is lost.
    pub bodies: Vec<(i32, Option<Sighting>)>,
    pub markers: Vec<Option<[f64; 3]>>,
    pub time: Option<f64>,
    pub has_new_models: bool,
    /// Whether all of it was understood, with no section of a newer version.
    pub is_known: bool,
}

struct Parser<'a> {
    reader: Reader<'a>,
    version: Version,
}

/// A frame must use up its datagram exactly, except that after 4.2 its bodies are kept whatever follows them.
pub(super) fn read(reader: Reader, version: Version) -> Read<Frame> {
    let (mut parser, mut frame) = (Parser { reader: reader.at(4)?, version }, Frame::default());
    parser.skip_section(|parser| parser.reader.text().and_then(|_| parser.reader.skip_list(12)))?;
    let loose = parser.section(|parser| parser.reader.floats::<f32, 3>().map(Some))?;
    frame.bodies = parser.section(Parser::body)?;
    match parser.rest(&mut frame) {
        Err(_) if version.since(4, 3) => (frame.time, frame.has_new_models) = (None, false),
        outcome => outcome?,
    }
    // Before 3.0 the labelled markers leave out the loose ones; since, they repeat them.
    if !version.since(3, 0) || frame.markers.is_empty() {
        frame.markers.extend(loose);
    }
    Ok(frame)
}

impl Parser<'_> {
    /// The items of a section. From 4.1 it states its size, which they must fill.
    fn section<T>(&mut self, item: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let count = self.reader.count()?;
        if !self.version.since(4, 1) {
            return (0..count).map(|_| item(self)).collect();
        }
        let size = self.reader.count()?;
        let mut inner = Self { reader: self.reader.part(size)?, version: self.version };
        let items = (0..count).map(|_| item(&mut inner)).collect::<Read<_>>()?;
        if inner.reader.rest.is_empty() { Ok(items) } else { Err(Malformed("a section is longer than its items")) }
    }

    /// Skips a section by its size, or before 4.1 by reading each item through.
    fn skip_section(&mut self, item: impl Fn(&mut Self) -> Read<()>) -> Read<()> {
        if self.version.since(4, 1) { self.skip_sized() } else { self.section(item).map(drop) }
    }

    fn skip_sized(&mut self) -> Read<()> {
        self.reader.take(4)?;
        self.reader.skip_list(1)
    }

    fn skip_since(&mut self, major: u8, minor: u8, length: usize) -> Read<()> {
        self.reader.take(if self.version.since(major, minor) { length } else { 0 }).map(drop)
    }

    fn flags(&mut self) -> Read<Option<u16>> {
        self.version.since(2, 6).then(|| self.reader.get()).transpose()
    }

    fn body(&mut self) -> Read<(i32, Option<Sighting>)> {
        let (id, position, rotation) =
            (self.reader.get()?, self.reader.floats::<f32, 3>()?, self.reader.floats::<f32, 4>()?);
        if !self.version.since(3, 0) {
            self.reader.skip_list(20)?;
        }
        self.reader.take(4)?;
        Ok((id, self.flags()?.is_none_or(|flags| flags & 1 == 1).then_some((position, rotation))))
    }

    fn marker(&mut self) -> Read<Option<[f64; 3]>> {
        let (_, position, _, flags) =
            (self.reader.take(4)?, self.reader.floats::<f32, 3>()?, self.reader.take(4)?, self.flags()?);
        self.skip_since(3, 0, 4)?;
        Ok(flags.is_none_or(|flags| flags & OCCLUDED == 0).then_some(position))
    }

    /// All that follows the rigid bodies.
    fn rest(&mut self, frame: &mut Frame) -> Read<()> {
        // Skeletons, then assets.
        self.skip_section(|parser| {
            parser.reader.take(4)?;
            (0..parser.reader.count()?).try_for_each(|_| parser.body().map(drop))
        })?;
        if self.version.since(4, 1) {
            self.skip_sized()?;
        }
        frame.markers = self.section(Self::marker)?;
        // Force plates, then other devices.
        for is_present in [self.version.since(2, 9), self.version.since(2, 11)] {
            if is_present {
                self.skip_section(|parser| {
                    parser.reader.take(4)?;
                    (0..parser.reader.count()?).try_for_each(|_| parser.reader.skip_list(4))
                })?;
            }
        }
        let mut is_known = true;
        while self.version.since(4, 1) && self.reader.rest.len() > TRAILER {
            self.skip_sized()?;
            is_known = false;
        }
        self.trailer(frame).map(|()| frame.is_known = is_known)
    }

    fn trailer(&mut self, frame: &mut Frame) -> Read<()> {
        self.reader.take(if self.version.since(3, 0) { 8 } else { 12 })?;
        frame.time = match self.version {
            version if version.since(2, 7) => Some(self.reader.get()?),
            version if version.since(2, 6) => Some(self.reader.get::<f32>()?.into()),
            _ => None,
        };
        self.skip_since(3, 0, 24)?;
        self.skip_since(4, 1, 8)?;
        frame.has_new_models = self.flags()?.is_some_and(|flags| flags & MODELS_CHANGED != 0);
        if self.reader.rest == [0; 4] { Ok(()) } else { Err(Malformed("it does not end where its version says")) }
    }
}
