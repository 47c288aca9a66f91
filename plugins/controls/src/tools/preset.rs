//! A ready-made group of elements.

use geometry::{Point, Vector};
use scene::parts::{Element, elements::Preset};

use super::{
    About, Family, Stroke, Tool,
    face::plane_of_disc,
    stroke::{CHEST_HEIGHT, half_depth, towards_viewer},
};
use crate::{Addition, Device, ToolId, context::ToolContext};

pub(crate) struct PlacePreset {
    pub index: usize,
    pub preset: Preset,
}

impl Tool for PlacePreset {
    fn about(&self, _: Device) -> About {
        let hint = "Click the ground or a face; drag to set the way that it looks.";
        About { id: ToolId::Preset(self.index), ..About::new("", &self.preset.name, "", Family::Presets, hint) }
    }

    fn aim_disc(&mut self, context: &mut ToolContext, position: Point, normal: Vector) {
        let aim = plane_of_disc(context, position, normal);
        context.hand.preview.addition = Some(Addition::Node(self.preset.placed(aim.position, aim.normal)));
    }

    /// It stands on what was clicked, and looks the way of the stroke, or else away from that face.
    fn aim_stroke(&mut self, context: &mut ToolContext, stroke: &Stroke) {
        let (spot, flat) = (stroke.start, |vector: Vector| Vector::new(vector.x, vector.y, 0.0).try_normalize(1e-3));
        let normal =
            stroke.along.and_then(flat).or_else(|| flat(spot.normal)).unwrap_or_else(|| towards_viewer(context));
        let core = self.preset.placed(spot.point, normal).core().map_or(normal, Element::unit_normal);
        let (is_on_wall, is_roof) = (spot.normal.z.abs() < 0.3, (0.1..0.99).contains(&core.z));
        let shift = match (is_on_wall, is_roof) {
            // A roof is held by its ridge. Its eaves go where the wall was clicked.
            (true, true) => {
                (Vector::z() * core.xy().norm() / core.z - normal) * half_depth(context, spot.point, -normal)
            }
            (false, true) => Vector::z() * 3.0 * CHEST_HEIGHT,
            (true, false) => normal * 0.3,
            (false, false) => Vector::z() * if spot.normal.z < 0.99 { 0.9 } else { CHEST_HEIGHT },
        };
        let aim = stroke.snap(context, spot.point + shift, normal);
        context.build_on(&spot);
        context.hand.preview.addition = Some(Addition::Node(self.preset.placed(aim.position, aim.normal)));
    }
}
