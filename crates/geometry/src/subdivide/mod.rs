//! Chamfers and rounds edges, after Nakanishi, Tsuruoka, Kimura and Miyake, "Asymptotic Surface Design
//! based on Polyhedral Subdivision".
//!
//! One step shrinks every face, and fills the gaps with a face for each edge and each vertex. The schemes
//! differ only in where the new corners go. A closed body stays closed, an open one keeps its border, and
//! where a cut does not fit it narrows there alone, so that no face turns inside out.

mod clearance;
mod corners;
mod flips;
mod level;
mod limits;
mod links;
mod mesh;
mod scheme;
mod step;
mod taper;

pub use scheme::Scheme;

use self::{
    level::Level,
    links::Links,
    mesh::{Cut, Mesh},
};
use crate::{
    Brep, Point, Source, Vector,
    brep::folds,
    parallel,
    tolerance::{COINCIDENT, LARGEST_COORDINATE, SURVEY},
};

/// The most faces that one request may make.
pub const MOST_FACES: usize = 1_000_000;

/// Separate pieces are cut about this many faces at a time, which fit in a core's cache.
const BATCH: usize = 64;

/// Why a request was not carried out.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// A radius, distance, width or alpha that is negative or not finite.
    #[error("the size of a cut must be from 0 to {LARGEST_COORDINATE:e}, not {0}")]
    BadSize(f64),
    /// More faces than [`MOST_FACES`].
    #[error("{levels} levels would make {} faces, and the limit is {MOST_FACES}; use fewer levels", spelled(*faces))]
    TooManyFaces {
        /// The levels that were asked for.
        levels: u32,
        /// The faces that they would make.
        faces: f64,
    },
}

fn spelled(count: f64) -> String {
    if count < 1e18 {
        format!("{count:.0}")
    } else if count.is_finite() {
        format!("{count:.1e}")
    } else {
        "over 1e308".into()
    }
}

/// An edge between two faces, which can be cut.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Where it starts and ends.
    pub ends: [Point; 2],
    /// What made its two faces.
    pub sources: [Source; 2],
    /// The normals of its two faces.
    pub normals: [Vector; 2],
    /// Whether the eye sees a line here, and not two facets of one surface.
    pub is_crease: bool,
}

impl Edge {
    /// The degrees by which the surface turns here, whether the edge is convex or hollow.
    pub fn turn(&self) -> f64 {
        self.normals[0].angle(&self.normals[1]).to_degrees()
    }
}

/// A body after its cuts.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Subdivided {
    /// The new shape.
    pub brep: Brep,
    /// The length of the edges that were to be cut.
    pub length: f64,
    /// The stretches of those edges that got less than their size.
    pub limited: Vec<[Point; 2]>,
    /// The middle of each face that a step turned inside out, which only [`Scheme::Cylinder`] allows.
    pub flipped: Vec<Point>,
}

impl Subdivided {
    /// The length of edge that got its full size.
    pub fn full_length(&self) -> f64 {
        self.limited.iter().fold(self.length, |rest, [from, to]| rest - (to - from).norm()).max(0.0)
    }
}

/// A body with its coplanar neighbours merged and its straight edges in one piece.
#[derive(Debug)]
pub struct Dissolved {
    brep: Brep,
    mesh: Mesh,
    links: Links,
}

impl Dissolved {
    /// Prepares `brep`, whose vertices must be finite.
    pub fn new(brep: &Brep) -> Self {
        // Enough for a surveyed building, and next to nothing for a door handle.
        let tolerance = brep.bounds().map_or(0.0, |bounds| bounds.size().norm() * 2e-4).min(SURVEY);
        let mut brep = brep.clone();
        brep.merge_coplanar(tolerance);
        // A border keeps even its gentlest bends.
        brep.drop_straight_vertices(if brep.is_closed() { tolerance } else { tolerance.min(COINCIDENT) });
        Self::of(brep)
    }

    fn of(brep: Brep) -> Self {
        let mesh = Mesh::of(&brep);
        Self { links: Links::of(&mesh), mesh, brep }
    }

