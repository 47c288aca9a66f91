//! The window given over to an audience.

use bevy::{
    prelude::*,
    window::{MonitorSelection, WindowMode},
};
use bevy_egui::egui::{self, Align, Layout, RichText, Ui};
use controls::{Command, Device, Request};
use tracking::State;
use viewport::ViewSettings;

use crate::{
    board::Board,
    figures, hint,
    sources::colour_of,
    theme::{ACCENT, WARNING},
};

pub(crate) fn dress_window(view: Res<ViewSettings>, mut window: Single<&mut Window>, mut was_presenting: Local<bool>) {
    if std::mem::replace(&mut *was_presenting, view.presenting) != view.presenting {
        window.mode = if view.presenting {
            WindowMode::BorderlessFullscreen(MonitorSelection::Current)
        } else {
            WindowMode::Windowed
        };
    }
}

pub(crate) fn show(ui: &mut Ui, board: &mut Board) {
    let (inside, size) = (ui.max_rect().shrink(24.0), ui.max_rect().height() / 24.0);
    let mut corner = |layout| ui.new_child(egui::UiBuilder::new().max_rect(inside).layout(layout));
    let (session, report) = (&board.session, &board.rebuilt.report);

    let mut left = corner(Layout::top_down(Align::Min));
    left.label(figures::state(board).size(size * 1.3));
    left.label(RichText::new(report.volume.map(|volume| session.units.volume(volume)).unwrap_or_default()).size(size));

    let mut right = corner(Layout::top_down(Align::Max));
    right.label(RichText::new(session.tool.label(session)).size(size * 1.3).color(ACCENT));
    let statuses = board.tracking.hub().statuses();
    if session.device == Device::Disc
        && session.disc.is_none()
        && statuses.iter().all(|status| status.state != State::Ended)
    {
        right.label(RichText::new("Tracking is lost").size(size).color(WARNING));
    }
    for status in statuses.iter().filter(|status| status.age.is_some() || status.state == State::Lost) {
        right.label(
            RichText::new(format!("{}: {}", status.name, status.state)).size(size * 0.6).color(colour_of(status.state)),
        );
    }

    let mut bottom = corner(Layout::bottom_up(Align::Center));
    bottom.label(RichText::new(hint::text(session, &board.preferences)).size(size * 0.6));
    if bottom.input(|input| input.key_pressed(egui::Key::Escape)) && session.menu.is_none() {
        board.run(Command::Ask(Request::TogglePresenting));
    }
}
