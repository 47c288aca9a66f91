//! Make editable on several solids at once: its progress, and cancelling it.

use std::sync::{
    Mutex,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use geometry::{Bounds, Brep, Point, Source};
use planewright_scene::{
    Evaluator, Report,
    parts::elements::{NotEditable, convert_shape},
};

/// Houses of 4 by 5 m that share walls. Each is 10 cm higher than the one before, and the first is 3 m high.
fn street(houses: u8) -> Brep {
    let mut all = Brep::default();
    for number in (0..houses).map(f64::from) {
        let (min, max) = (Point::new(4.0 * number, 0.0, 0.0), Point::new(4.0 * number + 4.0, 5.0, 3.0 + number / 10.0));
        all.append(&Brep::block(Bounds { min, max }, Source::Mesh(0)));
    }
    all
}

#[test]
fn each_house_is_a_step_of_progress_and_a_building_of_its_own() {
    let shares = Mutex::new(Vec::new());
    let found =
        convert_shape(&street(4), &[], "street", &|share| shares.lock().unwrap().push(share), &AtomicBool::new(false));
    let mut shares = shares.into_inner().unwrap();
    shares.sort_by(f32::total_cmp);
    assert_eq!(shares, [0.25, 0.5, 0.75, 1.0]);

    let model = Evaluator::default().evaluate(&found.unwrap().scene);
    let names = Vec::from_iter(model.bodies.iter().map(|body| &body.name));
    assert_eq!(names, ["street", "street 2", "street 3", "street 4"]);
    assert!((Report::of(&model).volume.unwrap() - 20.0 * 12.6).abs() < 1e-6);
}

#[test]
fn cancelling_leaves_the_remaining_houses_untried() {
    let (cancelled, reached) = (AtomicBool::new(false), Mutex::new(0.0_f32));
    let cancel = |share: f32| {
        cancelled.store(true, Relaxed);
        let mut reached = reached.lock().unwrap();
        *reached = reached.max(share);
    };
    let two_cores = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let found = two_cores.install(|| convert_shape(&street(100), &[], "street", &cancel, &cancelled));
    assert_eq!(found, Err(NotEditable::Cancelled));
    assert!(reached.into_inner().unwrap() <= 0.02);
}
