//! The tape measure, which also scales an underlay.

use geometry::{Point, Point2, Ray, Vector};
use model::{Items, Part, Patch};

use super::{About, Family, Tool, points};
use crate::{
    Device, Hand, Modifiers,
    context::{GRASP, Outcome, ToolContext},
};

/// Its ends so far.
#[derive(Default)]
pub(crate) struct Tape(Vec<Point>);

impl Tool for Tape {
    fn about(&self, _: Device) -> About {
        About::new(
            "tape",
            "tape measure",
            "T",
            Family::Lines,
            "Click two points. On an underlay, then type their true distance to scale it.",
        )
    }

    /// A picture has no grid that its points would lie on.
    fn point_under(&self, context: &ToolContext, pixel: Point2, _: Modifiers) -> Option<Point> {
        points::under(context, pixel, Vec::new(), |ray| {
            let exact = context.on_underlay(&ray).filter(|_| context.face(&ray).is_none()).map(|(_, point)| point);
            let on_line = |point| context.on_line(point, GRASP * context.viewpoint.pixel_size(&point)).unwrap_or(point);
            exact.map(|point| (on_line(point), false)).or_else(|| points::on_model(context, pixel))
        })
    }

    fn take_text(&mut self, context: &mut ToolContext, text: &str) -> Option<Outcome> {
        let [from, to] = self.0[..] else { return None };
        let (id, _) =
            context.on_underlay(&Ray { origin: from.lerp(&to, 0.5) + Vector::z(), direction: -Vector::z() })?;
        let Part::Underlay(underlay) = context.document.part(id)? else { return None };
        let Some(length) = context.hand.units.parse(text).filter(|&length| length > 0.0 && from.xy() != to.xy()) else {
            return Some(Err(format!("Take two points apart, and type a length; \"{text}\" scales nothing")));
        };
        let mut patch = Patch::default();
        patch.set_part(context.document, id, Part::Underlay(underlay.scaled([from, to], length)));
        context.commit("scale underlay", patch);
        self.0[1] = from + (to - from) * (length / (to - from).xy().norm());
        Some(Ok(()))
    }

    fn aim_at(&mut self, context: &mut ToolContext, point: Point) {
        points::show(context, self.0.first().copied().filter(|_| self.0.len() == 1), point);
    }

    fn take_point(&mut self, _: &mut ToolContext, point: Point) {
        self.0.truncate(self.0.len() % 2);
        self.0.push(point);
    }

    fn reset(&mut self) {
        self.0.clear();
    }

    fn lines(&self) -> Vec<Vec<Point>> {
        vec![self.0.clone()]
    }

    fn caption(&self, hand: &Hand) -> Option<(Point, String)> {
        let [from, to] = self.0[..] else { return None };
        Some((from.lerp(&to, 0.5), hand.units.length((to - from).norm())))
    }
}
