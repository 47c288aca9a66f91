//! Timing shared by the benchmarks.
#![allow(dead_code, reason = "each benchmark uses some of it")]

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

/// One frame of a 100 Hz tracker, in seconds.
pub const FRAME: f64 = 0.01;

/// The median time of `work` in seconds, over at least five runs and `budget` in all.
pub fn median_seconds<T>(budget: Duration, mut work: impl FnMut() -> T) -> f64 {
    let begun = Instant::now();
    let mut times = Vec::new();
    while times.len() < 5 || begun.elapsed() < budget {
        let start = Instant::now();
        black_box(work());
        times.push(start.elapsed().as_secs_f64());
    }
    median(times)
}

/// The middle one of `values`.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints a time, and its ratio to a frame.
pub fn print_in_frames(job: &str, seconds: f64) {
    println!("{job}: {:.3} ms, {:.3} of a 100 Hz frame", seconds * 1e3, seconds / FRAME);
}

/// The most memory that this process has held, where the system tells.
pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
