//! All that a panel reads, and its ways of asking for a change.

use bevy::{ecs::system::SystemParam, prelude::*, window::WindowEvent};
use bevy_egui::egui;
use controls::{Command, Covered, Hand, Intent, Named, Preferences, Toolbox, User, Viewpoint};
use model::{Autosave, Built, Document, FileRequest, Guest, Notices, OpenFile, Problems};
use tracking::Tracking;
use viewport::ViewSettings;

#[derive(SystemParam)]
pub(crate) struct PanelContext<'w, 's> {
    pub document: Document<'w, 's>,
    pub built: Built<'w, 's>,
    pub problems: Res<'w, Problems>,
    pub file: Res<'w, OpenFile>,
    pub hand: User<'w, 's>,
    pub guests: Query<'w, 's, (&'static Guest, &'static Hand, &'static Toolbox)>,
    pub viewpoint: Res<'w, Viewpoint>,
    pub autosave: Option<ResMut<'w, Autosave>>,
    pub tracking: ResMut<'w, Tracking>,
    pub notices: ResMut<'w, Notices>,
    pub preferences: ResMut<'w, Preferences>,
    pub view: ResMut<'w, ViewSettings>,
    pub covered: ResMut<'w, Covered>,
    pub window_events: MessageReader<'w, 's, WindowEvent>,
    pub file_requests: MessageWriter<'w, FileRequest>,
    pub pictures: MessageWriter<'w, viewport::PictureRequest>,
    pub walk: Res<'w, controls::Walk>,
    pub exit: MessageWriter<'w, AppExit>,
    /// Whether a file dialog was shown in this frame.
    pub is_picking: Local<'s, bool>,
    intents: MessageWriter<'w, Intent>,
}

impl PanelContext<'_, '_> {
    pub fn run(&mut self, command: Command) {
        self.intents.write(Intent::Command(command));
    }

    /// Runs `command` if `response` was clicked.
    pub fn on_click(&mut self, response: egui::Response, command: Command) {
        if response.clicked() {
            self.run(command);
        }
    }

    /// The key of a command; empty if it has none.
    pub fn key_of(&self, command: &Command) -> &str {
        Named::all().iter().find(|named| named.command == *command).map_or("", |named| self.preferences.key(named))
    }

    pub fn is_unsaved(&self) -> bool {
        self.file.is_unsaved(self.document.revision())
    }

    /// Tells the tools which pixels and keys are the panels'. All but `free` and any window over it is.
    pub fn cover(&mut self, context: &egui::Context, free: egui::Rect) {
        let all = context.viewport_rect();
        let mut areas = vec![
            all.with_max_x(free.min.x - 0.5),
            all.with_min_x(free.max.x),
            all.with_max_y(free.min.y - 0.5),
            all.with_min_y(free.max.y),
        ];
        let is_asking = std::mem::take(&mut *self.is_picking)
            | context.memory(|memory| {
                let floating = memory
                    .areas()
                    .visible_layer_ids()
                    .into_iter()
                    .filter(|layer| matches!(layer.order, egui::Order::Middle | egui::Order::Foreground));
                areas.extend(floating.filter_map(|layer| memory.area_rect(layer.id)));
                memory.top_modal_layer().is_some()
            });
        // The click that closes a menu must not also place a wall.
        areas.extend((is_asking || egui::Popup::is_any_open(context)).then_some(all));
        let in_pixels = |area: egui::Rect| area * context.zoom_factor();
        self.covered.areas = areas
            .into_iter()
            .filter(egui::Rect::is_positive)
            .map(in_pixels)
            .map(|area| Rect::new(area.min.x, area.min.y, area.max.x, area.max.y))
            .collect();
        self.covered.is_dragging = context.dragged_id().is_some();
        self.covered.keyboard = is_asking || context.text_edit_focused();
        if !self.covered.keyboard {
            // Tab, Enter and Space belong to the tools, so no button may keep the focus.
            context.memory_mut(egui::Memory::stop_text_input);
        }
    }
}
