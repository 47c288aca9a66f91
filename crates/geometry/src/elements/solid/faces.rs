//! Gathers the sides of one surface into faces.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    complex::Corner,
    cost::{Outline, Ring, WALL_TILT, clearance, cost},
    graph::{Graph, Side},
    layout::Role,
};
use crate::{
    Bounds, Point, Vector,
    brep::{Partition, ring_sides},
};

/// Pieces of one wall that are at least this tall, and at most this far apart in metres, are one face.
const STOREY: f64 = 2.0;
const PILASTER: f64 = 0.75;

/// A tracer forgets the faces that it has found once they hold this many sides.
const MOST_REMEMBERED: usize = 1_000_000;

/// What it costs that a face only just misses its element.
const NEAR_MISS: f64 = 3.0;

/// An element at the edge of a face of this many square metres may belong to a narrow one beside it.
const WIDE_FACE: f64 = 2.0;

const NONE: u32 = u32::MAX;

/// An edge of a side at which its face ends. The face is on its left.
#[derive(Clone, Copy)]
pub(super) struct Border {
    pub edge: u32,
    pub side: Side,
    pub ends: [u32; 2],
}

/// Sides of one surface that hang together.
#[derive(Default)]
pub(super) struct Face {
    /// Rising.
    pub sides: Vec<Side>,
    pub borders: Vec<Border>,
    pub area: f64,
    pub bounds: Option<Bounds>,
    /// Whether it should hold an element and does not.
    pub is_stray: bool,
}

/// All faces of one surface.
#[derive(Default)]
pub(super) struct Faces {
    pub all: Vec<Face>,
    pub cost: f64,
    /// The elements that stand at the very edge of a wide face, or just beyond the edge of any.
    pub marginal: SmallVec<[usize; 2]>,
    /// The exclusive or of the hashes of their sides.
    key: u64,
}

/// Work space for finding faces.
pub(super) struct Tracer {
    /// For each facet that was met, where its outline lies in `corners`, and its area.
    facets: Vec<([u32; 2], f64)>,
    corners: Vec<Corner>,
    /// Many trial changes give a surface the same sides.
    known: FxHashMap<u64, Arc<Faces>>,
    known_sides: usize,
    /// For each edge, its place in `open`. Blank between calls.
    at_edge: Vec<u32>,
    /// For each vertex, a border that starts there. Blank between calls.
    at_vertex: Vec<u32>,
    /// Each edge that was met, with the place of its side, or `NONE` once it was met again.
    open: Vec<(Border, u32)>,
}

