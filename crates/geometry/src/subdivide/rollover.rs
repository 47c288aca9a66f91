//! Lets a cut reach across several facets of a curved surface.
//!
//! A cut must end in the two faces at its edge. So the facets that it would remove anyway are taken out first, and the
//! facet in which it ends is extended to the edge.

use rustc_hash::FxHashMap;

use super::{
    body::{Body, Outcome},
    links::Side,
    mesh::Cut,
    scheme::Scheme,
};
use crate::{Plane, Point, Surface, brep::folds, nearest_on_segment, tolerance::COINCIDENT};

/// A facet goes if the cut would leave less than this share of a facet's width, which the corners need.
const LEAST_LEFT: f64 = 0.2;

/// The most facets that go beside one edge: half a circle.
const MOST_FACETS: usize = 52;

/// `body` after its cuts, which roll over facets wherever they then get their full size.
pub(super) fn cut(body: Body, scheme: Scheme, levels: u32) -> Outcome {
    let is_curved = || body.brep.faces.iter().any(|face| face.surface != Surface::Flat);
    let mut barred = Vec::new();
    for _ in 0..if matches!(scheme, Scheme::Combined | Scheme::CutWidth) && is_curved() { 2 } else { 0 } {
        let Some((extended, edges)) = extended(&body, scheme, &barred) else { break };
        let points = extended.brep.vertices.clone();
        let outcome = extended.cut(scheme, levels);
        // A cut that fell short would leave the extension standing.
        let fell_short = |edge: &&[usize; 2]| {
            let is_on =
                |end: &Point| (nearest_on_segment(end, &points[edge[0]], &points[edge[1]]) - end).norm() < COINCIDENT;
            outcome.record.stretches.iter().any(|stretch| !stretch.is_full && stretch.ends.iter().all(is_on))
        };
        let before = barred.len();
        barred.extend(edges.iter().filter(fell_short));
        if barred.len() == before && outcome.crossings.is_empty() {
            return outcome;
        }
    }
    body.cut(scheme, levels)
}

/// The body without the facets that cuts pass over, and the edges that have moved. Vertices keep their numbers.
fn extended(body: &Body, scheme: Scheme, barred: &[[usize; 2]]) -> Option<(Body, Vec<[usize; 2]>)> {
    let (mut latest, mut moved) = (None, Vec::new());
    for _ in 0..MOST_FACETS {
        let Some(next) = without_one_facet_each(latest.as_ref().unwrap_or(body), scheme, barred, &mut moved) else {
            break;
        };
        latest = Some(next);
    }
    moved.sort_unstable();
    moved.dedup();
    Some((latest?, moved))
}

fn without_one_facet_each(
    body: &Body,
    scheme: Scheme,
    barred: &[[usize; 2]],
    moved: &mut Vec<[usize; 2]>,
) -> Option<Body> {
    let sides = &body.links.sides;
    let ends = |side: &Side| [side.from.min(side.to), side.from.max(side.to)];
    let (mut is_touched, mut removals) = (vec![false; body.brep.vertices.len()], Vec::new());
    for side in sides.iter().filter(|side| side.cut.is_some() && !barred.contains(&ends(side))) {
        let corners = [side.from, side.to, sides[side.previous].from, sides[side.next].to];
        if corners.iter().all(|&corner| !is_touched[corner])
            && let Some(places) = new_ends(body, side, scheme)
        {
            corners.iter().for_each(|&corner| is_touched[corner] = true);
            removals.push((side.face, corners, places));
            moved.push(ends(side));
        }
    }
    if removals.is_empty() {
        return None;
    }
    let (mut brep, mut merged) = (body.brep.clone(), Vec::from_iter(0..is_touched.len()));
    for (face, [from, to, before, after], places) in removals {
        [brep.vertices[from], brep.vertices[to]] = places;
        (merged[before], merged[after]) = (from, to);
        brep.faces[face].outer.clear();
    }
    brep.faces.retain(|face| !face.outer.is_empty());
    for ring in brep.faces.iter_mut().flat_map(|face| face.rings_mut()) {
        ring.iter_mut().for_each(|vertex| *vertex = merged[*vertex]);
        ring.dedup();
        ring.truncate(ring.len() - usize::from(ring.len() > 1 && ring.first() == ring.last()));
    }
    let cuts: FxHashMap<[usize; 2], Cut> =
        sides.iter().filter_map(|side| Some(([merged[side.from], merged[side.to]], side.cut?))).collect();
    let mut next = Body::new(brep);
    next.links
        .sides
        .iter_mut()
        .filter(|side| side.twin.is_some())
        .for_each(|side| side.cut = cuts.get(&[side.from, side.to]).copied());
    Some(next)
}

/// Where the edge of `side` would start and end without its face, if that is a facet which its cut passes over.
fn new_ends(body: &Body, side: &Side, scheme: Scheme) -> Option<[Point; 2]> {
    let (sides, points) = (&body.links.sides, &body.mesh.points);
    let (before, after) = (&sides[side.previous], &sides[side.next]);
    let (seam, across) = (&sides[after.next], &sides[side.twin?]);
    let onward = &sides[seam.twin?];
    let face = |side: &Side| (&body.brep.faces[side.face], &body.mesh.faces[side.face].normal);
    let is_facet = face(side).0.surface != Surface::Flat && seam.next == side.previous && face(side).0.holes.is_empty();
    if !is_facet || seam.cut.is_some() || folds([side, onward].map(face)) || !folds([onward, across].map(face)) {
        return None;
    }
    let turn = face(side).1.angle(face(across).1);
    let reach = side.cut?.size * if scheme == Scheme::Combined { (turn / 2.0).tan() } else { 1.0 };
    let width = |point: usize| side.inward.dot(&(points[point] - points[side.from]));
    // This facet may have been extended already, so the next one gives the width.
    let least_left = LEAST_LEFT * sides[onward.previous].length.min(sides[onward.next].length);
    if reach + least_left < width(seam.from).max(width(seam.to)) {
        return None;
    }
    let plane = Plane::through(&points[side.from], *face(across).1);
    // At each end: the facet's own side, the next facet's, and that of the face across the edge.
    let end = |[own, next, other]: [&Side; 3], corner: usize, seam_end: usize| {
        let beyond = |side: &Side| Some(sides[side.twin?].face);
        let is_one_cap = beyond(own).is_some() && beyond(own) == beyond(next) && beyond(own) == beyond(other);
        let place = points[seam_end] - next.along * (plane.distance(&points[seam_end]) / plane.normal.dot(&next.along));
        let far = points[if other.from == corner { other.to } else { other.from }];
        let keeps_side = (place - far).dot(&(points[corner] - far)) > 0.2 * other.length.powi(2);
        (is_one_cap && keeps_side && (place - points[corner]).norm() < reach).then_some(place)
    };
    Some([
        end([before, &sides[onward.previous], &sides[across.next]], side.from, seam.to)?,
        end([after, &sides[onward.next], &sides[across.previous]], side.to, seam.from)?,
    ])
}
