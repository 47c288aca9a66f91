//! Tries one change to a body: pushes through some of its sides, and on until faces that it has close it again.

use std::collections::BinaryHeap;

use super::{
    body::{Body, Change, NO_SIDE},
    faces::{Face, Tracer},
    graph::{FLOOR, Graph, NO_SURFACE, Side},
    pushes::Push,
};

const NONE: u32 = u32::MAX;

/// A flood that flips more cells than this is given up.
const MOST_FLIPPED: usize = 500;

/// A face of more sides than this is not traced again, since each change along its border would take as long as all of it.
/// Its cost hardly changes.
const VAST: usize = 4000;

/// How often a flood goes on through the strays that it has made.
const STAGES: usize = 4;

/// A side that the flood has exposed.
struct Fresh {
    side: Side,
    /// Whether it carries on a face of the body.
    is_attached: bool,
    /// Its entries in `Flood::uses`.
    uses: std::ops::Range<usize>,
}

/// An edge of a fresh side.
#[derive(Clone, Copy)]
struct Use {
    edge: u32,
    fresh: u32,
    /// The use of the same edge before it.
    earlier: u32,
}

/// Work space for changes. Between them, `inside` is that of the body.
pub(super) struct Flood {
    inside: Vec<bool>,
    pub tracer: Tracer,
    flipped: Vec<u32>,
    /// Sides that were exposed or buried.
    touched: Vec<Side>,
    unseen: Vec<Side>,
    fresh: Vec<Fresh>,
    uses: Vec<Use>,
    /// For each edge, its last use.
    last_use: Vec<u32>,
    /// Fresh sides that are not attached, the farthest from their faces first.
    loose: BinaryHeap<(u64, u32)>,
    stack: Vec<u32>,
}

impl Flood {
    pub fn new(graph: &Graph, inside: Vec<bool>) -> Self {
        Self {
            inside,
            tracer: Tracer::new(graph),
            flipped: Vec::new(),
            touched: Vec::new(),
            unseen: Vec::new(),
            fresh: Vec::new(),
            uses: Vec::new(),
            last_use: vec![NONE; graph.layout.complex.edge_count()],
            loose: BinaryHeap::new(),
            stack: Vec::new(),
        }
    }

    /// Keeps up with a change to the body.
    pub fn follow(&mut self, change: &Change) {
        change.cells.iter().for_each(|&cell| self.inside[cell as usize] ^= true);
    }

    /// The change that flips just `cells`, which must leave only allowed faces.
    pub fn flip(&mut self, body: &Body, cells: Vec<u32>) -> Change {
        cells.iter().for_each(|&cell| self.inside[cell as usize] ^= true);
        let sides = cells.iter().flat_map(|&cell| body.graph.sides_of(cell)).flat_map(|side| [side, side ^ 1]);
        let sides = sides.collect();
        let change = self.measure(body, cells, sides);
        self.follow(&change);
        change
    }

    /// The cheapest body that `push` leads to, if it leads to any.
    pub fn change(&mut self, body: &Body, push: &Push) -> Option<Change> {
        let (mut best, mut allowance) = (None::<Change>, push.allowance);
        let mut through = push.sides.clone();
        for _ in 0..STAGES {
            let before = self.flipped.len();
            through.iter().for_each(|&side| _ = self.cross(body, side, push.adds, push.is_forced));
            if self.flipped.len() == before || !self.close(body, push, &mut allowance) {
                break;
            }
            let sides = self.fresh.iter().map(|fresh| fresh.side).chain(self.touched.iter().copied()).collect();
            let change = self.measure(body, self.flipped.clone(), sides);
            let faces =
                change.faces.iter().flat_map(|(surface, faces)| faces.all.iter().map(move |face| (surface, face)));
            let is_new = |(surface, face): &(&u32, &Face)| {
                face.is_stray
                    && !body.faces[**surface as usize].all.iter().any(|old| old.is_stray && old.sides == face.sides)
            };
            through = faces.filter(is_new).flat_map(|(_, face)| face.sides.iter().copied()).collect();
            if best.as_ref().is_none_or(|best| change.cost < best.cost) {
                best = Some(change);
            }
        }
        self.flipped.drain(..).for_each(|cell| self.inside[cell as usize] = !push.adds);
        self.uses.drain(..).for_each(|used| self.last_use[used.edge as usize] = NONE);
        self.touched.clear();
        self.unseen.clear();
        self.fresh.clear();
        self.loose.clear();
        best
    }

    /// Flips the cell beyond `side`, and all that no face could part from it. Says whether it was free to.
    fn cross(&mut self, body: &Body, side: Side, adds: bool, is_forced: bool) -> bool {
        let graph = body.graph;
        let start = graph.inner(side ^ u32::from(adds));
        let is_fixed = if is_forced { &graph.is_always_outside } else { &body.is_fixed };
        if self.inside[start as usize] == adds {
            return true;
        } else if is_fixed[start as usize] {
            return false;
        }
        let mut next = self.flipped.len();
        self.inside[start as usize] = adds;
        self.flipped.push(start);
        while let Some(&cell) = self.flipped.get(next) {
            next += 1;
            for own in graph.sides_of(cell) {
                let (other, side) = (graph.outer(own), own ^ u32::from(!adds));
                if body.inside[other as usize] == adds {
                    self.touched.push(side ^ 1);
                } else if self.inside[other as usize] != adds {
                    if graph.surface(side) == NO_SURFACE {
                        self.inside[other as usize] = adds;
                        self.flipped.push(other);
                    } else {
                        self.unseen.push(side);
                    }
                }
            }
        }
        true
    }

