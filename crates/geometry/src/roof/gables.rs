//! Chooses the sides that a gable roof leaves upright: the ends of the wings.

use std::{collections::BTreeSet, ops::RangeInclusive};

use super::wavefront::Wavefront;
use crate::{Point2, Vector2, brep::ring_sides, outline::Side};

/// Sides that turn by less than this, in degrees, are one wall.
const KINK: f64 = 10.0;

/// How far the outline turns at each corner of a wing's end, in degrees.
const CORNER: RangeInclusive<f64> = 45.0..=135.0;

/// An end that is shorter than this share of the longest is a pier or a bay, and keeps its hip.
const LEAST_SHARE: f64 = 0.2;

/// Sides in line.
struct Run {
    sides: Vec<usize>,
    /// The runs before and after it.
    neighbours: [usize; 2],
    /// From its start to its end.
    span: Vector2,
    is_curved: bool,
}

/// For each side, whether it is a gable: as `chosen` says, or else if a hip roof would have a triangle there.
pub(super) fn choose(rings: &[Vec<Side>], points: &[Vec<Point2>], chosen: &[Option<bool>]) -> Vec<bool> {
    let runs = runs(rings, points);
    let mut run_of = vec![0; chosen.len()];
    runs.iter().enumerate().for_each(|(index, run)| run.sides.iter().for_each(|&side| run_of[side] = index));
    let touched = touched_in_hip_roof(points, &run_of, runs.len());
    let is_end = |&index: &usize| {
        let Run { neighbours: [before, after], span, is_curved, sides } = &runs[index];
        !is_curved
            && sides.iter().all(|&side| chosen[side].is_none())
            && [turn(&runs[*before].span, span), turn(span, &runs[*after].span)]
                .iter()
                .all(|turn| CORNER.contains(turn))
            && touched[index].iter().all(|other| [index, *before, *after].contains(other))
    };
    let mut ends = Vec::from_iter((0..runs.len()).filter(is_end));
    // Lengths are rounded, so that a square's ridge does not depend on rounding error.
    ends.sort_by_key(|&index| (runs[index].span.norm() * 1e3).round() as u64);
    let longest = ends.last().map_or(0.0, |&index| runs[index].span.norm());
    let mut gables = Vec::from_iter(chosen.iter().map(|chosen| chosen.unwrap_or(false)));
    for run in ends.into_iter().map(|index| &runs[index]).filter(|run| run.span.norm() >= LEAST_SHARE * longest) {
        if !run.neighbours.iter().flat_map(|&other| &runs[other].sides).any(|&side| gables[side]) {
            run.sides.iter().for_each(|&side| gables[side] = true);
        }
    }
    gables
}

/// In degrees, to the left.
fn turn(from: &Vector2, to: &Vector2) -> f64 {
    from.perp(to).atan2(from.dot(to)).to_degrees()
}

fn runs(rings: &[Vec<Side>], points: &[Vec<Point2>]) -> Vec<Run> {
    let (mut runs, mut first_side) = (Vec::<Run>::new(), 0);
    for (ring, points) in rings.iter().zip(points) {
        let (spans, count) = (Vec::from_iter(ring_sides(points).map(|[from, to]| to - from)), ring.len());
        let is_corner = |&place: &usize| turn(&spans[(place + count - 1) % count], &spans[place]).abs() >= KINK;
        let (start, first_run) = ((0..count).find(is_corner).unwrap_or(0), runs.len());
        for place in (start..count).chain(0..start) {
            let (side, span, is_curved) = (first_side + place, spans[place], ring[place].is_curved);
            match runs[first_run..].last_mut() {
                Some(run) if !run.is_curved && !is_curved && turn(&run.span, &span).abs() < KINK => {
                    run.sides.push(side);
                    run.span += span;
                }
                _ => runs.push(Run { sides: vec![side], neighbours: [0; 2], span, is_curved }),
            }
        }
        let own = runs.len() - first_run;
        for (place, run) in runs[first_run..].iter_mut().enumerate() {
            run.neighbours = [own - 1, 1].map(|step| first_run + (place + step) % own);
        }
        first_side += count;
    }
    runs
}

/// For each run, those whose slopes share an edge with its own.
fn touched_in_hip_roof(points: &[Vec<Point2>], run_of: &[usize], runs: usize) -> Vec<BTreeSet<usize>> {
    let mut front = Wavefront::new(points, 0.0, super::TOLERANCES[0]);
    front.change_speeds(|_| Some(1.0));
    front.rise_to(f64::INFINITY);
    let mut touched = vec![BTreeSet::new(); runs];
    // A ridge of a few centimetres still leaves a triangle, to the eye.
    let edges =
        front.edges.iter().filter(|edge| (front.nodes[edge.nodes[0]] - front.nodes[edge.nodes[1]]).norm() > 0.05);
    for [left, right] in edges.map(|edge| edge.facets.map(|facet| front.facets[facet])) {
        if left.speed > 0.0 && right.speed > 0.0 {
            touched[run_of[left.side]].insert(run_of[right.side]);
            touched[run_of[right.side]].insert(run_of[left.side]);
        }
    }
    touched
}
