//! Dragging a handle with the pointer.

use geometry::{Motion, Plane, Point, Point2, Ray, Rotation, Vector, snap::Snapped};
use model::{Drag, Part, Patch};

use super::{
    Held, Press,
    hand::{about, upright_turn},
    pointer::GRASP,
};
use crate::{
    Grip, Handle, Modifiers,
    bench::{Bench, Done},
    handles::stand_in,
};

/// The pointer must move this many pixels before a click becomes a drag.
const SLACK: f64 = 3.0;

/// The flattest that a dragged curve gets, as a radius in metres.
const LARGEST_RADIUS: f64 = 1000.0;

/// What the pointer's travel is held to.
#[derive(Debug, Clone, Copy)]
enum Track {
    /// A line with this direction.
    Line(Vector),
    /// A plane with this normal.
    Plane(Vector),
}

/// A handle being dragged.
#[derive(Debug, Clone)]
pub(crate) struct Dragging {
    handle: Handle,
    held: Held,
    track: Track,
    pressed_at: Point2,
    /// How far the handle has gone; none until the pointer has really moved.
    travel: Option<Vector>,
    /// The corners that were there at the start, to which the handle snaps.
    corners: Vec<Point>,
    drag: Drag,
}

impl Dragging {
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

impl Bench<'_, '_> {
    pub(super) fn begin_drag(&self, handle: Handle, pixel: Point2, modifiers: Modifiers) -> Dragging {
        let moves_selection = matches!(handle.grip, Grip::Body | Grip::Slide(_) | Grip::Spin);
        let held = match handle.grip {
            _ if moves_selection => Held::of(&self.document, &self.session.selection),
            Grip::Turn => Held::of(&self.document, &[stand_in(&self.document, handle.item)]),
            _ => Held::of(&self.document, &[handle.item]),
        };
        let track = match (handle.grip, held.part(handle.item)) {
            (Grip::Slide(axis), _) => Track::Line(Vector::ith(axis, 1.0)),
            (Grip::Spin, _) => Track::Plane(Vector::z()),
            (Grip::Size(axis), Some(Part::Segment(segment))) => {
                Track::Line(segment.rotation() * Vector::ith(axis, 1.0))
            }
            // A wall swings round the upright and a roof tilts; Shift does the other.
            (Grip::Turn, Some(Part::Element(element))) => {
                match (element.unit_normal().z.abs() < 0.1) != modifiers.shift {
                    true => Track::Plane(Vector::z()),
                    false => Track::Plane(
                        geometry::direction(element.normal.cross(&Vector::z()))
                            .unwrap_or(self.viewpoint.frame.right.cross(&Vector::z())),
                    ),
                }
            }
            (Grip::Body, Some(Part::Element(element))) if modifiers.shift => Track::Plane(element.unit_normal()),
            (_, Some(Part::Element(element))) => Track::Line(element.unit_normal()),
            (_, Some(Part::Opening { opening, wall })) => {
                Track::Plane(opening.place(wall.and_then(|wall| self.document.element(wall))).1)
            }
            _ if modifiers.shift => Track::Line(Vector::z()),
            _ => Track::Plane(Vector::z()),
        };
        let corners = self.corners().chain(self.known_points()).collect();
        Dragging { handle, held, track, pressed_at: pixel, travel: None, corners, drag: Drag::begin() }
    }

    pub(super) fn drag_to(&mut self, dragging: &mut Dragging, pixel: Point2) {
        if dragging.travel.is_none() && (pixel - dragging.pressed_at).norm() < SLACK {
            return;
        }
        let [from, to] = [dragging.pressed_at, pixel].map(|pixel| dragging.on_track(&self.viewpoint.ray(pixel)));
        let Some((from, to)) = from.zip(to) else { return };
        let travel = match dragging.handle.grip {
            Grip::Turn | Grip::Bend | Grip::Spin => to - from,
            _ => self.snapped_travel(dragging, to - from, pixel),
        };
        dragging.travel = Some(travel);
        let patch = self.dragged(dragging, travel);
        self.edits.write(patch.dragged("drag", dragging.drag));
    }

    /// The travel to a corner under the pointer, or onto a parallel element, or else in whole fine steps.
    fn snapped_travel(&mut self, dragging: &Dragging, travel: Vector, pixel: Point2) -> Vector {
        let start = dragging.handle.position;
        if !self.session.snapping {
            return travel;
        }
        let others = dragging.corners.iter().copied().filter(|corner| *corner != start);
        let corner =
            self.viewpoint.nearest(pixel, GRASP, others, |corner| *corner).filter(|corner| self.is_seen(corner));
        self.session.prospect.point = corner;
        match (dragging.track, corner) {
            (Track::Line(direction), Some(corner)) => direction * direction.dot(&(corner - start)),
            (Track::Plane(normal), Some(corner)) => Plane::through(&start, normal).project(&corner) - start,
            (Track::Plane(normal), None) => {
                let geometry::Frame { right, up } = geometry::Frame::facing(&normal);
                right * self.session.rounded(travel.dot(&right)) + up * self.session.rounded(travel.dot(&up))
            }
            (Track::Line(direction), None) => {
                let planes = self.planes(&dragging.held.ids());
                let mut snapped = Snapped::free(start + travel, direction);
                self.session.snapper.snap_onto_plane(
                    &mut snapped,
                    &planes.all,
                    GRASP / 2.0 * self.viewpoint.pixel_size(&start),
                );
                self.session.prospect.set_cues(&snapped, &planes.ids);
                if snapped.cues.is_empty() {
                    direction * self.session.rounded(travel.dot(&direction))
                } else {
                    snapped.position - start
                }
            }
        }
    }

