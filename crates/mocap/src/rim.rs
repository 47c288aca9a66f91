//! The disc's pose from four markers on its rim, which need no labels.
//!
//! Three points that lie on a circle of the rim's radius are a candidate. The spacing of the markers is learned
//! when all four are first seen. It rules out strays, tells the two sides apart, and fixes the twist.

use std::f64::consts::{PI, TAU};

use nalgebra::{UnitQuaternion, Vector3};

use crate::DiscPose;

type Point = Vector3<f64>;

/// The rim's radius, in metres.
const RADIUS: f64 = 0.2;

/// How far from the rim a marker may be measured, in metres, and from its place on it, in radians.
const OFF_RIM: f64 = 0.008;
const OFF_PLACE: f64 = 0.05;

/// Of more markers than this, those nearest to the last pose are looked at.
const MOST_MARKERS: usize = 96;

/// After this many frames in which four markers on a rim have another spacing, that one is learned.
const RELEARN_AFTER: u32 = 200;

/// Follows the disc through sets of markers.
#[derive(Debug, Clone, Default)]
pub struct RimFit {
    /// The angle of each marker about the normal.
    pub(crate) layout: Option<[f64; 4]>,
    last: Option<DiscPose>,
    misfits: u32,
}

/// Markers on one circle of the rim's radius.
struct Ring {
    /// At the centre, with +Z along either normal.
    frame: DiscPose,
    markers: Vec<Point>,
    error: f64,
}

impl RimFit {
    /// The pose, with the normal as +Z. The side that faces up when the disc is first seen is its outside.
    pub fn fit(&mut self, points: &[Option<[f64; 3]>]) -> Option<DiscPose> {
        let mut points: Vec<Point> = points.iter().flatten().map(|&point| point.into()).collect();
        let from_last = |point: &Point| self.last.map_or(0.0, |last| (point - last.translation.vector).norm());
        points.sort_by(|a, b| from_last(a).total_cmp(&from_last(b)));
        points.truncate(MOST_MARKERS);
        let rings = rings(&points);
        let whole = rings.iter().filter(|ring| ring.markers.len() == 4).min_by(|a, b| a.error.total_cmp(&b.error));
        let mut found = self.layout.and_then(|layout| self.best_match(&rings, layout));
        self.misfits = if found.is_none() && whole.is_some() { self.misfits + 1 } else { 0 };
        if self.layout.is_none() || self.misfits > RELEARN_AFTER {
            let ring = whole.or(rings.first().filter(|_| rings.len() == 1))?;
            let frame = self.nearest_to_last(&ring.frame);
            self.layout = ring.angles(&frame).try_into().ok();
            found = Some(frame);
        }
        self.last = found.or(self.last);
        found
    }

    fn nearest_to_last(&self, frame: &DiscPose) -> DiscPose {
        let last = self.last.map_or(UnitQuaternion::identity(), |last| last.rotation);
        let (normal, wanted) = (frame * Vector3::z(), last * Vector3::z());
        let tilt = UnitQuaternion::rotation_between(&wanted, &(normal * normal.dot(&wanted).signum()));
        DiscPose::from_parts(frame.translation, tilt.unwrap_or_default() * last)
    }

    /// Four markers beat three, and of equals the one nearest to the last pose wins.
    fn best_match(&self, rings: &[Ring], layout: [f64; 4]) -> Option<DiscPose> {
        let jump = |pose: &DiscPose| match self.last {
            Some(last) => {
                (pose.translation.vector - last.translation.vector).norm() / RADIUS
                    + pose.rotation.angle_to(&last.rotation)
            }
            None => -(pose * Vector3::z()).z,
        };
        let scored = rings
            .iter()
            .flat_map(|ring| ring.readings(layout).map(|pose| (jump(&pose) - ring.markers.len() as f64 * 100.0, pose)));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pose)| pose)
    }
}

impl Ring {
    fn angles(&self, frame: &DiscPose) -> Vec<f64> {
        let local = self.markers.iter().map(|&marker| frame.inverse_transform_point(&marker.into()));
        local.map(|point| point.y.atan2(point.x)).collect()
    }

