//! The building that the selection is in: its name, the rule that made it, and the way to another.

use bevy_egui::egui::{TextEdit, Ui};
use controls::{Command, rule_name};
use model::{ItemId, Items, Part};
use scene::{Rule, Trimming};

use crate::context::PanelContext;

/// The most buildings that are offered to move to.
const MOST_OFFERED: usize = 30;

#[derive(Default)]
pub(crate) struct BuildingRows {
    /// The building's name while that is being typed.
    naming: Option<String>,
}

impl BuildingRows {
    pub fn show(&mut self, ui: &mut Ui, app: &mut PanelContext, id: ItemId) {
        if matches!(app.document.part(id), Some(Part::Neighbour(_) | Part::Underlay(_))) {
            return;
        }
        ui.weak("Building");
        ui.horizontal(|ui| {
            self.name(ui, app, id);
            ui.menu_button("Move", |ui| destinations(ui, app, id))
                .response
                .on_hover_text("Move it to another building");
        });
        ui.end_row();
        if (app.document.element(id).is_some() || app.document.is_group(id)) && app.document.roof_over(id).is_none() {
            ui.weak("Closed by");
            let (rule, meaning) = match app.built.mass_of(id).and_then(|mass| mass.rule) {
                Some(Rule::Sheets) => (
                    rule_name(Trimming::Sheets),
                    "The sheets rule: each face is trimmed by its nearest neighbours first.",
                ),
                Some(Rule::Solid) => {
                    (rule_name(Trimming::Solid), "The solid rule: the closed shape that best fits the faces.")
                }
                None => ("–", "It has no face yet."),
            };
            ui.label(rule).on_hover_text(meaning);
            ui.end_row();
        }
    }

    fn name(&mut self, ui: &mut Ui, app: &mut PanelContext, id: ItemId) {
        let joined = || app.built.shape_of(id)?.solid.building.as_deref();
        let saved = || app.document.building(id).or_else(joined).unwrap_or_default().to_owned();
        let mut name = self.naming.take().unwrap_or_else(saved);
        let field = TextEdit::singleline(&mut name).id_salt(("building", id)).hint_text("no name").desired_width(118.0);
        let response = ui.add(field);
        if response.lost_focus() {
            app.run(Command::RenameBuilding(id, name));
        } else if response.has_focus() {
            self.naming = Some(name);
        }
    }
}

/// The buildings that are near come first, since a town has too many to list.
fn destinations(ui: &mut Ui, app: &mut PanelContext, id: ItemId) {
    app.on_click(ui.button("To a new building"), Command::MoveToBuilding(None));
    let place = controls::extent(&app.document, &[id]).map(|bounds| bounds.center()).unwrap_or_default();
    let named = app
        .built
        .shapes()
        .filter_map(|shape| Some(((shape.bounds?.center() - place).norm(), shape.solid.building.clone()?)));
    let mut named: Vec<_> = named.filter(|(_, name)| Some(&**name) != app.document.building(id)).collect();
    named.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut offered = std::collections::BTreeSet::new();
    for (_, name) in named.into_iter().filter(|(_, name)| offered.insert(name.clone())).take(MOST_OFFERED) {
        let text = format!("To “{}”", name.lines().next().unwrap_or_default());
        app.on_click(ui.button(text), Command::MoveToBuilding(Some(name.to_string())));
    }
}
