//! The list of all that is in the scene, by building and storey.

use std::collections::BTreeMap;

use bevy_egui::egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui};
use controls::Command;
use geometry::construct::storey_at;
use model::{Document, ItemId, Items, Part, sentence};

use crate::{construction::first_line, context::PanelContext};

const ROW: f32 = 20.0;
/// Up to this many items, the list follows every change of the model. A longer one waits for items to come or go.
const SHORT: usize = 500;

#[derive(Clone)]
enum Row {
    Heading(String),
    Item(ItemId),
}

#[derive(Default)]
pub(crate) struct Outliner {
    /// Each row, with its depth.
    rows: Vec<(Row, u8)>,
    /// The groups whose members are listed.
    unfolded: Vec<ItemId>,
    /// The document's arrangement and the model's generation when it was made.
    listed: Option<(u64, u64)>,
}

/// Where an item is listed: the user's buildings come before the thousands that a map may bring.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Heading {
    /// By its name, or else its first part.
    Building(Option<String>, Option<ItemId>),
    Loose,
    Site,
}

impl Outliner {
    pub fn show(&mut self, ui: &mut Ui, app: &mut PanelContext) {
        let now =
            (app.document.arrangement(), if app.document.ids().len() <= SHORT { app.built.generation() } else { 0 });
        if self.listed != Some(now) && (app.built.is_current() || self.rows.is_empty()) {
            self.listed = app.built.is_current().then_some(now);
            self.list_all(app);
        }
        ui.add_space(4.0);
        if self.rows.is_empty() {
            ui.weak("Nothing is placed yet.");
        }
        ScrollArea::vertical().auto_shrink([false, true]).show_rows(ui, ROW, self.rows.len(), |ui, range| {
            for (row, depth) in Vec::from(&self.rows[range]) {
                let size = [ui.available_width() - 8.0, ROW].into();
                match row {
                    Row::Item(id) => ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                        self.row(ui, app, id, depth)
                    }),
                    Row::Heading(text) => {
                        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                            ui.set_min_height(ROW);
                            ui.add_space(f32::from(depth) * 8.0);
                            ui.add(
                                Label::new(if depth == 0 {
                                    RichText::new(text).size(15.5)
                                } else {
                                    RichText::new(text).weak()
                                })
                                .truncate(),
                            );
                        })
                    }
                };
            }
        });
    }

    fn list_all(&mut self, app: &PanelContext) {
        let (document, built) = (&app.document, &app.built);
        let mut headings = BTreeMap::<Heading, BTreeMap<Option<(usize, &str)>, Vec<ItemId>>>::new();
        for id in document.roots() {
            let is_site = matches!(document.part(id), Some(Part::Neighbour(_) | Part::Underlay(_)));
            let shapes = (!is_site)
                .then(|| built.buildings_of(id))
                .into_iter()
                .flatten()
                .filter_map(|building| built.shapes_of(building));
            let shape = shapes.flat_map(|shapes| &shapes.0).find(|shape| !shape.is_neighbour());
            let heading =
                match (document.building(id).or(shape.and_then(|shape| shape.solid.building.as_deref())), shape) {
                    _ if is_site => Heading::Site,
                    (Some(name), _) => Heading::Building(Some(name.into()), None),
                    (None, Some(shape)) => {
                        Heading::Building(None, shape.solid.masses[0].sources.first().copied().and_then(ItemId::of))
                    }
                    (None, None) => Heading::Loose,
                };
            let is_on_storey = matches!(
                document.part(id),
                Some(Part::Opening { .. } | Part::Partition(_) | Part::Room(_) | Part::Stair(_))
            );
            let storey = shape.filter(|_| is_on_storey).and_then(|shape| {
                let z = controls::extent(document, &[id])?.center().z;
                let storeys = &shape.solid.structure.as_ref()?.layout.storeys;
                storeys.get(storey_at(storeys, z)?)
            });
            headings
                .entry(heading)
                .or_default()
                .entry(storey.map(|storey| (storey.number, &*storey.name)))
                .or_default()
                .push(id);
        }
        self.rows.clear();
        let mut unnamed = 0;
        for (heading, storeys) in headings {
            unnamed += usize::from(matches!(heading, Heading::Building(None, _)));
            let text = match heading {
                Heading::Building(Some(name), _) => first_line(&name).to_owned(),
                Heading::Building(None, _) if unnamed == 1 => "Building".into(),
                Heading::Building(None, _) => format!("Building {unnamed}"),
                Heading::Loose => "In no building".into(),
                Heading::Site => "Site".into(),
            };
            self.rows.push((Row::Heading(text), 0));
            for (storey, ids) in storeys {
                self.rows.extend(storey.map(|(_, name)| (Row::Heading(first_line(name).into()), 1)));
                ids.into_iter().for_each(|id| self.list(document, id, u8::from(storey.is_some())));
            }
        }
    }

    fn list(&mut self, document: &Document, id: ItemId, depth: u8) {
        self.rows.push((Row::Item(id), depth));
        if self.unfolded.contains(&id) {
            document.children(id).into_iter().for_each(|child| self.list(document, child, depth + 1));
        }
    }

    fn row(&mut self, ui: &mut Ui, app: &mut PanelContext, id: ItemId, depth: u8) {
        let look = app.document.face_makers(id).first().map(|&maker| app.document.look(maker)).unwrap_or_default();
        let is_pointed_at = ui.rect_contains_pointer(ui.max_rect());
        for (sign, is_on, tip, command) in [
            ("🔒", look.locked, "Lock or unlock", Command::ToggleLocked(Some(id))),
            ("👁", look.hidden, "Hide or show", Command::ToggleHidden(Some(id))),
        ] {
            let button = ui.add_visible(is_on || is_pointed_at, Button::new(sign).small().selected(is_on).frame(is_on));
            app.on_click(button.on_hover_text(tip), command);
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(f32::from(depth) * 12.0);
            let is_unfolded = self.unfolded.contains(&id);
            if app.document.is_group(id)
                && ui.add(Button::new(if is_unfolded { "⏷" } else { "⏵" }).frame(false)).clicked()
            {
                self.unfolded.retain(|&other| other != id);
                self.unfolded.extend((!is_unfolded).then_some(id));
                self.listed = None;
            }
            let is_core = app.document.parent(id).is_some_and(|group| app.document.core(group) == Some(id));
            let text = format!("{}{}", label(&app.document, id), if is_core { " (core)" } else { "" });
            let mut response = ui.add(Button::selectable(app.hand.selection.contains(&id), text).truncate());
            if let Some(source) = app.document.source_in_file(id).filter(|_| response.hovered()) {
                response = response.on_hover_text(format!("Messages call it {source}"));
            }
            let is_adding = ui.input(|input| input.modifiers.command || input.modifiers.shift);
            app.on_click(response, if is_adding { Command::ToggleSelected(id) } else { Command::Select(vec![id]) });
        });
    }
}

/// An item's own name, or else its kind, with the number that messages give it.
pub(crate) fn label(document: &Document, id: ItemId) -> String {
    let Some(part) = document.part(id) else { return String::new() };
    match (part.name(), document.source_in_file(id), controls::kind_name(part)) {
        (Some(name), ..) => first_line(name).to_owned(),
        (None, Some(source), Some(kind)) => sentence(&format!("{kind} {}", source.index().unwrap_or(0) + 1)),
        (None, Some(source), None) => sentence(&source.to_string()),
        (None, None, kind) => sentence(kind.unwrap_or_default()),
    }
}
