//! The polygons that pass from one step to the next, in flat lists.

use std::ops::Range;

use crate::{Brep, Point, Vector};

/// How an edge is to be cut.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    /// The scheme's radius, distance, width or alpha.
    pub size: f64,
    /// The tangent of half the angle by which the surface turns, once it is known.
    pub bend: Option<f64>,
    /// The stretch of an original edge that this one runs along.
    pub stretch: Option<usize>,
    /// The number of the curve that an original edge is a chord of.
    pub curve: Option<u32>,
}

impl Cut {
    /// The cut of an edge that takes nothing but its size from the step before.
    pub fn across(size: f64) -> Self {
        Self { size, bend: None, stretch: None, curve: None }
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

/// What a new face stands in for.
#[derive(Debug, Clone, Copy)]
pub(super) enum Parent {
    Face(usize),
    /// By its two sides.
    Edge([usize; 2]),
    /// By a side that leaves it.
    Vertex(usize),
}

#[derive(Debug, Clone)]
pub(super) struct Polygon {
    /// Its outline and holes, in [`Mesh::rings`].
    pub rings: Range<usize>,
    /// Zero if it has no area.
    pub normal: Vector,
    pub kind: Kind,
    /// The original face that gives it its source.
    pub original: usize,
    /// The part of the sharp body that it descends from.
    pub parent: Parent,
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
    pub faces: Vec<Polygon>,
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
            mesh.end_face(Kind::Original, index, Parent::Face(index));
        }
        mesh
    }

    /// Makes a ring of the corners added since the last one.
    pub fn end_ring(&mut self) {
        self.rings.push(self.rings.last().map_or(0, |ring| ring.end)..self.corners.len());
    }

    /// Makes a face of the rings ended since the last one.
    pub fn end_face(&mut self, kind: Kind, original: usize, parent: Parent) {
        let rings = self.faces.last().map_or(0, |face| face.rings.end)..self.rings.len();
        let area = self.rings[rings.clone()].iter().fold(Vector::zeros(), |sum, ring| sum + self.twice_the_area(ring));
        self.faces.push(Polygon {
            rings,
            normal: area * (1.0 / area.norm().max(f64::MIN_POSITIVE)),
            kind,
            original,
            parent,
        });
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
    pub fn corners_of(&self, face: &Polygon) -> Range<usize> {
        self.rings[face.rings.start].start..self.rings[face.rings.end - 1].end
    }

    pub fn rings_of(&self, face: &Polygon) -> impl Iterator<Item = &[usize]> + Clone {
        self.rings[face.rings.clone()].iter().map(|ring| &self.corners[ring.clone()])
    }
}
