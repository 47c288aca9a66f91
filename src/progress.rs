//! The progress bar of a slow command.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// A job shows its progress once it has taken this long.
const PATIENCE: Duration = Duration::from_millis(300);

/// Runs `job`, which reports a share from 0 to 1. Only a terminal shows the bar.
pub fn with_bar<T>(label: &'static str, job: impl FnOnce(&(dyn Fn(f32) + Sync)) -> T) -> T {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%").expect("the template is valid");
    let (bar, begun) = (ProgressBar::new(100).with_style(style).with_message(label), Instant::now());
    let outcome = job(&|share| {
        if begun.elapsed() > PATIENCE {
            bar.set_position((share * 100.0) as u64);
        }
    });
    bar.finish_and_clear();
    outcome
}
