//! What is placed inside a constructed building: partitions, the names of rooms, and stairs.

use geometry::{Point, Source, Vector, construct};
use serde::{Deserialize, Serialize};

use crate::check::{self, Checked};

/// An upright inner wall. It fills its storey, and runs both ways to an outer wall or an earlier partition.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a partition, as a JSON object")]
#[non_exhaustive]
pub struct Partition {
    /// What the user calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it is in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<String>,
    /// A point of its middle plane.
    pub position: Point,
    /// The way that it looks. Only the level part counts.
    pub normal: Vector,
    /// In metres.
    #[serde(default = "usual_thickness")]
    pub thickness: f64,
}

/// Names the space that holds its position.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a room, as a JSON object")]
#[non_exhaustive]
pub struct Room {
    /// What the user calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it is in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<String>,
    /// Any point of the room.
    pub position: Point,
}

/// A straight flight up to the next level.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a stair, as a JSON object")]
#[non_exhaustive]
pub struct Stair {
    /// What the user calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it is in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<String>,
    /// The middle of its foot.
    pub position: Point,
    /// The way up. Only the level part counts.
    pub direction: Vector,
    /// In metres.
    #[serde(default = "usual_width")]
    pub width: f64,
}

fn usual_thickness() -> f64 {
    0.1
}

fn usual_width() -> f64 {
    1.0
}

/// The level part of `vector`, at length 1.
fn level(vector: &Vector) -> Option<Vector> {
    geometry::direction(*vector)?.xy().try_normalize(1e-6).map(|way| way.push(0.0))
}

fn check_level(field: &str, vector: &Vector) -> Checked {
    check::direction(field, vector)?;
    check::require(level(vector).is_some(), field, || "points straight up or down; it must have a level part".into())
}

impl Partition {
    /// The least and the greatest thickness.
    pub const THICKNESSES: [f64; 2] = [0.01, 10.0];

    /// One of the usual thickness.
    pub fn new(position: Point, normal: Vector) -> Self {
        Self { name: None, building: None, position, normal, thickness: usual_thickness() }
    }

    /// The way that it looks: level, and at length 1.
    pub fn unit_normal(&self) -> Vector {
        level(&self.normal).unwrap_or_else(Vector::x)
    }

    pub(crate) fn asked(&self, source: Source) -> construct::Partition {
        construct::Partition { source, position: self.position, normal: self.unit_normal(), thickness: self.thickness }
    }

    pub(crate) fn check(&self) -> Checked {
        check::point("position", &self.position)?;
        check_level("normal", &self.normal)?;
        check::length_within("thickness", self.thickness, Self::THICKNESSES)
    }
}

impl Room {
    /// The room at `position`, by this `name`.
    pub fn new(position: Point, name: &str) -> Self {
        Self { name: Some(name.into()), building: None, position }
    }

    pub(crate) fn check(&self) -> Checked {
        check::point("position", &self.position)
    }
}

impl Stair {
    /// The least and the greatest width.
    pub const WIDTHS: [f64; 2] = [0.3, 100.0];

    /// One of the usual width.
    pub fn new(position: Point, direction: Vector) -> Self {
        Self { name: None, building: None, position, direction, width: usual_width() }
    }

    /// The way up in plan, at length 1.
    pub fn unit_direction(&self) -> Vector {
        level(&self.direction).unwrap_or_else(Vector::x)
    }

    #[doc(hidden)]
    pub fn asked(&self, source: Source) -> construct::Stair {
        construct::Stair { source, position: self.position, direction: self.unit_direction(), width: self.width }
    }

    pub(crate) fn check(&self) -> Checked {
        check::point("position", &self.position)?;
        check_level("direction", &self.direction)?;
        check::length_within("width", self.width, Self::WIDTHS)
    }
}
