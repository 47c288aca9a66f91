//! A box cut into convex cells. A plane cuts only the cells that it is asked to.
//!
//! Cells share facets and facets share edges, by index. Every cut edge remembers its halves,
//! so the surface of any set of cells closes exactly, with no welding by distance.

use smallvec::SmallVec;

use crate::{Bounds, Brep, Plane, Point, Source, Vector, brep::ring_sides, elements::region::Region};

/// A vertex this near a cutting plane is on it.
pub(super) const ON_PLANE: f64 = 2e-8;

/// The cell beyond the box.
pub(super) const BEYOND: u32 = 0;

/// The plane of the box's bottom, which looks down.
pub(super) const GROUND: u32 = 0;

/// Cutting stops at this many cells, which bounds time and memory.
const MOST_CELLS: usize = 1_200_000;

/// A vertex of a facet, and the edge that runs from it to the next.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub vertex: u32,
    pub edge: u32,
}

type Ring = SmallVec<[Corner; 5]>;

#[derive(Clone, Copy)]
struct Edge {
    start: u32,
    /// Once it is cut, the vertex between its halves, and those, beginning at `start`.
    middle: u32,
    halves: [u32; 2],
}

const UNCUT: u32 = u32::MAX;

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
    edges: Vec<Edge>,
}

impl Complex {
    /// One cell, whose six planes come first.
    pub fn new(bounds: Bounds) -> Self {
        let block = Brep::block(bounds, Source::Floor);
        let normals = [-Vector::z(), Vector::z(), -Vector::y(), Vector::y(), -Vector::x(), Vector::x()];
        let sides = || block.faces.iter().zip(normals);
        let planes = sides().map(|(face, normal)| Plane::through(&block.vertices[face.outer[0]], normal)).collect();
        // The edge between the block's vertices a < b is number 8a + b.
        let edges = (0..64).map(|edge| Edge { start: edge / 8, middle: UNCUT, halves: [0; 2] }).collect();
        let corner =
            |[from, to]: [usize; 2]| Corner { vertex: from as u32, edge: (8 * from.min(to) + from.max(to)) as u32 };
        let facets = (0..).zip(&block.faces).map(|(plane, face)| Facet {
            plane,
            ring: face.sides().map(corner).collect(),
            cells: [1, BEYOND],
        });
        let cells = [0, 6].map(|count| Cell { facets: (0..count).collect(), cut: None }).into();
        Self { planes, facets: facets.collect(), vertices: block.vertices, cells, edges }
    }

    pub fn add_plane(&mut self, plane: Plane) -> u32 {
        self.planes.push(plane);
        self.planes.len() as u32 - 1
    }

