//! A plan or a picture that lies on the ground, or on a storey, to be traced.

use std::path::{Component, Path, PathBuf};

pub use formats::import::{PICTURE_EXTENSIONS, Raster};
use formats::{
    FileError,
    import::{ImportOptions, read_model, read_picture},
};
use geometry::{
    Bounds, Point, Point2,
    nalgebra::{Rotation2, Vector2},
};
use serde::{Deserialize, Serialize};

use super::roof::is_usual;
use crate::check::{self, Checked};

/// How wide a new picture is, in metres, until it is scaled.
const USUAL_WIDTH: f64 = 20.0;

/// A drawing that lies farther out than this, in metres, is brought to the origin.
const NEAR: f64 = 1000.0;

/// A file that is shown and snapped to. It is no part of the model, and the scene holds only its name.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an underlay, as a JSON object")]
#[non_exhaustive]
pub struct Underlay {
    /// What the user calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// A PNG, a JPEG or a file of lines. In a scene's file, the path starts from that file's folder.
    pub file: PathBuf,
    /// Where its lower left corner is.
    #[serde(default)]
    pub position: Point,
    /// The metres in one pixel, or in one metre of a drawing.
    pub scale: f64,
    /// How far it is turned counter-clockwise, in degrees.
    #[serde(default, skip_serializing_if = "is_usual")]
    pub angle: f64,
}

/// What an underlay's file holds, measured from its lower left corner.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Tracing {
    /// Its lines.
    pub lines: Vec<[Point2; 2]>,
    /// Its pixels.
    pub picture: Option<Raster>,
    /// Its width and height.
    pub size: Vector2<f64>,
    /// Where that corner is in a drawing.
    corner: Point2,
}

impl Tracing {
    /// Reads a picture, or the lines of a model as seen from above.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        // A scene may name anything, and a pipe or a device would never end.
        if !path.is_file() {
            return Err(FileError::new(path, "the underlay is missing"));
        }
        let bytes = formats::read_bytes(path)?;
        if let Some(picture) = read_picture(path, &bytes)? {
            let size = picture.full_size.map(|side| side as f64).into();
            return Ok(Self { picture: Some(picture), size, ..Self::default() });
        }
        let model = read_model(path, &bytes, &ImportOptions::default())?.unwrap_or_default();
        let ends = Vec::from_iter(model.lines.iter().map(|line| line.map(|end| model.line_vertices[end])));
        let bounds = Bounds::around(ends.iter().flatten().copied());
        let bounds = bounds.ok_or_else(|| FileError::new(path, "is no picture, and has no lines to trace"))?;
        let lines = ends.iter().map(|ends| ends.map(|end| (end - bounds.min).xy().into()));
        let lines = lines.filter(|[from, to]: &[Point2; 2]| from != to).collect();
        Ok(Self { lines, picture: None, size: bounds.size().xy(), corner: bounds.min.xy() })
    }
}

impl Underlay {
    /// A picture about the origin, or a drawing at its own size and place.
    pub fn new(file: &Path, tracing: &Tracing) -> Self {
        let scale = if tracing.picture.is_some() { USUAL_WIDTH / tracing.size.max() } else { 1.0 };
        let keeps_place = tracing.picture.is_none() && tracing.corner.coords.amax() <= NEAR;
        let corner = if keeps_place { tracing.corner.coords } else { tracing.size * -scale / 2.0 };
        let name = file.file_name().map(|name| name.to_string_lossy().into_owned());
        let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        Self { name, file, position: corner.push(0.0).into(), scale, angle: 0.0 }
    }

    /// A point of its tracing, in the scene.
    pub fn place(&self, point: &Point2) -> Point {
        self.position + (Rotation2::new(self.angle.to_radians()) * point.coords * self.scale).push(0.0)
    }

    /// The point of its tracing that is above or below `point`.
    pub fn locate(&self, point: &Point) -> Point2 {
        (Rotation2::new(-self.angle.to_radians()) * (point - self.position).xy() / self.scale).into()
    }

    /// The same, scaled about the first of two points so that they are `length` apart.
    pub fn scaled(&self, [from, to]: [Point; 2], length: f64) -> Self {
        let factor = length / (to - from).xy().norm();
        let position = self.position + ((self.position - from).xy() * (factor - 1.0)).push(0.0);
        Self { position, scale: self.scale * factor, ..self.clone() }
    }

    /// Makes whole a path that starts from `folder`, and gives a warning if nothing is there.
    pub(crate) fn resolve_from(&mut self, folder: &Path) -> Option<String> {
        let given = self.file.clone();
        self.file = std::path::absolute(folder.join(&given)).unwrap_or_else(|_| given.clone());
        (!self.file.is_file())
            .then(|| format!("the underlay {given:?} is missing; put it back, or delete the underlay"))
    }

    /// Makes its path start from `folder`, so that the two can be moved together.
    pub(crate) fn relate_to(&mut self, folder: &Path) {
        let (Ok(folder), true) = (folder.canonicalize(), self.file.is_absolute()) else { return };
        let parent = self.file.parent().and_then(|parent| parent.canonicalize().ok());
        let file = parent.zip(self.file.file_name()).map_or(self.file.clone(), |(parent, name)| parent.join(name));
        let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).map(|(part, _)| part);
        if shared.clone().any(|part| matches!(part, Component::Normal(_))) {
            let up = folder.components().skip(shared.clone().count()).map(|_| Component::ParentDir);
            let parts = up.chain(file.components().skip(shared.count())).map(|part| part.as_os_str().to_string_lossy());
            // Every system reads this separator.
            self.file = parts.collect::<Vec<_>>().join("/").into();
        }
    }

    pub(crate) fn check(&self) -> Checked {
        check::require(self.file.to_str().is_some_and(|name| !name.is_empty()), "file", || {
            "must be a name in Unicode".into()
        })?;
        check::point("position", &self.position)?;
        check::require(self.angle.is_finite(), "angle", || "must be finite".into())?;
        check::length("scale", self.scale)
    }
}
