//! Commands that remove, copy, group, name and colour what is selected.

use std::collections::{BTreeMap, BTreeSet};

use geometry::{Plane, Vector};
use model::{Drag, Item, ItemId, Items, Part, Patch, Presets};
use scene::{
    Scene,
    items::{Listing, Transform},
    parts::{Look, Material, elements::Preset, roof::Tier, segment::Mode},
};

use super::Actor;
use crate::{
    context::Outcome,
    held::Held,
    roofs,
    selection::{extent, middle},
};

const NOTHING_SELECTED: &str = "Select something first";

impl Actor<'_> {
    /// The selected items that are not locked and not inside another selected one, in the file's order.
    pub(super) fn chosen(&self) -> Result<Vec<ItemId>, &'static str> {
        let all: BTreeSet<ItemId> = self.hand.selection.iter().copied().collect();
        let is_inside_another = |id: ItemId| self.document.ancestry(id).skip(1).any(|id| all.contains(&id));
        let chosen: Vec<ItemId> =
            all.iter().copied().filter(|&id| !self.document.look(id).locked && !is_inside_another(id)).collect();
        match (chosen.is_empty(), all.is_empty()) {
            (false, _) => Ok(chosen),
            (true, true) => Err(NOTHING_SELECTED),
            (true, false) => Err("What is selected is locked"),
        }
    }

    pub(super) fn delete(&mut self) -> Outcome {
        let mut patch = Patch::default();
        for id in self.chosen()? {
            crate::held::doors_in(self.document, id).into_iter().chain([id]).for_each(|id| _ = patch.remove(id));
        }
        self.commit("delete", patch);
        Ok(())
    }

    /// An element keeps its surface and looks the other way; a segment changes between adding and cutting.
    /// A wall under a roof has no other way to look, so its side changes between slope and gable.
    pub(super) fn flip(&mut self) -> Outcome {
        let (roofed, others): (Vec<_>, Vec<_>) =
            self.chosen()?.into_iter().partition(|&id| self.document.roof_over(id).is_some());
        let is_constructed = others.iter().any(|&id| self.built.is_constructed(id));
        let mut patch = Held::of(self.document, &others).changed(self.document, |part| {
            let mut part = part.clone();
            match &mut part {
                Part::Element(element) => *element = element.turned(),
                Part::Stair(stair) => stair.direction = -stair.direction,
                // A door in a partition then swings the other way.
                Part::Opening { opening, wall: None } if is_constructed => opening.normal = -opening.normal,
                Part::Segment(segment) => {
                    segment.cuts_all = segment.mode == Mode::Add;
                    segment.mode = if segment.cuts_all { Mode::Cut } else { Mode::Add };
                }
                _ => {}
            }
            part
        });
        for wall in roofed {
            let has_slope = self.built.walls_under_slopes(wall).contains(&wall);
            patch.fill_from(roofs::with_side(self.document, wall, |side| {
                side.gable = Some(!side.gable.unwrap_or(!has_slope))
            }));
        }
        self.commit("flip", patch);
        Ok(())
    }

    pub(super) fn mirror(&mut self, axis: usize) -> Outcome {
        let chosen = self.chosen()?;
        let plane =
            Plane::through(&middle(self.document, &chosen).ok_or(NOTHING_SELECTED)?, Vector::ith(axis % 2, 1.0));
        let patch =
            Held::of(self.document, &self.with_openings(chosen)).transformed(self.document, &Transform::Mirror(plane));
        self.commit("mirror", patch);
        Ok(())
    }

    /// `ids`, and the openings in any wall among them.
    fn with_openings(&self, mut ids: Vec<ItemId>) -> Vec<ItemId> {
        let inside: BTreeSet<ItemId> = ids.iter().flat_map(|&id| self.document.openings_in(id)).collect();
        ids.retain(|id| !inside.contains(id));
        ids.extend(inside);
        ids
    }

    /// The selection as a scene, and the shift that puts a copy beside it. A vertex or edge stands for its wireframe.
    fn excerpt(&self) -> Result<(Scene, Vector), &'static str> {
        let whole = |id: ItemId| match self.document.part(id) {
            Some(Part::WireVertex(_) | Part::WireEdge(_)) => self.document.parent(id).unwrap_or(id),
            _ => id,
        };
        let roots: Vec<ItemId> = BTreeSet::from_iter(self.chosen()?.into_iter().map(whole)).into_iter().collect();
        let corners =
            self.built.faces_under(&roots).into_iter().flat_map(|faces| faces.corners).map(|(point, _)| point);
        // Recordings of version 1 count on the handles alone.
        let faces = geometry::Bounds::around(corners).filter(|_| self.document.settings().join);
        let width = geometry::Bounds::around_all(extent(self.document, &roots).into_iter().chain(faces))
            .map_or(0.0, |bounds| bounds.size().x);
        let shift = match roots[..] {
            [only] if let Some(element) = self.document.element(only) => element.unit_normal(),
            [only] if let Some(Part::Partition(partition)) = self.document.part(only) => partition.unit_normal(),
            _ => Vector::x() * (width.ceil() + 2.0),
        };
        Ok((Listing::of(self.document, self.with_openings(roots), Scene::default()).scene, shift))
    }

    fn add_copy(&mut self, label: &'static str, mut scene: Scene, shift: Vector, mut patch: Patch) {
        let mut added = Patch::default();
        let ids = added.add_parts(self.document, &mut scene);
        added.puts().for_each(|item| item.part = item.part.transformed(&Transform::shift(shift)));
        self.rename_whole_buildings(&mut added, shift);
        patch.fill_from(added);
        self.commit(label, patch);
        self.hand.selection = ids;
    }

    /// A copy of all of a named building is another building. A copy of less stays in it.
    fn rename_whole_buildings(&self, copy: &mut Patch, shift: Vector) {
        let (document, mut counts) = (self.document, BTreeMap::<String, usize>::new());
        copy.puts()
            .filter_map(|item| item.part.building())
            .for_each(|name| *counts.entry(name.into()).or_default() += 1);
        let mut taken = BTreeSet::new();
        for (old, count) in counts {
            if document.all().filter(|(_, item)| item.part.building() == Some(&old)).count() != count {
                continue;
            }
            let stem = old
                .rsplit_once(' ')
                .filter(|(_, number)| number.parse::<u32>().is_ok())
                .map_or(&*old, |(stem, _)| stem);
            let new =
                std::iter::repeat_with(document.free_building_names(stem)).find(|name| taken.insert(name.clone()));
            for item in copy.puts().filter(|item| item.part.building() == Some(&old)) {
                item.part = item.part.clone().in_building(new.clone());
            }
            if let Some((new, mut own)) = new.zip(document.settings().buildings.get(&old).cloned()) {
                own.finish.iter_mut().for_each(|step| step.transform_edges(&Transform::shift(shift), |_| true));
                copy.settings_mut(document).buildings.insert(new, own);
            }
        }
    }

    /// An opening whose wall is not selected is repeated along that wall.
    pub(super) fn duplicate(&mut self) -> Outcome {
        let (chosen, mut patch, mut repeated) = (self.chosen()?, Patch::default(), Vec::new());
        let held = Held::of(self.document, &chosen);
        for item in chosen.iter().filter_map(|&id| self.document.item(id)) {
            if let Part::Opening { mut opening, wall: Some(wall) } = item.part.clone()
                && !held.contains(wall)
            {
                opening.offset[0] += opening.width * 1.5;
                repeated.push(patch.add(self.document, item.with(Part::Opening { opening, wall: Some(wall) })));
            }
        }
        let (scene, shift) = self.excerpt()?;
        self.add_copy("duplicate", scene, shift, patch);
        self.hand.selection.extend(repeated);
        Ok(())
    }

    pub(super) fn copy(&mut self) -> Outcome {
        let (scene, shift) = self.excerpt()?;
        if scene == Scene::default() {
            return Err("An opening is copied with its wall; use Duplicate to repeat it".into());
        }
        self.hand.clipboard = Some((scene, shift, 0.0));
        self.notices.tell("Copied");
        Ok(())
    }

    pub(super) fn paste(&mut self) -> Outcome {
        let (scene, shift, pasted) = self.hand.clipboard.as_mut().ok_or("Copy something first")?;
        *pasted += 1.0;
        let (scene, shift) = (scene.clone(), *shift * *pasted);
        self.add_copy("paste", scene, shift, Patch::default());
        Ok(())
    }

    pub(super) fn group(&mut self) -> Outcome {
        let mut members = self.chosen()?;
        members.retain(|&id| matches!(self.document.part(id), Some(Part::Element(_) | Part::Group { .. })));
        if members.iter().any(|&id| self.document.roof_over(id).is_some()) {
            return Err("Walls under a roof are a group already".into());
        }
        let [core, _, ..] = members[..] else { return Err("Select two or more face elements or groups".into()) };
        let mut patch = Patch::default();
        let group = patch.add(
            self.document,
            Item::from(Part::Group { core, roof: None, name: None, building: None }).under(self.document.parent(core)),
        );
        self.move_under(&mut patch, &members, Some(group));
        self.commit("group", patch);
        self.hand.selection = vec![group];
        Ok(())
    }

    pub(super) fn ungroup(&mut self) -> Outcome {
        let (mut patch, mut freed) = (Patch::default(), Vec::new());
        for group in self.chosen()?.into_iter().filter(|&id| self.document.is_group(id)) {
            let members = self.document.children(group);
            // The roof goes with its group, and takes its openings along.
            let is_in_roof = |id: &ItemId| matches!(self.document.part(*id), Some(Part::Opening { opening, .. }) if opening.on != Tier::Wall);
            self.document.openings_in(group).into_iter().filter(is_in_roof).for_each(|id| _ = patch.remove(id));
            self.move_under(patch.remove(group), &members, self.document.parent(group));
            // They stay in the group's building.
            if let Some(name) = self.document.part(group).and_then(Part::building) {
                let members = patch.items.iter_mut().filter(|(id, _)| members.contains(id)).flat_map(|(_, item)| item);
                members.for_each(|item| item.part = item.part.clone().in_building(Some(name.into())));
            }
            freed.extend(members);
        }
        if freed.is_empty() {
            return Err("Select a group first".into());
        }
        self.commit("ungroup", patch);
        self.hand.selection = freed;
        Ok(())
    }

    fn move_under(&self, patch: &mut Patch, ids: &[ItemId], parent: Option<ItemId>) {
        for (id, item) in ids.iter().filter_map(|&id| Some((id, self.document.item(id)?))) {
            patch.put(id, item.clone().under(parent));
        }
    }

    pub(super) fn set_core(&mut self) -> Outcome {
        let core = *self.hand.selection.last().ok_or(NOTHING_SELECTED)?;
        let group = self.document.parent(core).and_then(|group| Some((group, self.document.part(group)?)));
        let Some((group, Part::Group { name, building, roof: None, .. })) = group else {
            return Err("Select a member of a group first".into());
        };
        let mut patch = Patch::default();
        patch.set_part(
            self.document,
            group,
            Part::Group { core, roof: None, name: name.clone(), building: building.clone() },
        );
        self.commit("set core", patch);
        Ok(())
    }

    /// The group's name becomes the preset's, and replaces the user's earlier preset of that name.
    pub(super) fn save_preset(&mut self) -> Outcome {
        let group =
            self.chosen()?.into_iter().find(|&id| self.document.core(id).is_some()).ok_or("Select a group first")?;
        let (document, Presets { own, file, borrowed }) = (self.context.document, &mut *self.presets);
        let file = file.as_deref().filter(|_| borrowed.is_none());
        let own = borrowed.as_mut().unwrap_or(own);
        let name = document
            .part(group)
            .and_then(Part::name)
            .map_or_else(|| format!("my preset {}", own.len() + 1), Into::into);
        own.retain(|preset| preset.name != name);
        own.extend(document.node(group, &mut Vec::new()).and_then(|node| Preset::from_node(&name, &node)));
        let saved = file.map(|path| Preset::save_all(own, path));
        saved.transpose().map_err(|error| error.to_string())?;
        self.notices.tell(format!("\"{name}\" is now among the tools"));
        Ok(())
    }

    pub(super) fn rename(&mut self, id: ItemId, name: &str) {
        if let Some(part) = self.document.part(id) {
            let mut patch = Patch::default();
            patch.set_part(
                self.document,
                id,
                part.clone().named(Some(name.trim().to_owned()).filter(|name| !name.is_empty())),
            );
            self.commit("rename", patch);
        }
    }

    /// Changes the look of all that makes faces in `ids`.
    fn restyled(&self, ids: &[ItemId], change: impl Fn(&mut Look)) -> Patch {
        let mut patch = Patch::default();
        for id in ids.iter().flat_map(|&id| self.document.face_makers(id)) {
            if let Some(mut item) = self.document.item(id).cloned() {
                change(&mut item.look);
                patch.put(id, item);
            }
        }
        patch
    }

    pub(super) fn paint(&mut self, material: Material, drag: Option<Drag>) -> Outcome {
        let patch = self.restyled(&self.chosen()?, |look| look.material = material);
        self.commit_in("set material", patch, drag);
        Ok(())
    }

    pub(super) fn toggle_look(
        &mut self,
        label: &'static str,
        id: Option<ItemId>,
        flag: fn(&mut Look) -> &mut bool,
    ) -> Outcome {
        let ids = id.map_or_else(|| self.hand.selection.clone(), |id| vec![id]);
        let first = ids.iter().flat_map(|&id| self.document.face_makers(id)).next().ok_or(NOTHING_SELECTED)?;
        let wanted = !*flag(&mut self.document.look(first));
        let patch = self.restyled(&ids, |look| *flag(look) = wanted);
        self.commit(label, patch);
        Ok(())
    }

    pub(super) fn show_all(&mut self) {
        let patch =
            self.restyled(&Vec::from_iter(self.document.roots()), |look| (look.hidden, look.locked) = (false, false));
        self.commit("show and unlock all", patch);
    }
}
