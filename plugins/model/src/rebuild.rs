//! The stages as systems. Each reads components of the entities whose input changed, and writes the next.
//!
//! ```text
//! Stored ── sort_parts ──> PartSet ── make ──> Massing ── find_buildings ──> Masses ── join ── cut ── round ── construct ── mesh
//! ```
//!
//! Which masses touch is known only once they are made, so the first stage works on sets of parts, and the rest on buildings.

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
    time::Instant,
};

use bevy::{
    ecs::{schedule::ScheduleConfigs, system::ScheduleSystem},
    prelude::*,
};
use geometry::{Bounds, Source};
use rustc_hash::FxHashMap;
use scene::{
    Rule,
    items::{ItemId, Items},
    parts::Look,
    stages::{
        self, BuildingId, Cut, Cuts, Cutter, Finished, Fitout, Joined, Mass, Massing, Parts, Rounded, SetId, Stacks,
        Step,
    },
};

use crate::{
    Document, Output, Shape, Shapes, Stored,
    document::Index,
    job::PATIENCE,
    stage::{Progress, Stage},
};

/// Whether something is being dragged. Meanwhile a building that has gone over to the `solid` rule stays with it.
#[derive(Resource, Debug, Default, PartialEq)]
pub struct Dragging(pub bool);

/// Parts that make their bodies without the rest.
#[derive(Component)]
#[require(Output<Massing>, SetCache)]
pub(crate) struct PartSet(pub SetId, pub Arc<Parts>);

#[derive(Component, Default)]
struct SetCache(Arc<Mutex<stages::Cache>>);

/// Masses that may touch, or that name the same building. It keeps its entity and id for as long as it stands.
#[derive(Component, Debug)]
#[require(NearCutters, CutInput, Steps, ConstructInput, Looks)]
#[require(Output<Joined>, Output<Cut>, Output<Rounded>, Output<Finished>, Output<Shapes>)]
pub struct Building(pub BuildingId);

#[derive(Component, PartialEq)]
pub(crate) struct Masses(pub Vec<Arc<Mass>>);

#[derive(Component, Default, PartialEq)]
pub(crate) struct NearCutters(pub Vec<Arc<Cutter>>);

/// The near cutters, parted between the two stages, so that moving a window rounds nothing again.
#[derive(Component, Default, PartialEq)]
struct CutInput(Cuts);

#[derive(Component, Default, PartialEq)]
struct ConstructInput(Fitout);

/// A building's rounding.
#[derive(Component, Default, PartialEq)]
pub struct Steps(pub Vec<Step>);

/// The looks of a building's parts that are not the usual one.
#[derive(Component, Default, PartialEq)]
struct Looks(Vec<(Source, Look)>);

/// Which parts are in which set, and which masses in which building.
#[derive(Resource, Default)]
pub(crate) struct Sorting {
    pub sets: stages::Sets,
    pub buildings: stages::Buildings,
    pub cutters: stages::Cutters,
    pub set_entities: FxHashMap<SetId, Entity>,
    pub building_entities: FxHashMap<BuildingId, Entity>,
    /// The sets that are held to the `solid` rule by a drag.
    pub held: BTreeSet<Entity>,
    /// Sets that are gone, each with those that may have taken its parts. Its masses stay until theirs are made.
    retired: Vec<(SetId, Arc<[Entity]>)>,
    /// Where something is cut otherwise than before.
    recut: Vec<Bounds>,
}

pub(crate) fn stages() -> ScheduleConfigs<ScheduleSystem> {
    let of_parts = (sort_parts, forget_removed, make, find_buildings).chain();
    let of_buildings = (join, find_cutters, find_fitouts, cut, find_steps, round, construct, find_looks, mesh).chain();
    (of_parts, of_buildings).chain()
}

fn sort_parts(
    (document, changed): (Document, Query<&Stored, Changed<Stored>>),
    (mut sorting, mut progress): (ResMut<Sorting>, ResMut<Progress>),
    mut sets: Query<&mut PartSet>,
    mut commands: Commands,
) {
    progress.busy.clear();
    progress.deadline = Instant::now() + PATIENCE;
    if !document.index.is_changed() {
        return;
    }
    progress.revision = document.revision();
    progress.generation += 1;
    let mut ids: BTreeSet<ItemId> = changed.iter().flat_map(|stored| document.ancestry(stored.id)).collect();
    ids.extend(Vec::from_iter(ids.iter().flat_map(|&id| document.openings_in(id))));
    ids.extend(&document.index.removed);
    if document.settings.is_changed() && sorting.sets.adopt(document.settings()) {
        ids.extend(document.ids());
    }
    let ids = Vec::from_iter(ids);
    let recut = sorting.cutters.update(&document, &ids, document.settings().join);
    sorting.recut.extend(recut);

    let (mut gone, mut heirs) = (Vec::new(), Vec::new());
    for (id, parts) in sorting.sets.update(&document, &ids) {
        let known = sorting.set_entities.get(&id).copied();
        match (known, parts) {
            (Some(entity), Some(parts)) => {
                let set = sets.get_mut(entity).ok().filter(|set| *set.1 != parts);
                heirs.extend(set.map(|mut set| set.1 = Arc::new(parts)).map(|()| entity));
            }
            (None, Some(parts)) => {
                heirs.push(commands.spawn(PartSet(id, Arc::new(parts))).id());
                sorting.set_entities.insert(id, heirs[heirs.len() - 1]);
            }
            (Some(entity), None) => {
                commands.entity(entity).despawn();
                progress.failed.retain(|(other, _)| *other != entity);
                sorting.set_entities.remove(&id);
                gone.push(id);
            }
            (None, None) => {}
        }
    }
    let heirs: Arc<[Entity]> = heirs.into();
    sorting.retired.extend(gone.into_iter().map(|id| (id, heirs.clone())));
}

