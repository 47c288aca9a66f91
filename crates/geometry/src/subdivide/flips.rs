//! Finds the faces that a step turned inside out, or made to cross themselves.

use smallvec::SmallVec;

use super::{
    clearance::{SideBox, for_each_near_pair},
    limits::{SLIVER, TIE},
    mesh::{Kind, Parent, Polygon},
    step::{Origin, Step},
};
use crate::{Frame, Point, Point2, Vector, brep::ring_sides};

/// The new points that are to blame for one bad face.
pub(super) struct Flip {
    pub points: SmallVec<[usize; 4]>,
    pub is_at_vertex: bool,
}

impl Step<'_> {
    pub fn flips(&self) -> Vec<Flip> {
        let level = self.level;
        let normal = |side: usize| level.mesh.faces[level.sides[side].face].normal;
        let between = |side: usize| normal(side) + level.sides[side].twin.map(normal).unwrap_or_default();
        let mut flips = Vec::new();
        for (face, &parent) in self.mesh.faces.iter().zip(&self.parents) {
            let outward = match parent {
                Parent::Face(old) => level.mesh.faces[old].normal,
                Parent::Edge([left, right]) => normal(left) + normal(right),
                Parent::Vertex(first) => {
                    level.links.around(first).filter_map(|side| between(side).try_normalize(0.0)).sum()
                }
            };
            let points = &self.mesh.corners[self.mesh.corners_of(face)];
            let is_at_vertex = matches!(parent, Parent::Vertex(_));
            if outward == Vector::zeros() && !is_at_vertex {
                continue;
            }
            // A saddle's faces are twisted by nature, so of them only the way they look is asked.
            let is_twisted = || {
                // The next level sees the face along its own normal.
                face.kind != Kind::NearVertex
                    && (self.is_bow_tie(points, &outward) || (!level.is_last && self.is_bow_tie(points, &face.normal)))
            };
            // A new face should ease the turn between its neighbours, and never make a sharper fold.
            let folds = || match parent {
                Parent::Edge(sides) => {
                    let [left, right] = sides.map(normal);
                    face.normal.dot(&left).min(face.normal.dot(&right)) < left.dot(&right).min(0.0) - 0.05
                }
                Parent::Vertex(first) if !level.is_first => {
                    let around = level.links.around(first);
                    let turn = |side: usize| normal(side).dot(&(between(side) - normal(side)));
                    let sharpest = around.clone().map(turn).fold(0.0, f64::min);
                    around.into_iter().any(|side| face.normal.dot(&normal(side)) < sharpest - 0.05)
                }
                _ => false,
            };
            if face.normal.dot(&outward) <= TIE * outward.norm() || folds() || is_twisted() {
                flips.push(Flip { points: points.into(), is_at_vertex });
            } else if points.len() > 4 && face.kind == Kind::Original {
                self.find_crossings(face, &mut flips);
            }
        }
        // A face that has not moved is as it was given.
        flips.retain(|flip| flip.points.iter().any(|&point| !matches!(self.origins[point], Origin::Pin)));
        flips
    }

    pub fn middle_of(&self, flip: &Flip) -> Point {
        let sum: Vector = flip.points.iter().map(|&point| self.mesh.points[point].coords).sum();
        Point::from(sum / flip.points.len() as f64)
    }

    fn is_bow_tie(&self, points: &[usize], outward: &Vector) -> bool {
        let &[a, b, c, d] = points else { return false };
        let (a, b, c, d) = (&self.mesh.points[a], &self.mesh.points[b], &self.mesh.points[c], &self.mesh.points[d]);
        let turns_left = |[before, at, after]: [&Point; 3]| {
            let (arriving, leaving) = (at - before, after - at);
            let turn = arriving.cross(&leaving).dot(outward);
            turn > 0.0
                && turn * turn > TIE * TIE * arriving.norm_squared() * leaving.norm_squared() * outward.norm_squared()
        };
        !(turns_left([a, b, c]) && turns_left([c, d, a]) || turns_left([b, c, d]) && turns_left([d, a, b]))
    }

    fn find_crossings(&self, face: &Polygon, flips: &mut Vec<Flip>) {
        let frame = Frame::facing(&face.normal);
        let sides: SmallVec<[[usize; 2]; 16]> = self.mesh.rings_of(face).flat_map(ring_sides).collect();
        let flat = |side: usize| sides[side].map(|point| frame.flatten(&self.mesh.points[point]));
        let separates = |[from, to]: [Point2; 2], [a, b]: [Point2; 2]| {
            let [a, b] = [a, b].map(|end| (to - from).perp(&(end - from)));
            a * b < 0.0 && a.abs().min(b.abs()) > SLIVER / 2.0 * (to - from).norm()
        };
        for_each_near_pair((0..sides.len()).map(|side| SideBox::new(side, flat(side), 0.0)), |first, second| {
            let ([a, b], [c, d]) = (sides[first], sides[second]);
            if b != c && a != d && separates(flat(first), flat(second)) && separates(flat(second), flat(first)) {
                flips.push(Flip { points: [a, b, c, d].into(), is_at_vertex: false });
            }
        });
    }
}
