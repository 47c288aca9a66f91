//! The handles of a roof, and the changes that they make.

use geometry::Point;
use model::{Document, ItemId, Items, Part, Patch};
use scene::parts::roof::{HIGHEST, LOWEST, PITCHES, Roof, Shape, Side, Tier};

use crate::{Handle, HandleKind};

/// What dragging one of the faces of `wall` does. A mansard's steep slope goes with its wall.
pub(crate) fn handle_kind(document: &Document, wall: ItemId, tier: Tier) -> HandleKind {
    match document.roof_over(wall).filter(|_| tier != Tier::Wall) {
        Some((_, roof)) if !roof.slopes() => HandleKind::Eaves,
        Some((_, roof)) if roof.shape != Shape::Mansard || tier == Tier::UpperRoof => HandleKind::Pitch(tier),
        _ => HandleKind::Body,
    }
}

/// The handle of the roof's face over `wall`.
pub(crate) fn slope_handle(document: &Document, wall: ItemId) -> Option<Handle> {
    let tier = if document.roof_over(wall)?.1.shape == Shape::Mansard { Tier::UpperRoof } else { Tier::Roof };
    Some(Handle { kind: handle_kind(document, wall, tier), ..Handle::body(wall, document.face(wall, tier)?.position) })
}

/// The handles of a wall under a roof, or of the group: one for the height of the walls, and one for a wall's slope.
pub(crate) fn handles(document: &Document, id: ItemId) -> Vec<Handle> {
    let wall = document.face_makers(id).first().and_then(|&wall| Some((wall, document.element(wall)?.position)));
    let Some(((_, roof), (wall, base))) = document.roof_over(id).zip(wall) else { return Vec::new() };
    let position = Point::new(base.x, base.y, roof.base + roof.height);
    let slope = slope_handle(document, wall).filter(|_| {
        wall == id && roof.slopes() && document.element(wall).is_some_and(|wall| wall.side.gable != Some(true))
    });
    let slope = slope.map(|handle| Handle { base: position, ..handle });
    [Handle { item: wall, kind: HandleKind::Eaves, position, base }].into_iter().chain(slope).collect()
}

/// The patch that changes the roof over `id`.
pub(crate) fn with_roof(document: &Document, id: ItemId, change: impl FnOnce(&mut Roof)) -> Patch {
    let (root, mut patch) = (document.root(id), Patch::default());
    if let Some(mut group) = document.part(root).cloned()
        && let Part::Group { roof: Some(roof), .. } = &mut group
    {
        change(roof);
        patch.set_part(document, root, group);
    }
    patch
}

/// The patch that takes the eaves to the level `z`.
pub(crate) fn with_eaves(document: &Document, id: ItemId, z: f64) -> Patch {
    with_roof(document, id, |roof| roof.height = (z - roof.base).clamp(10.0 * LOWEST, HIGHEST))
}

/// The patch that changes what the roof does over `wall`. A shed has one low side, so that takes over from the last.
pub(crate) fn with_side(document: &Document, wall: ItemId, change: impl FnOnce(&mut Side)) -> Patch {
    let mut patch = Patch::default();
    let Some(((root, roof), mut element)) = document.roof_over(wall).zip(document.element(wall).cloned()) else {
        return patch;
    };
    change(&mut element.side);
    if roof.shape == Shape::Shed && element.side.gable == Some(false) {
        for (id, mut other) in
            document.subtree(root).into_iter().filter_map(|id| Some((id, document.element(id)?.clone())))
        {
            other.side.gable = other.side.gable.filter(|&gable| gable);
            patch.set_part(document, id, Part::Element(other));
        }
    }
    patch.set_part(document, wall, Part::Element(element));
    patch
}

/// The patch that gives one of the faces over `wall` this pitch, and so makes that side a slope.
pub(crate) fn with_pitch(document: &Document, wall: ItemId, tier: Tier, pitch: f64) -> Patch {
    with_side(document, wall, |side| {
        side.pitch = Some(pitch.clamp(*PITCHES.start(), *PITCHES.end()));
        side.gable = if tier == Tier::Roof { Some(false) } else { side.gable };
    })
}
