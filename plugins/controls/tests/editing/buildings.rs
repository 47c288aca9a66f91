//! Buildings: drawn with the mouse, joined, named and kept apart.

use geometry::{Point, Vector};
use mocap::Action;
use model::{Edit, FileRequest, Problems};
use planewright_controls::{Command, Intent, ToolId, Toolbox, act};
use scene::{
    Rule, Scene,
    parts::{Element, Opening, elements::leaves, opening::Kind},
};

use crate::{BLOCK, Editor, walk::Dice};

const L: &[[f64; 2]] = &[[-4.0, -3.0], [4.0, -3.0], [4.0, 0.0], [0.0, 0.0], [0.0, 4.0], [-4.0, 4.0]];
const U: &[[f64; 2]] =
    &[[-5.0, -3.0], [5.0, -3.0], [5.0, 4.0], [2.0, 4.0], [2.0, 0.0], [-2.0, 0.0], [-2.0, 4.0], [-5.0, 4.0]];
const T: &[[f64; 2]] =
    &[[-2.0, -4.0], [2.0, -4.0], [2.0, 1.0], [5.0, 1.0], [5.0, 4.0], [-5.0, 4.0], [-5.0, 1.0], [-2.0, 1.0]];

fn new_scene() -> Editor {
    let mut editor = Editor::new();
    editor.send(FileRequest::new_scene());
    editor
}

fn latest_block() -> Editor {
    Editor::with(&BLOCK.replace(r#""version": 1"#, r#""version": 2"#))
}

fn names(editor: &mut Editor) -> Vec<String> {
    editor.model().bodies.into_iter().map(|body| body.name).collect()
}

#[test]
fn outlines_drawn_in_any_order_and_direction_close_under_a_level_roof() {
    let mut dice = Dice(fastrand::Rng::with_seed(14));
    for (outline, area) in [(L, 40.0), (U, 54.0), (T, 50.0)] {
        for round in 0..25 {
            let (mut editor, count) = (new_scene(), outline.len());
            let corner = |index: usize| Point::new(outline[index % count][0], outline[index % count][1], 0.0);
            let mut sides = Vec::from_iter(0..count);
            dice.0.shuffle(&mut sides);
            for &side in &sides {
                let back = dice.below(2);
                editor.stroke(corner(side + back), corner(side + 1 - back));
            }
            let scene = editor.scene();
            for (wall, &side) in leaves(&scene.elements).into_iter().zip(&sides) {
                let outward = (corner(side + 1) - corner(side)).cross(&Vector::z()).normalize();
                assert!(
                    (wall.normal - outward).norm() < 1e-6,
                    "side {side} of {sides:?} in round {round}: {}",
                    scene.to_json()
                );
            }
            editor.press(Action::Place, Point::new(-1.0, -1.0, 3.0), Vector::z()).assert_volume(area * 3.0);
        }
    }
}

#[test]
fn an_unfinished_building_has_the_figures_of_what_is_shown() {
    let mut editor = new_scene();
    L[..4]
        .windows(2)
        .for_each(|side| editor.stroke([side[0][0], side[0][1], 0.0].into(), [side[1][0], side[1][1], 0.0].into()));
    let (area, height) = editor.built(|built| (built.figures().area, built.bounds().unwrap().max.z));
    assert!((2.0..5.0).contains(&height) && (20.0..200.0).contains(&area), "{area} m², {height} m");
}

#[test]
fn a_wall_that_is_placed_backwards_is_taken_as_turned() {
    let mut editor = latest_block();
    editor.select_element(1).run(Command::Flip).assert_volume(72.0);
    let wall = editor.element(1);
    assert_eq!(Vec::from_iter(&editor.get::<Problems>().turned), [&wall]);
    editor.run(Command::Flip);
    assert!(editor.get::<Problems>().turned.is_empty() && editor.model().bodies[0].rule == Some(Rule::Sheets));
}

#[test]
fn a_box_joins_the_house_until_it_is_moved_to_a_building_of_its_own() {
    let mut editor = latest_block();
    editor.run(Command::UseTool(ToolId::Named("box"))).press(Action::Place, Point::new(6.0, 2.0, 0.0), Vector::x());
    let (annex, joined) = (editor.selected(), editor.report());
    assert_eq!(names(&mut editor), ["building"]);
    editor.run(Command::MoveToBuilding(None)).run(Command::RenameBuilding(annex, "Schuppen “ß”".into()));
    assert_eq!(names(&mut editor), ["building", "Schuppen “ß”"]);
    assert!(editor.report().area > joined.area + 1.0);
    editor.run(Command::RenameBuilding(annex, "building".into()));
    assert!(editor.last_notice().starts_with("Another building is called"));
    editor.run(Command::MoveToBuilding(Some("building".into())));
    assert_eq!((editor.report().area, names(&mut editor).len()), (joined.area, 1));
}

#[test]
fn a_new_building_stands_wall_to_wall_with_the_old() {
    let mut editor = latest_block();
    editor.run(Command::StartBuilding);
    let (x, y, z) = (Vector::x(), Vector::y(), Vector::z());
    for (place, normal) in [
        ([6.0, 2.0, 1.5], -x),
        ([11.0, 2.0, 1.5], x),
        ([8.5, 0.0, 1.5], -y),
        ([8.5, 4.0, 1.5], y),
        ([8.5, 2.0, 5.0], z),
    ] {
        editor.press(Action::Place, place.into(), normal);
    }
    editor.assert_volume(72.0 + 100.0);
    assert_eq!(names(&mut editor), ["building", "building 2"]);
}

#[test]
fn the_buildings_of_a_city_model_keep_their_ids_and_stay_apart() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut editor) = (folder.path().join("terrace.city.json"), latest_block());
    let wall = editor.element(0);
    editor.run(Command::RenameBuilding(wall, "NL.1".into())).run(Command::StartBuilding);
    editor.run(Command::UseTool(ToolId::Named("box"))).press(Action::Place, Point::new(6.0, 2.0, 0.0), Vector::x());
    let volume = editor.send(FileRequest::Export(path.clone())).report().volume.unwrap();
    editor.send(FileRequest::new_scene()).send(FileRequest::Import(path, Default::default())).assert_volume(volume);
    let mut found = names(&mut editor);
    found.sort();
    assert_eq!(found, ["NL.1", "building"]);
}

