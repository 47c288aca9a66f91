//! The app under a live stream: latency, a minute of load, and a town with no window and with one.
//!
//! Name any of `latency`, `carry`, `constructed`, `town`, `load`, `phones` and `window` to run only those. The last needs a display.

#[path = "../../crates/geometry/benches/common/mod.rs"]
mod common;
mod phones;
#[path = "../../crates/scene/tests/common/town.rs"]
mod town;
mod window;

use std::{
    net::{SocketAddr, TcpStream},
    time::{Duration, Instant},
};

use bevy::prelude::*;
use common::{median, print_in_frames};

use controls::ControlsPlugin;
use mocap::Profile;
use model::{Built, Document, FileRequest, ModelPlugin};
use scene::{Scene, Trimming, parts};

use serde_json::json;
use town::{town, with_openings};
use tracking::{Hub, Tracking, TrackingPlugin};

struct Client(tungstenite::WebSocket<TcpStream>);

impl Client {
    fn of(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_nodelay(true).unwrap();
        Self(tungstenite::client(format!("ws://{address}"), stream).unwrap().0)
    }

    /// Queues the pose of a body that faces +X.
    fn pose(&mut self, device: &str, position: [f64; 3]) {
        self.0
            .write(
                json!({"type": "pose", "device": device, "position": position, "rotation": [0.5, 0.5, 0.5, 0.5]})
                    .to_string()
                    .into(),
            )
            .unwrap();
    }

    fn press(&mut self, button: &str) {
        self.0
            .send(json!({"type": "button", "device": "wii", "button": button, "pressed": true}).to_string().into())
            .unwrap();
    }
}

fn listening() -> (Tracking, Client) {
    let mut tracking = Tracking::new(Hub::start().unwrap(), Profile::default());
    let address = tracking.hub_mut().listen(([127, 0, 0, 1], 0).into(), None).unwrap();
    (tracking, Client::of(address))
}

fn start(scene: Scene) -> (App, Client) {
    let (mut app, (tracking, client)) = (App::new(), listening());
    app.add_plugins((MinimalPlugins, ModelPlugin, TrackingPlugin, ControlsPlugin)).insert_resource(tracking);
    app.world_mut().write_message(FileRequest::Start(Box::new(scene)));
    run_until_rebuilt(&mut app);
    (app, client)
}

/// A town of version 2 with openings and rounding.
fn finished_town(houses: usize) -> Scene {
    let mut scene = with_openings(town(houses));
    scene.set_trimming(Trimming::Auto);
    scene.join = true;
    scene.finish.push(parts::Finish::new(parts::finish::Scheme::Combined));
    scene
}

/// Runs until the document has changed, and every building has its new mesh.
fn run_until_rebuilt(app: &mut App) {
    let state = |document: Document, built: Built| (document.revision(), built.is_current());
    let (before, _) = app.world_mut().run_system_cached(state).unwrap();
    while !matches!(app.world_mut().run_system_cached(state), Ok((revision, true)) if revision != before) {
        app.update();
    }
}

/// The time from a pose on the socket to the new mesh, in the town and with its first house alone, in turns.
fn carry() {
    let mut apps = [1, 2000].map(|houses| start(finished_town(houses)));
    let mut times = [Vec::new(), Vec::new()];
    for (_, client) in &mut apps {
        client.pose("disc", [4.0, 0.0, 1.5]);
        client.press("B");
    }
    for step in 1..=600 {
        for ((app, client), times) in apps.iter_mut().zip(&mut times) {
            let sent = Instant::now();
            client.pose("disc", [4.0 + f64::from(step % 2) * 0.5 + f64::from(step) / 1000.0, 0.0, 1.5]);
            client.0.flush().unwrap();
            run_until_rebuilt(app);
            times.push(sent.elapsed().as_secs_f64());
        }
    }
    let [alone, in_town] = times.map(median);
    let (milliseconds, ratio) = (in_town * 1e3, in_town / alone);
    println!(
        "carrying a wall among 2000 houses, from pose to mesh: {milliseconds:.2} ms, {ratio:.2} times that of one house"
    );
}

