//! Narrows the cuts that made the surface pass through itself, which no check within one face can foresee.

use std::collections::BTreeMap;

use super::{
    bottleneck::Bottleneck,
    limits::Limits,
    links::Links,
    mesh::{Mesh, Parent},
};
use crate::Point;

/// A cap that the first level puts on the cut of one vertex or one edge.
#[derive(Debug, Clone, Copy)]
struct Cap {
    /// How many rounds have found a crossing here.
    strikes: usize,
    /// The last of those rounds.
    round: usize,
    /// For an edge, the distances along it between which the crossings lie.
    span: [f64; 2],
}

impl Cap {
    /// It falls gently at first, so that the cut is left nearly as large as fits, and ends at nothing.
    fn scale(&self) -> f64 {
        const SCALES: [f64; 11] = [1.0, 0.8, 0.64, 0.5, 0.38, 0.28, 0.2, 0.12, 0.06, 0.02, 0.005];
        SCALES.get(self.strikes).copied().unwrap_or(0.0)
    }
}

/// The caps on the sharp body's vertices, and on its edges by their lower sides.
#[derive(Debug, Default)]
pub(super) struct Caps {
    vertices: BTreeMap<usize, Cap>,
    edges: BTreeMap<usize, Cap>,
}

impl Caps {
    /// Tightens the caps on what made two faces that cross `at` a point, once in each `round`.
    pub fn tighten(&mut self, parents: [Parent; 2], at: &Point, round: usize, mesh: &Mesh, links: &Links) {
        let strike = |caps: &mut BTreeMap<usize, Cap>, key: usize, span: [f64; 2]| {
            let cap = caps.entry(key).or_insert(Cap { strikes: 1, round, span });
            cap.strikes += usize::from(std::mem::replace(&mut cap.round, round) != round);
            cap.span = [cap.span[0].min(span[0]), cap.span[1].max(span[1])];
        };
        let distance = |side: &usize| (mesh.points[links.sides[*side].from] - at).norm();
        let are_both_old = parents.iter().all(|parent| matches!(parent, Parent::Face(_)));
        for parent in parents {
            match parent {
                Parent::Vertex(side) => strike(&mut self.vertices, links.sides[side].from, [0.0; 2]),
                Parent::Edge([side, _]) => {
                    let own = &links.sides[side];
                    let along = (at - mesh.points[own.from]).dot(&own.along).clamp(0.0, own.length);
                    strike(&mut self.edges, side, [along; 2]);
                }
                // An old face moves only where its corners slide, or if it was not flat.
                Parent::Face(face) if are_both_old => {
                    let nearest = mesh.corners_of(&mesh.faces[face]).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                    nearest.into_iter().for_each(|side| strike(&mut self.vertices, links.sides[side].from, [0.0; 2]));
                }
                Parent::Face(_) => {}
            }
        }
    }

    pub fn apply(&self, limits: &mut Limits) {
        let level = limits.level;
        for (&point, cap) in &self.vertices {
            level.links.fans[point].into_iter().for_each(|side| limits.lower(side, cap.scale()));
        }
        let mut chains: BTreeMap<u32, f64> = BTreeMap::new();
        for (&edge, cap) in &self.edges {
            let Some(cut) = level.sides[edge].cut else { continue };
            if let Some(curve) = cut.curve {
                chains.entry(curve).and_modify(|least| *least = least.min(cap.scale())).or_insert(cap.scale());
            }
            // A crossing that stays may come from anywhere along a strip.
            let margin = limits.widest_band(edge) * cap.strikes as f64 / 2.0;
            let span = [(cap.span[0] - margin).max(0.0), (cap.span[1] + margin).min(level.sides[edge].length)];
            limits.narrow(Bottleneck { edge, ends: span.map(|at| (at, cap.scale())) });
        }
        // A curve narrows as a whole, or it would be jagged.
        for (edge, side) in level.sides.iter().enumerate().filter(|_| !chains.is_empty()) {
            if let Some(&scale) = side.cut.and_then(|cut| chains.get(&cut.curve?)) {
                limits.narrow(Bottleneck { edge, ends: [(0.0, scale), (side.length, scale)] });
            }
        }
    }
}
