//! Makes surfaces that are meant to touch do so, whatever rounding did to them.
//!
//! The boolean library settles exact contact, which only planes along the axes have. Elsewhere a
//! last digit decides between a joint and a crack, or between a hole and a skin with no thickness.
//! So one of two touching sides is pushed just through the other, and the result is pulled back.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::{convex::Convex, room::Room};
use crate::{
    Bounds, Brep, Plane, Surface,
    tolerance::{FLAT_DEGREES, SURVEY},
};

/// Settles every contact, and returns the true places of the flat sides that were pushed.
pub(super) fn settle(
    added: &mut [Convex],
    cut: &mut [Convex],
    body: Option<&Brep>,
    room: &Room,
    even_exact: bool,
) -> Vec<Plane> {
    let (overlap, near, reach) = (room.overlap(), room.contact(), room.bounds.size().amax());
    let (first_cut, pieces) = (added.len(), [&*added, &*cut].concat());
    let boxes: Vec<OnceCell<Option<Bounds>>> = vec![OnceCell::new(); pieces.len()];
    let bounds = |piece: usize| *boxes[piece].get_or_init(|| pieces[piece].polytope(room).bounds());
    let touch = |a: usize, b: usize, plane: &Plane| {
        bounds(a).zip(bounds(b)).is_some_and(|(a, b)| a.grown(near).overlaps(&b))
            && pieces[a].shares_area(&pieces[b], plane, 2.0 * near, room)
    };
    let mut pushed = Vec::new();
    // The sides so far, with their pieces, by their distance from the origin.
    let mut earlier: FxHashMap<i64, Vec<(Plane, usize)>> = FxHashMap::default();
    for (index, piece) in added.iter_mut().chain(cut.iter_mut()).enumerate() {
        let is_cut = index >= first_cut;
        for (plane, surface) in &mut piece.sides {
            straighten(plane);
            let cell = (plane.offset.abs() / near).round() as i64;
            let (mut needs_push, mut needs_pull) = (false, false);
            for &(other, owner) in (-1..=1).filter_map(|step| earlier.get(&cell.saturating_add(step))).flatten() {
                let agrees = other.normal.dot(&plane.normal) > 0.0;
                let other = if agrees { other } else { other.flipped() };
                if owner != index
                    && (other.normal - plane.normal).norm() * reach + (other.offset - plane.offset).abs() <= near
                {
                    *plane = other;
                    let across = is_cut != (owner >= first_cut);
                    let is_inexact = even_exact || plane.normal.amax() != 1.0;
                    if is_inexact
                        && (across || !agrees)
                        && !needs_push
                        && (*surface != Surface::Flat || touch(index, owner, plane))
                    {
                        // A cut that only touches a piece from outside draws back, and leaves no mark on it.
                        *(if across && !agrees { &mut needs_pull } else { &mut needs_push }) = true;
                    }
                }
            }
            earlier.entry(cell).or_default().push((*plane, index));
            if needs_push || needs_pull {
                pushed.extend((*surface == Surface::Flat).then_some(*plane));
                // A cut must also get through an added side that was itself pushed.
                plane.offset += overlap
                    * if !needs_push {
                        -0.5
                    } else if is_cut {
                        2.0
                    } else {
                        1.0
                    };
            }
        }
        for sphere in piece.spheres.iter_mut().filter(|_| is_cut) {
            let mut balls = pieces[..first_cut].iter().flat_map(|piece| &piece.spheres);
            if balls.any(|other| (other.center - sphere.center).norm() + (other.radius - sphere.radius).abs() <= near) {
                sphere.radius += 2.0 * near;
            }
        }
    }
    if let Some(body) = body {
        let planes: Vec<Option<Plane>> = body.faces.iter().map(|face| body.plane(face)).collect();
        cut.iter_mut().for_each(|piece| break_through(piece, body, &planes, room, &mut pushed));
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
/// One that only touches a face from outside draws back, and its true place is added to `pushed`.
fn break_through(piece: &mut Convex, body: &Brep, planes: &[Option<Plane>], room: &Room, pushed: &mut Vec<Plane>) {
    let flush = SURVEY.min(5e-4 * room.bounds.size().amax());
    let Some(reach) = piece.polytope(room).bounds().map(|bounds| bounds.grown(flush)) else { return };
    for (side, _) in piece.sides.iter_mut().filter(|(_, surface)| *surface == Surface::Flat) {
        let (mut push, mut touches) = (0.0_f64, false);
        for (face, plane) in body.faces.iter().zip(planes) {
            let heights = || face.rings().flatten().map(|&vertex| side.distance(&body.vertices[vertex]));
            let agreement = plane.map_or(0.0, |plane| plane.normal.dot(&side.normal));
            if agreement.abs() <= FLAT_DEGREES.to_radians().cos()
                || heights().any(|height| height.abs() > flush)
                || (agreement > 0.0 && side.normal.amax() == 1.0 && heights().all(|height| height == 0.0))
                || !body.face_bounds(face).is_some_and(|bounds| bounds.overlaps(&reach))
            {
                continue;
            }
            if agreement > 0.0 {
                push = heights().fold(push, |most, height| most.max(height + room.overlap()));
            } else {
                touches |= heights().all(|height| height.abs() <= room.overlap() / 4.0);
            }
        }
        if push == 0.0 && touches {
            pushed.push(*side);
            push = -room.overlap() / 2.0;
        }
        side.offset += push;
    }
}
