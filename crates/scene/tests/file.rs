//! Reading and writing the scene file.

use std::sync::Arc;

use planewright_scene::{
    Evaluator, Origin, Scene,
    parts::{Material, Node},
};

const HOUSE: &str = include_str!("samples/version-1-house.json");

#[test]
fn a_scene_survives_saving_to_the_last_bit() {
    let mut scene = Scene::from_json(HOUSE).unwrap();
    let Node::Element(element) = &mut scene.elements[0] else { panic!("the sample starts with an element") };
    element.position.x = 0.1 + 0.2;
    element.name = Some("南の壁 \"A\"\n".into());
    assert_eq!(Scene::from_json(&scene.to_json()), Ok(scene));
}

#[test]
fn each_fault_is_named_with_its_place() {
    let with = |element: &str| format!(r#"{{"version": 1, "elements": [{element}]}}"#);
    let cases = [
        (with(r#"{"position": [0, 0, 0], "normal": [0, 0, 0]}"#), "elements[0].normal: has no direction"),
        (with(r#"{"position": [1e999, 0, 0], "normal": [0, 0, 1]}"#), "elements[0].position[0]: number out of range"),
        (with(r#"{"position": [1e12, 0, 0], "normal": [0, 0, 1]}"#), "elements[0].position: coordinates must be"),
        (with(r#"{"position": [0, 0], "normal": [0, 0, 1]}"#), "elements[0].position: invalid length 2"),
        (with(r#"{"position": [0, 0, 0], "normol": [0, 0, 1]}"#), "elements[0].normol: unknown field `normol`"),
        (with(r#"{"position": [0, 0, 0]}"#), "elements[0]: missing field `normal`"),
        (with(r#"{"group": [{"group": []}]}"#), "elements[0].group[0].group: is empty"),
        (
            r#"{"version": 1, "meshes": [{"faces": [[[0, 1, 2]]]}]}"#.into(),
            "meshes[0].faces[0]: index 0 is out of range",
        ),
        (r#"{"version": 3, "storeys": 3}"#.into(), "version: 3 is newer"),
        (r#"{"version": 1, "extent": 0}"#.into(), "extent: must be from"),
        ("{\"version\": 1,\n}".into(), "trailing comma at line 2 column 1"),
        ("{}".into(), "version: is missing"),
        ("[1]".into(), "line 1: a scene is a JSON object"),
    ];
    for (text, expected) in cases {
        let message = Scene::from_json(&text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{text} gave: {message}");
    }
}

#[test]
fn only_the_changed_body_is_made_again() {
    let mut scene = Scene::from_json(HOUSE).unwrap();
    let mut evaluator = Evaluator::default();
    let before = evaluator.evaluate(&scene);
    scene.elements.pop();
    let after = evaluator.evaluate(&scene);
    let is_kept = |origin| Arc::ptr_eq(&before.body(origin).unwrap().brep, &after.body(origin).unwrap().brep);
    assert_eq!((is_kept(Origin::Elements), is_kept(Origin::Mesh(0))), (false, true));
}

#[test]
fn sweeps_and_looks_of_version_1_open_whole() {
    let scene = Scene::from_json(include_str!("samples/version-1-sweeps-and-looks.json")).unwrap();
    let looks: Vec<_> =
        scene.looks_by_source().into_values().map(|look| (look.material, look.hidden, look.locked)).collect();
    assert_eq!(looks, [(Material::Brick, true, false), (Material::Colour([10, 20, 30]), false, true)]);
    let model = Evaluator::default().evaluate(&scene);
    // Half of a regular polygon of 16 sides in the unit circle, 4 m long.
    assert!((model.bodies[0].brep.volume() - 16.0 * (std::f64::consts::PI / 8.0).sin()).abs() < 1e-12);
    assert!(model.bodies[1].brep.is_closed());
    assert_eq!(Scene::from_json(&scene.to_json()), Ok(scene));
}

#[test]
fn names_in_another_code_page_get_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let warnings = |name: &[u8]| {
        let path = folder.path().join("scene.json");
        std::fs::write(&path, [br#"{"version": 1, "meshes": [{"name": ""#, name, br#""}]}"#].concat()).unwrap();
        planewright_scene::files::open_with(&path, &Default::default()).unwrap().warnings
    };
    let cyrillic = warnings(b"\xf1\xf2\xe5\xed\xe0");
    assert!(cyrillic[0].ends_with("may be garbled; save it as UTF-8"), "{cyrillic:?}");
    assert!(warnings(b"fa\xe7ade").is_empty() && warnings("стена éèêë".as_bytes()).is_empty());
}
