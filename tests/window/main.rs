//! The real window under Xvfb, worked as a user would.
#![cfg(all(feature = "app", target_os = "linux"))]

#[path = "../common/mod.rs"]
mod common;
mod drop;
mod faults;
mod gamepad;
#[path = "../../plugins/controls/tests/editing/player.rs"]
#[allow(dead_code, reason = "the editor's own tests use the rest")]
mod player;
mod screen;

extern crate controls as planewright_controls;

use std::time::Duration;

use common::{
    Folder,
    modeller::{count, has_volume},
    obj_volume,
};
use gamepad::Editor;
use screen::Screen;

/// The first item in the outliner, and the name of what is selected.
const FIRST_ROW: &str = "mousemove 40 104 click 1";
const NAME_FIELD: &str = "mousemove 1150 278 click 1";
const EDGE: [u8; 3] = [44, 47, 54];
const OPEN_EDGE: [u8; 3] = [222, 84, 24];

#[test]
fn the_demo_plays_in_the_window() {
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, "--demo --speed 3");
    screen.client.wait_for(|state| count(state, "rooms") == 3 && count(state, "stairs") == 1);
    screen.settle();
    screen.wait_for_lines(EDGE);
    assert_eq!(screen.pixels_like(OPEN_EDGE), 0);
}

/// The last part of `docs/tutorial.md`.
#[test]
fn a_house_is_made_plane_by_plane() {
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, "");

    screen.dismiss_welcome();
    let corners = [[-4.0, -3.0, 0.0], [4.0, -3.0, 0.0], [4.0, 3.0, 0.0], [-4.0, 3.0, 0.0]];
    for (from, to) in [(3, 2), (3, 0), (1, 2), (0, 1)] {
        screen.drag(corners[from], corners[to]);
    }
    let walls = screen.settle();
    let normals = walls["scene"]["elements"]
        .as_array()
        .unwrap()
        .iter()
        .map(|wall| [0, 1].map(|axis| wall["normal"][axis].as_f64().unwrap()));
    assert!(normals.eq([[0.0, 1.0], [-1.0, 0.0], [1.0, 0.0], [0.0, -1.0]]), "every wall looks outward: {walls}");
    screen.picture("walls");
    screen.wait_for_lines(OPEN_EDGE);

    screen.keys("r");
    screen.drag([4.0, -2.9, 2.6], [4.0, 0.0, 5.5]);
    let roofed = screen.drag_with([4.0, 2.9, 2.6], [4.0, 0.0, 5.5], |screen| screen.picture("roof"));
    let section = 6.0 * 2.5 + 6.0 * 3.0 / 2.0;
    assert!(has_volume(&roofed, 8.0 * section, 6.0), "{roofed}");
    let section = roofed["report"]["volume"].as_f64().unwrap() / 8.0;

    screen.keys("v");
    let pulled = screen.drag([4.0, -1.5, 1.0], [5.0, -1.5, 1.0]);
    assert!(has_volume(&pulled, 9.0 * section, 0.15 * section), "{pulled}");
    let pulled = screen.type_line("2");
    assert!(has_volume(&pulled, 10.0 * section, 1e-6), "{pulled}");
    assert_eq!(screen.keys("ctrl+z")["scene"], roofed["scene"], "the drag and its typed length are one step");
}

