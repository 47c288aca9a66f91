//! Chamfers and rounding, applied to a body last.

mod chosen;
mod warnings;

use std::sync::Arc;

pub use geometry::subdivide::Scheme;
use geometry::{
    Brep, Point, Problem, Source,
    subdivide::{Dissolved, Edge},
    tolerance::LARGEST_COORDINATE,
};
use serde::{Deserialize, Serialize};

use self::chosen::Chosen;
use super::Built;
use crate::{
    Model,
    check::{self, Checked},
    items::Transform,
};

/// One step of a body's rounding.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Finish {
    #[serde(with = "by_name")]
    scheme: Scheme,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    radius: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    distance: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    width: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    alpha: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    levels: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    min_angle: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    edges: Vec<Chosen>,
    /// In a joined body, the parts that it is for and the others.
    #[serde(skip)]
    among: Option<[Vec<Source>; 2]>,
}

mod by_name {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    use super::Scheme;

    pub fn serialize<S: Serializer>(scheme: &Scheme, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(scheme.name())
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(text: D) -> Result<Scheme, D::Error> {
        String::deserialize(text)?.parse().map_err(D::Error::custom)
    }
}

/// How well a body was rounded, over all its steps.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rounding {
    /// The length of the edges that were to be cut.
    pub length: f64,
    /// The share of that length that got the full radius, from 0 to 1.
    pub full_share: f64,
    /// The stretches that got less, on the edges as they were before the cut.
    pub limited: Vec<[Point; 2]>,
    /// How many faces were turned inside out.
    pub flipped: usize,
}

impl Default for Rounding {
    fn default() -> Self {
        Self { length: 0.0, full_share: 1.0, limited: Vec::new(), flipped: 0 }
    }
}

impl Rounding {
    /// The figures for all rounded bodies of `model` together, if there are any.
    pub fn of(model: &Model) -> Option<Self> {
        model.bodies.iter().filter_map(|body| body.rounding.clone()).reduce(Self::and)
    }

    /// A sentence that says where the cuts got less than their `size`, such as "radius", if any did.
    pub fn shortfall(&self, size: &str) -> Option<String> {
        warnings::shortfall(&self.limited, self.full_share, size)
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        let full_length = self.length * self.full_share + other.length * other.full_share;
        self.length += other.length;
        self.flipped += other.flipped;
        self.limited.extend(other.limited);
        self.full_share = if self.limited.is_empty() { 1.0 } else { full_length / self.length };
        self
    }
}

impl Finish {
    /// A step for all edges, of a size that suits a building.
    pub fn new(scheme: Scheme) -> Self {
        let (radius, distance, width, alpha, levels, min_angle) = Default::default();
        let mut finish =
            Self { scheme, radius, distance, width, alpha, levels, min_angle, edges: Vec::new(), among: None };
        finish.set_size(0.1);
        finish.set_levels(finish.levels());
        finish
    }

