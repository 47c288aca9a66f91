//! Trims a set of face elements.

use std::collections::BTreeMap;

use geometry::{
    Bounds, Brep, Face, Point, Source,
    elements::{self as trimming, Trimmed, auto, sheets, solid},
    tolerance::COINCIDENT,
};

use super::{clusters::Clusters, neighbours::Neighbours};
use crate::{
    Rule, Trimming,
    items::{renumber_faces, renumber_problem},
    parts::{Element, Node, elements::leaves},
};

/// Face elements that may trim each other.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Elements {
    pub nodes: Vec<Node>,
    /// What the item source of each element holds, in the file's order.
    pub indices: Vec<usize>,
    pub rule: Trimming,
    /// The rules of buildings that have their own.
    pub own_rules: BTreeMap<String, Trimming>,
    pub extent: f64,
}

/// What the elements of one building make.
pub(super) struct Outcome<'a> {
    pub building: Option<&'a str>,
    pub trimmed: Trimmed,
    pub rule: Rule,
    /// The item sources of its elements, in the order of `trimmed.areas`, and of those that were turned round.
    pub sources: Vec<Source>,
    pub turned: Vec<Source>,
    pub view_box: Option<Bounds>,
}

impl Elements {
    /// Trims the elements of each building apart. If it `is_dragged`, `auto` takes the `solid` rule, which follows its last shape.
    pub fn trim(&self, is_dragged: bool, caches: &mut Vec<auto::Cache>) -> Vec<Outcome<'_>> {
        let mut shares: BTreeMap<Option<&str>, (Vec<trimming::Node>, Vec<&Element>, Vec<Source>)> = BTreeMap::new();
        let mut indices = self.indices.iter();
        for (node, building) in self.nodes.iter().zip(self.buildings()) {
            let (nodes, elements, sources) = shares.entry(building).or_default();
            let own = leaves(std::slice::from_ref(node));
            sources.extend(indices.by_ref().take(own.len()).copied().map(Source::Element));
            nodes.extend(tree(node));
            elements.extend(own);
        }
        caches.resize_with(shares.len(), Default::default);
        let outcome = |((building, (nodes, elements, sources)), cache): (
            (Option<_>, (Vec<_>, Vec<_>, Vec<_>)),
            &mut auto::Cache,
        )| {
            let rule = building.and_then(|name: &str| self.own_rules.get(name)).unwrap_or(&self.rule);
            let (mut trimmed, rule, turned) = match rule {
                Trimming::Sheets => {
                    (sheets::trim_tree(&nodes, self.extent, &mut cache.sheets), Rule::Sheets, Vec::new())
                }
                Trimming::Solid => {
                    let planes: Vec<_> = elements.iter().copied().filter_map(Element::plane).collect();
                    let trim = if is_dragged { solid::trim_dragged } else { solid::trim_cached };
                    (trim(&planes, self.extent, &mut cache.solid), Rule::Solid, Vec::new())
                }
                Trimming::Auto => {
                    let chosen = auto::trim(&nodes, self.extent, is_dragged, cache);
                    (chosen.trimmed, if chosen.is_solid { Rule::Solid } else { Rule::Sheets }, chosen.turned)
                }
            };
            let own = |source: Source| source.index().and_then(|local| sources.get(local).copied()).unwrap_or(source);
            renumber_faces(&mut trimmed.brep, own);
            trimmed.problems.iter_mut().for_each(|problem| *problem = renumber_problem(problem, own));
            let turned = turned.into_iter().map(|local| sources[local]).collect();
            let view_box = view_box(&trimmed.brep, &elements, self.extent);
            Outcome { building, trimmed, rule, sources, turned, view_box }
        };
        shares.into_iter().zip(caches).map(outcome).collect()
    }

    /// The building of each node. Unnamed nodes that hang together go to the nearest named one that any of them touches.
    fn buildings(&self) -> Vec<Option<&str>> {
        let mut names: Vec<Option<&str>> = self.nodes.iter().map(Node::building).collect();
        if names.iter().all(Option::is_some) || names.iter().all(Option::is_none) {
            return names;
        }
        let footprints = Neighbours::default().update(&Vec::from_iter((0..).zip(self.nodes.iter().cloned().map(Some))));
        let (mut unnamed, mut named) = (Clusters::default(), Clusters::default());
        for (&node, footprint) in &footprints {
            if names[node].is_some() { &mut named } else { &mut unnamed }.set(node, Some(footprint.clone()));
        }
        named.regroup();
        let place = |node: usize| self.nodes[node].core().map_or_else(Point::origin, |core| core.position);
        for members in unnamed.regroup().into_values() {
            let mut pairs = Vec::new();
            for (node, hull) in members.iter().map(|&node| (node, &footprints[&node].hull)) {
                let near = hull.bounds().into_iter().flat_map(|bounds| named.meeting(&bounds));
                let touched = near.filter(|other| footprints[other].hull.touches(hull));
                pairs.extend(touched.map(|other| ((place(node) - place(other)).norm().to_bits(), names[other])));
            }
            let nearest = pairs.into_iter().min().and_then(|(_, name)| name);
            members.into_iter().for_each(|node| names[node] = nearest);
        }
        names
    }
}

pub(super) fn tree(node: &Node) -> Option<trimming::Node> {
    match node {
        Node::Element(element) => element.plane().map(trimming::Node::Element),
        Node::Group(group) => {
            Some(trimming::Node::Group { members: group.members.iter().filter_map(tree).collect(), core: group.core })
        }
    }
}

/// The box to which a body is shown if it has untrimmed sheets, which would otherwise fill the view.
///
/// It holds every element and every fully trimmed face, with a margin.
fn view_box(brep: &Brep, elements: &[&Element], extent: f64) -> Option<Bounds> {
    let is_at_rim = |point: &Point| point.coords.amax() >= extent - COINCIDENT;
    if !brep.vertices.iter().any(is_at_rim) {
        return None;
    }
    let corners = |face: &Face| face.outer.iter().map(|&vertex| brep.vertices[vertex]).collect::<Vec<_>>();
    let trimmed = brep.faces.iter().map(corners).filter(|corners| !corners.iter().any(is_at_rim));
    let placed = Bounds::around(elements.iter().map(|element| element.position))?;
    let margin = (placed.size().norm() / 4.0).max(placed.max.z * 2.0).max(0.5);
    let mut shown = placed.grown(margin);
    (shown.min.z, shown.max.z) = (-1.0, placed.max.z + margin / 2.0);
    Some(Bounds::around(trimmed.flatten()).map_or(shown, |trimmed| shown.union(&trimmed.grown(COINCIDENT))))
}
