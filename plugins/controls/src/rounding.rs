//! Each body's stack of rounding steps.

use geometry::{Point, nearest_on_segment};
use model::{Document, ItemId, Part, Patch};
use scene::{
    Origin, Scene,
    parts::{Finish, finish::Scheme},
};

use crate::{
    Session,
    bench::{Bench, Done},
};

/// Whose rounding is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stack {
    /// That of every closed body.
    All,
    /// That of the body which the face elements make.
    Elements,
    /// That of the body which the segments make.
    Segments,
    /// That of a wireframe, mesh or sweep.
    Of(ItemId),
}

impl Stack {
    /// The stack of the body that was selected last, or else of all.
    pub fn in_hand(document: &Document, session: &Session) -> Self {
        let origin = session.selection.last().and_then(|&id| document.snapshot().origin_of(document, id));
        origin.map_or(Self::All, |origin| Self::of_body(document, origin))
    }

    fn of_body(document: &Document, origin: Origin) -> Self {
        match origin {
            Origin::Elements => Self::Elements,
            Origin::Segments => Self::Segments,
            _ => document.snapshot().maker_of(origin).map_or(Self::All, Self::Of),
        }
    }

    /// Its steps, in the order in which they are applied.
    pub fn steps(self, document: &Document) -> Vec<Finish> {
        match self {
            Self::Of(id) => document.part(id).as_mut().and_then(steps_of).cloned().unwrap_or_default(),
            _ => self.in_scene(&mut document.settings().clone()).clone(),
        }
    }

    pub(crate) fn changed(self, document: &Document, change: impl FnOnce(&mut Vec<Finish>)) -> Patch {
        let mut patch = Patch::default();
        match self {
            Self::Of(id) => {
                if let Some(mut part) = document.part(id) {
                    steps_of(&mut part).map(change);
                    patch.set_part(document, id, part);
                }
            }
            _ => _ = patch.change_settings(document, |scene| change(self.in_scene(scene))),
        }
        patch
    }

    fn in_scene(self, scene: &mut Scene) -> &mut Vec<Finish> {
        match self {
            Self::Elements => &mut scene.elements_finish,
            Self::Segments => &mut scene.segments_finish,
            Self::All | Self::Of(_) => &mut scene.finish,
        }
    }
}

fn steps_of(part: &mut Part) -> Option<&mut Vec<Finish>> {
    match part {
        Part::Wireframe(wireframe) => Some(&mut wireframe.finish),
        Part::Mesh(mesh) => Some(&mut std::sync::Arc::make_mut(mesh).finish),
        Part::Sweep(sweep) => Some(&mut sweep.finish),
        _ => None,
    }
}

impl Bench<'_, '_> {
    pub(crate) fn add_rounding(&mut self) {
        let stack = Stack::in_hand(&self.document, &self.session);
        let patch = stack.changed(&self.document, |steps| steps.push(Finish::new(Scheme::Combined)));
        self.commit("round", patch);
    }

    pub(crate) fn remove_rounding(&mut self, step: Option<(Stack, usize)>) -> Done {
        let stack = step.map_or_else(|| Stack::in_hand(&self.document, &self.session), |(stack, _)| stack);
        let last = stack.steps(&self.document).len().checked_sub(1).ok_or("This body has no rounding of its own")?;
        let index = step.map_or(last, |(_, index)| index.min(last));
        let patch = stack.changed(&self.document, |steps| _ = steps.remove(index));
        self.commit("remove rounding", patch);
        Ok(())
    }

    /// The sharp edge nearest to `point`, and its body.
    pub(crate) fn edge_near(&self, point: Point) -> Option<(Origin, [Point; 2])> {
        let gap = |(_, [start, end]): &(Origin, [Point; 2])| (nearest_on_segment(&point, start, end) - point).norm();
        let edges = self.rebuilt.model.bodies.iter().flat_map(|body| {
            let ends = |[start, end]: [usize; 2]| [body.sharp.vertices[start], body.sharp.vertices[end]];
            body.sharp.faces.iter().flat_map(|face| face.sides()).map(move |side| (body.origin, ends(side)))
        });
        edges.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    /// Rounds the edge nearest to `point` with the session's radius, or makes it sharp again.
    pub(crate) fn toggle_edge(&mut self, point: Point) {
        let Some(body) = self.edge_near(point).and_then(|(origin, _)| self.rebuilt.model.body(origin)) else { return };
        let radius = self.session.edge_radius;
        let patch = Stack::of_body(&self.document, body.origin).changed(&self.document, |steps| {
            // Edges are chosen on the sharp body, so their step comes first.
            if steps.first().is_none_or(|step| step.chosen_edges() == 0) {
                steps.insert(0, Finish::new(Scheme::Combined));
            }
            steps[0].choose_edge(&body.sharp, point, radius);
            if steps[0].chosen_edges() == 0 {
                steps.remove(0);
            }
        });
        self.commit("round an edge", patch);
    }
}
