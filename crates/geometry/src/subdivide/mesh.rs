//! The polygons that pass from one step to the next, in flat lists.

use std::ops::Range;

use super::Scheme;
use crate::{Brep, Face, Point, Surface, Vector};

/// How an edge is to be cut.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    /// The scheme's radius, distance, width or alpha.
    pub size: f64,
    /// The tangent of half the angle by which the surface turns, once it is known.
    pub bend: Option<f64>,
    /// The stretch of an original edge that this one runs along.
    pub stretch: Option<usize>,
}

impl Cut {
    /// The cut of an edge that takes nothing but its size from the step before.
    pub fn across(size: f64) -> Self {
        Self { size, bend: None, stretch: None }
    }
}

/// The tangent of half the angle whose tangent is `bend`. A symmetric cut halves the turn on each side.
pub(super) fn halved(bend: f64) -> f64 {
    bend / (1.0 + (1.0 + bend * bend).sqrt())
}

/// What a face descends from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// An original face, shrunk.
    Original,
    /// The strip along an original edge.
    Strip,
    /// The paper's "faces near a vertex": an original vertex's face, and all that is later made beside it.
    NearVertex,
}

#[derive(Debug, Clone)]
pub(super) struct Patch {
    /// Its outline and holes, in [`Mesh::rings`].
    pub rings: Range<usize>,
    /// Zero if it has no area.
    pub normal: Vector,
    pub kind: Kind,
    /// The original face that gives it its source.
    pub original: usize,
}

#[derive(Debug, Default)]
pub(super) struct Mesh {
    pub points: Vec<Point>,
    /// For each point, the share of the size that the first step found room for.
    pub shares: Vec<f64>,
    /// The point at each corner, ring after ring. A corner's number is also that of the side that leaves it.
    pub corners: Vec<usize>,
    /// Each ring's place in `corners`.
    pub rings: Vec<Range<usize>>,
    pub faces: Vec<Patch>,
    /// One side of each edge that the next step cuts.
    pub cuts: Vec<(usize, Cut)>,
}

impl Mesh {
    pub fn of(brep: &Brep) -> Self {
        let mut mesh =
            Self { points: brep.vertices.clone(), shares: vec![1.0; brep.vertices.len()], ..Self::default() };
        for (index, face) in brep.faces.iter().enumerate() {
            for ring in face.rings() {
                mesh.corners.extend(ring);
                mesh.end_ring();
            }
            mesh.end_face(Kind::Original, index);
        }
        mesh
    }

    /// Makes a ring of the corners added since the last one.
    pub fn end_ring(&mut self) {
        self.rings.push(self.rings.last().map_or(0, |ring| ring.end)..self.corners.len());
    }

    /// Makes a face of the rings ended since the last one.
    pub fn end_face(&mut self, kind: Kind, original: usize) {
        let rings = self.faces.last().map_or(0, |face| face.rings.end)..self.rings.len();
        let area = self.rings[rings.clone()].iter().fold(Vector::zeros(), |sum, ring| sum + self.twice_the_area(ring));
        self.faces.push(Patch { rings, normal: area * (1.0 / area.norm().max(f64::MIN_POSITIVE)), kind, original });
    }

    fn twice_the_area(&self, ring: &Range<usize>) -> Vector {
        let at = |point: usize| self.points[point];
        match self.corners[ring.clone()] {
            [] => Vector::zeros(),
            [a, b, c, d] => (at(c) - at(a)).cross(&(at(d) - at(b))),
            [first, ref rest @ ..] => {
                rest.windows(2).map(|pair| (at(pair[0]) - at(first)).cross(&(at(pair[1]) - at(first)))).sum()
            }
        }
    }

    /// The corners of all rings of `face`.
    pub fn corners_of(&self, face: &Patch) -> Range<usize> {
        self.rings[face.rings.start].start..self.rings[face.rings.end - 1].end
    }

    pub fn rings_of(&self, face: &Patch) -> impl Iterator<Item = &[usize]> + Clone {
        self.rings[face.rings.clone()].iter().map(|ring| &self.corners[ring.clone()])
    }

    pub fn into_brep(self, before: &Brep, scheme: Scheme) -> Brep {
        let face = |patch: &Patch| {
            let original = &before.faces[patch.original];
            let surface = match patch.kind {
                _ if scheme == Scheme::DooSabin => Surface::Smooth,
                Kind::Original => original.surface,
                _ if scheme.is_chamfer() => Surface::Flat,
                _ => Surface::Smooth,
            };
            let mut rings = self.rings_of(patch).map(<[usize]>::to_vec);
            Face { outer: rings.next().unwrap_or_default(), holes: rings.collect(), source: original.source, surface }
        };
        Brep { faces: self.faces.iter().map(face).collect(), vertices: self.points }
    }
}
