//! Merges neighbouring faces that lie in one plane.

use rustc_hash::FxHashSet;

use super::{Brep, Face, Surface};
use crate::{Plane, planar, tolerance::FLAT_DEGREES};

impl Brep {
    /// Makes one face, with holes if need be, of flat neighbours from one source that lie within
    /// `tolerance` of one plane. A ring that reaches a hole by a slit loses the slit. A closed body stays closed.
    ///
    /// Vertices left in the middle of a straight edge stay; see [`Self::drop_straight_vertices`].
    pub fn merge_coplanar(&mut self, tolerance: f64) {
        self.merge_coplanar_where(tolerance, |_| true);
    }

    /// As [`Self::merge_coplanar`], among the faces that `may_merge`.
    pub fn merge_coplanar_where(&mut self, tolerance: f64, may_merge: impl Fn(&Face) -> bool) {
        let mut patches = self.flat_patches(tolerance, may_merge);
        patches.sort_by_key(|patch| patch.iter().min().copied());
        let apart = |patch: &[usize]| patch.iter().map(|&face| self.faces[face].clone()).collect();
        self.faces = patches.iter().flat_map(|patch| self.merged(patch).unwrap_or_else(|| apart(patch))).collect();
        self.compact();
    }

    /// Each patch grows from its largest face and is held to that plane, so a gentle curve cannot creep in.
    fn flat_patches(&self, tolerance: f64, may_merge: impl Fn(&Face) -> bool) -> Vec<Vec<usize>> {
        let is_free = |face: &Face| face.surface == Surface::Flat && may_merge(face);
        let mut neighbours = vec![Vec::new(); self.faces.len()];
        for uses in self.edges().iter() {
            let [a, b] = uses else { continue };
            let (first, second) = (&self.faces[a.face], &self.faces[b.face]);
            if a.forward != b.forward && first.source == second.source && is_free(first) && is_free(second) {
                neighbours[a.face].push(b.face);
                neighbours[b.face].push(a.face);
            }
        }
        let areas: Vec<f64> = self.faces.iter().map(|face| self.area_vector(face).norm()).collect();
        let mut largest_first: Vec<usize> = (0..self.faces.len()).collect();
        largest_first.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));

        let mut taken = vec![false; self.faces.len()];
        let mut patches = Vec::new();
        for seed in largest_first {
            if std::mem::replace(&mut taken[seed], true) {
                continue;
            }
            let plane = self.plane(&self.faces[seed]);
            let mut patch = vec![seed];
            let mut visited = 0;
            while let (Some(&face), Some(plane)) = (patch.get(visited), &plane) {
                visited += 1;
                for &next in &neighbours[face] {
                    if !taken[next] && self.lies_in(&self.faces[next], plane, tolerance) {
                        taken[next] = true;
                        patch.push(next);
                    }
                }
            }
            patches.push(patch);
        }
        patches
    }

    fn lies_in(&self, face: &Face, plane: &Plane, tolerance: f64) -> bool {
        let area = self.area_vector(face);
        let length = |[from, to]: [usize; 2]| (self.vertices[to] - self.vertices[from]).norm();
        // A needle's normal is mostly rounding error.
        let is_needle = || area.norm() <= face.sides().map(length).sum::<f64>() * tolerance / 100.0;
        face.rings().flatten().all(|&vertex| plane.distance(&self.vertices[vertex]).abs() <= tolerance)
            && (area.dot(&plane.normal) >= area.norm() * FLAT_DEGREES.to_radians().cos() || is_needle())
    }

    /// The faces within the patch's border, unless there is nothing to merge or some of the border would be lost.
    fn merged(&self, patch: &[usize]) -> Option<Vec<Face>> {
        let seed = &self.faces[*patch.first()?];
        // It takes two triangles and a slit between them for one ring to hold a hole.
        if patch.len() == 1 && seed.outer.len() < 8 {
            return None;
        }
        let sides = || patch.iter().flat_map(|&face| self.faces[face].sides());
        let all: FxHashSet<[usize; 2]> = sides().collect();
        let border: Vec<[usize; 2]> = sides().filter(|&[from, to]| !all.contains(&[to, from])).collect();
        if border.len() == all.len() || seed.surface != Surface::Flat {
            return None;
        }
        let faces = planar::faces_left_of(&border, &self.vertices, &self.normal(seed)?, seed.source);
        (!faces.is_empty() && faces.iter().flat_map(Face::sides).count() == border.len()).then_some(faces)
    }
}
