//! The entities as a scene, and the way back from the scene's indices to them.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use bevy::prelude::*;
use geometry::Source;
use scene::{
    Origin, Scene,
    parts::{Element, Group, Node, PartLook, Wireframe},
};

use crate::{Document, Item, ItemId, Part, Patch};

/// The document at one moment.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Snapshot {
    /// Rises with every change.
    pub revision: u64,
    /// The last revision that did more than move face elements.
    pub arrangement: u64,
    /// What would be saved.
    pub scene: Scene,
    /// The face elements, in the file's order.
    pub elements: Vec<ItemId>,
    /// The item of each source other than an element.
    items: Arc<BTreeMap<Source, ItemId>>,
    /// How many items have no place in the scene.
    strays: usize,
}

/// The latest snapshot.
#[derive(Resource, Default)]
pub(crate) struct Current(pub Arc<Snapshot>);

impl Snapshot {
    pub(crate) fn take(document: &Document) -> Self {
        let (revision, scene) = (document.snapshot().revision + 1, document.settings().clone());
        let mut snapshot =
            Self { revision, arrangement: revision, scene, strays: document.ids().count(), ..Self::default() };
        snapshot.add(document, document.ids().filter(|&id| document.parent(id).is_none()));
        snapshot
    }

    /// The snapshot after a patch that only moves face elements, which in a town is far quicker than taking one.
    pub(crate) fn amended(&self, document: &Document, patch: &Patch) -> Option<Self> {
        let moved = |(&id, item): (&ItemId, &Option<Item>)| {
            let (old, new) = (document.item(id)?, item.as_ref()?);
            let (Part::Element(_), Part::Element(element)) = (&old.part, &new.part) else { return None };
            (old.parent == new.parent && old.look == new.look).then(|| (id, element.clone()))
        };
        let mut moved: BTreeMap<ItemId, Element> =
            patch.items.iter().map(moved).collect::<Option<_>>().filter(|_| patch.settings.is_none())?;
        let mut next = Self { revision: self.revision + 1, ..self.clone() };
        let mut ids = self.elements.iter();
        replace_elements(&mut next.scene.elements, &mut || moved.remove(ids.next()?));
        Some(next)
    }

    /// The scene of `roots` and all that is in them, with default settings.
    ///
    /// An opening whose wall is not among them is left out.
    pub fn excerpt(document: &Document, roots: impl IntoIterator<Item = ItemId>) -> Scene {
        let mut snapshot = Self { strays: usize::MAX, ..Self::default() };
        snapshot.add(document, roots.into_iter());
        snapshot.scene
    }

    fn add(&mut self, document: &Document, roots: impl Iterator<Item = ItemId>) {
        let mut openings = Vec::new();
        for (id, part) in roots.filter_map(|id| Some((id, document.part(id)?))) {
            let source = match part {
                Part::Element(_) | Part::Group { .. } => {
                    let node = self.node(document, id, part);
                    self.scene.elements.extend(node);
                    continue;
                }
                Part::Wireframe(settings) => {
                    let wireframe = self.wireframe(document, id, settings);
                    Source::Wireframe(push(&mut self.scene.wireframes, wireframe))
                }
                Part::Mesh(mesh) => Source::Mesh(push(&mut self.scene.meshes, Arc::unwrap_or_clone(mesh))),
                Part::Segment(segment) => Source::Segment(push(&mut self.scene.segments, segment)),
                Part::Sweep(sweep) => Source::Sweep(push(&mut self.scene.sweeps, sweep)),
                Part::Opening { opening, wall } => {
                    openings.push((id, opening, wall));
                    continue;
                }
                Part::WireVertex(_) | Part::WireEdge(_) => continue,
            };
            self.place(source, id);
        }
        // A wall's index is known only once all elements are listed.
        let walls: BTreeMap<ItemId, usize> =
            if openings.is_empty() { BTreeMap::new() } else { self.elements.iter().copied().zip(0..).collect() };
        for (id, mut opening, wall) in openings {
            opening.wall = wall.and_then(|wall| walls.get(&wall).copied());
            if opening.wall.is_some() == wall.is_some() {
                let source = Source::Opening(push(&mut self.scene.openings, opening));
                self.place(source, id);
            }
        }
        self.scene.looks = self.sources().filter_map(|(source, id)| PartLook::new(source, document.look(id))).collect();
    }

    fn place(&mut self, source: Source, id: ItemId) {
        Arc::make_mut(&mut self.items).insert(source, id);
        self.strays -= 1;
    }

