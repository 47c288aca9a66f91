//! C3D: marker positions in 512-byte blocks, in any of its three number formats.

mod header;
mod parameters;

use header::Header;
use parameters::Parameters;

use super::{Outcome, Take, TakeBuilder, TakeError, ended_early, marker_names, metres_in};
use crate::{
    Markers, Message, Up,
    bytes::{Read, Reader},
};

/// A take that stays this near its origin, in its own unit, is not in millimetres.
const LARGEST_IN_METRES: f64 = 50.0;

/// The format of all numbers in a file, named after the machines that had it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Processor {
    Intel,
    Dec,
    Mips,
}

impl Processor {
    fn named(code: u8) -> Option<Self> {
        [(84, Self::Intel), (85, Self::Dec), (86, Self::Mips)]
            .into_iter()
            .find(|known| known.0 == code)
            .map(|known| known.1)
    }

    fn reader(self, bytes: &[u8]) -> Reader<'_> {
        if self == Self::Mips { Reader::big(bytes) } else { Reader::little(bytes) }
    }

    fn float(self, reader: &mut Reader) -> Read<f64> {
        let bits = reader.get::<u32>()?;
        Ok(match self {
            Self::Dec => f64::from(f32::from_bits(bits.rotate_left(16))) / 4.0,
            Self::Intel | Self::Mips => f32::from_bits(bits).into(),
        })
    }
}

/// Each frame gives one set of markers. A file that ends early is refused; [`Take::from_c3d`] reads what there is.
pub fn read_c3d(bytes: &[u8]) -> Result<Vec<Message>, TakeError> {
    let header = read_header(bytes)?;
    if header.whole_frames() < header.frames {
        return Err(header.cut_short());
    }
    Ok(header.take(|labels| String::from_utf8_lossy(labels).into_owned())?.messages)
}

impl Take {
    /// Reads a C3D file, which does not say what its text is encoded in: `decode` is given all labels, a line each.
    pub fn from_c3d(bytes: &[u8], decode: impl FnOnce(&[u8]) -> String) -> Result<Self, TakeError> {
        read_header(bytes)?.take(decode)
    }
}

fn read_header(bytes: &[u8]) -> Outcome<Header<'_>> {
    let header = Header::read(bytes).map_err(|cause| TakeError(format!("header: {cause}")))?;
    if header.points == 0 { Err(TakeError::nothing_tracked()) } else { Ok(header) }
}

impl Header<'_> {
    fn whole_frames(&self) -> usize {
        self.frames.min(self.data.rest.len() / self.frame_size)
    }

    fn cut_short(&self) -> TakeError {
        TakeError(format!("frame {}: it is cut short", self.first_frame + self.whole_frames()))
    }

    fn take(&self, decode: impl FnOnce(&[u8]) -> String) -> Outcome<Take> {
        if self.whole_frames() == 0 && self.frames > 0 {
            return Err(self.cut_short());
        }
        let mut take = TakeBuilder::default();
        let unit = self.unit(&mut take.warnings)?;
        let names = self.names(decode);
        for index in 0..self.whole_frames() {
            let number = self.first_frame + index;
            let points = self.frame(index).map(|point| point.map(|point| point.map(|part| part * unit))).collect();
            let markers = Markers::unnamed(points, Some((number as f64 - 1.0) / self.rate));
            take.add(Message::Markers(Markers { names: names.clone(), ..markers }))
                .map_err(|cause| TakeError(format!("frame {number}: {cause}")))?;
        }
        take.warnings.extend(ended_early(self.whole_frames(), self.frames));
        take.finish(up_axis(&self.parameters).unwrap_or(Up::Z))
    }

    /// Metres to the file's unit.
    fn unit(&self, warnings: &mut Vec<String>) -> Outcome<f64> {
        if let Some(unit) = self.parameters.word("POINT:UNITS") {
            return metres_in(&unit).map_err(|cause| TakeError(format!("POINT:UNITS: {cause}")));
        }
        let mut parts = (0..self.whole_frames()).flat_map(|index| self.frame(index)).flatten().flatten();
        let is_large = parts.any(|part| part.abs() > LARGEST_IN_METRES);
        let (unit, name) = if is_large { (0.001, "millimetres") } else { (1.0, "metres") };
        warnings.push(format!("names no unit (POINT:UNITS); by its size it is taken to be in {name}"));
        Ok(unit)
    }

    fn names(&self, decode: impl FnOnce(&[u8]) -> String) -> Option<Vec<String>> {
        let labels = ["POINT:LABELS", "POINT:LABELS2"].into_iter().flat_map(|name| self.parameters.strings(name));
        let mut lines = Vec::new();
        for label in labels.take(self.points) {
            lines.extend(label.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }).chain([b'\n']));
        }
        let mut names: Vec<String> = decode(&lines).lines().map(str::to_owned).collect();
        names.resize(self.points, String::new());
        marker_names(names)
    }

    /// The markers of a whole frame, in the file's unit. A negative residual marks one that was not seen.
    fn frame(&self, index: usize) -> impl Iterator<Item = Option<[f64; 3]>> {
        let mut values = self.processor.reader(&self.data.rest[index * self.frame_size..]);
        let mut value = move || {
            if self.scale < 0.0 {
                self.processor.float(&mut values).ok()
            } else {
                Some(f64::from(values.get::<i16>().ok()?) * self.scale)
            }
        };
        (0..self.points).map(move |_| {
            let (point, residual) = ([value()?, value()?, value()?], value()?);
            (residual >= 0.0).then_some(point)
        })
    }
}

/// The axis that runs up the screen, unless the one that runs across it is the same, which shows that neither is set.
fn up_axis(parameters: &Parameters) -> Option<Up> {
    let [across, up] = ["POINT:X_SCREEN", "POINT:Y_SCREEN"].map(|name| parameters.word(name)?.parse::<Up>().ok());
    up.filter(|_| up != across)
}
