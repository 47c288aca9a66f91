//! The ring menu, through which a remote or gamepad reaches every modelling action.

use mocap::Action;
use model::{Document, Rebuilt};
use scene::parts::Material;

use crate::{
    Command, Device, Dial, Named, Quantity, Request, Session, Stack, Tool,
    bench::{Bench, Done},
};

/// The pages that the first ring leads to. Recordings step through pages and entries by place, so their order is
/// part of version 1 of the studio profile that each recording starts with.
const PAGES: [&str; 10] =
    ["Adjust", "Faces", "Shapes", "Lines", "Edit", "Arrange", "Model", "Rounding", "Material", "View"];

/// A last page that only a gamepad has.
const FILE: &str = "File";

/// The open ring menu.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Menu {
    /// The page that is shown; none for the first ring.
    pub page: Option<&'static str>,
    /// The index of the highlighted entry, clockwise from the top.
    pub at: usize,
}

/// One place on the ring.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// Leads to another ring.
    Page(&'static str),
    /// Does something, and closes the menu.
    Command(String, Command),
    /// Is turned with up and down.
    Dial(Dial),
}

impl Menu {
    /// The entries of the page that is shown.
    pub fn entries(&self, document: &Document, rebuilt: &Rebuilt, session: &Session) -> Vec<Entry> {
        let command = |label: &str, command| Entry::Command(label.to_owned(), command);
        let tools = |keep: fn(Tool) -> bool| {
            let all = Tool::all(session).into_iter().chain([Tool::Sketch]).filter(|&tool| keep(tool));
            all.map(|tool| Entry::Command(tool.label(session), Command::UseTool(tool))).collect()
        };
        match self.page {
            None => PAGES
                .map(Entry::Page)
                .into_iter()
                .chain([command("Calibrate", Command::Calibrate), command("Save", Command::Ask(Request::Save))])
                .chain((session.device == Device::Gamepad).then_some(Entry::Page(FILE)))
                .collect(),
            Some(FILE) => {
                vec![
                    command("Save and start anew", Command::Ask(Request::New)),
                    command("Export", Command::Ask(Request::Export)),
                ]
            }
            Some("Faces") => {
                tools(|tool| matches!(tool, Tool::Select | Tool::Wall | Tool::Roof | Tool::Curved | Tool::Preset(_)))
            }
            Some("Shapes") => tools(|tool| matches!(tool, Tool::Opening(_) | Tool::Segment(_))),
            Some("Lines") => tools(Tool::takes_points),
            Some("Material") => Material::NAMED
                .iter()
                .map(|&material| command(&material.name(), Command::SetMaterial(material, None)))
                .collect(),
            Some("Adjust") => {
                let of_item = session.selection.last().into_iter().flat_map(|&id| Dial::of_item(document, rebuilt, id));
                let all = of_item.chain(Dial::of_tool(session)).chain([Dial::of_extent(document)]);
                let is_in_version_1 = |dial: &Dial| !matches!(dial.quantity, Quantity::Extent | Quantity::OnGround(_));
                all.filter(|dial| session.device != Device::Disc || is_in_version_1(dial)).map(Entry::Dial).collect()
            }
            Some("Rounding") => {
                let stack = Stack::in_hand(document, session);
                let dials = stack
                    .steps(document)
                    .iter()
                    .enumerate()
                    .next_back()
                    .map(|(index, step)| Dial::of_rounding(stack, index, step));
                let changes = [
                    command("Add a step", Command::AddRounding),
                    command("Remove the last", Command::RemoveRounding(None)),
                ];
                dials.into_iter().flatten().map(Entry::Dial).chain(changes).collect()
            }
            Some(page) => Named::in_menu(page).map(|named| command(named.label, named.command.clone())).collect(),
        }
    }
}

impl Bench<'_, '_> {
    pub(crate) fn toggle_menu(&mut self) {
        let page = self.remembered_choice().and_then(|last| last.page);
        self.session.menu = self.session.menu.is_none().then(|| self.first_ring(page));
    }

    /// The first ring, with the way to `page` highlighted.
    fn first_ring(&self, page: Option<&'static str>) -> Menu {
        let entries = Menu::default().entries(&self.document, &self.rebuilt, &self.session);
        Menu { page: None, at: entries.into_iter().position(|entry| Some(entry) == page.map(Entry::Page)).unwrap_or(0) }
    }

    /// A gamepad finds the ring where it last chose, so that a repeat is quick. A remote finds it the same each time.
    fn remembered_choice(&self) -> Option<Menu> {
        (self.session.device == Device::Gamepad).then_some(self.session.last_choice)
    }

    /// Left and right go round, place chooses, grab goes back, and up and down turn a dial.
    pub(crate) fn work_menu(&mut self, action: Action) -> Done {
        let Some(menu) = self.session.menu else { return Ok(()) };
        let entries = menu.entries(&self.document, &self.rebuilt, &self.session);
        let round = |steps: usize| Some(Menu { at: (menu.at + steps) % entries.len().max(1), ..menu });
        self.session.menu = match (action, entries.get(menu.at)) {
            (Action::Menu, _) => None,
            (Action::Grab, _) => menu.page.map(|_| self.first_ring(menu.page)),
            (Action::Up | Action::Down, Some(Entry::Dial(dial))) => {
                let value = dial.value + if action == Action::Up { dial.step } else { -dial.step };
                self.set(dial.quantity, value.clamp(dial.range[0], dial.range[1]), None);
                Some(menu)
            }
            (Action::Right | Action::Down, _) => round(1),
            (Action::Left | Action::Up, _) => round(entries.len().saturating_sub(1)),
            (Action::Place, Some(Entry::Page(page))) => {
                let last = self.remembered_choice().filter(|last| last.page == Some(page));
                Some(last.unwrap_or(Menu { page: Some(page), at: 0 }))
            }
            (Action::Place, Some(Entry::Command(_, command))) => {
                self.session.last_choice = menu;
                // The dials of a new rounding step are wanted next.
                self.session.menu = (menu.page == Some("Rounding")).then_some(Menu { at: 0, ..menu });
                return self.run(command.clone());
            }
            (Action::Undo, _) => return self.run(Command::Undo),
            (Action::Redo, _) => return self.run(Command::Redo),
            _ => Some(menu),
        };
        Ok(())
    }
}
