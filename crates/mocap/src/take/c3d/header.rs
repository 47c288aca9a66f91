//! Where a C3D file's frames are and how they are laid out. The header and the parameters both say, and may disagree.

use super::{Processor, parameters::Parameters};
use crate::{
    Malformed,
    bytes::{Read, Reader},
};

const BLOCK: usize = 512;

/// The parameter section counts its blocks in one byte.
const LONGEST_PARAMETERS: usize = 255 * BLOCK;

pub(super) struct Header<'a> {
    pub processor: Processor,
    pub parameters: Parameters<'a>,
    /// Negative if the values are floats.
    pub scale: f64,
    pub rate: f64,
    pub first_frame: usize,
    pub frames: usize,
    /// The markers in a frame.
    pub points: usize,
    /// In bytes.
    pub frame_size: usize,
    pub data: Reader<'a>,
}

impl<'a> Header<'a> {
    pub fn read(bytes: &'a [u8]) -> Read<Self> {
        let [parameter_block, 0x50, ..] = *bytes else { return Err(Malformed("it does not start as a C3D file does")) };
        let (processor, section) = find_parameters(bytes, parameter_block.into())?;
        let file = processor.reader(bytes);
        let word = |offset| file.at(offset)?.get::<u16>().map(usize::from);
        // The section's own count of its blocks is often wrong, so it is not used.
        let records = section.and_then(|start| bytes[start..].chunks(LONGEST_PARAMETERS).next()?.get(4..));
        let parameters = Parameters::read(processor.reader(records.unwrap_or_default()), processor);

        let usable = |offset: usize, name: &str, is_usable: fn(&f64) -> bool| {
            let own = processor.float(&mut file.at(offset)?)?;
            let found = [own].into_iter().chain(parameters.number(name)).find(is_usable);
            found.ok_or(Malformed("its frame rate or scale is not a usable number"))
        };
        let scale = usable(12, "POINT:SCALE", |scale| scale.is_normal())?;
        let rate = usable(20, "POINT:RATE", |&rate| rate.is_normal() && rate > 0.0)?;
        let after_parameters =
            section.map_or(2, |_| usize::from(parameter_block) + usize::from(bytes[block(parameter_block.into()) + 2]));
        let data_block = [word(16)?].into_iter().chain(parameters.count("POINT:DATA_START")).find(|&block| block > 1);
        let data = file.at(block(data_block.unwrap_or(after_parameters)))?;

        let (first_frame, stated_frames) = (word(6)?, frame_count(word(6)?, word(8)?, &parameters));
        let analog_counts = analog_counts(word(4)?, word(18)?, rate, &parameters);
        let value_size = if scale < 0.0 { 4 } else { 2 };
        let layouts = [word(2)?].into_iter().chain(parameters.count("POINT:USED")).flat_map(|points| {
            analog_counts
                .iter()
                .map(move |&analog| (points, analog.saturating_add(4 * points).saturating_mul(value_size)))
        });
        // Of layouts that fit the data alike, the first is the likeliest.
        let (points, frame_size) = layouts
            .min_by_key(|&(_, size)| stated_frames.map(|frames| Fit::of(frames.saturating_mul(size), data.rest)))
            .unwrap_or_default();
        let frames = stated_frames.unwrap_or_else(|| frames_before_padding(data.rest, frame_size));
        Ok(Self { processor, parameters, scale, rate, first_frame, frames, points, frame_size, data })
    }
}

/// Where a block starts. They are numbered from 1.
fn block(number: usize) -> usize {
    number.saturating_sub(1) * BLOCK
}

