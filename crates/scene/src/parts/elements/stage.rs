//! The stage that trims a scene's elements into a body.

use std::{collections::VecDeque, sync::Arc};

use geometry::{
    Brep,
    elements::{self as trimming, FaceElement, sheets, solid},
};

use super::{Element, Node, leaves};
use crate::{Rule, Scene, parts::Built};

/// How many later results there are by the time that nobody shows or remembers one.
const IN_USE: usize = 2;

/// What trimming keeps from one evaluation to the next: the groups of one rule, the buildings of the other.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    sheets: sheets::Cache,
    solid: solid::Cache,
    /// The last results, the oldest first, kept for their memory.
    given: VecDeque<Arc<Brep>>,
}

pub(crate) fn build(scene: &Scene, cache: &mut Cache) -> Built {
    let oldest = if cache.given.len() > IN_USE { cache.given.pop_front() } else { None };
    let spent = oldest.and_then(Arc::into_inner).unwrap_or_default();
    let trimmed = match scene.rule {
        Rule::Sheets => {
            cache.sheets.recycle(spent);
            sheets::trim_tree(&tree(&scene.elements), scene.extent, &mut cache.sheets)
        }
        Rule::Solid => {
            cache.solid.recycle(spent);
            let elements: Vec<FaceElement> = leaves(&scene.elements).into_iter().filter_map(face_element).collect();
            solid::trim_cached(&elements, scene.extent, &mut cache.solid)
        }
    };
    let brep = Arc::new(trimmed.brep);
    cache.given.push_back(brep.clone());
    Built { warnings: trimmed.problems, element_areas: trimmed.areas, ..Built::of(brep) }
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
