//! The model in figures.

use bevy_egui::egui::{Grid, ProgressBar, RichText, Ui};
use model::{Built, Figures as Totals, Job, Measures};

use crate::{
    context::PanelContext,
    theme::{Colours, colour, section},
};

#[derive(Default)]
pub(crate) struct Figures {
    measurer: Job<Option<Measures>>,
    measures: Option<Measures>,
    /// The generation of the model and the storey height that they are of.
    measured: (u64, f64),
    /// With the generation that they are of, since adding up a town is slow.
    totals: (u64, Totals),
}

impl Figures {
    pub fn totals(&mut self, built: &Built) -> Totals {
        if self.totals.0 != built.generation() {
            self.totals = (built.generation(), built.figures());
        }
        self.totals.1
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut PanelContext) {
        let wanted = (app.built.generation(), app.preferences.storey_height);
        // Measuring a town would take a core from the drag.
        let must_wait = !self.measurer.was_quick() && (app.hand.is_moving_something() || app.covered.is_dragging);
        if !must_wait && std::mem::replace(&mut self.measured, wanted) != wanted {
            let buildings: Vec<_> = app.built.buildings().cloned().collect();
            self.measurer.start(move || Measures::of(&buildings, wanted.1));
        }
        self.measures = self.measurer.poll().map_or(self.measures, Result::unwrap_or_default);
        if !self.measurer.is_idle() {
            ui.ctx().request_repaint();
        }
        let totals = self.totals(&app.built);
        section(ui, "Model", true, |ui| {
            ui.horizontal(|ui| {
                ui.label(state(&totals, Colours::of(ui)).size(17.0));
                if !app.built.is_current() {
                    ui.spinner();
                }
            });
            if let Some(share) = app.hand.conversion_progress() {
                ui.add(ProgressBar::new(share).animate(true).text("Finding its faces; Escape cancels"));
            }
            Grid::new("figures").min_col_width(84.0).show(ui, |ui| self.rows(ui, app, &totals));
        });
    }

    fn rows(&self, ui: &mut Ui, app: &PanelContext, totals: &Totals) {
        let units = app.hand.units;
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let floors = |of: Measures| format!("{} on {}", units.area(of.floor_area), counted(of.storeys, "floor"));
        // Every row is always there, so that the fields below stay put when an edit opens the model.
        for (name, value) in [
            ("Volume", totals.volume().map(|volume| units.volume(volume))),
            ("Surface", Some(format!("{}, {}", units.area(totals.area), counted(totals.faces, "face")))),
            ("Footprint", self.measures.map(|measures| units.area(measures.footprint))),
            ("Height", self.measures.map(|measures| units.length(measures.height))),
            ("Floor area", self.measures.map(floors)),
        ] {
            ui.weak(name);
            ui.label(value.as_deref().unwrap_or("–"));
            ui.end_row();
        }
    }
}

/// Closed, open or empty, in its colour.
pub(crate) fn state(totals: &Totals, colours: Colours) -> RichText {
    match (totals.faces, totals.open_edges) {
        (0, _) => RichText::new("No faces yet").color(colour(colours.weak)),
        (_, 0) => RichText::new("Closed").color(colour(colours.good)),
        (_, edges) => RichText::new(format!("Open along {edges} edges")).color(colour(colours.warning)),
    }
}
