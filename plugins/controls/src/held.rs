//! Things as they were when taken hold of, so that a drag never piles up rounding error.

use std::collections::BTreeMap;

use geometry::{Motion, Point, Rotation, Source, Vector, turn_between};
use model::{Document, Item, ItemId, Items, Part, Patch};
use scene::{
    Scene,
    items::Transform,
    parts::{Element, Partition},
};

/// Items, and all that must move with them.
#[derive(Debug, Clone)]
pub(crate) struct Held {
    items: BTreeMap<ItemId, Item>,
    /// The scene's settings, if their rounding has chosen edges, which may have to move too.
    settings: Option<Box<Scene>>,
}

impl Held {
    pub fn of(document: &Document, ids: &[ItemId]) -> Self {
        let with_ends = |id: ItemId| match document.part(id) {
            Some(Part::WireEdge(ends)) => ends.to_vec(),
            _ => vec![id],
        };
        let free = ids.iter().filter(|&&id| document.is_free(id)).flat_map(|&id| document.subtree(id));
        let free = free.flat_map(|id| doors_in(document, id).into_iter().chain([id]));
        let items = free.flat_map(with_ends).filter_map(|id| Some((id, document.item(id)?.clone()))).collect();
        let mut settings = Box::new(document.settings().clone());
        let has_chosen_edges = settings.shared_finishes().flatten().any(|step| step.chosen_edges() > 0);
        Self { items, settings: has_chosen_edges.then_some(settings) }
    }

    /// Rising.
    pub fn ids(&self) -> Vec<ItemId> {
        self.items.keys().copied().collect()
    }

    pub fn contains(&self, id: ItemId) -> bool {
        self.items.contains_key(&id)
    }

    pub fn part(&self, id: ItemId) -> Option<&Part> {
        self.items.get(&id).map(|item| &item.part)
    }

    pub fn element(&self, id: ItemId) -> Option<&Element> {
        if let Part::Element(element) = self.part(id)? { Some(element) } else { None }
    }

    /// The patch that puts each item as `change` makes it. One that has gone meanwhile stays gone.
    pub fn changed(&self, document: &Document, change: impl Fn(&Part) -> Part) -> Patch {
        let mut patch = Patch::default();
        for (&id, item) in &self.items {
            patch.set_part(document, id, change(&item.part));
        }
        patch
    }

    pub fn moved(&self, document: &Document, motion: &Motion) -> Patch {
        self.transformed(document, &Transform::Move(*motion))
    }

    /// The patch that moves or mirrors everything. An opening whose wall stays behind slides along that wall.
    pub fn transformed(&self, document: &Document, transform: &Transform) -> Patch {
        let mut patch = self.changed(document, |part| match (part, transform) {
            (Part::Opening { opening, wall: Some(id) }, Transform::Move(motion)) if !self.contains(*id) => {
                let face = document.face(*id, opening.on);
                let wall = face.as_ref();
                let (point, normal) = opening.place(wall);
                let opening = opening.moved_to(motion * point, normal, wall.map(|wall| (0, wall)));
                Part::Opening { opening, wall: Some(*id) }
            }
            _ => part.transformed(transform),
        });
        patch.settings = self.settings.clone();
        let is_held = |&part: &Source| {
            part == Source::Floor
                || document.numbering().own(part).and_then(ItemId::of).is_some_and(|id| self.contains(id))
        };
        for step in patch.settings.iter_mut().flat_map(|settings| settings.shared_finishes()).flatten() {
            step.transform_edges(transform, |parts| !parts.is_empty() && parts.iter().all(is_held));
        }
        patch
    }

    /// The patch that takes a sweep's control point to a new place, with the rail point and twin that are there too.
    pub fn control_moved(&self, document: &Document, from: Point, to: Point) -> Patch {
        self.changed(document, |part| {
            let mut part = part.clone();
            if let Part::Sweep(sweep) = &mut part {
                sweep.points_mut().filter(|point| (**point - from).norm() <= 1e-3).for_each(|point| *point = to);
            }
            part
        })
    }
}

/// The openings that are on a partition. They name no wall, so they are known by their place.
pub(crate) fn doors_in(document: &Document, id: ItemId) -> Vec<ItemId> {
    if !matches!(document.part(id), Some(Part::Partition(_))) {
        return Vec::new();
    }
    let partitions = Vec::from_iter(
        document
            .all()
            .filter_map(|(id, item)| if let Part::Partition(own) = &item.part { Some((id, own)) } else { None }),
    );
    let host = |position: &Point, normal: &Vector| {
        let carries = |(_, own): &&(ItemId, &Partition)| {
            let (arm, across) = (position - own.position, own.unit_normal());
            arm.dot(&across).abs() <= own.thickness / 2.0 + 0.15
                && arm.z.abs() < 1.5
                && normal.normalize().dot(&across).abs() > 0.7
        };
        partitions
            .iter()
            .filter(carries)
            .min_by_key(|(id, own)| ((position - own.position).norm().to_bits(), *id))
            .map(|(id, _)| *id)
    };
    let is_on_it = |part: &Part| matches!(part, Part::Opening { opening, wall: None } if host(&opening.position, &opening.normal) == Some(id));
    document.all().filter(|(_, item)| is_on_it(&item.part)).map(|(id, _)| id).collect()
}

/// The turn from one normal to another that goes round the upright first, so that level lines stay level.
pub(crate) fn upright_turn(from: &Vector, to: &Vector) -> Rotation {
    let has_heading = from.xy().norm().min(to.xy().norm()) > geometry::tolerance::PARALLEL;
    let heading = if has_heading { from.xy().perp(&to.xy()).atan2(from.xy().dot(&to.xy())) } else { 0.0 };
    let round = Rotation::from_scaled_axis(Vector::z() * heading);
    let half_turn = || Rotation::from_scaled_axis(Vector::x() * std::f64::consts::PI);
    turn_between(&(round * from), to).unwrap_or_else(half_turn) * round
}

/// The motion that turns about `from` and takes it to `to`.
pub(crate) fn about(from: Point, turn: Rotation, to: Point) -> Motion {
    Motion::from_parts((to - turn * from).into(), turn)
}
