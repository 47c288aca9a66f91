//! C3D files with the quirks of real systems. All are synthetic; `tests/peers/test_imports.py` checks against ezc3d.

use planewright_mocap::{
    Up,
    take::{Take, TakeError},
};

use crate::{Dice, assert_near, fuzz_rounds, marker_sets};

/// Two markers in floats, of which the first is at x = 100 + its frame's index, and 3 analog channels of 4 samples.
#[derive(Clone)]
struct File {
    frames: usize,
    /// The header's words 2 to 5: markers, analog values, first and last frame.
    counts: [u16; 4],
    /// Each parameter's group, name, type, dimensions and bytes.
    parameters: Vec<(u8, &'static str, i8, Vec<u8>, Vec<u8>)>,
    is_padded: bool,
}

const POINT: u8 = 1;
const ANALOG: u8 = 2;
const TRIAL: u8 = 3;

impl File {
    fn new(frames: usize) -> Self {
        Self { frames, counts: [2, 12, 1, frames as u16], parameters: Vec::new(), is_padded: true }
            .text(POINT, "UNITS", "mm")
            .words(POINT, "USED", &[2])
            .words(ANALOG, "USED", &[3])
            .with(ANALOG, "RATE", 4, vec![], 400_f32.to_le_bytes().into())
    }

    fn with(mut self, group: u8, name: &'static str, kind: i8, dimensions: Vec<u8>, bytes: Vec<u8>) -> Self {
        self.parameters.retain(|known| (known.0, known.1) != (group, name));
        self.parameters.push((group, name, kind, dimensions, bytes));
        self
    }

    fn text(self, group: u8, name: &'static str, text: &str) -> Self {
        self.with(group, name, -1, vec![text.len() as u8], text.into())
    }

    fn words(self, group: u8, name: &'static str, words: &[u16]) -> Self {
        self.with(group, name, 2, vec![words.len() as u8], words.iter().flat_map(|word| word.to_le_bytes()).collect())
    }

