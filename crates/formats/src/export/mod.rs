//! Writers of models. `docs/exporting.md` says what each format holds.

mod city;
mod dxf;
mod glb;
mod ifc;
mod obj;
mod off;
mod piece;
mod ply;
mod solids;
mod stl;
mod three_mf;

use std::{collections::BTreeMap, path::Path};

use geometry::{
    Brep, Point, Source,
    construct::{Element, FittingKind, Layout},
};

use self::piece::Prepared;
use crate::{FileError, import::Georeference, write_atomically};

/// The extensions that [`write_model`] knows, as [`extension`] gives them.
pub const EXTENSIONS: &[&str] = &["obj", "glb", "stl", "3mf", "ply", "off", "dxf", CITY_JSON, "ifc"];

const CITY_JSON: &str = "city.json";

/// The formats that hold lines.
const WITH_LINES: &[&str] = &["obj", "dxf", "glb", "ply"];

/// A body to be written.
#[derive(Debug, Clone, Copy)]
pub struct NamedBody<'a> {
    /// What the user calls it; any text.
    pub name: &'a str,
    /// Its shape.
    pub brep: &'a Brep,
}

/// Lines that bound no face, to be written.
#[derive(Debug, Clone, Copy)]
pub struct NamedLines<'a> {
    /// What the user calls them; any text.
    pub name: &'a str,
    /// The two ends of each.
    pub lines: &'a [[Point; 2]],
}

/// A material, as far as files can hold one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Paint {
    /// One word, in ASCII.
    pub name: String,
    /// The sRGB colour and opacity.
    pub rgba: [u8; 4],
}

/// A constructed building, taken apart for IFC.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct BuildingModel {
    pub name: String,
    pub elements: Vec<Element>,
    pub layout: Layout,
    /// Its partitions, rooms, stairs and openings.
    pub parts: BTreeMap<Source, PartName>,
    pub fitting_paints: BTreeMap<FittingKind, Paint>,
}

/// What a part is called, and what its GlobalId is made from.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct PartName {
    pub name: Option<String>,
    pub key: String,
}

/// All that goes into a model's file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Contents<'a> {
    /// The bodies. Those without faces are left out.
    pub bodies: Vec<NamedBody<'a>>,
    /// The lines. A format that cannot hold them warns, or refuses if there is nothing else.
    pub lines: Vec<NamedLines<'a>>,
    /// The material of the faces that have none of their own.
    pub plain: Paint,
    /// The material of the faces that each part made.
    pub paints: BTreeMap<Source, Paint>,
    /// Where the model lies on a map.
    pub georeference: Option<&'a Georeference>,
    /// The material of whole bodies, by their places, whatever made their faces.
    #[doc(hidden)]
    pub body_paints: BTreeMap<usize, Paint>,
    /// Only IFC holds these.
    #[doc(hidden)]
    pub buildings: Vec<BuildingModel>,
}

impl<'a> Contents<'a> {
    /// Bodies that are all `plain`, and on no map.
    pub fn new(bodies: Vec<NamedBody<'a>>, plain: Paint) -> Self {
        let (lines, paints, georeference, body_paints, buildings) = Default::default();
        Self { bodies, lines, plain, paints, georeference, body_paints, buildings }
    }
}

/// As [`crate::extension`], but `city.json` counts as one extension.
pub fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    if name.ends_with(&format!(".{CITY_JSON}")) { CITY_JSON.into() } else { crate::extension(path) }
}

/// Writes `contents` in the format that the extension of `path` names. Each warning names its file.
pub fn write_model(path: &Path, contents: &Contents) -> Result<Vec<String>, FileError> {
    let model = Prepared::new(contents);
    let library = model.is_painted().then(|| obj::library_name(path));
    let mut warnings = Vec::new();
    let extension = extension(path);
    let bytes = match extension.as_str() {
        "obj" => obj::write(&model, library.as_deref()).into_bytes(),
        "glb" => glb::write(&model).map_err(|cause| FileError::new(path, cause))?,
        "stl" => stl::write(&model, &mut warnings),
        "3mf" => three_mf::write(&model, &mut warnings).map_err(|cause| FileError::new(path, cause))?,
        "ply" => ply::write(&model),
        "off" => off::write(&model).into_bytes(),
        "dxf" => dxf::write(&model).into_bytes(),
        CITY_JSON => city::write(&model, &mut warnings).into_bytes(),
        "ifc" => ifc::write(&model, contents, &mut warnings).into_bytes(),
        _ => {
            let known = EXTENSIONS.join(", .");
            return Err(FileError::new(path, format!("the extension names no model format; use .{known}")));
        }
    };
    let lines: usize = contents.lines.iter().map(|set| set.lines.len()).sum();
    if lines > 0 && !WITH_LINES.contains(&extension.as_str()) {
        let remedy = format!("this format holds no lines; use .{}, or make a drawing", WITH_LINES.join(", ."));
        if model.pieces.is_empty() && contents.buildings.is_empty() {
            return Err(FileError::new(path, format!("nothing to write: the model has only lines, and {remedy}")));
        }
        warnings.push(format!("{lines} {} left out, as {remedy}", if lines == 1 { "line is" } else { "lines are" }));
    }
    write_atomically(path, &bytes)?;
    warnings.iter_mut().for_each(|warning| *warning = format!("{}: {warning}", path.display()));
    // The materials go last, so that an export that fails has changed nothing.
    if let Some(library) = library.filter(|_| extension == "obj")
        && let Err(error) = write_atomically(&path.with_file_name(library), obj::library(&model).as_bytes())
    {
        warnings.push(format!("{error}, so the model has no colours"));
    }
    Ok(warnings)
}
