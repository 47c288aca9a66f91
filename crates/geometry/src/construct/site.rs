//! A building while it is being constructed, as cells near the origin.

use super::{
    Brief, Flight, Hole, LARGEST, MOST_FACES, Storey, Thicknesses,
    opening::Host,
    outside,
    skin::Skin,
    tree::{Fill, Tree},
};
use crate::{Bounds, Brep, Problem, Source, Vector, brep::place};

pub(super) struct Site {
    /// Where the origin of all that follows is in the scene.
    pub origin: Vector,
    pub sizes: Thicknesses,
    /// The shape that the user made, and the level that it stands on.
    pub mass: Brep,
    pub base: f64,
    /// The mass with its ground slab, if it has a floor.
    pub body: Brep,
    pub has_slab: bool,
    /// The body with its eaves, if it has any, and how far those lie below their roofs.
    pub with_eaves: Option<(Brep, f64)>,
    pub skin: Skin,
    pub tree: Tree,
    pub storeys: Vec<Storey>,
    /// The partitions that stand, by their places in the brief, each with its storey.
    pub partition_storeys: Vec<(usize, usize)>,
    pub flights: Vec<Flight>,
    pub holes: Vec<(Hole, Host)>,
    pub used: Vec<Source>,
    pub warnings: Vec<Problem>,
}

/// A problem with the building that `mass` is, which is named by its place.
pub(super) fn problem_of(mass: &Brep, shift: Vector, predicate: impl std::fmt::Display) -> Problem {
    let middle = mass.bounds().map(|bounds| bounds.center()).unwrap_or_default() + shift;
    let sources =
        Vec::from_iter(mass.faces.iter().map(|face| face.source).filter(|&source| source != Source::Floor).min());
    let of = sources.first().map(|source| format!(" of {source}")).unwrap_or_default();
    Problem {
        message: format!("the building{of} at {} {predicate}", place(&middle)),
        sources,
        marks: vec![[middle; 2]],
    }
}

impl Site {
    /// All but the cutting of the openings. Only if it `is_whole` are the cells right out to the faces of the body.
    pub fn new(mass: &Brep, brief: &Brief, sizes: Thicknesses, is_whole: bool) -> Result<Self, Problem> {
        let refusal = |cause: String| problem_of(mass, Vector::zeros(), format!("{cause}, so it stays solid"));
        let bounds = mass.bounds().filter(|bounds| bounds.size().amax() <= LARGEST);
        let bounds = bounds.ok_or_else(|| refusal(format!("is more than {LARGEST} m across")))?;
        if mass.faces.len() > MOST_FACES {
            return Err(refusal(format!("has more than {MOST_FACES} faces")));
        }
        // A building near the origin is not shifted at all, so its round numbers stay round.
        let origin =
            Vector::new(bounds.center().x, bounds.center().y, bounds.min.z).map(|part| (part / 256.0).round() * 256.0);
        let (mass, base) = (shifted(mass.clone(), -origin), outside::base(mass) - origin.z);
        let with_slab = outside::with_slab(&mass, base, sizes.floor);
        let (has_slab, body) = (with_slab.is_some(), with_slab.unwrap_or_else(|| mass.clone()));
        let bounds = Bounds { min: bounds.min - origin, max: bounds.max - origin };
        let all = bounds.grown(1.0 + sizes.floor + 5.0 * sizes.eaves);
        let mut tree = Tree::new(&all);
        let skin = Skin::new(&body, has_slab.then_some(base), &sizes, &mut tree.exact);
        let (with_eaves, storeys, partition_storeys, flights, holes, used, warnings) = Default::default();
        let mut site = Self {
            origin,
            sizes,
            mass,
            base,
            body,
            has_slab,
            with_eaves,
            skin,
            tree,
            storeys,
            partition_storeys,
            flights,
            holes,
            used,
            warnings,
        };
        if sizes.eaves > 0.0 {
            match outside::with_eaves(&site.body, &sizes, base, &all) {
                Ok(joined) => site.with_eaves = joined,
                Err(_) => site
                    .warnings
                    .push(site.problem("gets no eaves, as they could not be joined to it; change them slightly")),
            }
        }
        site.hollow(&bounds, is_whole);
        site.lay_slabs(brief);
        brief.partitions.iter().enumerate().for_each(|(index, partition)| site.add_partition(index, partition));
        if !site.partition_storeys.is_empty() {
            site.divide_rooms();
        }
        site.name_rooms(&brief.rooms);
        brief.stairs.iter().for_each(|stair| site.add_stair(stair));
        site.place_labels();
        site.place_openings(brief);
        Ok(site)
    }

    /// The building as it is seen from outside, before its openings are cut.
    pub fn outside(&self) -> &Brep {
        self.with_eaves.as_ref().map_or(&self.body, |(joined, _)| joined)
    }

    pub fn problem(&self, predicate: impl std::fmt::Display) -> Problem {
        problem_of(&self.mass, self.origin, predicate)
    }

    /// Divides the mass into shell and air.
    fn hollow(&mut self, bounds: &Bounds, is_whole: bool) {
        let mut inner = Some(0);
        if self.has_slab {
            let ground = self.tree.exact.level(self.base);
            let [below, above] = self.tree.split(0, ground);
            below.into_iter().for_each(|leaf| self.tree.set(leaf, Fill::Slab(0)));
            inner = above;
        }
        if !is_whole {
            // No air is this near to the bounds, which saves dividing all that lies round a plain box.
            let Bounds { min, max } = bounds.grown(-0.5 * self.sizes.wall.min(self.sizes.roof));
            let sides =
                [(min, -Vector::x()), (min, -Vector::y()), (max, Vector::x()), (max, Vector::y()), (max, Vector::z())];
            let sides = sides.map(|(point, normal)| self.tree.exact.side(&point, &normal));
            inner = inner.and_then(|leaf| self.tree.trim(leaf, &sides));
        }
        let obstacles = self.skin.obstacles(&self.body, &mut self.tree);
        for leaf in inner.map(|leaf| self.tree.carve(leaf, &obstacles)).unwrap_or_default() {
            if self.skin.holds(&self.body, &self.tree.cell(leaf).inner_point(&self.tree.exact)) {
                self.tree.set(leaf, Fill::Air);
            }
        }
    }
}

/// `brep` moved by `shift`.
pub(super) fn shifted(brep: Brep, shift: Vector) -> Brep {
    if shift == Vector::zeros() { brep } else { brep.moved(&crate::Motion::new(shift, Vector::zeros())) }
}
