//! A first guess at each element's face, from its nearest neighbours.

use rayon::prelude::*;
use rstar::{RTree, primitives::GeomWithData};
use smallvec::SmallVec;

use crate::{
    Frame, Point,
    elements::{FaceElement, plots::catch_up, region::Region},
};

/// How many neighbours are asked before a face counts as unbounded.
const MOST_NEIGHBOURS: usize = 256;

/// How far behind each other two elements must be to share a convex edge, in metres.
const BEHIND: f64 = 2e-4;

/// With more changed elements than this, it is quicker to guess all faces again.
const FEW_CHANGES: usize = 32;

/// This many guesses take long enough to share among the cores.
const MANY: usize = 100;

#[derive(Debug, Clone, Default)]
pub(super) struct Guess {
    /// The face's corners; none if nothing bounds it.
    pub corners: Vec<Point>,
    /// How far the corners reach to the side of the element, and up or down its plane.
    pub span: Option<[f64; 2]>,
    /// The elements that bound it.
    pub mates: SmallVec<[usize; 6]>,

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
}

impl Guesses {
    /// The elements of the last update, if that was for this `extent`.
    pub fn elements_within(&self, extent: f64) -> Option<&[FaceElement]> {
        (self.extent == extent).then_some(&self.elements)
    }

    /// Guesses again wherever a changed element had or could have a say. Lists those, and the ones that are gone, rising.
    pub fn update(&mut self, elements: &[FaceElement], extent: f64) -> Vec<usize> {
        let count = elements.len().max(self.elements.len());
        let mut moves = Vec::new();
        catch_up(&mut self.elements, elements, |index, old, new| {
            moves.push([old, new].map(|element| element.map(|element| entry((index, element)))));
        });
        self.all.resize_with(elements.len(), Guess::default);
        let mut stale: Vec<usize> = if std::mem::replace(&mut self.extent, extent) == extent
            && moves.len() <= FEW_CHANGES
        {
            for [old, new] in &moves {
                old.iter().for_each(|old| _ = self.tree.remove(old));
                new.iter().for_each(|new| self.tree.insert(*new));
            }
            let places: Vec<Point> = moves.iter().flatten().flatten().map(|entry| Point::from(*entry.geom())).collect();
            let had_say = |&index: &usize| {
                let (position, reach) = (elements[index].position, self.all[index].reach + BEHIND);
                places.iter().any(|place| (place - position).norm_squared() <= reach * reach)
            };
            (0..elements.len()).filter(had_say).collect()
        } else {
            self.tree = position_tree(elements);
            (0..elements.len()).collect()
        };
        let guess = |&index: &usize| guess_face(&elements[index], elements, &self.tree, extent);
        let guesses: Vec<_> =
            if stale.len() < MANY { stale.iter().map(guess).collect() } else { stale.par_iter().map(guess).collect() };
        for (&index, guess) in stale.iter().zip(guesses) {
            self.all[index] = guess;
        }
        stale.extend(elements.len()..count);
        stale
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
