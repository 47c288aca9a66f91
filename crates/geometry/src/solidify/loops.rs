//! Finds the flat loops that contain no other (sections 3.1 and 3.2 of the paper).
//!
//! A walk follows edges while one plane fits all of its vertices. Once that plane is firm, it takes
//! the leftmost turn, so it rounds one smallest region, or the outside of an island of regions. Where
//! the tolerance leaves a turn in doubt it tries each, and the search sorts the loops out later.

use std::cmp::Reverse;

use smallvec::SmallVec;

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

/// A corner that is this many tolerances high fixes its plane.
const BROAD: f64 = 50.0;

/// The corners of this many vertices are put in order at a time, which keeps a large frame's walks in the cache.
const BATCH: usize = 256;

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
        spared: vec![[0; 2]; graph.points.len()],
        pending: Vec::new(),
        found: Vec::with_capacity(graph.edges.len()),
    };
    let is_hub = |vertex: usize| graph.around[vertex].len() > HUB;
    let mut corners = Vec::with_capacity(4 * graph.points.len().min(BATCH));
    for first in (0..graph.points.len()).step_by(BATCH) {
        corners.clear();
        for (vertex, links) in graph.around.iter().enumerate().skip(first).take(BATCH) {
            let starts = || links.iter().enumerate().filter(|(_, link)| !is_hub(vertex) || is_hub(link.to));
            for (place, back) in starts() {
                for (other, onward) in starts().filter(|(other, _)| *other > place) {
                    if !budget.spend(1) {
                        return walker.found;
                    }
                    corners.push((walker.rank([back.to, vertex, onward.to]).0, [vertex, place, other]));
                }
            }
        }
        // The highest corner of a loop finds it, and may spare the others their walks.
        corners.sort_unstable_by_key(|(rank, _)| Reverse(*rank));
        for &(_, [vertex, back, onward]) in &corners {
            let is_open = walker.spared[vertex].map(|bits| bits & corner_bit(back, onward) == 0);
            if is_open != [false; 2] && !budget.is_spent() {
                walker.walk_from([back, onward].map(|place| graph.around[vertex][place]), vertex, is_open, budget);
            }
        }
    }
    walker.found
}

/// The bit for the corner between two of a vertex's first eight links; 0 for any other.
fn corner_bit(a: usize, b: usize) -> u64 {
    if a.max(b) < 8 { 1 << (8 * a.min(b) + a.max(b)) } else { 0 }
}

/// See [`Walker::rank`].
type Rank = (u64, [usize; 3]);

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
    /// For each view, whether no other edge could have been taken at any vertex so far.
    is_forced: [bool; 2],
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
    /// For each vertex, the [`corner_bit`]s of the corners whose loop is known: on their convex side, and their reflex.
    spared: Vec<[u64; 2]>,
    pending: Vec<Step>,
    found: Vec<Loop>,
}

