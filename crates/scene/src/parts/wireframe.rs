//! Edges that become a solid.

use geometry::{Point, Problem, Source};
use serde::{Deserialize, Serialize};

use super::{Built, Finish};
use crate::check::{self, Checked};

/// Edges that become a solid.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Wireframe {
    /// What the user calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The corners.
    pub vertices: Vec<Point>,
    /// Pairs of indices into `vertices`.
    pub edges: Vec<[usize; 2]>,
    /// Which solution of an ambiguous frame is shown, counted from 0 in ranked order.
    pub choice: usize,
    /// Rounding for this body alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub finish: Vec<Finish>,
}

impl Wireframe {
    pub(crate) fn check(&self) -> Checked {
        check::each("finish", &self.finish, Finish::check)
    }

    pub(crate) fn build(&self, index: usize) -> Built {
        Built::failed(Problem::about(Source::Wireframe(index), "cannot be built by this version"))
    }
}

/// What the search for a wireframe's solids found.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Search {
    /// How many solids the frame can be.
    pub solutions: usize,
}
