//! Read access to the model.

use std::{collections::BTreeSet, sync::Arc};

use bevy::{ecs::system::SystemParam, prelude::*};
use geometry::{Bounds, Point, Problem, Ray, Source, Vector, brep::Shaded, construct::Layout};
use scene::{
    Model,
    items::{ItemId, Items},
    stages::{self, Finished, Mass, Massing},
};

use crate::{
    Document, Figures, Output, Shape, Shapes,
    rebuild::{Masses, NearCutters, PartSet, Sorting},
    stage::Progress,
};

/// The buildings as they were last made, which may be a little behind the document. All sources are item sources.
#[derive(SystemParam)]
pub struct Built<'w, 's> {
    document: Document<'w, 's>,
    sorting: Res<'w, Sorting>,
    progress: Res<'w, Progress>,
    sets: Query<'w, 's, (&'static PartSet, &'static Output<Massing>)>,
    inputs: Query<'w, 's, (&'static Masses, &'static NearCutters)>,
    finished: Query<'w, 's, &'static Output<Finished>>,
    shapes: Query<'w, 's, &'static Output<Shapes>>,
}

impl Built<'_, '_> {
    /// Whether the stages have nothing left to do.
    pub fn is_current(&self) -> bool {
        self.has_reached(self.document.revision())
    }

    /// Whether the stages have begun on `revision` of the document, and have nothing running.
    pub fn has_reached(&self, revision: u64) -> bool {
        self.progress.revision >= revision && self.progress.busy.is_empty()
    }

    /// Whether it is what a fresh build would give: it is current, no stage has failed, and no drag holds a rule.
    pub fn is_exact(&self) -> bool {
        self.is_current() && self.progress.failed.is_empty() && self.sorting.held.is_empty()
    }

    /// Rises whenever the model changes.
    pub fn generation(&self) -> u64 {
        self.progress.generation
    }

    /// All of it, in the file's numbers. This copies every body.
    pub fn model(&self) -> Model {
        let (sets, buildings) = self.outputs();
        let (settings, numbering) = (self.document.settings(), self.document.numbering());
        let mut model = stages::assemble(settings, numbering, &sets, &buildings, &self.sorting.cutters);
        model.looks = self.document.snapshot().scene.looks_by_source();
        model
    }

    /// The errors, and the warnings.
    pub(crate) fn problems(&self) -> [Vec<Problem>; 2] {
        let (sets, buildings) = self.outputs();
        stages::problems(&sets, &buildings, &self.sorting.cutters)
    }

    fn outputs(&self) -> (Vec<&Massing>, Vec<&Finished>) {
        let sets = self.sets.iter().filter_map(|(_, output)| output.0.as_deref());
        (sets.collect(), self.finished.iter().filter_map(|output| output.0.as_deref()).collect())
    }

    /// The bodies of each building, in no order.
    pub fn buildings(&self) -> impl Iterator<Item = &Arc<Shapes>> {
        self.shapes.iter().filter_map(|output| output.0.as_ref())
    }

