//! Levels, their slabs, and the rooms on them.

use super::{
    Brief, HEADROOM, MOST_STOREYS, Room, Storey,
    boundary::weld,
    cell::{NOWHERE, Polygon},
    site::Site,
    tree::Fill,
};
use crate::{
    Brep, Point, Point2, Problem, Source,
    brep::ring_sides,
    planar,
    tolerance::{COINCIDENT, SURVEY},
};

/// A space with less floor than this, in square metres, is a flue or a gap, and no room.
const LEAST_ROOM: f64 = 0.5;
/// A point this far below a level, in metres, is still on it.
const ON_FLOOR: f64 = 0.05;
/// A label's place is chosen among this many points along each side of a room.
const LABEL_STEPS: usize = 9;

/// The place among `storeys` of the one that holds height `z`.
pub fn storey_at(storeys: &[Storey], z: f64) -> Option<usize> {
    storeys.partition_point(|storey| storey.level <= z + ON_FLOOR).checked_sub(1)
}

/// The order in which to divide space by `count` things in a row, so that the tree stays shallow: middles first.
pub(super) fn middles_first(count: usize) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by_key(|&place| (place + 1).reverse_bits());
    order
}

impl Site {
    /// Finds the levels that have headroom, and lays a slab under each but the lowest.
    pub fn lay_slabs(&mut self, brief: &Brief) {
        let height = |number: usize| brief.heights.get(number).copied().unwrap_or(brief.storey);
        let top = self.mass.bounds().map_or(self.base, |bounds| bounds.max.z);
        let mut levels = vec![self.base];
        while let Some(next) =
            levels.last().map(|last| last + height(levels.len() - 1)).filter(|next| next + HEADROOM < top)
        {
            if levels.len() == MOST_STOREYS {
                self.warnings.push(
                    self.problem(format!("has more than {MOST_STOREYS} storeys, and gets no floors above those")),
                );
                break;
            }
            // Sums of decimals drift.
            levels.push((next * 1e9).round() / 1e9);
        }
        for (number, section) in self.sections(&levels).into_iter().enumerate() {
            let net_area: f64 =
                section.iter().map(|(_, part)| part.measure(&self.tree.exact, &Point::origin()).0).sum();
            if net_area >= LEAST_ROOM {
                let (level, gross_area) = (levels[number], section_area(&self.mass, levels[number] + HEADROOM));
                let (name, mut rooms) = (String::new(), self.rooms_in(&section));
                rooms.retain(|room| room.area >= LEAST_ROOM);
                let net_area = rooms.iter().fold(0.0, |sum, room| sum + room.area);
                let storey = Storey { number, name, level, height: height(number), gross_area, net_area, rooms };
                self.storeys.extend((net_area > 0.0).then_some(storey));
            }
        }
        for index in middles_first(self.storeys.len()) {
            let Storey { number: 1.., level, .. } = self.storeys[index] else { continue };
            let sides = [self.tree.exact.level(level), self.tree.exact.level(level - self.sizes.floor).flipped()];
            self.tree.paint(&sides, |fill| fill == Fill::Air, Fill::Slab(index));
        }
    }

    /// For each of the rising `levels`, where the air is that has headroom over it.
    fn sections(&mut self, levels: &[f64]) -> Vec<Vec<(usize, Polygon)>> {
        let mut sections = vec![Vec::new(); levels.len()];
        for leaf in self.tree.leaves_of(|fill| fill == Fill::Air) {
            let [low, high] = self.tree.cell(leaf).heights(&self.tree.exact);
            let first = levels.partition_point(|level| level + HEADROOM < low - COINCIDENT);
            for (number, level) in
                levels.iter().enumerate().skip(first).take_while(|(_, level)| *level + HEADROOM <= high + COINCIDENT)
            {
                let (side, cell) = (self.tree.exact.level(level + HEADROOM), self.tree.cell(leaf).clone());
                let below = cell.within(&mut self.tree.exact, &[side]).into_iter().flat_map(|cell| cell.0);
                sections[number]
                    .extend(below.filter(|face| face.side == side).map(|top| (0, Polygon { across: NOWHERE, ..top })));
            }
        }
        sections
    }

    /// From west to east, and then from south to north.
    fn rooms_in(&self, section: &[(usize, Polygon)]) -> Vec<Room> {
        let plan = weld(&self.tree.exact, section, COINCIDENT);
        let room = |face: &crate::Face| {
            let rings = face.rings().map(|ring| ring.iter().map(|&vertex| plan.vertices[vertex].xy()).collect());
            let (name, label) = Default::default();
            Room { source: None, name, area: plan.area_vector(face).z, rings: rings.collect(), label }
        };
        let mut rooms = Vec::from_iter(plan.faces.iter().map(room).filter(|room| room.area >= SURVEY * SURVEY));
        rooms.sort_by_cached_key(|room| {
            <[i64; 2]>::from(room.extent()[0].coords.map(|part| (part * 1e3).round() as i64))
        });
        rooms
    }

