//! Ties a scene to a map.

use geometry::Point;
use serde::{Deserialize, Serialize};

use super::map::projection;

/// Where a scene lies on a map. The scene's axes are the map's.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Georeference {
    /// The coordinate reference system, as CityJSON names it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reference_system: Option<String>,
    /// The map coordinates of the scene's origin.
    pub origin: Point,
    /// The map's unit of length, in metres.
    #[serde(default = "one_metre")]
    pub unit: f64,
}

fn one_metre() -> f64 {
    1.0
}

impl Georeference {
    /// A place on a map in metres.
    pub fn new(reference_system: Option<String>, origin: Point) -> Self {
        Self { reference_system, origin, unit: one_metre() }
    }

    /// The EPSG number of its reference system, if that is named by just one.
    pub(crate) fn epsg_code(&self) -> Option<u32> {
        projection::epsg_code(self.reference_system.as_ref()?)
    }

    /// The latitude of the scene's origin in degrees, if the map is a zone of UTM.
    pub fn latitude(&self) -> Option<f64> {
        projection::latitude(self.epsg_code()?, self.origin.xy())
    }

    /// The map coordinates of a point of the scene.
    pub fn to_map(&self, point: &Point) -> Point {
        self.origin + point.coords / self.unit
    }
}
