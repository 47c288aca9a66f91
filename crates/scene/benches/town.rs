//! Every stage of the pipeline, from a village of 200 houses to a town of 2,000, under both rules.

#[path = "../../geometry/benches/common/mod.rs"]
mod common;
#[path = "../tests/common/town.rs"]
mod town;

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use common::{heap_megabytes, median, median_seconds, paired_seconds, print_growth};
use planewright_scene::{
    Evaluator, Model, Report, Rule, Scene, drawing, files,
    parts::{self, Finish, Node, finish::Scheme},
};
use town::{town, with_openings};

const BUDGET: Duration = Duration::from_millis(200);

/// A town at each step of the pipeline.
struct Steps {
    bare: Scene,
    pierced: Scene,
    rounded: Scene,
    text: String,
    model: Model,
    folder: tempfile::TempDir,
}

/// Given a town, and an evaluator that has trimmed it if the stage comes after that.
type Stage = fn(&Steps, &mut Evaluator);

const STAGES: [(&str, bool, Stage); 9] = [
    ("writing the scene", false, |town, _| _ = town.pierced.to_json()),
    ("reading it", false, |town, _| _ = Scene::from_json(&town.text)),
    ("trimming", false, |town, evaluator| _ = evaluator.evaluate(&town.bare)),
    ("a door and two windows each", true, |town, evaluator| _ = evaluator.evaluate(&town.pierced)),
    ("rounding", true, |town, evaluator| _ = evaluator.evaluate(&town.rounded)),
    ("constructing, with those openings", true, |town, evaluator| {
        let mut scene = town.pierced.clone();
        (scene.construction, scene.join) = (Some(Default::default()), true);
        evaluator.evaluate(&scene);
    }),
    ("measuring", false, |town, _| _ = black_box(Report::of(&town.model))),
    ("export to GLB", false, |town, _| _ = files::export(&town.folder.path().join("town.glb"), &town.model).unwrap()),
    ("drawing to SVG", false, |town, _| {
        drawing::export(&town.model, &Default::default(), &town.folder.path().join("town.svg"), &|_| {}).unwrap()
    }),
];

impl Steps {
    fn of(houses: usize, rule: Rule) -> Self {
        let mut bare = town(houses);
        bare.rule = rule;
        let (pierced, mut rounded) = (with_openings(bare.clone()), bare.clone());
        rounded.finish.push(Finish::new(Scheme::Combined));
        let (text, model) = (pierced.to_json(), Evaluator::default().evaluate(&pierced));
        let volume = Report::of(&model).volume.expect("the town is closed");
        assert!((volume / houses as f64 / town::PIERCED_VOLUME - 1.0).abs() < 1e-9);
        Self { bare, pierced, rounded, text, model, folder: tempfile::tempdir().unwrap() }
    }

    fn evaluator(&self, has_trimmed: bool) -> Evaluator {
        let mut evaluator = Evaluator::default();
        has_trimmed.then(|| evaluator.evaluate(&self.bare));
        evaluator
    }

    fn seconds(&self, follows_trimming: bool, stage: Stage) -> f64 {
        let (begun, mut times) = (Instant::now(), Vec::new());
        while begun.elapsed() < BUDGET {
            let mut evaluator = self.evaluator(follows_trimming);
            let start = Instant::now();
            stage(self, &mut evaluator);
            times.push(start.elapsed().as_secs_f64());
        }
        median(times)
    }
}

fn print_drag(rule: Rule, mut scene: Scene, what: &str) {
    scene.rule = rule;
    let (before, mut evaluator) = (scene.clone(), Evaluator::default());
    let mut drag = || {
        if let Node::Element(wall) = &mut scene.elements[600] {
            wall.position += wall.normal * 1e-6;
        }
        evaluator.evaluate(&scene)
    };
    let anew = || median_seconds(BUDGET, || Evaluator::default().evaluate(&before));
    let [full, step] = paired_seconds(anew, || median_seconds(BUDGET, &mut drag));
    assert_eq!(evaluator.evaluate(&scene).bodies[0].brep, Evaluator::default().evaluate(&scene).bodies[0].brep);
    let (milliseconds, ratio) = (step * 1e3, full / step);
    println!(
        "{rule:?}, the whole pipeline for a drag among 200 {what}: {milliseconds:.2} ms, {ratio:.0} times as fast as anew"
    );
}

fn main() {
    for rule in [Rule::Sheets, Rule::Solid] {
        let towns = [200, 2000].map(|houses| Steps::of(houses, rule));
        for (name, follows_trimming, stage) in STAGES.into_iter().filter(|stage| common::is_asked(stage.0)) {
            let seconds = |size: usize| towns[size].seconds(follows_trimming, stage);
            let megabytes = towns.each_ref().map(|town| {
                let mut evaluator = town.evaluator(follows_trimming);
                heap_megabytes(|| stage(town, &mut evaluator))
            });
            print_growth(&format!("{rule:?}, {name}"), paired_seconds(|| seconds(0), || seconds(1)), megabytes);
        }
        print_drag(rule, town(200), "houses");
        print_drag(rule, with_openings(town(200)), "houses with openings");
    }
}
