//! An outline as its walls. Each is a line or a circle in plan, and the corners are where neighbours meet.

use std::f64::consts::TAU;

use super::crossings::{self, meeting};
use crate::{
    Point2, Problem, Vector2,
    brep::ring_sides,
    planar::{encloses, signed_area},
    tolerance::CHORD_ERROR,
};

/// Walls always meet if the sine of their angle is above this. Others may be joined by a short wall across.
const CLEAR_CORNER: f64 = 0.3;

/// Corners closer than this, in metres, are one.
const SHORTEST: f64 = 2e-4;

/// Points are an arc if they are this near to a circle, in metres. Surveyed points never are, and stay as they were.
const ON_CIRCLE: f64 = 2e-5;

/// An arc has at least this many sides, each turning by at most this many radians.
const ARC_SIDES: usize = 4;
const ARC_TURN: f64 = 0.21;

/// An upright wall in plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wall {
    /// A point on it.
    pub position: Point2,
    /// The unit normal there, out of the building.
    pub normal: Vector2,
    /// If it is curved, its radius, which is negative for a hollow.
    pub radius: Option<f64>,
}

/// A straight piece of an outline.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Side {
    pub start: Point2,
    /// Counted through all rings.
    pub wall: usize,
    pub is_curved: bool,
}

impl Wall {
    /// The straight wall that has the building on its left.
    fn between([from, to]: [Point2; 2]) -> Self {
        let along = (to - from).normalize();
        Self { position: nalgebra::center(&from, &to), normal: Vector2::new(along.y, 0.0 - along.x), radius: None }
    }

    /// The way that it runs with the building on its left.
    pub(crate) fn along(&self) -> Vector2 {
        Vector2::new(-self.normal.y, self.normal.x)
    }

    /// Its centre and signed radius.
    pub(crate) fn circle(&self) -> Option<(Point2, f64)> {
        self.radius.map(|radius| (self.position - self.normal * radius, radius))
    }

    /// How far along it `point` is from its own; on a circle, going the `way` (±1) that makes this positive.
    fn reach(&self, point: &Point2, way: f64) -> f64 {
        let Some((center, radius)) = self.circle() else { return self.along().dot(&(point - self.position)) * way };
        let (own, other) = (self.position - center, point - center);
        (own.perp(&other).atan2(own.dot(&other)) * way * radius.signum()).rem_euclid(TAU) * radius.abs()
    }

    fn nearest(&self, point: &Point2) -> Point2 {
        match self.circle() {
            Some((center, radius)) => {
                center + (point - center).try_normalize(0.0).unwrap_or(self.normal) * radius.abs()
            }
            None => point - self.normal * self.normal.dot(&(point - self.position)),
        }
    }
}

/// Where `a` ends and where `b` starts. The two differ if the walls do not meet.
fn corner(a: &Wall, b: &Wall) -> [Point2; 2] {
    let (crossings, between) = match (a.circle(), b.circle()) {
        (None, None) => {
            let is_clear = a.normal.perp(&b.normal).abs() > CLEAR_CORNER;
            let point = meeting(&[a, b].map(|wall| (wall.position, wall.along())));
            let point = point.filter(|point| is_clear || (a.reach(point, 1.0) > 0.0 && b.reach(point, -1.0) > 0.0));
            (point.map(|point| [point; 2]), nalgebra::center(&a.position, &b.position))
        }
        (Some((center, radius)), None) | (None, Some((center, radius))) => {
            let line = if a.radius.is_some() { b } else { a };
            let foot = line.nearest(&center);
            (chord(foot, line.along(), radius * radius - (foot - center).norm_squared()), foot)
        }
        (Some((first, radius)), Some((second, other))) => match (second - first).norm() {
            gap if gap > SHORTEST => {
                let (way, reach) =
                    ((second - first) / gap, (gap * gap + radius * radius - other * other) / (2.0 * gap));
                let foot = first + way * reach;
                (chord(foot, Vector2::new(-way.y, way.x), radius * radius - reach * reach), foot)
            }
            _ => {
                let half = a.reach(&b.position, 1.0) / 2.0 / radius;
                (None, first + nalgebra::Rotation2::new(half) * (a.position - first))
            }
        },
    };
    let length = |point: &Point2| a.reach(point, 1.0).abs() + b.reach(point, -1.0).abs();
    match crossings {
        Some([one, other]) => [if length(&one) <= length(&other) { one } else { other }; 2],
        None => [a.nearest(&between), b.nearest(&between)],
    }
}

/// The ends of a chord, given the square of half its length. One that only grazes its circle is a point.
fn chord(middle: Point2, along: Vector2, square: f64) -> Option<[Point2; 2]> {
    (square > 1e-8).then(|| [1.0, -1.0].map(|way| middle + along * way * square.sqrt()))
}

/// The sides of each ring of walls, which may be listed either way round.
pub(crate) fn sides_between(rings: &[Vec<Wall>]) -> Vec<Vec<Side>> {
    let mut indices = 0..;
    let of_ring = |ring: &Vec<Wall>| {
        let mut walls = Vec::from_iter(ring.iter().zip(&mut indices));
        let onward = |[(a, _), (b, _)]: [(&Wall, usize); 2]| (b.position - a.position).dot(&(a.along() + b.along()));
        if ring_sides(&walls).map(onward).sum::<f64>() < 0.0 {
            walls.reverse();
        }
        sides_of_ring(&walls)
    };
    rings.iter().map(of_ring).collect()
}

