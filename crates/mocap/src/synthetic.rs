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
const OPENINGS: [(usize, &[Place]); 2] = [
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

/// The demo's messages. They are the same on every call.
pub fn house() -> Vec<Message> {
    let mut actor =
        Actor { messages: Vec::new(), frame: 0, pose: facing([3.0, -7.0, 1.2], [0.3, -1.0, 0.2]), dice: 7420 };
    actor.messages.push(Message::Studio(Setup { profile: Box::default(), calibrate: false, time: Some(0.0) }));
    for (position, normal) in FACES {
        actor.walk_to(position, normal);
        actor.click("A");
    }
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
        for &(position, normal) in places {
            actor.walk_to(position, normal);
            actor.click("A");
        }
    }
    actor.choose([1, 1]);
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
    fn choose(&mut self, places: [usize; 2]) {
        self.click("Home");
        for place in places {
            (0..place).for_each(|_| self.click("Right"));
            self.click("A");
        }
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
