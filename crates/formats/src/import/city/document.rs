//! The parts of a CityJSON file that hold shape.

use std::collections::BTreeMap;

use geometry::Point;
use serde::{
    Deserialize, Deserializer,
    de::{Error, SeqAccess, Visitor},
};
use serde_json::{Value, value::RawValue};

use crate::import::{Fault, words::quoted};

/// A CityJSON object, or one feature of a sequence.
#[derive(Deserialize)]
pub(super) struct Document<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(rename = "CityObjects", default, borrow)]
    pub objects: BTreeMap<String, CityObject<'a>>,
    /// In map coordinates, once read.
    #[serde(default, deserialize_with = "points")]
    pub vertices: Vec<Point>,
    transform: Option<Transform>,
    #[serde(default)]
    metadata: Value,
    #[serde(rename = "geometry-templates", borrow)]
    pub templates: Option<Templates<'a>>,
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
pub(super) struct Templates<'a> {
    #[serde(borrow)]
    pub templates: Vec<Geometry<'a>>,
    #[serde(rename = "vertices-templates", deserialize_with = "points")]
    pub vertices: Vec<Point>,
}

#[derive(Deserialize)]
pub(super) struct CityObject<'a> {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(borrow)]
    pub geometry: Option<Vec<Geometry<'a>>>,
    pub children: Option<Vec<String>>,
}

#[derive(Deserialize)]
pub(super) struct Geometry<'a> {
    #[serde(rename = "type")]
    pub kind: String,
    /// A number before version 1.1, and text since.
    #[serde(default)]
    pub lod: Value,
    /// Left as text, since those of a whole city would fill the memory, and few may be asked for.
    #[serde(borrow)]
    boundaries: &'a RawValue,
    pub template: Option<usize>,
    /// Row by row.
    #[serde(rename = "transformationMatrix")]
    pub matrix: Option<[f64; 16]>,
}

impl Geometry<'_> {
    pub fn boundaries(&self) -> Result<Value, String> {
        serde_json::from_str(self.boundaries.get()).map_err(|error| format!("{error} of its boundaries"))
    }

    /// How many indices its boundaries hold, if they are sound.
    pub fn corner_count(&self) -> usize {
        self.boundaries.get().bytes().filter(|&byte| byte == b',').count() + 1
    }
}

/// A list of points. It has no limit, since few may be asked for, so it may run out of memory.
fn points<'a, D: Deserializer<'a>>(text: D) -> Result<Vec<Point>, D::Error> {
    struct Points;

    impl<'a> Visitor<'a> for Points {
        type Value = Vec<Point>;

        fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
            out.write_str("a list of vertices")
        }

        fn visit_seq<List: SeqAccess<'a>>(self, mut list: List) -> Result<Vec<Point>, List::Error> {
            let mut points = Vec::new();
            while let Some(point) = list.next_element()? {
                points.try_reserve(1).map_err(|_| Error::custom("there are more vertices than memory"))?;
                points.push(point);
            }
            points.shrink_to_fit();
            Ok(points)
        }
    }
    text.deserialize_seq(Points)
}

impl Document<'_> {
    pub fn reference_system(&self) -> Option<String> {
        self.metadata["referenceSystem"].as_str().map(str::to_owned)
    }
}

/// The one document of CityJSON, or the header and features of CityJSONSeq.
pub(super) fn parse(text: &str) -> Result<Vec<Document<'_>>, Fault> {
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
