//! Writes the scene and the edits of every device into the recording.

use bevy::prelude::*;
use mocap::DocumentLine;
use model::{Change, Document, Dragging, Journal, JournalEntry, Patch, Presets};

use crate::{
    Tracking,
    lines::{Line, Step, VERSION},
};

/// A move of a drag that changes more than this many items or vertices is written only once the drag rests.
const LARGE: usize = 200;

/// The moves of a large drag so far, as one. Each would otherwise write all that is dragged again.
#[derive(Resource, Default)]
pub(crate) struct Backlog(Option<(Option<String>, Change)>);

/// Starts the journal, with the scene, before the first message or edit.
pub(crate) fn begin(
    mut commands: Commands,
    tracking: Res<Tracking>,
    journal: Option<Res<Journal>>,
    document: Document,
) {
    match (&tracking.recorder, journal) {
        (Some(_), None) => commands.insert_resource(Journal(vec![(None, JournalEntry::start(&document))])),
        (None, Some(_)) => commands.remove_resource::<Journal>(),
        _ => {}
    }
}

/// Writes what mouse, keys and gamepad did, which happened now rather than at the time of a message.
pub(crate) fn write_desk_edits(world: &mut World) {
    if world.get_resource::<Journal>().is_some_and(|journal| !journal.0.is_empty()) {
        let mut tracking = world.resource_mut::<Tracking>();
        tracking.recorded_to = tracking.recorded_to.max(tracking.hub().time());
        write_edits(world);
    }
    if !world.resource::<Dragging>().0 {
        write_backlog(world);
    }
}

pub(crate) fn write_edits(world: &mut World) {
    let entries = world.get_resource_mut::<Journal>().map(|mut journal| std::mem::take(&mut journal.0));
    for (hand, entry) in entries.into_iter().flatten() {
        let line = match entry {
            JournalEntry::Change(change) if change.drag.is_some() && size(&change.patch) > LARGE => {
                hold_back(world, hand, change);
                continue;
            }
            JournalEntry::Change(change) => line_of(hand, change),
            JournalEntry::Undo => Line::Edit { edit: Step::Undo, hand },
            JournalEntry::Redo => Line::Edit { edit: Step::Redo, hand },
            JournalEntry::Load(listing, first_id) => {
                let presets = world.resource::<Presets>().in_use().to_vec();
                Line::Scene { version: VERSION, scene: Box::new(listing.scene.clone()), presets, first_id }
            }
        };
        write_backlog(world);
        write(world, &line);
    }
}

fn size(patch: &Patch) -> usize {
    let one = |item: &model::Item| if let model::Part::Mesh(mesh) = &item.part { mesh.vertices.len() } else { 1 };
    patch.items.values().flatten().map(one).sum()
}

fn hold_back(world: &mut World, hand: Option<String>, mut change: Change) {
    match world.resource_mut::<Backlog>().0.take_if(|(_, earlier)| earlier.drag == change.drag) {
        Some((_, earlier)) => change.patch.fill_from(earlier.patch),
        None => write_backlog(world),
    }
    world.resource_mut::<Backlog>().0 = Some((hand, change));
}

fn write_backlog(world: &mut World) {
    if let Some((hand, change)) = world.resource_mut::<Backlog>().0.take() {
        write(world, &line_of(hand, change));
    }
}

fn line_of(hand: Option<String>, Change { label, patch, drag }: Change) -> Line {
    let (items, settings) = (patch.items.into_iter().collect(), patch.settings);
    Line::Edit { edit: Step::Change { label: label.into(), items, settings, drag }, hand }
}

fn write(world: &mut World, line: &Line) {
    let mut tracking = world.resource_mut::<Tracking>();
    let time = tracking.recorded_to;
    if let Some(line) = serde_json::to_value(line).ok().and_then(DocumentLine::new) {
        tracking.record(|recorder| recorder.write_document(line, time));
    }
}
