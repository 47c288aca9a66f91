//! Walking through the model at eye height.

use bevy::prelude::*;
use geometry::{Point, Ray, Vector, Vector2};
use model::{Built, Notices};

use crate::{Request, User, Viewpoint};

/// In metres.
const EYE_HEIGHT: f64 = 1.6;
const HIGHEST_STEP: f64 = 0.45;
/// How near a walker comes to a wall.
const SHOULDER: f64 = 0.25;
/// In metres, and in radians, a second.
const PACE: f64 = 1.8;
const TURN: f64 = 1.6;

/// Who is walking through, if anyone. Meanwhile the tools rest.
#[derive(Resource, Debug, Default)]
pub struct Walk(pub Option<Walker>);

/// Someone in the model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Walker {
    /// Where they stand.
    pub feet: Point,
    /// Their eye. It follows their feet smoothly up a stair.
    pub eye: Point,
    /// The way that they look, in radians: counter-clockwise from north, and up.
    pub look: Vector2,
}

/// The nearest wall, floor or roof along a ray, with its normal. Doors and glass stop nobody.
fn obstacle(built: &Built, origin: Point, direction: Vector) -> Option<(f64, Vector)> {
    let near = built.shapes().filter(|shape| {
        shape.bounds.is_some_and(|bounds| {
            (0..2).all(|axis| (bounds.min[axis] - 1.0..bounds.max[axis] + 1.0).contains(&origin[axis]))
        })
    });
    let hits = near.filter_map(|shape| {
        let (distance, face) = Ray { origin, direction }.hit(&shape.solid.brep)?;
        Some((distance, shape.solid.brep.normal(&shape.solid.brep.faces[face])?))
    });
    hits.min_by(|a, b| a.0.total_cmp(&b.0))
}

impl Walker {
    /// The way that they look, at length 1.
    pub fn forward(&self) -> Vector {
        Vector::new(-self.look.x.sin() * self.look.y.cos(), self.look.x.cos() * self.look.y.cos(), self.look.y.sin())
    }

    /// Turns left and up by radians.
    pub(crate) fn turn(&mut self, by: Vector2) {
        self.look = Vector2::new(self.look.x + by.x, (self.look.y + by.y).clamp(-1.3, 1.3));
    }

    /// Goes on for `seconds`. `stride` is to the right and ahead, `turn` to the left and up, each up to 1.
    pub(crate) fn advance(&mut self, built: &Built, stride: Vector2, turn: Vector2, seconds: f64) {
        self.turn(turn * TURN * seconds);
        let (sine, cosine) = self.look.x.sin_cos();
        let mut step =
            (Vector::new(cosine, sine, 0.0) * stride.x + Vector::new(-sine, cosine, 0.0) * stride.y) * PACE * seconds;
        // They slide along the first wall that they meet, and stop at a second.
        for is_last in [false, true] {
            let Some(way) = step.try_normalize(1e-9) else { break };
            let ahead = [HIGHEST_STEP, EYE_HEIGHT]
                .into_iter()
                .filter_map(|height| obstacle(built, self.feet + Vector::z() * height, way));
            let Some((_, normal)) = ahead.into_iter().find(|(distance, _)| *distance < step.norm() + SHOULDER) else {
                break;
            };
            let wall = normal.xy().try_normalize(1e-6).map_or(way, |level| level.push(0.0));
            step = if is_last { Vector::zeros() } else { step - wall * wall.dot(&step) };
        }
        self.feet += step;
        let knee = self.feet + Vector::z() * HIGHEST_STEP;
        self.feet.z =
            obstacle(built, knee, -Vector::z()).map_or(self.feet.z.min(0.0), |(distance, _)| knee.z - distance);
        let lag = self.feet.z + EYE_HEIGHT - self.eye.z;
        let rise = if lag.abs() < 1e-3 { lag } else { lag * (10.0 * seconds).min(1.0) };
        self.eye = Point::new(self.feet.x, self.feet.y, self.eye.z + rise);
    }
}

/// A walk begins in the largest room of the storey that is shown, looking the way that the view did.
pub(crate) fn begin_or_end(
    mut requests: MessageReader<Request>,
    (built, viewpoint, user): (Built, Res<Viewpoint>, User),
    (mut walk, mut notices): (ResMut<Walk>, ResMut<Notices>),
) {
    for _ in requests.read().filter(|request| **request == Request::ToggleWalk) {
        if walk.0.take().is_some() {
            continue;
        }
        let storey =
            user.shown_storey(&built, &viewpoint).or_else(|| built.layout_near(&viewpoint.focus)?.1.storeys.first());
        let room = storey.and_then(|storey| storey.rooms.iter().max_by(|a, b| a.area.total_cmp(&b.area)));
        let Some((storey, room)) = storey.zip(room) else {
            notices.warn("There is no room to walk in yet: close a body, and construct it");
            continue;
        };
        let (feet, right) = (Point::new(room.label.x, room.label.y, storey.level), viewpoint.frame.right);
        walk.0 = Some(Walker {
            feet,
            eye: feet + Vector::z() * EYE_HEIGHT,
            look: Vector2::new(right.y.atan2(right.x), 0.0),
        });
    }
}
