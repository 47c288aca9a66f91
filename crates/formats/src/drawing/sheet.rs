//! The A3 sheet: elevations, plan and isometric at one scale, with dimensions and a title block.

use geometry::{Plane, Point2, nalgebra::Vector2};

use super::{
    annotate::{MEDIUM, SMALL, at},
    fonts,
    page::{Anchor, Figure, Page, Placed, Projection},
    scale,
    style::Pen,
};

const PAPER: [f64; 2] = [420.0, 297.0];
const BORDER: f64 = 10.0;
const TITLE_BLOCK: f64 = 20.0;

/// The room that a view needs to its left and below, for dimensions and its caption, and to its right and above.
const BEFORE: [f64; 2] = [14.0, 19.0];
const AFTER: [f64; 2] = [6.0, 6.0];

/// The ways to arrange south, east, north, west, plan, isometric, section and cutaway, row by row.
const ARRANGEMENTS: [&[&[usize]]; 3] =
    [&[&[0, 1, 5], &[2, 3, 4], &[6, 7]], &[&[0, 1], &[2, 3], &[4, 5], &[6, 7]], &[&[0, 1, 6, 5], &[2, 3, 4, 7]]];

/// The views in rows, and the millimetres that each column and row needs.
struct Grid {
    rows: Vec<Vec<usize>>,
    widths: Vec<f64>,
    heights: Vec<f64>,
}

impl Grid {
    fn new(arrangement: &[&[usize]], figures: &[Figure], scales: &[f64]) -> Self {
        let row = |row: &&[usize]| row.iter().copied().filter(|&view| view < figures.len()).collect::<Vec<_>>();
        let rows: Vec<Vec<usize>> = arrangement.iter().map(row).filter(|row| !row.is_empty()).collect();
        let need = |view: usize, axis: usize| {
            let least = if axis == 0 { fonts::width(&figures[view].caption) * MEDIUM + 12.0 } else { 0.0 };
            (figures[view].size()[axis] * 1000.0 / scales[view]).max(least) + BEFORE[axis] + AFTER[axis]
        };
        let width =
            |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|&view| need(view, 0)).reduce(f64::max);
        let heights = rows.iter().map(|row| row.iter().map(|&view| need(view, 1)).fold(0.0, f64::max)).collect();
        Self { widths: (0..).map_while(width).collect(), heights, rows }
    }

    /// The millimetres left over across and down.
    fn spare(&self) -> Vector2<f64> {
        let used = Vector2::new(self.widths.iter().sum(), self.heights.iter().sum::<f64>() + TITLE_BLOCK);
        Vector2::from(PAPER).add_scalar(-2.0 * BORDER) - used
    }

    /// The grid in which the views fit at `scale`, and each one's scale. The isometric may be up to half as large.
    fn fitting(figures: &[Figure], scale: f64) -> Option<(Self, Vec<f64>)> {
        let smaller = scale::standard().filter(|&other| other > scale && other <= 2.0 * scale);
        std::iter::once(scale).chain(smaller).find_map(|pictorial| {
            let own = |figure: &Figure| if figure.projection == Projection::Axonometric { pictorial } else { scale };
            let scales: Vec<f64> = figures.iter().map(own).collect();
            let mut grids = ARRANGEMENTS.iter().map(|arrangement| Self::new(arrangement, figures, &scales));
            Some((grids.find(|grid| grid.spare().min() >= 0.0)?, scales))
        })
    }
}

impl Page {
    /// A sheet of the south, east, north and west elevations, the plan and the isometric, given in that order.
    ///
    /// A `section` adds a view of the cut and a cutaway, and is marked on the plan. With no `scale` the largest standard one that
    /// fits is chosen. `names` are those of the bodies.
    pub fn sheet(
        figures: [Figure; 6],
        section: Option<([Figure; 2], Plane)>,
        title: &str,
        names: &[String],
        scale: Option<f64>,
    ) -> Result<Self, String> {
        let (cut, plane) = section.unzip();
        let figures: Vec<Figure> = figures.into_iter().chain(cut.into_iter().flatten()).collect();
        let largest = scale::standard().find(|&scale| Grid::fitting(&figures, scale).is_some());
        let largest = largest.ok_or("the model is too large for a sheet")?;
        let scale = scale.map_or(Ok(largest), scale::checked)?;
        let (grid, scales) = Grid::fitting(&figures, scale).ok_or_else(|| {
            format!("at {} the views do not fit on an A3 sheet; {} does", scale::label(scale), scale::label(largest))
        })?;

        let mut corners = vec![(Point2::origin(), 0.0); figures.len()];
        let gap =
            grid.spare().component_div(&Vector2::new(grid.widths.len() as f64 + 1.0, grid.rows.len() as f64 + 1.0));
        let mut floor = PAPER[1] - BORDER;
        for (row, height) in grid.rows.iter().zip(&grid.heights) {
            floor -= gap.y + height;
            let mut left = BORDER + gap.x;
            for (&view, width) in row.iter().zip(&grid.widths) {
                let loose = width - BEFORE[0] - AFTER[0] - figures[view].size().x * 1000.0 / scales[view];
                corners[view] = (at(left + BEFORE[0] + loose / 2.0, floor + BEFORE[1]), 1000.0 / scales[view]);
                left += width + gap.x;
            }
        }
        let views = figures.into_iter().zip(corners).map(|(figure, (corner, zoom))| Placed { figure, corner, zoom });
        let mut page = Self::new(PAPER.into(), title, names, views.collect());
        for (view, &own) in scales.iter().enumerate() {
            page.explain(view, own, plane.as_ref());
        }
        page.title_block(scale, 0.0);
        Ok(page)
    }

