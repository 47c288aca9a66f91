//! Puts arcs and Bézier curves back in place of the chords of curves.

use super::trace::{Bend, Trace};
use crate::{
    Point2,
    nalgebra::{Matrix4, Vector2, Vector4},
};

/// A turn whose cosine is below this may be a true corner, so a curve is rather broken there.
const CORNER: f64 = 0.9;

/// Sides on a free-form surface are chords of one curve if they turn by less than this many degrees...
const SMOOTH_DEGREES: f64 = 12.0;

/// ...and neither is this many times as long as the other.
const MOST_UNEVEN: f64 = 2.5;

/// A part of a path, from where the last one ended to its last point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stroke {
    /// A straight line.
    Line(Point2),
    /// A circular arc through this angle in radians, positive counter-clockwise.
    Arc(f64, Point2),
    /// A cubic Bézier curve, with its two handles.
    Cubic(Point2, Point2, Point2),
}

impl Stroke {
    /// Where it ends.
    pub fn end(&self) -> Point2 {
        let (Self::Line(end) | Self::Arc(_, end) | Self::Cubic(_, _, end)) = self;
        *end
    }

    /// The same stroke from `start`, with Bézier curves in place of an arc.
    pub fn without_arcs(self, start: Point2) -> Vec<Self> {
        let Self::Arc(angle, end) = self else { return vec![self] };
        let center = arc_center(start, end, angle);
        let count = (angle.abs() / 1.1).ceil();
        let (step, arm) = (angle / count, start - center);
        let turned = |index: f64| arm * (step * index).cos() + left_of(arm) * (step * index).sin();
        let handle = (step / 4.0).tan() * 4.0 / 3.0;
        let part = |index: u32| {
            let (from, to) = (turned(f64::from(index)), turned(f64::from(index + 1)));
            Self::Cubic(center + from + left_of(from) * handle, center + to - left_of(to) * handle, center + to)
        };
        (0..count as u32).map(part).collect()
    }
}

impl Trace {
    /// Where to start, and the strokes from there. Curves keep within the error of the facets.
    pub fn strokes(&self) -> (Point2, Vec<Stroke>) {
        let bends = self.measured_bends();
        let (count, curve) = (bends.len(), |side: usize| bends[side].map(|bend| bend.curve));
        let joint = (0..count).find(|&side| self.is_closed && curve(side) != curve((side + count - 1) % count));
        let sides: Vec<usize> = (0..count).map(|side| (side + joint.unwrap_or(0)) % count).collect();
        let end = |side: &usize| self.points[(side + 1) % self.points.len()];
        let mut strokes = Vec::with_capacity(count);
        for run in sides.chunk_by(|&a, &b| curve(a).is_some() && curve(a) == curve(b)) {
            match bends[run[0]].filter(|_| run.len() > 1) {
                None => strokes.push(Stroke::Line(end(&run[0]))),
                Some(bend) => {
                    let points: Vec<Point2> = [self.points[run[0]]].into_iter().chain(run.iter().map(end)).collect();
                    let halves = [&points[..=points.len() / 2], &points[points.len() / 2..]];
                    let slack = f64::from(bend.slack);
                    match (arc(&points, slack), halves.map(|half| arc(half, slack))) {
                        (Some(whole), _) => strokes.push(whole),
                        (None, [Some(first), Some(second)]) if run.len() > 60 => strokes.extend([first, second]),
                        _ => fit(&points, slack, &mut strokes),
                    }
                }
            }
        }
        (self.points.get(joint.unwrap_or(0)).copied().unwrap_or_default(), strokes)
    }

    /// The bends, with each even and gently turning run of free-form sides as a curve of its own.
    fn measured_bends(&self) -> Vec<Option<Bend>> {
        let (mut bends, count) = (self.bends.clone(), self.bends.len());
        let is_free = |side: usize| self.bends[side] == Some(Bend::FREE_FORM);
        if !(0..count).any(is_free) {
            return bends;
        }
        let span = |side: usize| self.points[(side + 1) % self.points.len()] - self.points[side];
        let goes_on = |&before: &usize, &side: &usize| {
            let (a, b) = (span(before).norm(), span(side).norm());
            is_free(before)
                && is_free(side)
                && span(before).angle(&span(side)).to_degrees() < SMOOTH_DEGREES
                && a.max(b) < MOST_UNEVEN * a.min(b)
        };
        let first = (0..count).find(|side| self.is_closed && !goes_on(&((side + count - 1) % count), side));
        let sides: Vec<usize> = (0..count).map(|side| (side + first.unwrap_or(0)) % count).collect();
        for run in sides.chunk_by(goes_on).filter(|run| is_free(run[0])) {
            // An arc rises above its chord by an eighth of the chord times the turn. The facets of quadrics get twice that too.
            let rise = |pair: &[usize]| span(pair[0]).angle(&span(pair[1])) * span(pair[1]).norm() / 8.0;
            let slack = 2.0 * run.windows(2).map(rise).fold(0.0, f64::max);
            let bend = (run.len() > 2).then_some(Bend { curve: !(run[0] as u32), slack: slack as f32 });
            run.iter().for_each(|&side| bends[side] = bend);
        }
        bends
    }
}

