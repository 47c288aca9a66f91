//! Decides which links are drawn and how heavily, and joins them into long lines.

use super::{
    Line, LineKind, Trace,
    facets::{Edge, Role},
    net::{Net, REACH, Segment, Stretch},
    ordered_by,
    regions::Labelled,
    trace::{Step, is_straight},
};
use crate::Point2;

/// A line shorter than this many grains is what ran on under something that hides it.
const STUB: f64 = 40.0 * REACH;

/// At a junction, a line goes on if the cosine of its turn is above this.
const ONWARD: f64 = 0.9;

impl Labelled<'_> {
    /// The visible lines, and what they leave uncovered of the `hidden` pieces.
    pub fn lines(&self, hidden: Vec<Stretch>) -> Vec<Line> {
        let mut drawn: Vec<(LineKind, Segment)> =
            (0..self.map.tails.len()).step_by(2).filter_map(|dart| self.pen(dart)).collect();
        drawn.sort_by_key(|(kind, _)| *kind);
        let (points, mut lines) = (&self.map.net.points, Vec::new());
        if !hidden.is_empty() {
            let (mask, mut hidden) = (self.edges.len(), fused(hidden));
            hidden.extend(
                drawn.iter().map(|(_, segment)| Stretch { ends: segment.ends.map(|end| points[end]), edge: mask }),
            );
            let net = Net::without_overlaps(hidden);
            let bare = net.bundles().filter(|bundle| bundle.iter().all(|segment| segment.edge != mask));
            self.join(&bare.map(|bundle| (LineKind::Hidden, bundle[0])).collect::<Vec<_>>(), &net.points, &mut lines);
        }
        drawn.chunk_by(|a, b| a.0 == b.0).for_each(|alike| self.join(alike, points, &mut lines));
        lines
    }

    /// How the link of `dart` is drawn, if it is, and the segment that it is drawn for.
    fn pen(&self, dart: usize) -> Option<(LineKind, Segment)> {
        let segments = self.map.segments(dart);
        let find =
            |test: &dyn Fn(&Edge) -> bool| segments.iter().copied().find(|segment| test(&self.edges[segment.edge]));
        let (left, right) = (self.facet(dart), self.facet(dart ^ 1));
        let cut_sides = [left, right].iter().flatten().filter(|facet| facet.is_cut).count();
        if cut_sides == 2 || self.projection.is_on_frame(&self.map.ends(dart)) {
            return None;
        }
        if let Some(segment) = find(&|edge| cut_sides == 1 || edge.role == Role::Cut) {
            return Some((LineKind::Cut, segment));
        }
        let by_role = |segment: Segment| match self.edges[segment.edge].role {
            Role::Seam => None,
            Role::Crease => Some((LineKind::Crease, segment)),
            Role::Contour | Role::Cut => Some((LineKind::Outline, segment)),
        };
        let alone = find(&|edge| edge.stands_alone);
        match (left, right) {
            (None, None) => alone.map(|segment| (LineKind::Profile, segment)),
            (None, _) | (_, None) => Some((LineKind::Profile, segments[0])),
            _ if alone.is_some() => alone.map(|segment| (LineKind::Outline, segment)),
            // A curved patch can pass in front of itself, or have a crease that fades out.
            (Some(left), Some(right)) if left.label == right.label => {
                find(&|edge| left.is_curved && edge.patches.contains(&left.label.patch)).and_then(by_role)
            }
            (Some(left), Some(right)) => {
                let (one, other) = (left.label.patch, right.label.patch);
                let joint = find(&|edge| edge.patches == [one, other] || edge.patches == [other, one]);
                joint.map_or(Some((LineKind::Outline, segments[0])), by_role)
            }
        }
    }

    /// Adds the lines that segments of one kind make.
    fn join(&self, segments: &[(LineKind, Segment)], points: &[Point2], lines: &mut Vec<Line>) {
        let tails: Vec<usize> = segments.iter().flat_map(|(_, segment)| segment.ends).collect();
        let partners = pair_darts(&tails, points);
        let (mut is_done, mut steps) = (vec![false; segments.len()], Vec::new());
        let loose_ends = (0..tails.len()).filter(|&dart| partners[dart].is_none());
        for start in loose_ends.chain(0..tails.len()) {
            steps.clear();
            let (mut next, mut corner) = (Some(start), points[tails[start]]);
            while let Some(dart) = next.filter(|dart| !std::mem::replace(&mut is_done[dart / 2], true)) {
                let ends = [dart, dart ^ 1].map(|dart| points[tails[dart]]);
                let goes_on = dart != start && is_straight([corner, ends[0], ends[1]]);
                corner = if goes_on { corner } else { ends[0] };
                steps.push(Step { ends, bend: self.edges[segments[dart / 2].1.edge].bend, goes_on });
                next = partners[dart ^ 1];
            }
            if steps.iter().map(|step| (step.ends[1] - step.ends[0]).norm()).sum::<f64>() > STUB {
                let is_closed = partners[start].is_some();
                let second = steps[1..].iter().find(|step| !step.goes_on).map(|step| step.ends[0]);
                steps[0].goes_on =
                    is_closed && second.is_some_and(|second| is_straight([corner, steps[0].ends[0], second]));
                lines.push(Line { trace: Trace::along(&steps, is_closed, self.projection), kind: segments[0].0 });
            }
        }
    }
}

/// Makes one of pieces that overlap exactly in line. A town's elevation has thousands along the ground,
/// which would otherwise each be split at the ends of all the others.
fn fused(pieces: Vec<Stretch>) -> Vec<Stretch> {
    let place = |mut piece: Stretch| {
        let mut along = (piece.ends[1] - piece.ends[0]).normalize();
        // No common direction is at right angles to this one.
        if along.x + 0.37 * along.y < 0.0 {
            piece.ends.reverse();
            along = -along;
        }
        let line = [along.x * 1e10, along.y * 1e10, along.perp(&piece.ends[0].coords)].map(|part| part.round() as i64);
        (line, piece.ends.map(|end| along.dot(&end.coords)), piece)
    };
    let mut placed: Vec<_> = pieces.into_iter().map(place).collect();
    placed.sort_by(|a, b| a.0.cmp(&b.0).then(a.1[0].total_cmp(&b.1[0])));
    placed.dedup_by(|next, kept| {
        let overlaps = next.0 == kept.0 && next.1[0] < kept.1[1];
        if overlaps && next.1[1] > kept.1[1] {
            (kept.1[1], kept.2.ends[1]) = (next.1[1], next.2.ends[1]);
        }
        overlaps
    });
    placed.into_iter().map(|(_, _, piece)| piece).collect()
}

/// For each dart, the one from the same point with which it makes one line.
fn pair_darts(tails: &[usize], points: &[Point2]) -> Vec<Option<usize>> {
    let darts = ordered_by(tails, points.len());
    let heading = |dart: usize| (points[tails[dart ^ 1]] - points[tails[dart]]).normalize();
    let mut partners = vec![None; tails.len()];
    for fan in darts.chunk_by(|&a, &b| tails[a] == tails[b]) {
        for (place, &dart) in fan.iter().enumerate() {
            let free = fan[place + 1..].iter().copied().filter(|&other| partners[dart].or(partners[other]).is_none());
            let onward = |other: usize| if fan.len() == 2 { 1.0 } else { -heading(dart).dot(&heading(other)) };
            if let Some(other) =
                free.filter(|&other| onward(other) > ONWARD).max_by(|&a, &b| onward(a).total_cmp(&onward(b)))
            {
                (partners[dart], partners[other]) = (Some(other), Some(dart));
            }
        }
    }
    partners
}
