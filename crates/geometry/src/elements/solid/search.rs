//! Cuts and labels a site, cutting farther wherever the body shows the need.

use rayon::prelude::*;

use super::{
    body::Body,
    cost::WALL_TILT,
    graph::{Graph, Side},
    guess::guess_face,
    improve::Improver,
    label::cheapest,
    layout::{Layout, Role},
    pushes::Stale,
    windows::Window,
};
use crate::{Frame, Point, elements::FaceElement};

/// How far lids stand from the elements that they close, in metres at most.
pub(super) const LID_MARGIN: f64 = 1.5;

/// The most rounds of cutting.
const ROUNDS: usize = 4;

/// By what factor a window grows if its element is near one that has no face, or its face is beside a stray.
const WIDENING: f64 = 2.0;

/// A smaller stray than this, in square metres, is not worth wider windows.
const SMALL_STRAY: f64 = 0.1;

/// How many elements, the nearest to one that has no face, get wider windows.
const NEAR_UNHONOURED: usize = 4;

/// With fewer cells than this, a site can afford to widen every window.
const FEW_CELLS: usize = 5_000;

/// A site is also labelled from further starts, as many as its cells go into the budget.
const START_BUDGET: usize = 16_000;
const MOST_STARTS: usize = 4;

/// Starts in this many cells take long enough to share among the cores.
const SHARED_CELLS: usize = 1_000;

/// In the further starts some faces cost up to this many times more. Dear walls find eaves, which a cut tends to lose.
const DEAR: f64 = 20.0;

/// An element this near the body, in metres, is part of it and gets no lids.
const TOUCHING: f64 = 0.15;

/// Says for each cell whether it is inside, and whether the elements enclose anything without lids.
pub(super) fn search(layout: &mut Layout) -> (Vec<bool>, bool) {
    // The last round's labels, and where they are stale if they gave every element a face.
    let (mut inside, mut stale): (Vec<bool>, Option<Stale>) = (Vec::new(), None);
    let mut open = None;
    layout.cut();
    for round in 1..=ROUNDS {
        let graph = Graph::new(layout);
        if layout.complex.is_full() {
            inside = if round == 1 { cheapest(&graph, |_| 1.0) } else { layout.complex.handed_down(inside) };
            let encloses = inside.contains(&true);
            return (inside, encloses);
        }
        let start = if stale.is_some() { layout.complex.handed_down(inside) } else { cheapest(&graph, |_| 1.0) };
        let mut improver = Improver::new(&graph, start);
        // Faces are not worth improving while cuts are still missing.
        let is_complete = stale.is_some() || improver.body.unhonoured().next().is_none();
        if is_complete {
            improver.descend(stale.unwrap_or_else(|| layout.all_stale()));
        }
        let widened = if round < ROUNDS { widened(&improver.body) } else { Vec::new() };
        if widened.is_empty() {
            inside = finish(improver, is_complete);
            open = loose(&graph, &inside);
            break;
        }
        inside = improver.body.inside;
        let mut recut = vec![None; layout.claims.len()];
        for (element, window) in widened {
            recut[layout.widen(element, window) as usize] = Some(layout.domain);
        }
        stale = is_complete.then_some(recut);
        layout.cut();
    }
    let encloses = inside.contains(&true);
    if let Some((loose, margin)) = open {
        layout.add_lids(&loose, margin);
        layout.cut();
        let graph = Graph::new(layout);
        inside = finish(Improver::new(&graph, cheapest(&graph, |_| 1.0)), false);
    }
    (inside, encloses)
}

/// The labels of a body that will be cut no further.
fn finish(mut improver: Improver, is_improved: bool) -> Vec<bool> {
    let graph = improver.body.graph;
    if !is_improved {
        improver.descend(graph.layout.all_stale());
    }
    let cells = graph.layout.complex.cell_count();
    let count = (START_BUDGET / cells).min(MOST_STARTS) as u32;
    let first = &improver.body.inside;
    let from_start = |start: u32| {
        let cells = Some(cheapest(graph, |side| weight(graph, start, side))).filter(|cells| cells != first)?;
        let mut other = Improver::new(graph, cells);
        other.descend(graph.layout.all_stale());
        Some(other.body.inside)
    };
    let others: Vec<Vec<bool>> = if cells < SHARED_CELLS {
        (0..count).filter_map(from_start).collect()
    } else {
        (0..count).into_par_iter().filter_map(from_start).collect()
    };
    others.iter().for_each(|other| improver.merge(other));
    improver.body.inside
}