    fn node(&mut self, document: &Document, id: ItemId, part: Part) -> Option<Node> {
        let node = match part {
            Part::Element(element) => {
                self.elements.push(id);
                Node::Element(element)
            }
            Part::Group { core, name } => {
                let children = document.children(id);
                let members = children.iter().filter_map(|&child| self.node(document, child, document.part(child)?));
                let mut group = Group::new(members.collect(), children.binary_search(&core).unwrap_or(0));
                group.name = name;
                Node::Group(group)
            }
            _ => return None,
        };
        self.strays -= 1;
        Some(node)
    }

    fn wireframe(&mut self, document: &Document, id: ItemId, mut wireframe: Wireframe) -> Wireframe {
        let children = document.children(id);
        let (ids, points): (Vec<ItemId>, _) =
            children.iter().filter_map(|&id| Some((id, document.wire_vertex(id)?))).unzip();
        let edge = |&child: &ItemId| match document.part(child)? {
            Part::WireEdge([from, to]) => Some([ids.binary_search(&from).ok()?, ids.binary_search(&to).ok()?]),
            _ => None,
        };
        (wireframe.vertices, wireframe.edges) = (points, children.iter().filter_map(edge).collect());
        self.strays -= wireframe.vertices.len() + wireframe.edges.len();
        wireframe
    }

    /// Whether the document could be saved and opened again whole.
    pub(crate) fn check(&self) -> Result<(), String> {
        if self.strays > 0 {
            return Err("an item would be inside something that cannot hold it".into());
        }
        self.scene.check().map_err(|fault| fault.to_string())
    }

    /// The item that made a face or caused a problem.
    pub fn item_of(&self, source: Source) -> Option<ItemId> {
        match source {
            Source::Element(index) => self.elements.get(index).copied(),
            _ => self.items.get(&source).copied(),
        }
    }

    /// The name of an item in faces and messages. Groups, wire vertices and wire edges have none.
    pub fn source_of(&self, id: ItemId) -> Option<Source> {
        let other = || self.items.iter().find(|(_, item)| **item == id).map(|(source, _)| *source);
        self.elements.iter().position(|&element| element == id).map(Source::Element).or_else(other)
    }

    /// The names in faces of `roots` and all that is in them.
    pub fn sources_under(&self, document: &Document, roots: &[ItemId]) -> BTreeSet<Source> {
        let wanted: BTreeSet<ItemId> = roots.iter().flat_map(|&id| document.subtree(id)).collect();
        self.sources().filter(|(_, id)| wanted.contains(id)).map(|(source, _)| source).collect()
    }

    fn sources(&self) -> impl Iterator<Item = (Source, ItemId)> {
        let elements = self.elements.iter().enumerate().map(|(index, &id)| (Source::Element(index), id));
        elements.chain(self.items.iter().map(|(&source, &id)| (source, id)))
    }

    /// The body that an item is part of.
    pub fn origin_of(&self, document: &Document, id: ItemId) -> Option<Origin> {
        match document.part(id)? {
            Part::Element(_) | Part::Group { .. } => Some(Origin::Elements),
            Part::WireVertex(_) | Part::WireEdge(_) => self.origin_of(document, document.parent(id)?),
            _ => match self.source_of(id)? {
                Source::Wireframe(index) => Some(Origin::Wireframe(index)),
                Source::Mesh(index) => Some(Origin::Mesh(index)),
                Source::Sweep(index) => Some(Origin::Sweep(index)),
                Source::Segment(_) => Some(Origin::Segments),
                _ => None,
            },
        }
    }

    /// The one item that makes a body. Face elements and segments make theirs together.
    pub fn maker_of(&self, origin: Origin) -> Option<ItemId> {
        match origin {
            Origin::Wireframe(index) => self.item_of(Source::Wireframe(index)),
            Origin::Mesh(index) => self.item_of(Source::Mesh(index)),
            Origin::Sweep(index) => self.item_of(Source::Sweep(index)),
            _ => None,
        }
    }
}

/// Asks `next` for a replacement of each element, in the file's order.
fn replace_elements(nodes: &mut [Node], next: &mut impl FnMut() -> Option<Element>) {
    for node in nodes {
        match node {
            Node::Element(element) => next().into_iter().for_each(|new| *element = new),
            Node::Group(group) => replace_elements(&mut group.members, next),
        }
    }
}

/// Appends `part`, and returns its index.
fn push<T>(list: &mut Vec<T>, part: T) -> usize {
    list.push(part);
    list.len() - 1
}
