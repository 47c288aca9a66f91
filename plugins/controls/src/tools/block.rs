//! Walls on an outline, pulled up to their height. The outline is a rectangle, a polygon, or one of a drawing.

use geometry::{Plane, Point, Point2, Ray, Vector, outline::Outline};
use model::Patch;
use scene::parts::{Group, Node, Roof, roof::HIGHEST};

use super::{About, Family, Tool, Usage, plans::Plans, points};
use crate::{
    Addition, Device, Hand, Modifiers, NumberField, Quantity,
    context::{Outcome, ToolContext},
};

/// A pull of less than this, in metres, is a click, and gives the usual height.
const LEAST_PULL: f64 = 0.3;

/// How the outline is given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Way {
    Rectangle,
    Polygon,
    Traced,
}

pub(crate) struct Block {
    way: Way,
    corners: Vec<Point>,
    pull: Option<Pull>,
    plans: Plans,
    /// The widest gap that is mended.
    tolerance: f64,
    /// The outline that a click would take.
    offered: Vec<Vec<Point>>,
}

/// An outline whose height is being shown.
struct Pull {
    outline: Outline,
    /// The point at its level from which the height is measured.
    foot: Point,
    /// Whether it is one house among several, which must not be joined to the next.
    is_apart: bool,
}

fn at_level(point: &Point2, z: f64) -> Point {
    Point::new(point.x, point.y, z)
}

fn closed_lines(outline: &Outline, z: f64) -> Vec<Vec<Point>> {
    outline.0.iter().map(|ring| ring.iter().chain(ring.first()).map(|corner| at_level(corner, z)).collect()).collect()
}

fn rectangle(from: Point, to: Point) -> [Point2; 4] {
    [from.xy(), Point2::new(to.x, from.y), to.xy(), Point2::new(from.x, to.y)]
}

impl Block {
    pub fn new(way: Way) -> Self {
        let tolerance = scene::raise::Options::default().tolerance;
        Self { way, corners: Vec::new(), pull: None, plans: Plans::default(), tolerance, offered: Vec::new() }
    }

    /// `point` at the level of the outline. A disc's first corner is on what is below it.
    fn levelled(&self, context: &ToolContext, point: Point) -> Point {
        let down = Ray { origin: point + Vector::z() * LEAST_PULL, direction: -Vector::z() };
        let below = || context.face(&down).filter(|spot| spot.normal.z > 0.999).map(|spot| spot.point);
        let under_disc = || below().or_else(|| Some(context.on_underlay(&down)?.1)).map_or(0.0, |below| below.z);
        let first = || if context.hand.device == Device::Mouse { point.z } else { under_disc() };
        at_level(&point.xy(), self.corners.first().map_or_else(first, |first| first.z))
    }

    fn begin_pull(&mut self, context: &mut ToolContext, ring: &[Point2], foot: Point) {
        let outline = Outline::of_rings([ring]);
        // The two halves of a figure of eight may cancel out.
        let eight = || {
            (self.way == Way::Polygon && ring.len() > 3).then(|| Outline(vec![ring.to_vec()]).self_contact())?.map(Some)
        };
        match outline.as_ref().map(Outline::self_contact).or_else(eight) {
            None => context.notices.warn("These corners enclose nothing yet"),
            Some(Some(at)) => {
                context
                    .notices
                    .warn(format!("The outline crosses itself at {}", context.hand.place_text(&at_level(&at, foot.z))));
            }
            Some(None) => self.pull = outline.map(|outline| Pull { outline, foot, is_apart: false }),
        }
        self.aim_at(context, foot);
    }

    /// Shows the building that is `height` high.
    fn show(context: &mut ToolContext, pull: &Pull, height: f64) {
        let mut roof = Roof::default();
        (roof.base, roof.height) = (pull.foot.z, height.min(HIGHEST));
        let preview = &mut context.hand.preview;
        preview.addition = Some(Addition::Node(Node::Group(Group::raised(&pull.outline, roof))));
        let top = pull.foot + Vector::z() * roof.height;
        (preview.point, preview.line) = (Some(top), Some([pull.foot, top]));
        preview.readout = Some(context.hand.units.length(roof.height));
    }

