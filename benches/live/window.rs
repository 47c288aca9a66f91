//! The whole app, with its viewport and panels, in a town.

use std::time::{Duration, Instant};

use bevy::{
    log::LogPlugin,
    prelude::*,
    render::{pipelined_rendering::PipelinedRenderingPlugin, render_resource::PollType, renderer::RenderDevice},
};
use controls::ControlsPlugin;
use model::{FileRequest, ModelPlugin, Rebuilt};
use panels::PanelsPlugin;
use tracking::TrackingPlugin;
use viewport::ViewportPlugin;

use crate::{
    Client, listening, print_updates,
    town::{town, with_openings},
};

const HOUSES: usize = 2000;

/// What the disc does in turn. The first lets shaders compile.
const PHASES: [&str; 3] = ["starting", "streaming", "carrying a wall"];

const FRAMES_A_PHASE: usize = 60;

#[derive(Resource)]
struct Watch {
    begun: Instant,
    times: Vec<f64>,
    uploads: usize,
    phase: usize,
    client: Client,
}

/// It times the main schedule. Each frame is drawn before the next begins, since with no GPU drawing would take the cores.
pub fn in_a_town() {
    let (tracking, client) = listening();
    let watch = Watch { begun: Instant::now(), times: Vec::new(), uploads: 0, phase: 0, client };

    let mut app = App::new();
    app.add_plugins((ModelPlugin, TrackingPlugin, ControlsPlugin)).insert_resource(tracking).insert_resource(watch);
    app.add_plugins(DefaultPlugins.build().disable::<LogPlugin>().disable::<PipelinedRenderingPlugin>());
    app.add_plugins((ViewportPlugin, PanelsPlugin { welcome: false }));
    app.add_systems(First, begin).add_systems(Last, note);
    app.world_mut().write_message(FileRequest::Start(Box::new(with_openings(town(HOUSES)))));
    app.run();
}

/// Sends two poses, as a tracker of 120 Hz would between two frames of a real display.
fn begin(mut watch: ResMut<Watch>, device: Res<RenderDevice>) {
    device.poll(PollType::wait_indefinitely()).unwrap();
    let frame = watch.times.len() as f64;
    for step in [frame, frame + 0.5] {
        watch.client.pose("disc", [4.0 + (step / 20.0).sin() / 2.0, 0.0, 1.5]);
    }
    if watch.phase == 2 && watch.times.is_empty() {
        watch.client.press("B");
    }
    watch.client.0.flush().unwrap();
    std::thread::sleep(Duration::from_millis(2));
    watch.begun = Instant::now();
}

fn note(
    mut watch: ResMut<Watch>,
    mut events: MessageReader<AssetEvent<Mesh>>,
    (shown, rebuilt): (Query<(), With<Mesh3d>>, Res<Rebuilt>),
    mut exit: MessageWriter<AppExit>,
) {
    let seconds = watch.begun.elapsed().as_secs_f64();
    watch.times.extend((rebuilt.revision > 0).then_some(seconds));
    watch.uploads +=
        events.read().filter(|event| matches!(event, AssetEvent::Added { .. } | AssetEvent::Modified { .. })).count();
    if watch.times.len() < FRAMES_A_PHASE {
        return;
    }
    let (phase, times, uploads) = (watch.phase, std::mem::take(&mut watch.times), std::mem::take(&mut watch.uploads));
    if phase > 0 {
        print_updates(&format!("the window in a town of {HOUSES} houses with openings, {}", PHASES[phase]), times);
        println!("  {uploads} meshes were uploaded in {FRAMES_A_PHASE} frames, with {} on show", shown.count());
    }
    watch.phase += 1;
    exit.write_batch((watch.phase == PHASES.len()).then_some(AppExit::Success));
}
