//! A box divided by planes into convex cells, each with what fills it: a binary space partition.

use smallvec::SmallVec;

use super::{
    cell::{Cell, NOWHERE, Polygon},
    exact::{Exact, Side},
};
use crate::{Bounds, Point, Vector};

/// Among more obstacles than this, space is first halved along the axes. Otherwise a dome would take quadratic time.
const FEW: usize = 64;

/// What is in a cell. The numbers are places in the lists of faces, storeys, partitions and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fill {
    Outside,
    Air,
    /// The wall or roof under a face. It may reach a little outside the body.
    Shell(usize),
    Slab(usize),
    Partition(usize),
    Stair(usize),
    Opening(usize),
    /// A building element or room, once they are told apart for BIM.
    Element(usize),
}

enum Node {
    Leaf(Cell, Fill),
    /// With the nodes behind and in front.
    Split(Side, [u32; 2]),
}

/// The part of the box that is behind some planes. It has volume.
pub(super) struct Convex {
    sides: SmallVec<[Side; 8]>,
    vertices: SmallVec<[u32; 32]>,
}

pub(super) struct Tree {
    pub exact: Exact,
    nodes: Vec<Node>,
    whole: Cell,
}

impl Tree {
    /// One cell, which is outside.
    pub fn new(bounds: &Bounds) -> Self {
        let mut exact = Exact::new(bounds.min.coords.amax().max(bounds.max.coords.amax()));
        let whole = Cell::block(&mut exact, bounds);
        Self { exact, nodes: vec![Node::Leaf(whole.clone(), Fill::Outside)], whole }
    }

    /// Cells are split by the `sides` in their order.
    pub fn convex(&mut self, sides: &[Side]) -> Option<Convex> {
        let cell = self.whole.clone().within(&mut self.exact, sides)?;
        let sides = sides.iter().copied().filter(|&side| cell.0.iter().any(|face| face.side == side)).collect();
        Some(Convex { sides, vertices: cell.vertices() })
    }

    /// How far `convex` reaches from `point`.
    pub fn reach(&self, convex: &Convex, point: &Point) -> f64 {
        convex.vertices.iter().map(|&vertex| (self.exact.at(vertex) - point).norm()).fold(0.0, f64::max)
    }

    /// Every leaf, with its node.
    pub fn leaves(&self) -> impl Iterator<Item = (u32, &Cell, Fill)> {
        (0..self.nodes.len() as u32).filter_map(|node| self.leaf(node).map(|(cell, fill)| (node, cell, fill)))
    }

    /// The leaves whose fill is `wanted`.
    pub fn leaves_of(&self, wanted: impl Fn(Fill) -> bool) -> Vec<u32> {
        self.leaves().filter(|(.., fill)| wanted(*fill)).map(|(node, ..)| node).collect()
    }

    fn leaf(&self, node: u32) -> Option<(&Cell, Fill)> {
        if let Node::Leaf(cell, fill) = self.nodes.get(node as usize)? { Some((cell, *fill)) } else { None }
    }

    pub fn cell(&self, leaf: u32) -> &Cell {
        self.leaf(leaf).map_or(&self.whole, |(cell, _)| cell)
    }

    pub fn fill(&self, leaf: u32) -> Fill {
        self.leaf(leaf).map_or(Fill::Outside, |(_, fill)| fill)
    }

    pub fn set(&mut self, leaf: u32, new: Fill) {
        if let Some(Node::Leaf(_, fill)) = self.nodes.get_mut(leaf as usize) {
            *fill = new;
        }
    }

