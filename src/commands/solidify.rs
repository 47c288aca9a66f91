//! `planewright solidify`: turns the edges of any input into a solid.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use geometry::tolerance::LARGEST_COORDINATE;
use scene::{Report, Scene, parts::Wireframe};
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
        let scene = self.frame_of(self.input.open()?)?;
        let mut model = self.input.evaluate(&scene)?;
        let search = model.bodies[0].search.clone().unwrap_or_default();
        let mut report = Report::of(&model);
        report.warnings.extend(scene::files::export(&self.output.path, &model)?);
        if search.solutions > 1 && self.all {
            let found = scene.wireframes[0].solidify(0);
            for (rank, solid) in (1..search.solutions).filter_map(|rank| Some((rank, found.solid(rank)?))) {
                model.bodies[0].sharp = Arc::new(solid);
                model.bodies[0].brep = model.bodies[0].sharp.clone();
                report.warnings.extend(scene::files::export(&numbered(&self.output.path, rank + 1), &model)?);
            }
        } else if search.solutions > 1 {
            report.warnings.push(format!("the frame can be {} solids; --all writes the others too", search.solutions));
        }
        let counts = json!({
            "candidate_faces": search.candidate_faces,
            "combinations": search.combinations,
            "orientable": search.orientable,
            "solutions": search.solutions,
            "bound_met": search.bound_met,
        });
        self.output.report(&report, counts)
    }

    /// A scene of one wireframe: all lines of `source`, and the edges of its other bodies.
    fn frame_of(&self, mut source: Scene) -> Result<Scene, formats::FileError> {
        let mut frames = std::mem::take(&mut source.wireframes).into_iter();
        let mut frame: Wireframe = frames.next().unwrap_or_default();
        frames.for_each(|other| frame.add_edges(&other.vertices, &other.edges));
        source.openings.clear();
        source.finish.clear();
        self.input.evaluate(&source)?.bodies.iter().for_each(|body| frame.add_edges_of(&body.sharp));
        frame.choice = 0;
        frame.finish.clear();
        frame.tolerance = self.tolerance.or(frame.tolerance);
        frame.max_corners = self.max_corners.map(|most| most as usize).or(frame.max_corners);
        frame.convex |= self.convex;

        let mut scene = Scene::default();
        scene.wireframes.push(frame);
        scene.georeference = source.georeference;
        Ok(scene)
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
