//! The added and cut pieces of the CSG body.

mod handling;
mod shape;

use geometry::{Source, csg};
pub use handling::Preset;
use serde::{Deserialize, Serialize};
pub use shape::Shape;

use super::Built;
use crate::check::{self, Checked};

/// The most elements in one segment.
pub const MOST_SHAPES: usize = 256;

/// Whether a segment is material or the lack of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// It joins the body.
    #[default]
    Add,
    /// It is taken out of all added segments, whatever their order.
    Cut,
}

/// One added or cut piece: the points that all of its elements share.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a segment, as a JSON object")]
#[non_exhaustive]
pub struct Segment {
    /// What the user calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it touches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<String>,
    /// Added or cut.
    #[serde(default)]
    pub mode: Mode,
    /// What it is the intersection of.
    pub elements: Vec<Shape>,
    /// Whether, as a cut, it is also taken out of the scene's other closed bodies.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cuts_all: bool,
}

impl Segment {
    /// A segment without a name.
    pub fn new(mode: Mode, elements: Vec<Shape>) -> Self {
        Self { name: None, building: None, mode, elements, cuts_all: false }
    }

    /// Finds the first value that a segment may not hold.
    pub fn check(&self) -> Checked {
        check_count(self.elements.len())?;
        check::each("elements", &self.elements, Shape::check)
    }

    pub(crate) fn cuts_other_bodies(&self) -> bool {
        self.mode == Mode::Cut && self.cuts_all
    }

    pub(crate) fn piece(&self, index: usize) -> csg::Piece {
        csg::Piece::new(Source::Segment(index), self.elements.iter().map(Shape::primitive).collect())
    }
}

pub(crate) fn check_count(count: usize) -> Checked {
    check::require((1..=MOST_SHAPES).contains(&count), "elements", || {
        format!("a segment has from 1 to {MOST_SHAPES} elements, not {count}")
    })
}

/// Each of `segments` comes with the index of its source.
pub(crate) fn build(segments: &[&(usize, Segment)]) -> Built {
    if segments.iter().all(|(_, segment)| segment.cuts_other_bodies()) {
        return Built::default();
    }
    let pieces = |mode: Mode| {
        let chosen = segments.iter().filter(|(_, segment)| segment.mode == mode);
        chosen.map(|(index, segment)| segment.piece(*index)).collect::<Vec<_>>()
    };
    match csg::evaluate(&pieces(Mode::Add), &pieces(Mode::Cut)) {
        Ok((brep, warnings)) => Built { warnings, ..Built::of(brep) },
        Err(problem) => Built::failed(problem),
    }
}
