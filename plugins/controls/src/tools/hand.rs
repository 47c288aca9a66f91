//! Modelling with a disc, tracked or flown by a gamepad.

use geometry::{Motion, Point, Rotation, Vector, snap::snap_point, turn_between};
use mocap::{Action, Gesture};
use model::{Drag, ItemId, Part};

use super::Held;
use crate::{
    Command, Device, Grip, Handle, Prospect, Tool,
    bench::{Bench, Done},
    handles::{leading_element, stand_in},
};

/// How near a snap must be to catch, in metres of the room.
const REACH: f64 = 0.03;

/// The same for the gamepad, in pixels.
const REACH_ON_SCREEN: f64 = 8.0;

const LOST: &str = "Tracking is lost, so nothing was done: bring the disc back into view";

/// Something being carried by the disc.
#[derive(Debug, Clone)]
pub(crate) struct Carry {
    handle: Handle,
    held: Held,
    /// Where the disc was when it took hold.
    start: Motion,
    drag: Drag,
}

impl Bench<'_, '_> {
    pub(crate) fn on_gesture(&mut self, device: Device, gesture: Gesture) -> Done {
        match gesture {
            Gesture::Moved(pose) => {
                // A disc that lies in view must not take the prospect from the mouse.
                let (place, reach) =
                    (pose.map(|pose| pose.translation.vector), REACH * self.tracking.studio().profile().scale);
                let is_picked_up = |place: Vector| {
                    device == Device::Gamepad || self.session.resting.is_none_or(|last| (place - last).norm() > reach)
                };
                if device == self.session.device || (self.session.press.is_none() && place.is_some_and(is_picked_up)) {
                    self.session.device = device;
                    self.session.resting = place.filter(|_| device == Device::Disc).or(self.session.resting);
                    self.follow(pose);
                }
                Ok(())
            }
            Gesture::Pressed(action, pose) => {
                self.session.device = device;
                // Any press ends a carry, so a release that never came cannot block it.
                self.session.let_go();
                self.follow(pose);
                self.on_press(action, pose)
            }
            Gesture::Released(action) => {
                if action == Action::Grab {
                    self.session.carry = None;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn on_press(&mut self, action: Action, pose: Option<Motion>) -> Done {
        if self.session.menu.is_some() {
            return self.work_menu(action);
        }
        if self.session.is_isometric() && self.nudge_sketch(action) {
            return Ok(());
        }
        let tracked = || pose.ok_or(LOST);
        match action {
            Action::Undo if !self.session.draft.is_empty() => self.run(Command::StepBack),
            Action::Undo => self.run(Command::Undo),
            Action::Redo => self.run(Command::Redo),
            Action::Left | Action::Right => self.run(Command::CycleTool(if action == Action::Left { -1 } else { 1 })),
            Action::Menu => self.run(Command::ToggleMenu),
            Action::Flip if self.session.tool == Tool::Sweep => self.run(Command::Confirm),
            Action::Place if self.session.tool != Tool::Select => {
                tracked()?;
                match self.session.prospect.point {
                    Some(point) => self.take_point(point),
                    None => self.place(),
                }
                Ok(())
            }
            Action::Place | Action::Up => {
                let nearest = self.nearest_handle(&tracked()?)?;
                let id = stand_in(&self.document, nearest.item);
                self.run(Command::ToggleSelected(id))
            }
            Action::Grab => self.take_hold(tracked()?),
            Action::Down if self.session.device == Device::Disc => {
                self.tracking.studio_mut().engage_clutch(tracked()?);
                Ok(())
            }
            Action::Down => self.run(Command::Select(Vec::new())),
            Action::Delete | Action::Flip => {
                let nearest = self.nearest_handle(&tracked()?)?;
                self.session.selection = vec![stand_in(&self.document, nearest.item)];
                self.run(if action == Action::Delete { Command::Delete } else { Command::Flip })
            }
            _ => Ok(()),
        }
    }

    /// How near a snap must be to catch, in the model.
    fn reach(&self) -> f64 {
        match self.session.device {
            Device::Gamepad => REACH_ON_SCREEN * self.viewpoint.pixel_size(&self.viewpoint.focus),
            _ => REACH * self.tracking.studio().profile().scale,
        }
    }

    /// Shows what a press would do at `pose`, or carries what is held there.
    fn follow(&mut self, pose: Option<Motion>) {
        self.session.disc = pose;
        self.session.prospect = Prospect::default();
        self.session.hovered = None;
        let Some(pose) = pose.filter(|_| !self.session.is_isometric() && self.session.menu.is_none()) else { return };
        let (position, normal) = (Point::from(pose.translation.vector), pose * Vector::z());
        if let Some(carry) = self.session.carry.take() {
            self.carry_to(&carry, &pose);
            self.session.carry = Some(carry);
            return;
        }
        self.session.hovered = self.nearest_handle(&pose).ok();
        if self.session.tool.takes_points() {
            let point = self.snap_to_points(position, |_| false);
            self.aim_at_point(point);
        } else if self.session.tool != Tool::Select {
            let aim = self.snap_plane(position, normal, self.reach(), &[]);
            let (aim, wall) = match self.session.device {
                Device::Gamepad => self.landed(aim, 15.0 * self.reach()),
                _ if matches!(self.session.tool, Tool::Opening(_)) => {
                    (aim, self.wall_near(position, normal, 15.0 * self.reach()))
                }
                _ => (aim, None),
            };
            self.session.prospect.addition = self.addition_at(&aim, wall);
            let is_plane = !matches!(self.session.tool, Tool::Segment(_) | Tool::Opening(_));
            self.show_figures(aim.position, is_plane.then_some(aim.normal), &[]);
        }
    }

    fn snap_to_points(&self, point: Point, excluded: impl Fn(&Point) -> bool) -> Point {
        let mut known = self.known_points();
        known.retain(|point| !excluded(point));
        // Without snapping a frame could never be closed, so vertices still catch.
        let snapped = snap_point(point, &known, self.reach());
        if self.session.snapping || known.contains(&snapped) { snapped } else { point }
    }

    fn nearest_handle(&mut self, pose: &Motion) -> Result<Handle, &'static str> {
        let handles = self.body_handles();
        // The bits of non-negative floats sort as the floats do.
        let gap = |handle: &&Handle| (handle.position.coords - pose.translation.vector).norm().to_bits();
        handles.iter().min_by_key(gap).copied().ok_or("There is nothing to take hold of yet")
    }

    fn take_hold(&mut self, start: Motion) -> Done {
        let handle = self.nearest_handle(&start)?;
        let id = stand_in(&self.document, handle.item);
        if handle.grip == Grip::Control || !self.session.selection.contains(&id) {
            self.session.selection = vec![id];
        }
        let held = Held::of(&self.document, &self.session.selection);
        self.session.carry = Some(Carry { handle, held, start, drag: Drag::begin() });
        self.session.prospect = Prospect::default();
        Ok(())
    }

    fn carry_to(&mut self, carry: &Carry, pose: &Motion) {
        let Carry { handle, held, start, drag } = carry;
        let (from, turn) = (handle.position, pose.rotation * start.rotation.inverse());
        let to = from + (pose.translation.vector - start.translation.vector);
        self.show_figures(to, None, &[]);
        let lead: Option<ItemId> = leading_element(&self.document, handle.item);
        let patch = if let Some(element) = lead.and_then(|lead| held.element(lead)) {
            let snapped = self.snap_plane(to, turn * element.unit_normal(), self.reach(), &held.ids());
            self.show_figures(snapped.position, Some(snapped.normal), &held.ids());
            let turn = self.steadied(turn, element.unit_normal(), snapped.normal);
            let mut patch = held.moved(&self.document, &about(from, turn, snapped.position));
            let mut exact = element.moved(&about(from, turn, snapped.position));
            (exact.position, exact.normal) = (snapped.position, snapped.normal);
            patch.set_part(&self.document, handle.item, Part::Element(exact));
            patch
        } else if let Some(Part::Segment(_) | Part::Mesh(_)) = held.part(handle.item) {
            let mut everything = self.document.snapshot().elements.clone();
            everything.sort_unstable();
            let upright = self.snap_plane(to, turn * Vector::z(), 0.0, &everything).normal;
            held.moved(&self.document, &about(from, self.steadied(turn, Vector::z(), upright), to))
        } else {
            // The carried point is among the known ones, wherever it has got to.
            let now = self.document.wire_vertex(handle.item);
            let to =
                if handle.grip == Grip::Control { to } else { self.snap_to_points(to, |point| Some(*point) == now) };
            match handle.grip {
                Grip::Control => held.control_moved(&self.document, from, to),
                _ => held.moved(&self.document, &about(from, Rotation::identity(), to)),
            }
        };
        self.edits.write(patch.dragged("carry", *drag));
    }

    /// The hand's `turn`, made to take `normal` exactly to `snapped`, with its twist about that in steps of 15°.
    fn steadied(&self, turn: Rotation, normal: Vector, snapped: Vector) -> Rotation {
        if !self.session.snapping {
            return turn;
        }
        let tilt = upright_turn(&normal, &snapped);
        let twist = (turn * tilt.inverse()).scaled_axis().dot(&snapped).to_degrees();
        Rotation::from_scaled_axis(snapped * ((twist / 15.0).round() * 15.0).to_radians()) * tilt
    }
}

/// The turn from one normal to another that goes round the upright first, so that level lines stay level.
pub(super) fn upright_turn(from: &Vector, to: &Vector) -> Rotation {
    let has_heading = from.xy().norm().min(to.xy().norm()) > geometry::tolerance::PARALLEL;
    let heading = if has_heading { from.xy().perp(&to.xy()).atan2(from.xy().dot(&to.xy())) } else { 0.0 };
    let round = Rotation::from_scaled_axis(Vector::z() * heading);
    let half_turn = || Rotation::from_scaled_axis(Vector::x() * std::f64::consts::PI);
    turn_between(&(round * from), to).unwrap_or_else(half_turn) * round
}

/// The motion that turns about `from` and takes it to `to`.
pub(crate) fn about(from: Point, turn: Rotation, to: Point) -> Motion {
    Motion::from_parts((to - turn * from).into(), turn)
}
