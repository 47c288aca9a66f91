//! The stage that makes a building of each closed body, with its partitions, rooms, stairs and openings.
//!
//! It comes after rounding, so that a rounded body gets walls, and no wall gets rounded away.

use std::{collections::BTreeMap, sync::Arc};

use geometry::construct::{self, Brief};

use super::{Cutter, Mass, Rounded, Solid, Solids, clusters::may_meet, cutters::Kind};
use crate::{
    Scene, Structure,
    parts::{Construction, construction::Dimension},
    structure::Identity,
};

/// A finished building.
#[derive(Debug, Clone, Default)]
pub struct Finished(pub Solids);

/// All that a building's construction depends on, beside its shape.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Fitout {
    /// For each name that its masses have, or none, if that is constructed.
    pub(super) constructions: Vec<(Option<Arc<str>>, Construction)>,
    parts: Vec<Arc<Cutter>>,
}

impl Fitout {
    /// What `settings` and the `cutters` near them ask of `masses`.
    pub fn new(settings: &Scene, masses: &[Arc<Mass>], cutters: &[Arc<Cutter>]) -> Self {
        let mut names =
            Vec::from_iter(masses.iter().filter(|mass| !mass.is_neighbour()).map(|mass| mass.building.clone()));
        names.sort();
        names.dedup();
        let constructions =
            names.into_iter().filter_map(|name| settings.construction_of(name.as_deref()).map(|own| (name, own)));
        let constructions = Vec::from_iter(constructions);
        let is_built_in =
            |cutter: &&Arc<Cutter>| !constructions.is_empty() && !matches!(cutter.kind, Kind::Segment(..));
        Self { parts: cutters.iter().filter(is_built_in).cloned().collect(), constructions }
    }

    /// Whether nothing is constructed.
    pub fn is_empty(&self) -> bool {
        self.constructions.is_empty()
    }

    fn brief(&self, solid: &Solid, construction: &Construction) -> (Brief, BTreeMap<geometry::Source, Identity>) {
        let (storey, sizes) = (construction.get(Dimension::Storey), construction.thicknesses());
        let heights = construction.storeys.iter().map(|own| own.height.unwrap_or(storey)).collect();
        let (partitions, rooms, stairs, openings) = Default::default();
        let (mut brief, mut identities) =
            (Brief { sizes, heights, storey, partitions, rooms, stairs, openings }, BTreeMap::new());
        for part in self.parts.iter().filter(|part| may_meet(part.building.as_deref(), solid.building.as_deref())) {
            let (name, place) = match &part.kind {
                Kind::Partition(partition) => {
                    brief.partitions.push(partition.asked(part.source));
                    (&partition.name, [partition.position.coords, partition.normal])
                }
                Kind::Room(room) => {
                    brief.rooms.push((part.source, room.position));
                    (&room.name, [room.position.coords; 2])
                }
                Kind::Stair(stair) => {
                    brief.stairs.push(stair.asked(part.source));
                    (&stair.name, [stair.position.coords, stair.direction])
                }
                Kind::Opening(opening, wall) => {
                    let asked =
                        part.opening_in(&solid.masses).map(|(opening, wall)| opening.asked(part.source, wall.as_ref()));
                    brief.openings.extend(asked);
                    let on_wall = |(_, wall): &(_, crate::parts::Element)| {
                        [[opening.offset[0], opening.offset[1], 0.0].into(), wall.unit_normal()]
                    };
                    (&opening.name, wall.as_ref().map_or([opening.position.coords, opening.normal], on_wall))
                }
                Kind::Segment(..) => continue,
            };
            identities.insert(part.source, Identity { name: name.clone(), place });
        }
        (brief, identities)
    }
}

/// Constructs the closed bodies that `fitout` is for.
pub fn construct(Rounded(rounded): &Rounded, fitout: &Fitout) -> Finished {
    let mut all = rounded.clone();
    for solid in &mut all.solids {
        let Some((_, construction)) = fitout.constructions.iter().find(|(name, _)| *name == solid.building) else {
            continue;
        };
        let (brief, identities) = fitout.brief(solid, construction);
        if !solid.brep.is_closed() || solid.brep.volume() <= 0.0 {
            all.waiting.extend(identities.into_keys());
            continue;
        }
        match construct::construct(&solid.brep, &brief) {
            Ok(made) => {
                all.used.extend(made.used);
                all.warnings.extend(made.warnings);
                let mass = std::mem::replace(&mut solid.brep, Arc::new(made.brep));
                solid.structure = Some(Arc::new(Structure::new(mass, brief, made.layout, identities, construction)));
            }
            Err(problem) => {
                all.used.extend(identities.into_keys());
                all.warnings.push(problem);
            }
        }
    }
    Finished(all)
}
