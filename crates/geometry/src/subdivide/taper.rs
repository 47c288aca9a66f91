//! Lets a cut that is limited in one place regain its width a little farther along the edge.
//!
//! The first level puts knots on such an edge. Each is a cross-section with a scale of its own.

use smallvec::SmallVec;

use super::{
    bottleneck::{Bottleneck, Knot, SPACING, between},
    level::SLACK,
    limits::{Limits, MOST_USED, TIE},
};

/// A cut widens from nothing to full over this many of its widths.
const RAMP: f64 = 2.0;

/// Cuts whose widths are in less than this ratio make a sliver of the face at their vertex.
const UNEVEN: f64 = 0.15;

impl Limits<'_> {
    fn both_sides(&self, side: usize) -> [usize; 2] {
        [side, self.level.sides[side].twin.unwrap_or(side)]
    }

    pub fn widest_band(&self, side: usize) -> f64 {
        let [left, right] = self.both_sides(side).map(|side| self.band(side));
        left.max(right)
    }

    fn ramp(&self, side: usize) -> f64 {
        RAMP * self.widest_band(side)
    }

    /// How much of the edge of `side` the corners at its two ends would take, with no limit.
    fn corner_lengths(&self, side: usize) -> [f64; 2] {
        let [left, right] = self.both_sides(side).map(|side| self.demands(side));
        [left[0].max(right[1]).max(0.0), left[1].max(right[0]).max(0.0)]
    }

    /// Whether the edge of `side` may get knots.
    pub fn may_taper(&self, side: usize) -> bool {
        let level = self.level;
        level.is_first && !level.scheme.is_relative() && level.sides[side].length > self.ramp(side) + TIE
    }

    /// Keeps the cut of an edge within `bottleneck`: by its corners where they are near, and by knots elsewhere.
    pub fn narrow(&mut self, bottleneck: Bottleneck) {
        let side = bottleneck.edge;
        let length = self.level.sides[side].length;
        let (owners, may_taper) = (self.level.owners(side), self.may_taper(side));
        let [head, tail] = self.corner_lengths(side).map(|corner| corner + SPACING * self.ramp(side) + TIE);
        for (at, scale) in bottleneck.ends {
            for (owner, is_near) in owners.into_iter().zip([at <= head, at >= length - tail]) {
                if is_near || !may_taper {
                    self.lower(owner, scale);
                }
            }
        }
        if may_taper {
            let [_, twin] = self.both_sides(side);
            let mirrored = [1, 0].map(|end| (length - bottleneck.ends[end].0, bottleneck.ends[end].1));
            self.bottlenecks.push(if side < twin { bottleneck } else { Bottleneck { edge: twin, ends: mirrored } });
        }
    }

    /// For each end of the edge of `side`, the least and the most of their ideal offsets that its two faces get.
    pub fn end_shares(&self, side: usize) -> [[f64; 2]; 2] {
        let [left, right] = self.both_sides(side).map(|side| self.shares_kept(side));
        [(left[0], right[1]), (left[1], right[0])].map(|(a, b)| [a.min(b), a.max(b)])
    }

    /// The knots of the edge whose lower side is `side`, in order. An edge with room for its cut has none.
    pub fn knots(&self, side: usize) -> SmallVec<[Knot; 4]> {
        let mut knots = self.tapering_knots(side);
        let edge = &self.level.sides[side];
        let guards = [edge.from, edge.to].map(|point| self.guards[point]);
        if guards == [0.0; 2] {
            return knots;
        }
        let (shares, corners) = (self.end_shares(side), self.corner_lengths(side));
        let [head, tail] = [0, 1].map(|end| corners[end] + guards[end]);
        let is_full = |scale: f64| scale >= 1.0 - SLACK;
        let after = knots.first().copied().unwrap_or((edge.length - corners[1], shares[1][0]));
        if guards[0] > 0.0 && is_full(shares[0][0].min(after.1)) && after.0 > head + 2.0 * guards[0] {
            knots.insert(0, (head, 1.0));
        }
        let before = knots.last().copied().unwrap_or((corners[0], shares[0][0]));
        if guards[1] > 0.0 && is_full(shares[1][0].min(before.1)) && before.0 < edge.length - tail - 2.0 * guards[1] {
            knots.push((edge.length - tail, 1.0));
        }
        knots
    }

    /// Where cuts of very different widths meet, later levels may have to hold back. A knot this far from the
    /// corner keeps that from reaching along the edge. Elsewhere the distance is 0.
    pub fn guard_distance(&self, fan: usize) -> f64 {
        let bands = self.level.links.around(fan).map(|side| self.widest_band(side));
        let (least, most) = bands.fold((f64::MAX, 0.0_f64), |(least, most), band| (least.min(band), most.max(band)));
        if least > 0.0 && least < UNEVEN * most { RAMP * most } else { 0.0 }
    }

    fn tapering_knots(&self, side: usize) -> SmallVec<[Knot; 4]> {
        let rest = &self.bottlenecks[self.bottlenecks.partition_point(|bottleneck| bottleneck.edge < side)..];
        let bottlenecks = &rest[..rest.partition_point(|bottleneck| bottleneck.edge == side)];
        let shares = self.end_shares(side);
        let is_plain = shares.map(|range| range.iter().all(|share| (share - 1.0).abs() <= SLACK));
        if (bottlenecks.is_empty() && is_plain == [true; 2]) || !self.may_taper(side) {
            return SmallVec::new();
        }
        let (length, ramp) = (self.level.sides[side].length, self.ramp(side));
        let spacing = SPACING * ramp;
        let scales = self.level.owners(side).map(|owner| self.scale(owner));
        let corners = self.corner_lengths(side);
        let taken = [0, 1].map(|end| corners[end] * scales[end]);
        // In an acute corner the face itself widens more slowly than a ramp.
        let ramps = corners.map(|corner| ramp.max(corner / MOST_USED));
        let allowed = |at: f64| {
            let from_end = |end: usize, far: f64| scales[end] + (far - taken[end]) / ramps[end];
            let most = from_end(0, at).min(from_end(1, length - at)).min(1.0);
            let most = bottlenecks.iter().fold(most, |most, bottleneck| most.min(bottleneck.allows(at, ramp)));
            if most > 1.0 - 1e-9 { 1.0 } else { most }
        };

        let regained = [0, 1].map(|end| taken[end] + ((1.0 - scales[end]) * ramps[end]).max(2.0 * spacing));
        let mut places: SmallVec<[f64; 16]> = SmallVec::new();
        places.extend((!is_plain[0]).then_some(regained[0]));
        places.extend((!is_plain[1]).then_some(length - regained[1]));
        for &Bottleneck { ends: [(from, first), (to, last)], .. } in bottlenecks {
            let (head, tail) = (from - spacing, to + spacing);
            places.extend([head - (1.0 - first) * ramp, head, tail, tail + (1.0 - last) * ramp]);
        }
        places.retain(|at| (taken[0] + spacing - TIE..=length - taken[1] - spacing + TIE).contains(at));
        places.sort_unstable_by(f64::total_cmp);

        let mut knots: SmallVec<[Knot; 4]> = SmallVec::new();
        for knot in places.into_iter().map(|at| (at, allowed(at))) {
            match knots.last_mut() {
                Some(last) if knot.0 - last.0 >= spacing - TIE => knots.push(knot),
                // Of two knots that are too close the narrower stays, unless the other is where the cut is full again.
                Some(last) if knot.1 == 1.0 && last.1 < 1.0 => {
                    let moved = (last.0 + spacing, allowed(last.0 + spacing));
                    knots.extend((moved.0 <= length - taken[1] - spacing + TIE).then_some(moved));
                }
                Some(last) if last.1 == 1.0 && knot.1 < 1.0 => {
                    let moved = (knot.0 - spacing, allowed(knot.0 - spacing));
                    knots.pop();
                    let earliest = knots.last().map_or(taken[0], |before| before.0) + spacing / 2.0;
                    knots.extend((moved.0 >= earliest - TIE).then_some(moved));
                    knots.push(knot);
                }
                Some(last) => last.1 = last.1.min(knot.1),
                None => knots.push(knot),
            }
        }
        without_idle(&knots, [(taken[0], shares[0]), (length - taken[1], shares[1])])
    }
}

/// Leaves out the knots that lie on the line between their neighbours. `ends` hold the range of shares at the corners.
fn without_idle(knots: &[Knot], ends: [(f64, [f64; 2]); 2]) -> SmallVec<[Knot; 4]> {
    let mut kept: SmallVec<[Knot; 4]> = SmallVec::new();
    for (place, &(at, scale)) in knots.iter().enumerate() {
        let is_idle = (0..2).all(|bound| {
            let before = kept.last().copied().unwrap_or((ends[0].0, ends[0].1[bound]));
            let after = knots.get(place + 1).copied().unwrap_or((ends[1].0, ends[1].1[bound]));
            let is_last_full = scale == 1.0 && (before.1 < 1.0 - SLACK || after.1 < 1.0 - SLACK);
            !is_last_full && (between([before, after], at) - scale).abs() <= SLACK * scale
        });
        kept.extend((!is_idle && scale > 1e-6).then_some((at, scale)));
    }
    kept
}
