//! The groups that can be placed.

use std::path::PathBuf;

use bevy::prelude::*;
use scene::parts::elements::Preset;

/// The presets beside the built-in ones.
#[derive(Resource, Debug, Default)]
pub struct Presets {
    /// The user's.
    pub own: Vec<Preset>,
    /// Where those are kept.
    pub file: Option<PathBuf>,
    /// A recording's, which stand in for the user's while it plays, and are never saved.
    pub borrowed: Option<Vec<Preset>>,
}

impl Presets {
    /// Those in use.
    pub fn in_use(&self) -> &[Preset] {
        self.borrowed.as_ref().unwrap_or(&self.own)
    }
}
