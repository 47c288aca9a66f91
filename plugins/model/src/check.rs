//! Keeps the document valid, looking only at what a patch touches.

use std::collections::BTreeSet;

use scene::{
    Scene,
    items::{Item, ItemId, Items, Listing, Part, Role},
    parts::elements::{DEEPEST_NESTING, MOST_ELEMENTS},
};

use crate::{Document, Patch};

/// Widens the scene's extent if `patch` puts an element beyond it, where it would make no face, or a neighbour.
pub(crate) fn make_room(document: &Document, patch: &mut Patch) {
    let reach = |item: &Item| match &item.part {
        Part::Element(element) => element.position.coords.amax(),
        Part::Neighbour(neighbour) => neighbour.reach(),
        _ => 0.0,
    };
    let farthest = patch.items.values().flatten().map(reach).fold(0.0, f64::max);
    if farthest > patch.settings.as_deref().unwrap_or(document.settings()).extent {
        patch.settings_mut(document).extent = ((2.0 * farthest / 100.0).ceil() * 100.0).min(*Scene::EXTENTS.end());
    }
}

/// Extends `patch` to remove whatever it would leave without what that needs, and containers that it empties.
pub(crate) fn remove_orphans(document: &Document, patch: &mut Patch) {
    loop {
        let after = |id: ItemId| patch.items.get(&id).map_or_else(|| document.item(id), Option::as_ref);
        let removed = patch.items.iter().filter(|(_, item)| item.is_none()).map(|(&id, _)| id);
        let suspects = removed.flat_map(|id| document.dependents(id)).chain(patch.items.keys().copied());
        let is_orphan = |&id: &ItemId| after(id).is_some_and(|item| item.needs().any(|needed| after(needed).is_none()));

        let mut left: BTreeSet<ItemId> = patch.items.keys().filter_map(|&id| document.parent(id)).collect();
        patch.items.values().flatten().filter_map(|item| item.parent).for_each(|parent| _ = left.remove(&parent));
        let is_emptied = |&id: &ItemId| {
            after(id).is_some() && document.children(id).iter().all(|child| patch.items.contains_key(child))
        };
        let orphans: Vec<ItemId> = suspects.filter(is_orphan).chain(left.into_iter().filter(is_emptied)).collect();
        if orphans.is_empty() {
            return;
        }
        patch.items.extend(orphans.into_iter().map(|id| (id, None)));
    }
}

/// Whether the document could be saved and opened again whole, if it could before `reverse` was needed.
pub(crate) fn check(document: &Document, reverse: &Patch) -> Result<(), String> {
    let touched = || reverse.items.keys().copied().filter(|&id| document.contains(id));
    let is_rearranged = |id: &ItemId| is_rearranged(reverse.items[id].as_ref(), document.item(*id));
    let mut all = touched().chain(touched().filter(is_rearranged).flat_map(|id| document.dependents(id)));
    if !all.all(|id| is_in_place(document, id)) {
        return Err("an item would be inside something that cannot hold it".into());
    }
    let needed = touched().filter_map(|id| document.item(id)).flat_map(Item::needs);
    let roots: BTreeSet<ItemId> = touched().chain(needed).map(|id| document.root(id)).collect();
    let settings = if reverse.settings.is_some() { document.settings().clone() } else { Scene::default() };
    if document.index.element_count <= MOST_ELEMENTS && Listing::of(document, roots, settings).scene.check().is_ok() {
        return Ok(());
    }
    // Only the whole scene has the fault's place in the file.
    document.snapshot().scene.check().map_err(|fault| fault.to_string())
}

/// Whether an item came, went, or changed its kind or group.
pub(crate) fn is_rearranged(old: Option<&Item>, new: Option<&Item>) -> bool {
    let place = |item: &Item| (item.parent, std::mem::discriminant(&item.part));
    old.map(place) != new.map(place)
}

/// Whether an item is in, and refers to, the kinds of item that it may. A recording can ask for anything.
fn is_in_place(document: &Document, id: ItemId) -> bool {
    let Some(item) = document.item(id) else { return true };
    let parent = item.parent.and_then(|parent| document.part(parent));
    let is_held = match item.part.role() {
        Role::Trimmed => matches!(parent, None | Some(Part::Group { .. })),
        Role::Wire => matches!(parent, Some(Part::Wireframe(_))),
        Role::Combined | Role::Whole(_) | Role::Cutter | Role::Guide => parent.is_none(),
    };
    let is_right_kind = |other: ItemId| match item.part {
        Part::WireEdge(_) => document.wire_vertex(other).is_some() && document.parent(other) == item.parent,
        _ => document.element(other).is_some(),
    };
    is_held
        && document.ancestry(id).nth(DEEPEST_NESTING + 2).is_none()
        && item.needs().filter(|&other| Some(other) != item.parent).all(is_right_kind)
}
