//! Clears away what has no thickness: edges of no length, faces and necks of no width, and spikes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Brep, Face, Partition, Surface, ring_sides};
use crate::{Bounds, Point, Vector, nearest_on_segment, planar};

impl Brep {
    /// The body without what is thinner than `sliver`. It may come out open or pinched, so the caller checks it.
    pub(crate) fn without_slivers(&self, sliver: f64) -> Self {
        let mut brep = self.clone();
        let length = |vertices: &[Point], [from, to]: [usize; 2]| (vertices[from] - vertices[to]).norm();
        let mut merged = Partition::new(brep.vertices.len());
        for [from, to] in brep.faces.iter().flat_map(Face::sides).filter(|&side| length(&brep.vertices, side) <= sliver)
        {
            merged.join(from, to);
        }
        let mut stops: FxHashMap<[usize; 2], Vec<usize>> = FxHashMap::default();
        for [ours, theirs] in brep.faces.iter().flat_map(|face| strips(&brep, face, sliver)) {
            for (side, other) in [(ours, theirs), (theirs, ours)] {
                let [from, to] = side.map(|end| merged.find(end));
                let on_side = other.into_iter().filter(|&vertex| lies_within(&brep, vertex, side, sliver));
                stops.entry([from.min(to), from.max(to)]).or_default().extend(on_side);
            }
            let ends = [[ours[0], theirs[1]], [ours[1], theirs[0]]];
            ends.into_iter()
                .filter(|&pair| length(&brep.vertices, pair) <= sliver)
                .for_each(|[a, b]| merged.join(a, b));
        }
        // Both faces of an edge may have a neck at one place on it.
        for stops in stops.values() {
            let pairs = (0..stops.len()).flat_map(|a| (0..a).map(move |b| [stops[a], stops[b]]));
            pairs.filter(|&pair| length(&brep.vertices, pair) <= sliver).for_each(|[a, b]| merged.join(a, b));
        }
        let necks: Vec<[usize; 2]> = brep.faces.iter().flat_map(|face| necks(&brep, face, sliver)).collect();
        necks.iter().for_each(|&[a, b]| merged.join(a, b));
        let necks: FxHashSet<usize> = necks.iter().map(|neck| merged.find(neck[0])).collect();
        for mut face in std::mem::take(&mut brep.faces) {
            for ring in face.rings_mut() {
                ring.iter_mut().for_each(|vertex| *vertex = merged.find(*vertex));
                drop_spikes(ring, &brep.vertices, sliver);
            }
            face.holes.retain(|hole| hole.len() >= 3);
            let girth: f64 = face.sides().map(|side| length(&brep.vertices, side)).sum();
            if face.outer.len() >= 3 && brep.area_vector(&face).norm() > sliver * girth {
                let strips = strips(&brep, &face, sliver);
                let has_neck = face.surface == Surface::Flat && face.rings().flatten().any(|at| necks.contains(at));
                let pieces = if strips.is_empty() && !has_neck {
                    vec![face]
                } else {
                    without_strips(&brep, &face, &strips, sliver)
                };
                brep.faces.extend(pieces);
            }
        }
        brep.mend_t_junctions(sliver);
        brep.drop_straight_vertices(sliver);
        brep
    }
}

/// Takes out of `ring` the vertices at which it stands still or doubles back.
fn drop_spikes(ring: &mut Vec<usize>, vertices: &[Point], tolerance: f64) {
    let is_spike = |ring: &[usize], place: usize| {
        let [a, b, c] = [ring.len() - 1, 0, 1].map(|step| ring[(place + step) % ring.len()]);
        let (back, on) = (vertices[a] - vertices[b], vertices[c] - vertices[b]);
        a == b || back.dot(&on) > 0.0 && back.cross(&on).norm() <= tolerance * back.norm().max(on.norm())
    };
    while let Some(place) = (0..ring.len()).find(|&place| is_spike(ring, place)) {
        ring.remove(place);
    }
}