    fn raise(&mut self, context: &mut ToolContext, height: f64) {
        let Some(pull) = &self.pull else { return };
        Self::show(context, pull, height);
        context.hand.preview.building = pull.is_apart.then(context.document.free_building_names("building"));
        context.place(Patch::default());
        context.hand.preview = Default::default();
        self.reset();
    }
}

impl Tool for Block {
    fn about(&self, _: Device) -> About {
        let (name, key, hint) = match self.way {
            Way::Rectangle => {
                ("rectangle", "Shift+O", "Click two corners, or type 10x6; then pull up, or press Enter.")
            }
            Way::Polygon => {
                ("polygon", "O", "Click each corner, or type a length; click the first again; then pull up.")
            }
            Way::Traced => ("raise", "Y", "Click inside an outline of a drawing or an underlay, and pull up."),
        };
        About { usage: Usage::Points, button_hint: "takes a point", ..About::new(name, name, key, Family::Plans, hint) }
    }

    fn point_under(&self, context: &ToolContext, pixel: Point2, _: Modifiers) -> Option<Point> {
        let ray = context.viewpoint.ray(pixel);
        let on_level =
            |z: f64| Some(at_level(&ray.at(ray.hit_plane(&Plane { normal: Vector::z(), offset: z })?).xy(), z));
        if let Some(Pull { foot, .. }) = self.pull {
            // From straight above, there is no up to pull.
            let height = ray.nearest_along(&foot, &Vector::z()).filter(|_| context.viewpoint.forward().z.abs() < 0.97);
            return Some(foot + Vector::z() * height.unwrap_or(0.0));
        } else if self.way == Way::Traced {
            let mut on_plans = self.plans.levels().filter_map(on_level);
            return on_plans.find(|point| self.plans.around(point).is_some()).or_else(|| on_level(0.0));
        }
        points::under(context, pixel, self.corners.clone(), |ray| {
            let roof = context.face(&ray).filter(|spot| spot.normal.z > 0.999).map(|spot| spot.point);
            let first = || {
                roof.or_else(|| Some(context.on_underlay(&ray)?.1)).map_or(0.0, |point| (point.z * 1e6).round() / 1e6)
            };
            Some((context.on_level(on_level(self.corners.first().map_or_else(first, |corner| corner.z))?), true))
        })
    }

    fn aim_at(&mut self, context: &mut ToolContext, point: Point) {
        if let Some(pull) = &self.pull {
            let height = Some(context.hand.rounded(point.z - pull.foot.z)).filter(|&height| height >= LEAST_PULL);
            self.offered.clear();
            return Self::show(context, pull, height.unwrap_or(Roof::default().height));
        }
        let point = self.levelled(context, point);
        points::show(context, self.corners.last().copied().filter(|_| self.way == Way::Polygon), point);
        self.offered = match (self.way, self.corners.first()) {
            (Way::Rectangle, Some(&first)) => {
                let [across, along] = [0, 1].map(|axis| context.hand.units.length((point - first)[axis].abs()));
                context.hand.preview.readout = Some(format!("{across} × {along}"));
                closed_lines(&Outline(vec![rectangle(first, point).to_vec()]), first.z)
            }
            (Way::Traced, _) => {
                self.plans.update(context.document, self.tolerance);
                self.plans.around(&point).map(|(outline, level, _)| closed_lines(outline, level)).unwrap_or_default()
            }
            _ => Vec::new(),
        };
    }

