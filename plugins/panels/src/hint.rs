//! The line that says what to do next with the device in hand.

use bevy_egui::egui::{Label, RichText, Ui};
use controls::{Device, Preferences, Usage, User};

use crate::context::PanelContext;

const WALKING: &str =
    "W, A, S, D or the left stick walk. Drag, the arrows or the right stick turn. Escape or B ends the walk.";

pub(crate) fn show(ui: &mut Ui, app: &PanelContext) {
    ui.horizontal(|ui| {
        let (name, hint) = match app.walk.0 {
            Some(_) => ("Walking".into(), WALKING.into()),
            None => (app.hand.tool().label, text(&app.hand, &app.preferences)),
        };
        ui.label(RichText::new(name).color(ui.visuals().hyperlink_color));
        ui.add(Label::new(hint).truncate());
    });
}

fn text(hand: &User, preferences: &Preferences) -> String {
    let (tool, stage) = (hand.tool(), hand.toolbox().current().stage());
    let [place, grab, delete, flip, undo, menu] = match hand.device {
        Device::Mouse if hand.menu.is_some() => return "Click an entry. Escape closes the menu.".into(),
        Device::Mouse if hand.is_moving_something() => {
            return "Type a length or angle and Enter to make it exact.".into();
        }
        Device::Mouse => return format!("{stage}{}", tool.pointer_hint),
        Device::Gamepad => ["place", "grab", "delete", "flip", "undo", "menu"].map(|id| preferences.button_label(id)),
        Device::Disc => ["A", "B", "1", "2", "Minus", "Home"],
    };
    if hand.menu.is_some() {
        let more = if hand.device == Device::Gamepad { "; hold them to go fast, or LB to go finely" } else { "" };
        return format!("Left and right go round, {place} chooses, {grab} goes back. Up and down turn a number{more}.");
    } else if tool.usage == Usage::Grid {
        return format!(
            "The pad steps along X and Y, {flip} up and {delete} down. {place} takes the point, {grab} steps back, {menu} opens the menu."
        );
    }
    let act = tool.button_hint;
    let clutch = if hand.device == Device::Disc { " Hold down to carry the model." } else { "" };
    let fly =
        if hand.device == Device::Gamepad { "Sticks and triggers fly, stick clicks turn, LB orbits. " } else { "" };
    format!(
        "{stage}{fly}{place} {act}, hold {grab} to carry, {delete} deletes, {flip} flips, {undo} undoes, left and right change the tool, {menu} opens the menu.{clutch}"
    )
}
