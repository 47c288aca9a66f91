//! What only the modeller with a window has: rendering, panels, preferences and autosave.

use std::{env, panic, path::PathBuf};

use bevy::{
    app::TerminalCtrlCHandlerPlugin,
    log::{Level, LogPlugin},
    prelude::*,
    window::WindowResizeConstraints,
};
use model::{Autosave, Notices};
use panels::PanelsPlugin;
use viewport::{ViewSettings, ViewportPlugin};

use crate::{Outcome, commands::run::Options};

/// Windows and macOS always have one. Elsewhere the window is a Wayland or an X11 one.
pub fn has_display() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY"].into_iter().any(is_set)
}

/// The folder of the user's preferences, presets and recovered work.
pub fn home() -> Option<PathBuf> {
    let usual = || Some(directories::ProjectDirs::from("", "", "planewright")?.data_dir().to_owned());
    env::var_os("PLANEWRIGHT_HOME").map(PathBuf::from).or_else(usual)
}

pub fn open(app: &mut App, options: &Options) -> Outcome {
    let resize_constraints = WindowResizeConstraints { min_width: 800.0, min_height: 500.0, ..default() };
    // By this name a desktop finds the window's entry and icon.
    let name = Some("planewright".into());
    let window =
        Window { title: "Planewright".into(), name, resolution: (1280, 720).into(), resize_constraints, ..default() };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        // Wayland's title bar logs an error on every desktop that names no colour scheme.
        .set(LogPlugin { level: Level::ERROR, filter: "sctk_adwaita=off".into(), ..default() })
        .disable::<TerminalCtrlCHandlerPlugin>();
    // Bevy has no other way to say that the display refuses it.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let opened = panic::catch_unwind(panic::AssertUnwindSafe(|| _ = app.add_plugins(plugins)));
    panic::set_hook(usual_hook);
    opened.map_err(|cause| {
        format!(
            "the window cannot be opened ({}); check the display and the graphics driver, or use --headless",
            scene::stages::panic_text(&*cause)
        )
    })?;

    let welcome = options.file.is_none() && options.sources.is_empty() && !options.demo && !options.present;
    app.add_plugins((ViewportPlugin, PanelsPlugin { welcome }));
    if options.phone.is_some() {
        app.world_mut().write_message(controls::Request::Phones);
    }
    app.world_mut().resource_mut::<ViewSettings>().presenting = options.present;
    if let Some(home) = home() {
        match Autosave::in_folder(&home.join("recovery")) {
            Ok(autosave) => _ = app.insert_resource(autosave),
            Err(error) => app
                .world_mut()
                .resource_mut::<Notices>()
                .warn(format!("There is no autosave: {}: {error}", home.display())),
        }
        controls::load_from(app.world_mut(), &home);
    }
    Ok(())
}
