//! NatNet's settings and newer layouts, in packets built from the protocol's description.

use planewright_mocap::{
    Up,
    protocol::{Client, Heard, Protocol},
};

use crate::{hear, marker_sets, poses};

const ASK_UP_AXIS: &str = "GetProperty,,Up Axis";
const ASK_LAYOUT: &str = "Bitstream,4.1";

fn datagram(id: u16, payload: &[u8]) -> Vec<u8> {
    [&id.to_le_bytes(), &(payload.len() as u16).to_le_bytes(), payload].concat()
}

fn server_info([major, minor]: [u8; 2], is_multicast: bool) -> Vec<u8> {
    let connection = [0xe7, 5, is_multicast.into(), 239, 255, 42, 99];
    datagram(1, &[&[0; 260][..], &[major, minor, 0, 0], &[0; 8], &connection].concat())
}

fn section(count: u32, items: &[u8]) -> Vec<u8> {
    [&count.to_le_bytes(), &(items.len() as u32).to_le_bytes(), items].concat()
}

/// A frame in the layout of 4.1 at 12.5 s, with body 7, one marker, and `newer` before the trailer.
fn frame(skeletons: &[u8], newer: &[u8]) -> Vec<u8> {
    let floats = |values: &[f32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>();
    let body = [&[7, 0, 0, 0], &floats(&[1.0, 2.0, 3.0, 0.0, 0.0, 0.0, 1.0, 0.0])[..], &[1, 0]].concat();
    let marker = [&[1, 0, 0, 0], &floats(&[4.0, 5.0, 6.0, 0.01])[..], &[0; 6]].concat();
    let (none, skeletons) = (section(0, &[]), section((!skeletons.is_empty()).into(), skeletons));
    let sections = [&none[..], &none, &section(1, &body), &skeletons, &none, &section(1, &marker), &none, &none];
    let trailer = [&[0; 8][..], &12.5_f64.to_le_bytes(), &[0; 38]].concat();
    datagram(7, &[&[0; 4], &sections.concat()[..], newer, &trailer].concat())
}

fn requests(heard: &Heard) -> Vec<String> {
    let texts = heard.replies.iter().filter(|reply| reply[0] == 2).map(|reply| &reply[4..reply.len() - 1]);
    texts.map(|text| String::from_utf8(text.into()).unwrap()).collect()
}

fn requests_of_a_tick(client: &mut dyn Client) -> Vec<String> {
    let mut heard = Heard::default();
    client.tick(true, &mut heard);
    requests(&heard)
}

/// A client that has given up waiting for names.
fn client() -> Box<dyn Client> {
    let mut client = Protocol::NatNet.client();
    (0..3).for_each(|_| client.tick(false, &mut Heard::default()));
    client
}

#[test]
fn the_up_axis_is_learned_after_a_lost_reply_and_followed_when_it_changes() {
    let mut client = client();
    assert_eq!(requests(&hear(&mut *client, [&server_info([3, 0], true)[..]])), [ASK_UP_AXIS]);
    for (answer, up) in [(b"2\0", Up::Z), (b"1\0", Up::Y), (b"2\0", Up::Z)] {
        assert_eq!(requests_of_a_tick(&mut *client), [ASK_UP_AXIS]);
        // The second is the answer to another request.
        hear(&mut *client, [&datagram(3, answer)[..], &datagram(3, &[0; 4])]);
        assert_eq!(client.up(), up);
    }
}

#[test]
fn only_a_newer_server_in_unicast_is_asked_for_4_1() {
    for (version, is_multicast, is_asked) in
        [([4, 5], false, true), ([4, 5], true, false), ([4, 1], false, false), ([3, 1], false, false)]
    {
        let asked = requests(&hear(&mut *client(), [&server_info(version, is_multicast)[..]]));
        assert_eq!(asked.iter().any(|text| text == ASK_LAYOUT), is_asked, "{version:?} {is_multicast}");
    }
}

#[test]
fn the_layout_is_asked_for_until_it_comes() {
    let mut client = client();
    hear(&mut *client, [&server_info([4, 5], false)[..], &frame(&[], &section(0, &[]))]);
    assert_eq!(requests_of_a_tick(&mut *client), [ASK_LAYOUT, ASK_UP_AXIS]);
    assert_eq!(poses(&hear(&mut *client, [&frame(&[], &[])[..]]).messages)[0].time, Some(12.5));
    assert_eq!(requests_of_a_tick(&mut *client), [ASK_UP_AXIS]);
}

#[test]
fn unknown_sections_and_items_are_skipped_by_their_size() {
    let newer = frame(&[0xff; 21], &[section(2, &[0xff; 70]), section(0, &[]), section(1, &[0xff; 3])].concat());
    // With the version stated, and guessed because the server does not answer.
    for greeting in [Some(server_info([4, 5], true)), None] {
        let messages = hear(&mut *client(), greeting.iter().chain([&newer]).map(Vec::as_slice)).messages;
        let [pose] = poses(&messages)[..] else { panic!("{messages:?}") };
        assert_eq!((&*pose.device, pose.position, pose.time), ("body 7", [1.0, 2.0, 3.0], Some(12.5)));
        assert_eq!(marker_sets(&messages)[0].points, [Some([4.0, 5.0, 6.0])]);
    }
}

#[test]
fn a_newer_frame_keeps_its_bodies_when_what_follows_is_no_section() {
    let (frame, mut client) = (frame(&[], &[0xff; 12]), client());
    let messages = hear(&mut *client, [&server_info([4, 5], true)[..], &frame]).messages;
    assert_eq!((poses(&messages)[0].position, poses(&messages)[0].time), ([1.0, 2.0, 3.0], None));
    hear(&mut *client, [&server_info([4, 1], true)[..]]);
    assert!(client.receive(&frame, &mut Heard::default()).is_err());
}
