//! The points by which things are taken hold of.

use geometry::Point;
use model::ItemId;
use scene::parts::roof::Tier;

/// What dragging a handle does.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum HandleKind {
    /// Moves its item.
    Body,
    /// Points its element's normal another way.
    Turn,
    /// Changes its element's radius.
    Bend,
    /// Changes its segment's size along one of the segment's own axes.
    Size(usize),
    /// Moves the control point of its sweep that is at the handle.
    Control,
    /// Moves the selection along one of the world's axes.
    Slide(usize),
    /// Turns the selection about the upright through its middle.
    Spin,
    /// Changes the height of the walls under a roof.
    Eaves,
    /// Changes the pitch of this face of the roof over its wall.
    Pitch(Tier),
}

/// A point to take hold of.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Handle {
    /// What it belongs to.
    pub item: ItemId,
    /// What dragging it does.
    pub kind: HandleKind,
    /// Where it is.
    pub position: Point,
    /// Where its arm starts.
    pub base: Point,
}

impl Handle {
    pub(crate) fn body(item: ItemId, position: Point) -> Self {
        Self { item, kind: HandleKind::Body, position, base: position }
    }
}
