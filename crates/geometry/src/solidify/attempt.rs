//! Runs the paper's five stages on one graph at one tolerance, object by object.

use super::{
    Budget, MOST_SOLUTIONS, Options, buried,
    candidates::{self, Candidate},
    graph::Graph,
    interference::{self, Interference},
    loops,
    ranking::{self, Reading},
    search::Table,
    sides::Sides,
};
use crate::{Brep, brep::Partition};

/// Steps for finding loops and their interference: this many, and more for each edge.
const LOOP_STEPS: (usize, usize) = (3_000_000, 200);
/// Steps for each pass of the search: this many, and more for each candidate.
const SEARCH_STEPS: (usize, usize) = (100_000, 50);

/// Edges and candidates that hang together.
#[derive(Debug, Default)]
pub(super) struct Object {
    /// The faces of every reading; if there is no reading, the faces that are worth showing.
    pub settled: Vec<usize>,
    /// The other faces of each solid, best first.
    pub readings: Vec<Reading>,
    pub combinations: usize,
    pub orientable: usize,
}

impl Object {
    fn first_faces(&self) -> impl Iterator<Item = &usize> {
        self.settled.iter().chain(self.readings.iter().take(1).flat_map(|reading| &reading.faces))
    }

    pub fn is_solid(&self) -> bool {
        !self.readings.is_empty()
    }
}

/// What a graph gave.
pub(super) struct Attempt {
    pub candidates: Vec<Candidate>,
    pub interference: Interference,
    pub objects: Vec<Object>,
    /// For each edge, how many faces it has in the first reading.
    pub faces_at: Vec<u8>,
    /// For each edge, how many candidates it has.
    pub candidates_at: Vec<usize>,
    pub bound_met: bool,
    pub tolerance: f64,
    /// How many candidates there were before any edge was left out as buried.
    pub candidate_count: usize,
}

impl Attempt {
    pub fn new(graph: &Graph, tolerance: f64, options: &Options) -> Self {
        let mut budget = Budget(LOOP_STEPS.0 + LOOP_STEPS.1 * graph.edges.len());
        let loops = loops::find(graph, tolerance, options, &mut budget);
        let candidates = candidates::from_loops(graph, loops, tolerance, options);
        let interference = interference::find(graph, &candidates, 2.5 * tolerance, &mut budget);

        let steps = SEARCH_STEPS.0 + SEARCH_STEPS.1 * candidates.len();
        let mut solver = Solver {
            table: Table::new(&candidates, graph.edges.len()),
            sides: Sides::new(candidates.len()),
            interference: &interference,
            listing: Budget(steps),
            pruning: Budget(steps),
            bound_met: budget.is_spent(),
        };
        let mut is_crossed = vec![false; graph.edges.len()];
        interference.crossings.iter().flat_map(|(edges, _)| edges).for_each(|&edge| is_crossed[edge] = true);
        let solve = |edges: &Vec<usize>| solver.solve(edges, edges.iter().any(|&edge| is_crossed[edge]));
        let objects: Vec<Object> = objects(graph, &candidates, &interference).iter().map(solve).collect();

        let mut faces_at = vec![0; graph.edges.len()];
        for &face in objects.iter().flat_map(Object::first_faces) {
            candidates[face].edges.iter().for_each(|&(edge, _)| faces_at[edge] += 1);
        }
        let candidates_at = solver.table.at_edge.iter().map(|faces| faces.len()).collect();
        let bound_met = solver.bound_met;
        let candidate_count = candidates.len();
        Self { candidates, interference, objects, faces_at, candidates_at, bound_met, tolerance, candidate_count }
    }

    /// This attempt, or if it is better one without the edges that are buried among blocks.
    pub fn or_skin(self, graph: &Graph, options: &Options) -> Self {
        if self.faults() == 0 {
            return self;
        }
        let buried = buried::edges(graph, &self.candidates, &self.interference);
        if buried.is_empty() {
            return self;
        }
        let mut skin = Self::new(&graph.without(&buried), self.tolerance, options);
        buried.iter().for_each(|&edge| skin.faces_at[edge] = 2);
        let is_better = skin.faults() < self.faults() && skin.objects.iter().all(Object::is_solid);
        if is_better { Self { candidate_count: self.candidate_count, ..skin } } else { self }
    }

    /// The faces of the first reading.
    pub fn first_solid(&self, graph: &Graph) -> Brep {
        let faces = self.objects.iter().flat_map(Object::first_faces).map(|&face| self.candidates[face].face.clone());
        let mut solid = Brep { vertices: graph.points.clone(), faces: faces.collect() };
        solid.orient_with_cavities();
        solid
    }

    /// How far this is from a solid that uses every edge; 0 if it is one.
    pub fn faults(&self) -> usize {
        let missing: usize = self.faces_at.iter().map(|&count| usize::from(2 - count)).sum();
        missing + self.objects.iter().filter(|object| !object.is_solid()).count()
    }
}

