//! The sampled rows of a swept surface, and the faces between them.

use crate::{Brep, Face, Point, Source, Surface, Vector, tolerance::COINCIDENT};

/// Rows of points, each from rail 1 to rail 2.
#[derive(Debug)]
pub(super) struct Grid {
    pub columns: usize,
    /// Whether the last row is followed by the first.
    pub is_ring: bool,
    pub points: Vec<Point>,
    /// For each row, the number of the section nearest to it.
    pub sections: Vec<usize>,
    /// For each point, the exact direction of its row.
    tangents: Vec<Vector>,
    /// For each point, the vertex that stands for it. Where a rail stands still, as atop a dome, rows share one.
    vertices: Vec<usize>,
}

impl Grid {
    pub fn new(columns: usize, is_ring: bool) -> Self {
        Self { columns, is_ring, points: Vec::new(), sections: Vec::new(), tangents: Vec::new(), vertices: Vec::new() }
    }

    pub fn push_row(&mut self, section: usize, row: impl Iterator<Item = (Point, Vector)>) {
        self.sections.push(section);
        for (point, tangent) in row {
            let before = self.points.len().checked_sub(self.columns);
            let same = before.filter(|&before| (self.points[before] - point).norm_squared() <= COINCIDENT * COINCIDENT);
            self.vertices.push(same.map_or(self.points.len(), |before| self.vertices[before]));
            self.points.push(point);
            self.tangents.push(tangent);
        }
    }

    pub fn rows(&self) -> usize {
        self.sections.len()
    }

    pub fn vertex(&self, row: usize, column: usize) -> usize {
        let row = if row < self.rows() { row } else { row - self.rows() };
        self.vertices[row * self.columns + column]
    }

    /// Whether some points are stood for by others, and so are in no face.
    pub fn has_shared_vertices(&self) -> bool {
        self.vertices.iter().enumerate().any(|(point, &vertex)| point != vertex)
    }

    /// The rows that have another after them.
    pub fn strips(&self) -> std::ops::Range<usize> {
        0..self.rows() - usize::from(!self.is_ring)
    }

    /// The corners of each facet, with its row.
    pub fn facets(&self) -> impl Iterator<Item = (usize, [usize; 4])> + '_ {
        let corners = |row, column| [(row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column)];
        let facet = move |row, column| (row, corners(row, column).map(|(row, column)| self.vertex(row, column)));
        self.strips().flat_map(move |row| (0..self.columns - 1).map(move |column| facet(row, column)))
    }

    /// The unit normal at each vertex, on the side that the facets face.
    pub fn normals(&self) -> Vec<Vector> {
        let mut normals = vec![Vector::zeros(); self.points.len()];
        for (index, &vertex) in self.vertices.iter().enumerate() {
            let (row, column) = (index / self.columns, index % self.columns);
            let before = if self.is_ring { row + self.rows() - 1 } else { row.saturating_sub(1) };
            let after = if self.is_ring { row + 1 } else { (row + 1).min(self.rows() - 1) };
            let onward = |column| self.points[self.vertex(after, column)] - self.points[self.vertex(before, column)];
            let inward = if column == 0 { 1 } else { column - 1 };
            let onward = onward(column).try_normalize(COINCIDENT).unwrap_or_else(|| onward(inward));
            normals[vertex] += self.tangents[index].cross(&onward).try_normalize(0.0).unwrap_or_default();
        }
        normals.iter().map(|normal| normal.try_normalize(0.0).unwrap_or_default()).collect()
    }
}

/// Adds a smooth facet as one face if it is flat, or else as two triangles. Corners may repeat.
pub(super) fn add_facet(brep: &mut Brep, corners: [usize; 4], source: Source) {
    let smooth = |outer: Vec<usize>| Face { surface: Surface::Smooth, ..Face::flat(outer, source) };
    let [a, b, c, d] = corners;
    if a == b || b == c || c == d || d == a {
        let distinct: Vec<usize> =
            crate::brep::ring_sides(&corners).filter(|[from, to]| from != to).map(|[from, _]| from).collect();
        return brep.faces.extend((distinct.len() == 3).then(|| smooth(distinct)));
    }
    let arm = |vertex: usize| brep.vertices[vertex] - brep.vertices[a];
    let normal = arm(c).cross(&(arm(d) - arm(b)));
    if normal.dot(&arm(b)).abs() <= COINCIDENT / 10.0 * normal.norm() {
        brep.faces.push(smooth(corners.to_vec()));
    } else {
        brep.faces.push(smooth(vec![a, b, c]));
        brep.faces.push(smooth(vec![a, c, d]));
    }
}
