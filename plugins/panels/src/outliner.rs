//! The list of all that is in the scene.

use bevy_egui::egui::{Align, Button, Color32, Layout, RichText, ScrollArea, Ui};
use controls::Command;
use model::{Document, ItemId, Part};
use scene::parts::segment::Mode;

use crate::{
    board::Board,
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
    pub fn show(&mut self, ui: &mut Ui, board: &mut Board) {
        let revision = board.document.snapshot().arrangement;
        if self.listed_revision.replace(revision) != Some(revision) {
            self.rows.clear();
            board
                .document
                .ids()
                .filter(|&id| board.document.parent(id).is_none())
                .for_each(|id| self.list(&board.document, id, 0));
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
                        |ui| self.row(ui, board, id, depth),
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

    fn row(&mut self, ui: &mut Ui, board: &mut Board, id: ItemId, depth: u8) {
        let look = board.document.face_makers(id).first().map(|&maker| board.document.look(maker)).unwrap_or_default();
        let mut switch = |sign, is_lit, tip, command| {
            let sign = RichText::new(sign).color(if is_lit { INK } else { Color32::from_gray(200) });
            board.on_click(ui.add(Button::new(sign).frame(false)).on_hover_text(tip), command);
        };
        switch("🔒", look.locked, "Lock or unlock", Command::ToggleLocked(Some(id)));
        switch("👁", !look.hidden, "Hide or show", Command::ToggleHidden(Some(id)));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(f32::from(depth) * 14.0);
            let is_unfolded = self.unfolded.contains(&id);
            if board.document.core(id).is_some()
                && ui.add(Button::new(if is_unfolded { "⏷" } else { "⏵" }).frame(false)).clicked()
            {
                self.unfolded.retain(|&other| other != id);
                self.unfolded.extend((!is_unfolded).then_some(id));
                self.listed_revision = None;
            }
            let is_core = board.document.parent(id).is_some_and(|group| board.document.core(group) == Some(id));
            let text = format!("{}{}", label(&board.document, id), if is_core { " (core)" } else { "" });
            let response = ui.add(Button::selectable(board.session.selection.contains(&id), text).truncate());
            let is_adding = ui.input(|input| input.modifiers.command || input.modifiers.shift);
            board.on_click(response, if is_adding { Command::ToggleSelected(id) } else { Command::Select(vec![id]) });
        });
    }
}

/// An item's own name, or else the one that messages use, with its kind.
pub(crate) fn label(document: &Document, id: ItemId) -> String {
    let Some(part) = document.part(id) else { return String::new() };
    let kind = match &part {
        Part::Element(element) if element.curve.is_some() => "curved",
        Part::Element(element) if element.unit_normal().z > 0.1 => "roof",
        Part::Element(element) if element.unit_normal().z < -0.1 => "underside",
        Part::Element(_) => "wall",
        Part::Group { .. } => "group",
        Part::WireVertex(_) => "vertex",
        Part::WireEdge(_) => "edge",
        Part::Segment(segment) if segment.mode == Mode::Cut => "cut",
        Part::Opening { opening, .. } => opening.kind.label(),
        _ => "",
    };
    match (part.name(), document.snapshot().source_of(id)) {
        (Some(name), _) => name.lines().next().unwrap_or_default().to_owned(),
        (None, Some(source)) if kind.is_empty() => source.to_string(),
        (None, Some(source)) => format!("{source}: {kind}"),
        (None, None) => kind.to_owned(),
    }
}
