//! Chooses the facets of each round primitive from the shapes around it.
//!
//! A corner lies wherever another surface is tangent, so the two meet in one edge. With no tangent, the corners are
//! counted from the first shape that cuts it. Nothing depends on the scene's axes, so a turned model has turned facets.

use std::{f64::consts::FRAC_PI_2, rc::Rc};

use super::{piece::Piece, primitive::Primitive, ring::Ring};
use crate::{Brep, Plane, Point, Surface, Vector};

/// Directions that differ by less than this sine are taken as meant to be equal.
const ALIGNED: f64 = 1e-7;

/// For each primitive of a piece, its ring if it has been given one.
pub(super) type Rings = Vec<Option<Rc<Ring>>>;

/// A cylinder, cone or sphere.
struct Round {
    piece: usize,
    place: usize,
    /// On the axis; the apex of a cone.
    center: Point,
    /// A sphere's is chosen.
    axis: Vector,
    profile: Profile,
}

#[derive(Clone, Copy)]
enum Profile {
    Cylinder { radius: f64 },
    Sphere { radius: f64 },
    Cone { half_angle: f64 },
}

/// A flat side, with the piece that it bounds; none for a face of the body.
type Side = (Plane, Option<usize>);

/// The rings of each of `pieces`, which are combined with each other and with `body`. Surfaces within `contact` touch.
pub(super) fn plan(pieces: &[&Piece], body: Option<&Brep>, contact: f64) -> Vec<Rings> {
    let mut rings: Vec<Rings> = pieces.iter().map(|piece| vec![None; piece.primitives.len()]).collect();
    let mut rounds = rounds(pieces);
    if rounds.is_empty() {
        return rings;
    }
    let sides = flat_sides(pieces, body);
    for index in 0..rounds.len() {
        if let Profile::Sphere { radius } = rounds[index].profile {
            rounds[index].axis = pole(index, radius, &rounds, &sides, contact);
        }
    }
    for first in &rounds {
        if rings[first.piece][first.place].is_some() {
            continue;
        }
        let (family, others): (Vec<&Round>, Vec<&Round>) =
            rounds.iter().partition(|other| first.is_coaxial(other, contact));
        let mut corners = Vec::new();
        for round in &family {
            corners.extend(sides.iter().filter_map(|side| round.tangent_to_side(side, contact)));
            corners.extend(others.iter().filter_map(|other| round.tangent_to(other, contact)));
        }
        if corners.is_empty() {
            corners.extend(reference(&family, &others, &sides));
        }
        let ring = Rc::new(Ring::through(first.axis, &corners, &polar_angles(first.axis, &family, contact)));
        family.iter().for_each(|round| rings[round.piece][round.place] = Some(ring.clone()));
    }
    rings
}

fn rounds(pieces: &[&Piece]) -> Vec<Round> {
    let mut rounds = Vec::new();
    for (piece, own) in pieces.iter().enumerate() {
        for (place, primitive) in own.primitives.iter().enumerate() {
            let (center, axis, profile) = match *primitive {
                Primitive::Cylinder { position, axis, radius } => (position, axis, Profile::Cylinder { radius }),
                Primitive::Sphere { center, radius } => (center, Vector::z(), Profile::Sphere { radius }),
                Primitive::Cone { apex, axis, half_angle } => (apex, axis, Profile::Cone { half_angle }),
                // A vault springs from the level through its axis, so its facets are fixed.
                Primitive::HalfSpace { .. } | Primitive::Box { .. } | Primitive::Vault { .. } => continue,
            };
            rounds.push(Round { piece, place, center, axis, profile });
        }
    }
    rounds
}

/// The top of a box comes before its walls, so that a dome on it stands upright.
fn flat_sides(pieces: &[&Piece], body: Option<&Brep>) -> Vec<Side> {
    let mut sides = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        for primitive in piece.primitives.iter().filter(|primitive| primitive.surface() == Surface::Flat) {
            sides.extend(primitive.planes(&Vector::zeros(), None).into_iter().rev().map(|plane| (plane, Some(index))));
        }
    }
    if let Some(body) = body {
        let flat = body.faces.iter().filter(|face| face.surface == Surface::Flat);
        sides.extend(flat.filter_map(|face| Some((body.plane(face)?, None))));
    }
    sides
}

