//! The rule under which elements have an outside, and the result is always a valid solid.
//!
//! Elements are gathered into sites. The planes of a site cut space into cells, only near their own
//! elements, and minimum cuts label each cell in or out. The result does not depend on the order of
//! the elements. `docs/face-elements.md` describes the method.

mod complex;
mod flow;
mod label;
mod layout;
mod search;
mod site;
mod sites;
mod skin;
mod warnings;

use std::sync::Arc;

use site::Site;
use sites::Plan;

use super::{FaceElement, Trimmed, memory::Memory};
use crate::{Source, Surface, tolerance::COINCIDENT};

/// The buildings of the last call, so that the next solves only those whose elements changed.
#[derive(Debug, Default)]
pub struct Cache(Memory<Site>);

impl Cache {
    /// How many sites the last call had to solve.
    pub fn recomputed(&self) -> usize {
        self.0.computed
    }
}

/// The body that `elements` bound within the box |x|, |y| ≤ `extent`, 0 ≤ z ≤ `extent`.
///
/// Each building passes [`crate::Brep::validate`] once its elements enclose anything. Until then it is
/// the open shape of its faces so far, and a problem marks the open sides.
pub fn trim(elements: &[FaceElement], extent: f64) -> Trimmed {
    trim_cached(elements, extent, &mut Cache::default())
}

/// The same as [`trim`], reusing what `cache` holds.
pub fn trim_cached(elements: &[FaceElement], extent: f64, cache: &mut Cache) -> Trimmed {
    let is_in_scene = |&index: &usize| {
        let position = elements[index].position;
        position.coords.amax() <= extent && position.z >= -COINCIDENT
    };
    let (mut order, beyond): (Vec<usize>, Vec<usize>) = (0..elements.len()).partition(is_in_scene);
    order.sort_by(|&a, &b| elements[a].by_geometry(&elements[b]));
    let sorted: Vec<FaceElement> = order.iter().map(|&index| elements[index]).collect();

    let mut trimmed = Trimmed { areas: vec![0.0; elements.len()], ..Trimmed::default() };
    for index in beyond {
        let cause = "makes no face: move it above the ground and within the scene's extent";
        trimmed.problems.push(warnings::about(index, elements, cause));
    }
    for (members, site) in solve_sites(&sorted, extent, cache) {
        let indices: Vec<usize> = members.iter().map(|&member| order[member]).collect();
        let first = trimmed.brep.faces.len();
        trimmed.brep.append(&site.brep);
        for face in &mut trimmed.brep.faces[first..] {
            if let Source::Element(local) = face.source {
                face.source = Source::Element(indices[local]);
                if face.surface != Surface::Flat {
                    face.surface = elements[indices[local]].surface();
                }
            }
        }
        indices.iter().zip(&site.areas).for_each(|(&index, &area)| trimmed.areas[index] = area);
        trimmed.problems.extend(warnings::of_site(&site, &indices, elements));
    }
    trimmed
}

/// Solves each site alone. Sites whose bodies turn out to touch are solved again as one.
fn solve_sites(elements: &[FaceElement], extent: f64, cache: &mut Cache) -> Vec<(Vec<usize>, Arc<Site>)> {
    cache.0.begin_round();
    let mut sets = sites::gather(elements, &sites::guess_faces(elements, extent));
    loop {
        let solve = |members: Vec<usize>| {
            let own: Vec<FaceElement> = members.iter().map(|&member| elements[member]).collect();
            let input = own.iter().flat_map(FaceElement::numbers).chain([extent]);
            (members, cache.0.get(input, || site::solve(&own, extent)))
        };
        let solved: Vec<_> = sets.gather(0..elements.len(), |&index| index).into_iter().map(solve).collect();
        let plan =
            |(members, site): &(Vec<usize>, Arc<Site>)| (members[0], Plan::around(site.brep.vertices.iter().copied()));
        if !sites::join_touching(&mut sets, &solved.iter().map(plan).collect::<Vec<_>>()) {
            return solved;
        }
    }
}
