//! Helpers shared by the geometry tests.
#![allow(dead_code, reason = "each test file uses some of them")]

pub mod all_pairs;
pub mod briefs;
pub mod elements;

use planewright_geometry::{Brep, Face, Point, Source, Surface};
use proptest::test_runner::{Config, RngSeed};

/// A property test's settings: the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7420), failure_persistence: None, ..Config::default() }
}

/// Asserts agreement to within `share` of the expected size, or of 1 if that is larger.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs().max(1.0), "found {found}, expected {expected}");
}

/// A corpus solid with its known measures.
pub struct Solid {
    pub name: String,
    pub brep: Brep,
    pub volume: f64,
    pub area: f64,
}

/// Reads `buildings` or `polyhedra` from `../shared/corpus`. Tests that call this are `#[ignore]`d.
pub fn corpus(name: &str) -> Vec<Solid> {
    let path = format!("{}/../../../shared/corpus/{name}.jsonl", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    text.lines().map(|line| solid(serde_json::from_str(line).unwrap())).collect()
}

fn solid(mut record: serde_json::Value) -> Solid {
    let vertices: Vec<[f64; 3]> = serde_json::from_value(record["vertices"].take()).unwrap();
    let faces: Vec<Vec<Vec<usize>>> = serde_json::from_value(record["faces"].take()).unwrap();
    let face = |mut rings: Vec<Vec<usize>>| Face {
        outer: rings.remove(0),
        holes: rings,
        source: Source::Mesh(0),
        surface: Surface::Flat,
    };
    Solid {
        name: record["name"].as_str().unwrap().to_owned(),
        brep: Brep {
            vertices: vertices.into_iter().map(Point::from).collect(),
            faces: faces.into_iter().map(face).collect(),
        },
        volume: record["volume"].as_f64().unwrap(),
        area: record["area"].as_f64().unwrap(),
    }
}
