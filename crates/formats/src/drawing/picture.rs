//! A page as pixels, made without a GPU.

use geometry::{
    Point2,
    drawing::{Canvas, Stroke},
};
use resvg::{
    tiny_skia::{self, FillRule, IntSize, LineCap, LineJoin, Paint, PathBuilder, Pixmap, StrokeDash, Transform},
    usvg,
};

use super::{
    fonts::Fonts,
    page::{Page, Path},
    style::{Colour, DASHES, INK, PAPER, POCHE, Pen, colour_of},
};

/// The most pixels along a side.
const LONGEST_SIDE: u32 = 12_000;

/// Lines thinner than this many pixels would not cover the steps in the borders of the fills.
const THINNEST: f64 = 0.8;

/// An opaque image.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    /// The pixels in a row.
    pub width: u32,
    /// The rows.
    pub height: u32,
    /// Red, green, blue and alpha for each pixel, from the top left.
    pub rgba: Vec<u8>,
}

impl Picture {
    /// The picture as a PNG file that prints at the size of `page`.
    pub fn to_png(&self, page: &Page) -> Result<Vec<u8>, String> {
        let per_metre = (f64::from(self.width) / page.size.x * 1000.0).round() as u32;
        self.encode(
            &page.title,
            Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }),
        )
    }

    /// Writes it as a PNG file, all or nothing.
    #[doc(hidden)]
    pub fn save(&self, path: &std::path::Path) -> Result<(), crate::FileError> {
        crate::write_atomically(path, &self.encode("", None).map_err(|cause| crate::FileError::new(path, cause))?)
    }

    fn encode(&self, title: &str, density: Option<png::PixelDimensions>) -> Result<Vec<u8>, String> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_pixel_dims(density);
        let written = encoder.add_itxt_chunk("Title".into(), title.into()).and_then(|()| {
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&self.rgba)?;
            writer.finish()
        });
        written.map_err(|error| error.to_string())?;
        Ok(file)
    }
}

impl Page {
    /// The page in the middle of a white picture, as large as it fits.
    pub fn to_picture(&self, width: u32, height: u32) -> Result<Picture, String> {
        let size = IntSize::from_wh(width, height).filter(|_| width.max(height) <= LONGEST_SIDE);
        let refusal =
            || format!("a picture has from 1 to {LONGEST_SIDE} pixels along each side, not {width} × {height}");
        let size = size.ok_or_else(refusal)?;
        let (across, down) = (f64::from(width), f64::from(height));
        let density = (across / self.size.x).min(down / self.size.y);
        let corner = Point2::new((self.size.x - across / density) / 2.0, (self.size.y + down / density) / 2.0);

        let opaque = |[red, green, blue]: Colour| [red, green, blue, 255];
        let tones = std::array::from_fn(|level| opaque(colour_of(level as f64 / 255.0)));
        let mut rgba = opaque(PAPER).repeat(width as usize * height as usize);
        for view in &self.views {
            let (pixels, corner, density) = (rgba.as_chunks_mut().0, view.unplace(corner), density * view.zoom);
            view.figure.drawing.paint(&mut Canvas {
                pixels,
                width: width as usize,
                corner,
                density,
                tones: &tones,
                cut: opaque(POCHE),
            });
        }
        let mut pixmap = Pixmap::from_vec(rgba, size).ok_or_else(refusal)?;
        self.ink(&mut pixmap, corner, density);
        self.letter(&mut pixmap, corner, density)?;
        Ok(Picture { width, height, rgba: pixmap.take() })
    }

    fn ink(&self, pixmap: &mut Pixmap, corner: Point2, density: f64) {
        let place = |point: Point2| (((point.x - corner.x) * density) as f32, ((corner.y - point.y) * density) as f32);
        for (view, region) in
            self.views.iter().flat_map(|view| view.figure.drawing.regions.iter().map(move |region| (view, region)))
        {
            let Some(colour) = self.colour_of(region) else { continue };
            let rings = Vec::from_iter(
                region
                    .rings
                    .iter()
                    .map(|ring| Path::polygon(ring.points.iter().map(|&point| view.place(point)).collect())),
            );
            let tint = Paint { blend_mode: tiny_skia::BlendMode::Multiply, anti_alias: false, ..paint(colour) };
            outline(&rings, place)
                .into_iter()
                .for_each(|area| pixmap.fill_path(&area, &tint, FillRule::Winding, Transform::identity(), None));
        }
        let (shadows, colour, opacity) = self.shadows();
        if let Some(shadows) = outline(&shadows, place) {
            let mut shade = paint(colour);
            shade.shader.apply_opacity(opacity);
            pixmap.fill_path(&shadows, &shade, FillRule::Winding, Transform::identity(), None);
        }
        for &pen in Pen::LAYERS.iter().flat_map(|(_, pens)| *pens) {
            let width = (self.width_of(pen) * density).max(THINNEST);
            let dashes = DASHES.map(|widths| (widths * width) as f32).to_vec();
            let dash = StrokeDash::new(dashes, 0.0).filter(|_| pen.is_dashed());
            let stroke = tiny_skia::Stroke {
                width: width as f32,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                dash,
                miter_limit: 4.0,
            };
            for path in self.paths(pen).chunks(1).filter_map(|path| outline(path, place)) {
                pixmap.stroke_path(&path, &paint(pen.colour()), &stroke, Transform::identity(), None);
            }
        }
        for blot in self.blots.iter().filter_map(|blot| outline(&[Path::polygon(blot.clone())], place)) {
            pixmap.fill_path(&blot, &paint(INK), FillRule::Winding, Transform::identity(), None);
        }
    }

    fn letter(&self, pixmap: &mut Pixmap, corner: Point2, density: f64) -> Result<(), String> {
        if self.texts.is_empty() {
            return Ok(());
        }
        let (fonts, options) = (Fonts::covering(&self.words()), usvg::Options { dpi: 25.4, ..Default::default() });
        let resolvers = usvg::Resolvers { font: &fonts, ..Default::default() };
        let tree = usvg::Tree::from_str(&(self.svg_head() + &self.svg_texts() + "</svg>"), &options, &resolvers);
        let [scale, x, y] = [density, -corner.x * density, (corner.y - self.size.y) * density].map(|part| part as f32);
        let transform = Transform::from_row(scale, 0.0, 0.0, scale, x, y);
        resvg::render(&tree.map_err(|error| error.to_string())?, transform, &mut pixmap.as_mut());
        Ok(())
    }
}

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn outline(paths: &[Path], place: impl Fn(Point2) -> (f32, f32)) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for path in paths {
        builder.move_to(place(path.start).0, place(path.start).1);
        for stroke in path.lines_and_cubics() {
            let (x, y) = place(stroke.end());
            match stroke {
                Stroke::Cubic(a, b, _) => builder.cubic_to(place(a).0, place(a).1, place(b).0, place(b).1, x, y),
                _ => builder.line_to(x, y),
            }
        }
        if path.is_closed {
            builder.close();
        }
    }
    builder.finish()
}
