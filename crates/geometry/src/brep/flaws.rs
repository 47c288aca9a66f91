//! Tells the user where a closed body is not a sound solid.

use super::{Brep, Defect};
use crate::{Point, Problem, Vector};

/// A point to the millimetre, for a message.
pub fn place(point: &Point) -> String {
    let [x, y, z] = [point.x, point.y, point.z].map(|part| (part * 1e3).round() / 1e3 + 0.0);
    format!("({x}, {y}, {z})")
}

impl Brep {
    /// A warning that names the place, if the surface is not manifold or has a crack or fin of no thickness.
    pub fn flaw(&self) -> Option<Problem> {
        let (what, ends) = self.first_flaw()?;
        let ends = ends.map(|vertex| self.vertices.get(vertex).copied().unwrap_or_default());
        let at = place(&ends[0].lerp(&ends[1], 0.5));
        let message = format!("the solid is not sound: it has {what} at {at}; move the parts that meet there slightly");
        Some(Problem { marks: vec![ends], ..Problem::new(message) })
    }

    fn first_flaw(&self) -> Option<(&'static str, [usize; 2])> {
        let corner = |face: usize| [self.faces[face].outer.first().copied().unwrap_or(0); 2];
        match self.check_manifold() {
            Ok(()) => {}
            Err(Defect::Empty | Defect::InsideOut) => return None,
            Err(Defect::OpenEdge { ends } | Defect::Pierced { ends, .. }) => {
                return Some(("an edge that is not between two faces", ends));
            }
            Err(Defect::Pinched { vertex } | Defect::NotFinite { vertex }) => {
                return Some(("a point where it touches itself", [vertex; 2]));
            }
            Err(Defect::BadRing { face } | Defect::NoArea { face } | Defect::NotFlat { face, .. }) => {
                return Some(("a collapsed face", corner(face)));
            }
        }
        let normals: Vec<Vector> = self.faces.iter().map(|face| self.normal(face).unwrap_or_default()).collect();
        if let Some(face) = normals.iter().position(|normal| *normal == Vector::zeros()) {
            return Some(("a collapsed face", corner(face)));
        }
        let edges = self.edges();
        let fold = edges.iter().find(|uses| normals[uses[0].face].dot(&normals[uses[1].face]) <= -1.0 + 1e-12)?;
        Some(("a crack or fin of no thickness", fold[0].ends))
    }
}
