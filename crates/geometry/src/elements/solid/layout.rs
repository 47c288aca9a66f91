//! The planes of one site, who may make a face on each, and how far each cuts.

use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::{
    complex::{Complex, GROUND},
    guess::{PointTree, position_tree},
    pushes::Stale,
    windows::Window,
};
use crate::{
    Bounds, Plane, Point, Vector,
    elements::FaceElement,
    tolerance::{COINCIDENT, PARALLEL},
};

/// Elements this near each other's planes, in metres, share one. It is the noise of a survey.
pub(super) const COPLANAR: f64 = 0.003;

/// The sine of the largest angle between elements that share a plane.
const COPLANAR_SINE: f64 = 0.01;

/// The planes of this few elements can afford to cut all the way.
const FEW_ELEMENTS: usize = 40;

/// How far a hand may miss a face, in metres.
const HAND_ERROR: f64 = 0.08;

/// What it costs to leave an element without a face, and a slight one. A corner costs about 1.
const WORTH: f64 = 30.0;
const SLIGHT_WORTH: f64 = 8.0;

/// What a face on a plane would be. Where several are allowed, it is the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// The ground.
    Floor,
    /// The face of an element.
    Element,
    /// A stand-in for an element that has not been placed yet.
    Lid,
    /// The narrow step between two elements that almost share a plane.
    Seam,
}

/// Leave to make faces on a plane.
pub(super) struct Claim {
    pub index: u32,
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
    /// The first of the claims whose neighbouring facets are one face with its own.
    pub surface: u32,
}

pub(super) struct Layout<'a> {
    pub elements: &'a [FaceElement],
    pub tree: PointTree,
    /// The box that is cut into cells.
    pub domain: Bounds,
    pub complex: Complex,
    /// The floor's comes first.
    pub claims: Vec<Claim>,
    /// For each plane, its claims.
    claims_on: Vec<SmallVec<[u32; 2]>>,
    /// The length across the elements' positions.
    pub size: f64,
    /// How far a hand may miss a face of a site of this size.
    pub hand_error: f64,
    /// For each element, the distance to the nearest other.
    pub rooms: Vec<f64>,
    /// For each element, whether its face is only a step so narrow that a slight turn of its neighbours would undo it.
    pub is_slight: Vec<bool>,
    /// For each element, the window in which its plane cuts, if it has one.
    pub windows: Vec<Option<Window>>,
    /// For each claim, whether its plane has cut all that its window holds.
    is_cut: Vec<bool>,
}

impl<'a> Layout<'a> {
    pub fn new(elements: &'a [FaceElement], domain: Bounds, size: f64) -> Self {
        let tree = position_tree(elements);
        let extent = domain.min.coords.amax().max(domain.max.coords.amax());
        let window = |element: &FaceElement| Window::guessed(element, elements, &tree, extent);
        let windows: Vec<Option<Window>> = if elements.len() <= FEW_ELEMENTS {
            vec![None; elements.len()]
        } else {
            elements.par_iter().with_min_len(FEW_ELEMENTS).map(window).collect()
        };
        Self::with_windows(elements, domain, size, windows)
    }

