//! The grid on the ground, and the triangular one for isometric sketching.

use bevy::prelude::*;
use controls::{User, Viewpoint, Walk};
use geometry::{Plane, Point, Vector};

use crate::{
    palette::{AXES, INK, tint},
    picture::Pictures,
    space::Space,
};

/// Lines are left out until they are this many pixels apart.
const CLOSEST: f64 = 9.0;

/// A line fades through this many stretches.
const STRETCHES: i32 = 12;

#[derive(Default, Reflect, GizmoConfigGroup)]
#[reflect(no_auto_register)]
pub(crate) struct Grid;

pub(crate) fn draw(
    mut gizmos: Gizmos<Grid>,
    viewpoint: Res<Viewpoint>,
    hand: User,
    space: Res<Space>,
    (walk, pictures): (Res<Walk>, Res<Pictures>),
) {
    // It would show through a ground floor.
    if hand.storey.is_some() || walk.0.is_some() || pictures.is_busy() {
        return;
    }
    let pixel = viewpoint.pixel_size(&viewpoint.focus);
    let mut step = hand.sketcher.step();
    while step < CLOSEST * pixel {
        step *= 5.0;
    }
    let is_isometric = hand.is_isometric();
    let ahead = viewpoint.ray(viewpoint.center);
    let on_ground = ahead.hit_plane(&Plane::ground()).filter(|_| is_isometric).map(|distance| ahead.at(distance));
    let middle = Plane::ground().project(&on_ground.unwrap_or(viewpoint.focus));
    let reach = pixel * viewpoint.center.x * if is_isometric { 2.0 } else { 1.5 };
    // Seen from the isometric eye, a diagonal of the ground runs straight up the screen, as the Z axis does.
    let families = [
        (Vector::x(), Vector::y(), 0),
        (Vector::y(), Vector::x(), 1),
        (Vector::new(-1.0, 1.0, 0.0), Vector::new(1.0, 1.0, 0.0), 2),
    ];
    for (along, across, axis) in families.into_iter().take(if is_isometric { 3 } else { 2 }) {
        let (nearest, count) =
            ((middle.coords.dot(&across) / step).round() as i64, (reach / step * across.norm()) as i64);
        for line in nearest - count..=nearest + count {
            let base = middle + across * (line as f64 * step - middle.coords.dot(&across)) / across.norm_squared();
            let (colour, strength) = match line {
                0 => (AXES[axis], 0.45),
                _ if line % 5 == 0 => (INK, 0.2),
                _ => (INK, 0.09),
            };
            let faded = |point: Point| {
                (
                    space.to_bevy(&point),
                    tint(colour, strength * (1.0 - ((point - middle).norm() / reach).powi(2)).max(0.0) as f32),
                )
            };
            let stretch = along.normalize() * reach / f64::from(STRETCHES / 2);
            gizmos.linestrip_gradient(
                (-STRETCHES / 2..=STRETCHES / 2).map(|place| faded(base + stretch * f64::from(place))),
            );
        }
    }
}
