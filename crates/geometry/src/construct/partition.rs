//! Partitions, which run both ways until they meet a wall.

use super::{Partition, cell::Polygon, exact::Side, site::Site, tree::Fill};
use crate::{Point, Problem, Vector};

impl Site {
    /// Fills the air that the partition at `index` can reach from its position.
    pub fn add_partition(&mut self, index: usize, partition: &Partition) {
        let (position, normal) = (partition.position - self.origin, partition.normal);
        let Some((storey, start)) = self.air_at(&position) else { return self.report_buried(partition) };
        let exact = &mut self.tree.exact;
        let faces = [normal, -normal].map(|way| exact.side(&(position + way * partition.thickness / 2.0), &way));
        let middle = exact.side(&position, &normal);
        let Some(first) = self.tree.trim(start, &faces) else { return };
        self.used.push(partition.source);
        self.partition_storeys.push((index, storey));

        // It goes as far as its middle plane does. Otherwise a sliver of it would run on along a wall that it grazes.
        self.tree.set(first, Fill::Partition(index));
        let (mut leaves, mut beside) = (vec![first], Vec::new());
        let portals = self.tree.cell(first).0.clone();
        self.flood(Fill::Partition(index), portals, &faces, &mut leaves, |tree, portal| {
            let signs = || portal.vertices().map(|vertex| tree.exact.sign(middle, vertex));
            let is_on_middle = signs().any(|sign| sign <= 0) && signs().any(|sign| sign >= 0);
            beside.extend((!is_on_middle).then(|| portal.clone()));
            is_on_middle
        });
        let along = normal.cross(&Vector::z());
        let ends = [along, -along].map(|way| {
            let vertices = leaves.iter().flat_map(|&leaf| self.tree.cell(leaf).vertices());
            let reach = vertices.map(|vertex| way.dot(&self.tree.exact.at(vertex).coords)).fold(f64::MIN, f64::max);
            self.tree.exact.side(&Point::from(way * (reach + partition.thickness)), &way)
        });
        self.flood(Fill::Partition(index), beside, &[faces, ends].concat(), &mut leaves, |_, _| true);
    }

    /// Gives `fill` to the air behind `sides` that is reached from `portals` through those that `may_pass`.
    fn flood(
        &mut self,
        fill: Fill,
        mut portals: Vec<Polygon>,
        sides: &[Side],
        filled: &mut Vec<u32>,
        mut may_pass: impl FnMut(&super::tree::Tree, &Polygon) -> bool,
    ) {
        let mut parts = Vec::new();
        while let Some(portal) = portals.pop() {
            if !sides.contains(&portal.side) {
                self.tree.touching(portal, &mut parts);
            }
            for part in parts.drain(..) {
                if self.tree.fill(part.across) == Fill::Air
                    && may_pass(&self.tree, &part)
                    && let Some(leaf) = self.tree.trim(part.across, sides)
                {
                    self.tree.set(leaf, fill);
                    filled.push(leaf);
                    portals.extend(self.tree.cell(leaf).0.iter().cloned());
                }
            }
        }
    }

    /// Says so if a partition that has no air at its position is within this building all the same.
    fn report_buried(&mut self, partition: &Partition) {
        if self.skin.holds(&self.body, &(partition.position - self.origin)) {
            let problem =
                Problem::about(partition.source, "is inside a wall or another partition; move it into a room");
            self.warnings.push(Problem { marks: vec![[partition.position; 2]], ..problem });
            self.used.push(partition.source);
        }
    }
}
