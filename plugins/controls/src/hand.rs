//! What one person has selected and is in the middle of. None of it is part of the document.

use std::sync::Arc;

use bevy::prelude::*;
use geometry::{
    Motion, Point, Point2, Vector,
    sketch::isometric::Sketcher,
    snap::{FittedSnapper, Snapper},
};
use model::{History, ItemId};
use scene::{Scene, Units};

use crate::{
    Device, Handle, Preview,
    converter::Converter,
    press::{Carry, Press},
};

/// The open ring menu.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Menu {
    /// The page that is shown; none for the first ring.
    pub page: Option<&'static str>,
    /// The index of the highlighted entry, clockwise from the top.
    pub at: usize,
}

/// One person at work. The same entity has their [`Toolbox`](crate::Toolbox) and their undo.
#[derive(Component, Default)]
#[require(History)]
#[non_exhaustive]
pub struct Hand {
    /// What was last used.
    pub device: Device,
    /// The selected items, the latest last.
    pub selection: Vec<ItemId>,
    /// The building that new parts go to; with none, each goes to the one that it touches.
    pub building: Option<String>,
    /// The storey that is shown with all above it cut away, by its place from the lowest.
    pub storey: Option<usize>,
    /// The storey that the disc was last in.
    pub(crate) disc_storey: Option<usize>,
    /// Whether snapping is off.
    pub freehand: bool,
    /// Whether new segments cut rather than add.
    pub cutting: bool,
    /// How lengths are shown and typed.
    pub units: Units,
    /// The real or virtual disc, while it is tracked.
    pub disc: Option<Motion>,
    /// What a click or press would do now.
    pub preview: Preview,
    /// The handle under the pointer, or nearest to the disc.
    pub hovered: Option<Handle>,
    /// The ring menu, while it is open.
    pub menu: Option<Menu>,
    /// The grid, and the chain of points being drawn.
    pub sketcher: Sketcher,
    /// A length or angle being typed.
    pub typed: String,
    /// The corners of the selection box being dragged, in pixels.
    pub band: Option<[Point2; 2]>,
    /// The page and entry that were last chosen in the ring menu.
    pub(crate) last_choice: Menu,
    pub(crate) snapper: Snapper,
    /// For the tracked disc in a scene that joins. Older recordings were made with the fixed catch.
    pub(crate) fitted_snapper: FittedSnapper,
    pub(crate) press: Option<Press>,
    /// The last drag of the pointer, which a typed length still corrects.
    pub(crate) last_press: Option<Press>,
    pub(crate) carry: Option<Arc<Carry>>,
    /// What was copied, the shift from one pasted copy to the next, and how many were pasted.
    pub(crate) clipboard: Option<(Scene, Vector, f64)>,
    /// Where the tracked disc was when it was last in use.
    pub(crate) resting: Option<Vector>,
    /// The search for a body's face elements, or for its other shape.
    pub(crate) conversion: Converter,
    /// The revision at which a file last arrived.
    pub(crate) arrival: u64,
    /// The handle of each thing, and the revision that they are of. Every pose of the disc asks for them.
    pub(crate) handles: Option<(u64, Arc<[Handle]>)>,
    pub(crate) planes: Option<Arc<Planes>>,
}

/// The elements that a plane may snap to.
pub(crate) struct Planes {
    /// Positions and unit normals.
    pub all: Vec<(Point, Vector)>,
    pub ids: Vec<ItemId>,
    pub revision: u64,
    /// Those that are left out, rising.
    pub held: Vec<ItemId>,
    /// They are all that lie within this distance of this point.
    pub ball: (Point, f64),
}

impl Hand {
    /// Whether something is being carried or dragged.
    pub fn is_moving_something(&self) -> bool {
        self.carry.is_some() || matches!(self.press, Some(Press::Drag(_)))
    }

    /// Whether a body is being made editable, or given another shape.
    pub fn is_converting(&self) -> bool {
        self.conversion_progress().is_some()
    }

    /// While a body is being made editable, the share that is done, from 0 to 1.
    pub fn conversion_progress(&self) -> Option<f32> {
        self.conversion.progress()
    }

    /// Ends whatever the disc or the pointer is in the middle of.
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
        if self.freehand { amount } else { (amount * steps_to_one).round() / steps_to_one + 0.0 }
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
