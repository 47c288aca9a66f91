//! The figures that `--json`, the socket and the panel give about a model.

use serde::Serialize;

use crate::{Body, Model, Rule, parts::finish::Rounding, schedule};

/// A model in figures.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether there are faces and no open edge.
    pub closed: bool,
    /// In cubic metres, summed over the bodies; none if open. Of a constructed one, only the material counts.
    pub volume: Option<f64>,
    /// In square metres.
    pub area: f64,
    /// How many faces there are.
    pub faces: usize,
    /// How many edges are not between exactly two faces.
    pub open_edges: usize,
    /// How many lines bound no face.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lines: Option<usize>,
    /// If there are any, their length in metres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line_length: Option<f64>,
    /// How many buildings stand round the site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub neighbours: Option<usize>,
    /// If anything is rounded, the share of the cut edges' length that got the full radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub full_share: Option<f64>,
    /// Everything that the user should know.
    pub warnings: Vec<String>,
    /// One entry for each face element, in the file's order.
    elements: Vec<ElementReport>,
    /// In a scene that joins, one entry for each building.
    #[serde(skip_serializing_if = "Option::is_none")]
    bodies: Option<Vec<BodyReport>>,
    /// The storeys and rooms of those that are constructed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    buildings: Vec<schedule::Building>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct ElementReport {
    area: f64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    turned: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct BodyReport {
    name: String,
    volume: Option<f64>,
    area: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<Rule>,
}

impl Report {
    /// Measures `model`.
    pub fn of(model: &Model) -> Self {
        let breps = || model.bodies.iter().map(|body| &body.brep);
        let faces = breps().map(|brep| brep.faces.len()).sum();
        let open: Vec<usize> = breps().map(|brep| brep.edges().open().count()).collect();
        let open_edges = open.iter().sum();
        let listed = |(body, &open): (&Body, &usize)| {
            let (name, volume) = (body.name.clone(), (open == 0).then(|| body.brep.volume()));
            (!body.brep.faces.is_empty()).then(|| BodyReport { name, volume, area: body.brep.area(), rule: body.rule })
        };
        let element = |(index, &area): (usize, &f64)| ElementReport { area, turned: model.turned.contains(&index) };
        let closed = faces > 0 && open_edges == 0;
        let mut warnings: Vec<String> =
            model.errors.iter().chain(&model.warnings).map(|problem| problem.message.clone()).collect();
        let lines = Some(model.lines().count()).filter(|&count| count > 0);
        if faces == 0 && lines.is_none() && model.neighbours.is_empty() {
            warnings.push("the model has no faces".into());
        } else if open_edges > 0 {
            warnings.push(format!("the model is open along {open_edges} edges, so it has no volume"));
        }
        Self {
            closed,
            volume: closed.then(|| breps().map(|brep| brep.volume()).sum()),
            area: breps().fold(0.0, |sum, brep| sum + brep.area()),
            faces,
            open_edges,
            lines,
            neighbours: Some(model.neighbours.len()).filter(|&count| count > 0),
            line_length: lines.map(|_| model.lines().map(|[from, to]| (to - from).norm()).sum()),
            full_share: Rounding::of(model).map(|rounding| rounding.full_share),
            warnings,
            buildings: schedule::of(model),
            elements: model.element_areas.iter().enumerate().map(element).collect(),
            bodies: model.is_joined.then(|| model.bodies.iter().zip(&open).filter_map(listed).collect()),
        }
    }
}
