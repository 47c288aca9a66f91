//! The stage that rounds a building, and which steps of rounding apply to it.

use std::{collections::BTreeMap, sync::Arc};

use geometry::{Point, Source, Vector, tolerance::SURVEY};

use super::{Buildings, Cut, Mass, Solids};
use crate::{
    Origin, Scene,
    items::Numbering,
    parts::{Finish, finish},
};

/// A building whose edges are rounded.
#[derive(Debug, Clone)]
pub struct Rounded(pub(super) Solids);

/// One step of a building's rounding.
#[derive(Debug, Clone, PartialEq)]
pub struct Step {
    /// What it does. Its chosen edges name item sources.
    pub finish: Finish,
    scope: Scope,
}

/// What a step rounds.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    /// What this makes, also where that is part of a joined body.
    Made(Origin),
    /// The bodies of a named building.
    Building(Arc<str>),
    /// Every closed body.
    Closed,
}

impl Scope {
    fn holds(&self, mass: &Mass) -> bool {
        match self {
            Self::Made(origin) => mass.origin == *origin,
            Self::Building(name) => mass.building.as_ref() == Some(name),
            Self::Closed => true,
        }
    }
}

/// The lists of steps that several masses share. Each step has, for each chosen edge, the first part of its mass.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Stacks(BTreeMap<Scope, Vec<(Finish, Vec<Option<Source>>)>>);

impl Stacks {
    /// The stacks of `settings`. `numbering` is asked for only if an edge is chosen.
    pub fn of<'a>(settings: &Scene, buildings: &Buildings, numbering: impl Fn() -> &'a Numbering) -> Self {
        let shared = [
            (Scope::Made(Origin::Elements), &settings.elements_finish),
            (Scope::Made(Origin::Segments), &settings.segments_finish),
            (Scope::Closed, &settings.finish),
        ];
        let named = settings.buildings.iter().map(|(name, own)| (Scope::Building(name.as_str().into()), &own.finish));
        let stack = |(scope, steps): (Scope, &Vec<Finish>)| {
            let step = |step: &Finish| {
                let step = of_items(step, &numbering);
                let owners = step.edge_places().map(|(near, parts)| owner(&near, &parts, &scope, buildings)).collect();
                (step, owners)
            };
            let steps = steps.iter().map(step).collect();
            (scope, steps)
        };
        Self(shared.into_iter().chain(named).filter(|(_, steps)| !steps.is_empty()).map(stack).collect())
    }

    /// Whether they depend on where the masses are and how the parts are numbered.
    pub fn has_chosen_edges(&self) -> bool {
        self.0.values().flatten().any(|(_, owners)| !owners.is_empty())
    }

    /// The steps for the building of `masses`: those of what made it, then of its name, then of the scene.
    pub fn steps<'a>(&self, masses: &[Arc<Mass>], numbering: impl Fn() -> &'a Numbering) -> Vec<Step> {
        let scopes = |mass: &Arc<Mass>| {
            [Some(Scope::Made(mass.origin)), mass.building.clone().map(Scope::Building), Some(Scope::Closed)]
        };
        let mut scopes: Vec<Scope> =
            masses.iter().filter(|mass| !mass.is_neighbour()).flat_map(scopes).flatten().collect();
        scopes.sort();
        scopes.dedup();
        let mut steps = Vec::new();
        for scope in scopes {
            let own = masses.iter().filter(|mass| scope == Scope::Made(mass.origin)).flat_map(|mass| &mass.finish);
            let is_here = |owner: &Option<Source>| {
                masses.iter().any(|mass| mass.sources.first() == owner.as_ref() || mass.origin.source().is_some())
            };
            let shared = self.0.get(&scope).into_iter().flatten();
            let shared = shared.filter_map(|(step, owners)| step.with_edges(|edge| is_here(&owners[edge])));
            let finishes = own.map(|step| of_items(step, &numbering)).chain(shared);
            steps.extend(finishes.map(|finish| Step { finish, scope: scope.clone() }));
        }
        steps
    }
}

fn of_items<'a>(step: &Finish, numbering: &impl Fn() -> &'a Numbering) -> Finish {
    step.renumbered(|source| numbering().own(source).unwrap_or(source.with_index(u32::MAX as usize)))
}

/// The mass that has a chosen edge. Without an owner, every house of a street would round its own likest edge.
fn owner(near: &Point, parts: &[Source], scope: &Scope, buildings: &Buildings) -> Option<Source> {
    let rank = |mass: &Arc<Mass>| {
        let bounds = mass.bounds.filter(|_| scope.holds(mass) && mass.origin.source().is_none())?;
        let gap = (bounds.min - near).sup(&(near - bounds.max)).sup(&Vector::zeros()).norm();
        let has_parts = parts.iter().any(|part| mass.sources.binary_search(part).is_ok());
        // A deletion renumbers the parts, so the place counts first.
        Some((
            gap > SURVEY,
            !has_parts,
            gap.to_bits(),
            (bounds.center() - near).norm().to_bits(),
            *mass.sources.first()?,
        ))
    };
    buildings.masses().filter_map(rank).min().map(|(.., first)| first)
}

/// Applies `steps` to the bodies that they are for.
pub fn round(Cut(cut): &Cut, steps: &[Step]) -> Rounded {
    let mut all = cut.clone();
    for solid in &mut all.solids {
        let applied = |Step { finish, scope }: &Step| {
            let (own, others): (Vec<&Arc<Mass>>, Vec<_>) = solid.masses.iter().partition(|mass| scope.holds(mass));
            let sources = |masses: Vec<&Arc<Mass>>| masses.iter().flat_map(|mass| &mass.sources).copied().collect();
            match scope {
                _ if own.is_empty() => None,
                Scope::Closed => solid.sharp.is_closed().then(|| finish.clone()),
                Scope::Made(_) if !others.is_empty() => Some(finish.among(sources(own), sources(others))),
                Scope::Made(_) | Scope::Building(_) => Some(finish.clone()),
            }
        };
        let steps: Vec<Finish> = steps.iter().filter_map(applied).collect();
        if !steps.is_empty() {
            let built = finish::apply(&solid.sharp, &steps);
            (solid.brep, solid.rounding) = (built.brep, built.rounding);
            all.warnings.extend(built.warnings);
            all.errors.extend(built.errors);
        }
    }
    Rounded(all)
}
