//! A town for tests and benchmarks.
#![allow(dead_code, reason = "each file uses some of it")]

use geometry::{Point, Rotation, Vector};

use super::{
    Scene,
    parts::{Element, Node, Opening, opening::Kind},
};

/// A house of 8 × 6 m with eaves at 3 m and a ridge at 6 m, less a door and two windows of the usual sizes.
pub const PIERCED_VOLUME: f64 = 8.0 * (6.0 * 3.0 + 6.0 * 3.0 / 2.0) - 0.9 * 2.1 * 0.3 - 2.0 * 1.2 * 1.2 * 0.2;

const FACES: [([f64; 3], [f64; 3]); 6] = [
    ([4.0, 0.0, 1.5], [1.0, 0.0, 0.0]),
    ([-4.0, 0.0, 1.5], [-1.0, 0.0, 0.0]),
    ([0.0, 3.0, 1.5], [0.0, 1.0, 0.0]),
    ([0.0, -3.0, 1.5], [0.0, -1.0, 0.0]),
    ([0.0, 1.5, 4.5], [0.0, 1.0, 1.0]),
    ([0.0, -1.5, 4.5], [0.0, -1.0, 1.0]),
];

/// Gabled houses on a square grid of 30 m, each turned its own way, with a wall of the first at (4, 0, 1.5).
pub fn town(houses: usize) -> Scene {
    let (mut scene, side) = (Scene::default(), houses.isqrt() + 1);
    scene.extent = 2000.0;
    for house in 0..houses {
        let turn = Rotation::from_euler_angles(0.0, 0.0, house as f64 * 2.4);
        let shift = Vector::new((house % side) as f64, (house / side) as f64, 0.0) * 30.0;
        let face = |(at, normal)| Element::flat(turn * Point::from(at) + shift, turn * Vector::from(normal));
        scene.elements.extend(FACES.map(face).map(Node::Element));
    }
    scene
}

/// A [`town`] with a door and two windows in each house.
pub fn with_openings(mut scene: Scene) -> Scene {
    for (index, node) in scene.elements.iter().enumerate().filter(|(index, _)| index % FACES.len() < 3) {
        let kind = if index % FACES.len() == 0 { Kind::Door } else { Kind::Window };
        scene
            .openings
            .extend(node.core().map(|wall| Opening::new(kind, wall.position, wall.normal, Some((index, wall)))));
    }
    scene
}
