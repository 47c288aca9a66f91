//! Raises walls on an outline, and roofs them.
//!
//! The result is a closed solid. Each side has a profile, which is the wall and then one or two slopes, and the sides
//! trim each other as they rise. Faces name their wall by [`Source::Element`] or [`Source::Slope`].

mod gables;
mod skin;
mod wavefront;

use wavefront::{Facet, Wavefront};

use crate::{
    Brep, Plane, Point, Point2, Problem, Source, Surface, Vector, Vector2,
    brep::ring_sides,
    outline::{self, Side, Wall},
};

/// The most corners of one building, with those of its curves.
pub const MOST_CORNERS: usize = 5000;

/// The pitch of a mansard's lower slope, in degrees.
const STEEP: f64 = 70.0;

/// How thick a parapet is, in metres.
const PARAPET: f64 = 0.3;

/// Events within one of these distances are taken as one. The first hides the rounding of coordinates in files, and
/// the others are for an outline that has details of just that size.
const TOLERANCES: [f64; 5] = [2e-5, 1e-8, 3e-7, 2e-4, 1e-3];

/// The shape of a roof.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Level.
    Flat,
    /// Level, within walls that go on up.
    Parapet,
    /// One slope over all.
    Shed,
    /// A slope on every side.
    Hip,
    /// The ends of the wings are upright.
    Gable,
    /// The ends are upright at first, and then slope.
    HalfHip,
    /// Every side is steep at first.
    Mansard,
}

/// What is raised on an outline.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Roof {
    /// Its shape.
    pub shape: Shape,
    /// The level of the floor.
    pub base: f64,
    /// The level at which it starts, above the floor's.
    pub eaves: f64,
    /// How far above the eaves a parapet, a half-hip's gable or a mansard's steep part ends.
    pub rise: f64,
}

/// What the roof does over one wall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slope {
    /// In degrees, between 0 and 90.
    pub pitch: f64,
    /// Whether the wall goes up to the ridge, unless the shape is to say. A shed's low side is one that does not.
    pub gable: Option<bool>,
}

/// A building.
#[derive(Debug, Clone, Default)]
pub struct Raised {
    /// A solid, or if the walls enclose nothing, only those.
    pub brep: Brep,
    /// What is other than asked.
    pub problem: Option<Problem>,
    /// The walls whose outside is behind them.
    pub turned: Vec<usize>,
}

fn speed(pitch: f64) -> f64 {
    1.0 / pitch.to_radians().tan()
}

impl Roof {
    /// The height at which each slope of a side starts, and its speed.
    fn profile(&self, pitch: f64, is_gable: bool) -> Vec<(f64, f64)> {
        let knee = self.eaves + self.rise;
        match (self.shape, is_gable) {
            (Shape::Parapet, _) => vec![(knee, 1.0), (knee + PARAPET, 0.0)],
            (Shape::HalfHip, true) => vec![(knee, speed(pitch))],
            (Shape::Flat | Shape::Shed, _) | (_, true) => Vec::new(),
            (Shape::Mansard, false) => vec![(self.eaves, speed(STEEP)), (knee, speed(pitch))],
            (Shape::Hip | Shape::Gable | Shape::HalfHip, false) => vec![(self.eaves, speed(pitch))],
        }
    }

    /// The lowest point and the normal of the roof's face over `wall`, straight above the wall's own point.
    ///
    /// The `upper` face is a mansard's second slope, or a half-hip's hip.
    pub fn plane_over(&self, wall: &Wall, pitch: f64, upper: bool) -> (Point, Vector) {
        let (pitch, inset, height) = match (self.shape, upper) {
            (Shape::Flat | Shape::Parapet, _) => (0.0, 0.0, self.eaves),
            (Shape::Mansard, false) => (STEEP, 0.0, self.eaves),
            (Shape::Mansard, true) => (pitch, self.rise * speed(STEEP), self.eaves + self.rise),
            (Shape::HalfHip, true) => (pitch, 0.0, self.eaves + self.rise),
            (Shape::Shed | Shape::Hip | Shape::Gable | Shape::HalfHip, _) => (pitch, 0.0, self.eaves),
        };
        let (sine, cosine) = pitch.to_radians().sin_cos();
        ((wall.position - wall.normal * inset).coords.push(height).into(), (wall.normal * sine).push(cosine))
    }
}

