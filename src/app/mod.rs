//! The modeller put together, with a window or without.

mod ending;
mod phones;
mod window;

use std::net::{Ipv4Addr, SocketAddr};

use bevy::prelude::*;
use controls::ControlsPlugin;
use model::{FileRequest, ModelPlugin, Notices};
use streams::{Hub, ListenError, Phones, Recorder, Source};
use tracking::{Tracking, TrackingPlugin};

use crate::{Outcome, commands::run::Options};

const USUAL_ADDRESS: SocketAddr = SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 7420);

pub fn run(mut options: Options) -> Outcome {
    if !options.headless && !window::has_display() {
        if !options.demo {
            return Err("there is no display; set DISPLAY or WAYLAND_DISPLAY, or use --headless".into());
        }
        options.headless = true;
        let output = options.output.get_or_insert_with(|| model::names::free("planewright-demo".as_ref(), "obj"));
        eprintln!("There is no display, so the demo runs headless and writes its model to {}.", output.display());
    }
    let mut app = App::new();
    app.add_plugins((ModelPlugin, TrackingPlugin, ControlsPlugin));
    if let Some(path) = &options.file {
        model::serve(app.world_mut(), FileRequest::Open(path.clone()))?;
    } else if !options.headless || options.demo {
        model::serve(app.world_mut(), FileRequest::new_scene())?;
    }
    ending::check(&options)?;
    let tracking = connect(&options, &mut app.world_mut().resource_mut::<Notices>())?;
    app.insert_resource(tracking);
    if options.headless {
        app.add_plugins(MinimalPlugins).add_systems(Last, tracking::keep_pace);
    } else {
        window::open(&mut app, &options)?;
    }
    ending::run(app, options)
}

fn connect(options: &Options, notices: &mut Notices) -> Result<Tracking, Box<dyn std::error::Error>> {
    let usual_file = || Some(window::home().filter(|_| !options.headless)?.join("studio.json"));
    let profile_file = options.studio.clone().or_else(usual_file);
    if let Some(missing) = options.studio.as_ref().filter(|path| !path.exists() && !options.calibrate) {
        return Err(format!("{}: there is no such profile; add --calibrate to make it", missing.display()).into());
    }
    let mut profile = profile_file.as_deref().map(tracking::open_profile).transpose()?.unwrap_or_default();
    (profile.scale, profile.viewer) =
        (options.scale.unwrap_or(profile.scale), options.follow.clone().or(profile.viewer));
    let mut tracking = Tracking::new(Hub::start()?, profile);
    tracking.profile_file = profile_file;
    if options.calibrate {
        tracking.set_up(|_| {}, true);
    }

    let hub = tracking.hub_mut();
    hub.set_replay_speed(options.speed.unwrap_or(if options.headless { f64::INFINITY } else { 1.0 }));
    let is_batch = options.headless
        && options.listen.is_none()
        && options.phone.is_none()
        && (options.demo || !options.sources.is_empty())
        && !options.sources.iter().any(|source| source.contains("://"));
    let needs_socket = options.headless && (options.listen.is_some() || options.phone.is_none());
    if !is_batch {
        match hub.listen(options.listen.unwrap_or(USUAL_ADDRESS), options.token.clone()) {
            Ok(address) => eprintln!("listening on ws://{address}"),
            Err(error) if needs_socket || matches!(error, ListenError::NeedsToken(_)) => return Err(error.into()),
            Err(error) => notices.warn(error),
        }
    }
    for source in &options.sources {
        hub.open_with_warnings(Source::parse(source)?)?.into_iter().for_each(|warning| notices.warn(warning));
    }
    tracking.key_file = window::home().map(|home| home.join("phone.pem"));
    if let Some(address) = options.phone {
        tracking.serve_phones(address.unwrap_or(Phones::USUAL_ADDRESS))?;
        tracking.phones().into_iter().for_each(phones::announce);
    }
    if options.demo && options.file.is_some() {
        // A scene of any version may be open, and this one asks nothing of it.
        tracking.hub_mut().play("synthetic demo", mocap::synthetic::house());
    } else if options.demo {
        tracking.play_demo();
    }
    tracking.recorder = options.record.as_deref().map(Recorder::create).transpose()?;
    Ok(tracking)
}
