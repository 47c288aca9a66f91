//! The stage that takes openings and cuts out of a closed body.

use std::sync::Arc;

use geometry::Brep;

use super::Built;
use crate::{Origin, Scene};

/// Everything that is taken out of one body.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cuts {}

impl Cuts {
    /// The cuts that apply to the body of `origin`, if any do.
    pub fn of(scene: &Scene, _origin: Origin) -> Option<Self> {
        (!scene.openings.is_empty()).then_some(Self {})
    }

    pub fn apply(&self, brep: &Arc<Brep>) -> Built {
        Built::of(brep.clone())
    }
}
