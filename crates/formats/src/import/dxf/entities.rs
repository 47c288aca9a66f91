//! The lines and faces of single DXF entities.

use std::f64::consts::{PI, TAU};

use geometry::{Point, Vector, brep::ring_sides, nalgebra::Matrix3, tolerance::CHORD_ERROR};

use super::{records::Record, spline::Spline};
use crate::import::Fault;

const CLOSED: i64 = 1;
const SPATIAL: i64 = 8;
const GRID: i64 = 16;
const CLOSED_ACROSS: i64 = 32;
const POLYFACE: i64 = 64;
/// On a vertex: it only steers a spline.
const CONTROL_POINT: i64 = 16;
/// On a polyface's vertex: it is a point, not a face.
const MESH_POINT: i64 = 64;

/// An entity in the coordinates of its block.
#[derive(Default)]
pub(super) struct Shape {
    pub points: Vec<Point>,
    pub lines: Vec<[usize; 2]>,
    pub faces: Vec<Vec<usize>>,
    /// What it took to make beyond its points, in the time of a point.
    pub extra_work: usize,
}

/// The shape of `entity`, whose VERTEX records are `vertices`; none if it is of a kind or form that is not read.
pub(super) fn shape(entity: Record, vertices: &[Record]) -> Result<Option<Shape>, Fault> {
    Ok(Some(match entity.kind() {
        "LINE" => path(vec![entity.point(10)?, entity.point(11)?], false).thickened(entity)?,
        "3DFACE" => {
            let last = if entity.text(13).is_some() { 13 } else { 12 };
            let points: Vec<Point> = (10..=last).map(|code| entity.point(code)).collect::<Result<_, _>>()?;
            Shape { faces: vec![(0..points.len()).collect()], points, ..Shape::default() }
        }
        "LWPOLYLINE" => flat_polyline(entity, &entity.runs(10).collect::<Vec<_>>(), entity.number_or(38, 0.0)?)?,
        "POLYLINE" => polyline(entity, vertices)?,
        "CIRCLE" | "ARC" => arc(entity)?,
        "ELLIPSE" => ellipse(entity)?,
        "SPLINE" | "HELIX" => {
            let Some(spline) = Spline::read(entity)? else { return Ok(None) };
            let points = spline.flatten().map_err(|cause| entity.fault(cause))?;
            Shape { extra_work: spline.work(points.len()), ..path(points, false) }
        }
        "MESH" => mesh(entity)?,
        _ => return Ok(None),
    }))
}

/// The axes of an entity's own plane, by DXF's "arbitrary axis" rule.
pub(super) fn own_axes(entity: Record) -> Result<Matrix3<f64>, Fault> {
    let normal = Vector::new(entity.number_or(210, 0.0)?, entity.number_or(220, 0.0)?, entity.number_or(230, 1.0)?);
    let z = geometry::direction(normal).unwrap_or_else(Vector::z);
    let x = if z.xy().amax() < 1.0 / 64.0 { Vector::y() } else { Vector::z() }.cross(&z).normalize();
    Ok(Matrix3::from_columns(&[x, z.cross(&x), z]))
}

fn path(points: Vec<Point>, closed: bool) -> Shape {
    let indices: Vec<usize> = (0..points.len()).collect();
    let lines = ring_sides(&indices).take(points.len().saturating_sub(usize::from(!closed))).collect();
    Shape { points, lines, ..Shape::default() }
}

impl Shape {
    /// A path with a thickness is a wall of that height, so it gains its top and its upright edges.
    fn thickened(mut self, entity: Record) -> Result<Self, Fault> {
        let rise = own_axes(entity)? * Vector::z() * entity.number_or(39, 0.0)?;
        if rise != Vector::zeros() {
            let count = self.points.len();
            let top: Vec<[usize; 2]> = self.lines.iter().map(|line| line.map(|point| point + count)).collect();
            self.lines.extend(top.into_iter().chain((0..count).map(|point| [point, point + count])));
            self.points.extend_from_within(..);
            self.points[count..].iter_mut().for_each(|point| *point += rise);
        }
        Ok(self)
    }
}

