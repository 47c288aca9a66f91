//! Scenes of version 2 from the shell: the rule that chooses itself, joined bodies and names.

mod common;

use common::{Folder, obj_volume};
use serde_json::{Value, json};

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/crates/scene/tests/samples/version-2-{name}.json", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// The report, once the OBJ is found to be manifold with the same volume.
#[track_caller]
fn build(text: &str) -> Value {
    let folder = Folder::new();
    let report = folder.write("in.json", text).report("build in.json -o out.obj");
    let volume = obj_volume(&folder.read("out.obj")).expect("it is manifold");
    assert!((volume - report["volume"].as_f64().unwrap()).abs() < 1e-6, "{report}");
    report
}

#[track_caller]
fn assert_size(report: &Value, volume: f64, area: Option<f64>, bodies: usize) {
    let is_near = |field: &str, wanted: f64| (report[field].as_f64().unwrap() - wanted).abs() < 5e-4;
    assert!(is_near("volume", volume) && area.is_none_or(|area| is_near("area", area)), "{report}");
    assert_eq!((report["bodies"].as_array().unwrap().len(), &report["warnings"]), (bodies, &json!([])), "{report}");
}

fn blocks(blocks: &[(Option<&str>, [f64; 3], [f64; 3])]) -> String {
    let segment = |(building, min, max): &(Option<&str>, _, _)| {
        let mut segment = json!({"elements": [{"box": {"min": min, "max": max}}]});
        building.iter().for_each(|name| segment["building"] = json!(name));
        segment
    };
    json!({"version": 2, "segments": Vec::from_iter(blocks.iter().map(segment))}).to_string()
}

#[test]
fn a_first_house_with_a_wall_that_looks_inward_is_right() {
    assert_size(&build(&case("first-house")), 189.578, None, 1);
}

#[test]
fn eaves_a_parapet_and_valleys_that_meet_hips_are_right_under_solid_and_auto() {
    for (text, volume) in [
        (include_str!("samples/files/eaves.json"), 314.75),
        (include_str!("samples/files/parapet.json"), 508.512),
        (include_str!("samples/files/hip-roof-z.json"), 525.617),
    ] {
        let elements = &serde_json::from_str::<Value>(text).unwrap()["elements"];
        for rule in ["solid", "auto"] {
            assert_size(
                &build(&json!({"version": 2, "rule": rule, "elements": elements}).to_string()),
                volume,
                None,
                1,
            );
        }
    }
}

#[test]
fn an_annex_joins_its_house() {
    assert_size(&build(&case("annex-touching")), 108.0, Some(150.0), 1);
    assert_size(&build(&case("annex-overlapping")), 84.0, Some(132.0), 1);
}

#[test]
fn a_door_goes_through_two_bodies() {
    assert_size(&build(&case("door-through-two-bodies")), 5.0 * 0.3 * 3.0 - 0.9 * 2.1 * 0.3, None, 1);
}

#[test]
fn bodies_that_touch_along_an_edge_stay_apart() {
    assert_size(
        &build(&blocks(&[(None, [0.0; 3], [2.0; 3]), (None, [2.0, 2.0, 0.0], [4.0, 4.0, 2.0])])),
        16.0,
        Some(48.0),
        2,
    );
}

#[test]
fn the_houses_of_a_terrace_stay_apart_and_a_porch_joins_its_own() {
    let terrace = blocks(&[
        (Some("No. 1"), [0.0; 3], [5.0, 8.0, 6.0]),
        (Some("No. 2"), [5.0, 0.0, 0.0], [10.0, 8.0, 6.0]),
        (None, [1.0, -2.0, 0.0], [3.0, 0.0, 3.0]),
    ]);
    let report = build(&terrace);
    assert_size(&report, 492.0, Some(2.0 * 236.0 + 20.0), 2);
    let bodies = report["bodies"]
        .as_array()
        .unwrap()
        .iter()
        .map(|body| (&body["name"], body["volume"].as_f64().unwrap().round()));
    assert!(bodies.eq([(&json!("No. 1"), 252.0), (&json!("No. 2"), 240.0)]), "{report}");
}

#[test]
fn the_cottage_and_its_chimney_are_one_city_object() {
    let folder = Folder::new();
    folder.write("in.json", include_str!("../assets/examples/cottage.json")).report("build in.json -o out.city.json");
    let city: Value = serde_json::from_str(&folder.read("out.city.json")).unwrap();
    assert_eq!(city["CityObjects"].as_object().unwrap().len(), 1);
}

#[test]
fn a_scene_is_saved_in_the_lowest_version_that_holds_it() {
    let folder = Folder::new();
    for (fields, version) in
        [(r#""rule": "solid", "join": false"#, 1), (r#""rule": "solid""#, 2), (r#""join": false"#, 2)]
    {
        folder
            .write("in.json", case("annex-touching").replace(r#""version": 2"#, &format!(r#""version": 2, {fields}"#)));
        let [first, second] =
            ["build in.json -o out.json", "build out.json -o out.obj"].map(|line| folder.report(line));
        assert_eq!(serde_json::from_str::<Value>(&folder.read("out.json")).unwrap()["version"], version);
        assert_eq!(first["area"], second["area"]);
    }
}

/// `examples-1` has the examples as the first release shipped them, and `volumes.txt` what that release measured.
#[test]
fn the_examples_of_version_1_keep_their_size() {
    let samples = format!("{}/tests/samples/examples-1", env!("CARGO_MANIFEST_DIR"));
    for line in include_str!("samples/examples-1/volumes.txt").lines() {
        let [name, volume, area] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
        let folder = Folder::new();
        let report = folder
            .write("in.json", std::fs::read(format!("{samples}/{name}.json")).unwrap())
            .report("build in.json -o out.obj");
        for (found, expected) in [(&report["volume"], volume), (&report["area"], area)] {
            let (found, expected) = (found.as_f64().unwrap_or(1.0), expected.parse().unwrap_or(1.0));
            assert!((found / expected - 1.0).abs() < 1e-6, "{name}: {found} is not {expected}");
        }
    }
}
