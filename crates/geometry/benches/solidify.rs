//! How long wireframes take to become solids: the largest surveyed building, and inputs of 100,000 edges.

mod common;
#[path = "../tests/common/mod.rs"]
mod corpus;

use std::{f64::consts::TAU, path::Path, time::Duration};

use planewright_geometry::{
    Bounds, Brep, Face, Point, Source, Vector,
    brep::Welder,
    solidify::{Options, solidify},
};

fn edges_of(body: &Brep) -> Vec<[usize; 2]> {
    body.edges().iter().map(|uses| uses[0].ends).collect()
}

fn first_solid(body: &Brep, edges: &[[usize; 2]]) -> Brep {
    solidify(&body.vertices, edges, &Options::default(), Source::Wireframe(0)).first()
}

/// Seconds from the edges of `body` to its first solid, and how many edges it has.
fn time(body: &Brep, budget: Duration) -> (f64, usize) {
    let edges = edges_of(body);
    (common::median_seconds(budget, || first_solid(body, &edges)), edges.len())
}

/// As [`time`], for a body that must come back whole.
fn time_checked(body: &Brep) -> (f64, usize) {
    assert!((first_solid(body, &edges_of(body)).volume() / body.volume() - 1.0).abs() < 1e-6);
    time(body, Duration::ZERO)
}

fn block(corner: Point, size: Vector) -> Brep {
    Brep::block(Bounds { min: corner, max: corner + size }, Source::Floor)
}

fn plot(number: usize, per_row: usize) -> Point {
    Point::new((number % per_row) as f64 * 3.0, (number / per_row) as f64 * 3.0, 0.0)
}

fn town(edges: usize) -> Brep {
    let mut town = Brep::default();
    (0..edges / 12).for_each(|number| town.append(&block(plot(number, (edges / 12).isqrt()), Vector::repeat(2.0))));
    town
}

fn roof_with_chimneys(edges: usize) -> Brep {
    let width = ((edges / 12).isqrt() + 2) as f64 * 3.0;
    let mut hall = block(Point::new(-1.0, -1.0, -5.0), Vector::new(width, width, 5.0));
    hall.append(&town(edges));
    hall
}

/// A cube with each side ruled into squares.
fn gridded_cube(edges: usize) -> Brep {
    let cells = ((edges / 12) as f64).sqrt().ceil() as usize;
    let cube = block(Point::origin(), Vector::repeat(cells as f64));
    let mut welder = Welder::new(1e-6);
    let mut faces = Vec::new();
    for side in &cube.faces {
        let [origin, right, up] = [0, 1, 3].map(|corner| cube.vertices[side.outer[corner]]);
        let at = |x: usize, y: usize| origin + ((right - origin) * x as f64 + (up - origin) * y as f64) / cells as f64;
        for (x, y) in (0..cells * cells).map(|cell| (cell % cells, cell / cells)) {
            let ring = [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)].map(|point| welder.index(point));
            faces.push(Face::flat(ring.to_vec(), Source::Floor));
        }
    }
    Brep { vertices: welder.into_points(), faces }
}

/// Every edge has three candidates, so nothing is decided before the search.
fn torus(edges: usize) -> Brep {
    let steps = ((edges / 2) as f64).sqrt().ceil() as usize;
    let angles = |cell: usize| [cell / steps, cell % steps].map(|step| TAU * step as f64 / steps as f64);
    let point = |[round, tube]: [f64; 2]| {
        let radius = 30.0 + 10.0 * tube.cos();
        Point::new(radius * round.cos(), radius * round.sin(), 10.0 * tube.sin())
    };
    let face = |cell: usize| {
        let corner = |(a, b): (usize, usize)| (cell / steps + a) % steps * steps + (cell + b) % steps;
        Face::flat([(0, 0), (1, 0), (1, 1), (0, 1)].map(corner).to_vec(), Source::Floor)
    };
    Brep {
        vertices: (0..steps * steps).map(angles).map(point).collect(),
        faces: (0..steps * steps).map(face).collect(),
    }
}

fn main() {
    if Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/corpus")).is_dir() {
        let buildings = corpus::corpus("buildings");
        let times = buildings.iter().map(|building| time(&building.brep, Duration::from_millis(10)).0);
        common::print_in_frames("solidify, the median corpus building", common::median(times.collect()));
        let largest =
            buildings.iter().max_by_key(|building| building.brep.faces.len()).expect("the corpus has buildings");
        let (seconds, edges) = time(&largest.brep, Duration::from_millis(300));
        common::print_in_frames(&format!("solidify, the largest corpus building, {edges} edges"), seconds);
    }
    let shapes: [(&str, fn(usize) -> Brep); 4] = [
        ("separate blocks", town),
        ("one roof with chimneys", roof_with_chimneys),
        ("a gridded cube", gridded_cube),
        ("a torus", torus),
    ];
    for (name, make) in shapes {
        let [(small_seconds, small), (seconds, edges)] = [10_000, 100_008].map(|edges| time_checked(&make(edges)));
        let large = make(100_008);
        let megabytes = common::heap_megabytes(|| time_checked(&large));
        let growth = (seconds / edges as f64) / (small_seconds / small as f64);
        println!(
            "solidify, {name}, {edges} edges: {:.0} ms, {growth:.2} times the time an edge at {small}; {megabytes:.0} MB",
            seconds * 1e3
        );
    }
}
