//! The surface between inside and outside cells, as a manifold.

use std::f64::consts::TAU;

use super::complex::{Complex, ON_PLANE};
use crate::{Brep, Face, Plane, Point, Vector, brep::Partition, tolerance::COINCIDENT};

/// A facet that is part of the surface.
#[derive(Debug, Clone, Copy)]
pub(super) struct Side {
    pub facet: u32,
    /// Which of its two cells is inside.
    pub inner: usize,
    pub claim: u32,
}

struct HalfEdge {
    from: u32,
    side: usize,
    next: usize,
    twin: usize,
    /// Whether the body touches itself along the edge.
    is_shared: bool,
}

pub(super) struct Skin {
    /// By rising facet.
    pub sides: Vec<Side>,
    edges: Vec<HalfEdge>,
}

impl Side {
    pub fn plane(&self, complex: &Complex) -> Plane {
        let plane = complex.planes[complex.facets[self.facet as usize].plane as usize];
        if self.inner == 0 { plane } else { plane.flipped() }
    }
}

impl Skin {
    pub fn new(complex: &Complex, sides: Vec<Side>) -> Self {
        let mut edges = Vec::with_capacity(sides.len() * 5);
        let mut ring = Vec::new();
        for (index, side) in sides.iter().enumerate() {
            complex.outline(&complex.facets[side.facet as usize], &mut ring);
            if side.inner == 1 {
                ring.reverse();
            }
            let (first, count) = (edges.len(), ring.len());
            edges.extend(ring.drain(..).enumerate().map(|(place, corner)| HalfEdge {
                from: corner.vertex,
                side: index,
                next: first + (place + 1) % count,
                twin: first + place,
                is_shared: false,
            }));
        }
        let mut skin = Self { sides, edges };
        let key = |(index, edge): (usize, &HalfEdge)| {
            let (from, to) = (edge.from, skin.edges[edge.next].from);
            (u64::from(from.min(to)) << 32 | u64::from(from.max(to)), index)
        };
        let mut keys: Vec<(u64, usize)> = skin.edges.iter().enumerate().map(key).collect();
        keys.sort_unstable_by_key(|key| key.0);
        for uses in keys.chunk_by(|a, b| a.0 == b.0) {
            match *uses {
                [(_, a), (_, b)] => (skin.edges[a].twin, skin.edges[b].twin) = (b, a),
                _ => skin.pair_round_edge(complex, uses.iter().map(|key| key.1).collect()),
            }
        }
        skin
    }

    /// Where the body touches itself along an edge, pairs the two sides of each wedge of material.
    fn pair_round_edge(&mut self, complex: &Complex, uses: Vec<usize>) {
        let normal = |edge: usize| self.sides[self.edges[edge].side].plane(complex).normal;
        let twin = |&own: &usize| {
            let HalfEdge { from, next, .. } = self.edges[own];
            let along = (complex.point(self.edges[next].from) - complex.point(from)).normalize();
            let (inward, down) = (normal(own).cross(&along), -normal(own));
            let angle = |&other: &usize| {
                let leaves: Vector = along.cross(&normal(other));
                leaves.dot(&down).atan2(leaves.dot(&inward)).rem_euclid(TAU)
            };
            let opposed = uses.iter().copied().filter(|&other| self.edges[other].from != from);
            opposed.min_by(|a, b| angle(a).total_cmp(&angle(b))).unwrap_or(own)
        };
        let twins: Vec<usize> = uses.iter().map(twin).collect();
        for (&own, &twin) in uses.iter().zip(&twins) {
            if uses.iter().zip(&twins).any(|pair| pair == (&twin, &own)) {
                (self.edges[own].twin, self.edges[own].is_shared) = (twin, true);
            }
        }
    }

    /// The two sides at each edge.
    pub fn neighbours(&self) -> impl Iterator<Item = (usize, usize)> {
        self.edges.iter().map(|edge| (edge.side, self.edges[edge.twin].side)).filter(|(a, b)| a < b)
    }

