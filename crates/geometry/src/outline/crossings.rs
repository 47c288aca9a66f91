//! Where lines in plan meet.

use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use crate::{Point, Point2, Problem, Vector2, brep::ring_sides, tolerance::PARALLEL};

pub(super) type Line = [Point2; 2];

/// Lines that are closer than this, in metres, touch.
const CONTACT: f64 = 1e-4;

/// The most pairs of lines that are tried.
const MOST_PAIRS: usize = 20_000_000;

/// The most places that one message names.
const MOST_NAMED: usize = 4;

/// Where two endless lines meet, each given by a point and a direction.
pub(super) fn meeting([(a, along), (b, other)]: &[(Point2, Vector2); 2]) -> Option<Point2> {
    let sine = along.perp(other);
    (sine.abs() > PARALLEL * along.norm() * other.norm()).then(|| a + along * ((b - a).perp(other) / sine))
}

pub(super) fn nearest_on([from, to]: &Line, point: &Point2) -> Point2 {
    let share = (point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE);
    from + (to - from) * share.clamp(0.0, 1.0)
}

pub(super) fn gap(line: &Line, point: &Point2) -> f64 {
    (nearest_on(line, point) - point).norm()
}

/// Where each of two lines passes from one side of the other to the other.
pub(super) fn crossing(a: &Line, b: &Line) -> Option<Point2> {
    let parts =
        |[from, to]: &Line, ends: &Line| ends.map(|end| (to - from).perp(&(end - from))).iter().product::<f64>() < 0.0;
    (parts(a, b) && parts(b, a)).then(|| meeting(&[a, b].map(|[from, to]| (*from, to - from))))?
}

/// A place where two lines are within `reach` of each other.
pub(super) fn contact(a: &Line, b: &Line, reach: f64) -> Option<Point2> {
    let mut ends = [(a, b[0]), (a, b[1]), (b, a[0]), (b, a[1])].into_iter();
    crossing(a, b).or_else(|| ends.find(|(line, end)| gap(line, end) <= reach).map(|(_, end)| end))
}

/// Boxes in plan, found by their place.
pub(super) struct Boxes(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl Boxes {
    pub fn around<'a>(things: impl Iterator<Item = &'a [Point2]>) -> Self {
        let entry = |(index, points): (usize, &[Point2])| GeomWithData::new(envelope(points, 0.0).into(), index);
        Self(RTree::bulk_load(things.enumerate().map(entry).collect()))
    }

    /// Those within `reach` of the box around `points`.
    pub fn near(&self, points: &[Point2], reach: f64) -> impl Iterator<Item = usize> {
        self.0.locate_in_envelope_intersecting(envelope(points, reach)).map(|found| found.data)
    }
}

fn envelope(points: &[Point2], margin: f64) -> AABB<[f64; 2]> {
    let (low, high) =
        points.iter().fold((points[0], points[0]), |(low, high), point| (low.inf(point), high.sup(point)));
    AABB::from_corners([low.x - margin, low.y - margin], [high.x + margin, high.y + margin])
}

/// The pairs of `lines` that come within `reach`, each once and in order. None if there are too many to try.
pub(super) fn close_pairs(lines: &[Line], reach: f64) -> Option<Vec<[usize; 2]>> {
    let boxes = Boxes::around(lines.iter().map(|line| &line[..]));
    let (mut pairs, mut tried) = (Vec::new(), 0);
    for (index, line) in lines.iter().enumerate() {
        let later = boxes.near(line, reach).inspect(|_| tried += 1).filter(|&other| other > index);
        pairs.extend(later.filter(|&other| contact(line, &lines[other], reach).is_some()).map(|other| [index, other]));
        if tried > MOST_PAIRS || pairs.len() > 10 * lines.len().max(10_000) {
            return None;
        }
    }
    pairs.sort_unstable();
    Some(pairs)
}

/// A place where `rings` cross or touch, themselves or each other.
pub(super) fn first_contact(rings: &[Vec<Point2>]) -> Option<Point2> {
    let (mut lines, mut following) = (Vec::new(), Vec::new());
    for ring in rings {
        following.extend((1..=ring.len()).map(|place| lines.len() + place % ring.len()));
        lines.extend(ring_sides(ring));
    }
    let Some(pairs) = close_pairs(&lines, CONTACT) else { return Some(lines[0][0]) };
    pairs.into_iter().find_map(|[a, b]| {
        match [[a, b], [b, a]].into_iter().find(|&[one, other]| following[one] == other) {
            // Neighbours share a corner, and touch otherwise only if one turns back along the other.
            Some([one, other]) => {
                let turns_back = gap(&lines[one], &lines[other][1]).min(gap(&lines[other], &lines[one][0])) <= CONTACT;
                turns_back.then_some(lines[one][1])
            }
            None => contact(&lines[a], &lines[b], CONTACT),
        }
    })
}

/// A problem whose message names the first few of `places`.
pub(super) fn problem_at(before: &str, places: &[Point2], after: &str) -> Problem {
    let mut named = Vec::from_iter(places.iter().take(MOST_NAMED).map(|at| format!("({:.3}, {:.3})", at.x, at.y)));
    named.extend((places.len() > MOST_NAMED).then(|| format!("{} more places", places.len() - MOST_NAMED)));
    let marks = places.iter().map(|at| [Point::new(at.x, at.y, 0.0); 2]).collect();
    Problem { marks, ..Problem::new(format!("{before} at {}{after}", named.join(" and "))) }
}
