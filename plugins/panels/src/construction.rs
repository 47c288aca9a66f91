//! The thicknesses of a building, and the schedule of its storeys and rooms.

use bevy_egui::egui::{Button, Grid, Label, TextEdit, Ui};
use controls::{Command, NumberField};
use geometry::construct::Storey;
use model::ItemId;

use crate::{
    context::PanelContext,
    files::{Files, Purpose},
    inspector::Inspector,
    theme::section,
};

/// Of a building with more storeys, only the one that is shown has its rooms listed.
const FEW_STOREYS: usize = 4;

#[derive(Default)]
pub(crate) struct Construction {
    /// The name of the storey with this number, while that is being typed.
    naming: Option<(usize, String)>,
}

impl Construction {
    pub fn show(&mut self, ui: &mut Ui, app: &mut PanelContext, inspector: &Inspector, files: &mut Files) {
        let fields = NumberField::of_construction(&app.document, &app.hand);
        if fields.is_empty() {
            if app.built.shapes().any(|shape| shape.figures.volume().is_some()) {
                let button = ui.add_sized([ui.available_width(), 28.0], Button::new("Construct"));
                app.on_click(
                    button.on_hover_text("Give it walls, a roof, floors and storeys"),
                    Command::ToggleConstruction,
                );
            }
            return;
        }
        let structure =
            app.built.layout_near(&app.viewpoint.focus).and_then(|(shape, _)| shape.solid.structure.clone());
        if let Some(storeys) = structure.as_ref().map(|structure| &structure.layout.storeys) {
            section(ui, "Storeys and rooms", true, |ui| {
                Grid::new("schedule").min_col_width(64.0).show(ui, |ui| {
                    for (place, storey) in storeys.iter().enumerate().rev() {
                        self.storey(ui, app, inspector, (place, storey), storeys.len() <= FEW_STOREYS);
                    }
                });
                if ui.button("Export as CSV…").clicked() {
                    files.pick(app, Purpose::Schedule);
                }
            });
        }
        section(ui, "Construction", true, |ui| {
            Grid::new("construction")
                .min_col_width(84.0)
                .show(ui, |ui| fields.iter().for_each(|field| inspector.field(ui, app, field)));
            if let Some(name) = app.hand.building.clone() {
                let mut is_own =
                    app.document.settings().buildings.get(&name).is_some_and(|own| own.construction.is_some());
                app.on_click(
                    ui.checkbox(&mut is_own, "Only for this building").on_hover_text(name),
                    Command::ToggleOwnConstruction,
                );
            }
        });
    }

    fn storey(
        &mut self,
        ui: &mut Ui,
        app: &mut PanelContext,
        inspector: &Inspector,
        (place, storey): (usize, &Storey),
        with_rooms: bool,
    ) {
        let (units, is_shown) = (app.hand.units, app.hand.storey == Some(place));
        let button = ui.add_sized([150.0, 20.0], Button::new(first_line(&storey.name)).selected(is_shown).truncate());
        app.on_click(
            button.on_hover_text("Show only this storey, or all again"),
            Command::ShowStorey((!is_shown).then_some(place)),
        );
        ui.label(units.area(storey.net_area)).on_hover_text(format!("Net; {} gross", units.area(storey.gross_area)));
        ui.end_row();
        for room in storey.rooms.iter().filter(|_| with_rooms || is_shown) {
            let name = ui.horizontal(|ui| {
                ui.set_max_width(150.0);
                ui.add_space(10.0);
                ui.add(Label::new(first_line(&room.name)).truncate().sense(bevy_egui::egui::Sense::click()))
            });
            app.on_click(name.inner, Command::Select(room.source.and_then(ItemId::of).into_iter().collect()));
            ui.weak(units.area(room.area));
            ui.end_row();
        }
        if !is_shown {
            return;
        }
        let typed = self.naming.take().filter(|(number, _)| *number == storey.number);
        let mut name = typed.map_or_else(|| storey.name.clone(), |(_, name)| name);
        let response = ui.add(TextEdit::singleline(&mut name).id_salt(("storey", storey.number)).desired_width(142.0));
        if response.lost_focus() && name != storey.name {
            app.run(Command::RenameStorey(storey.number, name));
        } else if response.has_focus() {
            self.naming = Some((storey.number, name));
        }
        ui.end_row();
        inspector.field(ui, app, &NumberField::of_storey(storey));
    }
}

pub(crate) fn first_line(name: &str) -> &str {
    name.lines().next().unwrap_or_default()
}
