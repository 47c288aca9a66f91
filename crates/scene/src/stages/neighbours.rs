//! Keeps an estimate of each element's face, and makes it again only where a change could have a say.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use geometry::{Bounds, Hull, Point, elements::FaceElement};
use rayon::prelude::*;
use rstar::{RTree, primitives::GeomWithData};
use rustc_hash::FxHashMap;

use super::{
    boxes::Boxes,
    clusters::{Footprint, may_meet},
};
use crate::parts::{Node, elements::leaves};

/// This many estimates take long enough to share among the cores.
const MANY: usize = 250;

/// An element, by its top node and its place among the leaves of that.
type Leaf<K> = (K, usize);

#[derive(Debug)]
struct TopNode {
    building: Option<Arc<str>>,
    elements: Vec<FaceElement>,
    /// For each element, its estimated corners and the box within which others had a say.
    estimates: Vec<(Vec<Point>, Option<Bounds>)>,
}

/// The top nodes of a scene, by keys of the caller's.
#[derive(Debug)]
pub(super) struct Neighbours<K> {
    nodes: FxHashMap<K, TopNode>,
    positions: RTree<GeomWithData<[f64; 3], Leaf<K>>>,
    influences: Boxes<Leaf<K>>,
}

impl<K> Default for Neighbours<K> {
    fn default() -> Self {
        Self { nodes: FxHashMap::default(), positions: RTree::new(), influences: Boxes::default() }
    }
}

impl<K: Copy + Ord + std::hash::Hash + Send + Sync> Neighbours<K> {
    /// Takes the nodes that are new, changed or gone, and gives the footprint of each node that this may affect.
    pub fn update(&mut self, changes: &[(K, Option<Node>)]) -> BTreeMap<K, Footprint> {
        let (mut places, mut added) = (Vec::new(), Vec::new());
        let entry = |leaf: Leaf<K>, element: &FaceElement| GeomWithData::new(element.position.into(), leaf);
        for (key, node) in changes {
            for old in self.nodes.remove(key).iter() {
                for (place, element) in old.elements.iter().enumerate() {
                    self.positions.remove(&entry((*key, place), element));
                    self.influences.replace((*key, place), old.estimates[place].1, None);
                    places.push(element.position);
                }
            }
            let Some(node) = node else { continue };
            let elements = Vec::from_iter(leaves(std::slice::from_ref(node)).into_iter().filter_map(|one| one.plane()));
            added.extend(elements.iter().enumerate().map(|(place, element)| entry((*key, place), element)));
            let estimates = vec![Default::default(); elements.len()];
            self.nodes.insert(*key, TopNode { building: node.building().map(Arc::from), elements, estimates });
        }
        let mut stale: BTreeSet<Leaf<K>> = added.iter().map(|entry| entry.data).collect();
        for place in places.into_iter().chain(added.iter().map(|entry| Point::from(*entry.geom()))) {
            stale.extend(self.influences.meeting(&Bounds { min: place, max: place }));
        }
        if added.len() > self.positions.size() {
            added.extend(std::mem::take(&mut self.positions));
            self.positions = RTree::bulk_load(added);
        } else {
            added.into_iter().for_each(|entry| self.positions.insert(entry));
        }
        self.estimate(Vec::from_iter(stale))
    }

    pub fn has(&self, key: K) -> bool {
        self.nodes.contains_key(&key)
    }

    fn estimate(&mut self, stale: Vec<Leaf<K>>) -> BTreeMap<K, Footprint> {
        let estimate = |&(key, place): &Leaf<K>| {
            let (own, position) = (&self.nodes[&key], self.nodes[&key].elements[place].position);
            let neighbours = self.positions.nearest_neighbor_iter(position.into()).filter_map(|found| {
                let other = &self.nodes[&found.data.0];
                may_meet(own.building.as_deref(), other.building.as_deref()).then(|| other.elements[found.data.1])
            });
            let estimate = own.elements[place].estimate(neighbours);
            (estimate.points, Some(Bounds { min: position, max: position }.grown(estimate.influence * (1.0 + 1e-9))))
        };
        let made: Vec<_> = match stale.len() {
            ..MANY => stale.iter().map(estimate).collect(),
            _ => stale.par_iter().map(estimate).collect(),
        };
        for (&(key, place), new) in stale.iter().zip(made) {
            let Some(old) = self.nodes.get_mut(&key).map(|node| &mut node.estimates[place]) else { continue };
            self.influences.replace((key, place), old.1, new.1);
            *old = new;
        }
        self.influences.settle();
        let footprint = |leaves: &[Leaf<K>]| {
            let (key, node) = (leaves[0].0, &self.nodes[&leaves[0].0]);
            let hull = Hull::around(node.estimates.iter().flat_map(|(points, _)| points).copied());
            (key, Footprint { hull, by_touch: true, building: node.building.clone() })
        };
        stale.chunk_by(|a, b| a.0 == b.0).map(footprint).collect()
    }
}
