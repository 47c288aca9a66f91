//! Doors, windows and arches that stay on their wall.

use geometry::{
    Bounds, Frame, Point, Rotation, Source, Vector,
    construct::{self, OpeningKind},
    csg::Recess,
    direction,
};
use serde::{Deserialize, Serialize};

use super::{
    Element,
    roof::{Tier, is_usual},
};
use crate::check::{self, Checked};

/// How far an opening may be placed off its wall, or below the ground.
const CLEARANCE: f64 = 0.05;

/// What an opening is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A tall rectangle.
    Door,
    /// A rectangle.
    Window,
    /// A rectangle with a half-round head.
    Arch,
}

impl Kind {
    /// Every kind, in the order in which to offer them.
    pub const ALL: &[Self] = &[Self::Door, Self::Window, Self::Arch];

    /// What to call it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Door => "door",
            Self::Window => "window",
            Self::Arch => "arch",
        }
    }

    /// The usual width, height and depth. The depth is that of its recess in a body that is solid.
    fn size(self) -> [f64; 3] {
        match self {
            Self::Door => [0.9, 2.1, 0.3],
            Self::Window => [1.2, 1.2, 0.2],
            Self::Arch => [1.6, 2.4, 1.0],
        }
    }
}

/// A cut that stays on its wall.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Entry", into = "Entry")]
#[non_exhaustive]
pub struct Opening {
    /// What the user calls it.
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it touches.
    pub building: Option<String>,
    /// Door, window or arch.
    pub kind: Kind,
    /// The face element that carries it, counted in the file's order through all groups.
    pub wall: Option<usize>,
    /// If that is under a roof, which of its faces carries it.
    pub on: Tier,
    /// With a wall: from the wall's element to its middle, to the right and up as seen from outside.
    pub offset: [f64; 2],
    /// With no wall: its middle.
    pub position: Point,
    /// With no wall: the way that it looks; any length.
    pub normal: Vector,
    /// Across.
    pub width: f64,
    /// From sill to head.
    pub height: f64,
    /// Into the body.
    pub depth: f64,
    /// Whether it slides up or down its wall to stand on the ground.
    pub on_ground: bool,
    /// What makes a row of it.
    pub repeat: Option<Repeat>,
}

/// A row of openings, centred on the place of one. Those that would leave the wall are left out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a repeat, as a JSON object")]
#[non_exhaustive]
pub struct Repeat {
    /// How many there are in the row.
    pub count: usize,
    /// From the middle of one to the next.
    pub spacing: f64,
    /// Whether the row comes again on each storey above.
    pub storeys: bool,
}

impl Repeat {
    /// The longest row.
    pub const MOST: usize = 500;
}

impl Default for Repeat {
    fn default() -> Self {
        Self { count: 1, spacing: 2.5, storeys: false }
    }
}

impl Opening {
    /// An opening of the usual size about `point`, on a face that looks along `normal`.
    ///
    /// `wall` is the face's element with its index, if it has one. A door or arch near the ground stands on it.
    pub fn new(kind: Kind, point: Point, normal: Vector, wall: Option<(usize, &Element)>) -> Self {
        let [width, height, depth] = kind.size();
        let (position, offset) = (Point::origin(), [0.0; 2]);
        Self {
            name: None,
            building: None,
            kind,
            wall: None,
            on: Tier::Wall,
            offset,
            position,
            normal,
            width,
            height,
            depth,
            on_ground: false,
            repeat: None,
        }
        .moved_to(point, normal, wall)
    }

    /// The same opening about a new point, which may be on another wall or on none; see [`Self::new`].
    pub fn moved_to(&self, point: Point, normal: Vector, wall: Option<(usize, &Element)>) -> Self {
        let on_ground = self.kind != Kind::Window && (0.0..=self.height).contains(&(point.z + CLEARANCE));
        let moved = Self { on_ground, wall: wall.map(|(index, _)| index), ..self.clone() };
        match wall {
            Some((_, wall)) => {
                Self { offset: offset_of(&point, wall), position: Point::origin(), normal: Vector::z(), ..moved }
            }
            None => Self { offset: [0.0; 2], position: point, normal, ..moved },
        }
    }

    /// Its middle and its outward unit normal in the scene, given the element of its wall if it has one.
    pub fn place(&self, wall: Option<&Element>) -> (Point, Vector) {
        let free = || (self.position, direction(self.normal).unwrap_or_else(Vector::z));
        let (point, normal) = wall.map_or_else(free, |wall| on_wall(self.offset, wall));
        let up = Frame::facing(&normal).up;
        // A face that is nearly level has no way down to the ground.
        let slide = if self.on_ground && up.z > 0.5 { self.height / 2.0 - point.z / up.z } else { 0.0 };
        (point + up * slide, normal)
    }

    /// The [place](Self::place) of each in its row, from left to right.
    pub(crate) fn places(&self, wall: Option<&Element>) -> Vec<(Point, Vector)> {
        let (Repeat { count, spacing, .. }, right) =
            (self.repeat.unwrap_or_default(), Frame::facing(&self.place(wall).1).right);
        let copy = |number: usize| {
            let along = spacing * (number as f64 - (count - 1) as f64 / 2.0);
            let offset = [self.offset[0] + along, self.offset[1]];
            Self { name: None, building: None, offset, position: self.position + right * along, ..*self }.place(wall)
        };
        (0..count).map(copy).collect()
    }

    /// A box around all that its row may take out, whichever way its wall is taken to look.
    pub(crate) fn bounds(&self, wall: Option<&Element>) -> Bounds {
        let each = self.places(wall).into_iter().map(|place| self.bounds_at(place, wall));
        Bounds::around_all(each).unwrap_or_else(|| self.bounds_at(self.place(wall), wall))
    }

