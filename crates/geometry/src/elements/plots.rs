//! Keeps a scene as plots that do not affect each other, so that a change redoes only those near it.

use rustc_hash::FxHashSet;

use super::FaceElement;
use crate::Bounds;

/// A change that still spreads after this many rounds is quicker to redo whole.
const ROUNDS: usize = 4;

/// Some of a rule's input, which gives the same result by itself as it does among the rest.
#[derive(Debug)]
pub(super) struct Plot<T> {
    /// Places in the input, in an order that the rule chooses.
    pub members: Vec<usize>,
    /// Plots are ordered by this, so that the result does not depend on the order of the input.
    pub first: FaceElement,
    /// Two plots cannot affect each other unless these overlap.
    pub zone: Bounds,
    pub made: T,
}

#[derive(Debug)]
pub(super) struct Plots<T>(Vec<Plot<T>>);

impl<T> Default for Plots<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Plots<T> {
    pub fn all(&self) -> &[Plot<T>] {
        &self.0
    }

    /// Catches up with an input of `count` items. `changed` lists, rising, those that differ, are new or are gone.
    ///
    /// `solve` gives the plots of some items, listed rising, as if there were no others.
    pub fn update(&mut self, count: usize, changed: &[usize], mut solve: impl FnMut(&[usize]) -> Vec<Plot<T>>) {
        let is_changed = |member: &usize| changed.binary_search(member).is_ok();
        let mut redone: Vec<Plot<T>> = self.0.extract_if(.., |plot| plot.members.iter().any(is_changed)).collect();
        let first_neighbour = redone.len();
        for round in 0.. {
            let mut chosen: Vec<usize> = redone.iter().flat_map(|plot| &plot.members).chain(changed).copied().collect();
            chosen.sort_unstable();
            chosen.dedup();
            chosen.retain(|&member| member < count);
            if round == ROUNDS || 2 * chosen.len() > count {
                self.0 = solve(&Vec::from_iter(0..count));
                break;
            }
            let solved = solve(&chosen);
            // A neighbour that comes out as it was still leaves its own neighbours alone.
            let before: FxHashSet<&[usize]> = redone[first_neighbour..].iter().map(|plot| &plot.members[..]).collect();
            let zones: Vec<Bounds> =
                solved.iter().filter(|plot| !before.contains(&plot.members[..])).map(|plot| plot.zone).collect();
            let known = redone.len();
            redone.extend(self.0.extract_if(.., |plot| zones.iter().any(|zone| zone.overlaps(&plot.zone))));
            if redone.len() == known {
                self.0.extend(solved);
                break;
            }
        }
        self.0.sort_by(|a, b| a.first.by_geometry(&b.first).then_with(|| a.members.cmp(&b.members)));
    }
}

/// The places at which `old` and `new` differ, rising. It makes `old` a copy of `new`.
///
/// `replaced` is told of each place, with what was there and what is now.
pub(super) fn catch_up<T: PartialEq + Clone>(
    old: &mut Vec<T>,
    new: &[T],
    mut replaced: impl FnMut(usize, Option<&T>, Option<&T>),
) -> Vec<usize> {
    let shared = old.len().min(new.len());
    let mut changed: Vec<usize> = (0..shared).filter(|&index| old[index] != new[index]).collect();
    changed.extend(shared..old.len().max(new.len()));
    changed.iter().for_each(|&index| replaced(index, old.get(index), new.get(index)));
    changed.iter().take_while(|&&index| index < shared).for_each(|&index| old[index].clone_from(&new[index]));
    old.truncate(shared);
    old.extend_from_slice(&new[shared..]);
    changed
}
