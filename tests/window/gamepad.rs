//! The whole app with its viewport and panels, worked by gamepad alone. Gamepads cannot be faked from outside the
//! process, so it runs within the test, and draws off screen.

use std::time::Duration;

use bevy::{
    app::TerminalCtrlCHandlerPlugin,
    log::LogPlugin,
    prelude::{GamepadButton::*, *},
    render::pipelined_rendering::PipelinedRenderingPlugin,
    time::TimeUpdateStrategy,
    winit::{WinitPlugin, WinitSettings},
};
use controls::{ControlsPlugin, Hand, Walk};
use model::{Built, FileRequest, ModelPlugin};
use scene::{Model, drawing};
use serde_json::json;
use tracking::{Hub, Tracking, TrackingPlugin};

use crate::{common::Folder, player::Player};

/// The app, and the entity of its local hand.
pub struct Editor(pub App, Entity);

impl Editor {
    pub fn new() -> Self {
        let mut app = App::new();
        let plugins = DefaultPlugins.build().disable::<WinitPlugin>().disable::<LogPlugin>();
        app.add_plugins((ModelPlugin, TrackingPlugin, ControlsPlugin))
            .insert_resource(Tracking::new(Hub::start().unwrap(), mocap::Profile::default()))
            .init_resource::<WinitSettings>()
            .add_plugins(plugins.disable::<PipelinedRenderingPlugin>().disable::<TerminalCtrlCHandlerPlugin>())
            .add_plugins((viewport::ViewportPlugin, panels::PanelsPlugin { welcome: true }));
        while app.plugins_state() == bevy::app::PluginsState::Adding {
            bevy::tasks::tick_global_task_pools_on_main_thread();
        }
        app.finish();
        app.cleanup();
        let hand = model::local_hand(app.world_mut());
        let mut editor = Self(app, hand);
        editor.send(FileRequest::new_scene());
        editor
    }

    pub fn send(&mut self, message: impl Message) -> &mut Self {
        self.0.world_mut().write_message(message);
        self.wait()
    }

    /// Runs a frame, and more that take no time until the model has caught up.
    pub fn wait(&mut self) -> &mut Self {
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(40))).update();
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
        while !self.0.world_mut().run_system_cached(|built: Built| built.is_current()).unwrap() {
            self.0.update();
        }
        self
    }

    pub fn hand(&self) -> &Hand {
        self.0.world().get(self.1).unwrap()
    }

    fn model(&mut self) -> Model {
        self.0.world_mut().run_system_cached(|built: Built| built.model()).unwrap()
    }

    /// Exports the view, and gives the file.
    fn picture(&mut self, path: std::path::PathBuf, size: [u32; 2]) -> Vec<u8> {
        (0..40).for_each(|_| _ = self.wait());
        self.send(viewport::PictureRequest { path: path.clone(), size });
        assert!(
            (0..2000).any(|_| {
                self.wait();
                path.exists()
            }),
            "no picture comes"
        );
        std::fs::read(path).unwrap()
    }
}

fn place(player: &mut Player, position: [f64; 3]) {
    player.fly_to(position);
    player.tap(South);
}

/// Clicks the stick until the disc looks that way in plan.
fn face(player: &mut Player, [x, y]: [f64; 2]) {
    while (player.disc() * geometry::Vector::z()).xy().normalize().dot(&geometry::Vector2::new(x, y)) < 0.99 {
        player.tap(RightThumb);
    }
}

fn set_fields(player: &mut Player, page: &str, fields: &[(&str, f64)]) {
    player.choose(&[page]);
    fields.iter().for_each(|&(name, value)| player.field(name, value));
    player.tap(RightTrigger);
}

