//! Snapping whose catch is as wide as the hand's own error, and no wider.
//!
//! Real walls often stand a few degrees off square, and a fixed catch takes that from them. Here a target catches if
//! it explains the aim better than a free direction does, given how exact the hand is and how many elements agree.

use std::f64::consts::{SQRT_2, TAU};

use nalgebra::Vector2;

use super::{CATCH_DEGREES, Caught, Cue, HOLD, Snapped, Target, headings, nearest, pitch_and_heading, pitches};
use crate::{Plane, Point, Vector, tolerance::PARALLEL};

/// The error of a hand before any is measured, in degrees, and how many placings that guess counts for.
const USUAL_ERROR: (f64, f64) = (1.0, 2.0);

/// The error is the mean of about this many placings, so it follows a hand that tires.
const REMEMBERED: f64 = 20.0;

/// The least and the most error that a hand is taken to have, in degrees.
const ERRORS: [f64; 2] = [0.25, 2.0];

/// The log odds of a target that is hit exactly are at least this, so the first wall of a house can be followed.
const LEAST_ODDS: f64 = 0.7;

/// A plane catches within this share of the reach, and this share of what the hand's error adds with distance.
const PLANE_CATCH: f64 = 0.3;
const LEVER: f64 = 0.2;

/// Snaps the plane of a tracked disc, as [`Snapper`](super::Snapper) does, but with a catch that fits the hand.
///
/// Keep one for each hand. Call [`snap`](Self::snap) wherever `Snapper::snap` would be called, with the same
/// arguments, and [`confirm`](Self::confirm) whenever the last result is placed. A gamepad or a mouse has no error to
/// measure, and recordings that were made with `Snapper` replay as they did only with that.
///
/// ```
/// use planewright_geometry::{Point, Vector, snap::FittedSnapper};
///
/// let (mut snapper, mut placed) = (FittedSnapper::default(), Vec::new());
/// let wall = snapper.snap(Point::new(4.0, 0.0, 1.5), Vector::new(0.01, -1.0, 0.01).normalize(), &placed, 0.3);
/// snapper.confirm();
/// placed.push((wall.position, wall.normal));
/// assert_eq!(wall.normal, -Vector::y());
/// ```
#[derive(Debug, Clone)]
pub struct FittedSnapper {
    /// The mean square of the angles by which placed walls missed plumb, and how many it is the mean of.
    variance: f64,
    count: f64,
    /// The angle by which the last aim missed plumb, if it was taken as plumb.
    lean: Option<f64>,
    held: Held,
}

#[derive(Debug, Clone, Default)]
struct Held {
    pitch: Option<Vector2<f64>>,
    heading: Option<Vector2<f64>>,
    plane: Option<Plane>,
}

impl Default for FittedSnapper {
    fn default() -> Self {
        Self { variance: USUAL_ERROR.0.to_radians().powi(2), count: USUAL_ERROR.1, lean: None, held: Held::default() }
    }
}

impl FittedSnapper {
    /// Snaps a plane to the world and to `others`, given by position and unit normal.
    ///
    /// It jumps onto a parallel plane by `reach` at most.
    pub fn snap(&mut self, position: Point, normal: Vector, others: &[(Point, Vector)], reach: f64) -> Snapped {
        let (near, error) = (nearest(&position, others), self.error());
        let (pitch, heading) = pitch_and_heading(&normal);
        // The flatter a roof, the less its aim says of its heading.
        let across = error / pitch.x.max(error);
        let heading =
            likeliest(heading.unwrap_or_else(Vector2::x), headings(&near, others), across, &mut self.held.heading);
        let pitch = likeliest(pitch, pitches(&near, others, heading.0), error, &mut self.held.pitch);
        self.lean = (pitch.1 == Some(Cue::Plumb)).then(|| normal.z.asin());
        let mut snapped = Snapped::turned(position, pitch, heading);
        self.snap_onto_plane(&mut snapped, others, reach);
        snapped
    }

    /// Notes that the last result was placed. A wall is meant to be plumb, so its aim shows the hand's error.
    pub fn confirm(&mut self) {
        if let Some(lean) = self.lean {
            self.count = (self.count + 1.0).min(REMEMBERED);
            self.variance += (lean.powi(2) - self.variance) / self.count;
        }
        self.release();
    }

