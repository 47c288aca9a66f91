//! Goes past each limit of `docs/limits.md` with 1 GB of memory and 10 s of processor time, and prints the answer.
//! Then it measures how each reader's time and memory grow with its file, and what Make editable costs on a street.
//!
//! It needs a POSIX shell for `ulimit`. Name words to try only the cases that have one of them.

#[path = "../../crates/geometry/benches/common/mod.rs"]
mod common;
mod growth;
mod terrace;

use std::{fmt::Write, process::Command, time::Instant};

/// What it is, the command with its input's name last, that input, and a word of the answer that is expected.
type Case = (&'static str, &'static str, fn() -> Vec<u8>, &'static str);

const BUILD: &str = "build -o out.off in.json";

const CASES: &[Case] = &[
    ("a file of 257 MB", BUILD, || vec![b' '; 257 << 20], "256 MB"),
    ("6,000,000 elements", BUILD, || scene("elements", &list(WALL, 6_000_000)), "20000"),
    ("groups 33 deep", BUILD, || scene("elements", &nested(33)), "32 deep"),
    ("JSON 1,000,000 deep", BUILD, || scene("elements", &nested(500_000)), "recursion limit"),
    ("a coordinate of 1e300", BUILD, || scene("elements", &WALL.replace("[0,", "[1e300,")), "within 1e8"),
    ("a segment of 5,000,000 shapes", BUILD, || scene("segments", &segment(5_000_000)), "256"),
    ("a sweep of 10¹² facets", BUILD, || scene("sweeps", SWEEP), "500000"),
    ("20 levels of rounding", "subdivide --radius 0.1 --levels 20 -o out.off in.obj", || TETRAHEDRON.into(), "1000000"),
    ("20,000 elements in one building", "build --rule solid -o out.off in.json", || tangle(20_000), "2000"),
    ("500 planes that all cross", "build --rule solid -o out.off in.json", || tangle(500), "cross too often"),
    ("2,000 planes that all cross", "build --rule solid -o out.off in.json", || tangle(2_000), "cross too often"),
    ("Make editable on 20,000 faces", "build --editable -o out.off in.obj", || tetrahedra(5_000), "5000"),
    ("a frame with 3¹⁰⁰⁰ solids", "solidify -o out.off in.obj", || ambiguous(1000), "bound"),
    ("an OBJ of 30,000,000 vertices", "build -o out.off in.obj", || "v 0 0 0\n".repeat(30_000_000).into(), "5000000"),
    ("an OBJ of 30,000,000 faces", "build -o out.off in.obj", || "f 1 2 3\n".repeat(30_000_000).into(), "5000000"),
    ("an STL of 5,000,000 triangles", "build -o out.off in.stl", || stl(5_000_000), "5000000"),
    (
        "an OFF that promises 10¹² vertices",
        "build -o out.off in.off",
        || b"OFF\n1000000000000 1 0\n".into(),
        "promises",
    ),
    ("a PLY of 20,000,000 vertices", "build -o out.off in.ply", || ply(20_000_000), "5000000"),
    ("a DXF of 50,000,000 values", "build -o out.off in.dxf", || dxf("", &"10\n0\n".repeat(50_000_000)), "8000000"),
    ("DXF blocks that make 2⁶⁰ lines", "build -o out.off in.dxf", || blocks(60, 2), "5000000"),
    ("a DXF spline of degree 25 and 500,000 points", "build -o out.off in.dxf", || spline(500_000), "5000000"),
    ("a DXF of 500,000 ellipses", "build -o out.off in.dxf", || ellipses(500_000), "5000000"),
    ("DXF blocks 10,000 deep", "build -o out.off in.dxf", || blocks(10_000, 1), "64"),
    ("a CityJSON of 75,000,000 corners", BUILD, || city(25_000_000, 3), "5000000"),
    ("a CityJSON of 25,000,000 vertices and 6,000,000 corners", BUILD, || city(2_000_000, 25_000_000), "vertices"),
    ("a map of 65 MB", "build -o out.json in.osm", || vec![b' '; 65 << 20], "64 MB"),
    ("a map of 100,000 buildings", "build -o out.json in.geojson", || TRIANGLE.repeat(100_000).into(), "50000"),
    ("a map of 15,000,000 features", "build -o out.json in.geojson", || features(15_000_000), "1000000"),
    ("GeoJSON 200,000 deep", "build -o out.json in.geojson", || collections(100_000), "no building"),
    ("OSM XML of 15,000,000 elements", "build -o out.json in.osm", || osm(&"<a/>".repeat(15_000_000)), "limit"),
    ("OSM XML 1,000,000 deep", "build -o out.json in.osm", || osm(&"<a>".repeat(1_000_000)), "XML"),
    ("a plan of 300,000 lines", "build --raise 3 -o out.off in.obj", || star(300_000, 1), "200000"),
    (
        "a plan of 20,000 lines that all cross",
        "build --raise 3 -o out.off in.obj",
        || star(20_001, 10_000),
        "cross each other",
    ),
    ("an outline of 20,000 corners", "build --raise 3 --roof hip -o out.off in.obj", || star(20_000, 1), "5000"),
    ("a take of 10,000,000 frames", "track --count 1 in.trc", || take(10_000_000), "too long"),
    ("a C3D take of 10,000,000 frames", "track --count 1 in.c3d", || growth::c3d(10_000_000, 1), "too long"),
    ("a CSV take of 10,000,000 frames", "track --count 1 in.csv", || short_rows(10_000_000), "too long"),
    ("a picture 100,000 pixels wide", "draw --pixels 100000 -o out.png in.obj", || TETRAHEDRON.into(), "12000"),
];

const WALL: &str = r#"{"position":[0,0,1],"normal":[1,0,0]}"#;
const TETRAHEDRON: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1\n";
const SWEEP: &str = r#"{"rails": [[[0,0,0],[0,2,0]], [[2,0,0],[2,2,0]]], "steps": 1000000,
    "sections": [[[0,0,0],[1,0,1],[2,0,0]], [[0,2,0],[1,2,1],[2,2,0]]]}"#;

