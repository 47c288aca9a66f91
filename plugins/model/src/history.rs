//! Undo and redo.

use bevy::prelude::*;

use crate::{Drag, Patch};

/// A step, and the patch that takes it back.
#[derive(Debug)]
pub(crate) struct Step {
    pub label: &'static str,
    pub reverse: Patch,
    pub drag: Option<Drag>,
}

/// The steps that can be undone and redone.
#[derive(Resource, Debug, Default)]
pub struct History {
    pub(crate) done: Vec<Step>,
    pub(crate) undone: Vec<Step>,
}

impl History {
    /// What undo would take back.
    pub fn undo_label(&self) -> Option<&'static str> {
        self.done.last().map(|step| step.label)
    }

    /// What redo would make again.
    pub fn redo_label(&self) -> Option<&'static str> {
        self.undone.last().map(|step| step.label)
    }

    pub(crate) fn record(&mut self, step: Step) {
        self.undone.clear();
        match self.done.last_mut() {
            Some(last) if step.drag.is_some() && last.drag == step.drag => last.reverse.fill_from(step.reverse),
            _ => self.done.push(step),
        }
    }
}
