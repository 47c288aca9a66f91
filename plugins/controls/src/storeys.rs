//! Working on one storey, with all above it cut away.

use geometry::{
    Plane, Point, Ray, Source, Vector,
    construct::{HEADROOM, Room, Storey, storey_at},
};
use model::Built;

use crate::{Hand, Viewpoint, context::ToolContext};

impl Hand {
    /// The storey that is shown, of the building in the middle of the view.
    pub fn shown_storey<'a>(&self, built: &'a Built, viewpoint: &Viewpoint) -> Option<&'a Storey> {
        let (place, (_, layout)) = (self.storey?, built.layout_near(&viewpoint.focus)?);
        layout.storeys.get(place).or(layout.storeys.last())
    }

    /// The plane above which nothing is shown. It is a little off the height at which things are placed.
    pub fn storey_cut(&self, built: &Built, viewpoint: &Viewpoint) -> Option<Plane> {
        Some(Plane { normal: Vector::z(), offset: self.shown_storey(built, viewpoint)?.level + HEADROOM + 0.013 })
    }
}

impl<'a> ToolContext<'a> {
    /// The storey that holds `point`, and the room there, or the nearest if that is in a wall or under a low ceiling.
    pub(crate) fn room_at(&self, point: &Point) -> Option<(&'a Storey, &'a Room)> {
        let (_, layout) = self.built.layout_near(point)?;
        let storey = &layout.storeys[storey_at(&layout.storeys, point.z).unwrap_or(0)];
        let rated = storey.rooms.iter().map(|room| (room.clearance(&point.xy()), room));
        rated
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(clearance, _)| *clearance > -2.0)
            .map(|(_, room)| (storey, room))
    }

    /// The first face that is seen along `ray`: its point, its source and its normal.
    ///
    /// The cut through a wall stands for the side of it that is nearest.
    pub(crate) fn seen_along(&self, ray: &Ray) -> Option<(Point, Source, Vector)> {
        let hit = |ray: &Ray| self.built.hit(ray).map(|(distance, source, normal)| (ray.at(distance), source, normal));
        let Some(cut) = self.hand.storey_cut(self.built, self.viewpoint) else { return hit(ray) };
        if cut.distance(&ray.origin) <= 0.0 {
            return hit(ray).filter(|(point, ..)| cut.distance(point) <= 0.0);
        }
        let origin = ray.at(ray.hit_plane(&cut)?);
        let first = hit(&Ray { origin, ..*ray })?;
        if first.2.dot(&ray.direction) < 0.0 {
            return Some(first);
        }
        let ways = (0..8)
            .map(|eighth| f64::from(eighth) * std::f64::consts::FRAC_PI_4)
            .map(|angle| Vector::new(angle.cos(), angle.sin(), 0.0));
        let sides = ways.filter_map(|direction| hit(&Ray { origin, direction }));
        let (point, source, normal) = sides.min_by_key(|(point, ..)| (point - origin).norm().to_bits())?;
        Some((Plane::through(&point, normal).project(&origin), source, normal))
    }
}
