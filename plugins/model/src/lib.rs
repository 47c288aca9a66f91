//! The live document: one entity for each thing in the scene.
//!
//! [`Edit`] messages are the only way to change it. Each change is checked, recorded for undo, and
//! rebuilt into a [`Rebuilt`] model in the same frame, unless that would take too long. No window is needed.

pub mod names;

mod apply;
mod autosave;
mod document;
mod edit;
mod files;
mod history;
mod item;
mod measure;
mod notices;
mod piece;
mod rebuild;
mod shape;
mod snapshot;
mod transform;
mod worker;

pub use apply::apply_edits;
pub use autosave::{Autosave, Leftover};
use bevy::prelude::*;
pub use document::Document;
pub use edit::{Drag, Edit, Patch};
pub use files::{FileRequest, OpenFile, serve};
pub use history::History;
pub use item::{Item, ItemId, Part};
pub use measure::Measures;
pub use notices::{Notice, Notices, sentence};
pub use piece::{Piece, Stuff};
pub use rebuild::{Builder, Rebuilt};
pub use shape::Shape;
pub use snapshot::Snapshot;
pub use worker::{Worker, panic_text};

/// The stages of an edit, in order.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum EditSystems {
    /// Devices say what the user did.
    Read,
    /// Tools turn that into `Edit` messages.
    Act,
    /// The only writer of the document's components; records undo.
    Apply,
    /// Derives the model, keeping the last good one meanwhile.
    Rebuild,
    /// Whatever shows or reports the model.
    Show,
}

/// Keeps the document and its model.
pub struct ModelPlugin;

impl Plugin for ModelPlugin {
    fn build(&self, app: &mut App) {
        use EditSystems::{Act, Apply, Read, Rebuild, Show};
        app.add_message::<Edit>()
            .add_message::<FileRequest>()
            .init_resource::<document::Index>()
            .init_resource::<document::Settings>()
            .init_resource::<snapshot::Current>()
            .init_resource::<History>()
            .init_resource::<Notices>()
            .init_resource::<OpenFile>()
            .init_resource::<Rebuilt>()
            .init_resource::<rebuild::Rebuilder>()
            .configure_sets(Update, (Read, Act, Apply, Rebuild, Show).chain())
            .add_systems(Update, (apply_edits, files::serve_requests).chain().in_set(Apply))
            .add_systems(Update, rebuild::rebuild.in_set(Rebuild))
            .add_systems(Update, autosave::keep_copy.run_if(resource_exists::<Autosave>).in_set(Show));
    }
}