/// The steps of `docs/tutorial.md`.
#[test]
fn the_tutorial_traces_a_house_on_a_map_roofs_it_and_saves_it() {
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, "");
    screen.dismiss_welcome();
    screen.drop_file(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/street.geojson"));
    screen.keys("Return");
    let site = screen.client.wait_for(|state| count(state, "neighbours") == 5);
    screen.wait_for_framing(&site);

    screen.keys("o");
    screen.click([-8.0, -13.0, 0.0]);
    for (x, y, length) in
        [(4.0, -13.0, "12"), (4.0, -7.0, "6"), (-2.0, -7.0, "6"), (-2.0, -1.0, "6"), (-8.0, -1.0, "6")]
    {
        screen.point_at([x, y, 0.0]);
        screen.settle();
        screen.type_line(length);
    }
    screen.click([-8.0, -13.0, 0.0]);
    screen.settle();
    screen.picture("trace");
    let flat = screen.keys("Return");
    assert!(has_volume(&flat, 108.0 * 3.0, 1e-6), "{flat}");

    screen.keys("shift+r");
    screen.click([-2.0, -13.0, 1.5]);
    // Two wings of 6 × 12 m that share a pyramid, and each metre of a wing.
    let slope = 35_f64.to_radians().tan();
    let (volume, metre) = (108.0 * 3.0 + (2.0 * 90.0 - 36.0) * slope, 18.0 + 9.0 * slope);
    let roofed = screen.settle();
    assert!(has_volume(&roofed, volume, 1e-6), "{roofed}");
    screen.picture("site");

    screen.keys("v Escape f");
    screen.wait_for_framing(&roofed);
    screen.drag([4.0, -8.5, 1.0], [5.0, -8.5, 1.0]);
    let pulled = screen.type_line("2");
    assert!(has_volume(&pulled, volume + 2.0 * metre, 1e-6), "{pulled}");
    let gabled = screen.keys("x");
    assert!(has_volume(&gabled, volume + 2.0 * metre + 9.0 * slope, 1e-6), "{gabled}");
    screen.picture("pull");

    screen.keys("d");
    screen.click([-3.0, -13.0, 1.0]);
    screen.keys("n");
    [[2.0, -13.0, 1.5], [6.0, -10.0, 1.5], [0.0, -11.5, 4.05]].into_iter().for_each(|point| screen.click(point));
    let pierced = screen.keys("v Escape");
    assert!(count(&pierced, "openings") == 4 && pierced["report"]["warnings"] == serde_json::json!([]), "{pierced}");

    screen.keys("shift+k");
    screen.keys("shift+w");
    screen.drag([-1.0, -12.0, 0.0], [-1.0, -8.0, 0.0]);
    screen.drag([-7.0, -6.0, 0.0], [-3.0, -6.0, 0.0]);
    screen.keys("shift+n");
    [[-5.0, -10.0, 0.0], [3.0, -10.0, 0.0]].into_iter().for_each(|point| screen.click(point));
    let pierced = screen.keys("v Escape");
    let rooms = pierced["report"]["buildings"][0]["storeys"][0]["rooms"].as_array().unwrap();
    assert!(
        rooms.len() == 3 && rooms[2]["name"] == "Kitchen" && pierced["report"]["warnings"] == serde_json::json!([]),
        "{pierced}"
    );
    screen.picture("rooms");

    screen.keys("ctrl+p");
    screen.picture("drawing");
    screen.keys("ctrl+p space");
    screen.picture("ring");
    screen.keys("Escape ctrl+s");
    screen.keys("Return");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("building.json")).unwrap(), pierced["scene"]);
    screen.keys("ctrl+e");
    screen.keys("Return");
    let exported = folder.read("building.obj");
    assert!(has_volume(&pierced, obj_volume(&exported[..exported.find("o building frames").unwrap()]).unwrap(), 1e-6));
}

#[test]
fn l_u_and_t_houses_close_in_any_order_with_no_setting_touched() {
    let l = vec![[-4, -3], [4, -3], [4, 0], [0, 0], [0, 4], [-4, 4]];
    let u = vec![[-5, -3], [5, -3], [5, 4], [2, 4], [2, 0], [-2, 0], [-2, 4], [-5, 4]];
    let t = vec![[-2, -3], [2, -3], [2, 1], [5, 1], [5, 4], [-5, 4], [-5, 1], [-2, 1]];
    let mut dice = fastrand::Rng::with_seed(14);
    for (outline, area) in [(l, 40.0), (u, 54.0), (t, 46.0)] {
        let folder = Folder::new();
        let mut screen = Screen::open(&folder, "");
        screen.dismiss_welcome();
        let corner = |index: usize| outline[index % outline.len()].map(f64::from);
        let mut sides = Vec::from_iter(0..outline.len());
        dice.shuffle(&mut sides);
        for side in sides {
            let back = dice.usize(..2);
            let [from, to] = [corner(side + back), corner(side + 1 - back)].map(|[x, y]| [x, y, 0.0]);
            screen.drag(from, to);
        }
        screen.keys("r");
        screen.click([-1.0, -3.0, 2.6]);
        let state = screen.settle();
        let height = state["scene"]["elements"][outline.len()]["position"][2].as_f64().unwrap();
        // A pixel is a few centimetres, and a stroke's ends go to the nearest 10 cm.
        assert!((height - 2.6).abs() < 0.11 && has_volume(&state, area * height, 0.03 * area * height), "{state}");
        assert_eq!(
            (&state["report"]["faces"], &state["report"]["warnings"]),
            (&(outline.len() + 2).into(), &serde_json::json!([]))
        );
    }
}

