//! The `sheets` rule as the paper states it: sort all pairs, and try each. It shares no code with the product.

use planewright_geometry::{Frame, Plane, Point, Vector, brep::ring_sides, elements::FaceElement};

/// The area that each of `elements` keeps. They are flat, and no two are the same.
pub fn areas(elements: &[FaceElement], extent: f64) -> Vec<f64> {
    let numbers = |index: usize| [<[f64; 3]>::from(elements[index].position), elements[index].normal.into()];
    let mut order: Vec<usize> = (0..elements.len()).collect();
    order.sort_by(|&a, &b| numbers(a).partial_cmp(&numbers(b)).unwrap());
    let mut pairs = Vec::new();
    for (place, &a) in order.iter().enumerate() {
        let apart = |b: usize| (elements[a].position - elements[b].position).norm_squared();
        pairs.extend(order[place + 1..].iter().map(|&b| (apart(b), a, b)));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));

    let planes: Vec<Plane> = elements.iter().map(FaceElement::plane).collect();
    let mut regions: Vec<Vec<Point>> = planes.iter().map(|plane| within_scene(plane, extent)).collect();
    for (_, a, b) in pairs {
        let Some(line) = planes[a].normal.cross(&planes[b].normal).try_normalize(1e-9) else { continue };
        let (own, other) = (span(&regions[a], &planes[b], &line), span(&regions[b], &planes[a], &line));
        if own.1.min(other.1) - own.0.max(other.0) > 1e-6 {
            for (kept, cutter) in [(a, planes[b]), (b, planes[a])] {
                let side = height(&cutter, &elements[kept].position);
                if side != 0.0 {
                    regions[kept] = behind(&regions[kept], &if side < 0.0 { cutter } else { cutter.flipped() });
                }
            }
        }
    }
    let area = |ring: &Vec<Point>| ring_sides(ring).map(|[a, b]| (a - ring[0]).cross(&(b - ring[0]))).sum::<Vector>();
    regions.iter().map(|ring| area(ring).norm() / 2.0).collect()
}

fn within_scene(plane: &Plane, extent: f64) -> Vec<Point> {
    let Frame { right, up } = Frame::facing(&plane.normal);
    let middle = plane.project(&Point::origin());
    let square = [-right - up, right - up, right + up, up - right].map(|arm| middle + arm * 2.0 * extent);
    let sides = [Vector::x(), -Vector::x(), Vector::y(), -Vector::y(), Vector::z()];
    let above_ground = behind(&square, &Plane::ground().flipped());
    sides.into_iter().fold(above_ground, |ring, normal| behind(&ring, &Plane { normal, offset: extent }))
}

fn height(plane: &Plane, point: &Point) -> f64 {
    Some(plane.distance(point)).filter(|distance| distance.abs() > 1e-8).unwrap_or(0.0)
}

/// The corners of `ring` with their heights over `plane`, and the points where its sides cross that.
fn section<'a>(ring: &'a [Point], plane: &'a Plane) -> impl Iterator<Item = (Point, f64)> + 'a {
    ring_sides(ring).flat_map(|[a, b]| {
        let (from, to) = (height(plane, &a), height(plane, &b));
        std::iter::once((a, from)).chain((from * to < 0.0).then(|| (a + (b - a) * (from / (from - to)), 0.0)))
    })
}

fn behind(ring: &[Point], plane: &Plane) -> Vec<Point> {
    let kept: Vec<Point> = section(ring, plane).filter(|(_, height)| *height <= 0.0).map(|(point, _)| point).collect();
    if kept.len() < 3 { Vec::new() } else { kept }
}

fn span(ring: &[Point], plane: &Plane, line: &Vector) -> (f64, f64) {
    let along = section(ring, plane).filter(|(_, height)| *height == 0.0).map(|(point, _)| line.dot(&point.coords));
    along.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| (low.min(at), high.max(at)))
}
