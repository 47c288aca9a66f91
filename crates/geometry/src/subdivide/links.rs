//! Which sides of a mesh follow and face each other.

use super::mesh::{Cut, Mesh};
use crate::Vector;

/// One face's side of an edge. The face lies to its left, and its corner is the one at `from`.
#[derive(Debug, Clone)]
pub(super) struct Side {
    pub from: usize,
    pub to: usize,
    pub next: usize,
    pub previous: usize,
    pub face: usize,
    /// The side that runs the other way, if exactly two sound faces meet here.
    pub twin: Option<usize>,
    pub cut: Option<Cut>,
    pub length: f64,
    /// The unit direction from `from` to `to`.
    pub along: Vector,
    /// The unit direction into the face.
    pub inward: Vector,
}

#[derive(Debug)]
pub(super) struct Links {
    pub sides: Vec<Side>,
    /// For each point, a side that leaves it, if its faces make one closed fan. Other points cannot move.
    pub fans: Vec<Option<usize>>,
}

impl Links {
    pub fn of(mesh: &Mesh) -> Self {
        let mut sides = Vec::with_capacity(mesh.corners.len());
        for (face, polygon) in mesh.faces.iter().enumerate() {
            for ring in &mesh.rings[polygon.rings.clone()] {
                sides.extend(ring.clone().map(|corner| {
                    let next = if corner + 1 == ring.end { ring.start } else { corner + 1 };
                    let previous = if corner == ring.start { ring.end - 1 } else { corner - 1 };
                    let (from, to) = (mesh.corners[corner], mesh.corners[next]);
                    let span = mesh.points[to] - mesh.points[from];
                    let length = span.norm();
                    let along = span * (1.0 / length.max(f64::MIN_POSITIVE));
                    let inward = polygon.normal.cross(&along);
                    let inward = inward * (1.0 / inward.norm().max(f64::MIN_POSITIVE));
                    Side { from, to, next, previous, face, twin: None, cut: None, length, along, inward }
                }));
            }
        }
        let mut links = Self { sides, fans: Vec::new() };
        links.pair(mesh.points.len());
        mesh.cuts.iter().for_each(|&(side, cut)| links.set_cut(side, cut));
        links
    }

    fn pair(&mut self, points: usize) {
        // A counting sort lists the sides that leave each point.
        let mut starts = vec![0; points + 2];
        self.sides.iter().for_each(|side| starts[side.from + 2] += 1);
        (2..starts.len()).for_each(|point| starts[point] += starts[point - 1]);
        let mut sorted = vec![(0, 0); self.sides.len()];
        for (index, side) in self.sides.iter().enumerate() {
            sorted[starts[side.from + 1]] = (side.to, index);
            starts[side.from + 1] += 1;
        }
        (0..points).for_each(|point| sorted[starts[point]..starts[point + 1]].sort_unstable());
        let leaving = |point: usize| &sorted[starts[point]..starts[point + 1]];
        let only = |from: usize, to: usize| {
            let rest = &leaving(from)[leaving(from).partition_point(|&(end, _)| end < to)..];
            let leads_there = |place: usize| rest.get(place).is_some_and(|&(end, _)| end == to);
            (leads_there(0) && !leads_there(1)).then(|| rest[0].1)
        };
        for index in 0..self.sides.len() {
            let Side { from, to, .. } = self.sides[index];
            if from < to
                && let Some(twin) = only(from, to).and(only(to, from))
                && [index, twin].iter().all(|&side| self.sides[side].inward != Vector::zeros())
            {
                (self.sides[index].twin, self.sides[twin].twin) = (Some(twin), Some(index));
            }
        }
        let fan = |point: usize| {
            let &(_, first) = leaving(point).first()?;
            let is_paired = leaving(point).iter().all(|&(_, side)| self.sides[side].twin.is_some());
            (is_paired && self.around(first).count() == leaving(point).len()).then_some(first)
        };
        self.fans = (0..points).map(fan).collect();
    }

    /// The sides that leave the same point as `first`, counter-clockwise from outside.
    pub fn around(&self, first: usize) -> impl Iterator<Item = usize> + Clone {
        let onward = move |&side: &usize| self.sides[self.sides[side].previous].twin.filter(|&next| next != first);
        std::iter::successors(Some(first), onward)
    }

    /// The two sides of each edge that has two, the lower first.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let pair = |(index, side): (usize, &Side)| side.twin.filter(|&twin| index < twin).map(|twin| [index, twin]);
        self.sides.iter().enumerate().filter_map(pair)
    }

    /// Marks the edge of `side` to be cut, unless it lacks a second face.
    pub fn set_cut(&mut self, side: usize, cut: Cut) {
        if let Some(twin) = self.sides[side].twin {
            (self.sides[side].cut, self.sides[twin].cut) = (Some(cut), Some(cut));
        }
    }
}
