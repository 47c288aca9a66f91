//! Random buildings of tangent and flush shapes come out the same wherever they stand.

use std::sync::Arc;

use geometry::{Brep, Motion, Vector, brep::Welder};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use scene::{Evaluator, Report, Scene};
use serde_json::{Value, json};

use crate::{
    checks::{add, block, cut, cylinder, stl_volume, triangulated},
    common::Folder,
};

/// What is attached to a block, tangent to its walls.
#[derive(Debug, Clone, Copy)]
enum Round {
    Nothing,
    Apse,
    Vault,
    Turret,
    Niche,
}

/// A block on a grid of 2 m, by its corner and its size in cells.
type Block = ([u8; 2], [u8; 3], Round);

fn segments(&(corner, size, round): &Block) -> Vec<Value> {
    let ([x, y], [width, depth, height]) =
        (corner.map(|part| 2.0 * f64::from(part)), size.map(|part| 2.0 * f64::from(part)));
    let (east, middle, radius) = (x + width, y + depth / 2.0, depth / 2.0);
    let between = |low: f64, high: f64| block([-40.0, -40.0, low], [40.0, 40.0, high]);
    let upright = |x: f64, radius: f64| cylinder([x, middle, 0.0], [0.0, 0.0, 1.0], radius);
    let mut segments = vec![add(&[block([x, y, 0.0], [east, y + depth, height])])];
    match round {
        Round::Nothing => {}
        Round::Apse => segments.push(add(&[upright(east, radius), between(0.0, height)])),
        Round::Vault => {
            let barrel = cylinder([x, middle, height], [1.0, 0.0, 0.0], radius);
            segments.push(add(&[barrel, block([x, -40.0, height], [east, 40.0, 40.0])]));
        }
        Round::Turret => {
            let cone =
                json!({"cone": {"apex": [east, middle, height + 1.0 + radius], "axis": [0, 0, -1], "angle": 45}});
            segments.push(add(&[upright(east, radius), between(0.0, height + 1.0)]));
            segments.push(add(&[cone, between(height + 1.0, 40.0)]));
        }
        Round::Niche => {
            segments.push(cut(&[upright(x + 0.5, 0.5), between(0.0, 1.5)]));
            segments.push(cut(&[block([x, middle - 0.5, 0.0], [x + 0.5, middle + 0.5, 1.5])]));
        }
    }
    segments
}

fn blocks() -> impl Strategy<Value = Vec<Block>> {
    let round = prop::sample::select(vec![
        Round::Nothing,
        Round::Nothing,
        Round::Apse,
        Round::Vault,
        Round::Turret,
        Round::Niche,
    ]);
    prop::collection::vec(([0..3_u8, 0..3], [1..4_u8, 1..3, 1..3], round), 1..4)
}

fn finish() -> impl Strategy<Value = Value> {
    let (chamfer, fillet) =
        (json!({"scheme": "cut-width", "width": 0.04}), json!({"scheme": "combined", "radius": 0.05}));
    prop::sample::select(vec![json!([]), json!([]), json!([chamfer]), json!([fillet])])
}

/// Whether parts of `brep` meet only in an edge or a point. The booleans may join them there or keep them apart, and
/// rounding shows which.
fn touches_itself(brep: &Brep) -> bool {
    let mut welder = Welder::new(1e-6);
    brep.vertices.iter().enumerate().any(|(place, point)| welder.index(*point) != place)
}

/// A scene's sharp body, and the report on its last one, which must be a valid solid, also as STL.
fn checked(scene: &Scene) -> Result<(Arc<Brep>, Report), TestCaseError> {
    let model = Evaluator::default().evaluate(scene);
    prop_assert_eq!(triangulated(&model.bodies[0].brep).validate(1e-6), Ok(()));
    let (folder, report) = (Folder::new(), Report::of(&model));
    prop_assert!(
        report.warnings.iter().all(|warning| warning.starts_with("opening") || warning.contains("was narrowed")),
        "{:?}",
        report.warnings
    );
    prop_assert_eq!(scene::files::export(&folder.path("out.stl"), &model).unwrap(), [""; 0]);
    let volume = stl_volume(&std::fs::read(folder.path("out.stl")).unwrap()).map_err(TestCaseError::fail)?;
    prop_assert!((volume / report.volume.unwrap() - 1.0).abs() < 1e-4);
    Ok((model.bodies[0].sharp.clone(), report))
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(7420), failure_persistence: None, max_shrink_iters: 16, ..Config::default() })]

    #[test]
    fn a_building_is_the_same_however_it_is_moved_and_turned(
        blocks in blocks(),
        openings in prop::collection::vec((prop::sample::select(vec!["window", "arch"]), 1..6_u8), 0..3),
        finish in finish(),
        turn in prop::array::uniform3(0.0..3.0),
        shift in prop::array::uniform3(-300.0..300.0),
    ) {
        // They are in the first block's south wall, or where that runs on into something else.
        let [x, y] = blocks[0].0.map(|part| 2.0 * f64::from(part));
        let opening = |&(kind, along): &(&str, u8)| {
            json!({"kind": kind, "position": [x + f64::from(along), y, 1.1], "normal": [0, -1, 0], "width": 1, "height": 1.2, "depth": 0.3})
        };
        let segments: Vec<Value> = blocks.iter().flat_map(segments).collect();
        let text = json!({"version": 1, "segments": segments, "openings": openings.iter().map(opening).collect::<Vec<_>>(), "finish": finish});
        let here = Scene::from_json(&text.to_string()).unwrap();

        // An opening stays upright, so a building that has one turns only about the vertical.
        let motion = Motion::new(shift.into(), if openings.is_empty() { turn.into() } else { Vector::z() * turn[2] });
        let mut there = here.clone();
        there.segments.iter_mut().for_each(|segment| *segment = segment.moved(&motion));
        for opening in &mut there.openings {
            (opening.position, opening.normal) = (motion * opening.position, motion * opening.normal);
        }

        let ((sharp, here), (sharp_there, there)) = (checked(&here)?, checked(&there)?);
        let mut pairs = vec![[&sharp, &sharp_there].map(|brep| (brep.faces.len(), brep.volume(), brep.area()))];
        if !touches_itself(&sharp) && !touches_itself(&sharp_there) {
            pairs.push([here, there].map(|report| (report.faces, report.volume.unwrap(), report.area)));
        }
        for [here, there] in pairs {
            let is_same = here.0 == there.0 && (here.1 - there.1).abs().max((here.2 - there.2).abs()) < 1e-5;
            prop_assert!(is_same, "{:?} {:?} {}", here, there, text);
        }
    }
}
