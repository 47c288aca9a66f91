//! Runs one level: shift the corners, limit the shifts, make the faces, and mend any that flipped.

use super::{
    bottleneck::Bottleneck,
    caps::Caps,
    flips::Flip,
    level::{Level, SLACK, Stretch},
    limits::{Limits, UseUp},
    mesh::{Kind, Mesh},
    scheme::Scheme,
    step::{Origin, Step},
};
use crate::Point;

/// Each late round of mending pins more points, which may flip a neighbour. What is left after this many is reported.
const MOST_ROUNDS: usize = 16;

/// A shift shorter than this many metres would be lost in rounding.
const LEAST_SHIFT: f64 = 1e-9;

/// What the levels so far have to report.
#[derive(Default)]
pub(super) struct Record {
    /// Listed by the first level. Later ones mark those that they had to limit.
    pub stretches: Vec<Stretch>,
    pub flipped: Vec<Point>,
    /// Whether a face or an edge has shrunk to a sliver, which is still in the mesh.
    pub has_slivers: bool,
}

/// The mesh after `level`.
pub(super) fn run(mut level: Level, caps: &Caps, use_up: UseUp, record: &mut Record) -> Mesh {
    level.shifts = level.ideal_shifts();
    let level = &level;
    let mut limits = limits(level, caps, use_up);
    let mut step = Step::new(level, &limits);
    let mut flips = step.flips();
    for round in 1..=MOST_ROUNDS {
        if flips.is_empty() || level.scheme == Scheme::Cylinder {
            break;
        }
        mend(&mut limits, &step, &flips, round, &record.stretches);
        drop(step);
        step = Step::new(level, &limits);
        flips = step.flips();
    }
    record.flipped.extend(flips.iter().map(|flip| step.middle_of(flip)));
    record.has_slivers |= limits.has_slivers;
    record.stretches.extend(&step.stretches);
    for (index, side) in level.sides.iter().enumerate() {
        if let Some(stretch) = side.cut.and_then(|cut| cut.stretch) {
            record.stretches[stretch].is_full &= limits.shares_kept(index).iter().all(|&kept| kept >= 1.0 - SLACK);
        }
    }
    step.mesh
}

/// The limits that can be told before any face is made.
fn limits<'a>(level: &'a Level<'a>, caps: &Caps, use_up: UseUp) -> Limits<'a> {
    let mut limits = Limits::new(level, use_up);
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
    }
    if level.is_first {
        caps.apply(&mut limits);
    }
    limits.bottlenecks.sort_by_key(|bottleneck| bottleneck.edge);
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

/// Draws back the points of `flips`, and pins those for which that has not helped.
fn mend(limits: &mut Limits, step: &Step, flips: &[Flip], round: usize, stretches: &[Stretch]) {
    let level = limits.level;
    let before = limits.scales.clone();
    for flip in flips {
        // A vertex's face keeps its shape at any scale.
        let must_pin = round > 4 || (level.is_first && flip.is_at_vertex);
        // At first the long edges that have their full width are spared, if anything else can give way.
        let cost = |point: usize| {
            let Origin::Owner(owner) = step.origins[point] else { return 0.0 };
            let sides = level.sides_moved_by(owner);
            let stretch = |side: usize| level.sides[side].cut?.stretch.filter(|&stretch| stretches[stretch].is_full);
            sides.iter().filter(|&&side| stretch(side).is_some()).map(|&side| level.sides[side].length).sum()
        };
        let movable = flip.points.iter().copied().filter(|&point| !matches!(step.origins[point], Origin::Pin));
        let least = movable.clone().map(cost).fold(f64::MAX, f64::min);
        for point in movable.filter(|&point| round > 2 || cost(point) <= least * (1.0 + 1e-9)) {
            match step.origins[point] {
                Origin::Pin => continue,
                Origin::Owner(owner) if must_pin => limits.is_pinned[level.sides[owner].from] = true,
                Origin::Owner(owner) => limits.lower(owner, before[limits.slot(owner)] / 2.0),
                Origin::Knot { edge, knot: (at, scale) } => {
                    let span = if round > 3 { [0.0, level.sides[edge].length] } else { [at; 2] };
                    let scale = if round > 6 { 0.0 } else { scale / 2.0 };
                    limits.bottlenecks.push(Bottleneck { edge, ends: span.map(|at| (at, scale)) });
                }
            }
        }
    }
    limits.bottlenecks.sort_by_key(|bottleneck| bottleneck.edge);
    limits.keep_sides();
}
