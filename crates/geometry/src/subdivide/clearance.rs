//! Finds where the cuts of two sides of a face would meet across it.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{
    bottleneck::{Bottleneck, Knot},
    limits::{Limits, MOST_USED, TIE},
    mesh::Polygon,
};
use crate::{Frame, Point2, Vector};

/// The most of a narrow gap that the favoured one of two cuts may take.
const FAVOURED_SHARE: f64 = 0.95;

/// The box around one side of a face, in the face's plane.
pub(super) struct SideBox {
    side: usize,
    min: Point2,
    max: Point2,
}

impl SideBox {
    pub fn new(side: usize, [from, to]: [Point2; 2], margin: f64) -> Self {
        Self { side, min: from.inf(&to).map(|low| low - margin), max: from.sup(&to).map(|high| high + margin) }
    }
}

/// Visits each pair of sides whose boxes overlap, once.
pub(super) fn for_each_near_pair(boxes: impl Iterator<Item = SideBox>, mut visit: impl FnMut(usize, usize)) {
    let mut boxes: SmallVec<[SideBox; 16]> = boxes.collect();
    boxes.sort_unstable_by(|a, b| a.min.x.total_cmp(&b.min.x));
    for (place, first) in boxes.iter().enumerate() {
        for second in boxes[place + 1..].iter().take_while(|second| second.min.x <= first.max.x) {
            if first.min.y <= second.max.y && second.min.y <= first.max.y {
                visit(first.side, second.side);
            }
        }
    }
}

impl Limits<'_> {
    /// Bottleneck the cuts of `face` wherever they would use up the gap between two sides that are not neighbours.
    pub fn keep_apart(&mut self, face: &Polygon) {
        let level = self.level;
        let corners = level.mesh.corners_of(face);
        if corners.len() <= 3 {
            return;
        }
        let frame = Frame::facing(&face.normal);
        let side_box = |side: usize| {
            let owners = level.owners(side);
            let farthest = owners.iter().map(|&owner| self.reach(owner).norm()).fold(self.band(side), f64::max);
            // A cut far wider than its edge is long will not be made, so it need not be compared with every side.
            let most = (4.0 * level.sides[side].length / self.band(side)).min(1.0);
            let ends = [level.sides[side].from, level.sides[side].to];
            SideBox::new(side, ends.map(|point| frame.flatten(&level.mesh.points[point])), farthest * most / MOST_USED)
        };
        let mut pairs = Vec::new();
        for_each_near_pair(corners.map(side_box), |first, second| {
            if level.sides[first].next != second && level.sides[second].next != first {
                pairs.extend([[first, second], [second, first]]);
            }
        });
        pairs.into_iter().for_each(|[side, obstacle]| self.keep_from(side, obstacle));
    }

    /// Shares out the gap between `side` and the part of `obstacle` that lies in front of it.
    fn keep_from(&mut self, side: usize, obstacle: usize) {
        let level = self.level;
        let (own, other) = (&level.sides[side], &level.sides[obstacle]);
        // A side that faces this one runs against it, so its end comes first.
        let [(first, first_gap), (last, last_gap)] = [other.to, other.from].map(|point| {
            let arm = level.mesh.points[point] - level.mesh.points[own.from];
            (arm.dot(&own.along), arm.dot(&own.inward))
        });
        let [before, after] = self.demands(side);
        let span = [first.max(before.min(0.0)), last.min(own.length - after.min(0.0))];
        if span[0] >= span[1] - TIE {
            return;
        }
        let gaps = span.map(|at| first_gap + (last_gap - first_gap) * (at - first) / (last - first));
        if gaps[0].min(gaps[1]) <= TIE {
            return;
        }
        let band = self.band(side);
        let approach = self.band(obstacle) * (-own.inward.dot(&other.inward)).max(0.0);
        // Cuts in proportion taper, so they would pinch the face in one point and not use it up.
        let is_tapered = level.scheme.is_relative();
        let rooms = gaps.map(|gap| if is_tapered { MOST_USED * gap } else { self.room(gap, band + approach) });
        let part = self.part_of_gap(side, obstacle);
        let corners =
            [(level.end_of(obstacle), span[0] <= first + TIE), (level.start_of(obstacle), span[1] >= last - TIE)];
        let mut knots: SmallVec<[Knot; 5]> = SmallVec::new();
        for (end, (owner, is_in_front)) in corners.into_iter().enumerate() {
            let reach = if is_in_front { self.reach(owner) } else { Vector::zeros() };
            let approach = approach.max(-reach.dot(&own.inward));
            let scale = fair_scale(rooms[end], part, band, approach);
            knots.push((span[end], scale));
            if is_in_front && approach > TIE {
                self.lower(owner, fair_scale(rooms[end], 1.0 - part, approach, band));
                // The cut of a reflex corner spreads sideways, and so must the bottleneck.
                let spread = reach.dot(&own.along) * self.scale(owner);
                knots.extend((spread * [-1.0, 1.0][end] > TIE).then_some((span[end] + spread, scale)));
            }
        }
        // The scale has a kink where the other cut just fills its part.
        let room = approach / (1.0 - part);
        let kink = (room - rooms[0]) / (rooms[1] - rooms[0]);
        if (rooms[1] - rooms[0]).abs() > TIE && kink > 0.0 && kink < 1.0 {
            knots.push((span[0] + (span[1] - span[0]) * kink, fair_scale(room, part, band, approach)));
        }
        knots.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for pair in knots.windows(2).filter(|pair| own.cut.is_some() && pair[0].1.min(pair[1].1) < 1.0) {
            self.narrow(Bottleneck { edge: side, ends: [pair[0], pair[1]] }.below_full());
        }
    }

    /// How much of a gap that is too narrow for both goes to `side`. A much smaller cut goes first, as it takes
    /// little from the other. Then a convex edge goes before a hollow one, as it is the one that is seen.
    fn part_of_gap(&self, side: usize, other: usize) -> f64 {
        let sides = self.level.sides;
        let is_convex = |side: usize| {
            let normal = &self.level.mesh.faces[sides[side].face].normal;
            sides[side].twin.is_some_and(|twin| sides[twin].inward.dot(normal) < 0.0)
        };
        let is_much_smaller = |a: usize, b: usize| self.band(a) < 0.6 * self.band(b);
        let rank = |a: usize, b: usize| (is_much_smaller(a, b), is_convex(a));
        match rank(side, other).cmp(&rank(other, side)) {
            Ordering::Greater => FAVOURED_SHARE,
            Ordering::Equal => 0.5,
            Ordering::Less => 1.0 - FAVOURED_SHARE,
        }
    }
}

/// The scale of a cut that wants `own` of `room`. It gets its `part`, and what the `other` does not want of the rest.
fn fair_scale(room: f64, part: f64, own: f64, other: f64) -> f64 {
    ((room * part).max(room - other) / own).min(1e6)
}
