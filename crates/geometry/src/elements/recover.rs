//! Finds face elements from which the `solid` rule makes a given body again.

use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::{FaceElement, solid};
use crate::brep::Partition;
use crate::{
    Bounds, Brep, Plane, Point, Vector,
    brep::ring_sides,
    nearest_on_segment,
    tolerance::{COINCIDENT, SURVEY},
};

/// How often elements are added where the body came out differently.
const ROUNDS: usize = 10;

/// The match at which no more elements are added.
const ENOUGH: f64 = 0.999;

/// Neighbouring faces whose normals differ by less than this, in radians, start with one element.
const SAME_DIRECTION: f64 = 1e-4;

/// Elements for a body, and how near they come to it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recovered {
    /// One for each flat region but the floor, and then those that had to be added.
    pub elements: Vec<FaceElement>,
    /// How many had to be added.
    pub added: usize,
    /// The rebuilt volume over the original, less 1.
    pub volume_error: f64,
    /// The rebuilt area over the original, less 1.
    pub area_error: f64,
    /// The share of both surfaces, less their floors, that lies on the other within the noise of a survey.
    pub match_share: f64,
    /// Whether the rebuilt body is closed.
    pub is_closed: bool,
}

/// A point on the body's surface that could become an element.
struct Sample {
    element: FaceElement,
    region: usize,
    /// The radius of the largest circle in its triangle.
    room: f64,
    /// The area that it stands for; none if its triangle is sampled more finely too.
    area: f64,
}

/// Elements for the closed body `brep`, which must lie within the scene's box of `extent`.
pub fn recover(brep: &Brep, extent: f64) -> Recovered {
    recover_until(brep, extent, &|| false)
}

/// As [`recover`], but it asks `should_stop` after each rebuild, and then gives the best so far.
pub fn recover_until(brep: &Brep, extent: f64, should_stop: &dyn Fn() -> bool) -> Recovered {
    let size = brep.bounds().map_or(0.0, |bounds| bounds.size().norm());
    let tolerance = (2.0 * SURVEY).min(size / 500.0);
    let samples = sample_surface(brep, size / 12.0, tolerance);
    let original = triangle_tree(brep);
    let mut elements = Vec::new();
    // The samples of a region come together, the roomiest first.
    for region in samples.chunk_by(|a, b| a.region == b.region) {
        elements.push(region[0].element);
    }
    let first = elements.len();
    let mut cache = solid::Cache::default();
    let mut best: Option<Recovered> = None;
    for _ in 0..ROUNDS {
        let rebuilt = solid::trim_cached(&elements, extent, &mut cache).brep;
        let surface = triangle_tree(&rebuilt);
        let gaps: Vec<f64> = samples.iter().map(|sample| distance(&surface, &sample.element.position, size)).collect();
        let made = sample_surface(&rebuilt, size / 12.0, tolerance);
        let surplus = made.iter().map(|sample| distance(&original, &sample.element.position, size));
        let both = samples.iter().chain(&made);
        let apart = both.clone().zip(gaps.iter().copied().chain(surplus)).filter(|(_, gap)| *gap > tolerance);
        let whole = both.map(|sample| sample.area).sum::<f64>().max(f64::MIN_POSITIVE);
        let found = Recovered {
            elements: elements.clone(),
            added: elements.len() - first,
            volume_error: rebuilt.volume() / brep.volume() - 1.0,
            area_error: rebuilt.area() / brep.area() - 1.0,
            match_share: (1.0 - apart.map(|(sample, _)| sample.area).sum::<f64>() / whole).max(0.0),
            is_closed: rebuilt.is_closed(),
        };
        let is_done = found.match_share >= ENOUGH;
        let flaw = |found: &Recovered| found.volume_error.abs() + found.area_error.abs() + 1.0 - found.match_share;
        if best.as_ref().is_none_or(|best| flaw(&found) < flaw(best)) {
            best = Some(found);
        }
        // Each region gets an element where the most of it is missing.
        let mut missed: Vec<usize> = (0..samples.len()).filter(|&index| gaps[index] > tolerance).collect();
        let need = |index: usize| gaps[index] * samples[index].room;
        missed.sort_by(|&a, &b| samples[a].region.cmp(&samples[b].region).then(need(b).total_cmp(&need(a))));
        missed.retain(|&index| !elements.contains(&samples[index].element));
        missed.dedup_by_key(|index| samples[*index].region);
        if is_done || missed.is_empty() || should_stop() {
            break;
        }
        elements.extend(missed.into_iter().map(|index| samples[index].element));
    }
    best.expect("there is at least one round")
}

