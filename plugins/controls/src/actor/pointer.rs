//! Modelling with a mouse or pen.

use geometry::{Point2, nearest_on_segment, sketch::isometric};
use model::{ItemId, Items, Part};

use super::Actor;
use crate::{
    Command, Device, Handle, HandleKind, Modifiers, Pointer, Preview, Usage,
    context::{GRASP, Outcome},
    press::Press,
    roofs,
    selection::{selection_handles, stand_in},
    tools::Stroke,
};

impl Actor<'_> {
    pub(crate) fn on_pointer(&mut self, pointer: Pointer, modifiers: Modifiers) -> Outcome {
        if pointer == Pointer::Left && self.hand.device != Device::Mouse {
            return Ok(());
        }
        self.hand.device = Device::Mouse;
        self.hand.preview = Preview::default();
        match pointer {
            Pointer::Left => self.hand.hovered = None,
            Pointer::Moved(pixel) => self.move_to(pixel, modifiers),
            Pointer::Pressed(pixel) => {
                (self.hand.press, self.hand.last_press) = (None, None);
                self.hand.typed.clear();
                self.move_to(pixel, modifiers);
                return self.press_at(pixel, modifiers);
            }
            Pointer::Released(pixel) => {
                self.move_to(pixel, modifiers);
                self.release(pixel, modifiers);
            }
        }
        Ok(())
    }

    fn move_to(&mut self, pixel: Point2, modifiers: Modifiers) {
        match &self.hand.press {
            &Some(Press::Stroke(start)) => {
                let stroke = Stroke::to(self, start, pixel);
                self.with_tool(|tool, context| tool.aim_stroke(context, &stroke));
                self.hand.preview.line = stroke.along.map(|_| [start.point, stroke.end]);
            }
            Some(Press::Drag(drag)) => {
                let drag = drag.clone();
                let travel = self.drag_to(&drag, pixel);
                drop(drag);
                if let Some(Press::Drag(drag)) = &mut self.hand.press {
                    std::sync::Arc::make_mut(drag).travel = travel;
                }
            }
            &Some(Press::Band(corner)) => self.hand.band = Some([corner, pixel]),
            Some(Press::Point(_)) | None => self.hover(pixel, modifiers),
        }
    }

    fn hover(&mut self, pixel: Point2, modifiers: Modifiers) {
        let usage = self.usage();
        self.hand.hovered = None;
        if usage == Usage::Grid {
            let (origin, known) = (self.viewpoint.ray(pixel).origin, self.known_points());
            let reach = GRASP * self.viewpoint.pixel_size(&origin);
            self.hand.sketcher.aim(isometric::project(&origin), known, reach);
            return self.aim_on_grid();
        } else if usage == Usage::Points {
            let point = self.toolbox.current().point_under(self, pixel, modifiers);
            return point.into_iter().for_each(|point| self.with_tool(|tool, context| tool.aim_at(context, point)));
        }
        // While placing, only what is selected or in plain view may take the click.
        let mut all = selection_handles(self.document, &self.hand.selection, usage == Usage::Selects, self.viewpoint);
        all.extend_from_slice(&self.body_handles());
        all.retain(|handle| {
            self.viewpoint.pixel(&handle.position).is_some_and(|at| (at - pixel).norm() <= GRASP)
                && self.document.part(handle.item).is_some_and(|part| self.toolbox.current().may_grab(part))
                && (handle.kind != HandleKind::Body
                    || self.hand.selection.contains(&handle.item)
                    || self.is_in_view(handle))
        });
        self.hand.hovered = self
            .viewpoint
            .nearest(pixel, GRASP, all, |handle| handle.position)
            .filter(|_| !self.toolbox.current().continues_at(self, pixel));
        if self.hand.hovered.is_none()
            && usage == Usage::Places
            && let Ok(spot) = self.toolbox.current().stroke_start(self, pixel)
        {
            self.with_tool(|tool, context| tool.hover(context, &Stroke::to(context, spot, pixel)));
        }
    }

    /// Whether no face hides a handle. The middle of a segment or mesh is inside it, and counts as seen.
    fn is_in_view(&self, handle: &Handle) -> bool {
        let rise = self.hand.shown_storey(self.built, self.viewpoint).map(|storey| handle.position.z - storey.level);
        match self.document.part(handle.item) {
            Some(Part::Partition(_) | Part::Room(_) | Part::Stair(_)) => {
                return rise.is_some_and(|rise| (-0.1..2.0).contains(&rise));
            }
            Some(Part::Opening { .. }) if let Some(rise) = rise => return (0.0..2.5).contains(&rise),
            Some(Part::Opening { wall: None, .. }) if self.built.is_constructed(handle.item) => {
                return self.is_seen(&handle.position);
            }
            _ => {}
        }
        let is_on_surface =
            self.document.element(handle.item).is_some() || self.document.wire_vertex(handle.item).is_some();
        !is_on_surface || self.is_seen(&handle.position)
    }

    fn press_at(&mut self, pixel: Point2, modifiers: Modifiers) -> Outcome {
        let usage = self.usage();
        if usage == Usage::Grid {
            self.click_grid();
        } else if usage == Usage::Points {
            self.take_aimed_point();
            self.hand.press = self.toolbox.current().is_dragged().then_some(Press::Point(pixel));
        } else if let Some(handle) = self.hand.hovered.or_else(|| self.body_under(pixel)) {
            let id = stand_in(self.document, handle.item);
            if modifiers.control && handle.kind == HandleKind::Body {
                return self.run(Command::ToggleSelected(id));
            }
            if matches!(handle.kind, HandleKind::Control | HandleKind::Pitch(_))
                || (handle.kind == HandleKind::Eaves && self.hand.hovered.is_none())
                || (handle.kind == HandleKind::Body && !self.hand.selection.contains(&id))
            {
                self.hand.selection = vec![id];
            }
            self.hand.press = Some(Press::Drag(self.begin_drag(handle, pixel, modifiers).into()));
        } else if usage == Usage::Selects {
            // A neighbour cannot be moved, but it can be chosen, to be made editable or deleted.
            let item = self.spot(pixel).and_then(|spot| spot.item);
            match item.filter(|&id| matches!(self.document.part(id), Some(Part::Neighbour(_)))) {
                Some(id) if modifiers.control => return self.run(Command::ToggleSelected(id)),
                Some(id) => self.hand.selection = vec![id],
                None => self.hand.press = Some(Press::Band(pixel)),
            }
        } else {
            self.hand.press = Some(Press::Stroke(self.toolbox.current().stroke_start(self, pixel)?));
        }
        Ok(())
    }

    /// With the select tool, a hold on the wire edge or face under the pointer.
    fn body_under(&self, pixel: Point2) -> Option<Handle> {
        if self.usage() != Usage::Selects {
            return None;
        }
        let ray = self.viewpoint.ray(pixel);
        let on_edge = |(id, ends): (ItemId, [ItemId; 2])| {
            let (start, end) = (self.document.wire_vertex(ends[0])?, self.document.wire_vertex(ends[1])?);
            let along = geometry::direction(end - start)?;
            Some(Handle::body(
                id,
                nearest_on_segment(&(start + along * ray.nearest_along(&start, &along)?), &start, &end),
            ))
        };
        let edge =
            self.viewpoint
                .nearest(pixel, GRASP / 2.0, self.document.wire_edges().filter_map(on_edge), |handle| handle.position);
        let face = || {
            let spot = self.spot(pixel)?;
            let kind = roofs::handle_kind(self.document, spot.item?, spot.tier);
            Some(Handle { kind, ..Handle::body(spot.item?, spot.point) })
        };
        edge.filter(|edge| self.is_seen(&edge.position))
            .or_else(face)
            .filter(|handle| self.document.is_free(handle.item))
    }

    fn take_aimed_point(&mut self) {
        let point = self.hand.preview.point;
        point.into_iter().for_each(|point| self.with_tool(|tool, context| tool.take_point(context, point)));
    }

    fn release(&mut self, pixel: Point2, modifiers: Modifiers) {
        match self.hand.press.take() {
            Some(Press::Point(start)) if (pixel - start).norm() > GRASP => self.take_aimed_point(),
            Some(Press::Point(_)) => {}
            Some(Press::Stroke(_)) => {
                self.with_tool(|tool, context| tool.place(context));
                self.hand.preview = Preview::default();
            }
            Some(Press::Band(_)) => self.select_in_band(modifiers),
            drag => self.hand.last_press = drag,
        }
    }

    fn select_in_band(&mut self, modifiers: Modifiers) {
        let Some([a, b]) = self.hand.band.take() else { return };
        let all = self.body_handles();
        let is_inside = |handle: &Handle| {
            self.viewpoint.pixel(&handle.position).is_some_and(|at| at >= a.inf(&b) && at <= a.sup(&b))
        };
        let inside: Vec<Handle> = all.iter().copied().filter(is_inside).collect();
        if !modifiers.control && !modifiers.shift {
            self.hand.selection.clear();
        }
        let document = self.document;
        for id in inside.iter().map(|handle| stand_in(document, handle.item)) {
            if !self.hand.selection.contains(&id) {
                self.hand.selection.push(id);
            }
        }
    }
}
