//! Takes the parts of another labelling that give the body fewer corners.
//!
//! A minimum cut can price faces but not corners, so by itself it runs a roof up to a nearby chimney
//! whenever that saves some area. A second cut keeps faces within their guessed outlines, and the two
//! are compared patch by patch.

use rustc_hash::FxHashMap;

use super::{
    graph::Graph,
    label::{Labelling, Labels},
    layout::Layout,
};
use crate::brep::Partition;

/// How many times its price a face gains, for the second cut, where it lies outside its guessed outline.
const FENCE_RAISE: f64 = 4.0;

pub(super) fn simplify(layout: &Layout, Labelling { graph, mut network, best, .. }: Labelling) -> Labels {
    let mut chosen = best.skin.sides.iter().zip(&best.places);
    if !chosen.any(|(side, &place)| graph.candidates[place].offers[side.inner].is_past_fence) {
        return best;
    }
    for candidate in &graph.candidates {
        for inner in (0..2).filter(|&inner| candidate.offers[inner].is_past_fence) {
            graph.raise(&mut network, candidate, inner, candidate.price(inner) * FENCE_RAISE);
        }
    }
    let inside = graph.cut(&mut network);
    if inside == best.inside {
        return best;
    }
    let fused = fuse(layout, &graph, &best, &Labels::new(layout, &graph, inside));
    fused.map_or(best, |fused| Labels::new(layout, &graph, fused))
}

/// What taking a patch from the other labelling would add.
#[derive(Default)]
struct Change {
    corners: i64,
    stray_area: f64,
    loses_element: bool,
}

/// The cells of `own`, with those patches of `other` that are better, if there are any.
///
/// A patch is a set of neighbouring cells on which they differ, so each can be taken by itself.
fn fuse(layout: &Layout, graph: &Graph, own: &Labels, other: &Labels) -> Option<Vec<bool>> {
    let differs = |&cell: &usize| own.inside[cell] != other.inside[cell];
    let mut patches = Partition::new(own.inside.len());
    for cells in graph.candidates.iter().map(|candidate| candidate.cells.map(|cell| cell as usize)) {
        if cells.iter().all(differs) {
            patches.join(cells[0], cells[1]);
        }
    }
    let mut patch_of = |labels: &Labels, side: usize| {
        let cells = graph.candidates[labels.places[side]].cells.map(|cell| cell as usize);
        cells.into_iter().find(differs).map(|cell| patches.find(cell))
    };
    let mut changes = FxHashMap::<usize, Change>::default();
    let mut patch_at = FxHashMap::default();
    for (labels, sign) in [(own, -1.0), (other, 1.0)] {
        patch_at.extend(labels.skin.vertices().filter_map(|(side, vertex)| Some((vertex, patch_of(labels, side)?))));
        for &side in &labels.strays {
            if let Some(patch) = patch_of(labels, side) {
                changes.entry(patch).or_default().stray_area += sign * graph.candidates[labels.places[side]].area;
            }
        }
    }
    for (sides, _) in own.held.iter().zip(&other.held).filter(|(_, others)| others.is_empty()) {
        for patch in sides.iter().filter_map(|&side| patch_of(own, side)) {
            changes.entry(patch).or_default().loses_element = true;
        }
    }
    for (labels, sign) in [(own, -1), (other, 1)] {
        let mut creases: Vec<u32> =
            labels.skin.creases(|a, b| layout.surface(a.claim) == layout.surface(b.claim)).collect();
        creases.sort_unstable();
        for meeting in creases.chunk_by(|a, b| a == b) {
            // Four edges at a point are two corners that happen to coincide.
            if let Some(&patch) = patch_at.get(&meeting[0]) {
                changes.entry(patch).or_default().corners += sign * (meeting.len() as i64 - 2).max(0);
            }
        }
    }
    changes.retain(|_, change| change.corners < 0 && change.stray_area <= 0.0 && !change.loses_element);
    let fused = |cell: usize| own.inside[cell] != (differs(&cell) && changes.contains_key(&patches.find(cell)));
    (!changes.is_empty()).then(|| (0..own.inside.len()).map(fused).collect())
}
