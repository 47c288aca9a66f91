//! Drawings of a model, on screen and in files. `docs/drawings.md` describes them.

mod plans;

use std::path::Path;

pub use formats::drawing::{Picture, parse_scale};
use formats::{
    FileError,
    drawing::{Figure, Format, Page, Projection},
    export::NamedBody,
};
use geometry::{
    Brep, Plane, Point, Vector,
    construct::FittingKind,
    direction,
    drawing::{Camera, Settings, Stage},
    tolerance::{FLAT_DEGREES, LARGEST_COORDINATE, PARALLEL},
};

use crate::{Model, parts::Material};

/// Pixels to a millimetre of the page in a PNG file, unless its size is asked for: 254 to the inch.
const PRINT_DENSITY: f64 = 10.0;

/// The longest that a side of a PNG file gets, unless its size is asked for.
const LONGEST_USUAL_SIDE: f64 = 6000.0;

/// Where a drawing is seen from.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum View {
    /// The isometric view from the south-east, above.
    #[default]
    Iso,
    /// From above, with north (+Y) up.
    Plan,
    /// The elevation seen from the north.
    North,
    /// The elevation seen from the east.
    East,
    /// The elevation seen from the south.
    South,
    /// The elevation seen from the west.
    West,
    /// A parallel view from this direction, which points from the model to the eye.
    Direction(Vector),
    /// What a camera sees.
    Perspective {
        /// Where it is.
        eye: Point,
        /// What is in the middle of its picture.
        target: Point,
        /// The angle from the picture's bottom to its top, in degrees.
        field_of_view: f64,
    },
}

impl View {
    /// Whether the eye is behind `plane`, and so would not see the cut of a section there.
    pub fn is_behind(&self, plane: &Plane) -> bool {
        match camera(*self, 1.0) {
            Ok(Camera::Parallel(back)) => back.dot(&plane.normal) < 0.0,
            Ok(Camera::Perspective { eye, .. }) => plane.distance(&eye) < 0.0,
            Err(_) => false,
        }
    }
}

/// What to draw, and how.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Where it is seen from. A sheet has its own views.
    pub view: View,
    /// What lies on the side that the normal points to is cut away, and the cut is filled.
    pub section: Option<Plane>,
    /// Whether edges that are out of sight are dashed in.
    pub hidden_lines: bool,
    /// Faces that meet at less than this many degrees show no line between them.
    pub crease_angle: f64,
    /// Whether cast shadows are drawn. DXF and JSON have none.
    pub shadows: bool,
    /// Whether the buildings round the site are drawn. They are anyway if there is nothing else.
    pub neighbours: bool,
    /// 100 for 1:100. With none, a standard scale that suits the page is chosen. A perspective has none.
    pub scale: Option<f64>,
    /// Whether to lay plan, elevations and isometric on one A3 page. In a PDF, each constructed building's plans and section follow.
    pub sheet: bool,
    /// The storey to draw the plan of, on an A3 page, counted from 0 for the lowest. The view and section are then its own.
    pub storey: Option<usize>,
    /// That plan is of the building whose middle is nearest to this point.
    #[doc(hidden)]
    pub near: Option<Point>,
    /// Whether faces take the colours of their materials. DXF and JSON have none.
    pub colours: bool,
    /// What the drawing is called.
    pub title: String,
    /// The width over the height of a perspective in a file.
    pub aspect: f64,
    /// The longer side of a PNG file. With none, there are 10 pixels to a millimetre of the page.
    pub pixels: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            view: View::Iso,
            section: None,
            hidden_lines: false,
            crease_angle: FLAT_DEGREES,
            shadows: false,
            neighbours: false,
            scale: None,
            sheet: false,
            storey: None,
            near: None,
            colours: false,
            title: String::new(),
            aspect: 1.5,
            pixels: None,
        }
    }
}

/// Why a drawing cannot be made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct DrawError(String);

/// The drawing on white. A single view fills the picture and has no text; a sheet is shown whole.
pub fn preview(model: &Model, options: &Options, width: u32, height: u32) -> Result<Picture, DrawError> {
    let aspect = f64::from(width.max(1)) / f64::from(height.max(1));
    let picture = Job::new(model, options, aspect, &|_| {}).and_then(|job| {
        let page = match options.storey {
            Some(storey) => job.storey_plan(storey)?,
            None if options.sheet => job.sheet()?,
            None => job.finished(Page::filling(job.single()?, width, height), false),
        };
        page.to_picture(width, height)
    });
    picture.map_err(DrawError)
}

/// Writes the drawing in the format that the extension names, all or nothing. `progress` rises from 0 to 1.
pub fn export(model: &Model, options: &Options, path: &Path, progress: &(dyn Fn(f32) + Sync)) -> Result<(), FileError> {
    let format = Format::of(path)?;
    progress(0.0);
    let bytes =
        Job::new(model, options, options.aspect, &|share| progress(0.8 * share)).and_then(|job| job.file(format));
    formats::write_atomically(path, &bytes.map_err(|cause| FileError::new(path, format!("not drawn: {cause}")))?)?;
    progress(1.0);
    Ok(())
}

