//! The name, numbers, material and rounding of what is selected.

use std::cell::Cell;

use bevy_egui::egui::{Button, Color32, ComboBox, DragValue, Grid, Slider, SliderClamping, Stroke, TextEdit, Ui};
use controls::{Command, Dial, Quantity, Scale, Stack};
use model::{Drag, ItemId, Part, sentence};
use scene::{Units, parts::Material};

use crate::{
    board::Board,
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
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, board: &mut Board) {
        let is_dragging = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        self.drag = is_dragging.then(|| self.drag.unwrap_or_else(Drag::begin));
        // A click on another item ends the typing, and what was typed is still meant for this one.
        if !ui.ctx().text_edit_focused() {
            (self.shown, self.naming) = (board.session.selection.last().copied(), None);
        }
        let selected = self.shown.filter(|&id| board.document.contains(id));
        section(ui, "Selection", true, |ui| {
            Grid::new("selection").min_col_width(64.0).show(ui, |ui| {
                if let Some(id) = selected {
                    self.item(ui, board, id);
                }
                Dial::of_tool(&board.session).iter().for_each(|dial| self.dial(ui, board, dial));
                if selected.is_none() {
                    self.dial(ui, board, &Dial::of_extent(&board.document));
                }
            });
            selected.into_iter().for_each(|id| conversions(ui, board, id));
        });
        section(ui, "Rounding", true, |ui| self.rounding(ui, board, selected));
    }

    fn item(&mut self, ui: &mut Ui, board: &mut Board, id: ItemId) {
        ui.weak("Name");
        match board.session.selection.len() {
            0 | 1 => self.name(ui, board, id),
            many => _ = ui.label(format!("{many} selected; the last is shown")),
        }
        ui.end_row();
        Dial::of_item(&board.document, &board.rebuilt, id).iter().for_each(|dial| self.dial(ui, board, dial));
        ui.weak("Material");
        ui.horizontal(|ui| materials(ui, board, id, self.drag));
        ui.end_row();
    }

    fn name(&mut self, ui: &mut Ui, board: &mut Board, id: ItemId) {
        let saved = || board.document.part(id).and_then(|part| part.name().map(str::to_owned)).unwrap_or_default();
        let mut name = self.naming.take().unwrap_or_else(saved);
        let response = ui.add(
            TextEdit::singleline(&mut name).id_salt(id).hint_text(label(&board.document, id)).desired_width(170.0),
        );
        if response.lost_focus() {
            board.run(Command::Rename(id, name));
        } else if response.has_focus() {
            self.naming = Some(name);
        }
    }

    fn rounding(&mut self, ui: &mut Ui, board: &mut Board, selected: Option<ItemId>) {
        let stack = Stack::in_hand(&board.document, &board.session);
        for (index, step) in stack.steps(&board.document).iter().enumerate() {
            Grid::new(("rounding", index)).min_col_width(64.0).show(ui, |ui| {
                Dial::of_rounding(stack, index, step).iter().for_each(|dial| self.dial(ui, board, dial));
                board.on_click(ui.button("Remove"), Command::RemoveRounding(Some((stack, index))));
                if step.chosen_edges() > 0 {
                    ui.weak(format!("{} chosen edges", step.chosen_edges()));
                }
            });
        }
        let origin = selected.and_then(|id| board.rebuilt.snapshot.origin_of(&board.document, id));
        let meant = board.rebuilt.model.bodies.iter().filter(|body| origin.is_none_or(|origin| origin == body.origin));
        if let Some(share) = meant.filter_map(|body| Some(body.rounding.as_ref()?.full_share)).reduce(f64::min) {
            ui.weak(format!("{:.0}% of the edges got the full size", (share * 100.0).floor()));
        }
        board.on_click(
            ui.button(if stack == Stack::All { "Add a step for all bodies" } else { "Add a step for this body" }),
            Command::AddRounding,
        );
    }

    fn dial(&self, ui: &mut Ui, board: &mut Board, dial: &Dial) {
        let (mut value, units, [least, most]) = (dial.value, board.session.units, dial.range);
        let write = |value: f64, _| dial.text(value, units);
        let refusal = Cell::new(None);
        let read = |text: &str| parse(text, &dial.scale, units).map_err(|cause| refusal.set(Some(cause))).ok();
        ui.weak(dial.label);
        ui.spacing_mut().slider_width = 96.0;
        match (&dial.scale, dial.quantity) {
            (Scale::Choice(names), _) => {
                let entries = |ui: &mut Ui| {
                    (0..)
                        .zip(names)
                        .for_each(|(index, name)| _ = ui.selectable_value(&mut value, f64::from(index), *name))
                };
                ComboBox::from_id_salt(dial.label).selected_text(dial.text(dial.value, units)).show_ui(ui, entries);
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
                    .logarithmic(dial.scale == Scale::Length);
                ui.add(
                    slider
                        .step_by(if dial.step >= 1.0 { 1.0 } else { 0.001 })
                        .custom_formatter(write)
                        .custom_parser(read),
                );
            }
            _ => {
                let field = DragValue::new(&mut value)
                    .range(least..=most)
                    .clamp_existing_to_range(false)
                    .speed(dial.step / 5.0);
                ui.add(field.update_while_editing(false).custom_formatter(write).custom_parser(read));
            }
        }
        if let Some(cause) = refusal.take() {
            board.notices.warn(format!("{}: {cause}", dial.label));
        }
        // Merely entering and leaving a field reads back its rounded text, which must not move anything.
        if dial.text(value, units) != dial.text(dial.value, units) {
            board.run(Command::Set(dial.quantity, value, self.drag));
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

fn materials(ui: &mut Ui, board: &mut Board, id: ItemId, drag: Option<Drag>) {
    let now =
        board.document.face_makers(id).first().map(|&maker| board.document.look(maker).material).unwrap_or_default();
    (ui.spacing_mut().item_spacing.x, ui.spacing_mut().interact_size.x) = (3.0, 30.0);
    for &material in Material::NAMED {
        let [red, green, blue, _] = material.rgba();
        let rim = if material == now { Stroke::new(2.0, ACCENT) } else { Stroke::new(1.0, Color32::GRAY) };
        let swatch =
            Button::new("").fill(Color32::from_rgb(red, green, blue)).stroke(rim).min_size([19.0, 19.0].into());
        board.on_click(ui.add(swatch).on_hover_text(sentence(&material.name())), Command::SetMaterial(material, None));
    }
    let [red, green, blue, _] = now.rgba();
    let mut colour = [red, green, blue];
    if ui.color_edit_button_srgb(&mut colour).on_hover_text("Any colour").changed() {
        board.run(Command::SetMaterial(Material::Colour(colour), drag));
    }
}

fn conversions(ui: &mut Ui, board: &mut Board, id: ItemId) {
    let origin = board.rebuilt.snapshot.origin_of(&board.document, id);
    if let Some(search) = origin.and_then(|origin| board.rebuilt.model.body(origin)?.search.as_ref()) {
        let more = if search.bound_met { " or more" } else { "" };
        ui.weak(format!("Candidate faces: {}. Solutions: {}{more}.", search.candidate_faces, search.solutions));
    }
    if matches!(board.document.part(id), Some(Part::Mesh(_) | Part::Wireframe(_))) {
        board.on_click(ui.button("Make editable").on_hover_text("Turn it into face elements"), Command::MakeEditable);
    }
}
