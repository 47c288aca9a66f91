//! Shapes that BIM programs can edit: an outline drawn upward, and perhaps cut off by a sloping roof.

use geometry::{Brep, Face, Motion, Plane, Point, Point2, Vector};

use super::step::{Step, list, real, reals};

/// Corners may be this many metres off a true extrusion.
const TOLERANCE: f64 = 2e-4;

pub(super) struct Extrusion {
    /// The outline and its holes, at the height of the underside.
    rings: Vec<Vec<Point>>,
    height: f64,
    /// What is in front of these is cut off.
    tops: Vec<Plane>,
}

impl Extrusion {
    /// `brep` as an extrusion, if it has one level underside, upright sides, and a top with no valley or step.
    pub fn of(brep: &Brep) -> Option<Self> {
        let bounds = brep.bounds()?;
        let (mut underside, mut tops, mut is_flat) = (None, Vec::new(), false);
        for face in &brep.faces {
            let corners = || face.outer.iter().map(|&vertex| brep.vertices[vertex]);
            let is_at = |z: f64| corners().all(|corner| (corner.z - z).abs() <= TOLERANCE);
            let girth: f64 = face.sides().map(|[from, to]| (brep.vertices[to] - brep.vertices[from]).norm()).sum();
            let shadow = brep.area_vector(face).z;
            if shadow.abs() <= girth * TOLERANCE / 2.0 {
                continue;
            } else if shadow < 0.0 {
                underside = Some((underside.is_none() && is_at(bounds.min.z)).then_some(face)?);
            } else if is_at(bounds.max.z) {
                is_flat = true;
            } else {
                tops.push(
                    brep.plane(face)
                        .filter(|plane| brep.vertices.iter().all(|vertex| plane.distance(vertex) <= TOLERANCE))?,
                );
            }
        }
        let underside: &Face = underside?;
        let corner = |&vertex: &usize| brep.vertices[vertex].xy().coords.push(bounds.min.z).into();
        let rings = underside.rings().map(|ring| ring.iter().rev().map(corner).collect()).collect();
        // A cut that only touches the top would be hard on other programs.
        Some(Self { rings, height: bounds.size().z + if is_flat { 0.0 } else { 0.1 }, tops })
    }

    /// Its solid in the coordinates of `frame`, which is upright, and the type of representation that this is.
    pub fn write(&self, step: &mut Step, frame: &Motion) -> (String, &'static str) {
        let local = |point: &Point| frame.inverse_transform_point(point);
        let rings =
            Vec::from_iter(self.rings.iter().map(|ring| ring.iter().map(|corner| local(corner).xy()).collect()));
        let position = axes(step, Vector::z() * local(&self.rings[0][0]).z, Vector::z(), Vector::x());
        let mut solid = swept(step, &rings, &position, self.height);
        for top in &self.tops {
            let normal = frame.inverse_transform_vector(&top.normal);
            let position = axes(
                step,
                local(&top.project(&self.rings[0][0])).coords,
                normal,
                geometry::Frame::facing(&normal).right,
            );
            let plane = step.add(format!("IFCPLANE({position})"));
            let above = step.add(format!("IFCHALFSPACESOLID({plane},.F.)"));
            solid = step.add(format!("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{above})"));
        }
        (solid, if self.tops.is_empty() { "SweptSolid" } else { "Clipping" })
    }
}

pub(super) fn axes(step: &mut Step, origin: Vector, z: Vector, x: Vector) -> String {
    let origin = step.add(format!("IFCCARTESIANPOINT({})", reals(origin)));
    let [z, x] = [z, x].map(|way| step.add(format!("IFCDIRECTION({})", reals(way))));
    step.add(format!("IFCAXIS2PLACEMENT3D({origin},{z},{x})"))
}

pub(super) fn polyline(step: &mut Step, corners: &[Point2], is_closed: bool) -> String {
    let points = Vec::from_iter(
        corners.iter().map(|corner| step.add(format!("IFCCARTESIANPOINT(({},{}))", real(corner.x), real(corner.y)))),
    );
    step.add(format!("IFCPOLYLINE({})", list(points.iter().chain(points.first().filter(|_| is_closed)))))
}

/// The solid that an outline with holes sweeps along the Z axis of `position`.
pub(super) fn swept(step: &mut Step, rings: &[Vec<Point2>], position: &str, depth: f64) -> String {
    let curves = Vec::from_iter(rings.iter().map(|ring| polyline(step, ring, true)));
    let profile = step.add(match &curves[1..] {
        [] => format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{})", curves[0]),
        holes => format!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{},{})", curves[0], list(holes)),
    });
    let up = step.add("IFCDIRECTION((0.,0.,1.))");
    step.add(format!("IFCEXTRUDEDAREASOLID({profile},{position},{up},{})", real(depth)))
}
