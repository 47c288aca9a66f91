//! The scene as it is saved.

use std::collections::BTreeMap;

use formats::import::Georeference;
use geometry::Source;
use serde::{Deserialize, Serialize};

use crate::{
    check::{self, Checked},
    parts::{Finish, Look, Mesh, Node, Opening, PartLook, Segment, Sweep, Wireframe, elements, look},
};

/// How face elements become a building.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rule {
    /// Two-sided sheets trim each other, nearest first. The result may be open.
    #[default]
    Sheets,
    /// Elements have an outside, and the result is always closed.
    Solid,
}

/// Everything that a user made. Start from [`Scene::default`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a scene, as a JSON object")]
#[non_exhaustive]
pub struct Scene {
    /// Where a text editor finds the JSON Schema. It is kept, and never followed.
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    schema: Option<String>,
    version: u64,
    /// How the face elements are trimmed.
    pub rule: Rule,
    /// Face elements are cut to |x|, |y| ≤ extent and 0 ≤ z ≤ extent.
    pub extent: f64,
    /// Face elements and their groups.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub elements: Vec<Node>,
    /// Edges that become solids.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub wireframes: Vec<Wireframe>,
    /// Bodies given face by face.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub meshes: Vec<Mesh>,
    /// The added and cut pieces of the CSG body.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub segments: Vec<Segment>,
    /// Doors, windows and arches.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub openings: Vec<Opening>,
    /// Curved surfaces between two rails.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sweeps: Vec<Sweep>,
    /// The materials of parts, and which are hidden or locked.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub looks: Vec<PartLook>,
    /// Rounding for the body that the face elements make.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub elements_finish: Vec<Finish>,
    /// Rounding for the body that the segments make.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub segments_finish: Vec<Finish>,
    /// Rounding for every closed body, after its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub finish: Vec<Finish>,
    /// Where the scene lies on a map, if it came from a city model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub georeference: Option<Georeference>,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            schema: None,
            version: Self::VERSION,
            rule: Rule::default(),
            extent: 100.0,
            elements: Vec::new(),
            wireframes: Vec::new(),
            meshes: Vec::new(),
            segments: Vec::new(),
            openings: Vec::new(),
            sweeps: Vec::new(),
            looks: Vec::new(),
            elements_finish: Vec::new(),
            segments_finish: Vec::new(),
            finish: Vec::new(),
            georeference: None,
        }
    }
}

impl Scene {
    /// The version of the file that is written, and the newest that is read.
    pub const VERSION: u64 = 1;

    /// The range of `extent`. Beyond it, rounding error would near the tolerance of trimming.
    pub const EXTENTS: std::ops::RangeInclusive<f64> = 1e-3..=1e6;

    /// The look of each part that has an entry in `looks`; the last entry counts.
    pub fn looks_by_source(&self) -> BTreeMap<Source, Look> {
        self.looks.iter().map(PartLook::entry).collect()
    }

    /// Finds the first value that a scene may not hold.
    pub fn check(&self) -> Checked {
        check::require(Self::EXTENTS.contains(&self.extent), "extent", || {
            format!("must be from {} to {} m, not {}", Self::EXTENTS.start(), Self::EXTENTS.end(), self.extent)
        })?;
        if let Some(map) = &self.georeference {
            check::point("georeference.origin", &map.origin)?;
            check::length("georeference.unit", map.unit)?;
        }
        let elements = elements::check(&self.elements)?;
        check::each("wireframes", &self.wireframes, Wireframe::check)?;
        check::each("meshes", &self.meshes, Mesh::check)?;
        check::each("segments", &self.segments, Segment::check)?;
        check::each("openings", &self.openings, |opening| opening.check(elements))?;
        check::each("sweeps", &self.sweeps, Sweep::check)?;
        look::check(self, elements)?;
        check::each("elements_finish", &self.elements_finish, Finish::check)?;
        check::each("segments_finish", &self.segments_finish, Finish::check)?;
        check::each("finish", &self.finish, Finish::check)
    }
}
