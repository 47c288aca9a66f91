//! The buildings' faces and lines.
//!
//! Those on one square of ground are one mesh, so a town costs few draws. The few that were last changed have meshes
//! of their own, so a drag uploads one house.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use bevy::prelude::*;
use controls::{Preferences, User, Viewpoint, Walk};
use geometry::Plane;
use model::{Building, Built, Output, Shapes};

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

/// The plane before which nothing is shown.
#[derive(Resource, Debug, Default, PartialEq)]
pub struct Section(pub Option<Plane>);

/// The cutaway comes before a storey, and someone who walks through sees everything.
pub(crate) fn find_section(
    (built, settings, walk): (Built, Res<ViewSettings>, Res<Walk>),
    (user, viewpoint): (User, Res<Viewpoint>),
    mut section: ResMut<Section>,
) {
    let cutaway = || Some(settings.cutaway?.plane(&built.bounds()?));
    section.set_if_neq(Section(cutaway().or_else(|| user.storey_cut(&built, &viewpoint)).filter(|_| walk.0.is_none())));
}

pub(crate) fn show(
    mut layer: Layer,
    (built, section, preferences): (Built, Res<Section>, Res<Preferences>),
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
    layer.set_clay(preferences.clay);
    let Grouping { members, stale, .. } = &mut *grouping;
    if section.is_changed() {
        stale.extend(members.keys());
    }
    for group in std::mem::take(stale) {
        let all = members.get(&group).into_iter().flatten().flat_map(|&building| shapes(building));
        if let Some(plane) = &section.0 {
            layer.show_group(group, Style::Solid, &Vec::from_iter(all.flat_map(|shape| shape.behind(plane))));
        } else {
            layer.show_group(group, Style::Solid, all.flat_map(|shape| &shape.batches));
        }
        if members.get(&group).is_some_and(BTreeSet::is_empty) {
            members.remove(&group);
        }
    }
}
