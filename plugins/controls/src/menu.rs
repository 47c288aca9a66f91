//! The ring menu, through which a remote or gamepad reaches every modelling action.

use model::{Built, Document, sentence};
use scene::{Units, parts::Material};

use crate::{Command, Device, Family, Hand, Menu, Named, NumberField, Quantity, Request, Stack, Toolbox, fields_of};

/// The pages that the first ring leads to. Recordings step through pages and entries by place, so their order is
/// part of version 1 of the studio profile that each recording starts with.
const PAGES: [&str; 10] =
    ["Adjust", "Faces", "Shapes", "Lines", "Edit", "Arrange", "Model", "Rounding", "Material", "View"];

/// Pages that a remote has only in a scene that joins, which no recording of version 1 does.
const BUILDING: &str = "Building";
const INSIDE: &str = "Inside";

/// A last page that only a gamepad has.
const FILE: &str = "File";

/// One place on the ring.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// Leads to another ring.
    Page(&'static str),
    /// Does something, and closes the menu.
    Command(String, Command),
    /// Is turned with up and down.
    Field(NumberField),
}

impl Entry {
    /// What the user reads.
    pub fn text(&self, units: Units) -> String {
        match self {
            Self::Page(page) => (*page).into(),
            Self::Command(label, _) => sentence(label),
            Self::Field(field) => format!("{}: {}", field.label, field.text(field.value, units)),
        }
    }
}

impl Menu {
    /// The entries of the page that is shown.
    pub fn entries(&self, document: &Document, built: &Built, hand: &Hand, toolbox: &Toolbox) -> Vec<Entry> {
        let command = |label: &str, command| Entry::Command(label.to_owned(), command);
        let tools = |families: &[Family]| -> Vec<Entry> {
            let mut tools = Vec::from_iter(toolbox.offered(hand.device).filter(|tool| families.contains(&tool.family)));
            tools.sort_by_key(|tool| !tool.is_cycled);
            tools.into_iter().map(|tool| Entry::Command(tool.label, Command::UseTool(tool.id))).collect()
        };
        match self.page {
            None => PAGES
                .map(Entry::Page)
                .into_iter()
                .chain([command("Calibrate", Command::Calibrate), command("Save", Command::Ask(Request::Save))])
                .chain(
                    [BUILDING, INSIDE]
                        .map(Entry::Page)
                        .into_iter()
                        .filter(|_| hand.device != Device::Disc || document.settings().join),
                )
                .chain((hand.device == Device::Gamepad).then_some(Entry::Page(FILE)))
                .collect(),
            Some(FILE) => {
                vec![
                    command("Save and start anew", Command::Ask(Request::New)),
                    command("Export", Command::Ask(Request::Export)),
                ]
            }
            Some("Faces") => tools(&[Family::Faces, Family::Presets]),
            Some("Shapes") => tools(&[Family::Openings, Family::Shapes]),
            Some(BUILDING) => {
                let commands = Named::in_menu(BUILDING).map(|named| command(&named.label, named.command.clone()));
                [tools(&[Family::Plans]), commands.collect()].concat()
            }
            Some(INSIDE) => {
                let commands = Named::in_menu(INSIDE).map(|named| command(&named.label, named.command.clone()));
                let fields = NumberField::of_construction(document, hand).into_iter().map(Entry::Field);
                tools(&[Family::Interior]).into_iter().chain(commands).chain(fields).collect()
            }
            Some("Lines") => tools(&[Family::Lines]),
            Some("Material") => Material::NAMED
                .iter()
                .map(|&material| command(&material.name(), Command::SetMaterial(material, None)))
                .collect(),
            Some("Adjust") => {
                let of_item = hand.selection.last().into_iter().flat_map(|&id| fields_of(document, built, id));
                let all = of_item.chain([toolbox.current().field(hand), NumberField::of_extent(document)]);
                let is_in_version_1 = |field: &NumberField| match field.quantity {
                    Quantity::Extent | Quantity::Own(_, "Stands") => false,
                    Quantity::Own(_, label) if crate::parts::ROW.contains(&label) => document.settings().join,
                    _ => true,
                };
                all.filter(|field| hand.device != Device::Disc || is_in_version_1(field)).map(Entry::Field).collect()
            }
            Some("Rounding") => {
                let stack = Stack::of_item(document, hand.selection.last().copied());
                let fields = stack
                    .steps(document)
                    .iter()
                    .enumerate()
                    .next_back()
                    .map(|(index, step)| NumberField::of_rounding(stack, index, step));
                let changes = [
                    command("Add a step", Command::AddRounding),
                    command("Remove the last", Command::RemoveRounding(None)),
                ];
                fields.into_iter().flatten().map(Entry::Field).chain(changes).collect()
            }
            Some(page) => Named::in_menu(page).map(|named| command(&named.label, named.command.clone())).collect(),
        }
    }
}
