//! PDF, with its text as text and the letters that it uses embedded.

use geometry::drawing::Stroke;
use krilla::{
    Document,
    color::rgb,
    geom::{PathBuilder, Point, Transform},
    metadata::Metadata,
    num::NormalizedF32,
    page::PageSettings,
    paint::{self, FillRule, LineCap, LineJoin, LinearGradient, Paint, SpreadMethod, Stop, StrokeDash},
    surface::Surface,
    text::{Font, TextDirection},
};

use super::{
    fills::{BLEED, Fill, Shading},
    fonts::Fonts,
    page::{Anchor, Page, Path},
    style::{Colour, DASHES, INK, Pen},
};

/// Points to a millimetre.
const POINTS: f64 = 72.0 / 25.4;

/// One PDF file of all `pages`.
pub fn pages_to_pdf(pages: &[Page]) -> Result<Vec<u8>, String> {
    let mut document = Document::new();
    let title = pages.first().map(|page| page.title.clone()).unwrap_or_default();
    document.set_metadata(Metadata::new().title(title).creator("Planewright".into()));
    let loaded = Fonts::covering(&String::from_iter(pages.iter().map(Page::words)));
    let fonts = Vec::from_iter(loaded.0.iter().map(|font| Font::new(font.data.clone().into(), font.index)));
    pages.iter().try_for_each(|page| page.add_to(&mut document, &loaded, &fonts))?;
    document.finish().map_err(|error| format!("the PDF could not be made: {error:?}"))
}

impl Page {
    /// The page as a PDF file.
    pub fn to_pdf(&self) -> Result<Vec<u8>, String> {
        pages_to_pdf(std::slice::from_ref(self))
    }

    fn add_to(&self, document: &mut Document, loaded: &Fonts, fonts: &[Option<Font>]) -> Result<(), String> {
        let size = (self.size * POINTS).cast::<f32>();
        let mut page = document.start_page_with(PageSettings::from_wh(size.x, size.y).ok_or("the page has no size")?);
        let mut surface = page.surface();
        surface.push_transform(&Transform::from_row(POINTS as f32, 0.0, 0.0, -POINTS as f32, 0.0, size.y));
        self.fills().iter().for_each(|fill| draw_fill(&mut surface, fill));
        let (shadows, colour, opacity) = self.shadows();
        if let Some(shadows) = outline(&shadows) {
            let opacity = NormalizedF32::new(opacity).unwrap_or(NormalizedF32::ONE);
            surface.set_fill(Some(paint::Fill { paint: solid(colour), opacity, ..paint::Fill::default() }));
            surface.set_stroke(None);
            surface.draw_path(&shadows);
        }
        for &pen in Pen::LAYERS.iter().flat_map(|(_, pens)| *pens) {
            let width = self.width_of(pen);
            let dashes = || StrokeDash { array: DASHES.map(|widths| (widths * width) as f32).to_vec(), offset: 0.0 };
            let stroke = paint::Stroke { dash: pen.is_dashed().then(dashes), ..round(solid(pen.colour()), width) };
            draw(&mut surface, &self.paths(pen), None, Some(stroke));
        }
        for blot in &self.blots {
            draw(&mut surface, &[Path::polygon(blot.clone())], Some(solid(INK)), None);
        }
        surface.pop();
        self.draw_texts(&mut surface, loaded, fonts);
        surface.finish();
        page.finish();
        Ok(())
    }

    fn draw_texts(&self, surface: &mut Surface, loaded: &Fonts, fonts: &[Option<Font>]) {
        surface.set_stroke(None);
        surface.set_fill(Some(paint::Fill { paint: solid(INK), ..paint::Fill::default() }));
        for text in &self.texts {
            let (runs, size) = (loaded.runs(&text.words), text.size * POINTS);
            let share = match text.anchor {
                Anchor::Start => 0.0,
                Anchor::Middle => 0.5,
                Anchor::End => 1.0,
            };
            let (sine, cosine) = if text.is_upright { (1.0, 0.0) } else { (0.0, 1.0) };
            let [x, y] = [text.at.x, self.size.y - text.at.y].map(|millimetres| (millimetres * POINTS) as f32);
            surface.push_transform(&Transform::from_row(cosine, -sine, sine, cosine, x, y));
            let mut along = -share * runs.iter().map(|run| run.2).sum::<f64>();
            for (font, words, width) in runs {
                if let Some(Some(font)) = fonts.get(font) {
                    let start = Point::from_xy((along * size) as f32, 0.0);
                    surface.draw_text(start, font.clone(), size as f32, &words, false, TextDirection::Auto);
                }
                along += width;
            }
            surface.pop();
        }
    }
}

fn draw_fill(surface: &mut Surface, fill: &Fill) {
    let paint = match &fill.shading {
        Shading::Gradient([from, to], stops) => {
            let stop = |&(share, [red, green, blue]): &(f64, Colour)| Stop {
                offset: NormalizedF32::new(share as f32).unwrap_or(NormalizedF32::ONE),
                color: rgb::Color::new(red, green, blue).into(),
                opacity: NormalizedF32::ONE,
            };
            let [x1, y1, x2, y2] = [from.x, from.y, to.x, to.y].map(|part| part as f32);
            let (transform, stops) = (Transform::identity(), stops.iter().map(stop).collect());
            LinearGradient { x1, y1, x2, y2, transform, spread_method: SpreadMethod::Pad, stops, anti_alias: false }
                .into()
        }
        Shading::Flat | Shading::Bands(_) => solid(fill.colour),
    };
    let bleed = (!matches!(fill.shading, Shading::Bands(_))).then(|| round(paint.clone(), BLEED));
    draw(surface, &fill.rings, Some(paint), bleed);
    if let Shading::Bands(bands) = &fill.shading
        && let Some(clip) = outline(&fill.rings)
    {
        surface.push_clip_path(&clip, &FillRule::NonZero);
        bands.iter().for_each(|(colour, rings)| draw(surface, rings, Some(solid(*colour)), None));
        surface.pop();
    }
}

fn draw(surface: &mut Surface, paths: &[Path], fill: Option<Paint>, stroke: Option<paint::Stroke>) {
    if let Some(path) = outline(paths) {
        surface.set_fill(fill.map(|paint| paint::Fill { paint, ..paint::Fill::default() }));
        surface.set_stroke(stroke);
        surface.draw_path(&path);
    }
}

fn outline(paths: &[Path]) -> Option<krilla::geom::Path> {
    let mut builder = PathBuilder::new();
    for path in paths {
        builder.move_to(path.start.x as f32, path.start.y as f32);
        for stroke in path.lines_and_cubics() {
            let end = stroke.end().cast::<f32>();
            match stroke {
                Stroke::Cubic(a, b, _) => {
                    builder.cubic_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32, end.x, end.y)
                }
                _ => builder.line_to(end.x, end.y),
            }
        }
        if path.is_closed {
            builder.close();
        }
    }
    builder.finish()
}

fn solid([red, green, blue]: Colour) -> Paint {
    rgb::Color::new(red, green, blue).into()
}

fn round(paint: Paint, width: f64) -> paint::Stroke {
    paint::Stroke {
        paint,
        width: width as f32,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        ..Default::default()
    }
}
