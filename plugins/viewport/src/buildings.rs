//! The buildings' faces and lines.
//!
//! Those on one square of ground are one mesh, so a town costs few draws. The few that were last changed have meshes
//! of their own, so a drag uploads one house.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use bevy::prelude::*;
use geometry::{Plane, brep::Shaded};
use model::{Batch, Building, Built, Output, Shape, Shapes};
use scene::parts::Material;

use crate::{
    ViewSettings,
    layer::{Group, Layer, Style},
};

/// How many buildings may have meshes of their own.
const MOST_APART: usize = 32;

#[derive(Default)]
pub(crate) struct Grouping {
    groups: BTreeMap<Entity, Group>,
    members: BTreeMap<Group, BTreeSet<Entity>>,
    /// Those with meshes of their own, the latest last.
    apart: VecDeque<Entity>,
    stale: BTreeSet<Group>,
    cut: Option<Plane>,
}

impl Grouping {
    fn put(&mut self, building: Entity, group: Option<Group>) {
        if let Some(old) = self.groups.remove(&building) {
            self.members.entry(old).or_default().remove(&building);
            self.stale.insert(old);
        }
        self.apart.retain(|&other| other != building);
        let Some(group) = group else { return };
        self.apart.extend((group == Group::Building(building)).then_some(building));
        self.groups.insert(building, group);
        self.members.entry(group).or_default().insert(building);
        self.stale.insert(group);
    }
}

/// The plane of the cutaway.
pub(crate) fn cut(settings: &ViewSettings, built: &Built) -> Option<Plane> {
    Some(settings.cutaway?.plane(&built.bounds()?))
}

/// The batches of what is left behind `cut`, with the faces that have a `material`.
pub(crate) fn behind(shaded: &Shaded, cut: Option<Plane>, material: impl Fn(usize) -> Option<Material>) -> Vec<Batch> {
    let Some(cut) = cut else { return Batch::all_of(shaded, material) };
    let (mut kept, rim) = shaded.behind(&cut);
    kept.creases.extend(rim);
    Batch::all_of(&kept, material)
}

pub(crate) fn show(
    mut layer: Layer,
    (built, settings): (Built, Res<ViewSettings>),
    (changed, mut gone): (Query<Entity, Changed<Output<Shapes>>>, RemovedComponents<Building>),
    mut grouping: Local<Grouping>,
) {
    let shapes = |building: Entity| built.shapes_of(building).into_iter().flat_map(|shapes| &shapes.0);
    let cell = |building| shapes(building).flat_map(|shape| &shape.batches).next().map(|batch| Group::Cell(batch.cell));
    gone.read().for_each(|building| grouping.put(building, None));
    let changed = Vec::from_iter(&changed);
    for &building in &changed {
        grouping
            .put(building, if changed.len() <= MOST_APART { Some(Group::Building(building)) } else { cell(building) });
    }
    while let Some(&oldest) = grouping.apart.front().filter(|_| grouping.apart.len() > MOST_APART) {
        grouping.put(oldest, cell(oldest));
    }
    let Grouping { members, stale, cut: plane, .. } = &mut *grouping;
    if (settings.is_changed() || !stale.is_empty()) && std::mem::replace(plane, cut(&settings, &built)) != *plane {
        stale.extend(members.keys());
    }
    for group in std::mem::take(stale) {
        let all = members.get(&group).into_iter().flatten().flat_map(|&building| shapes(building));
        if plane.is_some() {
            let kept = |shape: &Shape| behind(&shape.shaded, *plane, |face| Some(shape.materials[face]));
            layer.show_group(group, Style::Solid, &all.flat_map(kept).collect::<Vec<_>>());
        } else {
            layer.show_group(group, Style::Solid, all.flat_map(|shape| &shape.batches));
        }
        if members.get(&group).is_some_and(BTreeSet::is_empty) {
            members.remove(&group);
        }
    }
}
