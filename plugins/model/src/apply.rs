//! The one system that writes the document.

use std::{collections::BTreeSet, sync::Arc};

use bevy::{ecs::system::SystemState, prelude::*};
use scene::Scene;

use crate::{
    Document, Edit, History, Item, ItemId, Notices, OpenFile, Part, Patch, Snapshot,
    document::{Index, Settings},
    history::Step,
    item::Appearance,
    snapshot::Current,
};

/// Applies every waiting [`Edit`], in order.
///
/// It runs once a frame. Whoever needs to see one edit before making the next may run it between them.
pub fn apply_edits(world: &mut World, reader: &mut SystemState<Document<'static, 'static>>) {
    let edits: Vec<Edit> = world.resource_mut::<Messages<Edit>>().drain().collect();
    let mut writer = Writer { world, reader };
    let mut edits = edits.into_iter().peekable();
    while let Some(edit) = edits.next() {
        match edit {
            Edit::Change { label, mut patch, drag } => {
                // Of a run of moves, only where it ends needs a snapshot.
                let goes_on =
                    |next: &Edit| drag.is_some() && matches!(next, Edit::Change { drag: same, .. } if *same == drag);
                while let Some(Edit::Change { patch: later, .. }) = edits.next_if(goes_on) {
                    let earlier = std::mem::replace(&mut patch, later);
                    patch.fill_from(earlier);
                }
                make_room(&writer.document(), &mut patch);
                if let Some(reverse) = writer.try_patch(patch) {
                    writer.history().record(Step { label, reverse, drag });
                }
            }
            Edit::Undo => writer.travel("undo", |history| (&mut history.done, &mut history.undone)),
            Edit::Redo => writer.travel("redo", |history| (&mut history.undone, &mut history.done)),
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

    fn history(&mut self) -> Mut<'_, History> {
        self.world.resource_mut()
    }

    /// Moves the last step of one stack to the other, reversing it on the way.
    fn travel(&mut self, verb: &str, stacks: fn(&mut History) -> (&mut Vec<Step>, &mut Vec<Step>)) {
        let Some(step) = stacks(&mut self.history()).0.pop() else {
            return self.world.resource_mut::<Notices>().tell(format!("Nothing to {verb}"));
        };
        let reverse = self.write(step.reverse);
        let snapshot = Snapshot::take(&self.document());
        self.world.resource_mut::<OpenFile>().compare(&snapshot);
        self.world.insert_resource(Current(Arc::new(snapshot)));
        stacks(&mut self.history()).1.push(Step { label: step.label, reverse, drag: None });
    }

    fn load(&mut self, mut scene: Scene) {
        let document = self.document();
        let is_same = document.snapshot().scene == scene;
        let mut patch = Patch { items: document.ids().map(|id| (id, None)).collect(), settings: None };
        patch.add_parts(&document, &mut scene);
        patch.settings = Some(Box::new(scene));
        if self.try_patch(patch).is_some() || is_same {
            *self.history() = History::default();
        }
    }

    /// Applies a patch and returns its reverse, unless it changes nothing or leaves an invalid scene.
    fn try_patch(&mut self, mut patch: Patch) -> Option<Patch> {
        let document = self.document();
        patch.items.retain(|&id, item| document.item(id) != *item);
        patch.settings.take_if(|settings| **settings == *document.settings());
        remove_orphans(&document, &mut patch);
        if patch.is_empty() {
            return None;
        }
        let amended = document.snapshot().amended(&document, &patch);
        let reverse = self.write(patch);
        let snapshot = amended.unwrap_or_else(|| Snapshot::take(&self.document()));
        match snapshot.check() {
            Ok(()) => {
                self.world.insert_resource(Current(Arc::new(snapshot)));
                Some(reverse)
            }
            Err(fault) => {
                self.write(reverse);
                self.world.resource_mut::<Notices>().warn(format!("Not changed: {fault}"));
                None
            }
        }
    }

    /// Makes the entities agree with `patch`, and returns its reverse.
    fn write(&mut self, patch: Patch) -> Patch {
        let document = self.document();
        let reverse = Patch {
            items: patch.items.keys().map(|&id| (id, document.item(id))).collect(),
            settings: patch.settings.as_ref().map(|_| Box::new(document.settings().clone())),
        };
        self.world.resource_scope(|world, mut index: Mut<Index>| {
            // Every entity must exist before any is made a parent, and be moved out before its parent goes.
            for (&id, _) in patch.items.iter().filter(|(_, item)| item.is_some()) {
                index.entities.entry(id).or_insert_with(|| world.spawn(id).id());
            }
            let mut removed = Vec::new();
            for (id, item) in patch.items {
                let Some(item) = item else {
                    removed.push(id);
                    continue;
                };
                let parent =
                    item.parent.filter(|&parent| parent != id).and_then(|parent| index.entities.get(&parent).copied());
                let mut entity = world.entity_mut(index.entities[&id]);
                if entity.get::<ChildOf>().map(ChildOf::parent) != parent {
                    match parent {
                        Some(parent) => entity.insert(ChildOf(parent)),
                        None => entity.remove::<ChildOf>(),
                    };
                }
                item.part.store(&mut entity);
                entity.insert(Appearance(item.look));
            }
            for entity in removed.iter().filter_map(|id| index.entities.remove(id)) {
                // A child may have gone with its parent already.
                let _ = world.try_despawn(entity);
            }
        });
        if let Some(settings) = patch.settings {
            self.world.insert_resource(Settings(*settings));
        }
        reverse
    }
}

/// Widens the scene's extent if `patch` puts an element beyond it, where it would make no face.
fn make_room(document: &Document, patch: &mut Patch) {
    let reach =
        |item: &Item| if let Part::Element(element) = &item.part { element.position.coords.amax() } else { 0.0 };
    let farthest = patch.items.values().flatten().map(reach).fold(0.0, f64::max);
    if farthest > document.settings().extent {
        let wider = ((2.0 * farthest / 100.0).ceil() * 100.0).min(*Scene::EXTENTS.end());
        patch.change_settings(document, |scene| scene.extent = wider);
    }
}

/// Extends `patch` to remove whatever it would leave without what that needs, and containers that it empties.
fn remove_orphans(document: &Document, patch: &mut Patch) {
    let left_behind = |(&id, item): (&ItemId, &Option<Item>)| {
        document.parent(id).filter(|&parent| item.as_ref().is_none_or(|item| item.parent != Some(parent)))
    };
    let exists =
        |patch: &Patch, id: ItemId| patch.items.get(&id).map_or_else(|| document.contains(id), Option::is_some);
    let is_sound = |item: &Option<Item>| item.as_ref().is_some_and(|item| item.needs().all(|id| exists(patch, id)));
    if patch.items.values().all(is_sound) && patch.items.iter().filter_map(left_behind).next().is_none() {
        return;
    }
    loop {
        let untouched =
            document.ids().filter(|id| !patch.items.contains_key(id)).filter_map(|id| Some((id, document.item(id)?)));
        let items: Vec<_> =
            untouched.chain(patch.items.iter().filter_map(|(&id, item)| Some((id, item.clone()?)))).collect();
        let parents: BTreeSet<ItemId> = items.iter().filter_map(|(_, item)| item.parent).collect();
        let deserted: BTreeSet<ItemId> = patch.items.iter().filter_map(left_behind).collect();
        let orphans = items.iter().filter(|(id, item)| {
            let is_emptied = matches!(item.part, Part::Group { .. } | Part::Wireframe(_))
                && deserted.contains(id)
                && !parents.contains(id);
            is_emptied || !item.needs().all(|needed| exists(patch, needed))
        });
        let orphans: Vec<ItemId> = orphans.map(|(id, _)| *id).collect();
        if orphans.is_empty() {
            return;
        }
        patch.items.extend(orphans.into_iter().map(|id| (id, None)));
    }
}
