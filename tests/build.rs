//! `planewright build` from the shell.

mod common;

use common::{Folder, obj_volume};
use serde_json::json;

const HOUSE: &str = include_str!("../crates/scene/tests/samples/version-1-house.json");

#[test]
fn a_scene_becomes_a_closed_obj_and_a_report() {
    let folder = Folder::new();
    let report = folder.write("house.json", HOUSE).report("build house.json -o house.obj");
    assert_eq!(report["elements"], json!([{"area": 8.0}, {"area": 6.0}, {"area": 8.0}, {"area": 6.0}, {"area": 12.0}]));
    assert_eq!((&report["closed"], &report["faces"], &report["warnings"]), (&json!(true), &json!(10), &json!([])));
    assert!((report["volume"].as_f64().unwrap() - 25.0).abs() < 1e-12);
    assert!((obj_volume(&folder.read("house.obj")).unwrap() - 25.0).abs() < 1e-12);
}

#[test]
fn an_open_model_is_a_result_with_a_warning() {
    let folder = Folder::new();
    folder.write("wall.json", r#"{"version": 1, "elements": [{"position": [0, 0, 1], "normal": [1, 0, 0]}]}"#);
    let report = folder.report("build wall.json -o wall.obj");
    assert_eq!((&report["closed"], &report["volume"], &report["open_edges"]), (&json!(false), &json!(null), &json!(4)));
    assert!(report["warnings"][0].as_str().unwrap().contains("open"));
}

#[test]
fn bad_input_names_file_place_and_cause_and_overwrites_nothing() {
    let folder = Folder::new();
    folder.write("out.obj", "precious").write("bad.json", HOUSE.replace("[1, 0, 0]", "[0, 0, 0]"));
    assert!(
        folder
            .refusal("build bad.json -o out.obj")
            .starts_with("error: bad.json: elements[1].normal: has no direction")
    );
    assert!(folder.refusal("build absent.json -o out.obj").starts_with("error: absent.json: cannot be read"));
    assert_eq!(folder.read("out.obj"), "precious");
}

#[test]
fn a_name_cannot_add_records_to_an_obj() {
    let folder = Folder::new();
    folder.write("house.json", HOUSE.replace(r#"{"vertices""#, r#"{"name": "shed\nf 1 2 3\\", "vertices""#));
    folder.report("build house.json -o house.obj");
    assert!(folder.read("house.obj").contains("\no shed_f 1 2 3_\nv "));
}

#[test]
fn the_examples_of_face_elements_are_closed_with_no_warning() {
    let examples = [
        include_str!("../assets/examples/house.json"),
        include_str!("../assets/examples/courtyard.json"),
        include_str!("../assets/examples/tower.json"),
        include_str!("../assets/examples/town-hall.json"),
    ];
    for text in examples {
        let report = Folder::new().write("example.json", text).report("build example.json -o example.obj");
        assert_eq!((&report["closed"], &report["warnings"]), (&json!(true), &json!([])));
    }
}

#[test]
fn both_rules_make_the_same_town_hall() {
    let folder = Folder::new();
    folder.write("hall.json", include_str!("../assets/examples/town-hall.json"));
    let [sheets, solid] =
        ["sheets", "solid"].map(|rule| folder.report(&format!("build hall.json --rule {rule} -o hall.obj")));
    for measure in ["volume", "area", "faces"] {
        assert!(
            (sheets[measure].as_f64().unwrap() - solid[measure].as_f64().unwrap()).abs() < 1e-6,
            "{sheets} {solid}"
        );
    }
}

#[test]
fn a_model_becomes_a_scene_of_elements_that_builds_the_same_body() {
    let folder = Folder::new();
    folder.write("court.json", include_str!("../assets/examples/courtyard.json")).report("build court.json -o old.obj");
    let report = folder.report("build old.obj --editable -o editable.json");
    assert_eq!((&report["match_share"], &report["warnings"]), (&json!(1.0), &json!([])));
    assert!(!folder.read("editable.json").contains("meshes"));
    folder.report("build editable.json -o new.obj");
    let [old, new] = ["old.obj", "new.obj"].map(|name| obj_volume(&folder.read(name)).unwrap());
    assert!((new / old - 1.0).abs() < 1e-9);

    folder.write("sheet.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    assert!(folder.refusal("build sheet.obj --editable -o no.json").contains("sheet.obj: only a closed body"));
    assert!(!folder.path("no.json").exists());
}
