//! The list of the kinds of part. A new kind is added to each enum here, and the compiler then asks for the rest.

use std::sync::Arc;

use geometry::{Point, Source, Vector};
use serde::{Deserialize, Serialize};

use super::{ItemId, Transform};
use crate::{
    Scene,
    parts::{
        Built, Element, Finish, Mesh, Neighbour, Opening, Partition, Roof, Room, Segment, Stair, Sweep, Underlay,
        Wireframe, elements,
    },
};

/// The kinds of item.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Part {
    /// A face element.
    Element(#[serde(with = "elements::as_node")] Element),
    /// A group, whose members are its children.
    Group {
        /// The member that stands for it; the first, if this is not one of them.
        core: ItemId,
        /// What makes its members the walls of a building.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        roof: Option<Roof>,
        /// What the user calls it.
        name: Option<String>,
        /// The building that it belongs to.
        building: Option<String>,
    },
    /// A wireframe. In the editor its vertices and edges are its children.
    Wireframe(Wireframe),
    /// A corner of a wireframe.
    WireVertex(Point),
    /// A line between two wire vertices.
    WireEdge([ItemId; 2]),
    /// A body given face by face.
    Mesh(Arc<Mesh>),
    /// A piece of a CSG body.
    Segment(Segment),
    /// A door, window or arch.
    Opening {
        /// Its shape and place. Its own `wall` says only whether it has one.
        opening: Opening,
        /// The element that carries it.
        wall: Option<ItemId>,
    },
    /// A swept surface.
    Sweep(Sweep),
    /// A building of the site.
    Neighbour(Neighbour),
    /// A plan to trace.
    Underlay(Underlay),
    /// An inner wall.
    Partition(Partition),
    /// The name of a room.
    Room(Room),
    /// A stair.
    Stair(Stair),
}

/// The part of the scene that makes a body.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Origin {
    /// Face elements.
    Elements,
    /// A wireframe, by index.
    Wireframe(usize),
    /// A mesh, by index.
    Mesh(usize),
    /// Segments.
    Segments,
    /// A sweep, by index.
    Sweep(usize),
    /// A neighbour, by index.
    Neighbour(usize),
}

/// A part that can have a look, as the file names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Target {
    Element(usize),
    Wireframe(usize),
    Mesh(usize),
    Segment(usize),
    Opening(usize),
    Sweep(usize),
    Neighbour(usize),
    Underlay(usize),
    Partition(usize),
    Room(usize),
    Stair(usize),
}

/// How a kind of part comes into the stages.
#[derive(Debug, Clone, Copy)]
pub enum Role {
    /// It is trimmed with the elements near it, or raised with the rest of its group if that has a roof.
    Trimmed,
    /// It is combined with the segments that it overlaps.
    Combined,
    /// It makes a body by itself.
    Whole(fn(usize) -> Origin),
    /// It is cut out of the bodies at its place, or built into them.
    Cutter,
    /// It is a piece of a wireframe.
    Wire,
    /// It shapes nothing.
    Guide,
}

impl Part {
    /// How it comes into the stages.
    pub fn role(&self) -> Role {
        match self {
            Self::Element(_) | Self::Group { .. } => Role::Trimmed,
            Self::Segment(_) => Role::Combined,
            Self::Wireframe(_) => Role::Whole(Origin::Wireframe),
            Self::Mesh(_) => Role::Whole(Origin::Mesh),
            Self::Sweep(_) => Role::Whole(Origin::Sweep),
            Self::Neighbour(_) => Role::Whole(Origin::Neighbour),
            Self::Underlay(_) => Role::Guide,
            Self::Opening { .. } | Self::Partition(_) | Self::Room(_) | Self::Stair(_) => Role::Cutter,
            Self::WireVertex(_) | Self::WireEdge(_) => Role::Wire,
        }
    }

    /// What names it in faces and messages, as the item `id`. Groups, wire vertices and wire edges make no faces.
    pub fn source(&self, id: ItemId) -> Option<Source> {
        let kind = match self {
            Self::Element(_) => Source::Element,
            Self::Wireframe(_) => Source::Wireframe,
            Self::Mesh(_) => Source::Mesh,
            Self::Segment(_) => Source::Segment,
            Self::Opening { .. } => Source::Opening,
            Self::Sweep(_) => Source::Sweep,
            Self::Neighbour(_) => Source::Neighbour,
            Self::Underlay(_) => Source::Underlay,
            Self::Partition(_) => Source::Partition,
            Self::Room(_) => Source::Room,
            Self::Stair(_) => Source::Stair,
            Self::Group { .. } | Self::WireVertex(_) | Self::WireEdge(_) => return None,
        };
        Some(kind(id.index()))
    }

