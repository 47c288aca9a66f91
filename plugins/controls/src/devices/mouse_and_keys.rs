//! The mouse and the keyboard, read as one ordered stream so that a slow frame changes nothing.

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
    window::WindowEvent,
};
use geometry::Point2;

use crate::{Command, Covered, Intent, Modifiers, Named, Pointer, Preferences, Rebinding, User, Walk};

#[derive(Default)]
pub(super) struct MouseState {
    pixel: Vec2,
    modifiers: Modifiers,
    alt: bool,
    /// Whether the button went down over the model.
    is_pressed: bool,
    is_over_model: bool,
}

pub(super) fn read(
    mut events: MessageReader<WindowEvent>,
    mut mouse: Local<MouseState>,
    mut covered: ResMut<Covered>,
    mut preferences: ResMut<Preferences>,
    mut notices: ResMut<model::Notices>,
    (hand, walk): (User, Res<Walk>),
    mut intents: MessageWriter<Intent>,
) {
    let mut is_typing = !hand.typed.is_empty();
    let mut events = events.read().peekable();
    while let Some(event) = events.next() {
        let before = mouse.modifiers;
        let pointer = match event {
            // Only the last of a run of moves matters.
            WindowEvent::CursorMoved(_) if matches!(events.peek(), Some(WindowEvent::CursorMoved(_))) => None,
            WindowEvent::CursorMoved(moved) => mouse.move_to(moved.position, &covered),
            WindowEvent::CursorLeft(_) if !mouse.is_pressed => Some(Pointer::Left),
            WindowEvent::MouseButtonInput(input) if input.button == MouseButton::Left => {
                mouse.click(input.state.is_pressed(), &covered)
            }
            WindowEvent::KeyboardFocusLost(_) => {
                (mouse.modifiers, mouse.alt) = Default::default();
                None
            }
            WindowEvent::KeyboardInput(input) => {
                if let Some(key) = mouse.key(input) {
                    if let Some(Rebinding::Key(named)) = covered.rebinding.take() {
                        if let Some(loser) = preferences.bind_key(named, if key == "Escape" { "" } else { &key }) {
                            notices.warn(format!("{key} was the key of “{}”, which now has none", loser.label));
                        }
                    } else if let Some(command) = mouse
                        .command(input, &key, is_typing, &preferences)
                        .filter(|command| !covered.keyboard && (walk.0.is_none() || matches!(command, Command::Ask(_))))
                    {
                        is_typing = matches!(command, Command::Type(_)) || (is_typing && command == Command::StepBack);
                        intents.write(Intent::Command(command));
                    }
                }
                (mouse.modifiers != before && mouse.is_over_model && !is_typing).then(|| Pointer::Moved(mouse.point()))
            }
            _ => None,
        };
        intents
            .write_batch(pointer.filter(|_| walk.0.is_none()).map(|pointer| Intent::Pointer(pointer, mouse.modifiers)));
    }
}

impl MouseState {
    fn point(&self) -> Point2 {
        Point2::new(self.pixel.x.into(), self.pixel.y.into())
    }

    fn move_to(&mut self, pixel: Vec2, covered: &Covered) -> Option<Pointer> {
        let was_over_model = std::mem::replace(&mut self.is_over_model, self.is_pressed || !covered.covers(pixel));
        self.pixel = pixel;
        if self.is_over_model { Some(Pointer::Moved(self.point())) } else { was_over_model.then_some(Pointer::Left) }
    }

    fn click(&mut self, is_down: bool, covered: &Covered) -> Option<Pointer> {
        let was_pressed = std::mem::replace(&mut self.is_pressed, is_down && !covered.covers(self.pixel));
        if self.is_pressed {
            Some(Pointer::Pressed(self.point()))
        } else {
            was_pressed.then(|| Pointer::Released(self.point()))
        }
    }

    /// Notes a modifier, or names any other key that went down, as in `Ctrl+Shift+G`.
    fn key(&mut self, input: &KeyboardInput) -> Option<String> {
        use KeyCode::{AltLeft, ControlLeft, ControlRight, ShiftLeft, ShiftRight, SuperLeft, SuperRight};
        let is_down = input.state.is_pressed();
        match input.key_code {
            ShiftLeft | ShiftRight => self.modifiers.shift = is_down,
            ControlLeft | ControlRight | SuperLeft | SuperRight => self.modifiers.control = is_down,
            AltLeft => self.alt = is_down,
            code if is_down => {
                let name = match &input.logical_key {
                    Key::Character(text) if text.is_ascii() => text.to_uppercase(),
                    // On a layout without Latin letters, a key is known by its place.
                    _ => format!("{code:?}").replace("Numpad", "").replace("Key", "").replace("Digit", ""),
                };
                let held = [(self.modifiers.control, "Ctrl+"), (self.alt, "Alt+"), (self.modifiers.shift, "Shift+")];
                return Some(
                    held.iter()
                        .filter(|(is_held, _)| *is_held)
                        .map(|(_, prefix)| *prefix)
                        .chain([name.as_str()])
                        .collect(),
                );
            }
            _ => {}
        }
        None
    }

    /// A digit, sign or point starts a typed length, and then letters go on with it.
    fn command(&self, input: &KeyboardInput, key: &str, is_typing: bool, preferences: &Preferences) -> Option<Command> {
        let letter = input.text.as_ref().and_then(|text| text.chars().next()).filter(|letter| !letter.is_control());
        let typed = letter.filter(|&letter| !self.modifiers.control && (is_typing || "0123456789.,-".contains(letter)));
        let bound =
            || Named::all().iter().find(|named| preferences.key(named) == key).map(|named| named.command.clone());
        let is_repeatable =
            |command: &Command| matches!(command, Command::Undo | Command::Redo | Command::CycleTool(_));
        typed.map(Command::Type).or_else(bound).filter(|command| !input.repeat || is_repeatable(command))
    }
}
