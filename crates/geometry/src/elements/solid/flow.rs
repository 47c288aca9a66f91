//! A minimum cut by two search trees, after Boykov and Kolmogorov, "An experimental comparison of
//! min-cut/max-flow algorithms for energy minimization in vision".

use std::collections::VecDeque;

const NONE: u32 = u32::MAX;
const ROOT: u32 = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq)]
enum Tree {
    Free,
    Source,
    Sink,
}

#[derive(Clone, Copy)]
struct Node {
    first: u32,
    /// What is left of its link from the source or, if negative, to the sink.
    pull: f64,
    tree: Tree,
    /// The arc to its parent.
    parent: u32,
    /// When its way to a root was last found whole, and how long that was.
    checked: u32,
    depth: u32,
}

/// Arcs come in pairs: `arc ^ 1` runs the other way.
struct Arc {
    head: u32,
    next: u32,
    room: f64,
}

pub(super) struct Network {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    active: VecDeque<u32>,
    orphans: VecDeque<u32>,
    clock: u32,
}

impl Network {
    pub fn new(count: usize, joins: usize) -> Self {
        let node = Node { first: NONE, pull: 0.0, tree: Tree::Free, parent: NONE, checked: 0, depth: 0 };
        Self {
            nodes: vec![node; count],
            arcs: Vec::with_capacity(2 * joins),
            active: VecDeque::new(),
            orphans: VecDeque::new(),
            clock: 0,
        }
    }

    /// Rewards `node` for being inside or, if `amount` is negative, outside.
    pub fn pull(&mut self, node: u32, amount: f64) {
        self.nodes[node as usize].pull += amount;
    }

    /// Joins two nodes; `costs[i]` is paid if `ends[i]` alone is inside.
    pub fn join(&mut self, ends: [u32; 2], costs: [f64; 2]) {
        for side in 0..2 {
            let next = std::mem::replace(&mut self.nodes[ends[side] as usize].first, self.arcs.len() as u32);
            self.arcs.push(Arc { head: ends[1 - side], next, room: costs[side] });
        }
    }

    /// For each node whether it is inside, in the cheapest cut with the fewest inside.
    pub fn cut(mut self) -> Vec<bool> {
        for (index, node) in (0..).zip(&mut self.nodes) {
            (node.tree, node.parent) = match node.pull {
                0.0 => (Tree::Free, NONE),
                ..0.0 => (Tree::Sink, ROOT),
                _ => (Tree::Source, ROOT),
            };
            self.active.extend((node.parent == ROOT).then_some(index));
        }
        while let Some(node) = self.active.pop_front() {
            while let Some(bridge) = self.grow(node) {
                self.clock += 1;
                self.augment(bridge);
                while let Some(orphan) = self.orphans.pop_front() {
                    self.adopt(orphan);
                }
            }
        }
        self.nodes.iter().map(|node| node.tree == Tree::Source).collect()
    }

    /// The arc that carries flow when a node of `tree` has a child along `arc`.
    fn carrier(tree: Tree, arc: u32) -> usize {
        (arc ^ u32::from(tree == Tree::Sink)) as usize
    }

    /// Claims the free neighbours of `node`, until an arc from the source's tree to the sink's is found.
    fn grow(&mut self, node: u32) -> Option<usize> {
        let Node { first: mut arc, tree, checked, depth, .. } = self.nodes[node as usize];
        while arc != NONE && tree != Tree::Free {
            let Arc { head, next, .. } = self.arcs[arc as usize];
            if self.arcs[Self::carrier(tree, arc)].room > 0.0 {
                let other = &mut self.nodes[head as usize];
                if other.tree == Tree::Free {
                    *other = Node { tree, parent: arc ^ 1, checked, depth: depth + 1, ..*other };
                    self.active.push_back(head);
                } else if other.tree != tree {
                    return Some(Self::carrier(tree, arc));
                }
            }
            arc = next;
        }
        None
    }

    fn augment(&mut self, bridge: usize) {
        let ends = [(Tree::Source, self.arcs[bridge ^ 1].head), (Tree::Sink, self.arcs[bridge].head)];
        let mut amount = self.arcs[bridge].room;
        for (tree, mut node) in ends {
            while let arc @ ..ROOT = self.nodes[node as usize].parent {
                amount = amount.min(self.arcs[Self::carrier(tree, arc ^ 1)].room);
                node = self.arcs[arc as usize].head;
            }
            amount = amount.min(self.nodes[node as usize].pull.abs());
        }
        self.send(bridge, amount);
        for (tree, mut node) in ends {
            while let arc @ ..ROOT = self.nodes[node as usize].parent {
                if self.send(Self::carrier(tree, arc ^ 1), amount) {
                    self.abandon(node);
                }
                node = self.arcs[arc as usize].head;
            }
            let pull = &mut self.nodes[node as usize].pull;
            *pull -= amount.copysign(*pull);
            if *pull == 0.0 {
                self.abandon(node);
            }
        }
    }

    /// Sends `amount` along `arc`, and says whether that filled it.
    fn send(&mut self, arc: usize, amount: f64) -> bool {
        self.arcs[arc ^ 1].room += amount;
        self.arcs[arc].room -= amount;
        self.arcs[arc].room <= 0.0
    }

    fn abandon(&mut self, node: u32) {
        self.nodes[node as usize].parent = NONE;
        self.orphans.push_back(node);
    }

    /// How far `start` is from a root, if it still has one.
    fn depth(&mut self, start: u32) -> Option<u32> {
        let (mut node, mut steps) = (start as usize, 0);
        let depth = loop {
            match self.nodes[node] {
                Node { parent: NONE, .. } => return None,
                Node { parent: ROOT, .. } => break steps,
                Node { checked, depth, .. } if checked == self.clock => break steps + depth,
                Node { parent, .. } => (node, steps) = (self.arcs[parent as usize].head as usize, steps + 1),
            }
        };
        node = start as usize;
        for step in 0..steps {
            (self.nodes[node].checked, self.nodes[node].depth) = (self.clock, depth - step);
            node = self.arcs[self.nodes[node].parent as usize].head as usize;
        }
        Some(depth)
    }

    /// Gives `orphan` the nearest parent that has a root, or else frees it.
    fn adopt(&mut self, orphan: u32) {
        let Node { first, tree, .. } = self.nodes[orphan as usize];
        let (mut arc, mut best) = (first, (NONE, NONE));
        while arc != NONE {
            let Arc { head, next, .. } = self.arcs[arc as usize];
            if self.nodes[head as usize].tree == tree && self.arcs[Self::carrier(tree, arc ^ 1)].room > 0.0 {
                best = self.depth(head).map_or(best, |depth| best.min((depth, arc)));
            }
            arc = next;
        }
        let node = &mut self.nodes[orphan as usize];
        if best.1 != NONE {
            *node = Node { parent: best.1, checked: self.clock, depth: best.0 + 1, ..*node };
            return;
        }
        node.tree = Tree::Free;
        arc = first;
        while arc != NONE {
            let Arc { head, next, .. } = self.arcs[arc as usize];
            if self.nodes[head as usize].tree == tree {
                if self.arcs[Self::carrier(tree, arc ^ 1)].room > 0.0 {
                    self.active.push_back(head);
                }
                if self.nodes[head as usize].parent == arc ^ 1 {
                    self.abandon(head);
                }
            }
            arc = next;
        }
    }
}
