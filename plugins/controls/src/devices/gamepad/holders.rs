//! Whose hand each gamepad is. The first that is used shares the local hand with the mouse, and each other is a guest.

use bevy::{input::gamepad::GamepadButtonStateChangedEvent, prelude::*};
use model::{LocalHand, local_hand};

use super::{FlownDisc, Turning, flight::Sticks};
use crate::{Hand, intent::equipped_hand};

/// On a gamepad, the entity of its hand.
#[derive(Component)]
pub(in crate::devices) struct Holder(pub Entity);

/// Gives each gamepad a hand when it is first used, so that a spare one on the desk takes none.
pub(in crate::devices) fn assign(
    pads: Query<(Entity, &Gamepad, Option<&Holder>)>,
    hands: Query<Has<LocalHand>, With<Hand>>,
    mut presses: MessageReader<GamepadButtonStateChangedEvent>,
    mut commands: Commands,
) {
    let pressed = Vec::from_iter(presses.read().map(|event| event.entity));
    for (entity, pad, holder) in &pads {
        let has_hand = holder.is_some_and(|holder| hands.contains(holder.0));
        if !has_hand && (pressed.contains(&entity) || !Sticks::of(pad).is_at_rest()) {
            commands.queue(move |world: &mut World| hand_over(world, entity));
        }
    }
}

fn hand_over(world: &mut World, pad: Entity) {
    let mut holders = world.query_filtered::<&Holder, With<Gamepad>>();
    let taken = Vec::from_iter(holders.iter(world).map(|holder| holder.0));
    let mut hand = local_hand(world);
    let mut number = 1;
    while taken.contains(&hand) {
        number += 1;
        hand = equipped_hand(world, Some(&format!("Gamepad {number}")));
    }
    world.entity_mut(hand).insert_if_new((FlownDisc::default(), Turning::default()));
    world.entity_mut(pad).insert(Holder(hand));
}
