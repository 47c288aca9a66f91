//! Convex polygons and cells over [`Exact`] planes, and how a plane divides them.

use smallvec::SmallVec;

use super::exact::{Exact, Side};
use crate::{Bounds, Point, Vector};

/// Stands for a node where there is none.
pub(super) const NOWHERE: u32 = u32::MAX;

/// A vertex, and the plane that meets the polygon's own in the edge which starts there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Corner {
    pub vertex: u32,
    pub edge: u32,
}

/// A convex polygon, counter-clockwise as seen from the front of its side.
#[derive(Debug, Clone)]
pub(super) struct Polygon {
    pub side: Side,
    /// The node of the tree that lies before it.
    pub across: u32,
    pub corners: SmallVec<[Corner; 6]>,
}

/// A convex body, as its outward faces.
#[derive(Debug, Clone, Default)]
pub(super) struct Cell(pub Vec<Polygon>);

/// The vertices that one cut has made, each with the ends of its edge.
type Crossings = SmallVec<[([u32; 2], u32); 8]>;
type Signs = SmallVec<[i8; 16]>;

impl Polygon {
    pub fn vertices(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        self.corners.iter().map(|corner| corner.vertex)
    }

    /// Its area, and six times the volume of the cone from `apex` to it.
    pub fn measure(&self, exact: &Exact, apex: &Point) -> (f64, f64) {
        let at = |place: usize| exact.at(self.corners[place].vertex);
        let doubled: Vector = (2..self.corners.len()).map(|end| (at(end - 1) - at(0)).cross(&(at(end) - at(0)))).sum();
        (doubled.norm() / 2.0, doubled.dot(&(at(0) - apex)))
    }

    /// The parts behind and in front of a plane that passes through it.
    pub fn split(&self, exact: &mut Exact, side: Side) -> [Self; 2] {
        let signs: Signs = self.vertices().map(|vertex| exact.sign(side, vertex)).collect();
        self.divide(exact, side, &signs, &mut Crossings::new())
    }

    fn divide(&self, exact: &mut Exact, side: Side, signs: &[i8], crossings: &mut Crossings) -> [Self; 2] {
        let mut parts = [(); 2].map(|()| Self { side: self.side, across: self.across, corners: SmallVec::new() });
        for (place, &corner) in self.corners.iter().enumerate() {
            let next = if place + 1 == self.corners.len() { 0 } else { place + 1 };
            let (own, following) = (signs[place], signs[next]);
            if own == 0 {
                parts[usize::from(following > 0)].corners.push(corner);
                parts[usize::from(following < 0)].corners.push(Corner { edge: side.plane(), ..corner });
                continue;
            }
            parts[usize::from(own > 0)].corners.push(corner);
            if own * following < 0 {
                let ends = [corner.vertex, self.corners[next].vertex];
                let known = crossings.iter().find(|(other, _)| *other == [ends[1], ends[0]]).map(|found| found.1);
                let vertex = known.unwrap_or_else(|| exact.meet([self.side.plane(), corner.edge, side.plane()]));
                crossings.extend(known.is_none().then_some((ends, vertex)));
                parts[usize::from(own > 0)].corners.push(Corner { vertex, edge: side.plane() });
                parts[usize::from(own < 0)].corners.push(Corner { vertex, ..corner });
            }
        }
        parts
    }

    /// The same polygon, seen from its other side.
    pub fn flipped(&self, across: u32) -> Self {
        let count = self.corners.len();
        let corner =
            |place: usize| Corner { edge: self.corners[(place + count - 1) % count].edge, ..self.corners[place] };
        Self { side: self.side.flipped(), across, corners: (0..count).rev().map(corner).collect() }
    }
}