#[test]
fn each_hand_has_its_own_selection_and_undo() {
    let mut editor = latest_block();
    let (other, wall) = (editor.0.world_mut().spawn(Toolbox::default()).id(), editor.element(3));
    editor.set_position(1, 0, 8.0);
    for command in
        [Command::Select(vec![wall]), Command::Set(planewright_controls::Quantity::Position(wall, 1), 5.0, None)]
    {
        act(editor.0.world_mut(), other, Intent::Command(command));
    }
    editor.wait().assert_volume(8.0 * 5.0 * 3.0);
    assert_eq!(editor.hand().selection, []);
    editor.run(Command::Undo).assert_volume(6.0 * 5.0 * 3.0);
    editor.send(Edit::Undo(other)).assert_volume(72.0);
}

#[test]
fn one_press_gives_the_other_shape_and_leaves_openings_where_they_are() {
    let mut scene =
        Scene::from_json(include_str!("../../../../crates/scene/tests/samples/version-2-two-shapes.json")).unwrap();
    let window = |(index, wall): (usize, &Element)| {
        let mut opening = Opening::new(Kind::Window, wall.position, wall.normal, Some((index, wall)));
        (opening.width, opening.height, opening.depth) = (0.5, 0.5, 0.2);
        opening
    };
    scene.openings = leaves(&scene.elements).into_iter().enumerate().map(window).collect();
    let places = |scene: &Scene| {
        let place = |opening: &Opening| opening.place(opening.wall.map(|wall| leaves(&scene.elements)[wall])).0;
        Vec::from_iter(scene.openings.iter().map(place))
    };
    let mut editor = Editor::with(&scene.to_json());
    let first = editor.report().volume.unwrap();
    let other = 176.0 + 208.0 - 2.0 * 9.0 * 0.05 - first;
    editor.run(Command::NextSolution).assert_volume(other);
    assert!(places(&editor.scene()).iter().zip(places(&scene)).all(|(new, old)| (new - old).norm() < 1e-9));
    editor.run(Command::NextSolution).assert_volume(first);
    editor.run(Command::Undo).assert_volume(other);
}

#[test]
fn a_steady_disc_stands_a_wall_off_square_in_a_new_scene_but_not_in_one_of_version_1() {
    let aim = Vector::new(3_f64.to_radians().sin(), -3_f64.to_radians().cos(), 0.0);
    let placed = [new_scene(), Editor::with(r#"{"version": 1}"#)].map(|mut editor| {
        editor.press(Action::Place, Point::new(-4.0, 3.0, 1.5), -Vector::x());
        editor.press(Action::Place, Point::new(4.0, 3.0, 1.5), Vector::x());
        editor.press(Action::Place, Point::new(0.0, 0.0, 1.5), aim);
        leaves(&editor.scene().elements)[2].normal
    });
    assert!((placed[0] - aim).norm() < 1e-9 && placed[1] == -Vector::y(), "{placed:?}");
}
