//! Commands for construction, and for looking at one storey.

use geometry::{Point, construct::storey_at};
use model::Patch;
use scene::{drawing::View, parts::Construction};

use super::Actor;
use crate::{Family, Request, Usage, context::Outcome};

impl Actor<'_> {
    pub(super) fn toggle_construction(&mut self) {
        let mut patch = Patch::default();
        let construction = &mut patch.settings_mut(self.document).construction;
        *construction = construction.is_none().then(Construction::default);
        self.notices.tell(match construction {
            Some(_) => "Closed bodies now have walls, floors and storeys",
            None => "Bodies are solid again",
        });
        self.commit("construct", patch);
    }

    pub(super) fn toggle_own_construction(&mut self) -> Outcome {
        let (name, mut patch) =
            (self.hand.building.clone().ok_or("Select a part of a building that has a name")?, Patch::default());
        let buildings = &mut patch.settings_mut(self.document).buildings;
        let own = &mut buildings.entry(name).or_default().construction;
        *own = own.is_none().then(Construction::default);
        buildings.retain(|_, own| *own != Default::default());
        self.commit("construct", patch);
        Ok(())
    }

    /// The patch that changes the construction of the building in hand if it has its own, or else the scene's.
    pub(super) fn with_construction(&self, change: impl FnOnce(&mut Construction)) -> Patch {
        let mut patch = Patch::default();
        let settings = patch.settings_mut(self.document);
        let own = self.hand.building.as_ref().and_then(|name| settings.buildings.get_mut(name)?.construction.as_mut());
        change(own.unwrap_or_else(|| settings.construction.get_or_insert_default()));
        patch
    }

    pub(super) fn rename_storey(&mut self, number: usize, name: &str) {
        let patch = self.with_construction(|own| {
            own.storey_mut(number).name = Some(name.to_owned()).filter(|name| !name.is_empty())
        });
        self.commit("rename storey", patch);
    }

    pub(super) fn show_storey(&mut self, place: Option<usize>) -> Outcome {
        self.hand.storey = None;
        let Some(place) = place else { return Ok(()) };
        let (_, layout) = self
            .built
            .layout_near(&self.viewpoint.focus)
            .ok_or("There are no storeys yet: close a body, and construct it")?;
        let place = place.min(layout.storeys.len() - 1);
        self.hand.storey = Some(place);
        self.context.notices.tell(&layout.storeys[place].name);
        Ok(())
    }

    pub(super) fn step_storey(&mut self, steps: isize) -> Outcome {
        self.show_storey(Some(self.hand.storey.map_or(0, |place| place.saturating_add_signed(steps))))
    }

    pub(super) fn show_plan(&mut self) -> Outcome {
        self.step_storey(0)?;
        let bounds = self.built.layout_near(&self.viewpoint.focus).and_then(|(shape, _)| shape.bounds);
        let level = self.hand.shown_storey(self.built, self.viewpoint).map_or(0.0, |storey| storey.level);
        let flat = bounds.map(|mut bounds| {
            (bounds.min.z, bounds.max.z) = (level, level);
            Request::Show(bounds.grown(-1.0))
        });
        let requests = flat.into_iter().chain([Request::Look(View::Plan)]).filter(|_| !self.is_guest);
        self.requests.extend(Vec::from_iter(requests));
        Ok(())
    }

    /// A tool for the inside constructs the building if need be, and opens it. One for the outside closes it again.
    pub(super) fn suit_view_to_tool(&mut self) {
        let about = self.toolbox.current().about(self.hand.device);
        if about.family == Family::Interior {
            let settings = self.document.settings();
            let is_constructed = match self.hand.building.as_deref() {
                None => settings.has_construction(),
                name => settings.construction_of(name).is_some(),
            };
            if !is_constructed {
                self.toggle_construction();
            }
            (self.hand.storey, self.hand.disc_storey) = (self.hand.storey.or(Some(0)), None);
        } else if about.family != Family::Openings && about.usage != Usage::Selects {
            self.hand.storey = None;
        }
    }

    /// While one storey is shown, that is the one which the disc last entered.
    pub(super) fn follow_disc_upstairs(&mut self, position: &Point) {
        let Some((_, layout)) = self.hand.storey.and_then(|_| self.built.layout_near(position)) else { return };
        let place = storey_at(&layout.storeys, position.z).or(Some(0));
        if std::mem::replace(&mut self.hand.disc_storey, place) != place {
            self.hand.storey = place;
        }
    }
}
