//! The one place that knows the boolean library: polygons in, polygons out.

use manifold_rust::{
    manifold::Manifold,
    types::{Error, MeshGL64},
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Bounds, Brep, Face, Point, Source, Surface, Vector,
    brep::{Partition, ring_sides},
    planar,
    tolerance::PARALLEL,
};

/// Boolean operations that remember which face each triangle came from.
pub(super) struct Booleans {
    faces: Vec<Original>,
    tolerance: f64,
}

/// A face of an operand.
struct Original {
    source: Source,
    surface: Surface,
    place: Option<(Vector, Bounds)>,
}

impl Original {
    /// Whether two faces that meet in the result lay over each other, so that their border is by chance.
    fn overlies(&self, other: &Self, tolerance: f64) -> bool {
        let (Some((normal, a)), Some((other_normal, b))) = (self.place, other.place) else { return false };
        let shared = || a.max.inf(&b.max) - a.min.sup(&b.min);
        matches!((self.source, other.source), (Source::Segment(a), Source::Segment(b)) if a != b)
            && self.surface == other.surface
            && (normal - other_normal).norm() < PARALLEL
            && shared().iter().filter(|&&length| length > tolerance).count() >= 2
    }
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
            let place = brep.normal(face).zip(brep.face_bounds(face));
            self.faces.push(Original { source: face.source, surface: face.surface, place });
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
        let solid = union(added)?.difference(&union(cut)?);
        Ok(self.polygons(&checked(solid)?.get_mesh_gl64(-1)))
    }

    /// Gives the triangles of faces that overlay each other to one of them.
    fn settle_overlaps(&self, triangles: &mut [(usize, [usize; 3])]) {
        let mut owners = Partition::new(self.faces.len());
        let mut face_at = FxHashMap::default();
        for (face, corners) in triangles.iter() {
            for [from, to] in ring_sides(corners) {
                if let Some(other) = face_at.insert([from.min(to), from.max(to)], *face)
                    && self.faces[*face].overlies(&self.faces[other], self.tolerance)
                {
                    owners.join(*face, other);
                }
            }
        }
        triangles.iter_mut().for_each(|(face, _)| *face = owners.find(*face));
    }

    /// Joins the triangles of each original face again.
    fn polygons(&self, mesh: &MeshGL64) -> Brep {
        let stride = (mesh.num_prop as usize).max(3);
        let vertices = mesh.vert_properties.chunks(stride).map(|row| Point::new(row[0], row[1], row[2])).collect();
        let corners = mesh.tri_verts.chunks(3).map(|row| [0, 1, 2].map(|corner| row[corner] as usize));
        let mut triangles: Vec<(usize, [usize; 3])> =
            mesh.face_id.iter().map(|&face| face as usize).zip(corners).collect();
        self.settle_overlaps(&mut triangles);
        triangles.sort_unstable();

        let mut brep = Brep { vertices, faces: Vec::new() };
        for group in triangles.chunk_by(|a, b| a.0 == b.0) {
            let Original { source, surface, .. } = self.faces[group[0].0];
            let faces = joined(group, &brep.vertices, source)
                .unwrap_or_else(|| group.iter().map(|(_, corners)| Face::flat(corners.to_vec(), source)).collect());
            brep.faces.extend(faces.into_iter().map(|face| Face { surface, ..face }));
        }
        brep.drop_straight_vertices(self.tolerance);
        brep
    }
}

/// The polygons that coplanar triangles make, unless they fold over or one of their border's sides would be lost.
fn joined(triangles: &[(usize, [usize; 3])], vertices: &[Point], source: Source) -> Option<Vec<Face>> {
    let mut sides = FxHashSet::default();
    let (mut area, mut unsigned) = (Vector::zeros(), 0.0);
    for (_, corners) in triangles {
        let [a, b, c] = corners.map(|vertex| vertices[vertex]);
        let own = (b - a).cross(&(c - a));
        (area, unsigned) = (area + own, unsigned + own.norm());
        for [from, to] in ring_sides(corners) {
            if !sides.remove(&[to, from]) {
                sides.insert([from, to]);
            }
        }
    }
    if area.norm() < 0.999 * unsigned {
        return None;
    }
    let mut border: Vec<[usize; 2]> = sides.into_iter().collect();
    border.sort_unstable();
    let faces = planar::faces_left_of(&border, vertices, &area.try_normalize(0.0)?, source);
    (faces.iter().flat_map(Face::sides).count() == border.len()).then_some(faces)
}

/// Solids that lie apart are gathered first, which costs little: a slab then meets all its columns at once.
fn union(solids: Vec<Manifold>) -> Result<Manifold, String> {
    let mut layers: Vec<Vec<Manifold>> = Vec::new();
    for solid in solids {
        let is_apart = |other: &Manifold| !other.bounding_box().does_overlap_box(&solid.bounding_box());
        match layers.iter_mut().find(|layer| layer.iter().all(is_apart)) {
            Some(layer) => layer.push(solid),
            None => layers.push(vec![solid]),
        }
    }
    let layers = layers.into_iter().map(|layer| in_pairs(layer, Manifold::union));
    in_pairs(layers.collect::<Result<_, _>>()?, Manifold::union)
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
