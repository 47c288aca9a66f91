//! The one system that writes the document.

use std::sync::Arc;

use bevy::{ecs::system::SystemState, prelude::*};
use scene::{
    Scene,
    items::{Item, ItemId, Items, Listing, Part},
};

use crate::{
    Change, Document, Edit, Guest, History, LocalHand, OpenFile, Patch, Stored,
    check::{check, is_rearranged, make_room, remove_orphans},
    document::{Index, Settings},
    hands::{local_hand, name_of, notices_of},
    history::{Authors, Step},
};

/// The edits that took effect, each with the id of the guest who made it. Without this resource, none are kept.
#[derive(Resource, Default)]
pub struct Journal(pub Vec<(Option<String>, JournalEntry)>);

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

    fn note(&mut self, hand: Entity, entry: impl FnOnce(&Document) -> JournalEntry) {
        if self.world.contains_resource::<Journal>() {
            let entry = (self.world.get::<Guest>(hand).map(|guest| guest.id.clone()), entry(&self.document()));
            self.world.resource_mut::<Journal>().0.push(entry);
        }
    }

    fn change(&mut self, hand: Entity, Change { label, mut patch, drag }: Change) {
        make_room(&self.document(), &mut patch);
        let Some(reverse) = self.try_patch(hand, patch) else { return };
        self.note(hand, |document| {
            JournalEntry::Change(Change { label: label.clone(), patch: now(document, &reverse), drag })
        });
        self.world.resource_scope(|world, mut authors: Mut<Authors>| {
            if let Some(mut history) = world.get_mut::<History>(hand) {
                history.record(hand, Change { label, patch: reverse, drag }, &mut authors);
            }
        });
    }

    /// Moves the last step of one stack to the other, reversing it on the way.
    fn travel(&mut self, hand: Entity, is_undo: bool) {
        fn stack(history: &mut History, done: bool) -> &mut Vec<Step> {
            if done { &mut history.done } else { &mut history.undone }
        }
        let verb = if is_undo { "undo" } else { "redo" };
        let Some(mut step) = self.world.get_mut::<History>(hand).and_then(|mut own| stack(&mut own, is_undo).pop())
        else {
            return notices_of(self.world, hand).tell(format!("Nothing to {verb}"));
        };
        let refusal =
            self.obstacle(hand, &step).map(|cause| format!("Cannot {verb} \"{}\": {cause}", step.change.label));
        if let Some(refusal) = &refusal {
            notices_of(self.world, hand).warn(refusal);
        } else {
            let reverse = self.try_patch(hand, std::mem::take(&mut step.change.patch)).unwrap_or_default();
            step = step.reversed(reverse, &mut self.world.resource_mut::<Authors>());
            let document = self.document();
            let (snapshot, revision) = (document.snapshot().clone(), document.revision());
            self.world.resource_mut::<OpenFile>().compare(&snapshot.scene, revision);
            self.note(hand, |_| if is_undo { JournalEntry::Undo } else { JournalEntry::Redo });
        }
        if let Some(mut history) = self.world.get_mut::<History>(hand) {
            stack(&mut history, is_undo == refusal.is_some()).push(step);
            history.refusal = refusal;
        }
    }

    /// Why taking `step` would lose another hand's later work, if it would.
    fn obstacle(&mut self, hand: Entity, step: &Step) -> Option<String> {
        let (patch, mut whole) = (&step.change.patch, step.change.patch.clone());
        let document = self.document();
        remove_orphans(&document, &mut whole);
        let is_gone = |id: &ItemId| !document.contains(*id) && !patch.items.contains_key(id);
        let gone = patch.items.values().flatten().flat_map(Item::needs).find(is_gone);

        let (world, authors) = (&*self.world, self.world.resource::<Authors>());
        let is_there = |other: Entity| world.get::<Guest>(other).is_some() || world.get::<LocalHand>(other).is_some();
        let name = |other: Option<Entity>| match other.filter(|&other| other != hand && is_there(other)) {
            Some(other) => name_of(world.get(other)),
            None => "another hand",
        };
        if let Some(other) = authors.changed_since(step) {
            return Some(format!("{} has changed it since", name(other)));
        } else if let Some(id) = gone {
            return Some(format!("{} has removed what it belongs to", name(authors.of(id))));
        }
        let swept = whole.items.keys().filter(|id| !patch.items.contains_key(id));
        let other = swept.filter_map(|&id| authors.of(id)).find(|&other| other != hand)?;
        Some(format!("{} has built on it since", name(Some(other))))
    }

    fn load(&mut self, scene: Scene) {
        let (hand, document) = (local_hand(self.world), self.document());
        let is_same = document.ids().len() == 0 && *document.settings() == scene;
        let patch = Patch::replacing(&document, scene);
        if self.try_patch(hand, patch).is_some() || is_same {
            self.world.query::<&mut History>().iter_mut(self.world).for_each(|mut history| *history = default());
            self.world.insert_resource(Authors::default());
            self.note(hand, JournalEntry::start);
        }
    }

    /// Applies a patch and returns its reverse, unless it changes nothing or leaves an invalid scene.
    fn try_patch(&mut self, hand: Entity, mut patch: Patch) -> Option<Patch> {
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
            notices_of(self.world, hand).warn(format!("Not changed: {fault}"));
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
