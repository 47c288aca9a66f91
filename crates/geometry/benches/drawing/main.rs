//! Drawings beside a ray caster, on the corpus, and as a town grows. Everything runs on one thread.
//!
//! Name `rays`, `corpus` or `town` to run only that part. With `PEER_MS` set to the median of Open CASCADE's
//! hidden lines on the same machine, the corpus part prints the ratio to it.

mod caster;
#[path = "../common/mod.rs"]
mod common;
#[path = "../../tests/common/mod.rs"]
mod fixtures;
mod scenes;

use std::time::{Duration, Instant};

use common::{median, median_seconds};
use planewright_geometry::{
    Brep, Point2, Vector,
    drawing::{self, Camera, Canvas, Drawing, Settings},
};

const BUDGET: Duration = Duration::from_millis(500);
const SIDE: usize = 1024;
const BLANK: [u8; 4] = [0; 4];

/// The direction from which the peers draw the corpus.
const BACK: Vector = Vector::new(0.62, -0.55, 0.56);

fn main() {
    common::run_named(&[("rays", beside_rays), ("corpus", on_corpus), ("town", in_towns)]);
}

fn draw(brep: &Brep, back: Vector) -> Drawing {
    drawing::draw(&[brep], &Settings::new(Camera::Parallel(back)), |_| {})
}

/// The median seconds of each stage of a drawing.
fn stages(brep: &Brep) -> [f64; 4] {
    let mut times: [Vec<f64>; 4] = Default::default();
    median_seconds(BUDGET, || {
        let mut last = Instant::now();
        drawing::draw(&[brep], &Settings::new(Camera::Parallel(BACK)), |stage| {
            times[stage as usize].push(std::mem::replace(&mut last, Instant::now()).elapsed().as_secs_f64());
        })
    });
    times.map(median)
}

/// The paper's tables 1 and 2. Both methods start from the boundary and end with the same shaded picture.
fn beside_rays() {
    println!(
        "ms for {SIDE} × {SIDE} pixels: boundary | wires, labels, loops, shading | in all | rays (of which set-up)"
    );
    let tones: [[u8; 4]; 256] = std::array::from_fn(|level| [level as u8, level as u8, level as u8, 255]);
    for (name, segments) in scenes::models() {
        let brep = scenes::evaluate(&segments);
        let drawing = draw(&brep, BACK);
        let [low, high] = drawing.bounds;
        let (corner, density) = (Point2::new(low.x, high.y), SIDE as f64 / (high - low).max());
        let paint = |drawing: &Drawing| {
            let mut pixels = vec![BLANK; SIDE * SIDE];
            drawing.paint(&mut Canvas { pixels: &mut pixels, width: SIDE, corner, density, tones: &tones, cut: BLANK });
            pixels
        };
        let cast = || {
            let mut pixels = vec![BLANK; SIDE * SIDE];
            caster::Caster::new(&brep).paint(BACK.normalize(), corner, density, &tones, &mut pixels);
            pixels
        };
        let is_alike = |(ours, theirs): &([u8; 4], [u8; 4])| ours[0].abs_diff(theirs[0]) <= 2;
        let alike = paint(&drawing).into_iter().zip(cast()).filter(is_alike).count() as f64 / (SIDE * SIDE) as f64;
        assert!(alike > 0.999, "{name}: only {alike} of the pixels agree");

        let [edges, wires, labels, loops] = stages(&brep).map(|seconds| seconds * 1e3);
        let boundary = median_seconds(BUDGET, || scenes::evaluate(&segments)) * 1e3;
        let shading = median_seconds(BUDGET, || paint(&drawing)) * 1e3;
        let ours = median_seconds(BUDGET, || paint(&draw(&brep, BACK))) * 1e3;
        let (rays, set_up) =
            (median_seconds(BUDGET, cast) * 1e3, median_seconds(BUDGET, || caster::Caster::new(&brep)) * 1e3);
        println!(
            "{name}, {} faces: {boundary:.1} | {:.2}, {labels:.2}, {loops:.2}, {shading:.2} | {ours:.2} | {rays:.1} ({set_up:.1})",
            brep.faces.len(),
            edges + wires,
        );
        let with_boundary = (rays + boundary) / (ours + boundary);
        println!(
            "  {:.1}× as fast as rays; {with_boundary:.1}× with the boundary added to both; {:.3}% of pixels agree",
            rays / ours,
            alike * 100.0
        );
    }
}

fn on_corpus() {
    if !std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/corpus")).is_dir() {
        return println!("corpus: not found in ../shared");
    }
    let buildings: Vec<Brep> = fixtures::corpus("buildings").into_iter().map(|solid| solid.brep).collect();
    let time = |brep: &Brep| median_seconds(BUDGET / 50, || draw(brep, BACK)) * 1e3;
    let ours = median(buildings.iter().map(time).collect());
    println!("corpus: regions and lines of {} buildings, median {ours:.3} ms", buildings.len());
    if let Some(peer) = std::env::var("PEER_MS").ok().and_then(|text| text.parse::<f64>().ok()) {
        println!("  {:.1}× as fast as the peer's {peer} ms", peer / ours);
    }
}

fn in_towns() {
    let mut smallest = None;
    for houses in [200, 2000, 14_300] {
        let town = scenes::town(houses);
        let seconds = [BACK, Vector::z(), Vector::y()].map(|back| median_seconds(BUDGET, || draw(&town, back)));
        let costs =
            [seconds[0] * 1e3, seconds[1] * 1e3, seconds[2] * 1e3, common::heap_megabytes(|| draw(&town, BACK))];
        let first = *smallest.get_or_insert(costs);
        let [slanted, plan, elevation, memory] =
            [0, 1, 2, 3].map(|cost| format!("{:.1} ({:.1}×)", costs[cost], costs[cost] / first[cost]));
        println!(
            "{houses} houses, {} faces: ms from above {slanted}, in plan {plan}, in elevation {elevation}; MB {memory}",
            town.faces.len()
        );
    }
}
