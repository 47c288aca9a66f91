//! A page: views in their places, and what is written round them.

use geometry::{
    Point2,
    drawing::{Drawing, LineKind, Stroke, Trace},
    nalgebra::Vector2,
};

use super::style::{Colour, Pen};

/// One view, to be put on a page.
#[derive(Debug, Clone)]
pub struct Figure {
    /// Its regions and lines.
    pub drawing: Drawing,
    /// What is written under it.
    pub caption: String,
    /// What can be measured on it.
    pub projection: Projection,
}

/// How a view was taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Projection {
    /// From straight above, with north up.
    Plan,
    /// From the side, so that up on the drawing is height above the ground.
    Elevation,
    /// From any other direction.
    Axonometric,
    /// From a point; it has no scale.
    Perspective,
}

/// Views laid out on paper.
#[derive(Debug, Clone)]
pub struct Page {
    pub(super) size: Vector2<f64>,
    pub(super) title: String,
    /// The names of the bodies that regions refer to.
    pub(super) names: Vec<String>,
    /// There is at least one.
    pub(super) views: Vec<Placed>,
    pub(super) marks: Vec<(Pen, Trace)>,
    /// Polygons of three or four corners, filled with ink.
    pub(super) blots: Vec<Vec<Point2>>,
    pub(super) texts: Vec<Text>,
    /// For each body the colour of each face; none for a white model.
    pub(super) colours: Vec<Vec<Colour>>,
    /// The share of their full width at which the model's lines are drawn.
    weight: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Placed {
    pub figure: Figure,
    /// Where the drawing's lower left corner is.
    pub corner: Point2,
    /// Millimetres to a metre of the drawing.
    pub zoom: f64,
}

/// One line of text.
#[derive(Debug, Clone)]
pub(super) struct Text {
    pub words: String,
    /// A point on the baseline.
    pub at: Point2,
    /// The font's size.
    pub size: f64,
    pub anchor: Anchor,
    /// Whether it reads from the bottom up.
    pub is_upright: bool,
}

/// Which part of a text is at its point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// A trace on the page, with its curves.
pub(super) struct Path {
    pub start: Point2,
    pub strokes: Vec<Stroke>,
    pub is_closed: bool,
}

impl Path {
    pub fn of(trace: &Trace, place: impl Fn(Point2) -> Point2) -> Self {
        let (start, mut strokes) = trace.strokes();
        for stroke in &mut strokes {
            *stroke = match *stroke {
                Stroke::Line(end) => Stroke::Line(place(end)),
                Stroke::Arc(angle, end) => Stroke::Arc(angle, place(end)),
                Stroke::Cubic(first, second, end) => Stroke::Cubic(place(first), place(second), place(end)),
            };
        }
        Self { start: place(start), strokes, is_closed: trace.is_closed }
    }

    pub fn polygon(points: Vec<Point2>) -> Self {
        Self::of(&Trace::straight(points, true), |point| point)
    }

    /// Each stroke with the point that it starts from.
    pub fn walk(&self) -> impl Iterator<Item = (Point2, Stroke)> + '_ {
        std::iter::once(self.start).chain(self.strokes.iter().map(Stroke::end)).zip(self.strokes.iter().copied())
    }

    /// The strokes, for formats that have no arcs.
    pub fn lines_and_cubics(&self) -> impl Iterator<Item = Stroke> + '_ {
        self.walk().flat_map(|(start, stroke)| stroke.without_arcs(start))
    }
}

impl Figure {
    /// The drawing's width and height in metres.
    pub(super) fn size(&self) -> Vector2<f64> {
        self.drawing.bounds[1] - self.drawing.bounds[0]
    }
}

impl Placed {
    /// A point of the drawing on the page.
    pub fn place(&self, point: Point2) -> Point2 {
        self.corner + (point - self.figure.drawing.bounds[0]) * self.zoom
    }

    /// A point of the page on the drawing.
    pub fn unplace(&self, point: Point2) -> Point2 {
        self.figure.drawing.bounds[0] + (point - self.corner) / self.zoom
    }

    /// Where the drawing's upper right corner is.
    pub fn far_corner(&self) -> Point2 {
        self.place(self.figure.drawing.bounds[1])
    }
}

impl Page {
    pub(super) fn new(size: Vector2<f64>, title: &str, names: &[String], views: Vec<Placed>) -> Self {
        let names = names.iter().map(|name| one_line(name)).collect();
        let (title, weight) = (one_line(title), weight_for(&views));
        Self {
            size,
            title,
            names,
            views,
            marks: Vec::new(),
            blots: Vec::new(),
            texts: Vec::new(),
            colours: Vec::new(),
            weight,
        }
    }

    /// Width and height in millimetres.
    pub fn size(&self) -> [f64; 2] {
        self.size.into()
    }

    /// Gives each face of each body its sRGB colour.
    #[doc(hidden)]
    pub fn set_colours(&mut self, colours: Vec<Vec<[u8; 3]>>) {
        self.colours = colours;
    }

    /// The colour of the face that `region` shows, if it has one.
    pub(super) fn colour_of(&self, region: &geometry::drawing::Region) -> Option<Colour> {
        self.colours.get(region.body)?.get(region.face?).copied()
    }

    /// All that is written on it, for finding fonts.
    pub(super) fn words(&self) -> String {
        self.texts.iter().map(|text| text.words.as_str()).collect()
    }

    /// The width of a pen's line on this page.
    pub(super) fn width_of(&self, pen: Pen) -> f64 {
        pen.width() * if matches!(pen, Pen::Model(_) | Pen::Ground) { self.weight } else { 1.0 }
    }

    /// All that is drawn with `pen`.
    pub(super) fn paths(&self, pen: Pen) -> Vec<Path> {
        let marks = self.marks.iter().filter(|(own, _)| *own == pen).map(|(_, trace)| Path::of(trace, |point| point));
        let lines = self.views.iter().flat_map(|view| {
            let lines = view.figure.drawing.lines.iter().filter(move |line| Pen::Model(line.kind) == pen);
            lines.map(|line| Path::of(&line.trace, |point| view.place(point)))
        });
        lines.chain(marks).collect()
    }
}

/// Text with spaces in place of line breaks and of what XML cannot hold.
pub(super) fn one_line(text: &str) -> String {
    let is_unfit =
        |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_unfit, " ").trim().to_owned()
}

/// Finer pens where lines are so close, as in a whole town, that full ones would run together.
fn weight_for(views: &[Placed]) -> f64 {
    let (mut area, mut length) = (0.0, 0.0);
    for Placed { figure: Figure { drawing, .. }, zoom, .. } in views {
        area += drawing.regions.iter().map(|region| region.area()).sum::<f64>() * zoom * zoom;
        for line in drawing.lines.iter().filter(|line| line.kind != LineKind::Hidden) {
            length += line.trace.walk().zip(line.trace.walk().skip(1)).map(|(a, b)| (b - a).norm()).sum::<f64>() * zoom;
        }
    }
    let spacing = if area > 0.0 { area / length } else { f64::INFINITY };
    [1.0, 0.7, 0.5].into_iter().find(|&weight| spacing >= 1.5 * weight).unwrap_or(0.35)
}