impl Cell {
    pub fn block(exact: &mut Exact, bounds: &Bounds) -> Self {
        let sides = [0, 1, 2].map(|axis| {
            [exact.side(&bounds.min, &Vector::ith(axis, -1.0)), exact.side(&bounds.max, &Vector::ith(axis, 1.0))]
        });
        let plane = |axis: usize, bits: usize| sides[axis][bits >> axis & 1].plane();
        let vertices: [u32; 8] = std::array::from_fn(|bits| exact.meet([0, 1, 2].map(|axis| plane(axis, bits))));
        let rings: [[usize; 4]; 6] =
            [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
        let face = |(face, ring): (usize, &[usize; 4])| {
            let corner = |place: usize| {
                let along = (ring[place] ^ ring[(place + 1) % 4]).trailing_zeros() as usize;
                Corner { vertex: vertices[ring[place]], edge: plane(3 - along - face / 2, ring[place]) }
            };
            Polygon { side: sides[face / 2][face % 2], across: NOWHERE, corners: (0..4).map(corner).collect() }
        };
        Self(rings.iter().enumerate().map(face).collect())
    }

    /// Each of its vertices once.
    pub fn vertices(&self) -> SmallVec<[u32; 32]> {
        let mut vertices: SmallVec<[u32; 32]> = self.0.iter().flat_map(Polygon::vertices).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// A point inside it that is on no plane of symmetry, where a ray would graze the edges of a tidy building.
    pub fn inner_point(&self, exact: &Exact) -> Point {
        let (mut sum, mut weights) = (Vector::zeros(), 0.0);
        for (place, vertex) in self.vertices().into_iter().enumerate() {
            let weight = (place as f64 + 7.0).sqrt();
            (sum, weights) = (sum + exact.at(vertex).coords * weight, weights + weight);
        }
        Point::from(sum / weights)
    }

    /// The heights of its lowest and highest points.
    pub fn heights(&self, exact: &Exact) -> [f64; 2] {
        let heights = self.0.iter().flat_map(Polygon::vertices).map(|vertex| exact.at(vertex).z);
        heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], z| [low.min(z), high.max(z)])
    }

    pub fn volume(&self, exact: &Exact) -> f64 {
        let apex = exact.at(self.0[0].corners[0].vertex);
        self.0.iter().map(|face| face.measure(exact, apex).1).sum::<f64>() / 6.0
    }

    /// The parts behind and in front of a plane that passes through it, which are to be these `nodes`.
    ///
    /// The last face of each is the cut.
    pub fn split(self, exact: &mut Exact, side: Side, nodes: [u32; 2]) -> [Self; 2] {
        let mut parts = [(); 2].map(|()| Vec::with_capacity(self.0.len() + 1));
        // Each edge of the cut: its first corner and its last vertex.
        let (mut crossings, mut rim) = (Crossings::new(), SmallVec::<[(Corner, u32); 8]>::new());
        for face in self.0 {
            let signs: Signs = face.vertices().map(|vertex| exact.sign(side, vertex)).collect();
            let mut border =
                |from: u32, to: u32, face: &Polygon| rim.push((Corner { vertex: to, edge: face.side.plane() }, from));
            if !signs.contains(&-1) {
                parts[1].push(face);
            } else if !signs.contains(&1) {
                let count = signs.len();
                if let Some(place) = (0..count).find(|&place| signs[place] == 0 && signs[(place + 1) % count] == 0) {
                    border(face.corners[place].vertex, face.corners[(place + 1) % count].vertex, &face);
                }
                parts[0].push(face);
            } else {
                let [behind, in_front] = face.divide(exact, side, &signs, &mut crossings);
                if let Some(place) = behind.corners.iter().position(|corner| corner.edge == side.plane()) {
                    border(
                        behind.corners[place].vertex,
                        behind.corners[(place + 1) % behind.corners.len()].vertex,
                        &face,
                    );
                }
                parts[0].push(behind);
                parts[1].push(in_front);
            }
        }
        let following = |(_, end): &&(Corner, u32)| rim.iter().find(|(corner, _)| corner.vertex == *end);
        let corners = std::iter::successors(rim.first(), following).take(rim.len()).map(|edge| edge.0).collect();
        let cut = Polygon { side, across: nodes[1], corners };
        parts[1].push(cut.flipped(nodes[0]));
        parts[0].push(cut);
        parts.map(Self)
    }

    /// What is behind all of `sides`, if that has any volume.
    pub fn within(mut self, exact: &mut Exact, sides: &[Side]) -> Option<Self> {
        for &side in sides {
            match exact.spread(side, self.0.iter().flat_map(Polygon::vertices)) {
                (false, _) => return None,
                (true, true) => [self, _] = self.split(exact, side, [NOWHERE; 2]),
                (true, false) => {}
            }
        }
        Some(self)
    }
}
