//! The egui panels around the model, and the labels over it.
//!
//! Panels never write the document. They send the same commands as keys and the ring menu do.

mod building;
mod calibration;
mod clipboard;
mod construction;
mod context;
mod drawing;
mod figures;
mod files;
mod hint;
mod icons;
mod import;
mod inspector;
mod menu_bar;
mod outliner;
mod overlay;
mod phones;
mod picture;
mod present;
mod problems;
mod remote;
mod ring;
mod scenery;
mod search;
mod shortcuts;
mod sources;
mod theme;
mod toolbar;
mod welcome;

use bevy::{asset::AssetEventSystems, prelude::*};
use bevy_egui::{EguiContexts, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, egui};
use context::PanelContext;
use controls::Request;
use egui::{Panel, ScrollArea, Ui};
pub use theme::Colours;

/// The panels. They need a window, and the model, tracking, controls and viewport plugins.
pub struct PanelsPlugin {
    /// Whether to start with the first screen of examples and recent files.
    pub welcome: bool,
}

impl Plugin for PanelsPlugin {
    fn build(&self, app: &mut App) {
        let mut panels = Panels::default();
        panels.welcome.is_open = self.welcome;
        app.add_plugins(EguiPlugin::default())
            // Otherwise a letter that is shown for the first time reaches the font's texture a frame after it is drawn.
            .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
            .insert_resource(panels)
            .add_systems(EguiPrimaryContextPass, show)
            .add_systems(Update, (present::dress_window, drop_repeated_modifiers));
    }
}

/// bevy_egui reports the modifiers in every frame, and egui asks for another frame after any event, so the window
/// would never sleep.
fn drop_repeated_modifiers(mut input: Single<&mut EguiInput>, mut last: Local<egui::Modifiers>) {
    input.events.retain(
        |event| !matches!(event, egui::Event::ModifiersChanged(now) if std::mem::replace(&mut *last, *now) == *now),
    );
}

/// What each panel remembers between frames.
#[derive(Resource, Default)]
struct Panels {
    theme: theme::Theme,
    clipboard: clipboard::Clipboard,
    files: files::Files,
    welcome: welcome::Welcome,
    outliner: outliner::Outliner,
    figures: figures::Figures,
    inspector: inspector::Inspector,
    construction: construction::Construction,
    search: search::Search,
    picture: picture::PictureWindow,
    sources: sources::Sources,
    drawing: drawing::Drawing,
    phones: phones::PhoneWindow,
    shortcuts: shortcuts::Shortcuts,
}

fn show(
    mut contexts: EguiContexts,
    mut panels: ResMut<Panels>,
    mut app: PanelContext,
    mut requests: MessageReader<Request>,
) -> Result {
    let (context, panels, app) = (&contexts.ctx_mut()?.clone(), &mut *panels, &mut app);
    panels.theme.apply(context, &app.preferences);
    for &request in requests.read() {
        // Keys of the frame that opens a dialog were not meant for it.
        context.input_mut(|input| {
            input.events.retain(|event| !matches!(event, egui::Event::Text(_) | egui::Event::Key { .. }))
        });
        match request {
            Request::Welcome => panels.welcome.is_open = true,
            Request::Phones => {
                panels.welcome.is_open = false;
                panels.phones.open(app);
            }
            Request::ToggleShortcuts => panels.shortcuts.is_open ^= true,
            Request::ToggleDrawing => panels.drawing.toggle(app),
            Request::Search => panels.search.open(),
            Request::SavePicture => panels.picture.is_open = true,
            other => panels.files.obey(app, other),
        }
    }
    panels.clipboard.before_panels(context);
    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let ui = &mut Ui::new(context.clone(), "window".into(), whole);
    if app.view.presenting {
        present::show(ui, app);
    } else {
        panels.frame_the_model(ui, app);
    }
    let free = ui.available_rect_before_wrap();
    overlay::paint(&ui.painter_at(free), app);
    ring::show(context, app, free);
    calibration::show(context, app);
    panels.welcome.show(context, app, &mut panels.files);
    panels.drawing.show(context, app, &mut panels.files);
    panels.phones.show(context, app);
    panels.shortcuts.show(context, app);
    panels.search.show(context, app);
    panels.picture.show(context, app, &mut panels.files);
    panels.files.show(context, app);
    panels.clipboard.after_panels(context);
    app.cover(context, free);
    Ok(())
}

impl Panels {
    fn frame_the_model(&mut self, ui: &mut Ui, app: &mut PanelContext) {
        Panel::top("menus").show(ui, |ui| menu_bar::show(ui, app));
        Panel::bottom("hint").show(ui, |ui| hint::show(ui, app));
        Panel::top("tools").show(ui, |ui| toolbar::show(ui, app));
        Panel::left("outliner").resizable(false).exact_size(200.0).show(ui, |ui| self.outliner.show(ui, app));
        Panel::right("figures").resizable(false).exact_size(272.0).show(ui, |ui| {
            let open_edges = self.figures.totals(&app.built).open_edges;
            problems::show(ui, app, open_edges);
            // With an id of their own, the fields keep a drag when problems come and go.
            let ui = &mut ui.new_child(egui::UiBuilder::new().id("fields".into()));
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                self.figures.show(ui, app);
                self.inspector.show(ui, app);
                self.construction.show(ui, app, &self.inspector, &mut self.files);
                self.inspector.show_more(ui, app);
                self.sources.show(ui, app);
                scenery::show(ui, app);
            });
        });
    }
}
