//! Polylines that remember which of their sides stand for a curve.

use super::{
    camera::Projection,
    net::{REACH, lifted},
};
use crate::{Point2, nearest_on_segment};

/// A polyline on a drawing. [`Trace::strokes`] gives it with its curves as arcs and Bézier curves.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    /// The corners. The first of a closed trace is not repeated.
    pub points: Vec<Point2>,
    /// Whether the last corner leads back to the first.
    pub is_closed: bool,
    /// For each side, the curve that it is a chord of.
    pub(super) bends: Vec<Option<Bend>>,
}

/// A curve on a curved surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Bend {
    /// Tells one curve from another.
    pub curve: u32,
    /// How far it may lie from its chords.
    pub slack: f32,
}

impl Bend {
    /// A line on a surface without a formula. Only its sides can tell where it is curved, and by how much.
    pub const FREE_FORM: Self = Self { curve: 0, slack: 0.0 };

    /// The curve in which two patches meet, if it has any slack.
    pub fn between([a, b]: [usize; 2], slack: f64) -> Option<Self> {
        let curve = (a.min(b) as u32).wrapping_mul(0x9E37_79B9).wrapping_add(a.max(b) as u32);
        (slack > 0.0).then_some(Self { curve, slack: slack as f32 })
    }
}

/// A side in picture space.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub ends: [Point2; 2],
    pub bend: Option<Bend>,
    /// Whether its start only interrupts a straight line.
    pub goes_on: bool,
}

impl Trace {
    /// Straight sides through `points`.
    pub fn straight(points: Vec<Point2>, is_closed: bool) -> Self {
        Self { bends: vec![None; points.len().saturating_sub(usize::from(!is_closed))], points, is_closed }
    }

    /// The trace of steps that follow each other.
    pub(super) fn along(steps: &[Step], is_closed: bool, projection: &Projection) -> Self {
        let first = steps.iter().position(|step| !step.goes_on).unwrap_or(0);
        let mut trace =
            Self { points: Vec::with_capacity(steps.len() + 1), bends: Vec::with_capacity(steps.len()), is_closed };
        let mut longest = 0.0;
        for step in steps[first..].iter().chain(&steps[..first]) {
            let length = (step.ends[1] - step.ends[0]).norm_squared();
            match trace.bends.last_mut().filter(|_| step.goes_on) {
                Some(bend) if length > longest => (*bend, longest) = (step.bend, length),
                Some(_) => {}
                None => {
                    trace.points.push(projection.on_drawing(&step.ends[0]));
                    trace.bends.push(step.bend);
                    longest = length;
                }
            }
        }
        trace.points.extend(steps.last().filter(|_| !is_closed).map(|step| projection.on_drawing(&step.ends[1])));
        trace
    }

    /// The corners in order, with the first of a closed trace again at the end.
    pub fn walk(&self) -> impl Iterator<Item = Point2> + '_ {
        self.points.iter().chain(self.points.first().filter(|_| self.is_closed)).copied()
    }
}

/// Whether `middle` only interrupts the straight line between its neighbours.
pub(super) fn is_straight([before, middle, after]: [Point2; 3]) -> bool {
    let middle = lifted(middle);
    (nearest_on_segment(&middle, &lifted(before), &lifted(after)) - middle).norm_squared() <= 4.0 * REACH * REACH
}
