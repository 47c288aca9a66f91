//! The added and cut pieces of the CSG body.

use geometry::Problem;
use serde::{Deserialize, Serialize};

use super::Built;
use crate::check::Checked;

/// One added or cut piece.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Segment {}

impl Segment {
    pub(crate) fn check(&self) -> Checked {
        Ok(())
    }
}

pub(crate) fn build(_segments: &[Segment]) -> Built {
    Built::failed(Problem::new("segments cannot be built by this version"))
}