    /// Every pose in which its markers lie at places of `layout`.
    fn readings(&self, layout: [f64; 4]) -> impl Iterator<Item = DiscPose> {
        let sides = [self.frame, self.frame * UnitQuaternion::from_euler_angles(PI, 0.0, 0.0)];
        sides.into_iter().flat_map(move |side| {
            let angles = self.angles(&side);
            layout.into_iter().filter_map(move |first_place| {
                let twist = angles[0] - first_place;
                let miss = |angle: &f64| {
                    layout
                        .map(|place| (angle - twist - place + PI).rem_euclid(TAU) - PI)
                        .into_iter()
                        .min_by(|a, b| a.abs().total_cmp(&b.abs()))
                };
                let misses: Vec<f64> = angles.iter().filter_map(miss).collect();
                let twist = twist + misses.iter().sum::<f64>() / misses.len() as f64;
                misses
                    .iter()
                    .all(|miss| miss.abs() <= OFF_PLACE)
                    .then(|| side * UnitQuaternion::from_euler_angles(0.0, 0.0, twist))
            })
        })
    }
}

/// Every three markers on a rim, and each such three with a fourth.
fn rings(points: &[Point]) -> Vec<Ring> {
    let is_chord = |a: &Point, b: &Point| (0.03..2.0 * (RADIUS + OFF_RIM)).contains(&(a - b).norm());
    let mut found = Vec::new();
    for (first, a) in points.iter().enumerate() {
        let near: Vec<Point> = points[first + 1..].iter().copied().filter(|b| is_chord(a, b)).collect();
        for (second, third) in (0..near.len()).flat_map(|third| (0..third).map(move |second| (second, third))) {
            let (b, c) = (near[second], near[third]);
            let Some(three) = is_chord(&b, &c).then(|| ring_through(vec![*a, b, c])).flatten() else { continue };
            let is_fourth = |d: &&Point| is_chord(&b, d) && is_chord(&c, d) && off_rim(&three.frame, d) < 3.0 * OFF_RIM;
            found.extend(
                near[third + 1..].iter().filter(is_fourth).take(2).filter_map(|&d| ring_through(vec![*a, b, c, d])),
            );
            found.push(three);
        }
    }
    found
}

fn off_rim(frame: &DiscPose, point: &Point) -> f64 {
    let local = frame.inverse_transform_point(&(*point).into());
    (local.coords.xy().norm() - RADIUS).hypot(local.z)
}

/// The circle of the rim's radius that fits `markers` best, if it fits them all.
fn ring_through(markers: Vec<Point>) -> Option<Ring> {
    let (to_b, to_c) = (markers[1] - markers[0], markers[2] - markers[0]);
    let across = to_b.cross(&to_c);
    let to_center =
        (to_c * to_b.norm_squared() - to_b * to_c.norm_squared()).cross(&across) / (2.0 * across.norm_squared());
    // Noise moves the circle through three points far more than it moves the points.
    Some(()).filter(|()| (to_center.norm() - RADIUS).abs() < 4.0 * OFF_RIM)?;
    let mut center = markers[0] + to_center;
    let pairs = markers.iter().enumerate().flat_map(|(place, a)| markers[..place].iter().map(move |b| (a, b)));
    let mean = markers.iter().sum::<Point>() / markers.len() as f64;
    let normal = pairs
        .map(|(a, b)| (a - mean).cross(&(b - mean)))
        .map(|area| area * area.dot(&across).signum())
        .sum::<Point>()
        .try_normalize(0.0)?;
    for _ in 0..8 {
        center = mean
            + markers.iter().map(|marker| (center - marker).normalize()).sum::<Point>() * RADIUS / markers.len() as f64;
        center -= normal * normal.dot(&(center - mean));
    }
    let frame = DiscPose::from_parts(center.into(), UnitQuaternion::face_towards(&normal, &to_b));
    let error = markers.iter().map(|marker| off_rim(&frame, marker)).fold(0.0, f64::max);
    (error <= OFF_RIM).then_some(Ring { frame, markers, error })
}
