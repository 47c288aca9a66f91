//! A synthetic person in a synthetic studio: presses, gaps, the clutch and the calibration.

use nalgebra::{UnitQuaternion, Vector3};
use planewright_mocap::{Action, Button, DiscPose, Gesture, Message, Pose, Profile, Studio, recording};

use crate::assert_near;

struct Person {
    studio: Studio,
    time: f64,
    /// The disc, in the room.
    hand: DiscPose,
    /// From the room to the tracker's axes, and from the tracked body to the disc.
    tracker: [DiscPose; 2],
}

impl Person {
    fn new(profile: Profile) -> Self {
        Self {
            studio: Studio::new(profile),
            time: 0.0,
            hand: DiscPose::translation(0.0, 0.0, 1.0),
            tracker: [DiscPose::identity(); 2],
        }
    }

    fn report(&mut self, device: &str, pose: DiscPose, tracked: bool) {
        let pose = Pose {
            device: device.into(),
            position: pose.translation.into(),
            rotation: pose.rotation.coords.into(),
            time: None,
            tracked,
        };
        self.studio.feed(self.time, &Message::Pose(pose));
    }

    /// Moves to `to` in so many hundredths of a second, with a head in view as well.
    fn go(&mut self, to: DiscPose, frames: u32, tracked: bool) -> &mut Self {
        for left in (1..=frames).rev() {
            (self.hand, self.time) = (self.hand.lerp_slerp(&to, 1.0 / f64::from(left)), self.time + 0.01);
            self.report("Rigid Body 1", self.tracker[0] * self.hand * self.tracker[1], tracked);
            self.report("Head", self.tracker[0] * DiscPose::translation(0.1 * self.time.sin(), 0.0, 1.7), true);
        }
        self
    }

    fn rest_at(&mut self, to: DiscPose) -> &mut Self {
        self.go(to, 60, true).go(to, 150, true)
    }

    fn button(&mut self, name: &str, pressed: bool) -> Vec<Gesture> {
        self.studio.feed(
            self.time,
            &Message::Button(Button { device: "pad 1".into(), button: name.into(), pressed, time: None }),
        )
    }

    /// The pose at which a press of `name` places. It is never released.
    fn place(&mut self, name: &str) -> Option<DiscPose> {
        let [Gesture::Pressed(Action::Place, pose)] = self.button(name, true)[..] else {
            panic!("{name} does not place")
        };
        pose
    }
}

#[track_caller]
fn assert_pose(found: Option<DiscPose>, position: [f64; 3], normal: [f64; 3]) {
    assert_near(found.unwrap().translation.into(), position, 1e-4);
    assert_near((found.unwrap() * Vector3::z()).into(), normal, 1e-4);
}

fn facing(position: [f64; 3], normal: [f64; 3]) -> DiscPose {
    DiscPose::from_parts(position.into(), UnitQuaternion::rotation_between(&Vector3::z(), &normal.into()).unwrap())
}

const WALL: ([f64; 3], [f64; 3]) = ([1.0, 0.5, 1.2], [1.0, 0.0, 0.0]);

#[test]
fn a_press_places_where_the_disc_was_before_the_thumb_jolted_it() {
    let mut person = Person::new(Profile::default());
    person.rest_at(facing(WALL.0, WALL.1)).go(facing([1.015, 0.5, 1.19], [1.0, 0.0, -0.09]), 4, true);
    assert_pose(person.place("A"), WALL.0, WALL.1);
    // In mid-stride there is no rest to go back to.
    assert_pose(person.go(facing([2.0, 0.5, 1.2], WALL.1), 50, true).place("A"), [2.0, 0.5, 1.2], WALL.1);
}

#[test]
fn a_short_drop_out_is_bridged_and_a_real_gap_refused() {
    let (mut person, wall) = (Person::new(Profile::default()), facing(WALL.0, WALL.1));
    assert_pose(person.rest_at(wall).go(wall, 8, false).place("A"), WALL.0, WALL.1);
    assert_eq!(person.go(wall, 20, false).place("A"), None);
    let turned_over = wall * UnitQuaternion::from_euler_angles(3.0, 0.0, 0.0);
    assert_pose(person.rest_at(wall).go(turned_over, 1, true).place("A"), WALL.0, WALL.1);
    person.time += 0.4;
    assert_eq!(person.place("A"), None);
}