    /// Crosses every fresh side that carries on no face. Fails if too much of them cannot be crossed.
    fn close(&mut self, body: &Body, push: &Push, allowance: &mut f64) -> bool {
        let graph = body.graph;
        loop {
            while let Some(side) = self.unseen.pop() {
                if graph.is_exposed(side, &self.inside) {
                    self.note(body, side, push.barred);
                }
            }
            let Some((_, place)) = self.loose.pop() else { return true };
            let Fresh { side, is_attached, .. } = self.fresh[place as usize];
            if !is_attached && !self.cross(body, side, push.adds, false) {
                *allowance -= graph.area(side);
            }
            if *allowance < 0.0 || self.flipped.len() > MOST_FLIPPED {
                return false;
            }
        }
    }

    fn note(&mut self, body: &Body, side: Side, barred: u32) {
        let graph = body.graph;
        let (surface, place, first) = (graph.surface(side), self.fresh.len() as u32, self.uses.len());
        if surface == FLOOR {
            self.fresh.push(Fresh { side, is_attached: true, uses: 0..0 });
            return;
        }
        let outline = self.tracer.outline(graph, side);
        let point = outline[0].vertex;
        let mut is_attached = false;
        for corner in outline {
            let mut earlier = std::mem::replace(&mut self.last_use[corner.edge as usize], self.uses.len() as u32);
            self.uses.push(Use { edge: corner.edge, fresh: place, earlier });
            is_attached |=
                body.creases[corner.edge as usize].iter().any(|&old| old != NO_SIDE && graph.surface(old) == surface);
            while earlier != NONE {
                let other = &self.fresh[self.uses[earlier as usize].fresh as usize];
                is_attached |= other.is_attached && graph.surface(other.side) == surface;
                earlier = self.uses[earlier as usize].earlier;
            }
        }
        self.fresh.push(Fresh { side, is_attached: false, uses: first..self.uses.len() });
        if is_attached && surface != barred {
            self.attach(graph, place);
        } else {
            let point = graph.layout.complex.point(point);
            let boxes = body.faces[surface as usize].all.iter().filter_map(|face| face.bounds);
            let gaps = boxes.map(|bounds| (point - point.sup(&bounds.min).inf(&bounds.max)).norm_squared());
            self.loose.push((gaps.fold(f64::MAX, f64::min).to_bits(), place));
        }
    }

    /// Attaches a fresh side, and those of its surface that hang together with it.
    fn attach(&mut self, graph: &Graph, place: u32) {
        let surface = graph.surface(self.fresh[place as usize].side);
        self.fresh[place as usize].is_attached = true;
        self.stack.push(place);
        while let Some(place) = self.stack.pop() {
            for own in self.fresh[place as usize].uses.clone() {
                let mut next = self.last_use[self.uses[own].edge as usize];
                while next != NONE {
                    let Use { fresh, earlier, .. } = self.uses[next as usize];
                    let other = &mut self.fresh[fresh as usize];
                    if !other.is_attached
                        && graph.surface(other.side) == surface
                        && graph.is_exposed(other.side, &self.inside)
                    {
                        other.is_attached = true;
                        self.stack.push(fresh);
                    }
                    next = earlier;
                }
            }
        }
    }

    /// The change that has flipped `cells`, and so has exposed or buried some of `sides` and no others.
    fn measure(&mut self, body: &Body, cells: Vec<u32>, mut sides: Vec<Side>) -> Change {
        let graph = body.graph;
        sides.retain(|&side| graph.is_exposed(side, &self.inside) != graph.is_exposed(side, &body.inside));
        sides.sort_unstable_by_key(|&side| (graph.surface(side), side));
        sides.dedup();
        let mut change = Change { cells, sides: Vec::new(), faces: Vec::new(), cost: 0.0, changes_honoured: false };
        for own in sides.chunk_by(|&a, &b| graph.surface(a) == graph.surface(b)) {
            let surface = graph.surface(own[0]);
            for &element in &graph.elements_on[surface as usize] {
                let [was, is] = [&body.inside, &self.inside].map(|inside| graph.is_honoured(element, inside));
                let is_slight = graph.layout.is_slight[element];
                change.cost += f64::from(i8::from(was) - i8::from(is)) * graph.layout.worth(element);
                change.changes_honoured |= was != is && !is_slight && !body.is_marginal[element];
            }
            let old = &body.faces[surface as usize];
            if surface == FLOOR || old.all.iter().any(|face| face.sides.len() > VAST) {
                continue;
            }
            let faces = self.tracer.toggle(graph, old, own);
            change.cost += faces.cost - old.cost;
            change.faces.push((surface, faces));
        }
        Change { sides, ..change }
    }
}
