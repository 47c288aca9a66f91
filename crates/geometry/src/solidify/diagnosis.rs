//! Says why a frame is no solid, and where.

use std::collections::{VecDeque, hash_map::Entry};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Budget, MOST_SOLUTIONS, Search, attempt::Attempt, fit::Fit, graph::Graph};
use crate::{
    Point, Problem, Source,
    brep::{place, ring_sides},
};

/// A message names this many culprits; all are marked.
const MOST_NAMED: usize = 3;

/// Steps for finding the warped loops of one cluster.
const WARP_STEPS: usize = 20_000;

/// The faults of one kind.
#[derive(Default)]
struct Faults {
    count: usize,
    names: Vec<String>,
    marks: Vec<[Point; 2]>,
}

impl Faults {
    fn add(&mut self, marks: impl IntoIterator<Item = [Point; 2]>, name: impl FnOnce() -> String) {
        self.count += 1;
        self.names.extend((self.count <= MOST_NAMED).then(name));
        self.marks.extend(marks);
    }

    fn add_edge(&mut self, graph: &Graph, edge: usize) {
        let [from, to] = graph.segment(edge);
        self.add([[from, to]], || format!("edge {} from {} to {}", graph.drawn_as[edge] + 1, place(&from), place(&to)));
    }

    fn into_problem(self, source: Source, [one, many, remedy]: [&str; 3]) -> Option<Problem> {
        let what = match self.count {
            0 => return None,
            1 => one.to_owned(),
            count => format!("{count} {many}"),
        };
        let rest =
            if self.count > MOST_NAMED { format!(" and {} more", self.count - MOST_NAMED) } else { String::new() };
        let predicate = format!("has {what}: {}{rest}; {remedy}", self.names.join(", "));
        Some(Problem { marks: self.marks, ..Problem::about(source, predicate) })
    }
}

/// The faults of all clusters, by kind.
pub(super) struct Findings {
    source: Source,
    unusable: Faults,
    dangling: Faults,
    crossing: Faults,
    piercing: Faults,
    cutting: Faults,
    warped: Faults,
    unclosed: Faults,
    one_sided: Faults,
}

impl Findings {
    pub fn new(source: Source, unusable_edges: &[usize]) -> Self {
        let [mut unusable, dangling, crossing, piercing, cutting, warped, unclosed, one_sided] =
            std::array::from_fn(|_| Faults::default());
        unusable_edges.iter().for_each(|edge| unusable.add([], || format!("edge {}", edge + 1)));
        Self { source, unusable, dangling, crossing, piercing, cutting, warped, unclosed, one_sided }
    }

    pub fn add(&mut self, graph: &Graph, attempt: &Attempt, tolerance: f64) {
        if attempt.faults() == 0 {
            return;
        }
        graph.dangling.iter().for_each(|&edge| self.dangling.add_edge(graph, edge));
        for &(edges, at) in &attempt.interference.crossings {
            let [a, b] = edges.map(|edge| graph.drawn_as[edge] + 1);
            let marks = edges.map(|edge| graph.segment(edge)).into_iter().chain([[at; 2]]);
            self.crossing.add(marks, || format!("edges {a} and {b} at {}", place(&at)));
        }
        let explained = self.add_warped_loops(graph, attempt, tolerance);
        let unclosed = graph.linked_edges().filter(|&edge| attempt.faces_at[edge] < 2 && !explained.contains(&edge));
        unclosed.for_each(|edge| self.unclosed.add_edge(graph, edge));

        for object in attempt.objects.iter().filter(|object| !object.is_solid()) {
            self.add_interference(graph, attempt, &object.settled);
            let mut edges = object
                .settled
                .iter()
                .flat_map(|&face| &attempt.candidates[face].edges)
                .map(|at| graph.segment(at.0))
                .peekable();
            if let Some(&[at, _]) = edges.peek().filter(|_| object.combinations > 0 && object.orientable == 0) {
                self.one_sided.add(edges, || format!("the one through {}", place(&at)));
            }
        }
    }

    fn add_interference(&mut self, graph: &Graph, attempt: &Attempt, faces: &[usize]) {
        let shown: FxHashSet<usize> = faces.iter().copied().collect();
        let outline = |face: usize| attempt.candidates[face].edges.iter().map(|&(edge, _)| graph.segment(edge));
        let mut named = FxHashSet::default();
        for &face in faces {
            if let Some((edge, at)) = attempt.interference.pierced_by[face] {
                let name = || format!("edge {} at {}", graph.drawn_as[edge] + 1, place(&at));
                self.piercing.add([graph.segment(edge), [at; 2]], name);
            }
            for &(rival, vertex) in &attempt.interference.rivals[face] {
                if rival > face && shown.contains(&rival) && named.insert([face, rival]) {
                    self.cutting
                        .add(outline(face).chain(outline(rival)), || format!("at {}", place(&graph.points[vertex])));
                }
            }
        }
    }

