//! The outlines of buildings in plan: finding them among loose lines, and holding them as walls.

mod crossings;
mod net;
mod walls;

use std::collections::{BTreeMap, BTreeSet};

use crossings::{Boxes, Line, close_pairs, gap, problem_at};
use net::Net;
pub(crate) use walls::{Side, orient_sides, sides_between};
pub use walls::{Wall, corners, walls_along};

use crate::{
    Point2, Problem, Vector2,
    brep::ring_sides,
    planar::{encloses, signed_area, trace_rings},
    tolerance::COINCIDENT,
};

/// The most lines among which outlines are looked for.
pub const MOST_LINES: usize = 200_000;

/// A corner that is within this many metres of a straight side is dropped.
const IN_LINE: f64 = 1e-3;

/// A ring that runs counter-clockwise, and then its courtyards, which run clockwise.
#[derive(Debug, Clone, PartialEq)]
pub struct Outline(pub Vec<Vec<Point2>>);

/// What some lines enclose.
#[derive(Debug, Clone, Default)]
pub struct Found {
    /// One for each region, so houses that share a wall are apart.
    pub outlines: Vec<Outline>,
    /// The lines that were left out, with their places.
    pub problems: Vec<Problem>,
}

impl Outline {
    /// The outline of rings that run either way and may repeat points; none if the first encloses nothing.
    pub fn of_rings<'a>(rings: impl IntoIterator<Item = &'a [Point2]>) -> Option<Self> {
        let tidied = |(index, ring): (usize, &[Point2])| {
            let mut ring = without_straight_corners(ring);
            let area = signed_area(&ring);
            if (area > 0.0) != (index == 0) {
                ring.reverse();
            }
            (area.abs() > IN_LINE * IN_LINE).then_some(ring)
        };
        let mut rings = rings.into_iter().enumerate().map(tidied);
        Some(Self([rings.next()??].into_iter().chain(rings.flatten()).collect()))
    }

    /// Whether `point` is inside it, and in no courtyard.
    pub fn holds(&self, point: &Point2) -> bool {
        encloses(self.0.iter().flat_map(|ring| ring_sides(ring)), point)
    }

    /// In square metres.
    pub fn area(&self) -> f64 {
        self.0.iter().map(|ring| signed_area(ring)).sum()
    }

    /// A place where its sides cross or touch.
    pub fn self_contact(&self) -> Option<Point2> {
        crossings::first_contact(&self.0)
    }
}

/// The outlines that `lines` make once gaps, overshoots and doubled lines within `tolerance` are mended.
///
/// An outline within another is its courtyard, and one within that is a building again.
pub fn find(lines: &[[Point2; 2]], tolerance: f64) -> Result<Found, String> {
    if lines.len() > MOST_LINES {
        return Err(format!("has {} lines; outlines are found among at most {MOST_LINES}", lines.len()));
    }
    let mut problems = Vec::new();
    let rings = rings(lines, tolerance.max(COINCIDENT), &mut problems);
    let rings = rings.ok_or("has too many lines that cross each other to find outlines among them")?;
    Ok(Found { outlines: nested(&rings, tolerance), problems })
}

/// The rings round every region, which run counter-clockwise, and round every block of regions, which run clockwise.
fn rings(lines: &[Line], tolerance: f64, problems: &mut Vec<Problem>) -> Option<Vec<Vec<Point2>>> {
    let (sound, rest) = set_sound_rings_apart(Net::of(lines.iter().copied(), COINCIDENT), tolerance)?;
    let mut net = rest.mended(tolerance)?;

    let (components, is_ring) = ring_components(&net);
    let mut tangled: BTreeMap<usize, Vec<Point2>> = BTreeMap::new();
    for (edges, place) in net.crossings()? {
        let [own, other] = edges.map(|edge| components[net.edges[edge][0]]);
        if own == other && is_ring[own] {
            tangled.entry(own).or_default().push(place);
        }
    }
    problems
        .extend(tangled.values().map(|places| problem_at("an outline crosses itself", places, ", and is left out")));
    net.edges.retain(|[end, _]| !tangled.contains_key(&components[*end]));

    let net = net.cut_at_crossings()?;
    let (components, degrees, traced) = (net.components(), net.degrees(), trace(&net));
    let closed = BTreeSet::from_iter(traced.iter().map(|ring| components[ring[0]]));
    let mut loose: BTreeMap<usize, Vec<Point2>> = BTreeMap::new();
    for end in (0..degrees.len()).filter(|&end| degrees[end] == 1) {
        loose.entry(components[end]).or_default().push(net.points[end]);
    }
    problems.extend(loose.iter().map(|(component, places)| match closed.contains(component) {
        true => problem_at("lines that enclose nothing end", places, ", and are left out"),
        false => problem_at("an outline is open", places, "; close it, or allow a wider gap"),
    }));
    let placed = |net: &Net, ring: Vec<usize>| Vec::from_iter(ring.into_iter().map(|corner| net.points[corner]));
    let sound_rings = trace(&sound).into_iter().map(|ring| placed(&sound, ring));
    Some(sound_rings.chain(traced.into_iter().map(|ring| placed(&net, ring))).collect())
}

