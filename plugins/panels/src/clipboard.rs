//! Cut, copy and paste in text fields. bevy_egui's own would bring all of Wayland with it.

use bevy_egui::egui::{self, Event, Key, Modifiers, OutputCommand};

/// The system's clipboard, opened at first use. Under X11, what was copied lasts as long as this does.
#[derive(Default)]
pub(crate) struct Clipboard(Option<arboard::Clipboard>);

impl Clipboard {
    /// Turns this frame's shortcuts into the events that a text field obeys.
    pub fn before_panels(&mut self, context: &egui::Context) {
        if !context.text_edit_focused() {
            return;
        }
        let is_pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::COMMAND, key));
        let pasted = is_pressed(Key::V).then(|| self.system()?.get_text().ok()).flatten();
        let events = [
            is_pressed(Key::X).then_some(Event::Cut),
            is_pressed(Key::C).then_some(Event::Copy),
            pasted.map(Event::Paste),
        ];
        context.input_mut(|input| input.events.extend(events.into_iter().flatten()));
    }

    /// Hands what a field copied to the system.
    pub fn after_panels(&mut self, context: &egui::Context) {
        for command in context.output(|output| output.commands.clone()) {
            if let OutputCommand::CopyText(text) = command {
                _ = self.system().map(|system| system.set_text(text));
            }
        }
    }

    fn system(&mut self) -> Option<&mut arboard::Clipboard> {
        self.0 = self.0.take().or_else(|| arboard::Clipboard::new().ok());
        self.0.as_mut()
    }
}
