//! Cast shadows, from a second look at the model: the lamp's.
//!
//! The outlines that the lamp sees fall on the faces behind them. With the edges that the eye sees they
//! divide the picture into cells that are wholly lit or wholly in shadow.

use rustc_hash::FxHashSet;

use super::{
    Camera, Settings, Trace,
    camera::Projection,
    facets::{Edge, Facets, Role},
    map::Map,
    net::Net,
    regions::Labelled,
    subject::Subject,
    visibility::Occluders,
};
use crate::{Bounds, Plane, Point, Point2, shown::segment_behind, tolerance::PARALLEL};

/// The tone of a surface that the lamp just grazes, and so of a cast shadow. What is turned away is darker.
pub const SHADOW_TONE: f64 = 0.5;

/// The lamp's grains to one of the eye's. Light that grazes a face magnifies every error.
const FINER: f64 = 64.0;

/// What is nearer to the lamp than a face by less than this share of the model's size is flush with it.
const FLUSH: f64 = 1e-5;

/// What the eye has found.
pub(super) struct Eye<'a> {
    pub subjects: &'a [Subject<'a>],
    pub occluders: &'a Occluders<'a>,
    pub projection: &'a Projection,
}

/// The rings round the visible shadows on faces that are turned to the lamp.
pub(super) fn cast(eye: &Eye, mut edges: Vec<Edge>, section: Option<&Plane>, bounds: &Bounds) -> Vec<Trace> {
    let settings = Settings::new(Camera::Parallel(eye.projection.lamp()));
    let Some(lamp) = Projection::new(&settings.camera, bounds).map(|lamp| lamp.finer(FINER)) else { return Vec::new() };
    let subjects: Vec<Subject> =
        eye.subjects.iter().map(|seen| Subject::new(seen.original, section, &lamp, true)).collect();
    let (facets, outlines) = Facets::new(&subjects, &lamp, section, &settings);
    let blockers = Occluders::new(&facets);

    let limits = eye.projection.limits();
    let in_view = |ends: [Point; 2]| {
        let ends = limits.iter().try_fold(ends.map(|end| lamp.unproject(&end)), segment_behind)?;
        Some(Edge::mark(ends.map(|end| eye.projection.project(&end))))
    };
    // Bodies that lie on each other cast the same borders on each other many times over.
    let mut known = FxHashSet::default();
    for outline in outlines.iter().filter(|edge| matches!(edge.role, Role::Contour | Role::Cut)) {
        // A shadow on a curved surface ends where that turns away from the lamp.
        let is_on_curve = outline.facets.iter().flatten().any(|&facet| !facets.all[facet].is_whole);
        let borders = blockers.fall(outline).into_iter().chain(is_on_curve.then_some(outline.ends));
        edges.extend(
            borders.filter(|ends| known.insert(ends.map(|end| end.map(|part| part as i64)))).filter_map(in_view),
        );
    }

    let map = Map::new(Net::without_crossings(eye.occluders.sort_pieces(&edges, false).0));
    let flush = FLUSH * bounds.size().norm();
    let shadowed = |probe: &Point2| {
        let index = eye.occluders.nearest(probe)?;
        let facet = &eye.occluders.facets.all[index];
        let (subject, point) =
            (&eye.subjects[facet.body], eye.projection.unproject(&probe.coords.push(facet.nearness(probe)).into()));
        let normal = subject.brep.normal(&subject.brep.faces[facet.index])?;
        let place = lamp.project(&point).xy();
        let blocker = &facets.all[blockers.nearest(&place)?];
        let is_own =
            (blocker.body, subjects[blocker.body].face_of(blocker.index)) == (facet.body, subject.face_of(facet.index));
        let gap = (lamp.unproject(&place.coords.push(blocker.nearness(&place)).into()) - point).dot(&lamp.back);
        let faces_lamp = normal.dot(&lamp.back) * if facet.label.is_back { -1.0 } else { 1.0 } > PARALLEL;
        (faces_lamp && !facet.is_cut && !is_own && gap > flush).then_some(index)
    };
    let sights = map.look_into_cells(shadowed);
    let view = Labelled {
        map: &map,
        sights: &sights,
        facets: eye.occluders.facets,
        edges: &edges,
        projection: eye.projection,
    };
    let divides: Vec<bool> =
        map.cells.chunks(2).map(|sides| sights[sides[0]].is_some() != sights[sides[1]].is_some()).collect();
    view.loops(&divides).into_iter().map(|(_, ring)| ring).collect()
}
