//! Finds the three ways in which faces pass through each other (section 3.5), and edges that cross.
//!
//! Each is found once for the candidates, so that judging a combination is a matter of looking up.

use smallvec::SmallVec;

use super::{Budget, candidates::Candidate, graph::Graph, loops::is_clearly_within, nearby::Nearby};
use crate::{Point, Vector};

/// What the candidates may not be combined with.
pub(super) struct Interference {
    /// For each candidate, an edge that goes through it and where (type A).
    pub pierced_by: Vec<Option<(usize, Point)>>,
    /// For each candidate, those that cut through it at a vertex (types B and C), with that vertex.
    pub rivals: Vec<Vec<(usize, usize)>>,
    /// Pairs of edges that cross away from any vertex, and where.
    pub crossings: Vec<([usize; 2], Point)>,
}

/// A candidate's corner at some vertex, with the vertices before and after.
#[derive(Clone, Copy)]
struct Corner {
    face: usize,
    ends: [usize; 2],
}

/// Faces that dip into each other by less than `margin` only touch.
pub(super) fn find(graph: &Graph, candidates: &[Candidate], margin: f64, budget: &mut Budget) -> Interference {
    let edges = Nearby::new(graph.linked_edges().map(|edge| (edge, graph.bounds(edge))));
    let mut found = Interference {
        pierced_by: vec![None; candidates.len()],
        rivals: vec![Vec::new(); candidates.len()],
        crossings: crossings(graph, &edges, margin, budget),
    };
    let mut corners = vec![SmallVec::<[Corner; 4]>::new(); graph.points.len()];
    let broad = || candidates.iter().enumerate().filter(|(_, candidate)| !candidate.is_sliver);
    for (face, candidate) in broad() {
        candidate
            .corners()
            .for_each(|[before, vertex, after]| corners[vertex].push(Corner { face, ends: [before, after] }));
    }

    let mut near_edges = Vec::new();
    let mut last_seen_from = vec![None; graph.points.len()];
    for (face, candidate) in broad() {
        candidate.face.rings().flatten().for_each(|&vertex| last_seen_from[vertex] = Some(face));
        let height = |vertex: usize| candidate.plane.distance(&graph.points[vertex]);
        let straddles = |ends: [usize; 2]| {
            let [a, b] = ends.map(height);
            a.min(b) < -margin && a.max(b) > margin
        };
        edges.find(&candidate.bounds.grown(margin), &mut near_edges);
        for &near in &near_edges {
            let ends = graph.edges[near];
            if straddles(ends) && found.pierced_by[face].is_none() {
                let ([start, end], [from, to]) = (graph.segment(near), ends.map(height));
                let at = start + (end - start) * (from / (from - to));
                found.pierced_by[face] = candidate.holds(&at, &graph.points, margin).then_some((near, at));
            }
            // Type B: another face's border passes through this one at a vertex.
            for vertex in ends {
                if last_seen_from[vertex].replace(face) != Some(face) && height(vertex).abs() <= margin {
                    let mut through = corners[vertex].iter().filter(|corner| straddles(corner.ends)).peekable();
                    if through.peek().is_some() && candidate.holds(&graph.points[vertex], &graph.points, margin) {
                        through.for_each(|corner| found.add_rivals([face, corner.face], vertex));
                    }
                }
            }
        }
    }
    for (vertex, corners) in corners.iter().enumerate() {
        for (place, a) in corners.iter().enumerate().take_while(|_| budget.spend(corners.len() / 8)) {
            for b in corners[..place].iter().filter(|b| cut_at_shared_vertex(graph, candidates, vertex, [a, b], margin))
            {
                found.add_rivals([a.face, b.face], vertex);
            }
        }
    }
    found
}

impl Interference {
    fn add_rivals(&mut self, [a, b]: [usize; 2], vertex: usize) {
        self.rivals[a].push((b, vertex));
        self.rivals[b].push((a, vertex));
    }
}

/// Type C: the line common to both planes leaves the vertex into both faces.
fn cut_at_shared_vertex(
    graph: &Graph,
    candidates: &[Candidate],
    vertex: usize,
    pair: [&Corner; 2],
    margin: f64,
) -> bool {
    if pair[0].face == pair[1].face || pair[0].ends.iter().any(|end| pair[1].ends.contains(end)) {
        return false;
    }
    let planes = pair.map(|corner| candidates[corner.face].plane);
    let common = planes[0].normal.cross(&planes[1].normal);
    let sine = common.norm();
    let enters_both = |direction: Vector| {
        pair.iter().zip(&planes).all(|(corner, plane)| {
            let [back, onward] = corner.ends.map(|end| graph.points[end] - graph.points[vertex]);
            let arm = direction * (back.norm() + onward.norm());
            // The nearer the planes are to parallel, the less sure their common line is.
            is_clearly_within([onward, back], arm, &plane.normal, margin / sine)
        })
    };
    sine > 0.0 && (enters_both(common / sine) || enters_both(-common / sine))
}

fn crossings(graph: &Graph, edges: &Nearby, margin: f64, budget: &mut Budget) -> Vec<([usize; 2], Point)> {
    // Surveyed edges pass within a millimetre of each other without crossing.
    let gap = margin / 100.0;
    let mut crossings = Vec::new();
    let mut others = Vec::new();
    for edge in graph.linked_edges() {
        edges.find(&graph.bounds(edge).grown(gap), &mut others);
        for &other in &others {
            if other > edge && !graph.edges[other].iter().any(|end| graph.edges[edge].contains(end)) {
                crossings.extend(
                    crossing(graph.segment(edge), graph.segment(other), gap, margin).map(|at| ([edge, other], at)),
                );
            }
        }
        if !budget.spend(others.len() / 8) {
            break;
        }
    }
    crossings
}

/// Where two segments pass within `gap`, if all four ends are over `margin` from the other's line.
fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2], gap: f64, margin: f64) -> Option<Point> {
    let normal = (b - a).cross(&(d - c)).try_normalize(0.0)?;
    let share = |[from, to]: [Point; 2], ends: [Point; 2]| {
        let across = normal.cross(&(to - from)).normalize();
        let [first, second] = ends.map(|end| across.dot(&(end - from)));
        (first.min(second) < -margin && first.max(second) > margin).then(|| first / (first - second))
    };
    if normal.dot(&(c - a)).abs() > gap {
        return None;
    }
    share([a, b], [c, d]).and(share([c, d], [a, b])).map(|share| a + (b - a) * share)
}
