//! The live document, with one entity for each item, and the model, with one for each building.
//!
//! [`Edit`] messages are the only way to change the document. Each change is checked and recorded for undo, and the
//! stages then rebuild the buildings that it touches. No window is needed.

pub mod names;

mod apply;
mod autosave;
mod batch;
mod built;
mod check;
mod document;
mod edit;
mod files;
mod hands;
mod history;
mod import;
mod job;
mod measure;
mod notices;
mod open_file;
mod presets;
mod problems;
mod rebuild;
mod shape;
mod stage;
mod underlays;

pub use apply::{Journal, JournalEntry, apply_edits};
pub use autosave::{Autosave, Leftover};
pub use batch::{Batch, BatchKind};
use bevy::{
    ecs::schedule::{ScheduleLabel, SingleThreadedExecutor},
    prelude::*,
};
pub use built::Built;
pub use document::{Document, Stored};
pub use edit::{Change, Drag, Edit, Patch};
pub use files::{FileRequest, serve};
pub use hands::{Guest, LocalHand, find_guest, hand_of, local_hand, name_of};
pub use history::History;
pub use job::Job;
pub use measure::Measures;
pub use notices::{Notice, Notices, sentence};
pub use open_file::OpenFile;
pub use presets::Presets;
pub use problems::Problems;
pub use rebuild::{Building, Dragging, Steps};
pub use scene::items::{Item, ItemId, Items, Part};
pub use shape::{Figures, Shape, Shapes, shown};
pub use stage::Output;

/// The steps of a frame, in order.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum EditSystems {
    /// Devices say what the user did.
    Read,
    /// Tools turn that into `Edit` messages.
    Act,
    /// The only writer of the document's components; records undo.
    Apply,
    /// The stages, on what changed. A building keeps its last good shape meanwhile.
    Rebuild,
    /// Whatever shows or reports the model.
    Show,
}

/// Keeps the document and its model.
pub struct ModelPlugin;

impl Plugin for ModelPlugin {
    fn build(&self, app: &mut App) {
        use EditSystems::{Act, Apply, Read, Rebuild, Show};
        // The heavy work is in jobs. Handing a frame's small systems to other threads takes longer than running them.
        for label in [First.intern(), PreUpdate.intern(), Update.intern(), PostUpdate.intern(), Last.intern()] {
            app.edit_schedule(label, |schedule| _ = schedule.set_executor(SingleThreadedExecutor::new()));
        }
        app.world_mut().spawn(LocalHand);
        app.add_message::<Edit>()
            .add_message::<FileRequest>()
            .init_resource::<document::Index>()
            .init_resource::<document::Settings>()
            .init_resource::<history::Authors>()
            .init_resource::<rebuild::Sorting>()
            .init_resource::<stage::Progress>()
            .init_resource::<document::Underlays>()
            .init_resource::<Dragging>()
            .init_resource::<Notices>()
            .init_resource::<OpenFile>()
            .init_resource::<Presets>()
            .init_resource::<Problems>()
            .configure_sets(Update, (Read, Act, Apply, Rebuild, Show).chain())
            .add_systems(Update, (apply_edits, files::serve_requests, underlays::read).chain().in_set(Apply))
            .add_systems(Update, (rebuild::stages(), problems::list).chain().in_set(Rebuild))
            .add_systems(Update, autosave::keep_copy.run_if(resource_exists::<Autosave>).in_set(Show));
    }
}
