//! `build --raise`, maps and underlays, from the shell.

mod common;

use common::{Folder, obj_volume};
use serde_json::{Value, json};

const RECTANGLE: &str = "v 0 0 0\nv 10 0 0\nv 10 6 0\nv 0 6 0\nl 1 2 3 4 1\n";
const BLOCK: &str = include_str!("../crates/formats/tests/samples/block.osm");
const STREET: &str = include_str!("../docs/street.geojson");
const SITE: &str = include_str!("../crates/scene/tests/samples/site-2.json");

#[track_caller]
fn assert_near(found: &Value, expected: f64, share: f64) {
    assert!(found.as_f64().is_some_and(|found| (found / expected - 1.0).abs() <= share), "{found}, not {expected}");
}

fn saved(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

fn says(report: &Value, words: &str) -> bool {
    report["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

#[test]
fn a_raised_plan_is_a_scene_whose_roof_follows_its_walls() {
    let folder = Folder::new();
    folder.write("plan.obj", RECTANGLE);
    assert_near(&folder.report("build plan.obj --raise 3 -o flat.obj")["volume"], 180.0, 1e-12);
    let report = folder.report("build plan.obj --raise 3 --roof gable -o house.json");
    assert_near(&report["volume"], 180.0 + 90.0 * 35_f64.to_radians().tan(), 1e-12);
    assert_eq!(report["warnings"], json!([]));

    let mut scene = saved(&folder, "house.json");
    assert!(scene["version"] == 2 && scene.get("meshes").is_none() && scene.get("wireframes").is_none());
    scene["elements"][0]["roof"]["pitch"] = 45.into();
    let walls = scene["elements"][0]["group"].as_array_mut().unwrap();
    walls.iter_mut().find(|wall| wall["position"][1] == 6.0).unwrap()["position"][1] = 8.into();
    folder.write("wider.json", scene.to_string()).report("build wider.json -o wider.obj");
    assert_near(&obj_volume(&folder.read("wider.obj")).into(), 240.0 + 160.0, 1e-9);
}

#[test]
fn the_houses_of_a_terrace_stay_apart_and_what_is_open_is_named() {
    let folder = Folder::new();
    let more = "v 10 0 0\nv 16 0 0\nv 16 6 0\nv 10.02 6 0\nl 5 6 7 8\nv 30 0 0\nv 34 0 0\nv 34 4 0\nv 30 0.3 0\nl 9 10 11 12\n";
    folder.write("plan.obj", format!("{RECTANGLE}{more}"));
    let report = folder.report("build plan.obj --raise 3 -o out.obj");
    assert_eq!(report["bodies"].as_array().unwrap().len(), 2);
    assert_near(&report["volume"], 96.0 * 3.0, 1e-9);
    assert!(says(&report, "open at (30.000, 0.300) and (30.000, 0.000)"), "{report}");
    let mended = folder.report("build plan.obj --raise 3 --tolerance 0.5 -o out.obj");
    assert_eq!((mended["bodies"].as_array().unwrap().len(), &mended["warnings"]), (3, &json!([])));
}

#[test]
fn a_dxf_far_out_is_raised_by_layer_and_its_arc_is_one_wall() {
    let corner = |x: f64, y: f64, bulge: u8| format!("10 {} 20 {} 42 {bulge} ", x + 5e5, y + 58e5);
    let ring = |layer: &str, corners: &[String]| format!("0 LWPOLYLINE 8 {layer} 70 1 {}", corners.concat());
    let plot =
        ring("Plot", &[corner(-9.0, -9.0, 0), corner(30.0, -9.0, 0), corner(30.0, 20.0, 0), corner(-9.0, 20.0, 0)]);
    let apse = ring("Walls", &[corner(0.0, 0.0, 0), corner(10.0, 0.0, 1), corner(10.0, 6.0, 0), corner(0.0, 6.0, 0)]);
    let folder = Folder::new();
    folder.write("plan.dxf", format!("0 SECTION 2 ENTITIES {plot}{apse}0 ENDSEC 0 EOF ").replace(' ', "\n"));
    let report = folder.report("build plan.dxf --raise 3 --roof hip --pitch 45 --layer walls -o out.json");
    let half_disc = std::f64::consts::PI * 4.5;
    assert_near(&report["volume"], (60.0 + half_disc) * 3.0 + 7.0 * 9.0 + 18.0 + half_disc, 1e-3);
    assert_eq!(saved(&folder, "out.json")["elements"][0]["group"].as_array().unwrap().len(), 4);
    assert!(folder.refusal("build plan.dxf --raise 3 --layer roof -o out.obj").contains(r#"it has "Plot", "Walls""#));
}

#[test]
fn what_cannot_be_raised_is_refused_with_the_cause() {
    let folder = Folder::new();
    folder.write("plan.obj", RECTANGLE).write("open.obj", RECTANGLE.replace(" 4 1", " 4"));
    for (arguments, cause) in [
        ("open.obj --raise 3", "no closed outline to raise; an outline is open at (0.000, 0.000)"),
        ("plan.obj --raise 0", "the height must be from"),
        ("plan.obj --raise NaN", "the height must be from"),
        ("plan.obj --raise 3 --roof hip --pitch 90", "the pitch must be from 1 to 85"),
        ("plan.obj --raise 3 --roof onion", "half-hip"),
        ("plan.obj --roof hip", "--raise"),
    ] {
        let message = folder.refusal(&format!("build {arguments} -o out.obj"));
        assert!(message.contains(cause) && !folder.path("out.obj").exists(), "{message}");
    }
}

#[test]
fn a_map_s_buildings_take_their_own_heights_as_people_write_them() {
    let folder = Folder::new();
    let report = folder.write("block.osm", BLOCK).report("build block.osm --raise -o out.city.json");
    let volumes =
        [("relation/9", 500.0 * 9.0), ("way/4", 60.0 * 11.0), ("way/5", 60.0 * 12.192), ("way/6", 60.0 * 6.0)];
    assert_eq!(report["bodies"].as_array().unwrap().len(), volumes.len());
    for (body, (name, volume)) in report["bodies"].as_array().unwrap().iter().zip(volumes) {
        assert_eq!(body["name"], name);
        // The file has degrees to seven places, which is a centimetre.
        assert_near(&body["volume"], volume, 5e-3);
    }
    assert!(
        says(&report, r#"only partly in the file: "way/8""#) && says(&report, r#"height "tall" of "way/6""#),
        "{report}"
    );
    assert!(folder.read("out.city.json").contains("EPSG/0/32631"));
    assert_near(&folder.report("build block.osm --raise 2 --building way/5 -o out.obj")["volume"], 120.0, 5e-3);
}

#[test]
fn geojson_reads_alike_in_the_ways_that_it_is_saved() {
    let folder = Folder::new();
    let volume = |name: &str, text: String| {
        folder.write(name, text).report(&format!("build {name} --raise -o out.obj"))["volume"].as_f64().unwrap()
    };
    let (whole, map): (f64, Value) = (volume("street.geojson", STREET.into()), serde_json::from_str(STREET).unwrap());
    let features = || map["features"].as_array().unwrap().iter().cloned();
    let changed = |change: fn(&mut Value)| {
        let mut all = Vec::from_iter(features());
        all.iter_mut().for_each(change);
        all.push(json!({"type": "Feature", "properties": null, "geometry": {"type": "Point", "coordinates": [4, 52]}}));
        json!({"features": all, "type": "FeatureCollection"}).to_string()
    };
    let others = [
        ("lines.geojsonl", features().map(|feature| format!("\u{1e}{feature}\r\n")).collect()),
        ("named.json", format!("\u{feff}{STREET}")),
        ("tags.geojson", changed(|feature| feature["properties"] = json!({"tags": feature["properties"]}))),
        ("turned.geojson", changed(|feature| feature["geometry"]["coordinates"][0].as_array_mut().unwrap().reverse())),
        (
            "multi.geojson",
            changed(|feature| {
                feature["geometry"] =
                    json!({"type": "MultiPolygon", "coordinates": [feature["geometry"]["coordinates"]]});
            }),
        ),
    ];
    for (name, text) in others {
        assert_near(&volume(name, text).into(), whole, 1e-6);
    }
    let report = folder
        .write("bad.geojson", STREET.replacen("Polygon", "Blob", 1))
        .report("build bad.geojson --raise -o out.obj");
    assert!(says(&report, "no valid GeoJSON: the one at line 2") && report["bodies"].as_array().unwrap().len() == 4);
    assert!(folder.write("cut.geojson", &STREET[..400]).refusal("build cut.geojson -o out.json").contains("line 3"));
}

#[test]
fn neighbours_stay_out_of_figures_and_exports_and_their_credit_is_printed() {
    let folder = Folder::new();
    folder.write("block.osm", BLOCK);
    assert!(folder.refusal("build block.osm -o out.obj").contains("--raise"));
    assert_eq!(folder.report("build block.osm -o site.json")["neighbours"], 4);
    let mut scene = saved(&folder, "site.json");
    // It stands within a neighbour, which must not swallow it.
    scene["segments"] = json!([{"elements": [{"box": {"min": [0, -10, 0], "max": [2, -4, 20]}}]}]);
    let report = folder.write("site.json", scene.to_string()).report("build site.json -o out.obj");
    assert_near(&report["volume"], 240.0, 1e-9);
    assert_near(&obj_volume(&folder.read("out.obj")).into(), 240.0, 1e-9);
    folder.report("draw site.json --sheet -o sheet.svg");
    folder.report("draw site.json --neighbours -o site.svg");
    for (name, has_neighbours) in [("sheet.svg", false), ("site.svg", true)] {
        let text = folder.read(name);
        assert!(text.contains("© OpenStreetMap contributors") && text.contains("Café &lt;Zeeman") == has_neighbours);
    }
}

#[test]
fn a_scene_opens_without_its_underlay_and_keeps_the_way_to_it() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("copies")).unwrap();
    let report = folder.write("site.json", SITE).report("build site.json -o copies/site.json");
    // A ring 6 m wide, whose middle line is 56 m long, less a skylight.
    assert_near(&report["volume"], 56.0 * (6.0 * 3.0 + 9.0) - 0.2, 1e-9);
    assert!(says(&report, r#"the underlay "survey.png" is missing"#), "{report}");
    assert_eq!(saved(&folder, "copies/site.json")["underlays"][0]["file"], "../survey.png");
    folder.report("draw site.json --pixels 50 -o survey.png");
    assert_eq!(folder.report("build copies/site.json -o out.obj")["warnings"], json!([]));
}