    fn bytes(&self) -> Vec<u8> {
        let mut bytes = vec![2, 0x50];
        bytes.extend(self.counts.iter().chain(&[0]).flat_map(|word| word.to_le_bytes()));
        bytes.extend([(-1_f32).to_le_bytes(), [3, 0, 4, 0], 100_f32.to_le_bytes()].concat());
        bytes.resize(512, 0);
        bytes.extend([1, 0x50, 1, 84]);
        let mut record = |group: u8, name: &str, rest: &[u8]| {
            bytes
                .extend([&[name.len() as u8, group], name.as_bytes(), &[rest.len() as u8 + 3, 0], rest, &[0]].concat());
        };
        for (group, name, kind, dimensions, data) in &self.parameters {
            record(*group, name, &[&[*kind as u8, dimensions.len() as u8], &dimensions[..], data].concat());
        }
        for (group, name) in [(POINT, "POINT"), (ANALOG, "ANALOG"), (TRIAL, "TRIAL")] {
            record(group.wrapping_neg(), name, &[]);
        }
        bytes.resize(1024, 0);
        for frame in 0..self.frames {
            let markers = [100.0 + frame as f32, 200.0, 1700.0, 1.0, 100.0, 200.0, 50.0, 1.0];
            bytes.extend(markers.into_iter().chain([7.0; 12]).flat_map(f32::to_le_bytes));
        }
        bytes.resize(bytes.len().next_multiple_of(if self.is_padded { 512 } else { 1 }), 0);
        bytes
    }
}

fn read(bytes: &[u8]) -> Result<Take, TakeError> {
    Take::from_c3d(bytes, |labels| String::from_utf8_lossy(labels).into())
}

/// Checks that there are so many frames, each in step, and gives the warnings.
#[track_caller]
fn warnings_of_frames(bytes: &[u8], frames: usize) -> String {
    let take = read(bytes).unwrap();
    assert_eq!(take.messages.len(), frames);
    for (frame, set) in marker_sets(&take.messages).into_iter().enumerate() {
        assert_near(set.points[0].unwrap(), [0.1 + frame as f64 / 1000.0, 0.2, 1.7], 1e-9);
        assert_eq!(set.points.len(), 2);
    }
    take.warnings.concat()
}

#[test]
fn analog_values_are_counted_per_frame_or_per_sample() {
    for (frames, is_padded, in_header) in
        (1..40).flat_map(|frames| [(frames, true, 3), (frames, false, 3), (frames, true, 12)])
    {
        let mut file = File { is_padded, ..File::new(frames) };
        file.counts[1] = in_header;
        assert_eq!(warnings_of_frames(&file.bytes(), frames), "");
        file.parameters.retain(|parameter| parameter.0 != ANALOG);
        assert_eq!(warnings_of_frames(&file.bytes(), frames), "");
    }
}

#[test]
fn where_header_and_parameters_disagree_the_data_decides() {
    let stale = [File::new(30).words(ANALOG, "USED", &[12]), File::new(30).words(POINT, "USED", &[3])];
    let wrong_header = [[2, 0, 1, 30], [1, 12, 1, 30], [2, 12, 0, 0]].map(|counts| File { counts, ..File::new(30) });
    for file in stale.iter().chain(&wrong_header) {
        assert_eq!(warnings_of_frames(&file.bytes(), 30), "");
    }
    for blocks in [0, 200] {
        let mut bytes = File::new(30).bytes();
        bytes[514] = blocks;
        assert_eq!(warnings_of_frames(&bytes, 30), "");
    }
}

#[test]
fn the_parameter_section_may_be_blank_or_absent() {
    let mut blank = File::new(9).bytes();
    blank[512..1024].fill(0);
    let absent = [0, 1, 2].map(|pointer| {
        let mut bytes = [&blank[..512], &blank[1024..]].concat();
        (bytes[0], bytes[16]) = (pointer, 2);
        bytes
    });
    for bytes in absent.iter().chain([&blank]) {
        assert!(warnings_of_frames(bytes, 9).ends_with("taken to be in millimetres"));
    }
}

#[test]
fn a_take_that_ends_early_gives_its_whole_frames() {
    for in_header in [3, 12] {
        let bytes = File { counts: [2, in_header, 1, 50], ..File::new(50) }.bytes();
        for length in (80..50 * 80).step_by(37) {
            let warning = warnings_of_frames(&bytes[..1024 + length], length / 80);
            assert!(warning.contains(&format!("{} whole frames of the 50", length / 80)), "{warning}");
        }
        assert_eq!(read(&bytes[..1024 + 79]).unwrap_err().to_string(), "frame 1: it is cut short");
    }
}

#[test]
fn a_take_may_have_more_frames_than_the_header_can_count() {
    let wrapped =
        File::new(66_001).words(TRIAL, "ACTUAL_START_FIELD", &[1, 0]).words(TRIAL, "ACTUAL_END_FIELD", &[465, 1]);
    let saturated = File { counts: [2, 12, 1, u16::MAX], ..File::new(66_001) };
    assert_eq!([&wrapped, &saturated].map(|file| warnings_of_frames(&file.bytes(), 66_001)), ["", ""]);
    let cropped = File { frames: 20, counts: [2, 12, 1, 20], ..wrapped };
    assert_eq!(warnings_of_frames(&cropped.bytes(), 20), "");
}

#[test]
fn a_unit_may_be_cut_short_or_in_any_case() {
    let height = |unit: &str| {
        let take = read(&File::new(1).text(POINT, "UNITS", unit).bytes()).map_err(|error| error.to_string())?;
        Ok::<f64, String>(marker_sets(&take.messages)[0].points[0].unwrap()[2] / 1700.0)
    };
    for (units, metres) in
        [("M,mete,METER,Metres,me", 1.0), ("MM,mm  ,mill,Millimet", 0.001), ("Cm,cent", 0.01), ("in", 0.0254)]
    {
        units.split(',').for_each(|unit| assert_near([height(unit).unwrap()], [metres], 1e-12));
    }
    assert!(["deg", "c", "mile"].iter().all(|unit| height(unit).unwrap_err().starts_with("POINT:UNITS: ")));
}

#[test]
fn the_screen_axes_say_what_is_up() {
    let up = |x: &str, y: &str| {
        read(&File::new(1).text(POINT, "X_SCREEN", x).text(POINT, "Y_SCREEN", y).bytes()).unwrap().up
    };
    assert_eq!([up("+X", "+Y"), up("+Z", "y "), up("", "+Y")], [Up::Y; 3]);
    assert_eq!([up("+Y", "+Z"), up("", ""), up("+X", "+X"), up("+X", "up")], [Up::Z; 4]);
    assert_eq!(up("+X", "-Z"), "-z".parse().unwrap());
}

#[test]
fn mutated_files_give_only_valid_messages() {
    let (mut dice, bytes) = (Dice(fastrand::Rng::with_seed(4)), File::new(5).text(POINT, "Y_SCREEN", "+Y").bytes());
    for mut take in (0..fuzz_rounds()).filter_map(|_| read(&dice.mutate(&bytes)).ok()) {
        take.check_upright();
        assert!(take.messages.iter().all(|message| message.check().is_ok()));
    }
}
