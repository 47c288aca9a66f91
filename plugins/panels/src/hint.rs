//! The line that says what to do next with the device in hand.

use bevy_egui::egui::{Label, RichText, Ui};
use controls::{Device, Preferences, Session, Tool};
use geometry::sketch::Stage;

use crate::{board::Board, theme::ACCENT};

pub(crate) fn show(ui: &mut Ui, board: &Board) {
    ui.horizontal(|ui| {
        ui.label(RichText::new(board.session.tool.label(&board.session)).color(ACCENT));
        ui.add(Label::new(text(&board.session, &board.preferences)).truncate());
    });
}

pub(crate) fn text(session: &Session, preferences: &Preferences) -> String {
    let [place, grab, delete, flip, undo, menu] = match session.device {
        Device::Mouse if session.menu.is_some() => return "Click an entry. Escape closes the menu.".into(),
        Device::Mouse => return format!("{}{}", stage(session), with_pointer(session)),
        Device::Gamepad => ["place", "grab", "delete", "flip", "undo", "menu"].map(|id| preferences.button_label(id)),
        Device::Disc => ["A", "B", "1", "2", "Minus", "Home"],
    };
    let act = match session.tool {
        _ if session.menu.is_some() => {
            let more =
                if session.device == Device::Gamepad { "; hold them to go fast, or LB to go finely" } else { "" };
            return format!(
                "Left and right go round, {place} chooses, {grab} goes back. Up and down turn a number{more}."
            );
        }
        Tool::Sketch => {
            return format!(
                "The pad steps along X and Y, {flip} up and {delete} down. {place} takes the point, {grab} steps back, {menu} opens the menu."
            );
        }
        Tool::Select => "selects the nearest",
        Tool::Sweep => "takes a point, and again ends the line",
        Tool::RoundEdge => "rounds the nearest edge",
        tool if tool.takes_points() => "takes a point",
        _ => "places",
    };
    let clutch = if session.device == Device::Disc { " Hold down to carry the model." } else { "" };
    let fly =
        if session.device == Device::Gamepad { "Sticks and triggers fly, stick clicks turn, LB orbits. " } else { "" };
    format!(
        "{}{fly}{place} {act}, hold {grab} to carry, {delete} deletes, {flip} flips, {undo} undoes, left and right change the tool, {menu} opens the menu.{clutch}",
        stage(session)
    )
}

fn stage(session: &Session) -> String {
    match session.draft.stage() {
        _ if session.tool != Tool::Sweep => String::new(),
        Stage::Rail(rail) => format!("Rail {}. ", rail + 1),
        Stage::Section(section) => format!("Section {}. ", section + 1),
        _ => "Preview: once more adds it. ".into(),
    }
}

fn with_pointer(session: &Session) -> &'static str {
    match session.tool {
        _ if session.is_moving_something() => "Type a length or angle and Enter to make it exact.",
        Tool::Select => {
            "Drag a face to push or pull it, or drag a box to select. Ctrl adds. Right-drag orbits, with Shift pans; the wheel zooms."
        }
        Tool::Wall | Tool::Curved => {
            "Draw a stroke on the ground. Drag a disc to move its face. Right-drag orbits, with Shift pans; the wheel zooms."
        }
        Tool::Roof => "Draw a stroke across a wall for a slope, or click a wall for a level roof.",
        Tool::Preset(_) => "Click the ground or a face; drag to set the way that it looks.",
        Tool::Opening(_) => "Click a wall of a closed body.",
        Tool::Segment(_) => "Click the ground or a face, then drag its handles to size it.",
        Tool::Wire => "Click corner after corner; Shift goes straight up. The same point again ends the line.",
        Tool::Sketch => {
            "Click to turn a corner, and again there for a vertex. Type a length; Backspace steps back; Enter ends the line."
        }
        Tool::Sweep => "Click a spot twice for a control point. Enter ends a line, or repeats the last section.",
        Tool::RoundEdge => "Click beside an edge to round it, and again to make it sharp.",
        _ => "Click two points.",
    }
}
