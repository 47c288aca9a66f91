//! Every stage of the pipeline, from a village of 200 houses to a town of 2,000, under both rules.

#[path = "../../geometry/benches/common/mod.rs"]
mod common;
#[path = "../tests/common/town.rs"]
mod town;

use std::{path::Path, time::Duration};

use common::{heap_megabytes, median_seconds, print_growth};
use planewright_scene::{
    Evaluator, Report, Rule, Scene, drawing, files,
    parts::{self, Finish, Node, finish::Scheme},
};
use town::{town, with_openings};

const BUDGET: Duration = Duration::from_millis(700);

/// The seconds and megabytes of `work`.
fn cost<T>(mut work: impl FnMut() -> T) -> [f64; 2] {
    [median_seconds(BUDGET, &mut work), heap_megabytes(work)]
}

/// The cost of what `after` adds to a scene whose earlier stages are done.
fn cost_of_stage(before: &Scene, after: &Scene) -> [f64; 2] {
    let mut evaluator = Evaluator::default();
    let mut primed = Vec::from_iter((0..6).map(|_| {
        evaluator.evaluate(before);
        std::mem::take(&mut evaluator)
    }));
    let mut work = || primed.pop().map(|mut evaluator| (evaluator.evaluate(after), evaluator));
    [median_seconds(Duration::ZERO, &mut work), heap_megabytes(work)]
}

fn stages(houses: usize, rule: Rule, folder: &Path) -> Vec<(&'static str, [f64; 2])> {
    let mut bare = town(houses);
    bare.rule = rule;
    let pierced = with_openings(bare.clone());
    let mut rounded = bare.clone();
    rounded.finish.push(Finish::new(Scheme::Combined));
    let (text, model) = (pierced.to_json(), Evaluator::default().evaluate(&pierced));
    let volume = Report::of(&model).volume.expect("the town is closed");
    assert!((volume / houses as f64 / town::PIERCED_VOLUME - 1.0).abs() < 1e-9);
    vec![
        ("writing the scene", cost(|| pierced.to_json())),
        ("reading it", cost(|| Scene::from_json(&text))),
        ("trimming", cost(|| Evaluator::default().evaluate(&bare))),
        ("a door and two windows each", cost_of_stage(&bare, &pierced)),
        ("rounding", cost_of_stage(&bare, &rounded)),
        ("measuring", cost(|| Report::of(&model))),
        ("export to GLB", cost(|| files::export(&folder.join("town.glb"), &model).unwrap())),
        (
            "drawing to SVG",
            cost(|| drawing::export(&model, &Default::default(), &folder.join("town.svg"), &|_| {}).unwrap()),
        ),
    ]
}

fn print_drag(rule: Rule, mut scene: Scene, what: &str) {
    scene.rule = rule;
    let (full, mut evaluator) =
        (median_seconds(BUDGET, || Evaluator::default().evaluate(&scene)), Evaluator::default());
    let step = median_seconds(BUDGET, || {
        if let Node::Element(wall) = &mut scene.elements[600] {
            wall.position += wall.normal * 1e-6;
        }
        evaluator.evaluate(&scene)
    });
    assert_eq!(evaluator.evaluate(&scene).bodies[0].brep, Evaluator::default().evaluate(&scene).bodies[0].brep);
    let (milliseconds, ratio) = (step * 1e3, full / step);
    println!(
        "{rule:?}, the whole pipeline for a drag among 200 {what}: {milliseconds:.2} ms, {ratio:.0} times as fast as anew"
    );
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    for rule in [Rule::Sheets, Rule::Solid] {
        let [village, city] = [200, 2000].map(|houses| stages(houses, rule, folder.path()));
        for ((stage, small), (_, large)) in village.into_iter().zip(city) {
            print_growth(&format!("{rule:?}, {stage}"), [small, large]);
        }
        print_drag(rule, town(200), "houses");
        print_drag(rule, with_openings(town(200)), "houses with openings");
    }
}
