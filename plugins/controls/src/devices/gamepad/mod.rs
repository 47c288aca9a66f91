//! A gamepad flies a virtual disc, or lends its buttons to the tracked one.

mod flight;
mod holders;
mod turning;

use bevy::{
    ecs::system::SystemParam,
    input::gamepad::{GamepadButtonStateChangedEvent, GamepadConnection, GamepadConnectionEvent},
    prelude::*,
};
use flight::FlownDisc;
pub(super) use flight::{Sticks, fly};
use holders::Holder;
pub(super) use holders::assign;
use mocap::{Action, Gesture};
use model::{Built, Document, Guest, Notices};
use tracking::Tracking;
pub(crate) use turning::Turning;
pub(super) use turning::turn;

use crate::{
    Command, Covered, Device, Entry, Hand, Intent, Menu, NumberField, Preferences, Rebinding, Toolbox, Viewpoint,
};

/// A stalled frame must not throw the disc further than this many seconds of flight.
const LONGEST_FRAME: f64 = 0.1;

/// An action that has a gamepad button.
#[derive(Debug)]
#[non_exhaustive]
pub struct PadAction {
    /// Its name in the preferences file, and for the user.
    pub id: &'static str,
    /// Its button until the user picks another.
    pub usual_button: &'static str,
    effect: Effect,
}

#[derive(Debug, Clone, Copy)]
enum Effect {
    /// What the remote's button of this name does.
    Remote(Action, &'static str),
    /// A change to the virtual disc.
    Disc(fn(&mut FlownDisc)),
}

impl PadAction {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self::new("place", "South", Action::Place, "A"),
        Self::new("grab", "East", Action::Grab, "B"),
        Self::new("delete", "West", Action::Delete, "One"),
        Self::new("flip", "North", Action::Flip, "Two"),
        Self::new("undo", "Select", Action::Undo, "Minus"),
        Self::new("redo", "Start", Action::Redo, "Plus"),
        Self::new("menu", "RightTrigger", Action::Menu, "Home"),
        Self::new("up", "DPadUp", Action::Up, "Up"),
        Self::new("down", "DPadDown", Action::Down, "Down"),
        Self::new("left", "DPadLeft", Action::Left, "Left"),
        Self::new("right", "DPadRight", Action::Right, "Right"),
        Self { id: "turn", usual_button: "RightThumb", effect: Effect::Disc(FlownDisc::turn_a_quarter) },
        Self { id: "tilt", usual_button: "LeftThumb", effect: Effect::Disc(FlownDisc::tilt_a_step) },
    ];

    const fn new(id: &'static str, usual_button: &'static str, action: Action, on_remote: &'static str) -> Self {
        Self { id, usual_button, effect: Effect::Remote(action, on_remote) }
    }
}

pub(super) fn greet(
    mut events: MessageReader<GamepadConnectionEvent>,
    context: PadContext,
    mut notices: ResMut<Notices>,
    mut intents: MessageWriter<Intent>,
    mut commands: Commands,
) {
    for event in events.read() {
        if let GamepadConnection::Connected { name, .. } = &event.connection {
            notices.tell(format!("{name} is connected: move a stick to fly the disc"));
            continue;
        }
        notices.warn("The gamepad is disconnected");
        let Some(holder) = context.holder(event.gamepad) else { continue };
        commands.entity(event.gamepad).remove::<Holder>();
        if holder.hand.device == Device::Gamepad {
            intents
                .write_batch([Gesture::Released(Action::Grab), Gesture::Moved(None)].map(|last| holder.gesture(last)));
        }
    }
}

#[derive(SystemParam)]
pub(super) struct PadContext<'w, 's> {
    time: Res<'w, Time>,
    viewpoint: Res<'w, Viewpoint>,
    walk: Res<'w, crate::Walk>,
    holders: Query<'w, 's, &'static Holder>,
    hands: Query<'w, 's, (&'static Hand, &'static Toolbox, Has<Guest>)>,
    built: Built<'w, 's>,
    document: Document<'w, 's>,
}