/// The pairs of a face's sides that have no width of face between them. They run back along each other, or one ends on
/// the other, as the foot of a turret does on the edge of a roof that it is tangent to.
fn strips(brep: &Brep, face: &Face, tolerance: f64) -> Vec<[[usize; 2]; 2]> {
    if face.surface != Surface::Flat || face.holes.is_empty() && face.outer.len() < 5 {
        return Vec::new();
    }
    let axis = brep.face_bounds(face).as_ref().map_or(0, |bounds: &Bounds| bounds.size().imax());
    let span = |side: [usize; 2]| {
        let [from, to] = side.map(|end| brep.vertices[end][axis]);
        (from.min(to), from.max(to) + tolerance, side)
    };
    let mut sides: Vec<_> = face.sides().map(span).collect();
    sides.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_strip = |pair: &[[usize; 2]; 2]| {
        let [[a, b], [c, d]] = pair.map(|side| side.map(|end| brep.vertices[end]));
        let along = (b - a).normalize();
        let shared = along.dot(&(c - a)).min((b - a).norm()) - along.dot(&(d - a)).max(0.0);
        shared > tolerance && [c, d].iter().all(|end| along.cross(&(end - a)).norm() <= tolerance)
    };
    let ends_on = |[own, other]: [[usize; 2]; 2]| lies_within(brep, own[1], other, tolerance);
    let later = |place: usize| {
        let (sides, own) = (&sides, sides[place]);
        sides[place + 1..].iter().take_while(move |other| other.0 <= own.1).map(move |other| [own.2, other.2])
    };
    (0..sides.len()).flat_map(later).filter(|&[a, b]| is_strip(&[a, b]) || ends_on([a, b]) || ends_on([b, a])).collect()
}

/// Each vertex within a straight side of `face` that a corner of the same face lies on, with that corner.
fn necks(brep: &Brep, face: &Face, tolerance: f64) -> Vec<[usize; 2]> {
    let mut necks = Vec::new();
    for ring in face.rings().filter(|_| face.surface == Surface::Flat) {
        for (place, [before, vertex]) in ring_sides(ring).enumerate() {
            if lies_within(brep, vertex, [before, ring[(place + 2) % ring.len()]], tolerance) {
                let is_there = |&&other: &&usize| {
                    other != vertex && (brep.vertices[other] - brep.vertices[vertex]).norm() <= tolerance
                };
                necks.extend(face.rings().flatten().filter(is_there).map(|&other| [vertex, other]));
            }
        }
    }
    necks
}

/// Whether `vertex` lies on `side`, away from its ends.
fn lies_within(brep: &Brep, vertex: usize, side: [usize; 2], tolerance: f64) -> bool {
    let [point, start, end] = [vertex, side[0], side[1]].map(|vertex| brep.vertices[vertex]);
    (nearest_on_segment(&point, &start, &end) - point).norm() <= tolerance
        && (point - start).norm().min((point - end).norm()) > 2.0 * tolerance
}

/// What is left of `face` without its `strips`. Its neighbours are left with T-junctions.
fn without_strips(brep: &Brep, face: &Face, strips: &[[[usize; 2]; 2]], tolerance: f64) -> Vec<Face> {
    let mut stops: FxHashMap<[usize; 2], Vec<usize>> = FxHashMap::default();
    for (side, other) in strips.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        let [start, end] = side.map(|end| brep.vertices[end]);
        let lies_on = |vertex: &usize| {
            let point = brep.vertices[*vertex];
            (nearest_on_segment(&point, &start, &end) - point).norm() <= tolerance
        };
        stops.entry(side).or_default().extend(other.into_iter().filter(lies_on));
    }
    let mut sides = Vec::new();
    for side in face.sides() {
        let mut path: Vec<usize> = side.into_iter().chain(stops.remove(&side).unwrap_or_default()).collect();
        let reach = |vertex: usize| (brep.vertices[vertex] - brep.vertices[side[0]]).norm();
        path.sort_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        path.dedup();
        sides.extend(ring_sides(&path).take(path.len() - 1));
    }
    let all: FxHashSet<[usize; 2]> = sides.iter().copied().collect();
    sides.retain(|&[from, to]| !all.contains(&[to, from]));
    planar::faces_left_of(&sides, &brep.vertices, &brep.normal(face).unwrap_or_else(Vector::z), face.source)
}
