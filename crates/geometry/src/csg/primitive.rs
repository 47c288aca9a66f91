//! The convex sets that pieces are made of, and their facets.

use std::f64::consts::{PI, TAU};

use crate::{Bounds, Brep, Face, Frame, Plane, Point, Rotation, Source, Surface, Vector};

/// Facets round every circle.
///
/// It keeps a sphere within [`crate::tolerance::CHORD_ERROR`]. All surfaces share it, so a dome meets
/// its drum vertex to vertex; a multiple of 8 puts vertices where a box or a diagonal touches.
const STEPS: usize = 104;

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
    pub(super) fn planes(&self, origin: &Vector) -> Vec<Plane> {
        let inset = (PI / STEPS as f64).cos();
        let outward = |axis: &Vector, count: usize| {
            let Frame { right, up } = Frame::facing(axis);
            (0..count).map(move |step| circle(2 * step + 1, 2 * STEPS)).map(move |(x, y)| right * x + up * y)
        };
        let barrel = |position: Point, axis: Vector, radius: f64, count: usize| {
            let facet = |out: Vector| Plane::through(&(position - origin + out * radius * inset), out);
            outward(&axis, count).map(facet).collect()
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
            Self::Cylinder { position, axis, radius } => barrel(position, axis, radius, STEPS),
            Self::Vault { position, axis, radius } => barrel(position, axis, radius, STEPS / 2),
            Self::Sphere { .. } => Vec::new(),
            Self::Cone { apex, axis, half_angle } => {
                let normal = |out: Vector| (out - axis * half_angle.tan() * inset).normalize();
                outward(&axis, STEPS).map(|out| Plane::through(&(apex - origin), normal(out))).collect()
            }
        }
    }
}

/// The point `step` of `steps` round the unit circle; exact at the quarters.
fn circle(step: usize, steps: usize) -> (f64, f64) {
    let (y, x) = (TAU * (step % (steps / 4)) as f64 / steps as f64).sin_cos();
    [(x, y), (-y, x), (-x, -y), (y, -x)][step / (steps / 4) % 4]
}

/// A sphere's facets, between meridians and parallels.
pub(super) fn ball(center: Point, radius: f64, source: Source, surface: Surface) -> Brep {
    let bands = STEPS / 2;
    let mut vertices = Vec::with_capacity(STEPS * bands);
    for (height, reach) in (1..bands).map(|parallel| circle(parallel, STEPS)) {
        let point = |(x, y): (f64, f64)| center + Vector::new(x * reach, y * reach, height) * radius;
        vertices.extend((0..STEPS).map(|step| point(circle(step, STEPS))));
    }
    let north = vertices.len();
    vertices.extend([center + Vector::z() * radius, center - Vector::z() * radius]);
    let vertex = |parallel: usize, step: usize| match parallel {
        0 => north,
        _ if parallel == bands => north + 1,
        _ => (parallel - 1) * STEPS + step % STEPS,
    };
    let facet = |index: usize| {
        let (band, step) = (index / STEPS, index % STEPS);
        let mut ring =
            vec![vertex(band + 1, step), vertex(band + 1, step + 1), vertex(band, step + 1), vertex(band, step)];
        ring.dedup();
        Face { surface, ..Face::flat(ring, source) }
    };
    Brep { vertices, faces: (0..bands * STEPS).map(facet).collect() }
}
