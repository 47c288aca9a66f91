//! Finds faces of different operands that lie over each other.

use smallvec::SmallVec;

use crate::{Bounds, Brep, Face, Plane, Point, Vector, brep::ring_sides, overlap::for_each_overlap};

/// The area that a face covers.
pub(super) struct Footprint {
    pub plane: Plane,
    bounds: Bounds,
    triangles: SmallVec<[[Point; 3]; 2]>,
}

impl Footprint {
    /// The footprint of a face with its `triangles`, unless it has no area.
    pub fn new(brep: &Brep, face: &Face, triangles: &[[usize; 3]]) -> Option<Self> {
        Some(Self {
            // Through a corner, a plane along the axes is exact.
            plane: Plane::through(&brep.vertices[*face.outer.first()?], brep.normal(face)?),
            bounds: brep.face_bounds(face)?,
            triangles: triangles.iter().map(|corners| corners.map(|vertex| brep.vertices[vertex])).collect(),
        })
    }

    pub fn of(brep: &Brep, face: &Face) -> Option<Self> {
        Self::new(brep, face, &brep.triangulate(face))
    }

    /// Whether `other` lies within `margin` of this plane, and they share more than a strip that wide.
    pub fn overlies(&self, other: &Self, margin: f64) -> bool {
        let separates = |own: &[Point; 3], theirs: &[Point; 3]| {
            let normal = (own[1] - own[0]).cross(&(own[2] - own[0]));
            ring_sides(own).any(|[from, to]| {
                let inward = normal.cross(&(to - from));
                theirs.iter().all(|point| inward.dot(&(point - from)) <= margin * inward.norm())
            })
        };
        other.triangles.iter().flatten().all(|point| self.plane.distance(point).abs() <= margin)
            && self.triangles.iter().any(|a| other.triangles.iter().any(|b| !separates(a, b) && !separates(b, a)))
    }
}

/// Calls `found` for each two footprints of different operands that lie over each other, the lower index first.
pub(super) fn for_each_overlay(
    footprints: &[(usize, Option<Footprint>)],
    margin: f64,
    mut found: impl FnMut(usize, usize),
) {
    // Parallel faces have equal keys, whichever way they look, and few others do.
    let key = |footprint: &Footprint| footprint.plane.normal.dot(&Vector::new(0.312_7, 0.547_1, 0.776_3)).abs();
    let present = footprints.iter().enumerate().filter_map(|(index, (operand, footprint))| {
        footprint.as_ref().map(|footprint| (key(footprint), index, *operand, footprint))
    });
    let mut sorted: Vec<_> = present.collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for run in sorted.chunk_by(|a, b| b.0 - a.0 < 1e-6).filter(|run| run.iter().any(|entry| entry.2 != run[0].2)) {
        let boxes: Vec<_> = run.iter().map(|entry| Some(entry.3.bounds.grown(margin))).collect();
        for_each_overlap(&boxes, |a, b| {
            let (first, second) = if run[a].1 < run[b].1 { (run[a], run[b]) } else { (run[b], run[a]) };
            if first.2 != second.2 && first.3.overlies(second.3, margin) {
                found(first.1, second.1);
            }
        });
    }
}