fn left_of(vector: Vector2<f64>) -> Vector2<f64> {
    Vector2::new(-vector.y, vector.x)
}

fn arc_center(start: Point2, end: Point2, angle: f64) -> Point2 {
    start.lerp(&end, 0.5) + left_of(end - start) / (2.0 * (angle / 2.0).tan())
}

/// The corners with the middles of the sides between them, which keep a curve from swinging out.
fn with_middles(points: &[Point2]) -> Vec<Point2> {
    points.windows(2).flat_map(|side| [side[0], side[0].lerp(&side[1], 0.5)]).chain(points.last().copied()).collect()
}

/// The one circular arc of up to three quarters of a turn that follows `points`.
fn arc(points: &[Point2], slack: f64) -> Option<Stroke> {
    let &[start, _, _, .., end] = points else { return None };
    let middle = points[points.len() / 2];
    let (before, after) = (middle - start, end - middle);
    let angle = 2.0 * before.perp(&after).atan2(before.dot(&after));
    let center = arc_center(start, end, angle);
    let radius = (start - center).norm();
    let follows = |point: &Point2| ((point - center).norm() - radius).abs() <= slack;
    let goes_round = points.windows(2).all(|side| (side[0] - center).perp(&(side[1] - center)) * angle > 0.0);
    ((0.05..4.8).contains(&angle.abs()) && goes_round && with_middles(points).iter().all(follows))
        .then_some(Stroke::Arc(angle, end))
}

fn fit(points: &[Point2], slack: f64, strokes: &mut Vec<Stroke>) {
    let last = points.len() - 1;
    if last == 1 {
        return strokes.push(Stroke::Line(points[1]));
    }
    if let Some(curve) = cubic(points, slack) {
        return strokes.push(curve);
    }
    let cosine = |at: usize| (points[at] - points[at - 1]).normalize().dot(&(points[at + 1] - points[at]).normalize());
    let sharpest = (1..last).min_by(|&a, &b| cosine(a).total_cmp(&cosine(b))).filter(|&at| cosine(at) < CORNER);
    let split = sharpest.unwrap_or(last / 2);
    fit(&points[..=split], slack, strokes);
    fit(&points[split..], slack, strokes);
}

/// The one Bézier curve that follows `points`: least squares for the handles, in turn with sliding each point's share.
fn cubic(points: &[Point2], slack: f64) -> Option<Stroke> {
    let (start, end) = (points[0], points[points.len() - 1]);
    let arms: Vec<Vector2<f64>> = with_middles(points).iter().map(|point| point - start).collect();
    let mut shares = vec![0.0];
    arms.windows(2).for_each(|side| shares.push(shares[shares.len() - 1] + (side[1] - side[0]).norm()));
    let (length, chord) = (shares[shares.len() - 1], end - start);
    shares.iter_mut().for_each(|share| *share /= length);
    let weights = |t: f64| (3.0 * t * (1.0 - t) * (1.0 - t), 3.0 * t * t * (1.0 - t), t * t * t);
    // The direction across the curve at each point once that is known.
    let mut across = vec![Vector2::zeros(); arms.len()];
    for _ in 0..8 {
        let (mut matrix, mut wanted) = (Matrix4::zeros(), Vector4::zeros());
        for ((arm, &share), across) in arms.iter().zip(&shares).zip(&across) {
            let (a, b, c) = weights(share);
            // A miss along the curve counts for little, since the share can slide.
            for way in [*across, Vector2::x() * 0.03, Vector2::y() * 0.03] {
                let row = Vector4::new(a * way.x, a * way.y, b * way.x, b * way.y);
                matrix += row * row.transpose();
                wanted += row * way.dot(&(arm - chord * c));
            }
        }
        let handles = matrix.try_inverse()? * wanted;
        let (near, far) = (handles.xy(), Vector2::new(handles.z, handles.w));
        let mut follows = near.norm().max((chord - far).norm()) < length;
        for ((arm, t), across) in arms.iter().zip(&mut shares).zip(&mut across) {
            let miss = |t: f64| {
                let (a, b, c) = weights(t);
                arm - (near * a + far * b + chord * c)
            };
            let pace =
                (near * (1.0 - *t).powi(2) + (far - near) * 2.0 * *t * (1.0 - *t) + (chord - far) * *t * *t) * 3.0;
            *t = (*t + miss(*t).dot(&pace) / pace.norm_squared()).clamp(0.0, 1.0);
            *across = left_of(pace.normalize());
            follows &= miss(*t).norm() <= 0.6 * slack;
        }
        // A curve can pass through every point and still swing wide between them, round a corner.
        let keeps_close = |(side, t): (&[Vector2<f64>], &[f64])| {
            let (a, b, c) = weights((t[0] + t[1]) / 2.0);
            (side[1] - side[0]).normalize().perp(&(near * a + far * b + chord * c - side[0])).abs() <= slack
        };
        if follows && arms.windows(2).zip(shares.windows(2)).all(keeps_close) {
            return Some(Stroke::Cubic(start + near, start + far, end));
        }
    }
    None
}
