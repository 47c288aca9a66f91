//! TRC: marker positions as text.

use super::{Outcome, Take, TakeBuilder, TakeError, ended_early, fault, is_cut_off, marker_names, metres_in, numbers};
use crate::{Markers, Message, Up};

/// Each frame gives one set of markers.
pub fn read_trc(text: &str) -> Result<Vec<Message>, TakeError> {
    Ok(read(text)?.messages)
}

impl Take {
    /// Reads a TRC file. The format does not say which axis is up, and Z is assumed.
    pub fn from_trc(text: &str) -> Result<Self, TakeError> {
        read(text)
    }
}

fn read(text: &str) -> Outcome<Take> {
    let breaks = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines =
        (1..).zip(text.split(breaks)).filter(|(_, line)| !line.trim_matches([' ', '\t', '\r', ',']).is_empty());
    let header: Vec<(usize, &str)> = lines.by_ref().take(5).collect();
    let [(_, kind), (_, keys), (line, values), (_, names), _] = header[..] else {
        return Err(fault(1, "a TRC file starts with five lines of header"));
    };
    if !kind.trim_start().starts_with("PathFileType") {
        return Err(fault(1, "a TRC file starts with PathFileType"));
    }
    let mark = if names.contains('\t') { '\t' } else { ',' };
    let words = |line| str::split(line, [mark, ' ', '\r']).filter(|word| !word.is_empty());
    let setting = |key: &str| words(keys).zip(words(values)).find(|(known, _)| *known == key).map(|(_, value)| value);
    let unit = metres_in(setting("Units").ok_or_else(|| fault(line, "it does not give Units"))?)
        .map_err(|cause| fault(line, cause))?;
    let rate =
        setting("DataRate").and_then(|rate| rate.replace(',', ".").parse::<f64>().ok()).filter(|&rate| rate > 0.0);
    let names: Vec<String> =
        names.split(mark).skip(2).map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect();
    let (named, names) = (names.len(), marker_names(names));

    let promised = setting("NumFrames").and_then(|count| count.parse().ok()).unwrap_or(0);

    let (mut take, mut start, mut lines) = (TakeBuilder::default(), None, lines.peekable());
    while let Some((line, row)) = lines.next() {
        let cells: Vec<&str> = row.trim_end().split(mark).collect();
        let is_last = lines.peek().is_none() && take.messages.len() + 1 < promised;
        if is_last && is_cut_off(text, &cells, cells.len() < 2 + 3 * named) {
            break;
        }
        let [frame, stated] =
            numbers(&cells, [0, 1], line)?.ok_or_else(|| fault(line, "the frame or its time is missing"))?;
        let [first_frame, first_time] = *start.get_or_insert([frame, stated]);
        let time = rate.map_or(stated, |rate| first_time + (frame - first_frame) / rate);
        let point = |marker: usize| {
            Ok(numbers(&cells, [2, 3, 4].map(|column| column + 3 * marker), line)?
                .map(|point| point.map(|part| part * unit)))
        };
        let mut markers =
            Markers::unnamed((0..named.max((cells.len() - 2) / 3)).map(point).collect::<Outcome<_>>()?, Some(time));
        markers.names = names.clone().map(|mut names| {
            names.resize(markers.points.len(), String::new());
            names
        });
        take.add(Message::Markers(markers)).map_err(|cause| fault(line, cause))?;
    }
    take.warnings.extend(ended_early(take.messages.len(), promised));
    take.finish(Up::Z)
}
