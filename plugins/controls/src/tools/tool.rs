//! The trait that every tool implements.

use geometry::{Point, Point2, Vector};
use mocap::Action;
use model::{Part, Patch};

use super::{Stroke, points};
use crate::{
    Command, Device, Hand, Modifiers, NumberField, ToolId,
    context::{Outcome, ToolContext},
    press::Spot,
};

/// The kind of thing that a tool makes, by which tools are sorted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Family {
    Faces,
    Presets,
    Openings,
    Shapes,
    Lines,
    Plans,
    Interior,
}

/// What a tool takes from a device.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// Nothing: it selects and moves.
    Selects,
    /// A pose of the disc, or a stroke of the pointer.
    Places,
    /// Single points, in the air or on the model.
    Points,
    /// Single points on the isometric grid.
    Grid,
}

/// What the toolbar, the ring, the keys and the hints say of a tool.
#[derive(Debug, Clone)]
pub struct About {
    /// Its name in commands.
    pub id: ToolId,
    /// What the user reads.
    pub label: String,
    /// Its key until the user picks another; empty for none.
    pub key: &'static str,
    /// Where it is listed.
    pub family: Family,
    /// What it takes.
    pub usage: Usage,
    /// How to use it with a pointer.
    pub pointer_hint: &'static str,
    /// What the first button of a remote or gamepad does.
    pub button_hint: &'static str,
    /// Whether the device has it at all.
    pub is_offered: bool,
    /// Whether the direction pad steps through it.
    pub is_cycled: bool,
}

impl About {
    pub(crate) fn new(
        id: &'static str,
        label: &str,
        key: &'static str,
        family: Family,
        pointer_hint: &'static str,
    ) -> Self {
        let (usage, button_hint) =
            if family == Family::Lines { (Usage::Points, "takes a point") } else { (Usage::Places, "places") };
        let (id, label) = (ToolId::Named(id), model::sentence(label));
        Self { id, label, key, family, usage, pointer_hint, button_hint, is_offered: true, is_cycled: true }
    }
}

impl Usage {
    /// Whether it is single points, rather than planes or whole things.
    pub fn takes_points(self) -> bool {
        matches!(self, Self::Points | Self::Grid)
    }
}

/// What a click or a press of the remote makes. A tool implements only the methods of its [`Usage`].
///
/// Aiming fills the hand's preview. [`Self::place`] and [`Self::take_point`] then make an edit.
pub trait Tool: Send + Sync {
    /// What it is to someone who holds `device`.
    fn about(&self, device: Device) -> About;

    /// Aims with a disc.
    fn aim_disc(&mut self, _context: &mut ToolContext, _position: Point, _normal: Vector) {}

    /// Where a stroke from `pixel` would start, or why there is none.
    fn stroke_start(&self, context: &ToolContext, pixel: Point2) -> Result<Spot, &'static str> {
        context.spot(pixel).ok_or(Stroke::OUT_OF_REACH)
    }

    /// Aims with the pointer while its button is up.
    fn hover(&mut self, context: &mut ToolContext, click: &Stroke) {
        self.aim_stroke(context, click);
    }

    /// Aims with the pointer.
    fn aim_stroke(&mut self, _context: &mut ToolContext, _stroke: &Stroke) {}

    /// Adds what was aimed.
    fn place(&mut self, context: &mut ToolContext) {
        context.place(Patch::default());
    }

    /// Whether a click on a part's handle drags that, rather than starting a stroke.
    fn may_grab(&self, _part: &Part) -> bool {
        true
    }

    /// Whether a stroke from `pixel` would go on from earlier work, and so comes before any handle there.
    fn continues_at(&self, _context: &ToolContext, _pixel: Point2) -> bool {
        false
    }

    /// The point that the pointer means.
    fn point_under(&self, context: &ToolContext, pixel: Point2, _modifiers: Modifiers) -> Option<Point> {
        points::under(context, pixel, self.control_points(), |_| points::on_model(context, pixel))
    }

    /// Aims at a point.
    fn aim_at(&mut self, _context: &mut ToolContext, _point: Point) {}

    /// Takes a point from the disc, or from the pointer in perspective.
    fn take_point(&mut self, _context: &mut ToolContext, _point: Point) {}

    /// Whether it now waits for a point that the end of a drag may give.
    fn is_dragged(&self) -> bool {
        false
    }

    /// Takes what was typed, if it has a use for that other than as the length of the line in hand.
    fn take_text(&mut self, _context: &mut ToolContext, _text: &str) -> Option<Outcome> {
        None
    }

    /// Takes a click on the isometric grid, at the sketcher's cursor.
    fn click_grid(&mut self, _context: &mut ToolContext) {}

    /// Ends the line in hand.
    fn end_line(&mut self, context: &mut ToolContext) {
        context.hand.sketcher.finish();
    }

    /// Takes back the last point.
    fn step_back(&mut self, _context: &mut ToolContext) {}

    /// Drops its unfinished work.
    fn reset(&mut self) {}

    /// Its unfinished work, as lines through points.
    fn lines(&self) -> Vec<Vec<Point>> {
        Vec::new()
    }

    /// Those of their points that attract the next.
    fn control_points(&self) -> Vec<Point> {
        Vec::new()
    }

    /// Text to show at a point of the model.
    fn caption(&self, _hand: &Hand) -> Option<(Point, String)> {
        None
    }

    /// How far its work has got, as the start of a hint.
    fn stage(&self) -> String {
        String::new()
    }

    /// What a button does in place of the usual.
    fn command_for(&self, _action: Action) -> Option<Command> {
        None
    }

    /// Whether a press depends on the model, and so must wait until that is up to date.
    fn reads_model(&self) -> bool {
        false
    }

    /// The number that it uses.
    fn field(&self, hand: &Hand) -> NumberField {
        NumberField::of_grid(hand)
    }

    /// Sets that number, if it is a [`Quantity::OfTool`](crate::Quantity::OfTool).
    fn set_field(&mut self, _value: f64) {}
}
