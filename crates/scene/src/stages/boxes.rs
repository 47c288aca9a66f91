//! Finds things by their boxes in plan.

use geometry::{Bounds, Point};
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

/// Beyond every scene, and small enough for the tree to take areas.
const FAR: f64 = 1e9;

/// The box of what has no end.
pub(super) const EVERYWHERE: Bounds = Bounds { min: Point::new(-FAR, -FAR, -FAR), max: Point::new(FAR, FAR, FAR) };

type Entry<K> = GeomWithData<Rectangle<[f64; 2]>, K>;

/// An R-tree that takes many new boxes in one go, which is several times quicker than one by one.
#[derive(Debug)]
pub(super) struct Boxes<K> {
    tree: RTree<Entry<K>>,
    waiting: Vec<Entry<K>>,
}

impl<K> Default for Boxes<K> {
    fn default() -> Self {
        Self { tree: RTree::new(), waiting: Vec::new() }
    }
}

fn envelope(bounds: &Bounds) -> AABB<[f64; 2]> {
    let [low, high] = [bounds.min, bounds.max].map(|corner| [corner.x, corner.y].map(|part| part.clamp(-FAR, FAR)));
    AABB::from_corners(low, high)
}

impl<K: Copy + PartialEq> Boxes<K> {
    /// Gives `key` the box `new` in place of `old`. Call [`Self::settle`] before the next search.
    pub fn replace(&mut self, key: K, old: Option<Bounds>, new: Option<Bounds>) {
        let entry = |bounds: Bounds| Entry::new(Rectangle::from_aabb(envelope(&bounds)), key);
        if old == new {
            return;
        }
        if let Some(old) = old.map(entry).filter(|old| self.tree.remove(old).is_none()) {
            self.waiting.retain(|other| *other != old);
        }
        self.waiting.extend(new.map(entry));
    }

    pub fn settle(&mut self) {
        let mut waiting = std::mem::take(&mut self.waiting);
        if waiting.len() > self.tree.size() {
            waiting.extend(std::mem::take(&mut self.tree));
            self.tree = RTree::bulk_load(waiting);
        } else {
            waiting.into_iter().for_each(|entry| self.tree.insert(entry));
        }
    }

    /// Those whose boxes share a point in plan with `bounds`, in no order.
    pub fn meeting(&self, bounds: &Bounds) -> impl Iterator<Item = K> + use<'_, K> {
        self.tree.locate_in_envelope_intersecting(envelope(bounds)).map(|entry| entry.data)
    }
}
