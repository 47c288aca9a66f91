//! Make editable for a whole model: each solid is converted alone, and one that cannot be matched stays a mesh.

use std::{
    collections::HashMap,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

use geometry::{
    Bounds, Brep, Point, Vector,
    elements::recover::{Recovered, recover_until},
};
use rayon::prelude::*;

use super::{Element, MOST_EDITABLE_FACES, MOST_ELEMENTS, Node, NotEditable, editable::placement};
use crate::{
    Body, Origin, Rule, Scene,
    items::Transform,
    parts::{Finish, Mesh, Wireframe},
    stages::guarded,
};

/// Elements stand for a solid if its surface, volume and area are all within this share.
const LARGEST_ERROR: f64 = 0.01;

/// A warning names this many of the bodies that stay meshes.
const MOST_NAMED: usize = 3;

/// Bodies as a scene of face elements.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Conversion {
    /// The elements under the `solid` rule, with what stays a mesh or lines. Each of several solids is a named building.
    pub scene: Scene,
    /// What was added to all points to stand the model on the ground within the extent.
    pub offset: Vector,
    /// How many solids became elements.
    pub converted: usize,
    /// How many meshes there are.
    pub kept: usize,
    /// From 0 to 1: the share of the converted surfaces, old and new, that lies on the other.
    pub match_share: f64,
    /// How many elements had to be added to one for each flat region.
    pub added: usize,
    /// The new volume of the converted solids over the old, less 1.
    pub volume_error: f64,
    /// The same for their area.
    pub area_error: f64,
    /// What stays a mesh, and why.
    pub warning: Option<String>,
}

/// Some faces of a body, and the elements that were found for them or why there are none.
struct Shell {
    body: usize,
    brep: Brep,
    elements: Result<Recovered, &'static str>,
}

/// As [`convert_bodies`], for one shape with its loose `lines` that is called `name`.
pub fn convert_shape(
    brep: &Brep,
    lines: &[[Point; 2]],
    name: &str,
    progress: &(dyn Fn(f32) + Sync),
    cancelled: &AtomicBool,
) -> Result<Conversion, NotEditable> {
    let body = Body { lines: lines.into(), ..Body::of_mesh(name, brep.clone()) };
    convert_bodies(&Scene::default(), &[body], progress, cancelled)
}

/// Turns `bodies`, which are of the model of `source`, into face elements, sharing them among the cores.
///
/// `progress` is told a share from 0 to 1, on any thread. Once `cancelled` is set, it soon gives [`NotEditable::Cancelled`].
pub fn convert_bodies(
    source: &Scene,
    bodies: &[Body],
    progress: &(dyn Fn(f32) + Sync),
    cancelled: &AtomicBool,
) -> Result<Conversion, NotEditable> {
    let (mut solids, others) = separate(bodies)?;
    let bounds = Bounds::around_all(solids.iter().filter_map(|(_, solid)| solid.bounds()));
    let (offset, extent) = placement(bounds.ok_or(NotEditable::Open)?)?;

    // The largest go first, so that no core is left alone with one at the end.
    let mut order: Vec<usize> = (0..solids.len()).collect();
    order.sort_by_key(|&solid| std::cmp::Reverse(solids[solid].1.faces.len()));
    let (all, done) = (solids.iter().map(|(_, solid)| solid.faces.len()).sum::<usize>(), AtomicUsize::new(0));
    let should_stop = || cancelled.load(Relaxed);
    let attempt = |index: usize| {
        let solid = &solids[index].1;
        let found = guarded(|| recover_until(&shifted(solid.clone(), offset), extent, &should_stop));
        progress((done.fetch_add(solid.faces.len(), Relaxed) + solid.faces.len()) as f32 / all as f32);
        (index, found.ok().filter(is_faithful).ok_or("no elements were found that match it"))
    };
    let mut found: Vec<_> = order.into_iter().take_while(|_| !should_stop()).par_bridge().map(attempt).collect();
    if should_stop() {
        return Err(NotEditable::Cancelled);
    }
    found.sort_by_key(|(index, _)| *index);

    let mut room = MOST_ELEMENTS;
    let mut fitting = |found: Recovered| {
        room = room.checked_sub(found.elements.len()).ok_or("the scene has no room for more elements")?;
        Ok(found)
    };
    let attempted = solids.drain(..).zip(found);
    let attempted =
        attempted.map(|((body, brep), (_, found))| Shell { body, brep, elements: found.and_then(&mut fitting) });
    let mut shells: Vec<Shell> = attempted.chain(others).collect();
    shells.sort_by_key(|shell| (shell.body, shell.elements.is_err()));
    shells.dedup_by(|next, kept| {
        let is_same_mesh = next.body == kept.body && kept.elements.is_err();
        is_same_mesh.then(|| kept.brep.append(&next.brep)).is_some()
    });

    let mut conversion = Conversion::measuring(&shells, bodies);
    conversion.offset = if conversion.converted > 0 { offset } else { Vector::zeros() };
    conversion.scene = scene_of(shells, bodies, source, conversion.offset);
    conversion.scene.extent = extent;
    Ok(conversion)
}

