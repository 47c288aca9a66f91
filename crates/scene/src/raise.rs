//! Makes buildings of a scene's outlines: those of its lines, and those of its map.

use geometry::{
    Point2, Problem,
    outline::{self, Outline},
};

use crate::{
    Scene,
    parts::{Group, Node, Roof, roof::Shape},
};

/// How to raise outlines. Start from [`Options::default`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How high the walls are. With none, a map's buildings keep their own, and lines get a storey's.
    pub height: Option<f64>,
    /// The roof. With none it is flat, unless a map's buildings keep their own heights.
    pub shape: Option<Shape>,
    /// In degrees.
    pub pitch: Option<f64>,
    /// The widest gap or overshoot that is mended, in metres.
    pub tolerance: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { height: None, shape: None, pitch: None, tolerance: 0.05 }
    }
}

impl Options {
    fn applied_to(&self, own: Roof) -> Roof {
        let own = self.height.map_or(own, |height| Roof { height, ..Roof::default() });
        let own = self.shape.map_or(own, |shape| Roof { shape, height: own.height, base: own.base, ..Roof::default() });
        Roof { pitch: self.pitch.unwrap_or(own.pitch), ..own }
    }
}

/// Replaces the lines and neighbours of `scene` by walls under roofs, and gives the warnings.
///
/// Each outline is a building of its own name, so the houses of a terrace stay apart.
pub fn raise(scene: &mut Scene, options: &Options) -> Result<Vec<Problem>, String> {
    let roof = options.applied_to(Roof::default());
    roof.check().map_err(|fault| format!("cannot be raised: the {} {}", fault.place, fault.cause))?;
    // A frame that stands in space is a plan only if there is no other.
    let has_plan = scene.wireframes.iter().any(|frame| frame.drawing) || !scene.neighbours.is_empty();
    let is_plan = |frame: &crate::parts::Wireframe| frame.drawing || !has_plan;
    let lines = scene.wireframes.iter().filter(|frame| is_plan(frame)).flat_map(|frame| frame.lines());
    let lines: Vec<[Point2; 2]> = lines.map(|ends| ends.map(|end| end.xy())).collect();
    let outline::Found { outlines, problems } = outline::find(&lines, options.tolerance)?;
    if outlines.is_empty() && scene.neighbours.is_empty() {
        let causes = problems.iter().take(3).map(|problem| format!("; {}", problem.message));
        let what = if lines.is_empty() { "has no lines to raise" } else { "has no closed outline to raise" };
        return Err([what.to_owned()].into_iter().chain(causes).collect());
    }
    let is_alone = outlines.len() == 1 && scene.neighbours.is_empty();
    let named = |(index, outline): (usize, &Outline)| Group {
        building: (!is_alone).then(|| format!("building {}", index + 1)),
        ..Group::raised(outline, roof)
    };
    let mut groups = Vec::from_iter(outlines.iter().enumerate().map(named));
    for mut neighbour in std::mem::take(&mut scene.neighbours) {
        neighbour.roof = options.applied_to(neighbour.roof);
        groups.extend(neighbour.editable());
    }
    let count = scene.wireframes.len();
    scene.wireframes.retain(|frame| !is_plan(frame));
    let is_renumbered = |source| match source {
        geometry::Source::Wireframe(_) => scene.wireframes.len() < count,
        other => matches!(other, geometry::Source::Neighbour(_)),
    };
    let looks = Vec::from_iter(scene.looks.iter().filter(|look| !is_renumbered(look.entry().0)).cloned());
    if scene.elements.is_empty() && scene.meshes.is_empty() {
        scene.join = true;
        scene.set_trimming(crate::Trimming::Auto);
    }
    scene.looks = looks;
    scene.elements.extend(groups.into_iter().map(Node::Group));
    scene.check().map_err(|fault| format!("cannot be raised: {fault}"))?;
    Ok(problems)
}
