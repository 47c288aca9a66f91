//! A body made ready to draw: cut, kept within the view, and with flat facets.

use std::borrow::Cow;

use super::camera::Projection;
use crate::{
    Bounds, Brep, Face, Plane, Source, Surface,
    brep::Edges,
    tolerance::{COINCIDENT, PARALLEL, SURVEY},
};

/// A face with more sides is cut into triangles, so that no test against one facet is slow.
const MOST_SIDES: usize = 256;

pub(super) struct Subject<'a> {
    pub original: &'a Brep,
    /// In a changed copy, a face's source is `Source::Mesh` of its original's index, or `Source::Floor` on the cut.
    pub brep: Cow<'a, Brep>,
    pub edges: Edges,
    /// Whether the backs of its faces are out of sight.
    pub is_solid: bool,
}

impl<'a> Subject<'a> {
    /// With `is_strict`, faces that are only as uneven as surveyed ones are split as well.
    pub fn new(original: &'a Brep, section: Option<&Plane>, projection: &Projection, is_strict: bool) -> Self {
        let edges = original.edges();
        let is_closed = edges.iter().all(|uses| 2 * uses.iter().filter(|side| side.forward).count() == uses.len());
        let is_solid = is_closed && original.volume() > 0.0;
        let mut subject = Self { original, brep: Cow::Borrowed(original), edges, is_solid };
        if let Some(plane) = section {
            let rim = subject.clip(plane, COINCIDENT);
            if is_solid && !rim.is_empty() {
                subject.copy().cap(&rim, plane, Source::Floor);
            }
        }
        for plane in projection.limits() {
            subject.clip(&plane, projection.near() * 1e-6);
        }
        if let (Some(eye), Some(bounds)) = (projection.eye(), original.bounds()) {
            subject.is_solid &= !bounds.grown(100.0 * projection.near()).overlaps(&Bounds::at(eye));
        }
        subject.split_awkward_faces(is_strict);
        if let Cow::Owned(brep) = &mut subject.brep {
            brep.compact();
            subject.edges = brep.edges();
        }
        subject
    }

    /// The original's face that `facet` is part of; none on the cut.
    pub fn face_of(&self, facet: usize) -> Option<usize> {
        match (&self.brep, self.brep.faces[facet].source) {
            (Cow::Borrowed(_), _) => Some(facet),
            (Cow::Owned(_), Source::Mesh(face)) => Some(face),
            _ => None,
        }
    }

    fn copy(&mut self) -> &mut Brep {
        if let Cow::Borrowed(_) = self.brep {
            let faces = self.brep.to_mut().faces.iter_mut().enumerate();
            faces.for_each(|(index, face)| face.source = Source::Mesh(index));
        }
        self.brep.to_mut()
    }

    fn clip(&mut self, plane: &Plane, tolerance: f64) -> Vec<[usize; 2]> {
        let is_reached = self.brep.vertices.iter().any(|point| plane.distance(point) > tolerance);
        if is_reached { self.copy().clip(plane, tolerance) } else { Vec::new() }
    }

    fn split_awkward_faces(&mut self, is_strict: bool) {
        let awkward: Vec<bool> = self.brep.faces.iter().map(|face| is_awkward(&self.brep, face, is_strict)).collect();
        if !awkward.contains(&true) {
            return;
        }
        let brep = self.copy();
        for (face, is_awkward) in std::mem::take(&mut brep.faces).into_iter().zip(awkward) {
            if is_awkward {
                let triangles =
                    brep.triangulate(&face).into_iter().map(|corners| Face::flat(corners.to_vec(), face.source));
                brep.faces.extend(triangles.map(|triangle| Face { surface: face.surface, ..triangle }));
            } else {
                brep.faces.push(face);
            }
        }
    }
}

/// Whether a face has very many sides, or is too twisted to count as flat.
fn is_awkward(brep: &Brep, face: &Face, is_strict: bool) -> bool {
    let is_twisted = |share: f64, most: f64| {
        let Some(plane) = brep.plane(face) else { return false };
        let limit = most.min(share * (brep.vertices[face.outer[0]] - brep.face_center(face)).norm());
        face.outer.iter().any(|&vertex| plane.distance(&brep.vertices[vertex]).abs() > limit)
    };
    match (face.rings().map(Vec::len).sum::<usize>(), face.surface) {
        (..=3, _) => false,
        (sides, _) if sides > MOST_SIDES => true,
        (_, Surface::Flat | Surface::Smooth | Surface::Chamfer { .. }) if is_strict => is_twisted(PARALLEL, COINCIDENT),
        (_, Surface::Flat) => is_twisted(0.02, 2.0 * SURVEY),
        (_, Surface::Smooth | Surface::Chamfer { .. }) => is_twisted(1e-5, COINCIDENT),
        (_, Surface::Cylinder { .. } | Surface::Sphere { .. } | Surface::Cone { .. }) => false,
    }
}

/// The section plane, moved just off any face that lies in it: a plan at floor level shows the floor uncut.
pub(super) fn clear_of_faces(plane: Plane, bodies: &[&Brep]) -> Plane {
    let lies_in = |body: &Brep, face: &Face| {
        face.outer.iter().all(|&vertex| plane.distance(&body.vertices[vertex]).abs() <= COINCIDENT)
            && body.area_vector(face).norm() > PARALLEL
    };
    let is_flush = bodies.iter().any(|body| body.faces.iter().any(|face| lies_in(body, face)));
    Plane { offset: plane.offset + if is_flush { 10.0 * COINCIDENT } else { 0.0 }, ..plane }
}