/// The same in a constructed house of three storeys, with 12 rooms, 30 windows and eaves.
fn constructed() {
    let faces = [
        ([4, 0, 2], [1, 0, 0]),
        ([-8, 0, 2], [-1, 0, 0]),
        ([-2, 4, 2], [0, 1, 0]),
        ([-2, -4, 2], [0, -1, 0]),
        ([-2, 2, 10], [0, 1, 3]),
        ([-2, -2, 10], [0, -1, 3]),
    ];
    let partitions = [1, 4, 7].map(|z| [([-2, 1, z], [1, 0, 0]), ([-5, 0, z], [0, 1, 0]), ([0, 0, z], [0, 1, 0])]);
    let plane = |(position, normal): &([i32; 3], [i32; 3])| json!({"position": position, "normal": normal});
    let row = |wall| json!({"kind": "window", "wall": wall, "offset": [0, -0.5], "repeat": {"count": 5, "spacing": 2.2, "storeys": true}});
    let scene = json!({
        "version": 2, "construction": {"eaves": 0.4}, "elements": faces.each_ref().map(plane), "openings": [row(2), row(3)],
        "partitions": Vec::from_iter(partitions.iter().flatten().map(plane)),
    });
    let (mut app, mut client) = start(Scene::from_json(&scene.to_string()).unwrap());
    client.pose("disc", [4.0, 0.0, 2.0]);
    client.press("B");
    let times = (1..=300).map(|step| {
        let sent = Instant::now();
        client.pose("disc", [4.0 + f64::from(step % 2) * 0.5 + f64::from(step) / 1000.0, 0.0, 2.0]);
        client.0.flush().unwrap();
        run_until_rebuilt(&mut app);
        sent.elapsed().as_secs_f64()
    });
    let frames = median(times.collect()) * 60.0;
    let model = app.world_mut().run_system_cached(|built: Built| built.model()).unwrap();
    let layout = &model.bodies[0].structures[0].layout;
    let (rooms, windows) = (layout.storeys.iter().map(|storey| storey.rooms.len()).sum::<usize>(), layout.holes.len());
    println!(
        "carrying a wall of a house with {rooms} rooms and {windows} windows, from pose to mesh: {frames:.2} of a 60 Hz frame"
    );
}

fn latency() {
    let (mut app, mut client) = start(town(1));
    client.pose("disc", [3.0, 0.0, 1.5]);
    let times = ["A", "Minus"].into_iter().cycle().take(400).map(|button| {
        let sent = Instant::now();
        client.press(button);
        run_until_rebuilt(&mut app);
        sent.elapsed().as_secs_f64()
    });
    print_in_frames("from a press on the socket to the rebuilt house", median(times.collect()));
}

fn megabytes() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<f64>().ok());
    kilobytes.map_or("unknown".into(), |kilobytes| format!("{:.1}", kilobytes / 1024.0))
}

/// Runs at 60 frames a second until `sender` ends, and returns how long each update took.
fn run_beside<T>(app: &mut App, sender: &std::thread::JoinHandle<T>, mut each_frame: impl FnMut(usize)) -> Vec<f64> {
    let mut times = Vec::new();
    while !sender.is_finished() {
        let begun = Instant::now();
        app.update();
        times.push(begun.elapsed().as_secs_f64());
        each_frame(times.len());
        std::thread::sleep(Duration::from_micros(16_667).saturating_sub(begun.elapsed()));
    }
    times
}

/// Calls `send` `count` times, `rate` times a second, on a thread of its own.
fn stream(mut client: Client, rate: u32, count: u32, send: fn(&mut Client, u32)) -> std::thread::JoinHandle<Client> {
    std::thread::spawn(move || {
        let begun = Instant::now();
        for sample in 0..count {
            std::thread::sleep((Duration::from_secs(1) * sample / rate).saturating_sub(begun.elapsed()));
            send(&mut client, sample);
            client.0.flush().unwrap();
        }
        std::thread::sleep(Duration::from_millis(200));
        client
    })
}

fn load() {
    let (mut app, client) = start(town(1));
    let placed = |app: &mut App| app.world_mut().run_system_cached(|document: Document| document.ids().len()).unwrap();
    let before = placed(&mut app);
    let sender = stream(client, 1000, 60_000, |client, sample| {
        let position = [f64::from(sample) / 1000.0, 0.0, 1.5];
        client.pose("disc", position);
        (1..20).for_each(|body| client.pose(&format!("body {body}"), position));
        (sample % 500 == 499).then(|| client.press("A"));
    });
    let mut memory = Vec::new();
    let times = run_beside(&mut app, &sender, |frame| memory.extend((frame % 600 == 0).then(megabytes)));
    let placed = placed(&mut app) - before;
    println!(
        "20 bodies at 1,000 Hz for a minute: {placed} of 120 presses placed; MB every 600 frames: {}",
        memory.join(", ")
    );
    print_in_frames("  its median update", median(times));
}

fn in_a_town(houses: usize, is_carrying: bool) {
    let (mut app, mut client) = start(finished_town(houses));
    client.pose("disc", [4.0, 0.0, 1.5]);
    is_carrying.then(|| client.press("B"));
    let sender =
        stream(client, 100, 500, |client, sample| client.pose("disc", [4.0 + f64::from(sample) / 250.0, 0.0, 1.5]));
    let doing = if is_carrying { "carrying a wall" } else { "streaming" };
    print_updates(
        &format!("no window, {houses} houses with openings and rounding, {doing}"),
        run_beside(&mut app, &sender, |_| {}),
    );
}

fn print_updates(job: &str, mut times: Vec<f64>) {
    times.sort_by(f64::total_cmp);
    let [middle, slow] = [50, 95].map(|percent| times[times.len() * percent / 100] * 60.0);
    println!("{job}: an update takes {middle:.2} of a 60 Hz frame, and {slow:.2} at the 95th percentile");
}

fn main() {
    let towns = || [false, true].into_iter().for_each(|is_carrying| in_a_town(2000, is_carrying));
    common::run_named(&[
        ("latency", latency),
        // These two report memory, so they come before any large town.
        ("load", load),
        ("phones", phones::hands_and_viewers),
        ("carry", carry),
        ("constructed", constructed),
        ("town", towns),
        ("window", window::in_a_town),
    ]);
}
