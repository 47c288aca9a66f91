//! Sorts the parts into sets that make their bodies without the rest.
//!
//! A set is the face elements that may trim each other, a group with a roof, the segments that overlap, or one part of
//! another kind.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Hull, csg::Extent};
use rustc_hash::FxHashSet;

use super::{
    Parts,
    boxes::EVERYWHERE,
    clusters::{Clusters, Footprint},
    neighbours::Neighbours,
    trim::Elements,
};
use crate::{
    Scene, Trimming,
    items::{ItemId, Items, Part, Role},
    parts::{Node, Segment},
};

/// Names a set for as long as it lasts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum SetId {
    /// One of face elements.
    Elements(u64),
    /// One of segments.
    Segments(u64),
    /// One part by itself, or one group with a roof.
    Whole(ItemId),
}

/// The settings that all sets depend on.
#[derive(Debug, PartialEq, Default)]
struct Basis {
    rule: Trimming,
    extent: f64,
    join: bool,
    own_rules: BTreeMap<String, Trimming>,
}

/// The sets of a document.
#[derive(Debug, Default)]
pub struct Sets {
    basis: Basis,
    neighbours: Neighbours<ItemId>,
    elements: Clusters<ItemId>,
    segments: Clusters<ItemId>,
    wholes: FxHashSet<ItemId>,
}

impl Sets {
    /// Takes the scene's settings, and says whether every item must now be passed to [`Self::update`].
    pub fn adopt(&mut self, settings: &Scene) -> bool {
        let own_rules = settings.buildings.iter().filter_map(|(name, own)| Some((name.clone(), own.rule?))).collect();
        let basis = Basis { rule: settings.trimming(), extent: settings.extent, join: settings.join, own_rules };
        std::mem::replace(&mut self.basis, basis) != self.basis
    }

    /// Takes the items that are new, changed or gone, with all that hold them, each once.
    ///
    /// It gives the sets that may have changed, and none for each that is gone.
    pub fn update(&mut self, items: &impl Items, changed: &[ItemId]) -> Vec<(SetId, Option<Parts>)> {
        let (mut news, mut nodes) = (Vec::new(), Vec::new());
        for &id in changed {
            let part = items.item(id).filter(|item| item.parent.is_none()).map(|item| &item.part);
            let is_roofed = part.and_then(Part::roof).is_some();
            let is_trimmed = !is_roofed && part.is_some_and(|part| matches!(part.role(), Role::Trimmed));
            if is_trimmed && self.trims_apart() {
                nodes.push((id, items.node(id, &mut Vec::new())));
            } else {
                nodes.extend(self.neighbours.has(id).then_some((id, None)));
                self.elements.set(id, is_trimmed.then(all_together));
            }
            self.segments.set(id, if let Some(Part::Segment(segment)) = part { self.footprint(segment) } else { None });
            if let Some(Role::Whole(origin)) = part.map(Part::role) {
                self.wholes.insert(id);
                let whole = |part| Parts::whole(origin(id.index()), part, self.basis.join);
                news.push((SetId::Whole(id), items.whole(id).map(whole)));
            } else if is_roofed {
                self.wholes.insert(id);
                let mut indices = Vec::new();
                let node = items.node(id, &mut indices);
                news.push((SetId::Whole(id), node.map(|node| Parts::roofed(node, indices, self.basis.join))));
            } else if self.wholes.remove(&id) {
                news.push((SetId::Whole(id), None));
            }
        }
        let mut footprints = self.neighbours.update(&nodes);
        for (id, _) in nodes.iter().filter(|(_, node)| node.is_some()) {
            self.elements.set(*id, Some(footprints.remove(id).unwrap_or_default()));
        }
        footprints.into_iter().for_each(|(id, footprint)| self.elements.reshape(id, footprint));

        for (cluster, ids) in self.elements.regroup() {
            news.push((SetId::Elements(cluster), (!ids.is_empty()).then(|| self.element_parts(items, &ids))));
        }
        for (cluster, ids) in self.segments.regroup() {
            let segment = |id: &ItemId| {
                if let Part::Segment(segment) = items.part(*id)? { Some((id.index(), segment.clone())) } else { None }
            };
            let parts = || Parts::segments(ids.iter().filter_map(segment).collect(), self.basis.join);
            news.push((SetId::Segments(cluster), (!ids.is_empty()).then(parts)));
        }
        news
    }

    /// The set of an item that is in no other.
    pub fn of(&self, root: ItemId) -> Option<SetId> {
        let whole = self.wholes.contains(&root).then_some(SetId::Whole(root));
        whole.or(self.elements.of(root).map(SetId::Elements)).or(self.segments.of(root).map(SetId::Segments))
    }

    /// In version 1 any element may trim any other, however far away, so they are all one set.
    fn trims_apart(&self) -> bool {
        self.basis.join || self.basis.rule == Trimming::Auto
    }

    fn element_parts(&self, items: &impl Items, roots: &[ItemId]) -> Parts {
        let mut indices = Vec::with_capacity(roots.len());
        let nodes: Vec<Node> = roots.iter().filter_map(|&id| items.node(id, &mut indices)).collect();
        let own_rule = |name: &str| Some((name.to_owned(), *self.basis.own_rules.get(name)?));
        let own_rules = nodes.iter().filter_map(Node::building).filter_map(own_rule).collect();
        let Basis { rule, extent, join, .. } = self.basis;
        Parts::elements(Elements { nodes, indices, rule, own_rules, extent }, join)
    }

    /// None for a cut that is taken out of the joined bodies instead.
    fn footprint(&self, segment: &Segment) -> Option<Footprint> {
        if !self.basis.join {
            return Some(all_together());
        } else if segment.cuts_other_bodies() {
            return None;
        }
        let hull = match segment.piece(0).extent() {
            Extent::Empty => Hull::default(),
            Extent::Within(bounds) => Hull::of_box(&bounds),
            Extent::Endless => Hull::of_box(&EVERYWHERE),
        };
        Some(Footprint { hull, by_touch: true, building: segment.building.as_deref().map(Arc::from) })
    }
}

/// No building has a blank name, so this links just those that have it.
fn all_together() -> Footprint {
    static BLANK: std::sync::LazyLock<Arc<str>> = std::sync::LazyLock::new(|| "".into());
    Footprint { building: Some(BLANK.clone()), ..Footprint::default() }
}
