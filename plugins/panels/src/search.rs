//! Every command in one list, which typing narrows.

use bevy_egui::egui::{self, Align2, Button, Key, Modal, Modifiers, ScrollArea, TextEdit};
use controls::Named;

use crate::context::PanelContext;

/// What has been typed, and the place of the highlighted command among those that match.
#[derive(Default)]
pub(crate) struct Search(Option<(String, usize)>);

impl Search {
    pub fn open(&mut self) {
        self.0 = Some(Default::default());
    }

    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext) {
        let Some((mut text, mut at)) = self.0.take() else { return };
        let pressed = |key: Key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let (up, down, enter) = (pressed(Key::ArrowUp), pressed(Key::ArrowDown), pressed(Key::Enter));
        let area = Modal::default_area("search".into()).anchor(Align2::CENTER_TOP, [0.0, 90.0]);
        let modal = Modal::new("search".into()).area(area).show(context, |ui| {
            ui.set_width(440.0);
            let field = ui.add(
                TextEdit::singleline(&mut text).hint_text("Type what you want to do").desired_width(f32::INFINITY),
            );
            field.request_focus();
            let found = matching(&text);
            at = if field.changed() {
                0
            } else {
                (at + usize::from(down)).saturating_sub(usize::from(up)).min(found.len().saturating_sub(1))
            };
            let mut chosen = found.get(at).filter(|_| enter).copied();
            ScrollArea::vertical().max_height(360.0).min_scrolled_height(360.0).show(ui, |ui| {
                for (place, &named) in found.iter().enumerate() {
                    let row = Button::selectable(place == at, format!("{}: {}", named.menu, named.label));
                    let response = ui.add(
                        row.shortcut_text(app.preferences.key(named)).min_size([ui.available_width(), 22.0].into()),
                    );
                    if place == at && (up || down) {
                        response.scroll_to_me(None);
                    }
                    chosen = chosen.or(response.clicked().then_some(named));
                }
            });
            if found.is_empty() {
                ui.weak("No command has those words.");
            }
            chosen
        });
        match modal.inner {
            Some(named) => app.run(named.command.clone()),
            None => self.0 = (!modal.should_close()).then_some((text, at)),
        }
    }
}

/// The commands that have all words of `text`; first those that start with it.
fn matching(text: &str) -> Vec<&'static Named> {
    let text = text.trim().to_lowercase();
    let has_words = |named: &&Named| {
        text.split(' ').all(|word| format!("{} {}", named.menu, named.label).to_lowercase().contains(word))
    };
    let mut found = Vec::from_iter(Named::all().iter().filter(has_words));
    found.sort_by_key(|named| !named.label.to_lowercase().starts_with(&text));
    found
}
