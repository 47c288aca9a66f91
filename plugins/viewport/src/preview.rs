//! The building as it would be if the thing in hand were placed now.

use std::sync::Arc;

use bevy::prelude::*;
use controls::{Addition, Session};
use geometry::{Point, Source, brep::Shaded};
use model::{Builder, Piece, Rebuilt, Shape, Snapshot, Worker};
use rustc_hash::FxHashSet;
use scene::parts::Material;

use crate::layer::{Layer, Style};

type Question = (Arc<Snapshot>, Vec<Shape>, Addition);

#[derive(Resource)]
pub(crate) struct Preview {
    worker: Worker<Question, Vec<Piece>>,
    asked: Option<(u64, Addition)>,
}

impl Default for Preview {
    fn default() -> Self {
        Self { worker: Worker::start(ghost), asked: None }
    }
}

impl Preview {
    pub fn is_busy(&self) -> bool {
        !self.worker.is_idle()
    }
}

pub(crate) fn show(mut layer: Layer, mut preview: ResMut<Preview>, session: Res<Session>, rebuilt: Res<Rebuilt>) {
    let wanted = session.prospect.addition.clone().map(|addition| (rebuilt.revision, addition));
    if wanted != preview.asked {
        match &wanted {
            Some((_, addition)) => {
                preview.worker.request((rebuilt.snapshot.clone(), rebuilt.shapes.clone(), addition.clone()))
            }
            None => layer.show(Style::Ghost, []),
        }
        preview.asked = wanted;
    }
    if let Some(answer) = preview.worker.poll_within_frame().filter(|_| preview.asked.is_some()) {
        layer.show(Style::Ghost, &answer.unwrap_or_default());
    }
}

/// The faces that the addition would bring, and the lines that are not there yet.
fn ghost(builder: &mut Builder, (snapshot, present, addition): Question) -> Vec<Piece> {
    let mut scene = snapshot.scene.clone();
    addition.add_to(&mut scene);
    if scene.check().is_err() {
        return Vec::new();
    }
    let name = |ends: &[Point; 2]| {
        let mut ends = ends.map(|end| <[i64; 3]>::from(end.coords.map(|part| (part * 1e3).round() as i64)));
        ends.sort_unstable();
        ends
    };
    let known: FxHashSet<_> = present
        .iter()
        .flat_map(|shape| shape.shaded.creases.iter().chain(&shape.shaded.open_edges))
        .map(name)
        .collect();
    let pieces = |shape: &Shape| {
        let mut shaded = Shaded::clone(&shape.shaded);
        shaded.creases.retain(|ends| !known.contains(&name(ends)));
        shaded.open_edges.retain(|ends| !known.contains(&name(ends)));
        let is_new = |source: Source| source != Source::Floor && snapshot.item_of(source).is_none();
        Piece::all_of(&shaded, |face| is_new(shape.brep.faces[face].source).then_some(Material::White))
    };
    builder.build(&scene).1.iter().flat_map(pieces).collect()
}
