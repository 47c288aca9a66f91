//! The convex piece of a plane that an element still owns.

use crate::{
    Bounds, Frame, Plane, Point, Vector,
    brep::ring_sides,
    nearest_on_segment,
    tolerance::{COINCIDENT, PARALLEL},
};

/// A corner this near a plane is on it. It must still weld with the corners that this plane makes.
const ON_PLANE: f64 = COINCIDENT / 100.0;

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

/// A piece of the line in which two planes meet, measured along `line`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    pub planes: [Plane; 2],
    /// The point of the line that is nearest to the scene's origin.
    origin: Point,
    line: Vector,
    start: f64,
    end: f64,
}

impl Stretch {
    /// Each end, with the plane that is square to the line there.
    pub fn ends(&self) -> [(Point, Plane); 2] {
        [self.start, self.end].map(|offset| (self.origin + self.line * offset, Plane { normal: self.line, offset }))
    }

    pub fn distance(&self, point: &Point) -> f64 {
        let [(start, _), (end, _)] = self.ends();
        (nearest_on_segment(point, &start, &end) - point).norm()
    }

    /// Whether the segment between `ends` runs along it for some length.
    pub fn overlaps(&self, ends: [Point; 2]) -> bool {
        let [a, b] = ends.map(|end| self.line.dot(&end.coords));
        a.max(b).min(self.end) - a.min(b).max(self.start) > COINCIDENT
            && ends.iter().all(|end| self.planes.iter().all(|plane| plane.distance(end).abs() <= COINCIDENT))
    }
}

impl Region {
    /// All of `plane` that lies in the scene's box.
    pub fn within_scene(plane: Plane, extent: f64) -> Self {
        if plane.normal.z == 0.0 && plane.offset.abs() < extent / 2.0 {
            return Self::upright(plane, extent);
        }
        let sides = [Vector::x(), -Vector::x(), Vector::y(), -Vector::y(), Vector::z()];
        let sides = sides.map(|normal| Plane { normal, offset: extent });
        Self::behind_all(plane, extent, std::iter::once(Plane::ground().flipped()).chain(sides))
    }

    /// The same for a plumb plane well inside the box. Most are, and their rectangles need no clipping.
    fn upright(plane: Plane, extent: f64) -> Self {
        let (middle, right) = (Point::from(plane.normal * plane.offset), Vector::z().cross(&plane.normal));
        let [(start, left), (end, right)] = [-right, right].map(|way| {
            let reach = |axis: usize| (extent - middle[axis] * way[axis].signum()) / way[axis].abs();
            let axis = usize::from(reach(1) < reach(0));
            (middle + way * reach(axis), Plane { normal: Vector::ith(axis, way[axis].signum()), offset: extent })
        });
        let (rise, top) = (Vector::z() * extent, Plane { normal: Vector::z(), offset: extent });
        let corners = [(start, Plane::ground().flipped()), (end, right), (end + rise, top), (start + rise, left)];
        Self::new(plane, corners.map(|(point, side)| Corner { point, side }), std::iter::empty())
    }

    /// The part of `plane` behind `limits`, which keep every coordinate within `extent`.
    pub fn behind_all(plane: Plane, extent: f64, limits: impl Iterator<Item = Plane>) -> Self {
        let Frame { right, up } = Frame::facing(&plane.normal);
        let (middle, reach) = (plane.project(&Point::origin()), 2.0 * extent);
        let corners = [(-right, -up), (-up, right), (right, up), (up, -right)].map(|(back, out)| {
            let point = middle + (back + out) * reach;
            Corner { point, side: Plane::through(&point, out) }
        });
        Self::new(plane, corners, limits)
    }

    fn new(plane: Plane, corners: [Corner; 4], limits: impl Iterator<Item = Plane>) -> Self {
        let mut region = Self { plane, corners: Vec::with_capacity(10), bounds: None };
        region.corners.extend(corners);
        for limit in limits {
            region.clip(limit);
        }
        region.update_bounds();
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

    pub fn sides(&self) -> impl Iterator<Item = [Point; 2]> + '_ {
        ring_sides(&self.corners).map(|side| side.map(|corner| corner.point))
    }

    pub fn area(&self) -> f64 {
        let Some(first) = self.points().next() else { return 0.0 };
        let doubled = ring_sides(&self.corners).map(|[a, b]| (a.point - first).cross(&(b.point - first)));
        doubled.sum::<Vector>().norm() / 2.0
    }

    /// Whether the regions' boxes touch.
    pub fn is_near(&self, other: &Self) -> bool {
        self.bounds.zip(other.bounds).is_some_and(|(a, b)| a.overlaps(&b))
    }

    /// The direction of the line in which their planes meet, unless they are parallel.
    pub fn line_with(&self, other: &Self) -> Option<Vector> {
        self.plane.normal.cross(&other.plane.normal).try_normalize(PARALLEL)
    }

