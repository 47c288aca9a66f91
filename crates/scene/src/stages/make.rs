//! The first stage: a set of parts becomes masses, by trimming, raising, solidifying, sweeping or CSG.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use geometry::{Bounds, Brep, Hull, Point, Problem, Source, elements::auto};

use super::{
    clusters::{Footprint, may_meet},
    trim::Elements,
};
use crate::{
    Origin, Rule,
    items::Part,
    parts::{
        Built, Finish, Node, Segment,
        segment::{self, Mode},
        wireframe::Search,
    },
};

/// All that one set's masses depend on.
#[derive(Debug, Clone, PartialEq)]
pub struct Parts {
    method: Method,
    join: bool,
}

#[derive(Debug, Clone, PartialEq)]
enum Method {
    Trim(Elements),
    /// With what the item source of each wall holds.
    Raise(Node, Vec<usize>),
    /// Each with what its item source holds.
    Combine(Vec<(usize, Segment)>),
    Whole(Origin, Part),
}

/// What trimming keeps from one time to the next, for each building of a set.
#[derive(Debug, Default)]
pub struct Cache(Vec<auto::Cache>);

/// A body as one method makes it, before it is joined, cut or rounded.
#[derive(Debug, Clone, PartialEq)]
pub struct Mass {
    /// What made it.
    pub origin: Origin,
    /// The name of the one part that made it.
    pub name: Option<String>,
    /// The building that its parts name.
    pub building: Option<Arc<str>>,
    /// Its shape, which may have no faces.
    pub brep: Arc<Brep>,
    /// For a wireframe, the lines that bound no face.
    pub lines: Arc<[[Point; 2]]>,
    /// The parts that have faces in it, rising; or if it has none, its first part.
    pub sources: Vec<Source>,
    /// The elements that were taken as turned round.
    pub turned: Vec<Source>,
    /// For face elements, the rule that trimmed them.
    pub rule: Option<Rule>,
    /// For a wireframe, what the search found.
    pub search: Option<Search>,
    /// If it has sheets that run on to the scene's extent, the box to which it is best shown.
    pub view_box: Option<Bounds>,
    /// The rounding of the one part that made it.
    pub finish: Vec<Finish>,
    pub(super) bounds: Option<Bounds>,
    pub(super) footprint: Footprint,
}

/// What a set of parts makes.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Massing {
    /// Face elements and segments make one for each piece that stands apart.
    pub masses: Vec<Arc<Mass>>,
    pub(crate) warnings: Vec<Problem>,
    pub(crate) errors: Vec<Problem>,
    /// The area of each element's own region.
    pub(super) areas: Vec<(Source, f64)>,
}

impl Parts {
    pub(super) fn elements(elements: Elements, join: bool) -> Self {
        Self { method: Method::Trim(elements), join }
    }

    pub(super) fn roofed(group: Node, indices: Vec<usize>, join: bool) -> Self {
        Self { method: Method::Raise(group, indices), join }
    }

    pub(super) fn segments(segments: Vec<(usize, Segment)>, join: bool) -> Self {
        Self { method: Method::Combine(segments), join }
    }

    pub(super) fn whole(origin: Origin, part: Part, join: bool) -> Self {
        Self { method: Method::Whole(origin, part), join }
    }

    /// The parts that make faces, in the file's order.
    pub fn sources(&self) -> Vec<Source> {
        match &self.method {
            Method::Trim(Elements { indices, .. }) | Method::Raise(_, indices) => {
                indices.iter().copied().map(Source::Element).collect()
            }
            Method::Combine(segments) => segments.iter().map(|(index, _)| Source::Segment(*index)).collect(),
            Method::Whole(origin, _) => origin.source().into_iter().collect(),
        }
    }
}

/// The masses of a set. While it `is_dragged`, they are provisional: `auto` takes the `solid` rule without trying the
/// other, and a large building follows its last shape.
pub fn make(parts: &Parts, is_dragged: bool, cache: &mut Cache) -> Massing {
    let mut massing = Massing::default();
    match &parts.method {
        Method::Trim(elements) => {
            for outcome in elements.trim(is_dragged, &mut cache.0) {
                let blank = Mass::blank(Origin::Elements, outcome.building, outcome.sources.first().copied());
                let blank =
                    Mass { rule: Some(outcome.rule), view_box: outcome.view_box, turned: outcome.turned, ..blank };
                massing.areas.extend(outcome.sources.into_iter().zip(outcome.trimmed.areas));
                let built = Built { warnings: outcome.trimmed.problems, ..Built::of(outcome.trimmed.brep) };
                massing.add(built, blank, parts.join);
            }
        }
        Method::Raise(group, indices) => raise(group, indices, parts.join, &mut massing),
        Method::Combine(segments) => combine(segments, parts.join, &mut massing),
        Method::Whole(origin, part) => {
            let built = part.build(origin.source().and_then(Source::index).unwrap_or(0));
            let (name, finish) = (part.name().map(str::to_owned), part.finish().cloned().unwrap_or_default());
            let blank = Mass::blank(*origin, part.building(), origin.source());
            massing.add(built, Mass { name, finish, ..blank }, parts.join && !matches!(origin, Origin::Neighbour(_)));
        }
    }
    massing
}

