//! The light on curved surfaces: true normals at the corners, blended between them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    camera::Projection,
    facets::{Facet, Label},
    subject::Subject,
    visibility::Occluders,
};
use crate::{Brep, Point2, Surface, Vector};

/// The light on one side of a curved surface. It reaches beyond that surface's regions, which clip it.
#[derive(Debug, Clone, Default)]
pub struct Shade {
    pub(super) corners: Vec<Corner>,
    /// Counter-clockwise on the drawing, each with whether any of it was found to be in sight.
    pub(super) triangles: Vec<([usize; 3], bool)>,
    /// Whether one triangle can be in front of another.
    pub(super) may_overlap: bool,
    /// The same light as a gradient, which only a cylinder in a parallel view has.
    pub gradient: Option<Gradient>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Corner {
    pub at: Point2,
    pub nearness: f64,
    pub tone: f64,
}

/// Tones that change along one direction only.
#[derive(Debug, Clone, PartialEq)]
pub struct Gradient {
    /// The places on the drawing of the shares 0 and 1.
    pub ends: [Point2; 2],
    /// Rising shares, each with its tone.
    pub stops: Vec<(f64, f64)>,
}

/// The shade of each label, in the order that `places` gives them.
pub(super) fn light(
    places: &FxHashMap<Label, usize>,
    subjects: &[Subject],
    occluders: &Occluders,
    projection: &Projection,
) -> Vec<Shade> {
    let facets = occluders.facets;
    let mut shades = vec![Shade::default(); places.len()];
    let mut members: Vec<(usize, usize)> = (facets.all.iter().enumerate())
        .filter_map(|(index, facet)| Some((*places.get(&facet.label)?, index)))
        .collect();
    members.sort_unstable();
    let mut blends: Vec<Option<Blend>> = subjects.iter().map(|_| None).collect();
    // For each point, the last shade that has a corner there, and that corner.
    let mut shared = vec![None; if members.is_empty() { 0 } else { facets.points.len() }];
    for (place, index) in members {
        let (facet, shade) = (&facets.all[index], &mut shades[place]);
        let (brep, first) = (&*subjects[facet.body].brep, facets.first_points[facet.body]);
        let face = &brep.faces[facet.index];
        let own = brep.normal(face).unwrap_or(projection.back);
        if shade.corners.is_empty() {
            shade.may_overlap = face.surface.is_free_form();
            let sample = (brep.face_center(face), if facet.label.is_back { -own } else { own });
            shade.gradient = gradient(&face.surface, sample, projection);
        }
        let mut corner = |vertex: usize| {
            if let Some((_, corner)) = shared[first + vertex].filter(|&(owner, _)| owner == place) {
                return corner;
            }
            let normal = match face.surface.is_free_form() {
                true => blends[facet.body].get_or_insert_with(|| Blend::new(brep)).normal(brep, vertex, facet.index),
                false => face.surface.normal_at(&brep.vertices[vertex], &own),
            };
            // A cone's tip has no one normal, so there each facet keeps its own.
            shared[first + vertex] = normal.map(|_| (place, shade.corners.len()));
            let (normal, point) = (normal.unwrap_or(own), facets.points[first + vertex]);
            let tone = projection.tone(&if facet.label.is_back { -normal } else { normal });
            shade.corners.push(Corner { at: projection.on_drawing(&point.xy()), nearness: point.z, tone });
            shade.corners.len() - 1
        };
        let triangles: SmallVec<[[usize; 3]; 2]> = match face.outer[..] {
            [a, b, c] if face.holes.is_empty() => smallvec::smallvec![[a, b, c]],
            _ => brep.triangulate(face).into(),
        };
        for [a, b, c] in triangles {
            let vertices = if facet.label.is_back { [a, c, b] } else { [a, b, c] };
            let at = vertices.map(|vertex| facets.points[first + vertex].xy());
            shade.triangles.push((vertices.map(&mut corner), !shade.may_overlap || shows(at, facet, occluders)));
        }
    }
    shades
}

/// Whether `facet` is seen in the middle of one of its triangles, or near a corner of it.
fn shows([a, b, c]: [Point2; 3], facet: &Facet, occluders: &Occluders) -> bool {
    let middle = a + ((b - a) + (c - a)) / 3.0;
    let is_seen =
        |at: Point2| occluders.nearest(&at).is_some_and(|seen| std::ptr::eq(&occluders.facets.all[seen], facet));
    is_seen(middle) || [a, b, c].iter().any(|corner| is_seen(middle.lerp(corner, 0.95)))
}

/// What it takes to blend normals on a surface without a formula.
struct Blend {
    normals: Vec<Vector>,
    faces_at: Vec<SmallVec<[usize; 4]>>,
}

impl Blend {
    fn new(brep: &Brep) -> Self {
        Self {
            normals: brep.faces.iter().map(|face| brep.normal(face).unwrap_or_default()).collect(),
            faces_at: brep.faces_at_vertices(),
        }
    }

    fn normal(&self, brep: &Brep, vertex: usize, face: usize) -> Option<Vector> {
        brep.blended_normal(face, &self.faces_at[vertex], &self.normals)
    }
}

/// The tones across a cylinder, of which `sample` is a point with its normal on the side that is seen.
fn gradient(surface: &Surface, sample: (crate::Point, Vector), projection: &Projection) -> Option<Gradient> {
    const STEPS: usize = 24;
    let (&Surface::Cylinder { position, axis, radius }, None) = (surface, projection.eye()) else { return None };
    let across = axis.cross(&projection.back).try_normalize(1e-6)?;
    let (toward, hollow) = (across.cross(&axis), (sample.0 - position).dot(&sample.1).signum());
    let stop = |step: usize| {
        let (sine, cosine) = (std::f64::consts::PI * step as f64 / STEPS as f64).sin_cos();
        ((1.0 - cosine) / 2.0, projection.tone(&(toward * sine - across * (cosine * hollow))))
    };
    let middle = position + axis * axis.dot(&(sample.0 - position));
    let ends = [-radius, radius].map(|reach| projection.flatten(&(middle + across * reach)));
    Some(Gradient { ends, stops: (0..=STEPS).map(stop).collect() })
}
