//! Facets pieces, settles their contacts, and runs the booleans.

use super::{
    boolean::{Booleans, TRIES, first_sound, reorder},
    contact,
    convex::Convex,
    faceting,
    piece::Piece,
    room::Room,
};
use crate::{Brep, Problem};

/// `body` and all of `added`, less all of `cut`. The result may have a [`Brep::flaw`].
pub(super) fn combine(body: Option<&Brep>, added: &[Piece], cut: &[Piece], room: &Room) -> Result<Brep, Problem> {
    let pieces: Vec<&Piece> = added.iter().chain(cut).collect();
    let rings = faceting::plan(&pieces, body, room.contact());
    let body = body.map(|body| room.local(body));
    let attempt = |way: usize| {
        let mut order: Vec<usize> = (0..pieces.len()).collect();
        reorder(&mut order[..added.len()], way);
        reorder(&mut order[added.len()..], way);
        let convex = |&index: &usize| pieces[index].convex(&rings[index], room);
        let mut convexes: Vec<Convex> = order.iter().map(convex).collect();
        let (solid, void) = convexes.split_at_mut(added.len());
        let pushed = contact::settle(solid, void, body.as_ref(), room, way.is_multiple_of(2));

        let mut booleans = Booleans::new(room);
        let mut solids = Vec::from_iter(body.as_ref().map(|body| booleans.solid(body, 0, false)).transpose()?);
        let mut cuts = Vec::new();
        for (convex, index) in convexes.iter().zip(order) {
            let (less, is_cut) = (pieces[index].core(room).map(|core| core.polytope(room)), index >= added.len());
            let operand = booleans.piece(&convex.operands(room), less.as_slice(), index + 1, is_cut)?;
            if is_cut { &mut cuts } else { &mut solids }.push(operand);
        }
        booleans.difference(solids, cuts, &pushed)
    };
    // A body's own faults would show in every try.
    let tries = if body.as_ref().and_then(Brep::flaw).is_none() { TRIES } else { 1 };
    first_sound(tries, room, attempt).map_err(|cause| Problem {
        sources: pieces.iter().map(|piece| piece.source).collect(),
        ..Problem::new(format!("the pieces could not be combined ({cause}); move one of them slightly"))
    })
}
