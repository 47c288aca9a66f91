//! Things as they were when taken hold of, so that a drag never piles up rounding error.

use std::collections::BTreeMap;

use geometry::{Motion, Point};
use model::{Document, Item, ItemId, Part, Patch};
use scene::parts::{Element, Opening};

/// Items, and all that must move with them.
#[derive(Debug, Clone)]
pub(crate) struct Held(BTreeMap<ItemId, Item>);

impl Held {
    pub fn of(document: &Document, ids: &[ItemId]) -> Self {
        let with_ends = |id: ItemId| match document.part(id) {
            Some(Part::WireEdge(ends)) => ends.to_vec(),
            _ => vec![id],
        };
        let free = ids.iter().filter(|&&id| document.is_free(id)).flat_map(|&id| document.subtree(id));
        Self(free.flat_map(with_ends).filter_map(|id| Some((id, document.item(id)?))).collect())
    }

    /// Rising.
    pub fn ids(&self) -> Vec<ItemId> {
        self.0.keys().copied().collect()
    }

    pub fn contains(&self, id: ItemId) -> bool {
        self.0.contains_key(&id)
    }

    pub fn part(&self, id: ItemId) -> Option<&Part> {
        self.0.get(&id).map(|item| &item.part)
    }

    pub fn element(&self, id: ItemId) -> Option<&Element> {
        if let Part::Element(element) = self.part(id)? { Some(element) } else { None }
    }

    /// The patch that puts each item as `change` makes it. One that has gone meanwhile stays gone.
    pub fn changed(&self, document: &Document, change: impl Fn(&Part) -> Part) -> Patch {
        let mut patch = Patch::default();
        for (&id, item) in &self.0 {
            patch.set_part(document, id, change(&item.part));
        }
        patch
    }

    /// The patch that moves everything. An opening whose wall stays behind slides along that wall.
    pub fn moved(&self, document: &Document, motion: &Motion) -> Patch {
        self.changed(document, |part| match part {
            Part::Opening { opening, wall: Some(wall) } if !self.contains(*wall) => {
                Part::Opening { opening: slid(opening, document.element(*wall), motion), wall: Some(*wall) }
            }
            other => other.moved(motion),
        })
    }

    /// The patch that takes a sweep's control point to a new place, with the rail point and twin that are there too.
    pub fn control_moved(&self, document: &Document, from: Point, to: Point) -> Patch {
        self.changed(document, |part| {
            let mut part = part.clone();
            if let Part::Sweep(sweep) = &mut part {
                sweep.points_mut().filter(|point| (**point - from).norm() <= 1e-3).for_each(|point| *point = to);
            }
            part
        })
    }
}

fn slid(opening: &Opening, wall: Option<&Element>, motion: &Motion) -> Opening {
    let (point, normal) = opening.place(wall);
    // The wall's index is set again by the next snapshot.
    opening.moved_to(motion * point, normal, wall.map(|wall| (0, wall)))
}
