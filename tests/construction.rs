//! Construction from the shell: the report, the schedule, the drawings, and bad input.

mod common;

use common::{Folder, obj_volume};
use serde_json::{Value, json};

/// A box of 10 × 6 × 6 m as five elements, the south wall first, with more `fields`.
fn house(fields: Value) -> Folder {
    let mut scene = json!({"version": 2, "construction": {"roof": 0.25}, "elements": [
        {"position": [5, 0, 1.5], "normal": [0, -1, 0]}, {"position": [10, 3, 1.5], "normal": [1, 0, 0]},
        {"position": [5, 6, 1.5], "normal": [0, 1, 0]}, {"position": [0, 3, 1.5], "normal": [-1, 0, 0]},
        {"position": [5, 3, 6], "normal": [0, 0, 1]}]});
    scene.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    let folder = Folder::new();
    folder.write("house.json", scene.to_string());
    folder
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "found {found}, expected {expected}");
}

fn divided(names: [&str; 3]) -> Folder {
    let rooms = names
        .into_iter()
        .zip([[2, 3, 1], [7, 1, 1], [7, 5, 1]])
        .map(|(name, position)| json!({"name": name, "position": position}));
    house(json!({
        "partitions": [{"position": [4, 3, 1], "normal": [1, 0, 0]}, {"position": [7, 3, 1], "normal": [0, 1, 0], "thickness": 0.1}],
        "rooms": Vec::from_iter(rooms),
    }))
}

#[test]
fn the_known_answer_is_reported_and_written() {
    let folder = house(json!({}));
    let report = folder.report("build house.json -o out.obj");
    assert_near(&report["volume"], 90.282);
    assert_near(&obj_volume(&folder.read("out.obj")).into(), 90.282);
    let building = &report["buildings"][0];
    assert_eq!((&building["name"], building["storeys"].as_array().unwrap().len()), (&json!("building"), 2));
    assert_near(&building["gross_volume"], 360.0);
    for (storey, level) in [(&building["storeys"][0], 0.0), (&building["storeys"][1], 3.0)] {
        [("level", level), ("gross_area", 60.0), ("net_area", 50.76)]
            .into_iter()
            .for_each(|(field, value)| assert_near(&storey[field], value));
    }
    let report = divided(["Kitchen", "Hall", "Bath"]).report("build house.json -o out.obj");
    for (place, (name, area)) in [("Kitchen", 19.71), ("Hall", 14.9725), ("Bath", 14.9725)].into_iter().enumerate() {
        let room = &report["buildings"][0]["storeys"][0]["rooms"][place];
        assert_eq!(room["name"], name);
        assert_near(&room["area"], area);
    }
}

#[test]
fn the_flag_constructs_a_model_and_leaves_a_given_construction_alone() {
    let folder = house(json!({"construction": null}));
    assert_eq!(folder.report("build house.json -o solid.obj").get("buildings"), None);
    assert_near(&folder.report("build solid.obj --construct -o out.json")["volume"], 90.282 + 0.05 * 50.76);
    assert_near(&folder.report("build out.json -o out.obj")["volume"], 90.282 + 0.05 * 50.76);
    assert_near(&house(json!({})).report("build house.json --construct -o out.obj")["volume"], 90.282);
}

#[test]
fn a_row_fills_its_wall_as_that_grows_constructed_or_not() {
    let row = json!([{"kind": "window", "wall": 0, "offset": [0, 0], "repeat": {"count": 99, "spacing": 2.5, "storeys": true}}]);
    let folder = house(json!({"openings": row}));
    let report = folder.report("build house.json -o out.obj");
    assert_near(&report["volume"], 90.282 - 6.0 * 1.44 * 0.3);
    assert_eq!(report["warnings"], json!([]));
    folder.write("long.json", folder.read("house.json").replace("[10,3,1.5]", "[15,3,1.5]"));
    let shell = 15.0 * 6.0 * 6.2 - 14.4 * 5.4 * 5.55;
    assert_near(&folder.report("build long.json -o out.obj")["volume"], shell - 10.0 * 1.44 * 0.3);
    let solid = house(json!({"openings": row, "construction": null})).report("build house.json -o out.obj");
    assert_near(&solid["volume"], 360.0 - 6.0 * 1.44 * 0.2);
}

#[test]
fn names_stay_text_in_the_schedule() {
    let folder = divided(["=SUM(A1)", "Hall, \"west\"\nwing", " @risk"]);
    folder.report("build house.json -o rooms.csv");
    let text = folder.read("rooms.csv");
    let lines = Vec::from_iter(text.split("\r\n").skip(1).take(4));
    assert_eq!(
        lines[..2],
        ["building,Ground floor,0.000,60.000,50.760,,", "building,Ground floor,0.000,,,'=SUM(A1),19.710"]
    );
    assert!(lines[2].contains(",\"Hall, \"\"west\"\"\nwing\",") && lines[3].contains(",' @risk,"), "{text}");
    assert!(
        house(json!({"construction": null}))
            .refusal("build house.json -o rooms.csv")
            .contains("no building is constructed")
    );
}

