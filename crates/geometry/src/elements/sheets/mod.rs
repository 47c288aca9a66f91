//! The paper's rule: two-sided sheets trim each other in pairs, nearest first.
//!
//! The result does not depend on the order of the elements. `docs/face-elements.md` lists the
//! degenerate cases.

mod floor;
mod grow;
mod merge;
mod pairs;
mod pieces;

use std::cmp::Ordering;

use super::{FaceElement, Node, Trimmed, memory::Memory, region::Region};
use crate::{Bounds, Problem, Source, tolerance::COINCIDENT};

/// A convex piece of what is left of one element.
#[derive(Debug, Clone)]
struct Sheet {
    /// The element's place among the leaves of the nodes being trimmed.
    index: usize,
    element: FaceElement,
    region: Region,
}

/// What is left of an element or a group.
#[derive(Debug, Clone)]
struct Shape {
    sheets: Vec<Sheet>,
    /// The element that stands for it.
    core: FaceElement,
    /// For each duplicate among its leaves, its index and that of the element whose sheets it shares.
    duplicates: Vec<[usize; 2]>,
    /// Round the sheets.
    bounds: Option<Bounds>,
}

/// The groups of the last call, so that the next trims only those that changed.
#[derive(Debug, Default)]
pub struct Cache(Memory<Shape>);

impl Cache {
    /// How many groups the last call had to trim.
    pub fn recomputed(&self) -> usize {
        self.0.computed
    }
}

/// Trims `elements` within the box |x|, |y| ≤ `extent`, 0 ≤ z ≤ `extent`.
pub fn trim(elements: &[FaceElement], extent: f64) -> Trimmed {
    let nodes: Vec<Node> = elements.iter().copied().map(Node::Element).collect();
    trim_tree(&nodes, extent, &mut Cache::default())
}

/// Trims each group within itself, and then against its siblings. Elements are counted depth first.
pub fn trim_tree(nodes: &[Node], extent: f64, cache: &mut Cache) -> Trimmed {
    cache.0.begin_round();
    let mut leaves = Vec::with_capacity(nodes.len());
    let members = shapes(nodes, extent, cache, &mut leaves, &mut Vec::new());
    let (mut sheets, duplicates) = trim_siblings(members);
    sheets.iter_mut().for_each(|sheet| sheet.region.sharpen());

    let mut areas = vec![0.0; leaves.len()];
    sheets.iter().for_each(|sheet| areas[sheet.index] += sheet.region.area());
    // Backwards, since an original may itself have turned out a duplicate higher in the tree.
    for [duplicate, original] in duplicates.into_iter().rev() {
        areas[duplicate] = areas[original];
    }
    let problem = |index: usize| {
        let element = &leaves[index];
        let cause = if Region::within_scene(element.plane(), extent).bounds().is_some() {
            "makes no face: its neighbours trim all of it away; move it, or take it out of its group"
        } else {
            "makes no face: move it above the ground and within the scene's extent"
        };
        Problem { marks: vec![[element.position; 2]], ..Problem::about(Source::Element(index), cause) }
    };
    let problems = (0..leaves.len()).filter(|&index| areas[index] == 0.0).map(problem).collect();

    let mut brep = merge::merge_coplanar(&sheets);
    brep.mend_t_junctions(COINCIDENT);
    floor::add_floors(&mut brep);
    brep.orient();
    brep.drop_straight_vertices(COINCIDENT);
    Trimmed { brep, areas, problems }
}

/// The shape of each node by itself. It adds their elements to `leaves`, and all that defines them to `key`.
fn shapes(
    nodes: &[Node],
    extent: f64,
    cache: &mut Cache,
    leaves: &mut Vec<FaceElement>,
    key: &mut Vec<f64>,
) -> Vec<Shape> {
    let first = leaves.len();
    let mut found = Vec::with_capacity(nodes.len());
    for node in nodes {
        let index = leaves.len() - first;
        match node {
            Node::Element(element) => {
                leaves.push(*element);
                key.push(-1.0);
                key.extend(element.numbers());
                found.push(Shape::of_element(index, *element, nodes, extent));
            }
            Node::Group { members, core } => {
                let start = key.len();
                key.extend([members.len() as f64, *core as f64, extent]);
                let members = shapes(members, extent, cache, leaves, key);
                let Some(core) = members.get(*core).or(members.first()).map(|member| member.core) else { continue };
                let shape = cache.0.get(key[start..].iter().copied(), || {
                    let (sheets, duplicates) = trim_siblings(members);
                    Shape::new(sheets, core, duplicates)
                });
                let mut shape = Shape::clone(&shape);
                shape.sheets.iter_mut().for_each(|sheet| sheet.index += index);
                shape.duplicates.iter_mut().flatten().for_each(|leaf| *leaf += index);
                found.push(shape);
            }
        }
    }
    found
}

impl Shape {
    fn new(sheets: Vec<Sheet>, core: FaceElement, duplicates: Vec<[usize; 2]>) -> Self {
        let mut shape = Self { sheets, core, duplicates, bounds: None };
        shape.update_bounds();
        shape
    }

    fn update_bounds(&mut self) {
        self.bounds = self.sheets.iter().filter_map(|sheet| sheet.region.bounds()).reduce(|all, next| all.union(&next));
    }

    fn of_element(index: usize, element: FaceElement, siblings: &[Node], extent: f64) -> Self {
        let sheet = |region: Region| region.bounds().is_some().then_some(Sheet { index, element, region });
        if element.bend.is_none() {
            return Self::new(
                sheet(Region::within_scene(element.plane(), extent)).map_or_else(Vec::new, |sheet| vec![sheet]),
                element,
                Vec::new(),
            );
        }
        let flat = siblings.iter().filter_map(|node| match node {
            Node::Element(other) if other.bend.is_none() => Some(other.plane()),
            _ => None,
        });
        let strips =
            element.strips(2.0 * extent + element.position.coords.norm(), flat).into_iter().filter_map(|strip| {
                let mut region = Region::within_scene(strip.plane, extent);
                for edge in strip.edges {
                    region.keep_behind(edge);
                }
                sheet(region)
            });
        Self::new(strips.collect(), element, Vec::new())
    }

    /// An order that depends only on where elements are and how they face.
    fn by_geometry(&self, other: &Self) -> Ordering {
        self.core.by_geometry(&other.core).then_with(|| {
            let sheets = self.sheets.iter().zip(&other.sheets).map(|(a, b)| a.element.by_geometry(&b.element));
            sheets.fold(self.sheets.len().cmp(&other.sheets.len()), Ordering::then)
        })
    }

    /// The one element that it is made of, if it is made of one.
    fn sole_index(&self) -> Option<usize> {
        let index = self.sheets.first()?.index;
        self.sheets.iter().all(|sheet| sheet.index == index && sheet.element == self.core).then_some(index)
    }
}

/// The sheets and duplicates of all `shapes`, once they have trimmed each other.
fn trim_siblings(mut shapes: Vec<Shape>) -> (Vec<Sheet>, Vec<[usize; 2]>) {
    shapes.sort_by(Shape::by_geometry);
    let mut duplicates: Vec<[usize; 2]> = shapes.iter().flat_map(|shape| &shape.duplicates).copied().collect();
    shapes.dedup_by(|later, earlier| {
        let pair = later.sole_index().zip(earlier.sole_index()).filter(|_| later.core == earlier.core);
        duplicates.extend(pair.map(<[usize; 2]>::from));
        pair.is_some()
    });
    pairs::trim_nearest_first(&mut shapes);
    (shapes.into_iter().flat_map(|shape| shape.sheets).collect(), duplicates)
}