    /// The piece of their planes' line that both regions hold, boundaries included, if it has a length.
    pub fn line_shared_with(&self, other: &Self) -> Option<Stretch> {
        if !self.is_near(other) {
            return None;
        }
        let line = self.line_with(other)?;
        let (own_start, own_end) = self.span_on(&other.plane, &line);
        let (other_start, other_end) = other.span_on(&self.plane, &line);
        let (start, end) = (own_start.max(other_start), own_end.min(other_end));
        (end - start > COINCIDENT).then(|| {
            let across = line.cross(&self.plane.normal);
            let foot = self.plane.project(&Point::origin());
            let origin = foot - across * (other.plane.distance(&foot) / other.plane.normal.dot(&across));
            Stretch { planes: [self.plane, other.plane], origin, line, start, end }
        })
    }

    /// Whether the region lies in plane number `own` of `stretch`, and holds some length of it.
    pub fn holds_part_of(&self, stretch: &Stretch, own: usize) -> bool {
        self.plane == stretch.planes[own] && {
            let (start, end) = self.span_on(&stretch.planes[1 - own], &stretch.line);
            end.min(stretch.end) - start.max(stretch.start) > COINCIDENT
        }
    }

    /// The ends of a piece of boundary that both regions have, if it has a length.
    pub fn side_shared_with(&self, other: &Self) -> Option<[Point; 2]> {
        if !self.is_near(other) {
            return None;
        }
        ring_sides(&self.corners).find_map(|[from, to]| {
            let (along, length) = ((to.point - from.point).try_normalize(COINCIDENT)?, (to.point - from.point).norm());
            ring_sides(&other.corners).find_map(|ends| {
                let [a, b] = ends.map(|corner| corner.point - from.point);
                let is_in_line = a.cross(&along).norm().max(b.cross(&along).norm()) <= COINCIDENT;
                let (a, b) = (a.dot(&along), b.dot(&along));
                let (start, end) = (a.min(b).max(0.0), a.max(b).min(length));
                (is_in_line && end - start > COINCIDENT).then(|| [start, end].map(|at| from.point + along * at))
            })
        })
    }

    /// The distance from `point` to the nearest point of the region.
    pub fn distance(&self, point: &Point) -> f64 {
        if self.sides().all(|[a, b]| (b - a).cross(&(point - a)).dot(&self.plane.normal) >= 0.0) {
            return self.plane.distance(point).abs();
        }
        self.sides().map(|[a, b]| (nearest_on_segment(point, &a, &b) - point).norm()).fold(f64::INFINITY, f64::min)
    }

    /// Keeps what lies behind `cutter`, and returns what lies in front, if there is some of both.
    pub fn split_off(&mut self, cutter: Plane) -> Option<Self> {
        let reaches = |sign: f64| self.points().any(|point| sign * cutter.distance(&point) > COINCIDENT / 2.0);
        (reaches(1.0) && reaches(-1.0)).then(|| {
            let mut front = self.clone();
            front.keep_behind(cutter.flipped());
            self.keep_behind(cutter);
            front
        })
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

    /// Cuts off what lies in front of `cutter`, and says whether there was any.
    pub fn keep_behind(&mut self, cutter: Plane) -> bool {
        let cuts = self.clip(cutter);
        if cuts {
            self.update_bounds();
        }
        cuts
    }

    fn clip(&mut self, cutter: Plane) -> bool {
        let count = self.corners.len();
        if self.corners.iter().all(|corner| cutter.distance(&corner.point) <= ON_PLANE) {
            return false;
        }
        // The kept corners are put after the old ones, which then make way.
        let mut from = height(&cutter, &self.corners[0].point);
        for place in 0..count {
            let (a, b) = (self.corners[place], self.corners[if place + 1 == count { 0 } else { place + 1 }].point);
            let to = height(&cutter, &b);
            if from <= 0.0 {
                self.corners.push(if from == 0.0 && to > 0.0 { Corner { side: cutter, ..a } } else { a });
            }
            if from * to < 0.0 {
                let side = if from < 0.0 { cutter } else { a.side };
                self.corners.push(Corner { point: crossing(a.point, b, from, to), side });
            }
            from = to;
        }
        self.corners.drain(..if self.corners.len() < count + 3 { self.corners.len() } else { count });
        true
    }

    fn update_bounds(&mut self) {
        self.bounds = Bounds::around(self.points()).map(|bounds| bounds.grown(COINCIDENT));
    }

    /// The distance from `point` to the farthest corner.
    pub fn radius_about(&self, point: &Point) -> f64 {
        self.points().map(|corner| (corner - point).norm_squared()).fold(0.0, f64::max).sqrt()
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
    if distance.abs() <= ON_PLANE { 0.0 } else { distance }
}

fn crossing(start: Point, end: Point, from: f64, to: f64) -> Point {
    start + (end - start) * (from / (from - to))
}