/// The solids that can be tried, each with its body, and all other faces.
fn separate(bodies: &[Body]) -> Result<(Vec<(usize, Brep)>, Vec<Shell>), NotEditable> {
    let is_too_large = |body: &Body| body.sharp.faces.len() > MOST_EDITABLE_FACES;
    let faces = bodies.iter().filter(|body| !is_too_large(body)).map(|body| body.sharp.faces.len()).sum();
    if faces > MOST_ELEMENTS {
        return Err(NotEditable::TooManyInAll(faces));
    }
    let (mut solids, mut others, mut refusal) = (Vec::new(), Vec::new(), NotEditable::Open);
    for (index, body) in bodies.iter().enumerate() {
        if is_too_large(body) {
            refusal = NotEditable::TooManyFaces(body.sharp.faces.len());
            others.push(Shell { body: index, brep: Brep::clone(&body.sharp), elements: Err("it has too many faces") });
            continue;
        }
        let (own, rest) = body.sharp.separate_solids();
        solids.extend(own.into_iter().map(|solid| (index, solid)));
        if rest.faces.is_empty() {
            continue;
        }
        let cause = if rest.is_closed() { "it has no volume" } else { "it is open" };
        if rest.is_closed() && refusal == NotEditable::Open {
            refusal = NotEditable::NoVolume;
        }
        others.push(Shell { body: index, brep: rest, elements: Err(cause) });
    }
    if solids.is_empty() { Err(refusal) } else { Ok((solids, others)) }
}

fn shifted(mut brep: Brep, offset: Vector) -> Brep {
    brep.vertices.iter_mut().for_each(|point| *point += offset);
    brep
}

fn is_faithful(found: &Recovered) -> bool {
    let errors = [1.0 - found.match_share, found.volume_error, found.area_error];
    found.is_closed && errors.iter().all(|error| error.abs() <= LARGEST_ERROR)
}

impl Conversion {
    /// The figures and the warning, without the scene.
    fn measuring(shells: &[Shell], bodies: &[Body]) -> Self {
        let converted = || shells.iter().filter_map(|shell| Some((&shell.brep, shell.elements.as_ref().ok()?)));
        let mean = |weight: fn(&Brep) -> f64, figure: fn(&Recovered) -> f64| {
            let whole = converted().map(|(brep, _)| weight(brep)).sum::<f64>().max(f64::MIN_POSITIVE);
            converted().fold(0.0, |sum, (brep, found)| sum + weight(brep) * figure(found)) / whole
        };
        let describe =
            |shell: &Shell| Some(format!("{:?} ({})", bodies[shell.body].name, shell.elements.as_ref().err()?));
        let kept: Vec<String> = shells.iter().filter_map(describe).collect();
        let named = kept[..kept.len().min(MOST_NAMED)].join(", ");
        let warning = match kept.len() {
            0 => None,
            1 => Some(format!("one body stays a mesh: {named}")),
            count @ ..=MOST_NAMED => Some(format!("{count} bodies stay meshes: {named}")),
            count => Some(format!("{count} bodies stay meshes: {named} and {} more", count - MOST_NAMED)),
        };
        Self {
            converted: converted().count(),
            kept: kept.len(),
            match_share: mean(Brep::area, |found| found.match_share),
            added: converted().map(|(_, found)| found.added).sum(),
            volume_error: mean(Brep::volume, |found| found.volume_error),
            area_error: mean(Brep::area, |found| found.area_error),
            warning,
            ..Self::default()
        }
    }
}

