//! Flat and curved walls. A disc places a face however it is held, and a stroke on the ground raises a wall.

use geometry::{Frame, Plane, Point, Point2, Vector, snap::Snapped};
use model::{ItemId, Items, Part, Patch};
use scene::parts::{Element, Node, elements::Curve};

use super::{
    About, Family, Stroke, Tool,
    face::plane_of_disc,
    outline,
    stroke::{CHEST_HEIGHT, towards_viewer},
};
use crate::{
    Addition, Device,
    context::{GRASP, ToolContext},
    press::Spot,
};

/// The radius of a new curved wall, in metres.
const USUAL_RADIUS: f64 = 2.0;

/// Only this many of the latest strokes count towards an outline.
const MOST_STROKES: usize = 100;

#[derive(Default)]
pub(crate) struct Wall {
    is_curved: bool,
    /// The flat walls that were drawn, with their strokes. An element alone does not say where its wall ends.
    drawn: Vec<(ItemId, [Point; 2])>,
    /// The stroke in hand, and the earlier walls that it shows to be backwards.
    aimed: Option<[Point; 2]>,
    backwards: Vec<ItemId>,
}

impl Wall {
    pub fn curved() -> Self {
        Self { is_curved: true, ..Self::default() }
    }

    fn show(&self, context: &mut ToolContext, aim: &Snapped) {
        let mut element = Element::flat(aim.position, aim.normal);
        element.curve = self.is_curved.then(|| Curve { radius: USUAL_RADIUS, axis: Frame::facing(&aim.normal).up });
        context.hand.preview.addition = Some(Addition::Node(Node::Element(element)));
    }

    /// The outside of the stroke in hand, if it makes an outline with earlier ones at its level.
    fn outside_by_outline(&mut self, context: &ToolContext) -> Option<Vector> {
        let (aimed, document) = (self.aimed?, context.document);
        let building = context.hand.preview.building.as_deref().or(context.hand.building.as_deref());
        let where_it_is_now = |&(id, ends): &(ItemId, [Point; 2])| {
            let wall = document.element(id).filter(|_| ends[0].z == aimed[0].z && document.building(id) == building)?;
            let plane = Plane::through(&wall.position, wall.unit_normal());
            let now = ends.map(|end| plane.project(&end).xy());
            ((now[1] - now[0]).norm() > 0.9 * (ends[1] - ends[0]).norm()).then_some(((id, plane.normal), now))
        };
        let (walls, mut strokes): (Vec<_>, Vec<_>) = self.drawn.iter().filter_map(where_it_is_now).unzip();
        strokes.push(aimed.map(|end| end.xy()));
        let mut own = None;
        for (index, is_on_right) in outline::outsides(&strokes) {
            let along = strokes[index][1] - strokes[index][0];
            let outside = Vector::new(along.y, -along.x, 0.0) * if is_on_right { 1.0 } else { -1.0 };
            match walls.get(index) {
                Some((id, normal)) => self.backwards.extend((normal.dot(&outside) < 0.0).then_some(id)),
                None => own = Some(outside),
            }
        }
        own
    }

    /// A wall that meets no other looks away from the nearest element, or else towards the viewer.
    fn guess_outside(&mut self, context: &mut ToolContext, middle: Point, normal: Vector) -> Vector {
        let planes = context.planes(middle, &[]);
        // The outside of a first wall was a guess too, and a second shows where the building is.
        if let (&[id], &[(position, outside)]) = (&planes.ids[..], &planes.all[..]) {
            let is_flat_wall =
                context.document.element(id).is_some_and(|first| first.curve.is_none()) && outside.z == 0.0;
            self.backwards
                .extend((!self.is_curved && is_flat_wall && (middle - position).dot(&outside) > 0.0).then_some(id));
        }
        let arms = planes.all.iter().map(|(position, _)| middle - position).filter(|arm| arm.dot(&normal).abs() > 0.1);
        arms.min_by_key(|arm| arm.norm().to_bits()).unwrap_or(-context.viewpoint.forward())
    }
}

impl Tool for Wall {
    fn about(&self, device: Device) -> About {
        let (id, label, key) = match (self.is_curved, device) {
            (true, _) => ("curved", "curved wall", "C"),
            (false, Device::Mouse) => ("wall", "wall", "W"),
            (false, _) => ("wall", "face", "W"),
        };
        let hint = "Draw a stroke on the ground. Drag a disc to move its face. Right-drag orbits, with Shift pans; the wheel zooms.";
        About::new(id, label, key, Family::Faces, hint)
    }

    fn aim_disc(&mut self, context: &mut ToolContext, position: Point, normal: Vector) {
        (self.aimed, self.backwards) = (None, Vec::new());
        let aim = plane_of_disc(context, position, normal);
        self.show(context, &aim);
    }

    /// On a level face, or on the ground, even behind other walls.
    fn stroke_start(&self, context: &ToolContext, pixel: Point2) -> Result<Spot, &'static str> {
        let level = context.spot(pixel).filter(|spot| spot.normal.z > 0.999 && spot.item.is_some());
        level.or_else(|| context.ground(pixel)).ok_or(Stroke::OUT_OF_REACH)
    }

    /// Seen from above, the disc of one wall often lies over the loose end of another.
    fn continues_at(&self, context: &ToolContext, pixel: Point2) -> bool {
        let ends = || self.drawn.iter().filter(|(id, _)| context.document.contains(*id)).flat_map(|(_, ends)| ends);
        let is_loose = |end: &Point| ends().filter(|other| (*other - end).norm() < outline::NEAR / 2.0).count() == 1;
        ends().any(|end| context.viewpoint.pixel(end).is_some_and(|at| (at - pixel).norm() <= GRASP) && is_loose(end))
    }

    /// A wall's direction is not known until it is drawn, so only its start is shown.
    fn hover(&mut self, context: &mut ToolContext, click: &Stroke) {
        context.hand.preview.point = Some(click.start.point);
    }

    fn aim_stroke(&mut self, context: &mut ToolContext, stroke: &Stroke) {
        context.build_on(&stroke.start);
        self.aimed = stroke.along.filter(|_| !self.is_curved).map(|_| [stroke.start.point, stroke.end]);
        self.backwards.clear();
        let across = stroke.along.and_then(|along| geometry::direction(along.cross(&Vector::z())));
        let (middle, normal) = (stroke.middle(), across.unwrap_or_else(|| towards_viewer(context)));
        let outside = self.outside_by_outline(context).unwrap_or_else(|| self.guess_outside(context, middle, normal));
        let position =
            Point::new(context.hand.rounded(middle.x), context.hand.rounded(middle.y), middle.z + CHEST_HEIGHT);
        let aim = stroke.snap_through_start(context, position, normal * outside.dot(&normal).signum());
        self.show(context, &aim);
    }

    fn place(&mut self, context: &mut ToolContext) {
        let (document, mut patch) = (context.document, Patch::default());
        for (id, wall) in self.backwards.drain(..).filter_map(|id| Some((id, document.element(id)?))) {
            patch.set_part(document, id, Part::Element(wall.turned()));
            // An opening's offset counts to the right as seen from outside.
            for other in document.openings_in(id) {
                if let Some(Part::Opening { mut opening, wall }) = document.part(other).cloned() {
                    opening.offset[0] *= -1.0;
                    patch.set_part(document, other, Part::Opening { opening, wall });
                }
            }
        }
        self.drawn.extend(context.place(patch).zip(self.aimed.take()));
        self.drawn.drain(..self.drawn.len().saturating_sub(MOST_STROKES));
    }
}
