//! Placing with the pointer: a stroke on the ground raises a wall, and one across a wall starts a slope.

use geometry::{Frame, Plane, Point, Point2, Ray, Source, Vector};

use model::{Part, Patch};
use scene::parts::{Element, Node};

use crate::{Addition, Tool, bench::Bench};

/// How high above its stroke a wall's element is put, in metres.
const CHEST_HEIGHT: f64 = 1.5;

/// A stroke that is shorter than this many pixels is a click.
const SHORTEST: f64 = 8.0;

/// A spot on the model or the ground.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spot {
    pub point: Point,
    /// The normal of the side that is seen.
    pub normal: Vector,
    /// What made the face; none on the ground.
    pub source: Option<Source>,
}

impl Bench<'_, '_> {
    /// The face under a pixel, or else the ground.
    pub(super) fn spot(&self, pixel: Point2) -> Option<Spot> {
        let ray = self.viewpoint.ray(pixel);
        let face = self.rebuilt.hit(&ray).map(|(distance, shape, face, normal)| Spot {
            point: ray.at(distance),
            normal: if normal.dot(&ray.direction) > 0.0 { -normal } else { normal },
            source: Some(shape.brep.faces[face].source),
        });
        face.or_else(|| self.ground(&ray))
    }

    fn ground(&self, ray: &Ray) -> Option<Spot> {
        let point = ray.at(ray.hit_plane(&Plane::ground())?);
        let point = Point::new(self.session.rounded(point.x), self.session.rounded(point.y), 0.0);
        (point.coords.amax() <= self.document.settings().extent).then_some(Spot {
            point,
            normal: Vector::z(),
            source: None,
        })
    }

    /// Where a stroke would start. A wall's starts on the ground, even behind other walls, or on a level face. An opening needs a face.
    pub(super) fn stroke_start(&self, pixel: Point2) -> Option<Spot> {
        let spot = self.spot(pixel);
        match self.session.tool {
            Tool::Wall | Tool::Curved => {
                spot.filter(|spot| spot.normal.z > 0.999).or_else(|| self.ground(&self.viewpoint.ray(pixel)))
            }
            Tool::Opening(_) => spot.filter(|spot| spot.source.is_some()),
            _ => spot,
        }
    }

    /// Shows what the stroke from `start` to `pixel` would add.
    pub(super) fn aim_stroke(&mut self, start: Spot, pixel: Point2) {
        let ray = self.viewpoint.ray(pixel);
        let end =
            ray.hit_plane(&Plane::through(&start.point, start.normal)).map_or(start.point, |distance| ray.at(distance));
        let pixel_size = self.viewpoint.pixel_size(&start.point);
        let along = (end - start.point)
            .try_normalize(SHORTEST * pixel_size)
            .map(|along| self.in_whole_degrees(along, &start.normal));
        let middle = if along.is_some() { start.point.lerp(&end, 0.5) } else { start.point };
        let (position, normal) = match self.session.tool {
            Tool::Wall | Tool::Curved => self.wall_along(middle, along),
            Tool::Roof => self.slope_along(&start, middle, along),
            Tool::Preset(index) => self.preset_on(index, &start, along),
            Tool::Opening(_) => (self.on_grid_of_face(&start), start.normal),
            _ => (start.point + start.normal * self.lift(), start.normal),
        };
        let mut aim = self.snap_plane(position, normal, SHORTEST * pixel_size, &[]);
        let is_coplanar = self.session.prospect.cues.iter().any(|(label, _)| *label == "coplanar");
        if matches!(self.session.tool, Tool::Wall | Tool::Roof | Tool::Curved) && !is_coplanar {
            // The plane goes through the start of the stroke, which is on the grid, however the stroke wavered.
            let anchor = Point::new(start.point.x, start.point.y, self.session.rounded(start.point.z));
            aim.position = Plane::through(&anchor, aim.normal).project(&aim.position);
        }
        let wall = if let Some(Source::Element(index)) = start.source { Some(index) } else { None };
        self.session.prospect.addition = self.addition_at(&aim, wall);
        self.session.prospect.line = along.map(|_| [start.point, end]);
        if let (Some(Addition::Node(_)), Tool::Roof) = (&self.session.prospect.addition, self.session.tool) {
            self.session.prospect.readout = Some(format!("{:.1}°", aim.normal.z.clamp(-1.0, 1.0).acos().to_degrees()));
        }
    }

    /// The nearest point of a spot's face that is a whole number of fine steps across and up, so that windows line up.
    fn on_grid_of_face(&self, spot: &Spot) -> Point {
        let frame = Frame::facing(&spot.normal);
        let shift = frame.flatten(&spot.point).map(|part| self.session.rounded(part) - part);
        spot.point + frame.right * shift.x + frame.up * shift.y
    }

