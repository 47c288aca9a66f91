//! The messages that change the document.

use std::{
    collections::BTreeMap,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use bevy::prelude::*;
use geometry::Source;
use scene::{
    Scene,
    parts::{Node, Wireframe},
};

use crate::{Document, Item, ItemId, Part};

/// A request to change the document. One that would make it invalid is refused whole, with a notice.
#[derive(Message, Debug, Clone)]
#[non_exhaustive]
pub enum Edit {
    /// Adds, changes and removes things, as one step of undo.
    Change {
        /// What the step is called.
        label: &'static str,
        /// The new state of all that changes.
        patch: Patch,
        /// Changes that follow each other with the same drag are one step.
        drag: Option<Drag>,
    },
    /// Takes back the last step.
    Undo,
    /// Makes the last undone step again.
    Redo,
    /// Starts again from a scene, with no history.
    Load(Box<Scene>),
}

/// Names one continuous gesture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
    /// None removes an item.
    pub(crate) items: BTreeMap<ItemId, Option<Item>>,
    pub(crate) settings: Option<Box<Scene>>,
}

impl Patch {
    /// Adds or replaces an item.
    pub fn put(&mut self, id: ItemId, item: Item) -> &mut Self {
        self.items.insert(id, Some(item));
        self
    }

    /// Adds a new item, and returns its name.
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

    /// Removes an item, with all that needs it and any group or wireframe that it leaves empty.
    pub fn remove(&mut self, id: ItemId) -> &mut Self {
        self.items.insert(id, None);
        self
    }

    /// Changes the scene's rule, extent or rounding.
    pub fn change_settings(&mut self, document: &Document, change: impl FnOnce(&mut Scene)) -> &mut Self {
        change(self.settings.get_or_insert_with(|| Box::new(document.settings().clone())));
        self
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.settings.is_none()
    }

    /// The edit that applies this patch as one step called `label`.
    pub fn edit(self, label: &'static str) -> Edit {
        Edit::Change { label, patch: self, drag: None }
    }

    /// The edit that applies this patch as part of `drag`.
    pub fn dragged(self, label: &'static str, drag: Drag) -> Edit {
        Edit::Change { label, patch: self, drag: Some(drag) }
    }

    /// Adds an element or a whole group, and returns its name.
    pub fn add_node(&mut self, document: &Document, node: Node) -> ItemId {
        self.add_node_under(document, node, None, &mut Vec::new())
    }

    fn add_node_under(
        &mut self,
        document: &Document,
        node: Node,
        parent: Option<ItemId>,
        leaves: &mut Vec<ItemId>,
    ) -> ItemId {
        let id = document.new_id();
        let part = match node {
            Node::Element(element) => {
                leaves.push(id);
                Part::Element(element)
            }
            Node::Group(group) => {
                let members: Vec<ItemId> = group
                    .members
                    .into_iter()
                    .map(|member| self.add_node_under(document, member, Some(id), leaves))
                    .collect();
                Part::Group { core: members.get(group.core).copied().unwrap_or(id), name: group.name }
            }
        };
        self.put(id, Item::from(part).under(parent));
        id
    }

    /// Adds a wireframe with its vertices and edges, and returns its name.
    pub fn add_wireframe(&mut self, document: &Document, mut wireframe: Wireframe) -> ItemId {
        let (points, edges) = (std::mem::take(&mut wireframe.vertices), std::mem::take(&mut wireframe.edges));
        let id = self.add(document, Part::Wireframe(wireframe));
        let mut add = |part| self.add(document, Item::from(part).under(Some(id)));
        let vertices: Vec<ItemId> = points.into_iter().map(|point| add(Part::WireVertex(point))).collect();
        for [from, to] in edges {
            if let (Some(&from), Some(&to)) = (vertices.get(from), vertices.get(to)) {
                add(Part::WireEdge([from, to]));
            }
        }
        id
    }

    /// Moves every part out of `scene` and adds it, and returns the names of those at the top.
    pub fn add_parts(&mut self, document: &Document, scene: &mut Scene) -> Vec<ItemId> {
        let mut elements = Vec::new();
        let nodes: Vec<ItemId> =
            scene.elements.drain(..).map(|node| self.add_node_under(document, node, None, &mut elements)).collect();
        let wireframes: Vec<ItemId> =
            scene.wireframes.drain(..).map(|wireframe| self.add_wireframe(document, wireframe)).collect();
        let mut add_all =
            |parts: &mut dyn Iterator<Item = Part>| parts.map(|part| self.add(document, part)).collect::<Vec<_>>();
        let meshes = add_all(&mut scene.meshes.drain(..).map(|mesh| Part::Mesh(Arc::new(mesh))));
        let segments = add_all(&mut scene.segments.drain(..).map(Part::Segment));
        let sweeps = add_all(&mut scene.sweeps.drain(..).map(Part::Sweep));
        let openings = add_all(&mut scene.openings.drain(..).map(|opening| {
            let wall = opening.wall.and_then(|index| elements.get(index).copied());
            Part::Opening { opening, wall }
        }));
        for (source, look) in scene.looks.drain(..).map(|look| look.entry()) {
            let id = match source {
                Source::Element(index) => elements.get(index),
                Source::Wireframe(index) => wireframes.get(index),
                Source::Mesh(index) => meshes.get(index),
                Source::Segment(index) => segments.get(index),
                Source::Opening(index) => openings.get(index),
                Source::Sweep(index) => sweeps.get(index),
                _ => None,
            };
            if let Some(Some(item)) = id.and_then(|id| self.items.get_mut(id)) {
                item.look = look;
            }
        }
        [nodes, wireframes, meshes, segments, sweeps, openings].concat()
    }

    /// Changes every part that the patch puts.
    pub fn map_parts(&mut self, change: impl Fn(&Part) -> Part) -> &mut Self {
        self.items.values_mut().flatten().for_each(|item| item.part = change(&item.part));
        self
    }

    /// Takes over what `other` says of anything that this patch does not mention.
    pub fn fill_from(&mut self, other: Self) {
        for (id, item) in other.items {
            self.items.entry(id).or_insert(item);
        }
        self.settings = self.settings.take().or(other.settings);
    }
}
