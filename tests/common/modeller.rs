//! A running modeller, and a client of its WebSocket.

use std::{
    io::{BufRead, BufReader},
    net::TcpStream,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use tungstenite::{WebSocket, client::IntoClientRequest};

use super::Folder;

/// Far longer than anything takes, so that a fault fails rather than hangs.
pub const PATIENCE: Duration = Duration::from_secs(180);

/// A process that ends with the test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Modeller {
    pub process: Running,
    /// Where it listens, as `HOST:PORT`.
    pub address: String,
}

impl Modeller {
    /// Starts it on a free loopback port, with a home of its own.
    pub fn start(folder: &Folder, arguments: &str, display: Option<&str>) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_planewright"));
        command.current_dir(folder.path("")).args(["--listen", "127.0.0.1:0"]).args(arguments.split_whitespace());
        command.env("PLANEWRIGHT_HOME", folder.path("home")).envs(display.map(|display| ("DISPLAY", display)));
        // On a Wayland desktop the window would open there, not on the test's display.
        command.env_remove("WAYLAND_DISPLAY");
        let mut process = Running(command.stderr(Stdio::piped()).spawn().unwrap());
        let mut lines = BufReader::new(process.0.stderr.take().unwrap()).lines().map_while(Result::ok);
        let first = lines.next().unwrap_or_default();
        let address = first.strip_prefix("listening on ws://").unwrap_or_else(|| panic!("it said: {first}")).to_owned();
        std::thread::spawn(move || lines.for_each(|line| eprintln!("{line}")));
        Self { process, address }
    }

    pub fn connect(&self) -> Client {
        self.try_connect("", None).unwrap()
    }

    pub fn try_connect(&self, query: &str, header: Option<(&'static str, &str)>) -> Result<Client, String> {
        let mut request = format!("ws://{}/{query}", self.address).into_client_request().unwrap();
        request.headers_mut().extend(
            header
                .map(|(name, value)| (name.parse::<tungstenite::http::HeaderName>().unwrap(), value.parse().unwrap())),
        );
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_nodelay(true).unwrap();
        tungstenite::client(request, stream).map(|(socket, _)| Client(socket)).map_err(|error| error.to_string())
    }
}

pub struct Client(pub WebSocket<TcpStream>);

impl Client {
    pub fn send(&mut self, message: impl ToString) {
        self.0.send(message.to_string().into()).unwrap();
    }

    pub fn receive(&mut self) -> Value {
        serde_json::from_str(self.0.read().unwrap().to_text().unwrap()).unwrap()
    }

    /// The answer to `get_scene`.
    #[track_caller]
    pub fn state(&mut self) -> Value {
        self.send(json!({"type": "get_scene"}));
        let answer = self.receive();
        assert_eq!(answer["type"], "scene", "{answer}");
        answer
    }

    /// The first state that `is_reached`.
    #[track_caller]
    pub fn wait_for(&mut self, is_reached: impl Fn(&Value) -> bool) -> Value {
        let start = Instant::now();
        loop {
            let state = self.state();
            if is_reached(&state) {
                return state;
            }
            assert!(start.elapsed() < PATIENCE, "it stayed at {state}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Holds the disc at `position`, with its +Z along `normal`, which must not point straight down.
    pub fn hold(&mut self, position: [f64; 3], [x, y, z]: [f64; 3]) {
        let length = (x * x + y * y + z * z).sqrt();
        let halfway = [-y, x, 0.0, length + z];
        let size = halfway.iter().map(|part| part * part).sum::<f64>().sqrt();
        self.send(json!({"type": "pose", "device": "disc", "position": position, "rotation": halfway.map(|part| part / size)}));
    }

    pub fn button(&mut self, button: &str, pressed: bool) {
        self.send(json!({"type": "button", "device": "wii", "button": button, "pressed": pressed}));
    }

    pub fn click(&mut self, button: &str) {
        self.button(button, true);
        self.button(button, false);
    }
}

/// Whether the state's model is closed with this volume.
pub fn has_volume(state: &Value, volume: f64, tolerance: f64) -> bool {
    state["report"]["volume"].as_f64().is_some_and(|found| (found - volume).abs() <= tolerance)
}

/// How many entries one of the scene's lists has.
pub fn count(state: &Value, list: &str) -> usize {
    state["scene"][list].as_array().map_or(0, Vec::len)
}
