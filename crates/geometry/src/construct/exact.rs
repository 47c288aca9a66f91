//! Planes with whole coefficients, and the points where three of them meet.
//!
//! Which side of a plane such a point is on is decided exactly, so cells fit together whatever is coplanar.

use rustc_hash::FxHashMap;

use crate::{Plane, Point, Vector};

/// A unit normal is multiplied by this and rounded. Being a power of ten, it keeps decimal lengths exact.
const SCALE: f64 = 1e8;
/// No plane is farther than this many metres from the origin, so every product below fits in an `i128`.
const FARTHEST: f64 = 4e4;

/// A plane with a front and a back.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Side(u32);

impl Side {
    pub fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Names its plane, whichever way that looks.
    pub fn plane(self) -> u32 {
        self.0 >> 1
    }

    fn sign(self) -> i8 {
        1 - 2 * (self.0 & 1) as i8
    }
}

struct Vertex {
    at: Point,
    planes: [u32; 3],
}

/// All planes and vertices so far, by number.
#[derive(Default)]
pub(super) struct Exact {
    /// The normal and then the offset, whole and as floats.
    planes: Vec<([i64; 4], [f64; 4])>,
    numbers: FxHashMap<[i64; 4], u32>,
    vertices: Vec<Vertex>,
    /// More than the rounding error of a plane's value at any vertex.
    doubt: f64,
}

fn cross(a: &[i64; 4], b: &[i64; 4]) -> [i64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

impl Exact {
    /// For vertices with no coordinate beyond `reach`.
    pub fn new(reach: f64) -> Self {
        Self { doubt: SCALE * reach * 1e-14, ..Self::default() }
    }

    /// The plane through `point` that looks along the unit `normal`.
    pub fn side(&mut self, point: &Point, normal: &Vector) -> Side {
        let normal = (normal * SCALE).map(f64::round);
        let offset = normal.dot(&point.coords).round().clamp(-FARTHEST * SCALE, FARTHEST * SCALE);
        let is_flipped = normal.iter().find(|&&part| part != 0.0).is_some_and(|&first| first < 0.0);
        let floats = [normal.x, normal.y, normal.z, offset].map(|part| if is_flipped { -part } else { part });
        let whole = floats.map(|part| part as i64);
        let number = *self.numbers.entry(whole).or_insert_with(|| {
            self.planes.push((whole, floats));
            self.planes.len() as u32 - 1
        });
        Side(number << 1 | u32::from(is_flipped))
    }

    /// The level plane at height `z`, looking up.
    pub fn level(&mut self, z: f64) -> Side {
        self.side(&Point::new(0.0, 0.0, z), &Vector::z())
    }

    pub fn plane(&self, side: Side) -> Plane {
        let [x, y, z, offset] = self.planes[side.plane() as usize].1.map(|part| part * f64::from(side.sign()) / SCALE);
        Plane { normal: Vector::new(x, y, z), offset }
    }

    /// The coordinates of where three planes meet, and what they are to be divided by.
    fn homogeneous(&self, planes: [u32; 3]) -> ([i128; 3], i128) {
        let [a, b, c] = planes.map(|plane| &self.planes[plane as usize].0);
        let (bc, ca, ab) = (cross(b, c), cross(c, a), cross(a, b));
        let part = |axis: usize| wide(bc[axis], a[3]) + wide(ca[axis], b[3]) + wide(ab[axis], c[3]);
        ([part(0), part(1), part(2)], (0..3).map(|axis| wide(a[axis], bc[axis])).sum())
    }

    /// A new vertex. The planes must meet in one point.
    pub fn meet(&mut self, planes: [u32; 3]) -> u32 {
        let (parts, divisor) = self.homogeneous(planes);
        self.vertices.push(Vertex { at: Point::from(parts.map(|part| part as f64)) / divisor as f64, planes });
        self.vertices.len() as u32 - 1
    }

    pub fn at(&self, vertex: u32) -> &Point {
        &self.vertices[vertex as usize].at
    }

    /// 1 in front of `side`, 0 on it, and −1 behind it.
    #[inline]
    pub fn sign(&self, side: Side, vertex: u32) -> i8 {
        let ([x, y, z, offset], at) = (self.planes[side.plane() as usize].1, self.at(vertex));
        let value = x * at.x + y * at.y + z * at.z - offset;
        let sign =
            if value.abs() > self.doubt { if value > 0.0 { 1 } else { -1 } } else { self.exact_sign(side, vertex) };
        sign * side.sign()
    }

    fn exact_sign(&self, side: Side, vertex: u32) -> i8 {
        let planes = self.vertices[vertex as usize].planes;
        if planes.contains(&side.plane()) {
            return 0;
        }
        let ((parts, divisor), plane) =
            (self.homogeneous(planes), self.planes[side.plane() as usize].0.map(i128::from));
        let value = (0..3).map(|axis| plane[axis] * parts[axis]).sum::<i128>() - plane[3] * divisor;
        (value.signum() * divisor.signum()) as i8
    }

    /// Whether any of `vertices` is behind `side`, and whether any is in front.
    pub fn spread(&self, side: Side, vertices: impl IntoIterator<Item = u32>) -> (bool, bool) {
        let (mut behind, mut in_front) = (false, false);
        for vertex in vertices {
            let sign = self.sign(side, vertex);
            (behind, in_front) = (behind | (sign < 0), in_front | (sign > 0));
            if behind && in_front {
                break;
            }
        }
        (behind, in_front)
    }

    /// The axis along which the line of two planes runs most, and a key that other pairs with that line share.
    pub fn line(&self, planes: [u32; 2]) -> (usize, [i64; 4]) {
        let [a, b] = planes.map(|plane| &self.planes[plane as usize].0);
        let along = cross(a, b);
        let axis = (0..3).max_by_key(|&axis| along[axis].abs()).unwrap_or(0);
        let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
        let moment = |axis: usize| (wide(a[3], b[axis]) - wide(b[3], a[axis])) as f64;
        let parts = [along[u] as f64 * 1e10, along[v] as f64 * 1e10, moment(u) * 1e8, moment(v) * 1e8];
        (axis, parts.map(|part| (part / along[axis] as f64).round() as i64))
    }
}
