//! Gives a building of face elements the other shape that their planes allow.

use std::collections::BTreeSet;

use geometry::{Frame, Point, Source};
use model::{Document, ItemId, Items, Part, Patch};
use scene::stages::{Mass, other_shape};

use super::Actor;
use crate::converter::{Converted, Converter};

impl Actor<'_> {
    /// It trims the building several times, so it is done off the frame.
    pub(super) fn find_other_shape(&mut self, mass: &Mass) {
        let (document, settings, revision) = (self.document, self.document.settings(), self.document.revision());
        let roots = BTreeSet::from_iter(self.built.parts_of(mass).into_iter().map(|id| document.root(id)));
        let mut indices = Vec::new();
        let nodes = Vec::from_iter(roots.into_iter().filter_map(|root| document.node(root, &mut indices)));
        let ids = Vec::from_iter(indices.into_iter().filter_map(|index| ItemId::of(Source::Element(index))));
        let chosen = self.hand.selection.last().and_then(|selected| ids.iter().position(|id| id == selected));
        let own_rule = mass.building.as_deref().and_then(|name| settings.buildings.get(name)?.rule);
        let (rule, extent) = (own_rule.unwrap_or(settings.trimming()), settings.extent);
        self.hand.conversion = Converter::running(move |_, _| {
            let found = other_shape(&nodes, rule, extent, chosen).map(|(index, position)| (ids[index], position));
            Box::new(move |document| {
                let (id, position) = found.ok_or(match chosen {
                    Some(_) => "No other shape was found for this face; to change it, add a face where one is missing",
                    None => "No other shape was found for these faces",
                })?;
                let patch = slid(document, id, position).filter(|_| revision == document.revision());
                let patch = patch.ok_or("The scene changed while another shape was being found; ask again")?;
                let news = "Another shape: one face element has moved onto the part that is new".into();
                Ok(Converted { label: "choose another shape", patch, news, selection: Some(id) })
            })
        });
    }
}

/// The patch that moves an element within its plane, and leaves its openings where they are.
fn slid(document: &Document, id: ItemId, position: Point) -> Option<Patch> {
    let (old, mut patch) = (document.element(id)?, Patch::default());
    let mut new = old.clone();
    new.position = position;
    let step = Frame::facing(&old.unit_normal()).flatten(&(position - old.position).into());
    for own in document.openings_in(id) {
        if let Some(Part::Opening { opening, wall }) = document.part(own) {
            let mut opening = opening.clone();
            opening.offset = [opening.offset[0] - step.x, opening.offset[1] - step.y];
            patch.set_part(document, own, Part::Opening { opening, wall: *wall });
        }
    }
    patch.set_part(document, id, Part::Element(new));
    Some(patch)
}
