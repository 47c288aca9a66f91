//! The cells into which a net divides the picture.
//!
//! Link `n` has the two darts `2n` and `2n + 1`, one in each direction. A dart's cell lies to its left.

use std::ops::Range;

use super::{
    net::{Net, Segment, box_around, turn},
    ordered_by,
};
use crate::{Bounds, Point2, box_tree::BoxTree, brep::Partition};

/// The cell that lies around everything.
const OUTSIDE: usize = 0;

/// How many places along a cell's border are tried in search of a wide part.
const MOST_PROBES: usize = 24;

pub(super) struct Map {
    pub net: Net,
    /// For each link, the segments that coincide in it.
    links: Vec<Range<usize>>,
    /// For each dart, the point that it leaves.
    pub tails: Vec<usize>,
    /// For each dart, the next one clockwise round its tail.
    pub clockwise: Vec<usize>,
    /// For each dart, its cell.
    pub cells: Vec<usize>,
    cell_count: usize,
}

impl Map {
    pub fn new(net: Net) -> Self {
        let (mut links, mut tails, mut first) = (Vec::new(), Vec::new(), 0);
        for bundle in net.bundles() {
            links.push(first..first + bundle.len());
            tails.extend(bundle[0].ends);
            first += bundle.len();
        }
        let mut map = Self { net, links, clockwise: vec![0; tails.len()], cells: Vec::new(), tails, cell_count: 1 };
        let last_darts = map.order_darts();
        map.trace_borders();
        map.nest(&last_darts);
        map
    }

    /// The segments that coincide in the link of `dart`.
    pub fn segments(&self, dart: usize) -> &[Segment] {
        &self.net.segments[self.links[dart / 2].clone()]
    }

    pub fn ends(&self, dart: usize) -> [Point2; 2] {
        [dart, dart ^ 1].map(|dart| self.net.points[self.tails[dart]])
    }

    /// Orders the darts round each point, counter-clockwise from straight down, and returns each point's last.
    fn order_darts(&mut self) -> Vec<usize> {
        let mut darts = ordered_by(&self.tails, self.net.points.len());
        let mut last_darts = Vec::new();
        for fan in darts.chunk_by_mut(|&a, &b| self.tails[a] == self.tails[b]) {
            let middle = self.net.points[self.tails[fan[0]]];
            let head = |dart: usize| self.net.points[self.tails[dart ^ 1]];
            let is_left = |dart: usize| (head(dart).x, head(dart).y) < (middle.x, middle.y);
            fan.sort_unstable_by(|&a, &b| {
                let by_turn =
                    || 0.0.partial_cmp(&turn([middle, head(a), head(b)])).unwrap_or(std::cmp::Ordering::Equal);
                is_left(a).cmp(&is_left(b)).then_with(by_turn)
            });
            let mut before = fan[fan.len() - 1];
            last_darts.push(before);
            for &dart in &*fan {
                self.clockwise[dart] = std::mem::replace(&mut before, dart);
            }
        }
        last_darts
    }

    /// Gives each closed border a cell of its own.
    fn trace_borders(&mut self) {
        self.cells = vec![OUTSIDE; self.tails.len()];
        for start in 0..self.tails.len() {
            let mut dart = start;
            let is_new = self.cells[start] == OUTSIDE;
            while self.cells[dart] == OUTSIDE {
                self.cells[dart] = self.cell_count;
                dart = self.clockwise[dart ^ 1];
            }
            self.cell_count += usize::from(is_new);
        }
    }

