//! Runs the [stages](crate::stages) on a whole scene, with no editor.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Problem, Source};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    Model, Scene,
    items::{Item, ItemId, Items, Numbering, itemize},
    stages::{self, Buildings, Cuts, Cutters, Finished, Fitout, Mass, Massing, Parts, Sets, Stacks, Step},
};

/// Evaluates scenes, sharing the buildings among the cores. What the last scene had too is not made again.
#[derive(Debug, Default)]
pub struct Evaluator {
    /// Both are kept by their first part.
    sets: FxHashMap<Option<Source>, Set>,
    buildings: FxHashMap<Option<Source>, Vec<(Input, Finished)>>,
}

#[derive(Debug, Default)]
struct Set {
    parts: Option<Parts>,
    cache: stages::Cache,
    massing: Massing,
}

/// All that a building depends on.
type Input = (Vec<Arc<Mass>>, Cuts, Vec<Step>, Fitout);

/// A scene's items, with ids whose item sources are the file's own.
struct Itemized {
    items: BTreeMap<ItemId, Item>,
    children: FxHashMap<ItemId, Vec<ItemId>>,
}

impl Itemized {
    fn of(scene: &mut Scene) -> Self {
        let mut count = 0;
        let items = itemize(scene, |index| (ItemId(count << 32 | index as u64), count += 1).0);
        let mut children = FxHashMap::<ItemId, Vec<ItemId>>::default();
        for (parent, id) in items.iter().filter_map(|(&id, item)| Some((item.parent?, id))) {
            children.entry(parent).or_default().push(id);
        }
        Self { items, children }
    }
}

impl Items for Itemized {
    fn item(&self, id: ItemId) -> Option<&Item> {
        self.items.get(&id)
    }

    fn children(&self, id: ItemId) -> Vec<ItemId> {
        self.children.get(&id).cloned().unwrap_or_default()
    }
}

impl Evaluator {
    /// The model of a scene that passes [`Scene::check`]. A stage that panics costs only its building, and gives an error.
    pub fn evaluate(&mut self, scene: &Scene) -> Model {
        let items = Itemized::of(&mut scene.clone());
        let ids: Vec<ItemId> = items.items.keys().copied().collect();
        let mut numbering = Numbering::default();
        items
            .items
            .iter()
            .filter_map(|(&id, item)| item.part.source(id))
            .for_each(|source| numbering.add(source, source));
        let (mut sets, mut cutters) = (Sets::default(), Cutters::default());
        sets.adopt(scene);
        cutters.update(&items, &ids, scene.join);
        let all_parts = sets.update(&items, &ids);
        drop((sets, items));

        let mut buildings = Buildings::default();
        let mut earlier = std::mem::take(&mut self.sets);
        let recall = |(id, parts): (_, Option<Parts>)| {
            let first = parts.as_ref()?.sources().first().copied();
            Some((id, first, parts, earlier.remove(&first).unwrap_or_default()))
        };
        let mut sets: Vec<_> = all_parts.into_iter().filter_map(recall).collect();
        sets.par_iter_mut().for_each(|(_, _, parts, set)| set.update(parts.take()));
        for (id, first, _, set) in sets {
            buildings.replace(id, &set.massing.masses);
            self.sets.insert(first, set);
        }

        let regrouped = buildings.regroup();
        let stacks = Stacks::of(scene, &buildings, || &numbering);
        let earlier = std::mem::take(&mut self.buildings);
        let finished = regrouped.into_par_iter().map(|(_, masses)| {
            let first = masses[0].sources.first().copied();
            let (near, steps) = (cutters.near(&masses), stacks.steps(&masses, || &numbering));
            let fitout = Fitout::new(scene, &masses, &near);
            let cuts = Cuts::new(&masses, &near, &fitout);
            let input = (masses, cuts, steps, fitout);
            let known = earlier.get(&first).into_iter().flatten().find(|(before, _)| *before == input);
            let finished = known.map_or_else(|| finish(&input), |(_, finished)| finished.clone());
            (first, (input, finished))
        });
        for (first, building) in finished.collect::<Vec<_>>() {
            self.buildings.entry(first).or_default().push(building);
        }

        let massings: Vec<&Massing> = self.sets.values().map(|set| &set.massing).collect();
        let finished: Vec<&Finished> = self.buildings.values().flatten().map(|(_, finished)| finished).collect();
        Model { looks: scene.looks_by_source(), ..stages::assemble(scene, &numbering, &massings, &finished, &cutters) }
    }
}

impl Set {
    fn update(&mut self, parts: Option<Parts>) {
        let Some(new) = parts.as_ref().filter(|_| parts != self.parts) else { return };
        self.massing = stages::guarded(|| stages::make(new, false, &mut self.cache)).unwrap_or_else(|cause| {
            self.cache = Default::default();
            let mut massing = Massing::default();
            massing.errors.push(failure(new.sources().first(), &cause));
            massing
        });
        self.parts = parts;
    }
}

fn finish((masses, cuts, steps, fitout): &Input) -> Finished {
    let stages = || stages::construct(&stages::round(&stages::cut(&stages::join(masses), cuts), steps), fitout);
    stages::guarded(stages).unwrap_or_else(|cause| {
        let mut finished = Finished::default();
        finished.0.errors.push(failure(masses[0].sources.first(), &cause));
        finished
    })
}

fn failure(first: Option<&Source>, cause: &str) -> Problem {
    Problem::about(
        first.copied().unwrap_or(Source::Floor),
        format!("is in a building that could not be built ({cause})"),
    )
}
