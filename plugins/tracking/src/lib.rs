//! Tracking streams in the ECS.
//!
//! The sockets run on a thread of their own. Whoever acts on gestures takes them from [`next_delivery`] one at a
//! time, so each press meets the document as the presses before it left it. No window is needed.

mod guests;
mod lines;
mod pace;
mod publish;
mod record;
mod replay;
mod state;
mod welded_mesh;

use bevy::prelude::*;
use model::{Built, Document, EditSystems, Notices, Presets, apply_edits};
pub use pace::keep_pace;
use scene::Report;
use state::Arrival;
pub use state::{Deed, Delivery, ScreenLink, Tracking, open_profile};
pub use streams::{Hub, Phones, QrCode, Recorder, Replier, Source, SourceStatus, State};
pub use welded_mesh::WeldedMesh;

/// Answers `get_scene` and `subscribe`, and keeps and replays recordings. It needs a [`Tracking`] resource and the model plugin.
pub struct TrackingPlugin;

impl Plugin for TrackingPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<record::Backlog>()
            .add_systems(Update, record::begin.in_set(EditSystems::Read))
            .add_systems(
                Update,
                (publish::publish, record::write_desk_edits, end_frame).chain().in_set(EditSystems::Show),
            );
    }
}

/// The next thing that a person did. The edits of a recording that come before it are applied.
pub fn next_delivery(world: &mut World) -> Option<Delivery> {
    // Running a system fails only if a plugin is missing, which any test would show.
    loop {
        record::write_edits(world);
        match world.resource_mut::<Tracking>().next_arrival()? {
            Arrival::Delivery(delivery) => return Some(delivery),
            Arrival::Departure(id) => _ = model::find_guest(world, &id).map(|guest| world.despawn(guest)),
            Arrival::Line(line) => {
                let hand = model::hand_of(world, line.hand());
                let _ = world.run_system_cached_with(replay::follow, (hand, line));
            }
            Arrival::GesturesOnly => _ = world.run_system_cached(replay::start_as_version_1),
            Arrival::ReplayEnded => {
                world.resource_mut::<Presets>().borrowed = None;
                // What follows has the wall clock's times, and a run that ends here must record none of it.
                return None;
            }
        }
        let _ = world.run_system_cached(apply_edits);
    }
}

fn end_frame(mut tracking: ResMut<Tracking>, document: Document, built: Built, mut notices: ResMut<Notices>) {
    tracking.busy_since = None;
    tracking.record(Recorder::flush);
    for news in std::mem::take(&mut tracking.news) {
        news.map(|done| notices.tell(done)).unwrap_or_else(|trouble| notices.warn(trouble));
    }
    if let Some(client) = tracking.asking.take_if(|_| built.is_current()) {
        let (scene, report) = (&document.snapshot().scene, Report::of(&built.model()));
        client.answer(serde_json::json!({"type": "scene", "scene": scene, "report": report}).to_string());
    }
}