/// A body to draw.
struct Subject<'a> {
    name: String,
    brep: &'a Brep,
    /// If it is all frames, glass or doors.
    fitting: Option<FittingKind>,
}

/// Options that have been checked, with the bodies to draw.
struct Job<'a> {
    model: &'a Model,
    bodies: Vec<Subject<'a>>,
    lines: Vec<[Point; 2]>,
    options: &'a Options,
    section: Option<Plane>,
    aspect: f64,
    progress: &'a dyn Fn(f32),
}

impl<'a> Job<'a> {
    fn new(model: &'a Model, options: &'a Options, aspect: f64, progress: &'a dyn Fn(f32)) -> Result<Self, String> {
        let lines: Vec<[Point; 2]> = model.lines().collect();
        let is_empty = lines.is_empty() && model.bodies.iter().all(|body| body.brep.faces.is_empty());
        let all = model.bodies.iter().chain(model.neighbours.iter().filter(|_| options.neighbours || is_empty));
        let mut bodies =
            Vec::from_iter(all.map(|body| Subject { name: body.name.clone(), brep: &body.brep, fitting: None }));
        let fittings = model.bodies.iter().flat_map(|body| body.fittings());
        bodies.extend(fittings.map(|(name, kind, brep)| Subject { name, brep, fitting: Some(kind) }));
        let has_faces = bodies.iter().any(|body| !body.brep.faces.is_empty());
        require(has_faces || !lines.is_empty(), "the model has no faces and no lines")?;
        require((0.0..=180.0).contains(&options.crease_angle), "the crease angle lies between 0 and 180 degrees")?;
        let unit = |Plane { normal, offset }: Plane| {
            let plane = direction(normal).map(|unit| Plane { normal: unit, offset: offset / unit.dot(&normal) });
            plane.filter(|plane| plane.offset.is_finite()).ok_or("the section plane needs a direction and a place")
        };
        Ok(Self { bodies, lines, model, options, section: options.section.map(unit).transpose()?, aspect, progress })
    }

    fn file(&self, format: Format) -> Result<Vec<u8>, String> {
        let Options { title, scale, sheet, storey, pixels, .. } = self.options;
        if format == Format::Json {
            require(!sheet && storey.is_none(), "JSON holds one view, not a sheet")?;
            let bodies = Vec::from_iter(self.bodies.iter().map(|body| NamedBody { name: &body.name, brep: body.brep }));
            return formats::drawing::to_json(&self.single()?.drawing, title, &bodies);
        }
        let scale = scale.filter(|_| !matches!(self.options.view, View::Perspective { .. }));
        let page = match *storey {
            Some(storey) => self.storey_plan(storey)?,
            None if *sheet && format == Format::Pdf => {
                return formats::drawing::pages_to_pdf(&[vec![self.sheet()?], self.plans_and_sections()?].concat());
            }
            None if *sheet => self.sheet()?,
            None => self.section_with_levels().unwrap_or_else(|| {
                Ok(self.finished(Page::single(self.single()?, title, &self.names(), scale)?, true))
            })?,
        };
        match format {
            Format::Svg => Ok(page.to_svg().into_bytes()),
            Format::Pdf => page.to_pdf(),
            Format::Dxf => Ok(page.to_dxf().into_bytes()),
            _ => {
                let longer = page.size().into_iter().fold(0.0, f64::max);
                let wanted = pixels.map_or((longer * PRINT_DENSITY).min(LONGEST_USUAL_SIDE), f64::from);
                let [width, height] =
                    page.size().map(|side| (side / longer * wanted).round().max(wanted.min(1.0)) as u32);
                page.to_picture(width, height)?.to_png(&page)
            }
        }
    }

    fn names(&self) -> Vec<String> {
        self.bodies.iter().map(|body| body.name.to_owned()).collect()
    }

    fn single(&self) -> Result<Figure, String> {
        self.figure(self.options.view, self.section, [0, 1])
    }

    /// A level section makes the plan a floor plan; any other gets views of its own.
    fn sheet(&self) -> Result<Page, String> {
        let level = self.section.filter(|plane| plane.normal.z > 1.0 - PARALLEL);
        let upright = self.section.filter(|_| level.is_none());
        let count = if upright.is_some() { 8 } else { 6 };
        let figures = [
            self.figure(View::South, None, [0, count])?,
            self.figure(View::East, None, [1, count])?,
            self.figure(View::North, None, [2, count])?,
            self.figure(View::West, None, [3, count])?,
            self.figure(View::Plan, level, [4, count])?,
            self.figure(View::Iso, None, [5, count])?,
        ];
        let section = |plane: Plane| {
            let sign = |part: f64, otherwise: f64| if part == 0.0 { otherwise } else { part.signum() };
            let corner = Vector::new(sign(plane.normal.x, 1.0), sign(plane.normal.y, -1.0), sign(plane.normal.z, 1.0));
            let cut = self.figure(View::Direction(plane.normal), Some(plane), [6, count])?;
            let cutaway = self.figure(View::Direction(corner), Some(plane), [7, count])?;
            let named = |figure: Figure, caption: &str| Figure { caption: caption.into(), ..figure };
            Ok::<_, String>(([named(cut, "Section A–A"), named(cutaway, "Cut at A–A")], plane))
        };
        let (cut, Options { title, scale, .. }) = (upright.map(section).transpose()?, self.options);
        Ok(self.finished(Page::sheet(figures, cut, title, &self.names(), *scale)?, true))
    }

