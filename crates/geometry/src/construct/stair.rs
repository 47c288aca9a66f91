//! Straight flights, with their wells.

use super::{Flight, Stair, exact::Side, site::Site, tree::Fill};
use crate::{Point, Point2, Problem, Vector, brep::ring_sides};

/// The highest riser, and the depth of a tread, in metres.
const RISER: f64 = 0.18;
const GOING: f64 = 0.25;
/// From the inner corners of the steps straight down to the underside.
const WAIST: f64 = 0.25;
/// The well leaves this much room over the steps, and a lower ceiling gets a warning.
const CLEAR_HEIGHT: f64 = 2.0;
/// A flight may touch a wall, so what comes less far than this into it is no obstacle.
const TOUCH: f64 = 2e-3;

impl Flight {
    /// The flight from `foot` that climbs `height`.
    pub fn new(stair: &Stair, foot: Point, height: f64, storey: usize) -> Self {
        let risers = (height / RISER - 1e-9).ceil().max(1.0);
        let Stair { source, direction, width, .. } = *stair;
        Self { source, storey, foot, direction, width, risers: risers as usize, riser: height / risers, going: GOING }
    }

    /// Its length in plan. The last tread is level with the floor above.
    pub fn run(&self) -> f64 {
        self.risers as f64 * self.going
    }

    /// The point in plan that is `along` from its foot, and `aside` to the left.
    pub fn place(&self, along: f64, aside: f64) -> Point2 {
        (self.foot + self.direction * along + Vector::z().cross(&self.direction) * aside).xy()
    }

    /// Its corners in plan, counter-clockwise from the right of its foot.
    pub fn outline(&self) -> [Point2; 4] {
        let (run, half) = (self.run(), self.width / 2.0);
        [(0.0, -half), (run, -half), (run, half), (0.0, half)].map(|(along, aside)| self.place(along, aside))
    }

    /// How far from its foot the well begins.
    pub fn well(&self, floor: f64) -> f64 {
        ((self.risers as f64 - (floor + CLEAR_HEIGHT) / self.riser).floor().max(0.0)) * self.going
    }
}

impl Site {
    pub fn add_stair(&mut self, stair: &Stair) {
        let position = stair.position - self.origin;
        let is_inside = |z: f64| self.skin.holds(&self.body, &Point::new(position.x, position.y, z));
        let Some(index) = self.storey_at(position.z).filter(|_| is_inside(position.z + 0.1)) else { return };
        self.used.push(stair.source);
        let (storey, above) = (&self.storeys[index], self.storeys.get(index + 1));
        let flight = Flight::new(stair, Point::new(position.x, position.y, storey.level), storey.height, index);
        let (level, has_level_above) = (storey.level, above.is_some_and(|above| above.number == storey.number + 1));
        let outline = flight.outline().map(|corner| Point::from(corner.coords.push(level)) + self.origin);
        let problem =
            |cause: String| Problem { marks: ring_sides(&outline).collect(), ..Problem::about(stair.source, cause) };
        if !has_level_above {
            return self.warnings.push(problem("does not fit: there is no storey above it".into()));
        }

        let top = self.storeys[index + 1].level;
        let [floor, landing] = [self.tree.exact.level(level).flipped(), self.tree.exact.level(top)];
        let mut body = self.stretch(&flight, [TOUCH, flight.run() - TOUCH], TOUCH).to_vec();
        let mut headroom = body.clone();
        body.extend([floor, landing, self.slope(&flight, flight.riser), self.slope(&flight, -WAIST).flipped()]);
        let is_obstacle = |fill: Fill| !matches!(fill, Fill::Air | Fill::Slab(_));
        if let Some(fill) = self.tree.find(&body, is_obstacle) {
            let obstacle = match fill {
                Fill::Partition(_) => "a partition",
                Fill::Stair(_) => "another stair",
                Fill::Shell(layer) if self.skin.layers[layer].is_roof => "the roof",
                _ => "a wall",
            };
            let (run, width) = (flight.run(), flight.width);
            return self
                .warnings
                .push(problem(format!("does not fit: it needs {run:.2} by {width:.2} m, and runs into {obstacle}")));
        }
        headroom.extend([self.slope(&flight, flight.riser).flipped(), self.slope(&flight, CLEAR_HEIGHT - WAIST)]);
        if self.tree.find(&headroom, is_obstacle).is_some() {
            self.warnings
                .push(problem(format!("has less than {CLEAR_HEIGHT} m of headroom; move it, or what is above it")));
        }

        let well = self.stretch(&flight, [flight.well(self.sizes.floor), flight.run()], 0.0);
        self.tree.paint(&well, |fill| fill == Fill::Slab(index + 1), Fill::Air);
        let (number, soffit) = (self.flights.len(), self.slope(&flight, -WAIST).flipped());
        for step in super::storeys::middles_first(flight.risers) {
            let tread = if step + 1 == flight.risers { top } else { level + (step + 1) as f64 * flight.riser };
            let [left, right, front, back] =
                self.stretch(&flight, [step, step + 1].map(|count| count as f64 * flight.going), 0.0);
            let sides = [left, right, floor, soffit, front, back, self.tree.exact.level(tread)];
            self.tree.paint(&sides, |fill| fill == Fill::Air, Fill::Stair(number));
        }
        self.flights.push(flight);
    }

    /// The upright sides round a stretch of a flight, which is narrowed by `inset` on either side.
    fn stretch(&mut self, flight: &Flight, [from, to]: [f64; 2], inset: f64) -> [Side; 4] {
        let (along, left, half) = (flight.direction, Vector::z().cross(&flight.direction), flight.width / 2.0 - inset);
        [(left, half), (-left, half), (-along, -from), (along, to)]
            .map(|(way, reach)| self.tree.exact.side(&(flight.foot + way * reach), &way))
    }

    /// The plane that is `height` over the inner corners of the steps, looking up.
    fn slope(&mut self, flight: &Flight, height: f64) -> Side {
        let normal = (Vector::z() * flight.going - flight.direction * flight.riser).normalize();
        self.tree.exact.side(&(flight.foot + Vector::z() * height), &normal)
    }
}
