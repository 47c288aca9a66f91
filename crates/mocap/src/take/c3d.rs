//! C3D: marker positions in 512-byte blocks, in any of its three number formats.

use std::collections::BTreeMap;

use super::{Take, TakeError, marker_names, metres_in};
use crate::{
    Malformed, Markers, Message,
    bytes::{Read, Reader},
};

const BLOCK: usize = 512;
const INTEL: u8 = 84;
const DEC: u8 = 85;
const MIPS: u8 = 86;

struct Header<'a> {
    format: u8,
    points: usize,
    analog_values: usize,
    frames: std::ops::RangeInclusive<u16>,
    /// Negative if the values are floats.
    scale: f64,
    rate: f64,
    data: Reader<'a>,
    /// The texts of each parameter of the group POINT.
    texts: BTreeMap<String, Vec<String>>,
}

/// Each frame gives one set of markers.
pub fn read_c3d(bytes: &[u8]) -> Result<Vec<Message>, TakeError> {
    let mut header = header(bytes).map_err(|cause| TakeError(format!("header: {cause}")))?;
    let unit = header.texts.get("UNITS").and_then(|units| units.first()).filter(|unit| !unit.is_empty());
    let unit =
        metres_in(unit.map_or("mm", String::as_str)).map_err(|cause| TakeError(format!("POINT:UNITS: {cause}")))?;
    let mut names: Vec<String> =
        ["LABELS", "LABELS2"].iter().filter_map(|key| header.texts.remove(*key)).flatten().collect();
    names.resize(header.points, String::new());
    let names = marker_names(names);
    let frame_size = (4 * header.points + header.analog_values) * if header.scale < 0.0 { 4 } else { 2 };
    // The count has 16 bits, so a long take is known only by its length.
    let frames =
        if *header.frames.end() == u16::MAX { header.data.rest.len() / frame_size.max(1) } else { header.frames.len() };

    let mut take = Take::default();
    for index in 0..if header.points == 0 { 0 } else { frames } {
        let number = usize::from(*header.frames.start()) + index;
        let at_fault = |cause: String| TakeError(format!("frame {number}: {cause}"));
        let points = header
            .data
            .part(frame_size)
            .and_then(|mut frame| (0..header.points).map(|_| header.point(&mut frame, unit)).collect());
        let markers = Markers::unnamed(
            points.map_err(|cause| at_fault(cause.to_string()))?,
            Some((number as f64 - 1.0) / header.rate),
        );
        take.add(Message::Markers(Markers { names: names.clone(), ..markers })).map_err(at_fault)?;
    }
    take.finish()
}

impl Header<'_> {
    fn point(&self, frame: &mut Reader, unit: f64) -> Read<Option<[f64; 3]>> {
        let mut value = || {
            if self.scale < 0.0 { float(frame, self.format) } else { Ok(f64::from(frame.get::<i16>()?) * self.scale) }
        };
        let (point, residual) = ([value()?, value()?, value()?], value()?);
        Ok((residual >= 0.0).then_some(point.map(|part| part * unit)))
    }
}

fn float(reader: &mut Reader, format: u8) -> Read<f64> {
    let bits = reader.get::<u32>()?;
    Ok(if format == DEC { f64::from(f32::from_bits(bits.rotate_left(16))) / 4.0 } else { f32::from_bits(bits).into() })
}

fn header(bytes: &[u8]) -> Read<Header<'_>> {
    let [first_block @ 1..=u8::MAX, 0x50, ..] = *bytes else {
        return Err(Malformed("it does not start as a C3D file does"));
    };
    let start = (usize::from(first_block) - 1) * BLOCK;
    let mut lead = Reader::little(bytes).at(start + 2)?;
    let (blocks, format) = (lead.get::<u8>()?, lead.get()?);
    let file = match format {
        INTEL | DEC => Reader::little(bytes),
        MIPS => Reader::big(bytes),
        _ => return Err(Malformed("its number format is unknown")),
    };
    let word = |offset| file.at(offset)?.get::<u16>();
    let (scale, rate) = (float(&mut file.at(12)?, format)?, float(&mut file.at(20)?, format)?);
    if !(rate > 0.0 && scale.is_finite()) {
        return Err(Malformed("its frame rate or scale is not a usable number"));
    }
    let data = file.at(usize::from(word(16)?.saturating_sub(1)) * BLOCK)?;
    let texts = point_texts(file.at(start)?.part(usize::from(blocks) * BLOCK)?.at(4)?);
    Ok(Header {
        format,
        points: word(2)?.into(),
        analog_values: word(4)?.into(),
        frames: word(6)?..=word(8)?,
        scale,
        rate,
        data,
        texts,
    })
}

/// Real files end their list of parameters wrongly, so it simply ends where it cannot be read.
fn point_texts(mut section: Reader) -> BTreeMap<String, Vec<String>> {
    let (mut point_group, mut found) = (None, Vec::new());
    let mut next = || -> Read<bool> {
        let (length, group) = (section.get::<i8>()?.unsigned_abs(), section.get::<i8>()?);
        let name = String::from_utf8_lossy(section.take(length.into())?).to_uppercase();
        let mut record = section;
        let distance = record.get::<u16>()?;
        if group < 0 && name == "POINT" {
            point_group = Some(group.unsigned_abs());
        } else if group > 0 && (name.starts_with("LABELS") || name == "UNITS") && record.get::<i8>()? == -1 {
            let dimensions = record.get::<u8>()?;
            let (width, count) = match *record.take(dimensions.into())? {
                [] => (1, 1),
                [width] => (usize::from(width), 1),
                [width, count, ..] => (usize::from(width), usize::from(count)),
            };
            let texts = record
                .take(width * count)?
                .chunks(width.max(1))
                .map(|text| crate::bytes::text_before_nul(text).trim().to_owned());
            found.push((group.unsigned_abs(), name, texts.collect()));
        }
        section = section.at(distance.into())?;
        Ok(length > 0 && distance > 0)
    };
    while next() == Ok(true) {}
    found.into_iter().filter(|(group, ..)| Some(*group) == point_group).map(|(_, name, texts)| (name, texts)).collect()
}