/// The hand that holds a gamepad.
struct Player<'a> {
    entity: Entity,
    hand: &'a Hand,
    toolbox: &'a Toolbox,
    is_guest: bool,
}

impl Player<'_> {
    fn gesture(&self, gesture: Gesture) -> Intent {
        Intent::Of(self.entity, Box::new(Intent::Hand(Device::Gamepad, gesture)))
    }

    fn command(&self, command: Command) -> Intent {
        Intent::Of(self.entity, Box::new(Intent::Command(command)))
    }
}

impl PadContext<'_, '_> {
    fn seconds(&self) -> f64 {
        self.time.delta_secs_f64().min(LONGEST_FRAME)
    }

    fn holder(&self, pad: Entity) -> Option<Player<'_>> {
        // While someone walks through the model, the gamepads steer them.
        let entity = self.holders.get(pad).ok().filter(|_| self.walk.0.is_none())?.0;
        let (hand, toolbox, is_guest) = self.hands.get(entity).ok()?;
        Some(Player { entity, hand, toolbox, is_guest })
    }

    fn entries(&self, player: &Player, menu: Menu) -> Vec<Entry> {
        menu.entries(&self.document, &self.built, player.hand, player.toolbox)
    }

    /// The number that is highlighted in the ring menu.
    fn field(&self, player: &Player) -> Option<NumberField> {
        let menu = player.hand.menu?;
        if let Entry::Field(field) = self.entries(player, menu).into_iter().nth(menu.at)? { Some(field) } else { None }
    }
}

#[derive(SystemParam)]
pub(super) struct Bindings<'w> {
    covered: ResMut<'w, Covered>,
    preferences: ResMut<'w, Preferences>,
}

pub(super) fn read_buttons(
    mut events: MessageReader<GamepadButtonStateChangedEvent>,
    Bindings { mut covered, mut preferences }: Bindings,
    context: PadContext,
    tracking: Res<Tracking>,
    mut flights: Query<(&mut FlownDisc, &mut Turning)>,
    mut intents: MessageWriter<Intent>,
) {
    for event in events.read() {
        let (button, is_down) = (format!("{:?}", event.button), event.state.is_pressed());
        if let Some(Rebinding::Button(action)) = covered.rebinding.take_if(|_| is_down) {
            preferences.bind_button(action, &button);
            continue;
        }
        let Some(bound) = PadAction::ALL.iter().find(|action| preferences.button(action) == button) else { continue };
        let Some(player) = context.holder(event.entity) else { continue };
        let Ok((mut disc, mut turning)) = flights.get_mut(player.entity) else { continue };
        let (viewpoint, hand) = (&*context.viewpoint, player.hand);
        let gesture = match bound.effect {
            Effect::Remote(_, on_remote) if hand.device == Device::Disc && !player.is_guest => {
                // Through the stream, it keeps its place among the poses and is recorded.
                let button =
                    mocap::Button { device: "gamepad".into(), button: on_remote.into(), pressed: is_down, time: None };
                tracking.hub().send(mocap::Message::Button(button));
                continue;
            }
            Effect::Remote(action, _) if !is_down => {
                turning.end();
                Gesture::Released(action)
            }
            Effect::Remote(action @ (Action::Up | Action::Down), _) if let Some(field) = context.field(&player) => {
                turning.begin(&field, if action == Action::Up { 1.0 } else { -1.0 });
                continue;
            }
            Effect::Remote(action, _) => Gesture::Pressed(action, Some(disc.pose(viewpoint, hand))),
            Effect::Disc(change) if is_down && hand.device != Device::Disc => {
                change(&mut disc);
                Gesture::Moved(Some(disc.pose(viewpoint, hand)))
            }
            Effect::Disc(_) => continue,
        };
        intents.write(player.gesture(gesture));
    }
}
