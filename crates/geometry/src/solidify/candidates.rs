//! Makes candidate faces of loops, each with the islands that lie in it as its holes.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{
    Options,
    graph::Graph,
    loops::{Loop, is_corner},
    nearby::Nearby,
};
use crate::{Bounds, Face, Frame, Plane, Point, Source, Vector, brep::ring_sides, nearest_on_segment, planar};

/// A face that a solid may have. Which side is out is settled later.
#[derive(Debug, Clone)]
pub(super) struct Candidate {
    pub face: Face,
    /// The outline runs counter-clockwise about its normal.
    pub plane: Plane,
    pub bounds: Bounds,
    pub area: f64,
    /// Whether it is so narrow that its plane is in doubt.
    pub is_sliver: bool,
    /// Its edges, each with whether the face runs along it from its first end.
    pub edges: Vec<(usize, bool)>,
}

/// Nearly always one.
type Rings = SmallVec<[Vec<usize>; 1]>;

/// The outside of some regions of a plane: a hole in any face around it.
struct Island {
    rings: Rings,
    area: Vector,
    bounds: Bounds,
}

impl Candidate {
    /// Whether `point`, seen square on, is in the face and over `margin` from its border.
    pub fn holds(&self, point: &Point, points: &[Point], margin: f64) -> bool {
        let is_clear = |[a, b]: [usize; 2]| (nearest_on_segment(point, &points[a], &points[b]) - point).norm() > margin;
        encloses(self.face.sides(), &self.plane, point, points) && self.face.sides().all(is_clear)
    }

    /// The vertex before, at and after each of its corners.
    pub fn corners(&self) -> impl Iterator<Item = [usize; 3]> {
        let corners = |ring: &Vec<usize>, place: usize| [0, 1, 2].map(|shift| ring[(place + shift) % ring.len()]);
        self.face.rings().flat_map(move |ring| (0..ring.len()).map(move |place| corners(ring, place)))
    }
}

/// The faces that `loops` can be, within the limits of `options`.
pub(super) fn from_loops(graph: &Graph, loops: Vec<Loop>, tolerance: f64, options: &Options) -> Vec<Candidate> {
    let points = &graph.points;
    let (mut candidates, mut islands) = (Vec::with_capacity(loops.len()), Vec::with_capacity(loops.len()));
    for found in loops {
        let Some(bounds) = Bounds::around(found.vertices.iter().map(|&vertex| points[vertex])) else { continue };
        let area = area_vector(&found.vertices, points);
        let Some(side) = found.side.or_else(|| area.try_normalize(0.0)) else { continue };
        let rings = split_at_repeats(found.vertices);
        let is_only = rings.len() == 1;
        let is_outer = |ring: &Vec<usize>| if is_only { area } else { area_vector(ring, points) }.dot(&side) > 0.0;
        let (mut outers, holes): (Rings, Rings) = rings.into_iter().partition(is_outer);
        match (outers.pop(), outers.is_empty()) {
            (None, _) => islands.push(Island { rings: holes, area, bounds }),
            (Some(outer), true) if area.dot(&side) > 0.0 => {
                let plane = found.fit.plane();
                // A walk that goes backwards round a sliver outside its outline is a figure of eight.
                let is_inside = |vertex: &usize| {
                    outer.contains(vertex) || encloses(ring_sides(&outer), &plane, &points[*vertex], points)
                };
                if !holes.iter().flatten().all(is_inside) {
                    continue;
                }
                candidates.push(Candidate {
                    face: Face { holes: holes.into_vec(), ..Face::flat(outer, Source::Wireframe(0)) },
                    plane: if plane.normal.dot(&side) < 0.0 { plane.flipped() } else { plane },
                    bounds,
                    area: area.norm(),
                    is_sliver: found.side.is_none(),
                    edges: Vec::new(),
                });
            }
            _ => {}
        }
    }
    let (nearby, mut near) = (middles(islands.iter()), Vec::new());
    for candidate in &mut candidates {
        if !candidate.is_sliver {
            nearby.find(&candidate.bounds.grown(2.0 * tolerance), &mut near);
            cut_holes(candidate, near.iter().map(|&island| &islands[island]), points, tolerance);
        }
        let edge = |side: [usize; 2]| Some((graph.edge_between(side)?, side[0] < side[1]));
        candidate.edges.reserve(candidate.face.outer.len());
        candidate.edges.extend(candidate.face.sides().filter_map(edge));
    }
    candidates.retain(|candidate| is_within_limits(candidate, points, options));
    candidates
}

