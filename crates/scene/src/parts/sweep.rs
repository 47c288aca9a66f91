//! A curved surface between two rails.

use geometry::{
    Point, Problem, Source,
    brep::Defect,
    sketch::{self, Closing},
    tolerance::COINCIDENT,
};
use serde::{Deserialize, Serialize};

use super::{Built, Finish};
use crate::check::{self, Checked};

/// A curved surface between two rails.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sweep {
    /// What the user calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it touches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<String>,
    /// The control points of the two rails.
    pub rails: [Vec<Point>; 2],
    /// For each pair of rail points, control points from rail 1 to rail 2.
    pub sections: Vec<Vec<Point>>,
    /// How many pieces each arc is cut into.
    #[serde(default = "default_steps")]
    pub steps: usize,
    /// Whether a base and two ends make it a solid.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub capped: bool,
    /// Makes it a shell this thick.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub thickness: Option<f64>,
    /// Rounding for this body alone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub finish: Vec<Finish>,
}

fn default_steps() -> usize {
    8
}

impl Sweep {
    /// An open surface.
    pub fn new(rails: [Vec<Point>; 2], sections: Vec<Vec<Point>>) -> Self {
        Self {
            name: None,
            building: None,
            rails,
            sections,
            steps: default_steps(),
            capped: false,
            thickness: None,
            finish: Vec::new(),
        }
    }

    /// Every control point of rails and sections. A section's ends repeat its rail points.
    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.rails.iter_mut().chain(&mut self.sections).flatten()
    }

    pub(crate) fn check(&self) -> Checked {
        for (field, lines) in [("rails", &self.rails[..]), ("sections", &self.sections)] {
            check::each(field, lines, |line| line.iter().try_for_each(|point| check::point("", point)))?;
        }
        self.thickness.map_or(Ok(()), |thickness| check::length("thickness", thickness))?;
        check::require(!self.capped || self.thickness.is_none(), "capped", || {
            "give caps or a thickness, not both".into()
        })?;
        check::each("finish", &self.finish, Finish::check)
    }

    pub(crate) fn build(&self, index: usize) -> Built {
        let source = Source::Sweep(index);
        let closing =
            self.thickness.map_or(if self.capped { Closing::Caps } else { Closing::None }, Closing::Thickness);
        let brep = match sketch::sweep(&self.rails, &self.sections, self.steps, closing, source) {
            Ok(brep) => brep,
            Err(error) => return Built::failed(Problem::about(source, format!("has no surface: {error}"))),
        };
        let defect = if closing == Closing::None { None } else { brep.validate(COINCIDENT).err() };
        let warning = defect.map(|defect| match defect {
            Defect::Pierced { at, .. } => {
                Problem { marks: vec![[at, at]], ..Problem::about(source, "passes through itself") }
            }
            other => Problem::about(source, format!("is not a sound solid: {other}")),
        });
        Built { warnings: warning.into_iter().collect(), ..Built::of(brep) }
    }
}
