//! The ray caster that drawings are timed against: one ray for each pixel through a hierarchy of boxes.
//!
//! The hierarchy is split by surface area, rays visit the nearer child first and stop at the nearest hit,
//! and all is in `f32`. It shades from the same true normals, and draws no lines.

use planewright_geometry::{Brep, Frame, Point2, Vector, nalgebra::Vector3};

type Float3 = Vector3<f32>;

const BINS: usize = 12;

#[derive(Clone, Copy)]
struct Box3([Float3; 2]);

impl Box3 {
    const EMPTY: Self = Self([Float3::new(f32::MAX, f32::MAX, f32::MAX), Float3::new(f32::MIN, f32::MIN, f32::MIN)]);

    fn with(self, other: Self) -> Self {
        Self([self.0[0].inf(&other.0[0]), self.0[1].sup(&other.0[1])])
    }

    fn half_area(&self) -> f32 {
        let size = (self.0[1] - self.0[0]).sup(&Float3::zeros());
        size.x * size.y + size.y * size.z + size.z * size.x
    }

    /// How far along the ray it starts; infinite if the ray misses it.
    fn entry(&self, origin: &Float3, inverse: &Float3) -> f32 {
        let (mut near, mut far) = (f32::MIN, f32::MAX);
        for axis in 0..3 {
            let [a, b] = self.0.map(|corner| (corner[axis] - origin[axis]) * inverse[axis]);
            let (low, high) = if a < b { (a, b) } else { (b, a) };
            (near, far) = (if low > near { low } else { near }, if high < far { high } else { far });
        }
        if near <= far { near } else { f32::INFINITY }
    }
}

struct Triangle {
    corner: Float3,
    sides: [Float3; 2],
    normals: [Float3; 3],
    bounds: Box3,
}

/// A leaf has `count` triangles from `first`; any other node has two children from `first`.
struct Node {
    bounds: Box3,
    first: usize,
    count: usize,
}

pub struct Caster {
    triangles: Vec<Triangle>,
    nodes: Vec<Node>,
}

impl Caster {
    pub fn new(brep: &Brep) -> Self {
        let shaded = brep.shade();
        let triangle = |corners: &[usize; 3]| {
            let [a, b, c] = corners.map(|corner| shaded.corners[corner].0.coords.cast::<f32>());
            let (normals, bounds) =
                (corners.map(|corner| shaded.corners[corner].1.cast()), Box3([a.inf(&b).inf(&c), a.sup(&b).sup(&c)]));
            Triangle { corner: a, sides: [b - a, c - a], normals, bounds }
        };
        let mut caster = Self { triangles: shaded.triangles.iter().map(triangle).collect(), nodes: Vec::new() };
        caster.add_leaf(0, caster.triangles.len());
        let mut next = 0;
        while next < caster.nodes.len() {
            caster.split(next);
            next += 1;
        }
        caster
    }

    fn add_leaf(&mut self, first: usize, count: usize) {
        let bounds = self.triangles[first..][..count].iter().fold(Box3::EMPTY, |all, next| all.with(next.bounds));
        self.nodes.push(Node { bounds, first, count });
    }

    fn split(&mut self, node: usize) {
        let Node { bounds, first, count } = self.nodes[node];
        let own = &mut self.triangles[first..][..count];
        let bin = |triangle: &Triangle, axis: usize| {
            let middle = (triangle.bounds.0[0][axis] + triangle.bounds.0[1][axis]) / 2.0;
            (((middle - bounds.0[0][axis]) / (bounds.0[1][axis] - bounds.0[0][axis]) * BINS as f32) as usize)
                .min(BINS - 1)
        };
        let mut best = (bounds.half_area() * (count as f32 - 1.0), None);
        for axis in (0..3).filter(|_| count > 2) {
            let mut bins = [(Box3::EMPTY, 0.0); BINS];
            for triangle in &*own {
                let slot = &mut bins[bin(triangle, axis)];
                *slot = (slot.0.with(triangle.bounds), slot.1 + 1.0);
            }
            let cost = |bins: &[(Box3, f32)]| {
                let (bounds, count) =
                    bins.iter().fold((Box3::EMPTY, 0.0), |all, next| (all.0.with(next.0), all.1 + next.1));
                bounds.half_area() * count
            };
            for at in 1..BINS {
                let cost = cost(&bins[..at]) + cost(&bins[at..]);
                best = if cost < best.0 { (cost, Some((axis, at))) } else { best };
            }
        }
        let Some((axis, at)) = best.1 else { return };
        let mut lower = 0;
        for place in 0..count {
            if bin(&own[place], axis) < at {
                own.swap(place, lower);
                lower += 1;
            }
        }
        self.nodes[node] = Node { bounds, first: self.nodes.len(), count: 0 };
        self.add_leaf(first, lower);
        self.add_leaf(first + lower, count - lower);
    }

    /// The normal at the first hit, of any length.
    fn cast(
        &self,
        origin: Float3,
        direction: Float3,
        inverse: Float3,
        pending: &mut Vec<(f32, usize)>,
    ) -> Option<Float3> {
        let mut best = (f32::MAX, None);
        pending.push((self.nodes[0].bounds.entry(&origin, &inverse), 0));
        while let Some((entry, node)) = pending.pop() {
            let Node { first, count, .. } = self.nodes[node];
            if entry >= best.0 {
                continue;
            }
            if count == 0 {
                let [a, b] = [first, first + 1].map(|child| (self.nodes[child].bounds.entry(&origin, &inverse), child));
                let (near, far) = if a.0 < b.0 { (a, b) } else { (b, a) };
                pending.extend([far, near].into_iter().filter(|child| child.0 < best.0));
                continue;
            }
            for triangle in &self.triangles[first..][..count] {
                let across = direction.cross(&triangle.sides[1]);
                let determinant = triangle.sides[0].dot(&across);
                if determinant <= 0.0 {
                    continue;
                }
                let arm = origin - triangle.corner;
                let lever = arm.cross(&triangle.sides[0]);
                let (u, v) = (arm.dot(&across), direction.dot(&lever));
                if u >= 0.0 && v >= 0.0 && u + v <= determinant && triangle.sides[1].dot(&lever) / determinant < best.0
                {
                    let [a, b, c] = triangle.normals;
                    best =
                        (triangle.sides[1].dot(&lever) / determinant, Some(a * (determinant - u - v) + b * u + c * v));
                }
            }
        }
        best.1
    }

    /// A square picture of the view from the unit `back`, laid out as a `Canvas` is. The background is left alone.
    pub fn paint<Pixel: Copy>(
        &self,
        back: Vector,
        corner: Point2,
        density: f64,
        tones: &[Pixel; 256],
        pixels: &mut [Pixel],
    ) {
        let Frame { right, up } = Frame::facing(&back);
        let lamp: Float3 = (right * -0.48 + up * 0.6 + back * 0.64).cast();
        let start: Float3 = (right * (corner.x + 0.5 / density) + up * (corner.y - 0.5 / density)).cast();
        let [across, down, direction]: [Float3; 3] = [right / density, -up / density, -back].map(|step| step.cast());
        let (inverse, mut pending) = (direction.map(f32::recip), Vec::with_capacity(64));
        for (row, pixels) in pixels.chunks_mut(pixels.len().isqrt()).enumerate() {
            for (column, pixel) in pixels.iter_mut().enumerate() {
                if let Some(normal) =
                    self.cast(start + across * column as f32 + down * row as f32, direction, inverse, &mut pending)
                {
                    *pixel = tones[usize::from((128.0 + 127.5 * normal.normalize().dot(&lamp)) as u8)];
                }
            }
        }
    }
}
