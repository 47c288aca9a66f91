//! Writers of models.

mod obj;

use std::path::Path;

use geometry::Brep;

use crate::{FileError, extension, write_atomically};

/// The extensions that [`write_model`] knows.
pub const EXTENSIONS: &[&str] = &["obj"];

/// A body to be written.
#[derive(Debug, Clone, Copy)]
pub struct NamedBody<'a> {
    /// What the user calls it; any text.
    pub name: &'a str,
    /// Its shape.
    pub brep: &'a Brep,
}

/// Writes `bodies` in the format that the extension of `path` names.
pub fn write_model(path: &Path, bodies: &[NamedBody]) -> Result<(), FileError> {
    let bytes = match extension(path).as_str() {
        "obj" => obj::write(bodies).into_bytes(),
        _ => {
            let known = EXTENSIONS.join(", .");
            return Err(FileError::new(path, format!("the extension names no model format; use .{known}")));
        }
    };
    write_atomically(path, &bytes)
}
