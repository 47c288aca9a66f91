//! Reaches any point in space with a flat pointer, one axis at a time.
//!
//! A spot on the screen is a whole line of points in space. So the pointer moves from a known point
//! along one of six directions, a click fixes a waypoint, and a second click on the same spot makes a vertex.

use crate::{Frame, Point, Point2, Vector, tolerance::COINCIDENT};

/// The direction to the eye: the scene is turned by −45° and tilted by 35.26°.
pub fn view() -> Vector {
    Vector::new(1.0, -1.0, 1.0).normalize()
}

/// Where a point appears. X runs 30° down to the right, Y 30° up, and each axis is 0.816 of its length.
pub fn project(point: &Point) -> Point2 {
    Frame::facing(&view()).flatten(point)
}

/// What a click did.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Click {
    /// The path got longer.
    Waypoint,
    /// The path ended in a vertex.
    Vertex {
        /// The vertex before it in the chain, to which an edge is due.
        from: Option<Point>,
        /// The new vertex.
        at: Point,
    },
    /// The chain of edges is finished.
    Finished,
}

/// The state of an isometric sketch.
#[derive(Debug, Clone)]
pub struct Sketcher {
    step: f64,
    /// The vertices made since the chain began.
    chain: Vec<Point>,
    /// The last vertex or first click, then the waypoints.
    path: Vec<Point>,
    /// Whether the last click made a vertex.
    has_committed: bool,
    /// The points that the pointer may mean, likeliest first. There is always one.
    candidates: Vec<Point>,
    chosen: usize,
}

impl Default for Sketcher {
    fn default() -> Self {
        Self {
            step: 1.0,
            chain: Vec::new(),
            path: Vec::new(),
            has_committed: false,
            candidates: vec![Point::origin()],
            chosen: 0,
        }
    }
}

impl Sketcher {
    /// The spacing of the guide grid.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// Sets the spacing of the guide grid, from a millimetre to a kilometre.
    pub fn set_step(&mut self, step: f64) {
        self.step = if step.is_nan() { self.step } else { step.clamp(1e-3, 1e3) };
    }

    /// The point that a click would take.
    pub fn cursor(&self) -> Point {
        self.candidates[self.chosen]
    }

    /// How many points the pointer may mean.
    pub fn choices(&self) -> usize {
        self.candidates.len()
    }

    /// The last vertex or first click, then the waypoints since.
    pub fn path(&self) -> &[Point] {
        &self.path
    }

    /// The vertex from which the next edge would run.
    pub fn start(&self) -> Option<Point> {
        self.chain.last().copied()
    }

    /// Moves the pointer to a spot of the projection. It catches any of `vertices` that appear within `reach`.
    pub fn aim(&mut self, pointer: Point2, vertices: impl IntoIterator<Item = Point>, reach: f64) {
        let gap = |point: &Point| (project(point) - pointer).norm();
        let free = self.path.last().map_or_else(|| self.on_ground(pointer), |last| self.along_an_axis(last, pointer));
        let known = self.path.last().copied().into_iter().chain(vertices);
        let mut candidates: Vec<Point> = known.filter(|point| gap(point) <= reach).collect();
        let is_on_an_axis = |point: &Point| {
            self.path
                .last()
                .is_some_and(|last| (point - last).iter().filter(|part| part.abs() > COINCIDENT).count() <= 1)
        };
        if candidates.is_empty() || gap(&free) <= reach {
            candidates.push(free);
        }
        // A point along an axis from here beats one that merely hides behind it; then the nearer to the eye wins.
        let is_new = |point: &Point| {
            self.path.is_empty() && *point == free && candidates.iter().filter(|other| **other == free).count() == 1
        };
        let rank = |point: &Point| {
            (!is_on_an_axis(point), is_new(point), (gap(point) / COINCIDENT).round(), -view().dot(&point.coords))
        };
        let mut ranked = candidates.clone();
        ranked.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        ranked.dedup_by(|a, b| (*a - *b).norm() <= COINCIDENT);
        if ranked != self.candidates {
            (self.candidates, self.chosen) = (ranked, 0);
        }
    }

