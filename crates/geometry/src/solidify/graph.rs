//! Makes a graph of lines as people draw them: twice over, overlapping, nearly meeting, or ending on another.

use rstar::{RTree, primitives::GeomWithData};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::{Bounds, Point, brep::Welder, nearest_on_segment};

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
        let mut points = Vec::new();
        let mut index_of = FxHashMap::default();
        let mut index = |vertex: usize| {
            *index_of.entry(vertex).or_insert_with(|| {
                let point = drawn.vertices[vertex];
                let index = welder.as_mut().map_or(points.len(), |welder| welder.index(point));
                points.extend((index == points.len()).then_some(point));
                index
            })
        };
        let lines: Vec<[usize; 2]> = cluster.iter().map(|&edge| drawn.edges[edge].map(&mut index)).collect();

        let entry = |(index, point): (usize, &Point)| GeomWithData::new(<[f64; 3]>::from(*point), index);
        let tree = RTree::bulk_load(points.iter().enumerate().map(entry).collect());
        let mut graph = Self { around: vec![SmallVec::new(); points.len()], points, ..Self::default() };
        let mut seen = FxHashSet::default();
        for (&line, &drawn_as) in lines.iter().zip(cluster) {
            let stops = gap.map_or_else(|| SmallVec::from_slice(&line), |gap| graph.stops_along(line, &tree, gap));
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
    fn stops_along(
        &self,
        line: [usize; 2],
        tree: &RTree<GeomWithData<[f64; 3], usize>>,
        gap: f64,
    ) -> SmallVec<[usize; 4]> {
        let [start, end] = line.map(|vertex| self.points[vertex]);
        let along = |vertex: usize| (self.points[vertex] - start).dot(&(end - start));
        let is_on = |&vertex: &usize| {
            let point = &self.points[vertex];
            !line.contains(&vertex) && (nearest_on_segment(point, &start, &end) - point).norm() <= gap
        };
        let reach = Bounds { min: start.inf(&end), max: start.sup(&end) }.grown(gap);
        let mut stops: SmallVec<[usize; 4]> = SmallVec::from_slice(&line[..1]);
        stops.extend(tree.locate_in_envelope(reach.envelope()).map(|found| found.data).filter(is_on));
        stops[1..].sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        stops.push(line[1]);
        stops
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

    /// Where an edge starts and ends.
    pub fn segment(&self, edge: usize) -> [Point; 2] {
        self.edges[edge].map(|vertex| self.points[vertex])
    }
}
