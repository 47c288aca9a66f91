//! Commands that turn a body into another kind of part.

use std::sync::Arc;

use bevy::prelude::Resource;
use geometry::{Brep, Vector};
use model::{ItemId, Part, Patch, Worker};
use scene::{
    Body, Origin, Rule,
    parts::{
        Wireframe,
        elements::{Editable, make_editable},
    },
};

use crate::{
    Quantity,
    bench::{Bench, Done},
};

/// Finds a body's face elements off the frame, since it rebuilds the body several times.
#[derive(Resource)]
pub(crate) struct Recovery {
    worker: Worker<Arc<Brep>, Result<Editable, String>>,
    /// The body, and the revision that it is of.
    asked: Option<(u64, Body)>,
}

impl Default for Recovery {
    fn default() -> Self {
        let worker =
            Worker::start(|(): &mut (), brep: Arc<Brep>| make_editable(&brep).map_err(|error| error.to_string()));
        Self { worker, asked: None }
    }
}

impl Bench<'_, '_> {
    /// The body of what was selected last, or the only body.
    fn body_in_hand(&self) -> Result<Body, &'static str> {
        if self.rebuilt.snapshot.revision != self.document.snapshot().revision {
            return Err("The model is still being rebuilt; try again in a moment");
        }
        let selected =
            self.session.selection.last().and_then(|&id| self.document.snapshot().origin_of(&self.document, id));
        match (selected, &self.rebuilt.model.bodies[..]) {
            (Some(origin), _) => self.rebuilt.model.body(origin).cloned(),
            (None, [only]) => Some(only.clone()),
            _ => None,
        }
        .filter(|body| !body.sharp.faces.is_empty())
        .ok_or("Select a body that has faces first")
    }

    /// The patch that removes all that makes a body.
    fn without(&self, origin: Origin) -> Patch {
        let (snapshot, mut patch) = (self.document.snapshot(), Patch::default());
        let is_maker = |&id: &ItemId| match (origin, self.document.part(id)) {
            (Origin::Elements, Some(Part::Element(_))) | (Origin::Segments, Some(Part::Segment(_))) => true,
            _ => snapshot.maker_of(origin) == Some(id),
        };
        self.document.ids().filter(is_maker).for_each(|id| _ = patch.remove(id));
        patch
    }

    pub(super) fn convert_to_wireframe(&mut self) -> Done {
        let body = self.body_in_hand()?;
        let mut patch = self.without(body.origin);
        let id = patch.add_wireframe(&self.document, Wireframe::from_brep(&body.sharp));
        self.commit("convert to wireframe", patch);
        self.session.selection = vec![id];
        Ok(())
    }

    pub(super) fn make_editable(&mut self) -> Done {
        let body = self.body_in_hand()?;
        if body.origin == Origin::Elements {
            return Err("This body is made of face elements already".into());
        }
        self.recovery.worker.request(body.sharp.clone());
        self.recovery.asked = Some((self.document.snapshot().revision, body));
        self.session.is_converting = true;
        Ok(())
    }

    /// Puts the elements in place of their body, once they are found.
    pub(crate) fn finish_making_editable(&mut self) -> Done {
        let Some(answer) = self.recovery.worker.poll_within_frame() else { return Ok(()) };
        self.session.is_converting = !self.recovery.worker.is_idle();
        let Some((revision, body)) = self.recovery.asked.take_if(|_| !self.session.is_converting) else {
            return Ok(());
        };
        let editable = answer.flatten().map_err(|cause| format!("{} cannot be made editable: {cause}", body.name))?;
        if revision != self.document.snapshot().revision {
            return Err(format!("The scene changed while {} was being made editable; ask again", body.name));
        }
        let mut patch = self.without(body.origin);
        patch.change_settings(&self.document, |scene| {
            (scene.rule, scene.extent) = (Rule::Solid, scene.extent.max(editable.extent));
            scene.georeference.iter_mut().for_each(|map| map.origin -= editable.offset / map.unit);
        });
        let count = scene::parts::elements::leaves(&editable.nodes).len();
        editable.nodes.into_iter().for_each(|node| _ = patch.add_node(&self.document, node));
        self.commit("make editable", patch);
        let moved = if editable.offset == Vector::zeros() { "" } else { "; it was moved to stand on the ground" };
        self.notices.tell(format!(
            "{count} face elements recover {:.2}% of {}{moved}",
            editable.match_share * 100.0,
            body.name
        ));
        Ok(())
    }

    pub(super) fn next_solution(&mut self) -> Done {
        let body = self.body_in_hand()?;
        let solutions = body.search.map_or(0, |search| search.solutions);
        let frame = self.document.snapshot().maker_of(body.origin).and_then(|id| Some((id, self.document.part(id)?)));
        let Some((id, Part::Wireframe(frame))) = frame.filter(|_| solutions > 1) else {
            return Err("Select a wireframe that has more than one solution".into());
        };
        let choice = (frame.choice + 1) % solutions;
        self.set(Quantity::Solution(id), choice as f64 + 1.0, None);
        self.notices.tell(format!("Solution {} of {solutions}", choice + 1));
        Ok(())
    }
}