/// The edges of each object. A hole ties its ring to the face around it.
fn objects(graph: &Graph, candidates: &[Candidate], interference: &Interference) -> Vec<Vec<usize>> {
    let mut joined = Partition::new(graph.points.len());
    graph.linked_edges().for_each(|edge| joined.join(graph.edges[edge][0], graph.edges[edge][1]));
    for (candidate, rivals) in candidates.iter().zip(&interference.rivals) {
        let rivals = rivals.iter().map(|&(rival, _)| &candidates[rival].face.outer);
        candidate.face.holes.iter().chain(rivals).for_each(|ring| joined.join(ring[0], candidate.face.outer[0]));
    }
    joined.gather(graph.linked_edges(), |&edge| graph.edges[edge][0])
}

struct Solver<'a> {
    table: Table<'a>,
    sides: Sides,
    interference: &'a Interference,
    /// For listing every combination, as the paper does.
    listing: Budget,
    /// For going on without those that interfere, if they prove too many.
    pruning: Budget,
    bound_met: bool,
}

impl Solver<'_> {
    fn solve(&mut self, edges: &[usize], is_crossed: bool) -> Object {
        let mut faces: Vec<usize> = edges.iter().flat_map(|&edge| &self.table.at_edge[edge]).map(|at| at.0).collect();
        faces.sort_unstable();
        faces.dedup();
        let mark = self.table.mark();
        let mut object = if self.table.settle(edges) { self.search(&faces) } else { Object::default() };
        if is_crossed || !object.is_solid() {
            self.table.undo_to(mark);
            object.readings.clear();
            object.settled = self.likeliest_faces(faces);
        }
        object
    }

    fn search(&mut self, faces: &[usize]) -> Object {
        let settled: Vec<usize> = faces.iter().copied().filter(|&face| self.table.is_taken(face)).collect();
        let orientable = self.sides.settle(&self.table, &settled).into();
        let mut object = Object { settled, readings: Vec::new(), combinations: 1, orientable };
        let mut lists = Vec::new();
        for part in self.table.open_parts(faces) {
            let mut found = self.search_part(&part, false);
            if self.listing.is_spent() {
                let pruned = self.search_part(&part, true);
                found.combinations = found.combinations.max(pruned.combinations);
                found.orientable = found.orientable.max(pruned.orientable);
                if pruned.readings.len() >= found.readings.len() {
                    found.readings = pruned.readings;
                }
                self.bound_met = true;
            }
            object.combinations = object.combinations.saturating_mul(found.combinations);
            object.orientable = object.orientable.saturating_mul(found.orientable);
            lists.push(found.readings);
        }
        let is_possible = object.orientable > 0 && lists.iter().all(|list| !list.is_empty());
        if is_possible && is_clear(&self.table, self.interference, &object.settled) {
            object.readings = self.combine(&lists);
        }
        object
    }

    fn search_part(&mut self, part: &[usize], prune: bool) -> Object {
        let mut found = Object::default();
        let budget = if prune { &mut self.pruning } else { &mut self.listing };
        self.table.for_each_combination(part, prune.then_some(self.interference), budget, |table, faces| {
            found.combinations += 1;
            if self.sides.allow(table, &faces) {
                found.orientable += 1;
                if is_clear(table, self.interference, &faces) {
                    found.readings.push(Reading::of(faces, table.candidates));
                }
            }
        });
        found.readings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        found
    }

    /// The best readings of the whole object. Parts that are each sound may still clash with one another.
    fn combine(&mut self, lists: &[Vec<Reading>]) -> Vec<Reading> {
        let mut readings = Vec::new();
        for (tried, pick) in ranking::cheapest_first(lists).enumerate() {
            if readings.len() > MOST_SOLUTIONS || tried > 8 * MOST_SOLUTIONS {
                self.bound_met = true;
                break;
            }
            let (faces, mark) = (pick.faces(lists), self.table.mark());
            let is_sound = lists.len() < 2
                || (faces.iter().all(|&face| self.table.decide(face, true))
                    && is_clear(&self.table, self.interference, &faces)
                    && self.sides.allow(&self.table, &faces));
            self.table.undo_to(mark);
            readings.extend(is_sound.then(|| Reading::of(faces, self.table.candidates)));
        }
        readings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        readings
    }

    /// For an object that is no solid: as many faces as fit, those first whose edges have no others to choose from.
    fn likeliest_faces(&mut self, faces: Vec<usize>) -> Vec<usize> {
        let candidates = self.table.candidates;
        let doubt = |face: usize| {
            let edges = &candidates[face].edges;
            edges.iter().filter(|&&(edge, _)| self.table.at_edge[edge].len() > 2).count() as f64 / edges.len() as f64
        };
        let mut ranked: Vec<(f64, usize)> = faces.into_iter().map(|face| (doubt(face), face)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(candidates[a.1].area.total_cmp(&candidates[b.1].area)));
        let mut shown = Vec::new();
        for (doubt, face) in ranked {
            let has_room = candidates[face].edges.iter().all(|&(edge, _)| self.table.taken_at(edge).count() < 2);
            if has_room && (doubt < 1.0 || is_clear(&self.table, self.interference, &[face])) {
                self.table.decide(face, true);
                shown.push(face);
            }
        }
        shown
    }
}

/// Whether no edge and no taken face passes through any of `faces`.
fn is_clear(table: &Table, interference: &Interference, faces: &[usize]) -> bool {
    faces.iter().all(|&face| {
        interference.pierced_by[face].is_none()
            && interference.rivals[face].iter().all(|&(rival, _)| !table.is_taken(rival))
    })
}
