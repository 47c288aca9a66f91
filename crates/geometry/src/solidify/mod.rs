//! Turns edges into solids, after Momoi and Fukui, "A Conversion Algorithm from Wireframe Models to Solid Models".
//!
//! Flat loops become candidate faces, a search finds every combination with two faces at each edge,
//! and those that are one-sided or pass through themselves are rejected. Any input gives a result:
//! where there is no solid, it holds the faces that were found and [`Problem`]s that say why.

mod attempt;
mod blocks;
mod buried;
mod candidates;
mod clusters;
mod diagnosis;
mod fit;
mod graph;
mod interference;
mod loops;
mod nearby;
mod ranking;
mod search;
mod sides;
mod tolerances;

use ranking::{Pick, Reading};

use crate::{Brep, Point, Problem, Source, tolerance::LARGEST_COORDINATE};

/// The most solids that are listed for one frame.
pub const MOST_SOLUTIONS: usize = 256;

/// What counts as a face.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Options {
    /// How far a vertex may lie off its face's plane, and the widest gap that is closed.
    /// By default [`crate::tolerance::SURVEY`], or a hundredth of an object's size if that is less.
    pub tolerance: Option<f64>,
    /// The most corners that a face may have. A vertex within a straight side is no corner.
    pub max_corners: Option<usize>,
    /// Whether faces must be convex, and so without holes.
    pub convex: bool,
}

/// What the search for a frame's solids found, stage by stage.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Search {
    /// How many flat loops could be faces.
    pub candidate_faces: usize,
    /// How many sets of them put two faces at every edge.
    pub combinations: usize,
    /// How many of those have two sides.
    pub orientable: usize,
    /// How many solids the frame can be, up to [`MOST_SOLUTIONS`].
    pub solutions: usize,
    /// Whether the search stopped at its bound, so that there may be more of each.
    pub bound_met: bool,
}

/// All readings of a frame. Each is assembled only when it is asked for.
#[derive(Debug, Clone)]
pub struct Solidified {
    /// The counts.
    pub search: Search,
    /// What keeps the frame from being a solid, and what was left out.
    pub problems: Vec<Problem>,
    candidates: Brep,
    /// The faces of every reading.
    settled: Vec<usize>,
    /// For each ambiguous object, the rest of its faces in each of its readings.
    choices: Vec<Vec<Reading>>,
    ranked: Vec<Pick>,
}

impl Solidified {
    /// The solid that people most likely mean, or the faces that were found if there is none.
    pub fn first(&self) -> Brep {
        self.solid(0).unwrap_or_default()
    }

    /// The solid of this rank, counted from 0. Objects that do not close are the same faces in each.
    pub fn solid(&self, rank: usize) -> Option<Brep> {
        let mut faces = self.ranked.get(rank)?.faces(&self.choices);
        faces.extend(&self.settled);
        faces.sort_unstable();
        let faces = faces.into_iter().map(|face| self.candidates.faces[face].clone()).collect();
        let mut brep = Brep { vertices: self.candidates.vertices.clone(), faces };
        brep.compact();
        brep.orient_with_cavities();
        Some(brep)
    }
}

/// Finds the solids whose edges are `edges`, which are pairs of indices into `vertices`.
///
/// An edge with a missing or unusable vertex is left out with a problem.
pub fn solidify(vertices: &[Point], edges: &[[usize; 2]], options: &Options, source: Source) -> Solidified {
    let is_usable = |&vertex: &usize| {
        vertices.get(vertex).is_some_and(|point| point.iter().all(|part| part.abs() <= LARGEST_COORDINATE))
    };
    let (usable, unusable): (Vec<usize>, Vec<usize>) =
        (0..edges.len()).partition(|&edge| edges[edge].iter().all(is_usable));
    let drawn = graph::Drawn { vertices, edges };
    let mut findings = diagnosis::Findings::new(source, &unusable);
    let mut search = Search { combinations: 1, orientable: 1, ..Search::default() };
    let (mut candidates, mut settled, mut choices) = (Brep::default(), Vec::new(), Vec::new());
    let (mut solids, mut unsolved) = (0, 0);

    for cluster in clusters::find(drawn, usable, options) {
        let (graph, attempt) = tolerances::tightest_attempt(drawn, &cluster.edges, options);
        let shift = candidates.faces.len();
        search.candidate_faces += attempt.candidate_count;
        if let Some(skin) = blocks::united(drawn, &cluster, (&graph, &attempt), options) {
            settled.extend(shift..shift + skin.faces.len());
            candidates.absorb(skin);
            solids += 1;
            continue;
        }
        findings.add(&graph, &attempt, tolerances::widest(&graph.points, options));
        let faces = attempt.candidates.into_iter().map(|found| found.face).collect();
        candidates.absorb(Brep { vertices: graph.points, faces });
        search.bound_met |= attempt.bound_met;
        for mut object in attempt.objects {
            search.combinations = search.combinations.saturating_mul(object.combinations);
            search.orientable = search.orientable.saturating_mul(object.orientable);
            *(if object.is_solid() { &mut solids } else { &mut unsolved }) += 1;
            settled.extend(object.settled.iter().map(|face| face + shift));
            object.readings.iter_mut().flat_map(|reading| &mut reading.faces).for_each(|face| *face += shift);
            match object.readings.as_slice() {
                [] => {}
                [only] => settled.extend(&only.faces),
                _ => choices.push(object.readings),
            }
        }
    }
    let mut ranked: Vec<Pick> = ranking::cheapest_first(&choices).take(MOST_SOLUTIONS + 1).collect();
    search.bound_met |= ranked.len() > MOST_SOLUTIONS;
    ranked.truncate(MOST_SOLUTIONS);
    candidates.faces.iter_mut().for_each(|face| face.source = source);
    if solids + unsolved == 0 {
        (search.combinations, search.orientable) = (0, 0);
    } else if unsolved == 0 {
        search.solutions = ranked.len();
    }
    Solidified { problems: findings.into_problems(&search), search, candidates, settled, choices, ranked }
}

/// The steps that a stage may still take. Counting steps, not time, keeps results the same on every machine.
struct Budget(usize);

impl Budget {
    /// Takes `steps`, and says whether any are left.
    fn spend(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps);
        !self.is_spent()
    }

    fn is_spent(&self) -> bool {
        self.0 == 0
    }
}
