//! Partitions, stairs and the names of rooms.

use geometry::{
    Plane, Point, Point2, Source, Vector, Vector2,
    brep::ring_sides,
    construct::{Flight, Room, Storey},
};
use model::{ItemId, Items, Part, Patch};
use scene::parts::{self, Partition, Stair, roof::Tier};

use super::{About, Family, Stroke, Tool};
use crate::{Addition, Device, Hand, NumberField, Quantity, context::ToolContext, press::Spot};

/// The names that are offered in turn.
const NAMES: [&str; 9] =
    ["Living room", "Kitchen", "Hall", "Bedroom", "Bathroom", "Study", "Dining room", "Store", "Landing"];
/// A partition or a name is put this many metres above its floor.
const WAIST_HEIGHT: f64 = 1.0;
/// What is aimed within the angle of this cosine of a wall's direction takes that direction.
const SQUARE: f64 = 0.97;
/// A stair that comes this near a wall, in metres, is put against it.
const AGAINST: f64 = 0.4;
/// A stair leaves this much floor beyond its top, if the room has it.
const LANDING: f64 = 0.9;

pub(crate) enum Interior {
    Partition,
    Stair,
    /// With the place of its name among [`NAMES`].
    Room(usize),
}

impl Interior {
    /// Aims at `point`. `along` is the way that a partition runs or a stair climbs; with none, the room decides.
    fn aim(&self, context: &mut ToolContext, point: Point, along: Option<Vector2>) {
        let Some((storey, room)) = context.room_at(&point) else {
            return context.hand.preview.readout = Some("Aim inside a closed building".into());
        };
        let longest = sides(room).map(|[from, to]| to - from).max_by(|a, b| a.norm().total_cmp(&b.norm()));
        let longest = longest.map_or(Vector2::x(), |side| side.normalize());
        let along = along.map(|along| squared(context, room, along));
        let spot = Point2::new(context.hand.rounded(point.x), context.hand.rounded(point.y));
        let at = |spot: Point2, height: f64| Point::new(spot.x, spot.y, storey.level + height);
        let part = match *self {
            Self::Partition => {
                let across = along.map_or(longest, |along| Vector2::new(along.y, -along.x) + Vector2::zeros());
                let partition = Partition::new(at(spot, WAIST_HEIGHT), across.push(0.0));
                let [before, behind] = [across, -across]
                    .map(|way| context.hand.units.length((gap(room, &spot, way) - partition.thickness / 2.0).max(0.0)));
                context.hand.preview.readout = Some(format!("{behind} and {before} from the walls"));
                Part::Partition(partition)
            }
            Self::Stair => {
                let ahead = || if gap(room, &spot, longest) >= gap(room, &spot, -longest) { longest } else { -longest };
                let stair = Stair::new(at(spot, 0.0), along.unwrap_or_else(ahead).push(0.0));
                Part::Stair(if context.hand.freehand { stair } else { fitted(stair, storey, room) })
            }
            Self::Room(name) => {
                context.hand.preview.readout = Some(format!("{}, {}", NAMES[name], context.hand.units.area(room.area)));
                Part::Room(parts::Room::new(at(room.label, WAIST_HEIGHT), NAMES[name]))
            }
        };
        context.hand.preview.building =
            context.built.layout_near(&point).and_then(|(shape, _)| shape.solid.building.as_deref()).map(str::to_owned);
        context.hand.preview.addition = Some(Addition::Part(part));
    }
}

fn sides(room: &Room) -> impl Iterator<Item = [Point2; 2]> {
    room.rings.iter().flat_map(|ring| ring_sides(ring))
}

/// `along`, or the direction along or across a wall of the room that is near it.
fn squared(context: &ToolContext, room: &Room, along: Vector2) -> Vector2 {
    let walls = sides(room).filter_map(|[from, to]| (to - from).try_normalize(0.5));
    let ways = walls.flat_map(|way| [way, -way, Vector2::new(way.y, -way.x), Vector2::new(-way.y, way.x)]);
    let nearest = ways.max_by(|a, b| a.dot(&along).total_cmp(&b.dot(&along)));
    nearest.filter(|way| way.dot(&along) > SQUARE && !context.hand.freehand).unwrap_or(along)
}

