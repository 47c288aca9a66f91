//! A button for each tool.

use bevy_egui::egui::{Button, Ui};
use controls::{Command, Tool};

use crate::{board::Board, theme::section};

pub(crate) fn show(ui: &mut Ui, board: &mut Board) {
    let mut tools = Tool::all(&board.session);
    tools.insert(tools.iter().position(|&tool| tool == Tool::Sweep).unwrap_or(0), Tool::Sketch);
    section(ui, "Tools", true, |ui| {
        for family in tools.chunk_by(|a, b| a.family() == b.family()) {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = [3.0, 3.0].into();
                for &tool in family {
                    let mut response =
                        ui.add(Button::new(tool.label(&board.session)).selected(tool == board.session.tool));
                    let key = board.key_of(&Command::UseTool(tool));
                    if !key.is_empty() {
                        response = response.on_hover_text(format!("Key: {key}"));
                    }
                    board.on_click(response, Command::UseTool(tool));
                }
            });
            ui.add_space(3.0);
        }
        ui.horizontal(|ui| {
            board.on_click(ui.checkbox(&mut { board.session.snapping }, "Snap"), Command::ToggleSnapping);
            if matches!(board.session.tool, Tool::Segment(_)) {
                board.on_click(ui.checkbox(&mut { board.session.cutting }, "Cut, not add"), Command::ToggleCutting);
            }
        });
    });
}
