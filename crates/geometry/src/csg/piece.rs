//! The intersections of primitives that are added and cut.

use std::rc::Rc;

use super::{
    convex::Convex,
    primitive::Primitive,
    ring::Ring,
    room::{Room, shifted},
};
use crate::{Bounds, Plane, Point, Source, Surface};

/// What reaches this many times farther than the points and radii that define it is endless.
const HORIZON: f64 = 1e3;

/// The points that all of some primitives share: the paper's segment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The part of the scene that it stands for.
    pub source: Source,
    /// What it is the intersection of.
    pub primitives: Vec<Primitive>,
    /// More planes that bound it, each with the surface that it stands for.
    pub(super) sides: Vec<(Plane, Surface)>,
    /// The sides of a convex part that is left out of it, as the core of a round wall is from a recess.
    pub(super) less: Vec<(Plane, Surface)>,
}

/// How much of space a piece takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Extent {
    /// None.
    Empty,
    /// Some within this box.
    Within(Bounds),
    /// It has no end in some direction.
    Endless,
}

impl Piece {
    /// The intersection of `primitives`.
    pub fn new(source: Source, primitives: Vec<Primitive>) -> Self {
        Self { source, primitives, sides: Vec::new(), less: Vec::new() }
    }

    /// The box around the piece. Only the smallest of several spheres counts.
    pub fn extent(&self) -> Extent {
        let room = horizon([self]);
        let shape = self.convex(&[], &room).polytope(&room);
        match shape.bounds() {
            None => Extent::Empty,
            Some(bounds) if room.is_reached_by(&bounds) => Extent::Endless,
            Some(bounds) => Extent::Within(shifted(bounds, room.origin)),
        }
    }

    /// The piece in a room's coordinates, but for what is left out of it.
    pub(super) fn convex(&self, rings: &[Option<Rc<Ring>>], room: &Room) -> Convex {
        Convex::of(self.source, &self.primitives, rings, room).within(&self.sides, room)
    }

    /// What is left out of it.
    pub(super) fn core(&self, room: &Room) -> Option<Convex> {
        (!self.less.is_empty()).then(|| Convex::of(self.source, &[], &[], room).within(&self.less, room))
    }
}

/// A room so large that only what is endless of `pieces` reaches its walls.
pub(super) fn horizon<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Room {
    let features = pieces.into_iter().flat_map(|piece| &piece.primitives).map(Primitive::features);
    Room::new(Bounds::around_all(features).unwrap_or(Bounds::at(Point::origin())), HORIZON)
}
