//! What one level of subdivision asks of each edge and corner.

use super::{
    links::{Links, Side},
    mesh::{Kind, Mesh, halved},
    scheme::Scheme,
};
use crate::{Point, Vector};

/// A cut that is within this share of its width counts as full.
pub(super) const SLACK: f64 = 0.01;

/// A piece of an original edge.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    pub ends: [Point; 2],
    /// Whether every level so far gave it its whole width.
    pub is_full: bool,
}

/// A mesh, and what a scheme asks of it.
pub(super) struct Level<'a> {
    pub mesh: &'a Mesh,
    pub links: &'a Links,
    pub sides: &'a [Side],
    pub scheme: Scheme,
    pub is_first: bool,
    pub is_last: bool,
    /// For each side, its cut width; for `bisector` and `vector-sum`, its size.
    pub widths: Vec<f64>,
    /// For each side, how many times wider its cut will be after the last level.
    pub growth: Vec<f64>,
    /// For each point, whether it stays because it is on a border or no cut comes near.
    pub is_fixed: Vec<bool>,
    /// For each side that owns a new point, its shift with no limit. Empty at first.
    pub shifts: Vec<Vector>,
}

impl<'a> Level<'a> {
    /// Level `number` of `levels`, counted from 1.
    pub fn new(mesh: &'a Mesh, links: &'a mut Links, scheme: Scheme, number: u32, levels: u32) -> Self {
        let (mut widths, mut growth) = (vec![0.0; links.sides.len()], vec![1.0; links.sides.len()]);
        for index in 0..links.sides.len() {
            let Side { cut: Some(mut cut), twin: Some(twin), .. } = links.sides[index] else { continue };
            if twin < index {
                continue;
            }
            let mut width = cut.size;
            if scheme.has_radius() {
                let [left, right] = [index, twin].map(|side| &mesh.faces[links.sides[side].face]);
                let measured = || {
                    ((left.normal - right.normal).norm_squared()
                        / (left.normal + right.normal).norm_squared().max(1e-12))
                    .sqrt()
                };
                let bend = *cut.bend.get_or_insert_with(measured);
                // The paper's equation 3, in terms of the turn: the same at a convex edge and a hollow one.
                width *= bend - halved(bend);
                links.set_cut(index, cut);
                let has_means = scheme == Scheme::Combined && left.kind.max(right.kind) == Kind::NearVertex;
                if bend < 1e-7 && !has_means {
                    (links.sides[index].cut, links.sides[twin].cut, width) = (None, None, 0.0);
                } else if scheme == Scheme::Combined && number == 1 {
                    let last = (0..levels).fold(bend, |bend, _| halved(bend));
                    [growth[index], growth[twin]] = [(bend - last) / (bend - halved(bend)); 2];
                }
            }
            [widths[index], widths[twin]] = [width; 2];
        }
        let links: &Links = links;
        let can_move = |first: usize| links.around(first).any(|side| links.sides[side].cut.is_some());
        let is_fixed =
            links.fans.iter().zip(&mesh.shares).map(|(fan, &share)| share == 0.0 || !fan.is_some_and(can_move));
        Self {
            mesh,
            links,
            sides: &links.sides,
            scheme,
            is_first: number == 1,
            is_last: number == levels,
            widths,
            growth,
            is_fixed: is_fixed.collect(),
            shifts: Vec::new(),
        }
    }

    /// The side that owns the new point at which `side` starts.
    ///
    /// A side that stays sharp owns a point on itself, and a cut side that follows another owns the one between them.
    pub fn start_of(&self, side: usize) -> usize {
        let before = &self.sides[self.sides[side].previous];
        if self.sides[side].cut.is_some() && before.cut.is_none() { before.twin.unwrap_or(side) } else { side }
    }

    /// The side that owns the new point at which `side` ends.
    pub fn end_of(&self, side: usize) -> usize {
        let Side { cut, next, twin, .. } = self.sides[side];
        if cut.is_some() { next } else { twin.unwrap_or(next) }
    }

    /// The sides that own the two new ends of `side`.
    pub fn owners(&self, side: usize) -> [usize; 2] {
        [self.start_of(side), self.end_of(side)]
    }

    /// The two sides, other than a sharp one that it slides along, that end at the point of `owner`.
    pub fn sides_moved_by(&self, owner: usize) -> [usize; 2] {
        let Side { previous, twin, cut, .. } = self.sides[owner];
        [previous, twin.filter(|_| cut.is_none()).map_or(owner, |twin| self.sides[twin].next)]
    }

    /// How far into its face each end of `side` would go, with no limit.
    pub fn ideal_offsets(&self, side: usize) -> [f64; 2] {
        let Side { from, to, inward, cut, .. } = &self.sides[side];
        if self.scheme.is_parallel() || cut.is_none() {
            [*from, *to].map(|point| self.widths[side] * self.mesh.shares[point])
        } else {
            self.owners(side).map(|owner| self.shifts[owner].dot(inward).max(0.0))
        }
    }
}
