//! The rule under which elements have an outside, and what they enclose is always a valid solid.
//!
//! Elements are gathered into sites. The planes of a site cut space into cells, only near their own
//! elements, and minimum cuts label each cell in or out. The result does not depend on the order of
//! the elements. `docs/face-elements.md` describes the method.

mod complex;
mod flow;
mod graph;
mod guess;
mod label;
mod layout;
mod search;
mod simplify;
mod site;
mod sites;
mod skin;
mod warnings;

use std::{borrow::Cow, sync::Arc};

use site::Site;
use sites::Survey;

use super::{FaceElement, Trimmed, memory::Memory};
use crate::{Brep, Source, Surface, tolerance::COINCIDENT};

/// The most elements in one building, or in buildings that touch.
pub const MOST_IN_BUILDING: usize = 2_000;

/// The buildings of the last call, so that the next solves only those whose elements changed.
#[derive(Debug, Default)]
pub struct Cache {
    survey: Survey,
    sites: Memory<Site>,
}

impl Cache {
    /// How many sites the last call had to solve.
    pub fn recomputed(&self) -> usize {
        self.sites.computed
    }
}

/// The body that `elements` bound within the box |x|, |y| ≤ `extent`, 0 ≤ z ≤ `extent`.
///
/// It passes [`crate::Brep::validate`] once the elements enclose anything, with lids on what is unfinished.
/// Until then it is the open shape of the faces so far. Either way, problems mark the open sides.
pub fn trim(elements: &[FaceElement], extent: f64) -> Trimmed {
    trim_cached(elements, extent, &mut Cache::default())
}

/// The same as [`trim`], reusing what `cache` holds.
pub fn trim_cached(elements: &[FaceElement], extent: f64, cache: &mut Cache) -> Trimmed {
    let is_in_scene = |&index: &usize| {
        let position = elements[index].position;
        position.coords.amax() <= extent && position.z >= -COINCIDENT
    };
    let (within, beyond): (Vec<usize>, Vec<usize>) = (0..elements.len()).partition(is_in_scene);
    let usable: Cow<[FaceElement]> =
        if beyond.is_empty() { elements.into() } else { within.iter().map(|&index| elements[index]).collect() };

    let mut trimmed = Trimmed { areas: vec![0.0; elements.len()], ..Trimmed::default() };
    for index in beyond {
        let cause = "makes no face: move it above the ground and within the scene's extent";
        trimmed.problems.push(warnings::about(index, elements, cause));
    }
    let sites = solve_sites(&usable, extent, cache);
    trimmed.brep.faces.reserve(sites.iter().map(|(_, site)| site.brep.faces.len()).sum());
    trimmed.brep.vertices.reserve(sites.iter().map(|(_, site)| site.brep.vertices.len()).sum());
    let has_lids = sites.iter().any(|(_, site)| site.encloses);
    for (mut indices, site) in sites {
        indices.iter_mut().for_each(|index| *index = within[*index]);
        let first = trimmed.brep.faces.len();
        if has_lids {
            trimmed.brep.append(&site.brep);
        } else {
            trimmed.brep.append(&site.opened());
        }
        for face in &mut trimmed.brep.faces[first..] {
            if let Source::Element(local) = face.source {
                face.source = Source::Element(indices[local]);
                if face.surface != Surface::Flat {
                    face.surface = elements[indices[local]].surface();
                }
            }
        }
        indices.iter().zip(&site.areas).for_each(|(&index, &area)| trimmed.areas[index] = area);
        trimmed.problems.extend(warnings::of_site(&site, has_lids, &indices, elements));
    }
    trimmed
}

/// The body from one labelling of every cell that the whole planes make. Benchmarks measure [`trim`] against it.
///
/// There is none if the cells are too many.
#[doc(hidden)]
pub fn over_full_arrangement(elements: &[FaceElement], extent: f64) -> Option<Brep> {
    let mut sorted = elements.to_vec();
    sorted.sort_by(FaceElement::by_geometry);
    Some(site::solve(&sorted, extent, search::everywhere)).filter(|site| !site.is_cut_short).map(|site| site.brep)
}

/// Solves each site alone. Sites whose bodies turn out to touch are solved again as one.
///
/// The sites, and the elements of each, come in geometric order.
fn solve_sites(elements: &[FaceElement], extent: f64, cache: &mut Cache) -> Vec<(Vec<usize>, Arc<Site>)> {
    cache.sites.begin_round();
    let mut sets = cache.survey.gather(elements, extent);
    let by_geometry = |&a: &usize, &b: &usize| elements[a].by_geometry(&elements[b]);
    loop {
        let solve = |mut members: Vec<usize>| {
            members.sort_by(by_geometry);
            let own = members.iter().map(|&member| elements[member]);
            let input = members.iter().flat_map(|&member| elements[member].numbers()).chain([extent]);
            let site = cache.sites.get(input, || site::solve(&own.collect::<Vec<_>>(), extent, search::nearby));
            (members, site)
        };
        let mut solved: Vec<_> = sets.gather(0..elements.len(), |&index| index).into_iter().map(solve).collect();
        let plans: Vec<_> = solved.iter().map(|(members, site)| (members[0], &site.plan)).collect();
        if !sites::join_touching(&mut sets, &plans) {
            solved.sort_by(|a, b| by_geometry(&a.0[0], &b.0[0]));
            return solved;
        }
    }
}
