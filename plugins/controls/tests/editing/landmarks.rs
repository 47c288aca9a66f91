//! Three real buildings by gamepad alone, to about their published sizes. Each volume is checked by formula.

use std::f64::consts::PI;

use bevy::prelude::GamepadButton::{LeftThumb, RightThumb, RightTrigger, South};
use planewright_controls::Preferences;
use scene::Units;

use crate::{Editor, player::Player};

impl Player {
    fn place_at(&mut self, place: [f64; 3]) {
        self.fly_to(place);
        self.tap(South);
    }

    /// Sets fields of what was placed last.
    fn adjust(&mut self, fields: &[(&str, f64)]) {
        self.choose(&["Adjust"]);
        fields.iter().for_each(|&(name, value)| self.field(name, value));
        self.tap(RightTrigger);
    }

    #[track_caller]
    fn assert_built(&mut self, volume: f64, share: f64) {
        let report = self.editor.report();

        assert!(
            report.warnings.is_empty() && (report.volume.unwrap() / volume - 1.0).abs() < share,
            "{volume}: {report:?}"
        );
    }
}

/// Thoreau's house at Walden Pond: 10 by 15 feet with posts of 8, a door at one end and a window in each side.
#[test]
fn a_cabin_in_feet() {
    const FOOT: f64 = 0.3048;
    let feet = |place: [f64; 3]| place.map(|part| part * FOOT);
    let mut player = Player::new(Editor::new());
    player.editor.0.world_mut().resource_mut::<Preferences>().units = Units::Imperial;
    for place in [[5.0, 0.0, 5.0], [10.0, 7.5, 5.0], [5.0, 15.0, 5.0]] {
        player.place_at(feet(place));
        player.tap(RightThumb);
    }
    player.fly_to(feet([0.0, 7.5, 5.0]));
    assert_eq!(player.readout(), "(0' 0\", 7' 6\", 5' 0\")\nfaces 270°\n10' 0\" from the parallel face");
    player.taps(&[South, LeftThumb]);
    player.place_at(feet([2.5, 7.5, 10.5]));
    player.taps(&[RightThumb, RightThumb]);
    player.place_at(feet([7.5, 7.5, 10.5]));
    let body = 15.0 * (10.0 * 8.0 + 10.0 * 5.0 / 2.0) * FOOT.powi(3);
    player.assert_built(body, 1e-9);

    player.taps(&[LeftThumb, LeftThumb]);
    player.choose(&["Shapes", "Window"]);
    player.place_at(feet([11.0, 7.5, 5.0]));
    player.place_at(feet([-1.0, 7.5, 5.0]));
    player.choose(&["Shapes", "Door"]);
    player.tap(RightThumb);
    player.place_at(feet([5.0, -2.0, 3.0]));
    player.assert_built(body - 2.0 * 1.2 * 1.2 * 0.2 - 0.9 * 2.1 * 0.3, 1e-6);
}

/// The Arc de Triomphe: a block with a great vault through its depth, and a small one through its width.
#[test]
fn a_triumphal_arch() {
    let mut player = Player::new(Editor::new());
    player.choose(&["Shapes", "Box"]);
    player.place_at([0.0; 3]);
    player.adjust(&[("Width", 44.8), ("Depth", 22.2), ("Height", 49.5)]);
    player.choose(&["Material", "stone"]);
    player.choose(&["Shapes", "Arch"]);
    player.place_at([0.0, -12.0, 1.0]);
    player.adjust(&[("Width", 14.62), ("Depth", 23.0), ("Height", 29.19)]);
    player.tap(RightThumb);
    player.place_at([23.0, 0.0, 5.0]);
    player.adjust(&[("Width", 8.44), ("Depth", 45.0), ("Height", 18.68), ("Stands", 1.0)]);
    let section = |width: f64, height: f64| width * (height - width / 2.0) + PI * width * width / 8.0;
    let voids = section(14.62, 29.19) * 22.2 + section(8.44, 18.68) * (44.8 - 14.62);
    player.assert_built(44.8 * 22.2 * 49.5 - voids, 1e-3);
}

/// The Washington Monument: a shaft that leans in by 1.2° on each side, under a pyramid.
#[test]
fn an_obelisk() {
    let mut player = Player::new(Editor::new());
    let sides = [[0.0, -1.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]];
    for [x, y] in sides {
        player.place_at([8.4 * x, 8.4 * y, 0.0]);
        player.adjust(&[("Slope", 88.8)]);
        player.tap(RightThumb);
    }
    player.tap(LeftThumb);
    for [x, y] in sides {
        player.place_at([2.6 * x, 2.6 * y, 10.0]);
        player.adjust(&[("Slope", 73.0), ("Z", 160.9)]);
        player.tap(RightThumb);
    }
    let [lean, pitch] = [88.8, 73.0].map(|degrees: f64| 1.0 / degrees.to_radians().tan());
    let apex = 160.9 + 2.6 / pitch;
    let shoulder = (apex * pitch - 8.4) / (pitch - lean);
    let (foot, neck) = (16.8, 2.0 * (8.4 - shoulder * lean));
    let volume = shoulder * (foot * foot + foot * neck + neck * neck) / 3.0 + (apex - shoulder) * neck * neck / 3.0;
    player.assert_built(volume, 1e-6);
}
