//! Read access to the live document.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
};

use bevy::{ecs::system::SystemParam, prelude::*};
use geometry::{Point, Source};
use scene::{
    Scene,
    items::{Item, ItemId, Items, Listing, Numbering, Part, Role},
    parts::{Element, Look, Underlay, underlay::Tracing},
};

/// An item, on its entity.
#[derive(Component, Debug)]
pub struct Stored {
    /// Its name through undo and redo, which an `Entity` cannot be.
    pub id: ItemId,
    /// What it is.
    pub item: Item,
}

/// How items are found, and what is derived from all of them.
#[derive(Resource, Default)]
pub(crate) struct Index {
    pub entities: BTreeMap<ItemId, Entity>,
    /// Pairs of an item and one that needs it.
    pub dependents: BTreeSet<(ItemId, ItemId)>,
    pub element_count: usize,
    /// The items that have gone since the stages last looked.
    pub removed: Vec<ItemId>,
    pub revision: u64,
    pub arrangement: u64,
    /// Rises when a look changes.
    pub restyling: u64,
    pub snapshot: OnceLock<Arc<Listing>>,
    pub numbering: OnceLock<Arc<Listing>>,
    next_id: AtomicU64,
}

/// All of the scene that is not an item: rule, extent, rounding. Its lists of parts are empty.
#[derive(Resource, Default)]
pub(crate) struct Settings(pub Scene);

/// The underlays of the document, and each one's file if that could be read.
#[derive(Resource, Default)]
pub(crate) struct Underlays {
    pub ids: Vec<ItemId>,
    pub files: BTreeMap<PathBuf, Option<Arc<Tracing>>>,
    pub arrangement: u64,
}

/// The document as it is now. To change it, write an [`Edit`](crate::Edit).
#[derive(SystemParam)]
pub struct Document<'w, 's> {
    pub(crate) index: Res<'w, Index>,
    pub(crate) settings: Res<'w, Settings>,
    underlays: Res<'w, Underlays>,
    items: Query<'w, 's, &'static Stored>,
}

impl Items for Document<'_, '_> {
    fn item(&self, id: ItemId) -> Option<&Item> {
        self.items.get(*self.index.entities.get(&id)?).ok().map(|stored| &stored.item)
    }

    fn children(&self, id: ItemId) -> Vec<ItemId> {
        self.dependents(id).filter(|&other| self.parent(other) == Some(id)).collect()
    }
}

impl Document<'_, '_> {
    /// An id that no item has had.
    pub fn new_id(&self) -> ItemId {
        ItemId(self.index.next_id.fetch_add(1, Ordering::Relaxed))
    }

    /// The scene without its parts: rule, extent and rounding.
    pub fn settings(&self) -> &Scene {
        &self.settings.0
    }

    /// Rises with every change.
    pub fn revision(&self) -> u64 {
        self.index.revision
    }

    /// Rises when items come, go or change their group.
    pub fn arrangement(&self) -> u64 {
        self.index.arrangement
    }

    /// The whole document as a scene. The first call after a change copies every item.
    pub fn snapshot(&self) -> &Arc<Listing> {
        self.index.snapshot.get_or_init(|| Arc::new(Listing::of(self, self.roots(), self.settings().clone())))
    }

    /// Each part's place in the file. Moving things leaves it as it is.
    pub fn numbering(&self) -> &Numbering {
        &self.index.numbering.get_or_init(|| self.snapshot().clone()).numbering
    }

    /// What messages call an item. Groups, wire vertices and wire edges have no such name.
    pub fn source_in_file(&self, id: ItemId) -> Option<Source> {
        self.numbering().in_file(self.part(id)?.source(id)?)
    }

