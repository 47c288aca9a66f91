//! Each body's stack of rounding steps.

use model::{Document, ItemId, Items, Part, Patch};
use scene::{items::Role, parts::Finish};

/// Whose rounding is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stack {
    /// That of every closed body.
    All,
    /// That of what the face elements make.
    Elements,
    /// That of what the segments make.
    Segments,
    /// That of a wireframe, mesh or sweep.
    Of(ItemId),
    /// That of the named building which this item is in.
    Building(ItemId),
}

impl Stack {
    /// The stack of the body that `id` is part of, or else of all.
    pub fn of_item(document: &Document, id: Option<ItemId>) -> Self {
        let Some(root) = id.map(|id| document.root(id)) else { return Self::All };
        match document.part(root).map(Part::role) {
            Some(Role::Whole(_)) if document.part(root).and_then(Part::finish).is_some() => Self::Of(root),
            Some(Role::Trimmed | Role::Combined) if document.building(root).is_some() => Self::Building(root),
            Some(Role::Trimmed) => Self::Elements,
            Some(Role::Combined) => Self::Segments,
            Some(Role::Whole(_) | Role::Cutter | Role::Wire | Role::Guide) | None => Self::All,
        }
    }

    /// Its steps, in the order in which they are applied.
    pub fn steps<'a>(self, document: &'a Document) -> &'a [Finish] {
        let settings = document.settings();
        let steps = match self {
            Self::All => Some(&settings.finish),
            Self::Elements => Some(&settings.elements_finish),
            Self::Segments => Some(&settings.segments_finish),
            Self::Of(id) => document.part(id).and_then(Part::finish),
            Self::Building(id) => document.building(id).and_then(|name| Some(&settings.buildings.get(name)?.finish)),
        };
        steps.map_or(&[], Vec::as_slice)
    }

    pub(crate) fn changed(self, document: &Document, change: impl FnOnce(&mut Vec<Finish>)) -> Patch {
        let mut patch = Patch::default();
        let steps = match self {
            Self::All => Some(&mut patch.settings_mut(document).finish),
            Self::Elements => Some(&mut patch.settings_mut(document).elements_finish),
            Self::Segments => Some(&mut patch.settings_mut(document).segments_finish),
            Self::Of(id) => {
                patch.items.extend(document.item(id).map(|item| (id, Some(item.clone()))));
                patch.puts().next().and_then(|item| item.part.finish_mut())
            }
            Self::Building(id) => {
                let buildings = &mut patch.settings_mut(document).buildings;
                document.building(id).map(|name| &mut buildings.entry(name.into()).or_default().finish)
            }
        };
        steps.map(change);
        patch
    }
}
