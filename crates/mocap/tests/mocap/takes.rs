//! Synthetic takes, in the forms that no capture has.

use planewright_mocap::{
    Markers, Message, Up, recording,
    take::{self, Take},
};

use crate::{Dice, assert_near, fuzz_rounds, marker_sets, poses};

const CSV: &str = include_str!("../samples/synthetic-take.csv");
const TRC: &str = include_str!("../samples/synthetic-take.trc");

/// Two frames of two markers in centimetres, with the second missing at first, and one analog value.
fn c3d(format: u8, is_float: bool) -> Vec<u8> {
    let word = |value: i16| if format == 86 { value.to_be_bytes() } else { value.to_le_bytes() }.to_vec();
    let float = |value: f32| match format {
        85 => (value * 4.0).to_bits().rotate_left(16).to_le_bytes().to_vec(),
        86 => value.to_be_bytes().to_vec(),
        _ => value.to_le_bytes().to_vec(),
    };
    let mut file = [
        vec![2, 0x50],
        [2, 1, 1, 2, 0].map(word).concat(),
        float(if is_float { -0.5 } else { 0.5 }),
        word(3),
        word(1),
        float(50.0),
    ]
    .concat();
    file.resize(512, 0);
    file.extend(
        [
            &[0, 0, 1, format, 5, 255][..],
            b"POINT",
            &word(3),
            &[0, 5, 1],
            b"UNITS",
            &word(8),
            &[255, 1, 2],
            b"cm",
            &[0, 6, 1],
            b"LABELS",
            &word(0),
            &[255, 2, 2, 2],
            b"a bb",
        ]
        .concat(),
    );
    file.resize(1024, 0);
    let values: [i16; 18] = [10, 20, 30, 0, 1, 1, 1, -1, 99, 11, 21, 31, 0, -4, 5, 6, 1, 99];
    file.extend(values.into_iter().flat_map(|value| if is_float { float(value.into()) } else { word(value * 2) }));
    file
}

#[test]
fn c3d_reads_the_same_in_every_number_format() {
    for (format, is_float) in [84, 85, 86].into_iter().flat_map(|format| [(format, true), (format, false)]) {
        let messages = take::read_c3d(&c3d(format, is_float)).unwrap();
        let sets = marker_sets(&messages);
        assert_eq!(
            (sets[0].points[1], sets[1].time, sets[0].names.clone().unwrap()),
            (None, Some(0.02), vec!["a".into(), "bb".into()])
        );
        assert_near(sets[1].points[1].unwrap(), [-0.04, 0.05, 0.06], 1e-12);
    }
    assert_eq!(take::read_c3d(&c3d(84, true)[..1080]).unwrap_err().to_string(), "frame 2: it is cut short");
}

#[test]
fn motive_columns_are_found_by_their_header() {
    let messages = take::read_motive_csv(CSV).unwrap();
    let poses = poses(&messages);
    assert_near(poses[0].position, [0.1, 1.2, -0.3], 1e-12);
    assert_near(poses[0].rotation, [0.5, 0.5, 0.5, 0.5], 1e-12);
    assert_eq!((&*poses[1].device, poses[1].tracked, poses[1].time), ("Disc, large", false, Some(1.0 / 360.0)));
    assert_eq!(
        take::read_motive_csv(&CSV.replace("1200", "12OO")).unwrap_err().to_string(),
        "line 8: column 7: \"12OO\" is not a number"
    );
}

#[test]
fn trc_rows_may_stop_early_or_run_on() {
    let messages = take::read_trc(&TRC.replace('\n', "\r\r\n")).unwrap();
    let seen = marker_sets(&messages).into_iter().map(|set| set.points.iter().map(Option::is_some).collect::<Vec<_>>());
    assert!(seen.eq([vec![true, true], vec![false, true], vec![true, false], vec![true, true, true]]));
    assert_eq!(messages, take::read_trc(&TRC.replace('\t', ",")).unwrap());
}

