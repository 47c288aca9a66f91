//! Read access to the live document.

use std::{
    collections::BTreeMap,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use bevy::{ecs::system::SystemParam, prelude::*};
use geometry::Point;
use scene::{
    Scene,
    parts::{Element, Look, elements::leaves},
};

use crate::{
    Item, ItemId, Part, Snapshot,
    item::{Appearance, FaceElement, StoredPart, WireEdge, WireVertex},
    snapshot::Current,
};

/// The entity of each item.
#[derive(Resource, Default)]
pub(crate) struct Index {
    pub entities: BTreeMap<ItemId, Entity>,
    next_id: AtomicU64,
}

/// All of the scene that is not an item: rule, extent, rounding. Its lists of parts are empty.
#[derive(Resource, Default)]
pub(crate) struct Settings(pub Scene);

/// The document as it is now. To change it, write an [`Edit`](crate::Edit).
#[derive(SystemParam)]
pub struct Document<'w, 's> {
    index: Res<'w, Index>,
    settings: Res<'w, Settings>,
    current: Res<'w, Current>,
    items: Query<'w, 's, (StoredPart, Option<&'static ChildOf>), With<ItemId>>,
    ids: Query<'w, 's, &'static ItemId>,
    children: Query<'w, 's, &'static Children, With<ItemId>>,
    looks: Query<'w, 's, &'static Appearance>,
    elements: Query<'w, 's, &'static FaceElement>,
    vertices: Query<'w, 's, (&'static ItemId, &'static WireVertex)>,
    edges: Query<'w, 's, (&'static ItemId, &'static WireEdge)>,
}

impl Document<'_, '_> {
    /// A name that no item has had.
    pub fn new_id(&self) -> ItemId {
        ItemId(self.index.next_id.fetch_add(1, Ordering::Relaxed))
    }

    /// The scene without its parts: rule, extent and rounding.
    pub fn settings(&self) -> &Scene {
        &self.settings.0
    }

    /// The document as a scene.
    pub fn snapshot(&self) -> &Arc<Snapshot> {
        &self.current.0
    }

    /// Every item's name, in the file's order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ItemId> + '_ {
        self.index.entities.keys().copied()
    }

    /// Whether there is such an item.
    pub fn contains(&self, id: ItemId) -> bool {
        self.index.entities.contains_key(&id)
    }

    /// A copy of an item.
    pub fn item(&self, id: ItemId) -> Option<Item> {
        let (stored, _) = self.items.get(self.entity(id)?).ok()?;
        Some(Item { parent: self.parent(id), part: stored.part()?, look: self.look(id) })
    }

    /// A copy of what an item is.
    pub fn part(&self, id: ItemId) -> Option<Part> {
        self.items.get(self.entity(id)?).ok()?.0.part()
    }

    /// How an item is shown.
    pub fn look(&self, id: ItemId) -> Look {
        self.entity(id).and_then(|entity| self.looks.get(entity).ok()).map(|stored| stored.0).unwrap_or_default()
    }

    /// Whether tools may take hold of an item: neither it nor its wireframe is hidden or locked.
    pub fn is_free(&self, id: ItemId) -> bool {
        let look = self.look(id);
        !look.hidden && !look.locked && self.parent(id).is_none_or(|parent| self.is_free(parent))
    }

    /// The group or wireframe that an item is in.
    pub fn parent(&self, id: ItemId) -> Option<ItemId> {
        let (_, child_of) = self.items.get(self.entity(id)?).ok()?;
        self.ids.get(child_of?.parent()).ok().copied()
    }

    /// The members of a group or wireframe, in the file's order.
    pub fn children(&self, id: ItemId) -> Vec<ItemId> {
        let children = self.entity(id).and_then(|entity| self.children.get(entity).ok());
        let mut ids: Vec<ItemId> = self.ids.iter_many(children.into_iter().flatten()).copied().collect();
        ids.sort_unstable();
        ids
    }

    /// An item and everything in it.
    pub fn subtree(&self, id: ItemId) -> Vec<ItemId> {
        std::iter::once(id).chain(self.children(id).into_iter().flat_map(|child| self.subtree(child))).collect()
    }

    /// What makes the faces of an item, and so keeps its look: a group's elements, a vertex's wireframe, or itself.
    pub fn face_makers(&self, id: ItemId) -> Vec<ItemId> {
        match self.part(id) {
            Some(Part::Group { .. }) => {
                self.children(id).into_iter().flat_map(|child| self.face_makers(child)).collect()
            }
            Some(Part::WireVertex(_) | Part::WireEdge(_)) => self.parent(id).into_iter().collect(),
            Some(_) => vec![id],
            None => Vec::new(),
        }
    }

    /// The member that stands for a group.
    pub fn core(&self, group: ItemId) -> Option<ItemId> {
        let Part::Group { core, .. } = self.part(group)? else { return None };
        if self.parent(core) == Some(group) { Some(core) } else { self.children(group).first().copied() }
    }

    /// A face element.
    pub fn element(&self, id: ItemId) -> Option<&Element> {
        self.elements.get(self.entity(id)?).ok().map(|stored| &stored.0)
    }

    /// The face elements, in the file's order.
    pub fn elements(&self) -> impl Iterator<Item = (ItemId, &Element)> {
        self.snapshot().elements.iter().copied().zip(leaves(&self.snapshot().scene.elements))
    }

    /// Where a wire vertex is.
    pub fn wire_vertex(&self, id: ItemId) -> Option<Point> {
        self.vertices.get(self.entity(id)?).ok().map(|(_, stored)| stored.0)
    }

    /// The vertices of all wireframes, in no order.
    pub fn wire_vertices(&self) -> impl Iterator<Item = (ItemId, Point)> {
        self.vertices.iter().map(|(&id, stored)| (id, stored.0))
    }

    /// The edges of all wireframes, in no order.
    pub fn wire_edges(&self) -> impl Iterator<Item = (ItemId, [ItemId; 2])> {
        self.edges.iter().map(|(&id, stored)| (id, stored.0))
    }

    fn entity(&self, id: ItemId) -> Option<Entity> {
        self.index.entities.get(&id).copied()
    }
}
