//! The calibration's instructions, large enough to read from across the room.

use bevy_egui::egui::{self, Align2, Area, Frame, RichText};

use crate::context::PanelContext;

pub(crate) fn show(context: &egui::Context, app: &mut PanelContext) {
    let Some(calibration) = app.tracking.studio().calibration() else { return };
    let (instruction, advice, screen) =
        (calibration.instruction(), calibration.advice(), context.viewport_rect().size());
    Area::new("calibration".into()).anchor(Align2::CENTER_CENTER, egui::Vec2::ZERO).show(context, |ui| {
        Frame::window(ui.style()).inner_margin(30.0).show(ui, |ui| {
            ui.set_width(screen.x * 0.7);
            ui.vertical_centered(|ui| {
                ui.label(RichText::new(instruction).size(screen.y / 13.0));
                ui.add_space(16.0);
                ui.label(RichText::new(advice).size(screen.y / 22.0).color(ui.visuals().hyperlink_color));
                ui.add_space(16.0);
                if ui.button("Cancel the calibration").clicked() {
                    app.tracking.set_up(|_| {}, false);
                }
            });
        });
    });
}
