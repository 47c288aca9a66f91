//! Puts the bodies of all plots together as one result.

use super::Trimmed;
use crate::{Brep, Face, Source};

pub(super) struct Assembly {
    trimmed: Trimmed,
    /// The faces after these are left from an older result, and only lend their memory.
    written: usize,
}

impl Assembly {
    /// An empty result for `count` elements, written over `spare`.
    ///
    /// When one house of a town has changed, allocating the faces of the others would be most of the work.
    pub fn new(count: usize, mut spare: Brep) -> Self {
        spare.vertices.clear();
        Self { trimmed: Trimmed { brep: spare, areas: vec![0.0; count], problems: Vec::new() }, written: 0 }
    }

    /// Adds a body whose element `i` has `areas[i]` and is number `index(i)` of the scene, and gives its faces.
    pub fn add(&mut self, body: &Brep, areas: &[f64], index: impl Fn(usize) -> usize) -> &mut [Face] {
        areas.iter().enumerate().for_each(|(local, &area)| self.trimmed.areas[index(local)] = area);
        let Brep { vertices, faces } = &mut self.trimmed.brep;
        let (shift, first) = (vertices.len(), self.written);
        vertices.extend_from_slice(&body.vertices);
        self.written += body.faces.len();
        faces.resize_with(faces.len().max(self.written), || Face::flat(Vec::new(), Source::Floor));
        let added = &mut faces[first..self.written];
        for (face, own) in added.iter_mut().zip(&body.faces) {
            face.outer.clear();
            face.outer.extend(own.outer.iter().map(|vertex| vertex + shift));
            if !(face.holes.is_empty() && own.holes.is_empty()) {
                face.holes = own.holes.iter().map(|hole| hole.iter().map(|vertex| vertex + shift).collect()).collect();
            }
            face.surface = own.surface;
            face.source =
                if let Source::Element(local) = own.source { Source::Element(index(local)) } else { own.source };
        }
        added
    }

    pub fn finish(mut self) -> Trimmed {
        self.trimmed.brep.faces.truncate(self.written);
        self.trimmed
    }
}
