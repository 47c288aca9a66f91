//! Puts finished buildings together as a [`Model`], in the file's numbers.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Brep, Problem, Source};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cutters, Finished, Massing, Solid, cutters::Kind};
use crate::{Body, Model, Origin, Scene, Structure, items::Numbering, parts::finish::Rounding};

/// The model of a scene, but for its looks. `settings` need not have its parts.
pub fn assemble(
    settings: &Scene,
    numbering: &Numbering,
    sets: &[&Massing],
    buildings: &[&Finished],
    cutters: &Cutters,
) -> Model {
    let in_file = |source: Source| numbering.in_file(source).unwrap_or(source);
    let mut model = Model { georeference: settings.georeference.clone(), is_joined: settings.join, ..Model::default() };
    model.credits.clone_from(&settings.credits);
    let areas: FxHashMap<Source, f64> = sets.iter().flat_map(|set| set.areas.iter().copied()).collect();
    let elements = numbering.pairs().take_while(|(source, _)| matches!(source, Source::Element(_)));
    model.element_areas = elements.map(|(_, own)| areas.get(&own).copied().unwrap_or(0.0)).collect();
    let turned = sets.iter().flat_map(|set| &set.masses).flat_map(|mass| &mass.turned);
    model.turned = turned.filter_map(|&source| in_file(source).index()).collect();

    let [errors, warnings] = problems(sets, buildings, cutters).map(|problems| {
        let mut problems: Vec<Problem> = problems.iter().map(|problem| numbering.problem(problem)).collect();
        problems.sort_by_cached_key(|problem| {
            (problem.sources.is_empty(), problem.sources.first().copied(), problem.message.clone())
        });
        problems
    });
    (model.errors, model.warnings) = (errors, warnings);

    let place = |solid: &Solid| {
        let first = solid.masses.iter().flat_map(|mass| &mass.sources).map(|&source| in_file(source)).min();
        let origin = solid.masses[0].origin;
        let index = origin.source().and_then(|source| in_file(source).index());
        let corner = solid.sharp.vertices.first().map(|point| <[u64; 3]>::from(point.coords.map(f64::to_bits)));
        (index.map_or(origin, |index| origin.with_index(index)), first, corner)
    };
    let mut solids: Vec<_> =
        buildings.iter().flat_map(|all| &all.0.solids).map(|solid| (place(solid), solid)).collect();
    solids.sort_by_key(|(place, _)| *place);
    // Joined, a body is a building. Otherwise it is all that one origin makes of a building.
    let (mut bodies, mut places) = (Vec::<(Origin, Vec<&Solid>)>::new(), BTreeMap::new());
    for (number, ((origin, ..), solid)) in solids.into_iter().enumerate() {
        let key = (
            &solid.building,
            (!settings.join).then_some(origin),
            (settings.join && solid.building.is_none()).then_some(number),
        );
        match *places.entry(key).or_insert(bodies.len()) {
            place if place < bodies.len() => bodies[place].1.push(solid),
            _ => bodies.push((origin, vec![solid])),
        }
    }
    let mut counts = FxHashMap::default();
    for (origin, solids) in bodies {
        let mut body = body(origin, &solids, numbering, settings.join);
        if settings.join && body.building.is_none() && origin.source().is_none() {
            let count = counts.entry(body.name.clone()).and_modify(|count| *count += 1).or_insert(1);
            body.name.extend((*count > 1).then(|| format!(" {count}")));
        }
        if solids[0].masses[0].is_neighbour() { &mut model.neighbours } else { &mut model.bodies }.push(body);
    }
    model
}

fn body(origin: Origin, solids: &[&Solid], numbering: &Numbering, join: bool) -> Body {
    let together = |shape: fn(&Solid) -> &Arc<Brep>| match solids {
        [only] => numbering.brep(shape(only)),
        several => {
            let mut all = Brep::default();
            several.iter().for_each(|solid| all.append(&numbering.brep(shape(solid))));
            Arc::new(all)
        }
    };
    let rounding = solids.iter().filter_map(|solid| solid.rounding.clone()).reduce(Rounding::and);
    let sharp = together(|solid| &solid.sharp);
    let in_file = |source: Source| numbering.in_file(source).unwrap_or(source);
    let renumbered = |structure: &Arc<Structure>| Arc::new(Structure::clone(structure).renumbered(in_file));
    let structures = Vec::from_iter(solids.iter().flat_map(|solid| &solid.structure).map(renumbered));
    let mut unconstructed = Brep::default();
    for solid in solids.iter().filter(|solid| solid.structure.is_none() && !structures.is_empty()) {
        unconstructed.append(&numbering.brep(&solid.brep));
    }
    let brep = if rounding.is_some() || !structures.is_empty() { together(|solid| &solid.brep) } else { sharp.clone() };
    let (mass, building) = (&solids[0].masses[0], solids[0].building.as_deref().map(str::to_owned));
    let usual = || match origin.source() {
        Some(source) => source.to_string(),
        None => if origin == Origin::Elements { "building" } else { "segments" }.into(),
    };
    let any_name = || solids.iter().flat_map(|solid| &solid.masses).find_map(|mass| mass.name.clone());
    let name = if join { building.clone().or_else(any_name) } else { mass.name.clone().or(building.clone()) };
    let (name, search, rule) = (name.unwrap_or_else(usual), mass.search.clone(), mass.rule);
    let lines = solids.iter().flat_map(|solid| &solid.masses).flat_map(|mass| mass.lines.iter().copied()).collect();
    Body {
        origin,
        name,
        building,
        sharp,
        brep,
        lines,
        search,
        rounding,
        rule,
        view_box: mass.view_box,
        structures,
        unconstructed: Arc::new(unconstructed),
    }
}

/// The errors and the warnings of a document, with item sources.
pub fn problems(sets: &[&Massing], buildings: &[&Finished], cutters: &Cutters) -> [Vec<Problem>; 2] {
    let buildings = || buildings.iter().map(|building| &building.0);
    let errors = sets.iter().flat_map(|set| &set.errors).chain(buildings().flat_map(|all| &all.errors));
    let warnings = sets.iter().flat_map(|set| &set.warnings).chain(buildings().flat_map(|all| &all.warnings));
    let used: FxHashSet<&Source> = buildings().flat_map(|all| &all.used).collect();
    let waiting: FxHashSet<&Source> = buildings().flat_map(|all| &all.waiting).collect();
    let idle = cutters.all().filter(|cutter| !used.contains(&cutter.source)).filter_map(|cutter| {
        let is_waiting = waiting.contains(&cutter.source);
        let inside = if is_waiting {
            "waits until the building is closed"
        } else {
            "is in no room; move it into a building that is constructed"
        };
        let (cause, place) = match &cutter.kind {
            Kind::Opening(opening, wall) => {
                let cause = match wall {
                    Some(_) if is_waiting => "is not cut while the building is open",
                    Some(_) => "cuts nothing; move it back onto its wall",
                    None => "cuts nothing; move it onto a closed body",
                };
                (cause, opening.place(wall.as_ref().map(|(_, element)| element)).0)
            }
            Kind::Partition(partition) => (inside, partition.position),
            Kind::Room(room) => (inside, room.position),
            Kind::Stair(stair) => (inside, stair.position),
            Kind::Segment(..) => return None,
        };
        Some(Problem { marks: vec![[place; 2]], ..Problem::about(cutter.source, cause) })
    });
    [errors.cloned().collect(), warnings.cloned().chain(idle).collect()]
}
