//! One choice of inside cells, with its faces.

use std::sync::Arc;

use super::{
    faces::{Faces, Tracer},
    graph::{FLOOR, Graph, Side},
};

pub(super) const NO_SIDE: Side = Side::MAX;

/// What turns one body into another.
pub(super) struct Change {
    /// The cells that flip.
    pub cells: Vec<u32>,
    /// The sides that are exposed or buried.
    pub sides: Vec<Side>,
    /// The new faces of each surface that changes.
    pub faces: Vec<(u32, Arc<Faces>)>,
    /// What it adds to the cost.
    pub cost: f64,
    /// Whether an element gains or loses its face.
    pub changes_honoured: bool,
}

pub(super) struct Body<'a> {
    pub graph: &'a Graph<'a>,
    /// For each cell.
    pub inside: Vec<bool>,
    /// For each cell, whether flipping it would cost an element its face.
    pub is_fixed: Vec<bool>,
    /// For each element, whether it was [marginal](Faces::marginal) when the cells were last fixed.
    pub is_marginal: Vec<bool>,
    /// For each surface. The floor has none.
    pub faces: Vec<Arc<Faces>>,
    /// For each edge, the sides whose faces end there.
    pub creases: Vec<[Side; 2]>,
}

impl<'a> Body<'a> {
    pub fn new(graph: &'a Graph, inside: Vec<bool>, tracer: &mut Tracer) -> Self {
        let mut sides = vec![Vec::new(); graph.layout.claims.len()];
        graph.exposed(&inside).for_each(|side| sides[graph.surface(side) as usize].push(side));
        let none = Arc::<Faces>::default();
        let mut body = Self {
            graph,
            inside,
            is_fixed: Vec::new(),
            is_marginal: Vec::new(),
            faces: vec![none.clone(); sides.len()],
            creases: vec![[NO_SIDE; 2]; graph.layout.complex.edge_count()],
        };
        let faces = (0..).zip(sides).filter(|(surface, sides)| *surface != FLOOR && !sides.is_empty());
        let faces = faces.map(|(surface, sides)| (surface, tracer.toggle(graph, &none, &sides))).collect();
        body.apply(Change { cells: Vec::new(), sides: Vec::new(), faces, cost: 0.0, changes_honoured: true });
        body
    }

    /// Makes `change`, and returns the one that undoes it.
    pub fn apply(&mut self, mut change: Change) -> Change {
        change.cells.iter().for_each(|&cell| self.inside[cell as usize] ^= true);
        for (surface, _) in &change.faces {
            for border in self.faces[*surface as usize].all.iter().flat_map(|face| &face.borders) {
                let slots = self.creases[border.edge as usize].iter_mut();
                slots.filter(|side| **side == border.side).for_each(|side| *side = NO_SIDE);
            }
        }
        for (surface, faces) in &mut change.faces {
            for border in faces.all.iter().flat_map(|face| &face.borders) {
                let slots = &mut self.creases[border.edge as usize];
                slots[usize::from(slots[0] != NO_SIDE)] = border.side;
            }
            std::mem::swap(&mut self.faces[*surface as usize], faces);
        }
        if change.changes_honoured {
            self.fix_cells();
        }
        Change { cost: -change.cost, ..change }
    }

    fn marginal(&self) -> Vec<bool> {
        let mut is_marginal = vec![false; self.graph.anchors.len()];
        self.faces.iter().flat_map(|faces| &faces.marginal).for_each(|&element| is_marginal[element] = true);
        is_marginal
    }

    /// Frees the cells of elements that have become marginal.
    pub fn loosen(&mut self) {
        if self.marginal().iter().zip(&self.is_marginal).any(|(is, was)| is > was) {
            self.fix_cells();
        }
    }

    fn fix_cells(&mut self) {
        let graph = self.graph;
        self.is_marginal = self.marginal();
        let is_firm = |&element: &usize| !graph.layout.is_slight[element] && !self.is_marginal[element];
        let firm = (0..graph.anchors.len()).filter(is_firm);
        let held =
            firm.flat_map(|element| &graph.anchors[element]).filter(|&&side| graph.is_exposed(side, &self.inside));
        let (inner, outer) = held.map(|&side| (graph.inner(side), graph.outer(side))).unzip();
        self.is_fixed.clone_from(&graph.is_always_outside);
        graph.spread(inner, true, &mut self.is_fixed);
        graph.spread(outer, false, &mut self.is_fixed);
    }

    /// The side across `edge` from `side`, unless that is of the floor.
    pub fn across(&self, edge: u32, side: Side) -> Option<Side> {
        self.creases[edge as usize].into_iter().find(|&other| other != side && other != NO_SIDE)
    }

    /// The elements that lie on no face, less the slight ones.
    pub fn unhonoured(&self) -> impl Iterator<Item = usize> {
        let is_slight = &self.graph.layout.is_slight;
        let is_marginal = self.marginal();
        (0..is_slight.len()).filter(move |&element| {
            !is_slight[element] && !is_marginal[element] && !self.graph.is_honoured(element, &self.inside)
        })
    }
}
