//! A rule in a town: a drag beside a full rebuild, and how time and memory grow from a village.

use std::time::Duration;

use planewright_geometry::{
    Brep,
    elements::{FaceElement, Trimmed},
};

use crate::{
    common::{heap_megabytes, median_seconds, paired_seconds, print_growth},
    samples::elements::town,
};

/// It holds 2,000 houses.
pub const EXTENT: f64 = 500.0;

const BUDGET: Duration = Duration::from_millis(200);

pub fn print_town_growth(rule: &str, trim: fn(&[FaceElement], f64) -> Trimmed) {
    let [village, city] = [200, 2000].map(|houses| {
        let elements = town(houses);
        let volume: f64 = elements.chunks(5).map(|house| 48.0 * house[4].position.z).sum();
        let brep = trim(&elements, EXTENT).brep;
        assert!(brep.is_closed() && (brep.volume() / volume - 1.0).abs() < 1e-9);
        elements
    });
    let time = |elements: &[FaceElement]| median_seconds(BUDGET, || trim(elements, EXTENT));
    let seconds = paired_seconds(|| time(&village), || time(&city));
    print_growth(rule, seconds, [village, city].map(|elements| heap_megabytes(|| trim(&elements, EXTENT))));
}

/// `retrim` is given the elements, the index of the one that moved, and its last result to recycle.
pub fn print_drag(
    rule: &str,
    trim: fn(&[FaceElement], f64) -> Trimmed,
    mut retrim: impl FnMut(&[FaceElement], usize, Brep) -> Trimmed,
) {
    const WALL: usize = 500;
    let (mut elements, mut last) = (town(200), Trimmed::default());
    let before = elements.clone();
    let mut drag = || {
        let wall = &mut elements[WALL];
        wall.position += wall.normal * 1e-6;
        last = retrim(&elements, WALL, std::mem::take(&mut last.brep));
    };
    let [full, step] =
        paired_seconds(|| median_seconds(BUDGET, || trim(&before, EXTENT)), || median_seconds(BUDGET, &mut drag));
    assert_eq!(last, trim(&elements, EXTENT));
    println!(
        "{rule}, dragging a wall among 200 houses: {:.3} ms, {:.0} times as fast as a full rebuild",
        step * 1e3,
        full / step
    );
}
