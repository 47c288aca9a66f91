//! A hierarchy of boxes.
//!
//! Unlike an R-tree it has a fixed order, high coordinates before low. In picture space that lets the
//! searches for what hides an edge stop early.

use std::ops::Range;

use crate::Bounds;

const LEAF: usize = 4;

pub(crate) struct BoxTree {
    /// Each inner node is followed by its upper child.
    nodes: Vec<Node>,
    items: Vec<(Bounds, usize)>,
}

struct Node {
    bounds: Bounds,
    items: Range<usize>,
    /// The lower child, if it has children.
    lower: Option<usize>,
}

impl BoxTree {
    /// A tree of boxes, which are known by their places in the order given.
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let boxes: Vec<Bounds> = boxes.collect();
        let mut centers: Vec<([f32; 3], u32)> =
            boxes.iter().zip(0..).map(|(bounds, index)| (bounds.center().cast::<f32>().into(), index)).collect();
        let mut tree = Self { nodes: Vec::with_capacity(boxes.len()), items: Vec::with_capacity(boxes.len()) };
        if !boxes.is_empty() {
            tree.grow(&mut centers, &boxes);
        }
        tree
    }

    fn grow(&mut self, centers: &mut [([f32; 3], u32)], boxes: &[Bounds]) -> usize {
        let (node, first) = (self.nodes.len(), self.items.len());
        let items = first..first + centers.len();
        self.nodes.push(Node { bounds: boxes[centers[0].1 as usize], items, lower: None });
        if centers.len() <= LEAF {
            for &(_, index) in &*centers {
                self.items.push((boxes[index as usize], index as usize));
                self.nodes[node].bounds = self.nodes[node].bounds.union(&boxes[index as usize]);
            }
            return node;
        }
        // A sample is enough to tell the widest spread.
        let sample = || centers.iter().step_by(1 + centers.len() / 16);
        let spread = |axis: usize| {
            let (low, high) =
                sample().fold((f32::MAX, f32::MIN), |(low, high), (at, _)| (low.min(at[axis]), high.max(at[axis])));
            high - low
        };
        let (across, up, deep) = (spread(0), spread(1), spread(2) / 2.0);
        let axis = if deep > across.max(up) { 2 } else { usize::from(up > across) };
        let half = centers.len() / 2;
        centers.select_nth_unstable_by(half, |a, b| b.0[axis].total_cmp(&a.0[axis]));
        let (upper, lower) = centers.split_at_mut(half);
        let (upper, lower) = (self.grow(upper, boxes), self.grow(lower, boxes));
        self.nodes[node].bounds = self.nodes[upper].bounds.union(&self.nodes[lower].bounds);
        self.nodes[node].lower = Some(lower);
        node
    }

    /// Visits each item whose box `matters`. What matters may narrow as `state` changes.
    pub fn search<State>(
        &self,
        state: &mut State,
        matters: impl Fn(&State, &Bounds) -> bool,
        mut visit: impl FnMut(&mut State, usize),
    ) {
        let (mut pending, mut count) = ([0; 64], usize::from(!self.nodes.is_empty()));
        while count > 0 {
            count -= 1;
            let (index, node) = (pending[count], &self.nodes[pending[count]]);
            if !matters(state, &node.bounds) {
                continue;
            }
            if let Some(lower) = node.lower {
                (pending[count], pending[count + 1]) = (lower, index + 1);
                count += 2;
                continue;
            }
            for (bounds, item) in &self.items[node.items.clone()] {
                if matters(state, bounds) {
                    visit(state, *item);
                }
            }
        }
    }

    /// Visits once each pair of items whose boxes overlap, but for pairs within one group.
    pub fn pairs(&self, group_of: impl Fn(usize) -> Option<usize>, mut visit: impl FnMut(usize, usize)) {
        let shared = |a: Option<usize>, b: Option<usize>| a.filter(|_| a == b);
        let mut groups = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            groups[index] = match node.lower {
                Some(lower) => shared(groups[index + 1], groups[lower]),
                None => self.items[node.items.clone()].iter().map(|item| group_of(item.1)).reduce(shared).flatten(),
            };
        }
        let mut pending = Vec::from_iter((!self.nodes.is_empty()).then_some((0, 0)));
        while let Some((a, b)) = pending.pop() {
            let (first, second) = (&self.nodes[a], &self.nodes[b]);
            if shared(groups[a], groups[b]).is_some() || !first.bounds.overlaps(&second.bounds) {
                continue;
            }
            match (first.lower, second.lower) {
                (Some(lower), _) if a == b => pending.extend([(a + 1, a + 1), (a + 1, lower), (lower, lower)]),
                (Some(lower), _) if first.items.len() >= second.items.len() => pending.extend([(a + 1, b), (lower, b)]),
                (_, Some(lower)) => pending.extend([(a, b + 1), (a, lower)]),
                _ => {
                    for place in first.items.clone() {
                        let (bounds, one) = &self.items[place];
                        let others = &self.items[if a == b { place + 1 } else { second.items.start }..second.items.end];
                        for (_, other) in others.iter().filter(|other| other.0.overlaps(bounds)) {
                            if shared(group_of(*one), group_of(*other)).is_none() {
                                visit(*one, *other);
                            }
                        }
                    }
                }
            }
        }
    }
}
