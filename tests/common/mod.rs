//! Runs the binary as a user would, in a folder of its own.
#![allow(dead_code, reason = "each test file uses some of it")]

pub mod modeller;

use std::{collections::HashMap, fs, path::PathBuf};

use assert_cmd::Command;
use serde_json::Value;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with `arguments`, split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_planewright"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace()).env_remove("WAYLAND_DISPLAY");
        command
    }

    /// The `--json` report of a command that must succeed.
    #[track_caller]
    pub fn report(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.command(arguments).arg("--json").assert().success().get_output().stdout).unwrap()
    }

    /// The message of a command that must refuse, not panic.
    #[track_caller]
    pub fn refusal(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }
}

/// The volume of an OBJ file if every edge is used once in each direction. It shares no code with the product.
pub fn obj_volume(text: &str) -> Option<f64> {
    let records =
        |kind: &'static str| text.lines().filter_map(move |line| line.strip_prefix(kind)).map(str::split_whitespace);
    let vertices: Vec<Vec<f64>> =
        records("v ").map(|words| words.map(|word| word.parse().unwrap()).collect()).collect();
    let mut uses = HashMap::new();
    let mut volume = 0.0;
    for words in records("f ") {
        let ring: Vec<usize> =
            words.map(|word| word.split('/').next().unwrap().parse::<usize>().unwrap() - 1).collect();
        for (place, &from) in ring.iter().enumerate() {
            let to = ring[(place + 1) % ring.len()];
            *uses.entry((from, to)).or_insert(0) += 1;
            let [a, b, c] = [ring[0], from, to].map(|vertex| &vertices[vertex]);
            volume +=
                (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum::<f64>()
                    / 6.0;
        }
    }
    uses.iter().all(|(&(from, to), &count)| count == 1 && uses.get(&(to, from)) == Some(&1)).then_some(volume)
}
