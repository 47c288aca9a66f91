//! Orders the readings of an ambiguous frame.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::candidates::Candidate;

/// One way to finish part of a frame.
#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub faces: Vec<usize>,
    pub cost: f64,
}

impl Reading {
    /// People mean the least surface: a false reading adds walls inside, or folds faces over each other.
    /// Level faces cost a little more, so a courtyard comes before a tunnel of the same size.
    pub fn of(faces: Vec<usize>, candidates: &[Candidate]) -> Self {
        let cost = |&face: &usize| candidates[face].area * (1.0 + 0.01 * candidates[face].plane.normal.z.abs());
        Self { cost: faces.iter().map(cost).fold(0.0, |sum, cost| sum + cost), faces }
    }
}

/// One reading from each of several lists: the first, but for these lists and places in them.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(super) struct Pick(Vec<(usize, usize)>);

impl Pick {
    /// The faces of all picked readings.
    pub fn faces(&self, lists: &[Vec<Reading>]) -> Vec<usize> {
        let mut places = vec![0; lists.len()];
        self.0.iter().for_each(|&(list, place)| places[list] = place);
        lists.iter().zip(places).flat_map(|(list, place)| &list[place].faces).copied().collect()
    }
}

/// Every pick from `lists`, which are sorted and not empty, by rising total cost and only as far as asked.
pub(super) fn cheapest_first(lists: &[Vec<Reading>]) -> impl Iterator<Item = Pick> {
    let extra = |list: usize, place: usize| lists[list][place].cost - lists[list][0].cost;
    let mut order: Vec<usize> = (0..lists.len()).filter(|&list| lists[list].len() > 1).collect();
    order.sort_by(|&a, &b| extra(a, 1).total_cmp(&extra(b, 1)));

    // Here a pick names lists by their place in `order`. Each has one parent, which costs no more.
    let mut queue = BinaryHeap::from([Reverse((0, Vec::<(usize, usize)>::new()))]);
    std::iter::from_fn(move || {
        let Reverse((_, changes)) = queue.pop()?;
        let mut offer = |kept: &[(usize, usize)], (rank, place): (usize, usize)| {
            if order.get(rank).is_some_and(|&list| place < lists[list].len()) {
                let child = [kept, &[(rank, place)]].concat();
                let cost: f64 = child.iter().map(|&(rank, place)| extra(order[rank], place)).sum();
                // The bits of numbers that are not negative sort as the numbers do.
                queue.push(Reverse((cost.abs().to_bits(), child)));
            }
        };
        match changes.split_last() {
            None => offer(&[], (0, 1)),
            Some((&(rank, place), kept)) => {
                offer(kept, (rank, place + 1));
                offer(&changes, (rank + 1, 1));
                if place == 1 {
                    offer(kept, (rank + 1, 1));
                }
            }
        }
        Some(Pick(changes.into_iter().map(|(rank, place)| (order[rank], place)).collect()))
    })
}
