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
    context::PanelContext,
    figures, remote,
    sources::colour_of,
    theme::{ACCENT, Colours, INK, WARNING},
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

pub(crate) fn show(ui: &mut Ui, app: &mut PanelContext) {
    let (inside, size) = (ui.max_rect().shrink(24.0), ui.max_rect().height() / 24.0);
    let mut corner = |layout| ui.new_child(egui::UiBuilder::new().max_rect(inside).layout(layout));
    let (hand, totals) = (&app.hand, app.built.figures());

    let mut left = corner(Layout::top_down(Align::Min));
    left.label(figures::state(&totals, Colours::LIGHT).size(size * 1.3));
    left.label(
        RichText::new(totals.volume().map(|volume| hand.units.volume(volume)).unwrap_or_default())
            .size(size)
            .color(INK),
    );

    let mut right = corner(Layout::top_down(Align::Max));
    right.label(RichText::new(hand.tool().label).size(size * 1.3).color(ACCENT));
    let statuses = app.tracking.hub().statuses();
    if hand.device == Device::Disc && hand.disc.is_none() && statuses.iter().all(|status| status.state != State::Ended)
    {
        right.label(RichText::new("Tracking is lost").size(size).color(WARNING));
    }
    for status in statuses.iter().filter(|status| status.age.is_some() || status.state == State::Lost) {
        right.label(
            RichText::new(format!("{}: {}", status.name, status.state))
                .size(size * 0.6)
                .color(colour_of(status.state, Colours::LIGHT)),
        );
    }

    remote::paint(ui.painter(), inside.right_bottom(), app);
    if ui.input(|input| input.key_pressed(egui::Key::Escape)) && hand.menu.is_none() && app.walk.0.is_none() {
        app.run(Command::Ask(Request::TogglePresenting));
    }
}