fn middles<'a>(islands: impl Iterator<Item = &'a Island>) -> Nearby {
    Nearby::new(islands.map(|island| island.bounds.center()).map(Bounds::at).enumerate())
}

fn is_within_limits(candidate: &Candidate, points: &[Point], options: &Options) -> bool {
    let arms = |[before, vertex, after]: [usize; 3]| [before, after].map(|end| points[end] - points[vertex]);
    let corners = || candidate.corners().map(arms).filter(|&arms| is_corner(arms));
    options.max_corners.is_none_or(|most| corners().count() <= most)
        && (!options.convex || corners().all(|[back, onward]| onward.cross(&back).dot(&candidate.plane.normal) >= 0.0))
}

/// Adds the outermost of the islands that lie in the face.
fn cut_holes<'a>(candidate: &mut Candidate, near: impl Iterator<Item = &'a Island>, points: &[Point], tolerance: f64) {
    let plane = candidate.plane;
    let lies_in = |island: &&Island| {
        let mut vertices = island.rings.iter().flatten();
        island.area.norm() < candidate.area
            && vertices.clone().all(|&vertex| plane.distance(&points[vertex]).abs() <= 2.0 * tolerance)
            && vertices.all(|&vertex| candidate.holds(&points[vertex], points, 0.0))
    };
    let mut inside: Vec<&Island> = near.filter(lies_in).collect();
    if inside.is_empty() {
        return;
    }
    // Of the foot and the top of a very low plinth, the foot is the hole.
    let claim = |island: &Island| {
        let height = plane.distance(&points[island.rings[0][0]]).abs();
        island.area.norm() * (1.0 - 0.01 * height / tolerance)
    };
    inside.sort_by(|a, b| claim(b).total_cmp(&claim(a)));
    let (nearby, mut near) = (middles(inside.iter().copied()), Vec::new());
    let mut is_covered = vec![false; inside.len()];
    for (index, island) in inside.iter().enumerate() {
        if is_covered[index] {
            continue;
        }
        let sides = || island.rings.iter().flat_map(|ring| ring_sides(ring));
        let covers = |&vertex: &usize| {
            let point = plane.project(&points[vertex]);
            encloses(sides(), &plane, &point, points)
                || sides().any(|[corner, _]| (plane.project(&points[corner]) - point).norm() <= tolerance)
        };
        nearby.find(&island.bounds.grown(4.0 * tolerance), &mut near);
        for &other in &near {
            is_covered[other] |= other > index && inside[other].rings.iter().flatten().any(covers);
        }
        let is_reversed = island.area.dot(&plane.normal) > 0.0;
        let hole = |ring: &Vec<usize>| if is_reversed { ring.iter().rev().copied().collect() } else { ring.clone() };
        candidate.face.holes.extend(island.rings.iter().map(hole));
        candidate.area -= island.area.norm();
    }
}

fn encloses(sides: impl Iterator<Item = [usize; 2]>, plane: &Plane, point: &Point, points: &[Point]) -> bool {
    let frame = Frame::facing(&plane.normal);
    planar::encloses(sides.map(|side| side.map(|vertex| frame.flatten(&points[vertex]))), &frame.flatten(point))
}

fn area_vector(ring: &[usize], points: &[Point]) -> Vector {
    let arm = |vertex: usize| points[vertex] - points[ring[0]];
    ring_sides(ring).map(|[from, to]| arm(from).cross(&arm(to))).sum::<Vector>() / 2.0
}

/// The rings of a closed walk, none of which repeats a vertex.
fn split_at_repeats(walk: Vec<usize>) -> Rings {
    // A walk repeats no edge, so it takes two triangles to repeat a vertex.
    let repeats = || (1..walk.len()).any(|place| walk[..place].contains(&walk[place]));
    if walk.len() < 6 || (walk.len() < 40 && !repeats()) {
        return smallvec![walk];
    }
    let mut rings = Rings::new();
    let mut path = Vec::with_capacity(walk.len());
    let mut place_of = FxHashMap::default();
    for vertex in walk {
        if let Some(&place) = place_of.get(&vertex).filter(|&&place| path.get(place) == Some(&vertex)) {
            rings.push(path.split_off(place));
        }
        place_of.insert(vertex, path.len());
        path.push(vertex);
    }
    rings.push(path);
    rings
}
