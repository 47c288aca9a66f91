//! Commands that say which building a part belongs to.

use std::collections::BTreeSet;

use model::{ItemId, Items, Part, Patch, Shape};

use super::Actor;
use crate::context::Outcome;

impl Actor<'_> {
    pub(super) fn require_model(&self) -> Outcome {
        if self.built.is_current() {
            Ok(())
        } else {
            Err("The model is still being rebuilt; try again in a moment".into())
        }
    }

    pub(super) fn toggle_join(&mut self) {
        let (mut patch, join) = (Patch::default(), !self.document.settings().join);
        patch.settings_mut(self.document).join = join;
        self.commit("change joining", patch);
        self.notices.tell(if join { "Bodies that touch are joined" } else { "Bodies are left apart" });
    }

    pub(super) fn start_building(&mut self) -> Outcome {
        let (patch, name) = self.name_every_building()?;
        self.commit("name buildings", patch);
        self.notices.tell(format!("What you place now belongs to “{name}”"));
        (self.hand.selection, self.hand.building) = (Vec::new(), Some(name));
        Ok(())
    }

    pub(super) fn move_to_building(&mut self, name: Option<String>) -> Outcome {
        let roots = BTreeSet::from_iter(self.chosen()?.into_iter().map(|id| self.document.root(id)));
        let (mut patch, free_name) = self.name_every_building()?;
        let name = name.unwrap_or(free_name);
        roots.into_iter().for_each(|root| self.put_in_building(&mut patch, root, &name));
        self.commit("move to building", patch);
        self.hand.building = Some(name);
        Ok(())
    }

    pub(super) fn rename_building(&mut self, id: ItemId, name: &str) -> Outcome {
        let (document, mut patch) = (self.document, Patch::default());
        let old = document.building(id);
        if name.is_empty() || old == Some(name) {
            return Ok(());
        } else if document.building_names().contains(name) {
            return Err(format!("Another building is called “{name}”; to make one of the two, move the parts to it"));
        }
        let roots = match old {
            Some(_) => document.roots().filter(|&root| document.building(root) == old).collect(),
            None => self.roots_of(self.built.shape_of(id).ok_or("This part is in no building yet")?),
        };
        roots.into_iter().for_each(|root| self.put_in_building(&mut patch, root, name));
        let buildings = &mut patch.settings_mut(document).buildings;
        old.and_then(|old| buildings.remove(old)).map(|own| buildings.insert(name.into(), own));
        self.commit("rename building", patch);
        self.hand.building = Some(name.into());
        Ok(())
    }

    /// The patch that names all that is built, and one more free name.
    ///
    /// A part with no name goes to any building that it touches, so without this a new one would swallow its neighbours.
    fn name_every_building(&self) -> Result<(Patch, String), String> {
        self.require_model()?;
        let (mut patch, mut free_name) = (Patch::default(), self.document.free_building_names("building"));
        let mut all = Vec::from_iter(
            self.built
                .shapes()
                .filter(|shape| !shape.is_neighbour())
                .map(|shape| (self.roots_of(shape), &shape.solid.building)),
        );
        all.sort();
        for (mut roots, name) in all {
            roots.retain(|root| self.document.building(*root).is_none() && !patch.items.contains_key(root));
            if !roots.is_empty() {
                let name = name.as_deref().map_or_else(&mut free_name, str::to_owned);
                roots.into_iter().for_each(|root| self.put_in_building(&mut patch, root, &name));
            }
        }
        Ok((patch, free_name()))
    }

    fn roots_of(&self, shape: &Shape) -> BTreeSet<ItemId> {
        shape.solid.masses.iter().flat_map(|mass| self.built.parts_of(mass)).map(|id| self.document.root(id)).collect()
    }

    /// The members of a group give up any name of their own.
    fn put_in_building(&self, patch: &mut Patch, root: ItemId, name: &str) {
        for (id, part) in self.document.subtree(root).into_iter().filter_map(|id| Some((id, self.document.part(id)?))) {
            if !matches!(part, Part::Opening { wall: Some(_), .. }) && (id == root || part.building().is_some()) {
                patch.set_part(self.document, id, part.clone().in_building((id == root).then(|| name.to_owned())));
            }
        }
    }
}
