//! Each reader's time and memory for a usual file and for one ten times as large. Names are in Windows-1251.

use std::{fmt::Write, path::Path, time::Instant};

use crate::common;

/// Ten times the file may take this many times the time, and the memory.
const MOST_GROWTH: f64 = 15.0;

/// What it is, the file's extension, the file for a count, and the usual count.
type Reader = (&'static str, &'static str, fn(usize) -> Vec<u8>, usize);

const READERS: &[Reader] = &[
    ("growth of a DXF plan", "dxf", plan, 100),
    ("growth of an OBJ", "obj", obj, 1000),
    ("growth of a text STL", "stl", stl, 1000),
    ("growth of a PLY", "ply", ply, 2000),
    ("growth of an OFF", "off", off, 2000),
    ("growth of a CityJSON", "json", city, 1000),
    ("growth of a C3D take", "c3d", |frames| c3d(frames, 40), 1000),
    ("growth of a TRC take", "trc", trc, 1000),
    ("growth of a CSV take", "csv", csv, 6000),
];

const TRIANGLES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

pub fn readers_that_grow_too_fast() -> Vec<&'static str> {
    let folder = tempfile::tempdir().unwrap();
    let grows_too_fast = |&&(name, extension, file, usual): &&Reader| {
        let paths = [usual, 10 * usual].map(|count| {
            let path = folder.path().join(format!("{count}.{extension}"));
            std::fs::write(&path, file(count)).unwrap();
            path
        });
        // The usual file is read ten times over, so that other work on the machine disturbs both timings alike.
        let seconds = |path: &Path, times: u32| {
            let start = Instant::now();
            (0..times).for_each(|_| read(path));
            start.elapsed().as_secs_f64() / f64::from(times)
        };
        let [short, long] = common::paired_seconds(|| seconds(&paths[0], 10), || seconds(&paths[1], 1));
        let [small, large] = paths.each_ref().map(|path| common::heap_megabytes(|| read(path)));
        let (time, memory) = (long / short, large / small);
        let [short, long] = [short * 1e3, long * 1e3];
        println!("{name}: {short:.1} to {long:.1} ms, {time:.1} times; {small:.1} to {large:.1} MB, {memory:.1} times");
        time.max(memory) > MOST_GROWTH
    };
    READERS.iter().filter(|reader| common::is_asked(reader.0)).filter(grows_too_fast).map(|reader| reader.0).collect()
}

fn read(path: &Path) {
    if ["c3d", "trc", "csv"].contains(&formats::extension(path).as_str()) {
        streams::Source::parse(path.to_str().unwrap()).unwrap().read_take().unwrap();
    } else {
        scene::files::open(path).unwrap();
    }
}

/// `text` with a Russian word for each `@`.
fn legacy(text: &str) -> Vec<u8> {
    text.split('@').map(str::as_bytes).collect::<Vec<_>>().join(&b"\xf1\xf2\xe5\xed\xe0"[..])
}

fn tetrahedron(number: usize) -> [[usize; 3]; 4] {
    let (x, y) = (number % 100 * 2, number / 100 * 2);
    [[x, y, 0], [x + 1, y, 0], [x, y + 1, 0], [x, y, 1]]
}

/// Rooms that each have walls, an ellipse, a spline and a line on a frozen layer.
fn plan(rooms: usize) -> Vec<u8> {
    let mut text = String::from("0 SECTION 2 TABLES 0 LAYER 2 @ 70 1 0 ENDSEC 0 SECTION 2 ENTITIES ");
    for [[x, y, _], [right, ..], [_, top, _], _] in (0..rooms).map(tetrahedron) {
        write!(text, "0 LWPOLYLINE 70 1 10 {x} 20 {y} 10 {right} 20 {y} 10 {right} 20 {top} 10 {x} 20 {top} ").unwrap();
        write!(text, "0 ELLIPSE 10 {x}.5 20 {y}.5 11 0.4 21 0 40 0.5 0 LINE 8 @ 10 {x} 20 {y} 11 0 21 0 ").unwrap();
        write!(text, "0 SPLINE 11 {x} 21 {y} 11 {x}.3 21 {y}.8 11 {x}.6 21 {y}.1 11 {right} 21 {top} ").unwrap();
    }
    legacy(&(text + "0 ENDSEC 0 EOF ").replace(' ', "\n"))
}

