//! Finds the boxes that touch a box.

use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use crate::{Bounds, Point, Vector};

/// Up to this many boxes, sets of bits are quicker than a tree. Most buildings are this small.
const FEW: usize = 256;

/// Into how many slabs each axis is divided.
const SLABS: usize = 16;

/// Some of [`FEW`] boxes, by their places.
type Set = [u64; FEW / 64];

/// Numbered boxes.
pub(super) enum Nearby {
    Few(Vec<(usize, Bounds)>, Option<Box<Slabs>>),
    Many(RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>),
}

/// For each axis and slab, the boxes that start by that slab and those that end from it on.
pub(super) struct Slabs {
    origin: Point,
    per_metre: Vector,
    started: [[Set; SLABS]; 3],
    unended: [[Set; SLABS]; 3],
}

impl Slabs {
    fn new(boxes: &[(usize, Bounds)]) -> Option<Box<Self>> {
        let all = Bounds::around_all(boxes.iter().map(|(_, bounds)| *bounds))?;
        let per_metre = all.size().map(|size| SLABS as f64 / size.max(f64::MIN_POSITIVE.sqrt()));
        let none = [[Set::default(); SLABS]; 3];
        let mut slabs = Box::new(Self { origin: all.min, per_metre, started: none, unended: none });
        for axis in 0..3 {
            for (place, (_, bounds)) in boxes.iter().enumerate() {
                let (first, last) = (slabs.of(&bounds.min, axis), slabs.of(&bounds.max, axis));
                slabs.started[axis][first][place / 64] |= 1 << (place % 64);
                slabs.unended[axis][last][place / 64] |= 1 << (place % 64);
            }
            for slab in 1..SLABS {
                for word in 0..FEW / 64 {
                    slabs.started[axis][slab][word] |= slabs.started[axis][slab - 1][word];
                    slabs.unended[axis][SLABS - 1 - slab][word] |= slabs.unended[axis][SLABS - slab][word];
                }
            }
        }
        Some(slabs)
    }

    fn of(&self, point: &Point, axis: usize) -> usize {
        usize::from(((point[axis] - self.origin[axis]) * self.per_metre[axis]) as u8).min(SLABS - 1)
    }

    /// The boxes that share a slab with `reach` on every axis.
    fn near(&self, reach: &Bounds) -> Set {
        let mut set = [u64::MAX; FEW / 64];
        for axis in 0..3 {
            let started = &self.started[axis][self.of(&reach.max, axis)];
            let unended = &self.unended[axis][self.of(&reach.min, axis)];
            (0..FEW / 64).for_each(|word| set[word] &= started[word] & unended[word]);
        }
        set
    }
}

impl Nearby {
    pub fn new(boxes: impl IntoIterator<Item = (usize, Bounds)>) -> Self {
        let boxes: Vec<(usize, Bounds)> = boxes.into_iter().collect();
        if boxes.len() <= FEW {
            let slabs = Slabs::new(&boxes);
            return Self::Few(boxes, slabs);
        }
        let entry =
            |(number, bounds): (usize, Bounds)| GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), number);
        Self::Many(RTree::bulk_load(boxes.into_iter().map(entry).collect()))
    }

    /// Replaces `found` with the numbers of the boxes that touch `reach`.
    pub fn find(&self, reach: &Bounds, found: &mut Vec<usize>) {
        found.clear();
        match self {
            Self::Few(_, None) => {}
            Self::Few(boxes, Some(slabs)) => {
                for (word, mut bits) in slabs.near(reach).into_iter().enumerate() {
                    while bits != 0 {
                        let (number, bounds) = &boxes[64 * word + bits.trailing_zeros() as usize];
                        if bounds.overlaps(reach) {
                            found.push(*number);
                        }
                        bits &= bits - 1;
                    }
                }
            }
            Self::Many(tree) => found.extend(tree.locate_in_envelope_intersecting(reach.envelope()).map(|at| at.data)),
        }
    }
}
