//! The control points of a curved surface: two rails, and then sections.

use geometry::{
    Point,
    sketch::{Draft, Stage, isometric::Click},
};
use mocap::Action;
use model::{Part, Patch};
use scene::parts::Sweep;

use super::{About, Family, Tool, Usage, points};
use crate::{Addition, Command, Device, context::ToolContext};

#[derive(Default)]
pub(crate) struct Surface(Draft);

impl Surface {
    fn show(&self, context: &mut ToolContext) {
        let sweep = self.0.surface().map(|(rails, sections)| Sweep::new(rails, sections));
        context.hand.preview.addition = sweep.map(|sweep| Addition::Part(Part::Sweep(sweep)));
    }

    /// Puts the sketcher where the draft goes on from.
    fn go_on(&self, context: &mut ToolContext) {
        match self.0.reference() {
            Some(point) => context.hand.sketcher.start_at(point),
            None => context.hand.sketcher.finish(),
        }
        self.show(context);
    }

    fn add(&mut self, context: &mut ToolContext, point: Point) {
        self.0.add(point);
        self.go_on(context);
    }
}

impl Tool for Surface {
    /// A disc enters the points in the air.
    fn about(&self, device: Device) -> About {
        let hint = "Click a spot twice for a control point. Enter ends a line, or repeats the last section.";
        let usage = if device == Device::Mouse { Usage::Grid } else { Usage::Points };
        let button_hint = "takes a point, and again ends the line";
        About { usage, button_hint, ..About::new("surface", "surface", "S", Family::Lines, hint) }
    }

    fn aim_at(&mut self, context: &mut ToolContext, point: Point) {
        points::show(context, self.0.reference(), point);
        self.show(context);
    }

    fn take_point(&mut self, context: &mut ToolContext, point: Point) {
        let is_done = points::is_at(point, self.0.reference()) || self.0.stage() == Stage::Preview;
        if is_done { self.end_line(context) } else { self.add(context, point) }
    }

    fn click_grid(&mut self, context: &mut ToolContext) {
        match (self.0.stage() != Stage::Preview).then(|| context.hand.sketcher.click(false)) {
            Some(Click::Vertex { at, .. }) => self.add(context, at),
            Some(Click::Finished) | None => self.end_line(context),
            Some(_) => {}
        }
    }

    /// Ends a rail or section or, at the preview, adds the surface.
    fn end_line(&mut self, context: &mut ToolContext) {
        if self.0.stage() == Stage::Preview {
            self.show(context);
            context.place(Patch::default());
            self.reset();
        } else {
            self.0.end_line();
        }
        self.go_on(context);
    }

    fn step_back(&mut self, context: &mut ToolContext) {
        if context.hand.sketcher.path().len() > 1 {
            context.hand.sketcher.step_back();
        } else {
            self.0.step_back();
            self.go_on(context);
        }
    }

    fn reset(&mut self) {
        self.0 = Draft::default();
    }

    fn lines(&self) -> Vec<Vec<Point>> {
        self.0.polygons()
    }

    fn control_points(&self) -> Vec<Point> {
        self.lines().concat()
    }

    fn stage(&self) -> String {
        match self.0.stage() {
            Stage::Rail(rail) => format!("Rail {}. ", rail + 1),
            Stage::Section(section) => format!("Section {}. ", section + 1),
            _ => "Preview: once more adds it. ".into(),
        }
    }

    fn command_for(&self, action: Action) -> Option<Command> {
        match action {
            Action::Undo if !self.0.is_empty() => Some(Command::StepBack),
            Action::Flip => Some(Command::Confirm),
            _ => None,
        }
    }
}
