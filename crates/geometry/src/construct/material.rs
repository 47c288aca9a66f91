//! The material of a building as one body: its outside, less the air.

use rustc_hash::FxHashMap;

use super::{
    Brief, OpeningKind,
    boundary::{tag_of, weld},
    cell::Polygon,
    exact::Side,
    opening::Host,
    site::Site,
    tree::Fill,
};
use crate::{Brep, Point, Source, Surface, brep::Partition, csg, tolerance::COINCIDENT};

/// A closed pocket of air is filled if it has less volume than this, in cubic metres, and is thinner than that.
const POCKET: [f64; 2] = [0.5, 0.1];

/// What a face of the air is.
#[derive(Clone, Copy, PartialEq)]
enum Lining {
    Face(Source, Surface),
    /// Where an opening ends on this face of the outside.
    Mouth(usize),
}

impl Site {
    /// The faces of all air, each with the leaf that it bounds. Pockets are filled first.
    pub fn air_faces(&mut self) -> Vec<(u32, Polygon)> {
        let is_open = |fill: Fill| matches!(fill, Fill::Air | Fill::Opening(_));
        let (mut spaces, mut faces, mut contacts) = (Partition::new(self.tree.size()), Vec::new(), Vec::new());
        let leaves = self.tree.leaves_of(is_open);
        for &leaf in &leaves {
            self.tree.contacts(leaf, &mut contacts);
            for part in contacts.drain(..) {
                if is_open(self.tree.fill(part.across)) {
                    spaces.join(leaf as usize, part.across as usize)
                } else {
                    faces.push((leaf, part))
                }
            }
        }
        let mut sizes = FxHashMap::<usize, (f64, f64)>::default();
        for (leaf, face) in &faces {
            let ((area, cone), size) = (
                face.measure(&self.tree.exact, &Point::origin()),
                sizes.entry(spaces.find(*leaf as usize)).or_default(),
            );
            let is_opening = matches!(self.tree.fill(*leaf), Fill::Opening(_));
            *size = (size.0 + area, size.1 + if is_opening { f64::INFINITY } else { cone / 6.0 });
        }
        let is_pocket = |(area, volume): &(f64, f64)| *volume < POCKET[0] && 2.0 * volume < POCKET[1] * area;
        for leaf in leaves.into_iter().filter(|&leaf| sizes.get(&spaces.find(leaf as usize)).is_some_and(is_pocket)) {
            self.tree.set(leaf, Fill::Shell(0));
        }
        faces.retain(|(leaf, _)| is_open(self.tree.fill(*leaf)));
        faces
    }

    /// The material, and whether it has any air in it; or none if it cannot be made sound.
    pub fn material(&mut self, brief: &Brief) -> Option<(Brep, bool)> {
        // Openings in plain flat walls need no boolean: their mouths become holes in those faces.
        let needs_boolean = self.holes.iter().any(|(_, host)| *host == Host::Shell);
        let prisms = self.cut_holes(needs_boolean);
        let layer_of = FxHashMap::from_iter(
            self.skin.layers.iter().enumerate().rev().map(|(number, layer)| (layer.inner, number)),
        );
        let (mut linings, mut numbers, mut polygons) = (Vec::new(), FxHashMap::default(), Vec::new());
        for (leaf, face) in self.air_faces() {
            let lining = self.lining(self.tree.fill(leaf), &face, brief, &prisms, &layer_of);
            let (source, mouth) = match lining {
                Lining::Face(source, _) => (source, None),
                Lining::Mouth(host) => (Source::Floor, Some(host)),
            };
            let number = *numbers.entry((face.side, source, mouth)).or_insert_with(|| {
                linings.push(lining);
                linings.len() - 1
            });
            polygons.push((number, face));
        }
        let mut material = self.outside().clone();
        if polygons.is_empty() {
            return Some((material, false));
        }
        let mut air = [COINCIDENT, 0.0]
            .into_iter()
            .map(|least| weld(&self.tree.exact, &polygons, least))
            .find(|air| air.check_manifold().is_ok())?;
        let first = material.vertices.len();
        for mut face in std::mem::take(&mut air.faces) {
            let lining = linings[tag_of(&face)];
            (face.source, face.surface) = if let Lining::Face(source, surface) = lining {
                (source, surface)
            } else {
                (Source::Floor, Surface::Flat)
            };
            if needs_boolean {
                air.faces.push(face);
                continue;
            }
            face.flip();
            face.rings_mut().flatten().for_each(|vertex| *vertex += first);
            match lining {
                Lining::Mouth(host) => material.faces[host].holes.push(face.outer),
                Lining::Face(..) => material.faces.push(face),
            }
        }
        if needs_boolean {
            return csg::difference(&material, &air).filter(Brep::is_closed).map(|material| (material, true));
        }
        material.vertices.append(&mut air.vertices);
        Some((material, true))
    }

    /// What `face` is, which bounds air with this `fill`.
    fn lining(
        &self,
        fill: Fill,
        face: &Polygon,
        brief: &Brief,
        prisms: &[Vec<Side>],
        layer_of: &FxHashMap<Side, usize>,
    ) -> Lining {
        let beyond = self.tree.fill(face.across);
        if let (Fill::Opening(index), Fill::Shell(_) | Fill::Outside | Fill::Partition(_)) = (fill, beyond) {
            let ((hole, host), place) = (&self.holes[index], prisms[index].iter().position(|&side| side == face.side));
            return match (host, place.map(|place| prisms[index].len() - place)) {
                (Host::Face(host), Some(1)) => Lining::Mouth(*host),
                (_, Some(4..)) if hole.kind == OpeningKind::Arch && place > Some(1) => {
                    Lining::Face(hole.source, Surface::Smooth)
                }
                _ => Lining::Face(hole.source, Surface::Flat),
            };
        }
        let source = match beyond {
            Fill::Shell(own) => {
                // A joint belongs to one layer, but shows the inner faces of others too.
                let is_own = self.skin.layers[own].inner == face.side.flipped();
                let layer =
                    layer_of.get(&face.side.flipped()).filter(|_| !is_own).map(|&other| &self.skin.layers[other]);
                let Some(layer) = layer.or(is_own.then(|| &self.skin.layers[own])) else {
                    return Lining::Face(self.body.faces[self.skin.layers[own].face].source, Surface::Flat);
                };
                let outer = &self.body.faces[layer.face];
                return Lining::Face(outer.source, outer.surface.offset(&layer.plane, -layer.thickness));
            }
            Fill::Partition(index) => brief.partitions[index].source,
            Fill::Stair(index) => self.flights[index].source,
            Fill::Slab(_) | Fill::Outside | Fill::Air | Fill::Opening(_) | Fill::Element(_) => Source::Floor,
        };
        Lining::Face(source, Surface::Flat)
    }
}
