//! The editor with no window: every device, through the same intents as in the app.

mod arranging;
mod buildings;
mod gamepad;
mod keeping;
mod player;
mod ring;
mod walk;

use std::time::Duration;

use bevy::{ecs::system::RunSystemOnce, input::InputPlugin, prelude::*, time::TimeUpdateStrategy};
use geometry::{Motion, Point, Rotation, Vector};
use mocap::{Action, Gesture, Profile};
use model::{Document, FileRequest, ItemId, ModelPlugin, Notices, Rebuilt};
use planewright_controls::{Command, ControlsPlugin, Device, Intent, Session};
use scene::Scene;
use tracking::{Hub, Tracking, TrackingPlugin};

/// A block of 6 × 4 × 3 m, as five elements: west, east, south, north, top.
const BLOCK: &str = r#"{"version": 1, "elements": [
    {"position": [0, 2, 1.5], "normal": [-1, 0, 0]}, {"position": [6, 2, 1.5], "normal": [1, 0, 0]},
    {"position": [3, 0, 1.5], "normal": [0, -1, 0]}, {"position": [3, 4, 1.5], "normal": [0, 1, 0]},
    {"position": [3, 2, 3], "normal": [0, 0, 1]}]}"#;

struct Editor(App);

impl Editor {
    fn new() -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, InputPlugin, ModelPlugin, TrackingPlugin, ControlsPlugin))
            .insert_resource(Tracking::new(Hub::start().unwrap(), Profile::default()));
        app.update();
        Self(app)
    }

    fn with(json: &str) -> Self {
        let mut editor = Self::new();
        editor.send(FileRequest::Start(Box::new(Scene::from_json(json).unwrap())));
        editor
    }

    /// Sends a message, and runs until the model has caught up.
    fn send(&mut self, message: impl Message) -> &mut Self {
        self.0.world_mut().write_message(message);
        self.wait()
    }

    /// Runs a frame, and more until the model has caught up.
    fn wait(&mut self) -> &mut Self {
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(20))).update();
        // Waiting takes no time, so that what a held button does is the same on any machine.
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
        while self.get::<Session>().is_converting
            || self.get::<Rebuilt>().revision != self.read(|document| document.snapshot().revision)
        {
            std::thread::sleep(Duration::from_millis(1));
            self.0.update();
        }
        self
    }

    fn run(&mut self, command: Command) -> &mut Self {
        self.send(Intent::Command(command))
    }

    fn press(&mut self, action: Action, position: Point, normal: Vector) -> &mut Self {
        let turn = geometry::turn_between(&Vector::z(), &normal).unwrap_or(Rotation::from_euler_angles(3.0, 0.0, 0.0));
        self.send(Intent::Hand(
            Device::Disc,
            Gesture::Pressed(action, Some(Motion::from_parts(position.coords.into(), turn))),
        ))
    }

    fn get<R: Resource>(&self) -> &R {
        self.0.world().resource()
    }

    fn read<T: 'static>(&mut self, read: fn(&Document) -> T) -> T {
        self.0.world_mut().run_system_once(move |document: Document| read(&document)).unwrap()
    }

    fn scene(&self) -> Scene {
        self.get::<Rebuilt>().snapshot.scene.clone()
    }

    fn element(&self, index: usize) -> ItemId {
        self.get::<Rebuilt>().snapshot.elements[index]
    }

    fn selected(&self) -> ItemId {
        self.get::<Session>().selection[0]
    }

    fn last_notice(&self) -> &str {
        self.get::<Notices>().iter().next_back().map_or("", |notice| &notice.text)
    }

    #[track_caller]
    fn assert_volume(&self, volume: f64) {
        let report = &self.get::<Rebuilt>().report;
        assert!(
            report.volume.is_some_and(|found| (found - volume).abs() < 1e-6),
            "{report:?} ({})",
            self.last_notice()
        );
    }
}