    /// `page` in colour if that is asked for, and `with_credits` for map data.
    fn finished(&self, mut page: Page, with_credits: bool) -> Page {
        page.credit(if with_credits { &self.model.credits } else { &[] });
        let colours = |body: &Subject| {
            let colour = |face: &geometry::Face| {
                let chosen = self.model.looks.get(&face.source).map(|look| look.material).unwrap_or_default();
                let own = || chosen.or_by_role(body.brep, face);
                let [red, green, blue, _] = body.fitting.map_or_else(own, Material::of_fitting).rgba();
                [red, green, blue]
            };
            body.brep.faces.iter().map(colour).collect()
        };
        page.set_colours(self.bodies.iter().filter(|_| self.options.colours).map(colours).collect());
        page
    }

    /// Draws the view that has `place` among `count`.
    fn figure(&self, view: View, section: Option<Plane>, [place, count]: [u8; 2]) -> Result<Figure, String> {
        let mut settings = Settings::new(camera(view, self.aspect)?);
        (settings.section, settings.hidden_lines) = (section, self.options.hidden_lines);
        (settings.crease_angle, settings.shadows) = (self.options.crease_angle, self.options.shadows);
        let breps: Vec<&Brep> = self.bodies.iter().map(|body| body.brep).collect();
        let report =
            |stage: Stage| (self.progress)((f32::from(place) + f32::from(stage as u8 + 1) / 4.0) / f32::from(count));
        let drawing = geometry::drawing::draw_with_lines(&breps, &self.lines, &settings, report);
        if drawing.regions.is_empty() && drawing.lines.is_empty() {
            return Err(
                if section.is_some() { "the section leaves nothing in view" } else { "nothing is in view" }.into()
            );
        }
        let (caption, projection) = describe(view, &settings);
        Ok(Figure { drawing, caption, projection })
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

fn camera(view: View, aspect: f64) -> Result<Camera, String> {
    let back = match view {
        View::Iso => Vector::new(1.0, -1.0, 1.0),
        View::Plan => Vector::z(),
        View::North => Vector::y(),
        View::East => Vector::x(),
        View::South => -Vector::y(),
        View::West => -Vector::x(),
        View::Direction(back) => back,
        View::Perspective { eye, target, field_of_view } => {
            let is_near = eye.iter().chain(target.iter()).all(|part| part.abs() <= LARGEST_COORDINATE);
            require(is_near, "the eye and its target must lie within 100,000 km of the origin")?;
            require((eye - target).norm() > 1e-6, "the eye and its target must be apart")?;
            require((0.1..=170.0).contains(&field_of_view), "the field of view lies between 0.1 and 170 degrees")?;
            require((1e-3..=1e3).contains(&aspect), "the picture's width over its height lies between 0.001 and 1000")?;
            return Ok(Camera::Perspective { eye, target, field_of_view, aspect });
        }
    };
    direction(back).map(Camera::Parallel).ok_or_else(|| "the view needs a direction".into())
}

/// What to write under a view, and what can be measured on it.
fn describe(view: View, settings: &Settings) -> (String, Projection) {
    let back = if let Camera::Parallel(back) = settings.camera { Some(back) } else { None };
    let projection = match back {
        None => Projection::Perspective,
        Some(back) if back.xy().norm() < PARALLEL && back.z > 0.0 => Projection::Plan,
        Some(back) if back.z.abs() < PARALLEL => Projection::Elevation,
        Some(_) => Projection::Axonometric,
    };
    let name = match (view, projection) {
        (View::Iso, _) => "Isometric",
        (View::North, _) => "North elevation",
        (View::East, _) => "East elevation",
        (View::South, _) => "South elevation",
        (View::West, _) => "West elevation",
        (_, Projection::Plan) => "Plan",
        (_, Projection::Elevation) => "Elevation",
        (_, Projection::Axonometric) => "Axonometric",
        (_, Projection::Perspective) => "Perspective",
    };
    let faces_cut = |plane: &Plane| back.is_some_and(|back| back.dot(&plane.normal) > 1.0 - PARALLEL);
    let caption = match settings.section {
        None => name.into(),
        Some(plane) if faces_cut(&plane) && projection == Projection::Plan => {
            format!("Floor plan at {:+.2}", plane.offset)
        }
        Some(plane) if faces_cut(&plane) => "Section".into(),
        Some(_) => format!("{name}, cut"),
    };
    (caption, projection)
}
