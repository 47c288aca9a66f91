//! Fills regions with pixels. Each is written once, and flat faces need no work for each pixel.

use std::ops::Range;

use super::{Drawing, Region, Shade};
use crate::{Point2, brep::ring_sides};

/// Pixels, and where a drawing goes on them.
#[derive(Debug)]
pub struct Canvas<'a, Pixel> {
    /// Row by row from the top.
    pub pixels: &'a mut [Pixel],
    /// The length of a row.
    pub width: usize,
    /// The drawing's point at the top left corner.
    pub corner: Point2,
    /// Pixels to a metre of the drawing.
    pub density: f64,
    /// The pixels for the tones from 0 to 1.
    pub tones: &'a [Pixel; 256],
    /// The pixel for the cut of a section.
    pub cut: Pixel,
}

/// Some pixels of one row.
struct Span {
    row: usize,
    columns: Range<usize>,
}

impl Drawing {
    /// Paints each pixel whose middle is in a region, with smooth shading on curved surfaces.
    pub fn paint<Pixel: Copy>(&self, canvas: &mut Canvas<Pixel>) {
        let size = [canvas.width, canvas.pixels.len() / canvas.width.max(1)];
        let grid = Grid { corner: canvas.corner, density: canvas.density, size };
        let mut curved: Vec<(Vec<Span>, u8)> = self.shades.iter().map(|_| (Vec::new(), 0)).collect();
        let mut crossings = Vec::new();
        for region in &self.regions {
            let (spans, level) = (grid.spans(region, &mut crossings), (region.tone * 255.0).round() as u8);
            if let Some(shade) = region.shade {
                curved[shade].0.extend(spans);
                curved[shade].1 = level;
            } else {
                let pixel = if region.face.is_some() { canvas.tones[usize::from(level)] } else { canvas.cut };
                spans.for_each(|span| canvas.pixels[span.row * size[0]..][span.columns].fill(pixel));
            }
        }
        for (shade, (spans, level)) in self.shades.iter().zip(curved) {
            let Some(mut tile) = Tile::around(&spans, level, shade.may_overlap) else { continue };
            tile.blend(shade, &grid);
            for Span { row, columns } in spans {
                let levels = &tile.levels[tile.index(row, columns.start)..];
                let pixels = canvas.pixels[row * size[0]..][columns].iter_mut();
                pixels.zip(levels).for_each(|(pixel, &level)| *pixel = canvas.tones[usize::from(level)]);
            }
        }
    }
}

struct Grid {
    corner: Point2,
    density: f64,
    size: [usize; 2],
}

/// The first whole number that is not below `place`, kept within `range`.
fn first_from(place: f64, range: &Range<usize>) -> usize {
    let whole = place as u32;
    (whole as usize + usize::from(f64::from(whole) < place)).clamp(range.start, range.end)
}

impl Grid {
    /// A point in pixels, whose middles are at whole numbers.
    fn place(&self, point: &Point2) -> Point2 {
        Point2::new((point.x - self.corner.x) * self.density - 0.5, (self.corner.y - point.y) * self.density - 0.5)
    }

    fn spans<'a>(&self, region: &Region, crossings: &'a mut Vec<u64>) -> impl Iterator<Item = Span> + 'a {
        let (columns, rows) = (0..self.size[0], 0..self.size[1]);
        crossings.clear();
        for side in region.rings.iter().flat_map(|ring| ring_sides(&ring.points)) {
            // Going down on both sides of a border gives each pixel to just one of its regions.
            let [a, b] = side.map(|end| self.place(&end));
            let (top, bottom) = if a.y < b.y { (a, b) } else { (b, a) };
            let lean = (bottom.x - top.x) / (bottom.y - top.y);
            let crossing =
                |row: usize| (row as u64) << 32 | first_from(top.x + (row as f64 - top.y) * lean, &columns) as u64;
            crossings.extend((first_from(top.y, &rows)..first_from(bottom.y, &rows)).map(crossing));
        }
        crossings.sort_unstable();
        let column = |crossing: u64| crossing as u32 as usize;
        let spans = crossings.chunks_exact(2).filter(|pair| pair[0] < pair[1]);
        spans.map(move |pair| Span { row: (pair[0] >> 32) as usize, columns: column(pair[0])..column(pair[1]) })
    }
}

/// The tones of one curved surface, in a rectangle round its regions.
struct Tile {
    rows: Range<usize>,
    columns: Range<usize>,
    levels: Vec<u8>,
    /// Empty unless the surface may overlap itself.
    nearness: Vec<f32>,
}

impl Tile {
    fn around(spans: &[Span], level: u8, may_overlap: bool) -> Option<Self> {
        let rows = spans.iter().map(|span| span.row).min()?..spans.iter().map(|span| span.row).max()? + 1;
        let columns =
            spans.iter().map(|span| span.columns.start).min()?..spans.iter().map(|span| span.columns.end).max()?;
        let count = rows.len() * columns.len();
        Some(Self {
            rows,
            columns,
            levels: vec![level; count],
            nearness: vec![f32::MIN; if may_overlap { count } else { 0 }],
        })
    }

    fn index(&self, row: usize, column: usize) -> usize {
        (row - self.rows.start) * self.columns.len() + column - self.columns.start
    }

    fn blend(&mut self, shade: &Shade, grid: &Grid) {
        for (triangle, _) in &shade.triangles {
            let mut corners = triangle.map(|corner| (grid.place(&shade.corners[corner].at), &shade.corners[corner]));
            corners.sort_unstable_by(|a, b| a.0.y.total_cmp(&b.0.y));
            let [(top, first), (middle, second), (bottom, third)] = corners;
            let (short, long) = (middle - top, bottom - top);
            let area = short.perp(&long);
            // A value at the top corner, and its gains with each column and row.
            let ramp = |[a, b, c]: [f64; 3]| {
                [a, ((b - a) * long.y - (c - a) * short.y) / area, ((c - a) * short.x - (b - a) * long.x) / area]
            };
            let tone = ramp([first, second, third].map(|corner| corner.tone * 255.0 + 0.5));
            let nearness = ramp([first, second, third].map(|corner| corner.nearness));
            let lean = |from: Point2, to: Point2| (to.x - from.x) / (to.y - from.y);
            let leans = [lean(top, bottom), lean(top, middle), lean(middle, bottom)];
            for row in first_from(top.y, &self.rows)..first_from(bottom.y, &self.rows) {
                let y = row as f64;
                let one = top.x + (y - top.y) * leans[0];
                let other =
                    if y < middle.y { top.x + (y - top.y) * leans[1] } else { middle.x + (y - middle.y) * leans[2] };
                let (left, right) =
                    (first_from(one.min(other), &self.columns), first_from(one.max(other), &self.columns));
                let start = |[value, across, down]: [f64; 3]| {
                    (value + across * (left as f64 - top.x) + down * (y - top.y)) as f32
                };
                let (pixels, mut level) = (self.index(row, left)..self.index(row, right), start(tone));
                if self.nearness.is_empty() {
                    for pixel in &mut self.levels[pixels] {
                        *pixel = level as u8;
                        level += tone[1] as f32;
                    }
                    continue;
                }
                let mut near = start(nearness);
                for (pixel, best) in self.levels[pixels.clone()].iter_mut().zip(&mut self.nearness[pixels]) {
                    if near > *best {
                        (*pixel, *best) = (level as u8, near);
                    }
                    (level, near) = (level + tone[1] as f32, near + nearness[1] as f32);
                }
            }
        }
    }
}
