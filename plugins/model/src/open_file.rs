//! Which file the document is in, and whether that is up to date.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;
use scene::{Scene, items::Listing};

/// The document's file.
#[derive(Resource, Debug)]
pub struct OpenFile {
    pub(crate) path: Option<PathBuf>,
    /// The document as its file has it, and the latest revision that is the same.
    pub(crate) saved: Option<(Arc<Listing>, u64)>,
    pub(crate) arrival: u64,
}

impl Default for OpenFile {
    fn default() -> Self {
        Self { path: None, saved: Some(Default::default()), arrival: 0 }
    }
}

impl OpenFile {
    /// Where the scene was opened from or last saved. A model is never the scene's file.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether the document at `revision` holds work that is in no file.
    pub fn is_unsaved(&self, revision: u64) -> bool {
        self.saved.as_ref().is_none_or(|(_, saved)| *saved != revision)
    }

    /// The revision at which a file was last opened or imported.
    pub fn arrival(&self) -> u64 {
        self.arrival
    }

    /// Says that another scene takes the document's place at `revision`, and must not be saved over its file.
    pub fn detach(&mut self, revision: u64) {
        (self.path, self.arrival) = (None, revision);
    }

    /// Undo or redo may have led back to what is in the file.
    pub(crate) fn compare(&mut self, now: &Scene, revision: u64) {
        if let Some((_, same)) = self.saved.as_mut().filter(|(saved, _)| saved.scene == *now) {
            *same = revision;
        }
    }
}
