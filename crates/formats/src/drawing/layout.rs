//! Pages that hold one view.

use geometry::{Point2, nalgebra::Vector2};

use super::{
    annotate::{BAR, MEDIUM, at},
    fonts,
    page::{Anchor, Figure, Page, Placed, Projection},
    scale,
    style::Pen,
};

/// The most that a view takes when no scale is asked for. With its margins it fits on A3.
const ROOM: [f64; 2] = [260.0, 190.0];

const MARGIN: f64 = 14.0;

/// The strip under the view that holds the title and the scale bar.
const STRIP: f64 = 22.0;

/// The longest side that PDF readers take.
const LARGEST_PAGE: f64 = 5080.0;

/// Pixels to a millimetre on a screen, which sets how heavy lines look there.
const SCREEN: f64 = 5.0;

impl Page {
    /// One view with its title and scale bar, on a page just large enough.
    ///
    /// With no `scale` (100 for 1:100), a standard one is chosen. `names` are those of the bodies.
    pub fn single(figure: Figure, title: &str, names: &[String], scale: Option<f64>) -> Result<Self, String> {
        let (size, projection) = (figure.size(), figure.projection);
        let filling = (ROOM[0] / size.x).min(ROOM[1] / size.y);
        let fitting = || scale::standard().find(|scale| 1000.0 / scale <= filling).unwrap_or(1000.0 / filling);
        let scale = match (projection, scale) {
            (Projection::Perspective, Some(_)) => return Err("a perspective has no scale".into()),
            (Projection::Perspective, None) => None,
            (_, asked) => Some(asked.map_or_else(|| Ok(fitting()), scale::checked)?),
        };
        let zoom = scale.map_or(filling, |scale| 1000.0 / scale);
        let caption =
            figure.caption.clone() + &scale.map(|scale| format!("  ·  {}", scale::label(scale))).unwrap_or_default();
        let keys = BAR + 30.0;
        let inner =
            Vector2::new((size.x * zoom).max(keys + (fonts::width(&caption) * MEDIUM).max(50.0)), size.y * zoom);
        let paper = (inner + Vector2::new(2.0 * MARGIN, 2.0 * MARGIN + STRIP)).map(f64::ceil);
        if paper.max() > LARGEST_PAGE {
            let (scale, metres) = (scale::label(1000.0 / zoom), scale::decimal(paper.max() / 1000.0, 1));
            return Err(format!(
                "at {scale} the page would be {metres} m long, and the most is 5 m; use a smaller scale"
            ));
        }

        let corner = at((paper.x - size.x * zoom) / 2.0, MARGIN + STRIP);
        let mut page = Self::new(paper, title, names, vec![Placed { figure, corner, zoom }]);
        let right = paper.x - MARGIN;
        page.ground(0);
        page.rule(Pen::Note, at(MARGIN, 24.0), at(right, 24.0));
        page.write_title(at(MARGIN, 16.5), 5.5, inner.x - keys);
        page.write(caption, at(MARGIN, if page.title.is_empty() { 16.5 } else { 10.5 }), MEDIUM, Anchor::Start);
        match projection {
            Projection::Perspective => page.rectangle(Pen::Note, corner, corner + size * zoom),
            Projection::Plan => {
                page.north(at(right - 2.0, 10.5), 0.0);
                page.scale_bar(at(right - 18.0, 10.5), zoom);
            }
            Projection::Elevation | Projection::Axonometric => page.scale_bar(at(right - 7.0, 10.5), zoom),
        }
        Ok(page)
    }

    /// One view with no text, as large as it can be in a picture of this many pixels.
    pub fn filling(figure: Figure, width: u32, height: u32) -> Self {
        let paper = Vector2::new(f64::from(width), f64::from(height)) / SCREEN;
        let margin = if figure.projection == Projection::Perspective { 0.0 } else { 0.06 * paper.min() };
        let size = figure.size();
        let zoom = paper.add_scalar(-2.0 * margin).component_div(&size).min().min(1e12);
        let corner = Point2::from((paper - size * zoom) / 2.0);
        let mut page = Self::new(paper, "", &[], vec![Placed { figure, corner, zoom }]);
        page.ground(0);
        page
    }
}