#[test]
fn a_house_sketched_in_isometric_comes_out_closed() {
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, "");
    screen.dismiss_welcome();
    screen.keys("i");
    screen.settle();
    screen.is_isometric = true;
    // Each chain starts with a click. A point that is given twice is a vertex, and one given once is a waypoint.
    let gable = |x| {
        vec![
            [x, -2, 0],
            [x, -2, 3],
            [x, -2, 3],
            [x, 0, 3],
            [x, 0, 5],
            [x, 0, 5],
            [x, 2, 5],
            [x, 2, 3],
            [x, 2, 3],
            [x, 2, 0],
            [x, 2, 0],
        ]
    };
    let floor = vec![
        [-4, -2, 0],
        [-4, -2, 0],
        [3, -2, 0],
        [3, -2, 0],
        [3, 2, 0],
        [3, 2, 0],
        [-4, 2, 0],
        [-4, 2, 0],
        [-4, -2, 0],
        [-4, -2, 0],
    ];
    let beams = [[-2, 3], [0, 5], [2, 3]].map(|[y, z]| vec![[-4, y, z], [3, y, z], [3, y, z]]);
    for (number, chain) in [floor, gable(-4), gable(3)].into_iter().chain(beams).enumerate() {
        if number == 5 {
            screen.picture("sketch");
        }
        chain.into_iter().for_each(|point| screen.click(point.map(f64::from)));
        screen.keys("Return");
    }
    let state = screen.settle();

    assert!(has_volume(&state, 7.0 * (4.0 * 3.0 + 4.0 * 2.0 / 2.0), 1e-9), "{state}");
}

#[test]
fn work_outlives_a_kill_and_is_not_dropped_unasked() {
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, "");
    screen.dismiss_welcome();
    let placed = screen.drag([-4.0, -3.0, 0.0], [4.0, -3.0, 0.0]);
    screen.keys("ctrl+q");

    assert_eq!(screen.keys("Escape")["scene"], placed["scene"]);
    std::thread::sleep(Duration::from_secs(5));
    drop(screen);

    let mut screen = Screen::open(&folder, "");

    assert_eq!(count(&placed, "elements"), 1);
    assert_eq!(screen.keys("Return")["scene"], placed["scene"]);
}

#[test]
fn numbers_can_be_typed_pasted_and_dragged() {
    const FIELD_X: &str = "mousemove 1105 302 click 1";
    const FIELD_Z: &str = "mousemove 1105 350 click 1";
    let folder = Folder::new();
    folder.write(
        "block.json",
        r#"{"version": 1, "elements": [
        {"position": [-3, 0, 1], "normal": [-1, 0, 0]}, {"position": [3, 0, 1], "normal": [1, 0, 0]},
        {"position": [0, -2, 1], "normal": [0, -1, 0]}, {"position": [0, 2, 1], "normal": [0, 1, 0]},
        {"position": [0, 0, 3], "normal": [0, 0, 1]}]}"#,
    );
    let mut screen = Screen::open(&folder, "block.json");
    screen.keys("v");
    screen.slowly(&["mousemove 40 128 click 1", FIELD_X, "type 250cm", "keydown ctrl", "key a", "key c", "keyup ctrl"]);
    // The middle of the window shows the roof or the south wall.
    let typed = screen.slowly(&["mousemove 600 400", "mousedown 1", "mouseup 1"]);
    assert!(has_volume(&typed, 5.5 * 4.0 * 3.0, 1e-9), "{typed}");
    let pasted =
        screen.slowly(&["mousemove 40 176 click 1", FIELD_Z, "keydown ctrl", "key v", "keyup ctrl", "key Return"]);
    assert_eq!(pasted["scene"]["elements"][3]["position"], serde_json::json!([0.0, 2.0, 2.5]));

    let above_roof = screen.slowly(&["mousemove 1105 350", "mousedown 1", "mousemove 1125 350", "mousemove 1245 350"]);
    let back = screen.slowly(&["mousemove 1125 350", "mouseup 1"]);
    assert!(above_roof["report"]["closed"] == false && back["report"]["closed"] == true, "{above_roof}\n{back}");
    assert_eq!(screen.keys("ctrl+z")["scene"], pasted["scene"]);
}

#[test]
fn the_phones_window_shows_a_code_and_a_guest_shows_in_colour() {
    const FIRST_GUEST: [u8; 3] = [194, 24, 91];
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, "--phone 127.0.0.1:0");
    screen.wait_for_lines([0, 0, 0]);
    screen.picture("phones");
    assert!(screen.pixels_like([0, 0, 0]) > 10_000);
    screen.keys("Escape");
    // A named hand's pose is shown for only a few seconds, which a slow computer may take for one picture.
    let start = std::time::Instant::now();
    while screen.pixels_like(FIRST_GUEST) < 50 {
        assert!(start.elapsed() < common::modeller::PATIENCE, "the guest's disc is not drawn");
        screen.client.send(serde_json::json!({
            "type": "pose", "hand": "Phone 1", "device": "phone", "position": [2, 0, 1.5], "rotation": [0.5, 0.5, 0.5, 0.5]
        }));
        screen.settle();
    }
}
