//! The menus along the top.

use bevy_egui::egui::{Align, Button, Layout, MenuBar, RichText, Ui};
use controls::{Command, Named, Request};
use tracking::SourceStatus;

use crate::context::PanelContext;

pub(crate) fn show(ui: &mut Ui, app: &mut PanelContext) {
    MenuBar::new().ui(ui, |ui| {
        for menu in ["File", "Edit", "Arrange", "Model", "Building", "Inside", "View", "Help"] {
            ui.menu_button(menu, |ui| Named::in_menu(menu).for_each(|named| entry(ui, app, named)));
        }
        ui.separator();
        app.on_click(
            ui.button("Find a command").on_hover_text(app.key_of(&Command::Ask(Request::Search))),
            Command::Ask(Request::Search),
        );
        let guests = app.guests.iter().filter(|(_, hand, _)| hand.disc.is_some()).count();
        let label = if guests == 0 { "Use a phone".into() } else { format!("Guests: {guests}") };
        app.on_click(ui.button(label), Command::Ask(Request::Phones));
        if app.tracking.hub().statuses().iter().any(SourceStatus::is_replaying) {
            replay_speed(ui, app);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(RichText::new(title(app)).weak()));
    });
}

fn entry(ui: &mut Ui, app: &mut PanelContext, named: &Named) {
    let step = match named.command {
        Command::Undo => app.hand.history().undo_label(),
        Command::Redo => app.hand.history().redo_label(),
        _ => Some(""),
    };
    let button =
        Button::new(format!("{} {}", named.label, step.unwrap_or_default())).shortcut_text(app.preferences.key(named));
    app.on_click(ui.add_enabled(step.is_some(), button), named.command.clone());
}

fn replay_speed(ui: &mut Ui, app: &PanelContext) {
    let hub = app.tracking.hub();
    ui.separator();
    ui.weak("Replay");
    for (speed, name) in [(0.0, "Pause"), (0.5, "½×"), (1.0, "1×"), (2.0, "2×"), (4.0, "4×")] {
        if ui.add(Button::new(name).selected(hub.replay_speed() == speed)).clicked() {
            hub.set_replay_speed(speed);
        }
    }
}

fn title(app: &PanelContext) -> String {
    let name =
        app.file.path().and_then(|path| path.file_name()).map_or("Untitled".into(), |name| name.to_string_lossy());
    format!("{name}{}", if app.is_unsaved() { ", not saved" } else { "" })
}
