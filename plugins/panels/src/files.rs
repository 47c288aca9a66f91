//! File dialogs, dropped files, and the question before unsaved work is dropped.

use std::path::{Path, PathBuf};

use bevy::{prelude::*, window::WindowEvent};
use bevy_egui::egui::{self, Modal};
use controls::{Device, Request};
use egui_file_dialog::{DialogState, FileDialog};
use model::{FileRequest, names};

use crate::{
    context::PanelContext,
    import::{Import, Progress},
};

/// Something that ends the present document.
enum Leaving {
    Serve(FileRequest),
    Demo,
    Quit,
}

/// What the file dialog is open for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Open,
    Import,
    Save,
    Export,
    Drawing,
    /// Of this width and height.
    Picture([u32; 2]),
    Schedule,
}

#[derive(Default)]
pub(crate) struct Files {
    dialog: Option<(Purpose, FileDialog)>,
    /// What waits for the user's answer.
    asking: Option<Leaving>,
    /// What waits for the save that the user chose.
    after_save: Option<Leaving>,
    /// Whether that save was asked for in this frame, and so has not been tried yet.
    is_save_pending: bool,
    import: Option<Import>,
    /// Where the drawing is to be written.
    pub drawing_path: Option<PathBuf>,
    remembered: Option<PathBuf>,
}

impl Files {
    pub fn obey(&mut self, app: &mut PanelContext, request: Request) {
        match request {
            Request::New if app.hand.device == Device::Gamepad && app.is_unsaved() => {
                self.save(app);
                self.after_save = Some(Leaving::Serve(FileRequest::new_scene()));
                self.is_save_pending = true;
            }
            Request::Export if app.hand.device == Device::Gamepad => {
                let stem = app.file.path().map_or("planewright".into(), |path| path.with_extension(""));
                app.file_requests.write(FileRequest::Export(names::free(&stem, "glb")));
            }
            Request::New => self.replace_document(app, FileRequest::new_scene()),
            Request::Open => self.pick(app, Purpose::Open),
            Request::Import => self.pick(app, Purpose::Import),
            Request::Save => self.save(app),
            Request::SaveAs => self.pick(app, Purpose::Save),
            Request::Export => self.pick(app, Purpose::Export),
            Request::Quit => self.leave(app, Leaving::Quit),
            _ => {}
        }
    }

    pub fn replace_document(&mut self, app: &mut PanelContext, request: FileRequest) {
        self.leave(app, Leaving::Serve(request));
    }

    pub fn play_demo(&mut self, app: &mut PanelContext) {
        self.leave(app, Leaving::Demo);
    }

    pub fn show(&mut self, context: &egui::Context, app: &mut PanelContext) {
        for event in app.window_events.read().cloned().collect::<Vec<_>>() {
            match event {
                WindowEvent::WindowCloseRequested(_) => self.leave(app, Leaving::Quit),
                WindowEvent::FileDragAndDrop(FileDragAndDrop::DroppedFile { path_buf, .. }) => {
                    self.import = Some(Import::begin(path_buf, true))
                }
                _ => {}
            }
        }
        if let Some(path) = app.file.path().filter(|&path| Some(path) != self.remembered.as_deref()) {
            app.preferences.remember(self.remembered.insert(path.to_owned()));
        }
        // By now the save has been tried. If it failed or was cancelled, the work stays open.
        let is_tried = !std::mem::take(&mut self.is_save_pending) && self.dialog.is_none();
        if let Some(leaving) = self.after_save.take_if(|_| is_tried).filter(|_| !app.is_unsaved()) {
            go(app, leaving);
        }
        // Before the dialog, or the Enter that picks a file would confirm its import too.
        match self.import.as_mut().map(|import| import.show(context, app)) {
            None | Some(Progress::Open) => {}
            Some(Progress::Done) => self.import = None,
            Some(Progress::DroppedScene(path)) => {
                self.import = None;
                self.replace_document(app, FileRequest::Open(path));
            }
        }
        self.show_dialog(context, app);
        self.ask(context, app);
    }

    fn leave(&mut self, app: &mut PanelContext, leaving: Leaving) {
        if app.is_unsaved() { self.asking = Some(leaving) } else { go(app, leaving) }
    }

    fn ask(&mut self, context: &egui::Context, app: &mut PanelContext) {
        let Some(leaving) = self.asking.take() else { return };
        let modal = Modal::new("unsaved".into()).show(context, |ui| {
            ui.heading("Save your work first?");
            ui.label("The scene has changes that are in no file.");
            ui.add_space(6.0);
            ui.horizontal(|ui| ["Save", "Drop the changes", "Cancel"].map(|answer| ui.button(answer).clicked())).inner
        });
        match modal.inner {
            [true, ..] => {
                self.save(app);
                self.after_save = Some(leaving);
            }
            [_, true, _] => go(app, leaving),
            [.., cancelled] => self.asking = (!cancelled && !modal.should_close()).then_some(leaving),
        }
    }

