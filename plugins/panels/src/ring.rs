//! The ring menu on the screen.

use std::f32::consts::TAU;

use bevy_egui::egui::{self, Align2, Area, Button, Color32, FontId, Rect, RichText, Sense, Stroke, vec2};
use controls::{Command, Entry};

use crate::{
    context::PanelContext,
    theme::{ACCENT, INK, PAPER},
};

pub(crate) fn show(context: &egui::Context, app: &mut PanelContext, free: Rect) {
    let Some(menu) = app.hand.menu else { return };
    let entries = menu.entries(&app.document, &app.built, &app.hand, app.hand.toolbox());
    Area::new("ring".into()).fixed_pos(free.min).fade_in(false).show(context, |ui| {
        app.on_click(ui.allocate_rect(free, Sense::click()), Command::ToggleMenu);
        // Wider than tall, as the labels are, and open in the middle so that a field's effect shows.
        let reach = vec2((free.width() / 2.0 - 110.0).min(330.0), (free.height() / 2.0 - 30.0).min(250.0));
        ui.painter().add(egui::Shape::ellipse_stroke(
            free.center(),
            reach,
            Stroke::new(44.0, INK.gamma_multiply(0.14)),
        ));
        ui.painter().text(
            free.center() - vec2(0.0, reach.y - 50.0),
            Align2::CENTER_CENTER,
            menu.page.unwrap_or_default(),
            FontId::proportional(22.0),
            INK,
        );
        for (index, entry) in entries.iter().enumerate() {
            let text = entry.text(app.hand.units) + if matches!(entry, Entry::Page(_)) { " ⏵" } else { "" };
            let (fill, ink) = if index == menu.at { (ACCENT, Color32::WHITE) } else { (PAPER, INK) };
            let width = ui.painter().layout_no_wrap(text.clone(), FontId::proportional(18.0), ink).size().x + 24.0;
            let angle = TAU * index as f32 / entries.len() as f32;
            let place =
                Rect::from_center_size(free.center() + reach * vec2(angle.sin(), -angle.cos()), vec2(width, 32.0));
            let response =
                ui.put(place, Button::new(RichText::new(text).size(18.0).color(ink)).fill(fill).corner_radius(16.0));
            if response.clicked() || (response.hovered() && ui.input(|input| input.pointer.is_moving())) {
                app.run(Command::PointAt(index));
            }
            app.on_click(response, Command::Choose);
        }
    });
}
