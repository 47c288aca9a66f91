//! The other bodies that the same planes allow, and how to choose one.
//!
//! An element always lies on its face. So a body is chosen by sliding an element, within its own plane, onto a part of
//! its face that only that body has. The scene needs nothing else to keep the choice.

use super::{
    MOST_IN_BUILDING,
    body::{Body, Change},
    faces::Faces,
    graph::{Graph, Side},
    improve::Improver,
    layout::{Layout, Role},
    search::search,
    site::Setting,
};
use crate::{Point, elements::FaceElement};

/// A body that differs on less than this share of the surface is the same to the eye.
const NOTICEABLE: f64 = 1e-3;

/// A face with no element is no more than a sliver below this area, in square metres.
const SLIVER: f64 = 0.05;

/// The most slides that are offered for one body, and to take a choice back.
const TRIES: usize = 3;

/// A move of one element within its own plane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slide {
    /// The element's index.
    pub element: usize,
    /// Where it goes.
    pub position: Point,
    /// The volume of the body that it is meant to give, if that is known.
    pub volume: Option<f64>,
}

/// Slides that may give one building another body in which every face has its element, the likeliest first.
///
/// With `chosen`, they are for bodies in which that element's face differs. A slide also takes its element from where it
/// was, so the caller must trim again to see what it gives.
pub fn slides(elements: &[FaceElement], extent: f64, chosen: Option<usize>) -> Vec<Slide> {
    let setting = Setting::of(elements, extent).filter(|_| elements.len() <= MOST_IN_BUILDING);
    let Some(Setting { shift, domain, size }) = setting else { return Vec::new() };
    let mut order = Vec::from_iter(0..elements.len());
    order.sort_by(|&a, &b| elements[a].by_geometry(&elements[b]));
    let local = |&index: &usize| FaceElement { position: elements[index].position - shift, ..elements[index] };
    let local = Vec::from_iter(order.iter().map(local));
    let chosen = chosen.and_then(|chosen| order.iter().position(|&index| index == chosen));

    let mut layout = Layout::new(&local, domain, size);
    let (inside, _) = search(&mut layout);
    let graph = Graph::new(&layout);
    let exposed = Vec::from_iter(graph.exposed(&inside));
    let volume: f64 = exposed.iter().map(|&side| cone(&graph, side)).sum();
    let least = NOTICEABLE * exposed.iter().map(|&side| graph.area(side)).sum::<f64>();
    let mut improver = Improver::new(&graph, inside);
    let is_chosen = |surface: u32| chosen.is_none_or(|chosen| graph.elements_on[surface as usize].contains(&chosen));

    let mut found = Vec::new();
    let mut priced = improver.priced(&layout.all_stale());
    priced.dedup_by_key(|(cost, _)| *cost);
    for (_, push) in priced {
        let Some(change) = improver.change(&push).filter(|change| is_allowed(&improver.body, change)) else { continue };
        let (gone, new): (Vec<Side>, Vec<Side>) =
            change.sides.iter().partition(|&&side| graph.is_exposed(side, &improver.body.inside));
        let moved: f64 = change.sides.iter().map(|&side| graph.area(side)).sum();
        if moved >= least && change.faces.iter().any(|(surface, _)| is_chosen(*surface)) {
            let [gone_volume, new_volume] =
                [&gone, &new].map(|own| own.iter().map(|&side| cone(&graph, side)).sum::<f64>());
            found.extend(onto(&graph, new, Some(volume + new_volume - gone_volume)));
        }
    }
    // The chosen element may itself hold the body to a choice. Elsewhere on its face it lets go.
    if let Some(chosen) = chosen {
        let is_elsewhere = |side: &Side| is_chosen(graph.surface(*side)) && !graph.anchors[chosen].contains(side);
        let elsewhere = onto(&graph, exposed.into_iter().filter(is_elsewhere).collect(), None);
        found.extend(elsewhere.filter(|slide| slide.element == chosen));
    }
    let in_scene = |slide: Slide| {
        let element = order[slide.element];
        Slide { element, position: elements[element].plane().project(&(slide.position + shift)), ..slide }
    };
    found.into_iter().map(in_scene).collect()
}

/// Whether every element keeps its face, and every face its element.
fn is_allowed(body: &Body, change: &Change) -> bool {
    let stray_area =
        |faces: &Faces| -> f64 { faces.all.iter().filter(|face| face.is_stray).map(|face| face.area).sum() };
    let added = change.faces.iter().map(|(surface, new)| stray_area(new) - stray_area(&body.faces[*surface as usize]));
    !change.changes_honoured && added.sum::<f64>() < SLIVER
}

/// Slides to the middles of the largest of `sides`, each for the element whose face it is.
fn onto(graph: &Graph, mut sides: Vec<Side>, volume: Option<f64>) -> impl Iterator<Item = Slide> {
    sides.sort_by(|&a, &b| graph.area(b).total_cmp(&graph.area(a)));
    let slide = move |side: Side| {
        let position = graph.layout.complex.middle(graph.facet(side));
        let claim = graph.nearest_claim(side, &position)?;
        let is_flat = claim.role == Role::Element && !graph.layout.is_curved(claim.index);
        is_flat.then_some(Slide { element: claim.element, position, volume })
    };
    sides.into_iter().filter_map(slide).take(TRIES)
}

/// The signed volume between the origin and a side.
fn cone(graph: &Graph, side: Side) -> f64 {
    graph.area(side) * graph.normal(side).dot(&graph.layout.complex.middle(graph.facet(side)).coords) / 3.0
}