/// How far it is from `point` along the unit vector `way` to a wall that faces it; negative if that is just behind.
fn gap(room: &Room, point: &Point2, way: Vector2) -> f64 {
    let crossing = |[from, to]: [Point2; 2]| {
        let (side, arm) = (to - from, from - point);
        let (distance, share) = (arm.perp(&side) / way.perp(&side), arm.perp(&way) / way.perp(&side));
        (way.perp(&side) > 0.0 && (0.0..=1.0).contains(&share) && distance > -AGAINST).then_some(distance)
    };
    sides(room).filter_map(crossing).reduce(f64::min).unwrap_or(0.0)
}

/// `stair`, moved as little as will bring it into its room.
fn fitted(mut stair: Stair, storey: &Storey, room: &Room) -> Stair {
    let (ahead, run) =
        (stair.direction.xy(), Flight::new(&stair.asked(Source::Floor), stair.position, storey.height, 0).run());
    for aside in [Vector2::new(-ahead.y, ahead.x), Vector2::new(ahead.y, -ahead.x)] {
        let spare = gap(room, &stair.position.xy(), aside) - stair.width / 2.0;
        if spare < AGAINST {
            stair.position += aside.push(0.0) * spare;
            break;
        }
    }
    let [before, behind] = [ahead, -ahead].map(|way| gap(room, &stair.position.xy(), way));
    let short = (run + LANDING - before).min((before + behind - run) / 2.0 + run - before).min(behind);
    stair.position -= stair.direction * short.max(0.0);
    stair
}

impl Tool for Interior {
    fn about(&self, _: Device) -> About {
        let (name, key, hint) = match self {
            Self::Partition => (
                "partition",
                "Shift+W",
                "Draw a stroke on the floor, or click. It runs to the nearest walls. Up and down change the storey.",
            ),
            Self::Stair => ("stair", "Shift+T", "Draw a stroke from its foot, the way that it climbs."),
            Self::Room(_) => ("room", "Shift+N", "Click a room to name it."),
        };
        About::new(name, name, key, Family::Interior, hint)
    }

    /// A partition stands as the disc does, and a stair climbs the way that the disc looks.
    fn aim_disc(&mut self, context: &mut ToolContext, position: Point, normal: Vector) {
        let level = normal.xy().try_normalize(0.5);
        self.aim(
            context,
            position,
            level.map(|way| if matches!(self, Self::Partition) { Vector2::new(-way.y, way.x) } else { way }),
        );
    }

    fn stroke_start(&self, context: &ToolContext, pixel: Point2) -> Result<Spot, &'static str> {
        const OUTSIDE: &str = "Click the floor of a closed building";
        let level = context.hand.shown_storey(context.built, context.viewpoint).map_or(0.0, |storey| storey.level);
        let ray = context.viewpoint.ray(pixel);
        let point = ray.at(ray.hit_plane(&Plane { normal: Vector::z(), offset: level }).ok_or(OUTSIDE)?);
        context
            .room_at(&point)
            .map(|_| Spot { point, normal: Vector::z(), is_on_face: true, item: None, tier: Tier::Wall })
            .ok_or(OUTSIDE)
    }

    fn aim_stroke(&mut self, context: &mut ToolContext, stroke: &Stroke) {
        // A stroke for a partition often starts in a wall.
        let point = if matches!(self, Self::Partition) { stroke.middle() } else { stroke.start.point };
        self.aim(context, point, stroke.along.map(|along| along.xy()));
    }

    /// A room that has a name already gets the new one in its place.
    fn place(&mut self, context: &mut ToolContext) {
        let mut patch = Patch::default();
        if let (Self::Room(name), Some(Addition::Part(Part::Room(new)))) = (&mut *self, &context.hand.preview.addition)
        {
            let old = context.room_at(&new.position).and_then(|(_, room)| ItemId::of(room.source?));
            old.filter(|&id| context.document.item(id).is_some()).into_iter().for_each(|id| _ = patch.remove(id));
            *name = (*name + 1) % NAMES.len();
        }
        if context.place(patch).is_none() {
            context.notices.warn("Nothing was placed: aim inside a closed building");
        }
    }

    fn may_grab(&self, part: &Part) -> bool {
        matches!((self, part), (Self::Partition, Part::Partition(_)) | (Self::Stair, Part::Stair(_)))
    }

    fn reads_model(&self) -> bool {
        true
    }

    fn field(&self, hand: &Hand) -> NumberField {
        match *self {
            Self::Room(name) => NumberField::choice(Quantity::OfTool, "Next name", name, NAMES.to_vec()),
            Self::Partition | Self::Stair => NumberField::of_grid(hand),
        }
    }

    fn set_field(&mut self, value: f64) {
        if let Self::Room(name) = self {
            *name = value as usize % NAMES.len();
        }
    }
}
