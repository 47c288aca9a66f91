//! A synthetic recording: no person or camera made it.
//!
//! A scripted disc builds a house at 100 Hz, with a tracker's 1 mm noise, a hand's tremor, and an aim
//! that is up to 2° off.

use std::f64::consts::TAU;

use nalgebra::{UnitQuaternion, Vector3};

use crate::{Button, DiscPose, Message, Pose, Setup};

const RATE: f64 = 100.0;

type Place = ([f64; 3], [f64; 3]);

/// A door and some windows, each kind with its place in the ring menu.
const OPENINGS: [(isize, &[Place]); 2] = [
    (0, &[([-2.0, -0.5, 1.0], [0.0, -1.0, 0.0])]),
    (
        1,
        &[
            ([2.5, -5.5, 1.6], [0.0, -1.0, 0.0]),
            ([5.0, -3.0, 1.6], [1.0, 0.0, 0.0]),
            ([5.0, 2.0, 1.6], [1.0, 0.0, 0.0]),
        ],
    ),
];

/// The position and normal of each face of an L-shaped house with two gables and a hip, in order.
const FACES: [Place; 10] = [
    ([2.5, -4.5, 1.5], [0.0, -1.0, 0.0]),
    ([5.0, 0.0, 1.5], [1.0, 0.0, 0.0]),
    ([0.0, 4.5, 1.5], [0.0, 1.0, 0.0]),
    ([-5.0, 2.0, 1.5], [-1.0, 0.0, 0.0]),
    ([-2.5, -0.5, 1.5], [0.0, -1.0, 0.0]),
    ([0.0, -2.5, 1.5], [-1.0, 0.0, 0.0]),
    ([1.25, -2.5, 4.0], [-4.0, 0.0, 5.0]),
    ([3.75, -1.0, 4.0], [4.0, 0.0, 5.0]),
    ([-1.0, 3.25, 4.0], [0.0, 4.0, 5.0]),
    ([-2.5, 0.75, 4.0], [0.0, -4.0, 5.0]),
];

/// An L-shaped mass with recesses, for a scene of version 1. The messages are the same on every call.
pub fn house() -> Vec<Message> {
    let mut actor = Actor::new();
    actor.place(&FACES);
    // No hand makes two ridges meet exactly, so the sheets leave a gap, which the solid rule closes.
    actor.choose([6, 0]);
    // Cut a corner off, think better of it, and pull a gable out instead.
    actor.walk_to([4.3, -3.8, 1.5], [1.0, -1.0, 0.0]);
    actor.click("A");
    actor.hold(0.6);
    actor.click("Minus");
    actor.walk_to([2.5, -4.5, 1.5], [0.0, -1.0, 0.0]);
    actor.button("B", true);
    actor.walk_to([2.5, -5.5, 1.5], [0.0, -1.0, 0.0]);
    actor.button("B", false);
    for (tool, places) in OPENINGS {
        actor.choose([2, tool]);
        actor.place(places);
    }
    actor.choose([1, 1]);
    actor.messages
}

/// The demo, for an empty scene of version 2: a house of two storeys with eaves, windows, rooms and a stair, and its plan.
#[doc(hidden)]
pub fn demo() -> Vec<Message> {
    const SOUTH: [f64; 3] = [0.0, -1.0, 0.0];
    const EAST: [f64; 3] = [1.0, 0.0, 0.0];
    const NORTH: [f64; 3] = [0.0, 1.0, 0.0];
    // The places in the ring menu of the pages, and of the entries of the last one.
    let (adjust, faces, shapes, inside) = (0, 1, 2, -1);
    let (partition, stair, room, construct, storey, plan, eaves) = (0, 1, 2, 3, 4, 7, -1);
    let mut actor = Actor::new();
    actor.place(&[
        ([0.0, -4.0, 1.5], SOUTH),
        ([5.0, 0.0, 1.5], EAST),
        ([0.0, 4.0, 1.5], NORTH),
        ([-5.0, 0.0, 1.5], [-1.0, 0.0, 0.0]),
    ]);
    actor.place(&[([0.0, 2.0, 6.85], [0.0, 2.0, 5.0]), ([0.0, -2.0, 6.85], [0.0, -2.0, 5.0])]);
    // Pull a gable out.
    actor.walk_to([5.0, 0.0, 1.5], EAST);
    actor.button("B", true);
    actor.walk_to([6.0, 0.0, 1.5], EAST);
    actor.button("B", false);
    actor.choose([inside, construct]);
    actor.turn_fields(inside, &[(eaves, 5)]);

    actor.choose([shapes, 0]);
    actor.place(&[([6.0, 2.0, 1.0], EAST)]);
    actor.choose([shapes, 1]);
    for (position, normal, count) in [([6.0, 0.0, 1.5], EAST, 3), ([0.5, -4.0, 1.5], SOUTH, 4)] {
        actor.place(&[(position, normal)]);
        actor.turn_fields(adjust, &[(-2, 1), (-2, count - 1)]);
    }

    actor.choose([inside, partition]);
    actor.place(&[([0.0, 1.2, 1.2], NORTH), ([0.5, -1.5, 1.2], EAST)]);
    actor.choose([inside, stair]);
    actor.place(&[([2.0, 3.0, 1.0], [-1.0, 0.0, 0.0])]);
    actor.choose([shapes, 0]);
    actor.place(&[([4.0, 1.2, 1.1], SOUTH), ([-3.6, 1.2, 1.1], SOUTH)]);
    actor.choose([inside, room]);
    actor.place(&[([-2.5, -1.5, 1.2], SOUTH), ([3.0, -1.5, 1.2], SOUTH), ([3.5, 2.2, 1.2], SOUTH)]);
    actor.choose([faces, 0]);
    actor.choose([inside, storey]);
    actor.hold(3.0);
    actor.choose([inside, plan]);
    actor.hold(0.5);
    actor.messages
}

