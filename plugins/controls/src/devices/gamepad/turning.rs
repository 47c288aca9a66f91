//! Holding up or down turns a number of the ring menu, faster and faster, as one step of undo.

use bevy::prelude::*;
use model::Drag;
use scene::Units;

use super::PadContext;
use crate::{Command, Intent, NumberField, Quantity, Scale};

/// The seconds before a held button repeats, and between repeats.
const PAUSE: f64 = 0.35;
const INTERVAL: f64 = 0.08;

/// After this many repeats, lengths go in metres or feet.
const SLOW_REPEATS: u32 = 10;

/// The field that a button is down for.
#[derive(Component, Default)]
pub(crate) struct Turning(Option<Hold>);

struct Hold {
    quantity: Quantity,
    /// 1 for up, and -1 for down.
    way: f64,
    drag: Drag,
    turns: u32,
    /// The seconds until the next turn.
    wait: f64,
    is_released: bool,
}

impl Turning {
    pub fn begin(&mut self, field: &NumberField, way: f64) {
        self.0 =
            Some(Hold { quantity: field.quantity, way, drag: Drag::begin(), turns: 0, wait: 0.0, is_released: false });
    }

    pub fn is_held(&self) -> bool {
        self.0.is_some()
    }

    pub fn end(&mut self) {
        self.0.iter_mut().for_each(|hold| hold.is_released = true);
    }
}

impl Hold {
    /// The next whole step beyond the field's value.
    fn next(&self, field: &NumberField, units: Units, is_fine: bool) -> f64 {
        let is_fast = self.turns >= SLOW_REPEATS;
        let step = match (&field.scale, units) {
            (Scale::Length, Units::Imperial) => field.step * 0.254 * if is_fast { 12.0 } else { 1.0 },
            (Scale::Length, _) if is_fast => field.step * 10.0,
            _ => field.step,
        };
        let parts = match (&field.scale, units) {
            (Scale::Length, Units::Imperial) if is_fine => 8.0,
            (Scale::Length, _) if is_fine => 10.0,
            (Scale::Angle, _) if is_fine => 50.0,
            _ => 1.0,
        };
        let steps_to_one = parts / step;
        let next = (self.way * field.value * steps_to_one + 1e-3).floor() + 1.0;
        (self.way * next / steps_to_one + 0.0).clamp(field.range[0], field.range[1])
    }
}

pub(in crate::devices) fn turn(
    pads: Query<(Entity, &Gamepad)>,
    context: PadContext,
    mut turnings: Query<(Entity, &mut Turning)>,
    mut intents: MessageWriter<Intent>,
) {
    for (hand, mut turning) in &mut turnings {
        // A tap that began and ended within one frame still gets its turn.
        let Some(mut hold) = turning.0.take().filter(|hold| !hold.is_released || hold.turns == 0) else { continue };
        let mut held = pads.iter().filter_map(|(entity, pad)| Some((pad, context.holder(entity)?)));
        let Some((pad, player)) = held.find(|(_, player)| player.entity == hand) else { continue };
        let Some(field) = context.field(&player).filter(|field| field.quantity == hold.quantity) else { continue };
        hold.wait -= context.seconds();
        if hold.wait <= 0.0 {
            let value = hold.next(&field, player.hand.units, pad.pressed(GamepadButton::LeftTrigger));
            intents.write(player.command(Command::Set(field.quantity, value, Some(hold.drag))));
            hold.wait = if hold.turns == 0 { PAUSE } else { INTERVAL };
            hold.turns += 1;
        }
        turning.0 = Some(hold);
    }
}
