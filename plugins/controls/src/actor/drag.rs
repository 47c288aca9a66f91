//! Drags a handle with the pointer.

use geometry::{Motion, Plane, Point, Point2, Ray, Rotation, Vector, snap::Snapped};
use model::{Drag, Items, Part, Patch};
use scene::parts::roof::PITCHES;

use super::Actor;
use crate::{
    Handle, HandleKind, Modifiers,
    context::{GRASP, Outcome},
    held::{Held, about, upright_turn},
    press::{PointerDrag, Press, Track},
    roofs,
    selection::stand_in,
};

/// A handle snaps to only this many of the nearest corners, so that a drag costs no more in a town.
const MOST_CORNERS: usize = 2000;

/// The pointer must move this many pixels before a click becomes a drag.
const SLACK: f64 = 3.0;

/// The flattest that a dragged curve gets, as a radius in metres.
const LARGEST_RADIUS: f64 = 1000.0;

impl PointerDrag {
    /// Where `ray` meets the track.
    fn on_track(&self, ray: &Ray) -> Option<Point> {
        let start = self.handle.position;
        match self.track {
            Track::Line(direction) => Some(start + direction * ray.nearest_along(&start, &direction)?),
            Track::Plane(normal) => Some(ray.at(ray.hit_plane(&Plane::through(&start, normal))?)),
        }
    }

    /// The angle through which the handle has gone round its base, in degrees.
    fn spin(&self, travel: Vector) -> f64 {
        let arm = (self.handle.position - self.handle.base).xy();
        arm.perp(&(arm + travel.xy())).atan2(arm.dot(&(arm + travel.xy()))).to_degrees()
    }
}