fn facing(position: [f64; 3], normal: [f64; 3]) -> DiscPose {
    DiscPose::from_parts(position.into(), UnitQuaternion::face_towards(&normal.into(), &Vector3::z()))
}

struct Actor {
    messages: Vec<Message>,
    frame: u32,
    /// Where the hand means the disc to be.
    pose: DiscPose,
    dice: u64,
}

impl Actor {
    fn new() -> Self {
        let setup = Message::Studio(Setup { profile: Box::default(), calibrate: false, time: Some(0.0) });
        Self { messages: vec![setup], frame: 0, pose: facing([3.0, -7.0, 1.2], [0.3, -1.0, 0.2]), dice: 7420 }
    }

    fn place(&mut self, places: &[Place]) {
        for &(position, normal) in places {
            self.walk_to(position, normal);
            self.click("A");
        }
    }

    /// Moves smoothly, arrives a little askew, and settles.
    fn walk_to(&mut self, position: [f64; 3], normal: [f64; 3]) {
        let (start, mut end) = (self.pose, facing(position, normal));
        end.rotation = UnitQuaternion::from_scaled_axis(self.noise() * 0.6_f64.to_radians()) * end.rotation;
        let frames = (RATE * (0.7 + (end.translation.vector - start.translation.vector).norm() / 8.0)) as u32;
        for frame in 1..=frames {
            let share = f64::from(frame) / f64::from(frames);
            self.pose = start.lerp_slerp(&end, share * share * (3.0 - 2.0 * share));
            self.sample();
        }
        self.hold(0.5);
    }

    /// Opens the ring menu, and chooses a page and then an entry by their places.
    fn choose(&mut self, places: [isize; 2]) {
        self.click("Home");
        for place in places {
            self.go_round(place);
            self.click("A");
        }
    }

    /// Opens a page, and for each field goes round by some places and turns it up by some steps.
    fn turn_fields(&mut self, page: isize, fields: &[(isize, usize)]) {
        self.click("Home");
        self.go_round(page);
        self.click("A");
        for &(places, steps) in fields {
            self.go_round(places);
            (0..steps).for_each(|_| self.click("Up"));
        }
        self.click("Home");
    }

    fn go_round(&mut self, places: isize) {
        (0..places.abs()).for_each(|_| self.click(if places < 0 { "Left" } else { "Right" }));
    }

    fn hold(&mut self, seconds: f64) {
        (0..(seconds * RATE) as u32).for_each(|_| self.sample());
    }

    fn click(&mut self, name: &str) {
        self.button(name, true);
        self.hold(0.12);
        self.button(name, false);
        self.hold(0.15);
    }

    fn button(&mut self, name: &str, pressed: bool) {
        let button =
            Button { device: "synthetic remote".into(), button: name.into(), pressed, time: Some(self.time()) };
        self.messages.push(Message::Button(button));
    }

    fn sample(&mut self) {
        // A hand's physiological tremor lies between 8 and 12 Hz.
        let tremor = Vector3::from([8.3, 9.7, 11.1].map(|hertz| (TAU * hertz * self.time()).sin()));
        let position = self.pose.translation.vector + tremor * 0.002 + self.noise() * 0.001;
        let wobble = tremor * 0.2_f64.to_radians() + self.noise() * 0.1_f64.to_radians();
        let rotation = UnitQuaternion::from_scaled_axis(wobble) * self.pose.rotation;
        self.messages.push(Message::Pose(Pose {
            device: "synthetic disc".into(),
            position: position.into(),
            rotation: rotation.coords.into(),
            time: Some(self.time()),
            tracked: true,
        }));
        self.frame += 1;
    }

    fn time(&self) -> f64 {
        f64::from(self.frame) / RATE
    }

    /// Three bell-shaped values with a standard deviation of 1.
    fn noise(&mut self) -> Vector3<f64> {
        let mut uniform = || {
            self.dice = self.dice.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            f64::from((self.dice >> 32) as u32) / f64::from(u32::MAX) * 2.0 - 1.0
        };
        Vector3::from_fn(|_, _| uniform() + uniform() + uniform())
    }
}
