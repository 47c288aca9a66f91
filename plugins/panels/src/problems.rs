//! What is wrong with the model. It lies at the foot of its panel, so that it is in sight and moves nothing.

use bevy_egui::egui::{Label, Panel, RichText, ScrollArea, Sense, Ui};
use controls::{Command, Request};
use geometry::{Bounds, Problem};
use model::{ItemId, Shape, sentence};
use scene::{Rule, Trimming};

use crate::{context::PanelContext, theme::section};

/// The most problems of each kind that are listed.
const MOST_LISTED: usize = 20;

/// A longer list scrolls.
const TALLEST: f32 = 130.0;

pub(crate) fn show(ui: &mut Ui, app: &mut PanelContext, open_edges: usize) {
    let all = &app.problems.all;
    let mut listed: Vec<Problem> = all.iter().take(MOST_LISTED).map(|problem| in_file(app, problem)).collect();
    let unlisted = all.len() - listed.len();
    let open = app.built.shapes().filter(|shape| shape.figures.open_edges > 0);
    let open: Vec<&Shape> = open.take(MOST_LISTED.min(open_edges)).collect();
    listed.extend(open.iter().filter_map(|shape| gap(shape)));
    let may_close =
        app.document.settings().trimming() == Trimming::Sheets && open.into_iter().any(has_gaps_under_sheets);
    if listed.is_empty() {
        return;
    }
    Panel::bottom("problems").resizable(false).frame(Default::default()).show(ui, |ui| {
        section(ui, "Problems", true, |ui| {
            ScrollArea::vertical().max_height(TALLEST).min_scrolled_height(TALLEST).auto_shrink([false, true]).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing.y = 9.0;
                    listed.iter().for_each(|problem| entry(ui, app, problem));
                    if unlisted > 0 {
                        ui.weak(format!("and {unlisted} more"));
                    }
                },
            );
            if may_close {
                app.on_click(ui.button("Close the gaps automatically"), Command::SetRule(Trimming::Auto));
            }
        });
    });
}

/// The problem with the file's numbers in its message. Its sources stay those of items.
fn in_file(app: &PanelContext, problem: &Problem) -> Problem {
    let mut told = app.document.numbering().problem(problem);
    told.sources.clone_from(&problem.sources);
    told
}

/// The `solid` rule has a warning of its own, which says more.
fn gap(shape: &Shape) -> Option<Problem> {
    let mass = shape.solid.masses.first().filter(|mass| mass.rule != Some(Rule::Solid))?;
    let around = Bounds::around(shape.shaded.open_edges.iter().flatten().copied())?;
    let name = shape.solid.building.as_deref().or(mass.name.as_deref());
    let mut problem = Problem::new(name.map_or("the building is open".into(), |name| format!("“{name}” is open")));
    problem.marks = vec![[around.min, around.max]];
    Some(problem)
}

fn has_gaps_under_sheets(shape: &Shape) -> bool {
    shape.solid.masses.iter().any(|mass| mass.rule == Some(Rule::Sheets) && mass.sources.len() >= 4)
}

fn entry(ui: &mut Ui, app: &mut PanelContext, problem: &Problem) {
    let text = RichText::new(sentence(&problem.message)).color(ui.visuals().warn_fg_color);
    if ui.add(Label::new(text).sense(Sense::click())).on_hover_text("Click to see the place").clicked() {
        let culprits = problem.sources.iter().filter_map(|&source| ItemId::of(source));
        app.run(Command::Select(culprits.collect()));
        let place = Bounds::around(problem.marks.iter().flatten().copied());
        app.run(Command::Ask(place.map_or(Request::Frame, Request::Show)));
    }
}
