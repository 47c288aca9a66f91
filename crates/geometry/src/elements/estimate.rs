//! Estimates how far an element's face goes, from its neighbours alone.
//!
//! Elements whose estimates touch in plan are trimmed together. An estimate errs on the large side, and does not need
//! its neighbours to look the right way.

use super::{FaceElement, region::Region};
use crate::{Plane, Point, Vector};

/// How many neighbours are asked at most.
const MOST_NEIGHBOURS: usize = 128;

/// How far behind each other two elements must be to share a convex edge, in metres.
const BEHIND: f64 = 2e-4;

/// How far a face that nothing bounds is taken to go, at most, in metres.
const OPEN_REACH: f64 = 30.0;

/// The likely face of an element.
#[derive(Debug, Clone, PartialEq)]
pub struct Estimate {
    /// Its corners, the element's position, and those of the neighbours that trimmed it.
    pub points: Vec<Point>,
    /// Elements that are farther away than this had no effect on it.
    pub influence: f64,
}

impl FaceElement {
    /// Trims the element's plane by the `neighbours` that could share a convex edge with it. They come nearest first.
    #[doc(hidden)]
    pub fn estimate(&self, neighbours: impl Iterator<Item = Self>) -> Estimate {
        let distance = |other: &Self| (other.position - self.position).norm();
        let mut region = Region::within_scene(self.plane(), 2.0 * self.position.coords.amax() + 1e4);
        let mut radius = region.radius_about(&self.position);
        let (mut reach, mut asked, mut last, mut unasked) = (0.0_f64, 0, 0.0, f64::INFINITY);
        // A face that is not convex is cut too short, so its corners alone may not reach the faces that it meets.
        let (mut neighbours, mut positions) = (neighbours.peekable(), vec![self.position]);
        while let Some(first) = neighbours.next() {
            let gap = distance(&first);
            if radius <= gap || asked >= MOST_NEIGHBOURS {
                unasked = gap;
                break;
            }
            last = gap;
            if asked < 4 {
                reach = reach.max((2.0 * gap).min(OPEN_REACH));
            }
            // Equally near ones come in an order that depends on the history of the caller's index.
            let mut tied = vec![first];
            tied.extend(std::iter::from_fn(|| neighbours.next_if(|next| distance(next) == gap)));
            tied.sort_unstable_by(Self::by_geometry);
            asked += tied.len();
            for other in tied {
                let is_convex = other.height(&self.position) < -BEHIND
                    && self.height(&other.position) < -BEHIND
                    && other.normal.dot(&self.normal) < 0.999;
                if is_convex && region.keep_behind(other.plane()) {
                    (radius, reach) = (region.radius_about(&self.position), reach.max(2.0 * gap));
                    positions.push(other.position);
                }
            }
        }
        for way in [Vector::x(), -Vector::x(), Vector::y(), -Vector::y()] {
            region.keep_behind(Plane::through(&(self.position + way * reach), way));
        }
        Estimate { points: region.points().chain(positions).collect(), influence: unasked.min(radius.max(last)) }
    }
}
