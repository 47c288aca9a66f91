//! The first screen: examples, recent files, and work to recover.

use bevy_egui::egui::{self, Align2, Button, Color32, ColorImage, FontId, Rect, TextureHandle, Ui, pos2, vec2};
use controls::{Command, Device, Request};
use model::{FileRequest, Job, sentence};
use scene::{Evaluator, Scene, drawing};

use crate::{context::PanelContext, files::Files, theme::window};

/// The name and text of each example scene.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// The size of an example's picture, in points.
const PICTURE: [f32; 2] = [128.0, 84.0];

#[derive(Default)]
pub(crate) struct Welcome {
    pub is_open: bool,
    /// The revision at which it was opened. It gives way to any work.
    opened_at: Option<u64>,
    has_offered_recovery: bool,
    /// The pictures of the first examples. They are drawn one at a time, and only while it is open.
    pictures: Vec<Option<TextureHandle>>,
    painter: Job<Option<ColorImage>>,
}

impl Welcome {
    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext, files: &mut Files) {
        let has_leftovers = app.autosave.as_ref().is_some_and(|autosave| !autosave.leftovers.is_empty());
        self.is_open |=
            !std::mem::replace(&mut self.has_offered_recovery, true) && has_leftovers && !app.view.presenting;
        let revision = app.document.revision();
        self.opened_at = self.is_open.then(|| self.opened_at.unwrap_or(revision));
        self.is_open = self.opened_at == Some(revision)
            && app.hand.device == Device::Mouse
            && app.tracking.studio().calibration().is_none()
            && !context.input(|input| input.key_pressed(egui::Key::Escape));
        self.draw_pictures(context);
        let mut is_done = false;
        window("Planewright").open(&mut self.is_open).default_width(724.0).show(context, |ui| {
            recovery(ui, app, files);
            ui.label("Draw a stroke on the ground to raise a wall, and one across a wall to start a roof.");
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                is_done = ui.button("Start modelling").clicked();
                if ui.button("Play the demo").on_hover_text("A synthetic recording builds a house").clicked() {
                    files.play_demo(app);
                }
                app.on_click(ui.button("Open…"), Command::Ask(Request::Open));
                app.on_click(ui.button("Keys"), Command::Ask(Request::ToggleShortcuts));
            });
            ui.separator();
            ui.heading("Examples");
            let room = (context.viewport_rect().height() - 260.0).min(440.0);
            egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| examples(ui, app, files, &self.pictures));
                recent(ui, app, files);
            });
        });
        self.is_open &= !is_done;
    }

    fn draw_pictures(&mut self, context: &egui::Context) {
        if let Some(image) = self.painter.poll() {
            self.pictures.push(
                image.ok().flatten().map(|image| context.load_texture("example", image, egui::TextureOptions::LINEAR)),
            );
        }
        let Some((_, text)) = EXAMPLES.get(self.pictures.len()).filter(|_| self.is_open) else { return };
        context.request_repaint();
        if self.painter.is_idle() {
            let [width, height] = PICTURE.map(|side| (side * context.pixels_per_point().max(2.0)) as u32);
            self.painter.start(move || {
                let mut options = drawing::Options::default();
                options.colours = true;
                let picture = drawing::preview(
                    &Evaluator::default().evaluate(&Scene::from_json(text).ok()?),
                    &options,
                    width,
                    height,
                )
                .ok()?;
                Some(ColorImage::from_rgba_unmultiplied([width as usize, height as usize], &picture.rgba))
            });
        }
    }
}

fn recovery(ui: &mut Ui, app: &mut PanelContext, files: &mut Files) {
    for leftover in app.autosave.as_ref().map(|autosave| autosave.leftovers.clone()).unwrap_or_default().iter().take(5)
    {
        let age = match leftover.written.elapsed().unwrap_or_default().as_secs() / 60 {
            0..2 => "a moment".into(),
            minutes @ 2..120 => format!("{minutes} minutes"),
            minutes @ 120..2880 => format!("{} hours", minutes / 60),
            minutes => format!("{} days", minutes / 1440),
        };
        ui.horizontal(|ui| {
            // Enter takes the newest.
            if ui.button("Recover").clicked()
                || ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter))
            {
                files.replace_document(app, FileRequest::Recover(leftover.path.clone()));
            }
            ui.colored_label(ui.visuals().warn_fg_color, format!("Work from {age} ago was never saved."));
            if ui.button("Discard it").clicked() {
                leftover.discard();
                app.autosave.iter_mut().for_each(|autosave| autosave.leftovers.retain(|other| other != leftover));
            }
        });
        ui.separator();
    }
}

fn examples(ui: &mut Ui, app: &mut PanelContext, files: &mut Files, pictures: &[Option<TextureHandle>]) {
    for (place, (name, text)) in EXAMPLES.iter().enumerate() {
        let button = ui.add(Button::new("").min_size(vec2(PICTURE[0] + 6.0, PICTURE[1] + 26.0)));
        if let Some(Some(picture)) = pictures.get(place) {
            let (area, whole) = (
                Rect::from_min_size(button.rect.min + vec2(3.0, 3.0), PICTURE.into()),
                Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            );
            ui.painter().image(picture.id(), area, whole, Color32::WHITE);
        }
        let (label, at) = (sentence(&name.replace('-', " ")), button.rect.center_bottom() - vec2(0.0, 4.0));
        ui.painter().text(at, Align2::CENTER_BOTTOM, label, FontId::proportional(14.0), ui.visuals().text_color());
        if button.clicked() {
            match Scene::from_json(text) {
                Ok(scene) => files.replace_document(app, FileRequest::Start(Box::new(scene))),
                Err(fault) => app.notices.warn(fault),
            }
        }
    }
}

fn recent(ui: &mut Ui, app: &mut PanelContext, files: &mut Files) {
    if !app.preferences.recent.is_empty() {
        ui.separator();
        ui.heading("Recent");
    }
    for path in app.preferences.recent.clone() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ui.link(name).on_hover_text(path.display().to_string()).clicked() {
            files.replace_document(app, FileRequest::Open(path));
        }
    }
}
