//! The price of every possible face, as a network whose cheapest cut is a body.

use smallvec::SmallVec;

use super::{
    complex::{BEYOND, Complex, Facet},
    flow::Network,
    layout::{Claim, Layout, Role},
};
use crate::{Point, Vector, brep::ring_sides, tolerance::COINCIDENT};

/// The price of a square metre of seam, and of lid. One of a face is about 1 near its element.
const SEAM_WEIGHT: f64 = 20.0;
const LID_WEIGHT: f64 = 2.0;

/// What honouring an element is worth, in squares of the site's size; a slight step is worth little.
const REWARD: f64 = 1000.0;
const SLIGHT_REWARD: f64 = 0.1;

const NO_ARC: u32 = u32::MAX;

/// A facet as a face that looks one way.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    /// The price of a square metre; infinite if no claim allows the face.
    pub weight: f64,
    pub claim: u32,
    /// Whether it lies outside its element's guessed face.
    pub is_past_fence: bool,
}

const REFUSED: Offer = Offer { weight: f64::INFINITY, claim: 0, is_past_fence: false };

/// A facet that may be part of the surface.
pub(super) struct Candidate {
    pub facet: u32,
    pub cells: [u32; 2],
    pub area: f64,
    /// By the number of the cell that is inside.
    pub offers: [Offer; 2],
    arc: u32,
}

impl Candidate {
    pub fn price(&self, inner: usize) -> f64 {
        self.offers[inner].weight * self.area
    }
}

pub(super) struct Graph {
    /// By rising facet.
    pub candidates: Vec<Candidate>,
    /// For each element, the facets that its position lies on, each with the number of its inner cell.
    pub anchors: Vec<SmallVec<[(u32, usize); 2]>>,
    /// For each cell, its node. All cells that are always outside share node 0.
    nodes: Vec<u32>,
}

impl Graph {
    pub fn new(layout: &Layout) -> (Self, Network) {
        let (complex, outside) = (&layout.complex, always_outside(layout));
        let mut count = 1;
        let mut nodes = vec![0; outside.len()];
        let mut candidates = Vec::new();
        for (index, facet) in (0u32..).zip(&complex.facets) {
            if facet.cells.iter().all(|&cell| outside[cell as usize]) {
                continue;
            }
            for cell in facet.cells.map(|cell| cell as usize) {
                if !outside[cell] && nodes[cell] == 0 {
                    (nodes[cell], count) = (count, count + 1);
                }
            }
            let (area, offers) = (area(complex, facet).max(f64::MIN_POSITIVE), offers(layout, facet));
            candidates.push(Candidate { facet: index, cells: facet.cells, area, offers, arc: NO_ARC });
        }
        let mut network = Network::new(count as usize, candidates.len());
        for candidate in &mut candidates {
            match candidate.cells.map(|cell| nodes[cell as usize]) {
                [node, 0] => network.pull(node, -candidate.price(0)),
                [0, node] => network.pull(node, -candidate.price(1)),
                ends => candidate.arc = network.join(ends, [candidate.price(0), candidate.price(1)]),
            }
        }
        let anchors = anchors(layout, &candidates);
        for (element, own) in anchors.iter().enumerate() {
            for &(facet, inner) in own {
                let ends = complex.facets[facet as usize].cells.map(|cell| nodes[cell as usize]);
                if ends[inner] != 0 {
                    network.pull(ends[inner], reward(layout, element) / own.len() as f64);
                    network.pull(ends[1 - inner], -reward(layout, element) / own.len() as f64);
                }
            }
        }
        (Self { candidates, anchors, nodes }, network)
    }

    /// Adds `amount` to what it costs to have `candidate` as a face with its cell number `inner` inside.
    pub fn raise(&self, network: &mut Network, candidate: &Candidate, inner: usize, amount: f64) {
        match candidate.arc {
            NO_ARC => network.pull(self.nodes[candidate.cells[inner] as usize], -amount),
            arc => network.raise(arc + inner as u32, amount),
        }
    }

