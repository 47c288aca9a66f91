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

use std::borrow::Cow;

use guess::Guesses;
use site::Site;

use super::{FaceElement, Trimmed, assembly::Assembly, memory::Memory, plots::Plots};
use crate::{Brep, Source, Surface, tolerance::COINCIDENT};

/// The most elements in one building, or in buildings that touch.
pub const MOST_IN_BUILDING: usize = 2_000;

/// The buildings of the last call, so that the next solves only those whose elements changed.
#[derive(Debug, Default)]
pub struct Cache {
    guesses: Guesses,
    sites: Memory<Site>,
    plots: Plots<sites::Solved>,
    spare: Brep,
}

impl Cache {
    /// How many sites the last call had to solve.
    pub fn recomputed(&self) -> usize {
        self.sites.computed
    }

    /// Takes back a result that is no longer needed, so that the next call need not allocate its own.
    pub fn recycle(&mut self, spent: Brep) {
        self.spare = spent;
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
    let is_in_scene =
        |element: &FaceElement| element.position.coords.amax() <= extent && element.position.z >= -COINCIDENT;
    let (mut within, mut beyond) = (Vec::new(), Vec::new());
    let usable: Cow<[FaceElement]> = if elements.iter().all(is_in_scene) {
        elements.into()
    } else {
        (within, beyond) = (0..elements.len()).partition(|&index| is_in_scene(&elements[index]));
        within.iter().map(|&index| elements[index]).collect()
    };
    let changed = cache.guesses.update(&usable, extent);
    cache.sites.begin_round();
    cache.plots.update(usable.len(), &changed, |chosen| {
        sites::solve(&usable, &cache.guesses.all, chosen, extent, &mut cache.sites)
    });

    let cause = "makes no face: move it above the ground and within the scene's extent";
    let mut problems: Vec<_> = beyond.into_iter().map(|index| warnings::about(index, elements, cause)).collect();
    let mut assembly = Assembly::new(elements.len(), std::mem::take(&mut cache.spare));
    let has_lids = cache.plots.all().iter().any(|plot| plot.made.site.encloses);
    for plot in cache.plots.all() {
        let site = &*plot.made.site;
        let index = |local: usize| within.get(plot.members[local]).map_or(plot.members[local], |&index| index);
        let body = if has_lids { Cow::Borrowed(&site.brep) } else { Cow::Owned(site.opened()) };
        for face in assembly.add(&body, &site.areas, index).iter_mut().filter(|face| face.surface != Surface::Flat) {
            if let Source::Element(index) = face.source {
                face.surface = elements[index].surface();
            }
        }
        if site.has_problems() {
            let indices: Vec<usize> = (0..plot.members.len()).map(index).collect();
            problems.extend(warnings::of_site(site, has_lids, &indices, elements));
        }
    }
    Trimmed { problems, ..assembly.finish() }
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
