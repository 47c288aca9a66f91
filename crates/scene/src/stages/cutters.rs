//! The openings, cuts, partitions, rooms and stairs of a document, found by their place.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Bounds, Source, csg::Extent};

use super::{
    Mass,
    boxes::{Boxes, EVERYWHERE},
    clusters::may_meet,
};
use crate::{
    items::{ItemId, Items, Part},
    parts::{Element, Opening, Partition, Room, Segment, Stair, roof::Tier},
};

/// Something that is taken out of closed bodies, or built into them.
#[derive(Debug, Clone, PartialEq)]
pub struct Cutter {
    /// The part that it is.
    pub source: Source,
    pub(super) building: Option<Arc<str>>,
    pub(super) kind: Kind,
    bounds: Bounds,
}

#[derive(Debug, Clone, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "each is made once and shared, and most are openings")]
pub(super) enum Kind {
    /// With its wall, if it has one.
    Opening(Opening, Option<(Source, Element)>),
    /// With whether the bodies of segments have lost it already.
    Segment(Segment, bool),
    Partition(Partition),
    Room(Room),
    Stair(Stair),
}

/// All cutters.
#[derive(Debug, Default)]
pub struct Cutters {
    all: BTreeMap<ItemId, Arc<Cutter>>,
    boxes: Boxes<ItemId>,
}

impl Cutter {
    fn of(items: &impl Items, id: ItemId, join: bool) -> Option<Self> {
        let part = items.part(id)?;
        let mut building = part.building();
        let (kind, bounds) = if let Part::Opening { opening, wall } = part {
            building = building.or_else(|| items.building((*wall)?));
            let source = if opening.on == Tier::Wall { Source::Element } else { Source::Slope };
            let wall = wall.and_then(|wall| Some((source(wall.index()), items.face(wall, opening.on)?)));
            let bounds = opening.bounds(wall.as_ref().map(|(_, element)| element));
            (Kind::Opening(opening.clone(), wall), bounds)
        } else if let Part::Segment(segment) = part
            && segment.cuts_other_bodies()
        {
            let bounds = match segment.piece(0).extent() {
                Extent::Empty => return None,
                Extent::Within(bounds) => bounds,
                Extent::Endless => EVERYWHERE,
            };
            (Kind::Segment(segment.clone(), !join), bounds)
        } else {
            let (kind, position) = match part {
                Part::Partition(partition) => (Kind::Partition(partition.clone()), partition.position),
                Part::Room(room) => (Kind::Room(room.clone()), room.position),
                Part::Stair(stair) => (Kind::Stair(stair.clone()), stair.position),
                _ => return None,
            };
            (kind, Bounds { min: position, max: position }.grown(0.1))
        };
        Some(Self { source: part.source(id)?, building: building.map(Arc::from), kind, bounds })
    }

    /// An opening and its wall, as they are if `masses` have taken that wall as turned round.
    pub(super) fn opening_in(&self, masses: &[Arc<Mass>]) -> Option<(Opening, Option<Element>)> {
        let Kind::Opening(opening, wall) = &self.kind else { return None };
        let Some((source, wall)) = wall else { return Some((opening.clone(), None)) };
        if !masses.iter().any(|mass| mass.origin == crate::Origin::Elements) {
            return None;
        } else if !masses.iter().any(|mass| mass.turned.contains(source)) {
            return Some((opening.clone(), Some(wall.clone())));
        }
        // It stays where it is, and cuts the other way.
        Some((Opening { offset: [-opening.offset[0], opening.offset[1]], ..opening.clone() }, Some(wall.turned())))
    }
}

impl Cutters {
    /// Takes the items that are new, changed or gone, with the openings in any wall among them.
    ///
    /// It gives the boxes in which something is cut otherwise than before.
    pub fn update(&mut self, items: &impl Items, changed: &[ItemId], join: bool) -> Vec<Bounds> {
        let mut places = Vec::new();
        for &id in changed {
            let (old, new) = (self.all.get(&id), Cutter::of(items, id, join));
            if old.map(Arc::as_ref) != new.as_ref() {
                let (from, to) = (old.map(|old| old.bounds), new.as_ref().map(|new| new.bounds));
                self.boxes.replace(id, from, to);
                places.extend(from.into_iter().chain(to));
                self.all.remove(&id);
                self.all.extend(new.map(|new| (id, Arc::new(new))));
            }
        }
        self.boxes.settle();
        places
    }

    /// Those that may cut any of `masses`: kind by kind, each in the file's order.
    pub fn near(&self, masses: &[Arc<Mass>]) -> Vec<Arc<Cutter>> {
        let mut near = BTreeMap::new();
        for (mass, bounds) in
            masses.iter().filter(|mass| !mass.is_neighbour()).filter_map(|mass| Some((mass, mass.bounds?)))
        {
            let found = self.boxes.meeting(&bounds).map(|id| &self.all[&id]);
            let may_cut = |cutter: &&Arc<Cutter>| {
                cutter.bounds.overlaps(&bounds) && may_meet(cutter.building.as_deref(), mass.building.as_deref())
            };
            near.extend(found.filter(may_cut).map(|cutter| (cutter.source, cutter.clone())));
        }
        near.into_values().collect()
    }

    /// The box around all that an item may cut, if it is a cutter.
    pub fn bounds_of(&self, id: ItemId) -> Option<Bounds> {
        Some(self.all.get(&id)?.bounds)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Arc<Cutter>> {
        self.all.values()
    }
}
