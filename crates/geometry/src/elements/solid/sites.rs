//! Finds which elements can belong to one building, so that each site is solved alone.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    guess::Guess,
    site::{self, Site},
};
use crate::{
    Bounds, Hull, Point,
    brep::Partition,
    elements::{
        FaceElement,
        memory::{Key, Memory},
        plots::Plot,
    },
    overlap::for_each_overlap,
};

/// Sites of this many elements in all take long enough to share among the cores.
const MANY: usize = 60;

#[derive(Debug)]
pub(super) struct Solved {
    pub site: Arc<Site>,
    /// The smaller sites that turned out to touch. They are remembered for as long as they are held.
    _parts: Vec<Arc<Site>>,
}

/// The plots that the `chosen` of `elements` make, each with its elements in geometric order.
///
/// Elements are gathered if they bound each other, or if their guessed faces overlap in plan. Each such
/// site is solved alone, and those whose bodies turn out to touch are solved again as one.
pub(super) fn solve(
    elements: &[FaceElement],
    guesses: &[Guess],
    chosen: &[usize],
    extent: f64,
    memory: &mut Memory<Site>,
) -> Vec<Plot<Solved>> {
    // Sets and zones are of places in `chosen`.
    let mut sets = Partition::new(chosen.len());
    let on_plan = |index: usize| Bounds::at(Point::new(elements[index].position.x, elements[index].position.y, 0.0));
    let mut zones: Vec<Bounds> = chosen.iter().map(|&index| on_plan(index)).collect();
    for (place, &index) in chosen.iter().enumerate() {
        for &mate in &guesses[index].mates {
            match chosen.binary_search(&mate) {
                Ok(other) => sets.join(place, other),
                Err(_) => zones[place] = zones[place].union(&on_plan(mate)),
            }
        }
    }
    let mut join = |sets: &mut Partition, plans: &[(usize, &Hull)]| {
        for &(place, plan) in plans {
            zones[place] = plan.bounds().map_or(zones[place], |bounds| zones[place].union(&bounds));
        }
        join_touching(sets, plans)
    };
    let guessed = |set: &Vec<usize>| {
        let points = |&place: &usize| guesses[chosen[place]].corners.iter().chain([&elements[chosen[place]].position]);
        (set[0], Hull::around(set.iter().flat_map(points).copied()))
    };
    let plans: Vec<(usize, Hull)> = sets.gather(0..chosen.len(), |&place| place).iter().map(guessed).collect();
    join(&mut sets, &plans.iter().map(|(place, plan)| (*place, plan)).collect::<Vec<_>>());

    let mut parts: Vec<Vec<Arc<Site>>> = vec![Vec::new(); chosen.len()];
    loop {
        let mut all = sets.gather(0..chosen.len(), |&place| place);
        all.iter_mut().for_each(|set| set.sort_by(|&a, &b| elements[chosen[a]].by_geometry(&elements[chosen[b]])));
        let own = |set: &Vec<usize>| set.iter().map(|&place| elements[chosen[place]]).collect();
        let sites = solve_each(all.iter().map(own).collect(), extent, memory);
        if join(&mut sets, &all.iter().zip(&sites).map(|(set, site)| (set[0], &site.plan)).collect::<Vec<_>>()) {
            all.iter().zip(sites).for_each(|(set, site)| parts[set[0]].push(site));
            continue;
        }
        let plot = |(set, site): (Vec<usize>, Arc<Site>)| Plot {
            first: elements[chosen[set[0]]],
            zone: set.iter().fold(zones[set[0]], |zone, &place| zone.union(&zones[place])),
            made: Solved { site, _parts: set.iter().flat_map(|&place| std::mem::take(&mut parts[place])).collect() },
            members: set.into_iter().map(|place| chosen[place]).collect(),
        };
        return all.into_iter().zip(sites).map(plot).collect();
    }
}

/// The site of each list of elements, from `memory` where it has it.
fn solve_each(lists: Vec<Vec<FaceElement>>, extent: f64, memory: &mut Memory<Site>) -> Vec<Arc<Site>> {
    let key = |list: &[FaceElement]| -> Key { list.iter().flat_map(FaceElement::numbers).chain([extent]).collect() };
    let mut sites: Vec<Option<Arc<Site>>> = lists.iter().map(|list| memory.find(&key(list))).collect();
    let missing: Vec<usize> = (0..lists.len()).filter(|&index| sites[index].is_none()).collect();
    let is_long = missing.iter().map(|&index| lists[index].len()).sum::<usize>() >= MANY;
    let solve = |index: usize| (index, key(&lists[index]), site::solve(&lists[index], extent));
    let solved: Vec<_> =
        if is_long { missing.into_par_iter().map(solve).collect() } else { missing.into_iter().map(solve).collect() };
    for (index, key, site) in solved {
        sites[index] = Some(memory.keep(key, site));
    }
    sites.into_iter().flatten().collect()
}

/// Unites the sites whose plans touch, and says whether any did. A plan comes with one element of its site.
fn join_touching(sets: &mut Partition, plans: &[(usize, &Hull)]) -> bool {
    let mut joined = false;
    for_each_overlap(&plans.iter().map(|(_, plan)| plan.bounds()).collect::<Vec<_>>(), |a, b| {
        let ((first, a), (second, b)) = (&plans[a], &plans[b]);
        if sets.find(*first) != sets.find(*second) && a.touches(b) {
            sets.join(*first, *second);
            joined = true;
        }
    });
    joined
}
