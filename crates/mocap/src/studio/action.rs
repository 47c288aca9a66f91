//! What buttons ask for.

use serde::{Deserialize, Serialize};

/// What a button asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Action {
    /// Put something at the disc, or choose in the menu.
    Place,
    /// Carry the nearest thing while held.
    Grab,
    /// Take back the last edit.
    Undo,
    /// Make it again.
    Redo,
    /// Remove the nearest thing.
    Delete,
    /// Turn the nearest element to face the other way.
    Flip,
    /// Open or close the menu.
    Menu,
    /// The direction pad, up.
    Up,
    /// The direction pad, down.
    Down,
    /// The direction pad, left.
    Left,
    /// The direction pad, right.
    Right,
}

impl Action {
    /// The action of a Wii remote's button.
    pub(crate) fn of_button(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "a" => Self::Place,
            "b" => Self::Grab,
            "minus" | "-" => Self::Undo,
            "plus" | "+" => Self::Redo,
            "one" | "1" => Self::Delete,
            "two" | "2" => Self::Flip,
            "home" => Self::Menu,
            "up" => Self::Up,
            "down" => Self::Down,
            "left" => Self::Left,
            "right" => Self::Right,
            _ => return None,
        })
    }
}
