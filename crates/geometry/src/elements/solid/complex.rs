//! A box cut into convex cells. A plane cuts only the cells that it is asked to.
//!
//! Cells share facets and facets share vertices, by index. Every cut edge remembers its new vertex,
//! so the surface of any set of cells closes exactly, with no welding by distance.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Bounds, Brep, Plane, Point, Source, Vector, brep::ring_sides, elements::region::Region};

/// A vertex this near a cutting plane is on it.
pub(super) const ON_PLANE: f64 = 2e-8;

/// The cell beyond the box.
pub(super) const BEYOND: u32 = 0;

/// The plane of the box's bottom, which looks down.
pub(super) const GROUND: u32 = 0;

/// Cutting stops at this many cells, which bounds time and memory.
const MOST_CELLS: usize = 600_000;

type Ring = SmallVec<[u32; 6]>;

/// A convex polygon between two cells, counter-clockwise about its plane's normal.
pub(super) struct Facet {
    pub plane: u32,
    pub ring: Ring,
    /// The cell behind it and the cell in front.
    pub cells: [u32; 2],
}

struct Cell {
    facets: SmallVec<[u32; 10]>,
    /// Once it is cut, the plane and the first of its two halves.
    cut: Option<(u32, u32)>,
}

/// The convex part of a plane that can matter.
type Window = SmallVec<[Point; 8]>;

pub(super) struct Complex {
    pub planes: Vec<Plane>,
    pub vertices: Vec<Point>,
    pub facets: Vec<Facet>,
    cells: Vec<Cell>,
    middles: FxHashMap<[u32; 2], u32>,
}

impl Complex {
    /// One cell, whose six planes come first.
    pub fn new(bounds: Bounds) -> Self {
        let block = Brep::block(bounds, Source::Floor);
        let normals = [-Vector::z(), Vector::z(), -Vector::y(), Vector::y(), -Vector::x(), Vector::x()];
        let sides = || block.faces.iter().zip(normals);
        let planes = sides().map(|(face, normal)| Plane::through(&block.vertices[face.outer[0]], normal)).collect();
        let facets = (0..).zip(&block.faces).map(|(plane, face)| Facet {
            plane,
            ring: face.outer.iter().map(|&vertex| vertex as u32).collect(),
            cells: [1, BEYOND],
        });
        let cells = [0, 6].map(|count| Cell { facets: (0..count).collect(), cut: None }).into();
        Self { planes, facets: facets.collect(), vertices: block.vertices, cells, middles: FxHashMap::default() }
    }

    pub fn add_plane(&mut self, plane: Plane) -> u32 {
        self.planes.push(plane);
        self.planes.len() as u32 - 1
    }

    /// One more than the highest index of a cell.
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn is_full(&self) -> bool {
        self.cells.len() >= MOST_CELLS
    }

    pub fn point(&self, vertex: u32) -> Point {
        self.vertices[vertex as usize]
    }

    pub fn corners<'a>(&'a self, facet: &'a Facet) -> impl Iterator<Item = Point> + Clone + 'a {
        facet.ring.iter().map(|&vertex| self.point(vertex))
    }

    pub fn facets_of(&self, cell: u32) -> impl Iterator<Item = &Facet> {
        self.cells[cell as usize].facets.iter().map(|&facet| &self.facets[facet as usize])
    }

    /// A cell that holds `point`.
    pub fn cell_at(&self, point: &Point) -> u32 {
        let mut cell = u32::from(self.planes[..6].iter().all(|side| side.distance(point) <= 0.0));
        while let Some((plane, first)) = self.cells[cell as usize].cut {
            cell = first + u32::from(self.planes[plane as usize].distance(point) > 0.0);
        }
        cell
    }

    /// Adds the vertices along an edge to `path`, all but the last.
    pub fn walk(&self, [from, to]: [u32; 2], path: &mut Vec<u32>) {
        if let Some(&middle) = self.middles.get(&[from.min(to), from.max(to)]) {
            self.walk([from, middle], path);
            self.walk([middle, to], path);
        } else {
            path.push(from);
        }
    }

    /// Cuts every cell that `plane` crosses behind all of `limits`.
    ///
    /// That window is handed down the tree of earlier cuts, and each takes its share.
    pub fn cut(&mut self, plane: u32, limits: impl IntoIterator<Item = Plane>) {
        let cutter = self.planes[plane as usize];
        let extent = self.planes[..6].iter().map(|side| side.offset.abs()).fold(0.0, f64::max);
        let window = Region::behind_all(cutter, extent, limits.into_iter().chain(self.planes[..6].iter().copied()));
        let mut pending: Vec<(u32, Window)> = vec![(1, window.points().collect())];
        while let Some((mut cell, mut window)) = pending.pop().filter(|_| !self.is_full()) {
            while let Some((earlier, first)) = self.cells[cell as usize].cut.filter(|_| !window.is_empty()) {
                let earlier = &self.planes[earlier as usize];
                let heights = window.iter().map(|point| earlier.distance(point));
                let (low, high) = heights.fold((0.0_f64, 0.0_f64), |(low, high), at| (low.min(at), high.max(at)));
                match (low < -ON_PLANE, high > ON_PLANE) {
                    (true, true) => pending.push((first + 1, part_window(&mut window, earlier))),
                    (false, false) => window.clear(),
                    _ => {}
                }
                cell = first + u32::from(low >= -ON_PLANE);
            }
            if !window.is_empty() && self.crosses(cell, &cutter) {
                self.split(cell, plane);
            }
        }
    }

    fn height(&self, plane: &Plane, vertex: u32) -> f64 {
        let distance = plane.distance(&self.vertices[vertex as usize]);
        if distance.abs() <= ON_PLANE { 0.0 } else { distance }
    }

