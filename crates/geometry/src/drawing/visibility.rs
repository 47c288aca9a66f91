//! What hides what.
//!
//! A piece of an edge counts as hidden only when it surely is. One kept by mistake has the same face
//! on both sides and is dropped later, whereas one lost would let two regions run together.

use smallvec::{SmallVec, smallvec};

use super::{
    facets::{Edge, Facet, Facets, Role},
    net::{REACH, Stretch},
};
use crate::{Bounds, Point, Point2, Vector, box_tree::BoxTree, nalgebra::Vector2, planar};

/// Faces within this many grains of each other are flush, and the later one is seen.
const FLUSH: f64 = 16.0;

/// A corner within this many grains of an edge's line is on it.
const ON_LINE: f64 = 1.5;

/// An edge that is shorter in the picture than this many grains points at the eye.
const SHORTEST: f64 = 1e-3;

pub(super) struct Occluders<'a> {
    pub facets: &'a Facets,
    pub tree: BoxTree,
}

/// An edge with the stretches of it that nothing has hidden yet, in grains from its start.
struct Sight {
    start: Point,
    along: Vector2<f64>,
    /// The gain in nearness with each grain along.
    climb: f64,
    open: SmallVec<[[f64; 2]; 4]>,
    /// The box around the open stretches.
    bounds: Bounds,
}

impl<'a> Occluders<'a> {
    pub fn new(facets: &'a Facets) -> Self {
        Self { facets, tree: BoxTree::new(facets.all.iter().map(|facet| facet.bounds.grown(ON_LINE))) }
    }

    /// The facet that is seen at a place in the picture.
    pub fn nearest(&self, at: &Point2) -> Option<usize> {
        let mut best = (f64::NEG_INFINITY, None);
        let matters = |best: &(f64, _), Bounds { min, max }: &Bounds| {
            min.x <= at.x && at.x <= max.x && min.y <= at.y && at.y <= max.y && max.z >= best.0 - FLUSH
        };
        self.tree.search(&mut best, matters, |best, index| {
            let facet = &self.facets.all[index];
            let nearness = facet.nearness(at).max(facet.bounds.min.z).min(facet.bounds.max.z);
            let wins = nearness > best.0 + if Some(index) > best.1 { -FLUSH } else { FLUSH };
            let sides = self.facets.sides(facet).iter().map(|side| side.map(|end| self.facets.points[end].xy()));
            if wins && facet.is_exposed && planar::encloses(sides, at) {
                *best = (nearness, Some(index));
            }
        });
        best.1
    }

    /// The pieces of `edges` that may be visible, and if asked for, the others that are worth a line.
    pub fn sort_pieces(&self, edges: &[Edge], wants_hidden: bool) -> (Vec<Stretch>, Vec<Stretch>) {
        let (mut seen, mut hidden) = (Vec::with_capacity(edges.len()), Vec::new());
        for (index, edge) in edges.iter().enumerate() {
            let [start, end] = edge.ends.map(|end| end.xy());
            let length = (end - start).norm();
            let piece = |stretch: [f64; 2]| Stretch {
                ends: stretch.map(|at| if at >= length { end } else { start.lerp(&end, at.max(0.0) / length) }),
                edge: index,
            };
            if length < SHORTEST {
                continue;
            }
            let open = if edge.is_exposed { self.open_stretches(edge, length) } else { SmallVec::new() };
            // A piece runs on a little under what hides it, so that the two are sure to meet.
            seen.extend(open.iter().map(|[from, to]| piece([from - 2.0 * REACH, to + 2.0 * REACH])));
            if wants_hidden && edge.role != Role::Seam {
                let limits: Vec<f64> = [0.0].into_iter().chain(open.into_iter().flatten()).chain([length]).collect();
                hidden.extend(limits.chunks(2).filter(|gap| gap[0] < gap[1]).map(|gap| piece([gap[0], gap[1]])));
            }
        }
        (seen, hidden)
    }

    fn open_stretches(&self, edge: &Edge, length: f64) -> SmallVec<[[f64; 2]; 4]> {
        let mut sight = Sight::new(edge, length);
        self.tree.search(&mut sight, Sight::may_be_behind, |sight, index| {
            let facet = &self.facets.all[index];
            if facet.is_exposed && !edge.facets.contains(&Some(index)) {
                sight.pass_behind(facet, self.facets);
            }
        });
        sight.open
    }

