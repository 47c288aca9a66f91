//! The name, numbers, material and rounding of what is selected.

use std::cell::Cell;

use bevy_egui::egui::{Button, Color32, ComboBox, DragValue, Grid, Slider, SliderClamping, Stroke, TextEdit, Ui};
use controls::{Command, NumberField, Quantity, Scale, Stack};
use model::{Drag, ItemId, Items, Part, Shape, sentence};
use scene::{Trimming, Units, parts::Material};

use crate::{
    building::BuildingRows,
    context::PanelContext,
    outliner::label,
    theme::{ACCENT, section},
};

#[derive(Default)]
pub(crate) struct Inspector {
    /// While the button is down, all changes are one step of undo.
    drag: Option<Drag>,
    /// The item whose fields are shown.
    shown: Option<ItemId>,
    /// Its name while that is being typed.
    naming: Option<String>,
    building: BuildingRows,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, app: &mut PanelContext) {
        let is_dragging = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        self.drag = is_dragging.then(|| self.drag.unwrap_or_else(Drag::begin));
        // A click on another item ends the typing, and what was typed is still meant for this one.
        if !ui.ctx().text_edit_focused() {
            (self.shown, self.naming) = (app.hand.selection.last().copied(), None);
        }
        let selected = self.shown.filter(|&id| app.document.contains(id));
        let of_tool = app.hand.toolbox().current().field(&app.hand);
        if selected.is_some() || of_tool.quantity == Quantity::OfTool || app.hand.tool().usage.takes_points() {
            section(ui, if selected.is_some() { "Selection" } else { "Tool" }, true, |ui| {
                Grid::new("selection").min_col_width(64.0).show(ui, |ui| {
                    selected.into_iter().for_each(|id| self.item(ui, app, id));
                    if of_tool.quantity == Quantity::OfTool || app.hand.tool().usage.takes_points() {
                        self.field(ui, app, &of_tool);
                    }
                });
                selected.into_iter().for_each(|id| conversions(ui, app, id));
            });
        }
    }

    /// What is seldom needed, folded away. Rounding is open while there is any.
    pub fn show_more(&mut self, ui: &mut Ui, app: &mut PanelContext) {
        let selected = self.shown.filter(|&id| app.document.contains(id));
        let is_rounded = !Stack::of_item(&app.document, selected).steps(&app.document).is_empty();
        ui.push_id(is_rounded, |ui| section(ui, "Rounding", is_rounded, |ui| self.rounding(ui, app, selected)));
        section(ui, "Scene", false, |ui| {
            Grid::new("scene").min_col_width(64.0).show(ui, |ui| {
                self.field(ui, app, &NumberField::of_grid(&app.hand));
                self.field(ui, app, &NumberField::of_extent(&app.document));
            });
            ui.weak("How faces close into a building");
            let ways = [
                (Trimming::Auto, "auto: nearest first where that closes it, and otherwise best fit"),
                (Trimming::Sheets, "sheets: each face is trimmed by its nearest neighbours first"),
                (Trimming::Solid, "solid: the closed shape that best fits the faces"),
            ];
            ui.horizontal(|ui| {
                for (rule, meaning) in ways {
                    let name = sentence(controls::rule_name(rule));
                    let is_in_use = app.document.settings().trimming() == rule;
                    if ui.add(Button::new(name).selected(is_in_use)).on_hover_text(meaning).clicked() && !is_in_use {
                        app.run(Command::SetRule(rule));
                    }
                }
            });
        });
    }

    fn item(&mut self, ui: &mut Ui, app: &mut PanelContext, id: ItemId) {
        ui.weak("Name");
        match app.hand.selection.len() {
            // A Ctrl+click in the model ends the typing, and the field must be there to see that.
            many if many <= 1 || self.naming.is_some() => self.name(ui, app, id),
            many => _ = ui.label(format!("{many} selected; the last is shown")),
        }
        ui.end_row();
        // In a constructed building an opening goes right through.
        let is_through = matches!(app.document.part(id), Some(Part::Opening { .. })) && app.built.is_constructed(id);
        let fields = controls::fields_of(&app.document, &app.built, id);
        fields
            .iter()
            .filter(|field| !is_through || field.label != "Depth")
            .for_each(|field| self.field(ui, app, field));
        if !matches!(app.document.part(id), Some(Part::Room(_) | Part::Underlay(_))) {
            ui.weak("Material");
            ui.horizontal(|ui| materials(ui, app, id, self.drag));
            ui.end_row();
        }
        self.building.show(ui, app, id);
    }

    fn name(&mut self, ui: &mut Ui, app: &mut PanelContext, id: ItemId) {
        let saved = || app.document.part(id).and_then(|part| part.name().map(str::to_owned)).unwrap_or_default();
        let mut name = self.naming.take().unwrap_or_else(saved);
        let response = ui
            .add(TextEdit::singleline(&mut name).id_salt(id).hint_text(label(&app.document, id)).desired_width(170.0));
        if response.lost_focus() {
            app.run(Command::Rename(id, name));
        } else if response.has_focus() {
            self.naming = Some(name);
        }
    }

    fn rounding(&mut self, ui: &mut Ui, app: &mut PanelContext, selected: Option<ItemId>) {
        let stack = Stack::of_item(&app.document, app.hand.selection.last().copied());
        for (index, step) in stack.steps(&app.document).to_vec().iter().enumerate() {
            Grid::new(("rounding", index)).min_col_width(64.0).show(ui, |ui| {
                NumberField::of_rounding(stack, index, step).iter().for_each(|field| self.field(ui, app, field));
                app.on_click(ui.button("Remove"), Command::RemoveRounding(Some((stack, index))));
                if step.chosen_edges() > 0 {
                    ui.weak(format!("{} chosen edges", step.chosen_edges()));
                }
            });
        }
        let share = |shape: &Shape| Some(shape.solid.rounding.as_ref()?.full_share);
        let least = match selected {
            Some(id) => app.built.shape_of(id).and_then(share),
            None => app.built.shapes().filter_map(share).reduce(f64::min),
        };
        if let Some(share) = least {
            ui.weak(format!("{:.0}% of the edges got the full size", (share * 100.0).floor()));
        }
        app.on_click(
            ui.button(if stack == Stack::All { "Add a step for all bodies" } else { "Add a step for this body" }),
            Command::AddRounding,
        );
    }

    pub fn field(&self, ui: &mut Ui, app: &mut PanelContext, field: &NumberField) {
        let (mut value, units, [least, most]) = (field.value, app.hand.units, field.range);
        let write = |value: f64, _| field.text(value, units);
        let refusal = Cell::new(None);
        let read = |text: &str| parse(text, &field.scale, units).map_err(|cause| refusal.set(Some(cause))).ok();
        ui.weak(field.label);
        ui.spacing_mut().slider_width = 96.0;
        match (&field.scale, field.quantity) {
            (Scale::Choice(names), _) => {
                let entries = |ui: &mut Ui| {
                    (0..)
                        .zip(names)
                        .for_each(|(index, name)| _ = ui.selectable_value(&mut value, f64::from(index), *name))
                };
                ComboBox::from_id_salt(field.label).selected_text(field.text(field.value, units)).show_ui(ui, entries);
            }
            (
                _,
                Quantity::RoundingSize(..)
                | Quantity::RoundingAngle(..)
                | Quantity::RoundingLevels(..)
                | Quantity::Solution(_),
            ) => {
                let slider = Slider::new(&mut value, least..=most)
                    .clamping(SliderClamping::Edits)
                    .update_while_editing(false)
                    .logarithmic(field.scale == Scale::Length);
                ui.add(
                    slider
                        .step_by(if field.step >= 1.0 { 1.0 } else { 0.001 })
                        .custom_formatter(write)
                        .custom_parser(read),
                );
            }
            _ => {
                let field = DragValue::new(&mut value)
                    .range(least..=most)
                    .clamp_existing_to_range(false)
                    .speed(field.step / 5.0);
                ui.add(field.update_while_editing(false).custom_formatter(write).custom_parser(read));
            }
        }
        if let Some(cause) = refusal.take() {
            app.notices.warn(format!("{}: {cause}", field.label));
        }
        // Merely entering and leaving a field reads back its rounded text, which must not move anything.
        if field.text(value, units) != field.text(field.value, units) {
            app.run(Command::Set(field.quantity, value, self.drag));
        }
        ui.end_row();
    }
}

