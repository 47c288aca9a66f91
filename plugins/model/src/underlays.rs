//! Reads the files of the underlays.

use std::sync::Arc;

use bevy::prelude::*;
use scene::{items::Part, parts::underlay::Tracing};

use crate::{
    Notices, Stored,
    document::{Index, Underlays},
};

pub(crate) fn read(
    items: Query<&Stored>,
    index: Res<Index>,
    mut known: ResMut<Underlays>,
    mut notices: ResMut<Notices>,
) {
    if known.arrangement == index.arrangement {
        return;
    }
    let mut earlier = std::mem::replace(&mut *known, Underlays { arrangement: index.arrangement, ..default() }).files;
    for stored in &items {
        let Part::Underlay(underlay) = &stored.item.part else { continue };
        // That a file is missing was said when the scene was opened.
        let read = || match underlay.file.is_file().then(|| Tracing::read(&underlay.file))? {
            Ok(tracing) => Some(Arc::new(tracing)),
            Err(error) => {
                notices.warn(error);
                None
            }
        };
        known.files.entry(underlay.file.clone()).or_insert_with(|| earlier.remove(&underlay.file).unwrap_or_else(read));
        known.ids.push(stored.id);
    }
    known.ids.sort_unstable();
}
