//! The stages as systems: they agree with the evaluator, and rebuild only what an edit touches.

use std::sync::Arc;

use bevy::prelude::*;
use geometry::{Point, Vector};
use mocap::{Action, Gesture};
use model::{Building, FileRequest, Output, Shapes};
use planewright_controls::{Command, Device, Intent};
use scene::{
    Evaluator, Model, Rule, Scene,
    parts::{Element, Finish, Node, Opening, finish::Scheme, opening::Kind},
};

use crate::{
    BLOCK, Editor,
    walk::{self, Dice},
};

/// Random edits stay within about 20 m of the origin, and untrimmed planes within this of what they belong to.
const FAR: f64 = 400.0;

/// The block at the origin, and a copy with a door far to the east and to the west.
fn village() -> Scene {
    let mut scene = Scene::from_json(&BLOCK.replace(r#""version": 1"#, r#""version": 2, "extent": 1000"#)).unwrap();
    let block: Vec<Element> = scene.elements.iter().filter_map(Node::core).cloned().collect();
    for x in [-FAR, FAR] {
        let moved = |element: &Element| Element::flat(element.position + Vector::x() * x, element.normal);
        let wall = moved(&block[0]);
        scene.openings.push(Opening::new(Kind::Door, wall.position, wall.normal, Some((scene.elements.len(), &wall))));
        scene.elements.extend(block.iter().map(moved).map(Node::Element));
    }
    scene
}

/// The entity and the shapes of each building, from west to east.
fn buildings(editor: &mut Editor) -> Vec<(Entity, Arc<Shapes>)> {
    let mut query = editor.0.world_mut().query_filtered::<(Entity, &Output<Shapes>), With<Building>>();
    let mut all =
        Vec::from_iter(query.iter(editor.0.world()).filter_map(|(entity, shapes)| Some((entity, shapes.0.clone()?))));
    let x = |shapes: &Shapes| shapes.0.iter().find_map(|shape| shape.bounds).map_or(0.0, |bounds| bounds.center().x);
    all.sort_by(|a, b| x(&a.1).total_cmp(&x(&b.1)));
    all
}

/// Whether each of the buildings `before` still has the very same entity and shapes.
fn untouched(editor: &mut Editor, before: &[(Entity, Arc<Shapes>)]) -> Vec<bool> {
    let now = buildings(editor);
    before.iter().map(|old| now.iter().any(|new| new.0 == old.0 && Arc::ptr_eq(&new.1, &old.1))).collect()
}

#[track_caller]
fn assert_same(found: &Model, expected: &Model, scene: &Scene) {
    let bodies = |model: &Model| {
        Vec::from_iter(model.bodies.iter().map(|body| (body.name.clone(), body.rule, body.brep.clone())))
    };
    let is_same = bodies(found) == bodies(expected)
        && (&found.warnings, &found.errors) == (&expected.warnings, &expected.errors)
        && (&found.element_areas, &found.turned) == (&expected.element_areas, &expected.turned);
    assert!(
        is_same,
        "{:?}\nis not\n{:?}\nin {}",
        scene::Report::of(found),
        scene::Report::of(expected),
        scene.to_json()
    );
}

#[test]
fn the_systems_the_evaluator_and_a_fresh_build_agree_after_any_edit() {
    for seed in 0..12 {
        let (mut editor, mut dice, mut evaluator) =
            (Editor::new(), Dice(fastrand::Rng::with_seed(seed)), Evaluator::default());
        let mut start = village();
        (start.join, start.extent) = (seed % 3 != 0, if seed % 2 == 0 { 1000.0 } else { 500.0 });
        editor.send(FileRequest::Start(Box::new(start)));
        for _ in 0..120 {
            let is_heavy = editor.built(|built| built.figures().faces) > 250;
            match dice.below(10) {
                roll if is_heavy || roll < 2 => _ = editor.run(Command::Undo),
                2 => _ = editor.run(Command::Redo),
                _ => walk::act(&mut editor, &mut dice),
            }
            let scene = editor.wait().scene();
            let fresh = Evaluator::default().evaluate(&scene);
            assert_same(&editor.model(), &fresh, &scene);
            assert_same(&evaluator.evaluate(&scene), &fresh, &scene);
        }
    }
}

#[test]
fn an_edit_rebuilds_only_the_building_that_it_touches() {
    let (mut editor, mut dice) = (Editor::new(), Dice(fastrand::Rng::with_seed(7)));
    let mut start = village();
    start.finish.push(Finish::new(Scheme::Combined));
    editor.send(FileRequest::Start(Box::new(start)));
    // The house that each step of undo changed.
    let (mut done, mut undone) = (Vec::new(), Vec::new());
    for step in 0..150 {
        let (before, revision) = (buildings(&mut editor), editor.read(|document| document.revision()));
        let (house, face) = (dice.below(3), dice.below(5));
        let (first, x) = ([5, 0, 10][house], [-FAR, 0.0, FAR][house]);
        let touched = match dice.below(6) {
            0 => (editor.run(Command::Undo), done.pop().inspect(|&house| undone.push(house))).1,
            1 => (editor.run(Command::Redo), undone.pop().inspect(|&house| done.push(house))).1,
            roll => {
                if roll == 2 {
                    editor
                        .select_element(first + face)
                        .run(Command::SetMaterial(scene::parts::Material::Colour([step, 0, 0]), None));
                } else {
                    let (axis, usual) = [(0, x), (0, x + 6.0), (1, 0.0), (1, 4.0), (2, 3.0)][face];
                    editor.set_position(first + face, axis, usual + f64::from(step + 1) / 400.0);
                }
                assert_ne!(editor.read(|document| document.revision()), revision);
                done.push(house);
                undone.clear();
                Some(house)
            }
        };
        assert_eq!(untouched(&mut editor, &before), [0, 1, 2].map(|house| Some(house) != touched), "at step {step}");
        assert!(
            buildings(&mut editor).iter().map(|new| new.0).eq(before.iter().map(|old| old.0)),
            "each keeps its entity"
        );
    }
}

#[test]
fn deleting_a_part_renumbers_the_rest_but_rebuilds_none_of_them() {
    let mut editor = Editor::new();
    let before = buildings(editor.send(FileRequest::Start(Box::new(village()))));
    let own = (0..5).map(|index| editor.element(index)).collect();
    editor.run(Command::Select(own)).run(Command::Delete);
    assert_eq!(untouched(&mut editor, &before), [true, false, true]);
}

#[test]
fn a_building_that_went_over_to_the_solid_rule_stays_with_it_until_the_drag_ends() {
    let mut editor = Editor::with(include_str!("../../../../crates/scene/tests/samples/version-2-first-house.json"));
    let rule = |editor: &mut Editor| editor.model().bodies[0].rule;
    assert_eq!(rule(&mut editor), Some(Rule::Solid));
    editor.press(Action::Grab, Point::new(0.96, -3.95, 3.0), Vector::z());
    for step in 1..20 {
        let pose = geometry::Motion::translation(0.96 - 0.2 * f64::from(step), -3.95 + 0.2 * f64::from(step), 3.0);
        assert_eq!(rule(editor.send(Intent::Hand(Device::Disc, Gesture::Moved(Some(pose))))), Some(Rule::Solid));
    }
    let scene = editor.run(Command::Cancel).wait().scene();
    assert_same(&editor.model(), &Evaluator::default().evaluate(&scene), &scene);
}