    fn crosses(&self, cell: u32, plane: &Plane) -> bool {
        let (mut behind, mut ahead) = (false, false);
        for facet in self.facets_of(cell) {
            for &vertex in &facet.ring {
                let height = self.height(plane, vertex);
                (behind, ahead) = (behind || height < 0.0, ahead || height > 0.0);
            }
            if behind && ahead {
                return true;
            }
        }
        false
    }

    fn split(&mut self, cell: u32, plane: u32) {
        let cutter = self.planes[plane as usize];
        let mut halves: [SmallVec<[u32; 10]>; 2] = Default::default();
        let mut rim: SmallVec<[[u32; 2]; 12]> = SmallVec::new();
        for facet in self.cells[cell as usize].facets.clone() {
            let ([behind, ahead], touches) = self.split_facet(facet, &cutter);
            if let Some(ahead) = ahead {
                halves[1].push(ahead);
            }
            let Some(behind) = behind else { continue };
            halves[0].push(behind);
            if !touches {
                continue;
            }
            let Facet { ring, cells, .. } = &self.facets[behind as usize];
            for [from, to] in ring_sides(ring) {
                if self.height(&cutter, from) == 0.0 && self.height(&cutter, to) == 0.0 {
                    let side = if cells[0] == cell { [to, from] } else { [from, to] };
                    match rim.iter().position(|&other| other == [side[1], side[0]]) {
                        Some(twin) => drop(rim.swap_remove(twin)),
                        None => rim.push(side),
                    }
                }
            }
        }
        // A cell so thin that its section is no single loop stays whole.
        let Some(ring) = chain(&rim) else { return };
        let first = self.cells.len() as u32;
        self.facets.push(Facet { plane, ring, cells: [first, first + 1] });
        for (half, mut facets) in (first..).zip(halves) {
            for &facet in &facets {
                let facet = &mut self.facets[facet as usize];
                facet.cells[usize::from(facet.cells[1] == cell)] = half;
            }
            facets.push(self.facets.len() as u32 - 1);
            self.cells.push(Cell { facets, cut: None });
        }
        self.cells[cell as usize].facets = SmallVec::new();
        self.cells[cell as usize].cut = Some((plane, first));
    }

    /// The parts of a facet behind and in front of `cutter`, and whether it touches that.
    fn split_facet(&mut self, index: u32, cutter: &Plane) -> ([Option<u32>; 2], bool) {
        let facet = &self.facets[index as usize];
        let heights = facet.ring.iter().map(|&vertex| self.height(cutter, vertex));
        let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        if high <= 0.0 {
            return ([Some(index), None], high == 0.0);
        } else if low >= 0.0 {
            return ([None, Some(index)], low == 0.0);
        }
        let (plane, ring, cells) = (facet.plane, Ring::from_slice(&facet.ring), facet.cells);
        let (mut behind, mut ahead) = (Ring::new(), Ring::new());
        for side in ring_sides(&ring) {
            let (from, to) = (self.height(cutter, side[0]), self.height(cutter, side[1]));
            if from <= 0.0 {
                behind.push(side[0]);
            }
            if from >= 0.0 {
                ahead.push(side[0]);
            }
            if from * to < 0.0 {
                let middle = self.crossing(if from < 0.0 { side } else { [side[1], side[0]] }, cutter);
                behind.push(middle);
                ahead.push(middle);
            }
        }
        let added = self.facets.len() as u32;
        self.facets[index as usize].ring = behind;
        self.facets.push(Facet { plane, ring: ahead, cells });
        for cell in cells.into_iter().filter(|&cell| cell != BEYOND) {
            self.cells[cell as usize].facets.push(added);
        }
        ([Some(index), Some(added)], true)
    }

    /// The vertex where `cutter` crosses an edge that runs from behind it to in front.
    fn crossing(&mut self, [low, high]: [u32; 2], cutter: &Plane) -> u32 {
        let fresh = self.vertices.len() as u32;
        let middle = *self.middles.entry([low.min(high), low.max(high)]).or_insert(fresh);
        if middle == fresh {
            let (from, to) = (self.height(cutter, low), self.height(cutter, high));
            self.vertices.push(self.point(low) + (self.point(high) - self.point(low)) * (from / (from - to)));
            return fresh;
        }
        let (passed, found) = match self.height(cutter, middle) {
            0.0 => return middle,
            ..0.0 => (low, self.crossing([middle, high], cutter)),
            _ => (high, self.crossing([low, middle], cutter)),
        };
        // The caller is about to make this edge, which runs through `middle`.
        self.middles.entry([passed.min(found), passed.max(found)]).or_insert(middle);
        found
    }
}

/// Keeps the part of `window` behind `plane`, and returns the part in front.
fn part_window(window: &mut Window, plane: &Plane) -> Window {
    let (mut behind, mut ahead) = (Window::new(), Window::new());
    let mut last = window[window.len() - 1];
    let mut from = plane.distance(&last);
    for &point in window.iter() {
        let to = plane.distance(&point);
        if (from < 0.0) != (to < 0.0) {
            let middle = last + (point - last) * (from / (from - to));
            behind.push(middle);
            ahead.push(middle);
        }
        if to < 0.0 { &mut behind } else { &mut ahead }.push(point);
        (last, from) = (point, to);
    }
    *window = behind;
    ahead
}

/// The ring that `sides` make, if they make exactly one.
fn chain(sides: &[[u32; 2]]) -> Option<Ring> {
    let mut ring = Ring::from_slice(&sides.first()?[..1]);
    loop {
        let next = sides.iter().find(|side| Some(&side[0]) == ring.last())?[1];
        if ring.contains(&next) {
            return (next == ring[0] && ring.len() == sides.len() && ring.len() >= 3).then_some(ring);
        }
        ring.push(next);
    }
}