/// The building within `rings` of walls: its outline, and then its courtyards. `slopes` has one entry for each wall.
pub fn raise(rings: &[Vec<Wall>], roof: &Roof, slopes: &[Slope]) -> Raised {
    let walls = rings.concat();
    let mut rings = outline::sides_between(rings);
    let count: usize = rings.iter().map(Vec::len).sum();
    if count > MOST_CORNERS {
        let problem = Problem::new(format!("has {count} corners; the limit for one roof is {MOST_CORNERS}"));
        return Raised { problem: Some(problem), ..Raised::default() };
    }
    if let Err(problem) = outline::orient_sides(&mut rings) {
        return Raised { brep: bare_walls(&rings, roof), problem: Some(problem), turned: Vec::new() };
    }
    let origin = rings[0][0].start.coords;
    let points = Vec::from_iter(rings.iter().map(|ring| ring.iter().map(|side| side.start - origin).collect()));
    let building = Building { sides: rings.concat(), walls: &walls, slopes, points, origin };

    let chosen = Vec::from_iter(building.sides.iter().map(|side| slopes[side.wall].gable));
    let gables = match roof.shape {
        Shape::Gable | Shape::HalfHip => gables::choose(&rings, &building.points, &chosen),
        _ => chosen.iter().map(|&chosen| chosen == Some(true)).collect(),
    };
    let (no_gables, flat) = (vec![false; count], Roof { shape: Shape::Flat, ..*roof });
    let attempts = [
        (roof, &gables, None),
        (roof, &no_gables, Some("has gables that leave no sound roof, so it has hips; choose other sides")),
        (&flat, &no_gables, Some("has an outline too fine to roof, so it is flat; remove its shortest walls")),
    ];
    let attempt = |(roof, gables, cause): (&Roof, &Vec<bool>, Option<&str>)| {
        let brep = TOLERANCES.into_iter().find_map(|tolerance| building.solid(roof, gables, tolerance))?;
        Some((brep, cause.map(Problem::new)))
    };
    let failed = || (bare_walls(&rings, roof), Some(Problem::new("has walls too close together to make a solid")));
    let (brep, problem) = attempts.into_iter().find_map(attempt).unwrap_or_else(failed);
    Raised { brep, problem, turned: building.turned() }
}

struct Building<'a> {
    walls: &'a [Wall],
    slopes: &'a [Slope],
    sides: Vec<Side>,
    /// The corners of each ring, from `origin`, so that a building far out keeps its digits.
    points: Vec<Vec<Point2>>,
    origin: Vector2,
}

