//! Sets numbers, and adds and removes steps of rounding.

use geometry::{Motion, Rotation, Vector};
use model::{Drag, Items, Part, Patch};
use scene::parts::{Finish, finish::Scheme};

use super::Actor;
use crate::{
    Device, Quantity, Stack,
    context::Outcome,
    held::{Held, about},
    parts::Form,
    roofs,
    selection::{anchor, bearing},
};

impl Actor<'_> {
    pub(super) fn set(&mut self, quantity: Quantity, value: f64, drag: Option<Drag>) {
        if let Some(patch) = self.adjusted(quantity, value) {
            self.commit_in("adjust", patch, drag);
        }
    }

    /// The patch for a number of the document. Any other is set at once.
    fn adjusted(&mut self, quantity: Quantity, value: f64) -> Option<Patch> {
        let (document, mut patch) = (self.document, Patch::default());
        let moved = |id, motion: Motion| Some(Held::of(document, &[id]).moved(document, &motion));
        let turned = |id, axis: Vector, degrees: f64| {
            let pivot = anchor(document, id)?;
            moved(id, about(pivot, Rotation::from_scaled_axis(axis * degrees.to_radians()), pivot))
        };
        let rounded = |stack: Stack, index: usize, change: &dyn Fn(&mut Finish)| {
            Some(stack.changed(document, |steps| _ = steps.get_mut(index).map(change)))
        };
        match quantity {
            Quantity::Position(id, axis) => {
                return moved(id, Motion::new(Vector::ith(axis, value - anchor(document, id)?[axis]), Vector::zeros()));
            }
            Quantity::Heading(id) => return turned(id, -Vector::z(), value - bearing(document, id)?[0]),
            Quantity::Slope(id) => {
                let [heading, slope] = bearing(document, id)?;
                return turned(
                    id,
                    Vector::new(-heading.to_radians().cos(), heading.to_radians().sin(), 0.0),
                    value - slope,
                );
            }
            Quantity::Own(id, label) => {
                let (mut part, mut form) = (document.part(id)?.clone(), Form::new(id, Some((label, value))));
                // Recordings of version 1 were made so.
                form.grows_about_middle = self.hand.device == Device::Disc;
                form.roof = document.roof_over(id).map(|(_, roof)| roof);
                form.fill(&mut part);
                if let Part::Element(wall) = &part {
                    patch = roofs::with_side(document, id, |side| *side = wall.side);
                }
                patch.set_part(document, id, part);
            }
            Quantity::Solution(id) => {
                let Part::Wireframe(mut frame) = document.part(id)?.clone() else { return None };
                frame.choice = (value.round() as usize).saturating_sub(1);
                patch.set_part(document, id, Part::Wireframe(frame));
            }
            Quantity::Scheme(stack, index) => {
                let scheme = *Scheme::ALL.get(value as usize)?;
                return rounded(stack, index, &|step| step.set_scheme(scheme));
            }
            Quantity::RoundingSize(stack, index) => return rounded(stack, index, &|step| step.set_size(value)),
            Quantity::RoundingLevels(stack, index) => {
                return rounded(stack, index, &|step| step.set_levels(value.round() as u32));
            }
            Quantity::RoundingAngle(stack, index) => {
                return rounded(stack, index, &|step| step.set_min_angle((value > 0.0).then_some(value)));
            }
            Quantity::Extent => patch.settings_mut(document).extent = value,
            Quantity::Construction(dimension) => {
                return Some(self.with_construction(|own| *own.given(dimension) = Some(value)));
            }
            Quantity::StoreyHeight(number) => {
                return Some(self.with_construction(|own| own.storey_mut(number).height = Some(value)));
            }
            Quantity::OfTool => self.toolbox.current_mut().set_field(value),
            Quantity::GridStep => self.hand.sketcher.set_step(value),
        }
        (!patch.is_empty()).then_some(patch)
    }

    fn stack_in_hand(&self) -> Stack {
        Stack::of_item(self.document, self.hand.selection.last().copied())
    }

    pub(super) fn add_rounding(&mut self) {
        let patch = self.stack_in_hand().changed(self.document, |steps| steps.push(Finish::new(Scheme::Combined)));
        self.commit("round", patch);
    }

    pub(super) fn remove_rounding(&mut self, step: Option<(Stack, usize)>) -> Outcome {
        let stack = step.map_or_else(|| self.stack_in_hand(), |(stack, _)| stack);
        let last = stack.steps(self.document).len().checked_sub(1).ok_or("This body has no rounding of its own")?;
        let index = step.map_or(last, |(_, index)| index.min(last));
        let patch = stack.changed(self.document, |steps| _ = steps.remove(index));
        self.commit("remove rounding", patch);
        Ok(())
    }
}
