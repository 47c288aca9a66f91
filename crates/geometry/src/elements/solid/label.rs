//! A first choice of inside cells, by a minimum cut.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{
    flow::Network,
    graph::{Graph, NO_SURFACE, Side},
    layout::Role,
};

/// The price of a square metre of seam, and of lid. One of a face is about 1 near its element.
const SEAM_WEIGHT: f64 = 20.0;
const LID_WEIGHT: f64 = 2.0;

/// What honouring an element is worth, in squares of the site's size; a slight one is worth little.
const REWARD: f64 = 1000.0;
const SLIGHT_REWARD: f64 = 0.1;

/// This many undecided cells take long enough to price on all cores.
const MANY: usize = 1000;

const NO_NODE: u32 = u32::MAX;

/// The cells that the elements decide by themselves, each marked inside, outside, or neither.
///
/// The cell behind an element is inside and the one before it outside, and so is every cell that no face could part
/// from them. Elements that contradict each other decide nothing.
fn decided(graph: &Graph) -> [Vec<bool>; 2] {
    let firm = graph.anchors.iter().zip(&graph.layout.is_slight).filter(|(_, is_slight)| !**is_slight);
    let mut anchors: Vec<Side> = firm.flat_map(|(own, _)| own.iter().copied()).collect();
    anchors.retain(|&side| !graph.is_always_outside[graph.inner(side) as usize]);
    loop {
        let (mut inside, mut outside) = (vec![false; graph.is_always_outside.len()], graph.is_always_outside.clone());
        graph.spread(anchors.iter().map(|&side| graph.inner(side)).collect(), true, &mut inside);
        graph.spread(anchors.iter().map(|&side| graph.outer(side)).collect(), false, &mut outside);
        let count = anchors.len();
        anchors.retain(|&side| !outside[graph.inner(side) as usize] && !inside[graph.outer(side) as usize]);
        if anchors.len() == count {
            return [inside, outside];
        }
    }
}

/// For each cell, whether it is inside the body that honours the most elements with the cheapest faces.
///
/// Each side costs its `weight` times its usual price.
pub(super) fn cheapest(graph: &Graph, weight: impl Fn(Side) -> f64 + Sync) -> Vec<bool> {
    let price = |side: Side| price(graph, side) * weight(side);
    let layout = graph.layout;
    let [mut inside, outside] = decided(graph);
    let is_free =
        |&cell: &u32| !inside[cell as usize] && !outside[cell as usize] && !layout.complex.facets_of(cell).is_empty();
    let free: Vec<u32> = (0..inside.len() as u32).filter(is_free).collect();
    let mut nodes = vec![NO_NODE; inside.len()];
    (0..).zip(&free).for_each(|(node, &cell)| nodes[cell as usize] = node);

    // The pull of each free cell's decided neighbours, and its links to the free ones after it.
    let links = |(node, &cell): (usize, &u32)| {
        let (mut pull, mut joins) = (0.0, SmallVec::<[(u32, [f64; 2]); 4]>::new());
        for side in graph.sides_of(cell) {
            let other = graph.outer(side) as usize;
            match nodes[other] {
                NO_NODE if inside[other] => pull += price(side ^ 1),
                NO_NODE => pull -= price(side),
                other if node < other as usize => joins.push((other, [side, side ^ 1].map(price))),
                _ => {}
            }
        }
        (pull, joins)
    };
    let links: Vec<_> = if free.len() < MANY {
        free.iter().enumerate().map(links).collect()
    } else {
        free.par_iter().enumerate().map(links).collect()
    };
    let mut network = Network::new(free.len(), 3 * free.len());
    for (node, (pull, joins)) in (0..).zip(links) {
        network.pull(node, pull);
        joins.into_iter().for_each(|(other, costs)| network.join([node, other], costs));
    }
    for (own, &is_slight) in graph.anchors.iter().zip(&layout.is_slight) {
        let reward = layout.size.powi(2) * if is_slight { SLIGHT_REWARD } else { REWARD } / own.len() as f64;
        for &side in own.iter().filter(|&&side| !graph.is_always_outside[graph.inner(side) as usize]) {
            for (cell, pull) in [(graph.inner(side), reward), (graph.outer(side), -reward)] {
                if nodes[cell as usize] != NO_NODE {
                    network.pull(nodes[cell as usize], pull);
                }
            }
        }
    }
    free.iter().zip(network.cut()).for_each(|(&cell, is_inside)| inside[cell as usize] = is_inside);
    inside
}

/// A face costs its area times its distance from its element, counted in that element's room.
///
/// So an element in a crowd keeps to a small face, and the price does not depend on the unit of length.
fn price(graph: &Graph, side: Side) -> f64 {
    if graph.surface(side) == NO_SURFACE {
        return f64::INFINITY;
    }
    let (complex, facet) = (&graph.layout.complex, graph.facet(side));
    let middle = complex.middle(facet);
    let Some(claim) = graph.nearest_claim(side, &middle) else { return f64::INFINITY };
    let weight = match claim.role {
        Role::Floor => 0.0,
        Role::Element => {
            let spread = complex.corners(facet).map(|point| (point - middle).norm_squared()).sum::<f64>();
            let squared = (claim.position - middle).norm_squared() + spread / facet.ring.len() as f64 / 3.0;
            squared.sqrt() / graph.layout.rooms[claim.element]
        }
        Role::Seam => SEAM_WEIGHT,
        Role::Lid => LID_WEIGHT,
    };
    weight * complex.area(facet).max(f64::MIN_POSITIVE)
}