    pub fn with_windows(elements: &'a [FaceElement], domain: Bounds, size: f64, windows: Vec<Option<Window>>) -> Self {
        let tree = position_tree(elements);
        let room = |element: &FaceElement| {
            let near = tree.nearest_neighbor_iter_with_distance_2(element.position.into());
            let mut apart = near.map(|(_, squared)| squared.sqrt());
            apart.find(|&distance| distance > COPLANAR).unwrap_or(size).max(size / 200.0)
        };
        let rooms: Vec<f64> = elements.iter().map(room).collect();
        let mut layout = Self {
            elements,
            tree,
            domain,
            complex: Complex::new(domain),
            claims: Vec::new(),
            claims_on: Vec::new(),
            size,
            hand_error: HAND_ERROR.min(size / 100.0),
            rooms,
            is_slight: vec![false; elements.len()],
            windows: windows.clone(),
            is_cut: Vec::new(),
        };
        let floor = Claim {
            index: 0,
            role: Role::Floor,
            element: 0,
            plane: GROUND,
            inner: 0,
            limits: smallvec![],
            position: Point::origin(),
            surface: 0,
        };
        layout.add(floor);
        // Large faces cut first, so that the planes of small ones end at them.
        let span = |index: usize| windows[index].map_or(f64::INFINITY, |window| window.area());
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

    pub fn claim(
        &mut self,
        role: Role,
        element: usize,
        plane: u32,
        out: Vector,
        limits: SmallVec<[Plane; 2]>,
        position: Point,
    ) {
        let inner = usize::from(self.complex.planes[plane as usize].normal.dot(&out) < 0.0);
        let is_curved = |role: Role, element: usize| role == Role::Element && self.elements[element].bend.is_some();
        let earlier = if is_curved(role, element) {
            self.claims.last().filter(|last| (last.role, last.element) == (role, element))
        } else {
            let on_plane = self.claims_on.get(plane as usize).into_iter().flatten();
            on_plane.map(|&index| &self.claims[index as usize]).find(|other| (other.role, other.inner) == (role, inner))
        };
        let surface = earlier.map_or(self.claims.len() as u32, |earlier| earlier.surface);
        self.add(Claim { index: self.claims.len() as u32, role, element, plane, inner, limits, position, surface });
    }

    /// The index of `plane`, facing either way; a new one if need be.
    pub fn plane_for(&mut self, plane: Plane) -> u32 {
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

    /// Cuts by each claim's plane within its window.
    pub fn cut(&mut self) {
        for (claim, is_cut) in self.claims.iter().zip(&mut self.is_cut).filter(|(_, is_cut)| !**is_cut) {
            *is_cut = true;
            let mut limits: SmallVec<[Plane; 6]> = claim.limits.iter().copied().collect();
            match (claim.role, self.windows[claim.element]) {
                (Role::Element, Some(window)) => limits.extend(window.limits()),
                (Role::Seam, Some(window)) => {
                    let along = claim.limits[0].normal.cross(&self.complex.planes[claim.plane as usize].normal);
                    let end = |way: Vector| Plane::through(&(claim.position + way * window.seam_reach), way);
                    limits.extend([along, -along].map(end));
                }
                (Role::Floor | Role::Lid, _) | (_, None) => {}
            }
            self.complex.cut(claim.plane, limits);
        }
    }

    /// Gives a flat `element` a larger window for the next cut, and returns its surface.
    pub fn widen(&mut self, element: usize, window: Window) -> u32 {
        self.windows[element] = Some(window);
        let own = self.claims.iter().position(|claim| (claim.role, claim.element) == (Role::Element, element));
        own.map_or(0, |own| {
            self.is_cut[own] = false;
            self.claims[own].surface
        })
    }

    /// The claims to make faces on `plane` with the cell number `inner` inside.
    pub fn claims_on(&self, plane: u32, inner: usize) -> impl Iterator<Item = &Claim> {
        let on_plane = self.claims_on.get(plane as usize).into_iter().flatten();
        on_plane.map(|&index| &self.claims[index as usize]).filter(move |claim| claim.inner == inner)
    }

    /// What it costs to leave `element` without a face.
    pub fn worth(&self, element: usize) -> f64 {
        if self.is_slight[element] { SLIGHT_WORTH } else { WORTH }
    }

    /// Marks all of every surface as stale.
    pub fn all_stale(&self) -> Stale {
        vec![Some(self.domain); self.claims.len()]
    }

    /// Whether a claim is for a strip of a cylinder.
    pub fn is_curved(&self, claim: u32) -> bool {
        let Claim { role, element, .. } = self.claims[claim as usize];
        role == Role::Element && self.elements[element].bend.is_some()
    }
}
