//! The window under a Wayland compositor, with no X server.
#![cfg(all(feature = "app", target_os = "linux"))]

mod common;

use std::{
    fs::File,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use common::{
    Folder,
    modeller::{PATIENCE, Running},
};

fn wait_until(mut is_done: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !is_done() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(100));
    }
    is_done()
}

/// Whether a picture was given to the window's own surface, not only to its title bar.
fn has_drawn(requests: &str) -> bool {
    let window = requests.lines().find(|line| line.contains(".get_xdg_surface("));
    let surface = window.and_then(|line| line.rsplit_once(", ")?.1.strip_suffix(')'));
    surface.is_some_and(|surface| requests.contains(&format!("{surface}.attach(wl_buffer")))
}

#[test]
fn the_window_draws_under_the_name_of_its_desktop_entry() {
    let folder = Folder::new();
    let mut weston = Command::new("weston");
    weston.args(["--backend=headless-backend.so", "--socket=wayland", "--no-config", "--shell=kiosk-shell.so"]);
    let _weston = Running(weston.env("XDG_RUNTIME_DIR", folder.path("")).stderr(Stdio::null()).spawn().unwrap());
    assert!(wait_until(|| folder.path("wayland").exists()), "weston did not start");

    let mut command = Command::new(env!("CARGO_BIN_EXE_planewright"));
    command.args(["--listen", "127.0.0.1:0"]).env("PLANEWRIGHT_HOME", folder.path("home")).env_remove("DISPLAY");
    // With WAYLAND_DEBUG, Wayland's library prints each request.
    command.env("WAYLAND_DISPLAY", folder.path("wayland")).env("WAYLAND_DEBUG", "client");
    let mut modeller = Running(command.stderr(File::create(folder.path("log")).unwrap()).spawn().unwrap());
    wait_until(|| has_drawn(&folder.read("log")) || modeller.0.try_wait().unwrap().is_some());

    let requests = folder.read("log");
    assert!(has_drawn(&requests), "{requests}");
    assert!(requests.contains(r#"set_app_id("planewright")"#), "{requests}");
}
