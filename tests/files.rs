//! Files as people really have them: 2D drawings, streets of houses, takes, and text in other code pages.

mod common;

use common::Folder;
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
