//! The step that all schemes share: a face for each old face, each cut edge and each cut vertex.

use std::ops::Range;

use smallvec::SmallVec;

use super::{
    bottleneck::Knot,
    level::{Level, SLACK, Stretch},
    limits::Limits,
    mesh::{Cut, Kind, Mesh, Parent, halved},
    scheme::Scheme,
};
use crate::Point;

/// What put a new point where it is.
#[derive(Debug, Clone, Copy)]
pub(super) enum Origin {
    /// An old point that stayed.
    Pin,
    /// The side that owns it.
    Owner(usize),
    /// A knot on the edge of this side.
    Knot { edge: usize, knot: Knot },
}

/// A new mesh, and where its parts came from.
pub(super) struct Step<'a> {
    pub level: &'a Level<'a>,
    pub mesh: Mesh,
    pub origins: Vec<Origin>,
    pub parents: Vec<Parent>,
    /// Made on the first level only.
    pub stretches: Vec<Stretch>,
    /// The new point of each side that owns one.
    owned: Vec<usize>,
    /// For each side, the new points at its knots.
    knots: Vec<Range<usize>>,
    /// For each old point, whether the ends of the strips there are cut in their turn.
    is_capped: Vec<bool>,
}

impl<'a> Step<'a> {
    pub fn new(level: &'a Level<'a>, limits: &Limits) -> Self {
        let sides = level.sides.len();
        let (points, faces) = (sides + sides / 2, sides + sides / 2);
        let mesh = Mesh {
            points: Vec::with_capacity(points),
            shares: Vec::with_capacity(points),
            corners: Vec::with_capacity(4 * faces),
            rings: Vec::with_capacity(faces),
            faces: Vec::with_capacity(faces),
            cuts: Vec::with_capacity(if level.is_last { 0 } else { 2 * faces }),
        };
        let mut step = Self {
            level,
            mesh,
            origins: Vec::with_capacity(points),
            parents: Vec::with_capacity(faces),
            stretches: Vec::new(),
            owned: Vec::with_capacity(sides),
            knots: vec![0..0; sides],
            is_capped: vec![false; level.mesh.points.len()],
        };
        step.add_owned_points(limits);
        step.add_vertex_faces(limits);
        for edge in level.links.edges() {
            if let Some(cut) = level.sides[edge[0]].cut {
                step.add_edge_faces(edge, cut, limits);
            }
        }
        step.add_shrunk_faces();
        step
    }

    fn add_point(&mut self, point: Point, share: f64, origin: Origin) -> usize {
        self.mesh.points.push(point);
        self.mesh.shares.push(share);
        self.origins.push(origin);
        self.mesh.points.len() - 1
    }

    fn end_face(&mut self, parent: Parent, kind: Kind, original: usize) {
        let level = self.level;
        let old = |side: usize| &level.mesh.faces[level.sides[side].face];
        let newest = |sides: &mut dyn Iterator<Item = usize>| sides.map(old).max_by_key(|face| face.kind);
        let ancestor = match parent {
            _ if level.is_first => None,
            Parent::Face(face) => Some(&level.mesh.faces[face]),
            Parent::Edge(sides) => newest(&mut sides.into_iter()),
            Parent::Vertex(first) => newest(&mut level.links.around(first)),
        };
        self.mesh.end_face(kind, original, ancestor.map_or(parent, |face| face.parent));
        self.parents.push(parent);
    }

    fn add_owned_points(&mut self, limits: &Limits) {
        let level = self.level;
        let mut stayed = vec![None; level.mesh.points.len()];
        for (index, side) in level.sides.iter().enumerate() {
            let (point, share) = (level.mesh.points[side.from], level.mesh.shares[side.from]);
            let made = if limits.is_pinned[side.from] {
                *stayed[side.from].get_or_insert_with(|| self.add_point(point, 0.0, Origin::Pin))
            } else if level.start_of(index) == index {
                let passes_on = level.is_first && !level.scheme.is_relative();
                let share = if passes_on { limits.scale(index) } else { share };
                self.add_point(point + limits.shift(index), share, Origin::Owner(index))
            } else {
                // Never read: this side starts at the point of another.
                0
            };
            self.owned.push(made);
        }
    }

    /// The new points at which `side` starts and ends.
    fn ends(&self, side: usize) -> [usize; 2] {
        self.level.owners(side).map(|owner| self.owned[owner])
    }

    fn add_vertex_faces(&mut self, limits: &Limits) {
        let level = self.level;
        for (point, fan) in level.links.fans.iter().enumerate() {
            let Some(first) = fan.filter(|_| !limits.is_pinned[point]) else { continue };
            let (begun, around) = (self.mesh.corners.len(), level.links.around(first));
            let mut kind = if level.is_first { Kind::NearVertex } else { Kind::Strip };
            for side in around.clone() {
                kind = kind.max(level.mesh.faces[level.sides[side].face].kind);
                if level.start_of(side) == side {
                    self.mesh.corners.push(self.owned[side]);
                }
            }
            if self.mesh.corners.len() - begun >= 3 {
                self.is_capped[point] = true;
                self.mesh.end_ring();
                self.end_face(Parent::Vertex(first), kind, level.mesh.faces[level.sides[first].face].original);
            } else {
                // Two strips meet in a mitre, which stays sharp unless the whole body is being smoothed.
                self.mesh.corners.truncate(begun);
                self.is_capped[point] =
                    level.scheme == Scheme::DooSabin && around.into_iter().all(|side| level.sides[side].cut.is_some());
            }
        }
    }

