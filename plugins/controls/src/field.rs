//! Numbers that can be set. The inspector, the remote and the gamepad all change the same ones.

use geometry::Vector;
use model::{Document, ItemId};
use scene::{
    Scene, Units,
    parts::{Finish, construction::Dimension, finish::Scheme},
};

use crate::{Hand, Stack};

/// Which number is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields label them")]
pub enum Quantity {
    Position(ItemId, usize),
    Heading(ItemId),
    Slope(ItemId),
    /// One that only its kind of part has, by its label.
    Own(ItemId, &'static str),
    /// Counted from 1.
    Solution(ItemId),
    Scheme(Stack, usize),
    RoundingSize(Stack, usize),
    RoundingLevels(Stack, usize),
    RoundingAngle(Stack, usize),
    /// That of the tool in hand.
    OfTool,
    GridStep,
    Extent,
    /// That of the building in hand if it has a construction of its own, or else the scene's.
    Construction(Dimension),
    /// Likewise, for the storey with this many levels below it.
    StoreyHeight(usize),
}

/// How a field's number is read.
#[derive(Debug, Clone, PartialEq)]
pub enum Scale {
    /// Metres, shown in the user's units.
    Length,
    /// Degrees.
    Angle,
    /// A plain number.
    Number,
    /// An index into these names.
    Choice(Vec<&'static str>),
}

/// A number that can be set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NumberField {
    /// Which it is.
    pub quantity: Quantity,
    /// What to call it.
    pub label: &'static str,
    /// What it is now.
    pub value: f64,
    /// The least and the most that it can be set to.
    pub range: [f64; 2],
    /// One press of the direction pad.
    pub step: f64,
    /// How it is read.
    pub scale: Scale,
}

pub(crate) const FAR: f64 = 1e6;

impl NumberField {
    pub(crate) fn length(quantity: Quantity, label: &'static str, value: f64, least: f64) -> Self {
        Self { quantity, label, value, range: [least, FAR], step: 0.1, scale: Scale::Length }
    }

    pub(crate) fn angle(quantity: Quantity, label: &'static str, value: f64, range: [f64; 2]) -> Self {
        Self { quantity, label, value, range, step: 5.0, scale: Scale::Angle }
    }

    pub(crate) fn count(quantity: Quantity, label: &'static str, value: usize, most: usize) -> Self {
        Self { quantity, label, value: value as f64, range: [1.0, most as f64], step: 1.0, scale: Scale::Number }
    }

    pub(crate) fn choice(quantity: Quantity, label: &'static str, index: usize, names: Vec<&'static str>) -> Self {
        Self {
            range: [0.0, names.len() as f64 - 1.0],
            scale: Scale::Choice(names),
            ..Self::count(quantity, label, index, 0)
        }
    }

    /// `value` as the user reads it.
    pub fn text(&self, value: f64, units: Units) -> String {
        match &self.scale {
            Scale::Length => units.length(value),
            Scale::Angle => format!("{}°", (value * 100.0).round() / 100.0 + 0.0),
            Scale::Number => format!("{}", (value * 1000.0).round() / 1000.0),
            Scale::Choice(names) => names.get(value as usize).copied().unwrap_or_default().to_owned(),
        }
    }

    /// A small length that a tool uses.
    pub(crate) fn of_tool(quantity: Quantity, label: &'static str, value: f64) -> Self {
        Self { step: 0.05, range: [0.001, 1000.0], ..Self::length(quantity, label, value, 0.0) }
    }

    /// The step of the grid.
    pub fn of_grid(hand: &Hand) -> Self {
        Self::of_tool(Quantity::GridStep, "Grid step", hand.sketcher.step())
    }

    /// How far planes reach from the origin.
    pub fn of_extent(document: &Document) -> Self {
        let range = [1.0, *Scene::EXTENTS.end()];
        Self { step: 10.0, range, ..Self::length(Quantity::Extent, "Site radius", document.settings().extent, 0.0) }
    }

    /// The numbers of the construction that is in force for the building in hand.
    pub fn of_construction(document: &Document, hand: &Hand) -> Vec<Self> {
        let Some(construction) = document.settings().construction_of(hand.building.as_deref()) else {
            return Vec::new();
        };
        let field = |(dimension, (label, step)): (Dimension, _)| Self {
            step,
            range: dimension.about().2,
            ..Self::length(Quantity::Construction(dimension), label, construction.get(dimension), 0.0)
        };
        let labels = [("Outer walls", 0.05), ("Roofs", 0.05), ("Floors", 0.05), ("Storey height", 0.1), ("Eaves", 0.1)];
        Dimension::ALL.into_iter().zip(labels).map(field).collect()
    }

    /// The height of one storey.
    pub fn of_storey(storey: &geometry::construct::Storey) -> Self {
        Self {
            range: Dimension::Storey.about().2,
            ..Self::length(Quantity::StoreyHeight(storey.number), "Height", storey.height, 0.0)
        }
    }

    /// The fields of the rounding step at `index` in `stack`.
    pub fn of_rounding(stack: Stack, index: usize, step: &Finish) -> Vec<Self> {
        let scheme = Scheme::ALL.iter().position(|&scheme| scheme == step.scheme()).unwrap_or(0);
        let quantity = Quantity::RoundingSize(stack, index);
        let size = |label| Self { range: [0.001, 5.0], step: 0.02, ..Self::length(quantity, label, step.size(), 0.0) };
        let size = step.scheme().parameter().map(|parameter| match parameter {
            "alpha" => Self { range: [0.01, 0.49], scale: Scale::Number, ..size("Alpha") },
            "distance" => size("Distance"),
            "width" => size("Width"),
            _ => size("Radius"),
        });
        let scheme =
            Self::choice(Quantity::Scheme(stack, index), "Scheme", scheme, Scheme::ALL.map(Scheme::name).to_vec());
        let levels = Self::count(Quantity::RoundingLevels(stack, index), "Levels", step.levels() as usize, 5);
        let angle = Self::angle(
            Quantity::RoundingAngle(stack, index),
            "Edges from",
            step.min_angle().unwrap_or(0.0),
            [0.0, 175.0],
        );
        [scheme].into_iter().chain(size).chain([levels, angle]).collect()
    }
}

/// The compass bearing of a normal, clockwise from +Y, and its face's slope from level, in degrees.
pub(crate) fn bearing_of(normal: &Vector) -> [f64; 2] {
    [normal.x.atan2(normal.y).to_degrees().rem_euclid(360.0), normal.xy().norm().atan2(normal.z).to_degrees()]
}
