//! The planes of one site, who may make a face on each, and how far each cuts.

use smallvec::{SmallVec, smallvec};

use super::{
    complex::{Complex, Facet, GROUND, ON_PLANE},
    guess::{Guess, PointTree, guess_face, position_tree},
};
use crate::{
    Bounds, Frame, Plane, Point, Vector,
    elements::FaceElement,
    tolerance::{COINCIDENT, PARALLEL},
};

/// Elements this near each other's planes, in metres, share one. It is the noise of a survey.
const COPLANAR: f64 = 0.003;

/// The sine of the largest angle between elements that share a plane.
const COPLANAR_SINE: f64 = 0.01;

/// The sine of the largest angle by which neighbours may miss each other and still get a seam.
const SEAM_SINE: f64 = 0.035;

/// A plane first cuts this many times as far as its guessed face, and at least this share of the site.
const WINDOW: f64 = 2.5;
const LEAST_WINDOW: f64 = 0.075;

/// What a face on a plane would be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The face of an element.
    Element,
    /// The ground.
    Floor,
    /// The narrow step between two elements that almost share a plane.
    Seam,
    /// A stand-in for an element that has not been placed yet.
    Lid,
}

/// Leave to make faces on a plane.
pub(super) struct Claim {
    pub role: Role,
    /// The element that it is for or, for a seam or a lid, next to.
    pub element: usize,
    pub plane: u32,
    /// Which of a facet's two cells is inside.
    pub inner: usize,
    /// Faces must lie behind all of these.
    pub limits: SmallVec<[Plane; 2]>,
    /// Where its faces are cheapest.
    pub position: Point,
}

pub(super) struct Layout<'a> {
    pub elements: &'a [FaceElement],
    pub tree: PointTree,
    pub complex: Complex,
    /// The floor's comes first.
    pub claims: Vec<Claim>,
    /// For each plane, its claims.
    pub claims_on: Vec<SmallVec<[u32; 2]>>,
    /// The length across the elements' positions.
    pub size: f64,
    /// For each element, the distance to the nearest other.
    pub rooms: Vec<f64>,
    /// For each element, the planes that bound its guessed face.
    pub fences: Vec<SmallVec<[Plane; 6]>>,
    /// For each element, whether its face is only a step so narrow that a slight turn of its neighbours would undo it.
    pub is_slight: Vec<bool>,
    /// For each element, half the width and height of the window in which its plane cuts, if it has one.
    spans: Vec<Option<[f64; 2]>>,
    /// For each claim, whether its plane has cut all that its window holds.
    is_cut: Vec<bool>,
}

impl<'a> Layout<'a> {
    pub fn new(elements: &'a [FaceElement], domain: Bounds, size: f64) -> Self {
        let tree = position_tree(elements);
        let room = |element: &FaceElement| {
            let near = tree.nearest_neighbor_iter_with_distance_2(element.position.into());
            let mut apart = near.map(|(_, squared)| squared.sqrt());
            apart.find(|&distance| distance > COPLANAR).unwrap_or(size).max(size / 200.0)
        };
        let rooms: Vec<f64> = elements.iter().map(room).collect();
        let extent = domain.min.coords.amax().max(domain.max.coords.amax());
        let guesses: Vec<Guess> = elements.iter().map(|element| guess_face(element, elements, &tree, extent)).collect();
        let fences = |guess: &Guess| {
            guess
                .mates
                .iter()
                .map(|&mate| elements[mate])
                .filter(|mate| mate.bend.is_none())
                .map(|mate| mate.plane())
                .collect()
        };
        let span = |guess: &Guess| guess.span.map(|span| span.map(|half| (half * WINDOW).max(size * LEAST_WINDOW)));
        let spans: Vec<Option<[f64; 2]>> = guesses.iter().map(span).collect();
        let mut layout = Self {
            elements,
            tree,
            complex: Complex::new(domain),
            claims: Vec::new(),
            claims_on: Vec::new(),
            size,
            rooms,
            fences: guesses.iter().map(fences).collect(),
            is_slight: vec![false; elements.len()],
            spans: spans.clone(),
            is_cut: Vec::new(),
        };
        let floor = Claim {
            role: Role::Floor,
            element: 0,
            plane: GROUND,
            inner: 0,
            limits: smallvec![],
            position: Point::origin(),
        };
        layout.add(floor);
        // Large faces cut first, so that the planes of small ones end at them.
        let span = |index: usize| spans[index].map_or(f64::INFINITY, |[width, height]| width * height);
        let mut order: Vec<usize> = (0..elements.len()).collect();
        order.sort_by(|&a, &b| span(b).total_cmp(&span(a)));
        for &index in order.iter().filter(|&&index| elements[index].bend.is_none()) {
            let element = &elements[index];
            let plane = layout.shared_plane(element).unwrap_or_else(|| layout.plane_for(element.plane()));
            layout.claim(Role::Element, index, plane, element.normal, smallvec![], element.position);
        }
        layout.add_seams();
        for (index, element) in elements.iter().enumerate() {
            let flat = elements.iter().filter(|other| other.bend.is_none()).map(FaceElement::plane);
            for strip in element.strips(2.0 * size, flat) {
                let plane = layout.plane_for(strip.plane);
                layout.claim(Role::Element, index, plane, strip.plane.normal, strip.edges.into(), element.position);
            }
        }
        layout
    }