    fn bounds_at(&self, (middle, normal): (Point, Vector), wall: Option<&Element>) -> Bounds {
        let Frame { right, up } = Frame::facing(&normal);
        let bend = if wall.is_some_and(|wall| wall.curve.is_some()) { self.width } else { 0.0 };
        let half =
            (right * self.width).abs() / 2.0 + (up * self.height).abs() / 2.0 + (normal * (self.depth + bend)).abs();
        Bounds { min: middle - half, max: middle + half }.grown(2.0 * CLEARANCE)
    }

    /// What it and its row ask of a constructed building.
    pub(crate) fn asked(&self, source: Source, wall: Option<&Element>) -> construct::Opening {
        let kind = match self.kind {
            Kind::Door => OpeningKind::Door,
            Kind::Window => OpeningKind::Window,
            Kind::Arch => OpeningKind::Arch,
        };
        let (places, on_each_storey) = (self.places(wall), self.repeat.is_some_and(|repeat| repeat.storeys));
        construct::Opening {
            source,
            kind,
            places,
            on_each_storey,
            size: [self.width, self.height],
            stands: self.on_ground,
        }
    }

    /// What it asks to have taken out of a solid body at one of its places.
    pub(crate) fn recess(&self, index: usize, (middle, normal): (Point, Vector)) -> Recess {
        let mut recess = Recess::new(Source::Opening(index), middle, normal, [self.width, self.height, self.depth]);
        recess.is_arched = self.kind == Kind::Arch;
        recess.on_ground = self.on_ground && Frame::facing(&normal).up.z > 0.5;
        recess
    }

    /// The scene has this many face `elements`.
    pub(crate) fn check(&self, elements: usize) -> Checked {
        if let Some(wall) = self.wall {
            check::index("wall", wall, elements, "face elements")?;
            check::point("offset", &Point::new(self.offset[0], self.offset[1], 0.0))?;
        } else {
            check::point("position", &self.position)?;
            check::direction("normal", &self.normal)?;
        }
        if let Some(Repeat { count, spacing, .. }) = self.repeat {
            check::require((1..=Repeat::MOST).contains(&count), "repeat.count", || {
                format!("must be from 1 to {}, not {count}", Repeat::MOST)
            })?;
            check::length("repeat.spacing", spacing)?;
        }
        check::length("width", self.width)?;
        check::length("height", self.height)?;
        check::length("depth", self.depth)
    }
}

/// A curved wall's radius, its unit axis, and the direction in which it bends away at its element.
fn bend(wall: &Element) -> Option<(f64, Vector, Vector)> {
    let (curve, normal) = (wall.curve?, wall.unit_normal());
    let round = direction(direction(curve.axis)?.cross(&normal))?;
    Some((curve.radius, normal.cross(&round), round))
}

/// The point and normal at `offset` from a wall's element. On a curved wall it is measured along the curve.
fn on_wall([along, rise]: [f64; 2], wall: &Element) -> (Point, Vector) {
    let normal = wall.unit_normal();
    let Frame { right, up } = Frame::facing(&normal);
    let step = right * along + up * rise;
    let Some((radius, axis, round)) = bend(wall) else { return (wall.position + step, normal) };
    let turned = Rotation::new(axis * (step.dot(&round) / radius)) * normal;
    (wall.position + axis * step.dot(&axis) + (turned - normal) * radius, turned)
}

fn offset_of(point: &Point, wall: &Element) -> [f64; 2] {
    let normal = wall.unit_normal();
    let mut step = point - wall.position;
    if let Some((radius, axis, round)) = bend(wall) {
        let out = (step + normal * radius) / radius;
        step = axis * step.dot(&axis) + round * (out.dot(&round).atan2(out.dot(&normal)) * radius);
    }
    Frame::facing(&normal).flatten(&step.into()).into()
}

/// An opening as the file gives it, where sizes may be left out.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an opening, as a JSON object")]
struct Entry {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    building: Option<String>,
    kind: Kind,
    #[serde(skip_serializing_if = "Option::is_none")]
    wall: Option<usize>,
    #[serde(default, skip_serializing_if = "is_usual")]
    on: Tier,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal: Option<Vector>,
    width: Option<f64>,
    height: Option<f64>,
    depth: Option<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    on_ground: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<Repeat>,
}

impl TryFrom<Entry> for Opening {
    type Error = &'static str;

    fn try_from(entry: Entry) -> Result<Self, Self::Error> {
        let Entry { name, building, kind, wall, on, offset, position, normal, width, height, depth, on_ground, repeat } =
            entry;
        let (position, normal) = match (wall, offset, position, normal) {
            (Some(_), _, None, None) => (Point::origin(), Vector::z()),
            (None, None, Some(position), Some(normal)) => (position, normal),
            _ => return Err("an opening has either a `wall` and an `offset`, or a `position` and a `normal`"),
        };
        let usual = kind.size();
        let (width, height, depth) = (width.unwrap_or(usual[0]), height.unwrap_or(usual[1]), depth.unwrap_or(usual[2]));
        let offset = offset.unwrap_or_default();
        Ok(Self { name, building, kind, wall, on, offset, position, normal, width, height, depth, on_ground, repeat })
    }
}

impl From<Opening> for Entry {
    fn from(opening: Opening) -> Self {
        let Opening {
            name,
            building,
            kind,
            wall,
            on,
            offset,
            position,
            normal,
            width,
            height,
            depth,
            on_ground,
            repeat,
        } = opening;
        let is_free = wall.is_none();
        let (offset, position, normal) = (wall.map(|_| offset), is_free.then_some(position), is_free.then_some(normal));
        let (width, height, depth) = (Some(width), Some(height), Some(depth));
        Self { name, building, kind, wall, on, offset, position, normal, width, height, depth, on_ground, repeat }
    }
}
