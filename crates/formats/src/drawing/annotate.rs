//! What is drawn and written round the views.

use geometry::{Point2, drawing::Trace, nalgebra::Vector2};

use super::{
    fonts,
    page::{Anchor, Page, Projection, Text, one_line},
    scale::decimal,
    style::Pen,
};

/// The size of figures and notes.
pub(super) const SMALL: f64 = 2.6;
/// The size of captions.
pub(super) const MEDIUM: f64 = 3.4;

/// From a view to its dimension lines.
const STAND_OFF: f64 = 7.0;

/// The longest that a scale bar gets.
pub(super) const BAR: f64 = 60.0;

pub(super) fn at(x: f64, y: f64) -> Point2 {
    Point2::new(x, y)
}

impl Page {
    pub(super) fn rule(&mut self, pen: Pen, from: Point2, to: Point2) {
        self.marks.push((pen, Trace::straight(vec![from, to], false)));
    }

    pub(super) fn rectangle(&mut self, pen: Pen, low: Point2, high: Point2) {
        self.marks.push((pen, Trace::straight(corners(low, high), true)));
    }

    pub(super) fn write(&mut self, words: impl Into<String>, at: Point2, size: f64, anchor: Anchor) {
        self.texts.push(Text { words: words.into(), at, size, anchor, is_upright: false });
    }

    /// Writes the title, smaller if it would be wider than `room`.
    pub(super) fn write_title(&mut self, at: Point2, size: f64, room: f64) {
        if !self.title.is_empty() {
            self.write(self.title.clone(), at, size.min(room / fonts::width(&self.title)), Anchor::Start);
        }
    }

    /// Says whose data the page shows, in its bottom margin.
    #[doc(hidden)]
    pub fn credit(&mut self, credits: &[String]) {
        let words = one_line(&format!("Map data: {}", credits.join("; ")));
        if !credits.is_empty() {
            let size = SMALL.min((self.size.x - 28.0) / fonts::width(&words));
            self.write(words, at(self.size.x - 14.0, 5.0), size, Anchor::End);
        }
    }

    /// The ground under an elevation. It stops at the sides of a building that goes below it.
    pub(super) fn ground(&mut self, view: usize) {
        let view = &self.views[view];
        let (low, high, level) = (view.corner, view.far_corner(), view.place(Point2::origin()).y);
        if view.figure.projection != Projection::Elevation || !(low.y - 0.5..=high.y).contains(&level) {
            return;
        }
        let (left, right) = (low.x - 4.0, high.x + 4.0);
        let stretches = if level < low.y + 0.5 { vec![(left, right)] } else { vec![(left, low.x), (high.x, right)] };
        for (from, to) in stretches {
            self.rule(Pen::Ground, at(from, level), at(to, level));
        }
    }

    /// The overall width below a view and the overall height to its left.
    pub(super) fn dimensions(&mut self, view: usize) {
        let view = &self.views[view];
        let (low, high, size) = (view.corner, view.far_corner(), view.figure.size());
        // A hundredth of a metre does for a building; small things get four figures.
        let places = (3.0 - size.max().log10().floor()).clamp(2.0, 9.0) as usize
            - usize::from((1.0..10.0).contains(&size.max()));
        let sides = [(at(high.x, low.y), -Vector2::y(), size.x), (at(low.x, high.y), -Vector2::x(), size.y)];
        for (end, out, metres) in sides.into_iter().filter(|(end, ..)| (end - low).norm() > 0.1) {
            let (along, tick) = ((end - low).normalize(), Vector2::repeat(0.8));
            let [from, to] = [low, end].map(|point| point + out * STAND_OFF);
            self.rule(Pen::Note, from - along * 1.5, to + along * 1.5);
            for point in [from, to] {
                self.rule(Pen::Note, point - out * (STAND_OFF - 2.0), point + out * 1.5);
                self.rule(Pen::Frame, point - tick, point + tick);
            }
            let (at, is_upright) = (from.lerp(&to, 0.5) + Vector2::new(-along.y, along.x), out.x != 0.0);
            self.texts.push(Text {
                words: format!("{metres:.places$}"),
                at,
                size: SMALL,
                anchor: Anchor::Middle,
                is_upright,
            });
        }
    }

    /// A bar of five round lengths that ends at `end`, at `zoom` millimetres to the metre.
    pub(super) fn scale_bar(&mut self, end: Point2, zoom: f64) {
        let most = BAR / 5.0 / zoom;
        let power = 10_f64.powf(most.log10().floor());
        let step = [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&step| step <= most).unwrap_or(power);
        let (unit, metres) = if step >= 1000.0 {
            ("km", 1e3)
        } else if step >= 0.1 {
            ("m", 1.0)
        } else {
            ("mm", 1e-3)
        };
        let x = |index: u8| end.x - f64::from(5 - index) * step * zoom;
        self.rectangle(Pen::Note, at(x(0), end.y), at(x(5), end.y + 1.2));
        self.blots.extend([0, 2, 4].map(|index| corners(at(x(index), end.y), at(x(index + 1), end.y + 1.2))));
        for index in 0..=5 {
            let number = decimal(f64::from(index) * step / metres, 6);
            if index == 5 {
                self.write(
                    unit,
                    at(x(5) + fonts::width(&number) * SMALL / 2.0 + 1.0, end.y + 2.4),
                    SMALL,
                    Anchor::Start,
                );
            }
            if index % 5 == 0 || fonts::width(&number) * SMALL + 2.0 < step * zoom {
                self.write(number, at(x(index), end.y + 2.4), SMALL, Anchor::Middle);
            }
        }
    }

    /// A needle that points up the page from `foot`, and is then turned counter-clockwise by `turn`.
    pub(super) fn north(&mut self, foot: Point2, turn: f64) {
        let point = |x: f64, y: f64| foot + geometry::nalgebra::Rotation2::new(turn) * Vector2::new(x, y);
        let (tip, notch) = (point(0.0, 7.0), point(0.0, 1.5));
        self.marks.push((Pen::Note, Trace::straight(vec![tip, point(-2.0, 0.0), notch, point(2.0, 0.0)], true)));
        self.blots.push(vec![tip, notch, point(2.0, 0.0)]);
        self.write("N", point(0.0, 8.0), SMALL, Anchor::Middle);
    }

    /// Marks on a plan where a section passes through `point`, and that it looks along `look`.
    pub(super) fn section_marks(&mut self, view: usize, point: Point2, look: Vector2<f64>) {
        let view = &self.views[view];
        let (point, along) = (view.place(point), Vector2::new(-look.y, look.x));
        let (low, high) = (view.corner - Vector2::repeat(1.0), view.far_corner() + Vector2::repeat(1.0));
        let (mut from, mut to) = (f64::NEG_INFINITY, f64::INFINITY);
        for axis in 0..2 {
            let [a, b] = [low, high].map(|limit| (limit[axis] - point[axis]) / along[axis]);
            (from, to) = (from.max(a.min(b)), to.min(a.max(b)));
        }
        for (end, out) in [(from, -along), (to, along)].into_iter().filter(|_| from < to) {
            let end = point + along * end;
            self.rule(Pen::Frame, end, end + out * 3.6);
            self.blots.push(vec![end + out * 0.8, end + out * 3.6, end + out * 2.2 + look * 1.8]);
            self.write("A", end + out * 2.2 + look * 3.6 - Vector2::y() * 0.9, SMALL, Anchor::Middle);
        }
    }
}

fn corners(low: Point2, high: Point2) -> Vec<Point2> {
    vec![low, at(high.x, low.y), high, at(low.x, high.y)]
}
