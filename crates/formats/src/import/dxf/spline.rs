//! A SPLINE as a polyline. It is a NURBS curve, or only the points that one is to pass through.
//!
//! Points on it are found by de Boor's algorithm, as in Piegl and Tiller, "The NURBS Book".

use geometry::{Bounds, Point, Vector, nalgebra::Vector4, nearest_on_segment, tolerance::CHORD_ERROR};

use super::records::Record;
use crate::import::{Fault, soup::check_count};

const CLOSED: i64 = 1;

/// The highest that AutoCAD makes.
const HIGHEST_DEGREE: usize = 25;

/// How often the stretch between two knots may be halved.
const MOST_HALVINGS: u32 = 8;

/// A chord is near enough anywhere if it is within this share of the curve's size. It ends the halving at a cusp.
const FINEST: f64 = 1e-5;

pub(super) struct Spline {
    degree: usize,
    /// Rising, and `degree + 1` more than there are control points.
    knots: Vec<f64>,
    /// Each point less `origin` and times its weight, and then that weight, which is above 0.
    control_points: Vec<Vector4<f64>>,
    origin: Point,
    size: f64,
}

impl Spline {
    /// The curve of a SPLINE or HELIX; none if its numbers define no curve.
    pub fn read(entity: Record) -> Result<Option<Self>, Fault> {
        // A helix is a spline followed by its own values, which use the same codes.
        let end = entity.0.iter().position(|pair| pair.code == 100 && pair.value == "AcDbHelix");
        let entity = Record(&entity.0[..end.unwrap_or(entity.0.len())]);
        let points = |code| entity.runs(code).map(|run| run.point(code)).collect::<Result<Vec<Point>, Fault>>();
        let (mut control_points, mut knots, mut weights) = (points(10)?, entity.numbers(40)?, entity.numbers(41)?);
        let (degree, is_closed) = (entity.number_or(71, 3.0)? as usize, entity.whole(70)? & CLOSED != 0);
        if weights.is_empty() {
            weights = vec![1.0; control_points.len()];
        }
        if knots.is_empty() && degree < control_points.len().min(weights.len()) {
            if is_closed {
                control_points.extend_from_within(..degree);
                weights.extend_from_within(..degree);
            }
            let count = control_points.len();
            let uniform = (0..=count + degree).map(|knot| if is_closed { knot } else { knot.clamp(degree, count) });
            knots = uniform.map(|knot| knot as f64).collect();
        }
        if let Some(spline) = Self::new(degree, knots, &control_points, &weights) {
            return Ok(Some(spline));
        }
        let tangent = |code| Ok::<_, Fault>(geometry::direction(entity.point_or_origin(code)?.coords));
        Ok(Self::through(points(11)?, [tangent(12)?, tangent(13)?], is_closed))
    }

    fn new(degree: usize, knots: Vec<f64>, points: &[Point], weights: &[f64]) -> Option<Self> {
        let is_sound = (1..=HIGHEST_DEGREE).contains(&degree)
            && points.len() > degree
            && knots.len() == points.len() + degree + 1
            && knots.is_sorted()
            && knots[degree] < knots[points.len()]
            && weights.len() == points.len()
            && weights.iter().all(|&weight| weight > 0.0);
        let size = Bounds::around(points.iter().copied()).filter(|_| is_sound)?.size().norm();
        let weighted = points.iter().zip(weights).map(|(point, &weight)| (point - points[0]).push(1.0) * weight);
        Some(Self { degree, knots, control_points: weighted.collect(), origin: points[0], size })
    }