fn obj(bodies: usize) -> Vec<u8> {
    let mut text = String::new();
    for number in 0..bodies {
        writeln!(text, "o @ {number}").unwrap();
        tetrahedron(number).iter().for_each(|[x, y, z]| writeln!(text, "v {x} {y} {z}").unwrap());
        TRIANGLES.iter().for_each(|[a, b, c]| writeln!(text, "f -{} -{} -{}", 4 - a, 4 - b, 4 - c).unwrap());
    }
    legacy(&text)
}

fn stl(bodies: usize) -> Vec<u8> {
    let mut text = String::new();
    for number in 0..bodies {
        writeln!(text, "solid @ {number}").unwrap();
        for triangle in TRIANGLES {
            let corners =
                triangle.map(|corner| tetrahedron(number)[corner]).map(|[x, y, z]| format!("vertex {x} {y} {z}\n"));
            writeln!(text, "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet", corners.concat()).unwrap();
        }
        text += "endsolid\n";
    }
    legacy(&text)
}

fn triangles(bodies: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..bodies).flat_map(|number| TRIANGLES.map(|triangle| triangle.map(|corner| 4 * number + corner)))
}

fn ply(bodies: usize) -> Vec<u8> {
    let count = 4 * bodies;
    let mut bytes = Vec::from(format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {count}\nproperty float x\nproperty float y\n\
         property float z\nelement face {count}\nproperty list uchar int vertex_indices\nend_header\r\n"
    ));
    bytes.extend((0..bodies).flat_map(tetrahedron).flatten().flat_map(|part| (part as f32).to_le_bytes()));
    for triangle in triangles(bodies) {
        bytes.extend([3].into_iter().chain(triangle.iter().flat_map(|&corner| (corner as u32).to_le_bytes())));
    }
    bytes
}

fn off(bodies: usize) -> Vec<u8> {
    let mut text = format!("OFF\n# @\n{0} {0} 0\n", 4 * bodies);
    (0..bodies).flat_map(tetrahedron).for_each(|[x, y, z]| writeln!(text, "{x} {y} {z}").unwrap());
    triangles(bodies).for_each(|[a, b, c]| writeln!(text, "3 {a} {b} {c}").unwrap());
    legacy(&text)
}

fn city(bodies: usize) -> Vec<u8> {
    let building = |number: usize| {
        let shell = TRIANGLES.map(|triangle| [triangle.map(|corner| 4 * number + corner)]);
        format!(r#""@ {number}": {{"type": "Building", "geometry": [{{"type": "Solid", "boundaries": [{shell:?}]}}]}}"#)
    };
    let (objects, vertices) =
        (Vec::from_iter((0..bodies).map(building)), Vec::from_iter((0..bodies).flat_map(tetrahedron)));
    legacy(&format!(r#"{{"type": "CityJSON", "CityObjects": {{{}}}, "vertices": {vertices:?}}}"#, objects.join(",")))
}

/// A take in 16-bit integers, with no parameter section and a count of frames that has overflowed.
pub fn c3d(frames: usize, markers: u16) -> Vec<u8> {
    let words = |words: &[u16]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let (scale, rate) = (1_f32.to_le_bytes(), 100_f32.to_le_bytes());
    let mut bytes = [&[0, 0x50][..], &words(&[markers, 0, 1, u16::MAX, 0]), &scale, &words(&[2, 0]), &rate].concat();
    bytes.resize(512, 0);
    [bytes, words(&[100, 200, 1700, 1]).repeat(frames * usize::from(markers))].concat()
}

fn trc(frames: usize) -> Vec<u8> {
    let names: String = (0..40).map(|marker| format!("\t@{marker}\t\t")).collect();
    let rows: String =
        (0..frames).map(|frame| format!("{frame}\t0{}\n", "\t100.5\t200.5\t1700.5".repeat(40))).collect();
    legacy(&format!("PathFileType\t4\nDataRate\tUnits\n100\tmm\nFrame#\tTime{names}\n\t\tX1\n{rows}"))
}

pub fn csv(frames: usize) -> Vec<u8> {
    let [kinds, names, ids] = [",Rigid Body", ",@", ",1"].map(|cell| cell.repeat(7));
    let quantities = ",Rotation".repeat(4) + &",Position".repeat(3);
    let rows: String = (0..frames).map(|frame| format!("{frame},{frame},0,0,0,1,0.5,1.2,0.25\n")).collect();
    legacy(&format!(
        "Format Version,1.23,Length Units,Meters\n,{kinds}\n,{names}\n,{ids}\n,{quantities}\nFrame,Time,X,Y,Z,W,X,Y,Z\n{rows}"
    ))
}
