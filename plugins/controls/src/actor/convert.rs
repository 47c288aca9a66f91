//! Commands that turn a body into another kind of part.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Brep, Point, Vector};
use model::{Document, ItemId, Items, Part, Patch};
use scene::{
    Origin, Scene, Trimming,
    items::Transform,
    parts::{
        Finish, Look, Node, Wireframe,
        elements::{Conversion, convert_shape},
    },
    stages::Mass,
};

use super::Actor;
use crate::{
    context::Outcome,
    converter::{Converted, Converter},
    selection::solution_field,
};

/// What is converted, and all of it that must outlive that.
struct Subject {
    brep: Arc<Brep>,
    /// The lines of a wireframe that bound no face.
    lines: Vec<[Point; 2]>,
    origin: Origin,
    makers: Vec<ItemId>,
    name: Option<String>,
    building: Option<String>,
    look: Look,
    finish: Vec<Finish>,
    revision: u64,
}

impl Subject {
    /// The patch that takes it away.
    fn removal(&self) -> Patch {
        Patch { items: self.makers.iter().map(|&id| (id, None)).collect(), settings: None }
    }

    /// The patch that puts the parts of `scene` in its place, and the ids of those.
    fn replaced_by(&self, document: &Document, mut scene: Scene) -> (Patch, Vec<ItemId>) {
        let mut patch = self.removal();
        let ids = patch.add_parts(document, &mut scene);
        for item in patch.puts().filter(|item| item.parent.is_none()) {
            item.look = self.look;
        }
        (patch, ids)
    }

    fn label(&self) -> &str {
        self.name.as_deref().or(self.building.as_deref()).unwrap_or("the body")
    }

    /// Its name, rule and rounding go to a building for each of its solids, since face elements have none of their own.
    fn as_elements(&self, document: &Document, found: Result<Conversion, String>) -> Result<(Patch, String), String> {
        let label = self.label();
        let found = found.map_err(|cause| format!("{label} cannot be made editable: {cause}"))?;
        let Conversion { scene, offset, converted, match_share, warning, .. } = found;
        if converted == 0 {
            return Err(format!("{label} stays as it is, since no face elements were found that match it"));
        } else if self.revision != document.revision() {
            return Err(format!("The scene changed while {label} was being made editable; ask again"));
        }
        let (count, extent) = (scene.elements.len(), scene.extent);
        let (mut patch, _) = self.replaced_by(document, scene);

        // The conversion's names tell its solids apart, but may be taken in the document.
        let stem = self.name.as_deref().map(str::trim).filter(|name| !name.is_empty()).unwrap_or("building");
        let (mut own_name, mut free_name) = (self.building.clone(), document.free_building_names(stem));
        let mut names = BTreeMap::<Option<String>, String>::new();
        for item in patch.puts().filter(|item| item.parent.is_none() && !matches!(item.part, Part::Wireframe(_))) {
            let solid = item.part.building().map(str::to_owned);
            let name = names.entry(solid).or_insert_with(|| own_name.take().unwrap_or_else(&mut free_name));
            item.part = item.part.clone().in_building(Some(name.clone()));
        }

        let settings = patch.settings_mut(document);
        settings.extent = settings.extent.max(extent);
        let mut own = self.building.as_ref().and_then(|name| settings.buildings.get(name)).cloned().unwrap_or_default();
        own.rule = Some(Trimming::Solid);
        own.finish.splice(..0, self.finish.iter().cloned());
        own.finish.iter_mut().for_each(|step| step.transform_edges(&Transform::shift(offset), |_| true));
        settings.buildings.extend(names.into_values().map(|name| (name, own.clone())));
        let is_alone = document.roots().all(|root| self.makers.contains(&root));
        let moved = match &mut settings.georeference {
            _ if offset == Vector::zeros() => "",
            // With nothing else on the map, the scene's origin can move so that the building does not.
            Some(map) if is_alone => {
                map.origin -= offset / map.unit;
                "; it now stands on the scene's ground, and keeps its place on the map"
            }
            _ => "; it was moved to stand on the ground",
        };
        let kept = warning.map_or_else(String::new, |warning| format!("; {warning}"));
        Ok((patch, format!("{count} face elements recover {:.2}% of {label}{moved}{kept}", match_share * 100.0)))
    }
}