    /// Every id, in the file's order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ItemId> + ExactSizeIterator + '_ {
        self.index.entities.keys().copied()
    }

    /// Every item, in no order.
    pub fn all(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        self.items.iter().map(|stored| (stored.id, &stored.item))
    }

    /// The items that are in no other, in the file's order.
    pub fn roots(&self) -> impl Iterator<Item = ItemId> + '_ {
        self.ids().filter(|&id| self.parent(id).is_none())
    }

    /// The item that holds `id` and is in no other.
    pub fn root(&self, id: ItemId) -> ItemId {
        self.ancestry(id).last().unwrap_or(id)
    }

    /// The items that cannot exist without `id`: its members, its edges, or the openings in it.
    pub fn dependents(&self, id: ItemId) -> impl Iterator<Item = ItemId> + '_ {
        self.index.dependents.range((id, ItemId(0))..=(id, ItemId(u64::MAX))).map(|&(_, other)| other)
    }

    /// The openings in a wall, or in any wall of a group.
    pub fn openings_in(&self, id: ItemId) -> Vec<ItemId> {
        let is_trimmed = self.part(id).is_some_and(|part| matches!(part.role(), Role::Trimmed));
        let walls = is_trimmed.then(|| self.subtree(id)).into_iter().flatten().filter(|&id| self.element(id).is_some());
        walls.flat_map(|wall| self.dependents(wall)).collect()
    }

    /// Whether there is such an item.
    pub fn contains(&self, id: ItemId) -> bool {
        self.index.entities.contains_key(&id)
    }

    /// How an item is shown.
    pub fn look(&self, id: ItemId) -> Look {
        self.item(id).map(|item| item.look).unwrap_or_default()
    }

    /// How the faces of an item source are shown. A roof is hidden with its wall, and has its own material.
    pub(crate) fn look_of(&self, source: Source) -> Option<Look> {
        let id = ItemId::of(source)?;
        let mut look = self.look(id);
        if let Source::Slope(_) = source {
            look.material = self.roof_over(id)?.1.material;
        }
        Some(look)
    }

    /// The underlays that are not hidden and could be read, with what they hold.
    pub fn underlays(&self) -> impl Iterator<Item = (ItemId, &Underlay, &Arc<Tracing>)> {
        self.underlays.ids.iter().filter(|&&id| !self.look(id).hidden).filter_map(|&id| {
            let Part::Underlay(underlay) = self.part(id)? else { return None };
            Some((id, underlay, self.underlays.files.get(&underlay.file)?.as_ref()?))
        })
    }

    /// Whether an item is a group.
    pub fn is_group(&self, id: ItemId) -> bool {
        matches!(self.part(id), Some(Part::Group { .. }))
    }

    /// Whether tools may take hold of an item: neither it nor its wireframe is hidden or locked, and it is no neighbour.
    pub fn is_free(&self, id: ItemId) -> bool {
        !matches!(self.part(id), Some(Part::Neighbour(_)))
            && self.ancestry(id).map(|id| self.look(id)).all(|look| !look.hidden && !look.locked)
    }

    /// What makes the faces of an item, and so keeps its look: a group's elements, a vertex's wireframe, or itself.
    pub fn face_makers(&self, id: ItemId) -> Vec<ItemId> {
        let makes_faces = |&id: &ItemId| self.part(id).is_some_and(|part| part.source(id).is_some());
        match self.part(id).map(Part::role) {
            Some(Role::Trimmed) => self.subtree(id).into_iter().filter(makes_faces).collect(),
            Some(Role::Wire) => self.parent(id).into_iter().collect(),
            Some(Role::Combined | Role::Whole(_) | Role::Cutter | Role::Guide) => vec![id],
            None => Vec::new(),
        }
    }

    /// The member that stands for a group. Under a roof none does, since each wall moves by itself.
    pub fn core(&self, group: ItemId) -> Option<ItemId> {
        let (&Part::Group { core, .. }, None) = (self.part(group)?, self.roof_over(group)) else { return None };
        if self.parent(core) == Some(group) { Some(core) } else { self.children(group).first().copied() }
    }

    /// A face element.
    pub fn element(&self, id: ItemId) -> Option<&Element> {
        if let Part::Element(element) = self.part(id)? { Some(element) } else { None }
    }

    /// The face elements, in the file's order.
    pub fn elements(&self) -> impl Iterator<Item = (ItemId, &Element)> {
        self.numbering().elements().filter_map(|id| Some((id, self.element(id)?)))
    }

    /// Where a wire vertex is.
    pub fn wire_vertex(&self, id: ItemId) -> Option<Point> {
        if let Part::WireVertex(point) = self.part(id)? { Some(*point) } else { None }
    }

    /// The vertices of all wireframes, in no order.
    pub fn wire_vertices(&self) -> impl Iterator<Item = (ItemId, Point)> {
        self.all()
            .filter_map(|(id, item)| if let Part::WireVertex(point) = item.part { Some((id, point)) } else { None })
    }

    /// The edges of all wireframes, in no order.
    pub fn wire_edges(&self) -> impl Iterator<Item = (ItemId, [ItemId; 2])> {
        self.all().filter_map(|(id, item)| if let Part::WireEdge(ends) = item.part { Some((id, ends)) } else { None })
    }

    /// The names of all buildings that have one, sorted.
    pub fn building_names(&self) -> BTreeSet<&str> {
        self.all().filter_map(|(_, item)| item.part.building()).collect()
    }

    /// Gives names that no building has: `stem`, and then `stem 2` and so on. Each is given once.
    pub fn free_building_names(&self, stem: &str) -> impl FnMut() -> String + use<> {
        let taken = self.building_names().into_iter().chain(self.settings().buildings.keys().map(String::as_str));
        let (taken, stem): (BTreeSet<String>, _) = (taken.map(str::to_owned).collect(), stem.to_owned());
        let mut names =
            (1_u64..).map(move |number| if number == 1 { stem.clone() } else { format!("{stem} {number}") });
        move || names.find(|name| !taken.contains(name)).unwrap_or_default()
    }
}