/// The number format, and the start of the parameter section if there is one.
fn find_parameters(bytes: &[u8], parameter_block: usize) -> Read<(Processor, Option<usize>)> {
    let header = bytes.get(..24).ok_or(Malformed("it is cut short"))?;
    let data_block = |processor: Processor| processor.reader(header).at(16)?.get::<u16>().map(usize::from);
    let start = (parameter_block > 1).then(|| block(parameter_block)).filter(|start| start + 4 <= bytes.len());
    let is_section = |processor: Processor| data_block(processor) != Ok(parameter_block);
    // A file that does not name its format has the one in which its header makes most sense.
    let sense = |&processor: &Processor| {
        let rate = processor.reader(header).at(20).and_then(|mut at| processor.float(&mut at)).unwrap_or(0.0);
        let has_data = data_block(processor).is_ok_and(|number: usize| block(number) < bytes.len());
        Some(has_data).filter(|_| (1.0..=1e5).contains(&rate))
    };
    let named = start.and_then(|start| Processor::named(bytes[start + 3])).filter(|&processor| is_section(processor));
    let likeliest = [Processor::Mips, Processor::Dec, Processor::Intel].into_iter().max_by_key(sense);
    let processor = named.or(likeliest.filter(|processor| sense(processor).is_some()));
    let processor = processor.ok_or(Malformed("its number format is unknown"))?;
    Ok((processor, start.filter(|_| is_section(processor))))
}

/// How many frames the file promises, if it does. The header has 16 bits for that, which long takes overflow.
fn frame_count(first: usize, last: usize, parameters: &Parameters) -> Option<usize> {
    let most = usize::from(u16::MAX);
    let long = |name| Some((parameters.number_at(name, 0)? + parameters.number_at(name, 1)? * 65_536.0) as usize);
    let trial = long("TRIAL:ACTUAL_START_FIELD").zip(long("TRIAL:ACTUAL_END_FIELD"));
    let stated = ["POINT:LONG_FRAMES", "POINT:FRAMES"].map(|name| parameters.number(name).map(|count| count as usize));
    let counts = trial.map(|(start, end)| end.saturating_add(1).saturating_sub(start)).into_iter();
    let mut counts = counts.chain(stated.into_iter().flatten());
    // An editor that crops a take may leave the old counts, so one is believed only if it explains the header's.
    let explains = |&count: &usize| {
        let end = first.saturating_add(count).saturating_sub(1);
        end > most && (last == most || end % (most + 1) == last)
    };
    let in_header = (last < most && last >= first.max(1)).then(|| last + 1 - first);
    counts.find(explains).or(in_header)
}

/// How many analog values a frame may hold, the likeliest first.
///
/// The header should give that `total`, but some systems put the number of channels there.
fn analog_counts(total: usize, samples: usize, rate: f64, parameters: &Parameters) -> Vec<usize> {
    let channels = parameters.count("ANALOG:USED");
    let by_rates = parameters.number("ANALOG:RATE").map(|analog| usize::from((analog / rate).round() as u16));
    let samples = [by_rates.unwrap_or(0), samples].into_iter().filter(|&samples| samples > 0);
    let is_per_sample = match channels {
        Some(channels) => channels == total,
        None => samples.clone().any(|samples| !total.is_multiple_of(samples)),
    };
    let mut counts: Vec<usize> = samples.map(|samples| channels.unwrap_or(total) * samples).collect();
    counts.insert(if is_per_sample { counts.len() } else { 0 }, total);
    counts
}

/// How well frames of some length account for the data, from best to worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// Only zeros follow them.
    Exact,
    /// They end in the last block.
    Close,
    /// The file is cut short, or holds more.
    Poor,
}

impl Fit {
    fn of(length: usize, data: &[u8]) -> Self {
        match data.get(length..) {
            Some(rest) if rest.len() <= 2 * BLOCK && rest.iter().all(|&byte| byte == 0) => Self::Exact,
            Some(rest) if rest.len() < BLOCK && data.len().is_multiple_of(BLOCK) => Self::Close,
            _ => Self::Poor,
        }
    }
}

/// The whole frames in `data`, without the zeros that fill its last block.
fn frames_before_padding(data: &[u8], frame_size: usize) -> usize {
    let padding = data.iter().rev().take(BLOCK).take_while(|&&byte| byte == 0).count();
    let frame_size = frame_size.max(1);
    (data.len() - padding).div_ceil(frame_size).min(data.len() / frame_size)
}