    /// More than the number of any node.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn leaf_at(&self, point: &Point) -> u32 {
        if self.whole.0.iter().any(|face| self.exact.plane(face.side).distance(point) > 0.0) {
            return NOWHERE;
        }
        let mut node = 0;
        while let Node::Split(side, children) = self.nodes[node as usize] {
            node = children[usize::from(self.exact.plane(side).distance(point) > 0.0)];
        }
        node
    }

    pub fn fill_at(&self, point: &Point) -> Fill {
        self.fill(self.leaf_at(point))
    }

    /// The leaves behind and in front of `side` that `leaf` is or becomes.
    pub fn split(&mut self, leaf: u32, side: Side) -> [Option<u32>; 2] {
        match self.exact.spread(side, self.cell(leaf).0.iter().flat_map(Polygon::vertices)) {
            (true, true) => self.divide(leaf, side).map(Some),
            (behind, _) => [behind.then_some(leaf), (!behind).then_some(leaf)],
        }
    }

    /// Splits a leaf by a plane that passes through it.
    fn divide(&mut self, leaf: u32, side: Side) -> [u32; 2] {
        let children = [0, 1].map(|child| self.nodes.len() as u32 + child);
        if let Node::Leaf(cell, fill) = std::mem::replace(&mut self.nodes[leaf as usize], Node::Split(side, children)) {
            self.nodes.extend(cell.split(&mut self.exact, side, children).map(|part| Node::Leaf(part, fill)));
        }
        children
    }

    /// Makes a leaf of the part of `leaf` that is behind all of `sides`, if there is such a part.
    pub fn trim(&mut self, leaf: u32, sides: &[Side]) -> Option<u32> {
        sides.iter().try_fold(leaf, |leaf, &side| self.split(leaf, side)[0])
    }

    /// The leaves with a `wanted` fill that no side or splitting plane parts from `convex`.
    pub fn near(&self, convex: &Convex, wanted: impl Fn(Fill) -> bool) -> Vec<u32> {
        let (mut pending, mut found) = (vec![0], Vec::new());
        while let Some(node) = pending.pop() {
            match &self.nodes[node as usize] {
                Node::Split(side, children) => {
                    let (behind, in_front) = self.exact.spread(*side, convex.vertices.iter().copied());
                    pending.extend(behind.then_some(children[0]).into_iter().chain(in_front.then_some(children[1])));
                }
                Node::Leaf(cell, fill) if wanted(*fill) => {
                    let is_behind = |&side: &Side| {
                        cell.0.iter().flat_map(Polygon::vertices).any(|vertex| self.exact.sign(side, vertex) < 0)
                    };
                    found.extend(convex.sides.iter().all(is_behind).then_some(node));
                }
                Node::Leaf(..) => {}
            }
        }
        found
    }

    /// Gives the `new` fill to all that is behind `sides` and has a `wanted` one. Returns those leaves, and their old fills.
    pub fn paint(&mut self, sides: &[Side], wanted: impl Fn(Fill) -> bool, new: Fill) -> Vec<(u32, Fill)> {
        let Some(convex) = self.convex(sides) else { return Vec::new() };
        let mut painted = Vec::new();
        for leaf in self.near(&convex, wanted) {
            if let Some(inside) = self.trim(leaf, &convex.sides) {
                painted.push((inside, self.fill(inside)));
                self.set(inside, new);
            }
        }
        painted
    }

    /// The first `wanted` fill that has any volume behind `sides`.
    pub fn find(&mut self, sides: &[Side], wanted: impl Fn(Fill) -> bool) -> Option<Fill> {
        let convex = self.convex(sides)?;
        let near = self.near(&convex, wanted);
        let leaf = near.into_iter().find(|&leaf| self.cell(leaf).clone().within(&mut self.exact, sides).is_some())?;
        Some(self.fill(leaf))
    }

    /// Fills `leaf` with `obstacles`, of which the earlier count where they overlap. Returns the leaves that none fills.
    pub fn carve(&mut self, leaf: u32, obstacles: &[(Convex, Fill)]) -> Vec<u32> {
        // Each list has its next obstacle last, and comes with the length from which to try halving.
        let (mut pending, mut free) =
            (vec![(leaf, Vec::from_iter((0..obstacles.len() as u32).rev()), FEW)], Vec::new());
        while let Some((leaf, mut list, mut many)) = pending.pop() {
            let halving = (list.len() > many).then(|| self.halving(leaf, &list, obstacles));
            many = if halving == Some(None) { usize::MAX } else { many };
            match halving.flatten().map_or_else(|| self.next_cut(leaf, &mut list, obstacles), Ok) {
                Ok(side) => {
                    let lists = self.deal(side, &list, obstacles);
                    pending.extend(
                        self.divide(leaf, side).into_iter().zip(lists).map(|(child, list)| (child, list, many)),
                    );
                }
                Err(Some(fill)) => self.set(leaf, fill),
                Err(None) => free.push(leaf),
            }
        }
        free
    }

    /// The side by which the next obstacle cuts `leaf`; or else the fill of the one that holds it, if any does.
    fn next_cut(&self, leaf: u32, list: &mut Vec<u32>, obstacles: &[(Convex, Fill)]) -> Result<Side, Option<Fill>> {
        let vertices = self.cell(leaf).vertices();
        'obstacles: while let Some((convex, fill)) = list.last().map(|&next| &obstacles[next as usize]) {
            let mut cut = None;
            for &side in &convex.sides {
                match self.exact.spread(side, vertices.iter().copied()) {
                    (false, _) => {
                        list.pop();
                        continue 'obstacles;
                    }
                    (true, in_front) => cut = cut.or(in_front.then_some(side)),
                }
            }
            return cut.ok_or(Some(*fill));
        }
        Err(None)
    }

    /// The obstacles that reach behind `side`, and those that reach in front of it.
    fn deal(&self, side: Side, list: &[u32], obstacles: &[(Convex, Fill)]) -> [Vec<u32>; 2] {
        let mut lists = [(); 2].map(|()| Vec::with_capacity(list.len()));
        for &next in list {
            let (behind, in_front) = self.exact.spread(side, obstacles[next as usize].0.vertices.iter().copied());
            lists[0].extend(behind.then_some(next));
            lists[1].extend(in_front.then_some(next));
        }
        lists
    }

    /// A plane along the axes through `leaf` that leaves much fewer obstacles on either side.
    fn halving(&mut self, leaf: u32, list: &[u32], obstacles: &[(Convex, Fill)]) -> Option<Side> {
        let sample = Vec::from_iter(list.iter().copied().step_by(list.len() / FEW));
        let corner = |&next: &u32| *self.exact.at(obstacles[next as usize].0.vertices[0]);
        let (mut corners, vertices) = (Vec::from_iter(sample.iter().map(corner)), self.cell(leaf).vertices());
        let candidate = |axis: usize| {
            let middle = corners.len() / 2;
            let mut point = *corners.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis])).1;
            // Through a corner itself it would leave slivers.
            point[axis] += 0.013_7;
            let side = self.exact.side(&point, &Vector::ith(axis, 1.0));
            let larger = self.deal(side, &sample, obstacles).map(|list| list.len()).into_iter().max()?;
            (self.exact.spread(side, vertices.iter().copied()) == (true, true)).then_some((larger, side))
        };
        (0..3).filter_map(candidate).min().filter(|(larger, _)| larger * 5 <= sample.len() * 4).map(|(_, side)| side)
    }

    /// Divides a face of a cell among the leaves that lie before it. Each part has its leaf as `across`.
    pub fn touching(&mut self, face: Polygon, found: &mut Vec<Polygon>) {
        let mut pending: SmallVec<[Polygon; 4]> = SmallVec::from_iter([face]);
        while let Some(mut polygon) = pending.pop() {
            while let Some(&Node::Split(side, children)) = self.nodes.get(polygon.across as usize) {
                match self.exact.spread(side, polygon.vertices()) {
                    (true, true) => {
                        let [behind, in_front] = polygon.split(&mut self.exact, side);
                        pending.push(Polygon { across: children[1], ..in_front });
                        polygon = Polygon { across: children[0], ..behind };
                    }
                    (_, in_front) => polygon.across = children[usize::from(in_front)],
                }
            }
            found.push(polygon);
        }
    }

    /// All faces of `leaf`, divided among its neighbours.
    pub fn contacts(&mut self, leaf: u32, found: &mut Vec<Polygon>) {
        for face in 0..self.cell(leaf).0.len() {
            self.touching(self.cell(leaf).0[face].clone(), found);
        }
    }
}
