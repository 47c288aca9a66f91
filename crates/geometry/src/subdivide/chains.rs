//! Joins the creases that run on smoothly into each other, such as the facets' edges round a rim.

use smallvec::SmallVec;

use super::body::Body;
use crate::{
    Vector,
    brep::{Partition, folds},
    tolerance::CREASE_DEGREES,
};

/// For each edge of `body`, in order, the first edge of its chain; none if it is no crease.
pub(super) fn find(body: &Body) -> Vec<Option<usize>> {
    let (brep, sides) = (&body.brep, &body.links.sides);
    let is_curved = brep.faces.iter().any(|face| face.surface != crate::Surface::Flat);
    let normals = || body.mesh.faces.iter().map(|face| face.normal).collect::<Vec<Vector>>();
    let fading = if is_curved { brep.fading_creases(&brep.edges(), &normals()) } else { Default::default() };
    let is_crease = |pair: [usize; 2]| {
        let [from, to] = pair.map(|side| sides[side].from);
        folds(pair.map(|side| sides[side].face).map(|face| (&brep.faces[face], &body.mesh.faces[face].normal)))
            || fading.contains(&[from.min(to), from.max(to)])
    };
    let mut creases_at = vec![SmallVec::<[(usize, usize); 3]>::new(); brep.vertices.len()];
    let mut creases = Vec::new();
    for (edge, pair) in body.links.edges().enumerate() {
        creases.push(is_crease(pair));
        if creases[edge] {
            pair.into_iter().for_each(|side| creases_at[sides[side].from].push((edge, side)));
        }
    }
    let mut chains = Partition::new(creases.len());
    for meeting in &creases_at {
        if let [(a, one), (b, other)] = meeting[..]
            && -sides[one].along.dot(&sides[other].along) > CREASE_DEGREES.to_radians().cos()
        {
            chains.join(a, b);
        }
    }
    (0..creases.len()).map(|edge| creases[edge].then(|| chains.find(edge))).collect()
}
