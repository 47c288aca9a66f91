//! When the modeller ends by itself, and what it writes and says then.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

use bevy::{
    prelude::*,
    winit::{EventLoopProxyWrapper, WinitUserEvent},
};
use model::{Document, Notices};
use scene::{Evaluator, Report, Scene};
use tracking::Tracking;

use crate::{Outcome, commands::run::Options, output::Output};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Refuses at the start what could otherwise fail only after the work is done.
pub fn check(options: &Options) -> Outcome {
    let Some(path) = &options.output else { return Ok(()) };
    scene::files::check_format(path)?;
    if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(format!("{}: its folder does not exist", path.display()).into());
    }
    Ok(())
}

pub fn run(mut app: App, options: Options) -> Outcome {
    let window_loop = app.world().get_resource::<EventLoopProxyWrapper>().map(|proxy| (**proxy).clone());
    ctrlc::set_handler(move || {
        // A second interrupt does not wait.
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
        window_loop.iter().for_each(|sleeping| _ = sleeping.send_event(WinitUserEvent::WakeUp));
    })?;
    let (headless, (sender, last_scene)) = (options.headless, std::sync::mpsc::channel());
    let end_when_done = move |tracking: Res<Tracking>, mut exit: MessageWriter<AppExit>| {
        exit.write_batch(
            (IS_INTERRUPTED.load(Ordering::Relaxed) || (headless && tracking.has_ended())).then_some(AppExit::Success),
        );
    };
    let hand_over = move |document: Document| _ = sender.send(document.snapshot().clone());
    app.add_systems(Last, (print_warnings, end_when_done, hand_over.run_if(on_message::<AppExit>)).chain());
    let exit = app.run();
    if let Some(snapshot) = last_scene.try_iter().last() {
        write(&snapshot.scene, &options)?;
    }
    if exit.is_success() {
        Ok(())
    } else {
        Err("the modeller ended on an internal error; unsaved work is offered at the next start".into())
    }
}

fn print_warnings(notices: Res<Notices>, mut printed: Local<Option<Instant>>) {
    for notice in notices.iter().filter(|notice| notice.is_warning && Some(notice.at) > *printed) {
        eprintln!("warning: {}", notice.text);
    }
    *printed = notices.iter().next_back().map(|notice| notice.at);
}

fn write(scene: &Scene, options: &Options) -> Outcome {
    if options.output.is_none() && !options.json && !options.headless {
        return Ok(());
    }
    let model = Evaluator::default().evaluate(scene);
    let mut report = Report::of(&model);
    if let Some(path) = &options.output {
        report.warnings.extend(scene::files::save_or_export(path, scene, &model)?);
    }
    Output { path: options.output.clone().unwrap_or_default(), json: options.json }.report(&report, ())
}
