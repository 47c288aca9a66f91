//! Doors, windows and arches.

use geometry::{Frame, Point, Point2, Ray, Vector};
use model::{ItemId, Items, Part};
use scene::parts::{Element, Opening, opening::Kind, roof::Tier};

use super::{About, Family, Stroke, Tool};
use crate::{Addition, Device, context::ToolContext, press::Spot};

/// A disc finds a wall this many times as far away as it snaps.
const WALL_REACH: f64 = 15.0;

pub(crate) struct PlaceOpening(pub Kind);

impl PlaceOpening {
    /// It goes on a face of `item` if that is an element.
    fn show(&self, context: &mut ToolContext, position: Point, normal: Vector, item: Option<(ItemId, Tier)>) {
        let face = item.and_then(|(id, tier)| context.document.face(id, tier));
        let (wall, on) = item.filter(|_| face.is_some()).unzip();
        let mut opening = Opening::new(self.0, position, normal, face.as_ref().map(|face| (0, face)));
        opening.on = on.unwrap_or_default();
        context.hand.preview.addition = Some(Addition::Part(Part::Opening { opening, wall }));
        context.show_figures(position, None, &[]);
    }
}

impl Tool for PlaceOpening {
    fn about(&self, _: Device) -> About {
        let key =
            [(Kind::Door, "D"), (Kind::Window, "N"), (Kind::Arch, "A")].into_iter().find(|(kind, _)| *kind == self.0);
        let (name, key) = (self.0.label(), key.map_or("", |(_, key)| key));
        About::new(name, name, key, Family::Openings, "Click a wall, a roof or a partition.")
    }

    fn aim_disc(&mut self, context: &mut ToolContext, position: Point, normal: Vector) {
        let (aim, reach) = (context.snap_plane(position, normal, context.reach(), &[]), WALL_REACH * context.reach());
        let is_flown = context.hand.device == Device::Gamepad;
        // A flown disc cannot feel a wall, so it goes onto the face that is just before or behind it.
        let is_partition =
            |face: &Spot| matches!(face.item.and_then(|id| context.document.part(id)), Some(Part::Partition(_)));
        let is_constructed = context.document.settings().construction_of(context.hand.building.as_deref()).is_some();
        let near = (is_flown || is_constructed).then(|| face_near(context, aim.position, aim.normal, reach)).flatten();
        match near.filter(|face| is_flown || is_partition(face)) {
            Some(face) => self.show(context, face.point, face.normal, face.item.zip(Some(face.tier))),
            None => {
                let (position, normal) = if is_flown { (aim.position, aim.normal) } else { (position, normal) };
                let roof = face_near(context, position, normal, reach).filter(|face| face.tier != Tier::Wall);
                let wall = wall_near(context, position, normal, reach).zip(Some(Tier::Wall));
                self.show(
                    context,
                    aim.position,
                    aim.normal,
                    wall.or(roof.and_then(|face| face.item.zip(Some(face.tier)))),
                );
            }
        }
    }

    fn stroke_start(&self, context: &ToolContext, pixel: Point2) -> Result<Spot, &'static str> {
        context
            .spot(pixel)
            .filter(|spot| spot.is_on_face && (spot.item.is_some() || context.hand.storey.is_none()))
            .ok_or("Click a wall")
    }

    /// It is a whole number of fine steps across and up its face, so that windows line up.
    fn aim_stroke(&mut self, context: &mut ToolContext, stroke: &Stroke) {
        let (spot, frame) = (stroke.start, Frame::facing(&stroke.start.normal));
        let shift = frame.flatten(&spot.point).map(|part| context.hand.rounded(part) - part);
        let aim = stroke.snap(context, spot.point + frame.right * shift.x + frame.up * shift.y, spot.normal);
        context.build_on(&spot);
        self.show(context, aim.position, aim.normal, spot.item.zip(Some(spot.tier)));
    }

    /// A door often goes in the middle of a face, where its element is.
    fn may_grab(&self, part: &Part) -> bool {
        matches!(part, Part::Opening { .. })
    }
}

fn face_near(context: &ToolContext, position: Point, normal: Vector, reach: f64) -> Option<Spot> {
    let face = |way: f64| context.face(&Ray { origin: position + normal * way * reach, direction: normal * -way });
    let is_opening =
        |face: &Spot| matches!(face.item.and_then(|id| context.document.part(id)), Some(Part::Opening { .. }));
    let gap = |face: &Spot| (face.point - position).norm();
    let faces = [1.0, -1.0].into_iter().filter_map(face).filter(|face| gap(face) <= reach && !is_opening(face));
    faces.min_by(|a, b| gap(a).total_cmp(&gap(b)))
}

/// The element whose face a disc is held against, within `reach`.
fn wall_near(context: &ToolContext, position: Point, normal: Vector, reach: f64) -> Option<ItemId> {
    let gap = |element: &Element| {
        let (on_wall, outward) = Opening::new(Kind::Window, position, normal, Some((0, element))).place(Some(element));
        let gap = (on_wall - position).norm();
        // Of walls in one plane, the one whose element is nearest owns the spot.
        (gap <= reach && outward.dot(&normal).abs() > 0.7).then(|| gap + (element.position - position).norm() / 100.0)
    };
    let gaps = context.document.elements().filter_map(|(id, element)| Some((gap(element)?, id)));
    gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
}
