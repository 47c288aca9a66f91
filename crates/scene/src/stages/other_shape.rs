//! Finds the move of one face element, within its own plane, that gives its building another shape.

use geometry::{
    Point,
    elements::{auto, solid},
};

use super::trim::tree;
use crate::{
    Trimming,
    parts::{Element, Node, elements::leaves},
};

/// The building is trimmed at most this many more times.
const MOST_TRIALS: usize = 24;

/// Volumes that differ by less than this share are the same.
const SAME_VOLUME: f64 = 1e-5;

/// The element to move, counted through all groups of `nodes`, and where to, if the planes allow another shape.
///
/// With `chosen`, it is a shape in which that element's face differs. The `sheets` rule allows only one.
pub fn other_shape(nodes: &[Node], rule: Trimming, extent: f64, chosen: Option<usize>) -> Option<(usize, Point)> {
    let planes = |nodes: &[Node]| Vec::from_iter(leaves(nodes).into_iter().filter_map(Element::plane));
    let trim = |nodes: &[Node]| match rule {
        Trimming::Sheets => None,
        Trimming::Solid => Some((solid::trim(&planes(nodes), extent), Vec::new())),
        Trimming::Auto => {
            let nodes = Vec::from_iter(nodes.iter().filter_map(tree));
            let made = auto::trim(&nodes, extent, false, &mut auto::Cache::default());
            Some((made.trimmed, made.turned))
        }
    };
    let (now, turned) = trim(nodes)?;
    let mut as_taken = nodes.to_vec();
    for (_, element) in leaves_mut(&mut as_taken).into_iter().enumerate().filter(|(index, _)| turned.contains(index)) {
        *element = element.turned();
    }
    let is_same = |a: f64, b: f64| (a - b).abs() <= SAME_VOLUME * a.abs();
    let gives_another = |slide: &solid::Slide| {
        let mut moved = nodes.to_vec();
        leaves_mut(&mut moved)[slide.element].position = slide.position;
        trim(&moved).is_some_and(|(new, _)| {
            let volume = new.brep.volume();
            new.brep.is_closed()
                && new.problems.len() <= now.problems.len()
                && slide.volume.map_or(!is_same(volume, now.brep.volume()), |meant| is_same(volume, meant))
        })
    };
    let slides = solid::slides(&planes(&as_taken), extent, chosen);
    slides.into_iter().take(MOST_TRIALS).find(gives_another).map(|slide| (slide.element, slide.position))
}

fn leaves_mut(nodes: &mut [Node]) -> Vec<&mut Element> {
    let mut found = Vec::new();
    for node in nodes {
        match node {
            Node::Element(element) => found.push(element),
            Node::Group(group) => found.extend(leaves_mut(&mut group.members)),
        }
    }
    found
}
