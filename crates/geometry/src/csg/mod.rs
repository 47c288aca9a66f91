//! Constructive solid geometry: the union of added pieces less the union of cut ones.
//!
//! This is equation 6 of Kawakami, Kakazu and Okino, "A study on extraction of visible boundary faces
//! from CSG model". A piece is an intersection of convex primitives. Each face of the result keeps the
//! source of its piece and the surface of its primitive, and the result is closed.

mod boolean;
mod contact;
mod convex;
mod primitive;
mod subtract;
mod tidy;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use primitive::Primitive;
pub use subtract::{Cache, subtract};

use self::{boolean::Booleans, convex::Convex};
use crate::{Bounds, Brep, Point, Problem, Source, Vector};

/// The points that all of some primitives share: the paper's segment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The part of the scene that it stands for.
    pub source: Source,
    /// What it is the intersection of.
    pub primitives: Vec<Primitive>,
}

/// How much of space a piece takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Extent {
    /// None.
    Empty,
    /// Some within this box.
    Within(Bounds),
    /// It has no end in some direction.
    Endless,
}

/// What reaches this many times farther than the points and radii that define it is endless.
const HORIZON: f64 = 1e3;

/// In how many ways a body is tried.
const TRIES: usize = 6;

impl Piece {
    /// The intersection of `primitives`.
    pub fn new(source: Source, primitives: Vec<Primitive>) -> Self {
        Self { source, primitives }
    }

    /// The box around the piece. Only the smallest of several spheres counts.
    pub fn extent(&self) -> Extent {
        let room = Room::horizon_of(std::slice::from_ref(self));
        let shape = Convex::of(self, &room).polytope(&room);
        match shape.bounds() {
            None => Extent::Empty,
            Some(bounds) if room.is_reached_by(&bounds) => Extent::Endless,
            Some(bounds) => Extent::Within(shifted(bounds, room.origin)),
        }
    }
}

/// All of `added` less all of `cut`, with a warning for each piece that holds nothing.
pub fn evaluate(added: &[Piece], cut: &[Piece]) -> Result<(Brep, Vec<Problem>), Problem> {
    let (mut bounds, mut endless, mut warnings) = (None::<Bounds>, Vec::new(), Vec::new());
    for (index, piece) in added.iter().chain(cut).enumerate() {
        match piece.extent() {
            Extent::Empty => warnings.push(Problem::about(piece.source, "is empty: its elements share no point")),
            _ if index >= added.len() => {}
            Extent::Within(own) => bounds = Some(bounds.map_or(own, |all| all.union(&own))),
            Extent::Endless => endless.push(piece.source),
        }
    }
    if let Some(&first) = endless.first() {
        // Cuts may still end it, so a first try in a vast room finds the true size.
        let room = Room::horizon_of(&[added, cut].concat());
        bounds = combine(None, added, cut, &room)?.bounds();
        if bounds.is_some_and(|bounds| room.is_reached_by(&shifted(bounds, -room.origin))) {
            let cause = "is unbounded; close it with a box or half-spaces, or cut off its ends";
            return Err(Problem { sources: endless, ..Problem::about(first, cause) });
        }
    }
    let empty = |cause: &str| Problem {
        sources: added.iter().map(|piece| piece.source).collect(),
        ..Problem::new(format!("the segments make an empty body: {cause}"))
    };
    let Some(bounds) = bounds else {
        return Err(empty(match warnings.first() {
            _ if added.is_empty() => "none has the mode \"add\"",
            Some(warning) if endless.is_empty() => &warning.message,
            _ => "the cuts remove everything",
        }));
    };
    let brep = combine(None, added, cut, &Room::around(bounds))?;
    if brep.faces.is_empty() { Err(empty("the cuts remove everything")) } else { Ok((brep, warnings)) }
}

