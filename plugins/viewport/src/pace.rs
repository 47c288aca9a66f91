//! Draws every frame while anything moves, and sleeps when nothing does.

use std::{
    sync::Arc,
    task::Wake,
    time::{Duration, Instant},
};

use bevy::{
    prelude::*,
    window::{RequestRedraw, WindowEvent},
    winit::{EventLoopProxy, EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent},
};
use controls::{Hand, Viewpoint};
use model::Built;
use tracking::{State, Tracking};

use crate::{ViewSettings, ghost::LocalGhost, picture::Pictures};

/// An edit needs a few frames to reach the screen, and a new material more, while its shader compiles.
const AFTERGLOW: (Duration, u32) = (Duration::from_millis(400), 6);

/// How often a window wakes while autosave, notices or a source's state may need it, and how long after any work.
const DOZE: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(12));

/// How often it wakes otherwise. Only on Linux does a gamepad that is plugged in wake it.
const IDLE: Duration = Duration::from_secs(if cfg!(target_os = "linux") { 60 } else { 2 });

/// The same with a gamepad, whose sticks cannot wake it.
const IDLE_WITH_GAMEPAD: Duration = Duration::from_millis(60);

/// Whether the model and the view of it have just stood still for a while.
#[derive(Resource, Default)]
pub(crate) struct Stillness(pub bool);

struct Alarm(EventLoopProxy<WinitUserEvent>);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        // It fails only once the window has closed.
        let _ = self.0.send_event(WinitUserEvent::WakeUp);
    }
}

pub(crate) fn wake_on_messages(tracking: Res<Tracking>, proxy: If<Res<EventLoopProxyWrapper>>) {
    let alarm = Arc::new(Alarm((***proxy).clone()));
    if cfg!(target_os = "linux") {
        tracking.hub().watch_devices("/dev/input".as_ref(), alarm.clone().into());
    }
    tracking.hub().set_waker(alarm.into());
}

pub(crate) fn set(
    (built, ghost, tracking): (Built, Res<LocalGhost>, Res<Tracking>),
    (hands, viewpoint, view): (Query<Ref<Hand>>, Res<Viewpoint>, Res<ViewSettings>),
    (mut events, pads): (MessageReader<WindowEvent>, Query<(), With<Gamepad>>),
    (mut last_stir, mut generation): (Local<Option<(Instant, u32)>>, Local<u64>),
    pictures: Res<Pictures>,
    (mut settings, mut stillness, mut last_change): (ResMut<WinitSettings>, ResMut<Stillness>, Local<Option<Instant>>),
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let is_working =
        !built.is_current() || hands.iter().any(|hand| hand.is_converting()) || ghost.is_busy() || tracking.is_active();
    let is_rebuilt = std::mem::replace(&mut *generation, built.generation()) != built.generation();
    let has_changed =
        hands.iter().any(|hand| hand.is_changed()) || viewpoint.is_changed() || is_rebuilt || view.is_changed();
    if has_changed {
        *last_change = None;
    }
    let is_still = last_change.get_or_insert_with(Instant::now).elapsed() > AFTERGLOW.0 / 2;
    let is_unfinished = std::mem::replace(&mut stillness.0, is_still) != is_still || pictures.is_busy();
    if events.read().count() > 0 || is_working || has_changed || is_unfinished || view.presenting {
        *last_stir = None;
    }
    let (since, frames) = last_stir.get_or_insert_with(|| (Instant::now(), 0));
    *frames = frames.saturating_add(1);
    if since.elapsed() < AFTERGLOW.0 || *frames < AFTERGLOW.1 {
        redraw.write(RequestRedraw);
    }
    // The first source is the WebSocket, whose messages wake the window.
    let may_be_needed =
        since.elapsed() < DOZE.1 || tracking.hub().statuses().iter().skip(1).any(|source| source.state != State::Ended);
    let pause = if may_be_needed { DOZE.0 } else { IDLE };
    let mode = UpdateMode::reactive_low_power(if pads.is_empty() { pause } else { IDLE_WITH_GAMEPAD });
    (settings.focused_mode, settings.unfocused_mode) = (mode, mode);
}