/// The axis of the sphere at `index`: that of what it is tangent to, or else square to the first side that cuts it.
fn pole(index: usize, radius: f64, rounds: &[Round], sides: &[Side], contact: f64) -> Vector {
    let sphere = &rounds[index];
    let shares_axis = |&(place, other): &(usize, &Round)| match other.profile {
        Profile::Sphere { .. } => place < index && (other.center - sphere.center).norm() <= contact,
        Profile::Cylinder { radius: own } => {
            (own - radius).abs() <= contact && other.arm_to(&sphere.center).norm() <= contact
        }
        Profile::Cone { .. } => other.arm_to(&sphere.center).norm() <= contact,
    };
    let rank = |(plane, piece): &&Side| {
        (plane.distance(&sphere.center).abs() > radius - contact, *piece != Some(sphere.piece))
    };
    let towards = |other: &Round| match other.profile {
        Profile::Sphere { .. } => (other.center - sphere.center).try_normalize(contact),
        Profile::Cylinder { .. } | Profile::Cone { .. } => Some(other.axis),
    };
    (rounds.iter().enumerate().find(shares_axis).map(|(_, other)| other.axis))
        .or_else(|| sides.iter().min_by_key(rank).map(|(plane, _)| plane.normal))
        .or_else(|| rounds.iter().find_map(towards))
        .unwrap_or_else(Vector::z)
}

/// The direction to count corners from: to the first shape that cuts the family, or failing that to any.
fn reference(family: &[&Round], others: &[&Round], sides: &[Side]) -> Option<Vector> {
    let first = family.first()?;
    let reach = family.iter().map(|round| round.radius().unwrap_or(f64::MAX)).fold(0.0, f64::max);
    let of_side = |(plane, _): &Side| {
        let misses = plane.normal.dot(&first.axis).abs() < ALIGNED && plane.distance(&first.center).abs() > reach;
        Some((misses, first.across(&plane.normal)?))
    };
    let of_round = |other: &&Round| {
        let arm = first.arm_to(&other.center);
        let misses = other.radius().is_some_and(|radius| arm.norm() - radius > reach);
        first.across(&other.axis).map(|way| (false, way)).or_else(|| Some((misses, arm.try_normalize(0.0)?)))
    };
    let found = sides.iter().filter_map(of_side).chain(others.iter().filter_map(of_round));
    found.min_by_key(|(misses, _)| *misses).map(|(_, way)| way)
}

/// The angles from `axis` of the circles in which the family's cones touch its spheres.
fn polar_angles(axis: Vector, family: &[&Round], contact: f64) -> Vec<f64> {
    let angle = |cone: &Round, sphere: &Round| {
        let (Profile::Cone { half_angle }, Profile::Sphere { radius }) = (cone.profile, sphere.profile) else {
            return None;
        };
        let gap = (sphere.center - cone.center).dot(&cone.axis) * half_angle.sin() - radius;
        (gap.abs() <= contact).then(|| FRAC_PI_2 + half_angle.copysign(cone.axis.dot(&axis)))
    };
    family.iter().flat_map(|cone| family.iter().filter_map(|sphere| angle(cone, sphere))).collect()
}

impl Round {
    fn radius(&self) -> Option<f64> {
        match self.profile {
            Profile::Cylinder { radius } | Profile::Sphere { radius } => Some(radius),
            Profile::Cone { .. } => None,
        }
    }

    /// The shortest way from the axis to `point`.
    fn arm_to(&self, point: &Point) -> Vector {
        let arm = point - self.center;
        arm - self.axis * arm.dot(&self.axis)
    }

    /// The direction of `way` seen along the axis.
    fn across(&self, way: &Vector) -> Option<Vector> {
        (way - self.axis * way.dot(&self.axis)).try_normalize(1e3 * ALIGNED)
    }

    fn is_coaxial(&self, other: &Self, contact: f64) -> bool {
        self.axis.cross(&other.axis).norm() < ALIGNED && self.arm_to(&other.center).norm() <= contact
    }

    /// The direction in which a flat side touches it.
    fn tangent_to_side(&self, (plane, piece): &Side, contact: f64) -> Option<Vector> {
        let (height, slope) = (plane.distance(&self.center), plane.normal.dot(&self.axis));
        let (touches, sign) = match self.profile {
            Profile::Cylinder { radius } | Profile::Sphere { radius } => {
                (slope.abs() < ALIGNED && (height.abs() - radius).abs() <= contact, height)
            }
            Profile::Cone { half_angle } => {
                ((slope.abs() - half_angle.sin()).abs() < ALIGNED && height.abs() <= contact, slope)
            }
        };
        // A tight box that only ends the primitive leaves no face there.
        (touches && *piece != Some(self.piece)).then(|| self.across(&(plane.normal * -sign.signum()))).flatten()
    }

    /// The direction in which a round shape on another axis touches it, as vaults do at the crown of a groin.
    fn tangent_to(&self, other: &Self, contact: f64) -> Option<Vector> {
        let (own, theirs, arm) = (self.radius()?, other.radius()?, self.arm_to(&other.center));
        let common_normal = self.axis.cross(&other.axis).try_normalize(ALIGNED);
        let way = common_normal.filter(|_| matches!(other.profile, Profile::Cylinder { .. }));
        let way = way.or_else(|| arm.try_normalize(contact)).or(common_normal)?;
        let distance = arm.dot(&way);
        let touches = |side: &f64| [theirs, -theirs].iter().any(|far| (distance + far - side * own).abs() <= contact);
        [1.0, -1.0].into_iter().find(touches).map(|side| way * side)
    }
}
