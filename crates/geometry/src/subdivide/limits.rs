//! How much of its ideal shift each new point gets.
//!
//! On the first level all points at a vertex get the same share, so a tight corner is a small copy of a
//! roomy one and the strips that lead to it are flat. On later levels each point has its own.

use super::{
    Scheme,
    flips::Flip,
    level::{Level, Stretch},
    mesh::Kind,
    step::{Maker, Step},
    taper::Narrows,
};
use crate::Vector;

/// The share of a side's length, or of a gap between sides, that cuts may use up.
pub(super) const ROOM: f64 = 0.98;

/// A shift shorter than this many metres would be lost in rounding.
const LEAST_SHIFT: f64 = 1e-9;

pub(super) struct Limits<'a> {
    pub level: &'a Level<'a>,
    /// By [`Self::handle`].
    scales: Vec<f64>,
    /// For each point, whether it stays where it is, so that the cuts run out towards it.
    pub is_pinned: Vec<bool>,
    /// In the order of their edges.
    pub narrows: Vec<Narrows>,
    /// For each point on the first level, its [`Self::guard_distance`].
    pub guards: Vec<f64>,
}

impl<'a> Limits<'a> {
    pub fn new(level: &'a Level<'a>) -> Self {
        let scales = vec![1.0; if level.is_first { level.mesh.points.len() } else { level.sides.len() }];
        let guards = vec![0.0; if level.is_first { level.mesh.points.len() } else { 0 }];
        let mut limits = Self { level, scales, is_pinned: level.is_fixed.clone(), narrows: Vec::new(), guards };
        if level.scheme == Scheme::Cylinder {
            return limits;
        }
        // The first level of `combined` leaves room for the later ones.
        if level.is_first || level.scheme != Scheme::Combined {
            for face in level.mesh.faces.iter().filter(|face| face.kind == Kind::Original) {
                if (level.is_first && !level.scheme.is_relative()) || !level.is_convex(face) {
                    limits.keep_apart(face);
                }
            }
            limits.narrows.sort_by_key(|narrows| narrows.edge);
        }
        limits.keep_sides();
        if level.is_first {
            for (point, fan) in level.links.fans.iter().enumerate() {
                let is_lost = |side: usize| limits.shift(side).amax() < LEAST_SHIFT;
                limits.is_pinned[point] |= fan.is_some_and(|first| level.links.around(first).all(is_lost));
                if level.scheme == Scheme::Combined && !level.is_last {
                    limits.guards[point] = fan.map_or(0.0, |first| limits.guard_distance(first));
                }
            }
        }
        limits
    }

    fn handle(&self, owner: usize) -> usize {
        if self.level.is_first { self.level.sides[owner].from } else { owner }
    }

    /// The share of its ideal shift that the point of `owner` gets.
    pub fn scale(&self, owner: usize) -> f64 {
        if self.is_pinned[self.level.sides[owner].from] { 0.0 } else { self.scales[self.handle(owner)] }
    }

    pub fn shift(&self, owner: usize) -> Vector {
        self.level.shifts[owner] * self.scale(owner)
    }

    /// Where the point of `owner` would end up after the last level, with no limit.
    pub fn reach(&self, owner: usize) -> Vector {
        let level = self.level;
        if level.is_fixed[level.sides[owner].from] {
            return Vector::zeros();
        }
        if !level.is_first {
            return level.shifts[owner];
        }
        let [before, after] = level.sides_moved_by(owner);
        level.shifts[owner] * level.growth[before].max(level.growth[after])
    }

    pub fn lower(&mut self, owner: usize, scale: f64) {
        let handle = self.handle(owner);
        self.scales[handle] = self.scales[handle].min(scale);
    }

    /// How much of the length of `side` each of its ends would use up, with no limit. A reflex corner adds length.
    pub fn demands(&self, side: usize) -> [f64; 2] {
        let [start, end] = self.level.owners(side).map(|owner| self.reach(owner).dot(&self.level.sides[side].along));
        [start, -end]
    }

    /// For each end of `side`, the share of its ideal offset that it gets.
    pub fn shares_kept(&self, side: usize) -> [f64; 2] {
        let (owners, ideals) = (self.level.owners(side), self.level.ideal_offsets(side));
        let got = owners.map(|owner| self.shift(owner).dot(&self.level.sides[side].inward));
        [0, 1].map(|end| if ideals[end] > 0.0 { got[end] / ideals[end] } else { self.scale(owners[end]) })
    }

    /// Lowers scales until no side runs backwards. Lowering a reflex corner takes room from its neighbour, hence the passes.
    fn keep_sides(&mut self) {
        let level = self.level;
        let mut tight = Vec::new();
        for face in level.mesh.faces.iter().filter(|face| !level.takes_means(face)) {
            for side in level.mesh.corners_of(face) {
                let (demands, room) = (self.demands(side), ROOM * level.sides[side].length);
                if demands[0].max(0.0) + demands[1].max(0.0) > room {
                    tight.push((level.owners(side), demands, room));
                }
            }
        }
        for _ in 0..8 {
            let mut is_settled = true;
            for &(owners, demands, room) in &tight {
                let used = [0, 1].map(|end| self.scale(owners[end]) * demands[end]);
                if used[0] + used[1] <= room * (1.0 + 1e-9) {
                    continue;
                }
                is_settled = false;
                let even = room / (demands[0].max(0.0) + demands[1].max(0.0));
                for end in (0..2).filter(|&end| demands[end] > 0.0) {
                    self.lower(owners[end], even.max((room - used[1 - end]) / demands[end]));
                }
            }
            if is_settled {
                break;
            }
        }
    }

    /// Draws back the points of `flips`, and pins those for which that has not helped.
    pub fn mend(&mut self, step: &Step, flips: &[Flip], round: usize, stretches: &[Stretch]) {
        let level = self.level;
        let before = self.scales.clone();
        for flip in flips {
            // A vertex's face keeps its shape at any scale.
            let is_hopeless = round > 4 || (level.is_first && flip.is_at_vertex);
            // At first the long edges that have their full width are spared, if anything else can give way.
            let cost = |point: usize| {
                let Maker::Owner(owner) = step.makers[point] else { return 0.0 };
                let sides = level.sides_moved_by(owner);
                let stretch =
                    |side: usize| level.sides[side].cut?.stretch.filter(|&stretch| stretches[stretch].is_full);
                sides.iter().filter(|&&side| stretch(side).is_some()).map(|&side| level.sides[side].length).sum()
            };
            let movable = flip.points.iter().copied().filter(|&point| !matches!(step.makers[point], Maker::Pin));
            let least = movable.clone().map(cost).fold(f64::MAX, f64::min);
            for point in movable.filter(|&point| round > 2 || cost(point) <= least) {
                match step.makers[point] {
                    Maker::Pin => continue,
                    Maker::Owner(owner) if is_hopeless => self.is_pinned[level.sides[owner].from] = true,
                    Maker::Owner(owner) => self.lower(owner, before[self.handle(owner)] / 2.0),
                    Maker::Knot { edge, knot: (at, scale) } => {
                        let span = if round > 3 { [0.0, level.sides[edge].length] } else { [at; 2] };
                        let scale = if round > 6 { 0.0 } else { scale / 2.0 };
                        self.narrows.push(Narrows { edge, ends: span.map(|at| (at, scale)) });
                    }
                }
            }
        }
        self.narrows.sort_by_key(|narrows| narrows.edge);
        self.keep_sides();
    }
}
