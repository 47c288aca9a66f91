//! Trims the top nodes, and makes a body of each set that has met.

use std::sync::Arc;

use super::{Groups, Shape, floor, merge, pairs};
use crate::{
    Bounds, Brep,
    brep::Partition,
    elements::{Node, plots::Plot},
    overlap::for_each_overlap,
    tolerance::COINCIDENT,
};

/// An element, as its top node and its place among the leaves of that.
#[derive(Debug, Clone, Copy)]
pub(super) struct Leaf {
    pub node: usize,
    pub place: usize,
}

/// What one plot's nodes make. Its elements are counted within `leaves`.
#[derive(Debug)]
pub(super) struct Body {
    pub brep: Brep,
    pub areas: Vec<f64>,
    pub leaves: Vec<Leaf>,
    _groups: Vec<Arc<Shape>>,
}

/// The plots that the `chosen` of `nodes` make.
pub(super) fn solve(nodes: &[Node], chosen: &[usize], extent: f64, groups: &mut Groups) -> Vec<Plot<Body>> {
    // Shapes are large, so it pays to have most of them in order before they are made.
    let east = |place: usize| if let Node::Element(element) = &nodes[place] { element.position.x } else { 0.0 };
    let mut order: Vec<(f64, usize)> = chosen.iter().map(|&place| (east(place) + 0.0, place)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut shapes = Vec::with_capacity(order.len());
    shapes.extend(order.into_iter().filter_map(|(_, place)| Shape::of(nodes, place, extent, groups)));
    let mut met = pairs::trim_siblings(&mut shapes);
    let sets = join_overlapping(&mut met.sets, &shapes);

    let mut shapes: Vec<Option<Shape>> = shapes.into_iter().map(Some).collect();
    let plot = |set: Vec<usize>| {
        let farthest = set.iter().map(|&index| met.farthest[index]).fold(0.0, f64::max);
        finish(set.iter().filter_map(|&index| shapes[index].take()).collect(), farthest)
    };
    // Other cores do not pay here: they would mostly wait to free this one's memory.
    sets.into_iter().map(plot).collect()
}

/// The `sets` of shapes, united until no two have boxes that overlap: those might share a face or a floor.
fn join_overlapping(sets: &mut Partition, shapes: &[Shape]) -> Vec<Vec<usize>> {
    loop {
        let all = sets.gather(0..shapes.len(), |&index| index);
        let around = |set: &Vec<usize>| Bounds::around_all(set.iter().filter_map(|&index| shapes[index].bounds));
        let mut is_settled = true;
        for_each_overlap(&all.iter().map(around).collect::<Vec<_>>(), |a, b| {
            sets.join(all[a][0], all[b][0]);
            is_settled = false;
        });
        if is_settled {
            return all;
        }
    }
}

/// The plot of `shapes`, no two of which met with their cores more than `farthest` apart.
fn finish(shapes: Vec<Shape>, farthest: f64) -> Plot<Body> {
    let first = shapes[0].core;
    // A stranger that is farther from every core than that meets only what is left in the end.
    let near = |shape: &Shape| Bounds::at(shape.core.position).grown(farthest + COINCIDENT);
    let zone = shapes.iter().fold(near(&shapes[0]), |zone, shape| zone.union(&near(shape)));
    let mut leaves: Vec<Leaf> =
        shapes.iter().flat_map(|shape| (0..shape.leaf_count).map(|place| Leaf { node: shape.node, place })).collect();
    leaves.sort_by_key(|leaf| leaf.node);
    let members = leaves.iter().filter(|leaf| leaf.place == 0).map(|leaf| leaf.node).collect();

    let Shape { mut sheets, duplicates, bounds, groups, .. } = Shape::unite(shapes, first);
    sheets.iter_mut().for_each(|sheet| sheet.region.sharpen());
    let mut areas = vec![0.0; leaves.len()];
    sheets.iter().for_each(|sheet| areas[sheet.index] += sheet.region.area());
    // Backwards, since an original may itself have turned out a duplicate higher in the tree.
    for [duplicate, original] in duplicates.into_iter().rev() {
        areas[duplicate] = areas[original];
    }
    let mut brep = merge::merge_coplanar(&sheets);
    let mut edges = brep.edges();
    if brep.mend_open_edges(&Vec::from_iter(edges.open().map(|uses| uses[0].ends)), COINCIDENT) {
        edges = brep.edges();
    }
    floor::add_floors(&mut brep, &edges);
    brep.orient();
    let mut degrees = vec![0; brep.vertices.len()];
    edges.iter().flat_map(|uses| uses[0].ends).for_each(|vertex| degrees[vertex] += 1);
    if degrees.contains(&2) {
        brep.drop_straight_vertices(COINCIDENT)
    } else {
        brep.compact()
    }
    let zone = bounds.map_or(zone, |bounds| zone.union(&bounds));
    Plot { members, first, zone, made: Body { brep, areas, leaves, _groups: groups } }
}
