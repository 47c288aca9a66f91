//! Make editable on 40 houses that touch, against the sum of the houses alone.

use std::{path::Path, sync::atomic::AtomicBool, time::Instant};

use scene::{Evaluator, parts::elements::convert_bodies};

use crate::common;

const NAME: &str = "Make editable on a terrace";
const LARGEST_RATIO: f64 = 1.5;

/// The name of this case, if it fails.
pub fn costs_too_much() -> Option<&'static str> {
    if !common::is_asked(NAME) {
        return None;
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/files/editable-terrace.obj");
    let scene = scene::files::open(&path).unwrap();
    let houses = Evaluator::default().evaluate(&scene).bodies;
    let seconds = |at_once: usize| {
        let start = Instant::now();
        for some in houses.chunks(at_once) {
            let found = convert_bodies(&scene, some, &|_| {}, &AtomicBool::new(false)).unwrap();
            Evaluator::default().evaluate(&found.scene);
        }
        start.elapsed().as_secs_f64()
    };
    let [together, apart] = common::paired_seconds(|| seconds(houses.len()), || seconds(1));
    println!("{NAME}: {:.1} ms, {:.2} times the sum of its houses", together * 1e3, together / apart);
    (together > LARGEST_RATIO * apart).then_some(NAME)
}
