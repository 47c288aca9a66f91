//! The parts of a CityJSON file that hold shape.

use std::collections::BTreeMap;

use geometry::Point;
use serde::Deserialize;
use serde_json::Value;

use crate::import::{Fault, words::quoted};

/// A CityJSON object, or one feature of a sequence.
#[derive(Deserialize)]
pub(super) struct Document {
    #[serde(rename = "type")]
    kind: String,
    #[serde(rename = "CityObjects", default)]
    pub objects: BTreeMap<String, CityObject>,
    /// In map coordinates, once read.
    #[serde(default)]
    pub vertices: Vec<Point>,
    transform: Option<Transform>,
    #[serde(default)]
    metadata: Value,
    #[serde(rename = "geometry-templates")]
    pub templates: Option<Templates>,
    /// The line that it starts on.
    #[serde(skip)]
    pub line: usize,
}

#[derive(Deserialize, Clone, Copy)]
struct Transform {
    scale: geometry::Vector,
    translate: Point,
}

#[derive(Deserialize)]
pub(super) struct Templates {
    pub templates: Vec<Geometry>,
    #[serde(rename = "vertices-templates")]
    pub vertices: Vec<Point>,
}

#[derive(Deserialize)]
pub(super) struct CityObject {
    #[serde(rename = "type")]
    pub kind: String,
    pub geometry: Option<Vec<Geometry>>,
    pub children: Option<Vec<String>>,
}

#[derive(Deserialize)]
pub(super) struct Geometry {
    #[serde(rename = "type")]
    pub kind: String,
    /// A number before version 1.1, and text since.
    #[serde(default)]
    pub lod: Value,
    pub boundaries: Value,
    pub template: Option<usize>,
    /// Row by row.
    #[serde(rename = "transformationMatrix")]
    pub matrix: Option<[f64; 16]>,
}

impl Document {
    pub fn reference_system(&self) -> Option<String> {
        self.metadata["referenceSystem"].as_str().map(str::to_owned)
    }
}

/// The one document of CityJSON, or the header and features of CityJSONSeq.
pub(super) fn parse(text: &str) -> Result<Vec<Document>, Fault> {
    let mut stream = serde_json::Deserializer::from_str(text).into_iter::<Document>();
    let mut documents: Vec<Document> = Vec::new();
    let mut transform = None;
    let (mut counted, mut line) = (0, 1);
    loop {
        let start = text.len() - text[stream.byte_offset()..].trim_start().len();
        line += text[counted..start].matches('\n').count();
        counted = start;
        let Some(document) = stream.next() else { return Ok(documents) };
        let mut document = Document { line, ..document.map_err(|error| error.to_string())? };
        match document.kind.as_str() {
            "CityJSON" => transform = document.transform,
            "CityJSONFeature" if !documents.is_empty() => {}
            "CityJSONFeature" => {
                return Err(format!(
                    "line {line}: the \"CityJSON\" line that gives the features their scale and place is missing"
                ));
            }
            other => {
                return Err(format!("line {line}: JSON of type {} is neither a scene nor CityJSON", quoted(other)));
            }
        }
        if let Some(Transform { scale, translate }) = transform {
            document.vertices.iter_mut().for_each(|point| *point = translate + point.coords.component_mul(&scale));
        }
        documents.push(document);
    }
}
