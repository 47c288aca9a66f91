//! Tells surfaces with two sides from those, like a Möbius strip, with one (section 3.4).

use rustc_hash::FxHashMap;

use super::search::Table;
use crate::brep::Partition;

/// Which sides of the settled faces are one side of the surface. Face `n` has sides `2n` and `2n + 1`.
pub(super) struct Sides(Partition);

impl Sides {
    pub fn new(face_count: usize) -> Self {
        Self(Partition::new(2 * face_count))
    }

    /// Joins the taken `faces` to their neighbours for good, and says whether there are still two sides.
    pub fn settle(&mut self, table: &Table, faces: &[usize]) -> bool {
        continuations(table, faces).for_each(|[a, b]| self.0.join(a, b));
        faces.iter().all(|face| self.0.find(2 * face) != self.0.find(2 * face + 1))
    }

    /// Whether there would still be two sides with the taken `faces`. The work is in proportion to them alone.
    pub fn allow(&mut self, table: &Table, faces: &[usize]) -> bool {
        let mut numbers = FxHashMap::default();
        let mut number = |side: usize| {
            let next = numbers.len();
            *numbers.entry(self.0.find(side)).or_insert(next)
        };
        let joins: Vec<[usize; 2]> = continuations(table, faces).map(|pair| pair.map(&mut number)).collect();
        let opposites: Vec<[usize; 2]> = faces.iter().map(|face| [2 * face, 2 * face + 1].map(&mut number)).collect();
        let mut trial = Partition::new(numbers.len());
        joins.into_iter().for_each(|[a, b]| trial.join(a, b));
        opposites.into_iter().all(|[front, back]| trial.find(front) != trial.find(back))
    }
}

/// The pairs of sides that run into each other. Fronts do where the faces pass their edge in opposite directions.
fn continuations(table: &Table, faces: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    faces.iter().flat_map(move |&face| {
        table.candidates[face].edges.iter().flat_map(move |&(edge, forward)| {
            table.taken_at(edge).filter(move |&(other, _)| other != face).flat_map(move |(other, other_forward)| {
                let turn = usize::from(forward == other_forward);
                [[2 * face, 2 * other + turn], [2 * face + 1, 2 * other + 1 - turn]]
            })
        })
    })
}
