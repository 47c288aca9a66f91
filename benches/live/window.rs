//! The whole app, with its viewport and panels, in a town.

use std::time::{Duration, Instant};

use bevy::{
    log::LogPlugin,
    prelude::*,
    render::{pipelined_rendering::PipelinedRenderingPlugin, render_resource::PollType, renderer::RenderDevice},
};
use controls::ControlsPlugin;
use model::{Built, FileRequest, ModelPlugin};
use panels::PanelsPlugin;
use tracking::TrackingPlugin;
use viewport::ViewportPlugin;

use crate::{Client, finished_town, listening, print_updates};

const HOUSES: usize = 2000;

/// What the disc does in turn. The first lets shaders compile.
const PHASES: [&str; 3] = ["starting", "streaming", "carrying a wall"];

const FRAMES_A_PHASE: usize = 60;

#[derive(Resource)]
struct Watch {
    begun: Instant,
    times: Vec<f64>,
    uploads: usize,
    /// How many frames in a row have ended with a building behind the document, and the most so far.
    lag: [usize; 2],
    phase: usize,
    client: Client,
}

/// It times the main schedule. Each frame is drawn before the next begins, since with no GPU drawing would take the cores.
pub fn in_a_town() {
    let (tracking, client) = listening();
    let watch = Watch { begun: Instant::now(), times: Vec::new(), uploads: 0, lag: [0; 2], phase: 0, client };

    let mut app = App::new();
    app.add_plugins((ModelPlugin, TrackingPlugin, ControlsPlugin)).insert_resource(tracking).insert_resource(watch);
    app.add_plugins(DefaultPlugins.build().disable::<LogPlugin>().disable::<PipelinedRenderingPlugin>());
    app.add_plugins((ViewportPlugin, PanelsPlugin { welcome: false }));
    app.add_systems(First, begin).add_systems(Last, note);
    app.world_mut().write_message(FileRequest::Start(Box::new(finished_town(HOUSES))));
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
    (shown, built): (Query<(), With<Mesh3d>>, Built),
    mut exit: MessageWriter<AppExit>,
) {
    let seconds = watch.begun.elapsed().as_secs_f64();
    if watch.phase > 0 || built.is_current() {
        let lag = if built.is_current() { 0 } else { watch.lag[0] + 1 };
        watch.times.push(seconds);
        watch.lag = [lag, lag.max(watch.lag[1])];
    }
    watch.uploads +=
        events.read().filter(|event| matches!(event, AssetEvent::Added { .. } | AssetEvent::Modified { .. })).count();
    if watch.times.len() < FRAMES_A_PHASE {
        return;
    }
    let (phase, times, uploads) = (watch.phase, std::mem::take(&mut watch.times), std::mem::take(&mut watch.uploads));
    if phase > 0 {
        print_updates(
            &format!("the window in a town of {HOUSES} houses with openings and rounding, {}", PHASES[phase]),
            times,
        );
        println!("  {uploads} meshes were uploaded in {FRAMES_A_PHASE} frames, with {} on show", shown.count());
        println!("  the model was at most {} frames behind the disc", watch.lag[1]);
    }
    (watch.phase, watch.lag) = (phase + 1, [0; 2]);
    exit.write_batch((watch.phase == PHASES.len()).then_some(AppExit::Success));
}
