//! Makes a graph of lines as people draw them: twice over, overlapping, nearly meeting, or ending on another.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::nearby::Nearby;
use crate::{
    Bounds, Point,
    brep::{Partition, Welder},
    nearest_on_segment,
};

/// The input as it was given.
#[derive(Clone, Copy)]
pub(super) struct Drawn<'a> {
    pub vertices: &'a [Point],
    pub edges: &'a [[usize; 2]],
}

impl Drawn<'_> {
    /// Both ends of each of `edges`.
    pub fn ends(&self, edges: &[usize]) -> impl Iterator<Item = Point> {
        edges.iter().flat_map(|&edge| self.edges[edge]).map(|vertex| self.vertices[vertex])
    }
}

/// A way out of a vertex.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub edge: usize,
    pub to: usize,
}

/// Distinct edges between distinct vertices.
#[derive(Debug, Clone, Default)]
pub(super) struct Graph {
    pub points: Vec<Point>,
    pub edges: Vec<[usize; 2]>,
    /// For each edge, the drawn edge that it is all or part of.
    pub drawn_as: Vec<usize>,
    /// For each vertex its edges, less the dangling ones.
    pub around: Vec<SmallVec<[Link; 4]>>,
    /// The edges that lead only to a loose end.
    pub dangling: Vec<usize>,
}

impl Graph {
    /// Joins ends within `gap` of each other or of an edge. With no gap, only shared indices join.
    pub fn tidy(drawn: Drawn, cluster: &[usize], gap: Option<f64>) -> Self {
        let mut welder = gap.map(Welder::new);
        welder.iter_mut().for_each(|welder| welder.reserve(cluster.len()));
        let mut points = Vec::with_capacity(cluster.len());
        let mut index_of = FxHashMap::with_capacity_and_hasher(cluster.len(), FxBuildHasher);
        let mut index = |vertex: usize| {
            *index_of.entry(vertex).or_insert_with(|| {
                let point = drawn.vertices[vertex];
                let index = welder.as_mut().map_or(points.len(), |welder| welder.index(point));
                points.extend((index == points.len()).then_some(point));
                index
            })
        };
        let lines: Vec<[usize; 2]> = cluster.iter().map(|&edge| drawn.edges[edge].map(&mut index)).collect();

        let nearby = Nearby::new(points.iter().map(|&point| Bounds::at(point)).enumerate());
        let mut stops = Vec::new();
        let mut graph = Self { around: vec![SmallVec::new(); points.len()], points, ..Self::default() };
        graph.edges.reserve(lines.len());
        graph.drawn_as.reserve(lines.len());
        let mut seen = FxHashSet::with_capacity_and_hasher(lines.len(), FxBuildHasher);
        for (&line, &drawn_as) in lines.iter().zip(cluster) {
            match gap {
                Some(gap) => graph.find_stops(line, &nearby, gap, &mut stops),
                None => line[..].clone_into(&mut stops),
            }
            for pair in stops.windows(2) {
                let ends = [pair[0].min(pair[1]), pair[0].max(pair[1])];
                if ends[0] != ends[1] && seen.insert(ends) {
                    graph.add(ends, drawn_as);
                }
            }
        }
        graph.dangling = graph.prune();
        graph
    }

    /// The line's ends with the vertices that lie on it between them, in order.
    fn find_stops(&self, line: [usize; 2], nearby: &Nearby, gap: f64, stops: &mut Vec<usize>) {
        let [start, end] = line.map(|vertex| self.points[vertex]);
        let along = |vertex: usize| (self.points[vertex] - start).dot(&(end - start));
        let is_on = |&vertex: &usize| {
            let point = &self.points[vertex];
            !line.contains(&vertex) && (nearest_on_segment(point, &start, &end) - point).norm() <= gap
        };
        let reach = Bounds::between(start, end).grown(gap);
        nearby.find(&reach, stops);
        stops.retain(is_on);
        stops.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        stops.insert(0, line[0]);
        stops.push(line[1]);
    }

    fn add(&mut self, [a, b]: [usize; 2], drawn_as: usize) {
        let edge = self.edges.len();
        self.around[a].push(Link { edge, to: b });
        self.around[b].push(Link { edge, to: a });
        self.edges.push([a, b]);
        self.drawn_as.push(drawn_as);
    }

    /// Unlinks edges at loose ends until none is left, and returns them.
    fn prune(&mut self) -> Vec<usize> {
        let mut pruned = Vec::new();
        for mut vertex in 0..self.points.len() {
            while let [Link { edge, to }] = self.around[vertex][..] {
                self.unlink(edge);
                pruned.push(edge);
                vertex = to;
            }
        }
        pruned
    }

    fn unlink(&mut self, edge: usize) {
        for vertex in self.edges[edge] {
            self.around[vertex].retain(|link| link.edge != edge);
        }
    }

    /// The graph with `edges` unlinked, and whatever dangles then. Edges keep their numbers.
    pub fn without(&self, edges: &[usize]) -> Self {
        let mut rest = self.clone();
        edges.iter().for_each(|&edge| rest.unlink(edge));
        rest.prune();
        rest
    }

    /// Into how many parts it falls.
    pub fn pieces(&self) -> usize {
        let mut parts = Partition::new(self.points.len());
        self.edges.iter().for_each(|&[a, b]| parts.join(a, b));
        (0..self.points.len()).filter(|&vertex| parts.find(vertex) == vertex).count()
    }

    /// The edges that are linked.
    pub fn linked_edges(&self) -> impl Iterator<Item = usize> {
        let links = self.around.iter().enumerate();
        links.flat_map(|(vertex, links)| links.iter().filter(move |link| vertex < link.to).map(|link| link.edge))
    }

    /// The edge between two vertices.
    pub fn edge_between(&self, [a, b]: [usize; 2]) -> Option<usize> {
        let (from, to) = if self.around[a].len() <= self.around[b].len() { (a, b) } else { (b, a) };
        self.around[from].iter().find(|link| link.to == to).map(|link| link.edge)
    }

    /// The box around an edge.
    pub fn bounds(&self, edge: usize) -> Bounds {
        let [start, end] = self.segment(edge);
        Bounds::between(start, end)
    }

    /// Where an edge starts and ends.
    pub fn segment(&self, edge: usize) -> [Point; 2] {
        self.edges[edge].map(|vertex| self.points[vertex])
    }
}
