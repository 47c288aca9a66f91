//! What a hand remembers while a button is down.

use geometry::{Motion, Point, Point2, Vector};
use model::{Drag, ItemId};
use scene::parts::roof::Tier;

use crate::{Handle, held::Held};

/// A spot on the model or the ground.
#[derive(Debug, Clone, Copy)]
pub struct Spot {
    pub point: Point,
    /// The normal of the side that is seen.
    pub normal: Vector,
    /// Whether it is on a face, and not on the ground.
    pub is_on_face: bool,
    /// What made the face.
    pub item: Option<ItemId>,
    /// If that is a wall under a roof, which of its faces it is.
    pub tier: Tier,
}

/// What the pointer's button is down for.
#[derive(Debug, Clone)]
pub(crate) enum Press {
    /// Placing something, from a spot.
    Stroke(Spot),
    /// Moving or shaping something.
    Drag(std::sync::Arc<PointerDrag>),
    /// Selecting all in a box, from this corner.
    Band(Point2),
    /// Taking a point, at this pixel.
    Point(Point2),
}

/// Something being carried by the disc.
#[derive(Debug, Clone)]
pub(crate) struct Carry {
    pub handle: Handle,
    pub held: Held,
    /// Where the disc was when it took hold.
    pub start: Motion,
    pub drag: Drag,
}

/// What the pointer's travel is held to.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Track {
    /// A line with this direction.
    Line(Vector),
    /// A plane with this normal.
    Plane(Vector),
}

/// A handle being dragged.
#[derive(Debug, Clone)]
pub(crate) struct PointerDrag {
    pub handle: Handle,
    pub held: Held,
    pub track: Track,
    pub pressed_at: Point2,
    /// How far the handle has gone; none until the pointer has really moved.
    pub travel: Option<Vector>,
    /// The corners that were there at the start, to which the handle snaps.
    pub corners: Vec<Point>,
    pub drag: Drag,
}