    /// Where it puts the new corners.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    fn sizes(&self) -> [(&'static str, Option<f64>); 4] {
        [("radius", self.radius), ("distance", self.distance), ("width", self.width), ("alpha", self.alpha)]
    }

    /// The value of [`Scheme::parameter`], or 0 if there is none.
    pub fn size(&self) -> f64 {
        self.sizes().into_iter().find_map(|(_, size)| size).unwrap_or(0.0)
    }

    /// Sets the value of [`Scheme::parameter`], if there is one. Chosen edges keep their own.
    pub fn set_size(&mut self, size: f64) {
        let field = match self.scheme {
            Scheme::DooSabin => return,
            Scheme::Bisector => &mut self.distance,
            Scheme::CutWidth => &mut self.width,
            Scheme::VectorSum => &mut self.alpha,
            Scheme::Cylinder | Scheme::Minimum | Scheme::Combined => &mut self.radius,
        };
        *field = Some(size);
    }

    /// Changes the scheme. The choice of edges stays, and so does the size if both schemes take a length.
    pub fn set_scheme(&mut self, scheme: Scheme) {
        let takes_length = |scheme: Scheme| scheme.parameter().is_some_and(|name| name != "alpha");
        let old = std::mem::replace(self, Self::new(scheme));
        if takes_length(old.scheme) && takes_length(scheme) {
            self.set_size(old.size());
        }
        (self.min_angle, self.edges) = (old.min_angle, old.edges);
    }

    /// How many times the scheme is applied.
    pub fn levels(&self) -> u32 {
        self.levels.unwrap_or(if self.scheme.is_chamfer() { 1 } else { 2 })
    }

    /// Sets [`Self::levels`].
    pub fn set_levels(&mut self, levels: u32) {
        self.levels = Some(levels);
    }

    /// The degrees by which an edge must turn to be cut without being chosen.
    pub fn min_angle(&self) -> Option<f64> {
        self.min_angle
    }

    /// Sets [`Self::min_angle`].
    pub fn set_min_angle(&mut self, degrees: Option<f64>) {
        self.min_angle = degrees;
    }

    /// How many edges were chosen. With none, and no [`Self::min_angle`], all are cut.
    pub fn chosen_edges(&self) -> usize {
        self.edges.len()
    }

    /// Chooses the edge of `sharp` that is nearest to `near`, with its own `size`, or drops it if it was chosen.
    ///
    /// An edge is the whole of its smooth chain, such as a rim. It is remembered by its two faces, so it stays chosen while they move.
    pub fn choose_edge(&mut self, sharp: &Brep, near: Point, size: f64) {
        let edges: Vec<Edge> = Dissolved::new(sharp).edges().collect();
        let Some(nearest) = Chosen::near(near, None).find(&edges) else { return };
        let before = self.edges.len();
        self.edges.retain(|chosen| chosen.find(&edges).is_none_or(|edge| edges[edge].chain != edges[nearest].chain));
        if self.edges.len() == before {
            self.edges.push(Chosen::of(&edges[nearest], self.scheme.parameter().map(|_| size)));
        }
    }

    /// Chooses, on whatever body this is applied to, the edge nearest to `near`. It may have its own `size`.
    pub fn add_edge_near(&mut self, near: Point, size: Option<f64>) {
        self.edges.push(Chosen::near(near, size));
    }

    /// Where the chosen edges of `sharp` are, for highlighting.
    pub fn chosen_segments(&self, sharp: &Brep) -> Vec<[Point; 2]> {
        let edges: Vec<Edge> = Dissolved::new(sharp).edges().collect();
        let found = self.edges.iter().filter_map(|chosen| chosen.find(&edges));
        found.flat_map(|edge| chain_of(edge, &edges)).map(|edge| edges[edge].ends).collect()
    }

    /// Applies this to every body of `model`, open or closed, after what rounding each has.
    pub fn apply_to(&self, model: &mut Model) {
        for body in &mut model.bodies {
            let built = apply(&body.brep, std::slice::from_ref(self));
            body.brep = built.brep;
            body.rounding = body.rounding.take().into_iter().chain(built.rounding).reduce(Rounding::and);
            model.warnings.extend(built.warnings);
            model.errors.extend(built.errors);
        }
    }

    /// Takes along each chosen edge that `moves`, given the parts that it names in the file's numbers.
    #[doc(hidden)]
    pub fn transform_edges(&mut self, transform: &Transform, moves: impl Fn(&[Source]) -> bool) {
        self.edges.iter_mut().filter(|chosen| moves(&chosen.parts())).for_each(|chosen| chosen.transform(transform));
    }

    /// Where each chosen edge was, and the parts that made its faces.
    pub(crate) fn edge_places(&self) -> impl Iterator<Item = (Point, Vec<Source>)> {
        self.edges.iter().map(|chosen| (chosen.near, chosen.parts()))
    }

    /// The same step, whose chosen edges name their parts by `new` sources.
    pub(crate) fn renumbered(&self, new: impl Fn(Source) -> Source) -> Self {
        let mut step = self.clone();
        step.edges.iter_mut().for_each(|chosen| chosen.renumber(&new));
        step
    }

    /// The same step with some of its chosen edges, by index; none if that leaves it nothing to cut.
    pub(crate) fn with_edges(&self, keep: impl Fn(usize) -> bool) -> Option<Self> {
        let edges: Vec<Chosen> =
            (0..self.edges.len()).filter(|&edge| keep(edge)).map(|edge| self.edges[edge].clone()).collect();
        (self.edges.is_empty() || !edges.is_empty() || self.min_angle.is_some()).then(|| Self { edges, ..self.clone() })
    }

    /// The same step for the part of a joined body that `own` make. It leaves the edges of the `others` sharp, unless chosen.
    pub(crate) fn among(&self, own: Vec<Source>, others: Vec<Source>) -> Self {
        Self { among: Some([own, others]), ..self.clone() }
    }

    fn is_for(&self, edge: &Edge) -> bool {
        let has = |parts: &[Source]| edge.sources.iter().any(|source| parts.contains(source));
        self.among.as_ref().is_none_or(|[own, others]| has(own) && !has(others))
    }

    pub(crate) fn check(&self) -> Checked {
        let scheme = self.scheme.name();
        for (field, size) in self.sizes() {
            let is_wanted = self.scheme.parameter() == Some(field);
            check::require(size.is_some() || !is_wanted, field, || format!("is missing; {scheme} needs it"))?;
            check::require(size.is_none() || is_wanted, field, || format!("means nothing to {scheme}"))?;
            size.map_or(Ok(()), |size| check_size(field, size))?;
        }
        if let Some(degrees) = self.min_angle {
            let is_angle = (0.0..=180.0).contains(&degrees);
            check::require(is_angle, "min_angle", || format!("must be from 0 to 180 degrees, not {degrees}"))?;
        }
        check::each("edges", &self.edges, Chosen::check)
    }

    /// The size for each of `edges`, and a warning for each chosen edge that is not among them.
    fn sizes_for(&self, edges: &[Edge], warnings: &mut Vec<Problem>) -> Vec<f64> {
        let size = self.size();
        let is_cut = |edge: &Edge| self.min_angle.map_or(self.edges.is_empty(), |least| edge.turn() >= least - 1e-6);
        let general =
            |edge: &Edge| if is_cut(edge) && self.is_for(edge) { self.scheme.size_for(edge, size) } else { 0.0 };
        let mut sizes: Vec<f64> = edges.iter().map(general).collect();
        for (number, chosen) in (1..).zip(&self.edges) {
            match chosen.find(edges) {
                Some(edge) => {
                    let size = self.scheme.size_for(&edges[edge], chosen.size.unwrap_or(size));
                    chain_of(edge, edges).for_each(|edge| sizes[edge] = size);
                }
                None => warnings.push(Problem::new(format!("chosen edge {number} is no longer there to be rounded"))),
            }
        }
        sizes
    }
}