impl Actor<'_> {
    pub(super) fn begin_drag(&self, handle: Handle, pixel: Point2, modifiers: Modifiers) -> PointerDrag {
        let moves_selection = matches!(handle.kind, HandleKind::Body | HandleKind::Slide(_) | HandleKind::Spin);
        let held = match handle.kind {
            _ if moves_selection => Held::of(self.document, &self.hand.selection),
            HandleKind::Turn => Held::of(self.document, &[stand_in(self.document, handle.item)]),
            _ => Held::of(self.document, &[handle.item]),
        };
        let track = match (handle.kind, held.part(handle.item)) {
            (HandleKind::Slide(axis), _) => Track::Line(Vector::ith(axis, 1.0)),
            (HandleKind::Spin, _) => Track::Plane(Vector::z()),
            (HandleKind::Eaves | HandleKind::Pitch(_), _) => Track::Line(Vector::z()),
            (HandleKind::Size(axis), Some(Part::Segment(segment))) => {
                Track::Line(segment.rotation() * Vector::ith(axis, 1.0))
            }
            // A wall swings round the upright and a roof tilts; Shift does the other.
            (HandleKind::Turn, Some(Part::Element(element))) => {
                match (element.unit_normal().z.abs() < 0.1) != modifiers.shift {
                    true => Track::Plane(Vector::z()),
                    false => Track::Plane(
                        geometry::direction(element.normal.cross(&Vector::z()))
                            .unwrap_or(self.viewpoint.frame.right.cross(&Vector::z())),
                    ),
                }
            }
            (HandleKind::Body, Some(Part::Element(element))) if modifiers.shift => Track::Plane(element.unit_normal()),
            (_, Some(Part::Element(element))) => Track::Line(element.unit_normal()),
            (_, Some(Part::Partition(partition))) => Track::Line(partition.unit_normal()),
            (_, Some(Part::Opening { opening, wall })) => {
                Track::Plane(opening.place(wall.and_then(|wall| self.document.face(wall, opening.on)).as_ref()).1)
            }
            _ if modifiers.shift => Track::Line(Vector::z()),
            _ => Track::Plane(Vector::z()),
        };
        let mut corners = Vec::from_iter(self.corners().chain(self.known_points()));
        if corners.len() > MOST_CORNERS {
            corners.select_nth_unstable_by_key(MOST_CORNERS, |corner| (corner - handle.position).norm().to_bits());
            corners.truncate(MOST_CORNERS);
        }
        PointerDrag { handle, held, track, pressed_at: pixel, travel: None, corners, drag: Drag::begin() }
    }

    /// Moves the handle, and gives how far it has gone.
    pub(super) fn drag_to(&mut self, dragging: &PointerDrag, pixel: Point2) -> Option<Vector> {
        if dragging.travel.is_none() && (pixel - dragging.pressed_at).norm() < SLACK {
            return None;
        }
        let [from, to] = [dragging.pressed_at, pixel].map(|pixel| dragging.on_track(&self.viewpoint.ray(pixel)));
        let Some((from, to)) = from.zip(to) else { return dragging.travel };
        let travel = match dragging.handle.kind {
            HandleKind::Turn | HandleKind::Bend | HandleKind::Spin | HandleKind::Pitch(_) => to - from,
            _ => self.snapped_travel(dragging, to - from, pixel),
        };
        let patch = self.dragged(dragging, travel);
        self.commit_in("drag", patch, Some(dragging.drag));
        Some(travel)
    }

    /// The travel to a corner under the pointer, or onto a parallel element, or else in whole fine steps.
    fn snapped_travel(&mut self, dragging: &PointerDrag, travel: Vector, pixel: Point2) -> Vector {
        let start = dragging.handle.position;
        if self.hand.freehand {
            return travel;
        }
        let others = dragging.corners.iter().copied().filter(|corner| *corner != start);
        let corner =
            self.viewpoint.nearest(pixel, GRASP, others, |corner| *corner).filter(|corner| self.is_seen(corner));
        self.hand.preview.point = corner;
        match (dragging.track, corner) {
            (Track::Line(direction), Some(corner)) => direction * direction.dot(&(corner - start)),
            (Track::Plane(normal), Some(corner)) => Plane::through(&start, normal).project(&corner) - start,
            (Track::Plane(normal), None) => {
                let geometry::Frame { right, up } = geometry::Frame::facing(&normal);
                right * self.hand.rounded(travel.dot(&right)) + up * self.hand.rounded(travel.dot(&up))
            }
            (Track::Line(direction), None) => {
                let planes = self.planes(start, &dragging.held.ids());
                let mut snapped = Snapped::free(start + travel, direction);
                let reach = GRASP / 2.0 * self.viewpoint.pixel_size(&start);
                self.hand.snapper.snap_onto_plane(&mut snapped, &planes.all, reach);
                self.hand.preview.set_cues(&snapped, &planes.ids);
                if snapped.cues.is_empty() {
                    direction * self.hand.rounded(travel.dot(&direction))
                } else {
                    snapped.position - start
                }
            }
        }
    }

    /// The patch for a handle that has gone by `travel`.
    fn dragged(&mut self, dragging: &PointerDrag, travel: Vector) -> Patch {
        let PointerDrag { handle, held, .. } = dragging;
        let to = handle.position + travel;
        let length = |actor: &mut Self, metres: f64| actor.hand.preview.readout = Some(actor.hand.units.length(metres));
        length(self, travel.norm());
        match (handle.kind, held.part(handle.item).cloned()) {
            (HandleKind::Spin, _) => {
                let (degrees, step) = (dragging.spin(travel), if self.hand.freehand { 0.1 } else { 5.0 });
                self.spun(dragging, (degrees / step).round() * step)
            }
            (HandleKind::Eaves, _) => {
                length(self, to.z - self.document.roof_over(handle.item).map_or(0.0, |(_, roof)| roof.base));
                roofs::with_eaves(self.document, handle.item, to.z)
            }
            (HandleKind::Pitch(tier), Some(Part::Element(wall))) => {
                let Some((_, roof)) = self.document.roof_over(handle.item) else { return Patch::default() };
                let pitch = self.hand.in_steps(roof.pitch_through(&wall, tier, &to), 1.0);
                self.hand.preview.readout = Some(format!("{:.1}°", pitch.clamp(*PITCHES.start(), *PITCHES.end())));
                roofs::with_pitch(self.document, handle.item, tier, pitch)
            }
            (HandleKind::Control, _) => held.control_moved(self.document, handle.position, to),
            (HandleKind::Turn, Some(Part::Element(mut element))) => {
                let normal = geometry::direction(to - handle.base).unwrap_or(element.unit_normal());
                let normal = self.snap_plane(handle.base, normal, 0.0, &held.ids()).normal;
                let turn = upright_turn(&element.unit_normal(), &normal);
                self.hand.preview.readout = Some(format!("{:.1}°", turn.angle().to_degrees()));
                let motion = about(handle.base, turn, handle.base);
                let mut patch = held.moved(self.document, &motion);
                element = element.moved(&motion);
                (element.position, element.normal) = (handle.base, normal);
                patch.set_part(self.document, handle.item, Part::Element(element));
                patch
            }
            (HandleKind::Bend, Some(Part::Element(mut element))) => {
                // The circle that touches the element and passes through the handle.
                let (chord, normal) = (to - handle.base, element.unit_normal());
                let radius =
                    (chord.norm_squared() / (-2.0 * chord.dot(&normal))).clamp(-LARGEST_RADIUS, LARGEST_RADIUS);
                let radius = self.hand.rounded(radius.abs()).max(self.hand.fine_step()).copysign(radius);
                length(self, radius);
                element.curve.iter_mut().for_each(|curve| curve.radius = radius);
                held.changed(self.document, |_| Part::Element(element.clone()))
            }
            (HandleKind::Size(axis), Some(Part::Segment(segment))) => {
                // The opposite side stays where it is.
                let outward = segment.rotation() * Vector::ith(axis, 1.0);
                let (mut size, growth) = (segment.size().unwrap_or_default(), travel.dot(&outward));
                let growth = growth.max(self.hand.fine_step() - size[axis]);
                size[axis] += growth;
                length(self, size[axis]);
                let resized = segment.resized(size).moved(&Motion::new(outward * growth / 2.0, Vector::zeros()));
                held.changed(self.document, |_| Part::Segment(resized.clone()))
            }
            _ => held.moved(self.document, &Motion::new(travel, Vector::zeros())),
        }
    }

    fn spun(&mut self, dragging: &PointerDrag, degrees: f64) -> Patch {
        self.hand.preview.readout = Some(format!("{degrees:.1}°"));
        let (pivot, turn) = (dragging.handle.base, Rotation::from_scaled_axis(Vector::z() * degrees.to_radians()));
        dragging.held.moved(self.document, &about(pivot, turn, pivot))
    }

    /// Makes the drag in hand, or the last one, exactly as long as `text` says. A turn or a pitch takes degrees.
    pub(crate) fn correct_drag(&mut self, text: &str) -> Outcome {
        let press = self.hand.press.take().or(self.hand.last_press.take());
        let Some(Press::Drag(dragging)) = &press else { return Err("Drag something first, then type how far".into()) };
        let patch = if matches!(dragging.handle.kind, HandleKind::Spin | HandleKind::Turn | HandleKind::Pitch(_)) {
            let degrees = text.trim().parse::<f64>().ok().filter(|degrees| degrees.is_finite());
            let degrees = degrees.ok_or_else(|| format!("\"{text}\" is not an angle in degrees"))?;
            match dragging.handle.kind {
                HandleKind::Pitch(tier) => roofs::with_pitch(self.document, dragging.handle.item, tier, degrees),
                _ => self.turned(dragging, degrees),
            }
        } else {
            let length = self.hand.units.parse(text).ok_or_else(|| format!("\"{text}\" is not a length"))?;
            let usual = if let Track::Line(direction) = dragging.track { direction } else { Vector::x() };
            self.dragged(dragging, dragging.travel.and_then(geometry::direction).unwrap_or(usual) * length)
        };
        self.commit_in("drag", patch, Some(dragging.drag));
        self.hand.last_press = press;
        Ok(())
    }

    /// The patch that turns by `degrees` about the track's normal, the way that the handle was dragged.
    fn turned(&self, dragging: &PointerDrag, degrees: f64) -> Patch {
        let (Track::Plane(axis) | Track::Line(axis)) = dragging.track;
        let (pivot, arm) = (dragging.handle.base, dragging.handle.position - dragging.handle.base);
        let way = dragging.travel.map_or(1.0, |travel| arm.cross(&travel).dot(&axis).signum());
        let turn = Rotation::from_scaled_axis(axis * (way * degrees).to_radians());
        dragging.held.moved(self.document, &about(pivot, turn, pivot))
    }
}
