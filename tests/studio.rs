//! `track` and `simulate`, and the modeller as the simulator's client. All traffic stays on loopback.

mod common;

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use common::{Folder, modeller::Running};
use serde_json::{Value, json};

/// Writes a synthetic take at 100 Hz in which the disc rests at x = 1, 2, … `stops`, and A is pressed at each.
fn write_take(folder: &Folder, stops: usize) {
    let lines = (0..stops * 100).flat_map(|frame| {
        let (time, x) = (frame as f64 / 100.0, frame / 100 + 1);
        let pose = json!({"type": "pose", "device": "My Disc", "position": [x, 0.5, 1.5], "rotation": [0.5, 0.5, 0.5, 0.5], "time": time});
        let button = json!({"type": "button", "device": "wii", "button": "A", "pressed": frame % 100 == 50, "time": time});
        [Some(pose), [50, 60].contains(&(frame % 100)).then_some(button)]
    });
    folder.write("take.jsonl", lines.flatten().map(|line| format!("{line}\n")).collect::<String>());
}

/// A simulator of the take, and the URLs that it serves.
fn simulate(folder: &Folder, arguments: &str, servers: usize) -> (Running, Vec<String>) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_planewright"));
    command
        .current_dir(folder.path(""))
        .args(["simulate", "take.jsonl"])
        .args(arguments.split(' '))
        .stdout(Stdio::piped());
    let mut simulator = Running(command.spawn().unwrap());
    let urls = BufReader::new(simulator.0.stdout.take().unwrap()).lines().take(servers).map(Result::unwrap).collect();
    (simulator, urls)
}

fn track(folder: &Folder, arguments: &str) -> Vec<Value> {
    let output = folder
        .command(&format!("track {arguments}"))
        .timeout(common::modeller::PATIENCE)
        .assert()
        .success()
        .get_output()
        .stdout
        .clone();
    output.lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect()
}

#[test]
fn track_prints_each_protocol_with_z_up_or_raw() {
    let folder = Folder::new();
    write_take(&folder, 1);
    let (_simulator, urls) = simulate(&folder, "--natnet 0 --vrpn 0 --qtm 0 --dsu 0", 4);
    for (url, raw) in urls.iter().zip([[1.0, 1.5, -0.5], [1.0, 1.5, -0.5], [1.0, 0.5, 1.5]]) {
        for (flag, position) in [("", [1.0, 0.5, 1.5]), ("--raw", raw)] {
            let messages = track(&folder, &format!("{url} --count 4 {flag}"));
            let pose = messages.iter().find(|message| message["type"] == "pose").unwrap();
            assert_eq!(
                (messages.len(), &pose["device"], &pose["position"]),
                (4, &json!("My Disc"), &json!(position)),
                "{url}"
            );
        }
    }
    assert_eq!(track(&folder, &format!("{} --count 1", urls[3]))[0]["button"], "A");
    assert_eq!(track(&folder, "take.jsonl?up=y").len(), 102);
}

#[test]
fn track_hears_the_simulators_vmc() {
    let folder = Folder::new();
    write_take(&folder, 1);
    let port = std::net::UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let (_simulator, urls) = simulate(&folder, &format!("--vmc {port}"), 1);
    assert_eq!(urls, [format!("vmc://127.0.0.1:{port}")]);
    let messages = track(&folder, &format!("{} --count 110", urls[0]));
    let first = |kind: &str| messages.iter().find(|message| message["type"] == kind).unwrap();
    assert_eq!((&first("pose")["device"], &first("pose")["position"]), (&json!("My Disc"), &json!([1.0, 0.5, 1.5])));
    assert_eq!((&first("button")["device"], &first("button")["button"]), (&json!("right controller"), &json!("A")));
}

#[test]
fn a_source_that_cannot_be_used_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("short.c3d", [2, 0x50, 1]).write("other.CSV", "a,b\n1,2\n");
    for (source, cause) in [
        ("vicon://127.0.0.1", "there are natnet, vrpn"),
        ("natnet://127.0.0.1?fast", "\"fast\" is not an option"),
        ("qtm://127.0.0.1:99999", "port"),
        ("vrpn://", "HOST"),
        ("short.c3d", "short.c3d: header: it is cut short"),
        ("other.CSV", "other.CSV: line 1"),
    ] {
        let message = folder.refusal(&format!("track {source}"));
        assert!(message.contains(cause), "{message}");
    }
    assert!(streams::Source::parse("vrpn://239.255.42.99").unwrap_err().to_string().contains("multicast group"));
}

#[cfg(feature = "app")]
#[test]
fn a_server_killed_in_mid_take_and_started_again_loses_no_element() {
    use common::modeller::{Modeller, count};

    for (flags, servers) in [("--vrpn {0}", 1), ("--natnet {0} --dsu {1}", 2), ("--qtm {0} --dsu {1}", 2)] {
        let folder = Folder::new();
        write_take(&folder, 4);
        let start = |ports: [&str; 2]| {
            simulate(&folder, &format!("--once {}", flags.replace("{0}", ports[0]).replace("{1}", ports[1])), servers)
        };
        let (simulator, urls) = start(["0", "0"]);
        let modeller = Modeller::start(&folder, &format!("--headless --source {}", urls.join(" --source ")), None);
        let mut client = modeller.connect();
        client.wait_for(|state| count(state, "elements") >= 2);
        drop(simulator);
        let before = client.state()["scene"]["elements"].as_array().unwrap().clone();
        assert_eq!(
            (&before[0]["position"], &before[0]["normal"]),
            (&json!([1.0, 0.5, 1.5]), &json!([1.0, 0.0, 0.0])),
            "{flags}"
        );

        let port =
            |server: usize| urls[server.min(servers - 1)].rsplit(':').next().unwrap().trim_end_matches("?unicast");
        let _simulator = start([port(0), port(1)]);
        let after = client.wait_for(|state| count(state, "elements") >= before.len() + 2);
        assert!(after["scene"]["elements"].as_array().unwrap().starts_with(&before), "{flags}");
    }
}