fn parse(text: &str, scale: &Scale, units: Units) -> Result<f64, String> {
    if *scale == Scale::Length {
        return units.parse(text).ok_or_else(|| format!("“{text}” is not a length such as 2.4, 900mm or 7' 10\""));
    }
    let number = text.trim().trim_end_matches('°').replace(',', ".").parse().ok();
    number.filter(|value: &f64| value.is_finite()).ok_or_else(|| format!("“{text}” is not a number"))
}

fn materials(ui: &mut Ui, app: &mut PanelContext, id: ItemId, drag: Option<Drag>) {
    let now = app.document.face_makers(id).first().map(|&maker| app.document.look(maker).material).unwrap_or_default();
    (ui.spacing_mut().item_spacing.x, ui.spacing_mut().interact_size.x) = (3.0, 30.0);
    for &material in Material::NAMED {
        let [red, green, blue, _] = material.rgba();
        let rim = if material == now { Stroke::new(2.0, ACCENT) } else { Stroke::new(1.0, Color32::GRAY) };
        let swatch =
            Button::new("").fill(Color32::from_rgb(red, green, blue)).stroke(rim).min_size([19.0, 19.0].into());
        app.on_click(
            ui.add(swatch).on_hover_text(if material == Material::White {
                "As suits its place".into()
            } else {
                sentence(&material.name())
            }),
            Command::SetMaterial(material, None),
        );
    }
    let [red, green, blue, _] = now.rgba();
    let mut colour = [red, green, blue];
    if ui.color_edit_button_srgb(&mut colour).on_hover_text("Any colour").changed() {
        app.run(Command::SetMaterial(Material::Colour(colour), drag));
    }
}

fn conversions(ui: &mut Ui, app: &mut PanelContext, id: ItemId) {
    if let Some(search) = app.built.mass_of(id).and_then(|mass| mass.search.as_ref()) {
        let more = if search.bound_met { " or more" } else { "" };
        ui.weak(format!("Candidate faces: {}. Solutions: {}{more}.", search.candidate_faces, search.solutions));
    }
    if matches!(app.document.part(id), Some(Part::Mesh(_) | Part::Wireframe(_) | Part::Neighbour(_))) {
        app.on_click(ui.button("Make editable").on_hover_text("Turn it into face elements"), Command::MakeEditable);
    }
}
