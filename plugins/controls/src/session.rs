//! The state of the tools, which is not part of the document.

use bevy::prelude::*;
use geometry::{
    Motion, Point, Point2, Vector,
    sketch::{Draft, isometric::Sketcher},
    snap::{Cue, Snapped, Snapper},
};
use model::{Document, ItemId, Part, Patch};
use scene::{
    Scene, Units,
    parts::{Node, Opening, Segment, elements::Preset},
};

use crate::{
    Device, Handle, Menu, Tool,
    tools::{Carry, Press},
};

/// What the user has in hand, has selected, and is about to do.
#[derive(Resource, Debug)]
#[non_exhaustive]
pub struct Session {
    /// What a click or press makes.
    pub tool: Tool,
    /// What was last used.
    pub device: Device,
    /// The selected items, the latest last.
    pub selection: Vec<ItemId>,
    /// Whether planes and points snap.
    pub snapping: bool,
    /// Whether new segments cut rather than add.
    pub cutting: bool,
    /// How lengths are shown and typed.
    pub units: Units,
    /// The groups that can be placed.
    pub presets: Vec<Preset>,
    /// The real or virtual disc, while it is tracked.
    pub disc: Option<Motion>,
    /// What a click or press would do now.
    pub prospect: Prospect,
    /// The handle under the pointer, or nearest to the disc.
    pub hovered: Option<Handle>,
    /// The ring menu, while it is open.
    pub menu: Option<Menu>,
    /// The chain of points being drawn, and the grid.
    pub sketcher: Sketcher,
    /// The surface being entered.
    pub draft: Draft,
    /// The ends of the tape measure.
    pub tape: Vec<Point>,
    /// A length or angle being typed.
    pub typed: String,
    /// The corners of the selection box being dragged, in pixels.
    pub band: Option<[Point2; 2]>,
    /// Whether a body is being made editable.
    pub is_converting: bool,
    pub(crate) snapper: Snapper,
    pub(crate) press: Option<Press>,
    /// The last drag of the pointer, which a typed length still corrects.
    pub(crate) last_press: Option<Press>,
    pub(crate) carry: Option<Carry>,
    /// What was copied, the shift from one pasted copy to the next, and how many were pasted.
    pub(crate) clipboard: Option<(Scene, Vector, f64)>,
    /// The radius that the next chosen edge gets.
    pub(crate) edge_radius: f64,
    /// Where the tracked disc was when it was last in use.
    pub(crate) resting: Option<Vector>,
    /// Where the user's own presets are kept.
    pub(crate) presets_file: Option<std::path::PathBuf>,
}

impl Default for Session {
    fn default() -> Self {
        Self {
            tool: Tool::Wall,
            device: Device::default(),
            selection: Vec::new(),
            snapping: true,
            cutting: false,
            units: Units::default(),
            presets: Preset::built_in(),
            disc: None,
            prospect: Prospect::default(),
            hovered: None,
            menu: None,
            sketcher: Sketcher::default(),
            draft: Draft::default(),
            tape: Vec::new(),
            typed: String::new(),
            band: None,
            is_converting: false,
            snapper: Snapper::default(),
            press: None,
            last_press: None,
            carry: None,
            clipboard: None,
            edge_radius: 0.3,
            resting: None,
            presets_file: None,
        }
    }
}

impl Session {
    /// Whether points are entered on the isometric grid. The tracked disc enters a surface's points in the air.
    pub fn is_isometric(&self) -> bool {
        self.tool == Tool::Sketch || (self.tool == Tool::Sweep && self.device == Device::Mouse)
    }

    /// Whether something is being carried or dragged.
    pub fn is_moving_something(&self) -> bool {
        self.carry.is_some() || matches!(self.press, Some(Press::Drag(_)))
    }

    /// Ends whatever the hand or the pointer is in the middle of.
    pub(crate) fn let_go(&mut self) {
        (self.carry, self.press, self.last_press, self.band) = (None, None, None, None);
    }

    /// The step to which the pointer's drags snap.
    pub(crate) fn fine_step(&self) -> f64 {
        self.sketcher.step() / if self.units == Units::Metric { 10.0 } else { 12.0 }
    }

    /// `length` in whole fine steps, if snapping is on.
    pub(crate) fn rounded(&self, length: f64) -> f64 {
        let steps_to_a_metre = 1.0 / self.fine_step();
        if self.snapping { (length * steps_to_a_metre).round() / steps_to_a_metre + 0.0 } else { length }
    }
}

/// What a click or press would do, for the viewport to show.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Prospect {
    /// What would be added.
    pub addition: Option<Addition>,
    /// The point that would be taken.
    pub point: Option<Point>,
    /// A line to show: a stroke, or an edge to be.
    pub line: Option<[Point; 2]>,
    /// A figure to show beside the pointer.
    pub readout: Option<String>,
    /// What has snapped, and to which element.
    pub cues: Vec<(&'static str, Option<ItemId>)>,
    /// Where the snapping happened.
    pub cues_at: Point,
}

impl Prospect {
    /// Shows the cues of `snapped`, whose indices are into `ids`.
    pub(crate) fn set_cues(&mut self, snapped: &Snapped, ids: &[ItemId]) {
        let named = |cue: &Cue| {
            let (label, index) = match *cue {
                Cue::Plumb => ("plumb", None),
                Cue::Level => ("level", None),
                Cue::Axis(0) => ("faces X", None),
                Cue::Axis(_) => ("faces Y", None),
                Cue::Parallel(index) => ("parallel", Some(index)),
                Cue::Perpendicular(index) => ("square", Some(index)),
                Cue::EqualPitch(index) => ("equal pitch", Some(index)),
                Cue::Coplanar(index) => ("coplanar", Some(index)),
                _ => ("snapped", None),
            };
            (label, index.and_then(|index| ids.get(index).copied()))
        };
        (self.cues, self.cues_at) = (snapped.cues.iter().map(named).collect(), snapped.position);
    }
}

/// Something that a tool adds in one go.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Addition {
    /// An element, or a preset's group.
    Node(Node),
    /// A piece of the CSG body.
    Segment(Segment),
    /// A door, window or arch, whose `wall` counts the elements as they are now.
    Opening(Opening),
    /// A swept surface.
    Sweep(scene::parts::Sweep),
}

impl Addition {
    /// Adds it to a copy of the scene, for a preview.
    pub fn add_to(self, scene: &mut Scene) {
        match self {
            Self::Node(node) => scene.elements.push(node),
            Self::Segment(segment) => scene.segments.push(segment),
            Self::Opening(opening) => scene.openings.push(opening),
            Self::Sweep(sweep) => scene.sweeps.push(sweep),
        }
    }

    /// The patch that adds it to the document, and the new item's name.
    pub(crate) fn patch(self, document: &Document) -> (Patch, ItemId) {
        let mut patch = Patch::default();
        let id = match self {
            Self::Node(node) => patch.add_node(document, node),
            Self::Segment(segment) => patch.add(document, Part::Segment(segment)),
            Self::Sweep(sweep) => patch.add(document, Part::Sweep(sweep)),
            Self::Opening(opening) => {
                let wall = opening.wall.and_then(|index| document.snapshot().elements.get(index).copied());
                patch.add(document, Part::Opening { opening, wall })
            }
        };
        (patch, id)
    }
}
