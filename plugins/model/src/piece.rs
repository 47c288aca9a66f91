//! A shape in pieces that can be uploaded, each named by its content so that an unchanged one is never sent again.

use std::{collections::BTreeMap, hash::Hasher};

use geometry::{Point, Vector, brep::Shaded};
use rustc_hash::FxHasher;
use scene::parts::Material;

/// The side of the square of ground that one piece covers, in metres.
const CELL: f64 = 128.0;

/// What a piece's points make.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stuff {
    /// Triangles, three points each.
    Faces(Material),
    /// Lines where the surface folds, two points each.
    Creases,
    /// Lines that leave the body open, two points each.
    OpenEdges,
}

/// All of one stuff in one cell.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Piece {
    /// Equal pieces have equal keys.
    pub key: (Stuff, u64),
    /// What the points are measured from, so that `f32` is enough far from the origin.
    pub origin: Point,
    /// The corners or ends.
    pub points: Vec<[f32; 3]>,
    /// For faces, the normal at each point.
    pub normals: Vec<[f32; 3]>,
}

impl Piece {
    /// The lines of `shaded`, and the triangles of each face that has a `material`.
    pub fn all_of(shaded: &Shaded, material: impl Fn(usize) -> Option<Material>) -> Vec<Self> {
        let mut cells = Cells::default();
        for (triangle, &face) in shaded.triangles.iter().zip(&shaded.triangle_faces) {
            if let Some(material) = material(face) {
                let corners = triangle.map(|corner| shaded.corners[corner]);
                let piece = cells.add(Stuff::Faces(material), &corners.map(|(point, _)| point));
                piece.normals.extend(corners.map(|(_, normal)| narrowed(normal)));
            }
        }
        for (stuff, lines) in [(Stuff::Creases, &shaded.creases), (Stuff::OpenEdges, &shaded.open_edges)] {
            lines.iter().for_each(|ends| _ = cells.add(stuff, ends));
        }
        cells.0.into_values().map(Self::keyed).collect()
    }

    fn keyed(mut self) -> Self {
        let mut hasher = FxHasher::default();
        self.origin.iter().for_each(|part| hasher.write_u64(part.to_bits()));
        self.points.iter().chain(&self.normals).flatten().for_each(|part| hasher.write_u32(part.to_bits()));
        self.key.1 = hasher.finish();
        self
    }
}

#[derive(Default)]
struct Cells(BTreeMap<(Stuff, [i64; 2]), Piece>);

impl Cells {
    fn add(&mut self, stuff: Stuff, points: &[Point]) -> &mut Piece {
        let cell = [points[0].x, points[0].y].map(|part| (part / CELL).round() as i64);
        let origin = Point::new(cell[0] as f64 * CELL, cell[1] as f64 * CELL, 0.0);
        let empty = || Piece { key: (stuff, 0), origin, points: Vec::new(), normals: Vec::new() };
        let piece = self.0.entry((stuff, cell)).or_insert_with(empty);
        piece.points.extend(points.iter().map(|point| narrowed(point - origin)));
        piece
    }
}

fn narrowed(vector: Vector) -> [f32; 3] {
    vector.cast().into()
}
