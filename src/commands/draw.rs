//! `planewright draw`.

use crate::Outcome;

#[derive(clap::Args)]
pub struct Options {}

impl Options {
    pub fn run(self) -> Outcome {
        Err("not in this version".into())
    }
}
