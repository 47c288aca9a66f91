//! A small picture of the remote, with what each button does, for an audience.

use bevy_egui::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, vec2};
use controls::Device;

use crate::{
    context::PanelContext,
    theme::{ACCENT, INK, PAPER},
};

/// The picture's width and height, in units of a sixtieth of the window's height.
const SIZE: [f32; 2] = [15.5, 20.0];

fn unit(painter: &Painter) -> f32 {
    painter.ctx().viewport_rect().height() / 60.0
}

/// How much of the window's width it takes, with its margins.
pub(crate) fn room(painter: &Painter) -> f32 {
    SIZE[0] * unit(painter) + 40.0
}

/// Paints it with its lower right corner at `corner`. A gamepad has its own letters on the same picture.
pub(crate) fn paint(painter: &Painter, corner: Pos2, app: &PanelContext) {
    let signs = match app.hand.device {
        Device::Mouse => return,
        Device::Disc => ["A", "B", "–", "H", "1", "2"],
        Device::Gamepad => {
            ["place", "grab", "undo", "menu", "delete", "flip"].map(|id| app.preferences.button_label(id))
        }
    };
    let (pad, place, grab) = match app.hand.menu {
        Some(_) => ("go round", "chooses", "goes back"),
        None => ("tool", app.hand.tool().button_hint, "carries"),
    };
    let unit = unit(painter);
    let card = Rect::from_min_max(corner - vec2(SIZE[0], SIZE[1]) * unit, corner);
    let at = |x: f32, y: f32| card.min + vec2(x, y) * unit;
    let (line, font) = (Stroke::new(unit / 9.0, INK), FontId::proportional(1.25 * unit));
    painter.rect_filled(card, unit, PAPER.gamma_multiply(0.9));
    painter.rect(Rect::from_min_max(at(1.0, 1.0), at(5.0, 19.0)), unit, Color32::WHITE, line, StrokeKind::Middle);
    for size in [vec2(2.6, 0.9), vec2(0.9, 2.6)] {
        painter.rect_filled(Rect::from_center_size(at(3.0, 3.2), size * unit), unit / 6.0, INK);
    }
    painter.text(at(5.8, 3.2), Align2::LEFT_CENTER, pad, font.clone(), INK);
    let rows = signs
        .into_iter()
        .zip([place, grab, "undoes", "menu", "deletes", "flips"])
        .zip([6.3, 8.8, 11.0, 13.1, 15.2, 17.3]);
    for (row, ((sign, meaning), y)) in rows.enumerate() {
        let (radius, fill, ink) = if row == 0 { (1.2, ACCENT, Color32::WHITE) } else { (0.85, PAPER, INK) };
        painter.circle(at(3.0, y), radius * unit, fill, line);
        painter.text(
            at(3.0, y),
            Align2::CENTER_CENTER,
            sign,
            FontId::proportional(unit * if sign.len() > 3 { 0.6 } else { 1.1 }),
            ink,
        );
        let wrapped = painter.layout(meaning.into(), font.clone(), INK, 9.3 * unit);
        painter.galley(at(5.8, y) - vec2(0.0, wrapped.size().y / 2.0), wrapped, INK);
    }
}