    fn add(&mut self, claim: Claim) {
        self.claims_on.resize(self.complex.planes.len(), SmallVec::new());
        self.claims_on[claim.plane as usize].push(self.claims.len() as u32);
        self.is_cut.push(claim.role == Role::Floor);
        self.claims.push(claim);
    }

    fn claim(
        &mut self,
        role: Role,
        element: usize,
        plane: u32,
        out: Vector,
        limits: SmallVec<[Plane; 2]>,
        position: Point,
    ) {
        let inner = usize::from(self.complex.planes[plane as usize].normal.dot(&out) < 0.0);
        self.add(Claim { role, element, plane, inner, limits, position });
    }

    /// The index of `plane`, facing either way; a new one if need be.
    fn plane_for(&mut self, plane: Plane) -> u32 {
        let is_same = |other: &Plane| {
            let sign = other.normal.dot(&plane.normal).signum();
            (other.offset * sign - plane.offset).abs() <= COINCIDENT / 4.0
                && (other.normal * sign - plane.normal).norm() <= 10.0 * PARALLEL
        };
        let known = self.complex.planes.iter().position(is_same);
        known.map_or_else(|| self.complex.add_plane(plane), |index| index as u32)
    }

    /// An earlier plane from which `element` differs only by noise.
    fn shared_plane(&self, element: &FaceElement) -> Option<u32> {
        let tolerance = COPLANAR.min(self.size / 2000.0);
        let fits = |&index: &usize| {
            let plane = &self.complex.planes[index];
            if plane.distance(&element.position).abs() > tolerance
                || plane.normal.cross(&element.normal).norm() > COPLANAR_SINE
            {
                return false;
            }
            let claims = self.claims_on[index].iter().map(|&claim| &self.claims[claim as usize]);
            let apart = |claim: &&Claim| (claim.position - element.position).norm();
            let Some(nearest) = claims.min_by(|a, b| apart(a).total_cmp(&apart(b))) else { return false };
            // An element that stands across the gap shows that the step is meant.
            let is_step = |other: &FaceElement| {
                let heights = [plane.distance(&other.position), element.height(&other.position)];
                heights.iter().all(|height| height.abs() <= 2.0 * tolerance)
                    && heights[0].abs().min(heights[1].abs()) > COINCIDENT
                    && other.normal.dot(&element.normal).abs() < 0.9
            };
            nearest.role == Role::Floor
                || element.height(&nearest.position).abs() <= 3.0 * tolerance && !self.elements.iter().any(is_step)
        };
        (0..self.claims_on.len()).find(fits).map(|index| index as u32)
    }

    /// Lets neighbours that almost share a plane meet in a narrow step half way between them.
    fn add_seams(&mut self) {
        let count = self.claims.len();
        let outward = |claim: &Claim| {
            let plane = self.complex.planes[claim.plane as usize];
            if claim.inner == 0 { plane } else { plane.flipped() }
        };
        let planes: Vec<Plane> = self.claims.iter().map(outward).collect();
        for first in 1..count {
            let from = self.claims[first].position;
            let is_aligned = |&other: &usize| {
                let to = self.claims[other].position;
                other != first
                    && planes[first].normal.dot(&planes[other].normal) > 1.0 - SEAM_SINE * SEAM_SINE
                    && planes[first].distance(&to).abs().max(planes[other].distance(&from).abs())
                        <= SEAM_SINE * (to - from).norm()
            };
            let aligned: Vec<(usize, Point)> =
                (1..count).filter(is_aligned).map(|other| (other, self.claims[other].position)).collect();
            for &(second, to) in aligned.iter().filter(|(second, _)| *second > first) {
                if self.claims[first].plane == self.claims[second].plane
                    || aligned.iter().any(|(_, between)| (between - from).dot(&(between - to)) < 0.0)
                {
                    continue;
                }
                let Some(along) = (to - from).try_normalize(COINCIDENT) else { continue };
                let is_step = |step: &usize| {
                    let at = self.claims[*step].position;
                    planes[*step].distance(&from) * planes[*step].distance(&to) < 0.0
                        && planes[*step].normal.dot(&planes[first].normal).abs() < 0.9
                        && (at - from).dot(&(at - to)) < 0.0
                        && planes[first].distance(&at).abs().max(planes[second].distance(&at).abs())
                            <= SEAM_SINE / 4.0 * (to - from).norm()
                };
                let steps: Vec<usize> = (1..count).filter(is_step).collect();
                steps.iter().for_each(|&step| self.is_slight[self.claims[step].element] = true);
                let middle = nalgebra::center(&from, &to);
                let plane = self.plane_for(Plane::through(&middle, along));
                for (proud, shy, out) in [(first, second, along), (second, first, -along)] {
                    let limits = smallvec![planes[proud], planes[shy].flipped()];
                    self.claim(Role::Seam, self.claims[proud].element, plane, out, limits, middle);
                }
            }
        }
    }

