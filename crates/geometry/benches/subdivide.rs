//! How long rounding takes: two levels on each surveyed building, and time and memory against the faces made.

mod common;
#[path = "../tests/common/mod.rs"]
mod corpus;

use std::{path::Path, time::Duration};

use planewright_geometry::{
    Bounds, Brep, Point, Source, Vector,
    subdivide::{Scheme, subdivide},
};

fn town(houses: usize) -> Brep {
    let mut town = Brep::default();
    for number in 0..houses {
        let min = Point::new((number % 100) as f64 * 12.0, (number / 100) as f64 * 12.0, 0.0);
        town.append(&Brep::block(Bounds { min, max: min + Vector::new(8.0, 6.0, 5.0) }, Source::Floor));
    }
    town
}

fn round(body: &Brep, radius: f64, levels: u32) -> Brep {
    subdivide(body, Scheme::Combined, radius, levels).expect("the request is within the limit").brep
}

fn main() {
    if Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/corpus")).is_dir() {
        let time = |building: &corpus::Solid| {
            let radius = building.brep.bounds().map_or(0.0, |bounds| bounds.size().norm() / 300.0);
            common::median_seconds(Duration::from_millis(10), || round(&building.brep, radius, 2))
        };
        let times: Vec<f64> = corpus::corpus("buildings").iter().map(time).collect();
        let slowest = times.iter().copied().fold(0.0, f64::max);
        common::print_in_frames("combined, 2 levels, the median corpus building", common::median(times));
        common::print_in_frames("combined, 2 levels, the slowest corpus building", slowest);
    }

    let mut first = None;
    for (houses, levels) in [(250, 2), (1, 7), (2500, 2), (1, 8), (10_000, 2)] {
        let body = town(houses);
        let faces = round(&body, 0.1, levels).faces.len();
        let each = common::median_seconds(Duration::ZERO, || round(&body, 0.1, levels)) / faces as f64;
        let bytes = common::heap_megabytes(|| round(&body, 0.1, levels)) * 1e6 / faces as f64;
        let growth = each / *first.get_or_insert(each);
        println!(
            "combined, {levels} levels of {houses} blocks, {faces} faces: {:.0} ns a face, {growth:.2} times the first; peak memory {bytes:.0} bytes a face",
            each * 1e9
        );
    }
}
