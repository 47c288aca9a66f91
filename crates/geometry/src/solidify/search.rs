//! Finds the sets of candidates that put two faces at every edge (section 3.3).

use smallvec::SmallVec;

use super::{Budget, candidates::Candidate, interference::Interference};

/// The paper's table of edges against candidates, with what has been decided so far.
pub(super) struct Table<'a> {
    pub candidates: &'a [Candidate],
    /// For each edge its candidates, each with the way that it runs along the edge.
    pub at_edge: Vec<SmallVec<[(usize, bool); 4]>>,
    taken: Vec<Option<bool>>,
    /// The decided candidates, in order, so that an assumption can be taken back.
    trail: Vec<usize>,
    /// Whether `open_parts` has reached each candidate.
    reached: Vec<bool>,
}

impl<'a> Table<'a> {
    pub fn new(candidates: &'a [Candidate], edge_count: usize) -> Self {
        let mut at_edge = vec![SmallVec::new(); edge_count];
        for (face, candidate) in candidates.iter().enumerate() {
            candidate.edges.iter().for_each(|&(edge, forward)| at_edge[edge].push((face, forward)));
        }
        let count = candidates.len();
        Self { candidates, at_edge, taken: vec![None; count], trail: Vec::new(), reached: vec![false; count] }
    }

    pub fn is_taken(&self, face: usize) -> bool {
        self.taken[face] == Some(true)
    }

    /// The taken faces at an edge.
    pub fn taken_at(&self, edge: usize) -> impl Iterator<Item = (usize, bool)> {
        self.at_edge[edge].iter().copied().filter(|&(face, _)| self.is_taken(face))
    }

    /// A state to go back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|face| self.taken[face] = None);
    }

    /// Decides a candidate without drawing conclusions. False if it was decided the other way.
    pub fn decide(&mut self, face: usize, take: bool) -> bool {
        if self.taken[face].is_none() {
            self.trail.push(face);
        }
        *self.taken[face].get_or_insert(take) == take
    }

    /// Decides all that `edges` force before anything is assumed. False if they cannot all have two faces.
    pub fn settle(&mut self, edges: &[usize]) -> bool {
        let mark = self.mark();
        edges.iter().all(|&edge| self.conclude_at(edge)) && self.propagate(mark, None)
    }

    /// The paper's rules 4 to 6.
    fn conclude_at(&mut self, edge: usize) -> bool {
        let count = |state| self.at_edge[edge].iter().filter(|&&(face, _)| self.taken[face] == state).count();
        let (taken, open) = (count(Some(true)), count(None));
        if open > 0 && (taken == 2 || taken + open == 2) {
            for place in 0..self.at_edge[edge].len() {
                self.decide(self.at_edge[edge][place].0, taken < 2);
            }
        }
        taken <= 2 && taken + open >= 2
    }

    /// Draws the conclusions of every decision since `mark`. False on a contradiction.
    fn propagate(&mut self, mut mark: usize, avoid: Option<&Interference>) -> bool {
        let candidates = self.candidates;
        while let Some(&face) = self.trail.get(mark) {
            mark += 1;
            if let Some(avoid) = avoid.filter(|_| self.is_taken(face))
                && (avoid.pierced_by[face].is_some()
                    || !avoid.rivals[face].iter().all(|&(rival, _)| self.decide(rival, false)))
            {
                return false;
            }
            if !candidates[face].edges.iter().all(|&(edge, _)| self.conclude_at(edge)) {
                return false;
            }
        }
        true
    }

    /// The undecided ones of `faces`, in groups that share no edge and so can be searched apart.
    /// Neighbours follow each other, so a wrong assumption fails soon.
    pub fn open_parts(&mut self, faces: &[usize]) -> Vec<Vec<usize>> {
        let mut parts = Vec::new();
        for &first in faces {
            let mut reach =
                |face: usize| self.taken[face].is_none() && !std::mem::replace(&mut self.reached[face], true);
            if !reach(first) {
                continue;
            }
            let mut part = vec![first];
            let mut visited = 0;
            while let Some(&face) = part.get(visited) {
                visited += 1;
                let neighbours = self.candidates[face].edges.iter().flat_map(|&(edge, _)| &self.at_edge[edge]);
                part.extend(neighbours.map(|&(other, _)| other).filter(|&other| reach(other)));
            }
            parts.push(part);
        }
        parts
    }

    /// Calls `visit` with the taken faces of each combination of `part`, until the budget ends.
    ///
    /// With `avoid`, combinations that interfere are cut off at their first fault instead of being listed.
    pub fn for_each_combination(
        &mut self,
        part: &[usize],
        avoid: Option<&Interference>,
        budget: &mut Budget,
        mut visit: impl FnMut(&Self, Vec<usize>),
    ) {
        let start = self.mark();
        // Each is a place in `part`, the state to start from, and whether to take the face.
        let mut assumptions = vec![(0, start, false), (0, start, true)];
        while let Some((place, mark, take)) = assumptions.pop() {
            self.undo_to(mark);
            let holds = self.decide(part[place], take) && self.propagate(mark, avoid);
            if !budget.spend(1 + self.mark() - mark) {
                break;
            }
            if !holds {
                continue;
            }
            if let Some(next) = (place..part.len()).find(|&next| self.taken[part[next]].is_none()) {
                assumptions.extend([false, true].map(|take| (next, self.mark(), take)));
            } else {
                budget.spend(part.len());
                visit(self, part.iter().copied().filter(|&face| self.is_taken(face)).collect());
            }
        }
        self.undo_to(start);
    }
}
