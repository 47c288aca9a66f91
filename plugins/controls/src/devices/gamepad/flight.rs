//! The virtual disc, which sticks and triggers fly.

use bevy::prelude::*;
use geometry::{Motion, Point, Rotation, Vector};
use mocap::Gesture;

use super::PadContext;
use crate::{Command, Hand, Intent, Request, Viewpoint};

/// At full tilt the disc crosses this many pixels a second, whatever the zoom.
const PIXELS_A_SECOND: f64 = 420.0;

/// At full tilt the disc or the view turns this many radians a second.
const TURN_A_SECOND: f64 = 2.0;

/// While snapping, the disc goes in steps of at least this many pixels, and turns in steps of this many degrees.
const LEAST_STEP: f64 = 3.0;
const TURN_STEP: f64 = 5.0;

/// A worn stick rests up to this far off its middle, and a trigger this far in.
const STICK_DEAD_ZONE: f32 = 0.15;
const TRIGGER_DEAD_ZONE: f32 = 0.08;

/// How far a gamepad's sticks and triggers are pushed. Each is exactly zero within its dead zone.
pub(in crate::devices) struct Sticks {
    pub left: Vec2,
    pub right: Vec2,
    /// Left and right.
    triggers: [f32; 2],
}

impl Sticks {
    pub fn of(pad: &Gamepad) -> Self {
        let tilt = |stick: Vec2| if stick.length() < STICK_DEAD_ZONE { Vec2::ZERO } else { stick };
        let pull = |trigger: GamepadButton| pad.get(trigger).filter(|&pull| pull >= TRIGGER_DEAD_ZONE).unwrap_or(0.0);
        let triggers = [GamepadButton::LeftTrigger2, GamepadButton::RightTrigger2].map(pull);
        Self { left: tilt(pad.left_stick()), right: tilt(pad.right_stick()), triggers }
    }

    pub fn is_at_rest(&self) -> bool {
        self.left == Vec2::ZERO && self.right == Vec2::ZERO && self.triggers == [0.0; 2]
    }
}

#[derive(Component)]
pub(in crate::devices) struct FlownDisc {
    /// None until it is first flown, when it appears in the middle of the view.
    position: Option<Point>,
    /// Where it is shown. An axis keeps its value until it is flown along, so that zooming moves nothing.
    on_grid: Point,
    /// In degrees: about the upright, about its level diameter, and about its normal.
    angles: Vector,
}

impl Default for FlownDisc {
    fn default() -> Self {
        Self { position: None, on_grid: Point::origin(), angles: Vector::new(0.0, 90.0, 0.0) }
    }
}

impl FlownDisc {
    fn shift(&mut self, by: Vector, viewpoint: &Viewpoint, hand: &Hand) {
        let is_new = self.position.is_none();
        let position = self.position.get_or_insert(Point::new(viewpoint.focus.x, viewpoint.focus.y, 1.5));
        *position += by;
        position.z = position.z.max(0.0);
        let step = hand.step_over(LEAST_STEP * viewpoint.pixel_size(&viewpoint.focus));
        for axis in (0..3).filter(|&axis| is_new || by[axis] != 0.0) {
            self.on_grid[axis] = hand.in_steps(position[axis], step);
        }
    }

    pub fn pose(&mut self, viewpoint: &Viewpoint, hand: &Hand) -> Motion {
        self.shift(Vector::zeros(), viewpoint, hand);
        let about = |axis: Vector, degrees: f64| {
            Rotation::from_scaled_axis(axis * hand.in_steps(degrees, TURN_STEP).to_radians())
        };
        let rotation =
            about(Vector::z(), self.angles.x) * about(Vector::x(), self.angles.y) * about(Vector::z(), self.angles.z);
        Motion::from_parts(self.on_grid.coords.into(), rotation)
    }

    /// Turns it counter-clockwise to the next point of the compass.
    pub fn turn_a_quarter(&mut self) {
        self.angles.x = ((self.angles.x + TURN_STEP / 2.0) / 90.0).floor() * 90.0 + 90.0;
    }

    /// Takes it from upright to a slope of 45°, from a slope to level, and from level to upright.
    pub fn tilt_a_step(&mut self) {
        self.angles.y = match self.angles.y.rem_euclid(360.0) {
            50.0..180.0 => 45.0,
            5.0..50.0 => 0.0,
            _ => 90.0,
        };
    }
}

/// The level direction in which the left stick flies the disc.
fn course(stick: bevy::math::DVec2, viewpoint: &Viewpoint, hand: &Hand) -> Vector {
    let (mut across, mut stick) = (viewpoint.frame.right, stick);
    if !hand.freehand {
        // Buildings are mostly square, and no thumb holds a line: keep to the axes, unless a diagonal is plainly meant.
        across = Vector::ith(across.iamax(), across[across.iamax()].signum());
        stick = stick.map(|part| if part.abs() < 0.4 * stick.abs().max_element() { 0.0 } else { part });
    }
    across * stick.x + Vector::z().cross(&across) * stick.y
}

pub(in crate::devices) fn fly(
    pads: Query<(Entity, &Gamepad)>,
    context: PadContext,
    mut discs: Query<&mut FlownDisc>,
    mut intents: MessageWriter<Intent>,
) {
    let (seconds, viewpoint) = (context.seconds(), &*context.viewpoint);
    // Squaring a stick's tilt leaves fine control near its middle.
    let eased = |stick: Vec2| (stick * stick.length().min(1.0)).as_dvec2() * seconds;
    for (pad, player) in pads.iter().filter_map(|(entity, pad)| Some((pad, context.holder(entity)?))) {
        let (sticks, hand, Ok(mut disc)) = (Sticks::of(pad), player.hand, discs.get_mut(player.entity)) else {
            continue;
        };
        let (left, right) = (eased(sticks.left), eased(sticks.right) * TURN_A_SECOND);
        let [down, up] = sticks.triggers.map(|pull| f64::from(pull).powi(2) * seconds);
        let lift = up - down;
        if left.length() + right.length() + lift.abs() == 0.0 {
            continue;
        } else if let Some(menu) = hand.menu {
            let (stick, count) = (sticks.left, context.entries(&player, menu).len().max(1));
            let share = (stick.x.atan2(stick.y) / std::f32::consts::TAU).rem_euclid(1.0);
            let index = (share * count as f32).round() as usize % count;
            intents.write_batch((stick.length() > 0.6).then(|| player.command(Command::PointAt(index))));
            continue;
        } else if pad.pressed(GamepadButton::LeftTrigger) {
            intents.write(Intent::Command(Command::Ask(Request::Orbit(Vector::new(right.x, right.y, -left.y)))));
            disc.angles.z -= (left.x * TURN_A_SECOND).to_degrees();
        } else {
            let speed = PIXELS_A_SECOND * viewpoint.pixel_size(&viewpoint.focus);
            disc.shift((course(left, viewpoint, hand) + Vector::z() * lift) * speed, viewpoint, hand);
            disc.angles += Vector::new(right.x, -right.y, 0.0).map(f64::to_degrees);
        }
        intents.write(player.gesture(Gesture::Moved(Some(disc.pose(viewpoint, hand)))));
    }
}
