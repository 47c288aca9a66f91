//! A scene as a flat set of items with lasting ids, which is how the editor holds it and how the stages read it.
//!
//! The file counts parts by their place in its lists, so one deletion renumbers the rest. Faces and messages made from
//! items carry *item sources* instead, which hold an item's id. A [`Numbering`] turns one kind into the other.

mod import;
mod listing;
mod numbering;
mod part;
mod transform;

use geometry::Source;
pub use import::adapt_import;
pub use listing::{Listing, itemize};
pub use numbering::Numbering;
pub(crate) use numbering::{renumber_faces, renumber_problem};
pub(crate) use part::Target;
pub use part::{Origin, Part, Role};
use serde::{Deserialize, Serialize};
pub use transform::Transform;

use crate::parts::{Element, Group, Look, Node, Roof, roof::Tier};

/// Names an item through undo and redo. Files list items in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ItemId(pub u64);

impl ItemId {
    /// The item that an item source names.
    pub fn of(source: Source) -> Option<Self> {
        source.index().map(|index| Self(index as u64))
    }

    /// What its item source holds: the low 32 bits. Any higher ones only order the items.
    pub(crate) fn index(self) -> usize {
        self.0 as u32 as usize
    }
}

/// One thing in the document.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Item {
    /// What it is.
    pub part: Part,
    /// The group of an element or group, or the wireframe of a vertex or edge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<ItemId>,
    /// How it is shown. Only what makes faces keeps a look in the file.
    #[serde(default, skip_serializing_if = "Look::is_usual")]
    pub look: Look,
}

impl From<Part> for Item {
    fn from(part: Part) -> Self {
        Self { part, parent: None, look: Look::default() }
    }
}

impl Item {
    /// The same item under `parent`.
    pub fn under(self, parent: Option<ItemId>) -> Self {
        Self { parent, ..self }
    }

    /// The same item as another `part`.
    pub fn with(&self, part: Part) -> Self {
        Self { part, parent: self.parent, look: self.look }
    }

    /// The same item, which refers to others by `new` ids.
    pub fn with_ids(mut self, mut new: impl FnMut(ItemId) -> ItemId) -> Self {
        self.part.ids_mut().iter_mut().chain(&mut self.parent).for_each(|id| *id = new(*id));
        self
    }

    /// The items without which this one cannot exist.
    pub fn needs(&self) -> impl Iterator<Item = ItemId> + use<> {
        self.part.needs().into_iter().chain([self.parent]).flatten()
    }
}

/// Wherever items are kept.
pub trait Items {
    /// An item.
    fn item(&self, id: ItemId) -> Option<&Item>;

    /// The members of a group or wireframe, rising.
    fn children(&self, id: ItemId) -> Vec<ItemId>;

    /// What an item is.
    fn part(&self, id: ItemId) -> Option<&Part> {
        self.item(id).map(|item| &item.part)
    }

    /// The group or wireframe that an item is in.
    fn parent(&self, id: ItemId) -> Option<ItemId> {
        self.item(id)?.parent
    }

    /// An item, and then each that holds the one before.
    fn ancestry(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    /// An item and everything in it, in the file's order.
    fn subtree(&self, id: ItemId) -> Vec<ItemId> {
        std::iter::once(id).chain(self.children(id).into_iter().flat_map(|child| self.subtree(child))).collect()
    }

    /// An element or a whole group as the file has it. The indices of its elements' item sources go to `leaves`.
    fn node(&self, id: ItemId, leaves: &mut Vec<usize>) -> Option<Node> {
        if let Part::Element(element) = self.part(id)? {
            leaves.push(id.index());
            return Some(Node::Element(element.clone()));
        }
        let Part::Group { core, roof, name, building } = self.part(id)? else { return None };
        let children = self.children(id);
        let members = children.iter().filter_map(|&child| self.node(child, leaves)).collect();
        let core = children.binary_search(core).unwrap_or(0);
        Some(Node::Group(Group { members, core, roof: *roof, name: name.clone(), building: building.clone() }))
    }

    /// The group with a roof that an item is, or is in, and that roof.
    fn roof_over(&self, id: ItemId) -> Option<(ItemId, Roof)> {
        let root = self.ancestry(id).last()?;
        Some((root, *self.part(root)?.roof()?))
    }

    /// One of the faces of the element `wall`, as an element. Without a roof it has only its own.
    fn face(&self, wall: ItemId, tier: Tier) -> Option<Element> {
        let Part::Element(element) = self.part(wall)? else { return None };
        Some(self.roof_over(wall).map_or_else(|| element.clone(), |(_, roof)| roof.face(element, tier)))
    }

    /// A part with what is in it: a wireframe gets its vertices and edges.
    fn whole(&self, id: ItemId) -> Option<Part> {
        let mut part = self.part(id)?.clone();
        if let Part::Wireframe(frame) = &mut part {
            let children = self.children(id);
            let parts = || children.iter().filter_map(|&id| Some((id, self.part(id)?)));
            let vertex =
                |(id, part): (ItemId, &Part)| if let Part::WireVertex(at) = part { Some((id, *at)) } else { None };
            let (ids, points): (Vec<ItemId>, Vec<_>) = parts().filter_map(vertex).unzip();
            let edge = |(_, part): (ItemId, &Part)| {
                let Part::WireEdge([from, to]) = part else { return None };
                Some([ids.binary_search(from).ok()?, ids.binary_search(to).ok()?])
            };
            frame.add_edges(&points, &parts().filter_map(edge).collect::<Vec<_>>());
        }
        Some(part)
    }

    /// The building that an item names, itself or through what it is in, or through what is in it.
    fn building(&self, id: ItemId) -> Option<&str> {
        let named = |id: ItemId| self.part(id)?.building();
        let root = self.ancestry(id).last()?;
        let is_group = matches!(self.part(root), Some(Part::Group { .. }));
        named(root).or_else(|| is_group.then(|| self.subtree(root).into_iter().find_map(named)).flatten())
    }
}
