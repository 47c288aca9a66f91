//! A stroke of the pointer along the ground or a face.

use geometry::{Frame, Plane, Point, Point2, Ray, Vector, snap::Snapped};

use crate::{context::ToolContext, press::Spot};

/// How high above its stroke a wall's element is put, in metres.
pub(super) const CHEST_HEIGHT: f64 = 1.5;

/// A stroke that is shorter than this many pixels is a click.
const SHORTEST: f64 = 8.0;

/// A stroke, or a click.
pub struct Stroke {
    pub start: Spot,
    pub end: Point,
    /// Its unit direction, in whole degrees if snapping is on; none for a click.
    pub along: Option<Vector>,
}

impl Stroke {
    pub const OUT_OF_REACH: &str = "Click the ground within the scene's extent";

    /// The stroke from `start` to `pixel`, in the plane of what it started on.
    pub fn to(context: &ToolContext, start: Spot, pixel: Point2) -> Self {
        let ray = context.viewpoint.ray(pixel);
        let end = ray.hit_plane(&Plane::through(&start.point, start.normal)).map_or(start.point, |along| ray.at(along));
        let in_whole_degrees = |along: Vector| {
            let Frame { right, up } = Frame::facing(&start.normal);
            let angle = along.dot(&up).atan2(along.dot(&right)).to_degrees().round().to_radians();
            if context.hand.freehand { along } else { right * angle.cos() + up * angle.sin() }
        };
        let along = (end - start.point).try_normalize(SHORTEST * context.viewpoint.pixel_size(&start.point));
        Self { start, end, along: along.map(in_whole_degrees) }
    }

    pub fn middle(&self) -> Point {
        if self.along.is_some() { self.start.point.lerp(&self.end, 0.5) } else { self.start.point }
    }

    /// Snaps what the stroke aims at.
    pub fn snap(&self, context: &mut ToolContext, position: Point, normal: Vector) -> Snapped {
        context.snap_plane(position, normal, SHORTEST * context.viewpoint.pixel_size(&self.start.point), &[])
    }

    /// The same for a plane, which goes through the start of the stroke, on the grid, however the stroke wavered.
    pub fn snap_through_start(&self, context: &mut ToolContext, position: Point, normal: Vector) -> Snapped {
        let (mut aim, start) = (self.snap(context, position, normal), self.start.point);
        let is_traced = context.wall_on_line(aim.position, aim.normal, 1e-6).is_some();
        if !is_traced && !aim.cues.iter().any(|cue| matches!(cue, geometry::snap::Cue::Coplanar(_))) {
            let anchor = Point::new(start.x, start.y, context.hand.rounded(start.z));
            aim.position = Plane::through(&anchor, aim.normal).project(&aim.position);
        }
        aim
    }
}

/// The direction along X or Y in which the camera lies.
pub(super) fn towards_viewer(context: &ToolContext) -> Vector {
    let back = -context.viewpoint.forward() - context.viewpoint.frame.up;
    let axis = back.xy().iamax();
    Vector::ith(axis, back[axis].signum())
}

/// How far it is from a point on a wall to the middle of the building.
pub(super) fn half_depth(context: &ToolContext, point: Point, inward: Vector) -> f64 {
    const STEP_IN: f64 = 0.01;
    let probe = Ray { origin: point + inward * STEP_IN, direction: inward };
    context.built.hit(&probe).map_or(2.0, |(distance, ..)| (distance + STEP_IN) / 2.0)
}
