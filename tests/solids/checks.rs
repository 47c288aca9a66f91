//! Ways to build a scene, and checks of the result that share no code with what made it.

use std::collections::HashMap;

use geometry::{Brep, Face, Source};
use scene::{Evaluator, Model, Report, Scene};
use serde_json::{Value, json};

use crate::common::Folder;

/// A file of `cases`.
pub fn case(name: &str) -> Value {
    let path = format!("{}/tests/solids/cases/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

pub fn block(min: [f64; 3], max: [f64; 3]) -> Value {
    json!({"box": {"min": min, "max": max}})
}

pub fn cylinder(position: [f64; 3], axis: [f64; 3], radius: f64) -> Value {
    json!({"cylinder": {"position": position, "axis": axis, "radius": radius}})
}

pub fn add(elements: &[Value]) -> Value {
    json!({"elements": elements})
}

pub fn cut(elements: &[Value]) -> Value {
    json!({"mode": "cut", "elements": elements})
}

pub fn evaluate(scene: &Value) -> Model {
    Evaluator::default().evaluate(&Scene::from_json(&scene.to_string()).unwrap())
}

/// Twisted faces are split, so that the test for piercing can be exact.
pub fn triangulated(brep: &Brep) -> Brep {
    let triangles = brep.faces.iter().flat_map(|face| brep.triangulate(face));
    let faces = triangles.map(|ring| Face::flat(ring.to_vec(), Source::Floor)).collect();
    Brep { faces, vertices: brep.vertices.clone() }
}

/// The one body of a scene, which must be a valid solid, and the report on it.
#[track_caller]
pub fn solid(scene: &Value) -> (Brep, Report) {
    let model = evaluate(scene);
    let bodies: Vec<&Brep> =
        model.bodies.iter().map(|body| &*body.brep).filter(|brep| !brep.faces.is_empty()).collect();
    assert_eq!((bodies.len(), &model.errors), (1, &vec![]));
    assert_eq!(triangulated(bodies[0]).validate(1e-6), Ok(()));
    (bodies[0].clone(), Report::of(&model))
}

/// As [`solid`], with no warning.
#[track_caller]
pub fn clean_solid(scene: &Value) -> Brep {
    let (brep, report) = solid(scene);
    assert_eq!(report.warnings, [""; 0]);
    brep
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}

/// The scene drawn with these flags, as the text of `output`.
pub fn drawn(scene: &Value, flags: &str, output: &str) -> String {
    let folder = Folder::new();
    folder.write("in.json", scene.to_string()).report(&format!("draw in.json -o {output} {flags}"));
    folder.read(output)
}

/// The lines of a plan, each with its kind.
pub fn plan_lines(scene: &Value) -> Vec<(String, Vec<[f64; 2]>)> {
    let drawing: Value = serde_json::from_str(&drawn(scene, "--view plan", "out.json")).unwrap();
    let line =
        |edge: &Value| (edge["kind"].as_str().unwrap().into(), serde_json::from_value(edge["points"].clone()).unwrap());
    drawing["edges"].as_array().unwrap().iter().map(line).collect()
}

/// The volume of a binary STL, if welded by position it is manifold and has no collapsed triangle.
pub fn stl_volume(bytes: &[u8]) -> Result<f64, String> {
    let (mut onward, mut volume) = (HashMap::new(), 0.0);
    for facet in bytes[84..].chunks(50) {
        let number = |at: usize| f32::from_le_bytes(facet[4 * at..4 * at + 4].try_into().unwrap()) + 0.0;
        let corners = [3, 6, 9].map(|first| [first, first + 1, first + 2].map(number));
        let [a, b, c] = corners.map(|corner| geometry::Vector::from(corner.map(f64::from)));
        if (b - a).cross(&(c - a)).norm() == 0.0 {
            return Err(format!("the triangle {corners:?} has collapsed"));
        }
        volume += a.dot(&b.cross(&c)) / 6.0;
        for first in 0..3 {
            let [at, next, last] = [0, 1, 2].map(|step| corners[(first + step) % 3].map(f32::to_bits));
            if onward.insert([at, next], last).is_some() {
                return Err(format!("an edge from {:?} has over two triangles", corners[first]));
            }
        }
    }
    let mut valences = HashMap::new();
    onward.keys().for_each(|[at, _]| *valences.entry(*at).or_insert(0) += 1);
    for &[at, first] in onward.keys() {
        let fan = std::iter::successors(onward.get(&[at, first]), |&&next| onward.get(&[at, next]));
        if fan.take(valences[&at]).position(|&next| next == first) != Some(valences[&at] - 1) {
            return Err(format!("the surface is open or pinched at {:?}", at.map(f32::from_bits)));
        }
    }
    Ok(volume)
}

/// The scene as STL, which must be written without a warning.
#[track_caller]
pub fn as_stl(scene: &Value) -> Vec<u8> {
    let folder = Folder::new();
    assert_eq!(folder.write("in.json", scene.to_string()).report("build in.json -o out.stl")["warnings"], json!([]));
    std::fs::read(folder.path("out.stl")).unwrap()
}
