//! How much of its ideal shift each new point gets.
//!
//! On the first level all points at a vertex get the same share, so a tight corner is a small copy of a
//! roomy one and the strips that lead to it are flat. On later levels each point has its own.

use super::{bottleneck::Bottleneck, level::Level};
use crate::Vector;

/// The share of a side's length, or of a gap between sides, that cuts may take if they do not use it up.
pub(super) const MOST_USED: f64 = 0.98;

/// What is left, in metres, of a side or gap that is used up. The mesh keeps its structure, and the sliver goes afterwards.
pub(super) const SLIVER: f64 = 2e-9;

/// Lengths that differ by less than this many metres are equal. Buildings are full of exact ties, and the last digits
/// of a turned one must not break them another way.
pub(super) const TIE: f64 = 1e-7;

/// When cuts may take the whole of a side or of a gap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UseUp {
    /// Also where a chamfer asks for more than there is.
    Always,
    /// Where that gives them their full size.
    ToFit,
    Never,
}

pub(super) struct Limits<'a> {
    pub level: &'a Level<'a>,
    /// By [`Self::slot`].
    pub scales: Vec<f64>,
    /// For each point, whether it stays where it is, so that the cuts run out towards it.
    pub is_pinned: Vec<bool>,
    /// In the order of their edges.
    pub bottlenecks: Vec<Bottleneck>,
    /// For each point on the first level, how far along its edges a guarding knot lies; 0 for none.
    pub guards: Vec<f64>,
    use_up: UseUp,
    /// Whether some side or gap has been used up.
    pub has_slivers: bool,
}

impl<'a> Limits<'a> {
    /// No limits yet.
    pub fn new(level: &'a Level<'a>, use_up: UseUp) -> Self {
        Self {
            level,
            scales: vec![1.0; if level.is_first { level.mesh.points.len() } else { level.sides.len() }],
            is_pinned: level.is_fixed.clone(),
            bottlenecks: Vec::new(),
            guards: vec![0.0; if level.is_first { level.mesh.points.len() } else { 0 }],
            use_up,
            has_slivers: false,
        }
    }

    /// Where the scale of the point of `owner` is kept.
    pub fn slot(&self, owner: usize) -> usize {
        if self.level.is_first { self.level.sides[owner].from } else { owner }
    }

    /// How much of a side or gap of this `length` goes to cuts that ask for `demand`.
    pub fn room(&mut self, length: f64, demand: f64) -> f64 {
        let level = self.level;
        let usual = MOST_USED * length;
        if demand <= usual || !level.is_first || self.use_up == UseUp::Never || length < 1e3 * SLIVER {
            return usual;
        }
        // A later level needs a face to cut, and a fillet's last facet is what is left of its face.
        if !(level.is_last && level.scheme.is_chamfer()) {
            return if demand < 0.999 * length { demand } else { usual };
        }
        if demand > length * (1.0 + 1e-6) && self.use_up == UseUp::ToFit {
            return usual;
        }
        self.has_slivers |= demand > length - 50.0 * SLIVER;
        length - SLIVER
    }

    /// How far into its face the cut of `side` would come after the last level, with no limit.
    pub fn band(&self, side: usize) -> f64 {
        let [start, end] = self.level.ideal_offsets(side);
        start.max(end) * self.level.growth[side]
    }

    /// The share of its ideal shift that the point of `owner` gets.
    pub fn scale(&self, owner: usize) -> f64 {
        if self.is_pinned[self.level.sides[owner].from] { 0.0 } else { self.scales[self.slot(owner)] }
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
        let handle = self.slot(owner);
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
    pub fn keep_sides(&mut self) {
        let level = self.level;
        let mut tight = Vec::new();
        for face in level.mesh.faces.iter().filter(|face| !level.takes_means(face)) {
            for side in level.mesh.corners_of(face) {
                let (demands, length) = (self.demands(side), level.sides[side].length);
                if demands[0].max(0.0) + demands[1].max(0.0) > MOST_USED * length {
                    tight.push((level.owners(side), demands, self.room(length, demands[0] + demands[1])));
                }
            }
        }
        for _ in 0..8 {
            let mut is_settled = true;
            for &(owners, demands, room) in &tight {
                let used = [0, 1].map(|end| self.scale(owners[end]) * demands[end]);
                if used[0] + used[1] <= room + (1e-9 * room).min(SLIVER / 4.0) {
                    continue;
                }
                is_settled = false;
                let even = room / (demands[0].max(0.0) + demands[1].max(0.0));
                for end in (0..2).filter(|&end| demands[end] > TIE * room) {
                    self.lower(owners[end], even.max((room - used[1 - end]) / demands[end]));
                }
            }
            if is_settled {
                break;
            }
        }
    }
}
