//! Triangles and lines as the socket's messages hold them.

use geometry::{Point, brep::Shaded};
use rustc_hash::FxHashMap;
use scene::parts::Material;
use serde::Serialize;

/// Coordinates are whole micrometres.
const STEPS_A_METRE: f64 = 1e6;

/// A mesh whose triangles and edges share their vertices.
#[derive(Debug, Default, Serialize)]
pub struct WeldedMesh {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) id: Option<u64>,
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[usize; 3]>,
    edges: Vec<[usize; 2]>,
    /// Runs of triangles: how many, and their sRGB.
    colours: Vec<(usize, [u8; 3])>,
    #[serde(skip)]
    indices: FxHashMap<[i64; 3], usize>,
}

impl WeldedMesh {
    /// Adds the lines of `shaded`, and the triangles of each face that has a `material`.
    pub fn add(&mut self, shaded: &Shaded, material: impl Fn(usize) -> Option<Material>) {
        for (triangle, &face) in shaded.triangles.iter().zip(&shaded.triangle_faces) {
            let Some([red, green, blue, _]) = material(face).map(Material::rgba) else { continue };
            let corners = triangle.map(|corner| self.index(&shaded.corners[corner].0));
            self.triangles.push(corners);
            match self.colours.last_mut() {
                Some((count, colour)) if *colour == [red, green, blue] => *count += 1,
                _ => self.colours.push((1, [red, green, blue])),
            }
        }
        shaded.creases.iter().chain(&shaded.open_edges).for_each(|&ends| self.add_line(ends));
    }

    /// Adds one edge.
    pub fn add_line(&mut self, ends: [Point; 2]) {
        let ends = ends.map(|end| self.index(&end));
        self.edges.push(ends);
    }

    fn index(&mut self, point: &Point) -> usize {
        let steps = [point.x, point.y, point.z].map(|part| (part * STEPS_A_METRE).round() as i64);
        *self.indices.entry(steps).or_insert_with(|| {
            self.vertices.push(steps.map(|part| part as f64 / STEPS_A_METRE));
            self.vertices.len() - 1
        })
    }
}
