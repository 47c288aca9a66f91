//! The stage that trims a scene's elements into a body.

use geometry::elements::{self as trimming, FaceElement, sheets, solid};

use super::{Element, Node, leaves};
use crate::{Rule, Scene, parts::Built};

/// What trimming keeps from one evaluation to the next: the groups of one rule, the buildings of the other.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    sheets: sheets::Cache,
    solid: solid::Cache,
}

pub(crate) fn build(scene: &Scene, cache: &mut Cache) -> Built {
    let trimmed = match scene.rule {
        Rule::Sheets => sheets::trim_tree(&tree(&scene.elements), scene.extent, &mut cache.sheets),
        Rule::Solid => {
            let elements: Vec<FaceElement> = leaves(&scene.elements).into_iter().filter_map(face_element).collect();
            solid::trim_cached(&elements, scene.extent, &mut cache.solid)
        }
    };
    Built { warnings: trimmed.problems, element_areas: trimmed.areas, ..Built::of(trimmed.brep) }
}

fn tree(nodes: &[Node]) -> Vec<trimming::Node> {
    let convert = |node: &Node| match node {
        Node::Element(element) => face_element(element).map(trimming::Node::Element),
        Node::Group(group) => Some(trimming::Node::Group { members: tree(&group.members), core: group.core }),
    };
    nodes.iter().filter_map(convert).collect()
}

/// There is one for every element that passes its check.
fn face_element(element: &Element) -> Option<FaceElement> {
    let flat = FaceElement::flat(element.position, element.normal)?;
    element.curve.map_or(Some(flat), |curve| flat.curved(curve.radius, curve.axis))
}
