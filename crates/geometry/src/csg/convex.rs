//! A piece as the planes and spheres that bound it, and as facets.

use std::rc::Rc;

use super::{
    primitive::{Primitive, ball},
    ring::Ring,
    room::Room,
};
use crate::{Brep, Plane, Point, Source, Surface, Vector};

/// An intersection of primitives in a room's coordinates.
#[derive(Clone)]
pub(super) struct Convex {
    source: Source,
    /// Outward planes with the surfaces that they stand for.
    pub sides: Vec<(Plane, Surface)>,
    /// The smallest first.
    pub spheres: Vec<Sphere>,
}

#[derive(Clone)]
pub(super) struct Sphere {
    pub center: Point,
    pub radius: f64,
    surface: Surface,
    ring: Rc<Ring>,
}

impl Convex {
    /// Primitives that have no entry in `rings` get regular facets.
    pub fn of(source: Source, primitives: &[Primitive], rings: &[Option<Rc<Ring>>], room: &Room) -> Self {
        let (mut sides, mut spheres) = (Vec::new(), Vec::new());
        for (place, primitive) in primitives.iter().enumerate() {
            let (ring, surface) = (rings.get(place).cloned().flatten(), primitive.surface());
            sides.extend(primitive.planes(&room.origin, ring.as_deref()).into_iter().map(|plane| (plane, surface)));
            if let Primitive::Sphere { center, radius } = *primitive {
                let ring = ring.unwrap_or_else(|| Rc::new(Ring::regular(Vector::z())));
                spheres.push(Sphere { center: center - room.origin, radius, surface, ring });
            }
        }
        // Flat sides go first: they bring the room's far corners in before the many shallow cuts.
        sides.sort_by_key(|(_, surface)| *surface != Surface::Flat);
        spheres.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        Self { source, sides, spheres }
    }

    /// The part behind more `sides`, which are in the scene's coordinates.
    pub fn within(mut self, sides: &[(Plane, Surface)], room: &Room) -> Self {
        let local = |plane: &Plane| Plane { offset: plane.offset - plane.normal.dot(&room.origin), ..*plane };
        self.sides.extend(sides.iter().map(|(plane, surface)| (local(plane), *surface)));
        self
    }

    fn ball(&self, sphere: &Sphere) -> Brep {
        ball(sphere.center, sphere.radius, &sphere.ring, self.source, sphere.surface)
    }

    /// The first sphere, or else the room, cut by every side.
    pub fn polytope(&self, room: &Room) -> Brep {
        let mut shape = match self.spheres.first() {
            Some(sphere) => self.ball(sphere),
            None => Brep::block(room.bounds, self.source),
        };
        let tolerance = room.tolerance();
        for (plane, surface) in &self.sides {
            if shape.vertices.iter().any(|point| plane.distance(point) > tolerance) {
                let rim = shape.clip(plane, tolerance);
                shape.cap(&rim, plane, self.source).iter_mut().for_each(|lid| lid.surface = *surface);
                shape.compact();
            }
        }
        shape
    }

    /// Whether two pieces that both have a side in `plane` share more of it than a strip `margin` wide.
    pub fn shares_area(&self, other: &Self, plane: &Plane, margin: f64, room: &Room) -> bool {
        let adjust = |&(side, surface): &(Plane, Surface)| {
            let is_in_plane = side.normal.cross(&plane.normal).norm() < 1e-6;
            (Plane { offset: side.offset + if is_in_plane { margin } else { -margin }, ..side }, surface)
        };
        let sides = self.sides.iter().chain(&other.sides).map(adjust).collect();
        !Self { source: self.source, sides, spheres: Vec::new() }.polytope(room).faces.is_empty()
    }

    /// The bodies whose intersection is the piece.
    pub fn operands(&self, room: &Room) -> Vec<Brep> {
        let balls = self.spheres.iter().skip(1).map(|sphere| self.ball(sphere));
        std::iter::once(self.polytope(room)).chain(balls).collect()
    }
}
