//! Whole roofs on the corpus's footprints, beside CGAL, and how a map's cost grows. It needs ../shared.

#[path = "../../geometry/benches/common/mod.rs"]
mod common;

use std::time::{Duration, Instant};

use geometry::{Point2, outline::Outline};
use planewright_scene::{
    Evaluator, Scene, files,
    parts::{Group, Node, Roof, roof::Shape},
    raise,
};

fn footprints() -> Vec<Vec<Vec<Point2>>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/corpus/footprints.jsonl");
    let rings = |line| serde_json::from_value(serde_json::from_str::<serde_json::Value>(line).unwrap()["rings"].take());
    std::fs::read_to_string(path).unwrap().lines().map(|line| rings(line).unwrap()).collect()
}

fn roofed(rings: &[Vec<Point2>], shape: Shape) -> Group {
    let mut roof = Roof::default();
    roof.shape = shape;
    Group::raised(&Outline::of_rings(rings.iter().map(Vec::as_slice)).unwrap(), roof)
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed().as_secs_f64()
}

/// Ours is the whole solid with its checks, and CGAL's is the skeleton alone.
fn median_roof() {
    let best = |group: Group| (0..5).map(|_| seconds(|| group.raise(|wall| wall))).fold(f64::INFINITY, f64::min);
    let ours = 1e3 * common::median(footprints().iter().map(|rings| best(roofed(rings, Shape::Hip))).collect());
    let peer = std::env::var("CGAL_MS").ok().and_then(|text| text.parse::<f64>().ok());
    let beside = peer.map(|peer| format!("; CGAL {peer:.3} ms, {:.1} times as long", peer / ours));
    println!("median hip roof: {ours:.3} ms{}", beside.unwrap_or_default());
}

/// From a moved wall to triangles, through all stages.
fn largest_roof() {
    let rings = footprints().into_iter().max_by_key(|rings| rings.concat().len()).unwrap();
    for shape in [Shape::Hip, Shape::Gable, Shape::Mansard] {
        let (mut scene, mut evaluator, mut way) = (Scene::latest(), Evaluator::default(), 1.0);
        scene.elements.push(Node::Group(roofed(&rings, shape)));
        let time = common::median_seconds(Duration::from_millis(500), || {
            let Node::Group(Group { members, .. }) = &mut scene.elements[0] else { unreachable!() };
            let Node::Element(wall) = &mut members[0] else { unreachable!() };
            way = -way;
            wall.position += wall.normal * 0.002 * way;
            let model = evaluator.evaluate(&scene);
            assert!(model.warnings.is_empty());
            model.bodies[0].brep.shade()
        });
        println!(
            "{shape:?} on {} corners: {:.2} ms, {:.2} of a 60 Hz frame",
            rings.concat().len(),
            time * 1e3,
            time * 60.0
        );
    }
}

/// The footprints in rows 200 m apart, over and over, each with a gabled roof.
fn map(buildings: usize) -> String {
    let feature = |(number, rings): (usize, &Vec<Vec<Point2>>)| {
        let place = Point2::new((number % 100) as f64, (number / 100) as f64) * 200.0;
        let degrees = |point: &Point2| (place + point.coords) / 111_000.0;
        let rings = Vec::from_iter(rings.iter().map(|ring| Vec::from_iter(ring.iter().chain(&ring[..1]).map(degrees))));
        let properties = serde_json::json!({"building": "yes", "height": "12 m", "roof:shape": "gabled"});
        let geometry = serde_json::json!({"type": "Polygon", "coordinates": rings});
        format!("{}\n", serde_json::json!({"type": "Feature", "properties": properties, "geometry": geometry}))
    };
    let usual = Vec::from_iter(footprints().into_iter().filter(|rings| rings.concat().len() <= 20));
    usual.iter().cycle().take(buildings).enumerate().map(feature).collect()
}

fn map_growth() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [1000, 10_000].map(|buildings| {
        let path = folder.path().join(format!("{buildings}.geojsonl"));
        std::fs::write(&path, map(buildings)).unwrap();
        path
    });
    for (job, is_raised) in [("as neighbours", false), ("raised", true)] {
        let build = |size: usize| {
            let mut scene = files::open(&paths[size]).unwrap();
            if is_raised {
                raise::raise(&mut scene, &raise::Options::default()).unwrap();
            }
            Evaluator::default().evaluate(&scene)
        };
        let [short, long] = common::paired_seconds(|| seconds(|| build(0)), || seconds(|| build(1)));
        let [small, large] = [0, 1].map(|size| common::heap_megabytes(|| build(size)));
        println!(
            "a map {job}, 1,000 to 10,000 buildings: {short:.2} to {long:.2} s, {:.1} times; {small:.0} to {large:.0} MB, {:.1} times",
            long / short,
            large / small
        );
    }
}

fn main() {
    common::run_named(&[("median roof", median_roof), ("largest roof", largest_roof), ("map growth", map_growth)]);
}
