//! Cuts one body through all its levels, again and again until it does not pass through itself.

use rustc_hash::FxHashSet;

use super::{
    caps::Caps,
    level::Level,
    limits::{SLIVER, UseUp},
    links::Links,
    mesh::{Kind, Mesh, Parent},
    pass::{self, Record},
    scheme::Scheme,
};
use crate::{Brep, Face, Point, Surface, Vector, brep::Crossing, tolerance::COINCIDENT};

/// Faces may dip into each other by this many metres.
const DIP: f64 = COINCIDENT / 2.0;

/// The most times that a body is cut again with tighter caps.
const MOST_ROUNDS: usize = 24;

/// Nor are more faces than this made over all rounds, so that a huge request ends soon.
const MOST_WORK: usize = 2_000_000;

/// A sharp body, with the cuts of its edges set in `links`.
#[derive(Debug)]
pub(super) struct Body {
    pub brep: Brep,
    pub mesh: Mesh,
    pub links: Links,
}

/// A body after its cuts.
pub(super) struct Outcome {
    pub brep: Brep,
    pub record: Record,
    /// Where it still passes through itself.
    pub crossings: Vec<Point>,
    /// Where it would have, had the cuts not been narrowed.
    pub avoided: Vec<Point>,
}

impl Body {
    pub fn new(brep: Brep) -> Self {
        let mesh = Mesh::of(&brep);
        Self { links: Links::of(&mesh), mesh, brep }
    }

    /// Some whole lumps of the body, with their cuts.
    pub fn excerpt(&self, faces: &[usize]) -> Self {
        let mut part = Self::new(self.brep.excerpt(faces));
        let sides = faces.iter().flat_map(|&face| self.mesh.corners_of(&self.mesh.faces[face]));
        part.links.sides.iter_mut().zip(sides).for_each(|(own, side)| own.cut = self.links.sides[side].cut);
        part
    }

    /// Faces are used up where that leaves a sound solid.
    pub fn cut(mut self, scheme: Scheme, levels: u32) -> Outcome {
        for use_up in [UseUp::Always, UseUp::ToFit] {
            let outcome = self.cut_clear(scheme, levels, use_up);
            if !outcome.record.has_slivers {
                return outcome;
            }
            let brep = outcome.brep.without_slivers(50.0 * SLIVER);
            let is_as_sound = match self.brep.flaw() {
                None => brep.flaw().is_none() && !brep.faces.is_empty(),
                Some(_) => brep.open_edges().len() == self.brep.open_edges().len(),
            };
            if is_as_sound && outcome.record.flipped.is_empty() && outcome.crossings.is_empty() {
                return Outcome { brep, ..outcome };
            }
        }
        self.cut_clear(scheme, levels, UseUp::Never)
    }

    fn cut_clear(&mut self, scheme: Scheme, levels: u32, use_up: UseUp) -> Outcome {
        let (mut caps, mut round) = (Caps::default(), 0);
        let mut avoided = Vec::new();
        loop {
            round += 1;
            let mut record = Record::default();
            let mut mesh =
                pass::run(Level::new(&self.mesh, &mut self.links, scheme, 1, levels), &caps, use_up, &mut record);
            for number in 2..=levels {
                let mut links = Links::of(&mesh);
                mesh = pass::run(Level::new(&mesh, &mut links, scheme, number, levels), &caps, use_up, &mut record);
            }
            let brep = self.finished(&mut mesh, scheme);
            // The plain cylinder scheme is there to show the paper's flaw.
            let crossings = if scheme == Scheme::Cylinder { Vec::new() } else { self.new_crossings(&brep, &mesh) };
            let places = || crossings.iter().map(|crossing| crossing.at).collect();
            if crossings.is_empty() || round == MOST_ROUNDS || round * brep.faces.len() > MOST_WORK {
                return Outcome { brep, record, crossings: places(), avoided };
            }
            if round == 1 {
                avoided = places();
            }
            for Crossing { faces, at } in crossings {
                caps.tighten(faces.map(|face| mesh.faces[face].parent), &at, round, &self.mesh, &self.links);
            }
        }
    }

    /// The faces of the last `mesh`, whose points it takes.
    fn finished(&self, mesh: &mut Mesh, scheme: Scheme) -> Brep {
        let vertices = std::mem::take(&mut mesh.points);
        let curve = |parent: Parent| match parent {
            Parent::Face(_) => None,
            Parent::Edge([side, _]) => self.links.sides[side].cut?.curve,
            Parent::Vertex(first) => {
                let mut curves =
                    self.links.around(first).filter_map(|side| self.links.sides[side].cut).map(|cut| cut.curve);
                curves.next()?.filter(|&own| curves.all(|other| other == Some(own)))
            }
        };
        let faces = mesh.faces.iter().map(|polygon| {
            let original = &self.brep.faces[polygon.original];
            let surface = match polygon.kind {
                _ if scheme == Scheme::DooSabin => Surface::Smooth,
                Kind::Original => original.surface,
                Kind::Strip | Kind::NearVertex if scheme.is_chamfer() => {
                    curve(polygon.parent).map_or(Surface::Flat, |curve| Surface::Chamfer { curve })
                }
                Kind::Strip | Kind::NearVertex => Surface::Smooth,
            };
            let mut rings = mesh.rings_of(polygon).map(<[usize]>::to_vec);
            Face { outer: rings.next().unwrap_or_default(), holes: rings.collect(), source: original.source, surface }
        });
        Brep { faces: faces.collect(), vertices }
    }

    /// Where the cut body passes through itself and the sharp one did not. A cavity that is left outside counts too.
    fn new_crossings(&self, brep: &Brep, mesh: &Mesh) -> Vec<Crossing> {
        let normals = |mesh: &Mesh| mesh.faces.iter().map(|face| face.normal).collect::<Vec<Vector>>();
        let mut crossings = brep.crossings(&normals(mesh), DIP);
        if !crossings.is_empty() {
            let before = self.brep.crossings(&normals(&self.mesh), DIP);
            let crossed: FxHashSet<usize> = before.iter().flat_map(|crossing| crossing.faces).collect();
            let face_of = |side: usize| self.links.sides[side].face;
            let was_crossed = |face: usize| match mesh.faces[face].parent {
                Parent::Face(face) => crossed.contains(&face),
                Parent::Edge(sides) => sides.iter().any(|&side| crossed.contains(&face_of(side))),
                Parent::Vertex(first) => self.links.around(first).any(|side| crossed.contains(&face_of(side))),
            };
            crossings.retain(|crossing| !crossing.faces.into_iter().all(was_crossed));
        }
        if crossings.is_empty() && self.brep.lumps().len() > 1 && self.brep.stray_cavities().is_empty() {
            for at in brep.stray_cavities() {
                // The cut that passed over it is the one whose faces look most nearly straight at it.
                let height = |&face: &usize| mesh.faces[face].normal.dot(&(at - brep.face_center(&brep.faces[face])));
                let near = |&face: &usize| {
                    brep.face_bounds(&brep.faces[face]).map(|own| (at - at.sup(&own.min).inf(&own.max)).norm())
                };
                let new =
                    (0..mesh.faces.len()).filter(|face| mesh.faces[*face].kind != Kind::Original && height(face) > 0.0);
                let nearest = new.filter_map(|face| Some((near(&face)?, face))).min_by(|a, b| a.0.total_cmp(&b.0));
                crossings.extend(nearest.map(|(_, face)| Crossing { faces: [face; 2], at }));
            }
        }
        crossings
    }
}