    /// Merges neighbours that are `alike` into faces. The result lists the sides of each, and `blank` makes one.
    pub fn to_brep(
        &self,
        complex: &Complex,
        alike: impl Fn(&Side, &Side) -> bool,
        blank: impl Fn(&[usize]) -> Face,
    ) -> (Brep, Vec<Vec<usize>>) {
        let mut sets = Partition::new(self.sides.len());
        for (a, b) in self.neighbours().filter(|&(a, b)| alike(&self.sides[a], &self.sides[b])) {
            sets.join(a, b);
        }
        // A face that would touch itself stays in its convex pieces.
        let mut face_of: Vec<usize> = (0..self.sides.len()).map(|side| sets.find(side)).collect();
        let mut corners: Vec<(usize, u32)> =
            self.borders(&face_of).map(|edge| (face_of[self.edges[edge].side], self.edges[edge].from)).collect();
        corners.sort_unstable();
        let pinched: Vec<usize> = corners.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0].0).collect();
        face_of.iter_mut().enumerate().filter(|(_, face)| pinched.contains(face)).for_each(|(side, face)| *face = side);

        let mut members = vec![Vec::new(); self.sides.len()];
        face_of.iter().enumerate().for_each(|(side, &face)| members[face].push(side));
        let (vertices, rings) = self.trace(complex, &face_of);
        let mut brep = Brep { vertices, faces: Vec::new() };
        for (sides, mut rings) in members.iter().zip(rings).filter(|(sides, _)| !sides.is_empty()) {
            let mut face = blank(sides);
            if rings.len() > 1 {
                let size = |ring: &Vec<usize>| brep.area_vector(&Face::flat(ring.clone(), face.source)).norm();
                rings.sort_by(|a, b| size(a).total_cmp(&size(b)));
            }
            (face.outer, face.holes) = (rings.pop().unwrap_or_default(), rings);
            brep.faces.push(face);
        }
        members.retain(|sides| !sides.is_empty());
        brep.drop_straight_vertices(COINCIDENT / 10.0);
        sharpen(&mut brep, members.iter().map(|sides| self.sides[sides[0]].plane(complex)));
        (brep, members)
    }

    /// The half-edges between two faces.
    fn borders(&self, face_of: &[usize]) -> impl Iterator<Item = usize> {
        (0..self.edges.len()).filter(|&edge| self.is_border(edge, face_of))
    }

    fn is_border(&self, index: usize, face_of: &[usize]) -> bool {
        let edge = &self.edges[index];
        edge.twin == index || face_of[edge.side] != face_of[self.edges[edge.twin].side]
    }

    /// The vertices, one for each fan of sides round a point, and the rings of each face.
    fn trace(&self, complex: &Complex, face_of: &[usize]) -> (Vec<Point>, Vec<Vec<Vec<usize>>>) {
        let count = self.edges.len();
        let mut fans = Partition::new(count);
        for (index, edge) in self.edges.iter().enumerate() {
            fans.join(index, self.edges[edge.twin].next);
        }
        let mut vertices = Vec::new();
        let mut numbers = vec![None; 2 * count];
        let mut vertex = |key: usize, point: Point| {
            *numbers[key].get_or_insert_with(|| {
                vertices.push(point);
                vertices.len() - 1
            })
        };
        let mut rings = vec![Vec::new(); self.sides.len()];
        let mut used = vec![false; count];
        for start in self.borders(face_of) {
            let (mut ring, mut index) = (Vec::new(), start);
            while !std::mem::replace(&mut used[index], true) {
                let edge = &self.edges[index];
                if !self.is_border(index, face_of) {
                    index = self.edges[edge.twin].next;
                    continue;
                }
                let from = complex.point(edge.from);
                ring.push(vertex(fans.find(index), from));
                if edge.is_shared {
                    // Each copy of the edge gets a vertex of its own, in case both copies keep the same ends.
                    let middle = nalgebra::center(&from, &complex.point(self.edges[edge.next].from));
                    ring.push(vertex(count + index.min(edge.twin), middle));
                }
                index = edge.next;
            }
            rings[face_of[self.edges[start].side]].extend((!ring.is_empty()).then_some(ring));
        }
        (vertices, rings)
    }
}

/// Recomputes each vertex from three of its faces' planes, which sheds the rounding of earlier cuts.
fn sharpen(brep: &mut Brep, planes: impl Iterator<Item = Plane>) {
    let mut meeting = vec![smallvec::SmallVec::<[Plane; 4]>::new(); brep.vertices.len()];
    for (face, plane) in brep.faces.iter().zip(planes) {
        face.rings().flatten().for_each(|&vertex| meeting[vertex].push(plane));
    }
    for (point, planes) in brep.vertices.iter_mut().zip(meeting) {
        let exact = planes.windows(3).find_map(|three| Plane::meet(&three[0], &three[1], &three[2]));
        *point = exact.filter(|exact| (exact - *point).norm() < ON_PLANE / 10.0).unwrap_or(*point);
    }
}
