//! Finds where the cuts of two sides of a face would meet across it.

use smallvec::SmallVec;

use super::{
    limits::{Limits, ROOM},
    mesh::Patch,
    taper::Narrows,
};
use crate::{Frame, Point2};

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
    /// Narrows the cuts of `face` wherever they would use up the gap between two sides that are not neighbours.
    pub fn keep_apart(&mut self, face: &Patch) {
        let level = self.level;
        let corners = level.mesh.corners_of(face);
        if corners.len() <= 3 {
            return;
        }
        let frame = Frame::facing(&face.normal);
        let side_box = |side: usize| {
            let owners = level.owners(side);
            let farthest = owners.iter().map(|&owner| self.reach(owner).norm()).fold(self.band(side), f64::max);
            let most = if self.may_taper(side) { 1.0 } else { self.scale(owners[0]).max(self.scale(owners[1])) };
            let ends = [level.sides[side].from, level.sides[side].to];
            SideBox::new(side, ends.map(|point| frame.flatten(&level.mesh.points[point])), farthest * most / ROOM)
        };
        let mut pairs = Vec::new();
        for_each_near_pair(corners.map(side_box), |first, second| {
            if level.sides[first].next != second && level.sides[second].next != first {
                pairs.extend([[first, second], [second, first]]);
            }
        });
        pairs.into_iter().for_each(|[side, obstacle]| self.keep_from(side, obstacle));
    }

    /// How far into its face the cut of `side` would come after the last level, with no limit.
    pub fn band(&self, side: usize) -> f64 {
        let [start, end] = self.level.ideal_offsets(side);
        start.max(end) * self.level.growth[side]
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
        if span[0] >= span[1] {
            return;
        }
        let gaps = span.map(|at| first_gap + (last_gap - first_gap) * (at - first) / (last - first));
        if gaps[0].min(gaps[1]) <= 0.0 {
            return;
        }
        let approach = self.band(obstacle) * (-own.inward.dot(&other.inward)).max(0.0);
        let corners = [(level.end_of(obstacle), span[0] == first), (level.start_of(obstacle), span[1] == last)];
        let ends = [0, 1].map(|end| {
            let (owner, is_in_front) = corners[end];
            let approach = if is_in_front { approach.max(-self.reach(owner).dot(&own.inward)) } else { approach };
            let scale = (ROOM * gaps[end] / (self.band(side) + approach)).min(1e6);
            if is_in_front && approach > 0.0 {
                self.lower(owner, scale);
            }
            (span[end], scale)
        });
        if own.cut.is_some() && ends[0].1.min(ends[1].1) < 1.0 {
            self.narrow(Narrows { edge: side, ends }.below_full());
        }
    }
}
