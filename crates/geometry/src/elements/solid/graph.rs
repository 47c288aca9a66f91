//! The cells of a layout as a graph: which are neighbours, which faces could part them, and where the elements lie.

use smallvec::SmallVec;

use super::{
    complex::{BEYOND, Corner, Facet, ON_PLANE},
    layout::{Claim, Layout, Role},
};
use crate::{
    Plane, Point, Vector,
    brep::ring_sides,
    elements::FaceElement,
    nearest_on_segment,
    tolerance::{COINCIDENT, SURVEY},
};

/// A facet as a face that looks one way: twice its index, plus the number of its inner cell.
pub(super) type Side = u32;

/// The surface of a side that no claim allows.
pub(super) const NO_SURFACE: u32 = u32::MAX;

/// The surface of the floor.
pub(super) const FLOOR: u32 = 0;

/// An element is on a strip of its cylinder if it is this near, in metres.
const ON_STRIP: f64 = 0.01;

pub(super) struct Graph<'a> {
    pub layout: &'a Layout<'a>,
    /// For each side, its [surface](Claim::surface) and the cell inside it.
    sides: Vec<(u32, u32)>,
    /// For each element, the sides that its position lies on.
    pub anchors: Vec<SmallVec<[Side; 2]>>,
    /// For each surface, the elements that have an anchor on it.
    pub elements_on: Vec<SmallVec<[usize; 2]>>,
    /// For each cell, whether no allowed faces could part it from the space beyond the box.
    pub is_always_outside: Vec<bool>,
}

