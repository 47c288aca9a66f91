//! The numbers of what is selected. The inspector, the remote and the gamepad all turn the same dials.

use geometry::{Motion, Rotation, Vector};
use model::{Document, Drag, Edit, ItemId, Part, Patch, Rebuilt};
use scene::{
    Scene, Units,
    parts::{Finish, Segment, finish::Scheme, segment::Shape},
};

use crate::{
    Device, Session, Stack, Tool,
    bench::Bench,
    handles::{leading_element, middle},
    tools::{Held, about},
};

/// Which number is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the dials label them")]
pub enum Quantity {
    Position(ItemId, usize),
    Heading(ItemId),
    Slope(ItemId),
    Radius(ItemId),
    /// Along one of the item's own axes.
    Size(ItemId, usize),
    Steps(ItemId),
    Thickness(ItemId),
    Capped(ItemId),
    OnGround(ItemId),
    /// Counted from 1.
    Solution(ItemId),
    Scheme(Stack, usize),
    RoundingSize(Stack, usize),
    RoundingLevels(Stack, usize),
    RoundingAngle(Stack, usize),
    EdgeRadius,
    GridStep,
    Extent,
}

/// How a dial's number is read.
#[derive(Debug, Clone, PartialEq)]
pub enum Scale {
    /// Metres, shown in the user's units.
    Length,
    /// Degrees.
    Angle,
    /// A plain number.
    Number,
    /// An index into these names.
    Choice(Vec<&'static str>),
}

/// A number that can be set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Dial {
    /// Which it is.
    pub quantity: Quantity,
    /// What to call it.
    pub label: &'static str,
    /// What it is now.
    pub value: f64,
    /// The least and the most that it can be set to.
    pub range: [f64; 2],
    /// One press of the direction pad.
    pub step: f64,
    /// How it is read.
    pub scale: Scale,
}

const FAR: f64 = 1e6;

impl Dial {
    fn length(quantity: Quantity, label: &'static str, value: f64, least: f64) -> Self {
        Self { quantity, label, value, range: [least, FAR], step: 0.1, scale: Scale::Length }
    }

    fn angle(quantity: Quantity, label: &'static str, value: f64, range: [f64; 2]) -> Self {
        Self { quantity, label, value, range, step: 5.0, scale: Scale::Angle }
    }

    fn count(quantity: Quantity, label: &'static str, value: usize, most: usize) -> Self {
        Self { quantity, label, value: value as f64, range: [1.0, most as f64], step: 1.0, scale: Scale::Number }
    }

    fn choice(quantity: Quantity, label: &'static str, index: usize, names: Vec<&'static str>) -> Self {
        Self {
            range: [0.0, names.len() as f64 - 1.0],
            scale: Scale::Choice(names),
            ..Self::count(quantity, label, index, 0)
        }
    }

    /// `value` as the user reads it.
    pub fn text(&self, value: f64, units: Units) -> String {
        match &self.scale {
            Scale::Length => units.length(value),
            Scale::Angle => format!("{}°", (value * 100.0).round() / 100.0 + 0.0),
            Scale::Number => format!("{}", (value * 1000.0).round() / 1000.0),
            Scale::Choice(names) => names.get(value as usize).copied().unwrap_or_default().to_owned(),
        }
    }

    /// The dials of the tool in hand.
    pub fn of_tool(session: &Session) -> Vec<Self> {
        let fine = |dial: Self| Self { step: 0.05, range: [0.001, 1000.0], ..dial };
        match session.tool {
            Tool::RoundEdge => vec![fine(Self::length(Quantity::EdgeRadius, "Edge radius", session.edge_radius, 0.0))],
            _ => vec![fine(Self::length(Quantity::GridStep, "Grid step", session.sketcher.step(), 0.0))],
        }
    }

    /// How far planes reach from the origin.
    pub fn of_extent(document: &Document) -> Self {
        let range = [1.0, *Scene::EXTENTS.end()];
        Self { step: 10.0, range, ..Self::length(Quantity::Extent, "Extent", document.settings().extent, 0.0) }
    }

