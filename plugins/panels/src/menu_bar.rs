//! The menus along the top.

use bevy_egui::egui::{Align, Button, Layout, MenuBar, RichText, Ui};
use controls::{Command, Named};
use tracking::SourceStatus;

use crate::board::Board;

pub(crate) fn show(ui: &mut Ui, board: &mut Board) {
    MenuBar::new().ui(ui, |ui| {
        for menu in ["File", "Edit", "Arrange", "Model", "View", "Help"] {
            ui.menu_button(menu, |ui| Named::in_menu(menu).for_each(|named| entry(ui, board, named)));
        }
        if board.tracking.hub().statuses().iter().any(SourceStatus::is_replaying) {
            replay_speed(ui, board);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(RichText::new(title(board)).weak()));
    });
}

fn entry(ui: &mut Ui, board: &mut Board, named: &Named) {
    let step = match named.command {
        Command::Undo => board.history.undo_label(),
        Command::Redo => board.history.redo_label(),
        _ => Some(""),
    };
    let button = Button::new(format!("{} {}", named.label, step.unwrap_or_default()))
        .shortcut_text(board.preferences.key(named));
    board.on_click(ui.add_enabled(step.is_some(), button), named.command.clone());
}

fn replay_speed(ui: &mut Ui, board: &Board) {
    let hub = board.tracking.hub();
    ui.separator();
    ui.weak("Replay");
    for (speed, name) in [(0.0, "Pause"), (0.5, "½×"), (1.0, "1×"), (2.0, "2×"), (4.0, "4×")] {
        if ui.add(Button::new(name).selected(hub.replay_speed() == speed)).clicked() {
            hub.set_replay_speed(speed);
        }
    }
}

fn title(board: &Board) -> String {
    let name =
        board.file.path().and_then(|path| path.file_name()).map_or("Untitled".into(), |name| name.to_string_lossy());
    format!("{name}{}", if board.is_unsaved() { ", not saved" } else { "" })
}