    fn add_edge_faces(&mut self, [left, right]: [usize; 2], cut: Cut, limits: &Limits) {
        let level = self.level;
        let first_stretch = self.stretches.len();
        if level.is_first {
            let knots = limits.knots(left);
            self.add_knot_points([left, right], &knots);
            self.add_stretches(left, &knots, limits);
        }
        let faces = [left, right].map(|side| &level.mesh.faces[level.sides[side].face]);
        let kind = Kind::Strip.max(faces[0].kind).max(faces[1].kind);
        let ([left_start, left_end], [right_start, right_end]) = (self.ends(left), self.ends(right));
        let inner = self.knots[left].clone().zip(self.knots[right].clone().rev());
        let last = inner.len();
        // Only equal widths on both faces halve the turn.
        let bend = cut.bend.filter(|_| level.scheme.is_parallel() && (level.is_first || cut.stretch.is_some()));
        let end_cut = |point: usize| self.is_capped[point].then(|| Cut::across(cut.size));
        let end_cuts = [level.sides[left].from, level.sides[left].to].map(end_cut);

        let mut before = (left_start, right_end);
        for (place, after) in inner.chain([(left_end, right_start)]).enumerate() {
            let (narrow_start, narrow_end) = (before.0 == before.1, after.0 == after.1);
            if !(narrow_start && narrow_end) {
                let stretch = if level.is_first { Some(first_stretch + place) } else { cut.stretch };
                let along = Some(Cut { size: cut.size, bend: bend.map(halved), stretch, curve: None });
                self.add_corner(after.0, along);
                if !narrow_start {
                    self.add_corner(before.0, end_cuts[0].filter(|_| place == 0));
                }
                self.add_corner(before.1, along);
                if !narrow_end {
                    self.add_corner(after.1, end_cuts[1].filter(|_| place == last));
                }
                self.mesh.end_ring();
                self.end_face(Parent::Edge([left, right]), kind, faces[0].original);
            }
            before = after;
        }
    }

    fn add_corner(&mut self, point: usize, cut: Option<Cut>) {
        if let Some(cut) = cut.filter(|_| !self.level.is_last) {
            self.mesh.cuts.push((self.mesh.corners.len(), cut));
        }
        self.mesh.corners.push(point);
    }

    fn add_knot_points(&mut self, [left, right]: [usize; 2], knots: &[Knot]) {
        let level = self.level;
        let length = level.sides[left].length;
        let mirrored: SmallVec<[Knot; 4]> = knots.iter().rev().map(|&(at, scale)| (length - at, scale)).collect();
        for (index, knots) in [(left, knots), (right, &mirrored)] {
            let (side, first) = (&level.sides[index], self.mesh.points.len());
            for &(at, scale) in knots {
                let [start, end] = level.ideal_offsets(index);
                let offset = scale * (start + (end - start) * at / length);
                let point = level.mesh.points[side.from] + side.along * at + side.inward * offset;
                let knot = (if index == left { at } else { length - at }, scale);
                self.add_point(point, scale, Origin::Knot { edge: left, knot });
            }
            self.knots[index] = first..self.mesh.points.len();
        }
    }

    fn add_stretches(&mut self, index: usize, knots: &[Knot], limits: &Limits) {
        let level = self.level;
        let side = &level.sides[index];
        // `minimum` limits itself, so what it calls ideal may be less than was asked.
        let is_clamped =
            |side: usize| level.ideal_offsets(side).iter().any(|&got| got < level.widths[side] * (1.0 - SLACK));
        let has_width = level.scheme != Scheme::Minimum || ![index].into_iter().chain(side.twin).any(is_clamped);
        let [[first, _], [last, _]] = limits.end_shares(index);
        let inner = knots.iter().map(|&(at, scale)| (level.mesh.points[side.from] + side.along * at, scale));
        let mut before = (level.mesh.points[side.from], first);
        for after in inner.chain([(level.mesh.points[side.to], last)]) {
            let is_full = has_width && before.1.min(after.1) >= 1.0 - SLACK;
            self.stretches.push(Stretch { ends: [before.0, after.0], is_full });
            before = after;
        }
    }

    fn add_shrunk_faces(&mut self) {
        let level = self.level;
        for (index, face) in level.mesh.faces.iter().enumerate() {
            for ring in &level.mesh.rings[face.rings.clone()] {
                for side in ring.clone() {
                    let [start, end] = self.ends(side);
                    self.mesh.corners.push(start);
                    self.mesh.corners.extend(self.knots[side].clone());
                    if end != self.owned[level.start_of(level.sides[side].next)] {
                        self.mesh.corners.push(end);
                    }
                }
                self.mesh.end_ring();
            }
            self.end_face(Parent::Face(index), face.kind, face.original);
        }
    }
}
