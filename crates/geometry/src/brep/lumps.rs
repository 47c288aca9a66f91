//! Takes a body apart into the pieces that share no vertex, such as the houses of a town.

use rustc_hash::FxHashMap;

use super::{Brep, Face, Partition};
use crate::{Bounds, overlap::for_each_overlap};

impl Brep {
    /// The pieces that share no vertex, in order of their first faces. A cavity stays with what is round it.
    #[doc(hidden)]
    pub fn split(&self) -> Vec<Self> {
        let shells = self.lumps();
        if shells.len() < 2 {
            return vec![self.clone()];
        }
        let faces = |shell: usize| shells[shell].iter().map(|&face| &self.faces[face]);
        let around = |shell: usize| Bounds::around_all(faces(shell).filter_map(|face| self.face_bounds(face)));
        let boxes: Vec<Option<Bounds>> = (0..shells.len()).map(around).collect();
        let mut sets = Partition::new(shells.len());
        for_each_overlap(&boxes, |a, b| {
            let both = boxes[a].zip(boxes[b]).map(|(a, b)| a.union(&b));
            let is_cavity = |inner: usize, outer: usize| both == boxes[outer] && self.volume_of(faces(inner)) < 0.0;
            if is_cavity(a, b) || is_cavity(b, a) {
                sets.join(a, b);
            }
        });
        let faces_of = |lump: &Vec<usize>| Vec::from_iter(lump.iter().flat_map(|&shell| &shells[shell]).copied());
        sets.gather(0..shells.len(), |&shell| shell).iter().map(|lump| self.excerpt(&faces_of(lump))).collect()
    }

    /// The faces of each piece, rising, in order of their first faces.
    pub(crate) fn lumps(&self) -> Vec<Vec<usize>> {
        let mut sets = Partition::new(self.vertices.len());
        let faces = || (0..self.faces.len()).filter(|&face| !self.faces[face].outer.is_empty());
        for face in faces().map(|face| &self.faces[face]) {
            face.rings().flatten().for_each(|&vertex| sets.join(face.outer[0], vertex));
        }
        sets.gather(faces(), |&face| self.faces[face].outer[0])
    }

    /// As [`Self::lumps`], with those whose boxes overlap as one, such as a house and its rooms.
    pub(crate) fn neighbourhoods(&self) -> Vec<Vec<usize>> {
        let lumps = self.lumps();
        let around =
            |lump: &Vec<usize>| Bounds::around_all(lump.iter().filter_map(|&face| self.face_bounds(&self.faces[face])));
        let mut sets = Partition::new(lumps.len());
        for_each_overlap(&lumps.iter().map(around).collect::<Vec<_>>(), |a, b| sets.join(a, b));
        let faces = |set: Vec<usize>| set.into_iter().flat_map(|lump| &lumps[lump]).copied().collect();
        sets.gather(0..lumps.len(), |&lump| lump).into_iter().map(faces).collect()
    }

    /// Some `faces` as a body of their own. It takes no longer for being part of a large one.
    pub(crate) fn excerpt(&self, faces: &[usize]) -> Self {
        let mut part =
            Self { vertices: Vec::new(), faces: faces.iter().map(|&face| self.faces[face].clone()).collect() };
        let mut renumbered = FxHashMap::with_capacity_and_hasher(2 * faces.len(), Default::default());
        for vertex in part.faces.iter_mut().flat_map(Face::rings_mut).flatten() {
            *vertex = *renumbered.entry(*vertex).or_insert_with(|| {
                part.vertices.push(self.vertices[*vertex]);
                part.vertices.len() - 1
            });
        }
        part
    }

    /// As [`Self::append`], without copying.
    pub(crate) fn absorb(&mut self, mut other: Self) {
        let shift = self.vertices.len();
        other.faces.iter_mut().flat_map(Face::rings_mut).flatten().for_each(|vertex| *vertex += shift);
        self.vertices.append(&mut other.vertices);
        self.faces.append(&mut other.faces);
    }
}
