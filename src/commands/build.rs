//! `planewright build`: evaluates a scene, or converts a model.

use std::sync::atomic::AtomicBool;

use formats::FileError;
use geometry::{Problem, Vector};
use scene::{
    Evaluator, Report, Scene,
    parts::{
        elements::{Conversion, convert_bodies},
        finish::Rounding,
        roof::SHAPES,
    },
    raise,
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
    /// Give the closed bodies walls, roofs, floors and storeys, if the input has no construction of its own
    #[arg(long)]
    construct: bool,
    /// Turn the closed bodies into face elements; an OUT of .json saves them as a scene
    #[arg(long, conflicts_with = "rule")]
    editable: bool,
    /// Make a building of each closed outline, with walls this many metres high [default: a map's own heights, or 3]
    #[arg(long, value_name = "H", num_args = 0..=1, conflicts_with = "editable", help_heading = PLAN)]
    raise: Option<Option<f64>>,
    /// The roof on those walls [default: flat, or with a map's own heights its own roofs]
    #[arg(long, value_parser = SHAPES.map(|(_, name)| name), requires = "raise", help_heading = PLAN)]
    roof: Option<String>,
    /// The roof's pitch [default: 35]
    #[arg(long, value_name = "DEGREES", requires = "raise", help_heading = PLAN)]
    pitch: Option<f64>,
    /// The widest gap or overshoot in an outline that is mended
    #[arg(long, value_name = "METRES", default_value_t = raise::Options::default().tolerance, value_parser = gap, requires = "raise", help_heading = PLAN)]
    tolerance: f64,
}

const PLAN: &str = "From a plan or a map";

fn gap(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|metres| (0.0..=100.0).contains(metres)).ok_or("expected a number of metres from 0 to 100")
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
        let left_out = self.raise.map_or(Ok(Vec::new()), |height| self.raise_outlines(&mut scene, height))?;
        let construction = scene.construction.clone().or(self.construct.then(Default::default));
        scene.construction.clone_from(&construction);
        let mut model = self.input.evaluate(&scene)?;
        model.warnings.retain(|warning| self.raise.is_none() || !warning.message.ends_with(scene::files::DRAWING_HINT));
        model.warnings.extend(left_out);
        if model.bodies.is_empty() && !model.neighbours.is_empty() && !scene::files::names_scene(&self.output.path) {
            let cause = "holds only the buildings round a site, which are not exported; --raise makes them the model";
            return Err(FileError::new(&self.input.path, cause).into());
        }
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
            scene.construction = construction;
            model = Evaluator::default().evaluate(&scene);
            model.warnings.splice(..0, warnings);
        }
        let mut report = Report::of(&model);
        report.warnings.extend(scene::files::save_or_export(&self.output.path, &scene, &model)?);
        report.warnings.extend(Rounding::of(&model).and_then(|rounding| rounding.shortfall("size")));
        self.output.report(&report, recovery)
    }

    fn raise_outlines(&self, scene: &mut Scene, height: Option<f64>) -> Result<Vec<Problem>, FileError> {
        let mut options = raise::Options::default();
        options.shape = SHAPES.iter().find(|(_, name)| Some(*name) == self.roof.as_deref()).map(|(shape, _)| *shape);
        (options.height, options.pitch, options.tolerance) = (height, self.pitch, self.tolerance);
        raise::raise(scene, &options).map_err(|cause| FileError::new(&self.input.path, cause))
    }
}

/// How the editable scene differs from what was asked for.
fn caveats(found: &Conversion) -> Vec<Problem> {
    let [x, y, z] = found.offset.into();
    let moved = (found.offset != Vector::zeros())
        .then(|| format!("the model was moved by ({x:.3}, {y:.3}, {z:.3}) m to stand on the ground in the scene"));
    found.warning.iter().cloned().chain(moved).map(Problem::new).collect()
}
