//! Takes a mesh apart into its solids, such as the houses of a street that were saved as one object.

use std::f64::consts::TAU;

use super::{Brep, EdgeUse, Partition};
use crate::{Bounds, Vector, direction};

/// The most faces at an edge that are sorted into solids.
const MOST_AT_AN_EDGE: usize = 16;

/// Faces that leave an edge at less than this angle, in radians, lie on each other.
const COINCIDENT_ANGLE: f64 = 1e-3;

impl Brep {
    /// Each closed solid with its cavities, and then all other faces. Solids may touch and share vertices, edges or walls.
    pub fn separate_solids(&self) -> (Vec<Self>, Self) {
        let mut shells = Partition::new(self.faces.len());
        for uses in self.edges().iter() {
            if let [a, b] = uses {
                shells.join(a.face, b.face);
            } else if uses.len().is_multiple_of(2) && uses.len() <= MOST_AT_AN_EDGE {
                self.pairs_round_material(uses).into_iter().for_each(|[a, b]| shells.join(a, b));
            }
        }
        let (mut solids, mut cavities, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for faces in shells.gather(0..self.faces.len(), |&face| face) {
            let shell = self.excerpt(&faces);
            match shell.bounds().filter(|_| shell.is_closed()).map(|bounds| (shell.volume(), bounds)) {
                Some((volume, bounds)) if volume > 0.0 => solids.push((volume, bounds, shell)),
                Some((_, bounds)) => cavities.push((bounds, faces)),
                None => rest.extend(faces),
            }
        }
        for (inner, faces) in cavities {
            let holds = |outer: &Bounds| outer.min <= inner.min && inner.max <= outer.max;
            let around = solids.iter_mut().filter(|(_, outer, _)| holds(outer));
            match around.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, _, solid)) => solid.append(&self.excerpt(&faces)),
                None => rest.extend(faces),
            }
        }
        (solids.into_iter().map(|(_, _, solid)| solid).collect(), self.excerpt(&rest))
    }

    /// Of the faces at one edge, the pairs that have a wedge of material between them.
    fn pairs_round_material(&self, uses: &[EdgeUse]) -> Vec<[usize; 2]> {
        let [from, to] = uses[0].ends.map(|end| self.vertices[end]);
        let along = direction(to - from).unwrap_or_default();
        // Each face with its normal, and the direction in which it leaves the edge.
        let sides = |forward: bool| {
            let side = |side: &EdgeUse| {
                let normal = self.normal(&self.faces[side.face]).unwrap_or_default();
                (side.face, normal, normal.cross(&along) * if forward { 1.0 } else { -1.0 })
            };
            Vec::from_iter(uses.iter().filter(|side| side.forward == forward).map(side))
        };
        let backward = sides(false);
        let pair = |(face, normal, away): (usize, Vector, Vector)| {
            let wedge =
                |other: &Vector| ((-normal.dot(other)).atan2(away.dot(other)) - COINCIDENT_ANGLE).rem_euclid(TAU);
            Some([face, backward.iter().min_by(|a, b| wedge(&a.2).total_cmp(&wedge(&b.2)))?.0])
        };
        sides(true).into_iter().filter_map(pair).collect()
    }
}
