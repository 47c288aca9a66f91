//! `planewright build`: evaluates a scene, or converts a model.

use scene::{Report, Rule};

use crate::{Outcome, input::Input, output::Output};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// Trim face elements by this rule, whatever the scene says
    #[arg(long, value_parser = ["sheets", "solid"])]
    rule: Option<String>,
}

impl Options {
    pub fn run(self) -> Outcome {
        let mut scene = self.input.open()?;
        if let Some(rule) = self.rule {
            scene.rule = if rule == "solid" { Rule::Solid } else { Rule::Sheets };
        }
        let model = self.input.evaluate(&scene)?;
        scene::files::export(&self.output.path, &model)?;
        self.output.report(&Report::of(&model), ())
    }
}
