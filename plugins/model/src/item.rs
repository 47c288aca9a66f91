//! The things in a document, as values and as components.

use std::sync::Arc;

use bevy::{ecs::query::QueryData, prelude::*};
use geometry::Point;
use scene::parts::{Element, Look, Mesh, Opening, Segment, Sweep, Wireframe};

/// Names an item through undo and redo, which an `Entity` cannot. Files list items in this order.
#[derive(Component, Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub(crate) u64);

/// One thing in the document.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The group of an element or group, or the wireframe of a vertex or edge.
    pub parent: Option<ItemId>,
    /// What it is.
    pub part: Part,
    /// How it is shown. Only what makes faces keeps a look in the file.
    pub look: Look,
}

impl From<Part> for Item {
    fn from(part: Part) -> Self {
        Self { parent: None, part, look: Look::default() }
    }
}

impl Item {
    /// The same item under `parent`.
    pub fn under(self, parent: Option<ItemId>) -> Self {
        Self { parent, ..self }
    }

    /// The same item as another `part`.
    pub fn with(&self, part: Part) -> Self {
        Self { part, ..self.clone() }
    }

    /// The items without which this one cannot exist.
    pub fn needs(&self) -> impl Iterator<Item = ItemId> + use<> {
        let others = match self.part {
            Part::WireEdge(ends) => ends.map(Some),
            Part::Opening { wall, .. } => [wall, None],
            _ => [None, None],
        };
        others.into_iter().chain([self.parent]).flatten()
    }
}

/// The kinds of item. Each is kept as a component of its own.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Part {
    /// A face element.
    Element(Element),
    /// A group, whose members are its children.
    Group {
        /// The member that stands for it; the first, if this is not one of them.
        core: ItemId,
        /// What the user calls it.
        name: Option<String>,
    },
    /// A wireframe's settings. Its vertices and edges are its children.
    Wireframe(Wireframe),
    /// A corner of a wireframe.
    WireVertex(Point),
    /// A line between two wire vertices.
    WireEdge([ItemId; 2]),
    /// A body given face by face.
    Mesh(Arc<Mesh>),
    /// A piece of the CSG body.
    Segment(Segment),
    /// A door, window or arch.
    Opening {
        /// Its shape and place. Its own `wall` index is set when a snapshot is taken.
        opening: Opening,
        /// The element that carries it.
        wall: Option<ItemId>,
    },
    /// A swept surface.
    Sweep(Sweep),
}

#[derive(Component)]
pub(crate) struct Appearance(pub Look);
#[derive(Component)]
pub(crate) struct FaceElement(pub Element);
#[derive(Component)]
pub(crate) struct ElementGroup(ItemId, Option<String>);
#[derive(Component)]
pub(crate) struct Wire(Wireframe);
#[derive(Component)]
pub(crate) struct WireVertex(pub Point);
#[derive(Component)]
pub(crate) struct WireEdge(pub [ItemId; 2]);
#[derive(Component)]
pub(crate) struct FixedMesh(Arc<Mesh>);
#[derive(Component)]
pub(crate) struct CsgSegment(Segment);
#[derive(Component)]
pub(crate) struct WallOpening(Opening, Option<ItemId>);
#[derive(Component)]
pub(crate) struct SweptSurface(Sweep);

impl Part {
    /// What the user calls it.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Element(Element { name, .. })
            | Self::Group { name, .. }
            | Self::Opening { opening: Opening { name, .. }, .. } => name.as_deref(),
            Self::Wireframe(Wireframe { name, .. })
            | Self::Segment(Segment { name, .. })
            | Self::Sweep(Sweep { name, .. }) => name.as_deref(),
            Self::Mesh(mesh) => mesh.name.as_deref(),
            Self::WireVertex(_) | Self::WireEdge(_) => None,
        }
    }

    /// The same part under another name. Vertices and edges have none.
    pub fn named(mut self, new: Option<String>) -> Self {
        match &mut self {
            Self::Element(Element { name, .. })
            | Self::Group { name, .. }
            | Self::Opening { opening: Opening { name, .. }, .. } => *name = new,
            Self::Wireframe(Wireframe { name, .. })
            | Self::Segment(Segment { name, .. })
            | Self::Sweep(Sweep { name, .. }) => *name = new,
            Self::Mesh(mesh) => Arc::make_mut(mesh).name = new,
            Self::WireVertex(_) | Self::WireEdge(_) => {}
        }
        self
    }

    /// Makes this the one part of `entity`.
    pub(crate) fn store(self, entity: &mut EntityWorldMut) {
        entity.retain::<(ItemId, ChildOf, Children)>();
        match self {
            Self::Element(element) => entity.insert(FaceElement(element)),
            Self::Group { core, name } => entity.insert(ElementGroup(core, name)),
            Self::Wireframe(wireframe) => entity.insert(Wire(wireframe)),
            Self::WireVertex(point) => entity.insert(WireVertex(point)),
            Self::WireEdge(ends) => entity.insert(WireEdge(ends)),
            Self::Mesh(mesh) => entity.insert(FixedMesh(mesh)),
            Self::Segment(segment) => entity.insert(CsgSegment(segment)),
            Self::Opening { opening, wall } => entity.insert(WallOpening(opening, wall)),
            Self::Sweep(sweep) => entity.insert(SweptSurface(sweep)),
        };
    }
}

/// Reads back whichever part an entity has.
#[derive(QueryData)]
pub(crate) struct StoredPart {
    element: Option<&'static FaceElement>,
    group: Option<&'static ElementGroup>,
    wire: Option<&'static Wire>,
    vertex: Option<&'static WireVertex>,
    edge: Option<&'static WireEdge>,
    mesh: Option<&'static FixedMesh>,
    segment: Option<&'static CsgSegment>,
    opening: Option<&'static WallOpening>,
    sweep: Option<&'static SweptSurface>,
}

impl StoredPartItem<'_, '_> {
    pub fn part(&self) -> Option<Part> {
        (self.element.map(|stored| Part::Element(stored.0.clone())))
            .or_else(|| self.vertex.map(|stored| Part::WireVertex(stored.0)))
            .or_else(|| self.edge.map(|stored| Part::WireEdge(stored.0)))
            .or_else(|| self.group.map(|stored| Part::Group { core: stored.0, name: stored.1.clone() }))
            .or_else(|| self.wire.map(|stored| Part::Wireframe(stored.0.clone())))
            .or_else(|| self.mesh.map(|stored| Part::Mesh(stored.0.clone())))
            .or_else(|| self.segment.map(|stored| Part::Segment(stored.0.clone())))
            .or_else(|| self.opening.map(|stored| Part::Opening { opening: stored.0.clone(), wall: stored.1 }))
            .or_else(|| self.sweep.map(|stored| Part::Sweep(stored.0.clone())))
    }
}
