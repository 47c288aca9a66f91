//! Turns any closed body into face elements.

use geometry::{Bounds, Brep, Vector, elements::recover::recover, tolerance::COINCIDENT};

use super::{Element, MOST_ELEMENTS, Node};
use crate::Scene;

/// The most faces in a body that is made editable. Each of its buildings is limited as the `solid` rule says.
pub const MOST_EDITABLE_FACES: usize = 5_000;

/// A body that is farther than this from the origin, in metres, is moved there.
const FARTHEST: f64 = 10_000.0;

const CHOOSE: &str = "choose some buildings of a city model with --building";

/// Face elements from which the `solid` rule makes a body again.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Editable {
    /// One element for each flat region but the floor, and then those that had to be added.
    pub nodes: Vec<Node>,
    /// What the scene's extent must at least be.
    pub extent: f64,
    /// What was added to the body's points to stand it on the ground within the extent; zero if it already did.
    pub offset: Vector,
    /// From 0 to 1: the share of the two surfaces, old and new, that lies on the other.
    pub match_share: f64,
    /// How many elements had to be added.
    pub added: usize,
    /// The new volume over the old, less 1.
    pub volume_error: f64,
    /// The new area over the old, less 1.
    pub area_error: f64,
}

/// Why a body cannot become face elements.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotEditable {
    /// It has open edges, or no faces.
    #[error("only a closed body can be made editable; close its open edges first")]
    Open,
    /// It is flat, or its faces look inward.
    #[error("the body has no volume, or is inside out")]
    NoVolume,
    /// It has this many faces.
    #[error("the body has {0} faces, and at most {MOST_EDITABLE_FACES} can be made editable; simplify it, or {CHOOSE}")]
    TooManyFaces(usize),
    /// The bodies have this many faces together.
    #[error("the bodies have {0} faces, and at most {MOST_ELEMENTS} can be made editable at once; {CHOOSE}")]
    TooManyInAll(usize),
    /// The user stopped it.
    #[error("it was cancelled")]
    Cancelled,
    /// No scene could hold it.
    #[error("the body is larger than a scene can be; check its units")]
    TooLarge,
}

/// Finds face elements for `brep`, and says how closely they give it again under [`crate::Rule::Solid`].
pub fn make_editable(brep: &Brep) -> Result<Editable, NotEditable> {
    if brep.faces.len() > MOST_EDITABLE_FACES {
        return Err(NotEditable::TooManyFaces(brep.faces.len()));
    }
    let mut body = brep.clone();
    body.compact();
    let bounds = body.bounds().filter(|_| body.is_closed()).ok_or(NotEditable::Open)?;
    if body.volume() <= COINCIDENT.powi(3) {
        return Err(NotEditable::NoVolume);
    }
    let (offset, extent) = placement(bounds)?;
    body.vertices.iter_mut().for_each(|point| *point += offset);
    let found = recover(&body, extent);
    Ok(Editable {
        nodes: found.elements.iter().map(|found| Node::Element(Element::flat(found.position, found.normal))).collect(),
        extent,
        offset,
        match_share: found.match_share,
        added: found.added,
        volume_error: found.volume_error,
        area_error: found.area_error,
    })
}

/// The shift that stands what is within `bounds` on the ground near the origin, and the extent that then holds it.
pub(super) fn placement(bounds: Bounds) -> Result<(Vector, f64), NotEditable> {
    let mut offset = Vector::zeros();
    if bounds.center().coords.xy().norm() > FARTHEST {
        offset -= bounds.center().coords.xy().map(f64::round).push(0.0);
    }
    if bounds.min.z.abs() > COINCIDENT {
        offset.z = -bounds.min.z;
    }
    // The margin leaves room to pull a wall out.
    let reach = (bounds.min + offset).coords.amax().max((bounds.max + offset).coords.amax());
    let extent = (reach * 1.5).ceil().max(Scene::default().extent);
    if Scene::EXTENTS.contains(&extent) { Ok((offset, extent)) } else { Err(NotEditable::TooLarge) }
}