fn raise(node: &Node, indices: &[usize], join: bool, massing: &mut Massing) {
    let Node::Group(group) = node else { return };
    let Some(raised) = group.raise(|place| indices[place]) else { return };
    let mut areas = BTreeMap::<Source, f64>::new();
    for face in raised.brep.faces.iter().filter(|face| matches!(face.source, Source::Element(_))) {
        *areas.entry(face.source).or_default() += raised.brep.area_vector(face).norm();
    }
    massing.areas.extend(areas);
    massing.warnings.extend(raised.problem);
    let blank = Mass::blank(Origin::Elements, node.building(), indices.first().copied().map(Source::Element));
    let turned = raised.turned.into_iter().map(Source::Element).collect();
    massing
        .masses
        .push(Arc::new(Mass { name: group.name.clone(), turned, ..blank }.shaped(Arc::new(raised.brep), join)));
}

/// The added segments of each building, less the cuts that may meet them.
fn combine(segments: &[(usize, Segment)], join: bool, massing: &mut Massing) {
    let added = segments.iter().filter(|(_, segment)| segment.mode == Mode::Add);
    let mut buildings: BTreeSet<Option<&str>> = added.map(|(_, segment)| segment.building.as_deref()).collect();
    if buildings.is_empty() && join {
        let idle = |(index, _): &(usize, Segment)| {
            Problem::about(Source::Segment(*index), "cuts nothing; move it onto an added segment, or let it cut all")
        };
        return massing.warnings.extend(segments.iter().map(idle));
    }
    buildings.extend(buildings.is_empty().then_some(None));
    for building in buildings {
        let is_own = |(_, segment): &&(usize, Segment)| match segment.mode {
            Mode::Add => segment.building.as_deref() == building,
            Mode::Cut => may_meet(segment.building.as_deref(), building),
        };
        let own: Vec<&(usize, Segment)> = segments.iter().filter(is_own).collect();
        let first = own.first().map(|(index, _)| Source::Segment(*index));
        massing.add(segment::build(&own), Mass::blank(Origin::Segments, building, first), join);
    }
}

impl Massing {
    /// Adds the masses of `built`, each otherwise like `blank`.
    fn add(&mut self, built: Built, blank: Mass, join: bool) {
        self.warnings.extend(built.warnings);
        self.errors.extend(built.errors);
        let blank = Mass { search: built.search, lines: built.lines.into(), ..blank };
        let pieces = match blank.origin.source() {
            Some(_) => vec![built.brep],
            None => built.brep.split().into_iter().map(Arc::new).collect(),
        };
        // The booleans have checked what segments make.
        for piece in pieces.iter().filter(|piece| blank.origin != Origin::Segments && piece.is_closed()) {
            self.warnings.extend(piece.flaw());
        }
        self.masses.extend(pieces.into_iter().map(|brep| Arc::new(blank.shaped(brep, join))));
    }
}

impl Mass {
    /// Whether it is a building of the site, which nothing joins, cuts or rounds.
    pub fn is_neighbour(&self) -> bool {
        matches!(self.origin, Origin::Neighbour(_))
    }

    fn blank(origin: Origin, building: Option<&str>, first: Option<Source>) -> Self {
        let (name, brep, lines, turned, rule, search, view_box, finish, bounds, footprint) = Default::default();
        let (building, sources) = (building.map(Arc::from), Vec::from_iter(first));
        Self { origin, name, building, brep, lines, sources, turned, rule, search, view_box, finish, bounds, footprint }
    }

    fn shaped(&self, brep: Arc<Brep>, join: bool) -> Self {
        let mut mass = Self { bounds: brep.bounds(), ..self.clone() };
        let sources = sources_of(&brep);
        if !sources.is_empty() {
            mass.sources = sources;
        }
        let by_touch = join && brep.is_closed() && brep.volume() > 0.0;
        let hull = match mass.bounds {
            Some(_) if by_touch => Hull::around(brep.vertices.iter().copied()),
            bounds => bounds.as_ref().map(Hull::of_box).unwrap_or_default(),
        };
        mass.footprint = Footprint { hull, by_touch, building: self.building.clone().filter(|_| join) };
        Self { brep, ..mass }
    }
}

/// The parts that have faces in `brep`, rising.
pub(super) fn sources_of(brep: &Brep) -> Vec<Source> {
    let mut sources: Vec<Source> = brep.faces.iter().map(|face| face.source).collect();
    sources.dedup();
    sources.sort_unstable();
    sources.dedup();
    sources.retain(|&source| source != Source::Floor);
    sources
}