/// The edges that make one smooth chain with `edge`.
fn chain_of(edge: usize, edges: &[Edge]) -> impl Iterator<Item = usize> {
    (0..edges.len()).filter(move |&other| edges[other].chain == edges[edge].chain)
}

fn check_size(field: &str, size: f64) -> Checked {
    let in_range = (0.0..=LARGEST_COORDINATE).contains(&size);
    check::require(in_range, field, || format!("must be from 0 to {LARGEST_COORDINATE:e}, not {size}"))
}

pub(crate) fn apply(brep: &Arc<Brep>, steps: &[Finish]) -> Built {
    let mut built = Built::of(brep.clone());
    let mut rounding = Rounding::default();
    for step in steps.iter().filter(|_| !brep.faces.is_empty()) {
        let dissolved = Dissolved::new(&built.brep);
        let sizes = step.sizes_for(&dissolved.edges().collect::<Vec<_>>(), &mut built.warnings);
        let made = match dissolved.subdivide(step.scheme, step.levels(), &sizes) {
            Ok(made) => made,
            Err(refusal) => {
                built.errors.push(Problem::new(format!("{}: {refusal}", step.scheme.name())));
                break;
            }
        };
        built.warnings.extend(warnings::of(step.scheme, &made));
        let full_share = if made.length > 0.0 { made.full_length() / made.length } else { 1.0 };
        rounding = rounding.and(Rounding {
            length: made.length,
            full_share,
            limited: made.limited,
            flipped: made.flipped.len(),
        });
        built.brep = Arc::new(made.brep);
    }
    Built { rounding: Some(rounding), ..built }
}
