//! How a rule's time and memory grow from a village to a town.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed},
    time::Duration,
};

use planewright_geometry::elements::{FaceElement, Trimmed};

use crate::{common::median_seconds, samples::elements::town};

/// It holds 2,000 houses.
pub const EXTENT: f64 = 500.0;

static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(bytes: isize) {
    if IS_COUNTING.load(Relaxed) {
        PEAK.fetch_max(HELD.fetch_add(bytes, Relaxed) + bytes, Relaxed);
    }
}

#[allow(unsafe_code, reason = "every call goes to the system's allocator unchanged")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }
}

/// The most that `work` holds on the heap at once.
pub fn heap_megabytes<T>(work: impl FnOnce() -> T) -> f64 {
    HELD.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    IS_COUNTING.store(true, Relaxed);
    drop(work());
    IS_COUNTING.store(false, Relaxed);
    PEAK.load(Relaxed) as f64 / 1e6
}

pub fn print_growth(rule: &str, trim: fn(&[FaceElement], f64) -> Trimmed) {
    let [small, large] = [200, 2000].map(|houses| {
        let elements = town(houses);
        let volume: f64 = elements.chunks(5).map(|house| 48.0 * house[4].position.z).sum();
        let brep = trim(&elements, EXTENT).brep;
        assert!(brep.is_closed() && (brep.volume() / volume - 1.0).abs() < 1e-9);
        let seconds = median_seconds(Duration::from_secs(1), || trim(&elements, EXTENT));
        [seconds * 1e3, heap_megabytes(|| trim(&elements, EXTENT))]
    });
    for (index, (what, unit)) in [("time", "ms"), ("memory", "MB")].into_iter().enumerate() {
        let (small, large) = (small[index], large[index]);
        println!("{rule}, 200 to 2,000 houses: {small:.1} to {large:.1} {unit}, {:.1} times the {what}", large / small);
    }
}
