//! Scenes and models on disk.

use std::path::Path;

use formats::{FileError, export::NamedBody};

use crate::{Model, Scene};

/// Reads a scene file.
pub fn open(path: &Path) -> Result<Scene, FileError> {
    let bytes = formats::read_bytes(path)?;
    Scene::from_json(&formats::decode_text(&bytes)).map_err(|fault| FileError::new(path, fault))
}

/// Writes a scene file, all or nothing. A scene that would not open again is refused.
pub fn save(path: &Path, scene: &Scene) -> Result<(), FileError> {
    scene.check().map_err(|fault| FileError::new(path, format!("not saved: {fault}")))?;
    formats::write_atomically(path, scene.to_json().as_bytes())
}

/// Writes the model in the format that the extension names, all or nothing.
pub fn export(path: &Path, model: &Model) -> Result<(), FileError> {
    let with_faces = model.bodies.iter().filter(|body| !body.brep.faces.is_empty());
    let bodies: Vec<NamedBody> = with_faces.map(|body| NamedBody { name: &body.name, brep: &body.brep }).collect();
    formats::export::write_model(path, &bodies)
}
