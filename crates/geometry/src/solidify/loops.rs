//! Finds the flat loops that contain no other (sections 3.1 and 3.2 of the paper).
//!
//! A walk follows edges while one plane fits all of its vertices. Once that plane is firm, it takes
//! the leftmost turn, so it rounds one smallest region, or the outside of an island of regions. Where
//! the tolerance leaves a turn in doubt it tries each, and the search sorts the loops out later.

use super::{
    Budget, Options,
    fit::Fit,
    graph::{Graph, Link},
};
use crate::{Vector, tolerance::FLAT_DEGREES};

/// A closed flat walk. It repeats no edge, and repeats a vertex only where a hole touches the outline.
pub(super) struct Loop {
    pub vertices: Vec<usize>,
    pub fit: Fit,
    /// Seen against this, no edge of the plane leaves the loop on its left. None for a sliver.
    pub side: Option<Vector>,
}

/// A vertex with more edges than this starts no walk that another vertex can, as its corners are so many.
const HUB: usize = 12;

/// With more loops than this at one edge, the tolerance is too wide to tell faces apart, and the search ends.
const MOST_AT_EDGE: u8 = 100;

/// All loops that are flat within `tolerance`, unless the budget ends first.
pub(super) fn find(graph: &Graph, tolerance: f64, options: &Options, budget: &mut Budget) -> Vec<Loop> {
    let mut walker = Walker {
        graph,
        tolerance,
        options,
        path: Vec::new(),
        edge_is_used: vec![false; graph.edges.len()],
        loops_at: vec![0; graph.edges.len()],
        is_crowded: false,
        visits: vec![0; graph.points.len()],
        pending: Vec::new(),
        found: Vec::new(),
    };
    let is_hub = |vertex: usize| graph.around[vertex].len() > HUB;
    for (vertex, links) in graph.around.iter().enumerate() {
        let starts = || links.iter().filter(|link| !is_hub(vertex) || is_hub(link.to));
        for (place, &back) in starts().enumerate() {
            for &onward in starts().skip(place + 1) {
                if !budget.spend(1) {
                    return walker.found;
                }
                walker.walk_from(back, vertex, onward, budget);
            }
        }
    }
    walker.found
}

/// A step that is yet to be taken, with the state of the walk after it.
#[derive(Clone, Copy)]
struct Step {
    link: Link,
    depth: usize,
    fit: Fit,
    side: Option<Vector>,
    /// Whether the walk has turned well so far as seen from `side`, and from the opposite. Most do both.
    views: [bool; 2],
    /// How many vertices were passed before the walk had a side.
    unchecked: usize,
    corners: usize,
}

struct Walker<'a> {
    graph: &'a Graph,
    tolerance: f64,
    options: &'a Options,
    path: Vec<Link>,
    edge_is_used: Vec<bool>,
    loops_at: Vec<u8>,
    is_crowded: bool,
    visits: Vec<u32>,
    pending: Vec<Step>,
    found: Vec<Loop>,
}

