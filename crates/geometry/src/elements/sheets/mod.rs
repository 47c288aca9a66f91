//! The paper's rule: two-sided sheets trim each other in pairs, nearest first.
//!
//! The result does not depend on the order of the elements. `docs/face-elements.md` lists the
//! degenerate cases.

mod apart;
mod floor;
mod grow;
mod merge;
mod pairs;
mod pieces;
mod plot;
mod shape;

use shape::{Groups, Shape, Sheet};

use super::{
    FaceElement, Node, Trimmed,
    assembly::Assembly,
    plots::{Plots, catch_up},
    region::Region,
};
use crate::{Brep, Problem, Source};

/// The groups and the buildings of the last call, so that the next trims only those that changed.
#[derive(Debug, Default)]
pub struct Cache {
    nodes: Vec<Node>,
    extent: f64,
    groups: Groups,
    plots: Plots<plot::Body>,
    spare: Brep,
}

impl Cache {
    /// How many groups the last call had to trim.
    pub fn recomputed(&self) -> usize {
        self.groups.computed
    }

    /// Takes back a result that is no longer needed, so that the next call need not allocate its own.
    pub fn recycle(&mut self, spent: Brep) {
        self.spare = spent;
    }

    /// The nodes that are not as they were, rising.
    fn changes(&mut self, nodes: &[Node], extent: f64) -> Vec<usize> {
        if std::mem::replace(&mut self.extent, extent) != extent {
            (self.nodes, self.plots) = Default::default();
        }
        let mut moved = Vec::new();
        let mut changed = catch_up(&mut self.nodes, nodes, |_, old, new| {
            moved.extend(old.into_iter().chain(new).filter_map(Node::flat_plane));
        });
        if changed.len() < nodes.len() {
            // A cylinder's strips follow the planes that touch it, however far away their elements are.
            let is_affected = |&index: &usize| {
                matches!(&nodes[index], Node::Element(element)
                    if element.bend.is_some() && moved.iter().any(|plane| element.may_touch(plane)))
            };
            changed.extend((0..nodes.len()).filter(is_affected));
            changed.sort_unstable();
            changed.dedup();
        }
        changed
    }
}

/// Trims `elements` within the box |x|, |y| ≤ `extent`, 0 ≤ z ≤ `extent`.
pub fn trim(elements: &[FaceElement], extent: f64) -> Trimmed {
    let nodes: Vec<Node> = elements.iter().copied().map(Node::Element).collect();
    trim_tree(&nodes, extent, &mut Cache::default())
}

/// Trims each group within itself, and then against its siblings. Elements are counted depth first.
pub fn trim_tree(nodes: &[Node], extent: f64, cache: &mut Cache) -> Trimmed {
    let changed = cache.changes(nodes, extent);
    cache.groups.begin_round();
    cache.plots.update(nodes.len(), &changed, |chosen| apart::solve(nodes, chosen, extent, &mut cache.groups));

    let mut count = 0;
    let firsts: Vec<usize> = nodes.iter().map(|node| (count, count += node.leaf_count()).0).collect();
    let mut assembly = Assembly::new(count, std::mem::take(&mut cache.spare));
    for plot in cache.plots.all() {
        let body = &plot.made;
        assembly.add(&body.brep, &body.areas, |local| firsts[body.leaves[local].node] + body.leaves[local].place);
    }
    let mut trimmed = assembly.finish();
    if trimmed.areas.contains(&0.0) {
        let mut leaves = Vec::with_capacity(count);
        nodes.iter().for_each(|node| node.gather_leaves(&mut leaves));
        let faceless = (0..count).filter(|&index| trimmed.areas[index] == 0.0);
        trimmed.problems = faceless.map(|index| makes_no_face(index, &leaves[index], extent)).collect();
    }
    trimmed
}

fn makes_no_face(index: usize, element: &FaceElement, extent: f64) -> Problem {
    let cause = if Region::within_scene(element.plane(), extent).bounds().is_some() {
        "makes no face: its neighbours trim all of it away; move it, or take it out of its group"
    } else {
        "makes no face: move it above the ground and within the scene's extent"
    };
    Problem { marks: vec![[element.position; 2]], ..Problem::about(Source::Element(index), cause) }
}