fn polyline(entity: Record, vertices: &[Record]) -> Result<Shape, Fault> {
    let flags = entity.whole(70)?;
    if flags & POLYFACE != 0 {
        return polyface(vertices);
    }
    let mut drawn = Vec::new();
    for &vertex in vertices {
        drawn.extend((vertex.whole(70)? & CONTROL_POINT == 0).then_some(vertex));
    }
    if flags & (SPATIAL | GRID) == 0 {
        return flat_polyline(entity, &drawn, entity.number_or(30, 0.0)?);
    }
    let points = drawn.iter().map(|vertex| vertex.point(10)).collect::<Result<_, _>>()?;
    if flags & GRID == 0 { Ok(path(points, flags & CLOSED != 0)) } else { grid(entity, points, flags) }
}

fn flat_polyline(entity: Record, vertices: &[Record], elevation: f64) -> Result<Shape, Fault> {
    let closed = entity.whole(70)? & CLOSED != 0;
    let mut points = Vec::new();
    for (place, [vertex, next]) in ring_sides(vertices).enumerate() {
        let (start, end) = (vertex.point(10)?, next.point(10)?);
        points.push(start);
        // A bulge is the tangent of a quarter of the arc's angle.
        let sweep = 4.0 * vertex.number_or(42, 0.0)?.atan();
        if sweep.abs() > 1e-6 && (closed || place + 1 < vertices.len()) {
            let half = (end - start) / 2.0;
            let center = start + half + Vector::z().cross(&half) / (sweep / 2.0).tan();
            points.extend(within_arc(center, start, sweep));
        }
    }
    // Old files give the height at each vertex instead.
    points.iter_mut().filter(|_| elevation != 0.0).for_each(|point| point.z = elevation);
    placed_path(entity, points, closed)
}

fn arc(entity: Record) -> Result<Shape, Fault> {
    let (center, radius) = (entity.point(10)?, entity.number_or(40, 0.0)?);
    let (from, to) = (entity.number_or(50, 0.0)?.to_radians(), entity.number_or(51, 0.0)?.to_radians());
    let at = |angle: f64| center + Vector::new(angle.cos(), angle.sin(), 0.0) * radius;
    let sweep = (to - from).rem_euclid(TAU);
    let closed = sweep == 0.0;
    let mut points = vec![at(from)];
    points.extend(within_arc(center, at(from), if closed { TAU } else { sweep }));
    points.extend((!closed).then(|| at(to)));
    placed_path(entity, points, closed)
}

/// Unlike an arc, an ellipse is given in the coordinates of its block.
fn ellipse(entity: Record) -> Result<Shape, Fault> {
    let (center, major, ratio) = (entity.point(10)?, entity.point(11)?.coords, entity.number_or(40, 1.0)?);
    let minor = (own_axes(entity)? * Vector::z()).cross(&major) * ratio;
    let (from, to) = (entity.number_or(41, 0.0)?, entity.number_or(42, TAU)?);
    // Files round 2π, to as few as four decimals.
    let sweep = Some((to - from).rem_euclid(TAU)).filter(|sweep| (1e-4..TAU - 1e-4).contains(sweep));
    let is_sliver = (to - from).abs() < 1e-4 && to > from;
    let sweep = sweep.or(is_sliver.then_some(to - from));
    // The chords keep within the error of a circle as wide as the ellipse, unless that is very narrow.
    let steps = arc_steps(sweep.unwrap_or(TAU)).max(1.0) * ratio.abs().sqrt().recip().clamp(1.0, 4.0).ceil();
    let at = |step: usize| {
        let (sine, cosine) = (from + sweep.unwrap_or(TAU) * step as f64 / steps).sin_cos();
        center + major * cosine + minor * sine
    };
    Ok(path((0..steps as usize + usize::from(sweep.is_some())).map(at).collect(), sweep.is_none()))
}

fn placed_path(entity: Record, points: Vec<Point>, closed: bool) -> Result<Shape, Fault> {
    let axes = own_axes(entity)?;
    path(points.into_iter().map(|point| axes * point).collect(), closed).thickened(entity)
}

