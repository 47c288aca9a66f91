//! Exports, read back by our own readers. `tests/peers/test_exports.py` asks other people's.

mod common;

use common::Folder;
use serde_json::{Value, json};

const READABLE: [&str; 6] = ["obj", "stl", "ply", "off", "dxf", "city.json"];
const ROOMS: &str = include_str!("../crates/formats/tests/samples/rooms.city.json");
const WALL: &str = r#"{"version": 1, "elements": [{"position": [0, 0, 1], "normal": [1, 0, 0]}]}"#;

/// Two blocks from `x` on: one with a sealed room and a brick niche, and one apart.
fn blocks(x: f64) -> String {
    let block = |mode: &str, [x0, y0, z0]: [f64; 3], [x1, y1, z1]: [f64; 3]| json!({"mode": mode, "elements": [{"box": {"min": [x + x0, y0, z0], "max": [x + x1, y1, z1]}}]});
    let segments = [
        block("add", [0.0, 0.0, 0.0], [4.001, 4.0, 4.0]),
        block("cut", [1.0, 2.0, 1.0], [2.0, 3.0, 2.0]),
        block("cut", [1.0, -1.0, 1.0], [3.0, 0.5, 2.0]),
        block("add", [6.0, 0.0, 0.0], [7.0, 1.0, 2.0]),
    ];
    json!({"version": 1, "segments": segments, "looks": [{"of": {"segment": 2}, "material": "brick"}]}).to_string()
}

const BLOCKS_VOLUME: f64 = 4.001 * 16.0 - 1.0 - 1.0 + 2.0;

