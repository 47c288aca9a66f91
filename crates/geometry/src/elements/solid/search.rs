//! Cuts and labels a site, cutting farther wherever the labelling shows the need.

use super::{
    label::{Labelling, Labels},
    layout::{Layout, Role},
    simplify::simplify,
};
use crate::{Frame, Point, elements::FaceElement};

/// How far lids stand from the elements that they close, in metres at most.
pub(super) const LID_MARGIN: f64 = 1.5;

/// How often windows are widened, and by what factor.
const WIDENINGS: usize = 3;
const WIDENING: f64 = 2.5;

/// A widening is followed by another if it brought the cost below this share.
const GAIN: f64 = 0.7;

/// With fewer cells than this, a site can afford to widen every window.
const FEW_CELLS: usize = 10_000;

/// A first cut that needs more paths than this is of a tangle. Buildings that reach the limit of cells need two thirds of it.
const TANGLED: u32 = 130_000;

/// An element this near the body, in metres, is part of it and gets no lids.
const HAND: f64 = 0.15;

/// Finds the best labelling, and says whether the elements enclose anything without lids.
pub(super) type Search = fn(&mut Layout) -> (Labels, bool);

/// Cuts by whole planes.
pub(super) fn everywhere(layout: &mut Layout) -> (Labels, bool) {
    layout.drop_windows();
    layout.cut();
    let mut labelling = Labelling::new(layout);
    if layout.complex.is_full() {
        return (labelling.best, true);
    }
    labelling.settle(layout);
    (simplify(layout, labelling), true)
}

/// Cuts only near the elements at first.
pub(super) fn nearby(layout: &mut Layout) -> (Labels, bool) {
    let honours_all = |layout: &Layout, labels: &Labels| unhonoured(layout, labels).next().is_none();
    // Strays are not worth chasing while cuts are still missing.
    let label = |layout: &Layout| {
        let mut labelling = Labelling::new(layout);
        if honours_all(layout, &labelling.best) && !is_hopeless(layout, &labelling) {
            labelling.settle(layout);
        }
        labelling
    };
    layout.cut();
    let mut labelling = label(layout);
    for _ in 0..WIDENINGS {
        layout.widen(&cramped(layout, &labelling.best), WIDENING);
        if !layout.cut() {
            break;
        }
        let before = labelling.best.cost;
        labelling = label(layout);
        let best = &labelling.best;
        if honours_all(layout, best) && (best.is_settled || best.cost > GAIN * before) {
            break;
        }
    }
    let encloses = !labelling.best.skin.sides.is_empty();
    if is_hopeless(layout, &labelling) {
        return (labelling.best, encloses);
    }
    if close_loose(layout, &labelling.best) {
        layout.cut();
        labelling = Labelling::new(layout);
    }
    labelling.settle(layout);
    (simplify(layout, labelling), encloses)
}

/// Whether refining would only put off the warning that there are too many cells.
fn is_hopeless(layout: &Layout, labelling: &Labelling) -> bool {
    layout.complex.is_full() && !labelling.has_tried && labelling.network.paths() > TANGLED
}

/// The elements that lie on no face, less the slight steps.
fn unhonoured(layout: &Layout, labels: &Labels) -> impl Iterator<Item = usize> {
    (0..labels.held.len()).filter(|&index| labels.held[index].is_empty() && !layout.is_slight[index])
}

/// For each element, whether its face outgrows its window, borders on a stray face or is missing.
fn cramped(layout: &Layout, labels: &Labels) -> Vec<bool> {
    let Labels { skin, strays, .. } = labels;
    let claim = |side: usize| &layout.claims[skin.sides[side].claim as usize];
    let is_stray = |side: usize| strays.binary_search(&side).is_ok();
    let is_own = |side: usize| claim(side).role == Role::Element && !is_stray(side);
    let mut chosen = vec![false; layout.elements.len()];
    for side in (0..skin.sides.len()).filter(|&side| is_own(side)) {
        let (element, facet) = (claim(side).element, &layout.complex.facets[skin.sides[side].facet as usize]);
        chosen[element] = chosen[element] || layout.is_beyond_window(element, layout.complex.corners(facet));
    }
    for (a, b) in skin.neighbours().flat_map(|(a, b)| [(a, b), (b, a)]) {
        chosen[claim(b).element] |= is_stray(a) && is_own(b);
    }
    // Any plane may be the one that an unhonoured element lacks.
    if layout.complex.cell_count() < FEW_CELLS && unhonoured(layout, labels).next().is_some() {
        chosen.fill(true);
    }
    unhonoured(layout, labels).for_each(|element| chosen[element] = true);
    chosen
}

/// Whether each of six points round an element is inside the body.
pub(super) fn probes(layout: &Layout, labels: &Labels, element: usize) -> [bool; 6] {
    let FaceElement { position, normal, .. } = layout.elements[element];
    let Frame { right, up } = Frame::facing(&normal);
    let is_inside = |point: Point| labels.inside[layout.complex.cell_at(&point) as usize];
    [normal, -normal, right, -right, up, -up].map(|way| is_inside(position + way * HAND.min(layout.size / 50.0)))
}

/// Adds lids round the elements that stand in the open and enclose nothing, if there are any.
fn close_loose(layout: &mut Layout, labels: &Labels) -> bool {
    let elements = layout.elements;
    let to_honoured = |index: usize| {
        let mut near = layout.tree.nearest_neighbor_iter_with_distance_2(elements[index].position.into());
        near.find(|(found, _)| !labels.held[found.data].is_empty()).map_or(f64::MAX, |(_, squared)| squared.sqrt())
    };
    // Among the small faces of a finished body, a lid would bury them.
    let is_loose = |&index: &usize| !probes(layout, labels, index).contains(&true) && to_honoured(index) >= LID_MARGIN;
    let loose: Vec<usize> = unhonoured(layout, labels).filter(is_loose).collect();
    let Some(room) = loose.iter().map(|&index| to_honoured(index)).reduce(f64::max) else { return false };
    layout.add_lids(&loose, (room / 2.0).min(LID_MARGIN));
    true
}