#[test]
fn a_sheet_has_a_page_for_each_storey_and_a_section() {
    let folder = divided(["Kitchen <&>", "Hall", "Bath"]);
    folder.report("draw house.json --sheet --colours -o all.pdf");
    let pdf = std::fs::read(folder.path("all.pdf")).unwrap();
    assert_eq!(String::from_utf8_lossy(&pdf).matches("/MediaBox").count(), 1 + 2 + 1);
    folder.report("draw house.json --storey 0 -o plan.svg");
    let plan = folder.read("plan.svg");
    for words in ["Kitchen &lt;&amp;&gt;", "19.71 m²", "3.65", "5.65", "2.65", "10.00", "Ground floor at +0.00", "N"] {
        assert!(plan.contains(&format!(">{words}</text>")), "{words}");
    }
    folder.report("draw house.json --section y=2 -o cut.svg");
    assert!(folder.read("cut.svg").contains(">+3.00</text>"));
    assert!(folder.refusal("draw house.json --storey 2 -o plan.svg").contains("from 0 to 1"));
}

#[test]
fn a_plan_is_of_the_building_that_is_nearest_to_a_point() {
    let block = |x: f64| json!({"mode": "add", "elements": [{"box": {"min": [x, 0, 0], "max": [x + 8.0, 6, 3]}}]});
    let rooms = [(4, "West"), (34, "East")].map(|(x, name)| json!({"name": name, "position": [x, 3, 1]}));
    let scene = json!({"version": 2, "construction": {}, "segments": [block(0.0), block(30.0)], "rooms": rooms});
    let model = scene::Evaluator::default().evaluate(&scene::Scene::from_json(&scene.to_string()).unwrap());
    let (folder, mut options) = (Folder::new(), scene::drawing::Options::default());
    for (x, name, other) in [(10.0, ">West<", ">East<"), (25.0, ">East<", ">West<")] {
        (options.storey, options.near) = (Some(0), Some([x, 0.0, 0.0].into()));
        scene::drawing::export(&model, &options, &folder.path("plan.svg"), &|_| {}).unwrap();
        assert!(folder.read("plan.svg").contains(name) && !folder.read("plan.svg").contains(other), "{name}");
    }
}

#[test]
fn bad_input_is_refused_or_warned_of_by_name() {
    let window = |repeat: Value| json!({"openings": [{"kind": "window", "wall": 0, "repeat": repeat}]});
    for (fields, place) in [
        (json!({"construction": {"storey": 0.001}}), "construction.storey"),
        (json!({"construction": {"wall": -1}}), "construction.wall"),
        (json!({"construction": {"storeys": [{}, {"height": 1}]}}), "construction.storeys[1].height"),
        (json!({"buildings": {"a": {"construction": {"floor": 2.5}}}}), "buildings.a.construction.storey"),
        (window(json!({"count": 1_000_000})), "openings[0].repeat.count"),
        (window(json!({"count": 3, "spacing": 0})), "openings[0].repeat.spacing"),
        (json!({"partitions": [{"position": [4, 3, 1], "normal": [0, 0, 1]}]}), "partitions[0].normal"),
        (json!({"stairs": [{"position": [4, 3, 0], "direction": [1, 0, 0], "width": 0}]}), "stairs[0].width"),
    ] {
        let refusal = house(fields).refusal("build house.json -o out.obj");
        assert!(refusal.contains(place), "{refusal}");
    }
    for (fields, warning) in [
        (json!({"construction": {"wall": 50}}), "the building of element 1 at (5, 3, 3) stays solid"),
        (json!({"partitions": [{"position": [40, 3, 1], "normal": [1, 0, 0]}]}), "partition 1 is in no room"),
        (json!({"partitions": [{"position": [0.1, 3, 1], "normal": [1, 0, 0]}]}), "partition 1 is inside a wall"),
        (
            json!({"rooms": [{"position": [2, 3, 1]}, {"position": [3, 3, 1]}]}),
            "room 2 is in the space that room 1 names",
        ),
        (json!({"stairs": [{"position": [8, 3, 0], "direction": [1, 0, 0]}]}), "stair 1 does not fit"),
    ] {
        let folder = house(fields);
        for out in ["out.ifc", "out.json"] {
            let report = folder.report(&format!("build house.json -o {out}"));
            assert!(
                report["closed"] == true && report["warnings"][0].as_str().unwrap().starts_with(warning),
                "{report}"
            );
        }
        assert_eq!(folder.report("build out.json -o a.obj"), folder.report("build house.json -o a.obj"));
    }
}

#[test]
fn the_sample_of_version_2_opens_whole() {
    let folder = Folder::new();
    folder.write("in.json", include_str!("../crates/scene/tests/samples/version-2-constructed.json"));
    let report = folder.report("build in.json -o out.json");
    assert_eq!(
        (&report["warnings"], &report["buildings"][0]["storeys"][1]["name"]),
        (&json!([]), &json!("Upper floor"))
    );
    assert_near(&report["buildings"][0]["storeys"][0]["rooms"][0]["area"], 6.65 * 4.85);
    assert_eq!(folder.report("build out.json -o out.obj"), report);
}
