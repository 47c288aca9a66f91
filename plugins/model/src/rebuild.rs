//! Keeps the model in step with the document.

use std::sync::Arc;

use bevy::prelude::*;
use geometry::{Bounds, Ray, Vector};
use scene::{Evaluator, Model, Report, Scene};

use crate::{Notices, Shape, Snapshot, Worker, snapshot::Current};

/// The newest model, with the document as it was when the model was made.
#[derive(Resource, Debug, Clone, Default)]
#[non_exhaustive]
pub struct Rebuilt {
    /// What it was made from.
    pub snapshot: Arc<Snapshot>,
    /// The bodies and their problems.
    pub model: Model,
    /// The model in figures.
    pub report: Report,
    /// What is shown of each body.
    pub shapes: Vec<Shape>,
    /// The newest revision that was tried. It is past the snapshot's only if rebuilding failed.
    pub revision: u64,
}

impl Rebuilt {
    /// The first shown face that `ray` meets: its distance, its shape, its index there and its normal.
    pub fn hit(&self, ray: &Ray) -> Option<(f64, &Shape, usize, Vector)> {
        let hits = self
            .shapes
            .iter()
            .filter_map(|shape| shape.shaded.hit(ray).map(|(distance, face, normal)| (distance, shape, face, normal)));
        hits.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The box around all that is shown.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around_all(self.shapes.iter().filter_map(|shape| shape.bounds))
    }
}

/// Evaluates scenes and makes their bodies ready to show, redoing only what changed.
#[derive(Default)]
pub struct Builder {
    evaluator: Evaluator,
    shapes: Vec<Shape>,
}

impl Builder {
    /// The model of `scene`, and a shape for each of its bodies.
    pub fn build(&mut self, scene: &Scene) -> (Model, Vec<Shape>) {
        let model = self.evaluator.evaluate(scene);
        let looks = scene.looks_by_source();
        let shape = |body: &scene::Body| {
            let earlier = self
                .shapes
                .binary_search_by_key(&body.origin, |shape| shape.origin)
                .ok()
                .map(|place| &self.shapes[place]);
            earlier.filter(|shape| shape.shows(body, &looks)).cloned().unwrap_or_else(|| Shape::of(body, scene, &looks))
        };
        self.shapes = model.bodies.iter().map(shape).collect();
        (model, self.shapes.clone())
    }
}

#[derive(Resource)]
pub(crate) struct Rebuilder {
    worker: Worker<Arc<Snapshot>, Rebuilt>,
    requested: u64,
    /// Frees old models, which for a town takes a good part of a frame.
    bin: Worker<Rebuilt, ()>,
}

impl Default for Rebuilder {
    fn default() -> Self {
        let worker = Worker::start(|builder: &mut Builder, snapshot: Arc<Snapshot>| {
            let (model, shapes) = builder.build(&snapshot.scene);
            Rebuilt { report: Report::of(&model), revision: snapshot.revision, snapshot, model, shapes }
        });
        Self { worker, requested: 0, bin: Worker::start(|(): &mut (), _| ()) }
    }
}

pub(crate) fn rebuild(
    current: Res<Current>,
    mut rebuilder: ResMut<Rebuilder>,
    mut rebuilt: ResMut<Rebuilt>,
    mut notices: ResMut<Notices>,
) {
    if rebuilder.requested != current.0.revision {
        rebuilder.requested = current.0.revision;
        rebuilder.worker.request(current.0.clone());
    }
    while let Some(answer) = rebuilder.worker.poll_within_frame() {
        match answer {
            Ok(newer) => {
                rebuilder.bin.poll();
                rebuilder.bin.request(std::mem::replace(&mut rebuilt, newer));
            }
            Err(cause) => {
                notices
                    .warn(format!("The model could not be rebuilt ({cause}). Your scene is safe; undo the last step."));
                if rebuilder.worker.is_idle() {
                    rebuilt.revision = rebuilder.requested;
                }
            }
        }
    }
}
