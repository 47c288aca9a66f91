//! Hands the buildings that changed to the socket's subscribers.

use std::sync::Arc;

use bevy::prelude::*;
use model::{Building, Built, Output, Shapes};
use rustc_hash::FxHashMap;
use streams::BuildingWriter;

use crate::{Tracking, WeldedMesh};

pub(crate) fn publish(
    changed: Query<(Entity, &Building, &Output<Shapes>), Changed<Output<Shapes>>>,
    mut removed: RemovedComponents<Building>,
    mut ids: Local<FxHashMap<Entity, u64>>,
    built: Built,
    tracking: Res<Tracking>,
) {
    let mut changes = Vec::from_iter(removed.read().filter_map(|entity| ids.remove(&entity)).map(|id| (id, None)));
    for (entity, Building(id), output) in &changed {
        if let Some(shapes) = &output.0 {
            ids.insert(entity, id.0);
            changes.push((id.0, (!shapes.0.is_empty()).then(|| writer(id.0, shapes.clone()))));
        }
    }
    tracking.hub().publish(changes, built.is_current());
}

fn writer(id: u64, shapes: Arc<Shapes>) -> BuildingWriter {
    Box::new(move || {
        let mut mesh = WeldedMesh::default();
        mesh.id = Some(id);
        shapes.0.iter().for_each(|shape| mesh.add(&shape.shaded, |face| Some(shape.materials[face])));
        serde_json::to_string(&mesh).unwrap_or_else(|_| unreachable!("its keys are all text"))
    })
}