    /// Every body, in no order.
    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.buildings().flat_map(|shapes| &shapes.0)
    }

    /// The bodies of one building.
    pub fn shapes_of(&self, building: Entity) -> Option<&Arc<Shapes>> {
        self.shapes.get(building).ok()?.0.as_ref()
    }

    /// The size of all that is shown.
    pub fn figures(&self) -> Figures {
        self.shapes().map(|shape| shape.figures).fold(Figures::default(), Figures::and)
    }

    /// The box around all that is shown. The neighbours count only if there is nothing else.
    pub fn bounds(&self) -> Option<Bounds> {
        let around = |neighbours: bool| {
            Bounds::around_all(
                self.shapes()
                    .filter(|shape| shape.is_neighbour() == neighbours)
                    .flat_map(|shape| [shape.bounds, shape.line_bounds])
                    .flatten(),
            )
        };
        around(false).or_else(|| around(true))
    }

    /// The first shown face that `ray` meets: its distance, its source and its normal.
    pub fn hit(&self, ray: &Ray) -> Option<(f64, Source, Vector)> {
        self.shapes().filter_map(|shape| shape.hit(ray)).min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
    }

    /// The body with storeys that is nearest to `point` in plan, and its storeys and rooms.
    pub fn layout_near(&self, point: &Point) -> Option<(&Shape, &Layout)> {
        if !self.document.settings().has_construction() {
            return None;
        }
        let rank = |shape: &Shape| {
            let (Bounds { min, max }, middle) = (shape.bounds?, shape.bounds?.center());
            let gap = (min - point).sup(&(point - max)).sup(&Vector::zeros()).xy().norm();
            Some([gap, (middle - point).norm()].map(f64::to_bits))
        };
        let all =
            self.shapes().filter_map(|shape| Some((rank(shape)?, shape, &shape.solid.structure.as_ref()?.layout)));
        all.filter(|(.., layout)| !layout.storeys.is_empty())
            .min_by_key(|(rank, ..)| *rank)
            .map(|(_, shape, layout)| (shape, layout))
    }

    /// The buildings that reach into `bounds` in plan.
    pub fn near(&self, bounds: &Bounds) -> BTreeSet<Entity> {
        self.sorting
            .buildings
            .meeting(bounds)
            .filter_map(|id| self.sorting.building_entities.get(&id).copied())
            .collect()
    }

    /// The buildings in which an item may have faces.
    pub fn buildings_of(&self, id: ItemId) -> BTreeSet<Entity> {
        let made =
            self.sorting.sets.of(self.document.root(id)).into_iter().flat_map(|set| self.sorting.buildings.of_set(set));
        let made = made.filter_map(|(_, building)| self.sorting.building_entities.get(&building).copied());
        made.chain(self.sorting.cutters.bounds_of(id).iter().flat_map(|bounds| self.near(bounds))).collect()
    }

    /// Whether the scene is constructed, or else a building in which an item may have faces.
    pub fn is_constructed(&self, id: ItemId) -> bool {
        let has_structure = |shapes: &Arc<Shapes>| shapes.0.iter().any(|shape| shape.solid.structure.is_some());
        self.document.settings().construction.is_some()
            || self.buildings_of(id).into_iter().filter_map(|building| self.shapes_of(building)).any(has_structure)
    }

    /// The shown triangles that `ids` and all that is in them make, body by body.
    pub fn faces_under(&self, ids: &[ItemId]) -> Vec<Shaded> {
        let inside = ids.iter().flat_map(|&id| self.document.subtree(id));
        let sources = inside.filter_map(|id| self.document.part(id)?.source(id)).collect();
        let buildings: BTreeSet<Entity> = ids.iter().flat_map(|&id| self.buildings_of(id)).collect();
        let shapes = buildings.into_iter().filter_map(|building| self.shapes_of(building)).flat_map(|shapes| &shapes.0);
        shapes.map(|shape| shape.faces_of(&sources)).collect()
    }

    /// The body that an item makes faces of, or else one that the rest of its set makes.
    pub fn shape_of(&self, id: ItemId) -> Option<&Shape> {
        let maker = *self.document.face_makers(id).first()?;
        let source = self.document.part(maker)?.source(maker)?;
        let shapes = self.buildings_of(id).into_iter().filter_map(|building| self.shapes_of(building));
        let has_faces = |shape: &&Shape| shape.solid.sharp.faces.iter().any(|face| face.source == source);
        let has_part = |shape: &&Shape| shape.solid.masses.iter().any(|mass| self.parts_of(mass).contains(&maker));
        let all: Vec<&Shape> = shapes.flat_map(|shapes| &shapes.0).collect();
        all.iter().copied().find(has_faces).or_else(|| all.into_iter().find(has_part))
    }

    /// The mass in that body that the item belongs to.
    pub fn mass_of(&self, id: ItemId) -> Option<&Arc<Mass>> {
        let (masses, maker) = (&self.shape_of(id)?.solid.masses, *self.document.face_makers(id).first()?);
        let source = self.document.part(maker)?.source(maker)?;
        let with_faces = masses.iter().find(|mass| mass.sources.binary_search(&source).is_ok());
        with_faces.or_else(|| masses.iter().find(|mass| self.parts_of(mass).contains(&maker)))
    }

    /// The parts that make `mass`: all of its set but those that have faces only in other masses.
    pub fn parts_of(&self, mass: &Mass) -> Vec<ItemId> {
        let set = mass.sources.first().and_then(|&first| self.sorting.sets.of(self.document.root(ItemId::of(first)?)));
        let Some((set, made)) = set.and_then(|set| self.sets.get(*self.sorting.set_entities.get(&set)?).ok()) else {
            return Vec::new();
        };
        let all = made.0.iter().flat_map(|massing| &massing.masses);
        let with_faces: BTreeSet<&Source> = all.flat_map(|other| &other.sources).collect();
        let is_own = |source: &Source| mass.sources.binary_search(source).is_ok() || !with_faces.contains(source);
        set.1.sources().into_iter().filter(is_own).filter_map(ItemId::of).collect()
    }

    /// The parts that make their bodies together with an item.
    pub fn set_of(&self, id: ItemId) -> Vec<ItemId> {
        let set = self.sorting.sets.of(self.document.root(id)).and_then(|set| self.sorting.set_entities.get(&set));
        let sources = set.and_then(|&set| self.sets.get(set).ok()).into_iter().flat_map(|(set, _)| set.1.sources());
        sources.filter_map(ItemId::of).collect()
    }

    /// The walls that have a roof's face over them, in the building of an item.
    pub fn walls_under_slopes(&self, id: ItemId) -> Vec<ItemId> {
        let sources = self.mass_of(id).into_iter().flat_map(|mass| &mass.sources);
        sources.filter(|source| matches!(source, Source::Slope(_))).filter_map(|&source| ItemId::of(source)).collect()
    }

    /// The parts that have faces in a building, and those that may cut it.
    pub fn items_of(&self, building: Entity) -> impl Iterator<Item = ItemId> {
        let sources = self.inputs.get(building).into_iter().flat_map(|(masses, cutters)| {
            masses.0.iter().flat_map(|mass| &mass.sources).chain(cutters.0.iter().map(|cutter| &cutter.source))
        });
        sources.filter_map(|&source| ItemId::of(source))
    }
}