    /// The body of a part that makes one by itself.
    pub(crate) fn build(&self, index: usize) -> Built {
        match self {
            Self::Wireframe(wireframe) => wireframe.build(index),
            Self::Mesh(mesh) => mesh.build(index),
            Self::Sweep(sweep) => sweep.build(index),
            Self::Neighbour(neighbour) => neighbour.build(index),
            Self::Element(_)
            | Self::Partition(_)
            | Self::Room(_)
            | Self::Stair(_)
            | Self::Underlay(_)
            | Self::Group { .. }
            | Self::Segment(_)
            | Self::Opening { .. }
            | Self::WireVertex(_)
            | Self::WireEdge(_) => Built::default(),
        }
    }

    /// Its name, its building and its own rounding, as far as its kind has them.
    fn common(&self) -> (Option<&str>, Option<&str>, Option<&Vec<Finish>>) {
        let (name, building, finish) = match self {
            Self::Element(Element { name, building, .. })
            | Self::Group { name, building, .. }
            | Self::Segment(Segment { name, building, .. })
            | Self::Partition(Partition { name, building, .. })
            | Self::Room(Room { name, building, .. })
            | Self::Stair(Stair { name, building, .. })
            | Self::Opening { opening: Opening { name, building, .. }, .. } => (name, building, None),
            Self::Wireframe(Wireframe { name, building, finish, .. })
            | Self::Sweep(Sweep { name, building, finish, .. }) => (name, building, Some(finish)),
            Self::Mesh(mesh) => (&mesh.name, &mesh.building, Some(&mesh.finish)),
            Self::Neighbour(Neighbour { name, .. }) | Self::Underlay(Underlay { name, .. }) => (name, &None, None),
            Self::WireVertex(_) | Self::WireEdge(_) => return (None, None, None),
        };
        (name.as_deref(), building.as_deref(), finish)
    }

    /// The same, to be changed.
    fn common_mut(&mut self) -> Option<(&mut Option<String>, Option<&mut Option<String>>, Option<&mut Vec<Finish>>)> {
        Some(match self {
            Self::Element(Element { name, building, .. })
            | Self::Group { name, building, .. }
            | Self::Segment(Segment { name, building, .. })
            | Self::Partition(Partition { name, building, .. })
            | Self::Room(Room { name, building, .. })
            | Self::Stair(Stair { name, building, .. })
            | Self::Opening { opening: Opening { name, building, .. }, .. } => (name, Some(building), None),
            Self::Wireframe(Wireframe { name, building, finish, .. })
            | Self::Sweep(Sweep { name, building, finish, .. }) => (name, Some(building), Some(finish)),
            Self::Mesh(mesh) => {
                let Mesh { name, building, finish, .. } = Arc::make_mut(mesh);
                (name, Some(building), Some(finish))
            }
            Self::Neighbour(Neighbour { name, .. }) | Self::Underlay(Underlay { name, .. }) => (name, None, None),
            Self::WireVertex(_) | Self::WireEdge(_) => return None,
        })
    }

    /// What the user calls it.
    pub fn name(&self) -> Option<&str> {
        self.common().0
    }

    /// The building that it names.
    pub fn building(&self) -> Option<&str> {
        self.common().1
    }

    /// The roof of a group.
    pub fn roof(&self) -> Option<&Roof> {
        if let Self::Group { roof, .. } = self { roof.as_ref() } else { None }
    }

    /// Its own rounding, if its kind has one.
    pub fn finish(&self) -> Option<&Vec<Finish>> {
        self.common().2
    }

    /// The same, to be changed.
    pub fn finish_mut(&mut self) -> Option<&mut Vec<Finish>> {
        self.common_mut()?.2
    }

    /// The same part under another name.
    pub fn named(mut self, new: Option<String>) -> Self {
        self.common_mut().into_iter().for_each(|(name, ..)| name.clone_from(&new));
        self
    }

    /// The same part in another building.
    pub fn in_building(mut self, new: Option<String>) -> Self {
        self.common_mut()
            .and_then(|(_, building, _)| building)
            .into_iter()
            .for_each(|building| building.clone_from(&new));
        self
    }

