//! From a map's coordinates to metres, and back to a latitude.

use geometry::Point2;
use proj4rs::{Proj, adaptors::transform_xy};

use crate::import::Fault;

const DEGREES: &str = "+proj=longlat +ellps=WGS84";
const WEB_MERCATOR: &str = "+proj=merc +a=6378137 +b=6378137";

/// What a file's coordinates are.
#[derive(Debug, Clone, PartialEq, Default)]
pub(super) enum System {
    /// Longitude and latitude, or if they cannot be that, metres on a grid with no name.
    #[default]
    Degrees,
    /// Those of web maps, which are no true lengths.
    WebMercator,
    /// Metres on the grid of this name.
    Grid(String),
}

type Projection = Box<dyn Fn(Point2) -> Option<Point2>>;

fn defined(text: &str) -> Option<Proj> {
    Proj::from_proj_string(text).ok()
}

fn utm(zone: u32, is_south: bool) -> Option<Proj> {
    defined(&format!("+proj=utm +zone={zone} +ellps=WGS84{}", if is_south { " +south" } else { "" }))
}

/// The number in a name such as `EPSG:25832` or `urn:ogc:def:crs:EPSG::4326`, if it has just one.
pub(crate) fn epsg_code(name: &str) -> Option<u32> {
    let name = name.to_uppercase();
    name.trim().rsplit([':', '/']).next()?.parse().ok().filter(|_| name.matches("EPSG").count() == 1)
}

impl System {
    pub fn named(name: &str) -> Self {
        match epsg_code(name) {
            Some(3857 | 900_913) => Self::WebMercator,
            // These numbers are for longitudes and latitudes, whose datums mostly lie within metres of each other.
            Some(4000..5000) => Self::Degrees,
            None if name.contains("CRS84") => Self::Degrees,
            code => Self::Grid(code.map_or_else(|| name.to_owned(), |code| format!("EPSG:{code}"))),
        }
    }

    /// The name of a grid in metres that suits the place `middle`, and the way onto it.
    pub fn to_metres(&self, middle: Point2, warnings: &mut Vec<String>) -> Result<(Option<String>, Projection), Fault> {
        let to_radians: Projection = match self {
            Self::Grid(name) => return Ok((Some(name.clone()), Box::new(Some))),
            Self::Degrees if middle.coords.amax() > 360.0 => {
                warnings
                    .push("has coordinates that are no degrees, and names no system; they are taken as metres".into());
                return Ok((None, Box::new(Some)));
            }
            Self::Degrees if middle.y.abs() > 90.0 => {
                return Err(format!(
                    "has a latitude of {}; a position is longitude first, and then latitude",
                    middle.y
                ));
            }
            Self::Degrees => Box::new(|point| Some(point.map(f64::to_radians))),
            Self::WebMercator => between(defined(WEB_MERCATOR), defined("+proj=longlat +a=6378137 +b=6378137")),
        };
        let middle = to_radians(middle).ok_or("has coordinates that are nowhere on the earth")?.map(f64::to_degrees);
        let (zone, is_south) = (((middle.x + 180.0).rem_euclid(360.0) / 6.0) as u32 % 60 + 1, middle.y < 0.0);
        let to_grid = between(defined(DEGREES), utm(zone, is_south));
        let name = format!("EPSG:{}", zone + if is_south { 32700 } else { 32600 });
        Ok((Some(name), Box::new(move |point| to_grid(to_radians(point)?))))
    }
}

fn between(from: Option<Proj>, to: Option<Proj>) -> Projection {
    Box::new(move |point| {
        transform_xy(from.as_ref()?, to.as_ref()?, point.x, point.y).ok().map(|(x, y)| Point2::new(x, y))
    })
}

/// The latitude in degrees of a point in the system `code`, if that is a zone of UTM.
pub(crate) fn latitude(code: u32, point: Point2) -> Option<f64> {
    let grid = match code {
        32601..=32660 | 25828..=25838 | 26901..=26923 => utm(code % 100, false),
        32701..=32760 => utm(code % 100, true),
        _ => None,
    };
    Some(between(grid, defined(DEGREES))(point)?.y.to_degrees()).filter(|latitude| latitude.abs() <= 90.0)
}
