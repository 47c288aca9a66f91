//! Adds all that is in a file to the document.

use bevy::prelude::*;
use scene::{
    files::Opened,
    items::{adapt_import, itemize},
};

use crate::{Change, Document, Edit, LocalHand, Patch};

/// `stem` names any building that the import needs.
pub(crate) fn import(
    In((opened, stem)): In<(Opened, String)>,
    document: Document,
    hand: Single<Entity, With<LocalHand>>,
    mut edits: MessageWriter<Edit>,
) {
    let mut scene = opened.scene;
    let mut host = document.snapshot().scene.clone();
    let mut items = itemize(&mut scene, |_| document.new_id());
    adapt_import(&mut items, scene, &mut host, document.free_building_names(&stem));

    let mut patch = Patch::default();
    patch.add_items(&document, items);
    let settings = patch.settings_mut(&document);
    (settings.buildings, settings.georeference, settings.credits) = (host.buildings, host.georeference, host.credits);
    edits.write(Edit::Change(*hand, Change { label: "import".into(), patch, drag: None }));
}
