//! Writes what the app received, so that it can be played again.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use formats::FileError;
use mocap::{DocumentLine, Message};

use crate::Event;

/// A recording being made.
#[derive(Debug)]
pub struct Recorder {
    path: PathBuf,
    file: BufWriter<File>,
}

impl Recorder {
    /// Starts a recording. A file with anything in it is never overwritten: a take cannot be made again.
    pub fn create(path: &Path) -> Result<Self, FileError> {
        if path.metadata().is_ok_and(|old| old.len() > 0) {
            return Err(FileError::new(path, "exists already; record to a new file, or remove it first"));
        }
        let file = File::create(path).map_err(|error| unwritable(path, &error))?;
        Ok(Self { path: path.to_owned(), file: BufWriter::new(file) })
    }

    /// Adds an event, with the time at which the app took it.
    pub fn write(&mut self, event: &Event) -> Result<(), FileError> {
        if matches!(event.message, Message::GetScene | Message::Subscribe) {
            return Ok(());
        }
        self.write_at(event.message.clone(), event.time)
    }

    /// Adds a scene or an edit.
    #[doc(hidden)]
    pub fn write_document(&mut self, line: DocumentLine, time: f64) -> Result<(), FileError> {
        self.write_at(Message::Document(line), time)
    }

    fn write_at(&mut self, mut message: Message, time: f64) -> Result<(), FileError> {
        message.set_time(time);
        writeln!(self.file, "{}", message.to_json()).map_err(|error| unwritable(&self.path, &error))
    }

    /// Hands all that was added to the system, so that it outlives a crash.
    pub fn flush(&mut self) -> Result<(), FileError> {
        self.file.flush().map_err(|error| unwritable(&self.path, &error))
    }
}

fn unwritable(path: &Path, error: &std::io::Error) -> FileError {
    FileError::new(path, format!("cannot be written: {error}"))
}
