//! The convex sets that pieces are made of, and their facets.

use super::ring::{Facet, Ring, STEPS};
use crate::{Bounds, Brep, Face, Plane, Point, Rotation, Source, Surface, Vector};

/// A convex set. Axes and normals have length 1, and sizes are positive.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum Primitive {
    /// All behind the plane through `position` with the outward `normal`.
    HalfSpace { position: Point, normal: Vector },
    /// The box `bounds`, turned by `rotation` about its middle.
    Box { bounds: Bounds, rotation: Rotation },
    /// An endless cylinder about the line through `position`.
    Cylinder { position: Point, axis: Vector, radius: f64 },
    /// All under the upper half of such a cylinder: the head of an arch.
    Vault { position: Point, axis: Vector, radius: f64 },
    /// A ball.
    Sphere { center: Point, radius: f64 },
    /// An endless cone that widens along `axis`; `half_angle` is in radians and below a right angle.
    Cone { apex: Point, axis: Vector, half_angle: f64 },
}

impl Primitive {
    /// The box around the points and radii that define it.
    pub(super) fn features(&self) -> Bounds {
        let about = |point: Point, radius: f64| Bounds::at(point).grown(radius);
        match *self {
            Self::HalfSpace { position: point, .. } | Self::Cone { apex: point, .. } => about(point, 0.0),
            Self::Box { bounds, .. } => bounds,
            Self::Cylinder { position: point, radius, .. }
            | Self::Vault { position: point, radius, .. }
            | Self::Sphere { center: point, radius } => about(point, radius),
        }
    }

    pub(super) fn surface(&self) -> Surface {
        match *self {
            Self::HalfSpace { .. } | Self::Box { .. } => Surface::Flat,
            Self::Cylinder { position, axis, radius } | Self::Vault { position, axis, radius } => {
                Surface::Cylinder { position, axis, radius }
            }
            Self::Sphere { center, radius } => Surface::Sphere { center, radius },
            Self::Cone { apex, axis, half_angle } => Surface::Cone { apex, axis, half_angle },
        }
    }

    /// The planes of its facets, measured from `origin`. A sphere has too many, and comes from [`ball`].
    ///
    /// With no `ring`, the facets are regular.
    pub(super) fn planes(&self, origin: &Vector, ring: Option<&Ring>) -> Vec<Plane> {
        let facets = |axis: Vector| ring.map_or_else(|| Ring::regular(axis).facets, |ring| ring.facets.clone());
        let barrel = |position: Point, axis: Vector, radius: f64, count: usize| {
            let plane = |Facet { normal, apothem, .. }| {
                Plane::through(&(position - origin + normal * radius * apothem), normal)
            };
            facets(axis).into_iter().take(count).map(plane).collect()
        };
        match *self {
            Self::HalfSpace { position, normal } => vec![Plane::through(&(position - origin), normal)],
            Self::Box { bounds, rotation } => {
                let is_turned = rotation != Rotation::identity();
                let place = |corner: Point| match is_turned {
                    true => bounds.center() - origin + rotation * (corner - bounds.center()),
                    false => corner - origin,
                };
                let side = |axis: usize, corner: Point, sign: f64| {
                    Plane::through(&place(corner), rotation * Vector::ith(axis, sign))
                };
                (0..3).flat_map(|axis| [side(axis, bounds.min, -1.0), side(axis, bounds.max, 1.0)]).collect()
            }
            Self::Cylinder { position, axis, radius } => barrel(position, axis, radius, usize::MAX),
            Self::Vault { position, axis, radius } => barrel(position, axis, radius, STEPS / 2),
            Self::Sphere { .. } => Vec::new(),
            Self::Cone { apex, axis, half_angle } => {
                let normal = |facet: Facet| (facet.normal - axis * half_angle.tan() * facet.apothem).normalize();
                facets(axis).into_iter().map(|facet| Plane::through(&(apex - origin), normal(facet))).collect()
            }
        }
    }
}

/// A sphere's facets, between the meridians and parallels of `ring`.
pub(super) fn ball(center: Point, radius: f64, ring: &Ring, source: Source, surface: Surface) -> Brep {
    let (steps, bands) = (ring.facets.len(), ring.parallels.len() + 1);
    let mut vertices = Vec::with_capacity(steps * bands);
    for &(height, reach) in &ring.parallels {
        vertices.extend(ring.facets.iter().map(|facet| center + (facet.start * reach + ring.axis * height) * radius));
    }
    let north = vertices.len();
    vertices.extend([center + ring.axis * radius, center - ring.axis * radius]);
    let vertex = |parallel: usize, step: usize| match parallel {
        0 => north,
        _ if parallel == bands => north + 1,
        _ => (parallel - 1) * steps + step % steps,
    };
    let facet = |index: usize| {
        let (band, step) = (index / steps, index % steps);
        let mut corners =
            vec![vertex(band + 1, step), vertex(band + 1, step + 1), vertex(band, step + 1), vertex(band, step)];
        corners.dedup();
        Face { surface, ..Face::flat(corners, source) }
    };
    Brep { vertices, faces: (0..bands * steps).map(facet).collect() }
}
