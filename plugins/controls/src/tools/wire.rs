//! Wire vertices and edges, in perspective or on the isometric grid.

use geometry::{Plane, Point, Point2, Vector, sketch::isometric::Click};
use model::{Document, Item, ItemId, Items, Part, Patch};
use scene::parts::Wireframe;

use super::{About, Family, Tool, Usage, points};
use crate::{Device, Modifiers, context::ToolContext};

pub(crate) enum Wire {
    InPerspective,
    Isometric,
}

impl Tool for Wire {
    fn about(&self, _: Device) -> About {
        if let Self::InPerspective = self {
            let hint = "Click corner after corner; Shift goes straight up. The same point again ends the line.";
            return About::new("wire", "wire", "L", Family::Lines, hint);
        }
        let hint = "Click to turn a corner, and again there for a vertex. Type a length; Backspace steps back; Enter ends the line.";
        // The direction pad moves on its grid, and so could not step on to another tool.
        About {
            usage: Usage::Grid,
            is_cycled: false,
            ..About::new("sketch", "isometric sketch", "I", Family::Lines, hint)
        }
    }

    /// With Shift it is straight above the last point. Above the ground it stays level, unless Control is held.
    fn point_under(&self, context: &ToolContext, pixel: Point2, modifiers: Modifiers) -> Option<Point> {
        let hand = &*context.hand;
        points::under(context, pixel, Vec::new(), |ray| match hand.sketcher.start() {
            Some(last) if modifiers.shift => {
                Some((last + Vector::z() * hand.rounded(ray.nearest_along(&last, &Vector::z())?), true))
            }
            Some(last) if last.z != 0.0 && !modifiers.control => {
                let level = ray.at(ray.hit_plane(&Plane::through(&last, Vector::z()))?);
                Some((Point::new(hand.rounded(level.x), hand.rounded(level.y), last.z), true))
            }
            _ => points::on_model(context, pixel),
        })
    }

    fn aim_at(&mut self, context: &mut ToolContext, point: Point) {
        points::show(context, context.hand.sketcher.start(), point);
    }

    /// The same point again ends the line.
    fn take_point(&mut self, context: &mut ToolContext, point: Point) {
        match context.hand.sketcher.start() {
            last if points::is_at(point, last) => return context.hand.sketcher.finish(),
            Some(from) => add_edge(context, [from, point]),
            None => {}
        }
        context.hand.sketcher.start_at(point);
    }

    fn click_grid(&mut self, context: &mut ToolContext) {
        let is_a_vertex = vertex_at(context.document, context.hand.sketcher.cursor()).is_some();
        if let Click::Vertex { from: Some(from), at } = context.hand.sketcher.click(is_a_vertex) {
            add_edge(context, [from, at]);
        }
    }

    /// An edge goes with those of its ends that have no other.
    fn step_back(&mut self, context: &mut ToolContext) {
        let (document, mut patch) = (context.document, Patch::default());
        let Some(ends) = context.hand.sketcher.step_back() else { return };
        let vertices = ends.map(|point| vertex_at(document, point));
        let Some(edge) = edge_between(document, vertices) else { return };
        let is_left_alone = |vertex: &ItemId| document.dependents(*vertex).all(|other| other == edge);
        vertices.into_iter().flatten().filter(is_left_alone).chain([edge]).for_each(|id| _ = patch.remove(id));
        context.commit("remove edge", patch);
    }
}

fn vertex_at(document: &Document, point: Point) -> Option<ItemId> {
    let here =
        document.wire_vertices().filter(|&(id, vertex)| points::is_at(point, Some(vertex)) && document.is_free(id));
    here.map(|(id, _)| id).min()
}

fn edge_between(document: &Document, [from, to]: [Option<ItemId>; 2]) -> Option<ItemId> {
    let (from, to) = from.zip(to)?;
    document.dependents(from).find(|&edge| document.dependents(to).any(|other| other == edge))
}

/// Joins two points, in the wireframe of either or else the building's newest. Two wireframes that it joins become one.
fn add_edge(context: &mut ToolContext, ends: [Point; 2]) {
    let (document, building, mut patch) = (context.document, context.hand.building.clone(), Patch::default());
    let existing = ends.map(|point| vertex_at(document, point));
    if edge_between(document, existing).is_some() {
        return;
    }
    let frames: Vec<ItemId> = existing.iter().flatten().filter_map(|&vertex| document.parent(vertex)).collect();
    let newest = || {
        let all = document.wire_vertices().filter_map(|(id, _)| document.parent(id));
        all.filter(|&id| document.is_free(id) && document.building(id) == building.as_deref()).max()
    };
    let frame = frames.first().copied().or_else(newest);
    let frame =
        frame.unwrap_or_else(|| patch.add(document, Part::Wireframe(Wireframe::default()).in_building(building)));
    for child in frames.iter().filter(|&&other| other != frame).flat_map(|&other| document.children(other)) {
        document.item(child).map(|item| patch.put(child, item.clone().under(Some(frame))));
    }
    let mut add = |part| patch.add(document, Item::from(part).under(Some(frame)));
    let vertices = [0, 1].map(|end| existing[end].unwrap_or_else(|| add(Part::WireVertex(ends[end]))));
    add(Part::WireEdge(vertices));
    context.commit("draw edge", patch);
    context.hand.selection = vec![frame];
}
