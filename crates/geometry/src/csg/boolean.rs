//! The one place that knows the boolean library: polygons in, polygons out.

use manifold_rust::{
    manifold::Manifold,
    types::{Error, MeshGL64},
};
use rustc_hash::FxHashSet;

use crate::{Brep, Face, Point, Source, Surface, Vector, brep::ring_sides, planar};

/// Edges shorter than this many tolerances are what pushing sides through each other left behind.
const SLIVER: f64 = 200.0;

/// Boolean operations that remember which face each triangle came from.
pub(super) struct Booleans {
    faces: Vec<(Source, Surface)>,
    tolerance: f64,
}

impl Booleans {
    pub fn new(tolerance: f64) -> Self {
        Self { faces: Vec::new(), tolerance }
    }

    /// A closed body as an operand.
    pub fn solid(&mut self, brep: &Brep) -> Result<Manifold, String> {
        let mut mesh = MeshGL64 { num_prop: 3, ..MeshGL64::default() };
        if !brep.faces.is_empty() {
            mesh.vert_properties = brep.vertices.iter().flat_map(|point| [point.x, point.y, point.z]).collect();
        }
        for face in &brep.faces {
            for triangle in brep.triangulate(face) {
                mesh.tri_verts.extend(triangle.map(|vertex| vertex as u64));
                mesh.face_id.push(self.faces.len() as u64);
            }
            self.faces.push((face.source, face.surface));
        }
        checked(Manifold::from_mesh_gl64(&mesh))
    }

    /// What all of `breps` share.
    pub fn intersection(&mut self, breps: &[Brep]) -> Result<Manifold, String> {
        let solids = breps.iter().map(|brep| self.solid(brep)).collect::<Result<_, _>>()?;
        in_pairs(solids, Manifold::intersection)
    }

    /// The union of `added` less the union of `cut`.
    pub fn difference(&self, added: Vec<Manifold>, cut: Vec<Manifold>) -> Result<Brep, String> {
        let solid = in_pairs(added, Manifold::union)?.difference(&in_pairs(cut, Manifold::union)?);
        let solid = checked(checked(solid)?.simplify(SLIVER * self.tolerance))?;
        Ok(self.polygons(&solid.get_mesh_gl64(-1)))
    }

    /// Joins the triangles of each original face again.
    fn polygons(&self, mesh: &MeshGL64) -> Brep {
        let stride = (mesh.num_prop as usize).max(3);
        let vertices = mesh.vert_properties.chunks(stride).map(|row| Point::new(row[0], row[1], row[2])).collect();
        let corners = mesh.tri_verts.chunks(3).map(|row| [0, 1, 2].map(|corner| row[corner] as usize));
        let mut triangles: Vec<(u64, [usize; 3])> = mesh.face_id.iter().copied().zip(corners).collect();
        triangles.sort_unstable();

        let mut brep = Brep { vertices, faces: Vec::new() };
        for group in triangles.chunk_by(|a, b| a.0 == b.0) {
            let (source, surface) = self.faces[group[0].0 as usize];
            let faces = joined(group, &brep.vertices, source)
                .unwrap_or_else(|| group.iter().map(|(_, corners)| Face::flat(corners.to_vec(), source)).collect());
            brep.faces.extend(faces.into_iter().map(|face| Face { surface, ..face }));
        }
        brep.drop_straight_vertices(SLIVER * self.tolerance);
        brep
    }
}

/// The polygons that coplanar triangles make, unless that would lose one of their border's sides.
fn joined(triangles: &[(u64, [usize; 3])], vertices: &[Point], source: Source) -> Option<Vec<Face>> {
    let mut sides = FxHashSet::default();
    let mut area = Vector::zeros();
    for (_, corners) in triangles {
        let [a, b, c] = corners.map(|vertex| vertices[vertex]);
        area += (b - a).cross(&(c - a));
        for [from, to] in ring_sides(corners) {
            if !sides.remove(&[to, from]) {
                sides.insert([from, to]);
            }
        }
    }
    let mut border: Vec<[usize; 2]> = sides.into_iter().collect();
    border.sort_unstable();
    let faces = planar::faces_left_of(&border, vertices, &area.try_normalize(0.0)?, source);
    (faces.iter().flat_map(Face::sides).count() == border.len()).then_some(faces)
}

/// Combines neighbours round by round, so that no operand is worked over once for every other.
fn in_pairs(mut solids: Vec<Manifold>, operation: fn(&Manifold, &Manifold) -> Manifold) -> Result<Manifold, String> {
    while solids.len() > 1 {
        let combine = |pair: &[Manifold]| match pair {
            [a, b] => checked(operation(a, b)),
            _ => Ok(pair[0].clone()),
        };
        solids = solids.chunks(2).map(combine).collect::<Result<_, _>>()?;
    }
    Ok(solids.pop().unwrap_or_else(Manifold::empty))
}

fn checked(solid: Manifold) -> Result<Manifold, String> {
    match solid.status() {
        Error::NoError => Ok(solid),
        Error::NotManifold => Err("one is not a closed surface".into()),
        other => Err(format!("{other:?}")),
    }
}
