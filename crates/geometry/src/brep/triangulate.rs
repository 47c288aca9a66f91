//! Cuts faces into triangles without adding vertices.

use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Triangulation};

use super::{Brep, Face, Welder, ring_sides};
use crate::{Frame, Point2, tolerance::COINCIDENT};

impl Brep {
    /// Triangles over the face's own vertices, wound as the face is, that use every one of its sides.
    ///
    /// A face that crosses itself has no true triangulation. It gets one with the same border and
    /// area vector, so a closed body stays closed and keeps its volume.
    pub fn triangulate(&self, face: &Face) -> Vec<[usize; 3]> {
        let simple = face.holes.is_empty();
        if simple && face.outer.len() <= 3 {
            return fan(&face.outer);
        }
        let triangles = self.normal(face).and_then(|normal| {
            let frame = Frame::facing(&normal);
            let origin = self.vertices[face.outer[0]].coords;
            let flat = |vertex: usize| frame.flatten(&(self.vertices[vertex] - origin));
            if simple && is_convex_quad(&face.outer, flat) {
                return Some(fan(&face.outer));
            }
            delaunay(face, flat).or_else(|| {
                let moved = parted(face, flat);
                delaunay(face, |vertex| moved.get(&vertex).copied().unwrap_or_else(|| flat(vertex)))
            })
        });
        triangles.unwrap_or_else(|| fan(&keyhole(face)))
    }
}

fn fan(ring: &[usize]) -> Vec<[usize; 3]> {
    let triangles = (2..ring.len()).map(|corner| [ring[0], ring[corner - 1], ring[corner]]);
    triangles.filter(|[a, b, c]| a != b && a != c).collect()
}

fn is_convex_quad(ring: &[usize], flat: impl Fn(usize) -> Point2) -> bool {
    let &[a, b, c, d] = ring else { return false };
    let turns_left = |[a, b, c]: [usize; 3]| {
        let (before, after) = (flat(b) - flat(a), flat(c) - flat(b));
        before.perp(&after) > crate::tolerance::PARALLEL * before.norm() * after.norm()
    };
    [[a, b, c], [b, c, d], [c, d, a], [d, a, b]].into_iter().all(turns_left)
}

/// New places, a little into their own corners, for vertices that lie on others, as where blocks touch along an edge.
fn parted(face: &Face, flat: impl Fn(usize) -> Point2) -> FxHashMap<usize, Point2> {
    let (mut welder, mut firsts, mut moved) = (Welder::new(COINCIDENT), Vec::new(), FxHashMap::default());
    for ring in face.rings() {
        for (place, &vertex) in ring.iter().enumerate() {
            let point = flat(vertex);
            match firsts.get(welder.index(point.coords.push(0.0).into())) {
                None => firsts.push(vertex),
                Some(&first) if first == vertex => {}
                Some(_) => {
                    let [back, on] = [ring.len() - 1, 1].map(|step| flat(ring[(place + step) % ring.len()]) - point);
                    let inward = back * on.norm() + on * back.norm();
                    moved.insert(vertex, point + inward * (1e-4 / back.norm().max(on.norm())));
                }
            }
        }
    }
    moved
}

/// One ring that walks out to each hole, round it, and back.
fn keyhole(face: &Face) -> Vec<usize> {
    let closed = |ring: &Vec<usize>| ring.iter().chain(ring.first()).copied().collect::<Vec<_>>();
    let mut ring = closed(&face.outer);
    for hole in &face.holes {
        ring.extend(closed(hole));
        ring.extend(face.outer.first());
    }
    ring
}

/// The constrained Delaunay triangles inside the face, unless its rings cross or overlap.
fn delaunay(face: &Face, flat: impl Fn(usize) -> Point2) -> Option<Vec<[usize; 3]>> {
    let mut mesh = ConstrainedDelaunayTriangulation::<spade::Point2<f64>>::new();
    let mut vertex_of = Vec::new();
    let mut rings = Vec::new();
    for ring in face.rings() {
        let mut handles = Vec::with_capacity(ring.len());
        for &vertex in ring {
            let point = flat(vertex);
            let handle = mesh.insert(spade::mitigate_underflow(spade::Point2::new(point.x, point.y))).ok()?;
            match vertex_of.get(handle.index()) {
                None => vertex_of.push(vertex),
                Some(&earlier) if earlier != vertex => return None,
                Some(_) => {}
            }
            handles.push(handle);
        }
        rings.push(handles);
    }
    let sides = || rings.iter().flat_map(|ring| ring_sides(ring));
    for [from, to] in sides() {
        if from == to || mesh.try_add_constraint(from, to).len() != 1 {
            return None;
        }
    }

    let mut pending = Vec::new();
    for [from, to] in sides() {
        pending.push(mesh.get_edge_from_neighbors(from, to)?.face().as_inner()?);
    }
    let mut taken = vec![false; mesh.num_all_faces()];
    let mut triangles = Vec::with_capacity(vertex_of.len());
    while let Some(triangle) = pending.pop() {
        if std::mem::replace(&mut taken[triangle.fix().index()], true) {
            continue;
        }
        triangles.push(triangle.vertices().map(|corner| vertex_of[corner.fix().index()]));
        for edge in triangle.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge()) {
            pending.push(edge.rev().face().as_inner()?);
        }
    }
    Some(triangles)
}