    /// The segments on the facets behind it that the visible stretches of `edge` cover.
    pub fn fall(&self, edge: &Edge) -> Vec<[Point; 2]> {
        let (length, mut found) = ((edge.ends[1] - edge.ends[0]).xy().norm(), Vec::new());
        if length < SHORTEST {
            return found;
        }
        let (open, sight) = (self.open_stretches(edge, length), Sight::new(edge, length));
        let matters = |_: &Vec<[Point; 2]>, bounds: &Bounds| {
            !open.is_empty() && bounds.min.z < sight.bounds.max.z && sight.passes(bounds)
        };
        self.tree.search(&mut found, matters, |found, index| {
            let facet = &self.facets.all[index];
            let on_facet = |distance: f64| sight.at(distance) - Vector::z() * facet.height(&sight.at(distance));
            for [from, to] in
                sight.across(facet, self.facets).into_iter().filter(|_| !edge.facets.contains(&Some(index)))
            {
                let shared = open.iter().map(|&[start, end]| [start.max(from), end.min(to)]);
                found.extend(shared.filter(|[start, end]| start < end).map(|stretch| stretch.map(on_facet)));
            }
        });
        found
    }
}

impl Sight {
    fn new(edge: &Edge, length: f64) -> Self {
        let [start, end] = edge.ends;
        let (step, bounds) = ((end - start) / length, Bounds::between(start, end));
        Self { start, along: step.xy(), climb: step.z, open: smallvec![[0.0, length]], bounds }
    }

    fn at(&self, distance: f64) -> Point {
        self.start + self.along.push(self.climb) * distance
    }

    fn may_be_behind(&self, other: &Bounds) -> bool {
        other.max.z > self.bounds.min.z + FLUSH && !self.open.is_empty() && self.passes(other)
    }

    /// Whether it may pass through a box in the picture.
    fn passes(&self, other: &Bounds) -> bool {
        let Bounds { min, max } = &self.bounds;
        let overlaps = min.x <= other.max.x && other.min.x <= max.x && min.y <= other.max.y && other.min.y <= max.y;
        overlaps && {
            let size = other.size();
            let reach = (self.along.y.abs() * size.x + self.along.x.abs() * size.y) / 2.0;
            self.along.perp(&(other.center() - self.start).xy()).abs() <= reach
        }
    }

    /// Takes away the stretches that `facet` hides.
    fn pass_behind(&mut self, facet: &Facet, facets: &Facets) {
        let (mut from, mut to) = (self.open[0][0], self.open[self.open.len() - 1][1]);
        let margin = facet.thickness + 2.0 * FLUSH + 2.0 * ON_LINE * facet.slope.amax();
        let [first, last] = [from, to].map(|distance| facet.height(&self.at(distance)) + margin);
        let through = from + (to - from) * first / (first - last);
        match (first < 0.0, last < 0.0) {
            (false, false) => return,
            (true, false) => to = through,
            (false, true) => from = through,
            (true, true) => {}
        }
        self.across(facet, facets).into_iter().for_each(|[start, end]| self.close(start.max(from), end.min(to)));
    }

    /// The stretches of its line that lie within `facet` or along its sides, in the picture.
    fn across(&self, facet: &Facet, facets: &Facets) -> SmallVec<[[f64; 2]; 4]> {
        // Each corner is on one side whichever facet asks, so neighbours leave no crack between them.
        let place = |vertex: usize| {
            let arm = (facets.points[vertex] - self.start).xy();
            (self.along.dot(&arm), Some(self.along.perp(&arm)).filter(|off| off.abs() > ON_LINE).unwrap_or(0.0))
        };
        let (mut crossings, mut covered) = (SmallVec::<[f64; 8]>::new(), SmallVec::<[[f64; 2]; 4]>::new());
        for side in facets.sides(facet) {
            let [(start, start_off), (end, end_off)] = side.map(place);
            if (start_off > 0.0) != (end_off > 0.0) {
                crossings.push(start + (end - start) * start_off / (start_off - end_off));
            } else if start_off == 0.0 && end_off == 0.0 {
                covered.push([start.min(end), start.max(end)]);
            }
        }
        crossings.sort_unstable_by(f64::total_cmp);
        covered.extend(crossings.chunks_exact(2).map(|pair| [pair[0], pair[1]]));
        covered
    }

    fn close(&mut self, from: f64, to: f64) {
        let is_met = |&[start, end]: &[f64; 2]| from.max(start) < to.min(end);
        if !self.open.iter().any(is_met) {
            return;
        }
        for stretch in std::mem::take(&mut self.open) {
            if is_met(&stretch) {
                let rests = [[stretch[0], from], [to, stretch[1]]];
                self.open.extend(rests.into_iter().filter(|[start, end]| end - start > ON_LINE));
            } else {
                self.open.push(stretch);
            }
        }
        if let (Some(first), Some(last)) = (self.open.first(), self.open.last()) {
            let (start, end) = (self.at(first[0]), self.at(last[1]));
            self.bounds = Bounds::between(start, end);
        }
    }
}
