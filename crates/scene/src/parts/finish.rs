//! Chamfers and rounding, applied to a body last.

use std::sync::Arc;

use geometry::{Brep, Problem};
use serde::{Deserialize, Serialize};

use super::Built;
use crate::check::Checked;

/// One step of a body's rounding.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finish {}

/// How well a body was rounded.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Rounding {}

impl Finish {
    pub(crate) fn check(&self) -> Checked {
        Ok(())
    }
}

pub(crate) fn apply(brep: &Arc<Brep>, _steps: &[Finish]) -> Built {
    Built { errors: vec![Problem::new("rounding cannot be built by this version")], ..Built::of(brep.clone()) }
}