/// The house of `docs/construction.md`.
#[test]
fn a_house_of_two_storeys_is_made_and_walked_through_by_gamepad_alone() {
    let _turn = crate::screen::take_turn();
    let (south, east, north, west) = ([0.0, -1.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]);
    let player = &mut Player::new(Editor::new());
    for (position, way) in
        [([0.0, -4.0, 1.5], south), ([5.0, 0.0, 1.5], east), ([0.0, 4.0, 1.5], north), ([-5.0, 0.0, 1.5], west)]
    {
        player.fly_to(position);
        face(player, way);
        player.tap(South);
    }
    while (player.disc() * geometry::Vector::z()).z < 25.1_f64.to_radians().cos() {
        player.tilt(GamepadAxis::RightStickY, 0.8, 1);
    }
    for (y, way) in [(2.0, north), (-2.0, south)] {
        face(player, way);
        place(player, [0.0, y, 6.8]);
    }
    player.taps(&[LeftThumb, LeftThumb]);
    player.choose(&["Inside", "Construct"]);
    set_fields(player, "Inside", &[("Eaves", 0.5)]);

    player.choose(&["Shapes", "Door"]);
    face(player, east);
    place(player, [5.0, 2.0, 1.0]);
    player.choose(&["Shapes", "Window"]);
    for (position, way, count) in [([5.0, -0.5, 1.5], east, 3.0), ([0.0, -4.0, 1.5], south, 4.0)] {
        face(player, way);
        place(player, position);
        set_fields(player, "Adjust", &[("In a row", count), ("Storeys", 1.0)]);
    }

    player.choose(&["Inside", "Partition"]);
    for z in [1.0, 4.0] {
        face(player, north);
        place(player, [0.0, 1.0, z]);
        face(player, east);
        place(player, [0.0, -1.5, z]);
    }
    assert_eq!(player.editor.hand().storey, Some(1), "the view follows the disc upstairs");
    player.choose(&["Inside", "Stair"]);
    face(player, west);
    place(player, [2.0, 3.0, 1.0]);
    player.choose(&["Shapes", "Door"]);
    face(player, north);
    [[3.5, 1.0, 1.0], [-3.5, 1.0, 1.0], [-3.5, 1.0, 4.0], [3.5, 1.0, 4.0]]
        .into_iter()
        .for_each(|position| place(player, position));
    player.choose(&["Inside", "Room"]);
    for position in [[-2.0, -1.5, 1.0], [2.0, -1.5, 1.0], [3.0, 2.0, 1.0], [-2.0, -1.5, 4.0], [2.0, -1.5, 4.0]] {
        place(player, position);
    }

    let model = player.editor.model();
    let report = serde_json::to_value(scene::Report::of(&model)).unwrap();
    assert_eq!(report["warnings"], json!([]));
    let rooms = report["buildings"][0]["storeys"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|storey| storey["rooms"].as_array().unwrap());
    let rooms = Vec::from_iter(
        rooms.map(|room| (room["name"].as_str().unwrap(), (room["area"].as_f64().unwrap() * 1e4).round() / 1e4)),
    );
    let (front, back) = (21.6225, 24.91);
    assert_eq!(
        rooms,
        [
            ("Living room", front),
            ("Hall", back),
            ("Kitchen", front),
            ("Bedroom", front),
            ("Room 1.2", back),
            ("Bathroom", front)
        ]
    );
    let layout = &model.bodies[0].structures[0].layout;
    assert_eq!((layout.flights.len(), layout.holes.len()), (1, 5 + 5 + 8));

    let folder = Folder::new();
    player.choose(&["Faces", "Select"]);
    player.choose(&["Inside", "One storey, or all"]);
    player.tap(DPadDown);
    player.choose(&["View", "Frame"]);
    let png = player.editor.picture(folder.path("house.png"), [1400, 800]);
    let picture = resvg::tiny_skia::Pixmap::decode_png(&png).unwrap();
    let is_roof =
        |pixel: &&resvg::tiny_skia::PremultipliedColorU8| pixel.red() > 120 && pixel.green() < pixel.red() - 50;
    assert!(
        (picture.width(), picture.height()) == (1400, 800) && picture.pixels().iter().filter(is_roof).count() > 20_000
    );
    if let Ok(manual) = std::env::var("PLANEWRIGHT_PICTURES") {
        std::fs::write(format!("{manual}/gamepad-house.png"), png).unwrap();
        let mut options = drawing::Options::default();
        (options.title, options.pixels, options.storey) = ("House".into(), Some(1700), Some(0));
        drawing::export(&model, &options, format!("{manual}/gamepad-plan.png").as_ref(), &|_| {}).unwrap();
        (options.storey, options.view) = (None, drawing::View::North);
        options.section = Some(geometry::Plane { normal: geometry::Vector::y(), offset: 3.2 });
        drawing::export(&model, &options, format!("{manual}/gamepad-section.png").as_ref(), &|_| {}).unwrap();
    }

    // The walk starts in the hall, and a wall ends it.
    player.choose(&["Inside", "Walk through"]);
    player.tilt(GamepadAxis::LeftStickY, 1.0, 200);
    let walker = player.editor.0.world().resource::<Walk>().0.unwrap();
    assert!(walker.feet.x.abs() < 4.7 && (1.0..3.7).contains(&walker.feet.y), "{walker:?}");
    player.tap(East);
    assert_eq!(player.editor.0.world().resource::<Walk>().0, None);
}