    /// Where edges lack faces, their shortest loops are the faces that were meant. Returns the edges of the warped ones.
    fn add_warped_loops(&mut self, graph: &Graph, attempt: &Attempt, tolerance: f64) -> FxHashSet<usize> {
        let mut budget = Budget(WARP_STEPS);
        let mut faces_at = attempt.faces_at.clone();
        let mut explained = FxHashSet::default();
        let mut seen = FxHashSet::default();
        for edge in graph.linked_edges() {
            if faces_at[edge] >= 2 {
                continue;
            }
            let Some(ring) = shortest_loop(graph, edge, |edge| faces_at[edge] < 2, &mut budget) else { continue };
            let points: Vec<Point> = ring.iter().map(|&vertex| graph.points[vertex]).collect();
            let warp = Fit::of(points.iter().copied()).map_or(0.0, |fit| fit.warp(points.iter().copied()));
            let mut edges: Vec<usize> = ring_sides(&ring).filter_map(|side| graph.edge_between(side)).collect();
            edges.sort_unstable();
            if warp > tolerance && seen.insert(edges.clone()) {
                self.warped.add(ring_sides(&points), || {
                    let numbers: Vec<String> =
                        edges.iter().take(8).map(|&edge| (graph.drawn_as[edge] + 1).to_string()).collect();
                    let (numbers, more) = (numbers.join(" "), if edges.len() > 8 { " …" } else { "" });
                    format!("edges {numbers}{more} at {} ({:.1} mm off)", place(&points[0]), warp * 1e3)
                });
                edges.iter().for_each(|&edge| faces_at[edge] += 1);
                explained.extend(edges);
            }
        }
        explained
    }

    pub fn into_problems(self, search: &Search) -> Vec<Problem> {
        let kinds = [
            (
                self.unusable,
                ["an edge without usable ends", "edges without usable ends", "give each two vertices in range"],
            ),
            (self.dangling, ["a dangling edge", "dangling edges", "join or delete each loose end"]),
            (
                self.crossing,
                ["a pair of crossing edges", "pairs of crossing edges", "part them, or add a vertex there"],
            ),
            (
                self.piercing,
                ["an edge piercing a face", "edges piercing faces", "move each clear, or end it on the face"],
            ),
            (self.cutting, ["two faces that cut each other", "pairs of faces that cut each other", "move them apart"]),
            (
                self.warped,
                [
                    "a loop that is not flat",
                    "loops that are not flat",
                    "flatten or divide each, or raise the tolerance",
                ],
            ),
            (
                self.one_sided,
                ["a surface with only one side", "surfaces with only one side", "no solid has these edges"],
            ),
            (
                self.unclosed,
                ["an edge without two faces", "edges without two faces", "close the frame there, or delete them"],
            ),
        ];
        let mut problems: Vec<Problem> =
            kinds.into_iter().filter_map(|(faults, words)| faults.into_problem(self.source, words)).collect();
        if search.bound_met {
            let found = match search.solutions {
                MOST_SOLUTIONS => format!("only {MOST_SOLUTIONS} solids are listed"),
                _ => "solids may have been missed".into(),
            };
            let predicate = format!("met the search's bound, so {found}; limit the faces' corners, or split the frame");
            problems.push(Problem::about(self.source, predicate));
        }
        problems
    }
}

/// The vertices of the shortest loop through `edge` whose other edges all are `open`.
fn shortest_loop(graph: &Graph, edge: usize, open: impl Fn(usize) -> bool, budget: &mut Budget) -> Option<Vec<usize>> {
    let [start, goal] = graph.edges[edge];
    let mut came_from = FxHashMap::from_iter([(start, None)]);
    let mut queue = VecDeque::from([start]);
    while let Some(vertex) = queue.pop_front().filter(|_| budget.spend(1)) {
        if vertex == goal {
            return Some(std::iter::successors(Some(goal), |vertex| came_from[vertex]).collect());
        }
        for link in graph.around[vertex].iter().filter(|link| link.edge != edge && open(link.edge)) {
            if let Entry::Vacant(entry) = came_from.entry(link.to) {
                entry.insert(Some(vertex));
                queue.push_back(link.to);
            }
        }
    }
    None
}
