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
#[derive(Resource, Default)]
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
    pads: Query<&Gamepad>,
    context: PadContext,
    mut turning: ResMut<Turning>,
    mut intents: MessageWriter<Intent>,
) {
    // A tap that began and ended within one frame still gets its turn.
    let Some(mut hold) = turning.0.take().filter(|hold| !hold.is_released || hold.turns == 0) else { return };
    let Some(field) = context.field().filter(|field| field.quantity == hold.quantity && !pads.is_empty()) else {
        return;
    };
    hold.wait -= context.seconds();
    if hold.wait <= 0.0 {
        let is_fine = pads.iter().any(|pad| pad.pressed(GamepadButton::LeftTrigger));
        let value = hold.next(&field, context.hand.units, is_fine);
        intents.write(Intent::Command(Command::Set(field.quantity, value, Some(hold.drag))));
        hold.wait = if hold.turns == 0 { PAUSE } else { INTERVAL };
        hold.turns += 1;
    }
    turning.0 = Some(hold);
}
