//! Edges that the user picked, and how each is found again after the body has changed.

use geometry::{Point, Source, Vector, nearest_on_segment, subdivide::Edge, tolerance::SURVEY};
use serde::{Deserialize, Serialize};

use crate::{
    check::{self, Checked},
    items::Transform,
};

/// Faces that have turned by less than 30° still look the same way.
const SAME_WAY: f64 = 0.866;

/// One picked edge. Only `near` is needed; the rest lets it follow a moving body.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Chosen {
    pub near: Point,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<f64>,
    /// The names of the parts that made its two faces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    between: Option<[String; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    normals: Option<[Vector; 2]>,
}

pub(super) fn distance(edge: &Edge, point: &Point) -> f64 {
    (nearest_on_segment(point, &edge.ends[0], &edge.ends[1]) - point).norm()
}

impl Chosen {
    pub fn near(near: Point, size: Option<f64>) -> Self {
        Self { near, size, between: None, normals: None }
    }

    pub fn of(edge: &Edge, size: Option<f64>) -> Self {
        let between = Some(edge.sources.map(|source| source.to_string()));
        Self { between, normals: Some(edge.normals), ..Self::near(edge.ends[0].lerp(&edge.ends[1], 0.5), size) }
    }

    /// The parts that made its faces, as far as it names any.
    pub fn parts(&self) -> Vec<Source> {
        self.between.iter().flatten().filter_map(|name| Source::parse(name)).collect()
    }

    pub fn renumber(&mut self, new: impl Fn(Source) -> Source) {
        for name in self.between.iter_mut().flatten() {
            Source::parse(name).into_iter().for_each(|source| *name = new(source).to_string());
        }
    }

    pub fn transform(&mut self, transform: &Transform) {
        self.near = transform.point(&self.near);
        self.normals.iter_mut().flatten().for_each(|normal| *normal = transform.vector(normal));
    }

    pub fn check(&self) -> Checked {
        check::point("near", &self.near)?;
        self.normals.iter().flatten().try_for_each(|normal| check::direction("normals", normal))?;
        self.size.map_or(Ok(()), |size| super::check_size("size", size))
    }

    /// The crease that this is now: the nearest of those that are most like it.
    pub fn find(&self, edges: &[Edge]) -> Option<usize> {
        let creases = edges.iter().enumerate().filter(|(_, edge)| edge.is_crease);
        let ranked = creases.filter_map(|(index, edge)| Some(((self.doubt(edge)?, distance(edge, &self.near)), index)));
        ranked.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, index)| index)
    }

    /// How unlike this `edge` is, unless it is another edge altogether.
    fn doubt(&self, edge: &Edge) -> Option<u8> {
        let either_way = |fits: &dyn Fn(usize, usize) -> bool| fits(0, 0) && fits(1, 1) || fits(0, 1) && fits(1, 0);
        let looks_alike = self.normals.is_none_or(|normals| {
            either_way(&|own, other| normals[own].dot(&edge.normals[other]) >= SAME_WAY * normals[own].norm())
        });
        // Deleting a part renumbers the others, so an edge that has not moved needs no names.
        if looks_alike && distance(edge, &self.near) <= SURVEY {
            return Some(0);
        }
        if !looks_alike && edge.sources[0] == edge.sources[1] {
            return None;
        }
        let names = edge.sources.map(|source| source.to_string());
        let has_its_parts = self.between.as_ref().map(|between| either_way(&|own, other| between[own] == names[other]));
        match (has_its_parts, looks_alike) {
            (Some(true) | None, true) => Some(1),
            (Some(true), false) => Some(2),
            (Some(false), true) => Some(3),
            _ => None,
        }
    }
}
