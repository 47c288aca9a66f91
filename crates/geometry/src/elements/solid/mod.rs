//! The rule under which elements have an outside, and what they enclose is always a valid solid.
//!
//! Elements are gathered into sites. The planes of a site cut space into cells, only near their own
//! elements, and a minimum cut labels each cell in or out. Changes that make the faces likelier follow.
//! The result does not depend on the order of the elements. `docs/face-elements.md` describes the method.

mod body;
mod choices;
mod complex;
mod cost;
mod drag;
mod faces;
mod flood;
mod flow;
mod graph;
mod guess;
mod improve;
mod label;
mod layout;
mod pushes;
mod seams;
mod search;
mod site;
mod sites;
mod skin;
mod warnings;
mod windows;

use std::borrow::Cow;

#[doc(hidden)]
pub use choices::{Slide, slides};
use guess::Guesses;
use site::Site;

use super::{
    FaceElement, Trimmed,
    assembly::Assembly,
    memory::Memory,
    plots::{Plot, Plots},
};
use crate::{Brep, Problem, Source, Surface, tolerance::COINCIDENT};

/// The most elements in one building, or in buildings that touch.
pub const MOST_IN_BUILDING: usize = 2_000;

/// A building of fewer elements than this is searched afresh at each step of a drag, which is quick enough.
const MANY_TO_DRAG: usize = 50;

/// The buildings of the last call, so that the next solves only those whose elements changed.
#[derive(Debug, Default)]
pub struct Cache {
    guesses: Guesses,
    sites: Memory<Site>,
    plots: Plots<sites::Solved>,
    spare: Brep,
    dragged: Option<Dragged>,
}

/// The last step of a drag.
#[derive(Debug)]
struct Dragged {
    /// The place of its plot.
    plot: usize,
    /// The plot's members, as they were.
    elements: Vec<FaceElement>,
    site: Site,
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
    let is_in_scene = |element: &FaceElement| is_in_scene(element, extent);
    let (mut within, mut beyond) = (Vec::new(), Vec::new());
    let usable: Cow<[FaceElement]> = if elements.iter().all(is_in_scene) {
        elements.into()
    } else {
        (within, beyond) = (0..elements.len()).partition(|&index| is_in_scene(&elements[index]));
        within.iter().map(|&index| elements[index]).collect()
    };
    cache.dragged = None;
    let changed = cache.guesses.update(&usable, extent);
    cache.sites.begin_round();
    cache.plots.update(usable.len(), &changed, |chosen| {
        sites::solve(&usable, &cache.guesses.all, chosen, extent, &mut cache.sites)
    });

    let cause = "makes no face: move it above the ground and within the scene's extent";
    let problems = beyond.into_iter().map(|index| warnings::about(index, elements, cause)).collect();
    assemble(elements, &within, problems, cache)
}

/// The same as [`trim_cached`], but quicker for one step of a drag within a large building, which keeps its shape.
///
/// The result may differ from that of [`trim`], so call [`trim_cached`] when the drag ends.
#[doc(hidden)]
pub fn trim_dragged(elements: &[FaceElement], extent: f64, cache: &mut Cache) -> Trimmed {
    match follow(elements, extent, cache) {
        Some(dragged) => {
            cache.dragged = Some(dragged);
            assemble(elements, &[], Vec::new(), cache)
        }
        None => trim_cached(elements, extent, cache),
    }
}

/// The next step of a drag, if all that has moved since the last search is in one large building.
fn follow(elements: &[FaceElement], extent: f64, cache: &Cache) -> Option<Dragged> {
    let searched = cache.guesses.elements_within(extent).filter(|searched| searched.len() == elements.len())?;
    let moved = Vec::from_iter((0..elements.len()).filter(|&index| elements[index] != searched[index]));
    let plot = moved.first().and_then(|first| cache.plots.all().iter().position(|own| own.members.contains(first)))?;
    let Plot { members, made, .. } = &cache.plots.all()[plot];
    let is_within = |index: &usize| members.contains(index) && is_in_scene(&elements[*index], extent);
    if members.len() < MANY_TO_DRAG || moved.len() > members.len() / 4 || !moved.iter().all(is_within) {
        return None;
    }
    let [own, before] = [elements, searched].map(|all| Vec::from_iter(members.iter().map(|&index| all[index])));
    let site = match cache.dragged.as_ref().filter(|last| last.plot == plot) {
        Some(last) => drag::follow(&own, &last.elements, &last.site, extent),
        None => drag::follow(&own, &before, &made.site, extent),
    };
    Some(Dragged { plot, elements: own, site: site? })
}

fn is_in_scene(element: &FaceElement, extent: f64) -> bool {
    element.position.coords.amax() <= extent && element.position.z >= -COINCIDENT
}

/// The bodies that `cache` holds as one result. If only some of `elements` were solved, those are `within`.
fn assemble(elements: &[FaceElement], within: &[usize], mut problems: Vec<Problem>, cache: &mut Cache) -> Trimmed {
    let mut assembly = Assembly::new(elements.len(), std::mem::take(&mut cache.spare));
    let has_lids = cache.plots.all().iter().any(|plot| plot.made.site.encloses);
    for (place, plot) in cache.plots.all().iter().enumerate() {
        let dragged = cache.dragged.as_ref().filter(|dragged| dragged.plot == place);
        let site = dragged.map_or(&*plot.made.site, |dragged| &dragged.site);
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
