//! The editor with no window: every device, through the same intents as in the app.

mod arranging;
mod buildings;
mod constructing;
mod faults;
mod gamepad;
mod hands;
mod keeping;
mod landmarks;
mod player;
mod recording;
mod ring;
mod roofs;
mod stages;
mod walk;

use std::time::Duration;

use bevy::{ecs::system::RunSystemOnce, input::InputPlugin, prelude::*, time::TimeUpdateStrategy};
use geometry::{Motion, Point, Rotation, Vector};
use mocap::{Action, Gesture, Profile};
use model::{Built, Document, FileRequest, ItemId, ModelPlugin, Notices, local_hand};
use planewright_controls::{Command, ControlsPlugin, Device, Hand, Intent, Pointer, Viewpoint};
use scene::{Model, Report, Scene};
use tracking::{Hub, Tracking, TrackingPlugin};

/// A block of 6 × 4 × 3 m, as five elements: west, east, south, north, top.
const BLOCK: &str = r#"{"version": 1, "elements": [
    {"position": [0, 2, 1.5], "normal": [-1, 0, 0]}, {"position": [6, 2, 1.5], "normal": [1, 0, 0]},
    {"position": [3, 0, 1.5], "normal": [0, -1, 0]}, {"position": [3, 4, 1.5], "normal": [0, 1, 0]},
    {"position": [3, 2, 3], "normal": [0, 0, 1]}]}"#;

/// The app, and the entity of its local hand.
struct Editor(App, Entity);

impl Editor {
    fn new() -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, InputPlugin, ModelPlugin, TrackingPlugin, ControlsPlugin))
            .insert_resource(Tracking::new(Hub::start().unwrap(), Profile::default()));
        app.update();
        let hand = local_hand(app.world_mut());
        Self(app, hand)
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
        while self.hand().is_converting() || !self.built(|built| built.is_current()) {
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

    fn hand(&self) -> &Hand {
        self.0.world().get(self.1).unwrap()
    }

    fn read<T: 'static>(&mut self, read: fn(&Document) -> T) -> T {
        self.0.world_mut().run_system_once(move |document: Document| read(&document)).unwrap()
    }

    fn built<T: 'static>(&mut self, read: fn(&Built) -> T) -> T {
        self.0.world_mut().run_system_once(move |built: Built| read(&built)).unwrap()
    }

    fn scene(&mut self) -> Scene {
        self.read(|document| document.snapshot().scene.clone())
    }

    fn model(&mut self) -> Model {
        self.built(|built| built.model())
    }

    fn report(&mut self) -> Report {
        Report::of(&self.model())
    }

    fn element(&mut self, index: usize) -> ItemId {
        self.read(|document| Vec::from_iter(document.numbering().elements()))[index]
    }

    fn select_element(&mut self, index: usize) -> &mut Self {
        let id = self.element(index);
        self.run(Command::Select(vec![id]))
    }

    /// Sets one coordinate of an element.
    fn set_position(&mut self, index: usize, axis: usize, value: f64) -> &mut Self {
        let id = self.element(index);
        self.run(Command::Set(planewright_controls::Quantity::Position(id, axis), value, None))
    }

    /// Draws with the mouse between two points of the model.
    fn stroke(&mut self, from: Point, to: Point) {
        let [from, to] = [from, to].map(|point| self.get::<Viewpoint>().pixel(&point).unwrap());
        let moves = (from != to).then_some(Pointer::Moved(to));
        for pointer in [Pointer::Pressed(from)].into_iter().chain(moves).chain([Pointer::Released(to)]) {
            self.send(Intent::Pointer(pointer, Default::default()));
        }
    }

    fn click(&mut self, point: Point) {
        self.stroke(point, point);
    }

    fn selected(&self) -> ItemId {
        self.hand().selection[0]
    }

    fn last_notice(&self) -> &str {
        self.get::<Notices>().iter().next_back().map_or("", |notice| &notice.text)
    }

    #[track_caller]
    fn assert_volume(&mut self, volume: f64) {
        let report = self.report();
        assert!(
            report.volume.is_some_and(|found| (found - volume).abs() < 1e-6),
            "{report:?} ({})",
            self.last_notice()
        );
    }
}