    /// The items that it refers to.
    pub(super) fn needs(&self) -> [Option<ItemId>; 2] {
        match self {
            Self::WireEdge(ends) => ends.map(Some),
            Self::Opening { wall, .. } => [*wall, None],
            Self::Element(_)
            | Self::Group { .. }
            | Self::Wireframe(_)
            | Self::WireVertex(_)
            | Self::Mesh(_)
            | Self::Segment(_)
            | Self::Sweep(_)
            | Self::Neighbour(_)
            | Self::Partition(_)
            | Self::Room(_)
            | Self::Stair(_)
            | Self::Underlay(_) => [None, None],
        }
    }

    /// Every id that it holds.
    pub(super) fn ids_mut(&mut self) -> &mut [ItemId] {
        match self {
            Self::WireEdge(ends) => ends,
            Self::Opening { wall, .. } => wall.as_mut_slice(),
            Self::Group { core, .. } => std::slice::from_mut(core),
            Self::Element(_)
            | Self::Wireframe(_)
            | Self::WireVertex(_)
            | Self::Mesh(_)
            | Self::Segment(_)
            | Self::Sweep(_)
            | Self::Neighbour(_)
            | Self::Partition(_)
            | Self::Room(_)
            | Self::Stair(_)
            | Self::Underlay(_) => &mut [],
        }
    }

    /// The part after `transform`. An opening on a wall goes with its wall instead, and a container with its children.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let mut part = self.clone();
        let each = |point: &mut Point| *point = transform.point(point);
        match &mut part {
            Self::Element(element) => {
                (element.position, element.normal) =
                    (transform.point(&element.position), transform.vector(&element.normal));
                element.curve.iter_mut().for_each(|curve| curve.axis = transform.vector(&curve.axis));
            }
            Self::Opening { opening, wall: None } => {
                (opening.position, opening.normal) =
                    (transform.point(&opening.position), transform.vector(&opening.normal));
            }
            Self::Opening { opening, wall: Some(_) } => {
                opening.offset[0] *= if transform.mirrors() { -1.0 } else { 1.0 }
            }
            Self::Partition(Partition { position, normal: way, .. })
            | Self::Stair(Stair { position, direction: way, .. }) => {
                (*position, *way) = (transform.point(position), transform.vector(way));
            }
            Self::WireVertex(position) | Self::Room(Room { position, .. }) => each(position),
            Self::Mesh(mesh) => {
                let mesh = Arc::make_mut(mesh);
                mesh.vertices.iter_mut().for_each(each);
                mesh.faces.iter_mut().flatten().filter(|_| transform.mirrors()).for_each(|ring| ring.reverse());
            }
            Self::Segment(segment) => *segment = segment.transformed(transform),
            Self::Sweep(sweep) => sweep.points_mut().for_each(each),
            Self::Group { roof, .. } => {
                if let Transform::Move(motion) = transform {
                    *roof = roof.map(|roof| roof.moved(motion));
                }
            }
            Self::Neighbour(neighbour) => {
                let corners = neighbour.rings.iter_mut().flatten();
                corners.for_each(|corner| *corner = transform.point(&corner.coords.push(0.0).into()).xy());
            }
            // A plan is never shown back to front.
            Self::Underlay(_) if transform.mirrors() => {}
            Self::Underlay(underlay) => {
                let turned = transform.vector(&Vector::x());
                underlay.position = transform.point(&underlay.position);
                underlay.angle += turned.y.atan2(turned.x).to_degrees();
            }
            Self::Wireframe(_) | Self::WireEdge(_) => {}
        }
        part.finish_mut().into_iter().flatten().for_each(|step| step.transform_edges(transform, |_| true));
        part
    }

    /// Appends a part that is no element or group to its list in `scene`, and returns its source there.
    pub(super) fn list_in(self, scene: &mut Scene) -> Option<Source> {
        fn push<T>(list: &mut Vec<T>, part: T) -> usize {
            list.push(part);
            list.len() - 1
        }
        Some(match self {
            Self::Wireframe(wireframe) => Source::Wireframe(push(&mut scene.wireframes, wireframe)),
            Self::Mesh(mesh) => Source::Mesh(push(&mut scene.meshes, Arc::unwrap_or_clone(mesh))),
            Self::Segment(segment) => Source::Segment(push(&mut scene.segments, segment)),
            Self::Opening { opening, .. } => Source::Opening(push(&mut scene.openings, opening)),
            Self::Partition(partition) => Source::Partition(push(&mut scene.partitions, partition)),
            Self::Room(room) => Source::Room(push(&mut scene.rooms, room)),
            Self::Stair(stair) => Source::Stair(push(&mut scene.stairs, stair)),
            Self::Sweep(sweep) => Source::Sweep(push(&mut scene.sweeps, sweep)),
            Self::Neighbour(neighbour) => Source::Neighbour(push(&mut scene.neighbours, neighbour)),
            Self::Underlay(underlay) => Source::Underlay(push(&mut scene.underlays, underlay)),
            Self::Element(_) | Self::Group { .. } | Self::WireVertex(_) | Self::WireEdge(_) => return None,
        })
    }

    /// Takes those lists out of `scene`. `elements` are the ids of its face elements.
    pub(super) fn take_lists(scene: &mut Scene, elements: &[ItemId]) -> [Vec<Self>; 10] {
        fn take<T>(list: &mut Vec<T>, part: impl FnMut(T) -> Part) -> Vec<Part> {
            std::mem::take(list).into_iter().map(part).collect()
        }
        let on_its_wall = |mut opening: Opening| {
            let wall = opening.wall.and_then(|index| elements.get(index).copied());
            opening.wall = wall.map(|_| 0);
            Self::Opening { opening, wall }
        };
        [
            take(&mut scene.wireframes, Self::Wireframe),
            take(&mut scene.meshes, |mesh| Self::Mesh(Arc::new(mesh))),
            take(&mut scene.segments, Self::Segment),
            take(&mut scene.sweeps, Self::Sweep),
            take(&mut scene.openings, on_its_wall),
            take(&mut scene.partitions, Self::Partition),
            take(&mut scene.rooms, Self::Room),
            take(&mut scene.stairs, Self::Stair),
            take(&mut scene.neighbours, Self::Neighbour),
            take(&mut scene.underlays, Self::Underlay),
        ]
    }
}

