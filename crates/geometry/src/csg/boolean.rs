//! The one place that knows the boolean library: polygons in, polygons out.

use std::panic::{AssertUnwindSafe, catch_unwind};

use manifold_rust::{
    manifold::Manifold,
    types::{Error, MeshGL64},
};
use rustc_hash::FxHashSet;

use super::{
    overlay::{Footprint, for_each_overlay},
    room::Room,
};
use crate::{
    Brep, Face, Plane, Point, Source, Surface, Vector,
    brep::{Partition, ring_sides},
    planar,
};

/// In how many ways a body is tried.
pub(super) const TRIES: usize = 6;

/// What the booleans made.
pub(super) struct Combined {
    pub brep: Brep,
    /// Whether its pushed sides are back in their places, and its slivers gone.
    pub is_restored: bool,
}

/// The first sound body that `attempt` makes in one of several ways, or else the best body, in the scene's coordinates.
///
/// Where many faces meet in one plane the library now and then leaves a crack or a fin. Which it is
/// depends on the order of the operands and on whether contact is exact, so each way varies these.
pub(super) fn first_sound(
    tries: usize,
    room: &Room,
    attempt: impl Fn(usize) -> Result<Combined, String>,
) -> Result<Brep, String> {
    let (mut best, mut least_faults) = (Err(String::new()), [true; 3]);
    for way in 0..tries {
        // The library asserts its invariants, and a model must outlive a case that it cannot settle.
        let outcome = catch_unwind(AssertUnwindSafe(|| attempt(way)));
        let outcome = outcome.unwrap_or_else(|_| Err("surfaces meet too closely".into()));
        // The gravest comes first: no body, a flaw, pushed sides.
        let faults = outcome.as_ref().map_or([true; 3], |made| [false, made.brep.flaw().is_some(), !made.is_restored]);
        if way == 0 || faults < least_faults {
            (best, least_faults) = (outcome.map(|made| made.brep), faults);
        }
        if faults == [false; 3] {
            break;
        }
    }
    best.iter_mut().flat_map(|brep| &mut brep.vertices).for_each(|point| *point += room.origin);
    best
}

/// Puts operands in the order of one `way` of [`first_sound`].
pub(super) fn reorder<T>(operands: &mut [T], way: usize) {
    operands.rotate_left(way / 2 % operands.len().max(1));
    if way % 4 == 1 || way % 4 == 2 {
        operands.reverse();
    }
}

/// Boolean operations that remember which face each triangle came from.
pub(super) struct Booleans<'a> {
    faces: Vec<Original>,
    /// For each of `faces`, the rank of its operand and its area.
    footprints: Vec<(usize, Option<Footprint>)>,
    room: &'a Room,
}

/// A face of an operand.
struct Original {
    source: Source,
    surface: Surface,
    /// Whether it looks the other way in the result, as the side of a cut does.
    is_reversed: bool,
}

impl<'a> Booleans<'a> {
    pub fn new(room: &'a Room) -> Self {
        Self { faces: Vec::new(), footprints: Vec::new(), room }
    }

    /// A closed body as an operand. Where faces overlie each other, the lowest `rank` gives the source.
    pub fn solid(&mut self, brep: &Brep, rank: usize, is_reversed: bool) -> Result<Manifold, String> {
        let mut mesh = MeshGL64 { num_prop: 3, ..MeshGL64::default() };
        if !brep.faces.is_empty() {
            mesh.vert_properties = brep.vertices.iter().flat_map(|point| [point.x, point.y, point.z]).collect();
        }
        for face in &brep.faces {
            let triangles = brep.triangulate(face);
            for triangle in &triangles {
                mesh.tri_verts.extend(triangle.map(|vertex| vertex as u64));
                mesh.face_id.push(self.faces.len() as u64);
            }
            self.faces.push(Original { source: face.source, surface: face.surface, is_reversed });
            self.footprints.push((rank, Footprint::new(brep, face, &triangles)));
        }
        checked(Manifold::from_mesh_gl64(&mesh))
    }

    /// What all of `shared` have in common and none of `less` has, as an operand.
    pub fn piece(&mut self, shared: &[Brep], less: &[Brep], rank: usize, is_cut: bool) -> Result<Manifold, String> {
        let solids = shared.iter().map(|brep| self.solid(brep, rank, is_cut)).collect::<Result<_, _>>()?;
        let mut solid = in_pairs(solids, Manifold::intersection)?;
        for brep in less {
            solid = checked(solid.difference(&self.solid(brep, rank, !is_cut)?))?;
        }
        Ok(solid)
    }

