//! Finds the neighbours that almost share a plane, and so may meet in a narrow step that has no element.

use smallvec::smallvec;

use super::{
    cost::WALL_TILT,
    layout::{COPLANAR, Layout, Role},
};
use crate::{Plane, Point, tolerance::COINCIDENT};

/// The sine of the largest angle by which neighbours may miss each other and still get a seam.
const SEAM_SINE: f64 = 0.035;

/// Near neighbours get one up to this wide, in metres, since a hand leaves out such steps.
const WIDEST: f64 = 0.35;

/// This many elements are near. Others get a seam up to `FAR` times as far away, or if their planes agree to `FLUSH` metres.
const NEAR: usize = 16;
const FAR: f64 = 3.0;
const FLUSH: f64 = 0.02;

/// The claim of a flat element.
#[derive(Clone, Copy)]
struct Flat {
    element: usize,
    index: u32,
    /// Looking out.
    plane: Plane,
    position: Point,
}

impl Layout<'_> {
    /// Lets such neighbours meet half way between them. Call it when only the flat elements have claims.
    pub(super) fn add_seams(&mut self) {
        let flats: Vec<Flat> = (self.claims.iter().filter(|claim| claim.role == Role::Element))
            .map(|claim| {
                let plane = self.complex.planes[claim.plane as usize];
                let plane = if claim.inner == 0 { plane } else { plane.flipped() };
                Flat { element: claim.element, index: claim.plane, plane, position: claim.position }
            })
            .collect();
        for (place, first) in flats.iter().enumerate() {
            let aligned = self.aligned(first, &flats);
            for &(_, second) in aligned.iter().filter(|(other, second)| *other > place && second.index != first.index) {
                let is_between = |at: Point| (at - first.position).dot(&(at - second.position)) < 0.0;
                if !aligned.iter().any(|(_, other)| is_between(other.position)) {
                    self.add_seam(first, second, &flats);
                }
            }
        }
    }

    /// Those of `flats` that lie almost in the plane of `own`, with their places.
    fn aligned<'b>(&self, own: &Flat, flats: &'b [Flat]) -> Vec<(usize, &'b Flat)> {
        let near = self.tree.nearest_neighbor_iter_with_distance_2(own.position.into()).nth(NEAR);
        let near = near.map_or(f64::INFINITY, |(_, squared)| squared.sqrt());
        let is_aligned = |other: &Flat| {
            let (apart, height) = ((other.position - own.position).norm(), own.plane.distance(&other.position).abs());
            let widest = if apart <= near { WIDEST.min(self.size / 30.0) } else { 0.0 };
            height.max(other.plane.distance(&own.position).abs()) <= widest.max(SEAM_SINE * apart)
                && (apart <= FAR * near || height < FLUSH)
        };
        let is_parallel = |other: &Flat| own.plane.normal.dot(&other.plane.normal) > 1.0 - SEAM_SINE * SEAM_SINE;
        let others = flats.iter().enumerate().filter(|(_, other)| other.element != own.element);
        others.filter(|(_, other)| is_parallel(other) && is_aligned(other)).collect()
    }

    fn add_seam(&mut self, first: &Flat, second: &Flat, flats: &[Flat]) {
        let (from, to) = (first.position, second.position);
        let Some(along) = (to - from).try_normalize(COINCIDENT) else { return };
        let off = |at: &Point| first.plane.distance(at).abs().max(second.plane.distance(at).abs());
        // The elements that stand across the gap, within `reach` of both planes.
        let steps = |reach: f64| {
            flats.iter().filter(move |step| {
                off(&step.position) <= reach
                    && step.plane.distance(&from) * step.plane.distance(&to) < 0.0
                    && step.plane.normal.dot(&first.plane.normal).abs() < 0.9
                    && (step.position - from).dot(&(step.position - to)) < 0.0
            })
        };
        let (apart, gap) = ((to - from).norm(), off(&from).max(off(&to)));
        let narrow = (SEAM_SINE / 4.0 * apart).max(1.5 * self.hand_error);
        let slight: Vec<usize> = steps(narrow).map(|step| step.element).collect();
        let (is_wide, heights) = (gap > SEAM_SINE * apart, [first.plane.distance(&to), second.plane.distance(&from)]);
        let meet = heights[0] * heights[1] > 0.0 && (is_wide || heights.iter().all(|height| height.abs() > COPLANAR));
        if slight.is_empty() && (meet || is_wide && steps(gap).next().is_some()) {
            return;
        }
        slight.into_iter().for_each(|step| self.is_slight[step] = true);
        let plumb = along.xy().push(0.0).try_normalize(0.05).filter(|_| first.plane.normal.z.abs() < WALL_TILT);
        let (along, middle) = (plumb.unwrap_or(along), nalgebra::center(&from, &to));
        let plane = self.plane_for(Plane::through(&middle, along));
        for (proud, shy, out) in [(first, second, along), (second, first, -along)] {
            self.claim(Role::Seam, proud.element, plane, out, smallvec![proud.plane, shy.plane.flipped()], middle);
        }
    }
}
