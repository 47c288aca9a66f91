//! The messages that change the document.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    sync::atomic::{AtomicU64, Ordering},
};

use bevy::prelude::*;
use scene::{
    Scene,
    items::{Item, ItemId, Items, Part, itemize},
};
use serde::{Deserialize, Serialize};

use crate::Document;

/// A request to change the document. One that would make it invalid is refused whole, with a notice.
///
/// The entity is the hand whose [`History`](crate::History) is meant.
#[derive(Message, Debug, Clone)]
pub enum Edit {
    /// Adds, changes and removes things, as one step of undo.
    Change(Entity, Change),
    /// Takes back the hand's last step.
    Undo(Entity),
    /// Makes its last undone step again.
    Redo(Entity),
    /// Starts again from a scene, with no history.
    Load(Box<Scene>),
}

/// One step, or one move of a drag.
#[derive(Debug, Clone)]
pub struct Change {
    /// What the step is called.
    pub label: Cow<'static, str>,
    /// The new state of all that changes.
    pub patch: Patch,
    /// Changes that follow each other with the same drag are one step.
    pub drag: Option<Drag>,
}

/// Names one continuous gesture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Drag(u64);

impl Drag {
    /// A gesture that no edit has been part of.
    pub fn begin() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The new state of some items, and perhaps of the settings.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Patch {
    /// None removes an item, with all that needs it and any group or wireframe that it leaves empty.
    pub items: BTreeMap<ItemId, Option<Item>>,
    /// A scene with no parts.
    pub settings: Option<Box<Scene>>,
}

impl Patch {
    /// The patch that turns the document into `scene`. Its new items have ids in one run.
    pub fn replacing(document: &Document, mut scene: Scene) -> Self {
        let mut patch = Self { items: document.ids().map(|id| (id, None)).collect(), settings: None };
        patch.add_parts(document, &mut scene);
        Self { settings: Some(Box::new(scene)), ..patch }
    }

    /// Adds or replaces an item.
    pub fn put(&mut self, id: ItemId, item: Item) -> &mut Self {
        self.items.insert(id, Some(item));
        self
    }

    /// Adds a new item, and returns its id.
    pub fn add(&mut self, document: &Document, item: impl Into<Item>) -> ItemId {
        let id = document.new_id();
        self.put(id, item.into());
        id
    }

    /// Changes what an existing item is.
    pub fn set_part(&mut self, document: &Document, id: ItemId, part: Part) -> &mut Self {
        if let Some(item) = document.item(id) {
            self.put(id, item.with(part));
        }
        self
    }

    /// Removes an item.
    pub fn remove(&mut self, id: ItemId) -> &mut Self {
        self.items.insert(id, None);
        self
    }

    /// The scene's rule, extent and rounding, to be changed.
    pub fn settings_mut(&mut self, document: &Document) -> &mut Scene {
        self.settings.get_or_insert_with(|| Box::new(document.settings().clone()))
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.settings.is_none()
    }

    /// Moves every part out of `scene` and adds it, and returns the ids of those at the top.
    pub fn add_parts(&mut self, document: &Document, scene: &mut Scene) -> Vec<ItemId> {
        self.add_items(document, itemize(scene, |_| document.new_id()))
    }

    /// Adds new items, and returns the ids of those at the top. Each vertex and edge of a wireframe becomes an item.
    pub(crate) fn add_items(&mut self, document: &Document, items: BTreeMap<ItemId, Item>) -> Vec<ItemId> {
        let roots = items.iter().filter(|(_, item)| item.parent.is_none()).map(|(&id, _)| id).collect();
        for (id, mut item) in items {
            if let Part::Wireframe(frame) = &mut item.part {
                let (points, edges) = (std::mem::take(&mut frame.vertices), std::mem::take(&mut frame.edges));
                let mut add = |part| self.add(document, Item::from(part).under(Some(id)));
                let vertices: Vec<ItemId> = points.into_iter().map(|point| add(Part::WireVertex(point))).collect();
                let ends = |[from, to]: [usize; 2]| Some([*vertices.get(from)?, *vertices.get(to)?]);
                edges.into_iter().filter_map(ends).for_each(|ends| _ = add(Part::WireEdge(ends)));
            }
            self.put(id, item);
        }
        roots
    }

    /// Every item that the patch puts.
    pub fn puts(&mut self) -> impl Iterator<Item = &mut Item> {
        self.items.values_mut().flatten()
    }

    /// Takes over what `other` says of anything that this patch does not mention.
    pub fn fill_from(&mut self, other: Self) {
        for (id, item) in other.items {
            self.items.entry(id).or_insert(item);
        }
        self.settings = self.settings.take().or(other.settings);
    }
}
