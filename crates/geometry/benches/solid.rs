//! The `solid` rule on surveyed buildings and on towns. The buildings need `../shared`.
//!
//! Name any of `drag`, `growth`, `buildings` and `large` to run only those.

mod common;
#[path = "../tests/common/mod.rs"]
mod samples;
#[path = "common/towns.rs"]
mod towns;

use std::time::Instant;

use common::{heap_megabytes, median, paired_seconds, print_in_frames};
use planewright_geometry::elements::{
    FaceElement,
    solid::{Cache, trim, trim_cached, trim_dragged},
};
use samples::{
    corpus,
    elements::{houses_on_a_podium, one_a_face},
};
use towns::EXTENT;

/// The extent that the corpus is scored with.
const CORPUS_EXTENT: f64 = 300.0;

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn drag() {
    let mut cache = Cache::default();
    towns::print_drag("solid", trim, |elements, _, spent| {
        cache.recycle(spent);
        trim_cached(elements, EXTENT, &mut cache)
    });
}

/// `RELEASE_MS` is the time for the slowest building at release 46da37b, which `scripts/bench` measures just before.
fn buildings() {
    let (mut timed_elements, mut memory) = (Vec::new(), 0.0_f64);
    for building in corpus("buildings") {
        let elements = one_a_face(&building.brep);
        memory = memory.max(heap_megabytes(|| trim(&elements, CORPUS_EXTENT)));
        timed_elements.push((timed(|| trim(&elements, CORPUS_EXTENT)).1, elements));
    }
    timed_elements.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (slowest, elements) = timed_elements.last().expect("the corpus has buildings");
    print_in_frames("solid, the slowest surveyed building", *slowest);
    if let Some(release) = std::env::var("RELEASE_MS").ok().and_then(|text| text.parse::<f64>().ok()) {
        println!("solid, the slowest surveyed building: {:.1} times as fast as at 46da37b", release / 1e3 / slowest);
    }
    print_in_frames("solid, the median surveyed building", timed_elements[timed_elements.len() / 2].0);
    println!("solid, the most memory for one building: {memory:.0} MB");
    print_in_frames("solid, the median step of a drag in the slowest building", drag_within(elements.clone()));
}

/// The median time of a step, as every tenth element in turn is pushed out by 5 cm in five steps, and put back.
fn drag_within(mut elements: Vec<FaceElement>) -> f64 {
    let (mut cache, mut times) = (Cache::default(), Vec::new());
    for index in (0..elements.len()).step_by(10) {
        trim_cached(&elements, CORPUS_EXTENT, &mut cache);
        let start = elements[index];
        for _ in 0..5 {
            elements[index].position += start.normal * 0.01;
            times.push(timed(|| trim_dragged(&elements, CORPUS_EXTENT, &mut cache)).1);
        }
        elements[index] = start;
    }
    median(times)
}

fn large() {
    let [small, large] = [17, 176].map(|houses| {
        let (elements, volume) = houses_on_a_podium(houses);
        let trimmed = trim(&elements, EXTENT);
        assert!(trimmed.problems.is_empty() && (trimmed.brep.volume() / volume - 1.0).abs() < 1e-4);
        elements
    });
    let time = |elements: &[FaceElement]| timed(|| trim(elements, EXTENT)).1;
    let [short, long] = paired_seconds(|| time(&small), || time(&large));
    println!(
        "solid, one building of {} and of {} elements: {:.0} and {:.0} ms, {:.1} times; {:.0} MB",
        small.len(),
        large.len(),
        short * 1e3,
        long * 1e3,
        long / short,
        heap_megabytes(|| trim(&large, EXTENT))
    );
}

fn main() {
    let growth = || towns::print_town_growth("solid", trim);
    common::run_named(&[("drag", drag), ("growth", growth), ("buildings", buildings), ("large", large)]);
}