    /// Lets go of the snaps that are held, as when the disc goes out of sight.
    pub fn release(&mut self) {
        (self.held, self.lean) = (Held::default(), None);
    }

    /// The standard deviation of the hand's aim about one axis, in radians.
    fn error(&self) -> f64 {
        self.variance.sqrt().clamp(ERRORS[0].to_radians(), ERRORS[1].to_radians())
    }

    fn snap_onto_plane(&mut self, snapped: &mut Snapped, others: &[(Point, Vector)], reach: f64) {
        let (error, held) = (self.error(), self.held.plane);
        let parallel =
            others.iter().enumerate().filter(|(_, (_, normal))| normal.cross(&snapped.normal).norm() < PARALLEL);
        let caught = parallel.filter_map(|(index, (position, normal))| {
            let plane = Plane::through(position, *normal);
            let catch = (reach * PLANE_CATCH).hypot(LEVER * error * (position - snapped.position).norm()).min(reach);
            let gap = plane.distance(&snapped.position).abs();
            (gap <= if held == Some(plane) { catch * HOLD } else { catch }).then_some((gap, index, plane))
        });
        let nearest = caught.min_by(|a, b| a.0.total_cmp(&b.0));
        self.held.plane = nearest.map(|(.., plane)| plane);
        if let Some((_, index, plane)) = nearest {
            snapped.position = plane.project(&snapped.position);
            snapped.normal = plane.normal * plane.normal.dot(&snapped.normal).signum() + Vector::zeros();
            snapped.cues.push(Cue::Coplanar(index));
        }
    }
}

/// Over how many degrees of free directions as many faces are spread as follow one target of this kind.
fn pull(cue: Cue) -> f64 {
    match cue {
        Cue::Plumb => 1e4,
        Cue::Level => 200.0,
        Cue::Axis(_) => 20.0,
        Cue::EqualPitch(_) | Cue::Parallel(_) | Cue::Perpendicular(_) | Cue::Coplanar(_) => 3.0,
    }
}

/// The target that explains `raw` best, unless a free direction does. `error` is that of the aim, in radians.
///
/// Equal targets add up their pulls, and the first gives the cue. The `held` one lets go further off.
fn likeliest(
    raw: Vector2<f64>,
    targets: impl Iterator<Item = Target>,
    error: f64,
    held: &mut Option<Vector2<f64>>,
) -> Caught {
    let mut distinct: Vec<(Target, f64)> = Vec::new();
    for (target, cue) in targets.filter(|(target, _)| target.dot(&raw) > 0.7) {
        match distinct.iter_mut().find(|((known, _), _)| (known - target).norm() < PARALLEL) {
            Some(((_, Cue::Level), _)) => {}
            Some((_, total)) => *total += pull(cue),
            None => distinct.push(((target, cue), pull(cue))),
        }
    }
    let log_odds = |((target, cue), pull): (Target, f64)| {
        // An element was placed by the same hand, and is as far off.
        let is_exact = matches!(cue, Cue::Plumb | Cue::Level | Cue::Axis(_));
        let spread = if is_exact { error } else { error * SQRT_2 }.to_degrees();
        let miss = target.angle(&raw).to_degrees() / if *held == Some(target) { HOLD } else { 1.0 };
        let odds = (pull / (spread * TAU.sqrt())).ln().max(LEAST_ODDS) - (miss / spread).powi(2) / 2.0;
        // A wall that leans by a degree or two is never meant.
        let odds = if cue == Cue::Plumb { odds.max(1.0) } else { odds };
        // The heading of a flat roof is so unsure that it may catch from farther.
        (miss <= CATCH_DEGREES.max(spread) && odds > 0.0).then_some((odds, target, cue))
    };
    let best = distinct.into_iter().filter_map(log_odds).max_by(|a, b| a.0.total_cmp(&b.0));
    *held = best.map(|(_, target, _)| target);
    best.map_or((raw, None), |(_, target, cue)| (target, Some(cue)))
}
