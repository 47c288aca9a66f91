//! What each person did, in the order in which it was done.

use bevy::{ecs::system::SystemParam, prelude::*};
use mocap::{Choice, Gesture};
use model::{Built, Document, Edit, Guest, History, Items, Notices, OpenFile, Presets, apply_edits, local_hand};
use tracking::{Deed, Delivery, Replier, Tracking};

use crate::{
    Command, Device, Hand, Modifiers, Pointer, Request, Toolbox, Viewpoint,
    actor::Actor,
    claims::{self, Claim},
    context::{Outcome, ToolContext},
    screens::{Screen, tool_key},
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
    /// On a guest's own screen.
    Choice(Choice),
    /// What the hand with this entity did, in place of the local one.
    Of(Entity, Box<Intent>),
}

/// Carries out an intent for the entity `hand`, which has a [`Toolbox`], and applies its edits.
pub fn act(world: &mut World, hand: Entity, intent: Intent) {
    step(world, Step { hand, intent: Some(intent), replier: None, is_only_shown: false });
}

/// The entity of the guest with this id, who is given tools if they have none; with no id, the local hand.
pub(crate) fn equipped_hand(world: &mut World, id: Option<&str>) -> Entity {
    let hand = model::hand_of(world, id);
    if world.get::<Toolbox>(hand).is_none() {
        let units = world.resource::<crate::Preferences>().units;
        world.entity_mut(hand).insert((Hand { units, ..default() }, Toolbox::default(), Screen::default()));
    }
    hand
}

/// Acts on this frame's intents, then on all that tracking has delivered.
pub(crate) fn act_on_all(world: &mut World, mut waiting: Local<Option<(Delivery, u64)>>) {
    let local = local_hand(world);
    let intents: Vec<Intent> = world.resource_mut::<Messages<Intent>>().drain().collect();
    for intent in intents {
        match intent {
            Intent::Of(hand, intent) => act(world, hand, *intent),
            intent => act(world, local, intent),
        }
    }
    for hand in converting(world) {
        step(world, Step { hand, intent: None, replier: None, is_only_shown: false });
    }
    // Gestures wait for a conversion or for the model, so that a replay does not depend on how long those take.
    while converting(world).is_empty()
        && let Some((delivery, revision)) = waiting.take().or_else(|| next_delivery(world))
    {
        let intent = match &delivery.deed {
            Deed::Gesture(gesture) => Intent::Hand(Device::Disc, *gesture),
            Deed::Choice(choice) => Intent::Choice(choice.clone()),
        };
        let hand = equipped_hand(world, delivery.hand.as_deref());
        if matches!(intent, Intent::Hand(_, Gesture::Pressed(..)))
            && world.run_system_cached_with(needs_newer_model, (hand, revision)).unwrap_or(false)
        {
            return *waiting = Some((delivery, revision));
        }
        let Delivery { replier, is_only_shown, .. } = delivery;
        step(world, Step { hand, intent: Some(intent), replier, is_only_shown });
    }
}

/// It comes with the document's revision at that moment.
fn next_delivery(world: &mut World) -> Option<(Delivery, u64)> {
    let delivery = tracking::next_delivery(world)?;
    Some((delivery, world.run_system_cached(|document: Document| document.revision()).unwrap_or_default()))
}

fn converting(world: &mut World) -> Vec<Entity> {
    let find = |hands: Query<(Entity, &Hand)>| {
        Vec::from_iter(hands.iter().filter(|(_, hand)| hand.is_converting()).map(|(entity, _)| entity))
    };
    world.run_system_cached(find).unwrap_or_default()
}

fn needs_newer_model(In((hand, revision)): In<(Entity, u64)>, hands: Query<(&Hand, &Toolbox)>, built: Built) -> bool {
    let reads_model = |(hand, toolbox): (&Hand, &Toolbox)| hand.menu.is_some() || toolbox.current().reads_model();
    !built.has_reached(revision) && hands.get(hand).is_ok_and(reads_model)
}

struct Step {
    hand: Entity,
    /// With none, it only looks whether a conversion has finished.
    intent: Option<Intent>,
    replier: Option<Replier>,
    is_only_shown: bool,
}

