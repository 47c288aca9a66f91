//! Recorded takes as messages, in metres and on the file's own axes.

mod c3d;
mod motive;
mod trc;
mod upright;

pub use c3d::read_c3d;
pub use motive::read_motive_csv;
pub use trc::read_trc;

use crate::{Message, Up};

/// The most bodies and markers, over all frames, in one take.
const MOST_SAMPLES: usize = 8_000_000;

/// Why a take cannot be played, starting with the place if there is one.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TakeError(String);

impl TakeError {
    fn nothing_tracked() -> Self {
        Self("nothing is tracked in this take; export it with rigid bodies or markers".into())
    }
}

/// What a take's file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Take {
    /// Its frames, on the axes that `up` refers to.
    pub messages: Vec<Message>,
    /// The axis that the file says is up, or else the one that is usual in its format.
    pub up: Up,
    /// What is missing or in doubt.
    pub warnings: Vec<String>,
}

impl Take {
    /// A take of `messages` that have Z up.
    pub fn new(messages: Vec<Message>) -> Self {
        Self { messages, up: Up::Z, warnings: Vec::new() }
    }

    /// Adds a warning if the take looks as if `up` were the wrong axis.
    pub fn check_upright(&mut self) {
        self.warnings.extend(upright::warning(&self.messages, self.up));
    }

    /// Turns the messages so that `up` becomes Z.
    pub fn stand(&mut self) {
        let up = std::mem::replace(&mut self.up, Up::Z);
        self.messages.iter_mut().for_each(|message| up.stand(message));
    }
}

type Outcome<T> = Result<T, TakeError>;

fn fault(line: usize, cause: impl std::fmt::Display) -> TakeError {
    TakeError(format!("line {line}: {cause}"))
}

/// Metres to a unit, given by its symbol or its name in any case. A field of fixed width may cut the name short.
fn metres_in(unit: &str) -> Result<f64, String> {
    const UNITS: [(f64, [&str; 3]); 6] = [
        (1.0, ["m", "meters", "metres"]),
        (0.001, ["mm", "millimeters", "millimetres"]),
        (0.01, ["cm", "centimeters", "centimetres"]),
        (0.1, ["dm", "decimeters", "decimetres"]),
        (0.0254, ["in", "inch", "inches"]),
        (0.3048, ["ft", "foot", "feet"]),
    ];
    let given = unit.trim().trim_end_matches('.').to_lowercase();
    let is_meant = |name: &&str| *name == given || (given.len() > 1 && name.starts_with(&given));
    let found = UNITS.iter().find(|(_, names)| names.iter().any(is_meant));
    found.map(|&(metres, _)| metres).ok_or_else(|| format!("{:?} is not a known unit of length", unit.trim()))
}

fn ended_early(frames: usize, promised: usize) -> Option<String> {
    (frames < promised)
        .then(|| format!("ends early: it holds {frames} whole frames of the {promised} that it promises"))
}

/// Whether the last row of `text` was cut off: it has no line end, and lacks cells or the decimals of its last number.
fn is_cut_off(text: &str, row: &[impl AsRef<str>], lacks_cells: bool) -> bool {
    let decimals = |cell: &str| cell.trim().rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len());
    let lacks_digits = matches!(row, [.., before, last] if decimals(last.as_ref()) < decimals(before.as_ref()));
    !text.ends_with(['\n', '\r']) && (lacks_cells || lacks_digits)
}

/// The numbers in `columns` of a row; none if any cell is empty, absent or NaN.
fn numbers<const N: usize>(cells: &[impl AsRef<str>], columns: [usize; N], line: usize) -> Outcome<Option<[f64; N]>> {
    let mut values = [0.0; N];
    for (value, column) in values.iter_mut().zip(columns) {
        *value = match cells.get(column).map_or("", |cell| cell.as_ref().trim()) {
            "" => f64::NAN,
            cell => cell
                .replace(',', ".")
                .parse()
                .map_err(|_| fault(line, format!("column {}: \"{cell}\" is not a number", column + 1)))?,
        };
    }
    Ok(values.iter().all(|value: &f64| value.is_finite()).then_some(values))
}

/// Gathers a take's messages, and checks them.
#[derive(Default)]
struct TakeBuilder {
    messages: Vec<Message>,
    warnings: Vec<String>,
    samples: usize,
    has_sighting: bool,
}

impl TakeBuilder {
    fn add(&mut self, message: Message) -> Result<(), String> {
        message.check().map_err(|error| error.to_string())?;
        // In memory a pose, or a marker's name, weighs about as much as four markers.
        let (samples, is_seen) = match &message {
            Message::Markers(markers) => (
                4 + markers.points.len() * if markers.names.is_some() { 4 } else { 1 },
                markers.points.iter().any(Option::is_some),
            ),
            other => (4, matches!(other, Message::Pose(pose) if pose.tracked)),
        };
        (self.samples, self.has_sighting) = (self.samples + samples, self.has_sighting || is_seen);
        self.messages.push(message);
        if self.samples > MOST_SAMPLES {
            Err("the take is too long to hold; export fewer frames or markers".into())
        } else {
            Ok(())
        }
    }

    fn finish(self, up: Up) -> Outcome<Take> {
        let take = Take { messages: self.messages, up, warnings: self.warnings };
        self.has_sighting.then_some(take).ok_or_else(TakeError::nothing_tracked)
    }
}

/// Names are kept with a set of markers only while they are few, since every frame repeats them.
fn marker_names(names: Vec<String>) -> Option<Vec<String>> {
    (names.len() <= 128 && names.iter().all(|name| name.len() <= 64)).then_some(names)
}
