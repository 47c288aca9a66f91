//! Drawings on paper: their layout, and the files that hold them.
//!
//! A [`Page`] is measured in millimetres from its lower left corner. Every format shows the same page.

mod annotate;
pub(crate) mod dxf;
mod fills;
mod fonts;
mod json;
mod layout;
mod page;
mod pdf;
mod picture;
mod plan;
mod scale;
mod sheet;
mod style;
mod svg;

use std::path::Path;

pub use json::to_json;
pub use page::{Figure, Page, Projection};
#[doc(hidden)]
pub use pdf::pages_to_pdf;
pub use picture::Picture;
pub use scale::parse_scale;

use crate::FileError;

/// A kind of file that holds a drawing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Layers of paths, in millimetres.
    Svg,
    /// One page of paths, with its fonts.
    Pdf,
    /// Layers of lines at full size, in metres.
    Dxf,
    /// Pixels.
    Png,
    /// The regions and edges of one view.
    Json,
}

impl Format {
    /// The format that the extension of `path` names.
    pub fn of(path: &Path) -> Result<Self, FileError> {
        match crate::extension(path).as_str() {
            "svg" => Ok(Self::Svg),
            "pdf" => Ok(Self::Pdf),
            "dxf" => Ok(Self::Dxf),
            "png" => Ok(Self::Png),
            "json" => Ok(Self::Json),
            _ => Err(FileError::new(path, "a drawing's name must end in .svg, .pdf, .dxf, .png or .json")),
        }
    }
}
