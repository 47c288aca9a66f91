//! The points by which things are taken hold of.

use geometry::{Bounds, Point, Vector};
use model::{Document, ItemId, Part};
use scene::parts::Element;

use crate::{Session, Tool, Viewpoint};

/// How long a handle's arm is on the screen, in pixels.
const ARM: f64 = 64.0;

/// What dragging a handle does.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Grip {
    /// Moves its item.
    Body,
    /// Points its element's normal another way.
    Turn,
    /// Changes its element's radius.
    Bend,
    /// Changes its segment's size along one of the segment's own axes.
    Size(usize),
    /// Moves the control point of its sweep that is at the handle.
    Control,
    /// Moves the selection along one of the world's axes.
    Slide(usize),
    /// Turns the selection about the upright through its middle.
    Spin,
}

/// A point to take hold of.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Handle {
    /// What it belongs to.
    pub item: ItemId,
    /// What dragging it does.
    pub grip: Grip,
    /// Where it is.
    pub position: Point,
    /// Where its arm starts.
    pub base: Point,
}

impl Handle {
    pub(crate) fn body(item: ItemId, position: Point) -> Self {
        Self { item, grip: Grip::Body, position, base: position }
    }
}

/// The handles that move, turn and size what is selected.
pub fn selection_handles(document: &Document, session: &Session, viewpoint: &Viewpoint) -> Vec<Handle> {
    let mut found = Vec::new();
    if let [item] = session.selection[..] {
        found.extend(shaping_handles(document, leading_element(document, item).unwrap_or(item), viewpoint));
    }
    if let (Tool::Select, Some(&item), Some(base)) =
        (session.tool, session.selection.last(), middle(document, &session.selection))
    {
        let arm = ARM * 1.5 * viewpoint.pixel_size(&base);
        let slide = |axis| Handle { item, grip: Grip::Slide(axis), position: base + Vector::ith(axis, arm), base };
        let across = viewpoint.frame.right * -0.75 * arm;
        found.extend([slide(0), slide(1), slide(2), Handle { item, grip: Grip::Spin, position: base + across, base }]);
    }
    found.retain(|handle| document.is_free(handle.item));

    found
}

/// One handle for each element, wire vertex, mesh, segment and opening, and for each control point.
pub(crate) fn body_handles(document: &Document) -> Vec<Handle> {
    let mut found = Vec::new();
    for id in document.ids().filter(|&id| document.is_free(id)) {
        if let Some(element) = document.element(id) {
            found.push(Handle::body(id, element.position));
            continue;
        }
        match document.part(id) {
            Some(Part::Sweep(sweep)) => {
                found.extend(
                    sweep
                        .sections
                        .iter()
                        .flatten()
                        .map(|&point| Handle { grip: Grip::Control, ..Handle::body(id, point) }),
                );
            }
            Some(Part::Group { .. } | Part::Wireframe(_) | Part::WireEdge(_)) | None => {}
            Some(_) => found.extend(middle(document, &[id]).map(|point| Handle::body(id, point))),
        }
    }
    found
}

fn shaping_handles(document: &Document, item: ItemId, viewpoint: &Viewpoint) -> Vec<Handle> {
    match document.part(item) {
        Some(Part::Element(element)) => {
            let (base, arm) = (element.position, ARM * viewpoint.pixel_size(&element.position));
            let turn = Handle { item, grip: Grip::Turn, position: base + element.unit_normal() * arm, base };
            let bend =
                along_curve(&element, arm * 1.5).map(|position| Handle { item, grip: Grip::Bend, position, base });
            [turn].into_iter().chain(bend).collect()
        }
        Some(Part::Segment(segment)) => {
            let (base, rotation) = (segment.center(), segment.rotation());
            let side = |size: Vector, axis| Handle {
                item,
                grip: Grip::Size(axis),
                position: base + rotation * Vector::ith(axis, size[axis] / 2.0),
                base,
            };
            segment.size().into_iter().flat_map(|size| [0, 1, 2].map(|axis| side(size, axis))).collect()
        }
        _ => Vec::new(),
    }
}

/// The point `distance` round a curved element from its position, but no more than a quarter turn.
fn along_curve(element: &Element, distance: f64) -> Option<Point> {
    let (curve, normal) = (element.curve?, element.unit_normal());
    let round = geometry::direction(curve.axis.cross(&normal))?;
    let angle = (distance / curve.radius).clamp(-std::f64::consts::FRAC_PI_2, std::f64::consts::FRAC_PI_2);
    Some(element.position + (round * angle.sin() + normal * (angle.cos() - 1.0)) * curve.radius)
}

/// The element itself, or the one at the heart of a group.
pub(crate) fn leading_element(document: &Document, id: ItemId) -> Option<ItemId> {
    if document.element(id).is_some() { Some(id) } else { leading_element(document, document.core(id)?) }
}

/// The largest group that `id` is the core of, or else `id`. Moving it moves that.
pub(crate) fn stand_in(document: &Document, id: ItemId) -> ItemId {
    document.parent(id).filter(|&group| document.core(group) == Some(id)).map_or(id, |group| stand_in(document, group))
}

/// The box around the handles of `ids` and of all that is in them.
pub fn extent(document: &Document, ids: &[ItemId]) -> Option<Bounds> {
    let points = |id: ItemId| match document.part(id) {
        Some(Part::Element(element)) => vec![element.position],
        Some(Part::WireVertex(point)) => vec![point],
        Some(Part::WireEdge(ends)) => ends.iter().filter_map(|&end| document.wire_vertex(end)).collect(),
        Some(Part::Mesh(mesh)) => mesh.vertices.clone(),
        Some(Part::Segment(segment)) => vec![segment.center()],
        Some(Part::Sweep(sweep)) => sweep.sections.concat(),
        Some(Part::Opening { opening, wall }) => vec![opening.place(wall.and_then(|wall| document.element(wall))).0],
        _ => Vec::new(),
    };
    Bounds::around(ids.iter().flat_map(|&id| document.subtree(id)).flat_map(points))
}

pub(crate) fn middle(document: &Document, ids: &[ItemId]) -> Option<Point> {
    extent(document, ids).map(|bounds| bounds.center())
}
