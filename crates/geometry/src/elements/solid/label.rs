//! Decides which cells are inside, by minimum cuts.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    flow::Network,
    graph::{Graph, reward},
    layout::{Layout, Role},
    skin::{Side, Skin},
};
use crate::{Bounds, brep::Partition};

/// How many times its price a stray face gains in each round, and counts for when rounds are compared.
const STRAY_RAISE: f64 = 9.0;
const STRAY_PRICE: f64 = 30.0;

/// The area of strays that is not worth wider windows or, in a large building, another round, in squares of the site's size.
const SETTLED: f64 = 1e-4;

/// The most rounds of raising.
const ROUNDS: usize = 24;

/// A round is idle if it does not bring the cost below this share.
const GAIN: f64 = 0.95;

/// How many facets idle rounds in a row may visit in all, so that a small building is given more of them.
const PATIENCE: usize = 100_000;

/// Pieces of one wall that are at least this tall, and at most this far apart in metres, are one face.
const STOREY: f64 = 2.0;
const PILASTER: f64 = 0.75;

/// One choice of inside cells.
pub(super) struct Labels {
    pub inside: Vec<bool>,
    pub skin: Skin,
    /// For each side of the skin, its place among the graph's candidates.
    pub places: Vec<usize>,
    /// For each element, the sides of the skin that hold it. It is honoured if there are any.
    pub held: Vec<SmallVec<[usize; 2]>>,
    /// The sides that no element is joined to within their own face.
    pub strays: Vec<usize>,
    /// Whether the strays are too small to matter.
    pub is_settled: bool,
    /// What the faces cost, with strays counted many times.
    face_cost: f64,
    /// That, and the rewards of the elements that are not honoured.
    pub cost: f64,
}

impl Labels {
    pub fn new(layout: &Layout, graph: &Graph, inside: Vec<bool>) -> Self {
        let (mut places, mut sides) = (Vec::new(), Vec::new());
        for (place, candidate) in graph.candidates.iter().enumerate() {
            let [back, front] = candidate.cells.map(|cell| inside[cell as usize]);
            if back != front {
                let inner = usize::from(front);
                places.push(place);
                sides.push(Side { facet: candidate.facet, inner, claim: candidate.offers[inner].claim });
            }
        }
        let skin = Skin::new(&layout.complex, sides);
        let find =
            |anchor: &(u32, usize)| skin.sides.binary_search_by_key(anchor, |side| (side.facet, side.inner)).ok();
        let held: Vec<SmallVec<_>> = graph.anchors.iter().map(|own| own.iter().filter_map(find).collect()).collect();
        let strays = strays(layout, &skin, &held);

        let price = |side: usize| graph.candidates[places[side]].price(skin.sides[side].inner);
        let face_cost =
            (0..places.len()).map(price).sum::<f64>() + STRAY_PRICE * strays.iter().copied().map(price).sum::<f64>();
        let unhonoured = (0..held.len()).filter(|&element| held[element].is_empty());
        let cost = face_cost + unhonoured.map(|element| reward(layout, element)).sum::<f64>();
        let stray_area: f64 = strays.iter().map(|&side| graph.candidates[places[side]].area).sum();
        let is_settled = stray_area <= SETTLED * layout.size.powi(2);
        Self { inside, skin, places, held, strays, is_settled, face_cost, cost }
    }
}

/// The labelling of a layout as it is cut now.
pub(super) struct Labelling {
    pub graph: Graph,
    pub network: Network,
    pub best: Labels,
    /// Whether it has been [settled](Self::settle).
    pub has_tried: bool,
}

impl Labelling {
    /// Makes one minimum cut.
    pub fn new(layout: &Layout) -> Self {
        let (graph, mut network) = Graph::new(layout);
        let best = Labels::new(layout, &graph, graph.cut(&mut network));
        Self { graph, network, best, has_tried: false }
    }

    /// Cuts again and again, each time with the last cut's stray faces dearer, and keeps the best.
    pub fn settle(&mut self, layout: &Layout) {
        if std::mem::replace(&mut self.has_tried, true) {
            return;
        }
        let mut factors = FxHashMap::<(usize, usize), f64>::default();
        let (mut worse, mut idle): (Option<Labels>, usize) = (None, 0);
        let patience = PATIENCE / self.graph.candidates.len().max(1);
        for _ in 1..ROUNDS {
            let last = worse.as_ref().unwrap_or(&self.best);
            if last.strays.is_empty()
                || idle >= patience.clamp(2, ROUNDS / 2)
                || (last.is_settled && patience < ROUNDS / 2)
            {
                break;
            }
            for &side in &last.strays {
                let (place, inner) = (last.places[side], last.skin.sides[side].inner);
                let (candidate, factor) = (&self.graph.candidates[place], factors.entry((place, inner)).or_insert(1.0));
                self.graph.raise(&mut self.network, candidate, inner, candidate.price(inner) * *factor * STRAY_RAISE);
                *factor *= 1.0 + STRAY_RAISE;
            }
            let next = Labels::new(layout, &self.graph, self.graph.cut(&mut self.network));
            idle = if self.best.cost - next.cost > (1.0 - GAIN) * self.best.face_cost { 0 } else { idle + 1 };
            if next.cost < self.best.cost {
                (self.best, worse) = (next, None);
            } else {
                worse = Some(next);
            }
        }
    }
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
    bridge_pilasters(layout, skin, &mut faces);
    let mut is_held = vec![false; skin.sides.len()];
    held.iter().flatten().for_each(|&side| is_held[faces.find(side)] = true);
    (0..skin.sides.len()).filter(|&side| claim(side).role == Role::Element && !is_held[faces.find(side)]).collect()
}

/// Joins the pieces into which pilasters cut a wall, so that one element holds them all.
fn bridge_pilasters(layout: &Layout, skin: &Skin, faces: &mut Partition) {
    let complex = &layout.complex;
    let mut boxes: Vec<Option<Bounds>> = vec![None; skin.sides.len()];
    for (index, side) in skin.sides.iter().enumerate().filter(|(_, side)| side.plane(complex).normal.z.abs() < 0.1) {
        let own = Bounds::around(complex.corners(&complex.facets[side.facet as usize]));
        let all = &mut boxes[faces.find(index)];
        *all = Bounds::around_all(all.iter().copied().chain(own));
    }
    let wall = |(face, bounds): (usize, Option<Bounds>)| {
        let bounds = bounds.filter(|bounds| bounds.size().z >= STOREY && bounds.size().xy().norm() >= PILASTER)?;
        Some((face, layout.surface(skin.sides[face].claim), bounds))
    };
    let walls: Vec<_> = boxes.into_iter().enumerate().filter_map(wall).collect();
    for (place, (first, surface, a)) in walls.iter().enumerate() {
        for (second, _, b) in walls[..place].iter().filter(|(_, other, _)| other == surface) {
            let shared = a.max.inf(&b.max) - a.min.sup(&b.min);
            if shared.z >= STOREY && shared.xy().map(|part| part.min(0.0)).norm() <= PILASTER {
                faces.join(*first, *second);
            }
        }
    }
}
