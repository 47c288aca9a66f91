//! Modelling with a disc, tracked or flown by a gamepad.

use geometry::{Motion, Point, Rotation, Vector, snap::snap_point};
use mocap::{Action, Gesture};
use model::{Drag, ItemId, Items, Part};

use super::Actor;
use crate::{
    Command, Device, Handle, HandleKind, Preview, Usage,
    context::{Outcome, REACH},
    field::bearing_of,
    held::{Held, about, upright_turn},
    press::Carry,
    roofs,
    selection::{leading_element, stand_in},
};

const LOST: &str = "Tracking is lost, so nothing was done: bring the disc back into view";

impl Actor<'_> {
    pub(crate) fn on_gesture(&mut self, device: Device, gesture: Gesture) -> Outcome {
        match gesture {
            Gesture::Moved(pose) => {
                // A disc that lies in view must not take the preview from the mouse.
                let (place, reach) = (pose.map(|pose| pose.translation.vector), REACH * self.scale);
                let is_picked_up = |place: Vector| {
                    device == Device::Gamepad || self.hand.resting.is_none_or(|last| (place - last).norm() > reach)
                };
                if device == self.hand.device || (self.hand.press.is_none() && place.is_some_and(is_picked_up)) {
                    self.hand.device = device;
                    self.hand.resting = place.filter(|_| device == Device::Disc).or(self.hand.resting);
                    self.follow(pose);
                }
                Ok(())
            }
            Gesture::Pressed(action, pose) => {
                self.hand.device = device;
                // Any press ends a carry, so a release that never came cannot block it.
                self.hand.let_go();
                self.follow(pose);
                self.on_press(action, pose)
            }
            Gesture::Released(action) => {
                if action == Action::Grab {
                    self.hand.carry = None;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn on_press(&mut self, action: Action, pose: Option<Motion>) -> Outcome {
        if self.hand.menu.is_some() {
            return self.work_menu(action);
        }
        if self.usage() == Usage::Grid && self.work_grid(action) {
            return Ok(());
        } else if let Some(command) = self.toolbox.current().command_for(action) {
            return self.run(command);
        }
        let tracked = || pose.ok_or(LOST);
        match action {
            Action::Undo => self.run(Command::Undo),
            Action::Redo => self.run(Command::Redo),
            Action::Left | Action::Right => self.run(Command::CycleTool(if action == Action::Left { -1 } else { 1 })),
            Action::Menu => self.run(Command::ToggleMenu),
            Action::Place if self.usage() != Usage::Selects => {
                tracked()?;
                self.with_tool(|tool, context| match context.hand.preview.point {
                    Some(point) => tool.take_point(context, point),
                    None => tool.place(context),
                });
                Ok(())
            }
            Action::Place | Action::Up => {
                let nearest = self.nearest_handle(&tracked()?)?;
                let id = stand_in(self.document, nearest.item);
                self.run(Command::ToggleSelected(id))
            }
            Action::Grab => self.take_hold(tracked()?),
            Action::Down if self.hand.device == Device::Disc => {
                self.studio.engage_clutch(tracked()?);
                Ok(())
            }
            Action::Down => self.run(Command::Select(Vec::new())),
            Action::Delete | Action::Flip => {
                let nearest = self.nearest_handle(&tracked()?)?;
                self.hand.selection = vec![stand_in(self.document, nearest.item)];
                self.run(if action == Action::Delete { Command::Delete } else { Command::Flip })
            }
            _ => Ok(()),
        }
    }

    /// Works the isometric grid from a direction pad, and returns whether `action` had a meaning there.
    fn work_grid(&mut self, action: Action) -> bool {
        match action {
            Action::Right => self.hand.sketcher.nudge(Vector::x()),
            Action::Left => self.hand.sketcher.nudge(-Vector::x()),
            Action::Up => self.hand.sketcher.nudge(Vector::y()),
            Action::Down => self.hand.sketcher.nudge(-Vector::y()),
            Action::Flip => self.hand.sketcher.nudge(Vector::z()),
            Action::Delete => self.hand.sketcher.nudge(-Vector::z()),
            Action::Place => self.click_grid(),
            Action::Grab => self.with_tool(|tool, context| tool.step_back(context)),
            _ => return false,
        }
        self.aim_on_grid();
        true
    }

    /// Shows what a press would do at `pose`, or carries what is held there.
    fn follow(&mut self, pose: Option<Motion>) {
        self.hand.disc = pose;
        self.hand.preview = Preview::default();
        self.hand.hovered = None;
        if pose.is_none() {
            self.hand.fitted_snapper.release();
        }
        let usage = self.usage();
        let Some(pose) = pose.filter(|_| usage != Usage::Grid && self.hand.menu.is_none()) else { return };
        let (position, normal) = (Point::from(pose.translation.vector), pose * Vector::z());
        self.follow_disc_upstairs(&position);
        if let Some(carry) = self.hand.carry.clone() {
            return self.carry_to(&carry, &pose);
        }
        self.hand.hovered = self.nearest_handle(&pose).ok();
        if usage == Usage::Points {
            let point = self.snap_to_points(position, |_| false);
            self.with_tool(|tool, context| tool.aim_at(context, point));
        } else {
            self.with_tool(|tool, context| tool.aim_disc(context, position, normal));
        }
    }

    fn snap_to_points(&self, point: Point, excluded: impl Fn(&Point) -> bool) -> Point {
        let mut known = self.known_points();
        known.retain(|point| !excluded(point));
        // Without snapping a frame could never be closed, so vertices still catch.
        let snapped = snap_point(point, &known, self.reach());
        if let Some(traced) = self.on_line(point, 2.0 * self.reach()).filter(|_| !known.contains(&snapped)) {
            return traced;
        }
        if !self.hand.freehand || known.contains(&snapped) { snapped } else { point }
    }

    fn nearest_handle(&mut self, pose: &Motion) -> Result<Handle, &'static str> {
        let handles = self.body_handles();
        // The bits of non-negative floats sort as the floats do.
        let gap = |handle: &&Handle| (handle.position.coords - pose.translation.vector).norm().to_bits();
        let nearest = *handles.iter().min_by_key(gap).ok_or("There is nothing to take hold of yet")?;
        // Only the model knows which walls have a slope, so those are asked for one building at a time.
        let walls =
            self.document.roof_over(nearest.item).into_iter().flat_map(|_| self.built.walls_under_slopes(nearest.item));
        let slopes = walls
            .filter(|&wall| self.document.is_free(wall))
            .filter_map(|wall| roofs::slope_handle(self.document, wall));
        Ok(slopes.chain([nearest]).min_by_key(|handle| gap(&handle)).unwrap_or(nearest))
    }

    fn take_hold(&mut self, start: Motion) -> Outcome {
        let handle = self.nearest_handle(&start)?;
        let id = stand_in(self.document, handle.item);
        if handle.kind == HandleKind::Control || !self.hand.selection.contains(&id) {
            self.hand.selection = vec![id];
        }
        let held = Held::of(self.document, &self.hand.selection);
        self.hand.carry = Some(Carry { handle, held, start, drag: Drag::begin() }.into());
        self.hand.preview = Preview::default();
        Ok(())
    }

    fn carry_to(&mut self, carry: &Carry, pose: &Motion) {
        let Carry { handle, held, start, drag } = carry;
        let (from, turn) = (handle.position, pose.rotation * start.rotation.inverse());
        let to = from + (pose.translation.vector - start.translation.vector);
        self.show_figures(to, None, &[]);
        let lead: Option<ItemId> = leading_element(self.document, handle.item);
        let patch = if handle.kind == HandleKind::Eaves {
            roofs::with_eaves(self.document, handle.item, self.hand.rounded(to.z))
        } else if let HandleKind::Pitch(tier) = handle.kind {
            // The eaves stay, so both lifting the disc and tilting it change the pitch.
            let Some(((_, roof), wall)) = self.document.roof_over(handle.item).zip(held.element(handle.item)) else {
                return;
            };
            let normal = roof.face(wall, tier).normal;
            let pitch = roof.pitch_through(wall, tier, &to) + bearing_of(&(turn * normal))[1] - bearing_of(&normal)[1];
            roofs::with_pitch(self.document, handle.item, tier, self.hand.in_steps(pitch, 5.0))
        } else if let Some(element) = lead.and_then(|lead| held.element(lead)) {
            let reach = self.reach();
            let snapped = self.snap_plane(to, turn * element.unit_normal(), reach, &held.ids());
            self.show_figures(snapped.position, Some(snapped.normal), &held.ids());
            let turn = self.steadied(turn, element.unit_normal(), snapped.normal);
            let mut patch = held.moved(self.document, &about(from, turn, snapped.position));
            let mut exact = element.moved(&about(from, turn, snapped.position));
            (exact.position, exact.normal) = (snapped.position, snapped.normal);
            patch.set_part(self.document, handle.item, Part::Element(exact));
            patch
        } else if let Some(Part::Segment(_) | Part::Mesh(_)) = held.part(handle.item) {
            // A whole body lines up only with the world.
            let upright = self.hand.snapper.snap(to, turn * Vector::z(), &[], 0.0).normal;
            held.moved(self.document, &about(from, self.steadied(turn, Vector::z(), upright), to))
        } else {
            // The carried point is among the known ones, wherever it has got to.
            let now = self.document.wire_vertex(handle.item);
            let to = if handle.kind == HandleKind::Control {
                to
            } else {
                self.snap_to_points(to, |point| Some(*point) == now)
            };
            match handle.kind {
                HandleKind::Control => held.control_moved(self.document, from, to),
                _ => held.moved(self.document, &about(from, Rotation::identity(), to)),
            }
        };
        self.commit_in("carry", patch, Some(*drag));
    }

    /// The hand's `turn`, made to take `normal` exactly to `snapped`, with its twist about that in steps of 15°.
    fn steadied(&self, turn: Rotation, normal: Vector, snapped: Vector) -> Rotation {
        if self.hand.freehand {
            return turn;
        }
        let tilt = upright_turn(&normal, &snapped);
        let twist = (turn * tilt.inverse()).scaled_axis().dot(&snapped).to_degrees();
        Rotation::from_scaled_axis(snapped * ((twist / 15.0).round() * 15.0).to_radians()) * tilt
    }
}
