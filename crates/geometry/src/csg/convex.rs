//! A piece as the planes and spheres that bound it, and as facets.

use super::{Piece, Primitive, Room, primitive::ball};
use crate::{Brep, Plane, Point, Source, Surface};

/// A piece in a room's coordinates.
#[derive(Clone)]
pub(super) struct Convex {
    source: Source,
    /// Outward planes with the surfaces that they stand for.
    pub sides: Vec<(Plane, Surface)>,
    /// Centres and radii with their surfaces, the smallest first.
    pub spheres: Vec<(Point, f64, Surface)>,
}

impl Convex {
    pub fn of(piece: &Piece, room: &Room) -> Self {
        let (mut sides, mut spheres) = (Vec::new(), Vec::new());
        for primitive in &piece.primitives {
            sides.extend(primitive.planes(&room.origin).into_iter().map(|plane| (plane, primitive.surface())));
            if let Primitive::Sphere { center, radius } = *primitive {
                spheres.push((center - room.origin, radius, primitive.surface()));
            }
        }
        // Flat sides go first: they bring the room's far corners in before the many shallow cuts.
        sides.sort_by_key(|(_, surface)| *surface != Surface::Flat);
        spheres.sort_by(|a, b| a.1.total_cmp(&b.1));
        Self { source: piece.source, sides, spheres }
    }

    /// The first sphere, or else the room, cut by every side.
    pub fn polytope(&self, room: &Room) -> Brep {
        let mut shape = match self.spheres.first() {
            Some(&(center, radius, surface)) => ball(center, radius, self.source, surface),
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
        let others = self.spheres.iter().skip(1);
        let balls = others.map(|&(center, radius, surface)| ball(center, radius, self.source, surface));
        std::iter::once(self.polytope(room)).chain(balls).collect()
    }
}
