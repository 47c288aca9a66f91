//! What a file may not say for itself.

use std::str::FromStr;

use geometry::Point;

use crate::Encoding;

/// How to read a model. Start from [`ImportOptions::default`].
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The file's axis that points up.
    pub up: Up,
    /// The file's unit of length. By default the one that it declares, or else metres.
    pub units: Option<Units>,
    /// The ids of the city objects to read, with their parts. By default all buildings.
    pub buildings: Vec<String>,
    /// The level of detail to read, such as `2.2`, or `2` for the best of 2.x. By default each building's best.
    pub lod: Option<String>,
    /// Whether coplanar triangles stay apart.
    pub keep_triangles: bool,
    /// Whether a DXF's frozen layers, layers that are off and invisible entities are read too.
    pub include_hidden: bool,
    /// The layers of a DXF to read, hidden or not. By default all.
    pub layers: Vec<String>,
    /// The encoding of the file's text. By default the one that it declares, or else the likeliest.
    pub encoding: Option<Encoding>,
}

/// The axis that points up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Up {
    /// Rare.
    X,
    /// As in most OBJ files from animation tools.
    Y,
    /// As in CAD and in scenes.
    #[default]
    Z,
}

impl Up {
    /// Turns, and never mirrors, so that this axis becomes Z.
    pub(super) fn stand(self, point: Point) -> Point {
        match self {
            Self::X => Point::new(0.0 - point.z, point.y, point.x),
            Self::Y => Point::new(point.x, 0.0 - point.z, point.y),
            Self::Z => point,
        }
    }
}

impl FromStr for Up {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().as_str() {
            "x" => Ok(Self::X),
            "y" => Ok(Self::Y),
            "z" => Ok(Self::Z),
            _ => Err("use x, y or z".into()),
        }
    }
}

/// A unit of length.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Units(f64);

impl Units {
    /// Each unit that has a name, by its symbol.
    pub const NAMED: &[(&str, Self)] = &[
        ("mm", Self(0.001)),
        ("cm", Self(0.01)),
        ("dm", Self(0.1)),
        ("m", Self(1.0)),
        ("km", Self(1000.0)),
        ("in", Self(0.0254)),
        ("ft", Self(0.3048)),
        ("us-ft", Self(1200.0 / 3937.0)),
        ("yd", Self(0.9144)),
    ];

    /// Its length in metres.
    pub fn metres(self) -> f64 {
        self.0
    }
}

impl FromStr for Units {
    type Err = String;

    /// Reads a symbol, or a number of metres.
    fn from_str(name: &str) -> Result<Self, String> {
        let named = Self::NAMED.iter().find(|(symbol, _)| symbol.eq_ignore_ascii_case(name)).map(|(_, units)| *units);
        let number = || name.parse().ok().filter(|metres: &f64| metres.is_finite() && *metres > 0.0).map(Self);
        named.or_else(number).ok_or_else(|| {
            let symbols: Vec<&str> = Self::NAMED.iter().map(|(symbol, _)| *symbol).collect();
            format!("use {}, or the unit's length in metres", symbols.join(", "))
        })
    }
}
