//! What a reader found, in the file's own units and axes.

use geometry::{Face, Point, Source, brep::ring_sides};

use super::Imported;
use crate::TextDecoder;

/// The most vertices, and the most corners of faces and ends of lines, that one file may hold.
pub(super) const MOST_CORNERS: usize = 5_000_000;

pub(super) fn check_count(corners: usize) -> Result<(), String> {
    if corners > MOST_CORNERS {
        return Err(format!("the model has over {MOST_CORNERS} vertices or corners; simplify it, or read a part"));
    }
    Ok(())
}

/// Faces and lines over one list of vertices. Readers check every index.
#[derive(Default)]
pub(super) struct Soup {
    pub vertices: Vec<Point>,
    pub parts: Vec<Part>,
    pub lines: Vec<[usize; 2]>,
    /// The unit that the file declares, in metres.
    pub unit: Option<f64>,
    /// Whether the format has no faces of over four corners, so that its quadrilaterals are as arbitrary as triangles.
    pub splits_polygons: bool,
    /// Whether each part is an object, even if open. Otherwise open parts are taken for pieces of one.
    pub parts_are_objects: bool,
    /// How many corners the faces have.
    pub corners: usize,
    /// The warnings, georeference and lists, to be passed on.
    pub notes: Imported,
}

/// Faces that the file keeps together.
#[derive(Default)]
pub(super) struct Part {
    pub name: Option<String>,
    pub building: Option<String>,
    pub faces: Vec<Face>,
}

impl Soup {
    /// Makes the faces that follow a part of their own.
    pub fn start_part(&mut self, name: Option<String>) {
        self.parts.push(Part { name, ..Part::default() });
    }

    /// Adds vertices and returns their indices.
    pub fn add_points(&mut self, points: impl IntoIterator<Item = Point>) -> Vec<usize> {
        let first = self.vertices.len();
        self.vertices.extend(points);
        (first..self.vertices.len()).collect()
    }

    /// Adds a face, or a line if there are only two corners.
    pub fn add_polygon(&mut self, ring: Vec<usize>) {
        if ring.len() < 3 { self.add_path(&ring, false) } else { self.add_face(ring, Vec::new()) }
    }

    pub fn add_face(&mut self, outer: Vec<usize>, holes: Vec<Vec<usize>>) {
        if self.parts.is_empty() {
            self.start_part(None);
        }
        let last = self.parts.len() - 1;
        // Even an empty ring takes memory.
        self.corners += holes.iter().chain([&outer]).map(|ring| ring.len().max(3)).sum::<usize>();
        self.parts[last].faces.push(Face { holes, ..Face::flat(outer, Source::Mesh(0)) });
    }

    pub fn add_path(&mut self, path: &[usize], closed: bool) {
        self.lines.extend(ring_sides(path).take(path.len().saturating_sub(usize::from(!closed))));
    }

    /// Readers call this as they go, so that a refusal comes before the memory is full.
    pub fn check_size(&self) -> Result<(), String> {
        check_count(self.vertices.len().max(self.corners + 2 * self.lines.len()).max(3 * self.parts.len()))
    }

    /// Adds a warning if `decoder` may have misread a name.
    pub fn decoded_by(mut self, decoder: TextDecoder) -> Self {
        let names = self.parts.iter().filter_map(|part| part.name.as_ref()).chain(&self.notes.buildings);
        self.notes.warnings.extend(decoder.warning(names.map(String::as_str)));
        self
    }

    pub fn warn(&mut self, warning: String) {
        self.notes.warnings.push(warning);
    }
}
