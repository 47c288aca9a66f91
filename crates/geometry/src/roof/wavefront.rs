//! The outline as a rising level cut, whose sides each move inward at their own speed.
//!
//! Its corners trace the weighted straight skeleton; see Aichholzer, Aurenhammer, Alberts and Gärtner, "A Novel Type of
//! Skeleton for Polygons", and for speeds that change with height, Kelly and Wonka, "Interactive Architectural Modeling
//! with Procedural Extrusions". Time is height.
//!
//! There is one kind of event: all that meets at a point is taken apart, and linked again in its order round the point.
//! So events that coincide, as most do on a grid, need no cases of their own.

use smallvec::SmallVec;

use crate::{Point, Point2, Vector2, brep::ring_sides};

/// Neighbours whose speeds differ get an upright step between them if the cosine of their turn is above this.
/// Without it, their corner would shoot along the wall.
const IN_LINE: f64 = 0.985;

/// Sides that meet at less than this, in radians, may lie on each other.
const SLIVER: f64 = 1e-3;

/// A plane that a side of the cut sweeps.
#[derive(Debug, Clone, Copy)]
pub(super) struct Facet {
    /// The level unit normal, into the building.
    pub inward: Vector2,
    /// Metres inward for each metre up.
    pub speed: f64,
    /// The side of the outline that it rises from.
    pub side: usize,
    /// Its place in that side's profile, from the wall up. A step has none.
    pub tier: Option<usize>,
}

/// An edge of the result.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub nodes: [usize; 2],
    /// The facets on its left and on its right, seen from outside.
    pub facets: [usize; 2],
}

/// A corner of the cut, from the node where it began. The side after it is known by the same index.
#[derive(Debug, Clone, Copy)]
struct Corner {
    node: usize,
    velocity: Vector2,
    previous: usize,
    next: usize,
    /// Those of the sides before and after it.
    facets: [usize; 2],
    is_live: bool,
    is_reflex: bool,
    /// When the side after it shrinks to nothing.
    collapse: f64,
    /// When it first hits a side, and the ends that this side had.
    hit: (f64, [usize; 2]),
}

/// A side that ends or starts at an event: its other corner, and its facet.
type Arm = (usize, usize);

pub(super) struct Wavefront {
    pub nodes: Vec<Point>,
    pub edges: Vec<Edge>,
    /// The first is the floor, and the second a level top.
    pub facets: Vec<Facet>,
    corners: Vec<Corner>,
    live: Vec<usize>,
    /// The corners before this index have their events worked out.
    foreseen: usize,
    now: f64,
    tolerance: f64,
}

impl Facet {
    fn along(&self) -> Vector2 {
        Vector2::new(self.inward.y, -self.inward.x)
    }
}

impl Wavefront {
    pub const FLOOR: usize = 0;
    pub const TOP: usize = 1;

    /// Upright walls on `rings`, which have the building on their left. Points within `tolerance` meet.
    pub fn new(rings: &[Vec<Point2>], base: f64, tolerance: f64) -> Self {
        let level = Facet { inward: Vector2::zeros(), speed: 0.0, side: 0, tier: None };
        let (nodes, edges, corners, live) = Default::default();
        let mut front = Self { nodes, edges, facets: vec![level; 2], corners, live, foreseen: 0, now: base, tolerance };
        for ring in rings {
            let (first, count) = (front.nodes.len(), ring.len());
            for [from, to] in ring_sides(ring) {
                let (side, along) = (front.nodes.len(), (to - from).normalize());
                front.nodes.push(Point::new(from.x, from.y, base));
                front.facets.push(Facet { inward: Vector2::new(-along.y, along.x), speed: 0.0, side, tier: Some(0) });
            }
            for place in 0..count {
                let [own, previous, next] = [0, count - 1, 1].map(|step| first + (place + step) % count);
                front.edges.push(Edge { nodes: [own, next], facets: [own + 2, Self::FLOOR] });
                front.push_corner(own, [previous, next], [previous + 2, own + 2]);
            }
        }
        front
    }

    /// Rises to `height`, or with an endless one until nothing moves. None if rounding error has tangled the cut.
    pub fn rise_to(&mut self, height: f64) -> Option<()> {
        for _ in 0..50 * self.corners.len() {
            self.foresee();
            let due = |&corner: &usize| self.corners[corner].collapse.min(self.corners[corner].hit.0);
            let first = self.live.iter().map(|corner| (due(corner), *corner)).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((time, id)) = first.filter(|(time, _)| time.is_finite() && *time <= height + self.tolerance)
            else {
                self.now = if height.is_finite() { height.max(self.now) } else { self.now };
                return Some(());
            };
            let Corner { collapse, next, hit: (_, [start, end]), .. } = self.corners[id];
            if time != collapse && !(self.corners[start].is_live && self.corners[start].next == end) {
                self.corners[id].hit = self.first_hit(id, &self.live);
                continue;
            }
            self.now = time.max(self.now);
            let mut folds = Vec::new();
            if time == collapse {
                // The place of the slower corner depends less on the time.
                let speed = |corner: usize| self.corners[corner].velocity.norm_squared();
                self.meet(self.place(if speed(id) < speed(next) { id } else { next }), &[id, next], None, &mut folds);
            } else {
                self.meet(self.place(id), &[id], Some(start), &mut folds);
            }
            self.close_folds(folds)?;
        }
        None
    }

