//! What is wrong with the model. It lies at the foot of its panel, so that it is in sight and moves nothing.

use bevy_egui::egui::{Label, Panel, RichText, ScrollArea, Sense, Ui};
use controls::{Command, Request};
use geometry::{Bounds, Problem};
use model::{Rebuilt, Shape, sentence};
use scene::{Body, Origin, Rule};

use crate::{
    board::Board,
    theme::{WARNING, section},
};

/// The most problems of each kind that are listed.
const MOST_LISTED: usize = 20;

/// A longer list scrolls.
const TALLEST: f32 = 130.0;

pub(crate) fn show(ui: &mut Ui, board: &mut Board) {
    let model = &board.rebuilt.model;
    let mut listed: Vec<Problem> = model.errors.iter().chain(&model.warnings).take(MOST_LISTED).cloned().collect();
    let unlisted = model.errors.len() + model.warnings.len() - listed.len();
    listed.extend(board.rebuilt.shapes.iter().zip(&model.bodies).filter_map(gap).take(MOST_LISTED));
    if listed.is_empty() {
        return;
    }
    Panel::bottom("problems").resizable(false).frame(Default::default()).show(ui, |ui| {
        section(ui, "Problems", true, |ui| {
            ScrollArea::vertical().max_height(TALLEST).min_scrolled_height(TALLEST).auto_shrink([false, true]).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing.y = 9.0;
                    listed.iter().for_each(|problem| entry(ui, board, problem));
                    if unlisted > 0 {
                        ui.weak(format!("and {unlisted} more"));
                    }
                },
            );
            if has_gaps_under_sheets(&board.rebuilt) {
                board.on_click(ui.button("Close the gaps with the solid rule"), Command::ToggleRule);
            }
        });
    });
}

fn gap((shape, body): (&Shape, &Body)) -> Option<Problem> {
    let around = Bounds::around(shape.shaded.open_edges.iter().flatten().copied())?;
    let mut problem = Problem::new(format!("{} is open", body.name));
    problem.marks = vec![[around.min, around.max]];
    Some(problem)
}

fn has_gaps_under_sheets(Rebuilt { snapshot, shapes, .. }: &Rebuilt) -> bool {
    let is_open = |shape: &Shape| shape.origin == Origin::Elements && !shape.is_closed;
    snapshot.scene.rule == Rule::Sheets && snapshot.elements.len() >= 4 && shapes.iter().any(is_open)
}

fn entry(ui: &mut Ui, board: &mut Board, problem: &Problem) {
    let text = RichText::new(sentence(&problem.message)).color(WARNING);
    if ui.add(Label::new(text).sense(Sense::click())).on_hover_text("Click to see the place").clicked() {
        let culprits = problem.sources.iter().filter_map(|&source| board.rebuilt.snapshot.item_of(source));
        board.run(Command::Select(culprits.collect()));
        let place = Bounds::around(problem.marks.iter().flatten().copied());
        board.run(Command::Ask(place.map_or(Request::Frame, Request::Show)));
    }
}
