//! The model's faces and lines, its wireframes, and the selection.

use std::collections::BTreeSet;

use bevy::prelude::*;
use controls::Session;
use geometry::{Plane, Point, brep::Shaded};
use model::{Document, ItemId, Piece, Rebuilt, Stuff};
use scene::{Body, Origin, parts::Material};

use crate::{
    ViewSettings,
    layer::{Layer, Style},
};

fn cut(settings: &ViewSettings, rebuilt: &Rebuilt) -> Option<Plane> {
    Some(settings.cutaway?.plane(&rebuilt.bounds()?))
}

/// The pieces of what is left of a shape behind `cut`, with the faces that have a `material`.
fn pieces(shaded: &Shaded, cut: Option<Plane>, material: impl Fn(usize) -> Option<Material>) -> Vec<Piece> {
    let Some(cut) = cut else { return Piece::all_of(shaded, material) };
    let (mut kept, rim) = shaded.behind(&cut);
    kept.creases.extend(rim);
    Piece::all_of(&kept, material)
}

fn lines(creases: impl Iterator<Item = [Point; 2]>) -> Vec<Piece> {
    let mut shaded = Shaded::default();
    shaded.creases.extend(creases);
    Piece::all_of(&shaded, |_| None)
}

fn wire_edges<'a>(document: &'a Document, keep: impl Fn(ItemId) -> bool + 'a) -> impl Iterator<Item = [Point; 2]> + 'a {
    let kept = document.wire_edges().filter(move |&(id, _)| keep(id));
    kept.filter_map(|(_, [from, to])| Some([document.wire_vertex(from)?, document.wire_vertex(to)?]))
}

pub(crate) fn show_model(mut layer: Layer, rebuilt: Res<Rebuilt>, settings: Res<ViewSettings>) {
    if !rebuilt.is_changed() && !settings.is_changed() && !layer.is_stale() {
        return;
    }
    match cut(&settings, &rebuilt) {
        None => layer.show(Style::Solid, rebuilt.shapes.iter().flat_map(|shape| shape.pieces.iter())),
        cut => {
            let kept =
                rebuilt.shapes.iter().flat_map(|shape| pieces(&shape.shaded, cut, |face| Some(shape.materials[face])));
            layer.show(Style::Solid, &kept.collect::<Vec<_>>());
        }
    }
}

pub(crate) fn show_wires(mut layer: Layer, document: Document, mut revision: Local<u64>) {
    if std::mem::replace(&mut *revision, document.snapshot().revision) != document.snapshot().revision
        || layer.is_stale()
    {
        let is_shown = |edge| document.parent(edge).is_none_or(|frame| !document.look(frame).hidden);
        layer.show(Style::Solid, &lines(wire_edges(&document, is_shown)));
    }
}

/// The edges that have a radius of their own, while the tool that chooses them is in hand.
pub(crate) fn show_chosen_edges(
    mut layer: Layer,
    session: Res<Session>,
    rebuilt: Res<Rebuilt>,
    mut was_wanted: Local<bool>,
) {
    let is_wanted = session.tool == controls::Tool::RoundEdge;
    if std::mem::replace(&mut *was_wanted, is_wanted) == is_wanted
        && !(is_wanted && (rebuilt.is_changed() || layer.is_stale()))
    {
        return;
    }
    let scene = &rebuilt.snapshot.scene;
    let chosen = |body: &Body| {
        let steps = match body.origin {
            Origin::Elements => &scene.elements_finish,
            Origin::Segments => &scene.segments_finish,
            Origin::Wireframe(index) => &scene.wireframes[index].finish,
            Origin::Mesh(index) => &scene.meshes[index].finish,
            Origin::Sweep(index) => &scene.sweeps[index].finish,
            _ => return None,
        };
        steps.first().filter(|step| step.chosen_edges() > 0).map(|step| step.chosen_segments(&body.sharp))
    };
    layer
        .show(Style::Highlight, &lines(rebuilt.model.bodies.iter().filter(|_| is_wanted).filter_map(chosen).flatten()));
}

/// While something is being placed or presented, a wash over the last thing would only distract.
pub(crate) fn show_selection(
    mut layer: Layer,
    document: Document,
    (session, rebuilt, settings): (Res<Session>, Res<Rebuilt>, Res<ViewSettings>),
    mut shown: Local<Vec<ItemId>>,
) {
    let is_wanted = session.tool == controls::Tool::Select || session.is_moving_something() || session.menu.is_some();
    let selection = if is_wanted { &session.selection[..] } else { &[] };
    let is_unchanged = !rebuilt.is_changed() && !settings.is_changed() && !layer.is_stale();
    if *shown == selection && (is_unchanged || selection.is_empty()) {
        return;
    }
    *shown = selection.to_vec();
    let selected: BTreeSet<ItemId> = selection.iter().flat_map(|&id| document.subtree(id)).collect();
    let (sources, cut) = (rebuilt.snapshot.sources_under(&document, selection), cut(&settings, &rebuilt));
    let faces =
        rebuilt.shapes.iter().flat_map(|shape| pieces(&shape.faces_of(&sources), cut, |_| Some(Material::White)));
    let mut all: Vec<Piece> = faces.filter(|piece| matches!(piece.key.0, Stuff::Faces(_))).collect();
    all.extend(lines(wire_edges(&document, |edge| selected.contains(&edge))));
    layer.show(Style::Highlight, &all);
}
