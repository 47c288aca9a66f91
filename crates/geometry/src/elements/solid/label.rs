//! Decides which cells are inside, by minimum cuts.

use smallvec::SmallVec;

use super::{
    complex::{BEYOND, Complex, Facet},
    flow::Network,
    layout::{Claim, Layout, Role},
    skin::{Side, Skin},
};
use crate::{Point, Vector, brep::Partition, brep::ring_sides, tolerance::COINCIDENT};

/// The price of a square metre of seam, and of lid. One of a face is about 1 near its element.
const SEAM_WEIGHT: f64 = 20.0;
const LID_WEIGHT: f64 = 2.0;

/// What honouring an element is worth, in squares of the site's size; a slight step is worth little.
const REWARD: f64 = 1000.0;
const SLIGHT_REWARD: f64 = 0.1;

/// How many times its price a stray face gains in each round, and counts for when rounds are compared.
const STRAY_RAISE: f64 = 4.0;
const STRAY_PRICE: f64 = 30.0;

/// The area of strays that is not worth another round, in squares of the site's size.
const SETTLED: f64 = 1e-4;

const NO_ARC: u32 = u32::MAX;

/// One choice of inside cells.
pub(super) struct Labels {
    pub inside: Vec<bool>,
    pub skin: Skin,
    /// For each element, the sides of the skin that hold it. It is honoured if there are any.
    pub held: Vec<SmallVec<[usize; 2]>>,
    /// The sides that no element is joined to within their own face.
    pub strays: Vec<usize>,
    /// Whether the strays are too small to matter.
    pub is_settled: bool,
    /// What the choice costs, strays and unhonoured elements included.
    pub cost: f64,
}

/// A facet's price as a face that looks one way, and the claim that gives it.
#[derive(Clone, Copy)]
struct Offer {
    cost: f64,
    claim: u32,
}

const REFUSED: Offer = Offer { cost: f64::INFINITY, claim: 0 };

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
    let weight = |(index, claim): (u32, &Claim)| {
        let weight = match claim.role {
            Role::Floor => 0.0,
            Role::Element => ((claim.position - middle).norm_squared() + spread).sqrt() / layout.rooms[claim.element],
            Role::Seam => SEAM_WEIGHT,
            Role::Lid => LID_WEIGHT,
        };
        Offer { cost: weight, claim: index }
    };
    [0, 1].map(|inner| {
        let cheapest = layout.claims_for(facet, inner).map(weight).min_by(|a, b| a.cost.total_cmp(&b.cost));
        cheapest.map_or(REFUSED, |offer| Offer { cost: offer.cost * area(&layout.complex, facet), ..offer })
    })
}

