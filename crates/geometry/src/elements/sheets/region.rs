//! The convex piece of a plane that an element still owns.

use crate::{
    Bounds, Frame, Plane, Point, Vector,
    brep::ring_sides,
    tolerance::{COINCIDENT, PARALLEL},
};

/// A corner, and the plane along which the side after it runs.
#[derive(Debug, Clone, Copy)]
struct Corner {
    point: Point,
    side: Plane,
}

/// A convex polygon, counter-clockwise about its plane's normal. It may be empty.
#[derive(Debug, Clone)]
pub(super) struct Region {
    plane: Plane,
    corners: Vec<Corner>,
    bounds: Option<Bounds>,
}

impl Region {
    /// All of `plane` that lies in the scene's box.
    pub fn within_scene(plane: Plane, extent: f64) -> Self {
        let Frame { right, up } = Frame::facing(&plane.normal);
        let (middle, reach) = (plane.project(&Point::origin()), 2.0 * extent);
        let corners = [(-right, -up), (-up, right), (right, up), (up, -right)].map(|(back, out)| {
            let point = middle + (back + out) * reach;
            Corner { point, side: Plane::through(&point, out) }
        });
        let mut region = Self { plane, corners: corners.to_vec(), bounds: None };
        region.keep_behind(Plane::ground().flipped());
        for normal in [Vector::x(), -Vector::x(), Vector::y(), -Vector::y(), Vector::z()] {
            region.keep_behind(Plane { normal, offset: extent });
        }
        region
    }

    pub fn plane(&self) -> Plane {
        self.plane
    }

    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.corners.iter().map(|corner| corner.point)
    }

    pub fn area(&self) -> f64 {
        let Some(first) = self.points().next() else { return 0.0 };
        let doubled = ring_sides(&self.corners).map(|[a, b]| (a.point - first).cross(&(b.point - first)));
        doubled.sum::<Vector>().norm() / 2.0
    }

    /// Whether both regions hold a common piece of their planes' line, boundaries included.
    pub fn shares_line_with(&self, other: &Self) -> bool {
        if !self.bounds.zip(other.bounds).is_some_and(|(a, b)| a.overlaps(&b)) {
            return false;
        }
        let Some(line) = self.plane.normal.cross(&other.plane.normal).try_normalize(PARALLEL) else { return false };
        let (own_start, own_end) = self.span_on(&other.plane, &line);
        let (other_start, other_end) = other.span_on(&self.plane, &line);
        own_end.min(other_end) - own_start.max(other_start) > COINCIDENT
    }

    /// Where the region meets `plane`, measured along `line`; backwards if it does not.
    fn span_on(&self, plane: &Plane, line: &Vector) -> (f64, f64) {
        let mut span = (f64::INFINITY, f64::NEG_INFINITY);
        for [a, b] in ring_sides(&self.corners) {
            let (from, to) = (height(plane, &a.point), height(plane, &b.point));
            if from == 0.0 || from * to < 0.0 {
                let along = line.dot(&if from == 0.0 { a.point } else { crossing(a.point, b.point, from, to) }.coords);
                span = (span.0.min(along), span.1.max(along));
            }
        }
        span
    }

    /// Keeps the side of `cutter` that `position` is on, or both sides if it is on the cutter.
    pub fn keep_side_of(&mut self, position: &Point, cutter: Plane) {
        let side = height(&cutter, position);
        if side != 0.0 {
            self.keep_behind(if side < 0.0 { cutter } else { cutter.flipped() });
        }
    }

    fn keep_behind(&mut self, cutter: Plane) {
        if self.points().any(|point| height(&cutter, &point) > 0.0) {
            let mut kept = Vec::with_capacity(self.corners.len() + 1);
            for [a, b] in ring_sides(&self.corners) {
                let (from, to) = (height(&cutter, &a.point), height(&cutter, &b.point));
                if from <= 0.0 {
                    kept.push(if from == 0.0 && to > 0.0 { Corner { side: cutter, ..a } } else { a });
                }
                if from * to < 0.0 {
                    let side = if from < 0.0 { cutter } else { a.side };
                    kept.push(Corner { point: crossing(a.point, b.point, from, to), side });
                }
            }
            self.corners = if kept.len() < 3 { Vec::new() } else { kept };
        }
        self.bounds = Bounds::around(self.points()).map(|bounds| bounds.grown(COINCIDENT));
    }

    /// Recomputes each corner from its three planes, which sheds the rounding of earlier cuts.
    pub fn sharpen(&mut self) {
        let Some(mut before) = self.corners.last().map(|corner| corner.side) else { return };
        for corner in &mut self.corners {
            let exact = Plane::meet(&self.plane, &before, &corner.side);
            if let Some(point) = exact.filter(|point| (point - corner.point).norm() < COINCIDENT / 4.0) {
                // Adding zero turns -0 into 0, which reads better in files.
                corner.point = point + Vector::zeros();
            }
            before = corner.side;
        }
    }
}

/// The signed distance from `plane`, exactly zero for a point that is on it.
fn height(plane: &Plane, point: &Point) -> f64 {
    let distance = plane.distance(point);
    // A corner accepted as on a plane must still weld with the corners that this plane makes.
    if distance.abs() <= COINCIDENT / 100.0 { 0.0 } else { distance }
}

fn crossing(start: Point, end: Point, from: f64, to: f64) -> Point {
    start + (end - start) * (from / (from - to))
}
