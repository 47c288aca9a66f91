//! Makes neighbouring faces look the same way.

use smallvec::SmallVec;

use super::Brep;

/// Faces joined across two-face edges.
struct Shell {
    faces: Vec<usize>,
    closed: bool,
}

impl Brep {
    /// Turns faces so that neighbours agree and every closed shell looks outward.
    ///
    /// An open shell keeps the side that most of its area had. A one-sided shell stays open.
    pub fn orient(&mut self) {
        self.orient_shells();
    }

    /// As [`Self::orient`], and returns how many shells there are.
    pub(super) fn orient_shells(&mut self) -> usize {
        let (shells, mut turned) = self.shells();
        for shell in &shells {
            let signed_area = |&face: &usize| {
                let area = self.area_vector(&self.faces[face]).norm();
                if turned[face] { -area } else { area }
            };
            let against_majority = !shell.closed && shell.faces.iter().map(signed_area).sum::<f64>() < 0.0;
            for &face in &shell.faces {
                turned[face] ^= against_majority;
                if turned[face] {
                    self.faces[face].flip();
                }
            }
            if shell.closed && self.volume_of(shell.faces.iter().map(|&face| &self.faces[face])) < 0.0 {
                shell.faces.iter().for_each(|&face| self.faces[face].flip());
            }
        }
        shells.len()
    }

    /// The shells, and for each face whether it disagrees with the first face of its shell.
    fn shells(&self) -> (Vec<Shell>, Vec<bool>) {
        let mut neighbours = vec![SmallVec::<[(usize, bool); 6]>::new(); self.faces.len()];
        let mut on_border = vec![false; self.faces.len()];
        for uses in self.edges().iter() {
            if let [a, b] = uses {
                neighbours[a.face].push((b.face, a.forward == b.forward));
                neighbours[b.face].push((a.face, a.forward == b.forward));
            } else {
                uses.iter().for_each(|side| on_border[side.face] = true);
            }
        }
        let mut turned = vec![false; self.faces.len()];
        let mut reached = vec![false; self.faces.len()];
        let mut shells = Vec::new();
        for first in 0..self.faces.len() {
            if std::mem::replace(&mut reached[first], true) {
                continue;
            }
            let mut faces = Vec::with_capacity(8);
            faces.push(first);
            let mut visited = 0;
            while let Some(&face) = faces.get(visited) {
                visited += 1;
                for &(neighbour, disagrees) in &neighbours[face] {
                    if !std::mem::replace(&mut reached[neighbour], true) {
                        turned[neighbour] = turned[face] != disagrees;
                        faces.push(neighbour);
                    }
                }
            }
            shells.push(Shell { closed: faces.iter().all(|&face| !on_border[face]), faces });
        }
        (shells, turned)
    }
}
