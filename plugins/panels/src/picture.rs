//! Asks how large a picture of the view is to be.

use bevy_egui::egui::{self, DragValue, Key};

use crate::{
    context::PanelContext,
    files::{Files, Purpose},
    theme::window,
};

pub(crate) struct PictureWindow {
    pub is_open: bool,
    size: [u32; 2],
}

impl Default for PictureWindow {
    fn default() -> Self {
        Self { is_open: false, size: [1920, 1080] }
    }
}

impl PictureWindow {
    pub fn show(&mut self, context: &egui::Context, app: &PanelContext, files: &mut Files) {
        let mut is_confirmed = false;
        window("Export a picture").open(&mut self.is_open).show(context, |ui| {
            let is_typing = context.text_edit_focused();
            ui.horizontal(|ui| {
                for (label, side) in ["Width", "Height"].into_iter().zip(&mut self.size) {
                    ui.label(label);
                    ui.add(DragValue::new(side).range(32..=8192).speed(8).suffix(" px"));
                }
            });
            is_confirmed = ui.button("Export…").clicked()
                || !is_typing && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
        });
        self.is_open &= !is_confirmed && !context.input(|input| input.key_pressed(Key::Escape));
        if is_confirmed {
            files.pick(app, Purpose::Picture(self.size));
        }
    }
}
