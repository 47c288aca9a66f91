//! Recorded takes as messages, in metres and on the file's own axes.

mod c3d;
mod motive;
mod trc;

pub use c3d::read_c3d;
pub use motive::read_motive_csv;
pub use trc::read_trc;

use crate::Message;

/// The most bodies and markers, over all frames, in one take.
const MOST_SAMPLES: usize = 8_000_000;

/// Why a take cannot be played, starting with the place if there is one.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TakeError(String);

type Outcome<T> = Result<T, TakeError>;

fn fault(line: usize, cause: impl std::fmt::Display) -> TakeError {
    TakeError(format!("line {line}: {cause}"))
}

fn metres_in(unit: &str) -> Result<f64, String> {
    match unit.trim().to_lowercase().as_str() {
        "m" | "meters" | "metres" => Ok(1.0),
        "cm" | "centimeters" | "centimetres" => Ok(0.01),
        "mm" | "millimeters" | "millimetres" => Ok(0.001),
        _ => Err(format!("\"{}\" is not a known unit of length", unit.trim())),
    }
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
struct Take {
    messages: Vec<Message>,
    samples: usize,
    has_sighting: bool,
}

impl Take {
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

    fn finish(self) -> Outcome<Vec<Message>> {
        let empty = || TakeError("nothing is tracked in this take; export it with rigid bodies or markers".into());
        self.has_sighting.then_some(self.messages).ok_or_else(empty)
    }
}

/// Names are kept with a set of markers only while they are few, since every frame repeats them.
fn marker_names(names: Vec<String>) -> Option<Vec<String>> {
    (names.len() <= 128 && names.iter().all(|name| name.len() <= 64)).then_some(names)
}