    /// A remote or gamepad cannot work a dialog, so a new scene gets the first free name.
    fn save(&mut self, app: &mut PanelContext) {
        let unasked = || (app.hand.device != Device::Mouse).then(|| names::free("planewright".as_ref(), "json"));
        match app.file.path().map(Path::to_owned).or_else(unasked) {
            Some(path) => _ = app.file_requests.write(FileRequest::Save(path)),
            None => self.pick(app, Purpose::Save),
        }
    }

    pub fn pick(&mut self, app: &PanelContext, purpose: Purpose) {
        let (title, extensions): (_, &[&'static str]) = match purpose {
            Purpose::Open => ("Open", scene::files::READABLE_EXTENSIONS),
            Purpose::Import => ("Import", scene::files::READABLE_EXTENSIONS),
            Purpose::Save => ("Save the scene", &["json"]),
            Purpose::Export => ("Export the model", formats::export::EXTENSIONS),
            Purpose::Picture(_) => ("Export a picture", &["png"]),
            Purpose::Schedule => ("Export the schedule", &[scene::files::SCHEDULE]),
            Purpose::Drawing => ("Export the drawing", &["pdf", "svg", "dxf", "png"]),
        };
        let mut dialog = FileDialog::new()
            .title(title)
            .as_modal(true)
            .anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO)
            .default_size([720.0, 420.0]);
        if let Some(folder) = app.file.path().and_then(Path::parent).filter(|folder| folder.is_dir()) {
            dialog = dialog.initial_directory(folder.to_owned());
        }
        if matches!(purpose, Purpose::Open | Purpose::Import) {
            let pictures = if purpose == Purpose::Import { formats::import::PICTURE_EXTENSIONS } else { &[] };
            let is_readable =
                move |path: &Path| [extensions, pictures].concat().contains(&formats::extension(path).as_str());
            dialog = dialog
                .add_file_filter("All that can be read", egui_file_dialog::Filter::new(is_readable))
                .default_file_filter("All that can be read");
            dialog.pick_file();
        } else {
            let stem =
                app.file.path().and_then(Path::file_stem).map_or("building".into(), |stem| stem.to_string_lossy());
            dialog =
                extensions.iter().fold(dialog, |dialog, extension| dialog.add_save_extension(extension, extension));
            dialog =
                dialog.default_file_name(&format!("{stem}.{}", extensions[0])).default_save_extension(extensions[0]);
            dialog.save_file();
        }
        self.dialog = Some((purpose, dialog));
    }

    fn show_dialog(&mut self, context: &egui::Context, app: &mut PanelContext) {
        let Some((purpose, mut dialog)) = self.dialog.take() else { return };
        // The dialog would spend the first Escape on leaving its text field.
        if !egui::Popup::is_any_open(context) && context.input(|input| input.key_pressed(egui::Key::Escape)) {
            return;
        }
        // Its text fields are dark whatever the theme.
        let theme = context.theme();
        context.set_theme(egui::Theme::Dark);
        dialog.update(context);
        context.set_theme(theme);
        *app.is_picking = true;
        match (purpose, dialog.take_picked()) {
            (_, None) => self.dialog = (*dialog.state() == DialogState::Open).then_some((purpose, dialog)),
            (Purpose::Open, Some(path)) => self.replace_document(app, FileRequest::Open(path)),
            (Purpose::Import, Some(path)) => self.import = Some(Import::begin(path, false)),
            (Purpose::Save, Some(path)) => _ = app.file_requests.write(FileRequest::Save(names::of_scene(path))),
            (Purpose::Picture(size), Some(path)) => {
                let path = if formats::extension(&path) == "png" { path } else { names::free(&path, "png") };
                app.pictures.write(viewport::PictureRequest { path, size });
            }
            (Purpose::Export | Purpose::Schedule, Some(path)) => {
                _ = app.file_requests.write(FileRequest::Export(names::of_export(path)))
            }
            (Purpose::Drawing, path) => self.drawing_path = path,
        }
    }
}

fn go(app: &mut PanelContext, leaving: Leaving) {
    match leaving {
        Leaving::Serve(request) => _ = app.file_requests.write(request),
        Leaving::Demo => {
            app.file_requests.write(FileRequest::new_scene());
            app.run(controls::Command::UseTool(controls::ToolId::Named("wall")));
            app.tracking.play_demo();
        }
        Leaving::Quit => {
            app.autosave.iter_mut().for_each(|autosave| autosave.close());
            app.exit.write(AppExit::Success);
        }
    }
}
