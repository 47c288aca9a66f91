//! What keys, menus and panels ask for.

mod arrange;
mod catalogue;
mod convert;
mod typing;

use bevy::prelude::Message;
pub use catalogue::Named;
pub(crate) use convert::Recovery;
use geometry::{Bounds, Vector};
use model::{Drag, Edit, ItemId, Patch};
use scene::{Rule, drawing::View, parts::Material};

use crate::{
    Prospect, Quantity, Tool,
    bench::{Bench, Done},
    rounding::Stack,
};

/// Something to do. Most act on the selection; [`Named::ALL`] gives their labels.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the catalogue describes them")]
pub enum Command {
    Undo,
    Redo,
    /// Takes back a typed letter, or else a point; with neither, deletes.
    StepBack,
    /// Takes what was typed, or else ends the line being drawn.
    Confirm,
    /// Drops the work in hand, or else the selection.
    Cancel,
    /// Steps through points that appear at one spot.
    NextPoint,
    Type(char),
    UseTool(Tool),
    CycleTool(isize),
    ToggleSnapping,
    ToggleCutting,
    ToggleRule,
    Select(Vec<ItemId>),
    ToggleSelected(ItemId),
    SelectAll,
    SelectParent,
    Delete,
    Flip,
    Duplicate,
    /// Across the upright plane whose normal is this axis.
    Mirror(usize),
    Copy,
    Paste,
    Group,
    Ungroup,
    SetCore,
    SavePreset,
    Rename(ItemId, String),
    SetMaterial(Material, Option<Drag>),
    ToggleHidden(Option<ItemId>),
    ToggleLocked(Option<ItemId>),
    ShowAll,
    NextSolution,
    ToWireframe,
    MakeEditable,
    AddRounding,
    RemoveRounding(Option<(Stack, usize)>),
    /// Changes that follow each other with the same drag are one step of undo.
    Set(Quantity, f64, Option<Drag>),
    /// For the ring menu. From elsewhere it must go through the stream, to be recorded.
    Calibrate,
    ToggleMenu,
    /// Highlights the entry of the ring menu at this index.
    PointAt(usize),
    /// Chooses the highlighted entry.
    Choose,
    Ask(Request),
}

/// Something for the viewport or the panels to do.
#[derive(Message, Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the catalogue describes them")]
pub enum Request {
    Look(View),
    /// Fills the view with the selection, or else with everything.
    Frame,
    Show(Bounds),
    /// Turns the view by yaw and pitch in radians, and zooms out by a logarithm.
    Orbit(Vector),
    ToggleParallel,
    ToggleCutaway,
    TogglePresenting,
    ToggleDrawing,
    ToggleShortcuts,
    Welcome,
    New,
    Open,
    Import,
    Save,
    SaveAs,
    Export,
    Quit,
}

impl Bench<'_, '_> {
    pub(crate) fn run(&mut self, command: Command) -> Done {
        match command {
            Command::Undo => self.travel(Edit::Undo),
            Command::Redo => self.travel(Edit::Redo),
            Command::StepBack => return self.take_back(),
            Command::Confirm => return self.confirm(),
            Command::Cancel => self.cancel(),
            Command::NextPoint => self.next_point(),
            Command::Type(letter) => self.session.typed.push(letter),
            Command::UseTool(tool) => self.use_tool(tool),
            Command::CycleTool(steps) => self.cycle_tool(steps),
            Command::ToggleSnapping => self.session.snapping ^= true,
            Command::ToggleCutting => self.session.cutting ^= true,
            Command::ToggleRule => self.toggle_rule(),
            Command::Select(ids) => self.session.selection = ids,
            Command::ToggleSelected(id) => self.toggle_selected(id),
            Command::SelectAll => self.select_all(),
            Command::SelectParent => self.select_parent(),
            Command::Delete => return self.delete(),
            Command::Flip => return self.flip(),
            Command::Duplicate => return self.duplicate(),
            Command::Mirror(axis) => return self.mirror(axis),
            Command::Copy => return self.copy(),
            Command::Paste => return self.paste(),
            Command::Group => return self.group(),
            Command::Ungroup => return self.ungroup(),
            Command::SetCore => return self.set_core(),
            Command::SavePreset => return self.save_preset(),
            Command::Rename(id, name) => self.rename(id, &name),
            Command::SetMaterial(material, drag) => return self.paint(material, drag),
            Command::ToggleHidden(id) => return self.toggle_look("hide", id, |look| &mut look.hidden),
            Command::ToggleLocked(id) => return self.toggle_look("lock", id, |look| &mut look.locked),
            Command::ShowAll => self.show_all(),
            Command::NextSolution => return self.next_solution(),
            Command::ToWireframe => return self.convert_to_wireframe(),
            Command::MakeEditable => return self.make_editable(),
            Command::AddRounding => self.add_rounding(),
            Command::RemoveRounding(step) => return self.remove_rounding(step),
            Command::Set(quantity, value, drag) => self.set(quantity, value, drag),
            Command::Calibrate => self.tracking.studio_mut().toggle_calibration(),
            Command::ToggleMenu => self.toggle_menu(),
            Command::PointAt(index) => self.session.menu.iter_mut().for_each(|menu| menu.at = index),
            Command::Choose => return self.work_menu(mocap::Action::Place),
            Command::Ask(request) => _ = self.requests.write(request),
        }
        Ok(())
    }

    /// Undo in the middle of a gesture ends it, or its next move would put back what was undone.
    fn travel(&mut self, edit: Edit) {
        self.session.let_go();
        self.session.sketcher.finish();
        self.edits.write(edit);
    }

    fn use_tool(&mut self, tool: Tool) {
        let session = &mut *self.session;
        session.let_go();
        session.sketcher.finish();
        (session.tool, session.prospect, session.draft, session.tape) =
            (tool, Prospect::default(), Default::default(), Vec::new());
    }

    fn cycle_tool(&mut self, steps: isize) {
        let tools = Tool::all(&self.session);
        let now = tools.iter().position(|&tool| tool == self.session.tool).unwrap_or(0);
        self.use_tool(tools[(now as isize + steps).rem_euclid(tools.len() as isize) as usize]);
    }

    fn toggle_rule(&mut self) {
        let was_solid = self.document.settings().rule == Rule::Solid;
        let mut patch = Patch::default();
        patch.change_settings(&self.document, |scene| scene.rule = if was_solid { Rule::Sheets } else { Rule::Solid });
        self.commit("change rule", patch);
        self.notices.tell(if was_solid { "Rule: sheets" } else { "Rule: solid" });
    }

    fn toggle_selected(&mut self, id: ItemId) {
        match self.session.selection.iter().position(|&selected| selected == id) {
            Some(place) => _ = self.session.selection.remove(place),
            None => self.session.selection.push(id),
        }
    }

    fn select_all(&mut self) {
        let is_on_top = |&id: &ItemId| self.document.parent(id).is_none() && self.document.is_free(id);
        self.session.selection = self.document.ids().filter(is_on_top).collect();
    }

    fn select_parent(&mut self) {
        self.session.selection =
            self.session.selection.iter().map(|&id| self.document.parent(id).unwrap_or(id)).collect();
        self.session.selection.sort_unstable();
        self.session.selection.dedup();
    }
}
