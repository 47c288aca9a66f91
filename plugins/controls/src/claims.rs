//! What one hand is moving, no other may take hold of or change.

use std::sync::Arc;

use model::{Edit, ItemId};

use crate::{
    Hand,
    held::Held,
    press::{Carry, PointerDrag, Press},
};

/// What a hand is moving.
pub(crate) enum Claim {
    Carry(Arc<Carry>),
    Drag(Arc<PointerDrag>),
}

impl Claim {
    pub fn of(hand: &Hand) -> Option<Self> {
        match (&hand.carry, &hand.press) {
            (Some(carry), _) => Some(Self::Carry(carry.clone())),
            (None, Some(Press::Drag(drag))) => Some(Self::Drag(drag.clone())),
            (None, _) => None,
        }
    }

    fn held(&self) -> &Held {
        match self {
            Self::Carry(carry) => &carry.held,
            Self::Drag(drag) => &drag.held,
        }
    }

    /// Whether it holds one of `ids`.
    pub fn covers(&self, ids: &[ItemId]) -> bool {
        ids.iter().any(|&id| self.held().contains(id))
    }

    /// A disc that is out of sight may never let go, so its claim gives way.
    pub fn has_lapsed(&self, hand: &Hand) -> bool {
        matches!(self, Self::Carry(_)) && hand.disc.is_none()
    }
}

/// The items that `hand` holds, and those that its `edits` change.
pub(crate) fn wanted(hand: &Hand, edits: &[Edit]) -> Vec<ItemId> {
    let changed = edits.iter().filter_map(|edit| if let Edit::Change(_, change) = edit { Some(change) } else { None });
    let held = Claim::of(hand).into_iter().flat_map(|claim| claim.held().ids());
    held.chain(changed.flat_map(|change| change.patch.items.keys().copied())).collect()
}
