//! `planewright subdivide`: chamfers or rounds the edges of every body of the input.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use formats::FileError;
use geometry::{Point, tolerance::LARGEST_COORDINATE};
use scene::{
    Report,
    parts::finish::{Finish, Rounding, Scheme},
};
use serde_json::json;

use crate::{Outcome, input::Input, output::Output};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// How to cut
    #[arg(long, default_value = "combined")]
    #[arg(value_parser = PossibleValuesParser::new(Scheme::ALL.map(Scheme::name)).try_map(|name| name.parse::<Scheme>()))]
    scheme: Scheme,
    /// How many times to cut; each level makes four times the faces [default: 1 for a chamfer, else 2]
    #[arg(long, value_name = "N")]
    levels: Option<u32>,
    /// For cylinder, minimum and combined: the radius in metres
    #[arg(long, value_name = "R", value_parser = size)]
    radius: Option<f64>,
    /// For bisector: the metres from each corner
    #[arg(long, value_name = "L", value_parser = size)]
    distance: Option<f64>,
    /// For cut-width: the metres from each edge
    #[arg(long, value_name = "D", value_parser = size)]
    width: Option<f64>,
    /// For vector-sum: the share of each edge, such as 0.2
    #[arg(long, value_name = "A", value_parser = size)]
    alpha: Option<f64>,
    /// Cut only the edges at which the surface turns by at least this much, and those chosen by --edge
    #[arg(long, value_name = "DEGREES", value_parser = angle)]
    min_angle: Option<f64>,
    /// Cut only the edge nearest to this point, by its own size if one is given; repeatable
    #[arg(long = "edge", value_name = "X,Y,Z[,SIZE]", value_parser = edge, allow_hyphen_values = true)]
    edges: Vec<(Point, Option<f64>)>,
}

fn number_within(text: &str, least: f64, most: f64) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("give a finite number from {least} to {most}"))
}

fn size(text: &str) -> Result<f64, String> {
    number_within(text, 0.0, LARGEST_COORDINATE)
}

fn angle(text: &str) -> Result<f64, String> {
    number_within(text, 0.0, 180.0)
}

fn edge(text: &str) -> Result<(Point, Option<f64>), String> {
    let coordinate = |text: &str| number_within(text, -LARGEST_COORDINATE, LARGEST_COORDINATE);
    match text.split(',').collect::<Vec<_>>()[..] {
        [x, y, z, ref own @ ..] if own.len() <= 1 => {
            let near = Point::new(coordinate(x)?, coordinate(y)?, coordinate(z)?);
            Ok((near, own.first().copied().map(size).transpose()?))
        }
        _ => Err("give a point, and a size if you wish, such as 4,0,1.5 or 4,0,1.5,0.3".into()),
    }
}

impl Options {
    pub fn run(self) -> Outcome {
        let finish = self.finish()?;
        let mut model = self.input.evaluate(&self.input.open()?)?;
        finish.apply_to(&mut model);
        if let Some(error) = model.errors.first() {
            return Err(FileError::new(&self.input.path, &error.message).into());
        }
        let mut report = Report::of(&model);
        report.warnings.extend(scene::files::export(&self.output.path, &model)?);

        let rounding = Rounding::of(&model).unwrap_or_default();
        report.warnings.extend(rounding.shortfall(self.scheme.parameter().unwrap_or("cut")));
        let figures = json!({"limited": rounding.limited, "flipped_faces": rounding.flipped});
        self.output.report(&report, figures)
    }

    fn finish(&self) -> Result<Finish, String> {
        let (mut finish, scheme) = (Finish::new(self.scheme), self.scheme.name());
        let all_have_their_own =
            self.min_angle.is_none() && !self.edges.is_empty() && self.edges.iter().all(|(_, own)| own.is_some());
        let mut sizes =
            [("radius", self.radius), ("distance", self.distance), ("width", self.width), ("alpha", self.alpha)];
        // A missing flag is the more useful thing to hear of first.
        sizes.sort_by_key(|(flag, _)| self.scheme.parameter() != Some(flag));
        for (flag, size) in sizes {
            match (size, self.scheme.parameter() == Some(flag)) {
                (Some(size), true) => finish.set_size(size),
                (Some(_), false) => return Err(format!("--{flag} means nothing to --scheme {scheme}")),
                (None, true) if !all_have_their_own => return Err(format!("--scheme {scheme} needs --{flag}")),
                (None, _) => {}
            }
        }
        finish.set_levels(self.levels.unwrap_or(finish.levels()));
        finish.set_min_angle(self.min_angle);
        self.edges.iter().for_each(|&(near, size)| finish.add_edge_near(near, size));
        Ok(finish)
    }
}