impl Building<'_> {
    fn solid(&self, roof: &Roof, gables: &[bool], tolerance: f64) -> Option<Brep> {
        let profile = |(side, &is_gable): (&Side, _)| roof.profile(self.slopes[side.wall].pitch, is_gable);
        let profiles = Vec::from_iter(self.sides.iter().zip(gables).map(profile));
        let mut levels = Vec::from_iter(profiles.iter().flatten().map(|(level, _)| *level).chain([roof.eaves]));
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let mut front = Wavefront::new(&self.points, roof.base, tolerance);
        for level in levels {
            front.rise_to(level)?;
            let next = |facet: &Facet| profiles[facet.side].get(facet.tier?).copied();
            front.change_speeds(|facet| next(facet).filter(|(from, _)| *from == level).map(|(_, speed)| speed));
        }
        // A parapet is swept as a slope with a wall on top. The slope is then laid level, and that wall turned down.
        let knee = roof.eaves + roof.rise;
        front.rise_to(if roof.shape == Shape::Parapet { knee + PARAPET + roof.rise } else { f64::INFINITY })?;
        front.cover();

        let low = (roof.shape == Shape::Shed).then(|| self.low_side());
        let label = |index: usize, facet: &Facet| match index {
            Wavefront::FLOOR => (Source::Floor, Surface::Flat),
            Wavefront::TOP => (Source::Slope(self.sides[low.unwrap_or(0)].wall), Surface::Flat),
            _ => self.label(roof, facet, &profiles[facet.side]),
        };
        let mut brep = skin::faces(front, 2.0 * tolerance, label);
        brep.drop_straight_vertices(tolerance.min(1e-7));
        if roof.shape == Shape::Parapet {
            let lowered = |z: f64| if z > knee { knee - (z - knee - PARAPET).max(0.0) } else { z };
            brep.vertices.iter_mut().for_each(|vertex| vertex.z = lowered(vertex.z));
        } else if let Some(low) = low {
            self.tilt_top(&mut brep, roof, low);
        }
        brep.validate(10.0 * tolerance).ok()?;
        brep.vertices.iter_mut().for_each(|vertex| *vertex += self.origin.push(0.0));
        Some(brep)
    }

    fn label(&self, roof: &Roof, facet: &Facet, profile: &[(f64, f64)]) -> (Source, Surface) {
        let Side { wall, is_curved, .. } = self.sides[facet.side];
        let is_slope = facet.speed > 0.0 && roof.shape != Shape::Parapet;
        let source = if is_slope { Source::Slope(wall) } else { Source::Element(wall) };
        let (Some((center, radius)), Some(tier)) = (self.walls[wall].circle().filter(|_| is_curved), facet.tier) else {
            return (source, Surface::Flat);
        };
        let inset: f64 = profile[..tier].windows(2).map(|pair| (pair[1].0 - pair[0].0) * pair[0].1).sum();
        // It is negative where the wall is hollow.
        let radius = radius.abs().copysign(facet.inward.dot(&(center - self.sides[facet.side].start))) - inset;
        let on_axis = |z: f64| Point::from(center.coords.push(z));
        let surface = if facet.speed == 0.0 {
            Surface::Cylinder { position: on_axis(roof.base), axis: Vector::z(), radius: radius.abs() }
        } else if is_slope {
            let apex = on_axis(profile[tier - 1].0 + radius / facet.speed);
            Surface::Cone { apex, axis: Vector::z() * -radius.signum(), half_angle: facet.speed.atan() }
        } else {
            Surface::Flat
        };
        (source, surface)
    }

    fn ends(&self) -> impl Iterator<Item = [Point2; 2]> {
        self.points.iter().flat_map(|ring| ring_sides(ring))
    }

    /// The side that a shed roof falls to: one that is said to be no gable, or else the longest with nothing before it.
    fn low_side(&self) -> usize {
        let rank = |&(index, [from, to]): &(usize, [Point2; 2])| {
            let is_foremost = self.points[0].iter().all(|point| (to - from).perp(&(point - from)) >= -1e-3);
            let gable = self.slopes[self.sides[index].wall].gable;
            (gable != Some(false), gable == Some(true), !is_foremost, -((to - from).norm() * 1e3).round() as i64)
        };
        self.ends().enumerate().min_by_key(rank).map_or(0, |(index, _)| index)
    }

    fn tilt_top(&self, brep: &mut Brep, roof: &Roof, low: usize) {
        let Some([from, to]) = self.ends().nth(low) else { return };
        let (along, pitch) = ((to - from).normalize(), self.slopes[self.sides[low].wall].pitch);
        let across = Plane::through(&from.coords.push(0.0).into(), Vector::new(-along.y, along.x, 0.0));
        let rise = |point: &Point| across.distance(point) / speed(pitch);
        // A wing that stands before the low side must not run into the floor.
        let lowest = brep.vertices.iter().map(rise).fold(0.0, f64::min);
        let eaves = roof.eaves.max((roof.base + roof.eaves) / 2.0 - lowest);
        brep.vertices
            .iter_mut()
            .filter(|vertex| vertex.z > roof.base)
            .for_each(|vertex| vertex.z = eaves + rise(vertex));
    }

    fn turned(&self) -> Vec<usize> {
        let mut travel = vec![0.0; self.walls.len()];
        for (side, [from, to]) in self.sides.iter().zip(self.ends()).filter(|(side, _)| !side.is_curved) {
            travel[side.wall] += self.walls[side.wall].along().dot(&(to - from));
        }
        (0..travel.len()).filter(|&wall| travel[wall] < -1e-6).collect()
    }
}

/// What is shown of walls that enclose nothing, so that they can be put right.
fn bare_walls(rings: &[Vec<Side>], roof: &Roof) -> Brep {
    let mut brep = Brep::default();
    for [side, next] in rings.iter().filter(|ring| ring.len() > 1).flat_map(|ring| ring_sides(ring)) {
        let corners = [(side, roof.base), (next, roof.base), (next, roof.eaves), (side, roof.eaves)];
        let ring = Vec::from_iter(brep.vertices.len()..brep.vertices.len() + 4);
        brep.vertices.extend(corners.map(|(side, z)| Point::from(side.start.coords.push(z))));
        brep.faces.push(crate::Face::flat(ring, Source::Element(side.wall)));
    }
    brep
}
