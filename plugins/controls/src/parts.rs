//! What the editor needs to know of each kind of part: its name, its handles and its numbers.
//!
//! No match here has a wildcard, so the compiler asks for each of them when a kind is added.

use std::sync::LazyLock;

use geometry::{Bounds, Motion, Point, Vector};
use model::{Document, ItemId, Items, Part};
use scene::parts::{
    Element, Material, Partition, Roof, Room, Segment, Stair,
    opening::Repeat,
    roof::{self, HIGHEST, LOWEST, PITCHES, SHAPES},
    segment::{Mode, Shape},
};

use crate::{Handle, HandleKind, NumberField, Quantity, field::FAR};

/// The fields that make a row of an opening.
pub(crate) const ROW: [&str; 3] = ["In a row", "Spacing", "Storeys"];

const SIZES: [&str; 3] = ["Width", "Depth", "Height"];

/// What a part is, where the name of its kind in messages does not say enough.
pub fn kind_name(part: &Part) -> Option<&'static str> {
    Some(match part {
        Part::Element(element) if element.curve.is_some() => "curved wall",
        Part::Element(element) if element.unit_normal().z > 0.1 => "roof",
        Part::Element(element) if element.unit_normal().z < -0.1 => "underside",
        Part::Element(_) => "wall",
        Part::Group { roof: Some(_), .. } => "walls and roof",
        Part::Group { .. } => "group",
        Part::WireVertex(_) => "vertex",
        Part::WireEdge(_) => "edge",
        Part::Segment(segment) if segment.mode == Mode::Cut => "cut",
        Part::Opening { opening, .. } => opening.kind.label(),
        Part::Segment(_)
        | Part::Wireframe(_)
        | Part::Mesh(_)
        | Part::Sweep(_)
        | Part::Neighbour(_)
        | Part::Partition(_)
        | Part::Room(_)
        | Part::Stair(_)
        | Part::Underlay(_) => return None,
    })
}

/// The points that say where a part is.
pub(crate) fn points(document: &Document, part: &Part) -> Vec<Point> {
    match part {
        Part::Element(element) => vec![element.position],
        Part::WireVertex(point) => vec![*point],
        Part::WireEdge(ends) => ends.iter().filter_map(|&end| document.wire_vertex(end)).collect(),
        Part::Mesh(mesh) => mesh.vertices.clone(),
        Part::Segment(segment) => vec![segment.center()],
        Part::Sweep(sweep) => sweep.sections.concat(),
        Part::Opening { opening, wall } => {
            vec![opening.place(wall.and_then(|wall| document.face(wall, opening.on)).as_ref()).0]
        }
        Part::Neighbour(neighbour) => {
            neighbour.rings.iter().flatten().map(|corner| corner.coords.push(0.0).into()).collect()
        }
        Part::Underlay(underlay) => vec![underlay.position],
        Part::Partition(Partition { position, .. })
        | Part::Room(Room { position, .. })
        | Part::Stair(Stair { position, .. }) => vec![*position],
        Part::Group { .. } | Part::Wireframe(_) => Vec::new(),
    }
}

/// Adds the handles by which a part can be moved, whether or not it is selected.
pub(crate) fn add_body_handles(document: &Document, id: ItemId, part: &Part, found: &mut Vec<Handle>) {
    match part {
        Part::Element(Element { position, .. }) | Part::WireVertex(position) => found.push(Handle::body(id, *position)),
        Part::Mesh(_)
        | Part::Segment(_)
        | Part::Opening { .. }
        | Part::Underlay(_)
        | Part::Partition(_)
        | Part::Room(_)
        | Part::Stair(_) => {
            found.extend(Bounds::around(points(document, part)).map(|bounds| Handle::body(id, bounds.center())));
        }
        Part::Sweep(_) => {
            let control = |point| Handle { kind: HandleKind::Control, ..Handle::body(id, point) };
            found.extend(points(document, part).into_iter().map(control));
        }
        Part::Group { .. } | Part::Wireframe(_) | Part::WireEdge(_) | Part::Neighbour(_) => {}
    }
}

/// The handles that turn, bend and size a selected part. `arm` gives their length at a point.
pub(crate) fn shaping_handles(item: ItemId, part: &Part, arm: impl Fn(&Point) -> f64) -> Vec<Handle> {
    match part {
        Part::Element(element) => {
            let (base, arm) = (element.position, arm(&element.position));
            let turn = Handle { item, kind: HandleKind::Turn, position: base + element.unit_normal() * arm, base };
            let bend = |position| Handle { item, kind: HandleKind::Bend, position, base };
            [turn].into_iter().chain(along_curve(element, arm * 1.5).map(bend)).collect()
        }
        Part::Segment(segment) => {
            let (base, rotation) = (segment.center(), segment.rotation());
            let side = |size: Vector, axis| {
                let position = base + rotation * Vector::ith(axis, size[axis] / 2.0);
                Handle { item, kind: HandleKind::Size(axis), position, base }
            };
            segment.size().into_iter().flat_map(|size| [0, 1, 2].map(|axis| side(size, axis))).collect()
        }
        Part::Group { .. }
        | Part::Wireframe(_)
        | Part::WireVertex(_)
        | Part::WireEdge(_)
        | Part::Mesh(_)
        | Part::Opening { .. }
        | Part::Sweep(_)
        | Part::Neighbour(_)
        | Part::Partition(_)
        | Part::Room(_)
        | Part::Stair(_)
        | Part::Underlay(_) => Vec::new(),
    }
}

