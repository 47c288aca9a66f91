//! Modelling with a mouse or pen.

use geometry::{Point, Point2, Vector, nearest_on_segment, sketch::isometric, snap::snap_point};
use model::{ItemId, Part};

use super::{drag::Dragging, stroke::Spot};
use crate::{
    Command, Device, Grip, Handle, Modifiers, Pointer, Prospect, Tool,
    bench::{Bench, Done},
    handles::{selection_handles, stand_in},
};

/// How near the pointer must be to take hold of something, in pixels.
pub(super) const GRASP: f64 = 11.0;

/// What the pointer's button is down for.
#[derive(Debug, Clone)]
pub(crate) enum Press {
    /// Placing something, from a spot.
    Stroke(Spot),
    /// Moving or shaping something.
    Drag(Box<Dragging>),
    /// Selecting all in a box, from this corner.
    Band(Point2),
}

impl Bench<'_, '_> {
    pub(crate) fn on_pointer(&mut self, pointer: Pointer, modifiers: Modifiers) -> Done {
        if pointer == Pointer::Left && self.session.device != Device::Mouse {
            return Ok(());
        }
        self.session.device = Device::Mouse;
        self.session.prospect = Prospect::default();
        match pointer {
            Pointer::Left => self.session.hovered = None,
            Pointer::Moved(pixel) => self.move_to(pixel, modifiers),
            Pointer::Pressed(pixel) => {
                (self.session.press, self.session.last_press) = (None, None);
                self.session.typed.clear();
                self.move_to(pixel, modifiers);
                return self.press_at(pixel, modifiers);
            }
            Pointer::Released(pixel) => {
                self.move_to(pixel, modifiers);
                self.release(modifiers);
            }
        }
        Ok(())
    }

    fn move_to(&mut self, pixel: Point2, modifiers: Modifiers) {
        let mut press = self.session.press.take();
        match &mut press {
            Some(Press::Stroke(start)) => self.aim_stroke(*start, pixel),
            Some(Press::Drag(dragging)) => self.drag_to(dragging, pixel),
            Some(Press::Band(corner)) => self.session.band = Some([*corner, pixel]),
            None => self.hover(pixel, modifiers),
        }
        self.session.press = press;
    }

    fn hover(&mut self, pixel: Point2, modifiers: Modifiers) {
        let tool = self.session.tool;
        self.session.hovered = None;
        if self.session.is_isometric() {
            let (origin, known) = (self.viewpoint.ray(pixel).origin, self.known_points());
            self.session.sketcher.aim(isometric::project(&origin), known, GRASP * self.viewpoint.pixel_size(&origin));
            return self.show_sketch();
        } else if tool.takes_points() {
            return self.point_under(pixel, modifiers).into_iter().for_each(|point| self.aim_at_point(point));
        }
        // While placing, only what is selected or in plain view may take the click.
        let mut all = selection_handles(&self.document, &self.session, &self.viewpoint);
        all.extend_from_slice(&self.body_handles());
        all.retain(|handle| {
            let is_near = self.viewpoint.pixel(&handle.position).is_some_and(|at| (at - pixel).norm() <= GRASP);
            is_near
                && self.suits_tool(handle)
                && (handle.grip != Grip::Body
                    || self.session.selection.contains(&handle.item)
                    || self.is_in_view(handle))
        });
        self.session.hovered = self.viewpoint.nearest(pixel, GRASP, all, |handle| handle.position);
        if self.session.hovered.is_none()
            && tool != Tool::Select
            && let Some(spot) = self.stroke_start(pixel)
        {
            self.aim_stroke(spot, pixel);
            // A wall's direction is not known until it is drawn, so only its start is shown.
            if matches!(tool, Tool::Wall | Tool::Curved) {
                self.session.prospect = Prospect { point: Some(spot.point), ..Prospect::default() };
            }
        }
    }

    /// Doors and shapes often go in the middle of a face, so their tools take hold only of their own kind.
    fn suits_tool(&self, handle: &Handle) -> bool {
        match self.session.tool {
            Tool::Opening(_) => matches!(self.document.part(handle.item), Some(Part::Opening { .. })),
            Tool::Segment(_) => matches!(self.document.part(handle.item), Some(Part::Segment(_))),
            _ => true,
        }
    }

    /// Whether no face hides a handle. The middle of a segment or mesh is inside it, and counts as seen.
    fn is_in_view(&self, handle: &Handle) -> bool {
        let is_on_surface =
            self.document.element(handle.item).is_some() || self.document.wire_vertex(handle.item).is_some();
        !is_on_surface || self.is_seen(&handle.position)
    }

    pub(super) fn is_seen(&self, point: &Point) -> bool {
        let Some(ray) = self.viewpoint.pixel(point).map(|pixel| self.viewpoint.ray(pixel)) else { return false };
        let slack = GRASP * self.viewpoint.pixel_size(point);
        self.rebuilt.hit(&ray).is_none_or(|(distance, ..)| distance + slack >= (point - ray.origin).norm())
    }

