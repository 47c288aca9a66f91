//! A slope along a stroke across a wall.

use geometry::{Point, Vector};

use super::{
    About, Family, Stroke, Tool,
    face::{flat, plane_of_disc},
    stroke::{CHEST_HEIGHT, half_depth},
};
use crate::{Device, context::ToolContext};

pub(crate) struct Roof;

impl Tool for Roof {
    fn about(&self, device: Device) -> About {
        let hint = "Draw a stroke across a wall for a slope, or click a wall for a level roof.";
        // A disc makes roofs and walls alike.
        About { is_offered: device == Device::Mouse, ..About::new("roof", "roof", "R", Family::Faces, hint) }
    }

    fn aim_disc(&mut self, context: &mut ToolContext, position: Point, normal: Vector) {
        context.hand.preview.addition = flat(&plane_of_disc(context, position, normal));
    }

    /// The plane cuts the wall along the stroke, with its element well inside the building. A click makes it level.
    fn aim_stroke(&mut self, context: &mut ToolContext, stroke: &Stroke) {
        let (wall, middle) = (stroke.start.normal, stroke.middle());
        let (position, normal) = match geometry::direction(Vector::new(-wall.x, -wall.y, 0.0)) {
            None => (middle + Vector::z() * 2.0 * CHEST_HEIGHT, Vector::z()),
            Some(inward) => {
                let normal = stroke.along.and_then(|along| geometry::direction(along.cross(&inward)));
                let normal = normal.map_or(Vector::z(), |normal| normal * normal.z.signum());
                (middle + inward * half_depth(context, middle, inward), normal)
            }
        };
        let aim = stroke.snap_through_start(context, position, normal);
        context.build_on(&stroke.start);
        context.hand.preview.addition = flat(&aim);
        context.hand.preview.readout = Some(format!("{:.1}°", aim.normal.z.clamp(-1.0, 1.0).acos().to_degrees()));
    }
}