    /// Joins the outer border of each island to the cell that the island lies in.
    fn nest(&mut self, last_darts: &[usize]) {
        let mut islands = Partition::new(self.net.points.len());
        self.tails.chunks(2).for_each(|ends| islands.join(ends[0], ends[1]));
        let islands = islands.gather(last_darts.iter().copied(), |&dart| self.tails[dart]);
        let links = if islands.len() > 1 { 0..self.links.len() } else { 0..0 };
        let tree = BoxTree::new(links.map(|link| box_around(self.ends(2 * link))));
        let mut cells = Partition::new(self.cell_count);
        for island in islands {
            let tail = |dart: &usize| self.net.points[self.tails[*dart]];
            let leftmost =
                island.iter().min_by(|a, b| tail(a).x.total_cmp(&tail(b).x).then(tail(a).y.total_cmp(&tail(b).y)));
            let Some(outer) = leftmost else { continue };
            let around = self.dart_left_of(&tail(outer), &tree).map_or(OUTSIDE, |dart| self.cells[dart]);
            cells.join(self.cells[*outer], around);
        }
        self.cells.iter_mut().for_each(|cell| *cell = cells.find(*cell));
    }

    /// The first dart that faces `point` on the way left from just above it.
    fn dart_left_of(&self, point: &Point2, tree: &BoxTree) -> Option<usize> {
        let mut best = ((f64::NEG_INFINITY, 0.0), None);
        let matters = |best: &((f64, f64), _), Bounds { min, max }: &Bounds| {
            min.y <= point.y && point.y < max.y && min.x < point.x && max.x >= best.0.0
        };
        tree.search(&mut best, matters, |best, link| {
            let [start, end] = self.ends(2 * link);
            let (downward, low, high) =
                if start.y > end.y { (2 * link, end, start) } else { (2 * link + 1, start, end) };
            let lean = (high.x - low.x) / (high.y - low.y);
            let place = (low.x + (point.y - low.y) * lean, lean);
            if place.0 < point.x && place > best.0 {
                *best = (place, Some(downward));
            }
        });
        best.1
    }

    /// For each cell, what `look` finds at a point well inside it.
    pub fn look_into_cells<T: Clone>(&self, look: impl Fn(&Point2) -> Option<T>) -> Vec<Option<T>> {
        let mut darts = ordered_by(&self.cells, self.cell_count);
        darts.retain(|&dart| self.cells[dart] != OUTSIDE);
        let (mut found, mut sides) = (vec![None; self.cell_count], Vec::new());
        for border in darts.chunk_by(|&a, &b| self.cells[a] == self.cells[b]) {
            sides.clear();
            sides.extend(border.iter().map(|&dart| self.ends(dart)));
            found[self.cells[border[0]]] = look(&inner_point(&sides));
        }
        found
    }
}

/// The paper's representative point: from a side, halfway across the cell. Narrow places are passed over.
fn inner_point(sides: &[[Point2; 2]]) -> Point2 {
    let origin = sides[0][0];
    let girth: f64 = sides.iter().map(|[a, b]| (b - a).norm()).sum();
    let area = sides.iter().map(|[a, b]| (a - origin).perp(&(b - origin))).sum::<f64>() / 2.0;
    let mut best = (0.0, origin);
    for probe in 1..=MOST_PROBES {
        // Steps of an irrational share spread evenly, and miss the middles where other things tend to be.
        let mut rest = (probe as f64 * 0.618_033_988_75).fract() * girth;
        let own = sides.iter().position(|[a, b]| {
            rest -= (b - a).norm();
            rest <= 0.0
        });
        let Some([start, end]) = own.map(|own| sides[own]) else { continue };
        let along = (end - start).normalize();
        let (foot, inward) = (end + along * rest, crate::nalgebra::Vector2::new(-along.y, along.x));
        let widths = sides.iter().filter_map(|[a, b]| {
            let (before, after) = (along.dot(&(a - foot)), along.dot(&(b - foot)));
            let faces_us = before > 0.0 && after <= 0.0 && [*b, *a] != [start, end];
            faces_us.then(|| inward.dot(&(a.lerp(b, before / (before - after)) - foot))).filter(|&width| width > 0.0)
        });
        if let Some(width) = widths.min_by(f64::total_cmp).filter(|&width| width > best.0) {
            best = (width, foot + inward * (width * 0.47));
        }
        if best.0 * girth > area {
            break;
        }
    }
    best.1
}
