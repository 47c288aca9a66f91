//! What the user did, in the order in which it was done.

use bevy::prelude::*;
use geometry::Point2;
use mocap::Gesture;
use model::apply_edits;
use tracking::{Replier, Tracking};

use crate::{Command, Session, bench::Bench};

/// What is in the user's hand.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Device {
    /// A mouse or pen, with the keyboard.
    #[default]
    Mouse,
    /// A gamepad that flies a virtual disc.
    Gamepad,
    /// The tracked disc, with its remote.
    Disc,
}

/// The keys that change what the pointer does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Modifiers {
    /// Shift.
    pub shift: bool,
    /// Control, or Command on a Mac.
    pub control: bool,
}

/// What the pointer did, at a pixel of the window.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pointer {
    /// It moved over the model, or anywhere with its button down.
    Moved(Point2),
    /// Its button went down.
    Pressed(Point2),
    /// Its button came up.
    Released(Point2),
    /// It left the model, for a panel or for outside.
    Left,
}

/// One thing that the user did.
#[derive(Message, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Intent {
    /// With a real or virtual disc.
    Hand(Device, Gesture),
    /// With the pointer.
    Pointer(Pointer, Modifiers),
    /// By key, menu or panel.
    Command(Command),
}

/// Acts on this frame's intents, then on all that tracking has delivered.
pub(crate) fn act_on_all(world: &mut World) {
    let intents: Vec<Intent> = world.resource_mut::<Messages<Intent>>().drain().collect();
    for intent in intents {
        step(world, intent, None);
    }
    // Gestures wait for a conversion, so that a replay does not depend on how long that takes.
    while !is_converting(world)
        && let Some((gesture, replier)) = world.resource_mut::<Tracking>().next_gesture()
    {
        step(world, Intent::Hand(Device::Disc, gesture), replier);
    }
}

fn is_converting(world: &mut World) -> bool {
    let finish = |mut bench: Bench| bench.finish_making_editable().unwrap_or_else(|cause| bench.notices.warn(cause));
    if world.resource::<Session>().is_converting {
        let _ = world.run_system_cached(finish);
    }
    world.resource::<Session>().is_converting
}

fn step(world: &mut World, intent: Intent, replier: Option<Replier>) {
    // A carry does not depend on its own earlier moves. Running a system fails only if a plugin is missing, which any test would show.
    let is_carried_on =
        matches!(intent, Intent::Hand(_, Gesture::Moved(_))) && world.resource::<Session>().carry.is_some();
    if !is_carried_on {
        let _ = world.run_system_cached(apply_edits);
    }
    let _ = world.run_system_cached_with(act, (intent, replier));
}

fn act(In((intent, replier)): In<(Intent, Option<Replier>)>, mut bench: Bench) {
    bench.forget_what_is_gone();
    let outcome = match intent {
        Intent::Hand(device, gesture) => bench.on_gesture(device, gesture),
        Intent::Pointer(pointer, modifiers) => bench.on_pointer(pointer, modifiers),
        Intent::Command(command) => bench.run(command),
    };
    if let Err(cause) = outcome {
        bench.notices.warn(&cause);
        replier.into_iter().for_each(|replier| replier.refuse(&cause));
    }
}
