//! `planewright build`: evaluates a scene, or converts a model.

use std::sync::atomic::AtomicBool;

use formats::FileError;
use geometry::{Problem, Vector};
use scene::{
    Evaluator, Report,
    parts::{
        elements::{Conversion, convert_bodies},
        finish::Rounding,
    },
};
use serde::Serialize;

use crate::{Outcome, input::Input, output::Output, progress::with_bar};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// Trim face elements by this rule, whatever the scene says
    #[arg(long, value_parser = ["auto", "sheets", "solid"])]
    rule: Option<String>,
    /// Turn the closed bodies into face elements; an OUT of .json saves them as a scene
    #[arg(long, conflicts_with = "rule")]
    editable: bool,
}

/// What `--editable` adds to the report.
#[derive(Serialize)]
struct Recovery {
    match_share: f64,
    volume_error: f64,
    area_error: f64,
    added_elements: usize,
    offset: [f64; 3],
    editable_bodies: usize,
    kept_meshes: usize,
}

impl Options {
    pub fn run(self) -> Outcome {
        let mut scene = self.input.open()?;
        if let Some(rule) = &self.rule {
            scene.set_trimming(serde_json::from_value(rule.as_str().into())?);
            scene.buildings.values_mut().for_each(|own| own.rule = None);
        }
        let mut model = self.input.evaluate(&scene)?;
        let mut recovery = None;
        if self.editable {
            // Ctrl+C ends the process, and nothing has been written by then.
            let never = AtomicBool::new(false);
            let found = with_bar("making editable", |progress| convert_bodies(&scene, &model.bodies, progress, &never));
            let found = found.map_err(|cause| FileError::new(&self.input.path, cause))?;
            let warnings = [std::mem::take(&mut model.warnings), caveats(&found)].concat();
            recovery = Some(Recovery {
                match_share: found.match_share,
                volume_error: found.volume_error,
                area_error: found.area_error,
                added_elements: found.added,
                offset: found.offset.into(),
                editable_bodies: found.converted,
                kept_meshes: found.kept,
            });
            scene = found.scene;
            model = Evaluator::default().evaluate(&scene);
            model.warnings.splice(..0, warnings);
        }
        let mut report = Report::of(&model);
        report.warnings.extend(scene::files::save_or_export(&self.output.path, &scene, &model)?);
        report.warnings.extend(Rounding::of(&model).and_then(|rounding| rounding.shortfall("size")));
        self.output.report(&report, recovery)
    }
}

/// How the editable scene differs from what was asked for.
fn caveats(found: &Conversion) -> Vec<Problem> {
    let [x, y, z] = found.offset.into();
    let moved = (found.offset != Vector::zeros())
        .then(|| format!("the model was moved by ({x:.3}, {y:.3}, {z:.3}) m to stand on the ground in the scene"));
    found.warning.iter().cloned().chain(moved).map(Problem::new).collect()
}