    /// The corners of all bodies, before rounding.
    pub(super) fn corners(&self) -> impl Iterator<Item = Point> + '_ {
        self.rebuilt.model.bodies.iter().flat_map(|body| body.sharp.vertices.iter().copied())
    }

    /// A vertex under the pointer; with Shift, straight above the last point; else on a face or the ground.
    fn point_under(&self, pixel: Point2, modifiers: Modifiers) -> Option<Point> {
        if self.session.tool == Tool::RoundEdge {
            return self.spot(pixel).filter(|spot| spot.source.is_some()).map(|spot| spot.point);
        }
        let known = self.known_points();
        let corner =
            || self.viewpoint.nearest(pixel, GRASP, self.corners(), |point| *point).filter(|point| self.is_seen(point));
        if let Some(vertex) =
            self.viewpoint.nearest(pixel, GRASP, known.iter().copied(), |point| *point).or_else(corner)
        {
            return Some(vertex);
        }
        let ray = self.viewpoint.ray(pixel);
        let free = match self.session.sketcher.start().filter(|_| self.session.tool == Tool::Wire) {
            Some(last) if modifiers.shift => {
                last + Vector::z() * self.session.rounded(ray.nearest_along(&last, &Vector::z())?)
            }
            Some(last) if last.z != 0.0 && !modifiers.control => {
                let level = ray.at(ray.hit_plane(&geometry::Plane::through(&last, Vector::z()))?);
                Point::new(self.session.rounded(level.x), self.session.rounded(level.y), last.z)
            }
            _ => match self.spot(pixel)? {
                Spot { point, source: Some(_), .. } => return Some(point),
                ground => ground.point,
            },
        };
        Some(if self.session.snapping {
            snap_point(free, &known, GRASP / 2.0 * self.viewpoint.pixel_size(&free))
        } else {
            free
        })
    }

    fn press_at(&mut self, pixel: Point2, modifiers: Modifiers) -> Done {
        if self.session.is_isometric() {
            self.click_sketch();
        } else if self.session.tool.takes_points() {
            self.session.prospect.point.into_iter().for_each(|point| self.take_point(point));
        } else if let Some(handle) = self.session.hovered.or_else(|| self.body_under(pixel)) {
            let id = stand_in(&self.document, handle.item);
            if modifiers.control && handle.grip == Grip::Body {
                return self.run(Command::ToggleSelected(id));
            }
            if handle.grip == Grip::Control || (handle.grip == Grip::Body && !self.session.selection.contains(&id)) {
                self.session.selection = vec![id];
            }
            self.session.press = Some(Press::Drag(Box::new(self.begin_drag(handle, pixel, modifiers))));
        } else if self.session.tool == Tool::Select {
            self.session.press = Some(Press::Band(pixel));
        } else {
            self.session.press = self.stroke_start(pixel).map(Press::Stroke);
            if self.session.press.is_none() {
                let is_opening = matches!(self.session.tool, Tool::Opening(_));
                return Err(
                    if is_opening { "Click a wall" } else { "Click the ground within the scene's extent" }.into()
                );
            }
        }
        Ok(())
    }

    /// With the select tool, a hold on the wire edge or face under the pointer.
    fn body_under(&self, pixel: Point2) -> Option<Handle> {
        if self.session.tool != Tool::Select {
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
            Some(Handle::body(self.rebuilt.snapshot.item_of(spot.source?)?, spot.point))
        };
        edge.filter(|edge| self.is_seen(&edge.position))
            .or_else(face)
            .filter(|handle| self.document.is_free(handle.item))
    }

    fn release(&mut self, modifiers: Modifiers) {
        match self.session.press.take() {
            Some(Press::Stroke(_)) => {
                self.place_with(self.first_wall_turned());
                self.session.prospect = Prospect::default();
            }
            Some(Press::Band(_)) => self.select_in_band(modifiers),
            drag => self.session.last_press = drag,
        }
    }

    fn select_in_band(&mut self, modifiers: Modifiers) {
        let Some([a, b]) = self.session.band.take() else { return };
        let all = self.body_handles();
        let is_inside = |handle: &Handle| {
            self.viewpoint.pixel(&handle.position).is_some_and(|at| at >= a.inf(&b) && at <= a.sup(&b))
        };
        let inside: Vec<Handle> = all.iter().copied().filter(is_inside).collect();
        if !modifiers.control && !modifiers.shift {
            self.session.selection.clear();
        }
        for id in inside.iter().map(|handle| stand_in(&self.document, handle.item)) {
            if !self.session.selection.contains(&id) {
                self.session.selection.push(id);
            }
        }
    }
}
