//! The place, handles and numbers of what is selected.

use geometry::{Bounds, Point, Vector};
use model::{Built, Document, ItemId, Items, Part};

use crate::{
    Handle, HandleKind, NumberField, Quantity, Viewpoint,
    field::{FAR, bearing_of},
    parts::{self, Form},
    roofs,
};

/// How long a handle's arm is on the screen, in pixels.
const ARM: f64 = 64.0;

/// The handles that turn and size what is selected, and `with_axes` those that slide and spin it.
pub fn selection_handles(
    document: &Document,
    selection: &[ItemId],
    with_axes: bool,
    viewpoint: &Viewpoint,
) -> Vec<Handle> {
    let (mut found, arm) = (Vec::new(), |point: &Point| ARM * viewpoint.pixel_size(point));
    if let [item] = *selection {
        let item = leading_element(document, item).unwrap_or(item);
        found.extend(document.part(item).into_iter().flat_map(|part| parts::shaping_handles(item, part, arm)));
        found.extend(roofs::handles(document, item));
    }
    if with_axes && let Some((&item, base)) = selection.last().zip(middle(document, selection)) {
        let (arm, at) = (1.5 * arm(&base), |kind, way: Vector| Handle { item, kind, position: base + way, base });
        found.extend([0, 1, 2].map(|axis| at(HandleKind::Slide(axis), Vector::ith(axis, arm))));
        found.push(at(HandleKind::Spin, viewpoint.frame.right * -0.75 * arm));
    }
    found.retain(|handle| document.is_free(handle.item));
    found
}

/// The handles by which things can be moved, in the file's order.
pub(crate) fn body_handles(document: &Document) -> Vec<Handle> {
    let mut found = Vec::new();
    for (id, part) in document.ids().filter(|&id| document.is_free(id)).filter_map(|id| Some((id, document.part(id)?)))
    {
        parts::add_body_handles(document, id, part, &mut found);
    }
    found
}

/// The numbers of one item. A vertex or edge also has those of its wireframe, and a wall those of its roof.
pub fn fields_of(document: &Document, built: &Built, id: ItemId) -> Vec<NumberField> {
    let mut form = Form::new(id, None);
    form.roof = document.roof_over(id).map(|(_, roof)| roof);
    if let Some(place) = anchor(document, id).filter(|_| !matches!(document.part(id), Some(Part::Neighbour(_)))) {
        let along =
            |axis: usize| NumberField::length(Quantity::Position(id, axis), ["X", "Y", "Z"][axis], place[axis], -FAR);
        form.fields.extend([0, 1, 2].map(along));
    }
    if let Some([heading, slope]) = bearing(document, id) {
        form.fields.push(NumberField::angle(Quantity::Heading(id), "Direction", heading, [-360.0, 720.0]));
        let slope = NumberField::angle(Quantity::Slope(id), "Slope", slope, [0.0, 180.0]);
        form.fields.extend((form.roof.is_none() && leading_element(document, id).is_some()).then_some(slope));
    }
    document.part(id).cloned().iter_mut().for_each(|part| form.fill(part));
    if let Some((root, _)) = document.roof_over(id).filter(|(root, _)| *root != id) {
        let mut whole = Form::new(root, None);
        document.part(root).cloned().iter_mut().for_each(|part| whole.fill(part));
        form.fields.extend(whole.fields);
    }
    form.fields.extend(solution_field(document, built, id));
    form.fields
}

/// Which solution a wireframe shows, if it has several.
pub(crate) fn solution_field(document: &Document, built: &Built, id: ItemId) -> Option<NumberField> {
    let frame = document.root(id);
    let Part::Wireframe(wireframe) = document.part(frame)? else { return None };
    let solutions = built.mass_of(frame)?.search.as_ref()?.solutions;
    (solutions > 1).then(|| NumberField::count(Quantity::Solution(frame), "Solution", wireframe.choice + 1, solutions))
}

/// The point that stands for an item.
pub(crate) fn anchor(document: &Document, id: ItemId) -> Option<Point> {
    middle(document, &[leading_element(document, id).unwrap_or(id)])
}

/// The way that an element, group or partition faces, or that a stair climbs.
pub(crate) fn bearing(document: &Document, id: ItemId) -> Option<[f64; 2]> {
    Some(bearing_of(&match document.part(id)? {
        Part::Partition(partition) => partition.unit_normal(),
        Part::Stair(stair) => stair.unit_direction(),
        _ => document.element(leading_element(document, id)?)?.unit_normal(),
    }))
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
    let inside = ids.iter().flat_map(|&id| document.subtree(id)).filter_map(|id| document.part(id));
    Bounds::around(inside.flat_map(|part| parts::points(document, part)))
}

pub(crate) fn middle(document: &Document, ids: &[ItemId]) -> Option<Point> {
    extent(document, ids).map(|bounds| bounds.center())
}
