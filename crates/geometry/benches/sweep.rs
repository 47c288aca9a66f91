//! How long a twisted surface of 100 × 100 facets takes.

mod common;

use std::time::Duration;

use planewright_geometry::{
    Point, Source,
    sketch::{Closing, sweep},
};

fn main() {
    let section = |row: u32| {
        let (y, lean) = (f64::from(row) * 4.0, f64::from(row * row % 3));
        [(0.0, lean), (1.0, 3.0), (5.0, 4.0 + lean), (6.0, 0.0)].map(|(x, z)| Point::new(x, y, z)).to_vec()
    };
    let sections: Vec<Vec<Point>> = (0..4).map(section).collect();
    let rails = [0, 3].map(|end| sections.iter().map(|points| points[end]).collect());
    let build = || sweep(&rails, &sections, 50, Closing::None, Source::Sweep(0));
    assert_eq!(build().map(|brep| brep.vertices.len()), Ok(101 * 101));
    common::print_in_frames("sweep, 100 × 100", common::median_seconds(Duration::from_secs(1), build));
}
