//! Sorts masses into buildings: those that may touch, or that name the same one.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Bounds, Source};
use rustc_hash::FxHashMap;

use super::{Mass, SetId, clusters::Clusters};

/// Names a building for as long as it stands, however its parts are moved or renumbered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BuildingId(pub u64);

/// A mass, by its first part and its place among those of that part.
pub(super) type MassKey = (Source, usize);

/// The buildings of a document.
#[derive(Debug, Default)]
pub struct Buildings {
    /// While parts pass from one set to another, both may make a mass for them. The last counts.
    masses: FxHashMap<MassKey, Vec<(SetId, Arc<Mass>)>>,
    of_set: FxHashMap<SetId, Vec<MassKey>>,
    clusters: Clusters<MassKey>,
}

impl Buildings {
    /// Takes what a set makes now; nothing if it is gone.
    pub fn replace(&mut self, set: SetId, masses: &[Arc<Mass>]) {
        let mut new: BTreeMap<MassKey, &Arc<Mass>> = BTreeMap::new();
        for mass in masses {
            let first = mass.sources.first().copied().unwrap_or(Source::Floor);
            let taken = new.range((first, 0)..=(first, usize::MAX)).next_back().map(|((_, place), _)| place + 1);
            new.insert((first, taken.unwrap_or(0)), mass);
        }
        let dropped = self.of_set.remove(&set).unwrap_or_default().into_iter().filter(|key| !new.contains_key(key));
        for key in dropped.chain(new.keys().copied()) {
            let makers = self.masses.entry(key).or_default();
            let before = makers.last().map(|(_, mass)| mass.clone());
            makers.retain(|(maker, _)| *maker != set);
            makers.extend(new.get(&key).map(|&mass| (set, mass.clone())));
            let after = makers.last().map(|(_, mass)| mass);
            if before.as_ref() != after {
                self.clusters.set(key, after.map(|mass| mass.footprint.clone()));
            }
            if makers.is_empty() {
                self.masses.remove(&key);
            }
        }
        self.of_set.extend((!new.is_empty()).then(|| (set, new.into_keys().collect())));
    }

    /// The buildings that have changed since the last call, with their masses. One that is gone has none.
    pub fn regroup(&mut self) -> Vec<(BuildingId, Vec<Arc<Mass>>)> {
        let regrouped = self.clusters.regroup();
        let masses = |keys: Vec<MassKey>| {
            let mut masses: Vec<Arc<Mass>> = keys.iter().filter_map(|key| self.mass(key)).cloned().collect();
            // The ids of elements need not be in the file's order, and the result must not depend on them.
            let corners = |mass: &Mass| mass.bounds.map(|bounds| [bounds.min, bounds.max].map(<[f64; 3]>::from));
            masses.sort_by(|a, b| {
                a.origin.cmp(&b.origin).then(corners(a).partial_cmp(&corners(b)).unwrap_or(std::cmp::Ordering::Equal))
            });
            masses
        };
        regrouped.into_iter().map(|(id, keys)| (BuildingId(id), masses(keys))).collect()
    }

    /// The buildings that reach into `bounds` in plan, some more than once.
    pub fn meeting(&self, bounds: &Bounds) -> impl Iterator<Item = BuildingId> {
        self.clusters.meeting(bounds).filter_map(|key| self.clusters.of(key)).map(BuildingId)
    }

    /// The masses of a set, each with its building.
    pub fn of_set(&self, set: SetId) -> impl Iterator<Item = (&Arc<Mass>, BuildingId)> {
        let keys = self.of_set.get(&set).into_iter().flatten();
        keys.filter_map(|key| Some((self.mass(key)?, BuildingId(self.clusters.of(*key)?))))
    }

    /// Every mass, in no order.
    pub(super) fn masses(&self) -> impl Iterator<Item = &Arc<Mass>> {
        self.masses.values().filter_map(|makers| Some(&makers.last()?.1))
    }

    fn mass(&self, key: &MassKey) -> Option<&Arc<Mass>> {
        Some(&self.masses.get(key)?.last()?.1)
    }
}