    /// The cubic that CAD fits: continuous in curvature, with knots as far apart as the points.
    /// An end that is given no tangent has no curvature.
    fn through(mut points: Vec<Point>, end_tangents: [Option<Vector>; 2], is_closed: bool) -> Option<Self> {
        points.extend(points.first().copied().filter(|_| is_closed));
        points.dedup();
        let last = points.len().checked_sub(1).filter(|&last| last > 0)?;
        let lengths: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
        let slopes: Vec<Vector> = (0..last).map(|side| (points[side + 1] - points[side]) / lengths[side]).collect();
        // Each tangent depends on its neighbours by a half in all, so each sweep at least halves the error.
        let mut tangents = vec![Vector::zeros(); last + 1];
        for index in (0..40).flat_map(|_| 0..=last) {
            tangents[index] = if index == 0 && !is_closed {
                end_tangents[0].unwrap_or((3.0 * slopes[0] - tangents[1]) / 2.0)
            } else if index == last && !is_closed {
                end_tangents[1].unwrap_or((3.0 * slopes[last - 1] - tangents[last - 1]) / 2.0)
            } else {
                let (before, after) = ((index + last - 1) % last, index % last);
                let pull = lengths[after] * (3.0 * slopes[before] - tangents[before])
                    + lengths[before] * (3.0 * slopes[after] - tangents[after + 1]);
                pull / (2.0 * (lengths[before] + lengths[after]))
            };
        }
        // Threefold knots make a B-spline of a chain of Bézier curves.
        let handles = (0..last).flat_map(|side| {
            let (start, end, third) = (points[side], points[side + 1], lengths[side] / 3.0);
            [start + tangents[side] * third, end - tangents[side + 1] * third, end]
        });
        let control_points: Vec<Point> = [points[0]].into_iter().chain(handles).collect();
        let knots = [0].into_iter().chain((0..=last).flat_map(|knot| [knot; 3])).chain([last]);
        Self::new(3, knots.map(|knot| knot as f64).collect(), &control_points, &vec![1.0; control_points.len()])
    }

    /// Points from one end to the other, whose chords lie as near to the curve as those of a circle do.
    pub fn flatten(&self) -> Result<Vec<Point>, String> {
        // A chord of a circle that is CHORD_ERROR of the radius off is this share of its own length off.
        let most_sag = (CHORD_ERROR / 8.0).sqrt();
        let mut points = Vec::new();
        let spans = (self.degree..self.control_points.len()).filter(|&span| self.knots[span] < self.knots[span + 1]);
        for span in spans {
            let at = |share: f64| self.point(span, self.knots[span] * (1.0 - share) + self.knots[span + 1] * share);
            if points.is_empty() {
                points.push(at(0.0));
            }
            // Stretches that are yet to be drawn, the first on top: where each starts, its halvings, and its end.
            let mut pending = vec![(0.0, 0, at(1.0))];
            while let Some((from, halvings, end)) = pending.pop() {
                let (start, width) = (points[points.len() - 1], 0.5_f64.powi(halvings as i32));
                let tolerance = (most_sag * (end - start).norm()).min(CHORD_ERROR * self.size).max(FINEST * self.size);
                let is_off = |point: &Point| (nearest_on_segment(point, &start, &end) - point).norm() > tolerance;
                let middle = at(from + width / 2.0);
                // The middle of an S lies on its chord.
                let is_bent = || is_off(&middle) || [0.2, 0.8].iter().any(|share| is_off(&at(from + width * share)));
                if halvings < MOST_HALVINGS && self.degree > 1 && is_bent() {
                    pending.extend([(from + width / 2.0, halvings + 1, end), (from, halvings + 1, middle)]);
                } else {
                    points.push(end);
                }
            }
            check_count(points.len() + self.work(points.len()))?;
        }
        Ok(points)
    }

    /// What it takes to find so many points, in the time that placing one takes.
    pub fn work(&self, points: usize) -> usize {
        points * (self.degree * self.degree / 8)
    }

    /// The point at `parameter`, which lies between the knot `span` and the next.
    fn point(&self, span: usize, parameter: f64) -> Point {
        let (degree, first) = (self.degree, span - self.degree);
        let mut blend = self.control_points[first..=span].to_vec();
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let (low, high) = (self.knots[first + index], self.knots[span + 1 + index - level]);
                blend[index] = blend[index - 1].lerp(&blend[index], (parameter - low) / (high - low));
            }
        }
        self.origin + blend[degree].xyz() / blend[degree].w
    }
}