    /// Starts a new facet for each one to which `speed_of` gives a speed.
    pub fn change_speeds(&mut self, speed_of: impl Fn(&Facet) -> Option<f64>) {
        let mut heirs = Vec::from_iter(0..self.facets.len());
        for (index, heir) in heirs.iter_mut().enumerate().skip(2) {
            let old = self.facets[index];
            if let Some(speed) = speed_of(&old) {
                *heir = self.facets.len();
                self.facets.push(Facet { speed, tier: old.tier.map(|tier| tier + 1), ..old });
            }
        }
        for (id, node) in self.end_all(|facet| heirs[facet]) {
            let Corner { previous, next, facets, .. } = self.corners[id];
            self.link(node, (previous, heirs[facets[0]]), (next, heirs[facets[1]]));
        }
    }

    /// Covers what is left of the cut with a level top.
    pub fn cover(&mut self) {
        self.end_all(|_| Self::TOP);
    }

    /// Ends every corner at a new node, and draws the level edge where a facet gives way to its `heir`.
    fn end_all(&mut self, heir: impl Fn(usize) -> usize) -> Vec<(usize, usize)> {
        let mut node_of = vec![0; self.corners.len()];
        let live = std::mem::take(&mut self.live);
        for &id in &live {
            node_of[id] = self.push_node(self.place(id));
            self.end(id, node_of[id]);
        }
        for &id in &live {
            let Corner { next, facets: [_, facet], .. } = self.corners[id];
            let edge = Edge { nodes: [node_of[id], node_of[next]], facets: [heir(facet), facet] };
            self.edges.extend((heir(facet) != facet).then_some(edge));
        }
        live.into_iter().map(|id| (id, node_of[id])).collect()
    }

    fn place(&self, corner: usize) -> Point2 {
        self.place_at(corner, self.now)
    }

    fn place_at(&self, corner: usize, time: f64) -> Point2 {
        let Corner { node, velocity, .. } = &self.corners[corner];
        self.nodes[*node].xy() + velocity * (time - self.nodes[*node].z)
    }

    fn facet_after(&self, corner: usize) -> &Facet {
        &self.facets[self.corners[corner].facets[1]]
    }

    fn push_node(&mut self, place: Point2) -> usize {
        self.nodes.push(Point::new(place.x, place.y, self.now));
        self.nodes.len() - 1
    }

    fn push_corner(&mut self, node: usize, [previous, next]: [usize; 2], facets: [usize; 2]) -> usize {
        let [a, b] = facets.map(|facet| self.facets[facet]);
        let (sum, turn) = (a.inward + b.inward, a.inward.perp(&b.inward));
        let velocity = match a.speed == b.speed {
            true => sum * (2.0 * a.speed / sum.norm_squared()),
            false => (b.along() * a.speed - a.along() * b.speed) / turn,
        };
        let velocity = if velocity.iter().all(|part| part.is_finite()) { velocity } else { Vector2::zeros() };
        let (collapse, hit, is_reflex) = (f64::INFINITY, (f64::INFINITY, [0; 2]), turn < 0.0);
        self.corners.push(Corner { node, velocity, previous, next, facets, is_live: true, is_reflex, collapse, hit });
        self.live.push(self.corners.len() - 1);
        self.corners.len() - 1
    }

    /// Joins two sides at `node`, with a step if they need one, and gives the last new corner.
    fn link(&mut self, node: usize, (previous, before): Arm, (next, after): Arm) -> usize {
        let (a, b) = (self.facets[before], self.facets[after]);
        if a.speed != b.speed && a.inward.dot(&b.inward) > IN_LINE {
            let (inward, side) = match (a.along() + b.along()).normalize() {
                along if a.speed > b.speed => (along, b.side),
                along => (-along, a.side),
            };
            self.facets.push(Facet { inward, speed: 0.0, side, tier: None });
            let step = self.facets.len() - 1;
            let first = self.push_corner(node, [previous, next], [before, step]);
            self.corners[previous].next = first;
            return self.link(node, (first, step), (next, after));
        }
        let id = self.push_corner(node, [previous, next], [before, after]);
        (self.corners[previous].next, self.corners[next].previous) = (id, id);
        id
    }

    fn end(&mut self, corner: usize, node: usize) {
        self.corners[corner].is_live = false;
        self.edges.push(Edge { nodes: [self.corners[corner].node, node], facets: self.corners[corner].facets });
    }