    /// For each cell, whether it is inside the cheapest body.
    pub fn cut(&self, network: &mut Network) -> Vec<bool> {
        let is_in = network.cut();
        self.nodes.iter().map(|&node| is_in[node as usize]).collect()
    }
}

pub(super) fn reward(layout: &Layout, element: usize) -> f64 {
    layout.size.powi(2) * if layout.is_slight[element] { SLIGHT_REWARD } else { REWARD }
}

pub(super) fn area(complex: &Complex, facet: &Facet) -> f64 {
    let first = complex.point(facet.ring[0]);
    let wedge = |pair: &[u32]| (complex.point(pair[0]) - first).cross(&(complex.point(pair[1]) - first));
    facet.ring[1..].windows(2).map(wedge).sum::<Vector>().norm() / 2.0
}

/// The cells that no allowed faces could part from the space beyond the box.
fn always_outside(layout: &Layout) -> Vec<bool> {
    let complex = &layout.complex;
    let mut outside = vec![false; complex.cell_count()];
    outside[BEYOND as usize] = true;
    let mut pending: Vec<(&Facet, usize)> =
        complex.facets.iter().filter(|facet| facet.cells[1] == BEYOND).map(|facet| (facet, 0)).collect();
    while let Some((facet, inner)) = pending.pop() {
        let cell = facet.cells[inner];
        if !outside[cell as usize] && layout.claims_for(facet, inner).next().is_none() {
            outside[cell as usize] = true;
            pending.extend(complex.facets_of(cell).map(|facet| (facet, usize::from(facet.cells[0] == cell))));
        }
    }
    outside
}

/// A face costs its area times its distance from its element, counted in that element's elbow room.
///
/// So an element in a crowd keeps to a small face, and the price does not depend on the unit of length.
fn offers(layout: &Layout, facet: &Facet) -> [Offer; 2] {
    let corners = layout.complex.corners(facet);
    let count = facet.ring.len() as f64;
    let middle = Point::from(corners.clone().map(|point| point.coords).sum::<Vector>() / count);
    let spread = corners.map(|point| (point - middle).norm_squared()).sum::<f64>() / count / 3.0;
    let offer = |(index, claim): (u32, &Claim)| {
        let weight = match claim.role {
            Role::Floor => 0.0,
            Role::Element => ((claim.position - middle).norm_squared() + spread).sqrt() / layout.rooms[claim.element],
            Role::Seam => SEAM_WEIGHT,
            Role::Lid => LID_WEIGHT,
        };
        let is_past_fence = claim.role == Role::Element
            && layout.fences[claim.element].iter().any(|fence| fence.distance(&middle) > 0.0);
        Offer { weight, claim: index, is_past_fence }
    };
    [0, 1].map(|inner| {
        layout.claims_for(facet, inner).map(offer).min_by(|a, b| a.weight.total_cmp(&b.weight)).unwrap_or(REFUSED)
    })
}

fn anchors(layout: &Layout, candidates: &[Candidate]) -> Vec<SmallVec<[(u32, usize); 2]>> {
    let complex = &layout.complex;
    let mut anchors = vec![SmallVec::new(); layout.elements.len()];
    for candidate in candidates {
        let (index, facet) = (candidate.facet, &complex.facets[candidate.facet as usize]);
        let plane = &complex.planes[facet.plane as usize];
        for inner in 0..2 {
            for (_, claim) in layout.claims_for(facet, inner).filter(|(_, claim)| claim.role == Role::Element) {
                let is_within = |[from, to]: [u32; 2]| {
                    let along = complex.point(to) - complex.point(from);
                    let outward = along.cross(&plane.normal).dot(&(claim.position - complex.point(from)));
                    outward <= 0.0 || outward <= COINCIDENT * along.norm()
                };
                if plane.distance(&claim.position).abs() <= 0.01 && ring_sides(&facet.ring).all(is_within) {
                    anchors[claim.element].push((index, inner));
                }
            }
        }
    }
    anchors
}
