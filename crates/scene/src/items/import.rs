//! Brings one scene into another.

use std::collections::BTreeMap;

use geometry::Source;

use super::{Item, ItemId, Part, Role, Target, Transform};
use crate::{
    BuildingSettings, Scene, Trimming,
    parts::{Finish, elements::leaves},
};

/// Makes `items` look in `host` as they did under their own scene's `settings`, and adds to `host` what that takes.
///
/// Rounding that was scene-wide goes to each part that makes a body alone. Face elements and segments have none of
/// their own, so those that name no building are put in one that `free_name` names, and that keeps it.
pub fn adapt_import(
    items: &mut BTreeMap<ItemId, Item>,
    mut settings: Scene,
    host: &mut Scene,
    mut free_name: impl FnMut() -> String,
) {
    let shift = place_on_map(&settings, host);
    settings.credits.retain(|credit| !host.credits.contains(credit));
    host.credits.append(&mut settings.credits);
    // Without a construction its rooms and stairs would not show.
    host.construction = host.construction.take().or(settings.construction.take());
    let elements = leaves(&host.elements).len();
    let after_host = |source: Source| {
        let kind = Target::KINDS.into_iter().map(|kind| kind(0)).find(|kind| kind.source() == source.with_index(0));
        source.index().zip(kind).map_or(source, |(index, kind)| source.with_index(index + kind.list(host, elements).0))
    };
    for step in settings.shared_finishes().flatten() {
        *step = step.renumbered(after_host);
        shift.iter().for_each(|shift| step.transform_edges(shift, |_| true));
    }
    let unless_shared = |ours: &[Finish], theirs: Vec<Finish>| if *ours == *theirs { Vec::new() } else { theirs };
    let rule = Some(settings.trimming()).filter(|&rule| rule != host.trimming() && rule != Trimming::Sheets);
    let of_all = unless_shared(&host.finish, settings.finish);
    let of_elements = [unless_shared(&host.elements_finish, settings.elements_finish), of_all.clone()].concat();
    let of_segments = [unless_shared(&host.segments_finish, settings.segments_finish), of_all.clone()].concat();

    let named_in = |root: ItemId, items: &BTreeMap<ItemId, Item>| {
        let is_inside = |id: ItemId| std::iter::successors(Some(id), |id| items[id].parent).any(|id| id == root);
        let later = items.range(root..).take_while(|(id, _)| is_inside(**id));
        later.filter_map(|(_, item)| item.part.building()).next().map(str::to_owned)
    };
    let (mut new_names, mut finishes) = (Vec::<(&[Finish], String)>::new(), BTreeMap::new());
    for id in Vec::from_iter(items.keys().copied()) {
        let named = items[&id].parent.is_none().then(|| named_in(id, items));
        let Some(item) = items.get_mut(&id) else { continue };
        item.part = shift.iter().fold(item.part.clone(), |part, shift| part.transformed(shift));
        item.part.finish_mut().into_iter().flatten().for_each(|step| *step = step.renumbered(after_host));
        let steps = match item.part.role() {
            Role::Trimmed => &of_elements[..],
            Role::Combined if !matches!(&item.part, Part::Segment(cut) if cut.cuts_other_bodies()) => &of_segments,
            Role::Whole(_) if item.part.finish().is_some() => &of_all,
            Role::Combined | Role::Whole(_) | Role::Cutter | Role::Wire | Role::Guide => continue,
        };
        let Some(named) = named.filter(|_| !steps.is_empty()) else { continue };
        if let Some(own) = item.part.finish_mut() {
            own.extend_from_slice(steps);
            continue;
        }
        let name = named.unwrap_or_else(|| {
            let known = new_names.iter().find(|(same, _)| *same == steps).map(|(_, name)| name.clone());
            let name = known.unwrap_or_else(&mut free_name);
            new_names.extend(new_names.iter().all(|(_, other)| *other != name).then(|| (steps, name.clone())));
            item.part = item.part.clone().in_building(Some(name.clone()));
            name
        });
        finishes.entry(name).or_insert(steps);
    }
    for (name, steps) in finishes {
        let own: &mut BuildingSettings = settings.buildings.entry(name).or_default();
        own.finish.extend_from_slice(steps);
        own.rule = own.rule.or(rule);
    }
    for (name, own) in settings.buildings {
        host.buildings.entry(name).or_insert(own);
    }
}

/// The shift that keeps buildings from one map in their places relative to each other.
fn place_on_map(settings: &Scene, host: &mut Scene) -> Option<Transform> {
    let theirs = settings.georeference.as_ref()?;
    let ours = host.georeference.get_or_insert_with(|| theirs.clone());
    let shift = (theirs.origin - ours.origin) * ours.unit;
    (ours.reference_system == theirs.reference_system && shift.norm() > 0.0).then(|| Transform::shift(shift))
}
