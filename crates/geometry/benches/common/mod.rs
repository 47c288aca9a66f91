//! Measuring shared by the benchmarks.
#![allow(dead_code, unused_imports, reason = "each benchmark uses some of it")]

mod heap;

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

pub use heap::heap_megabytes;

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

/// The seconds of two jobs, for a ratio. They take turns and each keeps its best, since a shared machine has slow spells.
pub fn paired_seconds(mut first: impl FnMut() -> f64, mut second: impl FnMut() -> f64) -> [f64; 2] {
    (0..5).fold([f64::INFINITY; 2], |[a, b], _| [a.min(first()), b.min(second())])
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

/// Prints the seconds and megabytes of a job on 200 houses and on 2,000, and how they grow.
pub fn print_growth(job: &str, [short, long]: [f64; 2], [small, large]: [f64; 2]) {
    println!(
        "{job}, 200 to 2,000 houses: {:.1} to {:.1} ms, {:.1} times; {small:.1} to {large:.1} MB, {:.1} times",
        short * 1e3,
        long * 1e3,
        long / short,
        large / small
    );
}

/// Whether a job is to run: the arguments name a part of its name, or nothing.
pub fn is_asked(name: &str) -> bool {
    let mut words = std::env::args().skip(1).filter(|word| !word.starts_with('-')).peekable();
    words.peek().is_none() || words.any(|word| name.contains(&word))
}

/// Runs each job that [is asked for](is_asked).
pub fn run_named(jobs: &[(&str, fn())]) {
    jobs.iter().filter(|(name, _)| is_asked(name)).for_each(|(_, job)| job());
}
