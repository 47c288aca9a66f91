//! The one error that users see about a file.

use std::path::{Path, PathBuf};

/// A file that could not be read or written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// The place in it, where there is one, and what is wrong there.
    pub cause: String,
}

impl FileError {
    /// An error about `path`.
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), cause: cause.to_string() }
    }
}