impl Walker<'_> {
    /// Finds the loops whose highest-ranked corner is this one, so that each is found once.
    ///
    /// `is_open` says whether the loops on its convex side and on its reflex side are still to be found.
    fn walk_from(&mut self, [back, onward]: [Link; 2], vertex: usize, is_open: [bool; 2], budget: &mut Budget) {
        let points = &self.graph.points;
        let corner = [back.to, vertex, onward.to];
        let rank = self.rank(corner);
        let Some(fit) = Fit::of(corner.map(|vertex| points[vertex])) else { return };
        let mut views = [true; 2];
        if self.is_broad(corner) {
            let reflex = usize::from(self.is_reflex(corner, &fit.normal));
            views = self.may_turn(corner, &fit, &fit.normal, [is_open[reflex], is_open[1 - reflex]]);
        }
        if views == [false; 2] {
            return;
        }
        self.enter(Link { edge: back.edge, to: vertex });
        self.push(Step {
            link: onward,
            depth: 1,
            fit,
            side: None,
            views,
            unchecked: 1,
            corners: self.bends(corner).into(),
            is_forced: [true; 2],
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
    #[inline]
    fn rank(&self, [before, vertex, after]: [usize; 3]) -> Rank {
        let height_squared = self.height_squared([before, vertex, after]);
        let breadth = if self.graph.around[vertex].len() > HUB { 0 } else { 1 + (height_squared.to_bits() >> 54) };
        let scrambled = (vertex as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (breadth << 54 | scrambled >> 10, [vertex, before.min(after), before.max(after)])
    }

    /// Of the end of a corner's shorter arm above the longer one.
    #[inline]
    fn height_squared(&self, corner: [usize; 3]) -> f64 {
        let [a, b] = self.arms(corner);
        a.cross(&b).norm_squared() / a.norm_squared().max(b.norm_squared()).max(f64::MIN_POSITIVE)
    }

    fn is_broad(&self, corner: [usize; 3]) -> bool {
        self.height_squared(corner) > (BROAD * self.tolerance).powi(2)
    }

    /// Whether the region on the left, seen against `side`, has over half a turn at the corner.
    fn is_reflex(&self, corner: [usize; 3], side: &Vector) -> bool {
        let [back, onward] = self.arms(corner);
        onward.cross(&back).dot(side) < 0.0
    }

    #[inline]
    fn arms(&self, [before, vertex, after]: [usize; 3]) -> [Vector; 2] {
        let points = &self.graph.points;
        [points[before] - points[vertex], points[after] - points[vertex]]
    }

    fn bends(&self, corner: [usize; 3]) -> bool {
        self.options.max_corners.is_some() && is_corner(self.arms(corner))
    }

    #[inline]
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
    fn branch(&mut self, last: &Step, start: usize, highest: Rank) {
        let graph = self.graph;
        let (before, vertex) = (self.path[last.depth - 1].to, last.link.to);
        let is_near =
            |link: &&Link| link.to != before && !last.fit.is_beyond_reach(&graph.points[link.to], self.tolerance);
        let is_closing = |link: &Link| vertex == start && link.edge == self.path[0].edge;
        let mut ways = SmallVec::<[(Link, bool); 4]>::new();
        for link in graph.around[vertex].iter().filter(|link| is_closing(link) || is_near(link)) {
            ways.push((*link, is_closing(link)));
        }
        let (first, mut closing, mut choices) = (self.pending.len(), None, [0; 2]);
        for &(link, closes) in &ways {
            let corner = [before, vertex, link.to];
            let is_barred = self.edge_is_used[link.edge] || self.visits[link.to] > u32::from(last.side.is_some());
            if (is_barred && !closes) || self.rank(corner) > highest {
                continue;
            }
            let fit = if closes { Some(last.fit) } else { last.fit.admit(&graph.points[link.to], self.tolerance) };
            let Some(fit) = fit else { continue };
            let side = last.side.map(|side| fit.normal_towards(&side));
            let corners = last.corners + usize::from(self.bends(corner));
            let views = match side {
                Some(side) if ways.len() > 1 || self.options.convex => self.may_turn(corner, &fit, &side, last.views),
                _ => last.views,
            };
            if views == [false; 2] || self.options.max_corners.is_some_and(|most| corners > most) {
                continue;
            }
            choices = [choices[0] + u32::from(views[0]), choices[1] + u32::from(views[1])];
            let step = Step { link, depth: last.depth + 1, fit, side, views, corners, ..*last };
            if closes { closing = Some(step) } else { self.push(step) }
        }
        let is_forced = [last.is_forced[0] && choices[0] == 1, last.is_forced[1] && choices[1] == 1];
        self.pending[first..].iter_mut().for_each(|step| step.is_forced = is_forced);
        if let Some(step) = closing {
            self.close(&Step { is_forced, ..step });
        }
    }

    fn close(&mut self, step: &Step) {
        if !step.fit.is_flat(self.path.iter().map(|link| self.graph.points[link.to]), self.tolerance) {
            return;
        }
        let turned_well = |side: Vector| {
            (0..step.unchecked)
                .fold(step.views, |views, place| self.may_turn(self.corner(place), &step.fit, &side, views))
        };
        let sides = match step.side.map(|side| (side, turned_well(side))) {
            None => [Some(None), None],
            Some((side, views)) => [views[0].then_some(Some(side)), views[1].then_some(Some(-side))],
        };
        for (view, side) in sides.into_iter().enumerate().filter_map(|(view, side)| Some((view, side?))) {
            for link in &self.path {
                self.loops_at[link.edge] = self.loops_at[link.edge].saturating_add(1);
                self.is_crowded |= self.loops_at[link.edge] > MOST_AT_EDGE;
            }
            self.found.push(Loop { vertices: self.path.iter().map(|link| link.to).collect(), fit: step.fit, side });
            if let Some(side) = side.filter(|_| step.is_forced[view]) {
                (0..self.path.len()).for_each(|place| self.spare(self.corner(place), &side));
            }
        }
    }

    /// The vertices before, at and after a place on the closed path.
    fn corner(&self, place: usize) -> [usize; 3] {
        let before = place.checked_sub(1).unwrap_or(self.path.len() - 1);
        let after = if place + 1 == self.path.len() { 0 } else { place + 1 };
        [self.path[before].to, self.path[place].to, self.path[after].to]
    }

    /// Spares a corner of a loop that had no choice of way. Only a narrow corner can be in another plane too, and
    /// only one between a vertex's last two edges in another face.
    fn spare(&mut self, corner @ [before, vertex, after]: [usize; 3], side: &Vector) {
        let links = &self.graph.around[vertex];
        let place = |end: usize| links.iter().take(8).position(|link| link.to == end).unwrap_or(8);
        if links.len() > 2 && self.is_broad(corner) {
            let reflex = usize::from(self.is_reflex(corner, side));
            self.spared[vertex][reflex] |= corner_bit(place(before), place(after));
        }
    }

    /// For each of the `views` that holds so far, whether the corner is allowed and no edge of the plane clearly runs
    /// into the region on its left.
    fn may_turn(&self, corner: [usize; 3], fit: &Fit, side: &Vector, mut views: [bool; 2]) -> [bool; 2] {
        let [back, onward] = self.arms(corner);
        if self.options.convex && is_corner([back, onward]) {
            let turn = onward.cross(&back).dot(side);
            views = [views[0] && turn >= 0.0, views[1] && turn <= 0.0];
        }
        let [before, vertex, after] = corner;
        let points = &self.graph.points;
        for link in self.graph.around[vertex].iter().filter(|link| link.to != before && link.to != after) {
            let arm = points[link.to] - points[vertex];
            // Most edges leave the plane steeply, and need no fit to show it.
            if views != [false; 2]
                && arm.dot(side).powi(2) < arm.norm_squared() / 4.0
                && fit.admit(&points[link.to], self.tolerance).is_some()
            {
                let divides = |side: &Vector| is_clearly_within([onward, back], arm, side, 2.0 * self.tolerance);
                views = [views[0] && !divides(side), views[1] && !divides(&-side)];
            }
        }
        views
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
