//! Undo and redo, and who last changed each item, which decides whether a step can still be taken back.

use std::collections::BTreeMap;

use bevy::prelude::*;
use rustc_hash::FxHashMap;

use crate::{Change, ItemId, Patch};

/// The steps that one hand can undo and redo.
#[derive(Component, Debug, Default)]
pub struct History {
    pub(crate) done: Vec<Step>,
    pub(crate) undone: Vec<Step>,
    /// Why the last undo or redo was refused, until someone takes it.
    pub refusal: Option<String>,
}

/// An item, or with none the settings.
type Subject = Option<ItemId>;

/// Names one step of one hand.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Stamp {
    serial: u64,
    hand: Entity,
}

/// The change that takes a step back.
#[derive(Debug)]
pub(crate) struct Step {
    pub change: Change,
    /// The stamp that each subject must have for that, and the one that it then gets.
    stamps: BTreeMap<Subject, [Option<Stamp>; 2]>,
}

/// The step that made the present state of each subject. Those that are as they were loaded have none.
#[derive(Resource, Default)]
pub(crate) struct Authors {
    stamps: FxHashMap<Subject, Stamp>,
    serial: u64,
}

impl History {
    /// What undo would take back.
    pub fn undo_label(&self) -> Option<&str> {
        self.done.last().map(|step| &*step.change.label)
    }

    /// What redo would make again.
    pub fn redo_label(&self) -> Option<&str> {
        self.undone.last().map(|step| &*step.change.label)
    }

    pub(crate) fn record(&mut self, hand: Entity, reverse: Change, authors: &mut Authors) {
        self.undone.clear();
        let subjects = Vec::from_iter(subjects(&reverse.patch));
        match self.done.last_mut() {
            Some(last) if reverse.drag.is_some() && last.change.drag == reverse.drag => {
                last.change.patch.fill_from(reverse.patch);
            }
            _ => self.done.push(Step { change: reverse, stamps: BTreeMap::new() }),
        }
        authors.serial += 1;
        let (stamp, Some(step)) = (Stamp { serial: authors.serial, hand }, self.done.last_mut()) else { return };
        for subject in subjects {
            let before = authors.stamps.insert(subject, stamp);
            step.stamps.entry(subject).or_insert([None, before])[0] = Some(stamp);
        }
    }
}

fn subjects(patch: &Patch) -> impl Iterator<Item = Subject> {
    patch.items.keys().copied().map(Some).chain(patch.settings.as_ref().map(|_| None))
}

impl Step {
    /// The step that takes this one back, now that it has been taken and `reverse` is what that needs.
    pub fn reversed(mut self, reverse: Patch, authors: &mut Authors) -> Self {
        for (subject, stamps) in &mut self.stamps {
            stamps.reverse();
            match stamps[0] {
                Some(stamp) => authors.stamps.insert(*subject, stamp),
                None => authors.stamps.remove(subject),
            };
        }
        Self { change: Change { label: self.change.label, patch: reverse, drag: None }, stamps: self.stamps }
    }
}

impl Authors {
    /// The hand that last changed an item.
    pub fn of(&self, id: ItemId) -> Option<Entity> {
        self.stamps.get(&Some(id)).map(|stamp| stamp.hand)
    }

    /// If what `step` changes is no longer as the step left it: who has changed it, where that is known.
    pub fn changed_since(&self, step: &Step) -> Option<Option<Entity>> {
        let (subject, [expected, _]) =
            step.stamps.iter().find(|(subject, [expected, _])| self.stamps.get(subject) != expected.as_ref())?;
        Some(self.stamps.get(subject).or(expected.as_ref()).map(|stamp| stamp.hand))
    }
}
