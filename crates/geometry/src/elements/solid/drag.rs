//! Follows a drag from the last body, which is much quicker than a search.
//!
//! The planes cut only round the faces that they had, and those faces are nearly free in the minimum cut. Only the faces
//! of the elements that moved are improved. So the shape keeps its choices, and may differ from what a search would give.

use super::{
    graph::{Graph, NO_SURFACE, Side},
    improve::Improver,
    label::cheapest,
    layout::{COPLANAR, Layout},
    site::{self, Setting, Site},
    windows::Window,
};
use crate::{Bounds, Frame, Point, Point2, Source, Vector, elements::FaceElement, planar::encloses};

/// What a facet on a face of the last body costs, as a share of its usual price.
const KEPT_PRICE: f64 = 1e-3;

/// The room round each face, and round those within as much of one that moved, in metres.
const MARGIN: f64 = 0.05;
const MOVED_MARGIN: f64 = 1.0;

/// A face of the last body.
struct Kept {
    /// The element that it is for or, for a seam, next to.
    element: usize,
    corners: Vec<Point>,
    bounds: Bounds,
    normal: Vector,
    frame: Frame,
    sides: Vec<[Point2; 2]>,
}

impl Kept {
    fn all(site: &Site, shift: Vector) -> Vec<Self> {
        let (brep, point) = (&site.brep, |vertex: usize| site.brep.vertices[vertex] - shift);
        let kept = brep.faces.iter().filter_map(|face| {
            let (Source::Element(element), Some(normal)) = (face.source, brep.normal(face)) else { return None };
            let (corners, frame) = (Vec::from_iter(face.outer.iter().copied().map(point)), Frame::facing(&normal));
            let sides = face.sides().map(|side| side.map(|end| frame.flatten(&point(end)))).collect();
            Some(Self { element, bounds: Bounds::around(corners.iter().copied())?, corners, normal, frame, sides })
        });
        kept.collect()
    }

    /// Whether a face at `point` that looks along `normal` is in front of this one, or behind it.
    fn covers(&self, point: &Point, normal: &Vector) -> bool {
        self.normal.dot(normal) > 0.9 && encloses(self.sides.iter().copied(), &self.frame.flatten(point))
    }
}

/// The body of `elements`, from the `last` one, which they gave when they were as `before`.
///
/// There is none if it would have a problem that the last did not.
pub(super) fn follow(elements: &[FaceElement], before: &[FaceElement], last: &Site, extent: f64) -> Option<Site> {
    let setting = Setting::of(elements, extent).filter(|_| last.encloses && last.gaps.is_empty())?;
    let Setting { shift, domain, size } = setting;
    let local = |element: &FaceElement| FaceElement { position: element.position - shift, ..*element };
    let [elements, before] = [elements, before].map(|all| Vec::from_iter(all.iter().map(local)));
    let kept = Kept::all(last, shift);
    // Coplanar elements share a face, which names only one of them.
    let faces_of = |(index, old): (usize, &FaceElement)| {
        let (near, at) = (Bounds::at(old.position).grown(2.0 * COPLANAR), &old.position);
        let is_own =
            |face: &&Kept| face.element == index || face.bounds.overlaps(&near) && face.covers(at, &old.normal);
        Vec::from_iter(kept.iter().filter(is_own))
    };
    let faces = Vec::from_iter(before.iter().enumerate().map(faces_of));
    let moved = Vec::from_iter((0..elements.len()).filter(|&index| elements[index] != before[index]));

    let mut layout = Layout::with_windows(&elements, domain, size, windows(&elements, &faces, &moved));
    layout.cut();
    let graph = Graph::new(&layout);
    let (mut on_surface, mut stale) = (vec![Vec::new(); layout.claims.len()], vec![None; layout.claims.len()]);
    for claim in &layout.claims[1..] {
        on_surface[claim.surface as usize].extend_from_slice(&faces[claim.element]);
        if moved.contains(&claim.element) {
            stale[claim.surface as usize] = Some(domain);
        }
    }
    let is_kept = |side: Side| {
        let (middle, normal) = (layout.complex.middle(graph.facet(side)), graph.normal(side));
        on_surface[graph.surface(side) as usize].iter().any(|face: &&Kept| face.covers(&middle, &normal))
    };
    let weight = |side: Side| if graph.surface(side) != NO_SURFACE && is_kept(side) { KEPT_PRICE } else { 1.0 };
    let mut improver = Improver::new(&graph, cheapest(&graph, weight));
    improver.descend_once(&stale);
    let site = site::finished(&layout, &improver.body.inside, true, shift)?;
    (site.gaps.is_empty() && site.unhonoured.len() <= last.unhonoured.len()).then_some(site)
}

/// For each flat element, a window round its `faces`, with more room near those that `moved`.
fn windows(elements: &[FaceElement], faces: &[Vec<&Kept>], moved: &[usize]) -> Vec<Option<Window>> {
    let corners = |index: usize| faces[index].iter().flat_map(|face| face.corners.iter().copied());
    let travels =
        moved.iter().flat_map(|&index| corners(index).map(move |corner| elements[index].height(&corner).abs()));
    let room = MOVED_MARGIN + 2.0 * travels.fold(0.0, f64::max);
    let bounds = |index: usize| Bounds::around(corners(index).chain([elements[index].position]));
    let swept = Vec::from_iter(moved.iter().filter_map(|&index| Some(bounds(index)?.grown(room))));
    let window = |(index, element): (usize, &FaceElement)| {
        let is_near = bounds(index).is_some_and(|own| swept.iter().any(|other| other.overlaps(&own)));
        element.bend.is_none().then(|| Window::around(element, corners(index), if is_near { room } else { MARGIN }))
    };
    elements.iter().enumerate().map(window).collect()
}
