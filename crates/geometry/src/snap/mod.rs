//! Straightens a hand-held plane.
//!
//! A normal has a pitch and a heading, and each snaps by itself; then the plane may snap onto a
//! parallel one. A snap is caught close by and let go further off, so a trembling hand does not flicker.

mod fitted;

pub use fitted::FittedSnapper;
use nalgebra::Vector2;

use crate::{Plane, Point, Vector, tolerance::PARALLEL};

/// A snap is caught within this many degrees. A hand is one or two off.
const CATCH_DEGREES: f64 = 4.0;

/// A snap holds until the hand is this many times further off than it catches.
const HOLD: f64 = 1.75;

/// Only this many of the nearest elements attract, or in a town every direction would.
const NEIGHBOURS: usize = 32;

/// What a snap lined up with. Indices are into the elements that were given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cue {
    /// The face is upright.
    Plumb,
    /// The face is horizontal.
    Level,
    /// The face looks along X (0) or Y (1).
    Axis(usize),
    /// In plan, the face runs as that element does.
    Parallel(usize),
    /// The face is square to that element.
    Perpendicular(usize),
    /// The face slopes as much as that element.
    EqualPitch(usize),
    /// The face is in that element's plane.
    Coplanar(usize),
}

/// A plane after snapping.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Snapped {
    /// The point on it.
    pub position: Point,
    /// Its unit normal.
    pub normal: Vector,
    /// What it lined up with.
    pub cues: Vec<Cue>,
}

/// Remembers the snaps that are held.
#[derive(Debug, Clone, Default)]
pub struct Snapper {
    pitch: Option<Vector2<f64>>,
    heading: Option<Vector2<f64>>,
    plane: Option<Plane>,
}

/// A unit normal as (horizontal length, height), and as a direction in plan if it has one.
fn pitch_and_heading(normal: &Vector) -> (Vector2<f64>, Option<Vector2<f64>>) {
    (Vector2::new(normal.xy().norm(), normal.z), normal.xy().try_normalize(PARALLEL))
}

/// A pitch or a heading to snap to.
type Target = (Vector2<f64>, Cue);

/// The world's axes, and then the headings that are parallel or square to the `near` ones of `others`.
fn headings(near: &[(f64, usize)], others: &[(Point, Vector)]) -> impl Iterator<Item = Target> + Clone {
    let axes = [(Vector2::x(), Cue::Axis(0)), (Vector2::y(), Cue::Axis(1))];
    let followed = near.iter().filter_map(|&(_, index)| {
        let along = pitch_and_heading(&others[index].1).1?;
        Some([(along, Cue::Parallel(index)), (Vector2::new(-along.y, along.x), Cue::Perpendicular(index))])
    });
    axes.into_iter().chain(followed.flatten()).flat_map(|(along, cue)| [(along, cue), (-along, cue)])
}

/// Plumb and level, and then the pitches that equal those of the `near` ones of `others` or, at `heading`, are square to them.
fn pitches(
    near: &[(f64, usize)],
    others: &[(Point, Vector)],
    heading: Vector2<f64>,
) -> impl Iterator<Item = Target> + Clone {
    let near = near.iter().map(|&(_, index)| (index, pitch_and_heading(&others[index].1)));
    let upright = [(Vector2::x(), Cue::Plumb), (Vector2::y(), Cue::Level), (-Vector2::y(), Cue::Level)];
    let equal = near.clone().map(|(index, (pitch, _))| (pitch, Cue::EqualPitch(index)));
    let square = near.filter_map(move |(index, (pitch, other))| {
        let side = other?.dot(&heading);
        let square = Vector2::new(pitch.y.abs(), -pitch.x * side.signum() * pitch.y.signum());
        // Near 45° the two are close, and a gable wants equal slopes.
        let is_distinct = square.dot(&pitch) < (2.0 * CATCH_DEGREES).to_radians().cos();
        (side.abs() > 1.0 - PARALLEL && is_distinct).then_some((square, Cue::Perpendicular(index)))
    });
    upright.into_iter().chain(equal).chain(square)
}

/// A pitch or a heading, and what it has snapped to if anything.
type Caught = (Vector2<f64>, Option<Cue>);

impl Snapper {
    /// Snaps a plane to the world and to `others`, given by position and unit normal.
    ///
    /// It jumps onto a parallel plane that is within `reach`.
    pub fn snap(&mut self, position: Point, normal: Vector, others: &[(Point, Vector)], reach: f64) -> Snapped {
        let near = nearest(&position, others);
        let (pitch, heading) = pitch_and_heading(&normal);
        let heading = catch(heading.unwrap_or_else(Vector2::x), headings(&near, others), &mut self.heading);
        let pitch = catch(pitch, pitches(&near, others, heading.0), &mut self.pitch);
        let mut snapped = Snapped::turned(position, pitch, heading);
        self.snap_onto_plane(&mut snapped, others, reach);
        snapped
    }

