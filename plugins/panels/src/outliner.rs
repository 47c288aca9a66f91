//! The list of all that is in the scene.

use bevy_egui::egui::{Align, Button, Color32, Layout, RichText, ScrollArea, Ui};
use controls::Command;
use model::{Document, ItemId, Items, Part};

use crate::{
    context::PanelContext,
    theme::{INK, section},
};

const ROW: f32 = 20.0;

#[derive(Default)]
pub(crate) struct Outliner {
    /// Each item that is listed, with its depth.
    rows: Vec<(ItemId, u8)>,
    /// The groups whose members are listed.
    unfolded: Vec<ItemId>,
    listed_revision: Option<u64>,
}

impl Outliner {
    pub fn show(&mut self, ui: &mut Ui, app: &mut PanelContext) {
        let revision = app.document.arrangement();
        if self.listed_revision.replace(revision) != Some(revision) {
            self.rows.clear();
            // The user's own parts come before the thousands that a map may bring.
            let mut roots = Vec::from_iter(app.document.roots());
            roots.sort_by_cached_key(|&id| matches!(app.document.part(id), Some(Part::Neighbour(_))));
            roots.into_iter().for_each(|id| self.list(&app.document, id, 0));
        }
        section(ui, "Outliner", true, |ui| {
            if self.rows.is_empty() {
                ui.weak("Nothing is placed yet.");
            }
            ScrollArea::vertical().auto_shrink([false, true]).show_rows(ui, ROW, self.rows.len(), |ui, range| {
                for row in range {
                    let (id, depth) = self.rows[row];
                    ui.allocate_ui_with_layout(
                        [ui.available_width() - 8.0, ROW].into(),
                        Layout::right_to_left(Align::Center),
                        |ui| self.row(ui, app, id, depth),
                    );
                }
            });
        });
    }

    fn list(&mut self, document: &Document, id: ItemId, depth: u8) {
        self.rows.push((id, depth));
        if self.unfolded.contains(&id) {
            document.children(id).into_iter().for_each(|child| self.list(document, child, depth + 1));
        }
    }

    fn row(&mut self, ui: &mut Ui, app: &mut PanelContext, id: ItemId, depth: u8) {
        let look = app.document.face_makers(id).first().map(|&maker| app.document.look(maker)).unwrap_or_default();
        let mut switch = |sign, is_lit, tip, command| {
            let sign = RichText::new(sign).color(if is_lit { INK } else { Color32::from_gray(200) });
            app.on_click(ui.add(Button::new(sign).frame(false)).on_hover_text(tip), command);
        };
        switch("🔒", look.locked, "Lock or unlock", Command::ToggleLocked(Some(id)));
        switch("👁", !look.hidden, "Hide or show", Command::ToggleHidden(Some(id)));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(f32::from(depth) * 14.0);
            let is_unfolded = self.unfolded.contains(&id);
            if app.document.is_group(id)
                && ui.add(Button::new(if is_unfolded { "⏷" } else { "⏵" }).frame(false)).clicked()
            {
                self.unfolded.retain(|&other| other != id);
                self.unfolded.extend((!is_unfolded).then_some(id));
                self.listed_revision = None;
            }
            let is_core = app.document.parent(id).is_some_and(|group| app.document.core(group) == Some(id));
            let text = format!("{}{}", label(&app.document, id), if is_core { " (core)" } else { "" });
            let response = ui.add(Button::selectable(app.hand.selection.contains(&id), text).truncate());
            let is_adding = ui.input(|input| input.modifiers.command || input.modifiers.shift);
            app.on_click(response, if is_adding { Command::ToggleSelected(id) } else { Command::Select(vec![id]) });
        });
    }
}

/// An item's own name, or else the one that messages use, with its kind.
pub(crate) fn label(document: &Document, id: ItemId) -> String {
    let Some(part) = document.part(id) else { return String::new() };
    match (part.name(), document.source_in_file(id), controls::kind_name(part)) {
        (Some(name), ..) => name.lines().next().unwrap_or_default().to_owned(),
        (None, Some(source), Some(kind)) => format!("{source}: {kind}"),
        (None, Some(source), None) => source.to_string(),
        (None, None, kind) => kind.unwrap_or_default().to_owned(),
    }
}