    /// The patch for a handle that has gone by `travel`.
    fn dragged(&mut self, dragging: &Dragging, travel: Vector) -> Patch {
        let Dragging { handle, held, .. } = dragging;
        let to = handle.position + travel;
        let length =
            |bench: &mut Self, metres: f64| bench.session.prospect.readout = Some(bench.session.units.length(metres));
        length(self, travel.norm());
        match (handle.grip, held.part(handle.item).cloned()) {
            (Grip::Spin, _) => {
                let (degrees, step) = (dragging.spin(travel), if self.session.snapping { 5.0 } else { 0.1 });
                self.spun(dragging, (degrees / step).round() * step)
            }
            (Grip::Control, _) => held.control_moved(&self.document, handle.position, to),
            (Grip::Turn, Some(Part::Element(mut element))) => {
                let normal = geometry::direction(to - handle.base).unwrap_or(element.unit_normal());
                let normal = self.snap_plane(handle.base, normal, 0.0, &held.ids()).normal;
                let turn = upright_turn(&element.unit_normal(), &normal);
                self.session.prospect.readout = Some(format!("{:.1}°", turn.angle().to_degrees()));
                let motion = about(handle.base, turn, handle.base);
                let mut patch = held.moved(&self.document, &motion);
                element = element.moved(&motion);
                (element.position, element.normal) = (handle.base, normal);
                patch.set_part(&self.document, handle.item, Part::Element(element));
                patch
            }
            (Grip::Bend, Some(Part::Element(mut element))) => {
                // The circle that touches the element and passes through the handle.
                let (chord, normal) = (to - handle.base, element.unit_normal());
                let radius =
                    (chord.norm_squared() / (-2.0 * chord.dot(&normal))).clamp(-LARGEST_RADIUS, LARGEST_RADIUS);
                let radius = self.session.rounded(radius.abs()).max(self.session.fine_step()).copysign(radius);
                length(self, radius);
                element.curve.iter_mut().for_each(|curve| curve.radius = radius);
                held.changed(&self.document, |_| Part::Element(element.clone()))
            }
            (Grip::Size(axis), Some(Part::Segment(segment))) => {
                // The opposite side stays where it is.
                let outward = segment.rotation() * Vector::ith(axis, 1.0);
                let (mut size, growth) = (segment.size().unwrap_or_default(), travel.dot(&outward));
                let growth = growth.max(self.session.fine_step() - size[axis]);
                size[axis] += growth;
                length(self, size[axis]);
                let resized = segment.resized(size).moved(&Motion::new(outward * growth / 2.0, Vector::zeros()));
                held.changed(&self.document, |_| Part::Segment(resized.clone()))
            }
            _ => held.moved(&self.document, &Motion::new(travel, Vector::zeros())),
        }
    }

    fn spun(&mut self, dragging: &Dragging, degrees: f64) -> Patch {
        self.session.prospect.readout = Some(format!("{degrees:.1}°"));
        let (pivot, turn) = (dragging.handle.base, Rotation::from_scaled_axis(Vector::z() * degrees.to_radians()));
        dragging.held.moved(&self.document, &about(pivot, turn, pivot))
    }

    /// Makes the drag in hand, or the last one, exactly as long as `text` says. A turn takes degrees.
    pub(crate) fn correct_drag(&mut self, text: &str) -> Done {
        let press = self.session.press.take().or(self.session.last_press.take());
        let Some(Press::Drag(dragging)) = &press else { return Err("Drag something first, then type how far".into()) };
        let patch = if matches!(dragging.handle.grip, Grip::Spin | Grip::Turn) {
            let degrees = text.trim().parse::<f64>().ok().filter(|degrees| degrees.is_finite());
            let degrees = degrees.ok_or_else(|| format!("\"{text}\" is not an angle in degrees"))?;
            self.turned(dragging, degrees)
        } else {
            let length = self.session.units.parse(text).ok_or_else(|| format!("\"{text}\" is not a length"))?;
            let usual = if let Track::Line(direction) = dragging.track { direction } else { Vector::x() };
            self.dragged(dragging, dragging.travel.and_then(geometry::direction).unwrap_or(usual) * length)
        };
        self.edits.write(patch.dragged("drag", dragging.drag));
        self.session.last_press = press;
        Ok(())
    }

    /// The patch that turns by `degrees` about the track's normal, the way that the handle was dragged.
    fn turned(&self, dragging: &Dragging, degrees: f64) -> Patch {
        let (Track::Plane(axis) | Track::Line(axis)) = dragging.track;
        let (pivot, arm) = (dragging.handle.base, dragging.handle.position - dragging.handle.base);
        let way = dragging.travel.map_or(1.0, |travel| arm.cross(&travel).dot(&axis).signum());
        let turn = Rotation::from_scaled_axis(axis * (way * degrees).to_radians());
        dragging.held.moved(&self.document, &about(pivot, turn, pivot))
    }
}
