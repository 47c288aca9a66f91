//! Constructive solid geometry: the union of added pieces less the union of cut ones.
//!
//! This is equation 6 of Kawakami, Kakazu and Okino, "A study on extraction of visible boundary faces
//! from CSG model". A piece is an intersection of convex primitives. Each face of the result keeps the
//! source of its piece and the surface of its primitive, and the result is closed.

mod boolean;
mod combine;
mod contact;
mod convex;
mod faceting;
mod overlay;
mod piece;
mod primitive;
mod recess;
mod ring;
mod room;
mod subtract;
mod union;
mod wall;

pub use piece::{Extent, Piece};
pub use primitive::Primitive;
pub use recess::{Recess, fit};
pub(crate) use subtract::difference;
pub use subtract::subtract;
pub use union::union;

use self::{
    combine::combine,
    room::{Room, shifted},
};
pub use crate::compat::Cache;
use crate::{Bounds, Brep, Problem};

/// All of `added` less all of `cut`, with a warning for each piece that holds nothing and for a [`Brep::flaw`].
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
        let room = piece::horizon(added.iter().chain(cut));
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
    warnings.extend(brep.flaw());
    if brep.faces.is_empty() { Err(empty("the cuts remove everything")) } else { Ok((brep, warnings)) }
}
