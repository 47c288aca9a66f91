//! The outlines of sites on the ground, and which of them touch.

use crate::{
    Bounds, Point, Point2,
    brep::{Partition, ring_sides},
    overlap::for_each_overlap,
};

/// Sites whose plans come this near, in metres, are one.
const TOUCHING: f64 = 0.02;

/// The convex outline of some points, seen from above.
#[derive(Debug, Default)]
pub(super) struct Plan(Vec<Point2>);

impl Plan {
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

    pub fn bounds(&self) -> Option<Bounds> {
        Some(Bounds::around(self.0.iter().map(|point| Point::new(point.x, point.y, 0.0)))?.grown(TOUCHING / 2.0))
    }

    fn has_side_clear_of(&self, other: &Self) -> bool {
        ring_sides(&self.0).any(|[a, b]| {
            let margin = TOUCHING * (b - a).norm();
            other.0.iter().all(|point| (point - a).perp(&(b - a)) > margin)
        })
    }
}

/// Unites the sites whose plans touch, and says whether any did. A plan comes with one element of its site.
pub(super) fn join_touching(sets: &mut Partition, plans: &[(usize, &Plan)]) -> bool {
    let mut joined = false;
    for_each_overlap(&plans.iter().map(|(_, plan)| plan.bounds()).collect::<Vec<_>>(), |a, b| {
        let ((first, a), (second, b)) = (&plans[a], &plans[b]);
        if sets.find(*first) != sets.find(*second) && !a.has_side_clear_of(b) && !b.has_side_clear_of(a) {
            sets.join(*first, *second);
            joined = true;
        }
    });
    joined
}
