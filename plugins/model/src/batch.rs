//! Triangles and lines in the form that the GPU takes.

use std::collections::BTreeMap;

use geometry::{Plane, Point, Vector, brep::Shaded};
use scene::parts::Material;

/// The side of the square of ground that one batch covers, in metres.
const CELL: f64 = 128.0;

/// What a batch's points make.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum BatchKind {
    /// Triangles, three points each.
    Faces(Material),
    /// Lines where the surface folds, two points each.
    Creases,
    /// Lines that leave the body open, two points each.
    OpenEdges,
}

/// All of one kind in one square of ground.
#[derive(Debug, Clone)]
pub struct Batch {
    /// What its points make.
    pub kind: BatchKind,
    /// Which square it is.
    pub cell: [i64; 2],
    /// The corners or ends, measured from [`Self::origin`] so that `f32` is enough far out.
    pub points: Vec<[f32; 3]>,
    /// For faces, the normal at each point.
    pub normals: Vec<[f32; 3]>,
}

impl Batch {
    /// The lines of `shaded`, and the triangles of each face that has a `material`.
    pub fn all_of(shaded: &Shaded, material: impl Fn(usize) -> Option<Material>) -> Vec<Self> {
        let mut all = BTreeMap::new();
        let mut add = |kind: BatchKind, points: &[Point], normals: &[Vector]| {
            let cell = [points[0].x, points[0].y].map(|part| (part / CELL).round() as i64);
            let batch = all.entry((kind, cell)).or_insert(Self { kind, cell, points: Vec::new(), normals: Vec::new() });
            let (origin, narrowed) =
                (batch.origin(), |vector: Vector| [vector.x as f32, vector.y as f32, vector.z as f32]);
            batch.points.extend(points.iter().map(|point| narrowed(point - origin)));
            batch.normals.extend(normals.iter().copied().map(narrowed));
        };
        for (triangle, &face) in shaded.triangles.iter().zip(&shaded.triangle_faces) {
            if let Some(material) = material(face) {
                let corners = triangle.map(|corner| shaded.corners[corner]);
                add(BatchKind::Faces(material), &corners.map(|corner| corner.0), &corners.map(|corner| corner.1));
            }
        }
        for (kind, lines) in [(BatchKind::Creases, &shaded.creases), (BatchKind::OpenEdges, &shaded.open_edges)] {
            lines.iter().for_each(|ends| add(kind, ends, &[]));
        }
        all.into_values().collect()
    }

    /// The same for what is behind `cut`, with lines where that passes.
    pub fn behind(shaded: &Shaded, cut: &Plane, material: impl Fn(usize) -> Option<Material>) -> Vec<Self> {
        let (mut kept, rim) = shaded.behind(cut);
        kept.creases.extend(rim);
        Self::all_of(&kept, material)
    }

    /// One batch for each kind and square among `batches`.
    pub fn merged<'a>(batches: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let mut all: BTreeMap<_, Self> = BTreeMap::new();
        for batch in batches {
            let append = |whole: &mut Self| {
                whole.points.extend_from_slice(&batch.points);
                whole.normals.extend_from_slice(&batch.normals);
            };
            all.entry((batch.kind, batch.cell)).and_modify(append).or_insert_with(|| batch.clone());
        }
        all.into_values().collect()
    }

    /// The middle of its square.
    pub fn origin(&self) -> Point {
        Point::new(self.cell[0] as f64 * CELL, self.cell[1] as f64 * CELL, 0.0)
    }
}
