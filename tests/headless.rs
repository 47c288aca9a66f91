//! The modeller with no window, driven over a real socket from this process, and by recordings.
#![cfg(feature = "app")]

mod common;

use common::{
    Folder,
    modeller::{Client, Modeller, count, has_volume},
    obj_volume,
};
use serde_json::json;

/// 6 × 4 m, with eaves at 3 m and the ridge at 5 m.
const HOUSE: [([f64; 3], [f64; 3]); 6] = [
    ([3.0, 0.0, 1.5], [0.0, -1.0, 0.0]),
    ([6.0, 2.0, 1.5], [1.0, 0.0, 0.0]),
    ([3.0, 4.0, 1.5], [0.0, 1.0, 0.0]),
    ([0.0, 2.0, 1.5], [-1.0, 0.0, 0.0]),
    ([3.0, 1.0, 4.0], [0.0, -1.0, 1.0]),
    ([3.0, 3.0, 4.0], [0.0, 1.0, 1.0]),
];
const VOLUME: f64 = 6.0 * (4.0 * 3.0 + 4.0 * 2.0 / 2.0);

fn build_house(client: &mut Client) {
    for (position, normal) in HOUSE {
        client.hold(position, normal);
        client.click("A");
    }
}

fn headless(folder: &Folder, arguments: &str) -> (Modeller, Client) {
    let modeller = Modeller::start(folder, &format!("--headless {arguments}"), None);
    let client = modeller.connect();
    (modeller, client)
}

#[test]
fn a_client_builds_a_closed_house_and_reshapes_it() {
    let folder = Folder::new();
    let (_modeller, mut client) = headless(&folder, "");
    build_house(&mut client);
    let state = client.state();
    assert!(has_volume(&state, VOLUME, 1e-9), "{state}");

    client.hold([6.1, 2.0, 1.5], [1.0, 0.0, 0.0]);
    client.button("B", true);
    (1..=4).for_each(|step| client.hold([6.1 + f64::from(step) * 0.5, 2.0, 1.5], [1.0, 0.0, 0.0]));
    client.button("B", false);
    assert!(has_volume(&client.state(), VOLUME / 6.0 * 8.0, 1e-9));
    client.click("Minus");
    assert_eq!(client.state()["scene"], state["scene"], "a carry is one step");
    client.click("Plus");
    client.click("Two");
    assert_eq!(client.state()["scene"]["elements"][1]["normal"], json!([-1.0, 0.0, 0.0]));
    client.click("One");
    assert_eq!((count(&client.state(), "elements"), &client.state()["report"]["closed"]), (5, &json!(false)));
}

#[test]
fn the_scale_makes_a_room_reach_a_building() {
    let (_modeller, mut client) = headless(&Folder::new(), "--scale 3");
    build_house(&mut client);
    assert!(has_volume(&client.state(), VOLUME * 27.0, 1e-6));
}

#[test]
fn a_press_while_tracking_is_lost_places_nothing_and_says_so() {
    let (_modeller, mut client) = headless(&Folder::new(), "");
    client.hold([1.0, 0.0, 1.0], [1.0, 0.0, 0.0]);
    client.send(
        json!({"type": "pose", "device": "disc", "position": [0, 0, 0], "rotation": [0, 0, 0, 1], "tracked": false}),
    );
    std::thread::sleep(std::time::Duration::from_millis(600));
    client.click("A");
    assert!(client.receive()["message"].as_str().unwrap().contains("Tracking is lost"));
    assert_eq!(count(&client.state(), "elements"), 0);
}

