//! The roof of a group of walls, or of a neighbour.

pub use geometry::roof::Shape;
use geometry::{
    Point,
    outline::{self, Outline},
    roof::{self as raising, Raised, Slope},
};
use serde::{Deserialize, Serialize};

use super::Material;
use crate::check::{self, Checked};

/// The range of a pitch, in degrees.
pub const PITCHES: std::ops::RangeInclusive<f64> = 1.0..=85.0;

/// The least height of walls, and of a roof's `rise`, in metres.
pub const LOWEST: f64 = 0.01;

/// The most of both, in metres.
pub const HIGHEST: f64 = 10_000.0;

/// Every shape with its name, in the order in which to offer them.
pub const SHAPES: [(Shape, &str); 7] = [
    (Shape::Hip, "hip"),
    (Shape::Gable, "gable"),
    (Shape::HalfHip, "half-hip"),
    (Shape::Mansard, "mansard"),
    (Shape::Shed, "shed"),
    (Shape::Flat, "flat"),
    (Shape::Parapet, "parapet"),
];

/// What makes a group of walls a building.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a roof, as a JSON object")]
#[non_exhaustive]
pub struct Roof {
    /// Its shape.
    #[serde(with = "by_name")]
    pub shape: Shape,
    /// The level on which the walls stand.
    #[serde(skip_serializing_if = "is_usual")]
    pub base: f64,
    /// How high the walls are.
    pub height: f64,
    /// In degrees, for each side that has none of its own. A mansard's lower slope is always steep.
    pub pitch: f64,
    /// How far above the walls a parapet, a half-hip's gable or a mansard's steep part ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rise: Option<f64>,
    /// What it is covered with.
    #[serde(skip_serializing_if = "is_usual")]
    pub material: Material,
}

/// What the roof does over one wall, where that differs from the rest.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Side {
    /// In degrees.
    pub pitch: Option<f64>,
    /// Whether the wall goes up to the ridge. For a shed roof, `false` is the low side.
    pub gable: Option<bool>,
}

/// One of the faces that a wall of a roofed group has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Tier {
    /// The wall itself.
    #[default]
    Wall,
    /// The roof over it.
    Roof,
    /// A mansard's second slope, or the hip over a half-hip's gable.
    UpperRoof,
}

pub(crate) fn is_usual<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Default for Roof {
    fn default() -> Self {
        Self { shape: Shape::Flat, base: 0.0, height: 3.0, pitch: 35.0, rise: None, material: Material::White }
    }
}

impl Roof {
    /// Its `rise`, or else the usual one of its shape.
    pub fn rise(&self) -> f64 {
        self.rise.unwrap_or(match self.shape {
            Shape::Parapet => 0.6,
            Shape::HalfHip => 1.2,
            Shape::Flat | Shape::Shed | Shape::Hip | Shape::Gable | Shape::Mansard => 2.0,
        })
    }

    /// Whether it has a pitch.
    pub fn slopes(&self) -> bool {
        !matches!(self.shape, Shape::Flat | Shape::Parapet)
    }

    /// The same after `motion`. Walls stay upright, so only a rise or fall counts.
    pub(crate) fn moved(self, motion: &geometry::Motion) -> Self {
        let stays_level = (motion * geometry::Vector::z()).z > 1.0 - 1e-9;
        Self { base: self.base + if stays_level { motion.translation.z } else { 0.0 }, ..self }
    }

    pub(crate) fn form(&self) -> raising::Roof {
        raising::Roof { shape: self.shape, base: self.base, eaves: self.base + self.height, rise: self.rise() }
    }

    /// The building on `outline`, with face `Element(n)` for its wall `n`.
    pub(crate) fn over(&self, outline: &Outline) -> Raised {
        let walls = Vec::from_iter(outline.0.iter().map(|ring| outline::walls_along(ring)));
        let slopes = vec![Slope { pitch: self.pitch, gable: None }; walls.iter().map(Vec::len).sum()];
        raising::raise(&walls, &self.form(), &slopes)
    }

    pub(crate) fn check(&self) -> Checked {
        check::point("base", &Point::new(0.0, 0.0, self.base))?;
        for (field, metres) in [("height", self.height), ("rise", self.rise())] {
            let is_in_range = (LOWEST..=HIGHEST).contains(&metres);
            check::require(is_in_range, field, || format!("must be from {LOWEST} to {HIGHEST} m, not {metres}"))?;
        }
        check_pitch(self.pitch)
    }
}

pub(crate) fn check_pitch(pitch: f64) -> Checked {
    let cause = || format!("must be from {} to {} degrees, not {pitch}", PITCHES.start(), PITCHES.end());
    check::require(PITCHES.contains(&pitch), "pitch", cause)
}

mod by_name {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    use super::{SHAPES, Shape};

    pub fn serialize<S: Serializer>(shape: &Shape, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(SHAPES.iter().find(|(own, _)| own == shape).map_or("", |(_, name)| name))
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(text: D) -> Result<Shape, D::Error> {
        let name = String::deserialize(text)?;
        let unknown =
            || D::Error::custom(format!("{name:?} is no roof; use {}", SHAPES.map(|(_, name)| name).join(", ")));
        SHAPES.iter().find(|(_, own)| *own == name).map(|(shape, _)| *shape).ok_or_else(unknown)
    }
}
