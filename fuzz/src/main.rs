//! Gives any bytes to one of our readers, and then uses what it read. Only a panic, a hang or a full memory is a fault.
//!
//! `scripts/fuzz` builds it with libFuzzer, which brings its own `main`. Built plainly, it reads the files that it is given.
#![cfg_attr(fuzzing, no_main)]

use std::path::Path;

use formats::{decode_text, export::EXTENSIONS, import::ImportOptions};
use mocap::{
    Message, Profile, Studio,
    protocol::{Heard, Protocol},
    recording,
    take::Take,
};
use scene::{
    Evaluator, Model, Report, Rule, Scene, drawing,
    parts::{Element, Finish, Mesh, Node, Opening, Wireframe, finish::Scheme, opening::Kind, roof::SHAPES},
};

/// Reads `bytes` as the format that `reader` names, and says whether there is such a reader.
fn read(reader: &str, bytes: &[u8]) -> bool {
    let text = || decode_text(bytes);
    match reader {
        "obj" | "off" | "ply" | "stl" | "dxf" | "cityjson" | "geojson" | "osm" => {
            // Opening also sorts the lines into frames and drawings, and checks the scene.
            let file = tempfile::Builder::new().suffix(&format!(".{reader}")).tempfile().unwrap();
            std::fs::write(&file, bytes).unwrap();
            _ = scene::files::open(file.path());
        }
        "picture" => _ = formats::import::read_picture(Path::new("case"), bytes),
        "roofs" => try_every_roof(bytes),
        "methods" => try_every_method(bytes),
        "scene" => Scene::from_json(&text()).iter().for_each(|scene| _ = build(scene)),
        "profile" => Profile::from_json(&text()).iter().for_each(|profile| _ = profile.to_json()),
        "recording" => recording::parse(&text()).into_iter().for_each(play),
        "c3d" => Take::from_c3d(bytes, |labels| decode_text(labels).into()).into_iter().for_each(play_take),
        "trc" => Take::from_trc(&text()).into_iter().for_each(play_take),
        "csv" => Take::from_motive_csv(&text()).into_iter().for_each(play_take),
        _ => {
            return Protocol::ALL
                .iter()
                .find(|protocol| protocol.scheme() == reader)
                .map(|&it| hear(it, bytes))
                .is_some();
        }
    }
    true
}

fn build(scene: &Scene) -> Model {
    assert_eq!(Scene::from_json(&scene.to_json()).as_ref(), Ok(scene), "what was saved must open");
    let model = Evaluator::default().evaluate(scene);
    Report::of(&model);
    let mut options = drawing::Options::default();
    (options.hidden_lines, options.shadows) = (true, true);
    _ = drawing::preview(&model, &options, 16, 16);
    model
}

/// Gives an OBJ, which mutates well, to every method and every writer.
fn try_every_method(bytes: &[u8]) {
    let Ok(Some(read)) = formats::import::read_model(Path::new("case.obj"), bytes, &ImportOptions::default()) else {
        return;
    };
    let mut scene = Scene::default();
    scene.wireframes.push(Wireframe::new(read.line_vertices, read.lines));
    for body in &read.bodies {
        scene.meshes.push(Mesh::from_brep(&body.brep));
        scene.wireframes[0].add_edges_of(&body.brep);
        let faces =
            body.brep.faces.iter().filter_map(|face| Some((body.brep.face_center(face), body.brep.normal(face)?)));
        scene.elements.extend(faces.map(|(position, normal)| Node::Element(Element::flat(position, normal))));
    }
    let wall = scene.elements.first().and_then(Node::core);
    scene.openings.extend(wall.map(|wall| Opening::new(Kind::Window, wall.position, wall.normal, None)));
    scene.rule = [Rule::Sheets, Rule::Solid][bytes.len() % 2];
    scene.finish.push(Finish::new(Scheme::ALL[bytes.len() % Scheme::ALL.len()]));
    if scene.check().is_ok() {
        let (folder, extension) = (tempfile::tempdir().unwrap(), EXTENSIONS[bytes.len() % EXTENSIONS.len()]);
        _ = scene::files::export(&folder.path().join(format!("case.{extension}")), &build(&scene));
    }
}

/// Raises the lines of an OBJ under each roof. What comes with no warning must be closed.
fn try_every_roof(bytes: &[u8]) {
    let Ok(Some(read)) = formats::import::read_model(Path::new("case.obj"), bytes, &ImportOptions::default()) else {
        return;
    };
    for (shape, _) in SHAPES {
        let (mut scene, mut options) = (Scene::default(), scene::raise::Options::default());
        scene.wireframes.push(Wireframe::new(read.line_vertices.clone(), read.lines.clone()));
        options.shape = Some(shape);
        if scene::raise::raise(&mut scene, &options).is_ok() {
            let model = Evaluator::default().evaluate(&scene);
            assert!(model.errors.is_empty() && (Report::of(&model).closed || !model.warnings.is_empty()));
        }
    }
}

fn play_take(mut take: Take) {
    take.check_upright();
    take.stand();
    play(take.messages);
}

fn play(messages: Vec<Message>) {
    let mut studio = Studio::new(Profile::default());
    for message in messages {
        studio.feed(message.time().unwrap_or(0.0), &message);
    }
}

/// Packets are parted by `||`.
fn hear(protocol: Protocol, mut bytes: &[u8]) {
    let (mut client, mut heard) = (protocol.client(), Heard::default());
    client.tick(false, &mut heard);
    while !bytes.is_empty() {
        let end = bytes.windows(2).position(|pair| pair == b"||").unwrap_or(bytes.len());
        if client.receive(&bytes[..end], &mut heard).is_err() && protocol.is_stream() {
            break;
        }
        bytes = bytes.get(end + 2..).unwrap_or_default();
    }
    play(heard.messages);
}

/// A case's name starts with its reader's and a dash.
#[cfg(not(fuzzing))]
fn read_case(path: &Path) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let bytes = std::fs::read(path).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(read(name.split('-').next().unwrap_or_default(), &bytes), "{name} starts with the name of no reader");
}

#[cfg(not(fuzzing))]
fn main() {
    std::env::args_os().skip(1).for_each(|path| read_case(path.as_ref()));
}

#[cfg(fuzzing)]
#[allow(unsafe_code, reason = "libFuzzer calls this by name, with bytes that it owns")]
#[unsafe(export_name = "LLVMFuzzerTestOneInput")]
unsafe extern "C" fn try_one(start: *const u8, length: usize) -> i32 {
    static READER: std::sync::LazyLock<String> =
        std::sync::LazyLock::new(|| std::env::var("READER").unwrap_or_default());
    assert!(read(&READER, unsafe { std::slice::from_raw_parts(start, length) }), "READER names no reader");
    0
}

#[test]
fn what_fuzzing_found_stays_mended() {
    let cases = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap();
    assert!(cases.map(|case| read_case(&case.unwrap().path())).count() > 0);
}
