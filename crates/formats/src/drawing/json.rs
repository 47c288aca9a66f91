//! One view's regions and edges as JSON.

use geometry::{
    Brep, Point2, Surface, Vector,
    drawing::{Drawing, LineKind},
};
use serde::Serialize;

use crate::export::NamedBody;

#[derive(Serialize)]
struct File<'a> {
    version: u32,
    title: &'a str,
    regions: Vec<Region<'a>>,
    edges: Vec<Edge>,
}

#[derive(Serialize)]
struct Region<'a> {
    rings: Vec<&'a [Point2]>,
    normal: Vector,
    body: &'a str,
    face: Option<usize>,
    source: Option<String>,
    surface: &'static str,
}

#[derive(Serialize)]
struct Edge {
    points: Vec<Point2>,
    visible: bool,
    kind: &'static str,
}

/// The drawing of `bodies` as a JSON file, in metres.
pub fn to_json(drawing: &Drawing, title: &str, bodies: &[NamedBody]) -> Result<Vec<u8>, String> {
    let regions = drawing.regions.iter().filter_map(|region| {
        let NamedBody { name, brep: Brep { faces, .. } } = bodies.get(region.body)?;
        let face = region.face.and_then(|face| faces.get(face));
        Some(Region {
            rings: region.rings.iter().map(|ring| &ring.points[..]).collect(),
            normal: region.normal,
            body: name,
            face: region.face,
            source: face.map(|face| face.source.to_string()),
            surface: match face.map(|face| face.surface) {
                None => "cut",
                Some(Surface::Flat) => "flat",
                Some(Surface::Cylinder { .. }) => "cylinder",
                Some(Surface::Sphere { .. }) => "sphere",
                Some(Surface::Cone { .. }) => "cone",
                Some(_) => "smooth",
            },
        })
    });
    let edges = drawing.lines.iter().map(|line| Edge {
        points: line.trace.walk().collect(),
        visible: line.kind != LineKind::Hidden,
        kind: match line.kind {
            LineKind::Hidden => "hidden",
            LineKind::Crease => "crease",
            LineKind::Outline => "outline",
            LineKind::Profile => "profile",
            LineKind::Cut => "cut",
        },
    });
    let file = File { version: 1, title, regions: regions.collect(), edges: edges.collect() };
    let mut bytes = serde_json::to_vec(&file).map_err(|error| error.to_string())?;
    bytes.push(b'\n');
    Ok(bytes)
}