impl Origin {
    /// The one part that makes the body. Face elements and segments make theirs together.
    #[doc(hidden)]
    pub fn source(self) -> Option<Source> {
        match self {
            Self::Wireframe(index) => Some(Source::Wireframe(index)),
            Self::Mesh(index) => Some(Source::Mesh(index)),
            Self::Sweep(index) => Some(Source::Sweep(index)),
            Self::Neighbour(index) => Some(Source::Neighbour(index)),
            Self::Elements | Self::Segments => None,
        }
    }

    /// The same kind, for the part at `index`.
    pub(crate) fn with_index(self, index: usize) -> Self {
        match self {
            Self::Wireframe(_) => Self::Wireframe(index),
            Self::Mesh(_) => Self::Mesh(index),
            Self::Sweep(_) => Self::Sweep(index),
            Self::Neighbour(_) => Self::Neighbour(index),
            Self::Elements | Self::Segments => self,
        }
    }
}

impl Target {
    pub const KINDS: [fn(usize) -> Self; 11] = [
        Self::Element,
        Self::Wireframe,
        Self::Mesh,
        Self::Segment,
        Self::Opening,
        Self::Sweep,
        Self::Neighbour,
        Self::Underlay,
        Self::Partition,
        Self::Room,
        Self::Stair,
    ];

    /// How many parts of its kind a scene with this many face `elements` has, and what they are called.
    pub fn list(self, scene: &Scene, elements: usize) -> (usize, &'static str) {
        match self {
            Self::Element(_) => (elements, "face elements"),
            Self::Wireframe(_) => (scene.wireframes.len(), "wireframes"),
            Self::Mesh(_) => (scene.meshes.len(), "meshes"),
            Self::Segment(_) => (scene.segments.len(), "segments"),
            Self::Opening(_) => (scene.openings.len(), "openings"),
            Self::Partition(_) => (scene.partitions.len(), "partitions"),
            Self::Room(_) => (scene.rooms.len(), "rooms"),
            Self::Stair(_) => (scene.stairs.len(), "stairs"),
            Self::Sweep(_) => (scene.sweeps.len(), "sweeps"),
            Self::Neighbour(_) => (scene.neighbours.len(), "neighbours"),
            Self::Underlay(_) => (scene.underlays.len(), "underlays"),
        }
    }

    pub fn source(self) -> Source {
        match self {
            Self::Element(index) => Source::Element(index),
            Self::Wireframe(index) => Source::Wireframe(index),
            Self::Mesh(index) => Source::Mesh(index),
            Self::Segment(index) => Source::Segment(index),
            Self::Opening(index) => Source::Opening(index),
            Self::Sweep(index) => Source::Sweep(index),
            Self::Partition(index) => Source::Partition(index),
            Self::Room(index) => Source::Room(index),
            Self::Stair(index) => Source::Stair(index),
            Self::Neighbour(index) => Source::Neighbour(index),
            Self::Underlay(index) => Source::Underlay(index),
        }
    }
}
