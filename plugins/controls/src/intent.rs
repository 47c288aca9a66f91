//! What the user did, in the order in which it was done.

use bevy::{ecs::system::SystemParam, prelude::*};
use mocap::Gesture;
use model::{Built, Document, Edit, Items, Notices, OpenFile, Presets, apply_edits, local_hand};
use tracking::{Delivery, Replier, Tracking};

use crate::{
    Command, Device, Hand, Modifiers, Pointer, Request, Toolbox, User, Viewpoint,
    actor::Actor,
    context::{Outcome, ToolContext},
};

/// One thing that the user did. As a message, it is the local hand's.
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

/// Carries out an intent for the entity `hand`, which has a [`Toolbox`], and applies its edits.
pub fn act(world: &mut World, hand: Entity, intent: Intent) {
    step(world, Step { hand, intent: Some(intent), replier: None, is_only_shown: false });
}

/// Acts on this frame's intents, then on all that tracking has delivered.
pub(crate) fn act_on_all(world: &mut World, mut waiting: Local<Option<Delivery>>) {
    let hand = local_hand(world);
    let intents: Vec<Intent> = world.resource_mut::<Messages<Intent>>().drain().collect();
    intents.into_iter().for_each(|intent| act(world, hand, intent));
    let is_converting = |world: &World| world.get::<Hand>(hand).is_some_and(Hand::is_converting);
    if is_converting(world) {
        step(world, Step { hand, intent: None, replier: None, is_only_shown: false });
    }
    // Gestures wait for a conversion or for the model, so that a replay does not depend on how long those take.
    while !is_converting(world)
        && let Some(delivery) = waiting.take().or_else(|| tracking::next_gesture(world))
    {
        if matches!(delivery.gesture, Gesture::Pressed(..))
            && world.run_system_cached(needs_newer_model).unwrap_or(false)
        {
            return *waiting = Some(delivery);
        }
        let Delivery { gesture, replier, is_only_shown } = delivery;
        step(world, Step { hand, intent: Some(Intent::Hand(Device::Disc, gesture)), replier, is_only_shown });
    }
}

fn needs_newer_model(user: User, built: Built) -> bool {
    !built.is_current() && (user.menu.is_some() || user.toolbox().current().reads_model())
}

struct Step {
    hand: Entity,
    /// With none, it only looks whether a conversion has finished.
    intent: Option<Intent>,
    replier: Option<Replier>,
    is_only_shown: bool,
}

fn step(world: &mut World, step: Step) {
    // Running a system fails only if a plugin is missing, which any test would show.
    let _ = world.run_system_cached_with(carry_out, step);
    if !world.resource::<Messages<Edit>>().is_empty() {
        let _ = world.run_system_cached(apply_edits);
    }
}

#[derive(SystemParam)]
struct Shared<'w, 's> {
    document: Document<'w, 's>,
    built: Built<'w, 's>,
    file: Res<'w, OpenFile>,
    viewpoint: Res<'w, Viewpoint>,
    tracking: ResMut<'w, Tracking>,
    presets: ResMut<'w, Presets>,
    notices: ResMut<'w, Notices>,
    edits: MessageWriter<'w, Edit>,
    requests: MessageWriter<'w, Request>,
}

fn carry_out(In(step): In<Step>, mut hands: Query<(&mut Hand, &mut Toolbox)>, mut shared: Shared) {
    let Ok((mut hand, mut toolbox)) = hands.get_mut(step.hand) else { return };
    let document = &shared.document;
    toolbox.set_presets(shared.presets.in_use());
    // Undo or a new file may have taken things away.
    hand.selection.retain(|&id| document.contains(id));
    if std::mem::replace(&mut hand.arrival, shared.file.arrival()) != hand.arrival {
        hand.building = None;
    }
    let selected = hand.selection.last().copied();

    let mut unheard = Notices::default();
    let context = ToolContext {
        document,
        built: &shared.built,
        viewpoint: &shared.viewpoint,
        hand: &mut hand,
        notices: if step.is_only_shown { &mut unheard } else { &mut shared.notices },
        scale: shared.tracking.studio().profile().scale,
        entity: step.hand,
        edits: Vec::new(),
    };
    let (tracking, presets) = (&mut *shared.tracking, &mut *shared.presets);
    let mut actor = Actor { context, toolbox: &mut toolbox, tracking, presets, requests: Vec::new() };
    if let Err(cause) = actor.carry_out(step.intent) {
        actor.notices.warn(&cause);
        step.replier.into_iter().for_each(|replier| replier.refuse(&cause));
    }
    let Actor { context: ToolContext { edits, .. }, mut requests, .. } = actor;
    if step.is_only_shown {
        // The recording holds the edits, a conversion's among them, and its files were written when it was made.
        requests.retain(|request| !matches!(request, Request::Save | Request::Export | Request::New));
        hand.conversion = default();
    } else {
        shared.edits.write_batch(edits);
    }
    shared.requests.write_batch(requests);
    // Work goes on in the building that was last picked.
    let picked = hand.selection.last().copied().filter(|&id| Some(id) != selected && document.contains(id));
    if let Some(id) = picked {
        hand.building = document.building(id).map(str::to_owned);
    }
}

impl Actor<'_> {
    fn carry_out(&mut self, intent: Option<Intent>) -> Outcome {
        match intent {
            Some(Intent::Hand(device, gesture)) => self.on_gesture(device, gesture),
            Some(Intent::Pointer(pointer, modifiers)) => self.on_pointer(pointer, modifiers),
            Some(Intent::Command(command)) => self.run(command),
            None => self.finish_conversion(),
        }
    }
}