/// How many chords stand for an arc of this angle.
fn arc_steps(sweep: f64) -> f64 {
    // A whole number of steps to a quarter turn puts vertices where other lines tend to meet a circle.
    let per_quarter = (PI / 4.0 / (1.0 - CHORD_ERROR).acos()).ceil();
    (sweep.abs() / (PI / 2.0) * per_quarter - 1e-9).ceil()
}

/// The points that facet an arc about Z, without its ends.
fn within_arc(center: Point, start: Point, sweep: f64) -> impl Iterator<Item = Point> {
    let (arm, steps) = (start - center, arc_steps(sweep));
    (1..steps as usize).map(move |step| {
        let (sine, cosine) = (sweep * step as f64 / steps).sin_cos();
        center + arm * cosine + Vector::z().cross(&arm) * sine
    })
}

fn polyface(vertices: &[Record]) -> Result<Shape, Fault> {
    let mut shape = Shape::default();
    let mut faces = Vec::new();
    for vertex in vertices {
        if vertex.whole(70)? & MESH_POINT == 0 { faces.push(vertex) } else { shape.points.push(vertex.point(10)?) }
    }
    for face in faces {
        let mut ring = Vec::new();
        for code in 71..=74 {
            // A minus only hides the edge.
            match face.whole(code)?.unsigned_abs() as usize {
                0 => {}
                corner if corner <= shape.points.len() => ring.push(corner - 1),
                corner => {
                    return Err(face.fault(format!("there is no vertex {corner}; the mesh has {}", shape.points.len())));
                }
            }
        }
        shape.faces.push(ring);
    }
    Ok(shape)
}

fn grid(entity: Record, points: Vec<Point>, flags: i64) -> Result<Shape, Fault> {
    let is_smoothed = entity.whole(75)? != 0;
    let [rows, columns] = if is_smoothed { [73, 74] } else { [71, 72] }.map(|code| entity.whole(code));
    let (rows, columns) = (rows?.unsigned_abs() as usize, columns?.unsigned_abs() as usize);
    if points.is_empty() || rows.checked_mul(columns) != Some(points.len()) {
        return Err(entity.fault(format!("a mesh of {rows} by {columns} has {} vertices", points.len())));
    }
    let cells = |count: usize, closing: i64| 0..count - usize::from(flags & closing == 0);
    let cell = |row: usize, column: usize| {
        [(0, 0), (1, 0), (1, 1), (0, 1)]
            .map(|(down, across)| (row + down) % rows * columns + (column + across) % columns)
            .to_vec()
    };
    let faces = cells(rows, CLOSED).flat_map(|row| cells(columns, CLOSED_ACROSS).map(move |column| cell(row, column)));
    Ok(Shape { faces: faces.collect(), points, ..Shape::default() })
}

/// The control mesh of a MESH: its vertices, then a list of faces that each start with their length.
fn mesh(entity: Record) -> Result<Shape, Fault> {
    let faces_at =
        entity.0.iter().position(|pair| pair.code == 93).ok_or_else(|| entity.fault("the MESH has no faces"))?;
    let points: Vec<Point> =
        Record(&entity.0[..faces_at]).runs(10).map(|vertex| vertex.point(10)).collect::<Result<_, _>>()?;
    let list = entity.0[faces_at + 1..].iter().take(entity.whole(93)? as usize).take_while(|pair| pair.code == 90);
    let list: Vec<usize> = list.map(|pair| Ok(pair.number()? as i64 as usize)).collect::<Result<_, Fault>>()?;
    let mut rest = list.as_slice();
    let mut faces = Vec::new();
    while let Some(&length) = rest.split_off_first() {
        let ring = rest.split_off(..length).filter(|ring| ring.iter().all(|&corner| corner < points.len()));
        faces.push(
            ring.ok_or_else(|| entity.fault(format!("face {} of the MESH names a missing vertex", faces.len() + 1)))?
                .to_vec(),
        );
    }
    Ok(Shape { points, faces, ..Shape::default() })
}
