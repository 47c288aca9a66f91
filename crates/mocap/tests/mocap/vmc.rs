//! VMC, in packets built from its specification.

use nalgebra::Vector3;
use planewright_mocap::{
    Message,
    protocol::{Heard, Protocol},
};

use crate::{assert_near, buttons, hear, osc_message, osc_text, poses};

const STILL: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn pose(address: &str, serial: &str, position: [f32; 3], rotation: [f32; 4]) -> Vec<u8> {
    let arguments = [osc_text(serial), floats(&position), floats(&rotation)].concat();
    osc_message(&format!("/VMC/Ext/{address}"), "sfffffff", &arguments)
}

/// `flags` say whether it is the left controller, a touch, and an axis.
fn input(event: i32, name: &str, flags: [i32; 3], [x, y]: [f32; 2]) -> Vec<u8> {
    let flags = flags.map(i32::to_be_bytes).concat();
    let arguments = [event.to_be_bytes().into(), osc_text(name), flags, floats(&[x, y, 0.0])].concat();
    osc_message("/VMC/Ext/Con", "isiiifff", &arguments)
}

fn bundle(messages: &[Vec<u8>]) -> Vec<u8> {
    let elements = messages.iter().flat_map(|message| [&(message.len() as u32).to_be_bytes(), &message[..]].concat());
    b"#bundle\0\0\0\0\0\0\0\0\x01".iter().copied().chain(elements).collect()
}

/// What a new client hears, with Z up.
fn listen(packets: &[Vec<u8>]) -> Heard {
    let mut client = Protocol::Vmc.client();
    let mut heard = hear(&mut *client, packets.iter().map(Vec::as_slice));
    heard.messages.iter_mut().for_each(|message| client.up().stand(message));
    heard
}

#[test]
fn unitys_right_up_and_forward_become_east_up_and_north() {
    let (east, north, up, half) = (Vector3::x(), Vector3::y(), Vector3::z(), 0.5_f32.sqrt());
    // In Unity a quarter turn about X tips the nose down, one about Y turns it right, and one about Z lifts the right side.
    let turns = [
        ([half, 0.0, 0.0, half], north, -up),
        ([0.0, half, 0.0, half], north, east),
        ([0.0, 0.0, half, half], east, up),
    ];
    for (rotation, before, after) in turns {
        let messages = listen(&[pose("Tra/Pos", "LHR-1", [1.0, 2.0, 3.0], rotation)]).messages;
        let [pose] = poses(&messages)[..] else { panic!("{messages:?}") };
        assert_eq!((&*pose.device, pose.position), ("LHR-1", [1.0, 3.0, 2.0]));
        assert_near((pose.isometry().rotation * before).into(), after.into(), 1e-6);
    }
}

#[test]
fn a_performers_bundle_gives_its_devices_in_the_rooms_metres_with_the_headset_last() {
    let mut frame = vec![
        pose("Root/Pos", "root", [9.0; 3], STILL),
        pose("Bone/Pos", "Hips", [9.0; 3], STILL),
        osc_message("/VMC/Ext/VRM", "ss", &[osc_text(&"長".repeat(600)), osc_text("title")].concat()),
        osc_message("/VMC/Ext/OK", "i", &1_i32.to_be_bytes()),
    ];
    for (kind, size) in [("Hmd", 1.0), ("Con", 2.0), ("Tra", 3.0)] {
        frame.push(pose(&format!("{kind}/Pos"), kind, [0.8 * size; 3], STILL));
        frame.push(pose(&format!("{kind}/Pos/Local"), kind, [size; 3], STILL));
    }
    let heard = listen(&[bundle(&frame), pose("Tra/Pos", "Tra", [2.4; 3], STILL)]);
    let found: Vec<_> = poses(&heard.messages).iter().map(|pose| (&*pose.device, pose.position[0])).collect();
    assert_eq!((found, heard.dropped), (vec![("Tra", 3.0), ("Con", 2.0), ("Hmd", 1.0)], 0));
    assert!(!listen(&[bundle(&frame[..4])]).has_frame);
}

#[test]
fn scaled_poses_are_used_again_once_the_others_have_stopped() {
    let mut client = Protocol::Vmc.client();
    hear(&mut *client, [&pose("Tra/Pos/Local", "LHR-1", [1.0; 3], STILL)[..]]);
    client.tick(false, &mut Heard::default());
    assert_eq!(hear(&mut *client, [&pose("Tra/Pos", "LHR-1", [1.0; 3], STILL)[..]]).messages.len(), 1);
}

#[test]
fn a_tracker_at_zero_or_frozen_is_lost() {
    let at = |place: f32| pose("Tra/Pos", "LHR-1", [place; 3], STILL);
    let packets = [vec![at(0.0), at(f32::NAN), at(1.0001), at(1.0002)], vec![at(1.0); 31], vec![at(1.0001)]].concat();
    let tracked: Vec<_> = poses(&listen(&packets).messages).iter().map(|pose| pose.tracked).collect();
    assert_eq!(tracked, [&[false; 2][..], &[true; 32], &[false, true]].concat());
}

#[test]
fn clicks_are_buttons_and_touches_are_not() {
    let heard = listen(&[
        input(1, "TouchTrigger", [0, 0, 0], [0.0; 2]),
        input(2, "PullTrigger", [0, 0, 1], [1.0, 0.0]),
        input(1, "ClickTrigger", [0, 0, 0], [0.0; 2]),
        input(0, "ClickTrigger", [0, 0, 0], [0.0; 2]),
        input(1, "Pad", [1, 1, 1], [0.5; 2]),
        input(1, "ClickGrip", [1, 0, 0], [0.0; 2]),
        input(1, "Pedal", [1, 0, 0], [0.0; 2]),
    ]);
    let (right, left) = ("right controller", "left controller");
    assert_eq!(
        buttons(&heard.messages),
        [(right, "A", true), (right, "A", false), (left, "B", true), (left, "Pedal", true)]
    );
}

#[test]
fn a_pads_click_is_the_direction_in_which_it_began() {
    for (thumb, name) in
        [([0.1, 0.9], "Up"), ([0.3, -0.7], "Down"), ([-0.8, 0.2], "Left"), ([0.6, -0.5], "Right"), ([0.2, 0.2], "Plus")]
    {
        let heard = listen(&[
            input(2, "PositionTrackpad", [0, 0, 1], thumb),
            input(2, "PositionTrackpad", [1, 0, 1], [-thumb[0], 1.0]),
            input(1, "ClickTrackpad", [0; 3], [0.0; 2]),
            input(2, "PositionTrackpad", [0, 0, 1], [-thumb[0], -1.0]),
            input(0, "ClickTrackpad", [0; 3], [0.0; 2]),
        ]);
        assert_eq!(buttons(&heard.messages), [("right controller", name, true), ("right controller", name, false)]);
    }
}

#[test]
fn further_arguments_are_ignored_and_wrong_ones_cost_only_their_message() {
    let with =
        |tags: &str, numbers: &[f32]| osc_message("/VMC/Ext/Tra/Pos", tags, &[osc_text("a"), floats(numbers)].concat());
    let heard = listen(&[bundle(&[
        with("sfff", &[1.0; 3]),
        with("siiiiiii", &[1.0; 7]),
        with("sffffffff", &[1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 5.0]),
    ])]);
    assert!(heard.dropped == 2 && matches!(&heard.messages[..], [Message::Pose(pose)] if pose.tracked));
    assert!(Protocol::Vmc.client().receive(b"hello\0\0\0", &mut Heard::default()).is_err());
}
