//! The stage that makes one body of masses that overlap or share part of a face.

use std::sync::Arc;

use geometry::{Bounds, Brep, Problem, Source, csg};

use super::{Mass, clusters::may_meet};
use crate::{Structure, parts::finish::Rounding};

/// Bodies that share less surface than this, in square metres, only touch.
const LEAST_SHARED: f64 = 1e-6;

/// One body of a building.
#[derive(Debug, Clone)]
pub struct Solid {
    /// What it is made of.
    pub masses: Vec<Arc<Mass>>,
    /// The building that any of them names.
    pub building: Option<Arc<str>>,
    /// Its shape before rounding.
    pub sharp: Arc<Brep>,
    /// Its shape after the last stage so far.
    pub brep: Arc<Brep>,
    /// If it is rounded, how much of it got the full radius.
    pub rounding: Option<Rounding>,
    /// If it is constructed, all that it has beside its material.
    pub structure: Option<Arc<Structure>>,
}

impl Solid {
    /// If it has planes that run on to the scene's extent, the box to which it is best shown.
    pub fn view_box(&self) -> Option<Bounds> {
        let own = self.masses.iter().filter_map(|mass| mass.view_box.or(mass.bounds));
        self.masses.iter().any(|mass| mass.view_box.is_some()).then(|| Bounds::around_all(own))?
    }
}

/// A building after some stage, with the problems so far. A stage that fails passes on the best shape that it has.
#[derive(Debug, Clone, Default)]
pub struct Solids {
    /// There are several if its masses only come near each other.
    pub solids: Vec<Solid>,
    pub(crate) warnings: Vec<Problem>,
    pub(crate) errors: Vec<Problem>,
    /// The cutters that made faces, and those that met only an open body.
    pub(super) used: Vec<Source>,
    pub(super) waiting: Vec<Source>,
}

/// A building whose masses are joined.
#[derive(Debug, Clone)]
pub struct Joined(pub(super) Solids);

/// Joins the masses of one building. One that names no building goes to the first that it touches.
pub fn join(masses: &[Arc<Mass>]) -> Joined {
    let mut all = Solids::default();
    let (named, unnamed): (Vec<_>, Vec<_>) = masses.iter().partition(|mass| mass.building.is_some());
    for mass in named.into_iter().chain(unnamed) {
        let (building, brep) = (mass.building.clone(), mass.brep.clone());
        let mut solid =
            Solid { masses: vec![mass.clone()], building, sharp: brep.clone(), brep, rounding: None, structure: None };
        for other in std::mem::take(&mut all.solids) {
            let is_near = other.masses.iter().any(|other| may_touch(other, mass));
            let may_join = is_near && may_meet(other.building.as_deref(), solid.building.as_deref());
            match may_join.then(|| united(&other, &solid, &mut all.warnings)).flatten() {
                Some(both) => solid = both,
                None => all.solids.push(other),
            }
        }
        all.solids.push(solid);
    }
    Joined(all)
}

fn may_touch(a: &Mass, b: &Mass) -> bool {
    let boxes_meet = a.bounds.zip(b.bounds).is_some_and(|(a, b)| a.grown(geometry::tolerance::SURVEY).overlaps(&b));
    a.footprint.by_touch && b.footprint.by_touch && boxes_meet && a.footprint.hull.touches(&b.footprint.hull)
}

/// None if the two share no surface.
fn united(a: &Solid, b: &Solid, warnings: &mut Vec<Problem>) -> Option<Solid> {
    let mut masses = [&a.masses[..], &b.masses].concat();
    masses.sort_by_key(|mass| mass.origin);
    let (brep, problems) = csg::union(&[&a.brep, &b.brep]).map_err(|problem| warnings.push(problem)).ok()?;
    let apart = a.brep.area() + b.brep.area();
    if brep.area() > apart * (1.0 - 1e-9) - LEAST_SHARED {
        return None;
    }
    warnings.extend(problems);
    let (building, brep) = (a.building.clone().or(b.building.clone()), Arc::new(brep));
    Some(Solid { masses, building, sharp: brep.clone(), brep, rounding: None, structure: None })
}
