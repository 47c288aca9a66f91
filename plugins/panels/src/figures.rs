//! The model in figures, and its problems.

use bevy_egui::egui::{Button, Grid, Label, RichText, Sense, Ui};
use controls::{Command, Request};
use geometry::{Bounds, Problem};
use model::{Measures, Shape, Worker, sentence};
use scene::{Origin, Rule};

use crate::{
    board::Board,
    theme::{GOOD, WARNING, section},
};

/// The most problems that are listed.
const MOST_LISTED: usize = 20;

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
            let is_open = |shape: &Shape| shape.origin == Origin::Elements && !shape.is_closed;
            let has_gaps = board.rebuilt.snapshot.elements.len() >= 4 && board.rebuilt.shapes.iter().any(is_open);
            if has_gaps && board.document.settings().rule == Rule::Sheets {
                board.on_click(ui.button("Close the gaps with the solid rule"), Command::ToggleRule);
            }
        });
        problems(ui, board);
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
        let mut row = |name: &str, value: String| {
            ui.weak(name);
            ui.label(value);
            ui.end_row();
        };
        row("Volume", report.volume.map_or("–".into(), |volume| units.volume(volume)));
        row(
            "Surface",
            format!(
                "{}, {} {}",
                units.area(report.area),
                report.faces,
                if report.faces == 1 { "face" } else { "faces" }
            ),
        );
        if let Some(measures) = self.measures {
            row("Footprint", units.area(measures.footprint));
            row("Height", units.length(measures.height));
            row(
                "Floor area",
                format!(
                    "{} on {} {}",
                    units.area(measures.floor_area),
                    measures.storeys,
                    if measures.storeys == 1 { "floor" } else { "floors" }
                ),
            );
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

fn problems(ui: &mut Ui, board: &mut Board) {
    let model = &board.rebuilt.model;
    let mut listed: Vec<Problem> = model.errors.iter().chain(&model.warnings).take(MOST_LISTED).cloned().collect();
    let unlisted = model.errors.len() + model.warnings.len() - listed.len();
    for (shape, body) in board
        .rebuilt
        .shapes
        .iter()
        .zip(&model.bodies)
        .filter(|(shape, _)| !shape.shaded.open_edges.is_empty())
        .take(MOST_LISTED)
    {
        let mut problem = Problem::new(format!("{} is open", body.name));
        problem.marks = Bounds::around(shape.shaded.open_edges.iter().flatten().copied())
            .map(|gap| [gap.min, gap.max])
            .into_iter()
            .collect();
        listed.push(problem);
    }
    if listed.is_empty() {
        return;
    }
    section(ui, "Problems", true, |ui| {
        ui.spacing_mut().item_spacing.y = 9.0;
        for problem in &listed {
            let text = RichText::new(sentence(&problem.message)).color(WARNING);
            if ui.add(Label::new(text).sense(Sense::click())).on_hover_text("Click to see the place").clicked() {
                board.run(Command::Select(
                    problem.sources.iter().filter_map(|&source| board.rebuilt.snapshot.item_of(source)).collect(),
                ));
                board.run(Command::Ask(
                    Bounds::around(problem.marks.iter().flatten().copied()).map_or(Request::Frame, Request::Show),
                ));
            }
        }
        if unlisted > 0 {
            ui.weak(format!("and {unlisted} more"));
        }
    });
}
