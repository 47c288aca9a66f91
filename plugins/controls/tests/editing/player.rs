//! Someone with a gamepad, as the raw events that gilrs gives Bevy.

use bevy::{
    input::gamepad::{
        GamepadConnection, GamepadConnectionEvent, RawGamepadAxisChangedEvent, RawGamepadButtonChangedEvent,
        RawGamepadEvent,
    },
    prelude::*,
};
use planewright_controls::{Entry, NumberField, User};

use crate::Editor;

pub struct Player {
    pub editor: Editor,
    pad: Entity,
}

impl Player {
    pub fn new(mut editor: Editor) -> Self {
        let pad = editor.0.world_mut().spawn_empty().id();
        let mut player = Self { editor, pad };
        player.plug(GamepadConnection::Connected { name: "Test pad".into(), vendor_id: None, product_id: None });
        player
    }

    pub fn plug(&mut self, connection: GamepadConnection) {
        let event = GamepadConnectionEvent::new(self.pad, connection);
        self.editor.send(event);
    }

    pub fn set_button(&mut self, button: GamepadButton, value: f32) {
        self.editor.send(RawGamepadEvent::Button(RawGamepadButtonChangedEvent::new(self.pad, button, value)));
    }

    pub fn tap(&mut self, button: GamepadButton) {
        [1.0, 0.0].into_iter().for_each(|value| self.set_button(button, value));
    }

    pub fn taps(&mut self, buttons: &[GamepadButton]) {
        buttons.iter().for_each(|&button| self.tap(button));
    }

    /// Tilts a stick for so many fiftieths of a second.
    pub fn tilt(&mut self, axis: GamepadAxis, value: f32, frames: usize) {
        std::iter::repeat_n(value, frames).chain([0.0]).for_each(|value| self.set_axis(axis, value));
    }

    pub fn set_axis(&mut self, axis: GamepadAxis, value: f32) {
        self.editor.send(RawGamepadEvent::Axis(RawGamepadAxisChangedEvent::new(self.pad, axis, value)));
    }

    pub fn disc(&self) -> geometry::Motion {
        self.editor.hand().disc.unwrap()
    }

    /// Goes round the ring with the pad until the entry called `name` is highlighted.
    pub fn find(&mut self, name: &str) {
        for _ in 0..30 {
            let entry = self.editor.0.world_mut().run_system_cached(highlighted).unwrap();
            if matches!(entry, Entry::Page(label) | Entry::Field(NumberField { label, .. }) if label == name)
                || matches!(&entry, Entry::Command(label, _) if label == name)
            {
                return;
            }
            self.tap(GamepadButton::DPadRight);
        }
        panic!("the ring has no {name}");
    }

    /// Holds up or down until the field called `name` is near `wanted`, and taps from there, at last with LB.
    pub fn field(&mut self, name: &str, wanted: f64) {
        self.find(name);
        let look = |player: &mut Self| match player.editor.0.world_mut().run_system_cached(highlighted).unwrap() {
            Entry::Field(field) => (wanted - field.value, field.step),
            other => panic!("{other:?} is no field"),
        };
        let button = |gap: f64| if gap > 0.0 { GamepadButton::DPadUp } else { GamepadButton::DPadDown };
        let (gap, step) = look(self);
        if gap.abs() > 6.0 * step {
            self.set_button(button(gap), 1.0);
            while look(self).0 * gap.signum() > 5.0 * step {
                self.editor.wait();
            }
            self.set_button(button(gap), 0.0);
        }
        for _ in 0..60 {
            let (gap, _) = look(self);
            let is_fine = gap.abs() < step - 1e-6;
            self.set_button(GamepadButton::LeftTrigger, f32::from(is_fine && gap.abs() > 1e-6));
            if gap.abs() <= 1e-6 {
                return;
            }
            self.tap(button(gap));
        }
        panic!("{name} does not reach {wanted}");
    }

    /// Flies until the disc is at `wanted`, easing off as it nears. The view is the one that the window starts with.
    pub fn fly_to(&mut self, wanted: [f64; 3]) {
        self.tilt(GamepadAxis::LeftStickX, 0.2, 1);
        for axis in 0..3 {
            for frame in 0.. {
                let gap = wanted[axis] - self.disc().translation.vector[axis];
                assert!(frame < 1000, "the disc stays {gap} m short of {wanted:?}");
                let push = if gap.abs() < 1e-6 { 0.0 } else { (gap.abs() as f32).clamp(0.3, 1.0).copysign(gap as f32) };
                match [GamepadAxis::LeftStickX, GamepadAxis::LeftStickY].get(axis) {
                    Some(&stick) => self.set_axis(stick, push),
                    None => {
                        self.set_button(GamepadButton::RightTrigger2, push.max(0.0));
                        self.set_button(GamepadButton::LeftTrigger2, (-push).max(0.0));
                    }
                }
                if push == 0.0 {
                    break;
                }
            }
        }
    }

    pub fn readout(&self) -> &str {
        self.editor.hand().preview.readout.as_deref().unwrap_or_default()
    }

    pub fn choose(&mut self, names: &[&str]) {
        self.tap(GamepadButton::RightTrigger);
        for name in names {
            self.find(name);
            self.tap(GamepadButton::South);
        }
    }
}

fn highlighted(document: model::Document, built: model::Built, hand: User) -> Entry {
    let menu = hand.menu.unwrap();
    menu.entries(&document, &built, &hand, hand.toolbox()).swap_remove(menu.at)
}
