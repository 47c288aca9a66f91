//! Checks that a [`Brep`] bounds a solid.

use rustc_hash::FxHashMap;

use super::{Brep, Face};
use crate::Point;

/// Why a [`Brep`] is not a solid. Faces and vertices are given by index.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it and its fields are")]
pub enum Defect {
    #[error("there are no faces")]
    Empty,
    #[error("vertex {vertex} is not a finite point")]
    NotFinite { vertex: usize },
    #[error("face {face} has a ring with fewer than three vertices, a repeated one or a missing one")]
    BadRing { face: usize },
    #[error("face {face} has no area")]
    NoArea { face: usize },
    #[error("face {face} lies {distance} m off its plane")]
    NotFlat { face: usize, distance: f64 },
    #[error("the edge between vertices {} and {} is not in two faces that agree", ends[0], ends[1])]
    OpenEdge { ends: [usize; 2] },
    #[error("the surface touches itself at vertex {vertex}")]
    Pinched { vertex: usize },
    #[error("the faces look inward")]
    InsideOut,
    #[error("the edge between vertices {} and {} passes through face {face} at {at}", ends[0], ends[1])]
    Pierced { face: usize, ends: [usize; 2], at: Point },
}

impl Brep {
    /// Checks for a closed, outward, manifold surface of flat faces that does not pass through itself.
    ///
    /// Faces may be off their planes, and edges may dip into faces, by up to `tolerance`.
    pub fn validate(&self, tolerance: f64) -> Result<(), Defect> {
        self.check_manifold()?;
        for (index, face) in self.faces.iter().enumerate() {
            let plane = self.plane(face).ok_or(Defect::NoArea { face: index })?;
            let gaps = face.rings().flatten().map(|&vertex| plane.distance(&self.vertices[vertex]).abs());
            let distance = gaps.fold(0.0, f64::max);
            if distance > tolerance {
                return Err(Defect::NotFlat { face: index, distance });
            }
        }
        if self.volume() <= 0.0 {
            return Err(Defect::InsideOut);
        }
        self.check_piercing(tolerance)
    }

    /// The part of [`Self::validate`] that asks only how the faces are joined.
    pub fn check_manifold(&self) -> Result<(), Defect> {
        if self.faces.is_empty() {
            return Err(Defect::Empty);
        }
        if let Some(vertex) = self.vertices.iter().position(|point| !point.iter().all(|part| part.is_finite())) {
            return Err(Defect::NotFinite { vertex });
        }
        let is_bad = |ring: &Vec<usize>| {
            let mut sorted = ring.clone();
            sorted.sort_unstable();
            ring.len() < 3
                || sorted.windows(2).any(|pair| pair[0] == pair[1])
                || sorted.last() >= Some(&self.vertices.len())
        };
        if let Some(face) = self.faces.iter().position(|face| face.rings().any(is_bad)) {
            return Err(Defect::BadRing { face });
        }
        if let Some(uses) = self.edges().open().next() {
            return Err(Defect::OpenEdge { ends: uses[0].ends });
        }
        // Where two rings of one face touch, the face lies between them, and only its triangles show that.
        self.check_fans().or_else(|_| self.without_holes().check_fans())
    }

    fn without_holes(&self) -> Self {
        let parts = |face: &Face| match face.holes.is_empty() {
            true => vec![face.clone()],
            false => self.triangulate(face).iter().map(|ring| Face::flat(ring.to_vec(), face.source)).collect(),
        };
        Self { vertices: self.vertices.clone(), faces: self.faces.iter().flat_map(parts).collect() }
    }

    /// Walking from face to face round a vertex must meet all of its corners.
    fn check_fans(&self) -> Result<(), Defect> {
        let mut onward = FxHashMap::default();
        let mut corners = vec![(0, 0); self.vertices.len()];
        for ring in self.faces.iter().flat_map(|face| face.rings()) {
            for (place, &before) in ring.iter().enumerate() {
                let (vertex, after) = (ring[(place + 1) % ring.len()], ring[(place + 2) % ring.len()]);
                onward.insert([vertex, before], after);
                corners[vertex] = (corners[vertex].0 + 1, before);
            }
        }
        let is_pinched = |(vertex, &(count, first)): (usize, &(usize, usize))| {
            let step = |&from: &usize| onward.get(&[vertex, from]).copied().filter(|&next| next != first);
            count > 0 && std::iter::successors(Some(first), step).take(count).count() != count
        };
        corners.iter().enumerate().position(is_pinched).map_or(Ok(()), |vertex| Err(Defect::Pinched { vertex }))
    }
}