fn city(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

#[test]
fn each_readable_format_keeps_the_volume_near_the_origin_and_500_km_from_it() {
    for x in [0.0, 500_000.123] {
        let folder = Folder::new();
        folder.write("in.json", blocks(x));
        for extension in READABLE {
            assert_eq!(folder.report(&format!("build in.json -o out.{extension}"))["warnings"], json!([]));
            let back = folder.report(&format!("build out.{extension} -o back.json"));
            assert!((back["volume"].as_f64().unwrap() - BLOCKS_VOLUME).abs() < 1e-5, "{extension} at {x}: {back}");
        }
    }
}

#[test]
fn only_formats_that_need_a_solid_warn_of_an_open_body() {
    let folder = Folder::new();
    folder.write("wall.json", WALL);
    for extension in formats::export::EXTENSIONS {
        let warnings = folder.report(&format!("build wall.json -o out.{extension}"))["warnings"].clone();
        let own = warnings[1]
            .as_str()
            .is_some_and(|text| text.starts_with(&format!("out.{extension}: \"building\" is open")));
        assert_eq!(own, ["stl", "3mf", "city.json", "ifc"].contains(extension), "{extension}: {warnings}");
    }
    let rounded = folder.report("subdivide wall.json -o out.stl --radius 0.1");
    assert!(rounded["warnings"].to_string().contains("out.stl: "), "{rounded}");
}

#[test]
fn json_is_the_scene_and_city_json_is_the_model() {
    let folder = Folder::new();
    folder.write("in.json", blocks(0.0).replacen('{', r#"{"$schema": "scene.schema.json", "#, 1));
    folder.report("build in.json -o city.json");
    assert!(folder.read("city.json").starts_with("{\n  \"$schema\": \"scene.schema.json\",\n  \"version\": 1,"));
    folder.report("build in.json -o OUT.City.JSON");
    assert_eq!(city(&folder, "OUT.City.JSON")["type"], "CityJSON");
    assert!(folder.refusal("build in.json -o out.skp").contains("use .json, .obj, .glb"));
}

#[test]
fn a_building_goes_back_to_its_place_on_the_map() {
    let corners = |file: &Value| {
        let number = |value: &Value, axis: usize| value[axis].as_f64().unwrap();
        let (scale, shift) = (&file["transform"]["scale"], &file["transform"]["translate"]);
        let in_mm = |vertex: &Value| {
            [0, 1, 2]
                .map(|axis| (1e3 * (number(vertex, axis) * number(scale, axis) + number(shift, axis))).round() as i64)
        };
        file["vertices"].as_array().unwrap().iter().map(in_mm).collect::<std::collections::BTreeSet<_>>()
    };
    let folder = Folder::new();
    folder.write("in.city.json", ROOMS);
    for units in ["m", "ft"] {
        folder.report(&format!("build in.city.json --units {units} -o scene.json"));
        folder.report("build scene.json -o out.city.json");
        let (before, after) = (city(&folder, "in.city.json"), city(&folder, "out.city.json"));
        assert!(corners(&after).len() >= 8 && corners(&after).is_subset(&corners(&before)), "{after}");
        assert!(after["metadata"]["referenceSystem"].is_string());
        assert_eq!(after["metadata"]["referenceSystem"], before["metadata"]["referenceSystem"]);
    }
}

#[test]
fn an_old_name_of_a_reference_system_becomes_a_url_or_a_warning() {
    let export = |system: &str| {
        let folder = Folder::new();
        let map = json!({"reference_system": system, "origin": [1, 2, 3]});
        folder.write("in.json", blocks(0.0).replacen('{', &format!("{{\"georeference\": {map},"), 1));
        let warnings = folder.report("build in.json -o out.city.json")["warnings"].as_array().unwrap().len();
        (city(&folder, "out.city.json")["metadata"]["referenceSystem"].clone(), warnings)
    };
    assert_eq!(export("urn:ogc:def:crs:EPSG::7415"), (json!("https://www.opengis.net/def/crs/EPSG/0/7415"), 0));
    assert_eq!(export("urn:ogc:def:crs,crs:EPSG::28992,crs:EPSG::5709"), (Value::Null, 1));
}

#[test]
fn separate_solids_are_parts_of_a_building_and_a_sealed_room_is_an_inner_shell() {
    let folder = Folder::new();
    folder.write("in.json", blocks(0.0)).report("build in.json -o out.city.json");
    let objects = &city(&folder, "out.city.json")["CityObjects"];
    let kinds = |part: &Value| {
        let semantics = &objects[part.as_str().unwrap()]["geometry"][0]["semantics"];
        let initial = |value: &Value| match value.as_u64() {
            Some(index) => semantics["surfaces"][index as usize]["type"].as_str().unwrap()[..1].to_owned(),
            None => "-".into(),
        };
        let mut all: Vec<String> = semantics["values"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|shell| shell.as_array().unwrap())
            .map(initial)
            .collect();
        all.sort();
        all.concat()
    };
    let mut parts: Vec<String> = objects["segments"]["children"].as_array().unwrap().iter().map(kinds).collect();
    parts.sort();
    // Ground, outer ceiling, roof and wall; the niche has a ceiling, a sill and three walls.
    assert_eq!(parts, ["------GORRWWWWWWW", "GRWWWW"]);
}

#[test]
fn an_obj_has_a_file_of_materials_only_if_a_face_has_one() {
    let folder = Folder::new();
    folder.write("plain.json", WALL).report("build plain.json -o plain.obj");
    assert!(!folder.path("plain.mtl").exists() && !folder.read("plain.obj").contains("mtl"));

    folder.write("in.json", blocks(0.0)).command("build in.json -o").arg("my house.obj").assert().success();
    let obj = folder.read("my house.obj");
    assert!(obj.contains("\nmtllib my_house.mtl\n") && obj.matches("usemtl").count() == 2);
    assert!(folder.read("my_house.mtl").contains("newmtl brick\nKd 0.6980 0.3843 0.2902\n"));

    std::fs::create_dir(folder.path("blocked.mtl")).unwrap();
    let warning = &folder.report("build in.json -o blocked.obj")["warnings"][0];
    assert!(warning.as_str().unwrap().starts_with("blocked.mtl: cannot be written"), "{warning}");
}

#[test]
fn empty_and_collapsed_models_are_written_in_every_format() {
    let collapsed = json!({"version": 1, "meshes": [
        {"vertices": [[0, 0, 0], [0, 0, 0], [1, 0, 0], [9, 9, 9]], "faces": [[[0, 1, 2]], [[2, 1, 0]]]},
        {"vertices": [[0, 0, 0]], "faces": [[[0, 0, 0]]], "name": ""},
    ]});
    let folder = Folder::new();
    for scene in [json!({"version": 1}), collapsed] {
        folder.write("in.json", scene.to_string());
        for extension in formats::export::EXTENSIONS {
            folder.report(&format!("build in.json -o out.{extension}"));
            assert!(folder.path(&format!("out.{extension}")).metadata().unwrap().len() > 0);
        }
    }
}
