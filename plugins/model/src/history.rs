//! Undo and redo.

use bevy::prelude::*;

use crate::Change;

/// The steps that one hand can undo and redo, each as the change that takes it back.
#[derive(Component, Debug, Default)]
pub struct History {
    pub(crate) done: Vec<Change>,
    pub(crate) undone: Vec<Change>,
}

/// Marks the hand of the person at this computer.
#[derive(Component, Debug)]
#[require(History)]
pub struct LocalHand;

/// The entity that has [`LocalHand`].
pub fn local_hand(world: &mut World) -> Entity {
    let find = |hand: Single<Entity, With<LocalHand>>| *hand;
    world.run_system_cached(find).unwrap_or(Entity::PLACEHOLDER)
}

impl History {
    /// What undo would take back.
    pub fn undo_label(&self) -> Option<&str> {
        self.done.last().map(|step| &*step.label)
    }

    /// What redo would make again.
    pub fn redo_label(&self) -> Option<&str> {
        self.undone.last().map(|step| &*step.label)
    }

    pub(crate) fn record(&mut self, reverse: Change) {
        self.undone.clear();
        match self.done.last_mut() {
            Some(last) if reverse.drag.is_some() && last.drag == reverse.drag => last.patch.fill_from(reverse.patch),
            _ => self.done.push(reverse),
        }
    }
}
