//! A building taken apart into the elements that BIM programs know. They fill its material, and do not overlap.
//!
//! A roof covers the tops of its walls. Where two walls meet, the larger runs through. Walls are parted at each level.

use std::collections::BTreeMap;

use super::{
    Brief, Element, Role,
    boundary::weld,
    fittings::extruded,
    opening::Host,
    outside::{eaves, is_floor},
    site::{Site, shifted},
    skin::{OVERLAP, convex_parts},
    tree::Fill,
};
use crate::{
    Brep, Face, Plane, Point, Source, Surface, Vector,
    brep::ring_sides,
    tolerance::{COINCIDENT, SURVEY},
};

/// An element with less volume than this, in cubic metres, is only what obstacles overlap by.
const LEAST_VOLUME: f64 = 1e-5;

impl Site {
    pub fn elements(&mut self, brief: &Brief) -> Vec<Element> {
        self.air_faces();
        let bands = self.bands(brief);
        if bands.is_none() {
            self.claim_roofs();
        }
        if bands.is_none() || !self.holes.is_empty() {
            self.cut_back_to_faces();
        }
        if let Some((_, slack)) = self.with_eaves {
            for (sides, layer) in
                eaves(&self.body, &self.skin, [self.sizes.eaves, slack], self.base, &mut self.tree.exact)
            {
                self.tree.paint(&sides, |fill| fill == Fill::Outside, Fill::Shell(layer));
            }
        }
        let mut elements = bands.map(|bands| self.give_shell_to(bands)).unwrap_or_default();
        let first_of_cells = elements.len();
        self.sort_cells(brief, &mut elements);
        self.shape(&mut elements, first_of_cells);
        // A stair takes nothing from its room.
        let is_stair = |fill: Fill| matches!(fill, Fill::Element(number) if elements[number].role == Role::Stair);
        self.tree.leaves_of(is_stair).into_iter().for_each(|leaf| self.tree.set(leaf, Fill::Air));
        let first_space = elements.len();
        self.add_spaces(&mut elements);
        self.shape(&mut elements, first_space);
        self.measure_holes(brief, &mut elements);
        elements.extend(self.ground_slab());
        elements.retain(|element| element.brep.volume() > LEAST_VOLUME.max(OVERLAP * element.brep.area()));
        for element in &mut elements {
            element.brep.faces.iter_mut().for_each(|face| face.source = element.source);
            element.brep = shifted(std::mem::take(&mut element.brep), self.origin);
            element.plane.iter_mut().for_each(|plane| plane.offset += plane.normal.dot(&self.origin));
        }
        elements
    }

    /// A shell that is rounded, swept or solid, in level bands: a wall for each storey, and a roof from where that starts.
    ///
    /// Face by face, its many small facets would make only shards.
    fn bands(&self, brief: &Brief) -> Option<Vec<Element>> {
        if !self.storeys.is_empty() && !self.body.faces.iter().any(|face| face.surface.is_free_form()) {
            return None;
        }
        let (partitions, rooms, stairs, openings, heights) = Default::default();
        let bare = Brief { sizes: brief.sizes, storey: f64::INFINITY, heights, partitions, rooms, stairs, openings };
        let mut rest = super::construct(&self.mass, &bare).ok()?.brep;
        if self.has_slab {
            rest = rest.behind(&Plane { normal: -Vector::z(), offset: -self.base });
        }
        let roofs = || self.skin.layers.iter().filter(|layer| layer.is_roof);
        let corners = roofs().flat_map(|layer| layer.parts.iter().flatten());
        let eaves = corners.map(|corner| corner.z - self.sizes.roof - SURVEY).fold(f64::INFINITY, f64::min);
        let mut tops =
            Vec::from_iter(self.storeys.iter().skip(1).map(|storey| storey.level).filter(|&level| level < eaves));
        tops.extend((eaves > self.base && !self.storeys.is_empty()).then_some(eaves));
        let source = |is_roof: bool| {
            let largest = self.skin.layers.iter().find(|layer| layer.is_roof == is_roof).or(self.skin.layers.first());
            largest.map_or(Source::Floor, |layer| self.body.faces[layer.face].source)
        };
        let mut bands = Vec::new();
        for (storey, top) in tops.into_iter().enumerate() {
            let plane = Plane { normal: Vector::z(), offset: top };
            bands.push(Element {
                brep: rest.clone().behind(&plane),
                ..Element::new(Role::Wall, source(false), storey, self.sizes.wall)
            });
            rest = rest.behind(&plane.flipped());
        }
        let role = if self.storeys.is_empty() { Role::Solid } else { Role::Roof };
        bands.push(Element {
            brep: rest,
            ..Element::new(role, source(true), self.storeys.len().saturating_sub(1), self.sizes.roof)
        });
        bands.retain(|band| !band.brep.faces.is_empty());
        Some(bands)
    }

