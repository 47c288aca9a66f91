//! Keeps things in clusters that touch, with ids that last while the clusters do.

use std::{
    collections::{BTreeMap, BTreeSet},
    hash::Hash,
    sync::Arc,
};

use geometry::{Bounds, Hull};
use rustc_hash::{FxHashMap, FxHashSet};

use super::boxes::Boxes;

/// What a thing may be clustered by.
#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct Footprint {
    /// Where it stands.
    pub hull: Hull,
    /// Whether it is clustered with what it touches.
    pub by_touch: bool,
    /// Things of one building are always together, and those of two never touch.
    pub building: Option<Arc<str>>,
}

/// Whether parts that name these buildings may trim, join or cut each other.
pub(super) fn may_meet(a: Option<&str>, b: Option<&str>) -> bool {
    a.is_none() || b.is_none() || a == b
}

#[derive(Debug)]
pub(super) struct Clusters<K> {
    /// Each thing, with its cluster once it has one.
    things: FxHashMap<K, (Footprint, Option<u64>)>,
    boxes: Boxes<K>,
    by_building: FxHashMap<Arc<str>, BTreeSet<K>>,
    members: FxHashMap<u64, Vec<K>>,
    /// The things that are new or have another footprint, and the clusters that they or removed things were in.
    moved: BTreeSet<K>,
    broken: BTreeSet<u64>,
    /// The clusters of things that have changed in place.
    changed: BTreeSet<u64>,
    next_id: u64,
}

impl<K> Default for Clusters<K> {
    fn default() -> Self {
        let (things, boxes, by_building, members, moved, broken, changed, next_id) = Default::default();
        Self { things, boxes, by_building, members, moved, broken, changed, next_id }
    }
}

impl<K: Copy + Ord + Hash> Clusters<K> {
    /// Says that a thing is new or has changed, or with no footprint that it is gone.
    pub fn set(&mut self, key: K, new: Option<Footprint>) {
        let (old, cluster) = self.things.remove(&key).map_or((None, None), |(old, cluster)| (Some(old), cluster));
        if old == new {
            self.changed.extend(cluster);
        } else {
            self.broken.extend(cluster);
            self.moved.insert(key);
            let [from, to] = [&old, &new].map(|footprint| footprint.as_ref()?.hull.bounds());
            self.boxes.replace(key, from, to);
            if let Some(name) = old.and_then(|old| old.building) {
                self.by_building.entry(name).or_default().remove(&key);
            }
            if let Some(name) = new.as_ref().and_then(|new| new.building.clone()) {
                self.by_building.entry(name).or_default().insert(key);
            }
        }
        self.things.extend(new.map(|new| (key, (new, cluster))));
    }

    /// Says that a thing has another footprint, and is otherwise the same.
    pub fn reshape(&mut self, key: K, new: Footprint) {
        if self.things.get(&key).is_none_or(|(old, _)| *old != new) {
            self.set(key, Some(new));
        }
    }

    /// The clusters that may have changed since the last call, with their members rising. One that is gone has none.
    pub fn regroup(&mut self) -> BTreeMap<u64, Vec<K>> {
        self.boxes.settle();
        let mut seeds = std::mem::take(&mut self.moved);
        let mut free = std::mem::take(&mut self.broken);
        seeds.extend(free.iter().filter_map(|cluster| self.members.get(cluster)).flatten());
        let mut seen = FxHashSet::default();
        let found: Vec<Vec<K>> = seeds.into_iter().filter_map(|seed| self.flood(seed, &mut seen)).collect();

        free.extend(seen.iter().filter_map(|&key| self.of(key)));
        let mut news: BTreeMap<u64, Vec<K>> = free.iter().map(|&cluster| (cluster, Vec::new())).collect();
        self.members.extend(news.clone());
        for members in found {
            // Of those that merge, the oldest lives on.
            let kept = members.iter().filter_map(|&key| self.of(key)).filter(|cluster| free.contains(cluster)).min();
            let cluster = kept.unwrap_or_else(|| (self.next_id, self.next_id += 1).0);
            free.remove(&cluster);
            members.iter().for_each(|&key| _ = self.things.entry(key).and_modify(|thing| thing.1 = Some(cluster)));
            self.members.insert(cluster, members.clone());
            news.insert(cluster, members);
        }
        free.iter().for_each(|cluster| _ = self.members.remove(cluster));
        for cluster in std::mem::take(&mut self.changed) {
            news.entry(cluster).or_insert_with(|| self.members.get(&cluster).cloned().unwrap_or_default());
        }
        news
    }

    /// The cluster of a thing.
    pub fn of(&self, key: K) -> Option<u64> {
        self.things.get(&key)?.1
    }

    /// The things whose boxes meet `bounds` in plan, as of the last regrouping.
    pub fn meeting(&self, bounds: &Bounds) -> impl Iterator<Item = K> + use<'_, K> {
        self.boxes.meeting(bounds)
    }

    /// All that is linked to `seed`, rising, unless that is gone or was seen.
    fn flood(&self, seed: K, seen: &mut FxHashSet<K>) -> Option<Vec<K>> {
        let mut found = (self.things.contains_key(&seed) && seen.insert(seed)).then(|| vec![seed])?;
        let (mut done, mut buildings) = (0, FxHashSet::default());
        while let Some((own, _)) = found.get(done).map(|key| &self.things[key]) {
            done += 1;
            if let Some(name) = own.building.as_ref().filter(|&name| buildings.insert(name)) {
                found.extend(self.by_building[name].iter().filter(|&&key| seen.insert(key)));
            }
            for key in own.hull.bounds().filter(|_| own.by_touch).iter().flat_map(|bounds| self.meeting(bounds)) {
                let touches = |other: &Footprint| {
                    other.by_touch
                        && may_meet(own.building.as_deref(), other.building.as_deref())
                        && own.hull.touches(&other.hull)
                };
                if !seen.contains(&key) && touches(&self.things[&key].0) {
                    seen.insert(key);
                    found.push(key);
                }
            }
        }
        found.sort_unstable();
        Some(found)
    }
}
