//! Reads a file off the frame, and offers the choices before it is added: axis, unit, layer, building and so on.

use std::{
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
};

use bevy_egui::egui::{self, Grid, Modal, ProgressBar, Ui};
use formats::FileError;
use geometry::{Bounds, Point};
use model::{FileRequest, Job};
use scene::{
    files::{ImportOptions, Opened, Units, Up, open_watched},
    parts::{
        Underlay,
        underlay::{PICTURE_EXTENSIONS, Tracing},
    },
};

use crate::{context::PanelContext, theme::choose};

/// The most buildings or layers that are offered by name.
const MOST_OFFERED: usize = 2000;

/// The encodings that are offered for names. `--encoding` takes any.
const ENCODINGS: [&str; 8] =
    ["UTF-8", "Windows-1250", "Windows-1251", "Windows-1252", "Shift_JIS", "GBK", "Big5", "EUC-KR"];

pub(crate) struct Import {
    path: PathBuf,
    is_dropped: bool,
    options: ImportOptions,
    as_underlay: bool,
    job: Job<Result<Opened, FileError>>,
    /// How far the reading has got, in percent. The job holds it weakly, and stops when it is gone.
    percent: Arc<AtomicU32>,
    /// The file as read with the default options.
    whole: Option<Opened>,
    /// What the options give, once that is known.
    outcome: Option<Result<Opened, FileError>>,
    /// Whether it is to be added as soon as it is read.
    is_confirmed: bool,
}

pub(crate) enum Progress {
    Open,
    Done,
    /// It is a scene, to be opened rather than added.
    DroppedScene(PathBuf),
}

fn underlay(path: &Path) -> Result<Opened, FileError> {
    let mut opened = Opened::default();
    opened.scene.underlays.push(Underlay::new(path, &Tracing::read(path)?));
    opened.is_model = true;
    Ok(opened)
}

impl Import {
    /// A picture can only be an underlay, so nothing is asked about one.
    pub fn begin(path: PathBuf, is_dropped: bool) -> Self {
        let is_picture = PICTURE_EXTENSIONS.contains(&formats::extension(&path).as_str());
        let (options, job, percent, whole, outcome) = Default::default();
        let mut import = Self {
            path,
            is_dropped,
            options,
            as_underlay: is_picture,
            job,
            percent,
            whole,
            outcome,
            is_confirmed: is_picture,
        };
        import.read();
        import
    }

