//! The real window on a virtual display, worked with xdotool.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use serde_json::Value;

use crate::common::{
    Folder,
    modeller::{Client, Modeller, PATIENCE, Running},
};

/// Software rendering takes every core, so one window runs at a time.
static TURN: Mutex<()> = Mutex::new(());

pub fn take_turn() -> MutexGuard<'static, ()> {
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The camera as the window starts: the point that it orbits, its distance, yaw, pitch and field of view.
const FOCUS: [f64; 3] = [0.0, 0.0, 1.5];
const DISTANCE: f64 = 30.0;
const YAW_AND_PITCH: [f64; 2] = [0.55, 0.45];
const FIELD: f64 = 0.6;

pub struct Screen {
    pub client: Client,
    /// Whether points are aimed at on the isometric grid.
    pub is_isometric: bool,
    /// The point that the camera orbits, and its distance.
    orbit: ([f64; 3], f64),
    display: String,
    _modeller: Modeller,
    _server: Running,
    _turn: MutexGuard<'static, ()>,
}

impl Screen {
    pub fn open(folder: &Folder, arguments: &str) -> Self {
        let turn = take_turn();
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1280x720x24"])
            .stdout(Stdio::piped());
        let mut server = Running(xvfb.spawn().expect("Xvfb is needed; scripts/test installs it"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        if std::env::var("PLANEWRIGHT_PICTURES").is_ok() {
            std::fs::create_dir_all(folder.path("home")).unwrap();
            folder.write("home/preferences.json", r#"{"smoothing": true}"#);
        }
        let modeller = Modeller::start(folder, arguments, Some(&display));
        let client = modeller.connect();
        let mut screen = Self {
            _modeller: modeller,
            client,
            is_isometric: false,
            orbit: (FOCUS, DISTANCE),
            display,
            _server: server,
            _turn: turn,
        };
        screen.settle();
        screen.xdotool("search --sync --onlyvisible --name ^Planewright$ windowmove 0 0 windowfocus mousemove 640 690");
        screen.settle();
        screen
    }

    fn xdotool(&self, arguments: &str) {
        let status = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).status().unwrap();
        assert!(status.success(), "xdotool {arguments}");
    }

    /// The state once the window has had a few frames to take all input. Each answer costs at least one.
    pub fn settle(&mut self) -> Value {
        std::thread::sleep(Duration::from_millis(60));
        (0..3).for_each(|_| _ = self.client.state());
        self.client.state()
    }

    pub fn keys(&mut self, keys: &str) -> Value {
        self.xdotool(&format!("key {keys}"));
        self.settle()
    }

    /// Leaves the first screen, and waits until it no longer lies over the ground.
    pub fn dismiss_welcome(&mut self) {
        let start = Instant::now();
        self.keys("Escape");
        // The middle of the window has white paper while it shows, and grey ground afterwards.
        while self.capture(&["-crop", "200x100+540+310", "rgb:-"]).iter().any(|&level| level > 245) {
            assert!(start.elapsed() < PATIENCE, "the first screen stays");
            self.keys("Escape");
        }
        self.settle();
    }

    /// Does each of `steps` with xdotool, in frames of its own as a person would.
    pub fn slowly(&mut self, steps: &[&str]) -> Value {
        for step in steps {
            self.xdotool(step);
            self.settle();
        }
        self.client.state()
    }

    pub fn drop_file(&mut self, path: &std::path::Path) {
        let search = Command::new("xdotool")
            .args(["search", "--onlyvisible", "--name", "Planewright"])
            .env("DISPLAY", &self.display)
            .output();
        let window = String::from_utf8(search.unwrap().stdout).unwrap().trim().parse().unwrap();
        crate::drop::drop_file(&self.display, window, path);
        self.settle();
    }

    /// Waits until the camera has come to rest on the bodies of `state`, or if it has none on its neighbours.
    pub fn wait_for_framing(&mut self, state: &Value) {
        let model =
            scene::Evaluator::default().evaluate(&scene::Scene::from_json(&state["scene"].to_string()).unwrap());
        let site = || geometry::Bounds::around_all(model.neighbours.iter().filter_map(|body| body.brep.bounds()));
        let bounds = model.bounds().or_else(site).unwrap();
        self.orbit = (bounds.center().into(), bounds.size().norm() / 2.0 * 1.15 / (FIELD / 2.0).sin());
        let (start, mut last) = (Instant::now(), Vec::new());
        loop {
            self.settle();
            let now = self.capture(&["-crop", "740x500+250+100", "rgb:-"]);
            if std::mem::replace(&mut last, now) == last {
                return;
            }
            assert!(start.elapsed() < PATIENCE, "the view keeps moving");
        }
    }

    pub fn type_line(&mut self, text: &str) -> Value {
        self.xdotool(&format!("type {text}"));
        self.settle();
        self.keys("Return")
    }

    pub fn point_at(&self, point: [f64; 3]) {
        let [x, y] = self.pixel(point);
        self.xdotool(&format!("mousemove {x} {y}"));
    }

    pub fn click(&self, point: [f64; 3]) {
        self.point_at(point);
        self.xdotool("click 1");
    }

    pub fn drag(&mut self, from: [f64; 3], to: [f64; 3]) -> Value {
        self.drag_with(from, to, |_| {})
    }

    /// Drags, and does `meanwhile` just before the button comes up.
    pub fn drag_with(&mut self, from: [f64; 3], to: [f64; 3], meanwhile: impl FnOnce(&mut Self)) -> Value {
        self.point_at(from);
        self.xdotool("mousedown 1");
        self.point_at(to);
        meanwhile(self);
        self.xdotool("mouseup 1");
        self.settle()
    }

    fn pixel(&self, point: [f64; 3]) -> [i32; 2] {
        let [yaw, pitch] =
            if self.is_isometric { [std::f64::consts::FRAC_PI_4, 0.5_f64.sqrt().atan()] } else { YAW_AND_PITCH };
        let [x, y, z] = [0, 1, 2].map(|axis| point[axis] - self.orbit.0[axis]);
        let (right, away) = (x * yaw.cos() + y * yaw.sin(), y * yaw.cos() - x * yaw.sin());
        let up = z * pitch.cos() + away * pitch.sin();
        let depth = self.orbit.1 + if self.is_isometric { 0.0 } else { away * pitch.cos() - z * pitch.sin() };
        let scale = 360.0 / (FIELD / 2.0).tan() / depth;
        [640.0 + right * scale, 360.0 - up * scale].map(|part| part.round() as i32)
    }

    pub fn capture(&self, arguments: &[&str]) -> Vec<u8> {
        Command::new("import")
            .args(["-window", "root", "-depth", "8"])
            .args(arguments)
            .env("DISPLAY", &self.display)
            .output()
            .unwrap()
            .stdout
    }

    /// How many pixels between the panels are near a colour.
    pub fn pixels_like(&self, colour: [u8; 3]) -> usize {
        let is_alike = |pixel: &&[u8]| pixel.iter().zip(colour).all(|(part, wanted)| part.abs_diff(wanted) < 30);
        self.capture(&["-crop", "740x600+250+80", "rgb:-"]).chunks_exact(3).filter(is_alike).count()
    }

    /// Waits until lines of a colour show. Shaders take a while to compile at first.
    #[track_caller]
    pub fn wait_for_lines(&mut self, colour: [u8; 3]) {
        let start = Instant::now();
        while self.pixels_like(colour) < 500 {
            assert!(start.elapsed() < PATIENCE, "no lines of {colour:?} show");
            self.settle();
        }
    }

    /// Saves a picture for the manual, if `PLANEWRIGHT_PICTURES` names a folder for them.
    pub fn picture(&mut self, name: &str) {
        if let Ok(folder) = std::env::var("PLANEWRIGHT_PICTURES") {
            (0..2).for_each(|_| _ = self.settle());
            self.capture(&["-strip", "+dither", "-colors", "255", &format!("{folder}/{name}.png")]);
        }
    }
}
