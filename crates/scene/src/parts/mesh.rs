//! Bodies given face by face.

use geometry::{Brep, Face, Point, Source};
use serde::{Deserialize, Serialize};

use super::{Built, Finish};
use crate::check::{self, Checked};

/// Polygons over shared vertices.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Mesh {
    /// What the user calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it touches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<String>,
    /// The corners.
    pub vertices: Vec<Point>,
    /// For each face its outer ring, counter-clockwise from outside, and then its holes.
    pub faces: Vec<Vec<Vec<usize>>>,
    /// Rounding for this body alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub finish: Vec<Finish>,
}

impl Mesh {
    /// The faces of `brep`, without their sources and surfaces.
    pub fn from_brep(brep: &Brep) -> Self {
        let faces = brep.faces.iter().map(|face| face.rings().cloned().collect()).collect();
        Self { vertices: brep.vertices.clone(), faces, ..Self::default() }
    }

    pub(crate) fn check(&self) -> Checked {
        check::each("vertices", &self.vertices, |point| check::point("", point))?;
        check::each("faces", &self.faces, |rings| {
            check::require(!rings.is_empty(), "", || "a face needs an outer ring".into())?;
            rings.iter().try_for_each(|ring| {
                check::require(ring.len() >= 3, "", || format!("a ring needs three vertices, not {}", ring.len()))?;
                ring.iter().try_for_each(|&vertex| check::index("", vertex, self.vertices.len(), "vertices"))
            })
        })?;
        check::each("finish", &self.finish, Finish::check)
    }

    pub(crate) fn build(&self, index: usize) -> Built {
        let face = |rings: &Vec<Vec<usize>>| {
            let (outer, holes) = rings.split_first()?;
            Some(Face { holes: holes.to_vec(), ..Face::flat(outer.clone(), Source::Mesh(index)) })
        };
        Built::of(Brep { vertices: self.vertices.clone(), faces: self.faces.iter().filter_map(face).collect() })
    }
}
