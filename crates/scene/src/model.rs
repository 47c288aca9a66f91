//! What a scene evaluates to.

use std::{collections::BTreeMap, sync::Arc};

use formats::import::Georeference;
use geometry::{Bounds, Brep, Problem, Source};

use crate::parts::{Look, finish::Rounding, wireframe::Search};

/// The part of the scene that makes a body.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Origin {
    /// All face elements together.
    Elements,
    /// A wireframe, by index.
    Wireframe(usize),
    /// A mesh, by index.
    Mesh(usize),
    /// All segments together.
    Segments,
    /// A sweep, by index.
    Sweep(usize),
}

/// One shape, closed or open. While it is unchanged, evaluations share its `Arc`s.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Body {
    /// What made it.
    pub origin: Origin,
    /// Its name in exports.
    pub name: String,
    /// The shape before rounding.
    pub sharp: Arc<Brep>,
    /// The finished shape.
    pub brep: Arc<Brep>,
    /// For a wireframe, what the search found.
    pub search: Option<Search>,
    /// For a rounded body, how much of it got the full radius.
    pub rounding: Option<Rounding>,
}

/// All bodies of a scene.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Model {
    /// The bodies, in the order of [`Origin`]. One may have no faces.
    pub bodies: Vec<Body>,
    /// For each face element in the file's order, the area of its own region.
    pub element_areas: Vec<f64>,
    /// What was built other than asked.
    pub warnings: Vec<Problem>,
    /// What could not be built at all. The app shows the rest; the command line stops.
    pub errors: Vec<Problem>,
    /// The look of each part that has one of its own.
    pub looks: BTreeMap<Source, Look>,
    /// Where it lies on a map.
    pub georeference: Option<Georeference>,
}

impl Model {
    /// The body that `origin` makes.
    pub fn body(&self, origin: Origin) -> Option<&Body> {
        self.bodies.iter().find(|body| body.origin == origin)
    }

    /// The box around all bodies.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around_all(self.bodies.iter().filter_map(|body| body.brep.bounds()))
    }
}