/// Points all over the body but its floor, about `spacing` apart at most.
fn sample_surface(brep: &Brep, spacing: f64, tolerance: f64) -> Vec<Sample> {
    let planes: Vec<Option<Plane>> = brep.faces.iter().map(|face| brep.plane(face)).collect();
    let mut regions = Partition::new(planes.len());
    for uses in brep.edges().iter() {
        if let [a, b] = uses
            && planes[a.face].zip(planes[b.face]).is_some_and(|(a, b)| (a.normal - b.normal).norm() < SAME_DIRECTION)
        {
            regions.join(a.face, b.face);
        }
    }
    let mut samples = Vec::new();
    for (index, (face, plane)) in brep.faces.iter().zip(planes).enumerate() {
        let is_grounded = face.outer.iter().all(|&vertex| brep.vertices[vertex].z <= tolerance);
        let Some(plane) = plane.filter(|plane| !(is_grounded && plane.normal.z < -0.99)) else { continue };
        let corners = |triangle: [usize; 3]| triangle.map(|vertex| brep.vertices[vertex]);
        let mut pending: Vec<([Point; 3], f64)> =
            brep.triangulate(face).into_iter().map(|triangle| (corners(triangle), f64::INFINITY)).collect();
        while let Some(([a, b, c], most)) = pending.pop() {
            let lengths = [(b - c).norm(), (c - a).norm(), (a - b).norm()];
            let doubled = (b - a).cross(&(c - a)).norm();
            let room = (doubled / lengths.iter().sum::<f64>()).min(most);
            let longest = Vector::from(lengths).imax();
            let is_split = lengths[longest] > 2.0 * spacing && room > tolerance;
            if room > COINCIDENT {
                let (region, area) = (regions.find(index), if is_split { 0.0 } else { doubled / 2.0 });
                let element = FaceElement::flat(plane.project(&Triangle([a, b, c]).center()), plane.normal);
                samples.extend(element.map(|element| Sample { element, region, room, area }));
            }
            if is_split {
                let [apex, from, to] = [0, 1, 2].map(|step| [a, b, c][(longest + step) % 3]);
                let middle = nalgebra::center(&from, &to);
                pending.extend([([apex, from, middle], room), ([apex, middle, to], room)]);
            }
        }
    }
    samples.sort_by(|a, b| a.region.cmp(&b.region).then(b.room.total_cmp(&a.room)));
    samples
}

struct Triangle([Point; 3]);

impl Triangle {
    fn center(&self) -> Point {
        self.0[0] + ((self.0[1] - self.0[0]) + (self.0[2] - self.0[0])) / 3.0
    }
}

impl RTreeObject for Triangle {
    type Envelope = AABB<[f64; 3]>;

    fn envelope(&self) -> Self::Envelope {
        let [a, b, c] = self.0;
        Bounds { min: a.inf(&b).inf(&c), max: a.sup(&b).sup(&c) }.grown(COINCIDENT).envelope()
    }
}

impl PointDistance for Triangle {
    fn distance_2(&self, point: &[f64; 3]) -> f64 {
        let (point, [a, b, c]) = (Point::from(*point), self.0);
        let is_over =
            |normal: &Vector| ring_sides(&self.0).all(|[a, b]| (b - a).cross(&(point - a)).dot(normal) >= 0.0);
        if let Some(normal) = (b - a).cross(&(c - a)).try_normalize(COINCIDENT * COINCIDENT).filter(is_over) {
            return normal.dot(&(point - a)).powi(2);
        }
        ring_sides(&self.0)
            .map(|[a, b]| (nearest_on_segment(&point, &a, &b) - point).norm_squared())
            .fold(f64::MAX, f64::min)
    }
}

fn triangle_tree(brep: &Brep) -> RTree<Triangle> {
    let triangles = brep.faces.iter().flat_map(|face| brep.triangulate(face));
    RTree::bulk_load(triangles.map(|corners| Triangle(corners.map(|vertex| brep.vertices[vertex]))).collect())
}

/// The distance from `point` to a surface, or `fallback` if it is empty.
fn distance(surface: &RTree<Triangle>, point: &Point, fallback: f64) -> f64 {
    let nearest = surface.nearest_neighbor_iter_with_distance_2((*point).into()).next();
    nearest.map_or(fallback, |(_, squared)| squared.sqrt())
}
