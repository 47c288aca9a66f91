//! Doors, windows and arches that stay on their wall.

use serde::{Deserialize, Serialize};

use crate::{Scene, check::Checked};

/// A cut that stays on its wall.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opening {
    /// The face element that carries it, counted in the file's order through all groups.
    pub wall: Option<usize>,
}

impl Opening {
    pub(crate) fn check(&self, _scene: &Scene) -> Checked {
        Ok(())
    }
}
