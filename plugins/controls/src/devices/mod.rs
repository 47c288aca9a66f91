//! Keys, mouse and gamepad as intents.

mod gamepad;
mod mouse_and_keys;
mod walking;

use bevy::{
    input::gamepad::{GamepadButtonStateChangedEvent, GamepadConnectionEvent},
    prelude::*,
    window::WindowEvent,
};
pub use gamepad::PadAction;
use model::{Dragging, EditSystems};

use crate::{Hand, Named};

/// What the panels keep from the tools.
#[derive(Resource, Debug, Default)]
#[non_exhaustive]
pub struct Covered {
    /// Where panels and windows lie, in pixels.
    pub areas: Vec<Rect>,
    /// Whether text is being typed into a panel, or a question is open.
    pub keyboard: bool,
    /// Whether a number is being dragged in a panel.
    pub is_dragging: bool,
    /// What the next key or gamepad button will be bound to.
    pub rebinding: Option<Rebinding>,
}

impl Covered {
    /// Whether a panel lies at `pixel`.
    pub fn covers(&self, pixel: Vec2) -> bool {
        self.areas.iter().any(|area| area.contains(pixel))
    }
}

/// Something that waits for a key or button.
#[derive(Debug, Clone, Copy)]
pub enum Rebinding {
    /// A command, for a key.
    Key(&'static Named),
    /// An action, for a gamepad button.
    Button(&'static PadAction),
}

pub(crate) fn plugin(app: &mut App) {
    // With no window, nothing else registers these.
    app.add_message::<WindowEvent>()
        .add_message::<GamepadButtonStateChangedEvent>()
        .add_message::<GamepadConnectionEvent>()
        .init_resource::<Covered>()
        .add_systems(
            Update,
            (
                mouse_and_keys::read,
                gamepad::greet,
                gamepad::assign,
                gamepad::fly,
                gamepad::read_buttons,
                gamepad::turn,
                walking::steer,
            )
                .chain()
                .in_set(EditSystems::Read),
        );
}

pub(crate) fn note_dragging(
    hands: Query<(&Hand, Option<&gamepad::Turning>)>,
    covered: Res<Covered>,
    mut dragging: ResMut<Dragging>,
) {
    let is_dragging = |(hand, turning): (&Hand, Option<&gamepad::Turning>)| {
        hand.is_moving_something() || turning.is_some_and(gamepad::Turning::is_held)
    };
    dragging.set_if_neq(Dragging(hands.iter().any(is_dragging) || covered.is_dragging));
}
