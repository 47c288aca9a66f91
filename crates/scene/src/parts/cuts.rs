//! The stage that takes openings and cuts out of a closed body.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Arc,
};

use geometry::{
    Brep, Point, Problem, Source,
    csg::{self, Piece},
};

use super::{Built, elements};
use crate::{Body, Origin, Scene};

/// Everything that is taken out of one body.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cuts {
    pieces: Vec<Piece>,
    /// The openings that belong to this body, and so are missed if they cut nothing.
    own: Vec<Source>,
}

impl Cuts {
    /// The cuts that apply to the body of `origin`, if any do.
    pub fn of(scene: &Scene, origin: Origin) -> Option<Self> {
        let mut cuts = Self { pieces: Vec::new(), own: Vec::new() };
        if origin != Origin::Segments {
            let shared = scene.segments.iter().enumerate().filter(|(_, segment)| segment.cuts_other_bodies());
            cuts.pieces.extend(shared.map(|(index, segment)| segment.piece(index)));
        }
        let has_walls = origin == Origin::Elements && !scene.openings.is_empty();
        let walls = if has_walls { elements::leaves(&scene.elements) } else { Vec::new() };
        for (index, opening) in scene.openings.iter().enumerate() {
            match opening.wall.map(|wall| walls.get(wall)) {
                None => cuts.pieces.push(opening.piece(index, None)),
                Some(Some(wall)) => {
                    cuts.pieces.push(opening.piece(index, Some(wall)));
                    cuts.own.push(Source::Opening(index));
                }
                Some(None) => {}
            }
        }
        (!cuts.pieces.is_empty()).then_some(cuts)
    }

    pub fn apply(&self, brep: &Arc<Brep>, cache: &mut csg::Cache) -> Built {
        let warn = |cause: &'static str| move |source: &Source| Problem::about(*source, cause);
        if !brep.is_closed() {
            let warnings = self.own.iter().map(warn("is not cut while the building is open")).collect();
            return Built { warnings, ..Built::of(brep.clone()) };
        }
        let cut = match cache.subtract(brep, &self.pieces) {
            Ok(cut) => cut.map_or_else(|| brep.clone(), Arc::new),
            Err(problem) => return Built { errors: vec![problem], ..Built::of(brep.clone()) },
        };
        let made: HashSet<Source> = cut.faces.iter().map(|face| face.source).collect();
        let missed = self.own.iter().filter(|source| !made.contains(source));
        let mut warnings: Vec<Problem> = missed.map(warn("cuts nothing; move it back onto its wall")).collect();
        if cut.faces.is_empty() {
            let sources = self.pieces.iter().map(|piece| piece.source).collect();
            warnings.push(Problem { sources, ..Problem::new("the cuts remove the whole of a body") });
        }
        Built { warnings, ..Built::of(cut) }
    }
}

/// A warning for each opening that has no wall of its own, and has met no other.
pub(crate) fn idle_openings(scene: &Scene, bodies: &[Body]) -> Vec<Problem> {
    let free = scene.openings.iter().enumerate().filter(|(_, opening)| opening.wall.is_none());
    let mut idle: BTreeMap<Source, Point> =
        free.map(|(index, opening)| (Source::Opening(index), opening.position)).collect();
    if !idle.is_empty() {
        bodies.iter().flat_map(|body| &body.sharp.faces).for_each(|face| _ = idle.remove(&face.source));
    }
    let warning = |(source, place)| Problem {
        marks: vec![[place; 2]],
        ..Problem::about(source, "cuts nothing; move it onto a closed body")
    };
    idle.into_iter().map(warning).collect()
}
