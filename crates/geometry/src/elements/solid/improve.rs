//! Improves a body one change at a time.
//!
//! A minimum cut can price areas, but not corners or whether a face holds its element. So each face in turn is carried on
//! past a neighbour, and the change is kept if the faces are likelier.

use rayon::prelude::*;

use super::{
    body::{Body, Change},
    flood::Flood,
    graph::Graph,
    pushes::{Push, Stale, pushes},
};
use crate::Bounds;

/// A change must gain this much, so that rounding decides nothing.
const LEAST_GAIN: f64 = 1e-6;

/// The most passes over the faces that changed.
const PASSES: usize = 12;

/// This many pushes take long enough to share among the cores.
const MANY: usize = 64;

/// The most cores that share them. Each needs tables as large as the complex.
const MOST_CORES: usize = 4;

/// Creases this near a change, in metres, are tried again.
const NEAR: f64 = 0.5;

/// A change that costs less than this, and moves this many square metres, may be the first of two that gain together.
const AFFORDABLE: f64 = 4.0;
const NOTICEABLE: f64 = 2.0;

/// A body, and the work space for changing it.
pub(super) struct Improver<'a> {
    pub body: Body<'a>,
    floods: Vec<Flood>,
}

impl<'a> Improver<'a> {
    pub fn new(graph: &'a Graph, inside: Vec<bool>) -> Self {
        let mut flood = Flood::new(graph, inside.clone());
        Self { body: Body::new(graph, inside, &mut flood.tracer), floods: vec![flood] }
    }

    pub fn change(&mut self, push: &Push) -> Option<Change> {
        self.floods[0].change(&self.body, push)
    }

    /// Makes `change`, and returns the one that undoes it.
    fn apply(&mut self, change: Change) -> Change {
        self.floods.iter_mut().for_each(|flood| flood.follow(&change));
        self.body.apply(change)
    }

    /// Each push at a `stale` surface that leads to a body, with what that adds to the cost; the cheapest first.
    pub fn priced(&mut self, stale: &Stale) -> Vec<(f64, Push)> {
        let (body, pushes) = (&self.body, pushes(&self.body, stale, false));
        let price = |flood: &mut Flood, push: &Push| flood.change(body, push).map(|change| change.cost);
        let cores = if pushes.len() < MANY { 1 } else { rayon::current_num_threads().min(MOST_CORES) };
        self.floods.resize_with(self.floods.len().max(cores), || Flood::new(body.graph, body.inside.clone()));
        let share = |(first, flood): (usize, &mut Flood)| -> Vec<Option<f64>> {
            pushes.iter().skip(first).step_by(cores).map(|push| price(flood, push)).collect()
        };
        let costs: Vec<_> = match &mut self.floods[..cores] {
            [only] => vec![share((0, only))],
            several => several.par_iter_mut().enumerate().map(share).collect(),
        };
        let with_cost = |(index, push): (usize, Push)| Some((costs[index % cores][index / cores]?, push));
        let mut priced: Vec<(f64, Push)> = pushes.into_iter().enumerate().filter_map(with_cost).collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced
    }

    /// Makes every change that gains, beginning where the body is `stale`.
    pub fn descend(&mut self, mut stale: Stale) {
        for _ in 0..PASSES {
            if stale.iter().all(Option::is_none) {
                break;
            }
            stale = self.pass(&stale, AFFORDABLE);
        }
    }

    /// Makes the changes that gain by themselves where the body is `stale`, and goes no further.
    pub fn descend_once(&mut self, stale: &Stale) {
        self.pass(stale, -LEAST_GAIN);
    }

    /// Tries the changes that cost less than `affordable` where the body is `stale`, and says where it is stale then.
    fn pass(&mut self, stale: &Stale, affordable: f64) -> Stale {
        self.body.loosen();
        let priced = self.priced(stale);
        let (mut stale, mut last) = (vec![None; stale.len()], f64::MIN);
        for (cost, push) in priced.iter().take_while(|(cost, _)| *cost < affordable) {
            // Several pushes lead to one body.
            if std::mem::replace(&mut last, *cost) == *cost && *cost >= -LEAST_GAIN {
                continue;
            }
            match self.change(push) {
                Some(change) if change.cost < -LEAST_GAIN => {
                    self.mark(&change, &mut stale);
                    self.apply(change);
                }
                Some(change) if change.cost < affordable => self.try_with_another(change, &mut stale),
                _ => {}
            }
        }
        stale
    }

    /// Marks the surfaces of `change` as stale round it.
    fn mark(&self, change: &Change, stale: &mut Stale) {
        let graph = self.body.graph;
        let corners = change.sides.iter().flat_map(|&side| graph.layout.complex.corners(graph.facet(side)));
        let Some(near) = Bounds::around(corners).map(|bounds| bounds.grown(NEAR)) else { return };
        for (surface, _) in &change.faces {
            let own = &mut stale[*surface as usize];
            *own = Some(own.map_or(near, |own| own.union(&near)));
        }
    }

    /// Makes `first`, which gains nothing by itself, if a second change then gains more than it cost.
    fn try_with_another(&mut self, first: Change, stale: &mut Stale) {
        let moved: f64 = first.sides.iter().map(|&side| self.body.graph.area(side)).sum();
        if moved < NOTICEABLE || first.changes_honoured {
            return;
        }
        let mut near = vec![None; stale.len()];
        self.mark(&first, &mut near);
        let undo = self.apply(first);
        let mut best: Option<Change> = None;
        for push in pushes(&self.body, &near, true) {
            let second = self.change(&push).filter(|second| second.cost < undo.cost - LEAST_GAIN);
            best = best.into_iter().chain(second).min_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        if let Some(second) = &best {
            self.mark(&undo, stale);
            self.mark(second, stale);
        }
        self.apply(best.unwrap_or(undo));
    }

    /// The sets of neighbouring cells on which `other` differs.
    fn patches(&self, other: &[bool]) -> Vec<Vec<u32>> {
        let graph = self.body.graph;
        let mut patches = Vec::new();
        let mut differs: Vec<bool> = other.iter().zip(&self.body.inside).map(|(a, b)| a != b).collect();
        for start in 0..differs.len() as u32 {
            if !std::mem::take(&mut differs[start as usize]) || graph.sides_of(start).next().is_none() {
                continue;
            }
            let (mut patch, mut next) = (vec![start], 0);
            while let Some(&cell) = patch.get(next) {
                let beside = graph.sides_of(cell).map(|side| graph.outer(side));
                patch.extend(beside.filter(|&cell| std::mem::take(&mut differs[cell as usize])));
                next += 1;
            }
            patches.push(patch);
        }
        patches
    }

    /// Takes each patch on which `other` differs, if that gains, and goes on from there.
    pub fn merge(&mut self, other: &[bool]) {
        let mut stale = vec![None; self.body.faces.len()];
        for patch in self.patches(other) {
            let change = self.floods[0].flip(&self.body, patch);
            if change.cost < -LEAST_GAIN {
                self.mark(&change, &mut stale);
                self.apply(change);
            }
        }
        self.descend(stale);
    }
}
