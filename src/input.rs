//! The INPUT of a command.

use std::path::PathBuf;

use formats::FileError;
use scene::{Evaluator, Model, Scene};

#[derive(clap::Args)]
pub struct Input {
    /// A scene or a model
    #[arg(id = "input", value_name = "INPUT")]
    pub path: PathBuf,
}

impl Input {
    pub fn open(&self) -> Result<Scene, FileError> {
        scene::files::open(&self.path)
    }

    /// The scene's model, unless some part of it cannot be built.
    pub fn evaluate(&self, scene: &Scene) -> Result<Model, FileError> {
        let model = Evaluator::default().evaluate(scene);
        match model.errors.first() {
            Some(error) => Err(FileError::new(&self.path, &error.message)),
            None => Ok(model),
        }
    }
}
