//! Takes cuts out of a body.

use super::{
    Extent, Piece, Room,
    boolean::{Booleans, first_sound},
    combine,
};
use crate::{Brep, Problem};

/// The closed `body` less all of `cut`; none if no cut comes near it. Its faces may be slightly off their planes.
pub fn subtract(body: &Brep, cut: &[Piece]) -> Result<Option<Brep>, Problem> {
    let extents: Vec<Extent> = cut.iter().map(Piece::extent).collect();
    let (mut whole, mut is_cut) = (Brep::default(), false);
    // A boolean costs by the size of its operands, so each lump meets only the cuts near it.
    for lump in body.split() {
        let Some(bounds) = lump.bounds() else { continue };
        let is_near = |(_, extent): &(&Piece, &Extent)| match extent {
            Extent::Empty => false,
            Extent::Within(own) => own.overlaps(&bounds),
            Extent::Endless => true,
        };
        let near: Vec<Piece> = cut.iter().zip(&extents).filter(is_near).map(|(piece, _)| piece.clone()).collect();
        is_cut |= !near.is_empty();
        whole.absorb(if near.is_empty() { lump } else { combine(Some(&lump), &[], &near, &Room::around(bounds))? });
    }
    Ok(is_cut.then_some(whole))
}

/// One closed body less another, where no faces of the two lie on each other.
pub(crate) fn difference(body: &Brep, cut: &Brep) -> Option<Brep> {
    let room = Room::around(body.bounds()?);
    let attempt = |_| {
        let mut booleans = Booleans::new(&room);
        let (body, cut) = (booleans.solid(&room.local(body), 0, false)?, booleans.solid(&room.local(cut), 1, true)?);
        booleans.difference(vec![body], vec![cut], &[])
    };
    first_sound(1, &room, attempt).ok()
}
