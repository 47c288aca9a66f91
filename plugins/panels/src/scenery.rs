//! The sun and the cut-away.

use bevy::prelude::DetectChangesMut;
use bevy_egui::egui::{Slider, Ui};
use controls::{Command, Request};

use crate::{context::PanelContext, theme::section};

pub(crate) fn show(ui: &mut Ui, app: &mut PanelContext) {
    let mut view = app.view.clone();
    section(ui, "Sun and view", false, |ui| {
        let mut preferences = app.preferences.clone();
        ui.horizontal(|ui| {
            ui.checkbox(&mut view.sun.shadows, "Shadows");
            ui.checkbox(&mut preferences.clay, "Clay").on_hover_text("Show the model all white");
            ui.checkbox(&mut preferences.dark, "Dark panels");
        });
        app.preferences.set_if_neq(preferences);
        ui.add(Slider::new(&mut view.sun.hour, 4.0..=20.0).max_decimals(1).text("solar hour"));
        ui.add(Slider::new(&mut view.sun.month, 1..=12).text("month"));
        ui.add(Slider::new(&mut view.sun.latitude, -90.0..=90.0).max_decimals(0).text("° north"));
        ui.checkbox(&mut view.parallel, "Parallel projection");
        app.on_click(ui.checkbox(&mut view.cutaway.is_some(), "Cut-away"), Command::Ask(Request::ToggleCutaway));
        if let Some(cutaway) = &mut view.cutaway {
            ui.add(Slider::new(&mut cutaway.share, 0.0..=1.0).text("kept"));
        }
    });
    app.view.set_if_neq(view);
}