    /// The dials of one item. A vertex or edge also has those of its wireframe.
    pub fn of_item(document: &Document, rebuilt: &Rebuilt, id: ItemId) -> Vec<Self> {
        let mut dials = Vec::new();
        if let Some(place) = anchor(document, id) {
            dials.extend(
                [0, 1, 2]
                    .map(|axis| Self::length(Quantity::Position(id, axis), ["X", "Y", "Z"][axis], place[axis], -FAR)),
            );
        }
        if let Some([heading, slope]) = bearing(document, id) {
            dials.push(Self::angle(Quantity::Heading(id), "Faces", heading, [-360.0, 720.0]));
            dials.push(Self::angle(Quantity::Slope(id), "Slope", slope, [0.0, 180.0]));
        }
        let sizes = |sizes: Vector| {
            [0, 1, 2].map(|axis| {
                Self::length(Quantity::Size(id, axis), ["Width", "Depth", "Height"][axis], sizes[axis], 0.01)
            })
        };
        match document.part(id) {
            Some(Part::Element(element)) => dials
                .extend(element.curve.map(|curve| Self::length(Quantity::Radius(id), "Radius", curve.radius, -FAR))),
            Some(Part::Segment(segment)) => dials.extend(segment.size().into_iter().flat_map(sizes)),
            Some(Part::Opening { opening, .. }) => {
                dials.extend(sizes(Vector::new(opening.width, opening.depth, opening.height)));
                let names = vec!["where it is", "on the ground"];
                dials.push(Self::choice(Quantity::OnGround(id), "Stands", usize::from(opening.on_ground), names));
            }
            Some(Part::Sweep(sweep)) => dials.extend([
                Self::count(Quantity::Steps(id), "Steps", sweep.steps, 100),
                Self {
                    step: 0.05,
                    ..Self::length(Quantity::Thickness(id), "Thickness", sweep.thickness.unwrap_or(0.0), 0.0)
                },
                Self::choice(Quantity::Capped(id), "Ends", usize::from(sweep.capped), vec!["open", "capped"]),
            ]),
            _ => {}
        }
        let frame = document.parent(id).unwrap_or(id);
        if let Some(Part::Wireframe(wireframe)) = document.part(frame) {
            let search = rebuilt
                .snapshot
                .origin_of(document, frame)
                .and_then(|origin| rebuilt.model.body(origin)?.search.clone());
            let solutions = search.map(|search| search.solutions).filter(|&solutions| solutions > 1);
            dials.extend(
                solutions.map(|solutions| {
                    Self::count(Quantity::Solution(frame), "Solution", wireframe.choice + 1, solutions)
                }),
            );
        }
        dials
    }

    /// The dials of the rounding step at `index` in `stack`.
    pub fn of_rounding(stack: Stack, index: usize, step: &Finish) -> Vec<Self> {
        let scheme = Scheme::ALL.iter().position(|&scheme| scheme == step.scheme()).unwrap_or(0);
        let quantity = Quantity::RoundingSize(stack, index);
        let size = |label| Self { range: [0.001, 5.0], step: 0.02, ..Self::length(quantity, label, step.size(), 0.0) };
        let size = step.scheme().parameter().map(|parameter| match parameter {
            "alpha" => Self { range: [0.01, 0.49], scale: Scale::Number, ..size("Alpha") },
            "distance" => size("Distance"),
            "width" => size("Width"),
            _ => size("Radius"),
        });
        let scheme =
            Self::choice(Quantity::Scheme(stack, index), "Scheme", scheme, Scheme::ALL.map(Scheme::name).to_vec());
        let levels = Self::count(Quantity::RoundingLevels(stack, index), "Levels", step.levels() as usize, 5);
        let angle = Self::angle(
            Quantity::RoundingAngle(stack, index),
            "Edges from",
            step.min_angle().unwrap_or(0.0),
            [0.0, 175.0],
        );
        [scheme].into_iter().chain(size).chain([levels, angle]).collect()
    }
}

/// The point that stands for an item.
fn anchor(document: &Document, id: ItemId) -> Option<geometry::Point> {
    middle(document, &[leading_element(document, id).unwrap_or(id)])
}

/// The way that an element or group faces.
fn bearing(document: &Document, id: ItemId) -> Option<[f64; 2]> {
    Some(bearing_of(&document.element(leading_element(document, id)?)?.unit_normal()))
}

/// The compass bearing of a normal, clockwise from +Y, and its face's slope from level, in degrees.
pub(crate) fn bearing_of(normal: &Vector) -> [f64; 2] {
    [normal.x.atan2(normal.y).to_degrees().rem_euclid(360.0), normal.xy().norm().atan2(normal.z).to_degrees()]
}

impl Bench<'_, '_> {
    pub(crate) fn set(&mut self, quantity: Quantity, value: f64, drag: Option<Drag>) {
        match quantity {
            Quantity::EdgeRadius => self.session.edge_radius = value,
            Quantity::GridStep => self.session.sketcher.set_step(value),
            _ => {
                let mut patch = patch_for(&self.document, quantity, value);
                // A recording must give what it gave when it was made, so under the tracked disc a shape grows about its middle.
                if let (Quantity::Size(id, _), Some(patch), false) =
                    (quantity, &mut patch, self.session.device == Device::Disc)
                    && let Some(Part::Segment(before)) = self.document.part(id)
                {
                    patch.map_parts(|part| standing_like(part, &before));
                }
                self.edits.write_batch(patch.map(|patch| Edit::Change { label: "adjust", patch, drag }));
            }
        }
    }
}

