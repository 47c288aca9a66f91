//! The `solid` rule on surveyed buildings and on towns. The buildings need `../shared`.
//!
//! Name any of `drag`, `growth`, `buildings` and `arrangement` to run only those.

mod common;
#[path = "../tests/common/mod.rs"]
mod samples;
#[path = "common/towns.rs"]
mod towns;

use std::time::Instant;

use common::{heap_megabytes, median, print_in_frames};
use planewright_geometry::{
    Brep,
    elements::solid::{Cache, over_full_arrangement, trim, trim_cached},
};
use samples::{Solid, corpus, elements::one_a_face};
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

fn buildings() {
    let (mut times, mut memory) = (Vec::new(), 0.0_f64);
    for building in corpus("buildings") {
        let elements = one_a_face(&building.brep);
        memory = memory.max(heap_megabytes(|| trim(&elements, CORPUS_EXTENT)));
        times.push(timed(|| trim(&elements, CORPUS_EXTENT)).1);
    }
    print_in_frames("solid, the slowest surveyed building", times.iter().copied().fold(0.0, f64::max));
    print_in_frames("solid, the median surveyed building", median(times));
    println!("solid, the most memory for one building: {memory:.0} MB");
}

fn arrangement() {
    let is_right = |brep: &Brep, building: &Solid| {
        (brep.volume() / building.volume - 1.0).abs().max((brep.area() / building.area - 1.0).abs()) < 0.01
    };
    let (mut ratios, mut right, mut unfinished) = (Vec::new(), [0, 0], 0);
    for building in corpus("buildings").iter().filter(|building| building.brep.faces.len() >= 80) {
        let elements = one_a_face(&building.brep);
        let (ours, own_time) = timed(|| trim(&elements, CORPUS_EXTENT).brep);
        let (full, full_time) = timed(|| over_full_arrangement(&elements, CORPUS_EXTENT));
        ratios.push(full_time / own_time);
        right[0] += usize::from(is_right(&ours, building));
        right[1] += usize::from(full.as_ref().is_some_and(|full| is_right(full, building)));
        unfinished += usize::from(full.is_none());
    }
    let count = ratios.len();
    println!(
        "solid, {count} buildings of 80 faces and more: {:.1} times as fast as the full arrangement at the median; \
         {} within 1% against its {} (it gave up on {unfinished} at the limit of cells)",
        median(ratios),
        right[0],
        right[1]
    );
}

fn main() {
    let growth = || towns::print_town_growth("solid", trim);
    common::run_named(&[("drag", drag), ("growth", growth), ("buildings", buildings), ("arrangement", arrangement)]);
}
