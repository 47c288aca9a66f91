//! Construction, partitions, stairs and rooms with the mouse, and walking through.

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};
use geometry::{Point, Vector};
use planewright_controls::{Command, Named, Preferences, Quantity, Request, Walk};
use scene::{Units, parts::construction::Dimension};

use crate::Editor;

/// A block of 10 × 6 × 6 m about the origin: west, east, south, north, top.
const HOUSE: &str = r#"{"version": 2, "elements": [
    {"position": [-5, 0, 1.5], "normal": [-1, 0, 0]}, {"position": [5, 0, 1.5], "normal": [1, 0, 0]},
    {"position": [0, -3, 1.5], "normal": [0, -1, 0]}, {"position": [0, 3, 1.5], "normal": [0, 1, 0]},
    {"position": [0, 0, 6], "normal": [0, 0, 1]}]}"#;

impl Editor {
    fn layout(&mut self) -> geometry::construct::Layout {
        assert_eq!(self.report().warnings, [""; 0]);
        self.model().bodies[0].structures[0].layout.clone()
    }

    fn areas(&mut self, storey: usize) -> Vec<f64> {
        self.layout().storeys[storey].rooms.iter().map(|room| (room.area * 1e4).round() / 1e4).collect()
    }

    /// Holds a key for so many fiftieths of a second.
    fn hold_key(&mut self, key_code: KeyCode, frames: usize) {
        for (state, frames) in [(bevy::input::ButtonState::Pressed, frames), (bevy::input::ButtonState::Released, 1)] {
            self.send(KeyboardInput {
                key_code,
                logical_key: Key::Space,
                state,
                text: None,
                repeat: false,
                window: Entity::PLACEHOLDER,
            });
            (1..frames).for_each(|_| _ = self.wait());
        }
    }
}

#[test]
fn partitions_are_drawn_on_a_storey_and_take_their_doors_along() {
    let mut editor = Editor::with(HOUSE);
    editor
        .take("partition")
        .run(Command::Set(Quantity::Construction(Dimension::Roof), 0.25, None))
        .assert_volume(90.282);
    editor.stroke(Point::new(-1.0, -2.0, 0.0), Point::new(-1.04, 2.0, 0.0));
    let first = editor.selected();
    editor.stroke(Point::new(1.0, 0.0, 0.0), Point::new(3.0, 0.0, 0.0));
    assert_eq!(editor.areas(0), [19.71, 14.9725, 14.9725]);

    // The cut through a partition stands for its side.
    editor.take("door").click(Point::new(-1.0, 1.5, 1.513));
    editor.run(Command::Set(Quantity::Position(first, 0), -2.0, None));
    let door = editor.layout().holes.remove(0);
    assert!(!door.is_external && (door.middle.x + 2.0).abs() < 0.06 && (door.middle.z - 1.05).abs() < 1e-9, "{door:?}");

    editor.take("partition").run(Command::StepStorey(1)).click(Point::new(2.0, 1.0, 3.0));
    assert_eq!(editor.areas(1), [35.91, 14.31]);
    editor.select_element(1).set_position(1, 0, 6.0);
    assert_eq!(editor.areas(1), [35.91, 19.71]);
    editor.run(Command::Select(vec![first])).run(Command::Delete);
    assert_eq!((editor.areas(0).len(), editor.scene().openings.len()), (2, 0));
}

#[test]
fn a_room_is_named_and_named_again() {
    let mut editor = Editor::with(HOUSE);
    editor.take("room");
    for name in ["Living room", "Kitchen"] {
        editor.click(Point::new(2.0, 1.0, 0.0));
        assert_eq!((editor.layout().storeys[0].rooms[0].name.as_str(), editor.scene().rooms.len()), (name, 1));
    }
    editor.run(Command::RenameStorey(1, "Attic".into())).run(Command::Set(Quantity::StoreyHeight(0), 3.5, None));
    let upper = editor.layout().storeys.remove(1);
    assert_eq!((upper.name.as_str(), upper.level), ("Attic", 3.5));
    editor.run(Command::Set(Quantity::Construction(Dimension::Floor), 2.0, None));
    assert!(editor.last_notice().contains("construction.storey"), "{}", editor.last_notice());
}

