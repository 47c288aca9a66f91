//! A gamepad's sticks and buttons, one by one.

use bevy::{input::gamepad::GamepadConnection, prelude::*};
use geometry::Vector;
use planewright_controls::{Command, Device, PadAction, Preferences};
use scene::{Rule, parts::elements::leaves};

use crate::{BLOCK, Editor, player::Player};

#[test]
fn the_disc_flies_in_six_degrees_of_freedom() {
    let mut player = Player::new(Editor::new());
    player.tilt(GamepadAxis::LeftStickX, 1.0, 1);
    let moves: [fn(&mut Player); 6] = [
        |player| player.tilt(GamepadAxis::LeftStickX, 1.0, 5),
        |player| player.tilt(GamepadAxis::LeftStickY, 1.0, 5),
        |player| player.tap(GamepadButton::RightTrigger2),
        |player| player.tilt(GamepadAxis::RightStickX, 1.0, 5),
        |player| player.tilt(GamepadAxis::RightStickY, 1.0, 5),
        |player| {
            player.set_button(GamepadButton::LeftTrigger, 1.0);
            player.tilt(GamepadAxis::LeftStickX, 1.0, 5);
        },
    ];
    let changes = moves.map(|make| {
        let before = player.disc();
        make(&mut player);
        let (shift, turn) = (
            player.disc().translation.vector - before.translation.vector,
            (player.disc().rotation / before.rotation).scaled_axis(),
        );
        geometry::nalgebra::Vector6::from_iterator(shift.iter().chain(&turn).copied()).normalize()
    });
    assert!(geometry::nalgebra::Matrix6::from_columns(&changes).determinant().abs() > 0.5);
}

#[test]
fn a_gamepad_alone_builds_a_closed_tower() {
    let mut player = Player::new(Editor::new());
    let sides = [
        (GamepadAxis::LeftStickY, -1.0),
        (GamepadAxis::LeftStickX, 1.0),
        (GamepadAxis::LeftStickY, 1.0),
        (GamepadAxis::LeftStickX, -1.0),
    ];
    for (axis, way) in sides {
        player.tilt(axis, way, 20);
        player.tap(GamepadButton::South);
        player.tilt(axis, -way, 20);
        // 39 frames turn it by 89.4°, and snapping does the rest.
        player.tilt(GamepadAxis::RightStickX, 1.0, 39);
    }
    player.tilt(GamepadAxis::RightStickY, 1.0, 39);
    (0..10).for_each(|_| player.tap(GamepadButton::RightTrigger2));
    player.tap(GamepadButton::South);

    let scene = player.editor.scene();
    let elements = leaves(&scene.elements);
    assert!(
        elements.iter().map(|element| element.normal).eq([
            -Vector::y(),
            Vector::x(),
            Vector::y(),
            -Vector::x(),
            Vector::z()
        ]),
        "{elements:?}"
    );
    let at = |index: usize| elements[index].position;
    player.editor.assert_volume((at(1).x - at(3).x) * (at(2).y - at(0).y) * at(4).z);
    player.tap(GamepadButton::Select);
    assert_eq!(player.editor.scene().elements.len(), 4);
}

#[test]
fn the_ring_reaches_the_rule_and_the_rounding_fields() {
    let mut player = Player::new(Editor::with(BLOCK));
    player.choose(&["Model", "Sheets or solid"]);
    assert_eq!(player.editor.scene().rule, Rule::Solid);
    player.choose(&["Rounding", "Add a step"]);
    let radius = player.editor.scene().finish[0].size();
    player.find("Radius");
    player.tap(GamepadButton::DPadUp);
    assert!((player.editor.scene().finish[0].size() - radius - 0.02).abs() < 1e-12);
}

#[test]
fn unplugging_ends_a_carry_and_plugging_in_goes_on() {
    let mut player = Player::new(Editor::with(BLOCK));
    player.set_button(GamepadButton::East, 1.0);
    assert!(player.editor.hand().is_moving_something());
    player.plug(GamepadConnection::Disconnected);
    assert!(!player.editor.hand().is_moving_something() && player.editor.last_notice().contains("disconnected"));

    let mut player = Player::new(player.editor);
    player.editor.0.world_mut().resource_mut::<Preferences>().bind_button(&PadAction::ALL[0], "North");
    player.editor.run(Command::Cancel);
    player.tap(GamepadButton::North);
    assert_eq!(player.editor.scene().elements.len(), 6);
}

#[test]
fn its_buttons_serve_a_tracked_disc() {
    let mut player = Player::new(Editor::new());
    let pose = r#"{"type": "pose", "device": "disc", "position": [7, 8, 2], "rotation": [0, 0, 0, 1]}"#;
    player.editor.get::<tracking::Tracking>().hub().send(mocap::Message::parse(pose).unwrap());
    player.editor.0.update();
    player.tap(GamepadButton::South);
    assert_eq!(leaves(&player.editor.scene().elements)[0].position, [7.0, 8.0, 2.0].into());
}

#[test]
fn holding_a_field_is_one_step_and_the_ring_reopens_at_the_last_choice() {
    let mut player = Player::new(Editor::with(BLOCK));
    player.fly_to([3.0, 2.0, 3.5]);
    player.tap(GamepadButton::DPadUp);
    player.choose(&["Adjust"]);
    player.find("Z");
    player.set_button(GamepadButton::DPadUp, 1.0);
    (0..100).for_each(|_| _ = player.editor.wait());
    player.set_button(GamepadButton::DPadUp, 0.0);
    let height = leaves(&player.editor.scene().elements)[4].position.z;
    assert!(height > 10.0 && height.fract() == 0.0, "{height}");
    player.tap(GamepadButton::Select);
    player.editor.assert_volume(72.0);

    player.tap(GamepadButton::RightTrigger);
    player.choose(&["Edit", "Duplicate"]);
    player.taps(&[GamepadButton::RightTrigger, GamepadButton::South, GamepadButton::South]);
    assert_eq!(player.editor.scene().elements.len(), 7);
    player.tap(GamepadButton::DPadDown);
    assert_eq!(player.editor.hand().selection, []);
}

#[test]
fn a_stick_at_rest_leaves_the_mouse_in_control() {
    let mut player = Player::new(Editor::new());
    player.set_axis(GamepadAxis::LeftStickX, 0.09);
    player.set_axis(GamepadAxis::LeftStickY, -0.08);
    player.set_axis(GamepadAxis::RightStickY, 0.12);
    player.set_button(GamepadButton::RightTrigger2, 0.07);
    assert_eq!((player.editor.wait().hand().device, player.editor.hand().disc), (Device::Mouse, None));

    player.tilt(GamepadAxis::LeftStickX, 1.0, 3);
    let flown = player.disc();
    (0..300).for_each(|_| _ = player.editor.wait());
    assert_eq!(player.disc(), flown);
}

#[test]
fn a_second_gamepad_has_a_disc_and_an_undo_of_its_own() {
    let mut first = Player::new(Editor::new());
    first.tap(GamepadButton::South);
    let disc = first.disc();
    let mut second = Player::new(first.editor);
    second.tilt(GamepadAxis::LeftStickX, 1.0, 10);
    second.tap(GamepadButton::South);
    assert_eq!((second.disc(), second.editor.scene().elements.len()), (disc, 2));
    second.taps(&[GamepadButton::Select; 2]);
    let scene = second.editor.scene();
    assert!(leaves(&scene.elements).iter().map(|left| left.position.coords).eq([disc.translation.vector]));
}
