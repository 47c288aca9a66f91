//! All that a tool works with.

mod tracing;

use std::sync::Arc;

use bevy::prelude::*;
use geometry::{Plane, Point, Point2, Ray, Source, Vector, snap::Snapped, tolerance::PARALLEL};
use model::{Built, Change, Document, Drag, Edit, ItemId, Items, Notices, Patch};
use scene::parts::roof::Tier;

use crate::{Device, Hand, Viewpoint, field::bearing_of, hand::Planes, press::Spot};

/// How near the pointer must be to take hold of something, in pixels.
pub(crate) const GRASP: f64 = 11.0;

/// How near a snap must be to catch, in metres of the room.
pub(crate) const REACH: f64 = 0.03;

/// The same for the gamepad, in pixels.
const REACH_ON_SCREEN: f64 = 8.0;

/// In a scene that joins, only this many of the nearest elements attract. Older recordings were made with all of them.
const MOST_PLANES: usize = 512;

/// The error tells the user why nothing was done.
pub(crate) type Outcome = Result<(), String>;

/// The document and the model to read, one hand to change, and that hand's edits.
pub struct ToolContext<'a> {
    pub document: &'a Document<'a, 'a>,
    pub built: &'a Built<'a, 'a>,
    pub viewpoint: &'a Viewpoint,
    pub hand: &'a mut Hand,
    pub notices: &'a mut Notices,
    /// Model metres to a metre of the tracked room.
    pub scale: f64,
    pub entity: Entity,
    pub edits: Vec<Edit>,
}