fn sides_of_ring(walls: &[(&Wall, usize)]) -> Vec<Side> {
    let corners = Vec::from_iter(ring_sides(walls).map(|[(a, _), (b, _)]| corner(a, b)));
    let mut sides: Vec<Side> = Vec::new();
    for (place, &(own, wall)) in walls.iter().enumerate() {
        let (start, end) = (corners[(place + walls.len() - 1) % walls.len()][1], corners[place][0]);
        sides.push(Side { start, wall, is_curved: own.radius.is_some() });
        if let Some((center, radius)) = own.circle() {
            let angle = (own.reach(&start, -1.0) + own.reach(&end, 1.0)) / radius.abs();
            let angle = if walls.len() == 1 {
                TAU
            } else if angle > TAU + 1e-9 {
                angle - TAU
            } else {
                angle
            };
            let steps = (angle / (2.0 * (1.0 - CHORD_ERROR).acos()) - 1e-6).ceil();
            let turn = |step: usize| nalgebra::Rotation2::new(angle * radius.signum() * step as f64 / steps);
            let point = |step| center + turn(step) * (start - center);
            sides.extend((1..steps as usize).map(|step| Side { start: point(step), wall, is_curved: true }));
        }
        sides.push(Side { start: end, wall, is_curved: false });
    }
    ring_sides(&sides)
        .filter(|[side, next]| (next.start - side.start).norm() > SHORTEST)
        .map(|[side, _]| side)
        .collect()
}

/// Makes every ring run with the building on its left, or says why they are no outline with courtyards.
pub(crate) fn orient_sides(rings: &mut [Vec<Side>]) -> Result<(), Problem> {
    let points = Vec::from_iter(rings.iter().map(|ring| Vec::from_iter(ring.iter().map(|side| side.start))));
    if points.is_empty() || points.iter().any(|ring| ring.len() < 3) {
        return Err(Problem::new("has too few walls to enclose anything"));
    } else if let Some(place) = crossings::first_contact(&points) {
        return Err(crossings::problem_at("has walls that cross or touch", &[place], ""));
    }
    for (index, (ring, own)) in rings.iter_mut().zip(&points).enumerate() {
        let holds = |&other: &usize| other != index && encloses(ring_sides(&points[other]), &own[0]);
        if index > 0 && !(0..points.len()).filter(holds).eq([0]) {
            return Err(crossings::problem_at("has a courtyard that is not inside it,", &own[..1], ""));
        } else if (signed_area(own) > 0.0) != (index == 0) {
            *ring = ring_sides(ring).map(|[side, next]| Side { start: next.start, ..side }).collect();
            ring.reverse();
        }
    }
    Ok(())
}

/// The corners between `rings` of walls.
pub fn corners(rings: &[Vec<Wall>]) -> Vec<Vec<Point2>> {
    sides_between(rings).into_iter().map(|ring| ring.into_iter().map(|side| side.start).collect()).collect()
}

/// The walls along a ring that has the building on its left. The pieces of an arc become one curved wall.
pub fn walls_along(ring: &[Point2]) -> Vec<Wall> {
    let count = ring.len();
    let span = |place: usize| ring[(place + 1) % count] - ring[place % count];
    let is_smooth = |place: usize| {
        let (before, after) = (span(place + count - 1), span(place));
        (before.norm() - after.norm()).abs() <= ON_CIRCLE && before.angle(&after) <= ARC_TURN
    };
    let start = (0..count).find(|&place| !is_smooth(place)).unwrap_or(0);
    let (mut walls, mut place) = (Vec::new(), start);
    while place < start + count {
        let end = (place + 1..start + count).find(|&next| !is_smooth(next)).unwrap_or(start + count);
        let points = Vec::from_iter((place..=end).map(|place| ring[place % count]));
        match arc_through(&points) {
            Some(arc) => walls.push(arc),
            None => walls.extend(points.windows(2).map(|ends| Wall::between([ends[0], ends[1]]))),
        }
        place = end;
    }
    // A wall may meet a circle at the other of two places.
    let is_same = |walls: &Vec<Wall>| {
        (signed_area(&corners(std::slice::from_ref(walls))[0]) / signed_area(ring) - 1.0).abs() < 0.01
    };
    if walls.len() == count || is_same(&walls) { walls } else { ring_sides(ring).map(Wall::between).collect() }
}

fn arc_through(points: &[Point2]) -> Option<Wall> {
    let sides = (points.len() > ARC_SIDES).then(|| points.len() - 1)?;
    let [a, b, c] = [0, sides / 3, 2 * sides / 3 + 1].map(|place| points[place]);
    let center = meeting(&[[a, b], [b, c]].map(Wall::between).map(|chord| (chord.position, chord.normal)))?;
    let (radius, middle) = ((a - center).norm() * (b - a).perp(&(c - b)).signum(), points[sides / 2]);
    let is_round = points.iter().all(|point| ((point - center).norm() - radius.abs()).abs() <= ON_CIRCLE);
    is_round.then(|| Wall { position: middle, normal: ((middle - center) / radius).normalize(), radius: Some(radius) })
}
