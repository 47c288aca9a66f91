//! What a scene evaluates to.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use formats::import::Georeference;
use geometry::{Bounds, Brep, Point, Problem, Source, construct::FittingKind};

use crate::{
    Origin, Rule, Structure,
    parts::{Look, finish::Rounding, wireframe::Search},
};

/// One shape, closed or open. In a scene that joins, that is one building.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Body {
    /// What made it, or the first of what did.
    pub origin: Origin,
    /// Its name in exports.
    pub name: String,
    /// The building that its parts name.
    pub building: Option<String>,
    /// If face elements are part of it, the rule that trimmed them.
    pub rule: Option<Rule>,
    /// The shape before rounding.
    pub sharp: Arc<Brep>,
    /// The finished shape. If it is constructed, that is its material, without frames, glass and doors.
    pub brep: Arc<Brep>,
    /// The lines that bound no face: those of a 2D drawing, and those of a frame that its solid does not use.
    pub lines: Arc<[[Point; 2]]>,
    /// For a wireframe, what the search found.
    pub search: Option<Search>,
    /// For a rounded body, how much of it got the full radius.
    pub rounding: Option<Rounding>,
    /// If it has sheets that run on to the scene's extent, the box to which it is best shown.
    #[doc(hidden)]
    pub view_box: Option<Bounds>,
    /// If it is constructed, its storeys, rooms and fittings: once for each piece that stands apart.
    #[doc(hidden)]
    pub structures: Vec<Arc<Structure>>,
    /// Then also the pieces that are not, since they are open.
    pub(crate) unconstructed: Arc<Brep>,
}

impl Body {
    /// Each constructed piece, with a name that no other of this body has.
    pub(crate) fn named_structures(&self) -> impl Iterator<Item = (String, &Structure)> {
        let name =
            |place: usize| if place == 0 { self.name.clone() } else { format!("{}, part {}", self.name, place + 1) };
        self.structures.iter().enumerate().map(move |(place, structure)| (name(place), &**structure))
    }

    /// Its frames, its glass and its doors, each with a name.
    pub(crate) fn fittings(&self) -> impl Iterator<Item = (String, FittingKind, &Brep)> {
        self.named_structures().flat_map(|(name, structure)| {
            structure
                .fittings
                .iter()
                .map(move |(&kind, brep)| (crate::structure::fittings_name(&name, kind), kind, brep))
        })
    }

    /// A shape on its own, as if it were a scene's first mesh.
    pub(crate) fn of_mesh(name: &str, brep: Brep) -> Self {
        let (building, rule, lines, search, rounding, view_box, structures, unconstructed) = Default::default();
        let (origin, name, brep) = (Origin::Mesh(0), name.into(), Arc::new(brep));
        Self {
            origin,
            name,
            building,
            rule,
            sharp: brep.clone(),
            brep,
            lines,
            search,
            rounding,
            view_box,
            structures,
            unconstructed,
        }
    }
}

/// All bodies of a scene.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Model {
    /// The bodies, in the order of [`Origin`]. One may have no faces.
    pub bodies: Vec<Body>,
    /// The buildings round the site. They are in no figure and no export.
    pub neighbours: Vec<Body>,
    /// Whose map data it holds.
    pub credits: Vec<String>,
    /// For each face element in the file's order, the area of its own region.
    pub element_areas: Vec<f64>,
    /// The face elements that were placed backwards, and so were taken as turned round.
    pub turned: BTreeSet<usize>,
    /// What was built other than asked.
    pub warnings: Vec<Problem>,
    /// What could not be built at all. The app shows the rest; the command line stops.
    pub errors: Vec<Problem>,
    /// The look of each part that has one of its own.
    pub looks: BTreeMap<Source, Look>,
    /// Where it lies on a map.
    pub georeference: Option<Georeference>,
    pub(crate) is_joined: bool,
}

impl Model {
    /// The first body that `origin` makes.
    pub fn body(&self, origin: Origin) -> Option<&Body> {
        self.bodies.iter().find(|body| body.origin == origin)
    }

    /// The [lines](Body::lines) of all bodies.
    pub fn lines(&self) -> impl Iterator<Item = [Point; 2]> {
        self.bodies.iter().flat_map(|body| body.lines.iter().copied())
    }

    /// The box around all bodies and their lines.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around_all(
            self.bodies.iter().filter_map(|body| body.brep.bounds()).chain(Bounds::around(self.lines().flatten())),
        )
    }
}