    /// Gives each cell of the shell to the one of the rising `bands` that it is in, so that openings find their hosts.
    fn give_shell_to(&mut self, bands: Vec<Element>) -> Vec<Element> {
        for (number, band) in bands.iter().enumerate() {
            let top = self.tree.exact.level(band.brep.bounds().map_or(0.0, |bounds| bounds.max.z));
            for leaf in self.tree.leaves_of(|fill| matches!(fill, Fill::Shell(_))) {
                let below = if number + 1 == bands.len() { Some(leaf) } else { self.tree.split(leaf, top)[0] };
                below.into_iter().for_each(|leaf| self.tree.set(leaf, Fill::Element(number)));
            }
        }
        bands
    }

    /// Gives the elements from `first` on the shapes of their cells.
    fn shape(&mut self, elements: &mut [Element], first: usize) {
        let (mut polygons, mut contacts) = (vec![Vec::new(); elements.len()], Vec::new());
        for leaf in self.tree.leaves_of(|fill| matches!(fill, Fill::Element(number) if number >= first)) {
            let fill @ Fill::Element(number) = self.tree.fill(leaf) else { continue };
            self.tree.contacts(leaf, &mut contacts);
            polygons[number]
                .extend(contacts.drain(..).filter(|part| self.tree.fill(part.across) != fill).map(|part| (0, part)));
        }
        for (element, polygons) in elements.iter_mut().zip(polygons).skip(first) {
            let welded = |least: f64| weld(&self.tree.exact, &polygons, least);
            element.brep = [5.0 * OVERLAP, COINCIDENT]
                .into_iter()
                .map(welded)
                .find(Brep::is_closed)
                .unwrap_or_else(|| welded(0.0));
            element.brep.drop_straight_vertices(COINCIDENT);
        }
    }

    /// Gives each flat roof all of the shell that is straight below its face.
    fn claim_roofs(&mut self) {
        for (number, layer) in self.skin.layers.iter().enumerate().rev() {
            for part in
                layer.parts.iter().filter(|_| layer.is_roof && self.body.faces[layer.face].surface == Surface::Flat)
            {
                let sides = layer.prism(part, &Vector::z(), &mut self.tree.exact);
                self.tree.paint(
                    &sides,
                    |fill| matches!(fill, Fill::Shell(other) if other != number),
                    Fill::Shell(number),
                );
            }
        }
    }

    /// Takes from the shell what lies outside the body.
    fn cut_back_to_faces(&mut self) {
        let is_shell = |fill: Fill| matches!(fill, Fill::Shell(_));
        for layer in &self.skin.layers {
            let (normal, exact) = (layer.plane.normal, &mut self.tree.exact);
            let [face, just_behind] =
                [exact.side(&layer.anchor, &normal), exact.side(&(layer.anchor - normal * layer.margin), &-normal)];
            for part in &layer.parts {
                let mut sides = layer.prism(part, &normal, &mut self.tree.exact);
                sides[0] = just_behind;
                let near = self.tree.convex(&sides).map(|sheet| self.tree.near(&sheet, is_shell));
                near.into_iter().flatten().for_each(|leaf| _ = self.tree.split(leaf, face));
            }
        }
        for leaf in self.tree.leaves_of(is_shell) {
            if !self.skin.holds(&self.body, &self.tree.cell(leaf).inner_point(&self.tree.exact)) {
                self.tree.set(leaf, Fill::Outside);
            }
        }
    }

    /// Gives each cell of material to a new element, which has no shape yet.
    fn sort_cells(&mut self, brief: &Brief, elements: &mut Vec<Element>) {
        let is_wall = |fill: Fill| matches!(fill, Fill::Shell(layer) if !self.skin.layers[layer].is_roof);
        for index in super::storeys::middles_first(self.storeys.len()).into_iter().filter(|&index| index > 0) {
            let level = self.tree.exact.level(self.storeys[index].level);
            self.tree.leaves_of(is_wall).into_iter().for_each(|leaf| _ = self.tree.split(leaf, level));
        }
        let mut numbers = BTreeMap::new();
        for leaf in self.tree.leaves_of(|fill| !matches!(fill, Fill::Outside | Fill::Air)) {
            let middle = self.tree.cell(leaf).inner_point(&self.tree.exact);
            let storey_at = |z: f64| self.storeys.partition_point(|storey| storey.level < z).saturating_sub(1);
            let mut side = None;
            let element = match self.tree.fill(leaf) {
                Fill::Shell(number) => {
                    let layer = &self.skin.layers[number];
                    let face = &self.body.faces[layer.face];
                    let top = face.outer.iter().map(|&vertex| self.body.vertices[vertex].z).fold(f64::MIN, f64::max);
                    let (role, z) =
                        if layer.is_roof { (Role::Roof, top - layer.thickness) } else { (Role::Wall, middle.z) };
                    side = (face.surface == Surface::Flat).then_some(layer.inner);
                    Element {
                        plane: side.map(|_| layer.plane),
                        ..Element::new(role, face.source, storey_at(z), layer.thickness)
                    }
                }
                Fill::Slab(storey) if middle.z > self.base => {
                    Element::new(Role::Slab, Source::Floor, storey, self.sizes.floor)
                }
                Fill::Partition(index) => {
                    let own = &brief.partitions[index];
                    let plane = Some(Plane::through(&(own.position - self.origin), own.normal));
                    Element { plane, ..Element::new(Role::Partition, own.source, storey_at(middle.z), own.thickness) }
                }
                Fill::Stair(index) => {
                    Element::new(Role::Stair, self.flights[index].source, self.flights[index].storey, 0.0)
                }
                Fill::Slab(_) | Fill::Outside | Fill::Air | Fill::Opening(_) | Fill::Element(_) => continue,
            };
            let number = *numbers.entry((element.role, element.source, element.storey, side)).or_insert_with(|| {
                elements.push(element);
                elements.len() - 1
            });
            self.tree.set(leaf, Fill::Element(number));
        }
    }

