//! What is left of an element or a group while its siblings trim it.

use std::{cmp::Ordering, sync::Arc};

use super::pairs;
use crate::{
    Bounds,
    elements::{
        FaceElement, Node,
        memory::{Key, Memory},
        region::Region,
    },
};

/// A convex piece of what is left of one element.
#[derive(Debug, Clone)]
pub(super) struct Sheet {
    /// The element's place among the leaves of its shape.
    pub index: usize,
    pub element: FaceElement,
    pub region: Region,
}

#[derive(Debug, Clone)]
pub(super) struct Shape {
    pub sheets: Vec<Sheet>,
    /// The element that stands for it.
    pub core: FaceElement,
    /// For each duplicate among its leaves, its index and that of the element whose sheets it shares.
    pub duplicates: Vec<[usize; 2]>,
    /// Round the sheets.
    pub bounds: Option<Bounds>,
    /// The groups that it is made of. They are remembered for as long as they are held.
    pub groups: Vec<Arc<Shape>>,
    /// Its node's place among its siblings, and how many elements that holds.
    pub node: usize,
    pub leaf_count: usize,
    /// If it only repeats a sibling, and so has no sheets: its own leaf, the sibling's node and the leaf of that.
    pub repeats: Option<[usize; 3]>,
}

/// Groups that are trimmed within themselves.
pub(super) type Groups = Memory<Shape>;

impl Shape {
    /// The shape of `siblings[place]` by itself. A group without elements has none.
    pub fn of(siblings: &[Node], place: usize, extent: f64, groups: &mut Groups) -> Option<Self> {
        let (members, core) = match &siblings[place] {
            Node::Element(element) => {
                return Some(Self { node: place, ..Self::of_element(*element, siblings, extent) });
            }
            Node::Group { members, core } => (members, *core),
        };
        let mut numbers = vec![extent];
        siblings[place].gather_numbers(&mut numbers);
        let key = Key::from_iter(numbers);
        let whole = groups.find(&key).or_else(|| {
            let mut shapes: Vec<Self> =
                (0..members.len()).filter_map(|member| Self::of(members, member, extent, groups)).collect();
            let core = shapes.get(core).or(shapes.first())?.core;
            pairs::trim_siblings(&mut shapes);
            Some(groups.keep(key, Self::unite(shapes, core)))
        })?;
        Some(Self { node: place, groups: vec![whole.clone()], ..Self::clone(&whole) })
    }

    /// Siblings that have trimmed each other, as one shape.
    pub fn unite(shapes: Vec<Self>, core: FaceElement) -> Self {
        // Leaves are counted in the order of the nodes, which is not that of the shapes.
        let mut firsts: Vec<[usize; 2]> = shapes.iter().map(|shape| [shape.node, shape.leaf_count]).collect();
        firsts.sort_unstable();
        let mut whole = Self::new(Vec::with_capacity(shapes.len()), core);
        whole.leaf_count = firsts.iter_mut().fold(0, |first, [_, count]| first + std::mem::replace(count, first));
        let first = |node: usize| firsts[firsts.partition_point(|[other, _]| *other < node)][1];
        let mut repeats = Vec::new();
        for shape in shapes {
            let shift = first(shape.node);
            whole.sheets.extend(shape.sheets.into_iter().map(|sheet| Sheet { index: sheet.index + shift, ..sheet }));
            whole.duplicates.extend(shape.duplicates.iter().map(|pair| pair.map(|leaf| leaf + shift)));
            repeats.extend(shape.repeats.map(|[own, node, leaf]| [shift + own, first(node) + leaf]));
            whole.groups.extend(shape.groups);
        }
        whole.duplicates.extend(repeats);
        whole.update_bounds();
        whole
    }

    fn new(sheets: Vec<Sheet>, core: FaceElement) -> Self {
        let mut shape = Self {
            sheets,
            core,
            duplicates: Vec::new(),
            bounds: None,
            groups: Vec::new(),
            node: 0,
            leaf_count: 1,
            repeats: None,
        };
        shape.update_bounds();
        shape
    }

    pub fn update_bounds(&mut self) {
        self.bounds = Bounds::around_all(self.sheets.iter().filter_map(|sheet| sheet.region.bounds()));
    }

    fn of_element(element: FaceElement, siblings: &[Node], extent: f64) -> Self {
        let sheet = |region: Region| region.bounds().is_some().then_some(Sheet { index: 0, element, region });
        if element.bend.is_none() {
            let whole = sheet(Region::within_scene(element.plane(), extent));
            return Self::new(whole.map_or_else(Vec::new, |sheet| vec![sheet]), element);
        }
        let strips =
            element.strips(2.0 * extent + element.position.coords.norm(), siblings.iter().filter_map(Node::flat_plane));
        let sheets = strips.into_iter().filter_map(|strip| {
            let mut region = Region::within_scene(strip.plane, extent);
            for edge in strip.edges {
                region.keep_behind(edge);
            }
            sheet(region)
        });
        Self::new(sheets.collect(), element)
    }

    /// An order that depends only on where elements are and how they face.
    pub fn by_geometry(&self, other: &Self) -> Ordering {
        self.core.by_geometry(&other.core).then_with(|| {
            let sheets = self.sheets.iter().zip(&other.sheets).map(|(a, b)| a.element.by_geometry(&b.element));
            sheets.fold(self.sheets.len().cmp(&other.sheets.len()), Ordering::then)
        })
    }

    /// The one element that it is made of, if it is made of one.
    pub fn sole_index(&self) -> Option<usize> {
        let index = self.sheets.first()?.index;
        self.sheets.iter().all(|sheet| sheet.index == index && sheet.element == self.core).then_some(index)
    }
}