#[test]
fn the_clutch_carries_turns_and_scales_the_model() {
    let mut person = Person::new(Profile::default());
    let caught = person.rest_at(facing(WALL.0, WALL.1)).place("A").unwrap();
    person.studio.engage_clutch(caught);
    // Walk back, turn left, and make a metre two.
    let turned =
        DiscPose::new(Vector3::new(-1.0, 0.0, 1.0), Vector3::z() * std::f64::consts::FRAC_PI_2) * caught.rotation;
    assert_eq!(person.rest_at(turned).button("Plus", true), []);
    person.button("Down", false);
    assert_pose(person.place("A"), WALL.0, WALL.1);
    assert_pose(person.rest_at(DiscPose::translation(0.0, 1.0, 0.5) * turned).place("A"), [3.0, 0.5, 2.2], WALL.1);
}

#[test]
fn calibration_finds_the_disc_the_axes_and_the_buttons_with_the_remote_alone() {
    let mut person = Person::new(Profile::default());
    // The tracker's X points down, its origin is on a table, and the body was defined askew.
    let lying = UnitQuaternion::from_euler_angles(0.0, -std::f64::consts::FRAC_PI_2, 0.0)
        * UnitQuaternion::from_euler_angles(0.0, 0.0, 0.8);
    person.tracker =
        [DiscPose::from_parts([0.7, 2.0, -1.0].into(), lying), DiscPose::rotation(Vector3::new(0.4, -1.0, 2.0))];
    person.studio.toggle_calibration();
    [0.5, -0.5, 0.5].into_iter().for_each(|x| _ = person.go(DiscPose::translation(x, 0.0, 1.5), 50, true));
    assert_eq!(person.studio.disc_name(), Some("Rigid Body 1"));
    // The remote has no buttons for delete and flip, so place skips them.
    for name in ["b0", "b1", "b1", "b2", "b3", "b4", "b0", "b0", "b7", "b8", "b9", "b10"] {
        person.button(name, true);
    }
    for position in [[0.0, 0.0, 0.0], [0.0, 0.1, 0.2], [0.1, 0.1, 1.6], [0.0, 1.2, 1.3]] {
        person.rest_at(DiscPose::translation(position[0], position[1], position[2])).button("b0", true);
    }
    ["b7", "b7", "b7", "b8"].into_iter().for_each(|name| _ = person.button(name, true));
    assert_eq!(person.button("b0", true), [Gesture::Calibrated]);

    person.studio = Studio::new(Profile::from_json(&person.studio.profile().to_json()).unwrap());
    assert_pose(person.rest_at(facing(WALL.0, WALL.1)).place("b0"), WALL.0.map(|part| part * 3.0), WALL.1);
    assert_eq!(person.button("A", true), []);
}

#[test]
fn a_profile_of_version_1_opens_whole() {
    let sample = include_str!("../samples/profile-1.json");
    let profile = Profile::from_json(sample).unwrap();
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&profile.to_json()).unwrap(),
        serde_json::from_str::<serde_json::Value>(sample).unwrap()
    );
    let mut person = Person::new(profile);
    assert_pose(person.rest_at(facing(WALL.0, WALL.1)).place("Square"), [0.0, -2.0, 2.8], WALL.1);
    assert_near([person.studio.viewer_at(person.time).unwrap().z], [4.8], 1e-9);
    for (text, fault) in [
        (r#"{"version": 2, "new": 1}"#, "version"),
        (r#"{"version": 1, "scale": 0}"#, "scale"),
        (r#"{"version": 1, "turn": [0, 0]}"#, "turn"),
    ] {
        assert!(Profile::from_json(text).unwrap_err().to_string().starts_with(fault), "{text}");
    }
}

#[test]
fn a_recording_brings_its_own_profile() {
    let (messages, mut studio) =
        (recording::parse(include_str!("../samples/recording-1.jsonl")).unwrap(), Studio::new(Profile::default()));
    let gestures: Vec<Gesture> =
        messages.iter().flat_map(|message| studio.feed(message.time().unwrap(), message)).collect();
    assert!(
        matches!(gestures[1], Gesture::Pressed(Action::Place, Some(pose)) if pose.translation == [2.0, 4.0, 3.0].into()),
        "{gestures:?}"
    );
    assert_eq!(gestures.last(), Some(&Gesture::Pressed(Action::Undo, None)));
}
