//! Readers of models.
//!
//! Each reader lists what its file holds, and one tidying step makes bodies of that: in metres,
//! Z up, welded, facing outward, with coplanar triangles merged.

mod city;
mod dxf;
mod georeference;
mod map;
mod obj;
mod off;
mod options;
mod picture;
mod ply;
mod soup;
mod stl;
mod tidy;
mod words;

use std::path::Path;

use geometry::{Brep, Point};
pub use georeference::Georeference;
#[doc(hidden)]
pub use map::Footprint;
pub use options::{ImportOptions, Units, Up};
#[doc(hidden)]
pub use picture::{PICTURE_EXTENSIONS, Raster, read_picture};
use soup::Soup;

use crate::{FileError, TextDecoder, extension};

/// The extensions of the models that [`read_model`] knows.
pub const EXTENSIONS: &[&str] =
    &["json", "jsonl", "cityjson", "obj", "dxf", "off", "ply", "stl", "geojson", "geojsonl", "osm"];

/// What a model file holds.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Imported {
    /// Its faces.
    pub bodies: Vec<ImportedBody>,
    /// The ends of its lines.
    pub line_vertices: Vec<Point>,
    /// Its lines, as pairs of indices into `line_vertices`.
    pub lines: Vec<[usize; 2]>,
    /// The buildings of a map.
    #[doc(hidden)]
    pub footprints: Vec<Footprint>,
    /// Whose data a map is.
    pub credit: Option<String>,
    /// The layers of a DXF that hold something, chosen or not, sorted.
    pub layers: Vec<String>,
    /// Where on the map it came from.
    pub georeference: Option<Georeference>,
    /// The ids of all buildings in a city model or a map, chosen or not.
    pub buildings: Vec<String>,
    /// The levels of detail of the chosen buildings, rising.
    pub lods: Vec<String>,
    /// What was left out or is in doubt.
    pub warnings: Vec<String>,
}

/// One object of a model file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ImportedBody {
    /// What the file calls it.
    pub name: Option<String>,
    /// In a city model, the id of the building that it is, or is part of.
    pub building: Option<String>,
    /// Its shape.
    pub brep: Brep,
}

/// The place in a file, where there is one, and what is wrong there.
type Fault = String;

/// Reads the `bytes` of the file at `path`. Content that names its format outranks the extension.
///
/// Gives `None` for JSON without a `type`, which is left to be read as a scene.
pub fn read_model(path: &Path, bytes: &[u8], options: &ImportOptions) -> Result<Option<Imported>, FileError> {
    let read = || {
        let from_text = |read: fn(&str) -> Result<Soup, Fault>| {
            let decoder = TextDecoder::new(bytes, options.encoding);
            read(&decoder.decode(bytes)).map(|soup| soup.decoded_by(decoder))
        };
        let from_map = |read: fn(&str, &ImportOptions) -> Result<Imported, Fault>| {
            let decoder = TextDecoder::new(bytes, options.encoding);
            let mut map = read(&decoder.decode(bytes), options)?;
            map.warnings.extend(decoder.warning(map.footprints.iter().filter_map(|footprint| footprint.tag("name"))));
            Ok(Some(map))
        };
        let soup = match format_of(path, bytes).as_str() {
            "osm" => return from_map(map::osm::read),
            format @ ("json" | "jsonl" | "cityjson" | "geojson" | "geojsonl") => {
                let decoder = TextDecoder::new(bytes, options.encoding);
                let text = decoder.decode(bytes);
                if format.starts_with("geo") || map::geojson::is_meant(&text) {
                    return from_map(map::geojson::read);
                } else if !city::is_meant(&text) {
                    return Ok(None);
                }
                city::read(&text, options)?.decoded_by(decoder)
            }
            "obj" => from_text(obj::read)?,
            "off" => from_text(off::read)?,
            "dxf" => dxf::read(bytes, options)?,
            "ply" => ply::read(bytes)?,
            "stl" => stl::read(bytes, options.encoding)?,
            _ => return Err(format!("the extension names no readable format; use .{}", EXTENSIONS.join(", ."))),
        };
        tidy::finish(soup, options).map(Some)
    };
    read().map_err(|fault: Fault| FileError::new(path, fault))
}

fn format_of(path: &Path, bytes: &[u8]) -> String {
    // Dropping all but printable ASCII reads the start of any encoding alike.
    let start: Vec<u8> = bytes.iter().take(256).copied().filter(u8::is_ascii_graphic).collect();
    let marks: [(&[u8], &str); 5] = [
        (b"{\"", "json"),
        (b"plyformat", "ply"),
        (b"AutoCADBinaryDXF", "dxf"),
        (b"0SECTION2", "dxf"),
        (b"<osm", "osm"),
    ];
    let declaration = start.starts_with(b"<?xml").then(|| start.iter().position(|&byte| byte == b'>')).flatten();
    let start = &start[declaration.map_or(0, |end| end + 1)..];
    let marked = marks.into_iter().find(|(mark, _)| start.starts_with(mark) && !stl::is_whole_binary(bytes));
    marked.map_or_else(|| extension(path), |(_, format)| format.to_owned())
}
