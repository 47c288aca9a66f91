//! Keys, mouse and gamepad while someone walks through the model.

use bevy::{prelude::*, window::WindowEvent};
use geometry::Vector2;
use model::Built;

use super::gamepad::Sticks;
use crate::{Covered, Walk};

/// A drag turns the view by this many radians for each pixel.
const DRAG: f64 = 0.004;
/// A stalled frame must not carry anyone through a wall.
const LONGEST_FRAME: f64 = 0.2;

pub(super) fn steer(
    (keys, mouse, pads): (Option<Res<ButtonInput<KeyCode>>>, Option<Res<ButtonInput<MouseButton>>>, Query<&Gamepad>),
    (mut events, covered): (MessageReader<WindowEvent>, Res<Covered>),
    (built, time): (Built, Res<Time>),
    mut walk: ResMut<Walk>,
) {
    let moves =
        events.read().filter_map(|event| if let WindowEvent::CursorMoved(moved) = event { moved.delta } else { None });
    let dragged = moves.sum::<Vec2>().as_dvec2();
    let (Some(mut walker), Some(keys), Some(mouse)) = (walk.0, keys, mouse) else { return };
    if keys.just_pressed(KeyCode::Escape) || pads.iter().any(|pad| pad.just_pressed(GamepadButton::East)) {
        return walk.0 = None;
    }
    use KeyCode::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, KeyA, KeyD, KeyS, KeyW, PageDown, PageUp};
    let held = |codes: &[KeyCode]| {
        f64::from(!covered.keyboard && codes.iter().any(|&code| keys.pressed(code) || keys.just_pressed(code)))
    };
    let mut stride = Vector2::new(held(&[KeyD]) - held(&[KeyA]), held(&[KeyW, ArrowUp]) - held(&[KeyS, ArrowDown]));
    let mut turn = Vector2::new(held(&[ArrowLeft]) - held(&[ArrowRight]), held(&[PageUp]) - held(&[PageDown]));
    for Sticks { left, right, .. } in pads.iter().map(Sticks::of) {
        stride += Vector2::new(left.x.into(), left.y.into());
        turn += Vector2::new((-right.x).into(), right.y.into());
    }
    if mouse.get_pressed().next().is_some() && !covered.is_dragging {
        walker.turn(Vector2::new(-dragged.x, -dragged.y) * DRAG);
    }
    walker.advance(&built, stride.cap_magnitude(1.0), turn, time.delta_secs_f64().min(LONGEST_FRAME));
    if walk.0 != Some(walker) {
        walk.0 = Some(walker);
    }
}
