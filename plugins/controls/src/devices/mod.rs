//! Keys, mouse and gamepad as intents.

mod desk;
mod gamepad;

use bevy::{
    input::gamepad::{GamepadButtonStateChangedEvent, GamepadConnectionEvent},
    prelude::*,
    window::WindowEvent,
};
pub use gamepad::PadAction;
use model::EditSystems;

use crate::Named;

/// What the panels keep from the tools.
#[derive(Resource, Debug, Default)]
#[non_exhaustive]
pub struct Covered {
    /// Where panels and windows lie, in pixels.
    pub areas: Vec<Rect>,
    /// Whether text is being typed into a panel, or a question is open.
    pub keyboard: bool,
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
        .init_resource::<gamepad::FlownDisc>()
        .init_resource::<gamepad::Turning>()
        .add_systems(
            Update,
            (desk::read, gamepad::greet, gamepad::fly, gamepad::read_buttons, gamepad::turn)
                .chain()
                .in_set(EditSystems::Read),
        );
}
