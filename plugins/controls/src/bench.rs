//! All that a tool works with.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};
use geometry::{Point, Vector, snap::Snapped};
use model::{Document, Edit, ItemId, Notices, Patch, Rebuilt};
use tracking::Tracking;

use crate::{Handle, Request, Session, Viewpoint, commands::Recovery, handles::body_handles};

/// The error tells the user why nothing was done.
pub(crate) type Done = Result<(), String>;

#[derive(SystemParam)]
pub(crate) struct Bench<'w, 's> {
    pub document: Document<'w, 's>,
    pub rebuilt: Res<'w, Rebuilt>,
    pub viewpoint: Res<'w, Viewpoint>,
    pub session: ResMut<'w, Session>,
    pub tracking: ResMut<'w, Tracking>,
    pub recovery: ResMut<'w, Recovery>,
    pub notices: ResMut<'w, Notices>,
    pub edits: MessageWriter<'w, Edit>,
    pub requests: MessageWriter<'w, Request>,
    /// The handle of each thing, and the revision that they are of.
    handles: Local<'s, Option<(u64, Arc<[Handle]>)>>,
    planes: Local<'s, Option<Arc<Planes>>>,
}

/// The elements that a plane may snap to.
pub(crate) struct Planes {
    /// Positions and unit normals.
    pub all: Vec<(Point, Vector)>,
    pub ids: Vec<ItemId>,
    revision: u64,
    /// Those that are left out, rising.
    held: Vec<ItemId>,
}

impl Bench<'_, '_> {
    pub fn commit(&mut self, label: &'static str, patch: Patch) {
        self.edits.write(patch.edit(label));
    }

    /// One handle for each thing that can be moved. They are kept, since every pose of the disc asks for them.
    pub fn body_handles(&mut self) -> Arc<[Handle]> {
        let revision = self.document.snapshot().revision;
        self.handles.take_if(|(of, _)| *of != revision);
        self.handles.get_or_insert_with(|| (revision, body_handles(&self.document).into())).1.clone()
    }

    /// Drops from the selection what undo or a new file took away.
    pub fn forget_what_is_gone(&mut self) {
        if self.session.selection.iter().any(|&id| !self.document.contains(id)) {
            self.session.selection.retain(|&id| self.document.contains(id));
        }
    }

    /// The elements as planes, less those that are `held`. They are kept, since every pose of the disc asks for them.
    pub fn planes(&mut self, held: &[ItemId]) -> Arc<Planes> {
        let revision = self.document.snapshot().revision;
        self.planes.take_if(|kept| kept.revision != revision || kept.held != held);
        let gather = || {
            let others = self.document.elements().filter(|(id, _)| held.binary_search(id).is_err());
            let (all, ids) = others.map(|(id, element)| ((element.position, element.unit_normal()), id)).unzip();
            Arc::new(Planes { all, ids, revision, held: held.to_vec() })
        };
        self.planes.get_or_insert_with(gather).clone()
    }

    /// A plane snapped to the world and to the elements that are not `held`, with its cues shown.
    pub fn snap_plane(&mut self, position: Point, normal: Vector, reach: f64, held: &[ItemId]) -> Snapped {
        let planes = self.planes(held);
        let snapped = match self.session.snapping {
            true => self.session.snapper.snap(position, normal, &planes.all, reach),
            false => Snapped::free(position, normal),
        };
        self.session.prospect.set_cues(&snapped, &planes.ids);
        snapped
    }
}
