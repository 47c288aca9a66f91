//! The sheet of keys and buttons, where each can be changed, and the other preferences.

use bevy::prelude::DetectChangesMut;
use bevy_egui::egui::{self, Button, DragValue, Grid, ScrollArea, Slider, Ui};
use controls::{Named, PadAction, Preferences, Rebinding};
use model::sentence;
use scene::Units;

use crate::{context::PanelContext, theme::window};

const COLUMNS: [&[&str]; 3] =
    [&["Tools", "Drawing lines", "Help"], &["Edit", "Arrange", "Model"], &["File", "View", "Building", "Inside"]];

#[derive(Default)]
pub(crate) struct Shortcuts {
    pub is_open: bool,
    /// Whether a new key was awaited as the last frame ended. Escape is then the answer, and closes nothing.
    was_waiting: bool,
}

impl Shortcuts {
    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext) {
        self.is_open &= self.was_waiting || !context.input(|input| input.key_pressed(egui::Key::Escape));
        sheet(context, app, &mut self.is_open);
        if !self.is_open {
            app.covered.rebinding = None;
        }
        self.was_waiting = matches!(app.covered.rebinding, Some(Rebinding::Key(_)));
    }
}

fn sheet(context: &egui::Context, app: &mut PanelContext, is_open: &mut bool) {
    window("Keys and preferences").open(is_open).show(context, |ui| {
        preferences(ui, app);
        ui.separator();
        ui.weak("Click a key, then press the new one. Escape leaves the command without a key.");
        let room = context.viewport_rect().size() - egui::vec2(60.0, 190.0);
        ScrollArea::both()
            .max_width(room.x)
            .max_height(room.y)
            .min_scrolled_height(room.y)
            .min_scrolled_width(room.x.min(1120.0))
            .show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    for menus in COLUMNS {
                        Grid::new(menus).show(ui, |ui| menus.iter().for_each(|menu| keys(ui, app, menu)));
                    }
                    Grid::new("gamepad").show(ui, |ui| buttons(ui, app));
                });
            });
    });
}

fn preferences(ui: &mut Ui, app: &mut PanelContext) {
    let mut preferences = app.preferences.clone();
    ui.horizontal_wrapped(|ui| {
        ui.selectable_value(&mut preferences.units, Units::Metric, "Metres");
        ui.selectable_value(&mut preferences.units, Units::Imperial, "Feet and inches");
        ui.separator();
        ui.checkbox(&mut preferences.dark, "Dark");
        ui.separator();
        let units = preferences.units;
        let storey = DragValue::new(&mut preferences.storey_height)
            .range(Preferences::STOREY_HEIGHTS)
            .speed(0.02)
            .update_while_editing(false);
        ui.label("Storey height").on_hover_text("For the floor area of bodies that are not constructed");
        ui.add(storey.custom_formatter(|metres, _| units.length(metres)).custom_parser(|text| units.parse(text)));
        ui.separator();
        ui.label("Text size");
        ui.add(Slider::new(&mut preferences.text_scale, Preferences::TEXT_SCALES).step_by(0.05));
        ui.separator();
        for (smoothing, name) in [(None, "Automatic"), (Some(true), "Smooth"), (Some(false), "Fast")] {
            ui.selectable_value(&mut preferences.smoothing, smoothing, name)
                .on_hover_text("How edges and shadows are drawn");
        }
        ui.separator();
        if ui.button("Reset keys and buttons").clicked() {
            preferences.reset_bindings();
        }
    });
    app.preferences.set_if_neq(preferences);
}

fn keys(ui: &mut Ui, app: &mut PanelContext, menu: &str) {
    heading(ui, menu);
    for named in Named::in_menu(menu) {
        let is_waiting = matches!(app.covered.rebinding, Some(Rebinding::Key(other)) if other.id == named.id);
        if binding(ui, &named.label, app.preferences.key(named), is_waiting) {
            app.covered.rebinding = Some(Rebinding::Key(named));
        }
    }
}

fn buttons(ui: &mut Ui, app: &mut PanelContext) {
    heading(ui, "Gamepad");
    for action in PadAction::ALL {
        let is_waiting = matches!(app.covered.rebinding, Some(Rebinding::Button(other)) if other.id == action.id);
        if binding(ui, &sentence(action.id), app.preferences.button_label(action.id), is_waiting) {
            app.covered.rebinding = Some(Rebinding::Button(action));
        }
    }
}

fn heading(ui: &mut Ui, text: &str) {
    ui.heading(text);
    ui.end_row();
}

/// One row, and whether it was clicked.
fn binding(ui: &mut Ui, label: &str, bound: &str, is_waiting: bool) -> bool {
    ui.label(label);
    let is_clicked = ui
        .add(Button::new(if is_waiting { "press…" } else { bound }).selected(is_waiting).min_size([40.0, 0.0].into()))
        .clicked();
    ui.end_row();
    is_clicked
}
