//! A ready-made group of elements.

use geometry::{Point, Ray, Vector};
use model::Items;
use scene::parts::{
    Element, Node,
    elements::{Preset, leaves},
    roof::Tier,
};

use super::{
    About, Family, Stroke, Tool,
    face::plane_of_disc,
    stroke::{CHEST_HEIGHT, half_depth, towards_viewer},
};
use crate::{Addition, Device, ToolId, context::ToolContext};

/// A preset stands on a face that is this near below or behind it, in metres.
const REACH: f64 = 3.0;

/// How far it is let into that.
const LET_IN: f64 = 0.2;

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
        context.hand.preview.addition =
            Some(Addition::Node(closed(context, self.preset.placed(aim.position, aim.normal))));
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
        context.hand.preview.addition =
            Some(Addition::Node(closed(context, self.preset.placed(aim.position, aim.normal))));
    }
}

/// Walls under a roof trim nothing else. So a dormer or a pier on them gets a back and a top, and is then joined.
fn closed(context: &ToolContext, mut node: Node) -> Node {
    let missing = missing_faces(context, &node).unwrap_or_default();
    if let Node::Group(group) = &mut node {
        group.members.extend(missing.into_iter().map(Node::Element));
    }
    node
}

fn missing_faces(context: &ToolContext, node: &Node) -> Option<Vec<Element>> {
    let (core, all) =
        (node.core().filter(|core| core.unit_normal().z.abs() < 0.1)?, leaves(std::slice::from_ref(node)));
    let (front, back) = (core.position, -core.unit_normal());
    let host = |direction: Vector| {
        let spot =
            context.face(&Ray { origin: front, direction }).filter(|spot| (spot.point - front).norm() <= REACH)?;
        Some((spot, context.document.roof_over(spot.item?)?.1))
    };
    let highest = all.iter().map(|element| element.position.z).fold(front.z, f64::max) + 2.0 * LET_IN;
    let (depth, top) = match host(-Vector::z()).filter(|(spot, _)| spot.tier != Tier::Wall) {
        // It runs back until the roof is over it, or has stopped rising.
        Some((spot, _)) => {
            let body = &context.built.shape_of(spot.item?)?.shaded;
            let fall = |step: u8| {
                let origin = front + back * (f64::from(step) * LET_IN) + Vector::z() * 100.0;
                Some(body.hit(&Ray { origin, direction: -Vector::z() })?.0)
            };
            let rises = |&step: &u8| {
                fall(step)
                    .zip(fall(step + 1))
                    .is_some_and(|(here, next)| next < here && front.z + 100.0 - here < highest)
            };
            (f64::from((2..100).find(|step| !rises(step))?) * LET_IN, highest + LET_IN)
        }
        None => host(back).map(|(spot, roof)| ((spot.point - front).norm() + LET_IN, roof.base + roof.height))?,
    };
    let lacks = |way: Vector| all.iter().all(|element| element.unit_normal().dot(&way) < 0.5);
    let middle = front + back * depth / 2.0;
    let faces =
        [Element::flat(front + back * depth, back), Element::flat(Point::new(middle.x, middle.y, top), Vector::z())];
    Some(faces.into_iter().filter(|face| lacks(face.normal)).collect())
}
