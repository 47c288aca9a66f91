//! A button for each tool.

use bevy_egui::egui::{Button, Ui};
use controls::{Command, Device, Family};

use crate::{context::PanelContext, theme::section};

pub(crate) fn show(ui: &mut Ui, app: &mut PanelContext) {
    let (mut tools, in_use) = (Vec::from_iter(app.hand.toolbox().offered(Device::Mouse)), app.hand.tool());
    // The ring has these last, for the sake of old recordings, but a house starts with them.
    tools.sort_by_key(|tool| !matches!(tool.family, Family::Faces | Family::Plans));
    section(ui, "Tools", true, |ui| {
        for family in tools.chunk_by(|a, b| a.family == b.family) {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = [3.0, 3.0].into();
                for tool in family {
                    let mut response = ui.add(Button::new(&tool.label).selected(tool.id == in_use.id));
                    let key = app.key_of(&Command::UseTool(tool.id));
                    if !key.is_empty() {
                        response = response.on_hover_text(format!("Key: {key}"));
                    }
                    app.on_click(response, Command::UseTool(tool.id));
                }
            });
            ui.add_space(3.0);
        }
        ui.horizontal(|ui| {
            app.on_click(ui.checkbox(&mut { !app.hand.freehand }, "Snap"), Command::ToggleSnapping);
            if in_use.family == Family::Shapes {
                app.on_click(ui.checkbox(&mut { app.hand.cutting }, "Cut, not add"), Command::ToggleCutting);
            }
        });
    });
}