/// The first sound result of several ways to the same body, or else the first result.
///
/// Where many faces meet in one plane the library now and then leaves a crack or a fin. Which it is
/// depends on the order of the operands and on whether contact is exact, so these are varied.
fn combine(body: Option<&Brep>, added: &[Piece], cut: &[Piece], room: &Room) -> Result<Brep, Problem> {
    let body = body.map(|body| Brep {
        vertices: body.vertices.iter().map(|point| point - room.origin).collect(),
        faces: body.faces.clone(),
    });
    // A body's own faults would show in every try.
    let tries = if body.as_ref().is_none_or(tidy::is_sound) { TRIES } else { 1 };
    let mut first = None;
    for way in 0..tries {
        // The library asserts its invariants, and a model must outlive a case that it cannot settle.
        let outcome = catch_unwind(AssertUnwindSafe(|| attempt(body.as_ref(), added, cut, room, way)));
        let outcome = outcome.unwrap_or_else(|_| Err("surfaces meet too closely".into()));
        if matches!(outcome, Ok((_, true))) {
            first = Some(outcome);
            break;
        }
        if !matches!(first, Some(Ok(_))) {
            first = Some(outcome);
        }
    }
    let (mut brep, _) = first.unwrap_or_else(|| Ok(Default::default())).map_err(|cause| Problem {
        sources: added.iter().chain(cut).map(|piece| piece.source).collect(),
        ..Problem::new(format!("the pieces could not be combined ({cause}); move one of them slightly"))
    })?;
    brep.vertices.iter_mut().for_each(|point| *point += room.origin);
    Ok(brep)
}

/// The body made in one `way`, and whether it is sound.
fn attempt(
    body: Option<&Brep>,
    added: &[Piece],
    cut: &[Piece],
    room: &Room,
    way: usize,
) -> Result<(Brep, bool), String> {
    let convex = |pieces: &[Piece]| {
        let mut all: Vec<Convex> = pieces.iter().map(|piece| Convex::of(piece, room)).collect();
        all.rotate_left(way / 2 % pieces.len().max(1));
        if way % 4 == 1 || way % 4 == 2 {
            all.reverse();
        }
        all
    };
    let (mut added, mut cut) = (convex(added), convex(cut));
    let pushed = contact::settle(&mut added, &mut cut, body, room, way.is_multiple_of(2));

    let mut booleans = Booleans::new(room.tolerance());
    let mut solids = Vec::from_iter(body.map(|body| booleans.solid(body)).transpose()?);
    for piece in &added {
        solids.push(booleans.intersection(&piece.operands(room))?);
    }
    let cuts = cut.iter().map(|piece| booleans.intersection(&piece.operands(room))).collect::<Result<_, _>>()?;
    let rough = booleans.difference(solids, cuts)?;
    let restored = tidy::restore(&rough, &pushed, room);
    let is_sound = restored.as_ref().is_some_and(tidy::is_sound);
    Ok((restored.unwrap_or(rough), is_sound))
}

fn shifted(bounds: Bounds, shift: Vector) -> Bounds {
    Bounds { min: bounds.min + shift, max: bounds.max + shift }
}

/// The box to which endless primitives are cut, in coordinates that keep the digits of a far site.
struct Room {
    origin: Vector,
    bounds: Bounds,
}

impl Room {
    fn new(bounds: Bounds, margin: f64) -> Self {
        // Scenes near the origin are not shifted at all, so their round numbers stay round.
        let origin = bounds.center().coords.map(|part| (part / 1024.0).round() * 1024.0);
        let margin = margin * bounds.size().amax().max(1e-3);
        Self { origin, bounds: shifted(bounds, -origin).grown(margin) }
    }

    fn around(bounds: Bounds) -> Self {
        Self::new(bounds, 0.25)
    }

    fn horizon_of(pieces: &[Piece]) -> Self {
        let features = pieces.iter().flat_map(|piece| &piece.primitives).map(Primitive::features);
        let nothing = Bounds::at(Point::origin());
        Self::new(Bounds::around_all(features).unwrap_or(nothing), HORIZON)
    }

    fn is_reached_by(&self, bounds: &Bounds) -> bool {
        let gap = (bounds.min - self.bounds.min).inf(&(self.bounds.max - bounds.max)).min();
        gap < 1e3 * self.tolerance()
    }

    /// Well above the rounding error of meeting planes, and far below any feature.
    fn tolerance(&self) -> f64 {
        1e-11 * self.bounds.size().amax() + 1e-14 * self.bounds.center().coords.amax()
    }
}
