//! Senders that refuse, restart, repeat or differ, in packets built from each protocol's description.

use std::time::{Duration, Instant};

use planewright_mocap::protocol::{Client, Heard, Protocol};

use crate::{buttons, hear, osc_message};

const QTM_ERROR: u32 = 0;
const QTM_COMMAND: u32 = 1;
const QTM_XML: u32 = 2;
const QTM_NO_DATA: u32 = 4;
const QTM_EVENT: u32 = 6;

/// The first word of each command.
fn commands(heard: &Heard) -> Vec<String> {
    let word = |packet: &Vec<u8>| String::from_utf8_lossy(&packet[8..]).split(' ').next().unwrap().to_owned();
    heard.replies.iter().map(word).collect()
}

fn qtm_says(client: &mut dyn Client, kind: u32, body: &[u8]) -> Vec<String> {
    let packet = [&(body.len() as u32 + 8).to_le_bytes(), &kind.to_le_bytes(), body].concat();
    commands(&hear(client, [&packet[..]]))
}

fn qtm_gives_parameters(client: &mut dyn Client) -> Vec<String> {
    qtm_says(client, QTM_XML, b"<QTM_Parameters_Ver_1.19><The_6D/></QTM_Parameters_Ver_1.19>\0")
}

/// A client that has just asked for frames.
fn qtm_client() -> Box<dyn Client> {
    let mut client = Protocol::Qtm.client();
    assert_eq!(qtm_says(&mut *client, QTM_COMMAND, b"QTM RT Interface connected\0"), ["Version"]);
    assert_eq!(qtm_says(&mut *client, QTM_COMMAND, b"Version set to 1.19\0"), ["GetParameters"]);
    assert_eq!(qtm_gives_parameters(&mut *client), ["StreamFrames"]);
    client
}

#[test]
fn qtm_is_asked_for_frames_again_after_a_refusal() {
    for (kind, refusal) in [(QTM_ERROR, &b"Parse Error\0"[..]), (QTM_NO_DATA, b"")] {
        let (mut client, mut heard) = (qtm_client(), Heard::default());
        // An answer at once would be refused again, without end.
        assert!(qtm_says(&mut *client, kind, refusal).is_empty());
        client.tick(false, &mut heard);
        assert_eq!(commands(&heard), ["GetParameters"]);
        assert_eq!(qtm_gives_parameters(&mut *client), ["StreamFrames"]);
    }
}

#[test]
fn qtm_is_asked_for_frames_again_when_a_measurement_starts_and_not_while_they_flow() {
    // Capture stopped and started; playing stopped and started.
    for (stopped, started) in [(4, 3), (9, 8)] {
        let (mut client, mut heard) = (qtm_client(), Heard::default());
        client.tick(true, &mut heard);
        assert!(heard.replies.is_empty() && qtm_says(&mut *client, QTM_EVENT, &[stopped]).is_empty());
        assert_eq!(qtm_says(&mut *client, QTM_EVENT, &[started]), ["GetParameters"]);
        assert_eq!(qtm_gives_parameters(&mut *client), ["StreamFrames"]);
    }
}

fn dsu_checksum(packet: &[u8]) -> [u8; 4] {
    crc32fast::hash(&[&packet[..8], &[0; 4], &packet[12..]].concat()).to_le_bytes()
}

#[test]
fn a_dsu_client_signs_every_request_with_its_id() {
    let (mut client, mut heard) = (Protocol::Dsu.client_with_id(0x0403_0201), Heard::default());
    client.tick(false, &mut heard);
    assert_eq!(heard.replies.len(), 2);
    for request in heard.replies {
        assert_eq!((&request[8..12], &request[12..16]), (&dsu_checksum(&request)[..], &[1, 2, 3, 4][..]));
    }
}

