//! Convex outlines in plan, and whether they touch.

use crate::{Bounds, Point, Point2, brep::ring_sides};

/// Outlines that come this near, in metres, touch.
const TOUCHING: f64 = 0.02;

/// The convex hull of some points, seen from above.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Hull(Vec<Point2>);

impl Hull {
    /// The hull of `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points: Vec<Point2> = points.into_iter().map(|point| point.xy()).collect();
        points.sort_unstable_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then(a.y.total_cmp(&b.y)));
        points.dedup();
        let mut hull: Vec<Point2> = Vec::new();
        for _ in 0..2 {
            let start = hull.len();
            for point in &points {
                while matches!(hull[start..], [.., a, b] if (b - a).perp(&(point - a)) <= 0.0) {
                    hull.pop();
                }
                hull.push(*point);
            }
            hull.truncate(hull.len() - usize::from(points.len() > 1));
            points.reverse();
        }
        Self(hull)
    }

    /// The plan of a box.
    pub fn of_box(Bounds { min, max }: &Bounds) -> Self {
        Self::around([*min, *max, Point::new(min.x, max.y, 0.0), Point::new(max.x, min.y, 0.0)])
    }

    /// A box on the ground that overlaps that of every hull which this one touches.
    pub fn bounds(&self) -> Option<Bounds> {
        Some(Bounds::around(self.0.iter().map(|point| Point::new(point.x, point.y, 0.0)))?.grown(TOUCHING / 2.0))
    }

    /// Whether two hulls whose [boxes](Self::bounds) overlap come within 2 cm of each other.
    pub fn touches(&self, other: &Self) -> bool {
        !self.has_side_clear_of(other) && !other.has_side_clear_of(self)
    }

    fn has_side_clear_of(&self, other: &Self) -> bool {
        ring_sides(&self.0).any(|[a, b]| {
            let margin = TOUCHING * (b - a).norm();
            other.0.iter().all(|point| (point - a).perp(&(b - a)) > margin)
        })
    }
}