/// The point `distance` round a curved element from its position, but no more than a quarter turn.
fn along_curve(element: &Element, distance: f64) -> Option<Point> {
    let (curve, normal) = (element.curve?, element.unit_normal());
    let round = geometry::direction(curve.axis.cross(&normal))?;
    let angle = (distance / curve.radius).clamp(-std::f64::consts::FRAC_PI_2, std::f64::consts::FRAC_PI_2);
    Some(element.position + (round * angle.sin() + normal * (angle.cos() - 1.0)) * curve.radius)
}

/// Lists a part's own numbers, and may set one. Each is written down once, for both.
pub(crate) struct Form {
    id: ItemId,
    pub fields: Vec<NumberField>,
    /// The label and new value of the one to set.
    change: Option<(&'static str, f64)>,
    /// Whether a shape that is made taller grows about its middle, rather than upward.
    pub grows_about_middle: bool,
    /// The roof that the part is under.
    pub roof: Option<Roof>,
}

impl Form {
    pub fn new(id: ItemId, change: Option<(&'static str, f64)>) -> Self {
        Self { id, fields: Vec::new(), change, grows_about_middle: false, roof: None }
    }

    pub fn fill(&mut self, part: &mut Part) {
        let id = self.id;
        let length = |label, value, least| NumberField::length(Quantity::Own(id, label), label, value, least);
        let choice = |label, is_second, names: [_; 2]| {
            NumberField::choice(Quantity::Own(id, label), label, usize::from(is_second), names.to_vec())
        };
        match part {
            Part::Element(element) => {
                if let Some(curve) = &mut element.curve {
                    self.add(length("Radius", curve.radius, -FAR), |radius| curve.radius = radius);
                }
                if let Some(roof) = self.roof.filter(Roof::slopes) {
                    let (side, choices) = (&mut element.side, [None, Some(false), Some(true)]);
                    let slope = if roof.shape == roof::Shape::Shed { "the low side" } else { "a slope" };
                    let now = choices.iter().position(|&gable| gable == side.gable).unwrap_or(0);
                    let field = self.choice("This side", now, vec!["as the roof has it", slope, "a gable"]);
                    self.add(field, |choice| side.gable = choices[choice as usize % 3]);
                    let field = self.pitch("Its pitch", side.pitch.unwrap_or(roof.pitch));
                    self.add(field, |pitch| side.pitch = (pitch != roof.pitch).then_some(pitch));
                }
            }
            Part::Group { roof: Some(roof), .. } => self.fill_roof(roof),
            Part::Underlay(underlay) => {
                let turn = NumberField::angle(Quantity::Own(id, "Turn"), "Turn", underlay.angle, [-360.0, 360.0]);
                self.add(turn, |angle| underlay.angle = angle);
            }
            Part::Segment(segment) => {
                let about_middle = self.grows_about_middle;
                for (axis, mut size) in segment.size().into_iter().flat_map(|size| [size; 3]).enumerate() {
                    self.add(length(SIZES[axis], size[axis], 0.01), |value| {
                        size[axis] = value;
                        *segment = if about_middle { segment.resized(size) } else { grown_upward(segment, size) };
                    });
                }
            }
            Part::Opening { opening, .. } => {
                for (label, size) in
                    SIZES.into_iter().zip([&mut opening.width, &mut opening.depth, &mut opening.height])
                {
                    self.add(length(label, *size, 0.01), |value| *size = value);
                }
                let stands = choice("Stands", opening.on_ground, ["where it is", "on the ground"]);
                self.add(stands, |choice| opening.on_ground = choice > 0.5);
                self.fill_row(&mut opening.repeat, opening.width);
            }
            Part::Partition(partition) => {
                let thickness = NumberField {
                    step: 0.05,
                    range: Partition::THICKNESSES,
                    ..length("Thickness", partition.thickness, 0.0)
                };
                self.add(thickness, |value| partition.thickness = value);
            }
            Part::Stair(stair) => {
                self.add(NumberField { range: Stair::WIDTHS, ..length("Width", stair.width, 0.0) }, |value| {
                    stair.width = value
                });
            }
            Part::Sweep(sweep) => {
                let steps = NumberField::count(Quantity::Own(id, "Steps"), "Steps", sweep.steps, 100);
                self.add(steps, |steps| sweep.steps = steps.round() as usize);
                // A surface is closed in one way or the other.
                let thickness = NumberField { step: 0.05, ..length("Thickness", sweep.thickness.unwrap_or(0.0), 0.0) };
                self.add(thickness, |value| (sweep.thickness, sweep.capped) = ((value > 1e-6).then_some(value), false));
                let ends = choice("Ends", sweep.capped, ["open", "capped"]);
                self.add(ends, |choice| (sweep.thickness, sweep.capped) = (None, choice > 0.5));
            }
            Part::Group { .. }
            | Part::Wireframe(_)
            | Part::WireVertex(_)
            | Part::WireEdge(_)
            | Part::Mesh(_)
            | Part::Room(_)
            | Part::Neighbour(_) => {}
        }
    }

    fn fill_row(&mut self, row: &mut Option<Repeat>, width: f64) {
        let (id, [count, spacing, storeys]) = (self.id, ROW);
        let mut repeat = row.unwrap_or_default();
        if row.is_none() {
            repeat.spacing = repeat.spacing.max(width + 1.0);
        }
        self.add(NumberField::count(Quantity::Own(id, count), count, repeat.count, Repeat::MOST), |value| {
            repeat.count = value.round() as usize
        });
        self.add(NumberField::length(Quantity::Own(id, spacing), spacing, repeat.spacing, 0.1), |value| {
            repeat.spacing = value
        });
        let field = self.choice(storeys, usize::from(repeat.storeys), vec!["only this", "each above too"]);
        self.add(field, |choice| repeat.storeys = choice > 0.5);
        if self.change.is_some_and(|(label, _)| ROW.contains(&label)) {
            *row = Some(repeat);
        }
    }

    fn fill_roof(&mut self, roof: &mut Roof) {
        let id = self.id;
        let height = |label, value| NumberField {
            range: [LOWEST, HIGHEST],
            ..NumberField::length(Quantity::Own(id, label), label, value, 0.0)
        };
        let shape = SHAPES.iter().position(|(shape, _)| *shape == roof.shape).unwrap_or(0);
        let field = self.choice("Roof", shape, SHAPES.map(|(_, name)| name).to_vec());
        self.add(field, |choice| (roof.shape, roof.rise) = (SHAPES[choice as usize % SHAPES.len()].0, None));
        self.add(height("Wall height", roof.height), |value| roof.height = value);
        if roof.slopes() {
            self.add(self.pitch("Roof pitch", roof.pitch), |pitch| roof.pitch = pitch);
        }
        let rise = match roof.shape {
            roof::Shape::Parapet => Some("Parapet"),
            roof::Shape::HalfHip => Some("Gable height"),
            roof::Shape::Mansard => Some("Steep part"),
            roof::Shape::Flat | roof::Shape::Shed | roof::Shape::Hip | roof::Shape::Gable => None,
        };
        rise.into_iter().for_each(|label| self.add(height(label, roof.rise()), |rise| roof.rise = Some(rise)));
        static NAMES: LazyLock<Vec<String>> =
            LazyLock::new(|| Material::NAMED.iter().map(|material| material.name()).collect());
        let material = Material::NAMED.iter().position(|&material| material == roof.material).unwrap_or(0);
        let field = self.choice("Covering", material, NAMES.iter().map(String::as_str).collect());
        self.add(field, |choice| roof.material = Material::NAMED[choice as usize % NAMES.len()]);
    }

    fn choice(&self, label: &'static str, index: usize, names: Vec<&'static str>) -> NumberField {
        NumberField::choice(Quantity::Own(self.id, label), label, index, names)
    }

    fn pitch(&self, label: &'static str, degrees: f64) -> NumberField {
        NumberField::angle(Quantity::Own(self.id, label), label, degrees, [*PITCHES.start(), *PITCHES.end()])
    }

    fn add(&mut self, field: NumberField, set: impl FnOnce(f64)) {
        if let Some((_, value)) = self.change.filter(|(label, _)| *label == field.label) {
            set(value);
        }
        self.fields.push(field);
    }
}

/// A shape of a new size with its underside where it was. A ball keeps its centre.
fn grown_upward(before: &Segment, size: Vector) -> Segment {
    let (after, is_ball) = (before.resized(size), matches!(before.elements[..], [Shape::Sphere { .. }]));
    let growth = after.size().zip(before.size()).filter(|_| !is_ball).map_or(0.0, |(after, before)| after.z - before.z);
    let up = before.rotation() * Vector::z();
    after.moved(&Motion::new(up * up.z.signum() * growth / 2.0, Vector::zeros()))
}