impl Actor<'_> {
    /// The item that was selected last, or else one of the only body.
    fn item_in_hand(&self) -> Option<ItemId> {
        let masses = || self.built.shapes().flat_map(|shape| &shape.solid.masses);
        let only = || {
            let first = masses().next()?;
            let is_one = masses().all(|mass| mass.origin == first.origin) && !self.document.settings().join;
            (is_one || masses().count() == 1).then(|| first.sources.iter().find_map(|&source| ItemId::of(source)))?
        };
        self.hand.selection.last().copied().or_else(only)
    }

    /// In a scene that joins, that is one mass of a building. Otherwise it is all that has the same origin.
    fn subject(&self) -> Result<Subject, String> {
        const NO_BODY: &str = "Select a body that has faces first";
        self.require_model()?;
        let (document, id) = (self.document, self.item_in_hand().ok_or(NO_BODY)?);
        let own = self.built.mass_of(id).ok_or(NO_BODY)?;
        let is_meant = |mass: &&Arc<Mass>| match document.settings().join {
            true => Arc::ptr_eq(mass, own),
            false => mass.origin == own.origin && mass.building == own.building,
        };
        let solids = self.built.shapes().map(|shape| &shape.solid);
        let mut meant = Vec::from_iter(solids.filter_map(|solid| Some((solid.masses.iter().find(is_meant)?, solid))));
        meant.sort_by_key(|(mass, _)| mass.sources.first());
        let mut brep = Brep::default();
        // Where openings stay in the document, they go on cutting what it becomes.
        let is_uncut = document.settings().join && own.origin != Origin::Elements;
        meant.iter().for_each(|(mass, solid)| {
            brep.append(if is_uncut || solid.masses.len() > 1 { &mass.brep } else { &solid.sharp })
        });
        if brep.faces.is_empty() {
            return Err(NO_BODY.into());
        }
        let makers = Vec::from_iter(meant.iter().flat_map(|(mass, _)| self.built.parts_of(mass)));
        let finish = match own.origin {
            Origin::Elements => &document.settings().elements_finish,
            Origin::Segments => &document.settings().segments_finish,
            _ => &own.finish,
        };
        Ok(Subject {
            brep: Arc::new(brep),
            lines: meant.iter().flat_map(|(mass, _)| mass.lines.iter().copied()).collect(),
            origin: own.origin,
            name: own.name.clone(),
            building: meant.iter().find_map(|(_, solid)| solid.building.as_deref()).map(str::to_owned),
            look: document.face_makers(id).first().map(|&maker| document.look(maker)).unwrap_or_default(),
            finish: finish.clone(),
            revision: document.revision(),
            makers,
        })
    }

    pub(super) fn convert_to_wireframe(&mut self) -> Outcome {
        let (subject, mut scene) = (self.subject()?, Scene::default());
        let mut frame = Wireframe::from_brep(&subject.brep);
        (frame.name, frame.finish) = (subject.name.clone(), subject.finish.clone());
        frame.building = subject.building.clone();
        scene.wireframes.push(frame);
        let (patch, ids) = subject.replaced_by(self.document, scene);
        self.commit("convert to wireframe", patch);
        self.hand.selection = ids;
        Ok(())
    }

    /// It rebuilds the body several times, so it is done off the frame.
    pub(super) fn make_editable(&mut self) -> Outcome {
        if self.adopt_neighbours() {
            return Ok(());
        }
        let subject = self.subject()?;
        if subject.origin == Origin::Elements {
            return Err("This body is made of face elements already".into());
        }
        self.hand.conversion = Converter::running(move |progress, cancelled| {
            let found = convert_shape(&subject.brep, &subject.lines, subject.label(), progress, cancelled);
            let found = found.map_err(|error| error.to_string());
            Box::new(move |document| {
                let (patch, news) = subject.as_elements(document, found)?;
                Ok(Converted { label: "make editable", patch, news, selection: None })
            })
        });
        Ok(())
    }

    /// Makes walls and a roof of each selected neighbour, and says whether there was any.
    fn adopt_neighbours(&mut self) -> bool {
        let (mut patch, mut scene) = (Patch::default(), Scene::default());
        for &id in &self.hand.selection {
            if let Some(Part::Neighbour(neighbour)) = self.document.part(id)
                && let Some(group) = neighbour.editable()
            {
                scene.elements.push(Node::Group(group));
                patch.remove(id);
            }
        }
        let ids = patch.add_parts(self.document, &mut scene);
        let has_any = !ids.is_empty();
        if has_any {
            self.commit("make editable", patch);
            self.hand.selection = ids;
        }
        has_any
    }

    pub(crate) fn finish_conversion(&mut self) -> Outcome {
        let Some(answer) = self.hand.conversion.job.poll_within_frame() else { return Ok(()) };
        let Converted { label, patch, news, selection } =
            answer.map_err(|cause| format!("The body is left as it was: {cause}"))?(self.document)?;
        self.commit(label, patch);
        if let Some(id) = selection {
            self.hand.selection = vec![id];
        }
        self.notices.tell(news);
        Ok(())
    }

    pub(super) fn next_solution(&mut self) -> Outcome {
        self.require_model()?;
        let mass = self.item_in_hand().and_then(|id| self.built.mass_of(id));
        if let Some(mass) = mass.filter(|mass| mass.origin == Origin::Elements) {
            self.find_other_shape(mass);
            return Ok(());
        }
        let field = self.item_in_hand().and_then(|id| solution_field(self.document, self.built, id));
        let field = field.ok_or("Select a face, or a wireframe that has more than one solution")?;
        let (next, solutions) = (field.value % field.range[1] + 1.0, field.range[1]);
        self.set(field.quantity, next, None);
        self.notices.tell(format!("Solution {next} of {solutions}"));
        Ok(())
    }
}