    /// An A3 sheet of one view, with room round it for dimensions and levels. `turn` is the angle of north.
    #[doc(hidden)]
    pub fn sheet_of_one(
        figure: Figure,
        title: &str,
        names: &[String],
        scale: Option<f64>,
        turn: f64,
    ) -> Result<Self, String> {
        let low = Vector2::new(BORDER + 36.0, BORDER + TITLE_BLOCK + 40.0);
        let room = Vector2::from(PAPER) - low - Vector2::new(BORDER + 36.0, BORDER + 18.0);
        let fits = |scale: &f64| (room - figure.size() * 1000.0 / *scale).min() >= 0.0;
        let largest = scale::standard().find(fits).ok_or("the model is too large for a sheet")?;
        let scale = scale.map_or(Ok(largest), scale::checked)?;
        if !fits(&scale) {
            return Err(format!(
                "at {} the view does not fit on an A3 sheet; {} does",
                scale::label(scale),
                scale::label(largest)
            ));
        }
        let (zoom, caption) = (1000.0 / scale, super::page::one_line(&figure.caption));
        let corner = Point2::from(low + (room - figure.size() * zoom) / 2.0);
        let mut page = Self::new(PAPER.into(), title, names, vec![Placed { figure, corner, zoom }]);
        let size = (300.0 / fonts::width(&caption)).min(5.0);
        page.write(caption, at(BORDER + 7.0, BORDER + TITLE_BLOCK + 5.0), size, Anchor::Start);
        page.ground(0);
        page.title_block(scale, turn);
        Ok(page)
    }

    fn explain(&mut self, view: usize, scale: f64, section: Option<&Plane>) {
        let placed = &self.views[view];
        let (projection, caption) = (placed.figure.projection, placed.figure.caption.to_uppercase());
        let (name, ratio) = (fonts::width(&caption) * 3.0, scale::label(scale));
        // An SVG's viewer may set the name in a wider font.
        let width = 1.1 * name + 2.0 + fonts::width(&ratio) * SMALL;
        let start = at((placed.corner.x + placed.far_corner().x - width) / 2.0, placed.corner.y - 14.0);
        self.write(caption, start, 3.0, Anchor::Start);
        self.write(ratio, at(start.x + width, start.y), SMALL, Anchor::End);
        self.rule(Pen::Note, at(start.x, start.y - 1.4), at(start.x + width, start.y - 1.4));
        self.ground(view);
        if projection != Projection::Axonometric {
            self.dimensions(view);
        }
        if let Some(plane) = section.filter(|plane| projection == Projection::Plan && plane.normal.z.abs() < 1e-6) {
            self.section_marks(view, Point2::from(plane.normal.xy() * plane.offset), -plane.normal.xy());
        }
    }

    /// `turn` is the angle from the top of the page to north, counter-clockwise.
    fn title_block(&mut self, scale: f64, turn: f64) {
        let (right, top) = (PAPER[0] - BORDER, BORDER + TITLE_BLOCK);
        self.rectangle(Pen::Frame, at(BORDER, BORDER), at(right, PAPER[1] - BORDER));
        self.rule(Pen::Frame, at(BORDER, top), at(right, top));
        let [notes, bar, north] = [150.0, 102.0, 20.0].map(|width| right - width);
        for x in [notes, bar, north] {
            self.rule(Pen::Note, at(x, BORDER), at(x, top));
        }
        self.write_title(at(BORDER + 7.0, BORDER + 7.0), 9.0, notes - BORDER - 14.0);
        self.write(format!("{} at A3", scale::label(scale)), at(notes + 6.0, BORDER + 11.0), 4.2, Anchor::Start);
        self.write("Dimensions in metres", at(notes + 6.0, BORDER + 5.5), SMALL, Anchor::Start);
        self.scale_bar(at(north - 14.0, BORDER + 7.5), 1000.0 / scale);
        self.north(at(north + 10.0, BORDER + 5.0), turn);
    }
}