#[test]
fn only_bit_0_of_the_dsu_home_byte_is_the_button() {
    let mut client = Protocol::Dsu.client();
    let states = [(0x02, None), (0x03, Some(true)), (0xfe, Some(false)), (0xff, Some(true)), (0, Some(false))];
    for (counter, (home, change)) in (1..).zip(states) {
        let mut packet = [&b"DSUS\xe9\x03\x54\0"[..], &[0; 8], &[2, 0, 0x10, 0], &[0; 80]].concat();
        (packet[21], packet[31], packet[32], packet[38]) = (2, 1, counter, home);
        let sum = dsu_checksum(&packet);
        packet[8..12].copy_from_slice(&sum);
        let expected = Vec::from_iter(change.map(|is_down| ("pad 1", "PS", is_down)));
        assert_eq!(buttons(&hear(&mut *client, [&packet[..]]).messages), expected, "{home:#x}");
    }
}

/// The milliseconds of the messages that were passed on.
fn osc_changes(messages: impl IntoIterator<Item = (u64, &'static str, i32)>) -> Vec<u64> {
    let (mut client, start, mut changes) = (Protocol::Osc.client(), Instant::now(), Vec::new());
    for (time, button, level) in messages {
        let (packet, mut heard) = (osc_message(&format!("/wii/{button}"), "i", &level.to_be_bytes()), Heard::default());
        client.receive_at(start + Duration::from_millis(time), &packet, &mut heard).unwrap();
        assert!(heard.has_frame && buttons(&heard.messages).iter().all(|change| change.2 == (level == 1)));
        changes.extend(heard.messages.iter().map(|_| time));
    }
    changes
}

#[test]
fn an_osc_button_that_repeats_its_state_is_pressed_once() {
    for period in [10, 100, 250] {
        let levels =
            (0..6000).step_by(period).map(|time| (time, "1/button/A", i32::from(!(3000..4000).contains(&time))));
        assert_eq!(osc_changes(levels), [0, 3000, 4000]);
    }
}

#[test]
fn a_lost_osc_release_blocks_no_later_press() {
    assert_eq!(osc_changes([0, 20, 40, 400, 420, 2000].map(|time| (time, "1/button/A", 1))), [0, 400, 2000]);
}

#[test]
fn quick_osc_presses_and_those_of_other_buttons_are_no_repeats() {
    let messages =
        [(0, "1/button/A", 1), (1, "1/button/B", 1), (2, "2/button/A", 1), (3, "1/button/A", 0), (4, "1/button/A", 1)];
    assert_eq!(osc_changes(messages), [0, 1, 2, 3, 4]);
}

#[test]
fn only_a_wii_remotes_vrpn_buttons_have_its_names() {
    let message = |sender: i32, kind: i32, body: &[u8]| {
        let header = [24 + body.len() as i32, 0, 0, sender, kind, 0].map(i32::to_be_bytes).concat();
        [&header, body, &[0; 8][..body.len().next_multiple_of(8) - body.len()]].concat()
    };
    let describe = |id, kind, name: &str| {
        message(id, kind, &[&(name.len() as u32 + 1).to_be_bytes(), name.as_bytes(), &[0]].concat())
    };
    let press = |sender, number| message(sender, 5, &[0, 0, 0, number, 0, 0, 0, 1]);
    let stream = [
        b"vrpn: ver. 07.38  0\0\0\0\0\0".into(),
        describe(5, -2, "vrpn_Button Change"),
        describe(1, -1, "WiiMote0"),
        describe(2, -1, "Flystick"),
        press(1, 0),
        press(1, 16),
        press(2, 0),
    ];
    assert_eq!(
        buttons(&hear(&mut *Protocol::Vrpn.client(), stream.iter().map(Vec::as_slice)).messages),
        [("WiiMote0", "Home", true), ("WiiMote0", "button 16", true), ("Flystick", "button 0", true)]
    );
}

#[test]
fn a_profile_that_has_a_wii_name_for_a_numbered_vrpn_button_still_binds_it() {
    use planewright_mocap::{Action, Gesture, Message, Profile, Studio};

    let profile = Profile::from_json(r#"{"version": 1, "buttons": {"Flystick": {"Home": "place"}}}"#).unwrap();
    let press = r#"{"type": "button", "device": "Flystick", "button": "button 0", "pressed": true}"#;
    let gestures = Studio::new(profile).feed(0.0, &Message::parse(press).unwrap());
    assert_eq!(gestures, [Gesture::Pressed(Action::Place, None)]);
}
