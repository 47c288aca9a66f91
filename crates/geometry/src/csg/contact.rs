//! Makes surfaces that are meant to touch do so, whatever rounding did to them.
//!
//! The boolean library settles exact contact, which only planes along the axes have. Elsewhere a
//! last digit decides between a joint and a crack, or between a hole and a skin with no thickness.
//! So one of two touching sides is pushed a hair through the other, and the result is pulled back.

use rustc_hash::FxHashMap;

use super::{Room, convex::Convex};
use crate::{
    Brep, Plane, Surface,
    tolerance::{COINCIDENT, FLAT_DEGREES, SURVEY},
};

/// The push, in tolerances of the room.
const HAIR: f64 = 20.0;

/// Settles every contact, and returns the true places of the flat sides that were pushed by a hair.
pub(super) fn settle(added: &mut [Convex], cut: &mut [Convex], body: Option<&Brep>, room: &Room) -> Vec<Plane> {
    let hair = HAIR * room.tolerance();
    let reach = room.bounds.size().amax();
    let near = COINCIDENT.min(1e-6 * reach);
    let mut pushed = Vec::new();
    // Earlier sides by their distance from the origin, with whether they belong to a cut.
    let mut earlier: FxHashMap<i64, Vec<(Plane, bool)>> = FxHashMap::default();
    let mut balls = Vec::new();
    for (piece, is_cut) in added.iter_mut().map(|piece| (piece, false)).chain(cut.iter_mut().map(|piece| (piece, true)))
    {
        let mut own = Vec::with_capacity(piece.sides.len());
        for (plane, surface) in &mut piece.sides {
            straighten(plane);
            let cell = (plane.offset.abs() / near).round() as i64;
            let mut overlaps = false;
            for (other, other_is_cut) in (-1..=1).filter_map(|step| earlier.get(&cell.saturating_add(step))).flatten() {
                let agrees = other.normal.dot(&plane.normal) > 0.0;
                let other = if agrees { *other } else { other.flipped() };
                if (other.normal - plane.normal).norm() * reach + (other.offset - plane.offset).abs() <= near {
                    *plane = other;
                    overlaps |= agrees == (is_cut != *other_is_cut);
                }
            }
            own.push((cell, *plane));
            if overlaps && plane.normal.amax() != 1.0 {
                pushed.extend((*surface == Surface::Flat).then_some(*plane));
                // A cut must also get through an added side that was itself pushed.
                plane.offset += if is_cut { 2.0 * hair } else { hair };
            }
        }
        own.into_iter().for_each(|(cell, plane)| earlier.entry(cell).or_default().push((plane, is_cut)));
        for (center, radius, _) in &mut piece.spheres {
            if !is_cut {
                balls.push((*center, *radius));
            } else if balls.iter().any(|(other, size)| (other - *center).norm() + (size - *radius).abs() <= near) {
                *radius += near;
            }
        }
    }
    if let Some(body) = body {
        let planes: Vec<Option<Plane>> = body.faces.iter().map(|face| body.plane(face)).collect();
        cut.iter_mut().for_each(|piece| break_through(piece, body, &planes, room));
    }
    pushed
}

/// Puts a plane that a quarter turn left a last digit off an axis back on it.
fn straighten(plane: &mut Plane) {
    if plane.normal.iter().filter(|part| part.abs() < 1e-14).count() == 2 {
        plane.normal = plane.normal.map(f64::round);
    }
}

/// Pushes each flat side of a cut out past the faces of `body` that it is flush with, as a door's sill is.
fn break_through(piece: &mut Convex, body: &Brep, planes: &[Option<Plane>], room: &Room) {
    let flush = SURVEY.min(5e-4 * room.bounds.size().amax());
    let Some(reach) = piece.polytope(room).bounds().map(|bounds| bounds.grown(flush)) else { return };
    for (side, _) in piece.sides.iter_mut().filter(|(_, surface)| *surface == Surface::Flat) {
        let mut push = 0.0_f64;
        for (face, plane) in body.faces.iter().zip(planes) {
            let heights = || face.rings().flatten().map(|&vertex| side.distance(&body.vertices[vertex]));
            if plane.is_some_and(|plane| plane.normal.dot(&side.normal) > FLAT_DEGREES.to_radians().cos())
                && heights().all(|height| height.abs() <= flush)
                && !(side.normal.amax() == 1.0 && heights().all(|height| height == 0.0))
                && body.face_bounds(face).is_some_and(|bounds| bounds.overlaps(&reach))
            {
                push = heights().fold(push, |most, height| most.max(height + HAIR * room.tolerance()));
            }
        }
        side.offset += push;
    }
}

/// Returns the vertices of pushed sides to their true `planes`.
pub(super) fn restore(brep: &mut Brep, planes: &[Plane], room: &Room) {
    let hair = HAIR * room.tolerance();
    for plane in planes {
        let pushed = brep.vertices.iter_mut().filter(|point| (0.1 * hair..3.0 * hair).contains(&plane.distance(point)));
        pushed.for_each(|point| *point = plane.project(point));
    }
}
