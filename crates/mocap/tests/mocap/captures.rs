//! Real bytes from `../shared/tracking/captures`, against the values that its README gives.

use planewright_mocap::{
    Message,
    protocol::{Client, Heard, Protocol},
    take,
};

use crate::{Dice, assert_near, fuzz_rounds, hear, marker_sets, poses};

fn capture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../../shared/tracking/captures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(capture(name)).unwrap()
}

/// A client that has given up waiting for names.
fn impatient_natnet() -> Box<dyn Client> {
    let mut client = Protocol::NatNet.client();
    (0..3).for_each(|_| client.tick(false, &mut Heard::default()));
    client
}

const INFO_3: &str = "natnet-3.0/serverinfo_packet_v3.bin";
const INFO_2_10: &str = "natnet-2.10/serverinfo_packet_v2.bin";
const INFO_2_9: &str = "natnet-2.9/frame-motive-1.9.0-000.bin";

#[test]
#[ignore = "needs ../shared"]
fn natnet_frames_read_the_same_with_their_version_stated_or_guessed() {
    let frames = [
        (
            "natnet-2.5/frame-motive-1.5.0-000.bin",
            "natnet-2.5/frame-motive-1.5.0-001.bin",
            "body 1",
            Some(([-0.263158, 0.039127, 1.123518], [0.000298, -0.001479, 0.001605, 0.999998])),
            None,
            3,
        ),
        (
            INFO_2_9,
            "natnet-2.9/frame-motive-1.9.0-001.bin",
            "body 2",
            Some(([0.245339, 0.016960, 0.220160], [0.001915, -0.016067, -0.000287, -0.999869])),
            Some(98526.808333),
            3,
        ),
        (
            INFO_2_9,
            "natnet-2.9/frame-motive-1.9.0-002.bin",
            "body 2",
            Some(([0.245347, 0.016954, 0.220149], [0.001904, -0.016032, -0.000243, -0.999870])),
            Some(98526.816667),
            3,
        ),
        (INFO_2_10, "natnet-2.10/mocapframe_packet_v2.bin", "body 1", None, Some(910.316667), 44),
        (
            INFO_3,
            "natnet-3.0/mocapframe_packet_v3.bin",
            "body 2",
            Some(([0.1744466, 1.4471314, -0.7343040], [-0.0545942, 0.5099482, 0.0437036, -0.8573577])),
            Some(1356.116667),
            6,
        ),
    ];
    for (info, frame, name, sighting, time, labelled) in frames {
        let messages = hear(&mut *impatient_natnet(), [&capture(info)[..], &capture(frame)]).messages;
        assert_eq!(messages, hear(&mut *impatient_natnet(), [&capture(frame)[..]]).messages, "{frame}");
        let [pose] = poses(&messages)[..] else { panic!("{frame} has one body") };
        assert_eq!(
            (&*pose.device, pose.tracked, pose.time.is_some()),
            (name, sighting.is_some(), time.is_some()),
            "{frame}"
        );
        assert_near([pose.time.unwrap_or(0.0)], [time.unwrap_or(0.0)], 1e-6);
        if let Some((position, rotation)) = sighting {
            assert_near(pose.position, position, 1e-6);
            assert_near(pose.rotation, rotation, 1e-6);
        }
        // Before 3.0 the loose markers follow the labelled ones.
        let markers = marker_sets(&messages)[0].points.len();
        assert!(markers == labelled || (info != INFO_3 && markers > labelled), "{frame} has {markers}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn natnet_bodies_get_their_names_and_the_server_its_group() {
    let mut client = Protocol::NatNet.client();
    let early_frame =
        [INFO_2_10, "natnet-2.10/mocapframe_packet_v2.bin", "natnet-2.10/modeldef_packet_v2.bin"].map(capture);
    assert_eq!(poses(&hear(&mut *client, early_frame.iter().map(Vec::as_slice)).messages)[0].device, "RigidBody 1");

    let greeting = [INFO_3, "natnet-3.0/modeldef_packet_v3.bin"].map(capture);
    let frames = capture("natnet-3.0/traffic_frames.bin");
    let messages = hear(&mut *client, greeting.iter().map(Vec::as_slice).chain(frames.chunks(336))).messages;
    let (poses, port) = (poses(&messages), client.data_port().unwrap());
    assert_eq!((port.port, port.group), (1511, Some([239, 255, 42, 99].into())));
    assert!(poses.len() == 518 && poses.iter().all(|pose| pose.tracked && pose.device == "RaceQuad"));
    assert_near(poses[517].position, [0.174437, 1.447132, -0.734313], 1e-6);
    assert_near(poses[517].rotation, [-0.054551, 0.509974, 0.043697, -0.857346], 1e-6);
    assert_near([poses[517].time.unwrap()], [1360.425], 1e-6);
    assert_near(marker_sets(&messages)[0].points[0].unwrap(), [0.1272162, 1.5050275, -0.8858284], 1e-6);
}

#[test]
#[ignore = "needs ../shared"]
fn a_whole_natnet_session_is_understood() {
    let (file, mut at, mut payloads) = (capture("natnet-3.0/traffic.pcapng"), 0, Vec::new());
    let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    while at < file.len() {
        // An enhanced packet block, then the headers of Ethernet, IPv4 and UDP.
        payloads.extend((word(at) == 6).then(|| &file[at + 28 + 42..at + 28 + word(at + 20)]));
        at += word(at + 4);
    }
    assert_eq!(payloads.len(), 550);
    let messages = hear(&mut *Protocol::NatNet.client(), payloads).messages;
    assert!(poses(&messages).len() == 518 && poses(&messages).iter().all(|pose| pose.device == "RaceQuad"));
}

#[test]
#[ignore = "needs ../shared"]
fn our_greeting_has_the_vendors_form_and_our_server_answers_the_vendors() {
    let (vendors, mut heard) = (capture("natnet-3.0/connect_packet_v3.bin"), Heard::default());
    Protocol::NatNet.client().tick(false, &mut heard);
    assert_eq!((heard.replies[0].len(), &heard.replies[0][..4]), (vendors.len(), &vendors[..4]));
    let answer =
        planewright_mocap::protocol::Rehearsal::new(Vec::new()).server(Protocol::NatNet).receive(&vendors).unwrap();
    assert_eq!(answer[0][..4], capture(INFO_3)[..4]);
}

#[test]
#[ignore = "needs ../shared"]
fn vrpn_reads_the_reference_librarys_stream_however_it_is_split() {
    let stream = capture("vrpn/reference_server_scripted.bin");
    let messages = hear(&mut *Protocol::Vrpn.client(), stream.chunks(7)).messages;
    let disc: Vec<_> = poses(&messages).into_iter().filter(|pose| pose.device == "Disc").collect();
    assert_eq!((poses(&messages).iter().filter(|pose| pose.tracked).count(), disc.len()), (200, 100));
    for (index, pose) in (0..).map(f64::from).zip(disc) {
        let half = (0.45 * index).to_radians();
        assert_near(pose.position, [0.01 * index, 1.25, -0.5], 1e-9);
        assert_near(pose.rotation, [half.sin(), 0.0, 0.0, half.cos()], 1e-9);
        assert_near([pose.time.unwrap()], [1.7e9 + 0.01 * index], 1e-6);
    }
    let buttons = messages.iter().enumerate().filter_map(|(place, message)| {
        if let Message::Button(button) = message {
            Some((place, &*button.device, &*button.button, button.pressed))
        } else {
            None
        }
    });
    assert!(buttons.eq([(82, "WiiMote0", "A", true), (113, "WiiMote0", "A", false)]));

    // The descriptions name sender 1, so a pose from sender 1 has that name.
    let mut client = Protocol::Vrpn.client();
    let pose_type = [
        &[0, 0, 0, 50][..],
        &[0; 8],
        &[0, 0, 0, 9, 255, 255, 255, 254],
        &[0; 4],
        &[0, 0, 0, 22],
        b"vrpn_Tracker Pos_Quat\0",
        &[0; 6],
    ]
    .concat();
    let pose = [&[0, 0, 0, 88][..], &[0; 8], &[0, 0, 0, 1, 0, 0, 0, 9], &[0; 68]].concat();
    let heard = hear(&mut *client, [&stream[..24], &capture("vrpn/descriptions_2018.bin"), &pose_type, &pose]);
    assert_eq!((heard.dropped, heard.messages[0].device()), (0, Some("Tracker0")));
}

#[test]
#[ignore = "needs ../shared"]
fn motive_exports_are_read_or_said_to_be_empty() {
    let messages = take::read_motive_csv(&text("motive-csv/sample_optitrack_take.csv")).unwrap();
    let poses = poses(&messages);
    assert!(poses.len() == 250 && poses.iter().all(|pose| pose.device == "Rigid Body 1"));
    assert_near(poses[0].position, [0.060002, 0.019150, 0.076611], 1e-9);
    assert_near(poses[0].rotation, [0.000035, 0.000016, -0.000030, -1.0], 1e-9);
    assert_near(poses[249].position, [0.060349, 0.019146, 0.076408], 1e-9);
    assert_eq!(poses[249].time, Some(2.075));
    let hidden: usize =
        marker_sets(&messages).iter().map(|set| set.points.iter().filter(|point| point.is_none()).count()).sum();
    assert_eq!(hidden * 3, 2250);
    assert!(
        take::read_motive_csv(&text("motive-csv/test_default.csv"))
            .unwrap_err()
            .to_string()
            .starts_with("nothing is tracked")
    );
}

#[test]
#[ignore = "needs ../shared"]
fn trc_and_c3d_give_their_markers_in_metres() {
    let takes = [
        (
            take::read_trc(&text("trc/test_file_05.trc")),
            4,
            8,
            4,
            "PEL_MO",
            [240.04201, -1057.66003, 952.255],
            [240.175, -1022.05, 951.087],
            100.0,
        ),
        (
            take::read_c3d(&capture("c3d/c3d_test_file_03.c3d")),
            4,
            8,
            4,
            "PEL_MO",
            [240.04201, -1057.66003, 952.255],
            [240.175, -1022.05, 951.087],
            100.0,
        ),
        (
            take::read_c3d(&capture("c3d/c3d_test_file_02.c3d")),
            100,
            75,
            75,
            "Sternum",
            [-565.2334, 162.0192, 1363.3348],
            [-566.1064, 161.1055, 1363.4386],
            120.0,
        ),
    ];
    for (messages, frames, markers, seen, name, first, last, rate) in takes {
        let messages = messages.unwrap();
        let sets = marker_sets(&messages);
        assert_eq!((sets.len(), &*sets[0].names.as_ref().unwrap()[0]), (frames, name));
        assert!(sets.iter().all(|set| set.points.len() == markers && set.points.iter().flatten().count() == seen));
        assert_near(sets[0].points[0].unwrap(), first.map(|part| part / 1e3), 1e-6);
        assert_near(sets[frames - 1].points[0].unwrap(), last.map(|part| part / 1e3), 1e-6);
        assert_near([sets[1].time.unwrap() - sets[0].time.unwrap()], [1.0 / rate], 1e-9);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn mutated_captures_give_only_valid_messages() {
    let mut dice = Dice(fastrand::Rng::with_seed(4));
    let sessions = [
        [INFO_2_10, "natnet-2.10/modeldef_packet_v2.bin", "natnet-2.10/mocapframe_packet_v2.bin"],
        [INFO_3, "natnet-3.0/modeldef_packet_v3.bin", "natnet-3.0/mocapframe_packet_v3.bin"],
    ];
    let (sessions, c3d) = (sessions.map(|names| names.map(capture)), capture("c3d/c3d_test_file_03.c3d"));
    for round in 0..fuzz_rounds() {
        let (mut client, mut heard) = (impatient_natnet(), Heard::default());
        for (place, packet) in sessions[round % 2].iter().enumerate() {
            let _ = client.receive(&if place == round % 3 { dice.mutate(packet) } else { packet.clone() }, &mut heard);
        }
        assert!(
            heard
                .messages
                .iter()
                .chain(&take::read_c3d(&dice.mutate(&c3d)).unwrap_or_default())
                .all(|message| message.check().is_ok())
        );
    }
}
