//! The CSV that Motive exports.

use nalgebra::{UnitQuaternion, Vector3};

use super::{Outcome, Take, TakeBuilder, TakeError, ended_early, fault, is_cut_off, marker_names, metres_in, numbers};
use crate::{Markers, Message, Pose, Up};

/// The header is never longer than this many rows.
const LONGEST_HEADER: usize = 12;

/// A rigid body or marker, and the columns of its X, Y, Z and W.
#[derive(Default)]
struct Asset {
    name: String,
    id: String,
    is_body: bool,
    position: [Option<usize>; 3],
    rotation: [Option<usize>; 4],
}

/// Each frame gives a pose for every rigid body, then the measured markers.
pub fn read_motive_csv(text: &str) -> Result<Vec<Message>, TakeError> {
    Ok(read(text)?.messages)
}

impl Take {
    /// Reads the CSV that Motive exports, which has Y up.
    pub fn from_motive_csv(text: &str) -> Result<Self, TakeError> {
        read(text)
    }
}

fn read(text: &str) -> Outcome<Take> {
    // A spreadsheet or a person may have put rows above the settings.
    let above = text.find("Format Version").and_then(|at| text[..at].rfind(['\n', '\r'])).map_or(0, |end| end + 1);
    let (lines_above, text) = (text[..above].matches('\n').count(), &text[above..]);
    let first_line = text.trim_start().lines().next().unwrap_or_default();
    let delimiter = [b';', b'\t', b',']
        .into_iter()
        .max_by_key(|&mark| first_line.bytes().filter(|&byte| byte == mark).count())
        .unwrap_or(b',');
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let numbered = |record: csv::StringRecord| {
        (
            record.position().map_or(0, |at| lines_above + at.line() as usize),
            record.iter().map(str::to_owned).collect::<Vec<_>>(),
        )
    };
    let mut rows = reader
        .into_records()
        .map_while(Result::ok)
        .map(numbered)
        .filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
    let mut header: Vec<Vec<String>> = Vec::new();
    let margin = |row: &[String]| row.iter().take_while(|cell| cell.is_empty()).count();
    while header.last().is_none_or(|row| row[margin(row)] != "Frame") {
        let row = rows.next().filter(|_| header.len() < LONGEST_HEADER);
        header.push(row.ok_or_else(|| fault(1, "no row starts with Frame; export from Motive with the header on"))?.1);
    }
    let (settings, first) = (&header[0][margin(&header[0])..], header.last().map_or(0, |row| margin(row)));
    let setting = |key: &str| settings.chunks_exact(2).find(|pair| pair[0] == key).map(|pair| pair[1].as_str());
    let unit =
        metres_in(setting("Length Units").ok_or_else(|| fault(lines_above + 1, "it does not give Length Units"))?)
            .map_err(|cause| fault(lines_above + 1, cause))?;
    let rate = setting("Export Frame Rate")
        .and_then(|rate| rate.replace(',', ".").parse::<f64>().ok())
        .filter(|&rate| rate > 0.0);
    let order = setting("Rotation Type").unwrap_or("XYZ");
    let (bodies, markers): (Vec<Asset>, Vec<Asset>) = assets(&header).into_iter().partition(|asset| asset.is_body);
    let names = marker_names(markers.iter().map(|marker| marker.name.clone()).collect());
    let promised = setting("Total Exported Frames").and_then(|count| count.parse().ok()).unwrap_or(0);

    let (mut take, mut frames, mut rows) = (TakeBuilder::default(), 0, rows.peekable());
    while let Some((line, cells)) = rows.next() {
        let is_last = rows.peek().is_none() && frames + 1 < promised;
        if is_last && is_cut_off(text, &cells, header.last().is_some_and(|axes| cells.len() < axes.len())) {
            break;
        }
        frames += 1;
        // The time column is rounded to a millisecond.
        let [frame, stated] = numbers(&cells, [first, first + 1], line)?
            .ok_or_else(|| fault(line, "the frame or its time is missing"))?;
        let time = Some(rate.map_or(stated, |rate| frame / rate));
        let place = |asset: &Asset| {
            Ok(numbers(&cells, asset.position.map(|column| column.unwrap_or(usize::MAX)), line)?
                .map(|point| point.map(|part| part * unit)))
        };
        for body in &bodies {
            let sighting = place(body)?.zip(rotation(body, &cells, order, line)?);
            take.add(Message::Pose(Pose::sighted(&body.name, sighting, time))).map_err(|cause| fault(line, cause))?;
        }
        if !markers.is_empty() {
            let points = markers.iter().map(place).collect::<Outcome<_>>()?;
            take.add(Message::Markers(Markers { names: names.clone(), ..Markers::unnamed(points, time) }))
                .map_err(|cause| fault(line, cause))?;
        }
    }
    take.warnings.extend(ended_early(frames, promised));
    take.finish(Up::Y)
}

/// The header's rows are settings, kind, name, id, perhaps parent, quantity, and axis.
fn assets(header: &[Vec<String>]) -> Vec<Asset> {
    let [_, kinds, names, ids, .., quantities, axes] = header else { return Vec::new() };
    let mut assets: Vec<Asset> = Vec::new();
    for (column, axis) in axes.iter().enumerate().skip(2) {
        let [kind, name, id, quantity] =
            [kinds, names, ids, quantities].map(|row| row.get(column).map_or("", String::as_str));
        // A "Rigid Body Marker" is where the model says, whether it was seen or not.
        let Some(axis) = ["X", "Y", "Z", "W"]
            .iter()
            .position(|known| known == axis)
            .filter(|_| kind == "Rigid Body" || kind == "Marker")
        else {
            continue;
        };
        let is_body = kind == "Rigid Body";
        let mut asset = assets
            .pop_if(|last| last.name == name && last.id == id && last.is_body == is_body)
            .unwrap_or_else(|| Asset { name: name.into(), id: id.into(), is_body, ..Asset::default() });
        match quantity {
            "Position" if axis < 3 => asset.position[axis] = Some(column),
            "Rotation" => asset.rotation[axis] = Some(column),
            _ => {}
        }
        assets.push(asset);
    }
    assets
}

/// Euler angles are in degrees, about the body's own axes in the stated order.
fn rotation(body: &Asset, cells: &[String], order: &str, line: usize) -> Outcome<Option<[f64; 4]>> {
    match body.rotation {
        [Some(x), Some(y), Some(z), Some(w)] => numbers(cells, [x, y, z, w], line),
        [Some(x), Some(y), Some(z), None] => Ok(numbers(cells, [x, y, z], line)?.map(|degrees| {
            let turns = order
                .chars()
                .filter_map(|axis| "XYZ".find(axis))
                .map(|axis| UnitQuaternion::from_scaled_axis(Vector3::ith(axis, degrees[axis].to_radians())));
            turns.fold(UnitQuaternion::identity(), |all, next| all * next).coords.into()
        })),
        _ => Ok(None),
    }
}