fn step(world: &mut World, step: Step) {
    let (hand, replier) = (step.hand, step.replier.clone());
    // Running a system fails only if a plugin is missing, which any test would show.
    let _ = world.run_system_cached_with(carry_out, step);
    if !world.resource::<Messages<Edit>>().is_empty() {
        let _ = world.run_system_cached(apply_edits);
        let refusal = world.get_mut::<History>(hand).and_then(|mut history| history.refusal.take());
        replier.zip(refusal).into_iter().for_each(|(replier, cause)| replier.refuse(&cause));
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

type Hands<'w, 's> = Query<'w, 's, (Entity, &'static mut Hand, &'static mut Toolbox, Option<&'static mut Guest>)>;

fn carry_out(In(step): In<Step>, mut hands: Hands, mut shared: Shared) {
    let mut rivals =
        Vec::from_iter(hands.iter().filter(|(other, ..)| *other != step.hand).filter_map(|(other, hand, _, guest)| {
            let claim = Claim::of(hand)?;
            Some((other, (!claim.has_lapsed(hand)).then(|| model::name_of(guest).to_owned()), claim))
        }));
    let Ok((_, mut hand, mut toolbox, mut guest)) = hands.get_mut(step.hand) else { return };
    let document = &shared.document;
    toolbox.set_presets(shared.presets.in_use());
    // Undo or a new file may have taken things away.
    hand.selection.retain(|&id| document.contains(id));
    if std::mem::replace(&mut hand.arrival, shared.file.arrival()) != hand.arrival {
        (hand.building, hand.storey) = (None, None);
    }
    let selected = hand.selection.last().copied();
    if let (Some(guest), Some(Intent::Choice(Choice { name: Some(name), .. }))) = (&mut guest, &step.intent) {
        guest.name = name.trim().into();
    }

    let studio = shared.tracking.studio_of_mut(guest.as_ref().map(|guest| &*guest.id));
    let (mut unheard, is_guest) = (Notices::default(), guest.is_some());
    let context = ToolContext {
        document,
        built: &shared.built,
        viewpoint: &shared.viewpoint,
        hand: &mut hand,
        notices: match &mut guest {
            _ if step.is_only_shown => &mut unheard,
            Some(guest) => &mut guest.notices,
            None => &mut shared.notices,
        },
        scale: studio.profile().scale,
        entity: step.hand,
        edits: Vec::new(),
    };
    let presets = &mut *shared.presets;
    let mut actor = Actor { context, toolbox: &mut toolbox, studio, is_guest, presets, requests: Vec::new() };
    let mut outcome = actor.carry_out(step.intent);
    if !rivals.is_empty() {
        let wanted = claims::wanted(actor.hand, &actor.edits);
        rivals.retain(|(.., claim)| claim.covers(&wanted));
    }
    if let Some(name) = rivals.iter().find_map(|(_, name, _)| name.as_ref()) {
        outcome = Err(format!("That is being moved by {name}"));
        actor.hand.let_go();
        actor.edits.clear();
    }
    if let Err(cause) = outcome {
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
    for (lapsed, ..) in rivals.into_iter().filter(|(_, name, _)| name.is_none()) {
        hands.get_mut(lapsed).into_iter().for_each(|(_, mut hand, ..)| hand.let_go());
    }
}

impl Actor<'_> {
    fn carry_out(&mut self, intent: Option<Intent>) -> Outcome {
        match intent {
            Some(Intent::Hand(device, gesture)) => self.on_gesture(device, gesture),
            Some(Intent::Pointer(pointer, modifiers)) => self.on_pointer(pointer, modifiers),
            Some(Intent::Command(command)) => self.run(command),
            Some(Intent::Choice(choice)) => self.choose(choice),
            Some(Intent::Of(_, intent)) => self.carry_out(Some(*intent)),
            None => self.finish_conversion(),
        }
    }

    fn choose(&mut self, Choice { tool, value, .. }: Choice) -> Outcome {
        if let Some(key) = tool {
            let found = self.toolbox.offered(Device::Disc).find(|about| tool_key(about) == key);
            self.run(Command::UseTool(found.ok_or_else(|| format!("tool: there is none called {key:?}"))?.id))?;
        }
        let field = self.toolbox.current().field(self.hand);
        let set =
            |value: f64| self.run(Command::Set(field.quantity, value.clamp(field.range[0], field.range[1]), None));
        value.map_or(Ok(()), set)
    }
}
