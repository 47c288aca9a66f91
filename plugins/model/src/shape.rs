//! What is shown of a body.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use geometry::{Bounds, Brep, Plane, Point, Source, Vector, brep::Shaded, tolerance::COINCIDENT};
use scene::{
    Body, Origin, Scene,
    parts::{Look, Material, elements::leaves},
};

use crate::Piece;

/// A body as triangles and lines. While the body is unchanged, so are its `Arc`s.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Shape {
    /// What made the body.
    pub origin: Origin,
    /// The body.
    pub brep: Arc<Brep>,
    /// Its triangles and lines.
    pub shaded: Arc<Shaded>,
    /// The box around them.
    pub bounds: Option<Bounds>,
    /// The material of each face.
    pub materials: Arc<[Material]>,
    /// Its triangles and lines, ready to upload.
    pub pieces: Arc<[Piece]>,
    /// Whether the body has faces and no open edge.
    pub is_closed: bool,
    /// Its triangles before any were hidden.
    pub(crate) whole: Arc<Shaded>,
    /// The looks that it was made with.
    looks: Vec<(Source, Look)>,
}

impl Shape {
    /// The triangles that `sources` make, with no lines.
    pub fn faces_of(&self, sources: &BTreeSet<Source>) -> Shaded {
        let (mut own, whole) = (Shaded::default(), &self.shaded);
        let is_chosen: Vec<bool> = self.brep.faces.iter().map(|face| sources.contains(&face.source)).collect();
        for (triangle, &face) in whole.triangles.iter().zip(&whole.triangle_faces).filter(|(_, face)| is_chosen[**face])
        {
            own.triangles.push([0, 1, 2].map(|corner| own.corners.len() + corner));
            own.corners.extend(triangle.map(|corner| whole.corners[corner]));
            own.triangle_faces.push(face);
        }
        own
    }

    /// Whether this still shows `body`.
    pub(crate) fn shows(&self, body: &Body, looks: &BTreeMap<Source, Look>) -> bool {
        Arc::ptr_eq(&self.brep, &body.brep) && self.looks == looks_in(&body.brep, looks)
    }

    pub(crate) fn of(body: &Body, scene: &Scene, looks: &BTreeMap<Source, Look>) -> Self {
        let face_looks: Vec<Look> =
            body.brep.faces.iter().map(|face| looks.get(&face.source).copied().unwrap_or_default()).collect();
        let whole = Arc::new(body.brep.shade());
        let is_closed = !whole.triangles.is_empty() && whole.open_edges.is_empty();
        let mut shaded = Shaded::clone(&whole);
        // Hidden faces keep their edges as a ghost of the whole, unless nothing else is left.
        let shown = shaded.triangles.iter().zip(&shaded.triangle_faces).filter(|(_, face)| !face_looks[**face].hidden);
        (shaded.triangles, shaded.triangle_faces) = shown.unzip();
        if shaded.triangles.is_empty() {
            shaded = Shaded::default();
        }
        if let Some(stage) = (body.origin == Origin::Elements && !is_closed).then(|| stage(&body.brep, scene)).flatten()
        {
            for axis in 0..3 {
                let normal = Vector::ith(axis, 1.0);
                for side in [Plane::through(&stage.max, normal), Plane::through(&stage.min, -normal)] {
                    let (kept, cut) = shaded.behind(&side);
                    shaded = kept;
                    shaded.open_edges.extend(cut);
                }
            }
        }
        let bounds = Bounds::around(shaded.corners.iter().map(|(point, _)| *point));
        let materials: Arc<[Material]> = face_looks.iter().map(|look| look.material).collect();
        let pieces = Piece::all_of(&shaded, |face| Some(materials[face])).into();
        Self {
            origin: body.origin,
            brep: body.brep.clone(),
            shaded: Arc::new(shaded),
            bounds,
            materials,
            pieces,
            is_closed,
            whole,
            looks: looks_in(&body.brep, looks),
        }
    }
}

/// The looks that bear on the faces of `brep`.
fn looks_in(brep: &Brep, looks: &BTreeMap<Source, Look>) -> Vec<(Source, Look)> {
    let mut used: Vec<(Source, Look)> =
        brep.faces.iter().filter_map(|face| Some((face.source, *looks.get(&face.source)?))).collect();
    used.dedup();
    used
}

/// The box to which a body is shown if it has untrimmed sheets, which would otherwise fill the view.
///
/// It holds every element and every fully trimmed face, with a margin.
fn stage(brep: &Brep, scene: &Scene) -> Option<Bounds> {
    let is_at_rim = |point: &Point| point.coords.amax() >= scene.extent - COINCIDENT;
    if !brep.vertices.iter().any(is_at_rim) {
        return None;
    }
    let corners = |face: &geometry::Face| face.outer.iter().map(|&vertex| brep.vertices[vertex]).collect::<Vec<_>>();
    let trimmed = brep.faces.iter().map(corners).filter(|corners| !corners.iter().any(is_at_rim));
    let placed = Bounds::around(leaves(&scene.elements).into_iter().map(|element| element.position))?;
    let margin = (placed.size().norm() / 4.0).max(placed.max.z * 2.0).max(0.5);
    let mut stage = placed.grown(margin);
    stage.max.z = placed.max.z + margin / 2.0;
    stage.min.z = -1.0;
    Some(Bounds::around(trimmed.flatten()).map_or(stage, |trimmed| stage.union(&trimmed.grown(COINCIDENT))))
}