    /// Puts a box of lids round the `loose` elements, turned to suit the first wall among them.
    pub fn add_lids(&mut self, loose: &[usize], margin: f64) {
        let elements = self.elements;
        let level = |&index: &usize| elements[index].normal.xy().push(0.0).try_normalize(0.1);
        let ahead = loose.iter().find_map(level).unwrap_or_else(Vector::x);
        let aside = Vector::z().cross(&ahead);
        let lid = |normal: Vector| {
            let reach = |&index: &usize| {
                let element = &elements[index];
                let column = element.bend.filter(|bend| (0.0..4.0 * margin).contains(&bend.radius));
                let radius = column.map_or(0.0, |bend| bend.radius);
                normal.dot(&(element.position.coords - element.normal * radius)) + radius
            };
            Plane { normal, offset: loose.iter().map(reach).fold(f64::MIN, f64::max) + margin }
        };
        let mut lids = [ahead, -ahead, aside, -aside, Vector::z()].map(lid).to_vec();
        let position = elements[loose[0]].position;
        lids.extend_from_slice(&self.complex.planes[1..6]);
        for own in &lids {
            let plane = self.plane_for(*own);
            let limits = lids[..5].iter().filter(|other| *other != own).copied().collect();
            self.claim(Role::Lid, loose[0], plane, own.normal, limits, position);
        }
    }

    /// Cuts by each claim's plane within its window, and says whether that made new cells.
    pub fn cut(&mut self) -> bool {
        let before = self.complex.cell_count();
        for (claim, is_cut) in self.claims.iter().zip(&mut self.is_cut).filter(|(_, is_cut)| !**is_cut) {
            *is_cut = true;
            let span = self.spans[claim.element].filter(|_| claim.role == Role::Element);
            let window = span.into_iter().flat_map(|[width, height]| {
                let Frame { right, up } = Frame::facing(&self.elements[claim.element].normal);
                let sides = [(right, width), (-right, width), (up, height), (-up, height)];
                sides.map(|(normal, span)| Plane::through(&(claim.position + normal * span), normal))
            });
            self.complex.cut(claim.plane, claim.limits.iter().copied().chain(window));
        }
        self.complex.cell_count() > before
    }

    /// Whether any of `points`, on the plane of `element`, lies beyond its window.
    pub fn is_beyond_window(&self, element: usize, points: impl Iterator<Item = Point>) -> bool {
        let FaceElement { position, normal, .. } = self.elements[element];
        let frame = Frame::facing(&normal);
        let mut arms = points.map(|point| frame.flatten(&(point - position).into()));
        self.spans[element].is_some_and(|[width, height]| arms.any(|arm| arm.x.abs() > width || arm.y.abs() > height))
    }

    /// Lets every plane cut all the way.
    pub fn drop_windows(&mut self) {
        self.spans.fill(None);
    }

    /// Widens the windows of the `chosen` elements by `factor`, for the next cut.
    pub fn widen(&mut self, chosen: &[bool], factor: f64) {
        for (span, _) in self.spans.iter_mut().zip(chosen).filter(|(_, chosen)| **chosen) {
            *span = span.map(|span| span.map(|half| half * factor));
        }
        for (claim, is_cut) in self.claims.iter().zip(&mut self.is_cut) {
            *is_cut &= !(claim.role == Role::Element && chosen[claim.element]);
        }
    }

    /// What neighbouring faces of `claim` must share to be one: plane, side, role and, if it is curved, element.
    pub fn surface(&self, claim: u32) -> (u32, usize, Role, Option<usize>) {
        let Claim { plane, inner, role, element, .. } = self.claims[claim as usize];
        (plane, inner, role, (role == Role::Element && self.elements[element].bend.is_some()).then_some(element))
    }

    /// The claims that allow a face on `facet` with its cell number `inner` inside.
    pub fn claims_for<'b>(&'b self, facet: &'b Facet, inner: usize) -> impl Iterator<Item = (u32, &'b Claim)> {
        let on_plane = self.claims_on.get(facet.plane as usize).into_iter().flatten();
        on_plane.map(|&index| (index, &self.claims[index as usize])).filter(move |(_, claim)| {
            let is_behind =
                |limit: &Plane| self.complex.corners(facet).all(|point| limit.distance(&point) <= 100.0 * ON_PLANE);
            claim.inner == inner && claim.limits.iter().all(is_behind)
        })
    }
}
