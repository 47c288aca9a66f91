//! The live drawing, and its export.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
};

use bevy_egui::egui::{self, Button, ColorImage, DragValue, Grid, ProgressBar, TextureHandle, Ui};
use controls::Lens;
use geometry::{Plane, Point, Vector};
use model::Job;
use scene::drawing::{self, Options, View};

use crate::{
    context::PanelContext,
    files::{Files, Purpose},
    theme::choose,
};

/// The size of the picture, in points.
const PICTURE: [f32; 2] = [480.0, 340.0];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    None,
    FloorPlan,
    Cutaway,
    /// The plan of the storey that is shown, or else of the lowest.
    Storey,
}

pub(crate) struct Drawing {
    is_open: bool,
    options: Options,
    /// None follows the viewport.
    view: Option<View>,
    section: Section,
    plan_height: f64,
    painter: Job<Result<ColorImage, String>>,
    asked: Option<(u64, Options)>,
    picture: Result<TextureHandle, String>,
    exporter: Job<Result<PathBuf, String>>,
    /// The bits of the share of the export that is done.
    progress: Arc<AtomicU32>,
}

impl Default for Drawing {
    fn default() -> Self {
        let (options, view, picture) = (Options::default(), Some(View::Iso), Err(String::new()));
        Self {
            is_open: false,
            options,
            view,
            section: Section::None,
            plan_height: 1.2,
            painter: Job::default(),
            asked: None,
            picture,
            exporter: Job::default(),
            progress: Arc::default(),
        }
    }
}

