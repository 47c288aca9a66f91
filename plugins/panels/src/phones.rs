//! The codes that phones scan, and the list of hands.

use bevy_egui::egui::{self, Color32, Label, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use tracking::{Phones, QrCode};

use crate::{
    context::PanelContext,
    theme::{choose, colour, window},
};

/// The most that the code takes, in points.
const CODE_SIZE: f32 = 300.0;

const STEPS: [&str; 3] = [
    "1. Put the phone on the same Wi-Fi as this computer, and scan the code with its camera.",
    "2. The browser warns that the connection is not private. That is expected: this computer made its own certificate, \
     so no internet is needed. In Chrome tap Advanced, then Proceed. In Safari tap Show Details, then visit this website.",
    "3. Tap Start, hold the phone where a wall should be, and tap Place.",
];

#[derive(Default)]
pub(crate) struct PhoneWindow {
    pub is_open: bool,
    is_for_viewers: bool,
    hosts: Vec<std::net::SocketAddr>,
    host: usize,
    /// The URL that is shown, and its code.
    code: Option<(String, QrCode)>,
}

impl PhoneWindow {
    /// Opens it, and the port too if that is not open yet.
    pub fn open(&mut self, app: &mut PanelContext) {
        let served =
            if app.tracking.phones().is_some() { Ok(()) } else { app.tracking.serve_phones(Phones::USUAL_ADDRESS) };
        served.unwrap_or_else(|error| app.notices.warn(error));
        self.hosts = app.tracking.phones().map(Phones::hosts).unwrap_or_default();
        (self.is_open, self.host) = (!self.hosts.is_empty(), 0);
    }

    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext) {
        let mut is_open = self.is_open && !context.input(|input| input.key_pressed(egui::Key::Escape));
        window("Build with a phone").open(&mut is_open).show(context, |ui| {
            let (Some(phones), Some(&host)) = (app.tracking.phones(), self.hosts.get(self.host)) else { return };
            let url = if self.is_for_viewers { phones.view_url(host) } else { phones.hand_url(host) };
            if self.code.as_ref().is_none_or(|(shown, _)| *shown != url) {
                self.code = QrCode::of(&url).map(|code| (url.clone(), code));
            }
            ui.horizontal_top(|ui| {
                self.code.iter().for_each(|(_, code)| paint(ui, code));
                ui.vertical(|ui| {
                    ui.set_width(330.0);
                    self.explain(ui, host.ip().is_loopback());
                    ui.separator();
                    ScrollArea::vertical().max_height(120.0).show(ui, |ui| hands(ui, app));
                });
            });
            ui.horizontal(|ui| {
                if ui.button("Copy the link").clicked() {
                    ui.ctx().copy_text(url);
                }
                if ui.button("Change the codes").on_hover_text("Every phone has to scan again").clicked() {
                    app.tracking.change_codes().unwrap_or_else(|error| app.notices.warn(error));
                }
                let names = Vec::from_iter(self.hosts.iter().map(ToString::to_string));
                choose(ui, "Address", &mut self.host, names.iter().map(String::as_str).zip(0..).collect());
            });
        });
        self.is_open = is_open;
    }

    fn explain(&mut self, ui: &mut Ui, is_loopback: bool) {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.is_for_viewers, false, "To build");
            ui.selectable_value(&mut self.is_for_viewers, true, "To watch only");
        });
        let count = STEPS.len() - usize::from(self.is_for_viewers);
        STEPS[..count].iter().for_each(|step| _ = ui.add(Label::new(*step).wrap()));
        if is_loopback {
            ui.add(
                Label::new(
                    RichText::new("Only this computer can reach this address.").color(ui.visuals().warn_fg_color),
                )
                .wrap(),
            );
        }
    }
}

fn paint(ui: &mut Ui, code: &QrCode) {
    // Modules of whole pixels have no grey seams between them.
    let (side, pixels) = (code.rows.len() as f32, ui.pixels_per_point());
    let module = (CODE_SIZE * pixels / side).floor() / pixels;
    let (area, _) = ui.allocate_exact_size(vec2(side, side) * module, Sense::hover());
    let (corner, mut mesh) = ((area.min * pixels).round() / pixels, egui::Mesh::default());
    mesh.add_colored_rect(area, Color32::WHITE);
    for (y, row) in code.rows.iter().enumerate() {
        for (x, _) in row.iter().enumerate().filter(|(_, is_dark)| **is_dark) {
            let at = corner + vec2(x as f32, y as f32) * module;
            mesh.add_colored_rect(Rect::from_min_size(at, vec2(module, module)), Color32::BLACK);
        }
    }
    ui.painter().add(mesh);
}

fn hands(ui: &mut Ui, app: &mut PanelContext) {
    let (mut guests, mut dropped) = (Vec::from_iter(&app.guests), None);
    guests.sort_by_key(|(guest, ..)| &guest.name);
    if guests.is_empty() {
        ui.weak("Nobody has joined yet.");
    }
    for (guest, hand, toolbox) in guests {
        ui.horizontal(|ui| {
            if ui.button("Drop").clicked() {
                dropped = Some(guest.id.clone());
            }
            ui.weak(if hand.disc.is_some() { toolbox.current().about(hand.device).label } else { "Away".into() });
            // The colours are for the light ground of the model, so the name does not take them.
            let (_, swatch) = ui.allocate_space(vec2(14.0, 14.0));
            ui.painter().circle(swatch.center(), 6.0, colour(guest.colour), ui.visuals().noninteractive().fg_stroke);
            ui.add(Label::new(&guest.name).truncate());
        });
    }
    dropped.into_iter().for_each(|id| app.tracking.drop_hand(id));
}
