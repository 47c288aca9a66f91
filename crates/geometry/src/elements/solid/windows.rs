//! How far each element's plane cuts.

use nalgebra::Vector2;

use super::{
    cost::WALL_TILT,
    guess::{PointTree, guess_face},
};
use crate::{Frame, Plane, Point, elements::FaceElement};

/// A window reaches this many times as far as the guessed face, and at least to the element that is `NEAR` in rank.
const SLACK: f64 = 1.2;
const NEAR: usize = 4;

/// With no guess, it is sized by the element that is this far in rank.
const FAR: usize = 21;

/// Fewer elements than this can afford windows that are larger in proportion.
const MANY_ELEMENTS: f64 = 130.0;

/// A window with less than the first margin round its face gets the second, in shares of the face's size.
const MARGINS: [f64; 2] = [0.1, 0.7];

/// A rectangle on an element's plane. Its corners are measured from the element, to the right and up.
#[derive(Clone, Copy)]
pub(super) struct Window {
    origin: Point,
    frame: Frame,
    low: Vector2<f64>,
    high: Vector2<f64>,
    /// How far a seam beside the element cuts, either way from its middle.
    pub seam_reach: f64,
}

impl Window {
    /// A window round the guessed face of `element`, unless that is curved.
    pub fn guessed(element: &FaceElement, elements: &[FaceElement], tree: &PointTree, extent: f64) -> Option<Self> {
        if element.bend.is_some() {
            return None;
        }
        let near = tree.nearest_neighbor_iter_with_distance_2(element.position.into());
        let mut near = near.map(|(_, squared)| squared.sqrt());
        // Guesses are convex, and roofs often are not.
        let least = near.nth(NEAR)? * if element.normal.z.abs() < WALL_TILT { 1.0 } else { 2.0 };
        let far = near.nth(FAR - NEAR - 1)? * 2.0;
        let span = guess_face(element, elements, tree, extent).span.map_or(Vector2::repeat(far), Vector2::from);
        let high = (span * SLACK).map(|half| half.max(least)) * (MANY_ELEMENTS / elements.len() as f64).max(1.0);
        Some(Self {
            origin: element.position,
            frame: Frame::facing(&element.normal),
            low: -high,
            high,
            seam_reach: 2.0 * high.product().sqrt(),
        })
    }

    /// A window that leaves `margin` round `element` and the `corners` of its face.
    pub fn around(element: &FaceElement, corners: impl Iterator<Item = Point>, margin: f64) -> Self {
        let (origin, frame) = (element.position, Frame::facing(&element.normal));
        let [low, high] = extremes(origin, frame, corners);
        Self {
            origin,
            frame,
            low: low.add_scalar(-margin),
            high: high.add_scalar(margin),
            seam_reach: (high - low).norm() + margin,
        }
    }

    pub fn area(&self) -> f64 {
        (self.high - self.low).product()
    }

    /// The planes that it lies behind.
    pub fn limits(&self) -> [Plane; 4] {
        let (Frame { right, up }, low, high) = (self.frame, self.low, self.high);
        [(right, high.x), (-right, -low.x), (up, high.y), (-up, -low.y)]
            .map(|(normal, reach)| Plane::through(&(self.origin + normal * reach), normal))
    }

    pub fn scale(&mut self, factor: f64) {
        (self.low, self.high) = (self.low * factor, self.high * factor);
    }

    /// Makes room round the face with these `corners`, and says whether it had too little.
    pub fn surround(&mut self, corners: impl Iterator<Item = Point>) -> bool {
        let [low, high] = extremes(self.origin, self.frame, corners);
        let margin = |share: f64| (high - low) * share;
        let needed = margin(MARGINS[0]);
        let is_roomy = self.low <= low - needed && self.high >= high + needed;
        if !is_roomy {
            let wanted = margin(MARGINS[1]);
            (self.low, self.high) = (self.low.inf(&(low - wanted)), self.high.sup(&(high + wanted)));
        }
        !is_roomy
    }
}

/// The corners of the rectangle round `origin` and `points`, measured from `origin`.
fn extremes(origin: Point, frame: Frame, points: impl Iterator<Item = Point>) -> [Vector2<f64>; 2] {
    let arms = points.map(|point| frame.flatten(&(point - origin).into()).coords);
    arms.fold([Vector2::zeros(); 2], |[low, high], arm| [arm.inf(&low), arm.sup(&high)])
}