/// For each element, the facets that its position lies on, each with the number of its inner cell.
fn anchors(layout: &Layout) -> Vec<SmallVec<[(u32, usize); 2]>> {
    let complex = &layout.complex;
    let mut anchors = vec![SmallVec::new(); layout.elements.len()];
    for (index, facet) in (0..).zip(&complex.facets) {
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

/// The sides that lie in a face which holds no element.
fn strays(layout: &Layout, skin: &Skin, held: &[SmallVec<[usize; 2]>]) -> Vec<usize> {
    let claim = |side: usize| &layout.claims[skin.sides[side].claim as usize];
    let mut faces = Partition::new(skin.sides.len());
    for (a, b) in skin.neighbours() {
        let (own, other) = (claim(a), claim(b));
        let is_one = (own.plane, own.inner) == (other.plane, other.inner) || own.element == other.element;
        if is_one && own.role == other.role {
            faces.join(a, b);
        }
    }
    let mut is_held = vec![false; skin.sides.len()];
    held.iter().flatten().for_each(|&side| is_held[faces.find(side)] = true);
    (0..skin.sides.len()).filter(|&side| claim(side).role == Role::Element && !is_held[faces.find(side)]).collect()
}

/// The cheapest labelling found. Each round makes the last one's stray faces dearer.
pub(super) fn label(layout: &Layout, rounds: usize) -> Labels {
    let complex = &layout.complex;
    let outside = always_outside(layout);
    let reward = |element: usize| layout.size.powi(2) * if layout.is_slight[element] { SLIGHT_REWARD } else { REWARD };

    // All cells that are always outside share node 0.
    let mut count = 1;
    let mut nodes = vec![0; outside.len()];
    let mut live = Vec::new();
    for (index, facet) in (0u32..).zip(&complex.facets) {
        for cell in facet.cells.map(|cell| cell as usize) {
            if !outside[cell] && nodes[cell] == 0 {
                (nodes[cell], count) = (count, count + 1);
            }
        }
        live.extend(facet.cells.iter().any(|&cell| !outside[cell as usize]).then_some(index));
    }
    let mut network = Network::new(count as usize);
    let ends = |facet: u32| complex.facets[facet as usize].cells.map(|cell| nodes[cell as usize]);
    let mut priced: Vec<(u32, [Offer; 2], u32, [f64; 2])> = Vec::with_capacity(live.len());
    for facet in live {
        let offers = offers(layout, &complex.facets[facet as usize]);
        let costs = offers.map(|offer| offer.cost);
        let arc = match ends(facet) {
            [node, 0] => {
                network.pull(node, -costs[0]);
                NO_ARC
            }
            [0, node] => {
                network.pull(node, -costs[1]);
                NO_ARC
            }
            ends => network.join(ends, costs),
        };
        priced.push((facet, offers, arc, costs));
    }
    let anchors = anchors(layout);
    for (element, own) in anchors.iter().enumerate() {
        for &(facet, inner) in own {
            let ends = ends(facet);
            if ends[inner] != 0 {
                network.pull(ends[inner], reward(element) / own.len() as f64);
                network.pull(ends[1 - inner], -reward(element) / own.len() as f64);
            }
        }
    }

    let mut best: Option<Labels> = None;
    for _ in 0..rounds {
        let is_in = network.cut();
        let parting = (0..priced.len()).filter_map(|place| {
            let [back, front] = ends(priced[place].0).map(|node| is_in[node as usize]);
            (back != front).then_some((place, usize::from(front)))
        });
        let parting: Vec<(usize, usize)> = parting.collect();
        let side = |&(place, inner): &(usize, usize)| Side {
            facet: priced[place].0,
            inner,
            claim: priced[place].1[inner].claim,
        };
        let skin = Skin::new(complex, parting.iter().map(side).collect());
        let find = |&(facet, inner): &(u32, usize)| {
            skin.sides.binary_search_by_key(&(facet, inner), |side| (side.facet, side.inner)).ok()
        };
        let held: Vec<SmallVec<[usize; 2]>> = anchors.iter().map(|own| own.iter().filter_map(find).collect()).collect();
        let strays = strays(layout, &skin, &held);

        let price = |side: usize| priced[parting[side].0].1[parting[side].1].cost;
        let cost = (0..parting.len()).map(price).sum::<f64>()
            + STRAY_PRICE * strays.iter().copied().map(price).sum::<f64>()
            + (0..held.len()).filter(|&element| held[element].is_empty()).map(reward).sum::<f64>();
        for &(place, inner) in strays.iter().map(|&side| &parting[side]) {
            let (facet, _, arc, costs) = &mut priced[place];
            let amount = costs[inner] * STRAY_RAISE;
            costs[inner] += amount;
            match *arc {
                NO_ARC => network.pull(ends(*facet)[inner], -amount),
                arc => network.raise(arc + inner as u32, amount),
            }
        }
        let stray_area: f64 =
            strays.iter().map(|&side| area(complex, &complex.facets[skin.sides[side].facet as usize])).sum();
        let is_settled = stray_area <= SETTLED * layout.size.powi(2);
        if best.as_ref().is_none_or(|best| cost < best.cost) {
            let inside = nodes.iter().map(|&node| is_in[node as usize]).collect();
            best = Some(Labels { inside, skin, held, strays, is_settled, cost });
        }
        if is_settled {
            break;
        }
    }
    best.expect("there is at least one round")
}
