//! `solidify` and `subdivide` from the shell.

mod common;

use common::{Folder, obj_volume};
use serde_json::json;

const CUBE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n\
    f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

fn folder_with_cube() -> Folder {
    let folder = Folder::new();
    folder.write("cube.obj", CUBE);
    folder
}

#[track_caller]
fn assert_volume(folder: &Folder, name: &str, expected: f64) {
    let volume = obj_volume(&folder.read(name)).unwrap();
    assert!((volume - expected).abs() < 1e-6, "{name}: {volume}");
}

#[test]
fn solidify_reports_the_search_and_writes_every_solid() {
    let folder = Folder::new();
    folder.write("frame.json", include_str!("../assets/examples/cube-in-a-cube.json"));
    let report = folder.report("solidify frame.json -o out.obj --all");
    assert_eq!((&report["candidate_faces"], &report["solutions"]), (&json!(24), &json!(3)));
    ["out.obj", "out-2.obj", "out-3.obj"].iter().for_each(|name| assert_volume(&folder, name, 126.0));
    assert!(folder.read("out.obj") != folder.read("out-2.obj") && !folder.path("out-4.obj").exists());
}

#[test]
fn solidify_reads_loose_lines_and_explains_a_frame_that_is_open() {
    let folder = Folder::new();
    folder.write("ROOM.DXF", include_str!("../crates/formats/tests/samples/room-edges.dxf"));
    folder.report("solidify ROOM.DXF -o out.obj --units dm");
    assert_volume(&folder, "out.obj", 0.03);

    folder.write(
        "open.obj",
        include_str!("../crates/formats/tests/samples/room-edges.obj").replace("l 4 8", "v 9 9 9\nl 4 9"),
    );
    let report = folder.report("solidify open.obj -o out.obj");
    assert_eq!((&report["closed"], &report["solutions"], &report["faces"]), (&json!(false), &json!(0), &json!(4)));
    assert!(report["warnings"].to_string().contains("dangling edge"), "{report}");
}

#[test]
fn subdivide_takes_each_scheme_with_its_own_flag() {
    let folder = folder_with_cube();
    for (flags, faces, volume) in [
        ("doo-sabin --levels 3", 386, 0.634125),
        ("bisector --distance 0.14142136 --levels 1", 26, 0.945333),
        ("cut-width --width 0.1", 26, 0.945333),
        ("vector-sum --alpha 0.2", 26, 0.802667),
        ("cylinder --radius 0.1", 98, 0.976878),
        ("minimum --radius 0.1", 98, 0.977010),
        ("combined --radius 0.1", 98, 0.976922),
        ("cut-width --edge 0.5,-1,2,0.2 --edge -1,-1,0.5,0", 7, 0.98),
        ("combined --radius 0.1 --min-angle 91", 6, 1.0),
    ] {
        let report = folder.report(&format!("subdivide cube.obj -o out.obj --scheme {flags}"));
        assert_eq!(
            (&report["faces"], &report["full_share"], &report["warnings"]),
            (&json!(faces), &json!(1.0), &json!([]))
        );
        assert!((report["volume"].as_f64().unwrap() - volume).abs() < 1e-6, "{flags}: {report}");
        assert!(obj_volume(&folder.read("out.obj")).is_some());
    }
}

#[test]
fn subdivide_warns_of_flipped_faces_and_of_limited_edges() {
    let folder = folder_with_cube();
    let warnings = |scheme: &str| {
        folder.report(&format!("subdivide cube.obj -o out.obj --scheme {scheme} --radius 2"))["warnings"].to_string()
    };
    assert!(warnings("cylinder").contains("inside out"));
    assert!(warnings("combined").contains("0% of the edge length got the full radius"));
}

#[test]
fn subdivide_refuses_bad_requests_and_leaves_the_output_alone() {
    let folder = folder_with_cube();
    folder.write("out.obj", "kept");
    for (flags, expected) in [
        ("--radius 0.1 --levels 12", "100663298 faces, and the limit is 1000000"),
        ("--radius -0.1", "--radius"),
        ("--radius nan", "finite"),
        ("--scheme vector-sum --alpha inf", "finite"),
        ("--radius 0.1 --levels -1", "--levels"),
        ("--scheme cut-width --radius 0.1", "needs --width"),
        ("--scheme doo-sabin --radius 0.1", "--radius means nothing"),
        ("--scheme round", "doo-sabin"),
        ("--radius 0.1 --edge 1,2", "give a point"),
    ] {
        let message = folder.refusal(&format!("subdivide cube.obj -o out.obj {flags}"));
        assert!(message.contains(expected), "{flags}: {message}");
    }
    assert_eq!(folder.read("out.obj"), "kept");
}