fn forget_removed(mut index: ResMut<Index>) {
    index.bypass_change_detection().removed.clear();
}

/// Trims, solidifies, sweeps or combines, as each set's parts ask.
fn make(
    changed: Query<Entity, Changed<PartSet>>,
    sets: Query<(&PartSet, &SetCache)>,
    (dragging, mut sorting): (Res<Dragging>, ResMut<Sorting>),
    mut stage: Stage<Massing>,
) {
    let mut due = if dragging.0 { BTreeSet::new() } else { std::mem::take(&mut sorting.held) };
    due.extend(&changed);
    for (entity, (set, cache)) in due.into_iter().filter_map(|entity| Some((entity, sets.get(entity).ok()?))) {
        let is_solid = |massing: &Massing| massing.masses.iter().any(|mass| mass.rule == Some(Rule::Solid));
        let skip_sheets = dragging.0 && stage.output(entity).is_some_and(is_solid);
        sorting.held.extend(skip_sheets.then_some(entity));
        let (parts, shared) = (set.1.clone(), cache.0.clone());
        stage.start(entity, false, move || {
            // It is taken out, so that a panic leaves an empty one.
            let mut cache = shared.lock().map(|mut cache| std::mem::take(&mut *cache)).unwrap_or_default();
            let massing = stages::make(&parts, skip_sheets, &mut cache);
            shared.lock().into_iter().for_each(|mut shared| *shared = std::mem::take(&mut cache));
            massing
        });
    }
    stage.finish();
}

fn find_buildings(
    made: Query<(&PartSet, &Output<Massing>), Changed<Output<Massing>>>,
    (mut sorting, mut progress): (ResMut<Sorting>, ResMut<Progress>),
    mut buildings: Query<&mut Masses>,
    mut commands: Commands,
) {
    let Sorting { buildings: found, building_entities, set_entities, retired, .. } = &mut *sorting;
    let is_awaited =
        |heir: &Entity| progress.busy.contains(heir) && !made.get(*heir).is_ok_and(|set| set.1.0.is_some());
    for (id, _) in retired.extract_if(.., |(_, heirs)| !heirs.iter().any(is_awaited)) {
        if !set_entities.contains_key(&id) {
            found.replace(id, &[]);
        }
    }
    for (set, massing) in made.iter().filter_map(|(set, output)| Some((set, output.0.as_ref()?))) {
        found.replace(set.0, &massing.masses);
    }
    for (id, masses) in found.regroup() {
        match (building_entities.get(&id).copied(), masses.is_empty()) {
            (Some(entity), false) => _ = buildings.get_mut(entity).map(|mut old| old.set_if_neq(Masses(masses))),
            (None, false) => _ = building_entities.insert(id, commands.spawn((Building(id), Masses(masses))).id()),
            (Some(entity), true) => {
                commands.entity(entity).despawn();
                building_entities.remove(&id);
                progress.failed.retain(|(other, _)| *other != entity);
                progress.generation += 1;
            }
            (None, true) => {}
        }
    }
}

fn join(changed: Query<(Entity, &Masses), Changed<Masses>>, mut stage: Stage<Joined>) {
    for (entity, masses) in &changed {
        let masses = masses.0.clone();
        stage.start(entity, masses.len() == 1, move || stages::join(&masses));
    }
    stage.finish();
}

fn find_cutters(
    changed: Query<Entity, Changed<Masses>>,
    mut buildings: Query<(&Masses, &mut NearCutters)>,
    mut sorting: ResMut<Sorting>,
) {
    let recut = std::mem::take(&mut sorting.recut);
    let near = recut.iter().flat_map(|bounds| sorting.buildings.meeting(bounds));
    let due: BTreeSet<Entity> =
        near.filter_map(|id| sorting.building_entities.get(&id).copied()).chain(&changed).collect();
    for entity in due {
        if let Ok((masses, mut cutters)) = buildings.get_mut(entity) {
            cutters.set_if_neq(NearCutters(sorting.cutters.near(&masses.0)));
        }
    }
}