/// The shells and the bodies' lines, with the rounding and the place on the map that they have in `source`.
fn scene_of(shells: Vec<Shell>, bodies: &[Body], source: &Scene, offset: Vector) -> Scene {
    let mut scene = Scene::default();
    (scene.rule, scene.join) = (Rule::Solid, shells.len() > 1);
    let moved = |mut step: Finish| {
        step.transform_edges(&Transform::shift(offset), |_| true);
        step
    };
    scene.finish = source.finish.iter().cloned().map(moved).collect();
    scene.georeference = source.georeference.clone();
    scene.georeference.iter_mut().for_each(|map| map.origin = map.to_map(&(-offset).into()));

    for (building, shell) in building_names(&shells, bodies).into_iter().zip(shells) {
        let body = &bodies[shell.body];
        let finish: Vec<Finish> = own_finish(body, source).cloned().map(moved).collect();
        let Ok(found) = shell.elements else {
            let name = Some(body.name.clone());
            scene.meshes.push(Mesh { name, building, finish, ..Mesh::from_brep(&shifted(shell.brep, offset)) });
            continue;
        };
        let elements = found.elements.iter().map(|found| Element::flat(found.position, found.normal));
        scene.elements.extend(elements.map(|element| Node::Element(Element { building: building.clone(), ..element })));
        match building {
            Some(_) if finish.is_empty() => {}
            Some(name) => scene.buildings.entry(name).or_default().finish = finish,
            None => scene.elements_finish = finish,
        }
    }
    for body in bodies.iter().filter(|body| !body.lines.is_empty()) {
        let vertices: Vec<Point> = body.lines.iter().flatten().map(|end| end + offset).collect();
        let edges = (0..body.lines.len()).map(|line| [2 * line, 2 * line + 1]).collect();
        let name = Some(body.name.clone());
        scene.wireframes.push(Wireframe { name, drawing: true, ..Wireframe::new(vertices, edges) });
    }
    scene
}

/// A different name for each shell, so that none trims or joins another: that of its building, or else of its body.
fn building_names(shells: &[Shell], bodies: &[Body]) -> Vec<Option<String>> {
    if let [only] = shells {
        return vec![bodies[only.body].building.clone()];
    }
    let mut sharers = HashMap::<_, usize>::new();
    shells.iter().for_each(|shell| *sharers.entry(&bodies[shell.body].building).or_default() += 1);
    // For each name that is taken, the last number that was put after it.
    let mut taken = HashMap::<String, usize>::new();
    let name = |shell: &Shell| {
        let Body { name, building, .. } = &bodies[shell.body];
        let wanted = building.as_deref().filter(|_| sharers[building] == 1).unwrap_or(name);
        let wanted = if wanted.trim().is_empty() { "building" } else { wanted };
        let mut name = wanted.to_owned();
        while taken.contains_key(&name) {
            let number = taken.entry(wanted.to_owned()).and_modify(|number| *number += 1).or_default();
            name = format!("{wanted} {number}");
        }
        taken.insert(name.clone(), 1);
        Some(name)
    };
    shells.iter().map(name).collect()
}

/// The rounding that `body` has before that of the whole scene.
fn own_finish<'a>(body: &Body, source: &'a Scene) -> impl Iterator<Item = &'a Finish> + use<'a> {
    let of_parts = match body.origin {
        Origin::Elements => Some(&source.elements_finish),
        Origin::Segments => Some(&source.segments_finish),
        Origin::Wireframe(index) => source.wireframes.get(index).map(|part| &part.finish),
        Origin::Mesh(index) => source.meshes.get(index).map(|part| &part.finish),
        Origin::Sweep(index) => source.sweeps.get(index).map(|part| &part.finish),
        Origin::Neighbour(_) => None,
    };
    let of_building = body.building.as_ref().and_then(|name| source.buildings.get(name)).map(|own| &own.finish);
    of_parts.into_iter().chain(of_building).flatten()
}