    /// The event at `point`, in which `corners` and the side after `side` take part however far off they are.
    ///
    /// New corners whose sides lie on each other go to `folds`.
    fn meet(&mut self, point: Point2, corners: &[usize], side: Option<usize>, folds: &mut Vec<usize>) {
        let is_here = |id: &usize| corners.contains(id) || (self.place(*id) - point).norm() <= self.tolerance;
        let members: SmallVec<[usize; 8]> = self.live.iter().copied().filter(is_here).collect();
        let node = self.push_node(point);
        members.iter().for_each(|&id| self.end(id, node));
        self.live.retain(|&id| self.corners[id].is_live);

        let (mut entering, mut leaving) = (SmallVec::<[Arm; 4]>::new(), SmallVec::<[Arm; 4]>::new());
        for Corner { previous, next, facets, .. } in members.iter().map(|&id| self.corners[id]) {
            entering.extend(self.corners[previous].is_live.then_some((previous, facets[0])));
            leaving.extend(self.corners[next].is_live.then_some((next, facets[1])));
        }
        for &id in &self.live {
            let (Corner { next, facets: [_, facet], .. }, arm) = (self.corners[id], point - self.place(id));
            let (inward, along) = (self.facets[facet].inward, self.facets[facet].along());
            let passes = || {
                inward.dot(&arm).abs() <= self.tolerance
                    && along.dot(&arm) > 0.0
                    && along.dot(&(self.place(next) - point)) > 0.0
            };
            if self.corners[next].is_live && (side == Some(id) || passes()) {
                entering.push((id, facet));
                leaving.push((next, facet));
            }
        }
        for out in leaving {
            let wedge = |(_, facet): &Arm| {
                let (from, to) = (self.facets[out.1].along(), -self.facets[*facet].along());
                (from.perp(&to).atan2(from.dot(&to)) + SLIVER).rem_euclid(std::f64::consts::TAU) - SLIVER
            };
            let nearest = entering.iter().map(wedge).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((place, angle)) = nearest else { return };
            let into = entering.swap_remove(place);
            let reach = (self.place(into.0) - point).norm().min((self.place(out.0) - point).norm());
            let id = self.link(node, into, out);
            if (into.0 == out.0 && self.corners[id].previous == out.0)
                || (angle < SLIVER && angle * reach <= self.tolerance)
            {
                self.corners[id].velocity = Vector2::zeros();
                folds.push(id);
            }
        }
    }

    /// Sides that lie on each other make a level ridge, as far as the nearer end.
    fn close_folds(&mut self, mut folds: Vec<usize>) -> Option<()> {
        for _ in 0..10 * self.corners.len() {
            let Some(fold) = folds.pop() else { return Some(()) };
            let Corner { previous, next, is_live, .. } = self.corners[fold];
            let gap = |other: usize| (self.place(other) - self.place(fold)).norm();
            let nearer = if gap(previous) < gap(next) { previous } else { next };
            if is_live {
                self.meet(self.place(nearer), &[fold, nearer], None, &mut folds);
            }
        }
        None
    }

    /// Works out the events of the new corners and sides.
    fn foresee(&mut self) {
        let is_new = |id: usize| id >= self.foreseen;
        let sides = Vec::from_iter(self.live.iter().copied().filter(|&id| is_new(id) || is_new(self.corners[id].next)));
        for &id in &sides {
            let (next, along) = (self.corners[id].next, self.facet_after(id).along());
            let shrinking = along.dot(&(self.corners[id].velocity - self.corners[next].velocity));
            let length = along.dot(&(self.place(next) - self.place(id))).max(0.0);
            self.corners[id].collapse = if shrinking > 1e-12 { self.now + length / shrinking } else { f64::INFINITY };
        }
        for place in 0..self.live.len() {
            let id = self.live[place];
            if self.corners[id].is_reflex {
                let hit = self.first_hit(id, if id >= self.foreseen { &self.live } else { &sides });
                if hit.0 < self.corners[id].hit.0 {
                    self.corners[id].hit = hit;
                }
            }
        }
        self.foreseen = self.corners.len();
    }

    /// When a reflex corner first runs into one of `sides`.
    fn first_hit(&self, id: usize, sides: &[usize]) -> (f64, [usize; 2]) {
        let (corner, place, mut first) = (&self.corners[id], self.place(id), (f64::INFINITY, [0; 2]));
        for &start in sides.iter().filter(|&&start| start != id && start != corner.previous) {
            let (facet, end) = (self.facet_after(start), self.corners[start].next);
            let closing = facet.speed - facet.inward.dot(&corner.velocity);
            let gap = facet.inward.dot(&(place - self.place(start)));
            let time = self.now + gap.max(0.0) / closing;
            if closing <= 1e-12 || gap < -self.tolerance || time >= first.0 {
                continue;
            }
            let at = self.place_at(id, time);
            let [from, to] = [start, end].map(|other| facet.along().dot(&(self.place_at(other, time) - at)));
            // All that was at its start has been dealt with there.
            let has_left = (Point::new(at.x, at.y, time) - self.nodes[corner.node]).norm() > self.tolerance / 2.0;
            if from <= self.tolerance && to >= -self.tolerance && has_left {
                first = (time, [start, end]);
            }
        }
        first
    }
}