    /// Takes the next of the points that appear at the pointer.
    pub fn cycle(&mut self) {
        self.chosen = (self.chosen + 1) % self.candidates.len();
    }

    /// Moves the cursor one step along an axis. A change of axis leaves a waypoint.
    pub fn nudge(&mut self, direction: Vector) {
        let cursor = self.cursor();
        if self.path.last().is_some_and(|last| (cursor - last).cross(&direction).norm() > COINCIDENT) {
            self.path.push(cursor);
        }
        self.point_at(cursor + direction * self.step);
    }

    /// Puts the cursor `length` from the last waypoint, the way that it points. Returns whether it points anywhere.
    pub fn set_length(&mut self, length: f64) -> bool {
        let leg = self.path.last().and_then(|&last| Some((last, (self.cursor() - last).try_normalize(COINCIDENT)?)));
        leg.filter(|_| length.is_finite()).map(|(last, direction)| self.point_at(last + direction * length)).is_some()
    }

    /// Takes the cursor. If this begins a chain and `is_a_vertex` already, edges run from it at once.
    pub fn click(&mut self, is_a_vertex: bool) -> Click {
        let at = self.cursor();
        self.point_at(at);
        if self.path.last().is_none_or(|last| (last - at).norm() > COINCIDENT) {
            self.chain.extend((self.path.is_empty() && is_a_vertex).then_some(at));
            self.path.push(at);
            self.has_committed = false;
            return Click::Waypoint;
        }
        if self.has_committed && self.path.len() == 1 {
            self.finish();
            return Click::Finished;
        }
        let from = self.start().filter(|start| (start - at).norm() > COINCIDENT);
        self.chain.extend((from.is_some() || self.chain.is_empty()).then_some(at));
        (self.path, self.has_committed) = (vec![at], true);
        Click::Vertex { from, at }
    }

    /// Takes back the last waypoint or, with none left, the last vertex. Returns the edge that ended in that vertex.
    pub fn step_back(&mut self) -> Option<[Point; 2]> {
        self.path.pop();
        let undone = if self.path.is_empty() { self.chain.pop() } else { None };
        if self.path.is_empty() {
            self.path.extend(self.start());
        }
        self.has_committed = false;
        self.point_at(self.path.last().copied().unwrap_or(self.cursor()));
        Some([self.start()?, undone?])
    }

    /// Ends the chain, so that the next click starts another.
    pub fn finish(&mut self) {
        (self.chain, self.path, self.has_committed) = (Vec::new(), Vec::new(), false);
    }

    /// Starts a chain at a vertex.
    pub fn start_at(&mut self, vertex: Point) {
        (self.chain, self.path, self.has_committed) = (vec![vertex], vec![vertex], true);
        self.point_at(vertex);
    }

    fn point_at(&mut self, point: Point) {
        (self.candidates, self.chosen) = (vec![point + Vector::zeros()], 0);
    }

    fn whole_steps(&self, length: f64) -> f64 {
        (length / self.step).round() * self.step + 0.0
    }

    fn on_ground(&self, pointer: Point2) -> Point {
        let Frame { right, up } = Frame::facing(&view());
        let spot = right * pointer.x + up * pointer.y;
        let ground = spot - view() * (spot.z / view().z);
        Point::new(self.whole_steps(ground.x), self.whole_steps(ground.y), 0.0)
    }

    fn along_an_axis(&self, from: &Point, pointer: Point2) -> Point {
        let offset = pointer - project(from);
        let travel = Vector::from_fn(|axis, _| {
            let seen = project(&Vector::ith(axis, 1.0).into()).coords;
            offset.dot(&seen) / seen.norm_squared()
        });
        let axis = travel.iamax();
        from + Vector::ith(axis, self.whole_steps(travel[axis]))
    }
}