    /// A direction in the plane of `normal`, turned to a whole degree if snapping is on.
    fn in_whole_degrees(&self, along: Vector, normal: &Vector) -> Vector {
        let Frame { right, up } = Frame::facing(normal);
        let angle = along.dot(&up).atan2(along.dot(&right)).to_degrees().round().to_radians();
        if self.session.snapping { right * angle.cos() + up * angle.sin() } else { along }
    }

    /// The direction along X or Y in which the camera lies.
    fn towards_viewer(&self) -> Vector {
        let back = -self.viewpoint.forward() - self.viewpoint.frame.up;
        let axis = back.xy().iamax();
        Vector::ith(axis, back[axis].signum())
    }

    /// A wall looks away from the elements around it, or else towards the viewer.
    fn wall_along(&mut self, middle: Point, along: Option<Vector>) -> (Point, Vector) {
        let normal = along
            .and_then(|along| geometry::direction(along.cross(&Vector::z())))
            .unwrap_or_else(|| self.towards_viewer());
        let planes = self.planes(&[]);
        let arms = planes.all.iter().map(|(position, _)| middle - position).filter(|arm| arm.dot(&normal).abs() > 0.1);
        let outward = arms.min_by_key(|arm| arm.norm().to_bits()).unwrap_or(-self.viewpoint.forward());
        let middle = Point::new(self.session.rounded(middle.x), self.session.rounded(middle.y), middle.z);
        (middle + Vector::z() * CHEST_HEIGHT, normal * outward.dot(&normal).signum())
    }

    /// The outside of a first wall is a guess. This corrects it, once a second wall shows where the building is.
    pub(super) fn first_wall_turned(&self) -> Patch {
        let mut patch = Patch::default();
        if let (Tool::Wall, Some(Addition::Node(Node::Element(second))), &[id]) =
            (self.session.tool, &self.session.prospect.addition, &self.document.snapshot().elements[..])
            && let Some(first) =
                self.document.element(id).filter(|first| first.curve.is_none() && first.normal.z == 0.0)
            && (second.position - first.position).dot(&first.normal) > 0.0
        {
            let mut first = first.clone();
            first.normal = Vector::zeros() - first.normal;
            patch.set_part(&self.document, id, Part::Element(first));
        }
        patch
    }

    /// The plane that cuts a wall along the stroke, with its element well inside the building. A click makes it level.
    fn slope_along(&self, wall: &Spot, middle: Point, along: Option<Vector>) -> (Point, Vector) {
        let Some(inward) = geometry::direction(Vector::new(-wall.normal.x, -wall.normal.y, 0.0)) else {
            return (middle + Vector::z() * 2.0 * CHEST_HEIGHT, Vector::z());
        };
        let normal = along.and_then(|along| geometry::direction(along.cross(&inward))).unwrap_or_else(Vector::z);
        (middle + inward * self.half_depth(middle, inward), normal * normal.z.signum())
    }

    /// How far it is from a point on a wall to the middle of the building.
    fn half_depth(&self, point: Point, inward: Vector) -> f64 {
        const STEP_IN: f64 = 0.01;
        let probe = Ray { origin: point + inward * STEP_IN, direction: inward };
        self.rebuilt.hit(&probe).map_or(2.0, |(distance, ..)| (distance + STEP_IN) / 2.0)
    }

    /// A preset stands on what was clicked, and looks the way of the stroke, or else away from that face.
    fn preset_on(&self, index: usize, spot: &Spot, along: Option<Vector>) -> (Point, Vector) {
        let flat = |vector: Vector| Vector::new(vector.x, vector.y, 0.0).try_normalize(1e-3);
        let normal = along.and_then(flat).or_else(|| flat(spot.normal)).unwrap_or_else(|| self.towards_viewer());
        let is_wall = spot.normal.z.abs() < 0.3;
        let trial = self.session.presets.get(index).map(|preset| preset.placed(spot.point, normal));
        let core = trial.as_ref().and_then(Node::core).map_or(normal, Element::unit_normal);
        let shift = match (is_wall, (0.1..0.99).contains(&core.z)) {
            // A roof is held by its ridge. Its eaves go where the wall was clicked.
            (true, true) => (Vector::z() * core.xy().norm() / core.z - normal) * self.half_depth(spot.point, -normal),
            (false, true) => Vector::z() * 3.0 * CHEST_HEIGHT,
            (true, false) => normal * 0.3,
            (false, false) => Vector::z() * if spot.normal.z < 0.99 { 0.9 } else { CHEST_HEIGHT },
        };
        (spot.point + shift, normal)
    }
}
