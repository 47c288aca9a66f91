//! Gives any bytes to one of our readers, and then uses what it read. Only a panic, a hang or a full memory is a fault.
//!
//! `scripts/fuzz` builds it with libFuzzer, which brings its own `main`. Built plainly, it reads the files that it is given.
#![cfg_attr(fuzzing, no_main)]

use std::path::Path;

use formats::{decode_text, import::ImportOptions};
use mocap::{
    Message, Profile, Studio,
    protocol::{Heard, Protocol},
    recording, take,
};
use scene::{Evaluator, Report, Scene};

/// Reads `bytes` as the format that `reader` names, and says whether there is such a reader.
fn read(reader: &str, bytes: &[u8]) -> bool {
    let text = || decode_text(bytes);
    match reader {
        "obj" | "off" | "ply" | "stl" | "dxf" | "cityjson" => {
            _ = formats::import::read_model(
                &Path::new("case").with_extension(reader),
                bytes,
                &ImportOptions::default(),
            );
        }
        "scene" => Scene::from_json(&text()).iter().for_each(build),
        "profile" => Profile::from_json(&text()).iter().for_each(|profile| _ = profile.to_json()),
        "recording" => recording::parse(&text()).into_iter().for_each(play),
        "c3d" => take::read_c3d(bytes).into_iter().for_each(play),
        "trc" => take::read_trc(&text()).into_iter().for_each(play),
        "csv" => take::read_motive_csv(&text()).into_iter().for_each(play),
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

fn build(scene: &Scene) {
    assert_eq!(Scene::from_json(&scene.to_json()).as_ref(), Ok(scene), "what was saved must open");
    Report::of(&Evaluator::default().evaluate(scene));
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
