//! The pace of the app when no window sets it.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use model::Built;

use crate::Tracking;

/// Twice a tracker's usual rate.
const FRAME: Duration = Duration::from_millis(5);

/// While a building is being made, since each of its stages may end just after a frame.
const BUSY_FRAME: Duration = Duration::from_millis(1);

/// Waits out the rest of a frame, unless a button comes. Add it to the `Last` schedule of an app that has no window.
pub fn keep_pace(tracking: Res<Tracking>, built: Built, mut begun: Local<Option<Instant>>) {
    let frame = if built.is_current() { FRAME } else { BUSY_FRAME };
    tracking.hub().wait_for_button(frame.saturating_sub(begun.map_or(frame, |begun| begun.elapsed())));
    *begun = Some(Instant::now());
}
