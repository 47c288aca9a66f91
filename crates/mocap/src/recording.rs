//! Recordings: messages as JSON Lines, each with its time.

use crate::{Message, MessageError};

/// A recording that cannot be played.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecordingError {
    /// A line, counted from 1, is not a message.
    #[error("line {0}: {1}")]
    Line(usize, MessageError),
    /// There is nothing to play.
    #[error("holds no messages")]
    Empty,
}

/// Reads every message. Blank lines are skipped, and so is a last line that a crash cut short.
pub fn parse(text: &str) -> Result<Vec<Message>, RecordingError> {
    let mut messages = Vec::new();
    let breaks = if text.contains('\n') { '\n' } else { '\r' };
    for (number, line) in (1..).zip(text.split_inclusive(breaks)).filter(|(_, line)| !line.trim().is_empty()) {
        let is_cut_short = !line.ends_with(breaks) && !line.trim_end().ends_with('}') && !messages.is_empty();
        match Message::parse_recorded(line) {
            Ok(message) => messages.push(message),
            Err(_) if is_cut_short => {}
            Err(error) => return Err(RecordingError::Line(number, error)),
        }
    }
    if messages.is_empty() { Err(RecordingError::Empty) } else { Ok(messages) }
}
