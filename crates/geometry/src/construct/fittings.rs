//! The frames, glass and door leaves that stand in openings.

use super::{Fitting, FittingKind, Hole, OpeningKind};
use crate::{Brep, Face, Point2, brep::ring_sides};

/// The gap round each fitting, in metres, so that no two bodies touch.
const JOINT: f64 = 1e-3;
/// The width and depth of a frame's members.
const FRAME: [f64; 2] = [0.06, 0.08];
/// The thicknesses of glass and of a leaf.
const GLASS: f64 = 0.02;
const LEAF: f64 = 0.04;
/// A window has mullions to keep its panes narrower than this, but no more panes than that.
const WIDEST_PANE: f64 = 1.0;
const MOST_PANES: f64 = 20.0;

impl Hole {
    /// How far behind the face the middle of its frame is.
    pub fn frame_depth(&self) -> f64 {
        if self.is_external { (self.depths[0] + self.depths[1]) / 2.0 } else { self.thickness / 2.0 }
    }

    /// What stands in it. An arch is empty, and so is an opening too small for a frame.
    pub fn fittings(&self) -> Vec<Fitting> {
        let [across, up] = self.size.map(|size| size / 2.0 - JOINT);
        let rectangle = |[left, right]: [f64; 2], [low, high]: [f64; 2], inset: f64| {
            let (left, right, low, high) = (left + inset, right - inset, low + inset, high - inset);
            Vec::from([(left, low), (right, low), (right, high), (left, high)].map(|(x, y)| Point2::new(x, y)))
        };
        let (inner, head) = (across - FRAME[0], up - FRAME[0]);
        match self.kind {
            _ if inner.min(head) < FRAME[0] / 2.0 => Vec::new(),
            OpeningKind::Arch => Vec::new(),
            OpeningKind::Door => {
                let corners = [
                    (-across, -up),
                    (-inner, -up),
                    (-inner, head),
                    (inner, head),
                    (inner, -up),
                    (across, -up),
                    (across, up),
                    (-across, up),
                ];
                let frame = corners.map(|(x, y)| Point2::new(x, y)).to_vec();
                let leaf = rectangle([-inner, inner], [-up, head], JOINT);
                vec![
                    self.fitting(FittingKind::Frame, &[frame], FRAME[1]),
                    self.fitting(FittingKind::Leaf, &[leaf], LEAF),
                ]
            }
            OpeningKind::Window => {
                let count = (2.0 * inner / WIDEST_PANE).ceil().min(MOST_PANES);
                let pitch = (2.0 * inner + FRAME[0]) / count;
                let pane = |number: u32, inset: f64| {
                    let left = f64::from(number) * pitch - inner;
                    rectangle([left, left + pitch - FRAME[0]], [-head, head], inset)
                };
                let mut rings = vec![rectangle([-across, across], [-up, up], 0.0)];
                rings.extend((0..count as u32).map(|number| pane(number, 0.0).into_iter().rev().collect()));
                let panes =
                    (0..count as u32).map(|number| self.fitting(FittingKind::Glass, &[pane(number, JOINT)], GLASS));
                std::iter::once(self.fitting(FittingKind::Frame, &rings, FRAME[1])).chain(panes).collect()
            }
        }
    }

    fn fitting(&self, kind: FittingKind, rings: &[Vec<Point2>], thickness: f64) -> Fitting {
        let depths = [-0.5, 0.5].map(|share| self.frame_depth() + share * thickness);
        let mut face = Brep { vertices: Vec::new(), faces: vec![Face::flat(Vec::new(), self.source)] };
        for ring in rings {
            let numbers = Vec::from_iter(face.vertices.len()..face.vertices.len() + ring.len());
            face.vertices.extend(ring.iter().map(|corner| self.place(corner, depths[0])));
            if face.faces[0].outer.is_empty() {
                face.faces[0].outer = numbers
            } else {
                face.faces[0].holes.push(numbers)
            }
        }
        Fitting { kind, brep: extruded(face, self.normal * -thickness) }
    }
}

/// The solid that the faces of `front` sweep when they are moved `by` a step to their back.
pub(super) fn extruded(mut front: Brep, by: crate::Vector) -> Brep {
    let (count, faces) = (front.vertices.len(), front.faces.clone());
    let sides = rustc_hash::FxHashSet::from_iter(faces.iter().flat_map(Face::sides));
    front.vertices.extend_from_within(..);
    front.vertices[count..].iter_mut().for_each(|vertex| *vertex += by);
    for mut face in faces {
        let border = face.rings().flat_map(|ring| ring_sides(ring)).filter(|&[from, to]| !sides.contains(&[to, from]));
        front.faces.extend(border.map(|[from, to]| Face::flat(vec![to, from, from + count, to + count], face.source)));
        face.rings_mut().flatten().for_each(|vertex| *vertex += count);
        face.flip();
        front.faces.push(face);
    }
    front
}
