//! The tools, and how the hand and the pointer work them.

mod drag;
mod hand;
mod held;
mod place;
mod pointer;
mod points;
mod readout;
mod stroke;

pub(crate) use hand::{Carry, about};
pub(crate) use held::Held;
pub(crate) use pointer::Press;
use scene::parts::{opening, segment};

use crate::{Device, Session};
use model::sentence;

/// What a click or a press of the remote makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tool {
    /// Nothing: it selects and moves.
    Select,
    /// A face element. With the pointer, a wall along a stroke on the ground.
    Wall,
    /// A face element. With the pointer, a slope along a stroke on a wall.
    Roof,
    /// A cylindrical element.
    Curved,
    /// One of the session's presets.
    Preset(usize),
    /// A door, window or arch.
    Opening(opening::Kind),
    /// A piece of the CSG body.
    Segment(segment::Preset),
    /// Wire vertices and edges.
    Wire,
    /// Wire vertices and edges, on the isometric grid.
    Sketch,
    /// The control points of a curved surface.
    Sweep,
    /// Rounding on one edge.
    RoundEdge,
    /// Nothing: it measures.
    Tape,
}

impl Tool {
    /// Every tool, in the order in which the direction pad steps through them. Recordings depend on it.
    pub fn all(session: &Session) -> Vec<Self> {
        let mut tools = vec![Self::Select, Self::Wall];
        // A disc makes roofs and walls alike.
        tools.extend((session.device == Device::Mouse).then_some(Self::Roof));
        tools.push(Self::Curved);
        tools.extend((0..session.presets.len()).map(Self::Preset));
        tools.extend(opening::Kind::ALL.iter().copied().map(Self::Opening));
        tools.extend(segment::Preset::ALL.iter().copied().map(Self::Segment));
        tools.extend([Self::Wire, Self::Sweep, Self::RoundEdge, Self::Tape]);
        tools
    }

    /// What to call it.
    pub fn label(self, session: &Session) -> String {
        let name = match self {
            Self::Select => "select",
            Self::Wall if session.device == Device::Mouse => "wall",
            Self::Wall => "face",
            Self::Roof => "roof",
            Self::Curved => "curved wall",
            Self::Preset(index) => session.presets.get(index).map_or("preset", |preset| &preset.name),
            Self::Opening(kind) => kind.label(),
            Self::Segment(preset) => preset.label(),
            Self::Wire => "wire",
            Self::Sketch => "isometric sketch",
            Self::Sweep => "surface",
            Self::RoundEdge => "round an edge",
            Self::Tape => "tape measure",
        };
        sentence(name)
    }

    /// The kind of thing that it makes, by which tools are sorted.
    pub fn family(self) -> &'static str {
        match self {
            Self::Select | Self::Wall | Self::Roof | Self::Curved => "faces",
            Self::Preset(_) => "presets",
            Self::Opening(_) => "openings",
            Self::Segment(_) => "shapes",
            _ => "lines",
        }
    }

    /// Whether it takes single points, rather than planes or whole things.
    pub fn takes_points(self) -> bool {
        matches!(self, Self::Wire | Self::Sketch | Self::Sweep | Self::RoundEdge | Self::Tape)
    }
}
