//! The INPUT of a command.

use std::path::PathBuf;

use formats::{Encoding, FileError};
use geometry::Problem;
use scene::{
    Evaluator, Model, Scene,
    files::{ImportOptions, Units, Up},
};

use crate::progress::with_bar;

#[derive(clap::Args)]
pub struct Input {
    /// A scene; a model: OBJ, DXF, OFF, PLY, STL, CityJSON or CityJSONSeq; or a map: GeoJSON or OSM XML
    #[arg(id = "input", value_name = "INPUT")]
    pub path: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// What reading the file had to say, kept for the report.
    #[arg(skip)]
    warnings: std::sync::OnceLock<Vec<String>>,
}

/// The flags that say how a model is read.
#[derive(clap::Args)]
pub struct Reading {
    /// The model's axis that points up: x, y or z
    #[arg(long, value_name = "AXIS", default_value = "z", help_heading = HEADING)]
    up: Up,
    /// The model's unit: mm, cm, dm, m, km, in, ft, us-ft, yd, or a length in metres [default: as declared, or m]
    #[arg(long, value_name = "UNIT", help_heading = HEADING)]
    units: Option<Units>,
    /// Read only this CityJSON object and its parts, or this building of a map; repeatable [default: all buildings]
    #[arg(long = "building", value_name = "ID", help_heading = HEADING)]
    buildings: Vec<String>,
    /// The CityJSON level of detail, such as 2.2, or 2 for the best of 2.x [default: the best]
    #[arg(long, value_name = "LEVEL", help_heading = HEADING)]
    lod: Option<String>,
    /// Leave coplanar triangles apart
    #[arg(long, help_heading = HEADING)]
    keep_triangles: bool,
    /// Read only this layer of a DXF; repeatable [default: all that are shown]
    #[arg(long = "layer", value_name = "NAME", help_heading = HEADING)]
    layers: Vec<String>,
    /// Also read a DXF's frozen layers, layers that are off, and invisible entities
    #[arg(long, help_heading = HEADING)]
    include_hidden: bool,
    /// The code page of names in a file that is not Unicode, such as windows-1251 [default: as declared, or a guess]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<Encoding>,
}

const HEADING: &str = "Reading a model";

impl Reading {
    pub fn options(&self) -> ImportOptions {
        let mut options = ImportOptions::default();
        options.up = self.up;
        options.units = self.units;
        options.buildings.clone_from(&self.buildings);
        options.layers.clone_from(&self.layers);
        options.lod.clone_from(&self.lod);
        options.keep_triangles = self.keep_triangles;
        options.include_hidden = self.include_hidden;
        options.encoding = self.encoding;
        options
    }
}

impl Input {
    pub fn open(&self) -> Result<Scene, FileError> {
        let opened = with_bar("reading", |progress| {
            // Ctrl+C ends the process, and nothing has been written by then.
            scene::files::open_watched(&self.path, &self.reading.options(), &|share| {
                progress(share);
                true
            })
        })?;
        self.warnings.get_or_init(|| opened.warnings);
        Ok(opened.scene)
    }

    /// The scene's model, unless some part of it cannot be built. Its warnings start with the file's.
    pub fn evaluate(&self, scene: &Scene) -> Result<Model, FileError> {
        let mut model = Evaluator::default().evaluate(scene);
        model.warnings.splice(..0, self.warnings.get().into_iter().flatten().map(Problem::new));
        match model.errors.first() {
            Some(error) => Err(FileError::new(&self.path, &error.message)),
            None => Ok(model),
        }
    }
}
