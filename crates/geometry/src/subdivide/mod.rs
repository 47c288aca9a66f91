//! Chamfers and rounds edges, after Nakanishi, Tsuruoka, Kimura and Miyake, "Asymptotic Surface Design
//! based on Polyhedral Subdivision".
//!
//! One step shrinks every face, and fills the gaps with a face for each edge and each vertex. The schemes
//! differ only in where the new corners go. A closed body stays closed, an open one keeps its border, and
//! where a cut does not fit it narrows there alone, so that no face turns inside out or passes through another.

mod body;
mod bottleneck;
mod caps;
mod chains;
mod clearance;
mod corners;
mod flips;
mod level;
mod limits;
mod links;
mod mesh;
mod pass;
mod rollover;
mod scheme;
mod step;
mod taper;

use rayon::prelude::*;
pub use scheme::Scheme;

use self::{
    body::{Body, Outcome},
    mesh::Cut,
};
use crate::{
    Brep, Point, Source, Surface, Vector,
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
    /// Equal for creases that run on smoothly into each other, as round a rim. It is the place of the first of them.
    pub chain: usize,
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
    /// Where the cuts make the surface pass through itself, however far they were narrowed.
    pub crossings: Vec<Point>,
    /// Where cuts of the full size would have, so that they were narrowed.
    pub avoided: Vec<Point>,
}

impl Subdivided {
    fn add(&mut self, Outcome { brep, record, crossings, avoided }: Outcome) {
        if self.brep.faces.is_empty() {
            self.brep = brep;
        } else {
            self.brep.absorb(brep);
        }
        self.length += record.stretches.iter().map(|stretch| (stretch.ends[1] - stretch.ends[0]).norm()).sum::<f64>();
        self.limited.extend(record.stretches.iter().filter(|stretch| !stretch.is_full).map(|stretch| stretch.ends));
        self.flipped.extend(record.flipped);
        self.crossings.extend(crossings);
        self.avoided.extend(avoided);
    }

    /// The length of edge that got its full size.
    pub fn full_length(&self) -> f64 {
        self.limited.iter().fold(self.length, |rest, [from, to]| rest - (to - from).norm()).max(0.0)
    }
}

/// A body with its coplanar neighbours merged and its straight edges in one piece.
#[derive(Debug)]
pub struct Dissolved {
    body: Body,
    /// See [`chains::find`].
    chains: Vec<Option<usize>>,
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
        let body = Body::new(brep);
        Self { chains: chains::find(&body), body }
    }

    /// The edges that can be cut.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let Body { brep, mesh, links } = &self.body;
        links.edges().zip(&self.chains).enumerate().map(|(place, (sides, chain))| {
            let sides = sides.map(|side| &links.sides[side]);
            Edge {
                ends: sides.map(|side| mesh.points[side.from]),
                sources: sides.map(|side| brep.faces[side.face].source),
                normals: sides.map(|side| mesh.faces[side.face].normal),
                is_crease: chain.is_some(),
                chain: chain.unwrap_or(place),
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
        let cuts = self.cuts(sizes);
        if cuts.is_empty() || levels == 0 {
            return Ok(Subdivided { brep: self.body.brep, ..Subdivided::default() });
        }
        cuts.iter().for_each(|&(side, cut)| self.body.links.set_cut(side, cut));
        let faces = self.faces_after(levels, cuts.len());
        if faces > MOST_FACES as f64 {
            return Err(Refusal::TooManyFaces { levels, faces });
        }

        let (batches, mut whole) = (self.batches(), Subdivided::default());
        if batches.len() < 2 {
            whole.add(rollover::cut(self.body, scheme, levels));
        } else {
            let parts: Vec<_> =
                batches.par_iter().map(|faces| rollover::cut(self.body.excerpt(faces), scheme, levels)).collect();
            parts.into_iter().for_each(|part| whole.add(part));
        }
        Ok(whole)
    }

    /// One side of each edge whose size is above 0, with its cut.
    fn cuts(&self, sizes: &[f64]) -> Vec<(usize, Cut)> {
        let Body { brep, links, .. } = &self.body;
        let mut is_curve = vec![false; self.chains.len()];
        for (place, (sides, chain)) in links.edges().zip(&self.chains).enumerate() {
            if let Some(chain) = chain.filter(|&first| first != place) {
                is_curve[chain] |=
                    sides.iter().any(|&side| brep.faces[links.sides[side].face].surface != Surface::Flat);
            }
        }
        // Earlier steps have used some numbers.
        let taken = |face: &crate::Face| if let Surface::Chamfer { curve } = face.surface { curve } else { 0 };
        let first_free = brep.faces.iter().map(taken).max().unwrap_or(0).wrapping_add(1);
        let curve = |chain: Option<usize>| {
            chain.filter(|&chain| is_curve[chain]).map(|chain| first_free.wrapping_add(chain as u32))
        };
        let chosen = links.edges().zip(&self.chains).zip(sizes).filter(|(_, size)| **size > 0.0);
        chosen.map(|(([side, _], &chain), &size)| (side, Cut { curve: curve(chain), ..Cut::across(size) })).collect()
    }

    /// The faces of a town, a few whole houses at a time.
    fn batches(&self) -> Vec<Vec<usize>> {
        let brep = &self.body.brep;
        let mut batches: Vec<Vec<usize>> = Vec::new();
        for house in if brep.faces.len() > 4 * BATCH { brep.neighbourhoods() } else { Vec::new() } {
            match batches.last_mut().filter(|batch| batch.len() < BATCH) {
                Some(batch) => batch.extend(house),
                None => batches.push(house),
            }
        }
        batches
    }

    /// A step adds a face for each edge and vertex that it cuts, and leaves four edges and two vertices for each edge.
    fn faces_after(&self, levels: u32, edges: usize) -> f64 {
        let mut is_cut = vec![false; self.body.mesh.points.len()];
        self.body.links.sides.iter().filter(|side| side.cut.is_some()).for_each(|side| is_cut[side.from] = true);
        let vertices = is_cut.iter().filter(|&&is_cut| is_cut).count();
        (self.body.mesh.faces.len() + vertices) as f64 + edges as f64 * (2.0 * 4_f64.powf(f64::from(levels - 1)) - 1.0)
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
