//! Damages the samples at random. Each must be read into a usable model or refused by name, and never panic.

use std::panic::catch_unwind;

use crate::samples::{TEXTS, binaries, dxf_text, read};

const WORDS: [&str; 24] = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "64",
    "16",
    "70",
    "-0",
    "1e-320",
    "1e-9",
    "9e7",
    "1e308",
    "-1e308",
    "nan",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "[]",
    "null",
    "\\",
    "é",
    "",
];

/// The entities and city geometries that the samples leave out.
fn more_seeds() -> [(&'static str, Vec<u8>); 2] {
    let entities = "0 ARC 10 0 20 0 40 2 50 0 51 90 39 1 210 0 220 1 230 1 0 LWPOLYLINE 70 1 38 1 10 0 20 0 42 1 10 2 20 0 \
        0 POLYLINE 70 17 71 2 72 2 0 VERTEX 10 0 20 0 0 VERTEX 10 1 20 0 0 VERTEX 10 0 20 1 0 VERTEX 10 1 20 1 30 1 \
        0 ELLIPSE 10 0 20 0 11 2 21 1 40 0.5 41 1 42 4 0 SPLINE 70 1 11 0 21 0 11 1 21 1 11 2 21 0 12 1 22 0 \
        0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 1 20 0 41 1 10 1 20 1 41 0.7 10 0 20 1 41 1 \
        0 MESH 92 3 10 0 20 0 10 1 20 0 10 0 20 1 93 4 90 3 90 0 90 1 90 2 0 INSERT 2 A 41 -1 70 2 71 2 44 3 45 3";
    let city = r#"{"type": "CityJSON", "vertices": [[0, 0, 0], [5, 0, 1]], "CityObjects": {"a": {"type": "Building",
        "children": ["b"], "geometry": [{"type": "GeometryInstance", "template": 0, "boundaries": [1],
        "transformationMatrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]},
        {"type": "MultiLineString", "lod": 1, "boundaries": [[0, 1]]}]}}, "geometry-templates": {"templates":
        [{"type": "MultiSolid", "lod": 1, "boundaries": [[[[[0, 1, 2], [3, 4, 5]]]]]}],
        "vertices-templates": [[0, 0, 0], [9, 0, 0], [0, 9, 0], [1, 1, 0], [1, 2, 0], [2, 1, 0]]}}"#;
    let block = "0 BLOCK 2 A 0 3DFACE 10 0 20 0 11 1 21 0 12 0 22 1 0 ENDBLK";
    [("more.dxf", dxf_text(block, entities).into()), ("more.json", city.into())]
}

struct Dice(fastrand::Rng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count.max(1))
    }

    fn damage(&mut self, bytes: &mut Vec<u8>) {
        let at = self.below(bytes.len());
        let run_around = |at: usize, belongs: fn(&u8) -> bool| {
            let at = (at..bytes.len()).find(|&at| belongs(&bytes[at])).unwrap_or(at);
            at - bytes[..at].iter().rev().take_while(|byte| belongs(byte)).count()
                ..at + bytes[at..].iter().take_while(|byte| belongs(byte)).count()
        };
        let (number, line) =
            (run_around(at, |byte| b"-.0123456789".contains(byte)), run_around(at, |&byte| byte != b'\n'));
        let line = line.start..bytes.len().min(line.end + 1);
        match self.below(12) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(line)),
            2 => {
                let (copy, to) = (bytes[line].to_vec(), self.below(bytes.len()));
                let to = bytes[..to].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
                bytes.splice(to..to, copy);
            }
            3 => bytes.insert(at, self.below(256) as u8),
            4 | 5 => bytes
                .iter_mut()
                .skip(at)
                .take(1 + self.below(4))
                .for_each(|byte| *byte = [0, 255, 127, *byte ^ 1][self.below(4)]),
            6..=8 => drop(bytes.splice(number, self.below(9).to_string().bytes())),
            _ => drop(bytes.splice(number, WORDS[self.below(WORDS.len())].bytes())),
        }
    }
}

fn check(name: &str, bytes: &[u8]) {
    match read(name, bytes) {
        Err(message) => assert!(message.starts_with(name) && message.len() < 1000, "{message}"),
        Ok(model) => {
            let points = model.bodies.iter().flat_map(|body| &body.brep.vertices).chain(&model.line_vertices);
            assert!(points.flat_map(|point| point.iter()).all(|part| part.abs() <= 1e8));
            assert!(model.lines.iter().flatten().all(|&vertex| vertex < model.line_vertices.len()));
            for brep in model.bodies.iter().map(|body| &body.brep) {
                let is_usable = |ring: &Vec<usize>| ring.len() >= 3 && ring.iter().all(|&at| at < brep.vertices.len());
                assert!(brep.faces.iter().flat_map(|face| face.rings()).all(is_usable));
            }
        }
    }
}

/// `scripts/fuzz` searches for longer, and is guided by coverage.
#[test]
fn damaged_files_are_read_or_refused() {
    let seeds = TEXTS.iter().map(|&(name, text)| (name, text.into())).chain(binaries()).chain(more_seeds());
    let mut failures = Vec::new();
    for (name, sound) in seeds {
        assert!(read(name, &sound).is_ok(), "{name}");
        for case in 1..=150 {
            let (mut dice, mut bytes) = (Dice(fastrand::Rng::with_seed(case)), sound.clone());
            (0..=dice.below(3)).for_each(|_| dice.damage(&mut bytes));
            if catch_unwind(|| check(name, &bytes)).is_err() {
                let path = format!("{}/{case}-{name}", env!("CARGO_TARGET_TMPDIR"));
                std::fs::write(&path, bytes).unwrap();
                failures.push(path);
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