    /// The edges that can be cut.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.links.edges().map(|sides| {
            let sides = sides.map(|side| &self.links.sides[side]);
            let faces = sides.map(|side| (&self.brep.faces[side.face], &self.mesh.faces[side.face].normal));
            Edge {
                ends: sides.map(|side| self.mesh.points[side.from]),
                sources: faces.map(|(face, _)| face.source),
                normals: faces.map(|(_, normal)| *normal),
                is_crease: folds(faces),
            }
        })
    }

    /// Cuts each of [`Self::edges`] by its entry in `sizes`, `levels` times over. A size of 0 leaves an edge sharp.
    ///
    /// [`Scheme::DooSabin`] asks of a size only whether it is 0.
    pub fn subdivide(mut self, scheme: Scheme, levels: u32, sizes: &[f64]) -> Result<Subdivided, Refusal> {
        if let Some(&size) = sizes.iter().find(|size| !(0.0..=LARGEST_COORDINATE).contains(*size)) {
            return Err(Refusal::BadSize(size));
        }
        let chosen: Vec<_> = self.links.edges().zip(sizes).filter(|(_, size)| **size > 0.0).collect();
        if chosen.is_empty() || levels == 0 {
            return Ok(Subdivided { brep: self.brep, ..Subdivided::default() });
        }
        chosen.iter().for_each(|&([side, _], &size)| self.links.set_cut(side, Cut::across(size)));
        let faces = self.faces_after(levels, chosen.len());
        if faces > MOST_FACES as f64 {
            return Err(Refusal::TooManyFaces { levels, faces });
        }

        let batches = self.batches();
        if batches.len() < 2 {
            return Ok(self.run(scheme, levels));
        }
        let mut whole = Subdivided::default();
        whole.brep.faces.reserve(faces as usize);
        for part in parallel::map(batches, true, |faces| self.excerpt(&faces).run(scheme, levels)) {
            whole.brep.absorb(part.brep);
            whole.length += part.length;
            whole.limited.extend(part.limited);
            whole.flipped.extend(part.flipped);
        }
        Ok(whole)
    }

    /// The faces of a town, a few whole houses at a time.
    fn batches(&self) -> Vec<Vec<usize>> {
        let mut batches: Vec<Vec<usize>> = Vec::new();
        for lump in if self.brep.faces.len() > 4 * BATCH { self.brep.lumps() } else { Vec::new() } {
            match batches.last_mut().filter(|batch| batch.len() < BATCH) {
                Some(batch) => batch.extend(lump),
                None => batches.push(lump),
            }
        }
        batches
    }

    /// Some whole pieces of the body, with their cuts.
    fn excerpt(&self, faces: &[usize]) -> Self {
        let mut part = Self::of(self.brep.excerpt(faces));
        let sides = faces.iter().flat_map(|&face| self.mesh.corners_of(&self.mesh.faces[face]));
        part.links.sides.iter_mut().zip(sides).for_each(|(own, side)| own.cut = self.links.sides[side].cut);
        part
    }

    fn run(mut self, scheme: Scheme, levels: u32) -> Subdivided {
        let (mut stretches, mut flipped) = (Vec::new(), Vec::new());
        for number in 1..=levels {
            if number > 1 {
                self.links = Links::of(&self.mesh);
            }
            let level = Level::new(&self.mesh, &mut self.links, scheme, number, levels);
            self.mesh = level.run(&mut stretches, &mut flipped);
        }
        Subdivided {
            brep: self.mesh.into_brep(&self.brep, scheme),
            length: stretches.iter().map(|stretch| (stretch.ends[1] - stretch.ends[0]).norm()).sum(),
            limited: stretches.iter().filter(|stretch| !stretch.is_full).map(|stretch| stretch.ends).collect(),
            flipped,
        }
    }

    /// A step adds a face for each edge and vertex that it cuts, and leaves four edges and two vertices for each edge.
    fn faces_after(&self, levels: u32, edges: usize) -> f64 {
        let mut is_cut = vec![false; self.mesh.points.len()];
        self.links.sides.iter().filter(|side| side.cut.is_some()).for_each(|side| is_cut[side.from] = true);
        let vertices = is_cut.iter().filter(|&&is_cut| is_cut).count();
        (self.mesh.faces.len() + vertices) as f64 + edges as f64 * (2.0 * 4_f64.powf(f64::from(levels - 1)) - 1.0)
    }
}

/// Applies `scheme` to the whole of `brep`: to every edge for [`Scheme::DooSabin`], and to every crease otherwise.
pub fn subdivide(brep: &Brep, scheme: Scheme, size: f64, levels: u32) -> Result<Subdivided, Refusal> {
    let dissolved = Dissolved::new(brep);
    let sizes: Vec<f64> = dissolved.edges().map(|edge| scheme.size_for(&edge, size)).collect();
    dissolved.subdivide(scheme, levels, &sizes)
}

impl Scheme {
    /// The size that `edge` gets when a whole body is cut by `size`. A surface that is smooth already needs no fillet.
    pub fn size_for(self, edge: &Edge, size: f64) -> f64 {
        match self {
            Self::DooSabin => 1.0,
            _ if edge.is_crease => size,
            _ => 0.0,
        }
    }
}