impl<'a> Graph<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let complex = &layout.complex;
        // Most planes allow the same faces all over.
        let everywhere =
            |(plane, inner): (u32, usize)| match layout.claims_on(plane, inner).min_by_key(|claim| claim.role) {
                Some(claim) => claim.limits.is_empty().then_some(claim.surface),
                None => Some(NO_SURFACE),
            };
        let by_plane: Vec<[Option<u32>; 2]> =
            (0..complex.planes.len() as u32).map(|plane| [(plane, 0), (plane, 1)].map(everywhere)).collect();
        let mut sides = Vec::with_capacity(2 * complex.facets.len());
        let mut rim = Vec::new();
        for facet in &complex.facets {
            for (inner, known) in by_plane[facet.plane as usize].into_iter().enumerate() {
                let first = || allowing(layout, facet, inner).min_by_key(|claim| claim.role);
                let surface = known.unwrap_or_else(|| first().map_or(NO_SURFACE, |claim| claim.surface));
                rim.extend((facet.cells[1 - inner] == BEYOND && surface == NO_SURFACE).then_some(facet.cells[inner]));
                sides.push((surface, facet.cells[inner]));
            }
        }
        let mut graph = Self {
            layout,
            sides,
            anchors: vec![SmallVec::new(); layout.elements.len()],
            elements_on: vec![SmallVec::new(); layout.claims.len()],
            is_always_outside: Vec::new(),
        };
        let mut outside = vec![false; complex.cell_count()];
        outside[BEYOND as usize] = true;
        graph.spread(rim, false, &mut outside);
        graph.is_always_outside = outside;
        layout.claims.iter().filter(|claim| claim.role == Role::Element).for_each(|claim| graph.anchor(claim));
        graph
    }

    fn anchor(&mut self, claim: &Claim) {
        let complex = &self.layout.complex;
        let plane = &complex.planes[claim.plane as usize];
        if plane.distance(&claim.position).abs() > ON_STRIP {
            return;
        }
        let point = plane.project(&claim.position);
        let is_within = |ends: [Corner; 2]| {
            let [from, to] = ends.map(|end| complex.point(end.vertex));
            (to - from).cross(&plane.normal).dot(&(point - from)) <= COINCIDENT * (to - from).norm()
        };
        for cell in complex.cells_near(&point, 2.0 * COINCIDENT) {
            for &index in complex.facets_of(cell) {
                let (facet, side) = (&complex.facets[index as usize], 2 * index + claim.inner as u32);
                if facet.plane == claim.plane
                    && facet.cells[claim.inner] == cell
                    && is_within_limits(self.layout, facet, claim)
                    && ring_sides(&facet.ring).all(is_within)
                {
                    self.anchors[claim.element].push(side);
                    let elements = &mut self.elements_on[self.sides[side as usize].0 as usize];
                    elements.extend((elements.last() != Some(&claim.element)).then_some(claim.element));
                }
            }
        }
    }

    /// Marks `cells`, and all that must be inside if they are or, without `is_inside`, outside if they are.
    pub fn spread(&self, mut cells: Vec<u32>, is_inside: bool, marks: &mut [bool]) {
        cells.retain(|&cell| !std::mem::replace(&mut marks[cell as usize], true));
        while let Some(cell) = cells.pop() {
            for side in self.sides_of(cell).filter(|side| self.surface(side ^ u32::from(!is_inside)) == NO_SURFACE) {
                let other = self.outer(side);
                if !std::mem::replace(&mut marks[other as usize], true) {
                    cells.push(other);
                }
            }
        }
    }

    /// The sides that have `cell` inside them.
    pub fn sides_of(&self, cell: u32) -> impl Iterator<Item = Side> {
        let facets = self.layout.complex.facets_of(cell).iter();
        facets.map(move |&facet| 2 * facet + u32::from(self.inner(2 * facet) != cell))
    }

    /// The sides that part the cells which are `inside` from the others, rising.
    pub fn exposed(&self, inside: &[bool]) -> impl Iterator<Item = Side> {
        (0..).step_by(2).zip(self.sides.chunks_exact(2)).filter_map(|(side, pair)| {
            let [back, front] = [0, 1].map(|inner| inside[pair[inner].1 as usize]);
            (back != front).then_some(side + u32::from(front))
        })
    }

    pub fn is_exposed(&self, side: Side, inside: &[bool]) -> bool {
        inside[self.inner(side) as usize] && !inside[self.outer(side) as usize]
    }

    /// Whether `element` lies on the surface of the cells that are `inside`.
    pub fn is_honoured(&self, element: usize, inside: &[bool]) -> bool {
        self.anchors[element].iter().any(|&side| self.is_exposed(side, inside))
    }

    /// The exposed sides that `element` lies on or, if there are none, all but lies on.
    pub fn holding(&self, element: usize, inside: &[bool]) -> SmallVec<[Side; 2]> {
        let is_exposed = |side: &Side| self.is_exposed(*side, inside);
        if self.is_honoured(element, inside) {
            return self.anchors[element].iter().copied().filter(is_exposed).collect();
        }
        let (Layout { complex, hand_error, .. }, FaceElement { position, normal, .. }) =
            (self.layout, self.layout.elements[element]);
        let is_near = |&side: &Side| {
            let (facet, out) = (self.facet(side), self.normal(side));
            let plane = &complex.planes[facet.plane as usize];
            let corners: SmallVec<[Point; 8]> = complex.corners(facet).collect();
            let is_left = |[a, b]: [Point; 2]| (b - a).cross(&(position - a)).dot(&plane.normal) >= 0.0;
            let is_close =
                |[a, b]: [Point; 2]| (nearest_on_segment(&position, &a, &b) - position).norm() <= *hand_error;
            self.role(self.surface(side)) == Role::Element
                && out.dot(&normal) > 0.99
                && plane.distance(&position).abs() <= SURVEY.min(*hand_error)
                && (ring_sides(&corners).all(is_left) || ring_sides(&corners).any(is_close))
        };
        let sides = complex.cells_near(&position, *hand_error).into_iter().flat_map(|cell| self.sides_of(cell));
        sides.filter(is_exposed).find(is_near).into_iter().collect()
    }

    pub fn surface(&self, side: Side) -> u32 {
        self.sides[side as usize].0
    }

    pub fn role(&self, surface: u32) -> Role {
        self.layout.claims[surface as usize].role
    }

    pub fn inner(&self, side: Side) -> u32 {
        self.sides[side as usize].1
    }

    pub fn outer(&self, side: Side) -> u32 {
        self.inner(side ^ 1)
    }

    pub fn facet(&self, side: Side) -> &Facet {
        &self.layout.complex.facets[side as usize / 2]
    }

    pub fn area(&self, side: Side) -> f64 {
        self.layout.complex.area(self.facet(side))
    }

    pub fn normal(&self, side: Side) -> Vector {
        let normal = self.layout.complex.planes[self.facet(side).plane as usize].normal;
        if side.is_multiple_of(2) { normal } else { -normal }
    }

    /// Of the claims that allow `side`, the one whose position is nearest to `point` for its element's room.
    pub fn nearest_claim(&self, side: Side, point: &Point) -> Option<&Claim> {
        let own = allowing(self.layout, self.facet(side), side as usize % 2);
        let remoteness =
            |claim: &Claim| (claim.position - point).norm_squared() / self.layout.rooms[claim.element].powi(2);
        own.filter(|claim| claim.surface == self.surface(side)).min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))
    }
}

/// The claims that allow a face on `facet` with its cell number `inner` inside.
fn allowing<'a>(layout: &'a Layout, facet: &'a Facet, inner: usize) -> impl Iterator<Item = &'a Claim> {
    layout.claims_on(facet.plane, inner).filter(|claim| is_within_limits(layout, facet, claim))
}

fn is_within_limits(layout: &Layout, facet: &Facet, claim: &Claim) -> bool {
    let is_behind =
        |limit: &Plane| layout.complex.corners(facet).all(|point| limit.distance(&point) <= 100.0 * ON_PLANE);
    claim.limits.iter().all(is_behind)
}