    /// One more than the highest index of a cell.
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// One more than the highest index of an edge.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn is_full(&self) -> bool {
        self.cells.len() >= MOST_CELLS
    }

    pub fn point(&self, vertex: u32) -> Point {
        self.vertices[vertex as usize]
    }

    pub fn corners<'a>(&'a self, facet: &'a Facet) -> impl Iterator<Item = Point> + Clone + 'a {
        facet.ring.iter().map(|corner| self.point(corner.vertex))
    }

    /// The mean of a facet's corners.
    pub fn middle(&self, facet: &Facet) -> Point {
        Point::from(self.corners(facet).map(|point| point.coords).sum::<Vector>() / facet.ring.len() as f64)
    }

    pub fn area(&self, facet: &Facet) -> f64 {
        let arm = |corner: &Corner| self.point(corner.vertex) - self.point(facet.ring[0].vertex);
        facet.ring[1..].windows(2).map(|pair| arm(&pair[0]).cross(&arm(&pair[1]))).sum::<Vector>().norm() / 2.0
    }

    /// None once the cell is cut.
    pub fn facets_of(&self, cell: u32) -> &[u32] {
        &self.cells[cell as usize].facets
    }

    /// The `labels` of the cells that there once were, with those of their parts since.
    pub fn handed_down(&self, mut labels: Vec<bool>) -> Vec<bool> {
        let known = labels.len();
        labels.resize(self.cells.len(), false);
        for (index, cell) in self.cells.iter().enumerate() {
            if let Some(first) = cell.cut.map(|(_, first)| first as usize).filter(|&first| first >= known) {
                let label = std::mem::take(&mut labels[index]);
                labels[first..first + 2].fill(label);
            }
        }
        labels
    }

    /// The cells within about `reach` of a point of the box.
    pub fn cells_near(&self, point: &Point, reach: f64) -> SmallVec<[u32; 4]> {
        let (mut pending, mut found) = (SmallVec::<[u32; 8]>::from_slice(&[1]), SmallVec::new());
        while let Some(cell) = pending.pop() {
            let Some((plane, first)) = self.cells[cell as usize].cut else {
                found.push(cell);
                continue;
            };
            let height = self.planes[plane as usize].distance(point);
            pending.extend((height <= reach).then_some(first));
            pending.extend((height >= -reach).then_some(first + 1));
        }
        found
    }

    /// A cell that holds `point`.
    pub fn cell_at(&self, point: &Point) -> u32 {
        let mut cell = u32::from(self.planes[..6].iter().all(|side| side.distance(point) <= 0.0));
        while let Some((plane, first)) = self.cells[cell as usize].cut {
            cell = first + u32::from(self.planes[plane as usize].distance(point) > 0.0);
        }
        cell
    }

    /// Adds the corners of `facet` to `path`, with those where its neighbours were cut.
    pub fn outline(&self, facet: &Facet, path: &mut Vec<Corner>) {
        facet.ring.iter().for_each(|&corner| self.walk(corner, path));
    }

    fn walk(&self, mut corner: Corner, path: &mut Vec<Corner>) {
        while let Some((middle, [near, far])) = self.halves(corner) {
            self.walk(Corner { edge: near, ..corner }, path);
            corner = Corner { vertex: middle, edge: far };
        }
        path.push(corner);
    }

    /// If the edge from a corner is cut, the vertex at the cut, and the halves in order from that corner.
    fn halves(&self, Corner { vertex, edge }: Corner) -> Option<(u32, [u32; 2])> {
        let Edge { start, middle, halves: [first, second] } = self.edges[edge as usize];
        (middle != UNCUT).then_some((middle, if start == vertex { [first, second] } else { [second, first] }))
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
        for &facet in self.facets_of(cell) {
            for corner in &self.facets[facet as usize].ring {
                let height = self.height(plane, corner.vertex);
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
        let mut rim: SmallVec<[(Corner, u32); 12]> = SmallVec::new();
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
                if self.height(&cutter, from.vertex) == 0.0 && self.height(&cutter, to.vertex) == 0.0 {
                    let [start, end] = if cells[0] == cell { [to, from] } else { [from, to] }.map(|end| end.vertex);
                    match rim.iter().position(|other| (other.0.vertex, other.1) == (end, start)) {
                        Some(twin) => drop(rim.swap_remove(twin)),
                        None => rim.push((Corner { vertex: start, edge: from.edge }, end)),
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
        let heights = facet.ring.iter().map(|corner| self.height(cutter, corner.vertex));
        let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        if high <= 0.0 {
            return ([Some(index), None], high == 0.0);
        } else if low >= 0.0 {
            return ([None, Some(index)], low == 0.0);
        }
        let (plane, old, cells) = (facet.plane, Ring::from_slice(&facet.ring), facet.cells);
        // Each corner, with whether it is in front of the cutter.
        let mut ring = SmallVec::<[(Corner, bool); 12]>::new();
        for [corner, next] in ring_sides(&old) {
            let (from, to) = (self.height(cutter, corner.vertex), self.height(cutter, next.vertex));
            if from * to < 0.0 {
                let (middle, [near, far]) = self.crossing(corner, next.vertex, cutter);
                ring.push((Corner { edge: near, ..corner }, from > 0.0));
                ring.push((Corner { vertex: middle, edge: far }, false));
            } else {
                ring.push((corner, from > 0.0));
            }
        }
        let last_behind = ring_sides(&ring).position(|[own, next]| !own.1 && next.1).unwrap_or(0);
        ring.rotate_left(last_behind);
        let exit = 1 + ring[1..].iter().take_while(|corner| corner.1).count();
        let chord = self.add_edge(ring[0].0.vertex, UNCUT, [0; 2]);
        let closed = |part: &[(Corner, bool)], end: usize| -> Ring {
            part.iter().map(|corner| corner.0).chain([Corner { edge: chord, ..ring[end].0 }]).collect()
        };
        let added = self.facets.len() as u32;
        self.facets[index as usize].ring = closed(&ring[exit..], 0);
        self.facets.push(Facet { plane, ring: closed(&ring[..exit], exit), cells });
        for cell in cells.into_iter().filter(|&cell| cell != BEYOND) {
            self.cells[cell as usize].facets.push(added);
        }
        ([Some(index), Some(added)], true)
    }

    fn add_edge(&mut self, start: u32, middle: u32, halves: [u32; 2]) -> u32 {
        self.edges.push(Edge { start, middle, halves });
        self.edges.len() as u32 - 1
    }

    /// The vertex where `cutter` crosses the edge from `corner` to `end`, and the edges before and after it.
    fn crossing(&mut self, corner: Corner, end: u32, cutter: &Plane) -> (u32, [u32; 2]) {
        let start = corner.vertex;
        let from = self.height(cutter, start);
        let Some((middle, [near, far])) = self.halves(corner) else {
            let (middle, share) = (self.vertices.len() as u32, from / (from - self.height(cutter, end)));
            self.vertices.push(self.point(start) + (self.point(end) - self.point(start)) * share);
            let halves = [start, middle].map(|start| self.add_edge(start, UNCUT, [0; 2]));
            self.edges[corner.edge as usize] = Edge { start, middle, halves };
            return (middle, halves);
        };
        match self.height(cutter, middle) * from {
            0.0 => (middle, [near, far]),
            ..0.0 => {
                let (found, [before, after]) = self.crossing(Corner { edge: near, ..corner }, middle, cutter);
                (found, [before, self.add_edge(found, middle, [after, far])])
            }
            _ => {
                let (found, [before, after]) = self.crossing(Corner { vertex: middle, edge: far }, end, cutter);
                (found, [self.add_edge(start, middle, [near, before]), after])
            }
        }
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

/// The ring that `sides` make, if they make exactly one. Each comes with the vertex at its end.
fn chain(sides: &[(Corner, u32)]) -> Option<Ring> {
    let (first, mut end) = *sides.first()?;
    let mut ring = Ring::from_slice(&[first]);
    while end != first.vertex && ring.len() < sides.len() {
        let next = sides.iter().find(|side| side.0.vertex == end)?;
        ring.push(next.0);
        end = next.1;
    }
    (end == first.vertex && ring.len() == sides.len() && ring.len() >= 3).then_some(ring)
}
