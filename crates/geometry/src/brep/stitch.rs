//! Joins separately made polygons into one surface with shared vertices.

use rstar::{RTree, primitives::GeomWithData};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Brep, ring_sides};
use crate::{Bounds, Point, nearest_on_segment};

/// Gives points within a tolerance of each other one index. The first to come sets the place.
#[derive(Debug, Clone)]
pub struct Welder {
    tolerance: f64,
    points: Vec<Point>,
    cells: FxHashMap<[i64; 3], SmallVec<[usize; 2]>>,
}

impl Welder {
    /// A cell is this many tolerances wide, so most points need look in only one.
    const CELL: f64 = 16.0;

    /// An empty welder; `tolerance` is positive.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, points: Vec::new(), cells: FxHashMap::default() }
    }

    /// Makes room for `count` more distinct points.
    pub(crate) fn reserve(&mut self, count: usize) {
        self.points.reserve(count);
        self.cells.reserve(count);
    }

    /// The index of an earlier point within the tolerance of `point`, or else a new one.
    pub fn index(&mut self, point: Point) -> usize {
        // Rounding puts round coordinates, the usual ones, in the middle of a cell.
        let place = point.coords / (self.tolerance * Self::CELL);
        let nearest = |part: f64| (part + 0.5_f64.copysign(part)) as i64;
        let cell = |shift: f64| [0, 1, 2].map(|axis| nearest(place[axis] + shift / Self::CELL));
        let (low, high, home) = (cell(-1.0), cell(1.0), cell(0.0));
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                for z in low[2]..=high[2] {
                    let mut near = self.cells.get(&[x, y, z]).into_iter().flatten();
                    if let Some(&index) = near.find(|&&index| (self.points[index] - point).norm() <= self.tolerance) {
                        return index;
                    }
                }
            }
        }
        self.cells.entry(home).or_default().push(self.points.len());
        self.points.push(point);
        self.points.len() - 1
    }

    /// The distinct points so far, by index.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The distinct points, by index.
    pub fn into_points(self) -> Vec<Point> {
        self.points
    }
}

impl Brep {
    /// Inserts into each open edge the ends of other open edges that lie on it, within `tolerance`.
    pub fn mend_t_junctions(&mut self, tolerance: f64) {
        self.mend_open_edges(&self.open_edges(), tolerance);
    }

    /// The same, given the `open` edges. Says whether there was anything to mend.
    pub(crate) fn mend_open_edges(&mut self, open: &[[usize; 2]], tolerance: f64) -> bool {
        let mut ends: Vec<usize> = open.iter().flatten().copied().collect();
        ends.sort_unstable();
        ends.dedup();
        let entry = |vertex: usize| GeomWithData::new(<[f64; 3]>::from(self.vertices[vertex]), vertex);
        // A house has so few that trying all costs less than a tree.
        let tree = (ends.len() > 16).then(|| RTree::bulk_load(ends.iter().copied().map(entry).collect()));

        let mut inserts = FxHashMap::default();
        for &[from, to] in open {
            let (start, end) = (self.vertices[from], self.vertices[to]);
            let reach = Bounds::between(start, end).grown(tolerance);
            let is_between = |&vertex: &usize| {
                let point = &self.vertices[vertex];
                vertex != from && vertex != to && (nearest_on_segment(point, &start, &end) - point).norm() <= tolerance
            };
            let mut between: Vec<usize> = match &tree {
                Some(tree) => {
                    tree.locate_in_envelope(reach.envelope()).map(|found| found.data).filter(is_between).collect()
                }
                None => ends.iter().copied().filter(is_between).collect(),
            };
            if !between.is_empty() {
                let along = |vertex: usize| (self.vertices[vertex] - start).dot(&(end - start));
                between.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
                inserts.insert([to, from], between.iter().rev().copied().collect::<Vec<_>>());
                inserts.insert([from, to], between);
            }
        }
        if inserts.is_empty() {
            return false;
        }
        for ring in self.faces.iter_mut().flat_map(|face| face.rings_mut()) {
            let mut mended = Vec::with_capacity(ring.len());
            for side in ring_sides(ring) {
                mended.push(side[0]);
                mended.extend(inserts.get(&side).into_iter().flatten().filter(|vertex| !ring.contains(vertex)));
            }
            *ring = mended;
        }
        true
    }

    /// Removes each vertex that only interrupts a straight edge, within `tolerance`, and compacts.
    pub fn drop_straight_vertices(&mut self, tolerance: f64) {
        let mut neighbours = vec![SmallVec::<[usize; 4]>::new(); self.vertices.len()];
        for [from, to] in self.faces.iter().flat_map(|face| face.sides()) {
            for (vertex, other) in [(from, to), (to, from)] {
                if !neighbours[vertex].contains(&other) {
                    neighbours[vertex].push(other);
                }
            }
        }
        let mut dropped = vec![false; self.vertices.len()];
        for (vertex, point) in self.vertices.iter().enumerate() {
            let &[before, after] = neighbours[vertex].as_slice() else { continue };
            let gap = nearest_on_segment(point, &self.vertices[before], &self.vertices[after]) - point;
            // Neighbours that are already joined would leave a ring of two.
            if gap.norm() <= tolerance && !neighbours[before].contains(&after) {
                dropped[vertex] = true;
                for (end, other) in [(before, after), (after, before)] {
                    neighbours[end].iter_mut().filter(|next| **next == vertex).for_each(|next| *next = other);
                }
            }
        }
        for ring in self.faces.iter_mut().flat_map(|face| face.rings_mut()) {
            ring.retain(|&vertex| !dropped[vertex]);
        }
        self.compact();
    }
}
