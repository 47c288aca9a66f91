//! Makes again the edits that a recording holds.

use std::collections::BTreeMap;

use bevy::{ecs::system::SystemParam, prelude::*};
use mocap::DocumentLine;
use model::{Change, Document, Drag, Edit, ItemId, Notices, OpenFile, Patch, Presets};
use scene::{Scene, items::itemize, parts::elements::Preset};

use crate::lines::{Line, Step, VERSION};

/// From the recording's ids and drags to the document's, since the user may go on working while it plays.
#[derive(Default)]
pub(crate) struct Translation {
    ids: BTreeMap<ItemId, ItemId>,
    /// The latest of each hand.
    drags: BTreeMap<Entity, Option<(Drag, Drag)>>,
    /// After a line that cannot be read, the edits would apply to another scene than they were made in.
    is_broken: bool,
}

#[derive(SystemParam)]
pub(crate) struct Replayer<'w, 's> {
    document: Document<'w, 's>,
    translation: Local<'s, Translation>,
    presets: ResMut<'w, Presets>,
    file: ResMut<'w, OpenFile>,
}

pub(crate) fn follow(
    In((hand, line)): In<(Entity, DocumentLine)>,
    mut replayer: Replayer,
    mut edits: MessageWriter<Edit>,
    mut notices: ResMut<Notices>,
) {
    let time = line.time().unwrap_or_default();
    match replayer.edit_of(hand, line) {
        Ok(edit) => _ = edits.write_batch(edit),
        Err(cause) if !std::mem::replace(&mut replayer.translation.is_broken, true) => {
            notices.warn(format!("The recording is not followed from {time:.2} s on: {cause}"));
        }
        Err(_) => {}
    }
}

impl Replayer<'_, '_> {
    fn edit_of(&mut self, hand: Entity, line: DocumentLine) -> Result<Option<Edit>, String> {
        let fields = line.into_fields();
        if let Some(version) = fields["version"].as_u64().filter(|&version| version != VERSION) {
            return Err(format!("it is of version {version}, and this program reads up to version {VERSION}"));
        }
        Ok(Some(match serde_json::from_value(fields).map_err(|error| error.to_string())? {
            Line::Scene { scene, presets, first_id, .. } => Edit::Change(hand, self.start(*scene, presets, first_id)?),
            Line::Edit { .. } if self.translation.is_broken => return Ok(None),
            Line::Edit { edit: Step::Undo, .. } => Edit::Undo(hand),
            Line::Edit { edit: Step::Redo, .. } => Edit::Redo(hand),
            Line::Edit { edit: Step::Change { label, items, mut settings, drag }, .. } => {
                let Translation { ids, drags, .. } = &mut *self.translation;
                let last = drags.entry(hand).or_default();
                let mut own = |id: ItemId| *ids.entry(id).or_insert_with(|| self.document.new_id());
                // New ids are given in the order of the recorded ones, which is the file's.
                let items = Vec::from_iter(BTreeMap::from_iter(items).into_iter().map(|(id, item)| (own(id), item)));
                let items =
                    items.into_iter().map(|(id, item)| (id, item.map(|item| item.with_ids(&mut own)))).collect();
                settings.iter_mut().for_each(|settings| _ = itemize(settings, |_| ItemId(0)));
                *last =
                    drag.map(|drag| last.filter(|(same, _)| *same == drag).unwrap_or_else(|| (drag, Drag::begin())));
                let (patch, drag) = (Patch { items, settings }, last.map(|(_, own)| own));
                Edit::Change(hand, Change { label: label.into(), patch, drag })
            }
        }))
    }

    /// It is a step of undo, so that the work that was open is not lost.
    fn start(&mut self, scene: Scene, presets: Vec<Preset>, first_id: ItemId) -> Result<Change, String> {
        scene.check().and_then(|()| Preset::check_all(&presets)).map_err(|fault| fault.to_string())?;
        self.presets.borrowed = Some(presets);
        if self.document.snapshot().scene != scene {
            self.file.detach(self.document.revision() + 1);
        }
        let patch = Patch::replacing(&self.document, scene);
        let added = patch.items.iter().filter(|(_, item)| item.is_some()).map(|(&id, _)| id);
        *self.translation = Translation { ids: (first_id.0..u64::MAX).map(ItemId).zip(added).collect(), ..default() };
        Ok(Change { label: "replay".into(), patch, drag: None })
    }
}

/// A recording with no scene was made in an empty one of version 1, so it replaces a new scene that has no file.
pub(crate) fn start_as_version_1(document: Document, file: Res<OpenFile>, mut edits: MessageWriter<Edit>) {
    if file.path().is_none() && !file.is_unsaved(document.revision()) && document.snapshot().scene == Scene::latest() {
        edits.write(Edit::Load(Box::default()));
    }
}
