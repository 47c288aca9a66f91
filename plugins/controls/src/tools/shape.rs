//! Boxes, cylinders, spheres and cones, added or cut.

use geometry::{Point, Vector};
use model::Part;
use scene::parts::{
    Segment,
    segment::{Mode, Preset},
};

use super::{About, Family, Stroke, Tool};
use crate::{Addition, Device, context::ToolContext};

/// The size of a new shape, in metres.
const USUAL_SIZE: f64 = 2.0;

pub(crate) struct PlaceShape(pub Preset);

impl PlaceShape {
    fn show(&self, context: &mut ToolContext, center: Point) {
        let cuts = context.hand.cutting;
        let mut segment = Segment::preset(self.0, if cuts { Mode::Cut } else { Mode::Add }, center, USUAL_SIZE);
        segment.cuts_all = cuts;
        context.hand.preview.addition = Some(Addition::Part(Part::Segment(segment)));
        context.show_figures(center, None, &[]);
    }
}

/// How far above the ground or a face its middle goes.
fn lift(context: &ToolContext) -> f64 {
    if context.hand.cutting { 0.0 } else { USUAL_SIZE / 2.0 }
}

impl Tool for PlaceShape {
    fn about(&self, _: Device) -> About {
        let (name, key) = (self.0.label(), if self.0 == Preset::Box { "B" } else { "" });
        About::new(name, name, key, Family::Shapes, "Click the ground or a face, then drag its handles to size it.")
    }

    fn aim_disc(&mut self, context: &mut ToolContext, position: Point, normal: Vector) {
        let mut center = context.snap_plane(position, normal, context.reach(), &[]).position;
        if context.hand.device == Device::Gamepad {
            center.z = center.z.max(lift(context));
        }
        self.show(context, center);
    }

    fn aim_stroke(&mut self, context: &mut ToolContext, stroke: &Stroke) {
        let (spot, lift) = (stroke.start, lift(context));
        let aim = stroke.snap(context, spot.point + spot.normal * lift, spot.normal);
        context.build_on(&spot);
        self.show(context, aim.position);
    }

    /// A shape often goes in the middle of a face, where its element is.
    fn may_grab(&self, part: &Part) -> bool {
        matches!(part, Part::Segment(_))
    }
}
