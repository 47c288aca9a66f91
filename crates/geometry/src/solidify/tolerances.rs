//! Reads a frame as exactly as it can be read.
//!
//! One building has edges of 1 mm and another has faces 9 mm off flat, so no single tolerance
//! serves. Gaps and warps are forgiven step by step, and the first step that gives a solid wins.

use super::{
    Options,
    attempt::Attempt,
    graph::{Drawn, Graph},
};
use crate::{
    Bounds, Point,
    tolerance::{COINCIDENT, LARGEST_COORDINATE, SURVEY},
};

/// Coordinates written with six or seven digits differ by this share of an object's size.
const ROUNDING: f64 = 2e-6;

fn size(points: impl IntoIterator<Item = Point>) -> f64 {
    Bounds::around(points).map_or(0.0, |bounds| bounds.size().norm())
}

fn widest_for(size: f64, options: &Options) -> f64 {
    let default = SURVEY.min(size / 100.0).max(size * ROUNDING);
    // Below this share of the size, the fit's own rounding would decide what is flat.
    let least = (size * 1e-7).max(COINCIDENT / 1000.0);
    options.tolerance.unwrap_or(default).max(least).min(LARGEST_COORDINATE)
}

/// The most that is forgiven among `points`.
pub(super) fn widest(points: &[Point], options: &Options) -> f64 {
    widest_for(size(points.iter().copied()), options)
}

/// The tolerances to try on an object of this `size`, rising.
fn steps(size: f64, options: &Options) -> Vec<f64> {
    let widest = widest_for(size, options);
    let finest = (size * 25.0 * ROUNDING).max(widest / 1e4);
    (finest < widest / 20.0).then_some(finest).into_iter().chain([widest / 10.0, widest / 3.0, widest]).collect()
}

/// The graph of `cluster` with only those ends joined that differ in their last digits.
pub(super) fn exact_graph(drawn: Drawn, cluster: &[usize], options: &Options) -> Graph {
    let size = size(drawn.ends(cluster));
    let finest = steps(size, options)[0];
    Graph::tidy(drawn, cluster, Some((size * ROUNDING).clamp(finest / 1000.0, finest / 10.0)))
}

/// The graph of `cluster` and its attempt with the fewest faults, the more exact of equals.
pub(super) fn tightest_attempt(drawn: Drawn, cluster: &[usize], options: &Options) -> (Graph, Attempt) {
    let steps = steps(size(drawn.ends(cluster)), options);
    let graph = exact_graph(drawn, cluster, options);
    let attempt = flattest_attempt(&graph, &steps, options).or_skin(&graph, options);
    let shape = |graph: &Graph| (graph.points.len(), graph.edges.len());
    let mut tried = vec![shape(&graph)];
    let mut best = (graph, attempt);
    // Objects that touch along an edge are solids only with vertices of their own, as they were given.
    for gap in std::iter::once(None).chain(steps.iter().copied().map(Some)) {
        if best.1.faults() == 0 || best.1.bound_met {
            break;
        }
        let graph = Graph::tidy(drawn, cluster, gap);
        let only_dangles = best.1.faults() == 2 * best.0.dangling.len();
        if tried.contains(&shape(&graph)) || (only_dangles && graph.dangling.len() >= best.0.dangling.len()) {
            continue;
        }
        tried.push(shape(&graph));
        let first = steps.partition_point(|&step| Some(step) < gap);
        let attempt = flattest_attempt(&graph, &steps[first..], options).or_skin(&graph, options);
        if attempt.faults() < best.1.faults() {
            best = (graph, attempt);
        }
    }
    best
}

fn flattest_attempt(graph: &Graph, steps: &[f64], options: &Options) -> Attempt {
    let attempt_at = |tolerance: f64| {
        let attempt = Attempt::new(graph, tolerance, options);
        // A loose edge lying in a face hides that face, so the loops are sought again without it.
        let unused: Vec<usize> = graph.linked_edges().filter(|&edge| attempt.candidates_at[edge] == 0).collect();
        if unused.is_empty() || attempt.bound_met {
            return attempt;
        }
        let again = Attempt::new(&graph.without(&unused), tolerance, options);
        if again.faults() < attempt.faults() { again } else { attempt }
    };
    let mut best = attempt_at(steps[0]);
    if best.bound_met && best.faults() > 0 {
        // The facets of a fine curve are all flat together at first; only an exact reading parts them.
        let exact = attempt_at(steps[0] / 100.0);
        if exact.faults() == 0 {
            return exact;
        }
    }
    for &tolerance in &steps[1..] {
        if best.faults() == 2 * graph.dangling.len() || best.bound_met {
            break;
        }
        let attempt = attempt_at(tolerance);
        let (faults, is_bounded) = (attempt.faults(), attempt.bound_met);
        if faults < best.faults() {
            best = attempt;
        }
        if is_bounded {
            best.bound_met = true;
        }
    }
    best
}
