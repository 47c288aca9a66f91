//! Finds where a surface passes through itself.

use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{Brep, Defect, Face};
use crate::{Bounds, Frame, Plane, Point, nearest_on_segment, planar};

impl Brep {
    /// Looks for an edge that goes through the inside of a face, by more than `tolerance` every way.
    pub(super) fn check_piercing(&self, tolerance: f64) -> Result<(), Defect> {
        let entry = |(index, face): (usize, &Face)| {
            Some(GeomWithData::new(
                Rectangle::from_aabb(self.face_bounds(face)?.envelope()),
                (index, self.plane(face)?),
            ))
        };
        let tree = RTree::bulk_load(self.faces.iter().enumerate().filter_map(entry).collect());
        for uses in self.edges().iter() {
            let ends = uses[0].ends;
            let [start, end] = ends.map(|vertex| self.vertices[vertex]);
            let reach = Bounds::between(start, end);
            for found in tree.locate_in_envelope_intersecting(reach.envelope()) {
                let (face, plane) = found.data;
                if let Some(at) = self.crossing(&self.faces[face], &plane, [start, end], tolerance) {
                    return Err(Defect::Pierced { face, ends, at });
                }
            }
        }
        Ok(())
    }

    fn crossing(&self, face: &Face, plane: &Plane, [start, end]: [Point; 2], tolerance: f64) -> Option<Point> {
        let (from, to) = (plane.distance(&start), plane.distance(&end));
        if from.min(to) >= -tolerance || from.max(to) <= tolerance {
            return None;
        }
        let at = start + (end - start) * (from / (from - to));
        let frame = Frame::facing(&plane.normal);
        let sides = || face.sides().map(|side| side.map(|vertex| self.vertices[vertex]));
        let inside = planar::encloses(sides().map(|side| side.map(|point| frame.flatten(&point))), &frame.flatten(&at));
        (inside && sides().all(|[a, b]| (nearest_on_segment(&at, &a, &b) - at).norm() > tolerance)).then_some(at)
    }
}
