//! Opening, saving and exporting the document.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;
use formats::FileError;
use geometry::{Motion, Vector};
use scene::{
    Evaluator, Scene,
    files::{ImportOptions, Opened},
};

use crate::{Autosave, Document, Edit, Notices, Patch, Rebuilt, Snapshot, apply_edits, snapshot::Current};

/// Something to do with a file. The outcome is told in a notice.
#[derive(Message, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum FileRequest {
    /// Starts again from a scene that has no file.
    Start(Box<Scene>),
    /// Starts again from a scene file or a model.
    Open(PathBuf),
    /// Starts again from work that autosave kept.
    Recover(PathBuf),
    /// Adds all that is in a file, as one step of undo.
    Import(PathBuf, ImportOptions),
    /// Writes the scene, and makes that its file.
    Save(PathBuf),
    /// Writes the model.
    Export(PathBuf),
}

/// The document's file.
#[derive(Resource, Debug)]
pub struct OpenFile {
    path: Option<PathBuf>,
    /// The document as its file has it, and the latest revision that is the same.
    saved: Option<(Arc<Snapshot>, u64)>,
    arrival: u64,
}

impl Default for OpenFile {
    fn default() -> Self {
        Self { path: None, saved: Some(Default::default()), arrival: 0 }
    }
}

impl OpenFile {
    /// Where the scene was opened from or last saved. A model is never the scene's file.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether the document at `revision` holds work that is in no file.
    pub fn is_unsaved(&self, revision: u64) -> bool {
        self.saved.as_ref().is_none_or(|(_, saved)| *saved != revision)
    }

    /// Undo or redo may have led back to what is in the file.
    pub(crate) fn compare(&mut self, now: &Snapshot) {
        if let Some((_, revision)) = self.saved.as_mut().filter(|(saved, _)| saved.scene == now.scene) {
            *revision = now.revision;
        }
    }

    /// The revision at which a file was last opened or imported.
    pub fn arrival(&self) -> u64 {
        self.arrival
    }
}

pub(crate) fn serve_requests(world: &mut World) {
    let requests: Vec<FileRequest> = world.resource_mut::<Messages<FileRequest>>().drain().collect();
    for request in requests {
        if let Err(error) = serve(world, request) {
            world.resource_mut::<Notices>().warn(error);
        }
    }
}

/// Does what is asked at once.
pub fn serve(world: &mut World, request: FileRequest) -> Result<(), FileError> {
    let snapshot = world.resource::<Current>().0.clone();
    match request {
        FileRequest::Start(scene) => _ = start(world, *scene, None),
        FileRequest::Open(path) => {
            let opened = open(world, &path, &ImportOptions::default())?;
            start(world, opened.scene, (!opened.is_model).then_some(path));
        }
        FileRequest::Recover(path) => {
            let revision = start(world, scene::files::open(&path)?, None);
            world.resource_mut::<OpenFile>().saved = None;
            world.get_resource_mut::<Autosave>().into_iter().for_each(|mut autosave| autosave.adopt(&path, revision));
        }
        FileRequest::Import(path, options) => {
            let opened = open(world, &path, &options)?;
            let _ = world.run_system_cached_with(import, opened.scene);
            world.resource_mut::<OpenFile>().arrival = apply_now(world);
        }
        FileRequest::Save(path) => {
            scene::files::save(&path, &snapshot.scene)?;
            world.resource_mut::<Notices>().tell(format!("Saved {}", path.display()));
            let mut file = world.resource_mut::<OpenFile>();
            (file.path, file.saved) = (Some(path), Some((snapshot.clone(), snapshot.revision)));
        }
        FileRequest::Export(path) => {
            let rebuilt = world.resource::<Rebuilt>();
            let is_current = rebuilt.snapshot.revision == snapshot.revision;
            let model = if is_current { rebuilt.model.clone() } else { Evaluator::default().evaluate(&snapshot.scene) };
            let warnings = scene::files::export(&path, &model)?;
            world.resource_mut::<Notices>().tell(format!("Exported {}", path.display()));
            warnings.iter().for_each(|warning| world.resource_mut::<Notices>().warn(warning));
        }
    }
    Ok(())
}

fn open(world: &mut World, path: &Path, options: &ImportOptions) -> Result<Opened, FileError> {
    let opened = scene::files::open_with(path, options)?;
    opened.warnings.iter().for_each(|warning| world.resource_mut::<Notices>().warn(warning));
    Ok(opened)
}

fn start(world: &mut World, scene: Scene, path: Option<PathBuf>) -> u64 {
    world.write_message(Edit::Load(Box::new(scene)));
    let revision = apply_now(world);
    let saved = Some((world.resource::<Current>().0.clone(), revision));
    world.insert_resource(OpenFile { path, saved, arrival: revision });
    revision
}

fn apply_now(world: &mut World) -> u64 {
    let _ = world.run_system_cached(apply_edits);
    world.resource::<Current>().0.revision
}

/// Buildings from one map keep their places relative to each other.
fn import(In(mut scene): In<Scene>, document: Document, mut edits: MessageWriter<Edit>) {
    let mut patch = Patch::default();
    patch.add_parts(&document, &mut scene);
    match (&document.settings().georeference, scene.georeference) {
        (Some(ours), Some(theirs)) if ours.reference_system == theirs.reference_system => {
            let shift = Motion::new((theirs.origin - ours.origin) * ours.unit, Vector::zeros());
            patch.map_parts(|part| part.moved(&shift));
        }
        (None, theirs) => _ = patch.change_settings(&document, |settings| settings.georeference = theirs),
        _ => {}
    }
    edits.write(patch.edit("import"));
}
