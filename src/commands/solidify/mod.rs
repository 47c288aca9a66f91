//! `planewright solidify`: turns the edges of any input into a solid.

mod frames;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use geometry::{Problem, Source, solidify::MOST_SOLUTIONS, tolerance::LARGEST_COORDINATE};
use scene::{Model, Report, Scene, parts::wireframe::Search};
use serde_json::json;

use crate::{Outcome, input::Input, output::Output};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// Also write the other solids of an ambiguous frame, as OUT-2, OUT-3, …
    #[arg(long)]
    all: bool,
    /// How far in metres a vertex may lie off its face, and the widest gap to close [default: 0.01]
    #[arg(long, value_name = "M", value_parser = tolerance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Allow only faces with at most this many corners
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(3..))]
    max_corners: Option<u32>,
    /// Allow only convex faces
    #[arg(long)]
    convex: bool,
}

fn tolerance(text: &str) -> Result<f64, String> {
    let metres = text.parse().ok().filter(|&metres| metres > 0.0 && metres <= LARGEST_COORDINATE);
    metres.ok_or_else(|| "give a length in metres above 0, such as 0.005".into())
}

impl Options {
    pub fn run(self) -> Outcome {
        let mut scene = self.frames_of(self.input.open()?)?;
        let mut model = self.input.evaluate(&scene)?;
        let is_unsolved = model.bodies[0].search.as_ref().is_some_and(|search| search.solutions == 0);
        if let Some(objects) = is_unsolved.then(|| frames::solid_objects(&scene.wireframes[0])).flatten() {
            scene.wireframes.splice(..1, objects);
            model = self.input.evaluate(&scene)?;
            model.warnings.push(Problem::new("the frame is no solid as a whole, so its objects were solidified apart"));
        }
        name_frames(&mut model.warnings, &scene);

        let searches: Vec<&Search> = model.bodies.iter().filter_map(|body| body.search.as_ref()).collect();
        let product = |count: fn(&Search) -> usize| {
            searches.iter().map(|search| count(search)).reduce(usize::saturating_mul).unwrap_or(0)
        };
        let solutions = product(|search| search.solutions);
        let counts = json!({
            "candidate_faces": searches.iter().map(|search| search.candidate_faces).sum::<usize>(),
            "combinations": product(|search| search.combinations),
            "orientable": product(|search| search.orientable),
            "solutions": solutions.min(MOST_SOLUTIONS),
            "bound_met": solutions > MOST_SOLUTIONS || searches.iter().any(|search| search.bound_met),
            "frames": searches.len(),
            "solved_frames": searches.iter().filter(|search| search.solutions > 0).count(),
        });
        let (mut report, solutions) = (Report::of(&model), solutions.min(MOST_SOLUTIONS));
        report.warnings.extend(scene::files::export(&self.output.path, &model)?);
        if solutions > 1 && self.all {
            report.warnings.extend(self.write_others(&scene, model, solutions)?);
        } else if solutions > 1 {
            report.warnings.push(format!("the frame can be {solutions} solids; --all writes the others too"));
        }
        self.output.report(&report, counts)
    }

    /// A scene of wireframes alone: all lines of `source`, and the edges of its other bodies.
    fn frames_of(&self, mut source: Scene) -> Result<Scene, formats::FileError> {
        let wireframes = std::mem::take(&mut source.wireframes);
        source.openings.clear();
        source.finish.clear();
        let mut scene = Scene::default();
        scene.wireframes = frames::of(wireframes, &self.input.evaluate(&source)?);
        for frame in &mut scene.wireframes {
            frame.choice = 0;
            frame.finish.clear();
            frame.tolerance = self.tolerance.or(frame.tolerance);
            frame.max_corners = self.max_corners.map(|most| most as usize).or(frame.max_corners);
            frame.convex |= self.convex;
        }
        scene.georeference = source.georeference;
        Ok(scene)
    }

    /// Writes each solution but the first. With several ambiguous frames, the first of them changes fastest.
    fn write_others(
        &self,
        scene: &Scene,
        mut model: Model,
        solutions: usize,
    ) -> Result<Vec<String>, formats::FileError> {
        let is_ambiguous =
            |&index: &usize| model.bodies[index].search.as_ref().is_some_and(|search| search.solutions > 1);
        let ambiguous = (0..model.bodies.len()).filter(is_ambiguous);
        let found: Vec<_> = ambiguous.map(|index| (index, scene.wireframes[index].solidify(index))).collect();
        let mut warnings = Vec::new();
        for number in 1..solutions {
            let mut rest = number;
            for (index, frame) in &found {
                let solid = Arc::new(frame.solid(rest % frame.search.solutions).unwrap_or_default());
                (model.bodies[*index].sharp, model.bodies[*index].brep) = (solid.clone(), solid);
                rest /= frame.search.solutions;
            }
            warnings.extend(scene::files::export(&numbered(&self.output.path, number + 1), &model)?);
        }
        Ok(warnings)
    }
}

/// Among many frames, a number does not tell the user which building a warning is about.
fn name_frames(warnings: &mut [Problem], scene: &Scene) {
    for warning in warnings.iter_mut().filter(|_| scene.wireframes.len() > 1) {
        if let [Source::Wireframe(index)] = warning.sources[..]
            && let Some(name) = &scene.wireframes[index].name
        {
            warning.message = format!("{name:?}: {}", warning.message);
        }
    }
}

/// `house.obj` as `house-2.obj`, and `house.city.json` as `house-2.city.json`.
fn numbered(path: &Path, number: usize) -> PathBuf {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    let is_city = formats::export::extension(path) != formats::extension(path);
    let mut name = if is_city { stem.with_extension("") } else { stem.to_owned() }.into_os_string();
    name.push(format!("-{number}{}.", if is_city { ".city" } else { "" }));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
