//! What the tools that take single points share.

use geometry::{Point, Point2, Ray, snap::snap_point, tolerance::COINCIDENT};

use crate::context::{GRASP, ToolContext};

/// A point that the pointer found, and whether it may still line up with others.
pub(super) type Found = Option<(Point, bool)>;

/// The vertex or corner under the pointer, or else what `otherwise` finds along its ray. `own` points attract too.
pub(super) fn under(
    context: &ToolContext,
    pixel: Point2,
    own: Vec<Point>,
    otherwise: impl FnOnce(Ray) -> Found,
) -> Option<Point> {
    let (known, viewpoint) = (context.known_points(own), context.viewpoint);
    let corner =
        || viewpoint.nearest(pixel, GRASP, context.corners(), |point| *point).filter(|point| context.is_seen(point));
    viewpoint.nearest(pixel, GRASP, known.iter().copied(), |point| *point).or_else(corner).or_else(|| {
        let (point, is_free) = otherwise(viewpoint.ray(pixel))?;
        let lines_up = is_free && !context.hand.freehand && context.on_line(point, COINCIDENT).is_none();
        Some(if lines_up { snap_point(point, &known, GRASP / 2.0 * viewpoint.pixel_size(&point)) } else { point })
    })
}

/// On a face, where it stays, or on the ground.
pub(super) fn on_model(context: &ToolContext, pixel: Point2) -> Found {
    context.spot(pixel).map(|spot| (spot.point, !spot.is_on_face))
}

/// Shows `point`, and the line to it `from` the last.
pub(super) fn show(context: &mut ToolContext, from: Option<Point>, point: Point) {
    let hand = &mut *context.hand;
    let length =
        from.filter(|&from| from != point).map(|from| format!("{}\n", hand.units.length((point - from).norm())));
    hand.preview.readout = Some(length.unwrap_or_default() + &hand.place_text(&point));
    (hand.preview.point, hand.preview.line) = (Some(point), from.map(|from| [from, point]));
}

pub(super) fn is_at(point: Point, other: Option<Point>) -> bool {
    other.is_some_and(|other| (other - point).norm() <= COINCIDENT)
}
