//! Lines in plan that share their ends, and the steps that mend them.

use super::crossings::{Line, close_pairs, crossing, gap, meeting, nearest_on};
use crate::{
    Point, Point2,
    brep::{Partition, Welder},
    tolerance::COINCIDENT,
};

/// Lines make a corner if the sine of their angle is above this. Others run side by side.
const CORNER: f64 = 0.1;

/// No edge is there twice, or joins a point to itself.
#[derive(Debug, Default)]
pub(super) struct Net {
    pub points: Vec<Point2>,
    pub edges: Vec<[usize; 2]>,
}

impl Net {
    /// Ends within `tolerance` become one, at the place of the first.
    pub fn of(lines: impl IntoIterator<Item = Line>, tolerance: f64) -> Self {
        let mut welder = Welder::new(tolerance);
        let edges = lines.into_iter().map(|ends| ends.map(|end| welder.index(Point::new(end.x, end.y, 0.0)))).collect();
        Self { edges, points: welder.points().iter().map(|point| point.xy()).collect() }.without_repeats()
    }

    fn without_repeats(mut self) -> Self {
        self.edges.retain(|[from, to]| from != to);
        self.edges.iter_mut().for_each(|edge| edge.sort_unstable());
        self.edges.sort_unstable();
        self.edges.dedup();
        self
    }

    pub fn lines(&self) -> Vec<Line> {
        self.edges.iter().map(|edge| edge.map(|end| self.points[end])).collect()
    }

    /// How many edges end at each point.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.points.len()];
        self.edges.iter().flatten().for_each(|&end| degrees[end] += 1);
        degrees
    }

    /// For each point, one point that stands for all that it is joined to.
    pub fn components(&self) -> Vec<usize> {
        let mut joined = Partition::new(self.points.len());
        self.edges.iter().for_each(|&[from, to]| joined.join(from, to));
        (0..self.points.len()).map(|point| joined.find(point)).collect()
    }

    /// Closes gaps, trims overshoots and merges doubled lines, each by at most `tolerance`.
    pub fn mended(mut self, tolerance: f64) -> Option<Self> {
        self.land_loose_ends(tolerance)?;
        // The longest lines are the likeliest to be where they were meant.
        let mut lines = self.lines();
        lines.sort_by(|a, b| (b[1] - b[0]).norm().total_cmp(&(a[1] - a[0]).norm()));
        let net = Self::of(lines, tolerance);
        let (lines, mut stops) = (net.lines(), vec![Vec::new(); net.edges.len()]);
        for [edge, other] in close_pairs(&lines, tolerance)?.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            let is_on_it =
                |end: &usize| !net.edges[edge].contains(end) && gap(&lines[edge], &net.points[*end]) <= tolerance;
            stops[edge].extend(net.edges[other].into_iter().filter(is_on_it));
        }
        Some(net.split(stops))
    }

    /// Moves each loose end along its line to the nearest corner, or else onto a longer line beside it.
    fn land_loose_ends(&mut self, tolerance: f64) -> Option<()> {
        let (lines, degrees) = (self.lines(), self.degrees());
        let mut best: Vec<Option<((bool, f64), Point2)>> = vec![None; self.points.len()];
        for [edge, other] in close_pairs(&lines, 2.0 * tolerance)?.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            let [along, across] = [edge, other].map(|edge| lines[edge][1] - lines[edge][0]);
            let is_beside = along.perp(&across).abs() < CORNER * along.norm() * across.norm();
            for end in self.edges[edge].into_iter().filter(|&end| degrees[end] == 1) {
                let from = self.points[end];
                let to = match is_beside {
                    true => Some(nearest_on(&lines[other], &from)).filter(|_| across.norm() >= along.norm()),
                    false => meeting(&[(from, along), (lines[other][0], across)]),
                };
                let Some(to) = to.filter(|to| gap(&lines[other], to) <= tolerance) else { continue };
                let rank = (is_beside, (to - from).norm());
                if rank.1 <= tolerance.min(along.norm() / 2.0) && best[end].is_none_or(|(known, _)| rank < known) {
                    best[end] = Some((rank, to));
                }
            }
        }
        self.points.iter_mut().zip(best).for_each(|(point, best)| *point = best.map_or(*point, |(_, to)| to));
        Some(())
    }

    /// The pairs of edges that cross, with the place.
    pub fn crossings(&self) -> Option<Vec<([usize; 2], Point2)>> {
        let lines = self.lines();
        let crossed = |[a, b]: [usize; 2]| {
            let is_apart = !self.edges[a].iter().any(|end| self.edges[b].contains(end));
            Some(([a, b], crossing(&lines[a], &lines[b]).filter(|_| is_apart)?))
        };
        Some(close_pairs(&lines, 0.0)?.into_iter().filter_map(crossed).collect())
    }

    /// Gives edges a shared point where they cross.
    pub fn cut_at_crossings(mut self) -> Option<Self> {
        let mut stops = vec![Vec::new(); self.edges.len()];
        for (edges, point) in self.crossings()? {
            edges.into_iter().for_each(|edge| stops[edge].push(self.points.len()));
            self.points.push(point);
        }
        Some(Self::of(self.split(stops).lines(), COINCIDENT))
    }

    /// Each edge now goes by way of its `stops`.
    fn split(self, stops: Vec<Vec<usize>>) -> Self {
        let mut edges = Vec::with_capacity(self.edges.len());
        for (&[from, to], mut stops) in self.edges.iter().zip(stops) {
            let reach =
                |stop: &usize| (self.points[*stop] - self.points[from]).dot(&(self.points[to] - self.points[from]));
            stops.sort_by(|a, b| reach(a).total_cmp(&reach(b)));
            let path = [&[from], &stops[..], &[to]].concat();
            edges.extend(path.windows(2).map(|ends| [ends[0], ends[1]]));
        }
        Self { edges, points: self.points }.without_repeats()
    }
}
