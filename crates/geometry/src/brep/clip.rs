//! Cuts a [`Brep`] with a plane.

use rustc_hash::FxHashMap;

use super::{Brep, Face, Source, ring_sides};
use crate::{Plane, Point, planar};

impl Brep {
    /// Keeps what lies behind `plane`, and returns the rim: the sides that a lid on the cut would have.
    ///
    /// Vertices within `tolerance` are on the plane, and faces that lie in it go. Unused vertices stay.
    pub(crate) fn clip(&mut self, plane: &Plane, tolerance: f64) -> Vec<[usize; 2]> {
        let height = |point: &Point| Some(plane.distance(point)).filter(|gap| gap.abs() > tolerance).unwrap_or(0.0);
        let heights: Vec<f64> = self.vertices.iter().map(height).collect();
        let mut clipper = Clipper { plane, heights, crossings: FxHashMap::default(), rim: Vec::new() };
        for face in std::mem::take(&mut self.faces) {
            let behind = |vertex: &usize| clipper.heights[*vertex] < 0.0;
            if face.rings().flatten().all(behind) {
                self.faces.push(face);
            } else if face.outer.iter().any(behind) {
                clipper.cut(self, &face);
            }
        }
        clipper.rim
    }

    /// What lies behind `plane` of a closed body. The faces that close the cut have the floor as their source.
    #[doc(hidden)]
    pub fn behind(mut self, plane: &Plane) -> Self {
        let rim = self.clip(plane, crate::tolerance::COINCIDENT);
        self.cap(&rim, plane, Source::Floor);
        self.compact();
        self
    }

    /// Closes the `rim` that [`Self::clip`] left with flat faces, and returns them.
    pub(crate) fn cap(&mut self, rim: &[[usize; 2]], plane: &Plane, source: Source) -> &mut [Face] {
        let first = self.faces.len();
        self.faces.extend(planar::faces_left_of(rim, &self.vertices, &plane.normal, source));
        &mut self.faces[first..]
    }
}

struct Clipper<'a> {
    plane: &'a Plane,
    heights: Vec<f64>,
    crossings: FxHashMap<[usize; 2], usize>,
    rim: Vec<[usize; 2]>,
}

impl Clipper<'_> {
    fn cut(&mut self, brep: &mut Brep, face: &Face) {
        let (mut sides, mut exits, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        for [from, to] in face.sides() {
            match (self.heights[from] < 0.0, self.heights[to] < 0.0) {
                (true, true) => sides.push([from, to]),
                (true, false) => {
                    let exit = self.crossing(brep, from, to);
                    sides.push([from, exit]);
                    exits.push(exit);
                }
                (false, true) => {
                    let entry = self.crossing(brep, to, from);
                    sides.push([entry, to]);
                    entries.push(entry);
                }
                (false, false) => {}
            }
        }
        if let ([exit], [entry], []) = (&exits[..], &entries[..], &face.holes[..]) {
            let mut outer: Vec<usize> = sides.iter().flatten().copied().collect();
            outer.dedup();
            outer.truncate(outer.len() - usize::from(outer.first() == outer.last()));
            self.rim.extend((exit != entry).then_some([*entry, *exit]));
            brep.faces.extend(ring_sides(&outer).nth(2).map(|_| Face { outer: outer.clone(), ..face.clone() }));
            return;
        }
        let Some(normal) = brep.normal(face) else { return };
        // The stretches of the cut within the face do not overlap, so their ends pair off in order.
        let along = normal.cross(&self.plane.normal);
        let place = |vertex: usize| along.dot(&brep.vertices[vertex].coords);
        for ends in [&mut exits, &mut entries] {
            ends.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
        }
        for (exit, entry) in exits.into_iter().zip(entries).filter(|(exit, entry)| exit != entry) {
            sides.push([exit, entry]);
            self.rim.push([entry, exit]);
        }
        let pieces = planar::faces_left_of(&sides, &brep.vertices, &normal, face.source);
        brep.faces.extend(pieces.into_iter().map(|piece| Face { surface: face.surface, ..piece }));
    }

    /// The vertex at which the edge from `behind` reaches the plane.
    fn crossing(&mut self, brep: &mut Brep, behind: usize, other: usize) -> usize {
        let (low, high) = (self.heights[behind], self.heights[other]);
        if high == 0.0 {
            return other;
        }
        *self.crossings.entry([behind, other]).or_insert_with(|| {
            let (start, end) = (brep.vertices[behind], brep.vertices[other]);
            let mut point = start + (end - start) * (low / (low - high));
            // Booleans rely on faces along the axes being exactly flat.
            if let Some(axis) = self.plane.normal.iter().position(|part| part.abs() == 1.0) {
                point[axis] = self.plane.offset * self.plane.normal[axis];
            }
            brep.vertices.push(point);
            brep.vertices.len() - 1
        })
    }
}