fn list(item: &str, count: usize) -> String {
    format!("{item},").repeat(count - 1) + item
}

fn scene(field: &str, items: &str) -> Vec<u8> {
    format!(r#"{{"version": 1, "{field}": [{items}]}}"#).into()
}

fn nested(depth: usize) -> String {
    r#"{"group":["#.repeat(depth) + WALL + &"]}".repeat(depth)
}

fn segment(shapes: usize) -> String {
    format!(r#"{{"elements": [{}]}}"#, list(r#"{"sphere":{"center":[0,0,0],"radius":1}}"#, shapes))
}

/// Elements anywhere in a cube of 20 m, facing any way.
fn tangle(count: usize) -> Vec<u8> {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut vector = |low: f64| [(); 3].map(|()| low + 20.0 * dice.f64());
    let elements = (0..count).map(|_| format!(r#"{{"position": {:?}, "normal": {:?}}}"#, vector(0.0), vector(-10.0)));
    scene("elements", &Vec::from_iter(elements).join(","))
}

fn tetrahedra(count: usize) -> Vec<u8> {
    let moved = |x: usize| TETRAHEDRON.replace("v 1", &format!("v {x}.5")).replace("v 0", &format!("v {x}"));
    String::from_iter((1..=count).map(moved)).into()
}

/// A row of cubes within cubes, joined corner to corner, each of which is three solids.
fn ambiguous(count: usize) -> Vec<u8> {
    let mut text = String::new();
    for vertex in 0..16 * count {
        let half = if vertex & 8 == 0 { 1.0 } else { 2.0 };
        let [x, y, z] = [1, 2, 4].map(|bit| if vertex & bit == 0 { -half } else { half });
        writeln!(text, "v {} {y} {z}", x + (vertex / 16 * 5) as f64).unwrap();
        for bit in [1, 2, 4, 8].into_iter().filter(|bit| vertex & bit != 0) {
            writeln!(text, "l {} {}", vertex + 1, vertex + 1 - bit).unwrap();
        }
    }
    text.into()
}

fn stl(triangles: u32) -> Vec<u8> {
    [&[0; 80][..], &triangles.to_le_bytes(), &vec![0; 50 * triangles as usize]].concat()
}

fn ply(vertices: usize) -> Vec<u8> {
    let fields = "property float x\nproperty float y\nproperty float z";
    let header = format!("ply\nformat binary_little_endian 1.0\nelement vertex {vertices}\n{fields}\nend_header\n");
    [header.into_bytes(), vec![0; 12 * vertices]].concat()
}

fn dxf(blocks: &str, more: &str) -> Vec<u8> {
    let entities = format!("0\nINSERT\n2\nB0\n{more}");
    format!("0\nSECTION\n2\nBLOCKS\n{blocks}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n").into()
}

/// Each block holds `copies` of the next, and the last holds a line.
fn blocks(depth: usize, copies: usize) -> Vec<u8> {
    let block = |number: usize| {
        let next = format!("0\nINSERT\n2\nB{}\n", number + 1).repeat(copies);
        let contents = if number < depth { &next } else { "0\nLINE\n10\n0\n20\n0\n11\n1\n21\n0\n" };
        format!("0\nBLOCK\n2\nB{number}\n{contents}0\nENDBLK\n")
    };
    dxf(&String::from_iter((0..=depth).map(block)), "")
}

fn entities(records: &str) -> Vec<u8> {
    format!("0\nSECTION\n2\nENTITIES\n{records}0\nENDSEC\n0\nEOF\n").into()
}

fn spline(points: usize) -> Vec<u8> {
    let mut dice = fastrand::Rng::with_seed(1);
    let points = (0..points).map(|_| format!("10\n{}\n20\n{}\n", dice.u8(..), dice.u8(..)));
    entities(&format!("0\nSPLINE\n71\n25\n{}", String::from_iter(points)))
}

fn ellipses(count: usize) -> Vec<u8> {
    entities(&"0\nELLIPSE\n10\n0\n20\n0\n11\n1\n21\n0\n40\n0.1\n".repeat(count))
}

const TRIANGLE: &str = r#"{"type": "Polygon", "coordinates": [[[0, 0], [0.0001, 0], [0, 0.0001], [0, 0]]]}"#;

fn features(count: usize) -> Vec<u8> {
    format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, list("{}", count)).into()
}

fn collections(depth: usize) -> Vec<u8> {
    (r#"{"type":"GeometryCollection","geometries":["#.repeat(depth) + &"]}".repeat(depth)).into()
}

fn osm(elements: &str) -> Vec<u8> {
    format!("<osm>{elements}</osm>").into()
}

/// A closed line that goes `stride` corners on at each step round a toothed circle.
fn star(corners: usize, stride: usize) -> Vec<u8> {
    let mut text = String::new();
    for corner in 0..corners {
        let (sine, cosine) = (std::f64::consts::TAU * corner as f64 / corners as f64).sin_cos();
        let radius = corners as f64 / 20.0 + (corner % 2) as f64;
        writeln!(text, "v {} {} 0", radius * cosine, radius * sine).unwrap();
    }
    (0..corners).for_each(|corner| writeln!(text, "l {} {}", corner + 1, (corner + stride) % corners + 1).unwrap());
    text.into()
}

fn short_rows(frames: usize) -> Vec<u8> {
    [growth::csv(0), b"1,0,0,0,0,1,0,0,1\n".repeat(frames)].concat()
}

fn city(triangles: usize, vertices: usize) -> Vec<u8> {
    let shape = format!(r#"{{"type": "MultiSurface", "lod": "2", "boundaries": [{}]}}"#, list("[[0,1,2]]", triangles));
    let objects = format!(r#"{{"a": {{"type": "Building", "geometry": [{shape}]}}}}"#);
    format!(r#"{{"type": "CityJSON", "CityObjects": {objects}, "vertices": [{}]}}"#, list("[0,0,0]", vertices)).into()
}

fn take(frames: usize) -> Vec<u8> {
    let header =
        "PathFileType\t4\t(X/Y/Z)\tin.trc\nDataRate\tNumMarkers\tUnits\n100\t1\tmm\nFrame#\tTime\tA\n\t\tX1\tY1\tZ1\n";
    (header.to_owned() + &"1\t0\t1\t2\t3\n".repeat(frames)).into()
}

fn main() {
    let mut failures: Vec<&str> = Vec::new();
    for (name, arguments, input, expected) in CASES.iter().filter(|case| common::is_asked(case.0)) {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(arguments.rsplit(' ').next().unwrap()), input()).unwrap();
        let script = format!(r#"ulimit -v 1048576; ulimit -t 10; exec "$0" {arguments}"#);
        let (mut shell, start) = (Command::new("sh"), Instant::now());
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_planewright")]).current_dir(&folder).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let answer =
            said.lines().find(|line| line.contains(expected)).filter(|_| matches!(output.status.code(), Some(0..=2)));
        println!("{name}: {:.2} s, {}: {:.200}", start.elapsed().as_secs_f64(), output.status, answer.unwrap_or(&said));
        failures.extend(answer.is_none().then_some(*name));
    }
    failures.extend(growth::readers_that_grow_too_fast());
    failures.extend(terrace::costs_too_much());
    assert!(failures.is_empty(), "{failures:?}");
}
