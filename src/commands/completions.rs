//! `planewright completions`: prints the script that lets a shell complete commands and flags.

use std::io::Write;

use clap::CommandFactory;

use crate::{Arguments, Outcome};

#[derive(clap::Args)]
pub struct Options {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

impl Options {
    pub fn run(self) -> Outcome {
        // The generator panics if it cannot write, as into a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "planewright", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}
