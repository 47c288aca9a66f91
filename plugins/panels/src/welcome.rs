//! The first screen: examples, recent files, and work to recover.

use bevy_egui::egui::{self, Button, Ui};
use controls::{Command, Device, Request};
use model::{FileRequest, sentence};
use scene::Scene;

use crate::{
    context::PanelContext,
    files::Files,
    theme::{WARNING, window},
};

/// The name and text of each example scene.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(Default)]
pub(crate) struct Welcome {
    pub is_open: bool,
    /// The revision at which it was opened. It gives way to any work.
    opened_at: Option<u64>,
    has_offered_recovery: bool,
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
        let mut is_done = false;
        window("Planewright").open(&mut self.is_open).default_width(540.0).show(context, |ui| {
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
            ui.horizontal_wrapped(|ui| examples(ui, app, files));
            recent(ui, app, files);
        });
        self.is_open &= !is_done;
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
            ui.colored_label(WARNING, format!("Work from {age} ago was never saved."));
            if ui.button("Discard it").clicked() {
                leftover.discard();
                app.autosave.iter_mut().for_each(|autosave| autosave.leftovers.retain(|other| other != leftover));
            }
        });
        ui.separator();
    }
}

fn examples(ui: &mut Ui, app: &mut PanelContext, files: &mut Files) {
    for (name, text) in EXAMPLES {
        if ui.add(Button::new(sentence(&name.replace('-', " "))).min_size([168.0, 26.0].into())).clicked() {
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