    /// Moves `snapped` along its normal onto the nearest parallel element within `reach`.
    pub fn snap_onto_plane(&mut self, snapped: &mut Snapped, others: &[(Point, Vector)], reach: f64) {
        let parallel = others
            .iter()
            .enumerate()
            .filter(|(_, (_, normal))| normal.cross(&snapped.normal).norm_squared() < PARALLEL * PARALLEL);
        let planes = parallel.map(|(index, (position, normal))| (index, Plane::through(position, *normal)));
        let gap = |plane: &Plane| plane.distance(&snapped.position).abs();
        let caught =
            planes.filter(|(_, plane)| gap(plane) <= if self.plane == Some(*plane) { reach * HOLD } else { reach });
        let nearest = caught.min_by(|a, b| gap(&a.1).total_cmp(&gap(&b.1)));
        self.plane = nearest.map(|(_, plane)| plane);
        if let Some((index, plane)) = nearest {
            snapped.position = plane.project(&snapped.position);
            snapped.normal = plane.normal * plane.normal.dot(&snapped.normal).signum() + Vector::zeros();
            snapped.cues.push(Cue::Coplanar(index));
        }
    }
}

impl Snapped {
    /// A plane that has not snapped to anything.
    pub fn free(position: Point, normal: Vector) -> Self {
        Self { position, normal, cues: Vec::new() }
    }

    fn turned(position: Point, (pitch, pitch_cue): Caught, (heading, heading_cue): Caught) -> Self {
        let normal = Vector::new(heading.x * pitch.x, heading.y * pitch.x, pitch.y) + Vector::zeros();
        let heading_cue = heading_cue.filter(|_| pitch_cue != Some(Cue::Level));
        Self { position, normal, cues: pitch_cue.into_iter().chain(heading_cue).collect() }
    }
}

/// `point` on the nearest of `vertices` within `reach`, or else level and in line with those that nearly are.
///
/// The ground attracts too. Lining up is what keeps the loops of a hand-drawn frame flat.
pub fn snap_point(point: Point, vertices: &[Point], reach: f64) -> Point {
    let nearest = vertices.iter().min_by(|a, b| (*a - point).norm().total_cmp(&(*b - point).norm()));
    if let Some(vertex) = nearest.filter(|vertex| (*vertex - point).norm() <= 2.0 * reach) {
        return *vertex;
    }
    Point::from([0, 1, 2].map(|axis| {
        let levels = vertices.iter().map(|vertex| vertex[axis]).chain((axis == 2).then_some(0.0));
        let gap = |level: &f64| (level - point[axis]).abs();
        levels.filter(|level| gap(level) <= reach).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(point[axis])
    }))
}

/// The squared distances and indices of the nearest of `others`, rising. In a town few get past the first comparison.
fn nearest(position: &Point, others: &[(Point, Vector)]) -> Vec<(f64, usize)> {
    let mut near: Vec<(f64, usize)> = Vec::with_capacity(NEIGHBOURS + 1);
    for (index, (other, _)) in others.iter().enumerate() {
        let gap = (other - position).norm_squared();
        if near.get(NEIGHBOURS - 1).is_none_or(|&(farthest, _)| gap < farthest) {
            near.insert(near.partition_point(|&(nearer, _)| nearer <= gap), (gap, index));
            near.truncate(NEIGHBOURS);
        }
    }
    near
}

/// The `held` target while it is near enough, else the nearest that catches. The earlier of equals wins.
fn catch(raw: Vector2<f64>, targets: impl Iterator<Item = Target> + Clone, held: &mut Option<Vector2<f64>>) -> Caught {
    let within = |target: &Vector2<f64>, degrees: f64| target.dot(&raw) >= degrees.to_radians().cos();
    let still_held = targets.clone().find(|(target, _)| Some(*target) == *held && within(target, CATCH_DEGREES * HOLD));
    let nearer = |best: Target, next: Target| {
        if (next.0 - raw).norm() < (best.0 - raw).norm() - PARALLEL { next } else { best }
    };
    let caught = still_held.or_else(|| targets.filter(|(target, _)| within(target, CATCH_DEGREES)).reduce(nearer));
    *held = caught.map(|(target, _)| target);
    caught.map_or((raw, None), |(target, cue)| (target, Some(cue)))
}
