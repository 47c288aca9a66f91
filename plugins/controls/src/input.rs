//! The devices, and what a pointer can do.

use geometry::Point2;

/// What is in the user's hand.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Device {
    /// A mouse or pen, with the keyboard.
    #[default]
    Mouse,
    /// A gamepad that flies a virtual disc.
    Gamepad,
    /// The tracked disc, with its remote.
    Disc,
}

/// The keys that change what the pointer does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Modifiers {
    /// Shift.
    pub shift: bool,
    /// Control, or Command on a Mac.
    pub control: bool,
}

/// What the pointer did, at a pixel of the window.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pointer {
    /// It moved over the model, or anywhere with its button down.
    Moved(Point2),
    /// Its button went down.
    Pressed(Point2),
    /// Its button came up.
    Released(Point2),
    /// It left the model, for a panel or for outside.
    Left,
}