fn find_fitouts(
    document: Document,
    changed: Query<Entity, Or<(Changed<Masses>, Changed<NearCutters>)>>,
    mut buildings: Query<(&Masses, &NearCutters, &mut CutInput, &mut ConstructInput)>,
) {
    let update =
        |(masses, cutters, mut cuts, mut input): (&Masses, &NearCutters, Mut<CutInput>, Mut<ConstructInput>)| {
            let fitout = Fitout::new(document.settings(), &masses.0, &cutters.0);
            cuts.set_if_neq(CutInput(Cuts::new(&masses.0, &cutters.0, &fitout)));
            input.set_if_neq(ConstructInput(fitout));
        };
    if document.settings.is_changed() {
        buildings.iter_mut().for_each(update);
    } else {
        changed.iter().for_each(|entity| buildings.get_mut(entity).into_iter().for_each(update));
    }
}

fn cut(
    changed: Query<(Entity, &Output<Joined>, &CutInput), Or<(Changed<Output<Joined>>, Changed<CutInput>)>>,
    mut stage: Stage<Cut>,
) {
    for (entity, joined, cuts) in &changed {
        let (Some(joined), cuts) = (joined.0.clone(), cuts.0.clone()) else { continue };
        stage.start(entity, cuts.is_empty(), move || stages::cut(&joined, &cuts));
    }
    stage.finish();
}

fn find_steps(
    (document, sorting): (Document, Res<Sorting>),
    changed: Query<Entity, Changed<Masses>>,
    mut buildings: Query<(&Masses, &mut Steps)>,
    mut kept: Local<(Stacks, u64)>,
) {
    let (stacks, arrangement) = &mut *kept;
    let is_renumbered = std::mem::replace(arrangement, document.arrangement()) != *arrangement;
    let may_differ =
        document.settings.is_changed() || (stacks.has_chosen_edges() && (is_renumbered || !changed.is_empty()));
    let new = may_differ.then(|| Stacks::of(document.settings(), &sorting.buildings, || document.numbering()));
    let differs = new.is_some_and(|new| std::mem::replace(stacks, new) != *stacks);
    let update = |(masses, mut steps): (&Masses, Mut<Steps>)| {
        steps.set_if_neq(Steps(stacks.steps(&masses.0, || document.numbering())));
    };
    if differs || is_renumbered {
        buildings.iter_mut().for_each(update);
    } else {
        changed.iter().for_each(|entity| buildings.get_mut(entity).into_iter().for_each(update));
    }
}

fn round(
    changed: Query<(Entity, &Output<Cut>, &Steps), Or<(Changed<Output<Cut>>, Changed<Steps>)>>,
    mut stage: Stage<Rounded>,
) {
    for (entity, cut, steps) in &changed {
        let (Some(cut), steps) = (cut.0.clone(), steps.0.clone()) else { continue };
        stage.start(entity, steps.is_empty(), move || stages::round(&cut, &steps));
    }
    stage.finish();
}

fn construct(
    changed: Query<
        (Entity, &Output<Rounded>, &ConstructInput),
        Or<(Changed<Output<Rounded>>, Changed<ConstructInput>)>,
    >,
    mut stage: Stage<Finished>,
) {
    for (entity, rounded, fitout) in &changed {
        let (Some(rounded), fitout) = (rounded.0.clone(), fitout.0.clone()) else { continue };
        stage.start(entity, fitout.is_empty(), move || stages::construct(&rounded, &fitout));
    }
    stage.finish();
}

fn find_looks(
    document: Document,
    changed: Query<Entity, Or<(Changed<Masses>, Changed<NearCutters>)>>,
    mut buildings: Query<(&Masses, &NearCutters, &mut Looks)>,
    mut restyling: Local<u64>,
) {
    let update = |(masses, cutters, mut looks): (&Masses, &NearCutters, Mut<Looks>)| {
        let sources =
            masses.0.iter().flat_map(|mass| &mass.sources).chain(cutters.0.iter().map(|cutter| &cutter.source));
        let all = sources.filter_map(|&source| Some((source, document.look_of(source)?)));
        looks.set_if_neq(Looks(all.filter(|(_, look)| *look != Look::default()).collect()));
    };
    if std::mem::replace(&mut *restyling, document.index.restyling) != *restyling {
        buildings.iter_mut().for_each(update);
    } else {
        changed.iter().for_each(|entity| buildings.get_mut(entity).into_iter().for_each(update));
    }
}

fn mesh(
    changed: Query<(Entity, &Output<Finished>, &Looks), Or<(Changed<Output<Finished>>, Changed<Looks>)>>,
    mut stage: Stage<Shapes>,
) {
    for (entity, finished, looks) in &changed {
        let (Some(finished), looks) = (finished.0.clone(), looks.0.iter().copied().collect()) else { continue };
        stage.start(entity, false, move || {
            Shapes(finished.0.solids.iter().map(|solid| Shape::of(solid, &looks)).collect())
        });
    }
    stage.finish();
}
