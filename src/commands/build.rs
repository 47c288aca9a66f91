//! `planewright build`: evaluates a scene, or converts a model.

use formats::FileError;
use geometry::{Brep, Problem, Vector};
use scene::{
    Evaluator, Model, Report, Rule, Scene,
    parts::elements::{Editable, make_editable},
};
use serde::Serialize;

use crate::{Outcome, input::Input, output::Output};

/// Below this match, making a model editable is worth a warning.
const CLOSE_MATCH: f64 = 0.99;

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
            let found =
                make_editable(&closed_bodies(&model)).map_err(|cause| FileError::new(&self.input.path, cause))?;
            let warnings = [std::mem::take(&mut model.warnings), caveats(&model, &found)].concat();
            let Editable { match_share, volume_error, area_error, added, offset, .. } = found;
            recovery =
                Some(Recovery { match_share, volume_error, area_error, added_elements: added, offset: offset.into() });
            scene = scene_of(found, scene);
            model = Evaluator::default().evaluate(&scene);
            model.warnings.splice(..0, warnings);
        }
        let mut report = Report::of(&model);
        report.warnings.extend(scene::files::save_or_export(&self.output.path, &scene, &model)?);
        self.output.report(&report, recovery)
    }
}

fn closed_bodies(model: &Model) -> Brep {
    let mut all = Brep::default();
    model.bodies.iter().filter(|body| body.sharp.is_closed()).for_each(|body| all.append(&body.sharp));
    all
}

/// How the editable scene differs from `model`.
fn caveats(model: &Model, found: &Editable) -> Vec<Problem> {
    let open = model.bodies.iter().filter(|body| !body.sharp.is_closed());
    let mut caveats: Vec<String> = open.map(|body| format!("{} is open, so it is left out", body.name)).collect();
    if found.offset != Vector::zeros() {
        let [x, y, z] = found.offset.into();
        caveats.push(format!("the model was moved by ({x:.3}, {y:.3}, {z:.3}) m to stand on the ground in the scene"));
    }
    if found.match_share < CLOSE_MATCH {
        caveats.push(format!("the elements match only {:.1}% of the surface", found.match_share * 100.0));
    }
    caveats.into_iter().map(Problem::new).collect()
}

/// A scene of the elements alone, with the rounding and the place on the map that `old` has.
fn scene_of(found: Editable, old: Scene) -> Scene {
    let mut scene = Scene::default();
    (scene.rule, scene.extent, scene.elements) = (Rule::Solid, found.extent, found.nodes);
    (scene.finish, scene.georeference) = (old.finish, old.georeference);
    if let Some(map) = &mut scene.georeference {
        map.origin = map.to_map(&(-found.offset).into());
    }
    scene
}
