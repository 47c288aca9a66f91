//! The model in figures.

use bevy_egui::egui::{Button, Grid, RichText, Ui};
use controls::Command;
use model::{Measures, Shape, Worker};
use scene::Rule;

use crate::{
    board::Board,
    theme::{GOOD, WARNING, section},
};

pub(crate) struct Figures {
    measurer: Worker<(Vec<Shape>, f64), Option<Measures>>,
    measures: Option<Measures>,
    /// The revision and storey height that they are of.
    measured: (u64, f64),
}

impl Default for Figures {
    fn default() -> Self {
        let measure = |(): &mut (), (shapes, storey_height): (Vec<Shape>, f64)| Measures::of(&shapes, storey_height);
        Self { measurer: Worker::start(measure), measures: None, measured: (0, 0.0) }
    }
}

impl Figures {
    pub fn show(&mut self, ui: &mut Ui, board: &mut Board) {
        let wanted = (board.rebuilt.revision, board.preferences.storey_height);
        if std::mem::replace(&mut self.measured, wanted) != wanted {
            self.measurer.request((board.rebuilt.shapes.clone(), wanted.1));
        }
        self.measures = self.measurer.poll().map_or(self.measures, Result::unwrap_or_default);
        if !self.measurer.is_idle() {
            ui.ctx().request_repaint();
        }
        section(ui, "Model", true, |ui| {
            ui.horizontal(|ui| {
                ui.label(state(board).size(17.0));
                if board.session.is_converting || board.rebuilt.revision != board.document.snapshot().revision {
                    ui.spinner();
                }
            });
            Grid::new("figures").min_col_width(84.0).show(ui, |ui| self.rows(ui, board));
        });
    }

    fn rows(&self, ui: &mut Ui, board: &mut Board) {
        ui.weak("Rule");
        ui.horizontal(|ui| {
            for (rule, name) in [(Rule::Sheets, "sheets"), (Rule::Solid, "solid")] {
                let is_in_use = board.document.settings().rule == rule;
                if ui.add(Button::new(name).selected(is_in_use)).clicked() && !is_in_use {
                    board.run(Command::ToggleRule);
                }
            }
        });
        ui.end_row();
        let (report, units) = (&board.rebuilt.report, board.session.units);
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let floors = |of: Measures| format!("{} on {}", units.area(of.floor_area), counted(of.storeys, "floor"));
        // Every row is always there, so that the fields below stay put when an edit opens the model.
        for (name, value) in [
            ("Volume", report.volume.map(|volume| units.volume(volume))),
            ("Surface", Some(format!("{}, {}", units.area(report.area), counted(report.faces, "face")))),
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
pub(crate) fn state(board: &Board) -> RichText {
    let report = &board.rebuilt.report;
    match (report.faces, report.closed) {
        (0, _) => RichText::new("No faces yet").weak(),
        (_, true) => RichText::new("Closed").color(GOOD),
        _ => RichText::new(format!("Open along {} edges", report.open_edges)).color(WARNING),
    }
}
