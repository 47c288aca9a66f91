//! Finds which elements can belong to one building, so that each site is solved alone.

use rstar::{RTree, primitives::GeomWithData};

use crate::{
    Bounds, Frame, Point, Point2,
    brep::Partition,
    brep::ring_sides,
    elements::{FaceElement, overlap::for_each_overlap, region::Region},
};

/// How many neighbours are asked before a face counts as unbounded.
const MOST_NEIGHBOURS: usize = 256;

/// Sites whose plans come this near, in metres, are one.
const TOUCHING: f64 = 0.02;

/// A first guess at an element's face.
pub(super) struct Guess {
    /// Its corners; none if nothing bounds it.
    pub corners: Vec<Point>,
    /// How far the corners reach to the side of the element, and up or down its plane.
    pub span: Option<[f64; 2]>,
    /// The elements that bound it.
    pub mates: Vec<usize>,
}

pub(super) type PointTree = RTree<GeomWithData<[f64; 3], usize>>;

pub(super) fn position_tree(elements: &[FaceElement]) -> PointTree {
    let entry = |(index, element): (usize, &FaceElement)| GeomWithData::new(element.position.into(), index);
    RTree::bulk_load(elements.iter().enumerate().map(entry).collect())
}

/// Trims each element's plane by the nearest elements that could share a convex edge with it.
///
/// Two such elements are each behind the other, which the facing walls of two houses are not.
pub(super) fn guess_faces(elements: &[FaceElement], extent: f64) -> Vec<Guess> {
    let tree = position_tree(elements);
    let guess = |element: &FaceElement| {
        let mut region = Region::within_scene(element.plane(), extent);
        let mut mates = Vec::new();
        let mut radius = region.radius_about(&element.position);
        let mut farthest = 0.0;
        for (found, squared) in
            tree.nearest_neighbor_iter_with_distance_2(element.position.into()).take(MOST_NEIGHBOURS)
        {
            farthest = squared.sqrt();
            if radius <= farthest {
                break;
            }
            let other = &elements[found.data];
            let is_mate = other.height(&element.position) < -TOUCHING / 100.0
                && element.height(&other.position) < -TOUCHING / 100.0
                && other.normal.dot(&element.normal) < 0.999;
            if is_mate && region.keep_behind(other.plane()) {
                mates.push(found.data);
                radius = region.radius_about(&element.position);
            }
        }
        let is_bounded = radius <= 2.0 * farthest && element.bend.is_none();
        let corners: Vec<Point> = region.points().filter(|_| is_bounded).collect();
        let frame = Frame::facing(&element.normal);
        let arms = corners.iter().map(|corner| frame.flatten(&(corner - element.position).into()).coords.abs());
        Guess { span: arms.reduce(|a, b| a.sup(&b)).map(Into::into), corners, mates }
    };
    elements.iter().map(guess).collect()
}

/// The convex outline of some points, seen from above.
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

    fn bounds(&self) -> Option<Bounds> {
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
pub(super) fn join_touching(sets: &mut Partition, plans: &[(usize, Plan)]) -> bool {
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

/// Gathers elements that bound each other, and then those whose guessed faces overlap in plan.
pub(super) fn gather(elements: &[FaceElement], guesses: &[Guess]) -> Partition {
    let mut sets = Partition::new(elements.len());
    for (index, guess) in guesses.iter().enumerate() {
        for &mate in &guess.mates {
            sets.join(index, mate);
        }
    }
    let plan = |site: Vec<usize>| {
        let points = site.iter().flat_map(|&index| guesses[index].corners.iter().chain([&elements[index].position]));
        (site[0], Plan::around(points.copied()))
    };
    let plans: Vec<_> = sets.gather(0..elements.len(), |&index| index).into_iter().map(plan).collect();
    join_touching(&mut sets, &plans);
    sets
}