fn trace(net: &Net) -> Vec<Vec<usize>> {
    let both_ways = Vec::from_iter(net.edges.iter().flat_map(|&[from, to]| [[from, to], [to, from]]));
    trace_rings(&both_ways, |point| net.points[point])
}

/// The component of each point, and for each component whether it is one closed line.
fn ring_components(net: &Net) -> (Vec<usize>, Vec<bool>) {
    let (components, mut is_ring) = (net.components(), vec![true; net.points.len()]);
    components.iter().zip(net.degrees()).for_each(|(&component, degree)| is_ring[component] &= degree == 2);
    (components, is_ring)
}

/// The closed lines that touch nothing, and the rest. Mending would only blur the small details of the first.
fn set_sound_rings_apart(net: Net, tolerance: f64) -> Option<(Net, Net)> {
    let ((components, mut is_sound), lines) = (ring_components(&net), net.lines());
    let mut rings: BTreeMap<usize, Vec<Point2>> = BTreeMap::new();
    for ring in trace(&net).into_iter().filter(|ring| is_sound[components[ring[0]]]) {
        rings.entry(components[ring[0]]).or_insert_with(|| ring.iter().map(|&corner| net.points[corner]).collect());
    }
    for (component, ring) in rings {
        is_sound[component] = crossings::first_contact(&[ring]).is_none();
    }
    for [a, b] in
        close_pairs(&lines, tolerance)?.into_iter().map(|pair| pair.map(|edge| components[net.edges[edge][0]]))
    {
        if a != b {
            (is_sound[a], is_sound[b]) = (false, false);
        }
    }
    let (sound, rest) = net.edges.iter().partition(|[end, _]| is_sound[components[*end]]);
    Some((Net { edges: sound, points: net.points.clone() }, Net { edges: rest, points: net.points }))
}

/// Every other region, counting inward, with the blocks that lie in it as its courtyards.
fn nested(rings: &[Vec<Point2>], tolerance: f64) -> Vec<Outline> {
    let is_wide = |ring: &&Vec<Point2>| {
        4.0 * signed_area(ring).abs() > tolerance * ring_sides(ring).map(|[from, to]| (to - from).norm()).sum::<f64>()
    };
    let (regions, blocks): (Vec<_>, Vec<_>) = rings.iter().filter(is_wide).partition(|ring| signed_area(ring) > 0.0);
    let boxes = Boxes::around(regions.iter().map(|ring| &ring[..]));
    let areas = Vec::from_iter(regions.iter().map(|ring| signed_area(ring)));
    // The regions that hold a ring and the point just to its left. One that only crosses it does not count.
    let around = |ring: &[Point2]| {
        let (along, area) = ((ring[1] - ring[0]).normalize(), signed_area(ring).abs());
        let probe = nalgebra::center(&ring[0], &ring[1]) + Vector2::new(-along.y, along.x) * 10.0 * COINCIDENT;
        let holds = |&region: &usize| areas[region] > area && encloses(ring_sides(regions[region]), &probe);
        Vec::from_iter(boxes.near(&[probe], 0.0).filter(holds))
    };
    let mut buildings =
        Vec::from_iter(regions.iter().map(|ring| (around(ring).len() % 2 == 0).then(|| vec![&ring[..]])));
    for block in blocks {
        let nearest = around(block).into_iter().min_by(|&a, &b| areas[a].total_cmp(&areas[b]));
        nearest.and_then(|region| buildings[region].as_mut()).into_iter().for_each(|rings| rings.push(block));
    }
    buildings.into_iter().flatten().filter_map(Outline::of_rings).collect()
}

fn without_straight_corners(ring: &[Point2]) -> Vec<Point2> {
    // The point that is farthest from another is a corner.
    let reach = |place: &usize| (ring[*place] - ring[0]).norm().to_bits();
    let Some(start) = (0..ring.len()).max_by_key(reach) else { return Vec::new() };
    let path = [&ring[start..], &ring[..=start]].concat();
    let (mut kept, mut from) = (Vec::new(), 0);
    while from < ring.len() {
        kept.push(path[from]);
        let is_straight =
            |&to: &usize| path[from + 1..to].iter().all(|point| gap(&[path[from], path[to]], point) <= IN_LINE);
        from = (from + 1..path.len()).take_while(is_straight).last().unwrap_or(ring.len());
    }
    // The first corner stays first, so that the order of the walls is the user's.
    let first = kept.iter().position(|point| *point == ring[0]).unwrap_or(0);
    kept.rotate_left(first);
    kept
}
