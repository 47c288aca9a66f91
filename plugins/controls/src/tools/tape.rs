//! The tape measure.

use geometry::Point;

use super::{About, Family, Tool, points};
use crate::{Device, Hand, context::ToolContext};

/// Its ends so far.
#[derive(Default)]
pub(crate) struct Tape(Vec<Point>);

impl Tool for Tape {
    fn about(&self, _: Device) -> About {
        About::new("tape", "tape measure", "T", Family::Lines, "Click two points.")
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
