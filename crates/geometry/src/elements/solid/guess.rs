//! A first guess at each element's face, from its nearest neighbours.

use rstar::{RTree, primitives::GeomWithData};
use smallvec::SmallVec;

use crate::{
    Frame, Point,
    elements::{FaceElement, region::Region},
};

/// How many neighbours are asked before a face counts as unbounded.
const MOST_NEIGHBOURS: usize = 256;

/// How far behind each other two elements must be to share a convex edge, in metres.
const BEHIND: f64 = 2e-4;

/// With more changed elements than this, it is quicker to guess all faces again.
const FEW_CHANGES: usize = 32;

#[derive(Debug, Clone, Default)]
pub(super) struct Guess {
    /// The face's corners; none if nothing bounds it.
    pub corners: Vec<Point>,
    /// How far the corners reach to the side of the element, and up or down its plane.
    pub span: Option<[f64; 2]>,
    /// The elements that bound it.
    pub mates: SmallVec<[usize; 6]>,
    /// No other guess that is made by the same [`Guesses`] has this number.
    pub serial: u64,
    /// No element that is farther away had a say.
    reach: f64,
}

pub(super) type PointTree = RTree<GeomWithData<[f64; 3], usize>>;

fn entry((index, element): (usize, &FaceElement)) -> GeomWithData<[f64; 3], usize> {
    GeomWithData::new(element.position.into(), index)
}

pub(super) fn position_tree(elements: &[FaceElement]) -> PointTree {
    RTree::bulk_load(elements.iter().enumerate().map(entry).collect())
}

/// The guesses for a list of elements that changes over time.
#[derive(Debug, Default)]
pub(super) struct Guesses {
    /// One for each element.
    pub all: Vec<Guess>,
    elements: Vec<FaceElement>,
    extent: f64,
    tree: PointTree,
    made: u64,
}

impl Guesses {
    /// Guesses again wherever a changed element had or could have a say.
    pub fn update(&mut self, elements: &[FaceElement], extent: f64) {
        let count = elements.len().max(self.elements.len());
        let changed: Vec<usize> = (0..count).filter(|&index| self.elements.get(index) != elements.get(index)).collect();
        let is_local = changed.len() <= FEW_CHANGES && extent == self.extent;
        let mut places = Vec::new();
        if is_local {
            for index in changed {
                if let Some(old) = self.elements.get(index) {
                    self.tree.remove(&entry((index, old)));
                    places.push(old.position);
                }
                if let Some(new) = elements.get(index) {
                    self.tree.insert(entry((index, new)));
                    places.push(new.position);
                    match self.elements.get_mut(index) {
                        Some(old) => *old = *new,
                        None => self.elements.push(*new),
                    }
                }
            }
            self.elements.truncate(elements.len());
        } else {
            (self.tree, self.elements) = (position_tree(elements), elements.to_vec());
        }
        self.all.resize_with(elements.len(), Guess::default);
        for (element, guess) in elements.iter().zip(&mut self.all) {
            if !is_local || places.iter().any(|place| (place - element.position).norm() <= guess.reach + BEHIND) {
                self.made += 1;
                *guess = Guess { serial: self.made, ..guess_face(element, elements, &self.tree, extent) };
            }
        }
        self.extent = extent;
    }
}

/// Trims an element's plane by the nearest elements that could share a convex edge with it.
///
/// Two such elements are each behind the other, which the facing walls of two houses are not.
pub(super) fn guess_face(element: &FaceElement, elements: &[FaceElement], tree: &PointTree, extent: f64) -> Guess {
    let mut region = Region::within_scene(element.plane(), extent);
    let mut guess = Guess { reach: f64::INFINITY, ..Guess::default() };
    let (mut radius, mut farthest, mut asked) = (region.radius_about(&element.position), 0.0, 0);
    let mut neighbours = tree.nearest_neighbor_iter_with_distance_2(element.position.into()).peekable();
    while let Some((first, squared)) = neighbours.next() {
        farthest = squared.sqrt();
        if radius <= farthest || asked >= MOST_NEIGHBOURS {
            guess.reach = farthest;
            break;
        }
        // The tree gives equally near ones in an order that depends on its history.
        let mut tied = SmallVec::<[usize; 8]>::from_slice(&[first.data]);
        let equal = std::iter::from_fn(|| neighbours.next_if(|next| next.1 == squared));
        tied.extend(equal.take(MOST_NEIGHBOURS).map(|next| next.0.data));
        tied.sort_unstable_by(|&a, &b| elements[a].by_geometry(&elements[b]).then(a.cmp(&b)));
        asked += tied.len();
        for index in tied {
            let other = &elements[index];
            let is_mate = other.height(&element.position) < -BEHIND
                && element.height(&other.position) < -BEHIND
                && other.normal.dot(&element.normal) < 0.999;
            if is_mate && region.keep_behind(other.plane()) {
                guess.mates.push(index);
                radius = region.radius_about(&element.position);
            }
        }
    }
    if radius <= 2.0 * farthest && element.bend.is_none() {
        guess.corners = region.points().collect();
    }
    let frame = Frame::facing(&element.normal);
    let arms = guess.corners.iter().map(|corner| frame.flatten(&(corner - element.position).into()).coords.abs());
    guess.span = arms.reduce(|a, b| a.sup(&b)).map(Into::into);
    guess
}