    /// Finds the rooms again, now that there are partitions.
    pub fn divide_rooms(&mut self) {
        let levels = Vec::from_iter(self.storeys.iter().map(|storey| storey.level));
        for (index, section) in self.sections(&levels).into_iter().enumerate() {
            let mut rooms = self.rooms_in(&section);
            // A cupboard that is cut off a room counts, however small.
            let was_room =
                |room: &Room| self.storeys[index].rooms.iter().any(|old| old.clearance(&room.rings[0][0]) > -SURVEY);
            rooms.retain(|room| room.area >= LEAST_ROOM || was_room(room));
            self.storeys[index].rooms = rooms;
        }
    }

    pub fn storey_at(&self, z: f64) -> Option<usize> {
        storey_at(&self.storeys, z)
    }

    /// The storey that holds `position`, and a leaf of its air that is there, or straight above or below.
    pub fn air_at(&self, position: &Point) -> Option<(usize, u32)> {
        let index = self.storey_at(position.z)?;
        let level = self.storeys[index].level;
        let over_floor = |height: f64| Point::new(position.x, position.y, level + height);
        let is_inside = position.z < level + HEADROOM || self.skin.holds(&self.body, position);
        let probes = [over_floor(1.0), over_floor(ON_FLOOR), over_floor((position.z - level).max(ON_FLOOR))];
        let leaf =
            probes.iter().map(|probe| self.tree.leaf_at(probe)).find(|&leaf| self.tree.fill(leaf) == Fill::Air)?;
        is_inside.then_some((index, leaf))
    }

    /// Gives each room the first of `names` that is in it. One under a low ceiling goes to the nearest room.
    pub fn name_rooms(&mut self, names: &[(Source, Point)]) {
        for &(source, position) in names {
            let position = position - self.origin;
            let Some((storey, _)) = self.air_at(&position) else { continue };
            let rooms = self.storeys[storey].rooms.iter_mut();
            let Some(room) = rooms.max_by(|a, b| a.clearance(&position.xy()).total_cmp(&b.clearance(&position.xy())))
            else {
                continue;
            };
            self.used.push(source);
            if let Some(first) = room.source.replace(room.source.unwrap_or(source)) {
                let cause = format!("is in the space that {first} names; move it, or put a partition between them");
                self.warnings
                    .push(Problem { marks: vec![[position + self.origin; 2]], ..Problem::about(source, cause) });
            }
        }
    }

    /// Puts each room's label where there is most room, clear of the stairs.
    pub fn place_labels(&mut self) {
        for (index, storey) in self.storeys.iter_mut().enumerate() {
            let flights = self.flights.iter().filter(|flight| flight.storey == index || flight.storey + 1 == index);
            let flights = Vec::from_iter(flights.map(|flight| vec![flight.outline().to_vec()]));
            for room in &mut storey.rooms {
                let [low, high] = room.extent();
                let share = |step: usize| (step as f64 + 0.5) / LABEL_STEPS as f64;
                let grid = (0..LABEL_STEPS.pow(2)).map(|step| {
                    low + (high - low)
                        .component_mul(&crate::Vector2::new(share(step % LABEL_STEPS), share(step / LABEL_STEPS)))
                });
                let rated = grid.map(|point| {
                    let free =
                        flights.iter().map(|rings| -clearance(rings, &point)).fold(room.clearance(&point), f64::min);
                    (free - 0.05 * (point - low.lerp(&high, 0.5)).norm(), point)
                });
                room.label = rated.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(low, |best| best.1);
            }
        }
    }
}

impl Room {
    /// How far `point` is from the nearest wall; negative outside the room.
    pub fn clearance(&self, point: &Point2) -> f64 {
        clearance(&self.rings, point)
    }

    /// The south-west and north-east corners of the rectangle round it.
    pub fn extent(&self) -> [Point2; 2] {
        self.rings[0].iter().fold([self.rings[0][0]; 2], |[low, high], point| [low.inf(point), high.sup(point)])
    }
}

fn clearance(rings: &[Vec<Point2>], point: &Point2) -> f64 {
    let sides = || rings.iter().flat_map(|ring| ring_sides(ring));
    let gap = |[a, b]: [Point2; 2]| {
        let share = (point - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE);
        (a.lerp(&b, share.clamp(0.0, 1.0)) - point).norm_squared()
    };
    sides().map(gap).fold(f64::INFINITY, f64::min).sqrt() * if planar::encloses(sides(), point) { 1.0 } else { -1.0 }
}

/// The area of a closed body's section just below height `z`.
fn section_area(body: &Brep, z: f64) -> f64 {
    let (mut area, mut ends) = (0.0, [Vec::new(), Vec::new()]);
    for face in &body.faces {
        for [from, to] in face.sides().map(|side| side.map(|vertex| body.vertices[vertex])) {
            if (from.z < z) != (to.z < z) {
                ends[usize::from(from.z < z)]
                    .push(from.lerp(&to, (z - from.z) / (to.z - from.z)).xy() - body.vertices[0].xy());
            }
        }
        // The ends on one face are in line, so any pairing gives the same sum.
        let [down, up] = &mut ends;
        area += down.drain(..).zip(up.drain(..)).map(|(start, end)| start.perp(&end)).sum::<f64>() / 2.0;
    }
    area
}
