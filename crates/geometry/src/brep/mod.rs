//! The boundary representation in which every method meets.
//!
//! Faces are polygons with holes over shared vertices. Seen from outside, an outer ring runs
//! counter-clockwise and a hole clockwise. A `Brep` may be open; [`Brep::validate`] says whether it is a solid.

mod cavities;
mod clip;
mod coplanar;
mod creases;
mod crossings;
mod edges;
mod flaws;
mod lumps;
mod measure;
mod orient;
mod partition;
mod piercing;
mod separate;
mod shading;
mod slivers;
mod stitch;
mod surface;
mod triangulate;
mod validity;

use std::fmt;

pub(crate) use creases::folds;
pub(crate) use crossings::Crossing;
pub use edges::{EdgeUse, Edges};
pub use flaws::place;
pub(crate) use partition::Partition;
pub use shading::Shaded;
pub use stitch::Welder;
pub use surface::Surface;
pub use validity::Defect;

use crate::{Bounds, Point};

/// Polygons with holes over shared vertices. Every index in `faces` is within `vertices`.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Brep {
    /// The corners.
    pub vertices: Vec<Point>,
    /// The polygons.
    pub faces: Vec<Face>,
}

/// One polygon. A curved surface is many of them with an equal [`Surface`].
#[derive(Debug, Clone, PartialEq)]
pub struct Face {
    /// The outline; the first vertex is not repeated.
    pub outer: Vec<usize>,
    /// The holes.
    pub holes: Vec<Vec<usize>>,
    /// The part of the scene that made it.
    pub source: Source,
    /// The true surface that it stands for.
    pub surface: Surface,
}

/// A part of the scene, by its place in the scene's lists. Messages count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Source {
    /// A face element, counted in the file's order through all groups.
    Element(usize),
    /// The ground under a building.
    Floor,
    /// A mesh.
    Mesh(usize),
    /// A wireframe.
    Wireframe(usize),
    /// A segment of the CSG body.
    Segment(usize),
    /// A door, window or arch.
    Opening(usize),
    /// A swept surface.
    Sweep(usize),
    /// The roof over a wall, by that wall's face element.
    Slope(usize),
    /// A building of the site, which is only looked at.
    Neighbour(usize),
    /// A plan to trace. It has no faces.
    Underlay(usize),
    /// An inner wall.
    Partition(usize),
    /// A room's name. It has no faces.
    Room(usize),
    /// A stair.
    Stair(usize),
}

impl Source {
    /// Every kind that is counted, and what it is called.
    const KINDS: [(fn(usize) -> Self, &str); 12] = [
        (Self::Element, "element"),
        (Self::Mesh, "mesh"),
        (Self::Wireframe, "wireframe"),
        (Self::Segment, "segment"),
        (Self::Opening, "opening"),
        (Self::Sweep, "sweep"),
        (Self::Slope, "slope"),
        (Self::Neighbour, "neighbour"),
        (Self::Underlay, "underlay"),
        (Self::Partition, "partition"),
        (Self::Room, "room"),
        (Self::Stair, "stair"),
    ];

    /// Its place in its list; the floor has none.
    #[doc(hidden)]
    pub fn index(self) -> Option<usize> {
        match self {
            Self::Floor => None,
            Self::Element(index)
            | Self::Mesh(index)
            | Self::Wireframe(index)
            | Self::Segment(index)
            | Self::Opening(index)
            | Self::Sweep(index)
            | Self::Slope(index)
            | Self::Neighbour(index)
            | Self::Underlay(index)
            | Self::Partition(index)
            | Self::Room(index)
            | Self::Stair(index) => Some(index),
        }
    }

    /// The part of the same kind at `index`.
    #[doc(hidden)]
    pub fn with_index(self, index: usize) -> Self {
        self.kind().map_or(self, |(kind, _)| kind(index))
    }

    /// Reads back a counted part as it is displayed.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Option<Self> {
        let (word, number) = text.split_once(' ')?;
        let (kind, _) = Self::KINDS.into_iter().find(|(_, name)| *name == word)?;
        number.parse::<usize>().ok()?.checked_sub(1).map(kind)
    }

    fn kind(self) -> Option<(fn(usize) -> Self, &'static str)> {
        let index = self.index()?;
        Self::KINDS.into_iter().find(|(kind, _)| kind(index) == self)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind().zip(self.index()) {
            Some(((_, kind), index)) => write!(out, "{kind} {}", index + 1),
            None => out.write_str("the floor"),
        }
    }
}

/// Each item of a ring with the one after it, the last with the first.
pub fn ring_sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + Clone + '_ {
    let following = ring.iter().skip(1).chain(ring.first());
    ring.iter().zip(following).map(|(&from, &to)| [from, to])
}

impl Face {
    /// A flat face without holes.
    pub fn flat(outer: Vec<usize>, source: Source) -> Self {
        Self { outer, holes: Vec::new(), source, surface: Surface::Flat }
    }

    /// The outline, then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &Vec<usize>> + Clone {
        std::iter::once(&self.outer).chain(&self.holes)
    }

    /// The outline, then the holes, to be changed.
    pub fn rings_mut(&mut self) -> impl Iterator<Item = &mut Vec<usize>> {
        std::iter::once(&mut self.outer).chain(&mut self.holes)
    }

    /// The directed sides of all rings; the face lies to their left.
    pub fn sides(&self) -> impl Iterator<Item = [usize; 2]> + Clone + '_ {
        self.rings().flat_map(|ring| ring_sides(ring))
    }

    /// Turns the face to look the other way.
    pub fn flip(&mut self) {
        self.rings_mut().for_each(|ring| ring.reverse());
    }
}

impl Brep {
    /// The closed block that fills `bounds`.
    pub fn block(bounds: Bounds, source: Source) -> Self {
        let corner = |bits: usize| {
            Point::from([0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { bounds.min[axis] } else { bounds.max[axis] }))
        };
        let rings = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Self {
            vertices: (0..8).map(corner).collect(),
            faces: rings.map(|ring| Face::flat(ring.to_vec(), source)).to_vec(),
        }
    }

    /// Adds the faces of `other`, with vertices of their own.
    pub fn append(&mut self, other: &Self) {
        self.absorb(other.clone());
    }

    /// The same body after `motion`.
    #[doc(hidden)]
    pub fn moved(mut self, motion: &crate::Motion) -> Self {
        self.vertices.iter_mut().for_each(|vertex| *vertex = motion * *vertex);
        self.faces.iter_mut().for_each(|face| face.surface = face.surface.moved(motion));
        self
    }

    /// Drops the vertices that no face uses, and numbers the rest in order of first use.
    pub fn compact(&mut self) {
        let mut renumbered = vec![None; self.vertices.len()];
        let mut kept = Vec::with_capacity(self.vertices.len());
        for vertex in self.faces.iter_mut().flat_map(Face::rings_mut).flatten() {
            *vertex = *renumbered[*vertex].get_or_insert_with(|| {
                kept.push(self.vertices[*vertex]);
                kept.len() - 1
            });
        }
        self.vertices = kept;
    }
}
