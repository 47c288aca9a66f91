//! Edges that become a solid.

pub use geometry::solidify::Search;
use geometry::{
    Brep, Point, Problem, Source,
    linework::unused_lines,
    solidify::{Options, Solidified, solidify},
    tolerance::SURVEY,
};
use serde::{Deserialize, Serialize};

use super::{Built, Finish};
use crate::check::{self, Checked};

/// Edges that become a solid.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Wireframe {
    /// What the user calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it touches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<String>,
    /// The corners.
    pub vertices: Vec<Point>,
    /// Pairs of indices into `vertices`.
    pub edges: Vec<[usize; 2]>,
    /// Whether the edges are a 2D drawing, and so stay lines.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub drawing: bool,
    /// Which solution of an ambiguous frame is shown, counted from 0 in ranked order.
    pub choice: usize,
    /// How far a vertex may lie off its face's plane, and the widest gap that is closed; 10 mm by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// The most corners that a face may have; at least 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_corners: Option<usize>,
    /// Whether faces must be convex.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub convex: bool,
    /// Rounding for this body alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub finish: Vec<Finish>,
}

impl Wireframe {
    /// A frame with the default settings.
    pub fn new(vertices: Vec<Point>, edges: Vec<[usize; 2]>) -> Self {
        Self { vertices, edges, ..Self::default() }
    }

    /// The edges of `brep`. If they are ambiguous, the choice is the reading most like `brep`.
    pub fn from_brep(brep: &Brep) -> Self {
        let mut frame = Self::default();
        frame.add_edges_of(brep);
        let found = frame.solidify(0);
        if found.search.solutions > 1 {
            let unlikeness = |rank: usize| found.solid(rank).map_or(usize::MAX, |solid| faces_not_in(&solid, brep));
            frame.choice = (0..found.search.solutions).min_by_key(|&rank| unlikeness(rank)).unwrap_or(0);
        }
        frame
    }

    /// Adds the edges of `brep`, with vertices of their own.
    pub fn add_edges_of(&mut self, brep: &Brep) {
        let edges: Vec<[usize; 2]> = brep.edges().iter().map(|uses| uses[0].ends).collect();
        self.add_edges(&brep.vertices, &edges);
    }

    /// Adds `edges` between `vertices`, which become new vertices of the frame.
    pub fn add_edges(&mut self, vertices: &[Point], edges: &[[usize; 2]]) {
        let shift = self.vertices.len();
        self.vertices.extend(vertices);
        self.edges.extend(edges.iter().map(|edge| edge.map(|vertex| vertex + shift)));
    }

    /// A frame with the same settings that has only these of its `edges`, and their vertices.
    pub fn excerpt(&self, edges: &[[usize; 2]]) -> Self {
        let mut used = edges.concat();
        used.sort_unstable();
        used.dedup();
        let Self { ref name, ref building, drawing, tolerance, max_corners, convex, ref finish, .. } = *self;
        Self {
            name: name.clone(),
            building: building.clone(),
            vertices: used.iter().map(|&vertex| self.vertices[vertex]).collect(),
            edges: edges.iter().map(|edge| edge.map(|end| used.partition_point(|&vertex| vertex < end))).collect(),
            drawing,
            choice: 0,
            tolerance,
            max_corners,
            convex,
            finish: finish.clone(),
        }
    }

    /// The ends of each edge.
    pub(crate) fn lines(&self) -> impl Iterator<Item = [Point; 2]> {
        self.edges.iter().filter_map(|&[from, to]| Some([*self.vertices.get(from)?, *self.vertices.get(to)?]))
    }

    /// All of the frame's solids, as the wireframe at `index` in a scene.
    pub fn solidify(&self, index: usize) -> Solidified {
        let mut options = Options::default();
        (options.tolerance, options.max_corners, options.convex) = (self.tolerance, self.max_corners, self.convex);
        solidify(&self.vertices, &self.edges, &options, Source::Wireframe(index))
    }

    pub(crate) fn check(&self) -> Checked {
        check::each("vertices", &self.vertices, |point| check::point("", point))?;
        check::each("edges", &self.edges, |edge| {
            edge.iter().try_for_each(|&vertex| check::index("", vertex, self.vertices.len(), "vertices"))
        })?;
        self.tolerance.map_or(Ok(()), |tolerance| check::length("tolerance", tolerance))?;
        check::require(self.max_corners.is_none_or(|most| most >= 3), "max_corners", || "must be at least 3".into())?;
        check::each("finish", &self.finish, Finish::check)
    }

    /// An unfinished frame is the normal state while drawing, so nothing here is an error.
    pub(crate) fn build(&self, index: usize) -> Built {
        if self.drawing {
            return Built { lines: self.lines().filter(|[from, to]| from != to).collect(), ..Built::default() };
        }
        let mut found = self.solidify(index);
        let brep = found.solid(self.choice).unwrap_or_else(|| {
            let solutions = found.search.solutions;
            if solutions > 0 {
                let predicate =
                    format!("has no solution {}, only {solutions}; the first is shown", self.choice.saturating_add(1));
                found.problems.push(Problem::about(Source::Wireframe(index), predicate));
            }
            found.first()
        });
        // Without a problem, an edge that the solid lacks is one between blocks that it unites.
        let lines = match found.problems.is_empty() {
            true => Vec::new(),
            false => unused_lines(self.lines(), &brep, self.tolerance.unwrap_or(SURVEY)),
        };
        Built { lines, warnings: found.problems, search: Some(found.search), ..Built::of(brep) }
    }
}

/// How many faces of `solid` have corners that are not those of a face of `other`.
fn faces_not_in(solid: &Brep, other: &Brep) -> usize {
    let outlines = |brep: &Brep| -> std::collections::BTreeSet<Vec<[u64; 3]>> {
        let outline = |face: &geometry::Face| {
            let mut corners: Vec<[u64; 3]> =
                face.outer.iter().map(|&vertex| brep.vertices[vertex].coords.map(f64::to_bits).into()).collect();
            corners.sort_unstable();
            corners
        };
        brep.faces.iter().map(outline).collect()
    };
    outlines(solid).difference(&outlines(other)).count()
}