    fn read(&mut self) {
        (self.percent, self.outcome) = Default::default();
        let (path, options, as_underlay) = (self.path.clone(), self.options.clone(), self.as_underlay);
        let percent = Arc::downgrade(&self.percent);
        let tell = move |share: f32| {
            percent.upgrade().map(|percent| percent.store((share * 100.0) as u32, Ordering::Relaxed)).is_some()
        };
        self.job.start(move || if as_underlay { underlay(&path) } else { open_watched(&path, &options, &tell) });
    }

    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext) -> Progress {
        if let Some(answer) = self.job.poll_within_frame().filter(|_| self.job.is_idle()) {
            let answer =
                answer.unwrap_or_else(|cause| Err(FileError::new(&self.path, format!("cannot be read: {cause}"))));
            match (&self.whole, &answer) {
                (None, Ok(opened)) if self.is_dropped && !opened.is_model => {
                    return Progress::DroppedScene(self.path.clone());
                }
                (None, Ok(opened)) => self.whole = Some(opened.clone()),
                (None, Err(error)) => {
                    app.notices.warn(error);
                    return Progress::Done;
                }
                (Some(_), _) => self.is_confirmed &= answer.is_ok(),
            }
            self.outcome = Some(answer);
        }
        let before = (self.options.clone(), self.as_underlay);
        let modal = Modal::new("import".into()).show(context, |ui| self.dialog(ui, app));
        let [is_taken, is_cancelled] = modal.inner;
        if (self.options.clone(), self.as_underlay) != before {
            self.read();
        }
        let is_entered = context.input(|input| input.key_pressed(egui::Key::Enter));
        self.is_confirmed |= (is_taken || is_entered) && !matches!(self.outcome, Some(Err(_)));
        if is_cancelled || modal.should_close() {
            return Progress::Done;
        } else if let Some(Ok(opened)) = self.outcome.take_if(|_| self.is_confirmed) {
            app.file_requests.write(FileRequest::Add(self.path.clone(), Box::new(opened)));
            return Progress::Done;
        }
        Progress::Open
    }

    /// Gives whether Import and Cancel were clicked.
    fn dialog(&mut self, ui: &mut Ui, app: &PanelContext) -> [bool; 2] {
        ui.set_max_width(440.0);
        ui.heading(format!("Import {}", self.path.file_name().unwrap_or_default().to_string_lossy()));
        Grid::new("options").show(ui, |ui| self.choices(ui));
        match &self.outcome {
            None => _ = ui.add(ProgressBar::new(self.percent.load(Ordering::Relaxed) as f32 / 100.0).animate(true)),
            Some(Ok(opened)) => {
                let size = bounds(opened)
                    .map(|bounds| <[f64; 3]>::from(bounds.size()).map(|side| app.hand.units.length(side)));
                size.into_iter().for_each(|size| _ = ui.label(size.join(" × ")));
                if let count @ 1.. = opened.scene.neighbours.len() {
                    ui.label(format!("{count} buildings come in as neighbours. Click one to make it editable."));
                }
            }
            Some(Err(error)) => _ = ui.colored_label(ui.visuals().warn_fg_color, error.to_string()),
        }
        let can_import = !matches!(self.outcome, Some(Err(_)));
        ui.horizontal(|ui| {
            [ui.add_enabled(can_import, egui::Button::new("Import")).clicked(), ui.button("Cancel").clicked()]
        })
        .inner
    }

    fn choices(&mut self, ui: &mut Ui) {
        let (options, Some(whole)) = (&mut self.options, self.whole.as_ref().filter(|whole| whole.is_model)) else {
            return;
        };
        if whole.scene.wireframes.iter().any(|frame| frame.drawing) {
            choose(ui, "As", &mut self.as_underlay, vec![("lines", false), ("an underlay to trace", true)]);
        }
        if self.as_underlay {
            return;
        }
        if whole.scene.neighbours.is_empty() {
            choose(ui, "Up axis", &mut options.up, vec![("Z", Up::Z), ("Y", Up::Y), ("X", Up::X)]);
            let units = Units::NAMED.iter().map(|&(name, unit)| (name, Some(unit)));
            choose(ui, "Unit", &mut options.units, [("as the file says", None)].into_iter().chain(units).collect());
        }
        let encodings = ENCODINGS.iter().filter_map(|&name| Some((name, Some(name.parse().ok()?))));
        choose(ui, "Text", &mut options.encoding, [("as the file says", None)].into_iter().chain(encodings).collect());
        if !whole.layers.is_empty() {
            choose(ui, "Layer", &mut options.layers, one_or_all(&whole.layers));
            ui.label("");
            ui.checkbox(&mut options.include_hidden, "Hidden layers too");
            ui.end_row();
        }
        if !whole.buildings.is_empty() {
            choose(ui, "Building", &mut options.buildings, one_or_all(&whole.buildings));
        }
        if !whole.lods.is_empty() {
            let lods = whole.lods.iter().map(|lod| (lod.as_str(), Some(lod.clone())));
            choose(ui, "Level of detail", &mut options.lod, [("the best", None)].into_iter().chain(lods).collect());
        }
    }
}

fn one_or_all(names: &[String]) -> Vec<(&str, Vec<String>)> {
    let each = names.iter().take(MOST_OFFERED).map(|name| (name.as_str(), vec![name.clone()]));
    [("all", Vec::new())].into_iter().chain(each).collect()
}

fn bounds(opened: &Opened) -> Option<Bounds> {
    let (meshes, frames) = (opened.scene.meshes.iter(), opened.scene.wireframes.iter());
    let site = opened.scene.neighbours.iter().flat_map(|neighbour| {
        neighbour
            .rings
            .iter()
            .flatten()
            .flat_map(|corner| [0.0, neighbour.roof.height].map(|z| Point::new(corner.x, corner.y, z)))
    });
    Bounds::around(
        meshes.flat_map(|mesh| &mesh.vertices).chain(frames.flat_map(|frame| &frame.vertices)).copied().chain(site),
    )
}