impl Walker<'_> {
    /// Finds the loops whose highest-ranked corner is this one, so that each is found once.
    fn walk_from(&mut self, back: Link, vertex: usize, onward: Link, budget: &mut Budget) {
        let points = &self.graph.points;
        let corner = [back.to, vertex, onward.to];
        let rank = self.rank(corner);
        let Some(fit) = Fit::of(corner.map(|vertex| points[vertex])) else { return };
        self.enter(Link { edge: back.edge, to: vertex });
        self.push(Step {
            link: onward,
            depth: 1,
            fit,
            side: None,
            views: [true; 2],
            unchecked: 1,
            corners: self.bends(corner).into(),
        });
        while let Some(step) = self.pending.pop() {
            if budget.spend(if self.is_crowded { usize::MAX } else { self.graph.around[step.link.to].len() }) {
                self.retreat_to(step.depth);
                self.enter(step.link);
                self.branch(&step, back.to, rank);
            }
        }
        self.retreat_to(0);
    }

    /// Broad corners rank high, as they give a firm plane at once. Scrambled ties end most walks early.
    fn rank(&self, [before, vertex, after]: [usize; 3]) -> (u64, u64, [usize; 3]) {
        let [a, b] = self.arms([before, vertex, after]);
        let height_squared = a.cross(&b).norm_squared() / a.norm_squared().max(b.norm_squared()).max(f64::MIN_POSITIVE);
        let breadth = if self.graph.around[vertex].len() > HUB { 0 } else { 1 + (height_squared.to_bits() >> 54) };
        let scrambled = (vertex as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (breadth, scrambled, [vertex, before.min(after), before.max(after)])
    }

    fn arms(&self, [before, vertex, after]: [usize; 3]) -> [Vector; 2] {
        let points = &self.graph.points;
        [points[before] - points[vertex], points[after] - points[vertex]]
    }

    fn bends(&self, corner: [usize; 3]) -> bool {
        self.options.max_corners.is_some() && is_corner(self.arms(corner))
    }

    fn enter(&mut self, link: Link) {
        self.edge_is_used[link.edge] = true;
        self.visits[link.to] += 1;
        self.path.push(link);
    }

    fn retreat_to(&mut self, depth: usize) {
        for link in self.path.drain(depth..) {
            self.edge_is_used[link.edge] = false;
            self.visits[link.to] -= 1;
        }
    }

    /// Queues a step, and gives it a side if it makes the plane firm.
    fn push(&mut self, mut step: Step) {
        if step.side.is_none() && step.fit.is_firm(self.tolerance) {
            (step.side, step.unchecked) = (Some(step.fit.normal), step.depth);
        }
        self.pending.push(step);
    }

    /// Queues each step that may follow `last`, and records the loop if one closes it.
    fn branch(&mut self, last: &Step, start: usize, highest: (u64, u64, [usize; 3])) {
        let graph = self.graph;
        let (before, vertex) = (self.path[last.depth - 1].to, last.link.to);
        for &link in &graph.around[vertex] {
            let corner = [before, vertex, link.to];
            let closes = vertex == start && link.edge == self.path[0].edge;
            let is_barred = self.edge_is_used[link.edge] || self.visits[link.to] > u32::from(last.side.is_some());
            if (is_barred && !closes) || self.rank(corner) > highest {
                continue;
            }
            let fit = if closes { Some(last.fit) } else { last.fit.admit(&graph.points[link.to], self.tolerance) };
            let Some(fit) = fit else { continue };
            let side = last.side.map(|side| fit.normal_towards(&side));
            let corners = last.corners + usize::from(self.bends(corner));
            let may_turn = |side: Vector| self.may_turn(corner, &fit, &side);
            let views =
                side.map_or(last.views, |side| [last.views[0] && may_turn(side), last.views[1] && may_turn(-side)]);
            if views == [false; 2] || self.options.max_corners.is_some_and(|most| corners > most) {
                continue;
            }
            let step = Step { link, depth: last.depth + 1, fit, side, views, corners, unchecked: last.unchecked };
            if closes { self.close(&step) } else { self.push(step) }
        }
    }

    fn close(&mut self, step: &Step) {
        let vertices: Vec<usize> = self.path.iter().map(|link| link.to).collect();
        let count = vertices.len();
        let corner = |place: usize| [count - 1, 0, 1].map(|shift| vertices[(place + shift) % count]);
        let turned_well =
            |side: Vector| (0..step.unchecked).all(|place| self.may_turn(corner(place), &step.fit, &side));
        let warp = step.fit.warp(vertices.iter().map(|&vertex| self.graph.points[vertex]));
        if warp > self.tolerance {
            return;
        }
        let sides = match step.side {
            None => [Some(None), None],
            Some(side) => [(0, side), (1, -side)]
                .map(|(view, side)| (step.views[view] && turned_well(side)).then_some(Some(side))),
        };
        for side in sides.into_iter().flatten() {
            for link in &self.path {
                self.loops_at[link.edge] = self.loops_at[link.edge].saturating_add(1);
                self.is_crowded |= self.loops_at[link.edge] > MOST_AT_EDGE;
            }
            self.found.push(Loop { vertices: vertices.clone(), fit: step.fit, side });
        }
    }

    /// Whether the corner is allowed, and no edge of the plane clearly runs into the region on its left.
    fn may_turn(&self, corner: [usize; 3], fit: &Fit, side: &Vector) -> bool {
        let [back, onward] = self.arms(corner);
        if self.options.convex && onward.cross(&back).dot(side) < 0.0 && is_corner([back, onward]) {
            return false;
        }
        let [before, vertex, after] = corner;
        let points = &self.graph.points;
        let divides = |link: &Link| {
            let arm = points[link.to] - points[vertex];
            // Most edges leave the plane steeply, and need no fit to show it.
            arm.dot(side).powi(2) < arm.norm_squared() / 4.0
                && is_clearly_within([onward, back], arm, side, 2.0 * self.tolerance)
                && fit.admit(&points[link.to], self.tolerance).is_some()
        };
        !self.graph.around[vertex].iter().filter(|link| link.to != before && link.to != after).any(divides)
    }
}

/// Whether two arms from a vertex are more than a straight side.
pub(super) fn is_corner([a, b]: [Vector; 2]) -> bool {
    a.dot(&b) > -a.norm() * b.norm() * FLAT_DEGREES.to_radians().cos()
}

/// Whether `arm` is in the wedge that runs counter-clockwise about `normal` from one arm to the
/// other, even if any of their ends moves by `margin`.
pub(super) fn is_clearly_within(wedge: [Vector; 2], arm: Vector, normal: &Vector, margin: f64) -> bool {
    let [from, to] = wedge;
    let turns_left = |a: &Vector, b: &Vector| a.cross(b).dot(normal) > 0.0;
    let (is_past_start, is_before_end) = (turns_left(&from, &arm), turns_left(&arm, &to));
    let is_within =
        if turns_left(&to, &from) { is_past_start || is_before_end } else { is_past_start && is_before_end };
    let is_clear = |side: &Vector| {
        let [side, arm] = [*side, arm].map(|arm| arm - normal * arm.dot(normal));
        let (a, b) = (side.norm_squared(), arm.norm_squared());
        // The distance of the shorter one's end from the longer one.
        let gap_squared = if side.dot(&arm) > 0.0 { side.cross(&arm).norm_squared() / a.max(b) } else { a.min(b) };
        gap_squared > margin * margin
    };
    is_within && is_clear(&from) && is_clear(&to)
}
