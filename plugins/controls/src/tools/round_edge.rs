//! Rounding on one edge.

use geometry::{Point, Point2, Source, nearest_on_segment};
use model::{ItemId, Shape};
use scene::parts::{Finish, finish::Scheme};

use super::{About, Family, Tool};
use crate::{Device, Hand, Modifiers, NumberField, Quantity, Stack, context::ToolContext};

pub(crate) struct RoundEdge {
    /// What the next chosen edge gets.
    radius: f64,
}

impl Default for RoundEdge {
    fn default() -> Self {
        Self { radius: 0.3 }
    }
}

impl Tool for RoundEdge {
    fn about(&self, _: Device) -> About {
        let hint = "Click beside an edge to round it, and again to make it sharp.";
        About {
            button_hint: "rounds the nearest edge",
            ..About::new("round-edge", "round an edge", "E", Family::Lines, hint)
        }
    }

    fn point_under(&self, context: &ToolContext, pixel: Point2, _: Modifiers) -> Option<Point> {
        context.spot(pixel).filter(|spot| spot.is_on_face).map(|spot| spot.point)
    }

    fn aim_at(&mut self, context: &mut ToolContext, point: Point) {
        let edge = edge_near(context, point).map(|(.., ends)| ends);
        (context.hand.preview.point, context.hand.preview.line) = (Some(point), edge);
    }

    /// Rounds the nearest edge, or makes it sharp again.
    fn take_point(&mut self, context: &mut ToolContext, point: Point) {
        let Some((shape, source, _)) = edge_near(context, point) else { return };
        let (document, solid) = (context.document, &shape.solid);
        let mass = solid.masses.iter().find(|mass| mass.sources.contains(&source)).unwrap_or(&solid.masses[0]);
        let stack = Stack::of_item(document, mass.sources.iter().find_map(|&source| ItemId::of(source)));
        let patch = stack.changed(document, |steps| {
            // Edges are chosen on the sharp body, so their step comes first.
            if steps.first().is_none_or(|step| step.chosen_edges() == 0) {
                steps.insert(0, Finish::new(Scheme::Combined));
            }
            steps[0].choose_edge(&document.numbering().brep(&solid.sharp), point, self.radius);
            if steps[0].chosen_edges() == 0 {
                steps.remove(0);
            }
        });
        context.commit("round an edge", patch);
    }

    fn reads_model(&self) -> bool {
        true
    }

    fn field(&self, _: &Hand) -> NumberField {
        NumberField::of_tool(Quantity::OfTool, "Edge radius", self.radius)
    }

    fn set_field(&mut self, radius: f64) {
        self.radius = radius;
    }
}

/// The sharp edge nearest to `point`, with its body and what made one of its faces.
fn edge_near<'a>(context: &ToolContext<'a>, point: Point) -> Option<(&'a Shape, Source, [Point; 2])> {
    let edges = context.built.shapes().flat_map(|shape| {
        let sharp = &shape.solid.sharp;
        let sides = sharp.faces.iter().flat_map(|face| face.sides().map(|side| (face.source, side)));
        sides.map(move |(source, side)| (shape, source, side.map(|vertex| sharp.vertices[vertex])))
    });
    edges.min_by_key(|(_, source, [start, end])| {
        ((nearest_on_segment(&point, start, end) - point).norm().to_bits(), *source)
    })
}
