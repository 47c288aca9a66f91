//! From items to a scene, and back.

use std::collections::BTreeMap;

use geometry::Source;

use super::{Item, ItemId, Items, Numbering, Part, Role};
use crate::{
    Scene,
    parts::{Group, Node, PartLook},
};

/// Some items as a scene.
#[derive(Debug, Clone, Default)]
pub struct Listing {
    /// What would be saved.
    pub scene: Scene,
    /// Where each item is in it.
    pub numbering: Numbering,
}

impl Listing {
    /// `settings` with `roots` and all that is in them. An opening whose wall is not among them is left out.
    pub fn of(items: &impl Items, roots: impl IntoIterator<Item = ItemId>, settings: Scene) -> Self {
        let (mut scene, mut leaves, mut others) = (settings, Vec::new(), Vec::new());
        for id in roots {
            match items.part(id).map(Part::role) {
                Some(Role::Trimmed) => scene.elements.extend(items.node(id, &mut leaves)),
                Some(Role::Combined | Role::Whole(_) | Role::Cutter | Role::Guide) => others.push(id),
                Some(Role::Wire) | None => {}
            }
        }
        let mut listing = Self { scene, numbering: Numbering::default() };
        for (place, index) in leaves.into_iter().enumerate() {
            listing.numbering.add(Source::Element(place), Source::Element(index));
        }
        for (id, part) in others.into_iter().filter_map(|id| Some((id, items.whole(id)?))) {
            if let (Some(own), Some(in_file)) = (part.source(id), listing.push(part)) {
                listing.numbering.add(in_file, own);
            }
        }
        let look = |(in_file, own)| PartLook::new(in_file, items.item(ItemId::of(own)?)?.look);
        listing.scene.looks = listing.numbering.pairs().filter_map(look).collect();
        listing
    }

    /// Appends a part that is no element or group to the scene alone, and returns its source there.
    pub fn push(&mut self, mut part: Part) -> Option<Source> {
        if let Part::Opening { opening, wall } = &mut part {
            opening.wall = match wall {
                Some(wall) => self.numbering.in_file(Source::Element(wall.index()))?.index(),
                None => None,
            };
        }
        part.list_in(&mut self.scene)
    }
}

/// Moves every part and look out of `scene`, as items in the file's order. A wireframe keeps its vertices and edges.
///
/// `new_id` gives rising ids. It is told each part's index in its list, which for a group is 0.
pub fn itemize(scene: &mut Scene, mut new_id: impl FnMut(usize) -> ItemId) -> BTreeMap<ItemId, Item> {
    let looks = scene.looks_by_source();
    scene.looks.clear();
    let (mut items, mut elements) = (Vec::new(), Vec::new());
    for node in std::mem::take(&mut scene.elements) {
        add_node(node, None, &mut new_id, &mut items, &mut elements);
    }
    let mut places: Vec<(ItemId, usize)> = elements.iter().copied().zip(0..).collect();
    for (index, part) in Part::take_lists(scene, &elements).into_iter().flat_map(|list| list.into_iter().enumerate()) {
        let id = new_id(index);
        places.push((id, index));
        items.push((id, part.into()));
    }
    let mut items: BTreeMap<ItemId, Item> = items.into_iter().collect();
    for (id, index) in places.into_iter().filter(|_| !looks.is_empty()) {
        items.entry(id).and_modify(|item| {
            let look = item.part.source(id).and_then(|source| looks.get(&source.with_index(index)));
            item.look = look.copied().unwrap_or_default();
        });
    }
    items
}

fn add_node(
    node: Node,
    parent: Option<ItemId>,
    new_id: &mut impl FnMut(usize) -> ItemId,
    items: &mut Vec<(ItemId, Item)>,
    elements: &mut Vec<ItemId>,
) -> ItemId {
    let (id, part) = match node {
        Node::Element(element) => {
            let id = new_id(elements.len());
            elements.push(id);
            (id, Part::Element(element))
        }
        Node::Group(Group { members, core, roof, name, building }) => {
            let id = new_id(0);
            let members: Vec<ItemId> =
                members.into_iter().map(|member| add_node(member, Some(id), new_id, items, elements)).collect();
            (id, Part::Group { core: members.get(core).copied().unwrap_or(id), roof, name, building })
        }
    };
    items.push((id, Item::from(part).under(parent)));
    id
}
