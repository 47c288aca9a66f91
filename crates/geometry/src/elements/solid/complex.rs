//! A box cut into convex cells. A plane cuts only the cells that it is asked to.
//!
//! Cells share facets and facets share vertices, by index. Every cut edge remembers its new vertex,
//! so the surface of any set of cells closes exactly, with no welding by distance.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Bounds, Brep, Plane, Point, Source, Vector, brep::ring_sides};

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
    bounds: Bounds,
    facets: SmallVec<[u32; 10]>,
    /// Once it is cut, the plane and the first of its two halves.
    cut: Option<(u32, u32)>,
}

/// The part of a plane that can matter: within `bounds` and behind all `sides`.
#[derive(Debug, Clone)]
pub(super) struct Window {
    pub bounds: Bounds,
    pub sides: SmallVec<[Plane; 4]>,
}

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
        let cells = [0, 6].map(|count| Cell { bounds, facets: (0..count).collect(), cut: None }).into();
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
        let mut cell = u32::from(self.cells[1].bounds.overlaps(&Bounds { min: *point, max: *point }));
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

    /// Cuts every cell that `plane` crosses within `window`.
    pub fn cut(&mut self, plane: u32, window: &Window) {
        let cutter = self.planes[plane as usize];
        let mut pending = vec![1];
        while let Some(index) = pending.pop().filter(|_| !self.is_full()) {
            let cell = &self.cells[index as usize];
            let thickness = cell.bounds.size().dot(&cutter.normal.abs()) / 2.0;
            if cutter.distance(&cell.bounds.center()).abs() >= thickness || !cell.bounds.overlaps(&window.bounds) {
                continue;
            }
            match cell.cut {
                Some((_, first)) => pending.extend([first, first + 1]),
                None if self.crosses(index, &cutter, window) => self.split(index, plane),
                None => {}
            }
        }
    }

    fn height(&self, plane: &Plane, vertex: u32) -> f64 {
        let distance = plane.distance(&self.vertices[vertex as usize]);
        if distance.abs() <= ON_PLANE { 0.0 } else { distance }
    }

    fn crosses(&self, cell: u32, plane: &Plane, window: &Window) -> bool {
        let (mut behind, mut ahead, mut passed) = (false, false, 0u32);
        for facet in self.facets_of(cell) {
            let mut last = facet.ring[facet.ring.len() - 1];
            let mut from = self.height(plane, last);
            for &vertex in &facet.ring {
                let to = self.height(plane, vertex);
                behind |= to < 0.0;
                ahead |= to > 0.0;
                if from <= 0.0 && to > 0.0 {
                    let point = self.point(last) + (self.point(vertex) - self.point(last)) * (from / (from - to));
                    for (bit, side) in window.sides.iter().enumerate() {
                        passed |= u32::from(side.distance(&point) <= 10.0 * ON_PLANE) << bit;
                    }
                }
                (last, from) = (vertex, to);
            }
        }
        behind && ahead && passed.count_ones() as usize == window.sides.len()
    }

    fn split(&mut self, cell: u32, plane: u32) {
        let cutter = self.planes[plane as usize];
        let mut halves: [SmallVec<[u32; 10]>; 2] = Default::default();
        let mut rim: SmallVec<[[u32; 2]; 12]> = SmallVec::new();
        for facet in self.cells[cell as usize].facets.clone() {
            let [behind, ahead] = self.split_facet(facet, &cutter);
            halves[1].extend(ahead);
            let Some(behind) = behind else { continue };
            halves[0].push(behind);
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
            let start = self.point(rim[0][0]);
            let mut bounds = Bounds { min: start, max: start };
            for &facet in &facets {
                let facet = &mut self.facets[facet as usize];
                facet.cells[usize::from(facet.cells[1] == cell)] = half;
                for &vertex in &facet.ring {
                    let point = &self.vertices[vertex as usize];
                    bounds = Bounds { min: bounds.min.inf(point), max: bounds.max.sup(point) };
                }
            }
            facets.push(self.facets.len() as u32 - 1);
            self.cells.push(Cell { bounds, facets, cut: None });
        }
        self.cells[cell as usize].facets = SmallVec::new();
        self.cells[cell as usize].cut = Some((plane, first));
    }

    /// The parts of a facet behind and in front of `cutter`.
    fn split_facet(&mut self, index: u32, cutter: &Plane) -> [Option<u32>; 2] {
        let facet = &self.facets[index as usize];
        let heights: SmallVec<[f64; 8]> = facet.ring.iter().map(|&vertex| self.height(cutter, vertex)).collect();
        if heights.iter().all(|&height| height <= 0.0) {
            return [Some(index), None];
        } else if heights.iter().all(|&height| height >= 0.0) {
            return [None, Some(index)];
        }
        let (plane, ring, cells) = (facet.plane, facet.ring.clone(), facet.cells);
        let (mut behind, mut ahead) = (Ring::new(), Ring::new());
        for (side, [from, to]) in ring_sides(&ring).zip(ring_sides(&heights)) {
            behind.extend((from <= 0.0).then_some(side[0]));
            ahead.extend((from >= 0.0).then_some(side[0]));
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
        [Some(index), Some(added)]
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
