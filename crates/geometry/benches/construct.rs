//! How long construction takes: on each surveyed building, and time and memory against storeys.

mod common;
#[path = "../tests/common/mod.rs"]
mod corpus;

use std::{path::Path, time::Duration};

use corpus::briefs::{block, brief, partition, window_row};
use planewright_geometry::construct::construct;

fn main() {
    if Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/corpus")).is_dir() {
        let time =
            |building: &corpus::Solid| common::median_seconds(Duration::ZERO, || construct(&building.brep, &brief()));
        let times: Vec<f64> = corpus::corpus("buildings").iter().map(time).collect();
        let (slowest, median) = (times.iter().copied().fold(0.0, f64::max) * 1e3, common::median(times) * 1e3);
        println!("constructing the median corpus building: {median:.2} ms; the slowest: {slowest:.1} ms");
        if let Some(peer) = std::env::var("OFFSET_MS").ok().and_then(|text| text.parse::<f64>().ok()) {
            println!("{:.1} times as fast as Open CASCADE's offset, which took {peer} ms", peer / median);
        }
    }
    let tower = |storeys: u32| {
        let (mass, mut brief) = (block([12.0, 9.0, 3.0 * f64::from(storeys)]), brief());
        for level in (0..storeys).map(|storey| 3.0 * f64::from(storey)) {
            brief.partitions.extend(
                [([6.0, 4.0], [1.0, 0.0]), ([3.0, 4.5], [0.0, 1.0]), ([9.0, 4.5], [0.0, 1.0])]
                    .map(|([x, y], normal)| partition([x, y, level + 1.0], normal)),
            );
        }
        brief.openings.extend([window_row([6.0, 0.0, 1.5], -1.0, 5), window_row([6.0, 9.0, 1.5], 1.0, 5)]);
        move || construct(&mass, &brief)
    };
    let seconds = |storeys: u32| common::median_seconds(Duration::from_millis(100), tower(storeys));
    println!("three storeys with 12 rooms and 30 windows: {:.2} ms", seconds(3) * 1e3);
    let [short, long] = common::paired_seconds(|| seconds(10), || seconds(100));
    let [small, large] = [10, 100].map(|storeys| common::heap_megabytes(tower(storeys)));
    println!("10 to 100 such storeys: {:.1} times the time, {:.1} times the memory", long / short, large / small);
}
