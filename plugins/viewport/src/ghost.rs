//! The building as it would be if the thing in hand were placed now.

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
};

use bevy::prelude::*;
use controls::{Addition, User};
use geometry::{Point, Source};
use model::{Batch, Built, Document, Items, Job, Shapes, shown};
use rustc_hash::FxHashSet;
use scene::{
    Evaluator,
    items::Listing,
    parts::{Material, Node},
};

use crate::layer::{Layer, Style};

/// Of a document with more items than this, only the buildings near the addition are tried.
const SMALL: usize = 300;

/// How near, in metres.
const REACH: f64 = 12.0;

#[derive(Resource, Default)]
pub(crate) struct Ghost {
    job: Job<Vec<Batch>>,
    /// It is kept, so that only the building with the addition is made again.
    evaluator: Arc<Mutex<Evaluator>>,
    asked: Option<(u64, Addition)>,
}

impl Ghost {
    pub fn is_busy(&self) -> bool {
        !self.job.is_idle()
    }
}

pub(crate) fn show(mut layer: Layer, mut ghost: ResMut<Ghost>, user: User, document: Document, built: Built) {
    let wanted = user.preview.addition.clone().map(|addition| (built.generation(), addition));
    if wanted != ghost.asked {
        match wanted.clone() {
            Some((_, addition)) => {
                let ((listing, present), shared) =
                    (surroundings(&document, &built, &addition), ghost.evaluator.clone());
                ghost.job.start(move || {
                    // It is taken out, so that a panic leaves an empty one.
                    let mut evaluator = shared.lock().map(|mut kept| std::mem::take(&mut *kept)).unwrap_or_default();
                    let batches = additions(&mut evaluator, Arc::unwrap_or_clone(listing), &present, addition);
                    if let Ok(mut kept) = shared.lock() {
                        *kept = evaluator;
                    }
                    batches
                });
            }
            None => layer.show(Style::Ghost, []),
        }
        ghost.asked = wanted;
    }
    if let Some(answer) = ghost.job.poll_within_frame().filter(|_| ghost.asked.is_some()) {
        layer.show(Style::Ghost, &answer.unwrap_or_default());
    }
}

/// The parts that the addition may meet, and their present shapes.
fn surroundings(document: &Document, built: &Built, addition: &Addition) -> (Arc<Listing>, Vec<Arc<Shapes>>) {
    // Nothing trims walls under a roof, and they may stand in for what is there.
    if matches!(addition, Addition::Node(Node::Group(group)) if group.roof.is_some()) {
        return Default::default();
    }
    let Some(place) = addition.extent(document).filter(|_| document.ids().len() > SMALL) else {
        return (document.snapshot().clone(), built.buildings().cloned().collect());
    };
    let near = built.near(&place.grown(REACH));
    let present: Vec<Arc<Shapes>> = near.iter().filter_map(|&building| built.shapes_of(building)).cloned().collect();
    let masses = present.iter().flat_map(|shapes| &shapes.0).flat_map(|shape| &shape.solid.masses);
    let parts =
        masses.flat_map(|mass| built.parts_of(mass)).chain(near.iter().flat_map(|&building| built.items_of(building)));
    let roots: BTreeSet<_> = parts.filter(|&id| document.item(id).is_some()).map(|id| document.root(id)).collect();
    (Arc::new(Listing::of(document, roots, document.settings().clone())), present)
}

/// The faces that the addition would bring, and the lines that are not there yet.
fn additions(
    evaluator: &mut Evaluator,
    mut listing: Listing,
    present: &[Arc<Shapes>],
    addition: Addition,
) -> Vec<Batch> {
    addition.add_to(&mut listing);
    if listing.scene.check().is_err() {
        return Vec::new();
    }
    let name = |ends: &[Point; 2]| {
        let mut ends = ends.map(|end| <[i64; 3]>::from(end.coords.map(|part| (part * 1e3).round() as i64)));
        ends.sort_unstable();
        ends
    };
    let present = present.iter().flat_map(|shapes| &shapes.0);
    let known: FxHashSet<_> =
        present.flat_map(|shape| shape.shaded.creases.iter().chain(&shape.shaded.open_edges)).map(name).collect();
    let is_new = |source: Source| source != Source::Floor && listing.numbering.own(source).is_none();
    let model = evaluator.evaluate(&listing.scene);
    let mut batches = Vec::new();
    for body in model.bodies.iter().filter(|body| body.brep.faces.iter().any(|face| is_new(face.source))) {
        let mut shaded = shown(body.brep.shade(), body.view_box);
        shaded.creases.retain(|ends| !known.contains(&name(ends)));
        shaded.open_edges.retain(|ends| !known.contains(&name(ends)));
        batches.extend(Batch::all_of(&shaded, |face| is_new(body.brep.faces[face].source).then_some(Material::White)));
    }
    batches
}