    fn take_point(&mut self, context: &mut ToolContext, point: Point) {
        if let Some(pull) = &self.pull {
            return self.raise(context, point.z - pull.foot.z);
        }
        let (point, first) = (self.levelled(context, point), self.corners.first().copied());
        let is_back = first.is_some_and(|first| {
            (first - point).norm() <= if context.hand.device == Device::Mouse { 1e-6 } else { 5.0 * context.reach() }
        });
        match (self.way, first) {
            (Way::Rectangle, Some(first)) => self.begin_pull(context, &rectangle(first, point), point),
            (Way::Polygon, Some(first)) if is_back && self.corners.len() > 1 => {
                self.begin_pull(context, &Vec::from_iter(self.corners.iter().map(|corner| corner.xy())), first);
            }
            (Way::Traced, _) => match self.plans.around(&point) {
                Some((outline, level, is_apart)) => {
                    self.pull = Some(Pull { outline: outline.clone(), foot: at_level(&point.xy(), level), is_apart });
                    self.aim_at(context, at_level(&point.xy(), level));
                }
                None => context.notices.warn(self.plans.complaint(&point)),
            },
            _ if points::is_at(point, self.corners.last().copied()) => {}
            _ => self.corners.push(point),
        }
    }

    fn is_dragged(&self) -> bool {
        self.pull.is_some() || (self.way == Way::Rectangle && !self.corners.is_empty())
    }

    /// A height, or a rectangle's two sides, which go the way of the pointer.
    fn take_text(&mut self, context: &mut ToolContext, text: &str) -> Option<Outcome> {
        let units = context.hand.units;
        let length = |text: &str| units.parse(text).filter(|&length| length > 0.0);
        if self.pull.is_some() {
            let height = length(text).ok_or_else(|| format!("\"{text}\" is not a height"));
            return Some(height.map(|height| self.raise(context, height)));
        }
        let first = *self.corners.first().filter(|_| self.way == Way::Rectangle)?;
        let sides = text.split_once(['x', '*', ';']).and_then(|(across, along)| length(across).zip(length(along)));
        let Some((across, along)) = sides else {
            return Some(Err(format!("\"{text}\" is not two lengths, such as 10x6")));
        };
        let way = context.hand.preview.point.map_or(Vector::zeros(), |point| point - first);
        self.take_point(context, first + Vector::new(across.copysign(way.x), along.copysign(way.y), 0.0));
        Some(Ok(()))
    }

    fn end_line(&mut self, context: &mut ToolContext) {
        match (&self.pull, self.corners.first()) {
            (Some(_), _) => self.raise(context, Roof::default().height),
            (None, Some(&first)) if self.way == Way::Polygon => self.take_point(context, first),
            _ => {}
        }
    }

    fn step_back(&mut self, context: &mut ToolContext) {
        if self.pull.take().is_none() {
            self.corners.pop();
        }
        (context.hand.preview, self.offered) = Default::default();
    }

    fn reset(&mut self) {
        (self.corners, self.pull, self.offered) = Default::default();
    }

    fn lines(&self) -> Vec<Vec<Point>> {
        match &self.pull {
            Some(pull) => closed_lines(&pull.outline, pull.foot.z),
            None => [&self.offered[..], std::slice::from_ref(&self.corners)].concat(),
        }
    }

    fn control_points(&self) -> Vec<Point> {
        if self.pull.is_some() { Vec::new() } else { self.corners.clone() }
    }

    fn stage(&self) -> String {
        self.pull.as_ref().map_or("", |_| "Now the height. ").into()
    }

    fn field(&self, hand: &Hand) -> NumberField {
        match self.way {
            Way::Traced => {
                NumberField { step: 0.01, ..NumberField::of_tool(Quantity::OfTool, "Mends gaps", self.tolerance) }
            }
            Way::Rectangle | Way::Polygon => {
                NumberField::of_tool(Quantity::GridStep, "Grid step", hand.sketcher.step())
            }
        }
    }

    fn set_field(&mut self, value: f64) {
        self.tolerance = value;
    }
}
