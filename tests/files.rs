//! Files as people really have them: 2D drawings, streets of houses, takes, and text in other code pages.

mod common;

use std::fmt::Write;

use common::{Folder, obj_volume};
use serde_json::{Value, json};

/// A folder that holds one of the samples.
fn with(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write(name, std::fs::read(format!("{}/tests/samples/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    folder
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!(found.as_f64().is_some_and(|found| (found - expected).abs() <= tolerance), "{found} is not {expected}");
}

/// The frames that `track` prints, and its warnings.
fn track(folder: &Folder, arguments: &str) -> (Vec<Value>, String) {
    let output = folder.command(&format!("track {arguments}")).assert().success().get_output().clone();
    let frames = String::from_utf8(output.stdout).unwrap().lines().map(|line| line.parse().unwrap()).collect();
    (frames, String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn assert_head(frame: &Value, expected: [f64; 3]) {
    assert_eq!(frame["names"][0], "head");
    (0..3).for_each(|axis| assert_near(&frame["points"][0][axis], expected[axis], 1e-6));
}

#[test]
fn analog_values_that_are_counted_per_sample_keep_frames_in_step() {
    let (frames, _) = track(&with("analog-per-sample.c3d"), "analog-per-sample.c3d");
    assert_eq!(frames.len(), 3);
    frames.iter().zip([0.100, 0.101, 0.102]).for_each(|(frame, x)| assert_head(frame, [x, 0.2, 1.7]));
}

#[test]
fn a_take_stands_on_the_axis_that_it_names_unless_told_otherwise() {
    assert_head(&track(&with("y-up.c3d"), "y-up.c3d").0[0], [0.1, -0.2, 1.7]);
    assert_head(&track(&with("y-up.c3d"), "y-up.c3d?up=z").0[0], [0.1, 1.7, 0.2]);
}

#[test]
fn a_unit_that_is_cut_short_is_known() {
    assert_head(&track(&with("units-mete.c3d"), "units-mete.c3d").0[0], [0.1, 0.2, 1.7]);
}

#[test]
fn a_takes_name_in_another_code_page_is_right_or_gets_a_warning() {
    let folder = with("name-cp1251.csv");
    let (frames, warnings) = track(&folder, "name-cp1251.csv");
    assert!(frames[0]["device"] == "Диск" || warnings.contains("--encoding"), "{frames:?} {warnings}");
    for settled in ["name-cp1251.csv --encoding cp1251", "name-cp1251.csv?encoding=windows-1251"] {
        let (frames, warnings) = track(&folder, settled);
        assert_eq!((&frames[0]["device"], warnings.as_str()), (&json!("Диск"), ""));
    }
}

#[test]
fn a_trc_on_its_side_gets_a_hint_until_its_axis_is_given() {
    let folder = Folder::new();
    let header = "PathFileType\t4\nDataRate\tUnits\n60\tmm\nFrame#\tTime\thead\t\t\ttoe\n\t\tX1\n";
    folder.write("walk.trc", format!("{header}1\t0\t100\t1700\t200\t150\t20\t300\n"));
    assert!(track(&folder, "walk.trc").1.contains("?up=y"));
    let (frames, warnings) = track(&folder, "walk.trc?up=y");
    assert_head(&frames[0], [0.1, -0.2, 1.7]);
    assert_eq!(warnings, "");
}

#[test]
fn a_frozen_layer_is_left_out_with_a_note_unless_asked_for() {
    let folder = with("frozen-layer.dxf");
    let report = folder.report("build frozen-layer.dxf -o out.obj");
    assert_near(&report["volume"], 24.0, 1e-9);
    assert!(report["warnings"][0].as_str().unwrap().contains("left out a frozen layer"), "{report}");
    assert_near(&folder.report("build frozen-layer.dxf -o out.obj --include-hidden")["volume"], 150.0, 1e-9);
}

#[test]
fn a_ply_header_may_end_in_another_line_end() {
    let report = with("header-crlf-last.ply").report("build header-crlf-last.ply -o out.obj");
    assert_eq!(report["faces"], 4);
    assert_near(&report["volume"], 1.0 / 6.0, 1e-9);
}

#[test]
fn a_scene_may_write_its_version_with_a_point() {
    let folder = Folder::new();
    let scene = include_str!("../assets/examples/courtyard.json");
    let mut pointed: Value = scene.parse().unwrap();
    pointed["version"] = pointed["version"].as_f64().into();
    folder.write("a.json", scene).write("b.json", pointed.to_string());
    assert!(folder.read("b.json").contains(r#""version":1.0"#) || folder.read("b.json").contains(r#""version":2.0"#));
    assert_eq!(folder.report("build a.json -o out.obj"), folder.report("build b.json -o out.obj"));
}

/// The length of the visible lines in a JSON drawing, and how many regions it fills.
fn drawn(folder: &Folder, arguments: &str) -> (Value, usize) {
    folder.report(&format!("draw {arguments} -o drawing.json"));
    let drawing: Value = folder.read("drawing.json").parse().unwrap();
    let length = |edge: &Value| {
        let points: Vec<[f64; 2]> = serde_json::from_value(edge["points"].clone()).unwrap();
        points.windows(2).map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1])).sum::<f64>()
    };
    let visible = drawing["edges"].as_array().unwrap().iter().filter(|edge| edge["visible"] == true);
    (visible.map(length).sum::<f64>().into(), drawing["regions"].as_array().unwrap().len())
}

#[test]
fn a_plan_is_drawn_as_all_its_lines_and_fills_nothing() {
    for (name, expected) in [("plan-rooms.dxf", 44.0), ("plan-spikes.dxf", 64.606), ("ellipse.dxf", 19.377)] {
        let folder = with(name);
        let (length, regions) = drawn(&folder, &format!("{name} --view plan"));
        assert_near(&length, expected, 2e-3);
        assert_eq!(regions, 0);
        for more in
            ["-o a.svg --sheet", "-o a.pdf --view south", "-o a.png --pixels 99 --eye 9,-9,9", "-o a.dxf --section z=1"]
        {
            folder.report(&format!("draw {name} {more}"));
        }
    }
}

#[test]
fn a_plan_keeps_its_lines_through_every_format_that_has_lines() {
    for (name, count, length) in [("plan-rooms.dxf", 7, 44.0), ("plan-spikes.dxf", 15, 64.606)] {
        let folder = with(name);
        for (command, out) in [("build", "a.json"), ("build", "a.dxf"), ("build", "a.ply"), ("solidify", "a.obj")] {
            folder.report(&format!("{command} {name} -o {out}"));
            let report = folder.report(&format!("build {out} -o b.glb"));
            assert_eq!((&report["faces"], &report["lines"]), (&json!(0), &json!(count)), "{out}");
            assert_near(&report["line_length"], length, 1e-3);
        }
        assert!(folder.report(&format!("build {name} -o a.obj"))["warnings"].to_string().contains("--raise"));
        assert!(folder.refusal(&format!("build {name} -o a.stl")).contains("nothing to write"));
        assert!(!folder.path("a.stl").exists());
    }
}

#[test]
fn lines_that_a_solid_cannot_use_are_kept_or_said_to_be_left_out() {
    let folder = Folder::new();
    let room = include_str!("../crates/formats/tests/samples/room-edges.obj");
    folder.write("mast.obj", format!("{room}\nv 0 0 -7\nl 1 -1\n"));
    let report = folder.report("solidify mast.obj -o out.obj");
    assert_eq!((&report["closed"], &report["lines"]), (&json!(true), &json!(1)), "{report}");
    assert_eq!(folder.read("out.obj").lines().filter(|line| line.starts_with("l ")).count(), 1);
    assert!(folder.report("solidify mast.obj -o out.stl")["warnings"].to_string().contains("1 line is left out"));
}

#[test]
fn hundreds_of_small_bodies_keep_their_volume_when_made_editable() {
    let folder = with("editable-empty.dxf");
    let report = folder.report("build editable-empty.dxf --editable -o out.json");
    assert_near(&report["volume"], 304.23, 0.01);
    assert_near(&folder.report("build out.json -o out.obj")["volume"], 304.23, 0.01);
}

#[test]
fn terraced_houses_are_made_editable_apart() {
    let folder = with("editable-terrace.obj");
    let volume = obj_volume(&folder.read("editable-terrace.obj")).unwrap();
    folder.report("build editable-terrace.obj -o one-body.off");
    for input in ["editable-terrace.obj", "one-body.off"] {
        let report = folder.report(&format!("build {input} --editable -o out.json"));
        assert!(report["match_share"].as_f64().unwrap() > 0.99);
        assert_eq!((&report["editable_bodies"], &report["warnings"]), (&json!(40), &json!([])));
        assert_eq!(folder.report("build out.json -o out.obj")["bodies"].as_array().unwrap().len(), 40);
        assert_near(&obj_volume(&folder.read("out.obj")).into(), volume, 1e-3 * volume);
    }
}

/// The faces of a block, over corners whose bits say which of x, y and z are high.
const BLOCK_FACES: [[i32; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// An OBJ object: a block, or a block without its last face.
fn block(name: &str, min: [f64; 3], max: [f64; 3], faces: usize) -> String {
    let mut text = format!("o {name}\n");
    for bits in 0..8 {
        let [x, y, z] = [0, 1, 2].map(|axis| [min, max][bits >> axis & 1][axis]);
        writeln!(text, "v {x} {y} {z}").unwrap();
    }
    for face in &BLOCK_FACES[..faces] {
        writeln!(text, "f {}", face.map(|corner| (corner - 8_i32).to_string()).join(" ")).unwrap();
    }
    text
}

#[test]
fn houses_that_share_vertices_and_whole_walls_are_closed_and_apart() {
    let folder = Folder::new();
    let mut stl = String::from("solid row\n");
    for (x, height) in [(0, 3), (4, 3), (8, 3), (12, 4)] {
        let vertex =
            |bits: i32| format!("vertex {} {} {}\n", x + (bits & 1) * 4, (bits >> 1 & 1) * 6, (bits >> 2) * height);
        for triangle in BLOCK_FACES.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]) {
            writeln!(stl, "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet", triangle.map(vertex).concat())
                .unwrap();
        }
    }
    folder.write("row.stl", stl + "endsolid\n");
    assert_near(&folder.report("build row.stl -o out.obj")["volume"], 312.0, 1e-9);
    let report = folder.report("build row.stl --editable -o out.json");
    assert_eq!((&report["editable_bodies"], &report["warnings"]), (&json!(4), &json!([])));
    assert_eq!(folder.report("solidify row.stl -o out.obj")["solved_frames"], 4);
}

#[test]
fn what_cannot_be_made_editable_stays_as_it_was_with_one_warning() {
    let folder = Folder::new();
    // A prism of so many sides needs more elements than one building may have.
    let (sides, mut tower) = (2100, String::from("o tower\n"));
    for side in 0..sides {
        let (sine, cosine) = (f64::from(side) * std::f64::consts::TAU / f64::from(sides)).sin_cos();
        writeln!(tower, "v {0} {1} 0\nv {0} {1} 9", 20.0 * cosine - 50.0, 20.0 * sine).unwrap();
    }
    for [a, b] in (0..sides).map(|side| [side, (side + 1) % sides].map(|side| 2 * side + 1)) {
        writeln!(tower, "f {a} {b} {} {}", b + 1, a + 1).unwrap();
    }
    let cap = |corners: Vec<i32>| format!("f {}\n", Vec::from_iter(corners.iter().map(i32::to_string)).join(" "));
    tower +=
        &(cap((0..sides).rev().map(|side| 2 * side + 1).collect()) + &cap((1..=sides).map(|side| 2 * side).collect()));
    let (house, on_a_hill) =
        (block("house", [0.0; 3], [4.0; 3], 6), block("hill", [4.0, 0.0, 2.0], [8.0, 4.0, 7.0], 6));
    let shed = block("shed", [20.0, 0.0, 0.0], [22.0, 2.0, 2.0], 5);
    folder.write("site.obj", tower + &house + &on_a_hill + &shed + "v 0 -9 0\nv 5 -9 0\nl -1 -2\n");

    let before = folder.report("build site.obj -o before.obj");
    let report = folder.report("build site.obj --editable -o out.json");
    assert_eq!((&report["editable_bodies"], &report["kept_meshes"]), (&json!(2), &json!(2)), "{report}");
    let warnings = report["warnings"].as_array().unwrap().iter().map(|warning| warning.as_str().unwrap());
    let about_meshes: Vec<&str> = warnings.filter(|warning| warning.contains("mesh")).collect();
    assert!(matches!(about_meshes[..], [only] if only.contains("tower") && only.contains("shed")), "{report}");
    let after = folder.report("build out.json -o after.obj");
    for figure in ["area", "faces", "open_edges", "line_length"] {
        assert_near(&after[figure], before[figure].as_f64().unwrap(), 1e-6);
    }
}

#[test]
fn a_model_too_large_to_make_editable_is_told_to_choose_buildings() {
    let at =
        |number: u32| block("a", [2.0 * f64::from(number), 0.0, 0.0], [2.0 * f64::from(number) + 1.0, 1.0, 1.0], 6);
    let folder = Folder::new();
    folder.write("town.obj", String::from_iter((0..3400).map(at)));
    assert!(folder.refusal("build town.obj --editable -o out.json").contains("--building"));
}

#[test]
fn solidify_finds_each_house_of_a_terrace_from_faces_or_from_lines() {
    let folder = with("editable-terrace.obj");
    let faces = folder.read("editable-terrace.obj");
    let as_line = |line: &str| match line.strip_prefix("f ") {
        Some(ring) => format!("l {ring} {}\n", ring.split(' ').next().unwrap()),
        None => format!("{line}\n"),
    };
    folder.write("lines.obj", String::from_iter(faces.lines().map(as_line)));
    let volume = obj_volume(&faces).unwrap();
    for input in ["lines.obj", "editable-terrace.obj"] {
        let report = folder.report(&format!("solidify {input} -o out.obj"));
        assert_eq!(report["solutions"], 1, "{report}");
        assert_near(&obj_volume(&folder.read("out.obj")).into(), volume, 1e-6 * volume);
    }
    assert_eq!(folder.read("out.obj").lines().filter(|line| line.starts_with("o house")).count(), 40);
}

#[test]
fn a_city_models_bodies_are_in_their_root_buildings() {
    let folder = Folder::new();
    folder.write("in.city.json", include_str!("../crates/formats/tests/samples/rooms.city.json"));
    folder.report("build in.city.json -o out.json");
    let scene: Value = folder.read("out.json").parse().unwrap();
    let meshes = scene["meshes"].as_array().unwrap();
    let names = Vec::from_iter(meshes.iter().map(|mesh| [&mesh["name"], &mesh["building"]]));
    assert_eq!(json!(names), json!([["Café", "Café"], ["Hall-1", "Hall"]]));
}

#[test]
fn warnings_that_repeat_are_summed_up() {
    let idle = |number: u32| json!({"kind": "window", "position": [number, 50, 1], "normal": [0, 1, 0]});
    let folder = Folder::new();
    folder.write("in.json", json!({"version": 1, "openings": Vec::from_iter((0..20).map(idle))}).to_string());
    let warnings = &folder.report("build in.json -o out.obj")["warnings"];
    assert!(warnings[2].as_str().unwrap().ends_with("(and 17 more like it)"), "{warnings}");
    assert_eq!(warnings[3], "the model has no faces");
}
