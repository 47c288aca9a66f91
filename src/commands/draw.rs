//! `planewright draw`: a drawing of a scene or model.

use geometry::{Plane, Point, Vector, direction};
use scene::{
    Model, Report,
    drawing::{self, View},
};

use crate::{Outcome, input::Input, output::Output, progress::with_bar};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// iso, plan, north, east, south, west, or the direction X,Y,Z from the model to the eye
    /// [default: iso, or facing the section]
    #[arg(long, value_parser = view, allow_hyphen_values = true, conflicts_with_all = ["eye", "sheet"])]
    view: Option<View>,
    /// Cut at a plane and fill the cut: z=1.2 for a floor plan, x=N or y=N for a section, or X,Y,Z:NX,NY,NZ for a
    /// point and the direction of the side to take away
    #[arg(long, value_name = "PLANE", value_parser = section, allow_hyphen_values = true)]
    section: Option<Section>,
    /// Lay plan, elevations and isometric on an A3 page; in a PDF, the plans and section of each constructed building follow
    #[arg(long)]
    sheet: bool,
    /// Give the closed bodies walls, roofs, floors and storeys, if the input has no construction of its own
    #[arg(long)]
    construct: bool,
    /// Draw the plan of this storey, with its rooms and dimensions; the lowest is 0
    #[arg(long, value_name = "N", conflicts_with_all = ["view", "section", "sheet", "eye"])]
    storey: Option<usize>,
    /// Give faces the colours of their materials
    #[arg(long, alias = "colors")]
    colours: bool,
    /// True scale, such as 1:100 [default: a standard scale that suits the page]
    #[arg(long, value_parser = drawing::parse_scale, conflicts_with = "eye")]
    scale: Option<f64>,
    /// The drawing's title [default: the name of INPUT]
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// Dash in the edges that are out of sight
    #[arg(long)]
    hidden_lines: bool,
    /// Draw cast shadows
    #[arg(long)]
    shadows: bool,
    /// Draw the buildings round the site too
    #[arg(long)]
    neighbours: bool,
    /// Draw no line between faces that meet at less than this
    #[arg(long, value_name = "DEGREES", default_value_t = drawing::Options::default().crease_angle)]
    crease_angle: f64,
    /// The longer side of a PNG [default: 10 to a millimetre of the page]
    #[arg(long, value_name = "N")]
    pixels: Option<u32>,
    /// Draw a perspective from this point
    #[arg(long, value_name = "X,Y,Z", value_parser = triple, allow_hyphen_values = true, conflicts_with = "sheet", help_heading = PERSPECTIVE)]
    eye: Option<Vector>,
    /// The point in the middle of the picture [default: the middle of the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = triple, allow_hyphen_values = true, requires = "eye", help_heading = PERSPECTIVE)]
    target: Option<Vector>,
    /// The angle from the picture's bottom to its top
    #[arg(long, value_name = "DEGREES", default_value_t = 45.0, requires = "eye", help_heading = PERSPECTIVE)]
    field_of_view: f64,
    /// The picture's width over its height
    #[arg(long, value_name = "RATIO", default_value_t = drawing::Options::default().aspect, requires = "eye", help_heading = PERSPECTIVE)]
    aspect: f64,
}

const PERSPECTIVE: &str = "Perspective";

#[derive(Clone, Copy)]
struct Section {
    plane: Plane,
    /// Whether the side to take away was left open, and so is the eye's.
    follows_eye: bool,
}

impl Options {
    pub fn run(self) -> Outcome {
        formats::drawing::Format::of(&self.output.path)?;
        if self
            .output
            .path
            .canonicalize()
            .is_ok_and(|out| self.input.path.canonicalize().is_ok_and(|input| input == out))
        {
            return Err(
                formats::FileError::new(&self.output.path, "is the input; give the drawing another name").into()
            );
        }
        let mut scene = self.input.open()?;
        scene.construction = scene.construction.or(self.construct.then(Default::default));
        let model = self.input.evaluate(&scene)?;
        with_bar("drawing", |progress| drawing::export(&model, &self.for_model(&model), &self.output.path, progress))?;
        self.output.report(&Report::of(&model), ())
    }

    fn for_model(&self, model: &Model) -> drawing::Options {
        let mut options = drawing::Options::default();
        let target = self.target.map(Point::from).or(model.bounds().map(|bounds| bounds.center())).unwrap_or_default();
        let perspective =
            self.eye.map(|eye| View::Perspective { eye: eye.into(), target, field_of_view: self.field_of_view });
        let facing = self.section.map(|section| View::Direction(section.plane.normal));
        options.view = perspective.or(self.view).or(facing).unwrap_or_default();
        options.section =
            self.section.map(
                |Section { plane, follows_eye }| {
                    if follows_eye && options.view.is_behind(&plane) { plane.flipped() } else { plane }
                },
            );
        let stem = || self.input.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        options.title = self.title.clone().unwrap_or_else(stem);
        (options.sheet, options.scale, options.hidden_lines) = (self.sheet, self.scale, self.hidden_lines);
        (options.crease_angle, options.pixels, options.aspect) = (self.crease_angle, self.pixels, self.aspect);
        (options.storey, options.colours) = (self.storey, self.colours);
        (options.shadows, options.neighbours) = (self.shadows, self.neighbours);
        options
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn triple(text: &str) -> Result<Vector, &'static str> {
    match text.split(',').map(number).collect::<Vec<_>>()[..] {
        [Some(x), Some(y), Some(z)] => Ok(Vector::new(x, y, z)),
        _ => Err("expected three numbers, X,Y,Z"),
    }
}

fn view(text: &str) -> Result<View, &'static str> {
    Ok(match text.trim().to_lowercase().as_str() {
        "iso" => View::Iso,
        "plan" => View::Plan,
        "north" => View::North,
        "east" => View::East,
        "south" => View::South,
        "west" => View::West,
        _ => {
            let back = triple(text).map_err(|_| "expected iso, plan, north, east, south, west or a direction X,Y,Z")?;
            View::Direction(direction(back).ok_or("a direction cannot be all zeros")?)
        }
    })
}

fn section(text: &str) -> Result<Section, &'static str> {
    const FORMS: &str = "expected x=N, y=N, z=N, or a point and a direction X,Y,Z:NX,NY,NZ";
    if let Some((point, normal)) = text.split_once(':') {
        let normal = direction(triple(normal)?).ok_or("a direction cannot be all zeros")?;
        return Ok(Section { plane: Plane::through(&triple(point)?.into(), normal), follows_eye: false });
    }
    let (axis, place) = text.split_once('=').ok_or(FORMS)?;
    // These are the sides that the isometric view looks at.
    let normal = match axis.trim() {
        "x" | "X" => Vector::x(),
        "y" | "Y" => -Vector::y(),
        "z" | "Z" => Vector::z(),
        _ => return Err(FORMS),
    };
    let plane = Plane { normal, offset: number(place).ok_or(FORMS)? * normal.sum() };
    Ok(Section { plane, follows_eye: normal.z == 0.0 })
}
