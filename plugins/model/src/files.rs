//! Opening, saving and exporting the document.

use std::{path::PathBuf, sync::Arc};

use bevy::prelude::*;
use formats::FileError;
use scene::{
    Evaluator, Scene,
    files::{ImportOptions, Opened, open_with},
    items::Listing,
    stages::guarded,
};

use crate::{Autosave, Built, Document, Edit, Notices, OpenFile, apply_edits, document::Index, import::import};

/// Something to do with a file. The outcome is told in a notice.
#[derive(Message, Debug, Clone, PartialEq)]
pub enum FileRequest {
    /// Starts again from a scene that has no file.
    Start(Box<Scene>),
    /// Starts again from a scene file or a model.
    Open(PathBuf),
    /// Starts again from work that autosave kept.
    Recover(PathBuf),
    /// Adds all that is in a file, as one step of undo.
    Import(PathBuf, ImportOptions),
    /// The same for a file that has been read.
    Add(PathBuf, Box<Opened>),
    /// Writes the scene, and makes that its file.
    Save(PathBuf),
    /// Writes the model.
    Export(PathBuf),
}

impl FileRequest {
    /// Starts again from an empty scene of the latest version.
    pub fn new_scene() -> Self {
        Self::Start(Box::new(Scene::latest()))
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
    match request {
        FileRequest::Start(scene) => _ = start(world, *scene, None),
        FileRequest::Open(path) => {
            let opened = open_with(&path, &ImportOptions::default())?;
            opened.warnings.iter().for_each(|warning| world.resource_mut::<Notices>().warn(warning));
            start(world, opened.scene, (!opened.is_model).then_some(path));
        }
        FileRequest::Recover(path) => {
            let revision = start(world, scene::files::open(&path)?, None);
            world.resource_mut::<OpenFile>().saved = None;
            world.get_resource_mut::<Autosave>().into_iter().for_each(|mut autosave| autosave.adopt(&path, revision));
        }
        FileRequest::Import(path, options) => {
            return serve(world, FileRequest::Add(path.clone(), Box::new(open_with(&path, &options)?)));
        }
        FileRequest::Add(path, opened) => {
            opened.warnings.iter().for_each(|warning| world.resource_mut::<Notices>().warn(warning));
            let stem = path.file_stem().map(|stem| stem.to_string_lossy().trim().to_owned());
            let stem = stem.filter(|stem| !stem.is_empty()).unwrap_or_else(|| "building".into());
            let _ = world.run_system_cached_with(import, (*opened, stem));
            world.resource_mut::<OpenFile>().arrival = apply_now(world);
        }
        FileRequest::Save(path) => {
            let saved = snapshot(world);
            scene::files::save(&path, &saved.0.scene)?;
            world.resource_mut::<Notices>().tell(format!("Saved {}", path.display()));
            let mut file = world.resource_mut::<OpenFile>();
            (file.path, file.saved) = (Some(path), Some(saved));
        }
        FileRequest::Export(path) => {
            let warnings = world.run_system_cached_with(export, path.clone()).unwrap_or(Ok(Vec::new()))?;
            world.resource_mut::<Notices>().tell(format!("Exported {}", path.display()));
            warnings.iter().for_each(|warning| world.resource_mut::<Notices>().warn(warning));
        }
    }
    Ok(())
}

/// Gives the warnings. A building that cannot be built is left out, with one.
fn export(In(path): In<PathBuf>, document: Document, built: Built) -> Result<Vec<String>, FileError> {
    let written = guarded(|| {
        let fresh = || Evaluator::default().evaluate(&document.snapshot().scene);
        let model = if built.is_exact() { built.model() } else { fresh() };
        let errors = model.errors.iter().map(|error| format!("{}: {}", path.display(), error.message));
        Ok(errors.chain(scene::files::export(&path, &model)?).collect())
    });
    written.unwrap_or_else(|cause| Err(FileError::new(&path, format!("not exported: {cause}"))))
}

/// The document, and its revision.
fn snapshot(world: &mut World) -> (Arc<Listing>, u64) {
    world.run_system_cached(|document: Document| (document.snapshot().clone(), document.revision())).unwrap_or_default()
}

fn start(world: &mut World, scene: Scene, path: Option<PathBuf>) -> u64 {
    world.write_message(Edit::Load(Box::new(scene)));
    let revision = apply_now(world);
    let saved = Some(snapshot(world));
    world.insert_resource(OpenFile { path, saved, arrival: revision });
    revision
}

fn apply_now(world: &mut World) -> u64 {
    let _ = world.run_system_cached(apply_edits);
    world.resource::<Index>().revision
}
