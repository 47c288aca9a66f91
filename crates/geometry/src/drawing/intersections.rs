//! The lines along which surfaces pass through each other.

use smallvec::SmallVec;

use super::{
    facets::{Edge, Facet, Facets, Role},
    trace::Bend,
    visibility::Occluders,
};
use crate::{Point, nalgebra::Vector2};

/// Places along a line, each with its distance along it. They pair off into stretches.
type Crossings = SmallVec<[(f64, Point); 4]>;

/// Adds an edge for each stretch that two facets have in common.
pub(super) fn add(occluders: &Occluders, edges: &mut Vec<Edge>) {
    let facets = occluders.facets;
    // Only a free-form patch can pass through itself.
    let group =
        |index: usize| Some(&facets.all[index]).filter(|facet| facet.slack > 0.0).map(|facet| facet.label.patch);
    occluders.tree.pairs(group, |first, second| {
        let (a, b) = (&facets.all[first], &facets.all[second]);
        let are_whole = a.is_whole && b.is_whole;
        if !are_whole && are_neighbours(facets, a, b) {
            return;
        }
        let along = Vector2::new(a.slope.y - b.slope.y, b.slope.x - a.slope.x);
        let (small, large) = if facets.sides(a).len() <= facets.sides(b).len() { (a, b) } else { (b, a) };
        let Some(ours) = crossings(facets, small, large, &along) else { return };
        let Some(theirs) = crossings(facets, large, small, &along) else { return };
        let patches = [a.label.patch, b.label.patch];
        for (ours, theirs) in
            ours.chunks_exact(2).flat_map(|ours| theirs.chunks_exact(2).map(move |theirs| (ours, theirs)))
        {
            let start = if ours[0].0 > theirs[0].0 { ours[0] } else { theirs[0] };
            let end = if ours[1].0 < theirs[1].0 { ours[1] } else { theirs[1] };
            if start.0 < end.0 {
                edges.push(Edge {
                    ends: [start.1, end.1],
                    facets: [Some(first), Some(second)],
                    patches,
                    role: Role::Crease,
                    is_exposed: a.is_exposed && b.is_exposed,
                    stands_alone: false,
                    bend: Bend::between(patches, a.slack.max(b.slack)),
                });
            }
        }
    });
}

fn are_neighbours(facets: &Facets, a: &Facet, b: &Facet) -> bool {
    a.body == b.body && facets.sides(a).iter().any(|ours| facets.sides(b).iter().any(|theirs| ours[0] == theirs[0]))
}

/// Where the sides of `facet` cross the plane of `other`, in order.
fn crossings(facets: &Facets, facet: &Facet, other: &Facet, along: &Vector2<f64>) -> Option<Crossings> {
    let margin = other.thickness + 0.25 * (1.0 + other.slope.amax());
    let height =
        |vertex: usize| Some(other.height(&facets.points[vertex])).filter(|gap| gap.abs() > margin).unwrap_or(0.0);
    let sides = facets.sides(facet);
    // Where a whole face only touches the plane, its own edges mark the place.
    if !sides.iter().any(|side| height(side[0]) > 0.0)
        || facet.is_whole && sides.iter().all(|side| height(side[0]) >= 0.0)
    {
        return None;
    }
    let mut found = Crossings::new();
    for &[from, to] in sides {
        let (start, end) = (height(from), height(to));
        if (start > 0.0) != (end > 0.0) {
            let point = facets.points[from].lerp(&facets.points[to], start / (start - end));
            found.push((along.dot(&point.xy().coords), point));
        }
    }
    found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    (!found.is_empty()).then_some(found)
}
