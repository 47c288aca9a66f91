//! A gamepad flies a virtual disc, or lends its buttons to the tracked one.

use bevy::{
    ecs::system::SystemParam,
    input::gamepad::{GamepadButtonStateChangedEvent, GamepadConnection, GamepadConnectionEvent},
    prelude::*,
};
use geometry::{Motion, Point, Rotation, Vector};
use mocap::{Action, Gesture};
use model::{Document, Notices, Rebuilt};
use tracking::Tracking;

use crate::{Command, Covered, Device, Intent, Preferences, Rebinding, Request, Session, Viewpoint};

/// At full tilt the disc crosses this many pixels a second, whatever the zoom.
const PIXELS_A_SECOND: f64 = 420.0;

/// At full tilt the disc or the view turns this many radians a second.
const TURN_A_SECOND: f64 = 2.0;

/// A stalled frame must not throw the disc further than this many seconds of flight.
const LONGEST_FRAME: f64 = 0.1;

/// An action that has a gamepad button.
#[derive(Debug)]
#[non_exhaustive]
pub struct PadAction {
    /// Its name in the preferences file, and for the user.
    pub id: &'static str,
    /// Its button until the user picks another.
    pub usual_button: &'static str,
    action: Action,
    /// The button of the remote that does the same.
    on_remote: &'static str,
}

impl PadAction {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self::new("place", "South", Action::Place, "A"),
        Self::new("grab", "East", Action::Grab, "B"),
        Self::new("delete", "West", Action::Delete, "One"),
        Self::new("flip", "North", Action::Flip, "Two"),
        Self::new("undo", "Select", Action::Undo, "Minus"),
        Self::new("redo", "Start", Action::Redo, "Plus"),
        Self::new("menu", "RightTrigger", Action::Menu, "Home"),
        Self::new("up", "DPadUp", Action::Up, "Up"),
        Self::new("down", "DPadDown", Action::Down, "Down"),
        Self::new("left", "DPadLeft", Action::Left, "Left"),
        Self::new("right", "DPadRight", Action::Right, "Right"),
    ];

    const fn new(id: &'static str, usual_button: &'static str, action: Action, on_remote: &'static str) -> Self {
        Self { id, usual_button, action, on_remote }
    }
}

/// The virtual disc.
#[derive(Resource)]
pub(super) struct FlownDisc {
    /// None until it is first flown, when it appears in the middle of the view.
    position: Option<Point>,
    /// About the upright, about its level diameter, and about its normal.
    angles: Vector,
}

impl Default for FlownDisc {
    fn default() -> Self {
        Self { position: None, angles: Vector::new(0.0, std::f64::consts::FRAC_PI_2, 0.0) }
    }
}

impl FlownDisc {
    fn position(&mut self, viewpoint: &Viewpoint) -> &mut Point {
        self.position.get_or_insert(Point::new(viewpoint.focus.x, viewpoint.focus.y, 1.5))
    }

    fn pose(&mut self, viewpoint: &Viewpoint) -> Motion {
        let about = |axis: Vector, angle: f64| Rotation::from_scaled_axis(axis * angle);
        let rotation =
            about(Vector::z(), self.angles.x) * about(Vector::x(), self.angles.y) * about(Vector::z(), self.angles.z);
        Motion::from_parts(self.position(viewpoint).coords.into(), rotation)
    }
}

pub(super) fn greet(
    mut events: MessageReader<GamepadConnectionEvent>,
    session: Res<Session>,
    mut notices: ResMut<Notices>,
    mut intents: MessageWriter<Intent>,
) {
    for event in events.read() {
        if let GamepadConnection::Connected { name, .. } = &event.connection {
            notices.tell(format!("{name} is connected: move a stick to fly the disc"));
            continue;
        }
        notices.warn("The gamepad is disconnected");
        if session.device == Device::Gamepad {
            intents.write_batch(
                [Gesture::Released(Action::Grab), Gesture::Moved(None)]
                    .map(|gesture| Intent::Hand(Device::Gamepad, gesture)),
            );
        }
    }
}

