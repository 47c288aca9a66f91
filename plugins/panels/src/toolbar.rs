//! An icon for each tool, in the order in which a house needs them.

use bevy_egui::egui::{Align2, Button, FontId, Ui, vec2};
use controls::{Command, Device, Family, Named, Request};

use crate::{context::PanelContext, icons};

const ORDER: [Family; 7] =
    [Family::Faces, Family::Plans, Family::Openings, Family::Interior, Family::Presets, Family::Shapes, Family::Lines];

pub(crate) fn show(ui: &mut Ui, app: &mut PanelContext) {
    let (tools, in_use) = (Vec::from_iter(app.hand.toolbox().offered(Device::Mouse)), app.hand.tool());
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(1.0, 1.0);
        for family in ORDER {
            for tool in tools.iter().filter(|tool| tool.family == family) {
                button(ui, app, &tool.label, tool.id == in_use.id, Command::UseTool(tool.id));
            }
            ui.separator();
        }
        let switches = [
            (Command::ToggleConstruction, app.document.settings().construction.is_some()),
            (Command::ToggleStorey, app.hand.storey.is_some()),
            (Command::Ask(Request::ToggleWalk), app.walk.0.is_some()),
            (Command::ToggleSnapping, !app.hand.freehand),
        ];
        for (command, is_on) in switches {
            let named = Named::all().iter().find(|named| named.command == command);
            named.into_iter().for_each(|named| button(ui, app, &named.label, is_on, command.clone()));
        }
        if in_use.family == Family::Shapes {
            ui.separator();
            app.on_click(ui.checkbox(&mut { app.hand.cutting }, "Cut"), Command::ToggleCutting);
        }
    });
}

/// A preset of the user's has its first letters for an icon.
fn button(ui: &mut Ui, app: &mut PanelContext, label: &str, is_on: bool, command: Command) {
    let response = ui.add(Button::selectable(is_on, "").min_size(vec2(32.0, 30.0)));
    let ink = if is_on { ui.visuals().hyperlink_color } else { ui.visuals().text_color() };
    let place = bevy_egui::egui::Rect::from_center_size(response.rect.center(), vec2(22.0, 22.0));
    if !icons::paint(ui.painter(), place, label, ink) {
        ui.painter().text(
            place.center(),
            Align2::CENTER_CENTER,
            String::from_iter(label.chars().take(2)),
            FontId::proportional(15.0),
            ink,
        );
    }
    let tip = match app.key_of(&command) {
        "" => label.to_owned(),
        key => format!("{label}  ({key})"),
    };
    app.on_click(response.on_hover_text(tip), command);
}
