//! What a constructed body has beside its material: storeys, rooms, stairs, and what stands in its openings.

use std::{collections::BTreeMap, sync::Arc};

use formats::export::{BuildingModel, PartName};
use geometry::{
    Brep, Problem, Source, Vector,
    construct::{self, Brief, FittingKind, Layout},
};

use crate::{
    items::renumber_faces,
    parts::{Construction, Material},
};

/// What tells a part from the others, whatever becomes of those.
#[derive(Debug, Clone)]
pub(crate) struct Identity {
    pub name: Option<String>,
    /// Its position and direction, or its offset and the way that its wall looks.
    pub place: [Vector; 2],
}

/// One constructed body.
#[derive(Debug, Clone)]
pub struct Structure {
    /// The shape that the user made.
    pub mass: Arc<Brep>,
    /// Its storeys and rooms with their names, its stairs and its openings.
    pub layout: Layout,
    /// All frames, all glass and all door leaves, each as one body.
    pub fittings: BTreeMap<FittingKind, Brep>,
    brief: Brief,
    identities: BTreeMap<Source, Identity>,
}

impl Structure {
    pub(crate) fn new(
        mass: Arc<Brep>,
        brief: Brief,
        mut layout: Layout,
        identities: BTreeMap<Source, Identity>,
        construction: &Construction,
    ) -> Self {
        for storey in &mut layout.storeys {
            storey.name = construction.storey_name(storey.number);
            for (place, room) in storey.rooms.iter_mut().enumerate() {
                let given = room.source.and_then(|source| identities.get(&source)?.name.clone());
                room.name = given.unwrap_or_else(|| format!("Room {}.{}", storey.number, place + 1));
            }
        }
        let mut fittings = BTreeMap::<FittingKind, Brep>::new();
        for fitting in layout.holes.iter().flat_map(|hole| hole.fittings()) {
            fittings.entry(fitting.kind).or_default().append(&fitting.brep);
        }
        Self { mass, layout, fittings, brief, identities }
    }

    /// The same with other numbers for its parts.
    pub(crate) fn renumbered(mut self, new: impl Fn(Source) -> Source) -> Self {
        self.fittings.values_mut().chain([Arc::make_mut(&mut self.mass)]).for_each(|brep| renumber_faces(brep, &new));
        let (Brief { partitions, rooms, stairs, openings, .. }, Layout { storeys, flights, holes, .. }) =
            (&mut self.brief, &mut self.layout);
        (partitions.iter_mut().map(|partition| &mut partition.source))
            .chain(rooms.iter_mut().map(|(source, _)| source))
            .chain(stairs.iter_mut().map(|stair| &mut stair.source))
            .chain(openings.iter_mut().map(|opening| &mut opening.source))
            .chain(storeys.iter_mut().flat_map(|storey| &mut storey.rooms).flat_map(|room| &mut room.source))
            .chain(flights.iter_mut().map(|flight| &mut flight.source))
            .chain(holes.iter_mut().map(|hole| &mut hole.source))
            .for_each(|source| *source = new(*source));
        Self {
            identities: self.identities.into_iter().map(|(source, identity)| (new(source), identity)).collect(),
            ..self
        }
    }

    /// Its material without the stairs that start on `storey`, if there are any.
    pub(crate) fn without_stairs_from(&self, storey: usize) -> Option<Brep> {
        let mut brief = self.brief.clone();
        brief.stairs.retain(|stair| {
            !self.layout.flights.iter().any(|flight| flight.source == stair.source && flight.storey == storey)
        });
        (brief.stairs.len() < self.brief.stairs.len())
            .then(|| Some(construct::construct(&self.mass, &brief).ok()?.brep))?
    }

    /// It as walls, slabs and so on, for BIM.
    pub(crate) fn building_model(&self, name: String) -> Result<BuildingModel, Problem> {
        let (elements, mut layout) = construct::elements(&self.mass, &self.brief)?;
        for (storey, named) in layout.storeys.iter_mut().zip(&self.layout.storeys) {
            storey.name.clone_from(&named.name);
            storey.rooms.iter_mut().zip(&named.rooms).for_each(|(room, named)| room.name.clone_from(&named.name));
        }
        let part = |(&source, Identity { name, place }): (&Source, &Identity)| {
            let key = name.clone().unwrap_or_else(|| {
                format!("{:?}", place.map(|vector| <[i64; 3]>::from(vector.map(|part| (part * 1e4).round() as i64))))
            });
            (source, PartName { name: name.clone(), key })
        };
        let paints = [FittingKind::Frame, FittingKind::Glass, FittingKind::Leaf]
            .map(|kind| (kind, Material::of_fitting(kind).paint()));
        Ok(BuildingModel {
            name,
            elements,
            layout,
            parts: self.identities.iter().map(part).collect(),
            fitting_paints: paints.into(),
        })
    }
}

/// What the body of all fittings of a kind is called, after its building.
pub(crate) fn fittings_name(building: &str, kind: FittingKind) -> String {
    let what = match kind {
        FittingKind::Frame => "frames",
        FittingKind::Glass => "glass",
        FittingKind::Leaf => "doors",
    };
    format!("{building} {what}")
}