#[test]
fn an_unusable_message_is_answered_and_the_connection_stays() {
    let (_modeller, mut client) = headless(&Folder::new(), "");
    let too_long = format!(r#"{{"type": "get_scene"{}}}"#, " ".repeat(70_000));
    let cases = [
        ("{", "line 1"),
        (r#"{"type": "save", "path": "x"}"#, "type: must be"),
        (r#"{"type": "pose", "device": "disc", "position": [0, 0], "rotation": [0, 0, 0, 1]}"#, "position"),
        (r#"{"type": "pose", "device": "disc", "position": [0, 0, 0], "rotation": [0, 0, 0, 0]}"#, "rotation"),
        (r#"{"type": "button", "device": "wii", "button": "A", "pressed": true, "colour": 1}"#, "colour"),
        (&too_long, "bytes"),
    ];
    for (message, cause) in cases {
        client.send(message);
        let answer = client.receive();
        assert!(answer["type"] == "error" && answer["message"].as_str().unwrap().contains(cause), "{answer}");
    }
    build_house(&mut client);
    assert!(has_volume(&client.state(), VOLUME, 1e-9));
}

#[test]
fn the_socket_admits_only_whom_it_should() {
    let folder = Folder::new();
    let modeller = Modeller::start(&folder, "--headless --token sesame", None);
    let is_admitted = |query, header| modeller.try_connect(query, header).is_ok();
    assert!(!is_admitted("", None) && !is_admitted("?token=wrong", None));
    assert!(is_admitted("?token=sesame", None) && is_admitted("", Some(("authorization", "Bearer sesame"))));
    assert!(is_admitted("?token=sesame", Some(("origin", "http://localhost:8000"))));
    assert!(!is_admitted("?token=sesame", Some(("origin", "https://elsewhere.example"))));

    assert!(folder.refusal(&format!("--headless --listen {}", modeller.address)).contains("in use"));
    assert!(folder.refusal("--headless --listen 0.0.0.0:0").contains("--token"));
}

#[test]
fn a_recording_replays_to_the_identical_scene() {
    let folder = Folder::new();
    let (_modeller, mut client) = headless(&folder, "--record take.jsonl");
    // A flood of poses, with a press among them now and then.
    for step in 0..3000 {
        let angle = f64::from(step) / 500.0;
        client.hold([9.0 * angle.cos(), 9.0 * angle.sin(), 1.5], [angle.cos(), angle.sin(), 0.01]);
        if step % 250 == 249 {
            client.click("A");
        }
    }
    let live = client.state();
    assert_eq!(count(&live, "elements"), 12);

    folder.report("run --headless --source take.jsonl -o replayed.json");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("replayed.json")).unwrap(), live["scene"]);
    assert!(folder.refusal("--headless --demo --record take.jsonl").contains("exists already"));
}

/// It is synthetic, and works the ring menu, a dial of each kind and the tools by their places.
#[test]
fn a_recording_of_version_1_gives_the_scene_that_it_gave() {
    let folder = Folder::new();
    folder.write("take.jsonl", include_str!("samples/ring-recording-1.jsonl"));
    folder.report("run --headless --source take.jsonl -o replayed.json");
    let [found, expected] = [&*folder.read("replayed.json"), include_str!("samples/ring-recording-1.json")];
    assert_eq!(scene::Scene::from_json(found).unwrap(), scene::Scene::from_json(expected).unwrap());
}

/// The first release recorded its synthetic demo, and measured 298.519 m³.
#[test]
fn the_demo_as_recorded_in_version_1_keeps_its_volume() {
    let folder = Folder::new();
    folder.write("take.jsonl", include_str!("samples/demo-recording-1.jsonl"));
    let report = folder.report("run --headless --source take.jsonl -o replayed.obj");
    assert!((report["volume"].as_f64().unwrap() - 298.519).abs() < 5e-4, "{report}");
}

/// It is synthetic, and has an edit of every kind of item, a drag, an undo and a redo.
#[test]
fn a_recording_of_version_2_gives_the_scene_that_it_gave() {
    let folder = Folder::new();
    folder.write("take.jsonl", include_str!("samples/recording-2.jsonl"));
    folder.report("run --headless --source take.jsonl -o replayed.json");
    let [found, expected] = [&*folder.read("replayed.json"), include_str!("samples/recording-2.json")];
    assert_eq!(scene::Scene::from_json(found).unwrap(), scene::Scene::from_json(expected).unwrap());
}

/// It is synthetic. Two hands place two walls each in turn; then the first undoes, and the second carries at twice the scale.
#[test]
fn a_recording_of_two_hands_gives_each_its_own_undo() {
    let folder = Folder::new();
    folder.write("take.jsonl", include_str!("samples/hands-recording-2.jsonl"));
    folder.report("run --headless --source take.jsonl -o replayed.json");
    let scene = scene::Scene::from_json(&folder.read("replayed.json")).unwrap();
    let walls = scene::parts::elements::leaves(&scene.elements);
    assert_eq!(Vec::from_iter(walls.iter().map(|wall| wall.position.x)), [1.0, 2.0, 5.0]);
}

#[test]
fn the_demo_builds_its_house_with_no_display() {
    let folder = Folder::new();
    let arguments = if cfg!(target_os = "linux") { "--demo" } else { "--demo --headless -o planewright-demo.obj" };
    let output = folder.command(arguments).env_remove("DISPLAY").assert().success().get_output().clone();
    assert!(String::from_utf8_lossy(&output.stdout).contains("wrote planewright-demo.obj"));
    assert!(output.stderr.split(|&byte| byte == b'\n').all(|line| !line.starts_with(b"warning")));
    assert!(obj_volume(&folder.read("planewright-demo.obj")).is_some());

    folder.command("--demo --headless -o demo.json --record demo.jsonl").assert().success();
    let (report, last) = (folder.report("build demo.json -o demo.obj"), folder.read("demo.jsonl"));
    let last: serde_json::Value = serde_json::from_str(last.lines().last().unwrap()).unwrap();
    assert!(last["time"].as_f64().unwrap() < 90.0);
    // 11 × 8 m, with walls of 6.05 m under a ridge of 7.65 m.
    let building = &report["buildings"][0];
    assert!((building["gross_volume"].as_f64().unwrap() / (88.0 * 6.85) - 1.0).abs() < 0.02, "{report}");
    let rooms = building["storeys"][0]["rooms"].as_array().unwrap().iter().map(|room| room["name"].as_str().unwrap());
    assert_eq!(std::collections::BTreeSet::from_iter(rooms), ["Hall", "Kitchen", "Living room"].into());
    let scene: serde_json::Value = serde_json::from_str(&folder.read("demo.json")).unwrap();
    assert!(scene["construction"]["eaves"].as_f64() > Some(0.4) && scene["stairs"][0].is_object());
}

#[test]
fn a_replay_does_not_depend_on_when_it_starts() {
    let folder = Folder::new();
    for (source, run) in [("--demo", 1), ("--demo", 2), ("--source 1.jsonl", 3)] {
        folder.command(&format!("--headless {source} --record {run}.jsonl -o {run}.json")).assert().success();
        assert_eq!(folder.read(&format!("{run}.json")), folder.read("1.json"));
    }
    assert!(folder.read("1.jsonl") == folder.read("2.jsonl"), "the times differ");
}

#[test]
fn bad_arguments_are_refused_before_any_work() {
    let folder = Folder::new();
    folder.write("broken.jsonl", "{\"type\": \"get_scene\"}\n{\"type\": 3}\n").write("newer.json", r#"{"version": 3}"#);
    for (arguments, cause) in [
        ("--source broken.jsonl", "broken.jsonl: line 2"),
        ("--source missing.jsonl", "missing.jsonl"),
        ("--demo newer.json", "version"),
        ("--demo --scale 0", "--scale"),
        ("--demo -o house.xyz", "extension"),
        ("--demo -o nowhere/house.obj", "folder"),
    ] {
        let message = folder.refusal(&format!("--headless {arguments}"));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_kill_during_saving_leaves_a_whole_file() {
    let folder = Folder::new();
    let mesh =
        json!({"name": "x".repeat(4_000_000), "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0]], "faces": [[[0, 1, 2]]]});
    folder.write("big.json", json!({"version": 1, "meshes": [mesh]}).to_string());
    for _ in 0..5 {
        let target = Folder::new();
        target.write("saved.json", "old");
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_planewright"));
        command
            .arg("build")
            .arg(folder.path("big.json"))
            .arg("-o")
            .arg(target.path("saved.json"))
            .stderr(std::process::Stdio::null());
        let mut saver = common::modeller::Running(command.spawn().unwrap());
        // The kill comes as soon as the new file appears beside the old one.
        let is_writing = || std::fs::read_dir(target.path("")).unwrap().count() > 1;
        while !is_writing() && saver.0.try_wait().unwrap().inspect(|status| assert!(status.success())).is_none() {}
        drop(saver);

        let saved = target.read("saved.json");
        assert!(saved == "old" || serde_json::from_str::<serde_json::Value>(&saved).is_ok());
    }
}
