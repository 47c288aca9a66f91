//! What is drawn over the buildings and changes seldom: wireframes, chosen edges and the selection.

use bevy::prelude::*;
use controls::{ToolId, Usage, User};
use geometry::Point;
use model::{Batch, BatchKind, Built, Document, ItemId, Items, Output, Part, Shapes, Steps};
use scene::parts::Material;

use crate::{
    Section,
    layer::{Layer, Style, lines},
};

fn wire_edge(document: &Document, id: ItemId) -> Option<[Point; 2]> {
    let &Part::WireEdge([from, to]) = document.part(id)? else { return None };
    Some([document.wire_vertex(from)?, document.wire_vertex(to)?])
}

#[derive(Default)]
pub(crate) struct Wires {
    edges: Vec<ItemId>,
    shown: Vec<[Point; 2]>,
    arrangement: u64,
    revision: u64,
}

pub(crate) fn show_wires(mut layer: Layer, document: Document, mut wires: Local<Wires>) {
    if std::mem::replace(&mut wires.revision, document.revision()) == document.revision() {
        return;
    }
    if std::mem::replace(&mut wires.arrangement, document.arrangement()) != document.arrangement() {
        wires.edges = document.wire_edges().map(|(id, _)| id).collect();
    }
    let is_shown = |edge: &&ItemId| document.parent(**edge).is_none_or(|frame| !document.look(frame).hidden);
    let wanted: Vec<_> = wires.edges.iter().filter(is_shown).filter_map(|&id| wire_edge(&document, id)).collect();
    if wanted != wires.shown {
        layer.show(Style::Solid, &lines(wanted.iter().copied()));
        wires.shown = wanted;
    }
}

/// The edges that have a radius of their own, while the tool that chooses them is in hand.
pub(crate) fn show_chosen_edges(
    mut layer: Layer,
    (user, built): (User, Built),
    buildings: Query<(&Steps, &Output<Shapes>)>,
    mut shown: Local<Option<u64>>,
) {
    let wanted = (user.tool().id == ToolId::Named("round-edge")).then(|| built.generation());
    if std::mem::replace(&mut *shown, wanted) == wanted {
        return;
    }
    let mut chosen = Vec::new();
    for (steps, shapes) in buildings.iter().filter(|_| wanted.is_some()) {
        for step in steps.0.iter().filter(|step| step.finish.chosen_edges() > 0) {
            let shapes = shapes.0.iter().flat_map(|shapes| &shapes.0);
            chosen.extend(shapes.flat_map(|shape| step.finish.chosen_segments(&shape.solid.sharp)));
        }
    }
    layer.show(Style::Highlight, &lines(chosen));
}

/// While something is being placed or presented, a wash over the last thing would only distract.
pub(crate) fn show_selection(
    mut layer: Layer,
    (document, built): (Document, Built),
    (user, section): (User, Res<Section>),
    mut shown: Local<(Vec<ItemId>, u64)>,
) {
    let is_wanted = user.tool().usage == Usage::Selects || user.is_moving_something() || user.menu.is_some();
    let selection = if is_wanted { &user.selection[..] } else { &[] };
    let is_unchanged = shown.1 == built.generation() && !section.is_changed();
    if shown.0 == selection && (is_unchanged || selection.is_empty()) {
        return;
    }
    *shown = (selection.to_vec(), built.generation());
    let (faces, white) = (built.faces_under(selection), |_| Some(Material::White));
    let faces = faces.iter().flat_map(|shaded| {
        section.0.map_or_else(|| Batch::all_of(shaded, white), |cut| Batch::behind(shaded, &cut, white))
    });
    let mut all: Vec<_> = faces.filter(|batch| matches!(batch.kind, BatchKind::Faces(_))).collect();
    all.extend(lines(selection.iter().flat_map(|&id| document.subtree(id)).filter_map(|id| wire_edge(&document, id))));
    layer.show(Style::Highlight, &all);
}