#[test]
fn a_stair_that_is_aimed_badly_fits_and_can_be_climbed() {
    let mut editor = Editor::with(HOUSE);
    editor.take("stair").stroke(Point::new(3.0, 2.6, 0.0), Point::new(4.0, 2.65, 0.0));
    let flight = editor.layout().flights[0];
    assert!(
        (flight.foot - Point::new(4.7 - 0.9 - 4.25, 2.2, 0.0)).norm() < 1e-6 && flight.direction == Vector::x(),
        "{flight:?}"
    );

    editor.run(Command::Ask(Request::ToggleWalk));
    let mut walk = editor.0.world_mut().resource_mut::<Walk>();
    let walker = walk.0.as_mut().unwrap();
    (walker.feet, walker.look.x) = (flight.foot - Vector::x(), -std::f64::consts::FRAC_PI_2);
    editor.hold_key(KeyCode::KeyW, 300);
    let walker = editor.get::<Walk>().0.unwrap();
    assert!((walker.eye.z - 4.6).abs() < 1e-6 && (4.3..4.7).contains(&walker.feet.x), "{walker:?}");
}

#[test]
fn a_named_building_has_its_own_construction() {
    let mut editor = Editor::with(HOUSE);
    let wall = editor.element(0);
    editor
        .select_element(0)
        .run(Command::RenameBuilding(wall, "House".into()))
        .run(Command::SelectAll)
        .run(Command::Duplicate);
    editor.run(Command::ToggleOwnConstruction).run(Command::Set(Quantity::Construction(Dimension::Roof), 0.25, None));
    editor.assert_volume(360.0 + 90.282);
}

#[test]
fn the_grid_follows_the_units_and_a_key_is_taken_from_all_that_have_it() {
    let mut editor = Editor::new();
    editor.0.world_mut().resource_mut::<Preferences>().units = Units::Imperial;
    assert_eq!(editor.wait().hand().sketcher.step(), 0.3048);
    let mut preferences: Preferences = serde_json::from_str(r#"{"keys": {"undo": "Z", "redo": "Z"}}"#).unwrap();
    preferences.bind_key(&Named::all()[0], "Z");
    assert_eq!(Named::all().iter().filter(|named| preferences.key(named) == "Z").count(), 1);
}

#[test]
fn a_duplicate_clears_a_wide_shape() {
    let mut editor = Editor::with(
        r#"{"version": 2, "segments": [{"mode": "add", "elements": [{"box": {"min": [0, 0, 0], "max": [9, 4, 3]}}]}]}"#,
    );
    editor.run(Command::SelectAll).run(Command::Duplicate).assert_volume(2.0 * 108.0);
}

#[test]
fn a_building_that_alone_is_constructed_has_the_tools_and_doors_of_one() {
    let own = r#""version": 2, "buildings": {"House": {"construction": {}}},"#;
    let mut editor = Editor::with(
        &HOUSE.replace(r#""version": 2,"#, own).replace(r#""normal""#, r#""building": "House", "normal""#),
    );
    editor.take("tape");
    let is_reached = (0..40).any(|_| editor.run(Command::CycleTool(1)).hand().storey.is_some());
    assert!(is_reached, "the direction pad reaches no tool for the inside");
    editor.take("partition").stroke(Point::new(-1.0, -2.0, 0.0), Point::new(-1.0, 2.0, 0.0));
    editor.take("door").click(Point::new(-1.0, 1.5, 1.513));
    let before = editor.layout().holes[0].normal;
    editor.run(Command::Flip);
    assert!((editor.layout().holes[0].normal + before).norm() < 1e-9);
    assert_eq!(editor.scene().construction, None);
}
