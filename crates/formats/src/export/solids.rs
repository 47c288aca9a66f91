//! Splits a closed body into separate solids, each with its cavities.

use std::f64::consts::TAU;

use geometry::{Bounds, Brep, Point};

/// The faces of one connected surface.
pub(super) type Shell = Vec<usize>;

/// For each solid of a closed `brep`, its outer shell and then the shells of its cavities.
pub(super) fn solids(brep: &Brep) -> Vec<Vec<Shell>> {
    let (mut outer, cavities): (Vec<Measured>, Vec<Measured>) =
        shells(brep).into_iter().map(|faces| Measured::new(brep, faces)).partition(|shell| shell.volume >= 0.0);
    // Smallest first, so that a cavity goes to the innermost solid around it.
    outer.sort_by(|a, b| a.volume.total_cmp(&b.volume));
    let mut solids: Vec<Vec<Shell>> = outer.iter().map(|shell| vec![shell.faces.clone()]).collect();
    for cavity in cavities {
        match outer.iter().position(|shell| shell.volume > -cavity.volume && shell.holds(&cavity.triangles)) {
            Some(owner) => solids[owner].push(cavity.faces),
            None => solids.push(vec![cavity.faces]),
        }
    }
    solids.sort_by_key(|shells| shells[0][0]);
    solids
}

fn shells(brep: &Brep) -> Vec<Shell> {
    let mut neighbours = vec![Vec::new(); brep.faces.len()];
    for uses in brep.edges().iter() {
        if let [a, b] = uses {
            neighbours[a.face].push(b.face);
            neighbours[b.face].push(a.face);
        }
    }
    let mut is_reached = vec![false; brep.faces.len()];
    let mut shells = Vec::new();
    for first in 0..brep.faces.len() {
        let (mut shell, mut pending) = (Vec::new(), vec![first]);
        while let Some(face) = pending.pop() {
            if !std::mem::replace(&mut is_reached[face], true) {
                shell.push(face);
                pending.extend(&neighbours[face]);
            }
        }
        shell.sort_unstable();
        shells.extend((!shell.is_empty()).then_some(shell));
    }
    shells
}

struct Measured {
    faces: Shell,
    triangles: Vec<[Point; 3]>,
    bounds: Option<Bounds>,
    /// Negative if it looks inward.
    volume: f64,
}

impl Measured {
    fn new(brep: &Brep, faces: Shell) -> Self {
        let corners = faces.iter().flat_map(|&face| brep.triangulate(&brep.faces[face]));
        let triangles: Vec<[Point; 3]> = corners.map(|corners| corners.map(|vertex| brep.vertices[vertex])).collect();
        let cone = |[a, b, c]: &[Point; 3]| (b - a).cross(&(c - a)).dot(&(a - triangles[0][0])) / 6.0;
        let (volume, bounds) = (triangles.iter().map(cone).sum(), Bounds::around(triangles.iter().flatten().copied()));
        Self { faces, triangles, bounds, volume }
    }

    /// Whether another shell, which does not cross this one, is inside it: the solid angles then sum to a sphere.
    fn holds(&self, other: &[[Point; 3]]) -> bool {
        let Some([a, b, c]) = other.first() else { return false };
        let point = a + ((b - a) + (c - a)) / 3.0;
        let solid_angle = |corners: &[Point; 3]| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize());
            2.0 * a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        };
        self.bounds.is_some_and(|bounds| bounds.overlaps(&Bounds { min: point, max: point }))
            && self.triangles.iter().map(solid_angle).sum::<f64>() > TAU
    }
}
