//! Finds the outside of a wall from the outline that it makes with the other strokes.

use geometry::Point2;

/// The two ends of a stroke on the ground.
pub(super) type Ends = [Point2; 2];

/// Strokes whose ends come this near their corner, in metres, plainly meet.
pub(super) const NEAR: f64 = 1.0;

/// Strokes may stop this far short of their corner if they then close an outline.
const FAR: f64 = 30.0;

/// Strokes in order round an outline, each by its index and the end at which it is entered.
struct Chain {
    strokes: Vec<(usize, usize)>,
    is_closed: bool,
}

/// For each stroke of the outline that the last one is in, whether the outside is on its right.
///
/// There are none if it meets no other.
pub(super) fn outsides(strokes: &[Ends]) -> Vec<(usize, bool)> {
    let (last, links) = (strokes.len() - 1, link(strokes, FAR));
    let own = Some(follow(&links, last)).filter(|chain| chain.is_closed);
    let own = own.unwrap_or_else(|| follow(&link(strokes, NEAR), last));
    let corners = |chain: &Chain| -> Vec<Point2> {
        chain.strokes.iter().flat_map(|&(index, end)| [strokes[index][end], strokes[index][1 - end]]).collect()
    };
    let ring = corners(&own);
    let area: f64 = sides(&ring).map(|[from, to]| (from - ring[0]).perp(&(to - ring[0]))).sum();
    // Strokes in one line have no inside.
    if area.abs() < 0.1 * NEAR * (ring[0] - ring[ring.len() - 1]).norm().max(NEAR) {
        return Vec::new();
    }
    // An outline within another is a courtyard.
    let others = (0..last).map(|first| (first, follow(&links, first))).filter(|(first, chain)| {
        chain.is_closed && chain.strokes.iter().all(|&(index, _)| index >= *first && index != last)
    });
    let around = others.filter(|(_, other)| ring.iter().all(|point| is_inside(point, &corners(other)))).count();
    let is_right = (area > 0.0) != (own.is_closed && around % 2 == 1);
    own.strokes.iter().map(|&(index, end)| (index, is_right == (end == 0))).collect()
}

fn sides(ring: &[Point2]) -> impl Iterator<Item = [Point2; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(from, to)| [*from, *to])
}

fn is_inside(point: &Point2, ring: &[Point2]) -> bool {
    let crosses = |[from, to]: &[Point2; 2]| {
        (from.y > point.y) != (to.y > point.y) && ((to - from).perp(&(point - from)) > 0.0) == (to.y > from.y)
    };
    sides(ring).filter(crosses).count() % 2 == 1
}

/// For each end of each stroke, the stroke and end that it meets. The nearest pairs are taken first.
fn link(strokes: &[Ends], within: f64) -> Vec<[Option<(usize, usize)>; 2]> {
    let pairs = (0..strokes.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let meetings = pairs.filter_map(|(a, b)| meeting(&strokes[a], &strokes[b]).map(|(gap, ends)| (gap, [a, b], ends)));
    let mut meetings = Vec::from_iter(meetings.filter(|(gap, ..)| *gap <= within));
    meetings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut links = vec![[None; 2]; strokes.len()];
    for (_, [a, b], [end_a, end_b]) in meetings {
        if links[a][end_a].is_none() && links[b][end_b].is_none() {
            (links[a][end_a], links[b][end_b]) = (Some((b, end_b)), Some((a, end_a)));
        }
    }
    links
}

/// How far two strokes stop from their corner, or from each other if they are in line, and which ends those are.
fn meeting(a: &Ends, b: &Ends) -> Option<(f64, [usize; 2])> {
    let (along, other) = ((a[1] - a[0]).normalize(), (b[1] - b[0]).normalize());
    let nearer = |ends: &Ends, point: Point2| usize::from((ends[1] - point).norm() < (ends[0] - point).norm());
    if along.perp(&other).abs() < 0.1 {
        let ends = [nearer(a, b[0].lerp(&b[1], 0.5)), nearer(b, a[0].lerp(&a[1], 0.5))];
        let gap = b[ends[1]] - a[ends[0]];
        // A corner that is as near comes first.
        return (along.perp(&gap).abs() < 0.2).then(|| (gap.norm() + NEAR / 2.0, ends));
    }
    let corner = a[0] + along * (b[0] - a[0]).perp(&other) / along.perp(&other);
    let ends = [nearer(a, corner), nearer(b, corner)];
    Some(((a[ends[0]] - corner).norm() + (b[ends[1]] - corner).norm(), ends))
}

fn follow(links: &[[Option<(usize, usize)>; 2]], first: usize) -> Chain {
    let onward = |from: (usize, usize)| {
        std::iter::successors(Some(from), move |&(index, end)| links[index][1 - end].filter(move |&next| next != from))
    };
    // Going back to where an open chain begins leaves it entered from the other side.
    let (start, end) = onward((first, 1)).last().unwrap_or((first, 1));
    Chain { strokes: onward((start, 1 - end)).collect(), is_closed: links[start][1 - end].is_some() }
}
