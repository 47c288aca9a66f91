//! Each protocol's client against its server, and against damaged packets.

use planewright_mocap::{
    Message, Up,
    protocol::{Heard, Protocol, Rehearsal},
    recording,
};

use crate::{Dice, assert_near, fuzz_rounds, hear, marker_sets, poses};

const RECORDING: &str = include_str!("../samples/recording-1.jsonl");

/// Every packet that a server sends in a whole session, and what the client made of them, with Z up.
fn session(protocol: Protocol, natnet: &str) -> (Vec<Vec<u8>>, Vec<Message>) {
    let mut rehearsal = Rehearsal::new(recording::parse(RECORDING).unwrap());
    rehearsal.natnet = natnet.parse().unwrap();
    let (mut server, mut client, mut heard) = (rehearsal.server(protocol), protocol.client(), Heard::default());
    client.tick(false, &mut heard);
    let (mut sent, mut next) = (Vec::new(), server.greet());
    while !next.is_empty() || !heard.replies.is_empty() {
        heard.replies.extend(hear(&mut *client, next.iter().map(Vec::as_slice)).replies);
        sent.append(&mut next);
        next = heard.replies.drain(..).flat_map(|reply| server.receive(&reply).unwrap()).collect();
    }
    assert!(server.is_streaming());
    let frames: Vec<Vec<u8>> = rehearsal.moments(1).flat_map(|moment| server.tell(&moment)).collect();
    let mut heard = hear(&mut *client, frames.iter().map(Vec::as_slice));
    assert_eq!(heard.dropped, 0);
    heard.messages.iter_mut().for_each(|message| client.up().stand(message));
    ([sent, frames].concat(), heard.messages)
}

const NATNET_VERSIONS: [&str; 10] = ["2.5", "2.6", "2.7", "2.9", "2.11", "3.0", "4.0", "4.1", "4.2", "4.5"];

fn every_kind() -> impl Iterator<Item = (Protocol, &'static str)> {
    NATNET_VERSIONS
        .map(|version| (Protocol::NatNet, version))
        .into_iter()
        .chain(Protocol::ALL[1..].iter().map(|&protocol| (protocol, "3.0")))
}

#[test]
fn poses_markers_and_buttons_arrive_as_they_were_recorded() {
    for (protocol, version) in every_kind() {
        let messages = session(protocol, version).1;
        let disc: Vec<_> = poses(&messages).into_iter().filter(|pose| pose.device == "disc & <co>").collect();
        if !matches!(protocol, Protocol::Dsu | Protocol::Osc) {
            assert_near(disc[0].position, [1.0, 2.0, 1.5], 1e-6);
            assert_near(disc[0].rotation.map(|part| part * disc[0].rotation[3].signum()), [0.1, 0.3, -0.3, 0.9], 1e-6);
            assert_eq!(disc.iter().filter(|pose| pose.tracked).count(), 2, "{protocol:?} {version}");
        }
        if matches!(protocol, Protocol::NatNet | Protocol::Qtm) {
            assert_near(marker_sets(&messages)[0].points[0].unwrap(), [0.5, -0.25, 1.0], 1e-6);
        } else {
            let buttons = messages.iter().filter_map(|message| {
                if let Message::Button(button) = message { Some((&*button.button, button.pressed)) } else { None }
            });
            assert!(buttons.eq([("A", true), ("A", false), ("Minus", true)]), "{protocol:?}: {messages:?}");
        }
    }
}

#[test]
fn a_truncated_datagram_is_refused_and_a_split_stream_is_joined() {
    for (protocol, version) in every_kind() {
        let (packets, messages) = session(protocol, version);
        if protocol.is_stream() {
            assert_eq!(hear(&mut *protocol.client(), packets.concat().chunks(3)).messages.len(), messages.len());
            continue;
        }
        let (last, mut client) = (packets.last().unwrap(), protocol.client());
        hear(&mut *client, packets.iter().map(Vec::as_slice));
        for length in 0..last.len() {
            let mut heard = Heard::default();
            let outcome = client.receive(&last[..length], &mut heard);
            assert!(
                heard.messages.is_empty() && (outcome.is_err() || protocol == Protocol::Osc),
                "{protocol:?} {version} at {length}"
            );
        }
    }
}

#[test]
fn mutated_packets_give_only_valid_messages() {
    let mut dice = Dice(fastrand::Rng::with_seed(1));
    for (protocol, version) in every_kind() {
        let (packets, rehearsal) = (session(protocol, version).0, Rehearsal::new(Vec::new()));
        for _ in 0..fuzz_rounds() / 4 {
            let (mut client, mut heard, victim) = (protocol.client(), Heard::default(), dice.below(packets.len()));
            for (place, packet) in packets.iter().enumerate() {
                let _ = client.receive(&if place == victim { dice.mutate(packet) } else { packet.clone() }, &mut heard);
            }
            client.tick(false, &mut heard);
            assert!(heard.messages.iter().all(|message| Message::parse(&message.to_json()).is_ok()));
            heard.replies.iter().for_each(|reply| _ = rehearsal.server(protocol).receive(&dice.mutate(reply)));
        }
    }
}

#[test]
fn the_dsu_subscription_is_the_published_one_and_late_packets_are_dropped() {
    let (mut client, mut heard) = (Protocol::Dsu.client(), Heard::default());
    client.tick(true, &mut heard);
    assert_eq!(
        heard.replies,
        [[&b"DSUC"[..], &[0xe9, 3, 12, 0, 1, 0x62, 0x3b, 0xb9, 1, 0, 0, 0, 2, 0, 0x10, 0], &[0; 8]].concat()]
    );
    let packets = session(Protocol::Dsu, "3.0").0;
    let pressed = packets.iter().position(|packet| packet.len() == 100 && packet[37] == 0x20).unwrap();
    assert_eq!(hear(&mut *client, [&packets[pressed][..]]).messages.len(), 1);
    assert!(client.receive(&packets[pressed - 1], &mut heard).is_err() && heard.messages.is_empty());
}

#[test]
fn osc_takes_any_number_as_a_level_and_refuses_deep_bundles() {
    let message = |tag: &[u8], value: &[u8]| [b"/wii/2/button/B\0,", tag, b"\0\0", value].concat();
    let bundle =
        |inner: Vec<u8>| [&b"#bundle\0\0\0\0\0\0\0\0\x01"[..], &(inner.len() as u32).to_be_bytes(), &inner].concat();
    let packets = [
        message(b"f", &0.7_f32.to_be_bytes()),
        message(b"F", b""),
        bundle(bundle(message(b"d", &1_f64.to_be_bytes()))),
    ];
    let messages = hear(&mut *Protocol::Osc.client(), packets.iter().map(Vec::as_slice)).messages;
    assert!(
        messages
            .iter()
            .map(|message| matches!(message, Message::Button(button) if button.pressed && button.device == "wii/2"))
            .eq([true, false, true])
    );
    let deep = (0..3000).fold(message(b"T", b""), |inner, _| bundle(inner));
    assert!(Protocol::Osc.client().receive(&deep, &mut Heard::default()).is_err());
}

#[test]
fn qtm_parameters_may_nest_to_any_depth() {
    let xml = ["<a>".repeat(200_000), "<AxisUpwards>+Y</AxisUpwards>".into(), "</a>".repeat(200_000)].concat();
    let packet = [&(xml.len() as u32 + 8).to_le_bytes(), &2_u32.to_le_bytes(), xml.as_bytes()].concat();
    let mut client = Protocol::Qtm.client();
    assert_eq!((hear(&mut *client, [&packet[..]]).dropped, client.up()), (0, Up::Y));
}
