//! Works the ring menu with buttons.

use mocap::Action;

use super::Actor;
use crate::{Command, Device, Entry, Menu, context::Outcome};

impl Actor<'_> {
    fn entries(&self, menu: Menu) -> Vec<Entry> {
        menu.entries(self.document, self.built, self.hand, self.toolbox)
    }

    pub(super) fn toggle_menu(&mut self) {
        let page = self.remembered_choice().and_then(|last| last.page);
        self.hand.menu = self.hand.menu.is_none().then(|| self.first_ring(page));
    }

    /// The first ring, with the way to `page` highlighted.
    fn first_ring(&self, page: Option<&'static str>) -> Menu {
        let entries = self.entries(Menu::default());
        Menu { page: None, at: entries.into_iter().position(|entry| Some(entry) == page.map(Entry::Page)).unwrap_or(0) }
    }

    /// A gamepad finds the ring where it last chose, so that a repeat is quick. A remote finds it the same each time.
    fn remembered_choice(&self) -> Option<Menu> {
        (self.hand.device == Device::Gamepad).then_some(self.hand.last_choice)
    }

    /// Left and right go round, place chooses, grab goes back, and up and down turn a field.
    pub(super) fn work_menu(&mut self, action: Action) -> Outcome {
        let Some(menu) = self.hand.menu else { return Ok(()) };
        let entries = self.entries(menu);
        let round = |steps: usize| Some(Menu { at: (menu.at + steps) % entries.len().max(1), ..menu });
        self.hand.menu = match (action, entries.get(menu.at)) {
            (Action::Menu, _) => None,
            (Action::Grab, _) => menu.page.map(|_| self.first_ring(menu.page)),
            (Action::Up | Action::Down, Some(Entry::Field(field))) => {
                let value = field.value + if action == Action::Up { field.step } else { -field.step };
                self.set(field.quantity, value.clamp(field.range[0], field.range[1]), None);
                Some(menu)
            }
            (Action::Right | Action::Down, _) => round(1),
            (Action::Left | Action::Up, _) => round(entries.len().saturating_sub(1)),
            (Action::Place, Some(Entry::Page(page))) => {
                let last = self.remembered_choice().filter(|last| last.page == Some(page));
                Some(last.unwrap_or(Menu { page: Some(page), at: 0 }))
            }
            (Action::Place, Some(Entry::Command(_, command))) => {
                self.hand.last_choice = menu;
                // The fields of a new rounding step are wanted next.
                self.hand.menu = (menu.page == Some("Rounding")).then_some(Menu { at: 0, ..menu });
                return self.run(command.clone());
            }
            (Action::Undo, _) => return self.run(Command::Undo),
            (Action::Redo, _) => return self.run(Command::Redo),
            _ => Some(menu),
        };
        Ok(())
    }
}
