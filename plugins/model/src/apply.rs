//! The one system that writes the document.

use std::sync::Arc;

use bevy::{ecs::system::SystemState, prelude::*};
use scene::{
    Scene,
    items::{Item, ItemId, Items, Listing, Part},
};

use crate::{
    Change, Document, Edit, History, Notices, OpenFile, Patch, Stored,
    check::{check, is_rearranged, make_room, remove_orphans},
    document::{Index, Settings},
};

/// The edits that took effect, for whoever records them. Without this resource, none are kept.
#[derive(Resource, Default)]
pub struct Journal(pub Vec<JournalEntry>);

/// An edit that took effect.
pub enum JournalEntry {
    /// The document started again from this scene, whose items have ids in one run from this one.
    Load(Arc<Listing>, ItemId),
    /// See [`Edit::Change`].
    Change(Change),
    /// See [`Edit::Undo`].
    Undo,
    /// See [`Edit::Redo`].
    Redo,
}

impl JournalEntry {
    /// The entry for a document that has not changed since it was loaded.
    pub fn start(document: &Document) -> Self {
        Self::Load(document.snapshot().clone(), document.ids().next().unwrap_or(ItemId(0)))
    }
}

/// Applies every waiting [`Edit`], in order, each checked by itself.
///
/// It runs once a frame. Whoever needs to see one edit before making the next may run it between them.
pub fn apply_edits(world: &mut World, reader: &mut SystemState<Document<'static, 'static>>) {
    let edits: Vec<Edit> = world.resource_mut::<Messages<Edit>>().drain().collect();
    let mut writer = Writer { world, reader };
    for edit in edits {
        match edit {
            Edit::Change(hand, change) => writer.change(hand, change),
            Edit::Undo(hand) => writer.travel(hand, true),
            Edit::Redo(hand) => writer.travel(hand, false),
            Edit::Load(scene) => writer.load(*scene),
        }
    }
}

struct Writer<'a> {
    world: &'a mut World,
    reader: &'a mut SystemState<Document<'static, 'static>>,
}

impl Writer<'_> {
    fn document(&mut self) -> Document<'_, '_> {
        self.reader.get(self.world).unwrap_or_else(|_| unreachable!("the plugin adds every resource of the document"))
    }

    fn note(&mut self, entry: impl FnOnce(&Document) -> JournalEntry) {
        if self.world.contains_resource::<Journal>() {
            let entry = entry(&self.document());
            self.world.resource_mut::<Journal>().0.push(entry);
        }
    }

    fn change(&mut self, hand: Entity, Change { label, mut patch, drag }: Change) {
        make_room(&self.document(), &mut patch);
        let Some(reverse) = self.try_patch(patch) else { return };
        self.note(|document| {
            JournalEntry::Change(Change { label: label.clone(), patch: now(document, &reverse), drag })
        });
        if let Some(mut history) = self.world.get_mut::<History>(hand) {
            history.record(Change { label, patch: reverse, drag });
        }
    }

    /// Moves the last step of one stack to the other, reversing it on the way.
    fn travel(&mut self, hand: Entity, is_undo: bool) {
        fn stack(history: Mut<'_, History>, done: bool) -> &mut Vec<Change> {
            let history = history.into_inner();
            if done { &mut history.done } else { &mut history.undone }
        }
        let Some(step) = self.world.get_mut(hand).and_then(|history| stack(history, is_undo).pop()) else {
            return self.world.resource_mut::<Notices>().tell(if is_undo {
                "Nothing to undo"
            } else {
                "Nothing to redo"
            });
        };
        // Another hand may have removed what the step needs, so it is checked like any change.
        let patch = self.try_patch(step.patch).unwrap_or_default();
        if let Some(history) = self.world.get_mut(hand) {
            stack(history, !is_undo).push(Change { label: step.label, patch, drag: None });
        }
        let document = self.document();
        let (snapshot, revision) = (document.snapshot().clone(), document.revision());
        self.world.resource_mut::<OpenFile>().compare(&snapshot.scene, revision);
        self.note(|_| if is_undo { JournalEntry::Undo } else { JournalEntry::Redo });
    }

    fn load(&mut self, scene: Scene) {
        let document = self.document();
        let is_same = document.ids().len() == 0 && *document.settings() == scene;
        let patch = Patch::replacing(&document, scene);
        if self.try_patch(patch).is_some() || is_same {
            self.world.query::<&mut History>().iter_mut(self.world).for_each(|mut history| *history = default());
            self.note(JournalEntry::start);
        }
    }

    /// Applies a patch and returns its reverse, unless it changes nothing or leaves an invalid scene.
    fn try_patch(&mut self, mut patch: Patch) -> Option<Patch> {
        let document = self.document();
        remove_orphans(&document, &mut patch);
        patch.items.retain(|&id, item| document.item(id) != item.as_ref());
        patch.settings.take_if(|settings| **settings == *document.settings());
        if patch.is_empty() {
            return None;
        }
        let reverse = now(&document, &patch);
        self.write(patch);
        if let Err(fault) = check(&self.document(), &reverse) {
            self.write(reverse);
            self.world.resource_mut::<Notices>().warn(format!("Not changed: {fault}"));
            return None;
        }
        self.world.resource_mut::<Index>().revision += 1;
        Some(reverse)
    }

    /// Makes the entities agree with `patch`.
    fn write(&mut self, patch: Patch) {
        self.world.resource_scope(|world, mut index: Mut<Index>| {
            index.snapshot.take();
            patch.items.into_iter().for_each(|(id, item)| store(world, &mut index, id, item));
        });
        if let Some(settings) = patch.settings {
            self.world.resource_mut::<Settings>().0 = *settings;
        }
    }
}

/// The present state of all that `patch` mentions.
fn now(document: &Document, patch: &Patch) -> Patch {
    Patch {
        items: patch.items.keys().map(|&id| (id, document.item(id).cloned())).collect(),
        settings: patch.settings.as_ref().map(|_| Box::new(document.settings().clone())),
    }
}

fn store(world: &mut World, index: &mut Index, id: ItemId, new: Option<Item>) {
    let entity = index.entities.get(&id).copied();
    let old = entity.and_then(|entity| world.get::<Stored>(entity)).map(|stored| &stored.item);
    if is_rearranged(old, new.as_ref()) {
        index.arrangement += 1;
        index.numbering.take();
    }
    let looks = |item: &Item| (item.look, item.part.roof().map(|roof| roof.material));
    index.restyling += u64::from(old.zip(new.as_ref()).is_some_and(|(old, new)| looks(old) != looks(new)));
    let count = |item: Option<&Item>| usize::from(item.is_some_and(|item| matches!(item.part, Part::Element(_))));
    index.element_count = index.element_count + count(new.as_ref()) - count(old);
    old.into_iter().flat_map(Item::needs).for_each(|needed| _ = index.dependents.remove(&(needed, id)));
    index.dependents.extend(new.iter().flat_map(Item::needs).map(|needed| (needed, id)));

    // A group or wireframe changes when a member leaves it.
    let parent = old.and_then(|old| index.entities.get(&old.parent?)).copied();
    parent.and_then(|parent| world.get_mut::<Stored>(parent)).into_iter().for_each(|mut stored| stored.set_changed());
    match (entity, new) {
        (Some(entity), Some(item)) => _ = world.entity_mut(entity).insert(Stored { id, item }),
        (None, Some(item)) => _ = index.entities.insert(id, world.spawn(Stored { id, item }).id()),
        (Some(entity), None) => {
            world.despawn(entity);
            index.entities.remove(&id);
            index.removed.push(id);
        }
        (None, None) => {}
    }
}