impl Drawing {
    /// Opens or closes it. While one storey is shown, it opens on that one's plan.
    pub fn toggle(&mut self, app: &PanelContext) {
        self.is_open ^= true;
        if app.hand.storey.is_some() {
            self.section = Section::Storey;
        }
    }

    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext, files: &mut Files) {
        if let Some(path) = files.drawing_path.take() {
            let (model, options, progress) = (app.built.model(), self.options.clone(), self.progress.clone());
            self.exporter.start(move || {
                let tell = |share: f32| progress.store(share.to_bits(), Ordering::Relaxed);
                drawing::export(&model, &options, &path, &tell).map(|()| path).map_err(|error| error.to_string())
            });
        }
        match self.exporter.poll().map(Result::flatten) {
            Some(Ok(path)) => app.notices.tell(format!("Exported {}", path.display())),
            Some(Err(cause)) => app.notices.warn(cause),
            None => {}
        }
        let mut is_open = self.is_open;
        egui::Window::new("Drawing").open(&mut is_open).resizable(false).default_pos([210.0, 72.0]).show(
            context,
            |ui| {
                ui.set_width(PICTURE[0]);
                match &self.picture {
                    Ok(picture) => ui.image((picture.id(), PICTURE.into())),
                    Err(cause) if cause.is_empty() => ui.add_sized(PICTURE, egui::Label::new("Drawing…")),
                    Err(cause) => ui.add_sized(
                        PICTURE,
                        egui::Label::new(egui::RichText::new(cause).color(ui.visuals().warn_fg_color)).wrap(),
                    ),
                };
                ui.horizontal_top(|ui| self.choices(ui, app));
                if !self.exporter.is_idle() {
                    ui.add(ProgressBar::new(f32::from_bits(self.progress.load(Ordering::Relaxed))).show_percentage());
                } else if ui.add_enabled(self.picture.is_ok(), Button::new("Export…")).clicked() {
                    files.pick(app, Purpose::Drawing);
                }
                self.repaint(context, app);
            },
        );
        self.is_open = is_open;
        if !self.exporter.is_idle() || (is_open && !self.painter.is_idle()) {
            context.request_repaint();
        }
    }

    fn choices(&mut self, ui: &mut Ui, app: &PanelContext) {
        let (section, units) = (self.section, app.hand.units);
        Grid::new("drawing").show(ui, |ui| {
            let named = [
                ("isometric", View::Iso),
                ("plan", View::Plan),
                ("north", View::North),
                ("east", View::East),
                ("south", View::South),
                ("west", View::West),
            ];
            let views = named.into_iter().map(|(name, view)| (name, Some(view))).chain([("as the viewport", None)]);
            // The plan of a storey has only one view.
            if section == Section::Storey {
                choose(ui, "View", &mut (), vec![("plan", ())]);
            } else {
                choose(ui, "View", &mut self.view, views.collect());
            }
            choose(
                ui,
                "Section",
                &mut self.section,
                vec![
                    ("none", Section::None),
                    ("floor plan", Section::FloorPlan),
                    ("at the cut-away", Section::Cutaway),
                    ("storey plan", Section::Storey),
                ],
            );
            let scales = [
                ("to fit", None),
                ("1:20", Some(20.0)),
                ("1:50", Some(50.0)),
                ("1:100", Some(100.0)),
                ("1:200", Some(200.0)),
                ("1:500", Some(500.0)),
            ];
            choose(ui, "Scale", &mut self.options.scale, scales.into());
        });
        if self.section == Section::FloorPlan && section != self.section {
            self.view = Some(View::Plan);
        }
        ui.vertical(|ui| {
            ui.horizontal(|ui| {
                ui.checkbox(&mut self.options.hidden_lines, "Hidden lines");
                ui.checkbox(&mut self.options.shadows, "Shadows");
                if app.built.shapes().any(|shape| shape.is_neighbour()) {
                    ui.checkbox(&mut self.options.neighbours, "Neighbours");
                }
            });
            ui.horizontal(|ui| {
                ui.checkbox(&mut self.options.colours, "Colours");
                ui.checkbox(&mut self.options.sheet, "A3 sheets")
                    .on_hover_text("In a PDF, the plans and a section follow");
            });
            ui.add(egui::TextEdit::singleline(&mut self.options.title).hint_text("Title"));
            ui.horizontal(|ui| {
                ui.add(
                    DragValue::new(&mut self.options.crease_angle)
                        .range(0.0..=180.0)
                        .prefix("creases from ")
                        .suffix("°"),
                );
                let height = DragValue::new(&mut self.plan_height).speed(0.05).range(-1e6..=1e6).prefix("cut at ");
                ui.add_visible(
                    self.section == Section::FloorPlan,
                    height.custom_formatter(|metres, _| units.length(metres)).custom_parser(|text| units.parse(text)),
                );
            });
        });
    }

    fn repaint(&mut self, context: &egui::Context, app: &PanelContext) {
        let eye = &app.viewpoint;
        self.options.view = self.view.unwrap_or(match eye.lens {
            Lens::Perspective(focal) => View::Perspective {
                eye: eye.eye,
                target: eye.focus,
                field_of_view: 2.0 * eye.center.y.atan2(focal).to_degrees(),
            },
            Lens::Parallel(_) => View::Direction(-eye.forward()),
        });
        self.options.section = match self.section {
            Section::None | Section::Storey => None,
            Section::FloorPlan => Some(Plane::through(&Point::new(0.0, 0.0, self.plan_height), Vector::z())),
            Section::Cutaway => {
                app.view.cutaway.zip(app.built.bounds()).map(|(cutaway, bounds)| cutaway.plane(&bounds))
            }
        };
        let in_view = (self.section == Section::Storey).then(|| app.built.layout_near(&eye.focus));
        let top = in_view.flatten().map_or(0, |(_, layout)| layout.storeys.len() - 1);
        self.options.storey = in_view.map(|_| app.hand.storey.unwrap_or(0).min(top));
        self.options.near = in_view.flatten().and_then(|(shape, _)| shape.bounds).map(|bounds| bounds.center());
        self.options.aspect = f64::from(PICTURE[0] / PICTURE[1]);
        self.options.section =
            self.options.section.map(|cut| if self.options.view.is_behind(&cut) { cut.flipped() } else { cut });
        let wanted = Some((app.built.generation(), self.options.clone()));
        // Gathering the model copies it, so that waits until the last picture is done.
        if self.asked != wanted && self.painter.is_idle() {
            self.asked = wanted;
            let (model, options) = (app.built.model(), self.options.clone());
            let [width, height] = PICTURE.map(|side| (side * context.pixels_per_point()) as u32);
            self.painter.start(move || {
                let picture = drawing::preview(&model, &options, width, height).map_err(|error| error.to_string())?;
                Ok(ColorImage::from_rgba_unmultiplied([picture.width as usize, picture.height as usize], &picture.rgba))
            });
        }
        if let Some(answer) = self.painter.poll() {
            self.picture =
                answer.flatten().map(|image| context.load_texture("drawing", image, egui::TextureOptions::LINEAR));
            context.request_repaint();
        }
    }
}
