//! The choices before a model is added: axis, unit, encoding, building and level of detail.

use std::path::{Path, PathBuf};

use bevy_egui::egui::{self, Grid, Modal, Ui};
use formats::FileError;
use geometry::Bounds;
use model::FileRequest;
use scene::files::{ImportOptions, Opened, Units, Up, open_with};

use crate::{
    context::PanelContext,
    theme::{WARNING, choose},
};

/// The most buildings that are offered by name.
const MOST_OFFERED: usize = 2000;

/// The encodings that are offered for names. `--encoding` takes any.
const ENCODINGS: [&str; 8] =
    ["UTF-8", "Windows-1250", "Windows-1251", "Windows-1252", "Shift_JIS", "GBK", "Big5", "EUC-KR"];

pub(crate) struct Import {
    path: PathBuf,
    options: ImportOptions,
    /// The file as read with the default options.
    whole: Opened,
    /// The box around what the options give.
    outcome: Result<Option<Bounds>, FileError>,
}

impl Import {
    pub fn begin(path: &Path) -> Result<Self, FileError> {
        let options = ImportOptions::default();
        let whole = open_with(path, &options)?;
        Ok(Self { path: path.to_owned(), options, outcome: Ok(bounds(&whole)), whole })
    }

    pub fn is_model(&self) -> bool {
        self.whole.is_model
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext) -> bool {
        let before = self.options.clone();
        let modal = Modal::new("import".into()).show(context, |ui| {
            ui.set_max_width(440.0);
            ui.heading(format!("Import {}", self.path.file_name().unwrap_or_default().to_string_lossy()));
            ui.add_enabled_ui(self.is_model(), |ui| Grid::new("options").show(ui, |ui| self.choices(ui)));
            match &self.outcome {
                Ok(bounds) => {
                    _ = bounds.map(|bounds| {
                        ui.label(<[f64; 3]>::from(bounds.size()).map(|side| app.hand.units.length(side)).join(" × "))
                    })
                }
                Err(error) => _ = ui.colored_label(WARNING, error.to_string()),
            }
            ui.horizontal(|ui| {
                [
                    ui.add_enabled(self.outcome.is_ok(), egui::Button::new("Import")).clicked(),
                    ui.button("Cancel").clicked(),
                ]
            })
            .inner
        });
        if self.options != before {
            self.outcome = open_with(&self.path, &self.options).map(|opened| bounds(&opened));
        }
        let is_confirmed =
            modal.inner[0] || (self.outcome.is_ok() && context.input(|input| input.key_pressed(egui::Key::Enter)));
        if is_confirmed {
            app.file_requests.write(FileRequest::Import(self.path.clone(), self.options.clone()));
        }
        !is_confirmed && !modal.inner[1] && !modal.should_close()
    }

    fn choices(&mut self, ui: &mut Ui) {
        let options = &mut self.options;
        choose(ui, "Up axis", &mut options.up, vec![("Z", Up::Z), ("Y", Up::Y), ("X", Up::X)]);
        let units = Units::NAMED.iter().map(|&(name, unit)| (name, Some(unit)));
        choose(ui, "Unit", &mut options.units, [("as the file says", None)].into_iter().chain(units).collect());
        let encodings = ENCODINGS.iter().filter_map(|&name| Some((name, Some(name.parse().ok()?))));
        choose(ui, "Text", &mut options.encoding, [("as the file says", None)].into_iter().chain(encodings).collect());
        if formats::extension(&self.path) == "dxf" {
            ui.label("");
            ui.checkbox(&mut options.include_hidden, "Hidden layers too");
            ui.end_row();
        }
        if !self.whole.buildings.is_empty() {
            let buildings = self.whole.buildings.iter().take(MOST_OFFERED).map(|id| (id.as_str(), vec![id.clone()]));
            choose(
                ui,
                "Building",
                &mut options.buildings,
                [("all", Vec::new())].into_iter().chain(buildings).collect(),
            );
            let lods = self.whole.lods.iter().map(|lod| (lod.as_str(), Some(lod.clone())));
            choose(ui, "Level of detail", &mut options.lod, [("the best", None)].into_iter().chain(lods).collect());
        }
    }
}

fn bounds(opened: &Opened) -> Option<Bounds> {
    let (meshes, frames) = (opened.scene.meshes.iter(), opened.scene.wireframes.iter());
    Bounds::around(meshes.flat_map(|mesh| &mesh.vertices).chain(frames.flat_map(|frame| &frame.vertices)).copied())
}
