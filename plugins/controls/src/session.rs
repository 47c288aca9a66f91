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
    /// The page and entry that were last chosen in the ring menu.
    pub(crate) last_choice: Menu,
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
            last_choice: Menu::default(),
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

    /// The step to which the pointer's drags snap: a tenth of the grid's, or the round part of a foot that is next below a twelfth.
    pub(crate) fn fine_step(&self) -> f64 {
        let grid = self.sketcher.step();
        let fits = |step: &f64| *step <= grid / 12.0 * (1.0 + 1e-9);
        match self.units {
            Units::Metric => grid / 10.0,
            Units::Imperial => round_inches().take_while(fits).last().unwrap_or(grid / 12.0),
        }
    }

    /// The finest round step that is at least `length`, and at least the fine step.
    pub(crate) fn step_over(&self, length: f64) -> f64 {
        let fine = self.fine_step();
        let is_enough = |step: &f64| *step >= length.max(fine);
        let found = match self.units {
            Units::Metric => [1.0, 5.0, 10.0, 50.0, 100.0].map(|times| fine * times).into_iter().find(is_enough),
            Units::Imperial => round_inches().find(is_enough),
        };
        found.unwrap_or(length.max(fine))
    }

    /// `length` in whole fine steps, if snapping is on.
    pub(crate) fn rounded(&self, length: f64) -> f64 {
        self.in_steps(length, self.fine_step())
    }

    /// `amount` in whole steps, if snapping is on.
    pub(crate) fn in_steps(&self, amount: f64, step: f64) -> f64 {
        // Dividing gives 0.3 where multiplying would give 0.30000000000000004.
        let steps_to_one = 1.0 / step;
        if self.snapping { (amount * steps_to_one).round() / steps_to_one + 0.0 } else { amount }
    }

    /// A point as the user reads it.
    pub(crate) fn place_text(&self, point: &Point) -> String {
        let [x, y, z] = [point.x, point.y, point.z].map(|part| self.units.length(part));
        format!("({x}, {y}, {z})")
    }
}

/// In metres, rising.
fn round_inches() -> impl Iterator<Item = f64> {
    [0.125, 0.25, 0.5, 1.0, 6.0, 12.0, 60.0, 120.0].into_iter().map(|inches| inches * 0.0254)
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
