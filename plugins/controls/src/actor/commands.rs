//! Carries out commands.

use model::{Edit, ItemId, Items, Patch};
use scene::Trimming;

use super::Actor;
use crate::{Command, Preview, ToolId, context::Outcome, rule_name};

impl Actor<'_> {
    pub(crate) fn run(&mut self, command: Command) -> Outcome {
        match command {
            Command::Undo => self.travel(Edit::Undo(self.entity)),
            Command::Redo => self.travel(Edit::Redo(self.entity)),
            Command::StepBack => return self.take_back(),
            Command::Confirm => return self.confirm(),
            Command::Cancel => self.cancel(),
            Command::NextPoint => self.next_point(),
            Command::Type(letter) => self.hand.typed.push(letter),
            Command::UseTool(tool) => self.use_tool(tool),
            Command::CycleTool(steps) => self.cycle_tool(steps),
            Command::ToggleSnapping => self.hand.freehand ^= true,
            Command::ToggleCutting => self.hand.cutting ^= true,
            Command::ToggleRule => self.toggle_rule(),
            Command::SetRule(rule) => self.set_rule(rule),
            Command::ToggleJoin => self.toggle_join(),
            Command::StartBuilding => return self.start_building(),
            Command::MoveToBuilding(name) => return self.move_to_building(name),
            Command::RenameBuilding(id, name) => return self.rename_building(id, name.trim()),
            Command::ToggleConstruction => self.toggle_construction(),
            Command::ToggleOwnConstruction => return self.toggle_own_construction(),
            Command::RenameStorey(number, name) => self.rename_storey(number, name.trim()),
            Command::ShowStorey(place) => return self.show_storey(place),
            Command::ToggleStorey => return self.show_storey(self.hand.storey.is_none().then_some(0)),
            Command::StepStorey(steps) => return self.step_storey(steps),
            Command::ShowPlan => return self.show_plan(),
            Command::Select(ids) => self.hand.selection = ids,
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
            Command::Calibrate | Command::Ask(_) | Command::SavePreset if self.is_guest => {
                return Err("Only the host can do that".into());
            }
            Command::Calibrate => self.studio.toggle_calibration(),
            Command::SavePreset => return self.save_preset(),
            Command::ToggleMenu => self.toggle_menu(),
            Command::PointAt(index) => self.hand.menu.iter_mut().for_each(|menu| menu.at = index),
            Command::Choose => return self.work_menu(mocap::Action::Place),
            Command::Ask(request) => self.requests.push(request),
        }
        Ok(())
    }

    /// Undo in the middle of a gesture ends it, or its next move would put back what was undone.
    fn travel(&mut self, edit: Edit) {
        self.hand.let_go();
        self.hand.sketcher.finish();
        self.edits.push(edit);
    }

    pub(super) fn use_tool(&mut self, id: ToolId) {
        self.hand.let_go();
        self.hand.sketcher.finish();
        self.hand.preview = Preview::default();
        self.toolbox.current_mut().reset();
        self.toolbox.take(id);
        self.suit_view_to_tool();
    }

    fn cycle_tool(&mut self, steps: isize) {
        let device = self.hand.device;
        let ids = Vec::from_iter(self.toolbox.cycled(device, self.document).map(|about| about.id));
        let now = ids.iter().position(|&id| id == self.toolbox.current().about(device).id).unwrap_or(0);
        self.use_tool(ids[(now as isize + steps).rem_euclid(ids.len() as isize) as usize]);
    }

    /// Recordings of version 1 count on there being two rules, so only a scene that joins comes round to `auto`.
    fn toggle_rule(&mut self) {
        self.set_rule(match self.document.settings().trimming() {
            Trimming::Sheets => Trimming::Solid,
            Trimming::Solid if self.document.settings().join => Trimming::Auto,
            _ => Trimming::Sheets,
        });
    }

    fn set_rule(&mut self, rule: Trimming) {
        let mut patch = Patch::default();
        patch.settings_mut(self.document).set_trimming(rule);
        self.commit("change rule", patch);
        self.notices.tell(format!("How faces close: {}", rule_name(rule)));
    }

    fn toggle_selected(&mut self, id: ItemId) {
        match self.hand.selection.iter().position(|&selected| selected == id) {
            Some(place) => _ = self.hand.selection.remove(place),
            None => self.hand.selection.push(id),
        }
    }

    fn select_all(&mut self) {
        self.hand.selection = self.document.roots().filter(|&id| self.document.is_free(id)).collect();
    }

    fn select_parent(&mut self) {
        self.hand.selection = self.hand.selection.iter().map(|&id| self.document.parent(id).unwrap_or(id)).collect();
        self.hand.selection.sort_unstable();
        self.hand.selection.dedup();
    }
}
