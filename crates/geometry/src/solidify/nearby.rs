//! Finds the boxes that touch a box.

use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use crate::Bounds;

/// Up to this many boxes, looking at each is quicker than building a tree. Most buildings are this small.
const FEW: usize = 200;

/// Numbered boxes.
pub(super) enum Nearby {
    Few(Vec<(usize, Bounds)>),
    Many(RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>),
}

impl Nearby {
    pub fn new(boxes: impl IntoIterator<Item = (usize, Bounds)>) -> Self {
        let boxes: Vec<(usize, Bounds)> = boxes.into_iter().collect();
        if boxes.len() <= FEW {
            return Self::Few(boxes);
        }
        let entry =
            |(number, bounds): (usize, Bounds)| GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), number);
        Self::Many(RTree::bulk_load(boxes.into_iter().map(entry).collect()))
    }

    /// Replaces `found` with the numbers of the boxes that touch `reach`.
    pub fn find(&self, reach: &Bounds, found: &mut Vec<usize>) {
        found.clear();
        match self {
            Self::Few(boxes) => {
                for (number, bounds) in boxes {
                    if bounds.overlaps(reach) {
                        found.push(*number);
                    }
                }
            }
            Self::Many(tree) => found.extend(tree.locate_in_envelope_intersecting(reach.envelope()).map(|at| at.data)),
        }
    }
}