    /// The union of `added` less the union of `cut`, with the sides that were `pushed` back on these planes.
    pub fn difference(&self, added: Vec<Manifold>, cut: Vec<Manifold>, pushed: &[Plane]) -> Result<Combined, String> {
        let solid = checked(union(added)?.difference(&union(cut)?))?;
        let overlays = self.overlays();
        let rough = self.polygons(&solid.get_mesh_gl64(-1), &overlays);
        let restored = self.restored(&rough, pushed);
        let (is_restored, mut brep) = (restored.is_some(), restored.unwrap_or(rough));
        let own_faces = |face: &Face| if let Source::Mesh(set) = face.source { &overlays[set][..] } else { &[] };
        if !pushed.is_empty() && overlays.len() < self.faces.len() {
            // A push leaves a step between faces that overlay each other, which has only now gone.
            brep.merge_coplanar_where(self.room.sliver(), |face| own_faces(face).len() > 1);
            brep.drop_straight_vertices(self.room.sliver());
        }
        let owners: Vec<_> = brep.faces.iter().map(|face| self.owner(&brep, face, own_faces(face))).collect();
        for (face, owner) in brep.faces.iter_mut().zip(owners).filter_map(|(face, owner)| Some((face, owner?))) {
            (face.source, face.surface) = (owner.source, owner.surface);
        }
        Ok(Combined { brep, is_restored })
    }

    /// The faces in sets, by rank. Those of one set overlie each other, so any border between them would be by chance.
    fn overlays(&self) -> Vec<Vec<usize>> {
        let mut sets = Partition::new(self.faces.len());
        let outward = |face: usize| {
            let normal = self.footprints[face].1.as_ref().map_or_else(Vector::zeros, |own| own.plane.normal);
            if self.faces[face].is_reversed { -normal } else { normal }
        };
        let is_cut = |face: usize| self.faces[face].is_reversed;
        let is_flat = |face: usize| self.faces[face].surface == Surface::Flat;
        for_each_overlay(&self.footprints, self.room.sliver(), |a, b| {
            if outward(a).dot(&outward(b)) > 0.0 && is_cut(a) == is_cut(b) && is_flat(a) == is_flat(b) {
                sets.join(a, b);
            }
        });
        let mut sets = sets.gather(0..self.faces.len(), |&face| face);
        sets.iter_mut().for_each(|set| set.sort_by_key(|&face| self.footprints[face].0));
        sets
    }

    /// The first of the `originals` that covers some of `face`.
    fn owner(&self, brep: &Brep, face: &Face, originals: &[usize]) -> Option<&Original> {
        let own = (originals.len() > 1).then(|| Footprint::of(brep, face)).flatten();
        let covers = |&&original: &&usize| {
            let both = self.footprints[original].1.as_ref().zip(own.as_ref());
            both.is_some_and(|(original, own)| original.overlies(own, self.room.sliver()))
        };
        originals.iter().find(covers).or(originals.first()).map(|&original| &self.faces[original])
    }

    /// The body with pushed sides back on their true `planes` and with no slivers, unless that would open it.
    fn restored(&self, rough: &Brep, planes: &[Plane]) -> Option<Brep> {
        let (mut brep, reach) = (rough.clone(), 0.1 * self.room.overlap()..3.0 * self.room.overlap());
        for plane in planes {
            let pushed = brep.vertices.iter_mut().filter(|point| reach.contains(&plane.distance(point).abs()));
            pushed.for_each(|point| *point = plane.project(point));
        }
        Some(brep.without_slivers(self.room.sliver()))
            .filter(|brep| brep.faces.is_empty() || brep.check_manifold().is_ok())
    }

    /// Joins the triangles of each of the `overlays` again. For now, a face's source is `Source::Mesh` of its set.
    fn polygons(&self, mesh: &MeshGL64, overlays: &[Vec<usize>]) -> Brep {
        let mut set_of = vec![0; self.faces.len()];
        for (set, faces) in overlays.iter().enumerate() {
            faces.iter().for_each(|&face| set_of[face] = set);
        }
        let stride = (mesh.num_prop as usize).max(3);
        let vertices = mesh.vert_properties.chunks(stride).map(|row| Point::new(row[0], row[1], row[2])).collect();
        let corners = mesh.tri_verts.chunks(3).map(|row| [0, 1, 2].map(|corner| row[corner] as usize));
        let mut triangles: Vec<(usize, [usize; 3])> =
            mesh.face_id.iter().map(|&face| set_of[face as usize]).zip(corners).collect();
        triangles.sort_unstable();

        let mut brep = Brep { vertices, faces: Vec::new() };
        for group in triangles.chunk_by(|a, b| a.0 == b.0) {
            let (source, surface) = (Source::Mesh(group[0].0), self.faces[overlays[group[0].0][0]].surface);
            let faces = joined(group, &brep.vertices, source)
                .unwrap_or_else(|| group.iter().map(|(_, corners)| Face::flat(corners.to_vec(), source)).collect());
            brep.faces.extend(faces.into_iter().map(|face| Face { surface, ..face }));
        }
        brep.drop_straight_vertices(self.room.tolerance());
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
