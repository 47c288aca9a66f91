//! What a click or press would do.

use geometry::{
    Bounds, Point,
    snap::{Cue, Snapped},
};
use model::{Document, ItemId, Part, Patch};
use scene::{
    Scene,
    items::Listing,
    parts::{Node, elements::leaves},
};

/// What a click or press would do, for the viewport to show.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Preview {
    /// What would be added.
    pub addition: Option<Addition>,
    /// The building of the face that it would stand on.
    pub building: Option<String>,
    /// The point that would be taken.
    pub point: Option<Point>,
    /// A line to show: a stroke, or an edge to be.
    pub line: Option<[Point; 2]>,
    /// A figure to show beside the pointer.
    pub readout: Option<String>,
    /// What has snapped, and to which element.
    pub cues: Vec<(&'static str, Option<ItemId>)>,
    /// Where the snapping happened.
    pub cues_at: Point,
}

impl Preview {
    /// Shows the cues of `snapped`, whose indices are into `ids`.
    pub(crate) fn set_cues(&mut self, snapped: &Snapped, ids: &[ItemId]) {
        let named = |cue: &Cue| {
            let (label, index) = match *cue {
                Cue::Plumb => ("plumb", None),
                Cue::Level => ("level", None),
                Cue::Axis(0) => ("faces X", None),
                Cue::Axis(_) => ("faces Y", None),
                Cue::Parallel(index) => ("parallel", Some(index)),
                Cue::Perpendicular(index) => ("square", Some(index)),
                Cue::EqualPitch(index) => ("equal pitch", Some(index)),
                Cue::Coplanar(index) => ("coplanar", Some(index)),
                _ => ("snapped", None),
            };
            (label, index.and_then(|index| ids.get(index).copied()))
        };
        (self.cues, self.cues_at) = (snapped.cues.iter().map(named).collect(), snapped.position);
    }
}

/// Something that a tool adds in one go.
#[derive(Debug, Clone, PartialEq)]
pub enum Addition {
    /// An element, or a preset's group.
    Node(Node),
    /// Any other part.
    Part(Part),
}

impl Addition {
    /// The same in `building`. An opening on a wall goes with that instead.
    pub fn in_building(mut self, building: Option<String>) -> Self {
        match &mut self {
            Self::Node(Node::Element(element)) => element.building = building,
            Self::Node(Node::Group(group)) => group.building = building,
            Self::Part(Part::Opening { wall: Some(_), .. }) => {}
            Self::Part(part) => *part = part.clone().in_building(building),
        }
        self
    }

    /// The box around its handles.
    pub fn extent(&self, document: &Document) -> Option<Bounds> {
        match self {
            Self::Node(node) => {
                Bounds::around(leaves(std::slice::from_ref(node)).into_iter().map(|element| element.position))
            }
            Self::Part(part) => Bounds::around(crate::parts::points(document, part)),
        }
    }

    /// Adds it to a copy of some items.
    pub fn add_to(self, listing: &mut Listing) {
        match self {
            Self::Node(node) => listing.scene.elements.push(node),
            Self::Part(part) => _ = listing.push(part),
        }
    }

    /// Adds it to `patch`, and gives the new item's id.
    pub(crate) fn put_in(self, patch: &mut Patch, document: &Document) -> Option<ItemId> {
        let mut scene = Scene::default();
        match self {
            Self::Node(node) => scene.elements.push(node),
            Self::Part(part) => return Some(patch.add(document, part)),
        }
        patch.add_parts(document, &mut scene).pop()
    }
}