impl ToolContext<'_> {
    /// Makes one step of undo.
    pub fn commit(&mut self, label: &'static str, patch: Patch) {
        self.commit_in(label, patch, None);
    }

    /// The same, but together with the other changes of `drag`.
    pub fn commit_in(&mut self, label: &'static str, patch: Patch, drag: Option<Drag>) {
        self.edits.push(Edit::Change(self.entity, Change { label: label.into(), patch, drag }));
    }

    /// Adds what the preview shows, in one step with `patch`, and selects it.
    pub fn place(&mut self, mut patch: Patch) -> Option<ItemId> {
        let building = self.hand.preview.building.take().or(self.hand.building.clone());
        let id = self.hand.preview.addition.take()?.in_building(building).put_in(&mut patch, self.document)?;
        self.commit("place", patch);
        self.hand.selection = vec![id];
        self.hand.fitted_snapper.confirm();
        Some(id)
    }

    /// How near a disc's snap must be to catch, in the model.
    pub fn reach(&self) -> f64 {
        match self.hand.device {
            Device::Gamepad => REACH_ON_SCREEN * self.viewpoint.pixel_size(&self.viewpoint.focus),
            _ => REACH * self.scale,
        }
    }

    /// The elements about `place` as planes, less those that are `held`. A drag changes only those, so it keeps them.
    pub(crate) fn planes(&mut self, place: Point, held: &[ItemId]) -> Arc<Planes> {
        let (document, is_dragging) = (self.document, self.hand.is_moving_something() && !held.is_empty());
        self.hand.planes.take_if(|kept| {
            let is_near = (kept.ball.0 - place).norm() <= kept.ball.1 / 2.0;
            kept.held != held || !is_near || (kept.revision != document.revision() && !is_dragging)
        });
        let gather = || {
            let mut others = Vec::from_iter(document.elements().filter(|(id, _)| held.binary_search(id).is_err()));
            let mut radius = f64::INFINITY;
            if document.settings().join && others.len() > MOST_PLANES {
                let mut gaps = Vec::from_iter(others.iter().map(|(_, element)| (element.position - place).norm()));
                radius = *gaps.select_nth_unstable_by(MOST_PLANES, f64::total_cmp).1;
                others.retain(|(_, element)| (element.position - place).norm() <= radius);
            }
            let (all, ids) = others.iter().map(|(id, element)| ((element.position, element.unit_normal()), id)).unzip();
            Arc::new(Planes { all, ids, revision: document.revision(), held: held.to_vec(), ball: (place, radius) })
        };
        self.hand.planes.get_or_insert_with(gather).clone()
    }

    /// A plane snapped to the world and to the elements that are not `held`, with its cues shown.
    pub fn snap_plane(&mut self, position: Point, normal: Vector, reach: f64, held: &[ItemId]) -> Snapped {
        // A line is all that there is to aim at, so it catches from farther than a face does.
        if let Some(wall) = self.wall_on_line(position, normal, 2.0 * reach) {
            (self.hand.preview.cues, self.hand.preview.cues_at) = (vec![("on the plan", None)], wall.position);
            return wall;
        }
        let planes = self.planes(position, held);
        let snapped = match self.hand.freehand {
            true => Snapped::free(position, normal),
            false if self.hand.device == Device::Disc && self.document.settings().join => {
                self.hand.fitted_snapper.snap(position, normal, &planes.all, reach)
            }
            false => self.hand.snapper.snap(position, normal, &planes.all, reach),
        };
        self.hand.preview.set_cues(&snapped, &planes.ids);
        snapped
    }

    /// The first face that `ray` meets, with the normal of its outside.
    pub fn face(&self, ray: &Ray) -> Option<Spot> {
        let (distance, source, normal) = self.built.hit(ray)?;
        Some(self.on_face(ray.at(distance), source, normal))
    }

    fn on_face(&self, point: Point, source: Source, normal: Vector) -> Spot {
        let item = ItemId::of(source);
        let wall = item.filter(|_| matches!(source, Source::Slope(_)));
        let tier =
            wall.and_then(|wall| Some(self.document.roof_over(wall)?.1.tier_at(self.document.element(wall)?, &point)));
        Spot { point, normal, is_on_face: true, item, tier: tier.unwrap_or(Tier::Wall) }
    }

    /// The face under a pixel, or else the ground.
    pub fn spot(&self, pixel: Point2) -> Option<Spot> {
        let ray = self.viewpoint.ray(pixel);
        let seen = |spot: Spot| Spot { normal: spot.normal * -spot.normal.dot(&ray.direction).signum(), ..spot };
        self.seen_along(&ray)
            .map(|(point, source, normal)| seen(self.on_face(point, source, normal)))
            .or_else(|| self.ground(pixel))
    }

    /// The ground or an underlay under a pixel, on a line or in whole fine steps, if that is within the scene's extent.
    pub fn ground(&self, pixel: Point2) -> Option<Spot> {
        let ray = self.viewpoint.ray(pixel);
        let on_ground = || Some(ray.at(ray.hit_plane(&Plane::ground())?).xy().coords.push(0.0).into());
        let point = self.on_level(self.on_underlay(&ray).map(|(_, point)| point).or_else(on_ground)?);
        let spot = Spot { point, normal: Vector::z(), is_on_face: false, item: None, tier: Tier::Wall };
        (point.coords.amax() <= self.document.settings().extent || self.on_underlay(&ray).is_some()).then_some(spot)
    }

    /// Where the pointer means by `point`, at the same level: on an underlay's line, or else in whole fine steps.
    pub(crate) fn on_level(&self, point: Point) -> Point {
        let in_steps = || Point::new(self.hand.rounded(point.x), self.hand.rounded(point.y), point.z);
        self.on_line(point, GRASP * self.viewpoint.pixel_size(&point)).unwrap_or_else(in_steps)
    }

    /// Whether no face hides `point`.
    pub fn is_seen(&self, point: &Point) -> bool {
        let Some(ray) = self.viewpoint.pixel(point).map(|pixel| self.viewpoint.ray(pixel)) else { return false };
        let slack = GRASP * self.viewpoint.pixel_size(point);
        self.hand.storey_cut(self.built, self.viewpoint).is_none_or(|cut| cut.distance(point) <= 0.0)
            && self
                .seen_along(&ray)
                .is_none_or(|(met, ..)| (met - ray.origin).norm() + slack >= (point - ray.origin).norm())
    }

    /// The corners of all bodies, before rounding.
    pub fn corners(&self) -> impl Iterator<Item = Point> {
        self.built.shapes().flat_map(|shape| shape.solid.sharp.vertices.iter().copied())
    }

    /// The wire vertices in the file's order, then a tool's `own` points, and where the line in hand goes on from.
    pub fn known_points(&self, own: Vec<Point>) -> Vec<Point> {
        let mut vertices = Vec::from_iter(self.document.wire_vertices().filter(|(id, _)| self.document.is_free(*id)));
        vertices.sort_by_key(|(id, _)| *id);
        vertices.into_iter().map(|(_, point)| point).chain(own).chain(self.hand.sketcher.start()).collect()
    }

    /// Says that what is placed at `spot` belongs to the building there.
    pub fn build_on(&mut self, spot: &Spot) {
        self.hand.preview.building = spot.item.and_then(|id| self.document.building(id)).map(str::to_owned);
    }

    /// Tells a gamepad's user, who cannot pace a length out, where a plane is, how it leans, and how far it is from the
    /// nearest parallel element that is not `held`.
    pub fn show_figures(&mut self, position: Point, normal: Option<Vector>, held: &[ItemId]) {
        if self.hand.device != Device::Gamepad {
            return;
        }
        let mut text = self.hand.place_text(&position);
        if let Some(normal) = normal {
            let [heading, slope] = bearing_of(&normal).map(|degrees| (degrees * 10.0).round() / 10.0);
            text += &match slope {
                0.0 | 180.0 => "\nlevel".into(),
                90.0 => format!("\nfaces {heading}°"),
                _ => format!("\nfaces {heading}°, slope {slope}°"),
            };
            let planes = self.planes(position, held);
            let parallel = planes.all.iter().filter(|(_, other)| other.cross(&normal).norm() < PARALLEL);
            let nearest = parallel.min_by(|a, b| (a.0 - position).norm().total_cmp(&(b.0 - position).norm()));
            if let Some(gap) = nearest.map(|(other, _)| (position - other).dot(&normal).abs()).filter(|&gap| gap > 1e-3)
            {
                text += &format!("\n{} from the parallel face", self.hand.units.length(gap));
            }
        }
        self.hand.preview.readout = Some(text);
    }
}
