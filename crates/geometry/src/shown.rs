//! Cutting and pointing at a [`Shaded`] body, which is what the user sees of it.

use crate::{
    Plane, Point, Ray, Vector,
    brep::{Shaded, ring_sides},
    tolerance::PARALLEL,
};

impl Shaded {
    /// What lies behind `plane`, and the segments along which the plane cut it.
    pub fn behind(&self, plane: &Plane) -> (Self, Vec<[Point; 2]>) {
        let lines = |lines: &[[Point; 2]]| lines.iter().filter_map(|&line| segment_behind(line, plane)).collect();
        let mut kept = Self { creases: lines(&self.creases), open_edges: lines(&self.open_edges), ..Self::default() };
        let mut cut = Vec::new();
        for (triangle, &face) in self.triangles.iter().zip(&self.triangle_faces) {
            let first = kept.corners.len();
            let mut crossings = Vec::new();
            for [a, b] in ring_sides(&triangle.map(|corner| self.corners[corner])) {
                let (from, to) = (plane.distance(&a.0), plane.distance(&b.0));
                kept.corners.extend((from <= 0.0).then_some(a));
                if (from <= 0.0) != (to <= 0.0) {
                    let share = from / (from - to);
                    kept.corners.push((a.0.lerp(&b.0, share), a.1.lerp(&b.1, share)));
                    crossings.push(a.0.lerp(&b.0, share));
                }
            }
            kept.triangles.extend((first + 2..kept.corners.len()).map(|corner| [first, corner - 1, corner]));
            kept.triangle_faces.resize(kept.triangles.len(), face);
            cut.extend(<[Point; 2]>::try_from(crossings).ok());
        }
        (kept, cut)
    }

    /// The first triangle that `ray` meets from either side: its distance, face and outward normal.
    pub fn hit(&self, ray: &Ray) -> Option<(f64, usize, Vector)> {
        let hits = self.triangles.iter().zip(&self.triangle_faces).filter_map(|(triangle, &face)| {
            let corners = triangle.map(|corner| self.corners[corner].0);
            let normal = (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).try_normalize(0.0)?;
            let distance = ray.hit_plane(&Plane::through(&corners[0], normal))?;
            let inside =
                ring_sides(&corners).all(|[a, b]| (b - a).cross(&(ray.at(distance) - a)).dot(&normal) >= -PARALLEL);
            inside.then_some((distance, face, normal))
        });
        hits.min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

pub(crate) fn segment_behind([start, end]: [Point; 2], plane: &Plane) -> Option<[Point; 2]> {
    let (from, to) = (plane.distance(&start), plane.distance(&end));
    let crossing = || start.lerp(&end, from / (from - to));
    match (from <= 0.0, to <= 0.0) {
        (true, true) => Some([start, end]),
        (true, false) => Some([start, crossing()]),
        (false, true) => Some([crossing(), end]),
        (false, false) => None,
    }
}
