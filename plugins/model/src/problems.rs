//! What is wrong with the model, gathered from all buildings.

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use bevy::prelude::*;
use geometry::{Point, Problem};
use scene::items::ItemId;

use crate::{Built, Dragging};

/// If gathering takes longer than this, as in a town, it waits for the end of a drag.
const QUICK: Duration = Duration::from_micros(200);

/// The problems of the model, with item sources.
#[derive(Resource, Debug, Default)]
pub struct Problems {
    /// The errors, and then the warnings.
    pub all: Vec<Problem>,
    /// The stretches of edges that got less than their rounding.
    pub limited: Vec<[Point; 2]>,
    /// The elements that were placed backwards, and so were taken as turned round.
    pub turned: BTreeSet<ItemId>,
    generation: u64,
    was_slow: bool,
}

pub(crate) fn list(built: Built, dragging: Res<Dragging>, mut problems: ResMut<Problems>) {
    if problems.generation == built.generation() || (dragging.0 && problems.was_slow) {
        return;
    }
    let start = Instant::now();
    let mut lists = built.problems();
    lists.iter_mut().for_each(|list| list.sort_by(|a, b| (&a.sources, &a.message).cmp(&(&b.sources, &b.message))));
    let solids = || built.shapes().map(|shape| &shape.solid);
    let turned = solids().flat_map(|solid| &solid.masses).flat_map(|mass| &mass.turned);
    *problems = Problems {
        all: lists.concat(),
        limited: solids().flat_map(|solid| &solid.rounding).flat_map(|rounding| &rounding.limited).copied().collect(),
        turned: turned.filter_map(|&source| ItemId::of(source)).collect(),
        generation: built.generation(),
        was_slow: start.elapsed() > QUICK && built.buildings().nth(20).is_some(),
    };
}
