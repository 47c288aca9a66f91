//! Triangles with true normals, and the lines worth drawing.

use smallvec::SmallVec;

use super::{Brep, Surface, folds};
use crate::{Point, Vector, tolerance};

/// A [`Brep`] made ready to show.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Shaded {
    /// Each face's own copy of its corners, with the surface's normal there.
    pub corners: Vec<(Point, Vector)>,
    /// Indices into `corners`.
    pub triangles: Vec<[usize; 3]>,
    /// For each triangle, the face that it is part of.
    pub triangle_faces: Vec<usize>,
    /// Edges where the surface folds.
    pub creases: Vec<[Point; 2]>,
    /// Edges that leave the body open.
    pub open_edges: Vec<[Point; 2]>,
}

impl Brep {
    /// Triangulates every face, and sorts edges into creases, open edges and those not worth a line.
    pub fn shade(&self) -> Shaded {
        let normals: Vec<Vector> = self.faces.iter().map(|face| self.normal(face).unwrap_or_else(Vector::z)).collect();
        let faces_at = self.faces_at_vertices();

        let mut shaded = Shaded::default();
        let mut corner_of = vec![0; self.vertices.len()];
        for (index, face) in self.faces.iter().enumerate() {
            for &vertex in face.rings().flatten() {
                let point = self.vertices[vertex];
                let normal = match face.surface.is_free_form() {
                    true => self.blended_normal(index, &faces_at[vertex], &normals),
                    false => face.surface.normal_at(&point, &normals[index]),
                };
                corner_of[vertex] = shaded.corners.len();
                shaded.corners.push((point, normal.unwrap_or(normals[index])));
            }
            shaded
                .triangles
                .extend(self.triangulate(face).iter().map(|corners| corners.map(|vertex| corner_of[vertex])));
            shaded.triangle_faces.resize(shaded.triangles.len(), index);
        }
        let edges = self.edges();
        let exceptions = self.exceptions(&edges, &normals);
        for uses in edges.iter() {
            let segment = uses[0].ends.map(|vertex| self.vertices[vertex]);
            match uses {
                [a, b] if a.forward != b.forward => {
                    if folds([a, b].map(|side| (&self.faces[side.face], &normals[side.face])))
                        != exceptions.contains(&a.ends)
                    {
                        shaded.creases.push(segment);
                    }
                }
                _ => shaded.open_edges.push(segment),
            }
        }
        shaded
    }

    /// For each vertex, the faces that have it.
    pub(crate) fn faces_at_vertices(&self) -> Vec<SmallVec<[usize; 4]>> {
        let mut faces_at = vec![SmallVec::new(); self.vertices.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.rings().flatten().for_each(|&vertex| faces_at[vertex].push(index));
        }
        faces_at
    }

    /// The mean normal of the faces `around` a vertex that continue the free-form `face`.
    pub(crate) fn blended_normal(&self, face: usize, around: &[usize], normals: &[Vector]) -> Option<Vector> {
        let (own, surface) = (&normals[face], self.faces[face].surface);
        if surface != Surface::Smooth {
            // A chamfer's straight stretches are far longer than its facets, and must shade as flat.
            let same = around.iter().map(|&other| &self.faces[other]).filter(|other| other.surface == surface);
            return same.map(|other| self.area_vector(other)).sum::<Vector>().try_normalize(0.0);
        }
        let limit = tolerance::CREASE_DEGREES.to_radians().cos();
        let continuing = || around.iter().copied().filter(|&face| normals[face].dot(own) >= limit);
        // A fillet leaves a flat face along that face's normal, so the two shade as one.
        let flat = continuing().filter(|&face| self.faces[face].surface == Surface::Flat);
        let mean =
            |faces: &mut dyn Iterator<Item = usize>| faces.map(|face| normals[face]).sum::<Vector>().try_normalize(0.0);
        mean(&mut { flat }).or_else(|| mean(&mut continuing()))
    }
}