fn patch_for(document: &Document, quantity: Quantity, value: f64) -> Option<Patch> {
    let moved = |id, motion: Motion| Held::of(document, &[id]).moved(document, &motion);
    let turned = |id, axis: Vector, degrees: f64| {
        let pivot = anchor(document, id)?;
        Some(moved(id, about(pivot, Rotation::from_scaled_axis(axis * degrees.to_radians()), pivot)))
    };
    let rounded = |stack: Stack, index: usize, change: &dyn Fn(&mut Finish)| {
        Some(stack.changed(document, |steps| _ = steps.get_mut(index).map(change)))
    };
    match quantity {
        Quantity::Position(id, axis) => {
            Some(moved(id, Motion::new(Vector::ith(axis, value - anchor(document, id)?[axis]), Vector::zeros())))
        }
        Quantity::Heading(id) => turned(id, -Vector::z(), value - bearing(document, id)?[0]),
        Quantity::Slope(id) => {
            let [heading, slope] = bearing(document, id)?;
            turned(id, Vector::new(-heading.to_radians().cos(), heading.to_radians().sin(), 0.0), value - slope)
        }
        Quantity::Radius(id)
        | Quantity::Size(id, _)
        | Quantity::Steps(id)
        | Quantity::Thickness(id)
        | Quantity::Capped(id)
        | Quantity::OnGround(id)
        | Quantity::Solution(id) => {
            let mut patch = Patch::default();
            patch.set_part(document, id, reshaped(document.part(id)?, quantity, value));
            Some(patch)
        }
        Quantity::Scheme(stack, index) => {
            let scheme = *Scheme::ALL.get(value as usize)?;
            rounded(stack, index, &|step| step.set_scheme(scheme))
        }
        Quantity::RoundingSize(stack, index) => rounded(stack, index, &|step| step.set_size(value)),
        Quantity::RoundingLevels(stack, index) => rounded(stack, index, &|step| step.set_levels(value.round() as u32)),
        Quantity::RoundingAngle(stack, index) => {
            rounded(stack, index, &|step| step.set_min_angle((value > 0.0).then_some(value)))
        }
        Quantity::Extent => {
            let mut patch = Patch::default();
            patch.change_settings(document, |scene| scene.extent = value);
            Some(patch)
        }
        Quantity::EdgeRadius | Quantity::GridStep => None,
    }
}

/// A resized shape with its underside where that was `before`, so that it grows upward. A ball keeps its centre.
fn standing_like(part: &Part, before: &Segment) -> Part {
    let Part::Segment(after) = part else { return part.clone() };
    let is_ball = matches!(before.elements[..], [Shape::Sphere { .. }]);
    let growth = after.size().zip(before.size()).filter(|_| !is_ball).map_or(0.0, |(after, before)| after.z - before.z);
    let up = before.rotation() * Vector::z();
    part.moved(&Motion::new(up * up.z.signum() * growth / 2.0, Vector::zeros()))
}

fn reshaped(mut part: Part, quantity: Quantity, value: f64) -> Part {
    match (&mut part, quantity) {
        (Part::Element(element), Quantity::Radius(_)) => {
            element.curve.iter_mut().for_each(|curve| curve.radius = value)
        }
        (Part::Segment(segment), Quantity::Size(_, axis)) => {
            let mut size = segment.size().unwrap_or_default();
            size[axis] = value;
            *segment = segment.resized(size);
        }
        (Part::Opening { opening, .. }, Quantity::Size(_, axis)) => {
            *[&mut opening.width, &mut opening.depth, &mut opening.height][axis] = value
        }
        (Part::Opening { opening, .. }, Quantity::OnGround(_)) => opening.on_ground = value > 0.5,
        (Part::Sweep(sweep), Quantity::Steps(_)) => sweep.steps = value.round() as usize,
        // A surface is closed in one way or the other.
        (Part::Sweep(sweep), Quantity::Thickness(_)) => {
            (sweep.thickness, sweep.capped) = ((value > 1e-6).then_some(value), false)
        }
        (Part::Sweep(sweep), Quantity::Capped(_)) => (sweep.thickness, sweep.capped) = (None, value > 0.5),
        (Part::Wireframe(wireframe), Quantity::Solution(_)) => {
            wireframe.choice = (value.round() as usize).saturating_sub(1)
        }
        _ => {}
    }
    part
}
