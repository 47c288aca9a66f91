//! Tells the hollows of a body from its outer shells.

use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{Brep, Partition};
use crate::{Bounds, Frame, Point, Vector, planar};

impl Brep {
    /// As [`Self::orient`], but a closed shell that lies wholly in another's material looks inward, as a cavity.
    pub fn orient_with_cavities(&mut self) {
        let shells = if self.orient_shells() < 2 { Vec::new() } else { self.closed_shells() };
        if shells.len() < 2 {
            return;
        }
        let corners = |shell: &[usize]| -> Vec<Point> {
            shell.iter().flat_map(|&face| &self.faces[face].outer).map(|&vertex| self.vertices[vertex]).collect()
        };
        let boxes: Vec<(usize, Bounds)> = shells
            .iter()
            .enumerate()
            .filter_map(|(index, shell)| Some((index, Bounds::around(corners(shell))?)))
            .collect();
        let entry = |(index, bounds): &(usize, Bounds)| {
            GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), (*index, *bounds))
        };
        let tree = RTree::bulk_load(boxes.iter().map(entry).collect());
        let is_cavity = |(index, inner): &&(usize, Bounds)| {
            let around = tree.locate_in_envelope_intersecting(AABB::from_point(inner.min.into())).filter(|found| {
                let (other, outer) = &found.data;
                outer.min < inner.min
                    && inner.max < outer.max
                    && corners(&shells[*index]).iter().all(|corner| self.shell_holds(&shells[*other], corner))
            });
            around.count() % 2 == 1
        };
        let cavities: Vec<usize> = boxes.iter().filter(is_cavity).map(|(index, _)| *index).collect();
        cavities.iter().flat_map(|&shell| &shells[shell]).for_each(|&face| self.faces[face].flip());
    }

    /// A corner of each closed shell that looks inward, as a cavity does, and lies in no other.
    pub(crate) fn stray_cavities(&self) -> Vec<Point> {
        let is_cavity = |shell: &Vec<usize>| self.volume_of(shell.iter().map(|&face| &self.faces[face])) < 0.0;
        let (cavities, solids): (Vec<_>, Vec<_>) = self.closed_shells().into_iter().partition(is_cavity);
        let corners = cavities.iter().map(|shell| self.vertices[self.faces[shell[0]].outer[0]]);
        corners.filter(|corner| !solids.iter().any(|shell| self.shell_holds(shell, corner))).collect()
    }

    fn closed_shells(&self) -> Vec<Vec<usize>> {
        let edges = self.edges();
        let mut joined = Partition::new(self.faces.len());
        for uses in edges.iter() {
            uses.iter().for_each(|side| joined.join(side.face, uses[0].face));
        }
        let mut is_open = vec![false; self.faces.len()];
        edges.open().for_each(|uses| is_open[uses[0].face] = true);
        let mut shells = joined.gather(0..self.faces.len(), |&face| face);
        shells.retain(|shell| shell.iter().all(|&face| !is_open[face]));
        shells
    }

    /// Counts crossings along a direction that no building's edges share.
    fn shell_holds(&self, shell: &[usize], point: &Point) -> bool {
        let direction = Vector::new(0.312_7, 0.547_1, 0.776_3).normalize();
        let frame = Frame::facing(&direction);
        let is_ahead = |&&face: &&usize| {
            let face = &self.faces[face];
            let sides = face.sides().map(|side| side.map(|vertex| frame.flatten(&self.vertices[vertex])));
            planar::encloses(sides, &frame.flatten(point))
                && self.plane(face).is_some_and(|plane| plane.distance(point) * plane.normal.dot(&direction) < 0.0)
        };
        shell.iter().filter(is_ahead).count() % 2 == 1
    }
}
