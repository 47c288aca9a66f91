//! A curved surface between two rails.

use geometry::{Point, Problem, Source};
use serde::{Deserialize, Serialize};

use super::{Built, Finish};
use crate::check::{self, Checked};

/// A curved surface between two rails.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Sweep {
    /// What the user calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The control points of the two rails.
    pub rails: [Vec<Point>; 2],
    /// For each pair of rail points, control points from rail 1 to rail 2.
    pub sections: Vec<Vec<Point>>,
    /// Samples for each arc.
    pub steps: usize,
    /// Rounding for this body alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub finish: Vec<Finish>,
}

impl Sweep {
    pub(crate) fn check(&self) -> Checked {
        check::each("finish", &self.finish, Finish::check)
    }

    pub(crate) fn build(&self, index: usize) -> Built {
        Built::failed(Problem::about(Source::Sweep(index), "cannot be built by this version"))
    }
}