/// The finaliser of SplitMix64.
fn hash(side: Side) -> u64 {
    let mixed = (u64::from(side) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

impl Tracer {
    pub fn new(graph: &Graph) -> Self {
        let complex = &graph.layout.complex;
        Self {
            facets: vec![([0; 2], 0.0); complex.facets.len()],
            corners: Vec::new(),
            known: FxHashMap::default(),
            known_sides: 0,
            at_edge: vec![NONE; complex.edge_count()],
            at_vertex: vec![NONE; complex.vertices.len()],
            open: Vec::new(),
        }
    }

    /// The places in `corners` of a side's outline, and its area.
    fn facet(&mut self, graph: &Graph, side: Side) -> (std::ops::Range<usize>, f64) {
        let known = &mut self.facets[side as usize / 2];
        if known.0[1] == 0 {
            let start = self.corners.len() as u32;
            graph.layout.complex.outline(graph.facet(side), &mut self.corners);
            *known = ([start, self.corners.len() as u32], graph.area(side));
        }
        (known.0[0] as usize..known.0[1] as usize, known.1)
    }

    /// The corners of a side, with those where its neighbours were cut.
    pub fn outline(&mut self, graph: &Graph, side: Side) -> &[Corner] {
        let (places, _) = self.facet(graph, side);
        &self.corners[places]
    }

    /// What becomes of the `old` faces of a surface if each of the rising sides `toggled` comes or goes.
    pub fn toggle(&mut self, graph: &Graph, old: &Faces, toggled: &[Side]) -> Arc<Faces> {
        let key = toggled.iter().fold(old.key, |key, &side| key ^ hash(side));
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let mut sides: Vec<Side> = old.all.iter().flat_map(|face| &face.sides).chain(toggled).copied().collect();
        sides.sort();
        let sides: Vec<Side> = sides.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).map(|one| one[0]).collect();
        let faces = Arc::new(Faces { key, ..self.trace(graph, graph.surface(toggled[0]), &sides) });
        self.known_sides += sides.len();
        if self.known_sides > MOST_REMEMBERED {
            self.known.clear();
            self.known_sides = 0;
        }
        self.known.insert(key, faces.clone());
        faces
    }

    /// The faces that the rising `sides` of `surface` make.
    fn trace(&mut self, graph: &Graph, surface: u32, sides: &[Side]) -> Faces {
        let (layout, role) = (graph.layout, graph.role(surface));
        let mut faces = Faces { all: self.gather(graph, sides), ..Faces::default() };
        let all = &mut faces.all;
        let rings: SmallVec<[_; 2]> = all.iter().map(|face| self.rings(graph, face)).collect();
        let mut held: SmallVec<[SmallVec<[Point; 2]>; 2]> = all.iter().map(|_| SmallVec::new()).collect();
        for &element in &graph.elements_on[surface as usize] {
            let position = layout.elements[element].position;
            let is_at_edge = |&place: &usize| clearance(&rings[place], &position) < layout.hand_error;
            let holds =
                |&place: &usize| graph.anchors[element].iter().any(|side| all[place].sides.binary_search(side).is_ok());
            let mut owners: SmallVec<[usize; 2]> = (0..all.len()).filter(holds).collect();
            if owners.is_empty() {
                let Some(near) = (0..all.len()).find(is_at_edge) else { continue };
                owners.push(near);
                faces.marginal.push(element);
                // A change is charged the whole worth of each element that it takes off the surface.
                faces.cost += NEAR_MISS - layout.worth(element);
            } else if owners.iter().all(|place| all[*place].area > WIDE_FACE && is_at_edge(place)) {
                faces.marginal.push(element);
            }
            owners.iter().for_each(|&place| held[place].push(position));
        }
        all.iter_mut().zip(&held).for_each(|(face, held)| face.is_stray = held.is_empty() && role != Role::Lid);
        if role == Role::Element && all.len() > 1 && graph.normal(sides[0]).z.abs() < WALL_TILT {
            bridge_pilasters(all);
        }
        for ((face, held), rings) in all.iter().zip(&held).zip(&rings) {
            let (normal, is_curved) = (graph.normal(face.sides[0]), layout.is_curved(surface));
            let outline = Outline { rings, normal, area: face.area, is_curved };
            faces.cost += cost(&outline, held, face.is_stray.then_some(role));
        }
        faces
    }

    fn gather(&mut self, graph: &Graph, sides: &[Side]) -> Vec<Face> {
        let mut sets = Partition::new(sides.len());
        for (place, &side) in sides.iter().enumerate() {
            let (places, _) = self.facet(graph, side);
            for [from, to] in ring_sides(&self.corners[places]) {
                let slot = &mut self.at_edge[from.edge as usize];
                if *slot == NONE {
                    *slot = self.open.len() as u32;
                    let ends = if side.is_multiple_of(2) { [from.vertex, to.vertex] } else { [to.vertex, from.vertex] };
                    self.open.push((Border { edge: from.edge, side, ends }, place as u32));
                } else {
                    let other = std::mem::replace(&mut self.open[*slot as usize].1, NONE);
                    if other != NONE {
                        sets.join(place, other as usize);
                    }
                }
            }
        }
        let (mut faces, mut face_of) = (Vec::<Face>::new(), vec![0; sides.len()]);
        for (place, &side) in sides.iter().enumerate() {
            let first = sets.find(place);
            if first == place {
                face_of[place] = faces.len();
                let room = if place == 0 { sides.len() } else { 0 };
                let (sides, borders) = (Vec::with_capacity(room), Vec::with_capacity(room + 8));
                faces.push(Face { sides, borders, ..Face::default() });
            }
            face_of[place] = face_of[first];
            faces[face_of[place]].sides.push(side);
            faces[face_of[place]].area += self.facets[side as usize / 2].1;
        }
        for (border, place) in self.open.drain(..) {
            self.at_edge[border.edge as usize] = NONE;
            if place != NONE {
                faces[face_of[place as usize]].borders.push(border);
            }
        }
        for face in &mut faces {
            face.bounds = Bounds::around(face.borders.iter().map(|border| graph.layout.complex.point(border.ends[0])));
        }
        faces
    }

    /// The loops of a face's borders, by the points at which they turn.
    fn rings(&mut self, graph: &Graph, face: &Face) -> SmallVec<[Ring; 1]> {
        let complex = &graph.layout.complex;
        // A face that touches itself has several borders from one vertex.
        let later: SmallVec<[u32; 64]> = (0..)
            .zip(&face.borders)
            .map(|(place, border)| std::mem::replace(&mut self.at_vertex[border.ends[0] as usize], place))
            .collect();
        let mut rings = SmallVec::new();
        for first in &face.borders {
            let (mut vertex, mut ring) = (first.ends[0], Ring::new());
            let (mut leaving, mut arriving) = (None, None);
            while self.at_vertex[vertex as usize] != NONE {
                let place = self.at_vertex[vertex as usize];
                self.at_vertex[vertex as usize] = later[place as usize];
                let [from, to] = face.borders[place as usize].ends.map(|end| complex.point(end));
                if arriving.replace(to - from).is_some_and(|before| turns(&before, &(to - from))) {
                    ring.push(from);
                }
                leaving = leaving.or(arriving);
                vertex = face.borders[place as usize].ends[1];
            }
            if let (Some(before), Some(after)) = (arriving, leaving) {
                ring.extend(turns(&before, &after).then(|| complex.point(vertex)));
                rings.push(ring);
            }
        }
        rings
    }
}

fn turns(before: &Vector, after: &Vector) -> bool {
    before.cross(after).norm_squared() > 1e-12 * before.norm_squared() * after.norm_squared()
}

/// Lets one element hold all the pieces into which pilasters cut a wall.
fn bridge_pilasters(faces: &mut [Face]) {
    let wall =
        |face: &Face| face.bounds.filter(|bounds| bounds.size().z >= STOREY && bounds.size().xy().norm() >= PILASTER);
    let mut held: Vec<Bounds> = faces.iter().filter(|face| !face.is_stray).filter_map(wall).collect();
    while let Some(own) = held.pop() {
        for face in faces.iter_mut().filter(|face| face.is_stray) {
            let Some(other) = wall(face) else { continue };
            let shared = own.max.inf(&other.max) - own.min.sup(&other.min);
            if shared.z >= STOREY && shared.xy().map(|part| part.min(0.0)).norm() <= PILASTER {
                face.is_stray = false;
                held.push(other);
            }
        }
    }
}
