//! Readers and writers of models and drawings, and the file handling that they share.

pub mod drawing;
pub mod export;
pub mod import;

mod encoding;
mod error;
mod file;
mod text;

pub use encoding::{Encoding, TextDecoder, decode_text};
pub use error::FileError;
pub use file::{LARGEST_FILE, extension, read_bytes, write_atomically};