#[derive(SystemParam)]
pub(super) struct Surroundings<'w, 's> {
    time: Res<'w, Time>,
    viewpoint: Res<'w, Viewpoint>,
    session: Res<'w, Session>,
    rebuilt: Res<'w, Rebuilt>,
    document: Document<'w, 's>,
}

pub(super) fn fly(
    pads: Query<&Gamepad>,
    around: Surroundings,
    mut disc: ResMut<FlownDisc>,
    mut intents: MessageWriter<Intent>,
) {
    let Surroundings { time, viewpoint, session, rebuilt, document } = around;
    let seconds = time.delta_secs_f64().min(LONGEST_FRAME);
    // Squaring a stick's tilt leaves fine control near its middle.
    let eased = |stick: Vec2| (stick * stick.length().min(1.0)).as_dvec2() * seconds;
    for pad in &pads {
        let (left, right) = (eased(pad.left_stick()), eased(pad.right_stick()) * TURN_A_SECOND);
        let pull = |trigger: GamepadButton| f64::from(pad.get(trigger).unwrap_or(0.0)).powi(2) * seconds;
        let lift = pull(GamepadButton::RightTrigger2) - pull(GamepadButton::LeftTrigger2);
        if left.length() + right.length() + lift.abs() == 0.0 {
            continue;
        } else if let Some(menu) = session.menu {
            let (stick, count) = (pad.left_stick(), menu.entries(&document, &rebuilt, &session).len().max(1));
            let share = (stick.x.atan2(stick.y) / std::f32::consts::TAU).rem_euclid(1.0);
            let index = (share * count as f32).round() as usize % count;
            intents.write_batch((stick.length() > 0.6).then_some(Intent::Command(Command::PointAt(index))));
            continue;
        } else if pad.pressed(GamepadButton::LeftTrigger) {
            intents.write(Intent::Command(Command::Ask(Request::Orbit(Vector::new(right.x, right.y, -left.y)))));
            disc.angles.z -= left.x * TURN_A_SECOND;
        } else {
            let (across, speed) = (viewpoint.frame.right, PIXELS_A_SECOND * viewpoint.pixel_size(&viewpoint.focus));
            let position = disc.position(&viewpoint);
            *position += (across * left.x + Vector::z().cross(&across) * left.y + Vector::z() * lift) * speed;
            position.z = position.z.max(0.0);
            disc.angles += Vector::new(right.x, -right.y, 0.0);
        }
        intents.write(Intent::Hand(Device::Gamepad, Gesture::Moved(Some(disc.pose(&viewpoint)))));
    }
}

#[derive(SystemParam)]
pub(super) struct Bindings<'w> {
    covered: ResMut<'w, Covered>,
    preferences: ResMut<'w, Preferences>,
}

pub(super) fn read_buttons(
    mut events: MessageReader<GamepadButtonStateChangedEvent>,
    Bindings { mut covered, mut preferences }: Bindings,
    around: Surroundings,
    tracking: Res<Tracking>,
    mut disc: ResMut<FlownDisc>,
    mut intents: MessageWriter<Intent>,
) {
    for event in events.read() {
        let (button, is_down) = (format!("{:?}", event.button), event.state.is_pressed());
        if let Some(Rebinding::Button(action)) = covered.rebinding.take_if(|_| is_down) {
            preferences.bind_button(action, &button);
        } else if let Some(bound) = PadAction::ALL.iter().find(|action| preferences.button(action) == button) {
            if around.session.device == Device::Disc {
                // Through the stream, it keeps its place among the poses and is recorded.
                tracking.hub().send(mocap::Message::Button(mocap::Button {
                    device: "gamepad".into(),
                    button: bound.on_remote.into(),
                    pressed: is_down,
                    time: None,
                }));
            } else {
                let gesture = if is_down {
                    Gesture::Pressed(bound.action, Some(disc.pose(&around.viewpoint)))
                } else {
                    Gesture::Released(bound.action)
                };
                intents.write(Intent::Hand(Device::Gamepad, gesture));
            }
        }
    }
}