#[test]
fn mutated_takes_give_only_valid_messages() {
    let mut dice = Dice(fastrand::Rng::with_seed(2));
    let mut text = |sample: &str| String::from_utf8_lossy(&dice.mutate(sample.as_bytes())).into_owned();
    let mut dice = Dice(fastrand::Rng::with_seed(3));
    for round in 0..fuzz_rounds() {
        let takes = [
            take::read_motive_csv(&text(CSV)),
            take::read_trc(&text(TRC)),
            take::read_c3d(&dice.mutate(&c3d(84 + round as u8 % 3, round % 2 == 0))),
        ];
        let recorded = recording::parse(&text(include_str!("../samples/recording-1.jsonl"))).unwrap_or_default();
        assert!(takes.iter().flatten().flatten().chain(&recorded).all(|message| message.check().is_ok()));
    }
}

#[test]
fn a_take_that_went_through_a_spreadsheet_reads_the_same() {
    let indented: String = CSV.lines().map(|line| format!(",{line}\n")).collect();
    for changed in [format!("sep=,\n{CSV}"), format!("Monday; \"first try\n\n{CSV}"), indented] {
        assert_eq!(take::read_motive_csv(&changed).unwrap(), take::read_motive_csv(CSV).unwrap());
    }
    let error = take::read_motive_csv(&format!("A title\n{}", CSV.replace("Millimeters", "Cubits"))).unwrap_err();
    assert!(error.to_string().starts_with("line 2: "), "{error}");
}

#[test]
fn a_recording_may_end_its_lines_with_carriage_returns() {
    let text = include_str!("../samples/recording-1.jsonl");
    assert_eq!(recording::parse(&text.replace('\n', "\r")).unwrap(), recording::parse(text).unwrap());
}

#[test]
fn a_text_take_that_is_cut_off_gives_its_whole_rows_and_a_warning() {
    let header = TRC.split_inclusive("Z2\n").next().unwrap().replace("\t9\t", "\t3\t");
    let rows = "1\t0.00\t1.25\t2.25\t3.25\t4.25\t5.25\t6.25\n".repeat(3);
    let read = |length: usize| Take::from_trc(&format!("{header}{}", &rows[..length])).unwrap();
    for length in rows.len() / 3..2 * rows.len() / 3 {
        let take = read(length);
        let frames = (length + 1) / (rows.len() / 3);
        assert_eq!(take.messages[..], read(rows.len()).messages[..frames], "{length}");
        assert_eq!(take.warnings, [format!("ends early: it holds {frames} whole frames of the 3 that it promises")]);
    }
    assert_eq!(read(rows.len() - 1), read(rows.len()));
    assert_eq!(read(rows.len()).warnings, [""; 0]);
}

#[test]
fn a_take_on_its_side_is_told_from_one_that_stands() {
    let warning = |points: &[[f64; 3]], up: Up| {
        let points = points.iter().copied().map(Some).collect();
        let mut take =
            Take::new(vec![Message::Markers(Markers { device: "".into(), points, names: None, time: None })]);
        take.up = up;
        take.check_upright();
        take.warnings.concat()
    };
    let person =
        [[0.0, 0.0, 1.7], [0.1, 0.2, 1.4], [0.1, -0.2, 1.4], [0.0, 0.1, 0.9], [0.4, 0.1, 0.05], [-0.3, -0.1, 0.0]];
    let disc = [[0.2, 0.0, 1.2], [0.0, 0.2, 1.2], [-0.2, 0.0, 1.25], [0.0, -0.2, 1.25]];
    for (shape, shifts) in [(&person[..], &[0.0, 1.5, -2.0, 6.0][..]), (&disc, &[0.0, 1.5, -2.0, 6.0])] {
        for shift in shifts {
            let z_up: Vec<[f64; 3]> = shape.iter().map(|&[x, y, z]| [x, y + shift, z]).collect();
            let y_up: Vec<[f64; 3]> = z_up.iter().map(|&[x, y, z]| [x, z, -y]).collect();
            assert_eq!([warning(&z_up, Up::Z), warning(&y_up, Up::Y)], ["", ""], "{z_up:?}");
            if shape == person {
                assert!(warning(&y_up, Up::Z).contains("?up=y") && warning(&z_up, Up::Y).contains("?up=z"), "{z_up:?}");
            }
        }
    }
    assert!(warning(&[[0.0, 1.2, -1.0]], Up::Z).contains("?up=y"), "it would be under the floor");
}