    /// Adds the air over each room's floor, as far as the next slab.
    fn add_spaces(&mut self, elements: &mut Vec<Element>) {
        for (index, storey) in self.storeys.iter().enumerate() {
            let ceiling =
                self.storeys.get(index + 1).map(|above| self.tree.exact.level(above.level - self.sizes.floor));
            let heights = Vec::from_iter(ceiling.into_iter().chain([self.tree.exact.level(storey.level).flipped()]));
            for (number, room) in storey.rooms.iter().enumerate() {
                let mut plan = Brep::default();
                let mut rings = room.rings.iter().map(|ring| {
                    plan.vertices.extend(ring.iter().map(|corner| Point::from(corner.coords.push(0.0))));
                    Vec::from_iter(plan.vertices.len() - ring.len()..plan.vertices.len())
                });
                let outer = rings.next().unwrap_or_default();
                let face = Face { holes: rings.collect(), ..Face::flat(outer, Source::Floor) };
                for part in convex_parts(&plan, &face, &Vector::z()) {
                    let mut sides = heights.clone();
                    for [from, to] in ring_sides(&part) {
                        let Some(out) = (to - from).cross(&Vector::z()).try_normalize(0.0) else { continue };
                        sides.push(self.tree.exact.side(&(from + out * OVERLAP), &out));
                    }
                    self.tree.paint(&sides, |fill| fill == Fill::Air, Fill::Element(elements.len()));
                }
                elements.push(Element::new(Role::Space(number), room.source.unwrap_or(Source::Floor), index, 0.0));
            }
        }
    }

    /// Notes how much each opening takes out of each element.
    fn measure_holes(&mut self, brief: &Brief, elements: &mut [Element]) {
        for (index, (hole, host)) in self.holes.clone().into_iter().enumerate() {
            let is_host = |element: &Element| match host {
                Host::Partition(partition) => element.source == brief.partitions[partition].source,
                Host::Face(_) | Host::Shell => matches!(element.role, Role::Wall | Role::Roof | Role::Solid),
            };
            let (sides, mut volumes) = (self.prism(&hole, hole.depths[0]), BTreeMap::<usize, f64>::new());
            let wanted = |fill: Fill| matches!(fill, Fill::Element(number) if is_host(&elements[number]));
            for (leaf, fill) in self.tree.paint(&sides, wanted, Fill::Opening(index)) {
                let Fill::Element(number) = fill else { continue };
                *volumes.entry(number).or_default() += self.tree.cell(leaf).volume(&self.tree.exact);
            }
            for (number, volume) in volumes.into_iter().filter(|(_, volume)| *volume > LEAST_VOLUME) {
                elements[number].holes.push((index, volume));
            }
        }
    }

    fn ground_slab(&self) -> Option<Element> {
        let floors = Vec::from_iter(
            (0..self.mass.faces.len()).filter(|&face| is_floor(&self.mass, &self.mass.faces[face], self.base)),
        );
        let mut underside = Some(self.mass.excerpt(&floors)).filter(|_| self.has_slab)?;
        underside.vertices.iter_mut().for_each(|vertex| vertex.z = self.base - self.sizes.floor);
        underside.faces.iter_mut().for_each(|face| face.source = Source::Floor);
        underside.merge_coplanar(COINCIDENT);
        let brep = extruded(underside, Vector::z() * self.sizes.floor);
        Some(Element { brep, ..Element::new(Role::GroundSlab, Source::Floor, 0, self.sizes.floor) })
    }
}

impl Element {
    fn new(role: Role, source: Source, storey: usize, thickness: f64) -> Self {
        Self { role, source, storey, thickness, plane: None, brep: Brep::default(), holes: Vec::new() }
    }
}