/// The factor on the price of `side` in one of the further starts.
fn weight(graph: &Graph, start: u32, side: Side) -> f64 {
    let is_wall = graph.normal(side).z.abs() < WALL_TILT;
    match (start, is_wall) {
        (0, true) | (1, false) => DEAR,
        (0 | 1, _) => 1.0,
        // Irrational steps scatter the surfaces evenly, and differently for each start.
        _ => DEAR.powf((f64::from(graph.surface(side)) * (0.618_034 + f64::from(start) * 0.414_214)).fract()),
    }
}

/// Larger windows for the elements whose faces outgrow theirs, border on a stray or are missing.
fn widened(body: &Body) -> Vec<(usize, Window)> {
    let (graph, layout) = (body.graph, body.graph.layout);
    if layout.windows.iter().all(Option::is_none) {
        return Vec::new();
    }
    let mut is_cramped = vec![false; layout.elements.len()];
    let mut corners = vec![Vec::new(); layout.elements.len()];
    let owner = |side: u32, point: &Point| {
        graph.nearest_claim(side, point).filter(|claim| claim.role == Role::Element).map(|claim| claim.element)
    };
    for face in body.faces.iter().flat_map(|faces| &faces.all) {
        for border in &face.borders {
            let point = layout.complex.point(border.ends[0]);
            if !face.is_stray {
                owner(border.side, &point).into_iter().for_each(|element| corners[element].push(point));
            } else if face.area > SMALL_STRAY {
                let beside = body.across(border.edge, border.side).and_then(|side| owner(side, &point));
                beside.into_iter().for_each(|element| is_cramped[element] = true);
            }
        }
    }
    // Any plane may be the one that an unhonoured element lacks.
    let count = if layout.complex.cell_count() < FEW_CELLS { usize::MAX } else { NEAR_UNHONOURED };
    let extent = layout.domain.min.coords.amax().max(layout.domain.max.coords.amax());
    for element in body.unhonoured() {
        let near = layout.tree.nearest_neighbor_iter(layout.elements[element].position.into());
        near.take(count).for_each(|other| is_cramped[other.data] = true);
        // The walls under a wide roof are not the nearest to its element.
        let guess = guess_face(&layout.elements[element], layout.elements, &layout.tree, extent);
        guess.mates.into_iter().for_each(|mate| is_cramped[mate] = true);
    }
    let widen = |(element, corners): (usize, Vec<Point>)| {
        let mut window = layout.windows[element]?;
        if is_cramped[element] {
            window.scale(WIDENING);
        }
        (window.surround(corners.into_iter()) || is_cramped[element]).then_some((element, window))
    };
    corners.into_iter().enumerate().filter_map(widen).collect()
}

/// Whether each of six points round an element is inside the body.
pub(super) fn probes(layout: &Layout, inside: &[bool], element: usize) -> [bool; 6] {
    let FaceElement { position, normal, .. } = layout.elements[element];
    let Frame { right, up } = Frame::facing(&normal);
    let is_inside = |point: Point| inside[layout.complex.cell_at(&point) as usize];
    [normal, -normal, right, -right, up, -up].map(|way| is_inside(position + way * TOUCHING.min(layout.size / 50.0)))
}

/// The elements that stand in the open and enclose nothing, if there are any, and how far off to put lids round them.
fn loose(graph: &Graph, inside: &[bool]) -> Option<(Vec<usize>, f64)> {
    let layout = graph.layout;
    let to_honoured = |index: usize| {
        let mut near = layout.tree.nearest_neighbor_iter_with_distance_2(layout.elements[index].position.into());
        near.find(|(found, _)| graph.is_honoured(found.data, inside)).map_or(f64::MAX, |(_, squared)| squared.sqrt())
    };
    // Among the small faces of a finished body, a lid would bury them.
    let is_loose = |&index: &usize| {
        !layout.is_slight[index]
            && !graph.is_honoured(index, inside)
            && !probes(layout, inside, index).contains(&true)
            && to_honoured(index) >= LID_MARGIN
    };
    let loose: Vec<usize> = (0..layout.elements.len()).filter(is_loose).collect();
    let room = loose.iter().map(|&index| to_honoured(index)).reduce(f64::max)?;
    Some((loose, (room / 2.0).min(LID_MARGIN)))
}
