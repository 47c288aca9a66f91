//! Makes one body of several that overlap or share faces.

use super::{
    boolean::{Booleans, TRIES, first_sound, reorder},
    overlay::{Footprint, for_each_overlay},
    room::Room,
};
use crate::{Bounds, Brep, Plane, Problem, Vector};

/// All that is in any of the closed `bodies`, with a warning if the result is not sound.
///
/// Faces keep their sources, and flush neighbours of one source merge. Flush faces that overlap become one, with the
/// source of the earliest body. Bodies that touch only along an edge keep vertices of their own.
pub fn union(bodies: &[&Brep]) -> Result<(Brep, Vec<Problem>), Problem> {
    let Some(bounds) = Bounds::around_all(bodies.iter().filter_map(|body| body.bounds())) else {
        return Ok(Default::default());
    };
    let room = Room::around(bounds);
    let attempt = |way: usize| {
        let mut bodies: Vec<(usize, Brep)> = bodies.iter().map(|body| room.local(body)).enumerate().collect();
        reorder(&mut bodies, way);
        let (ranks, mut bodies): (Vec<usize>, Vec<Brep>) = bodies.into_iter().unzip();
        let pushed = settle(&mut bodies, &room, way.is_multiple_of(2));
        let mut booleans = Booleans::new(&room);
        let solids = bodies.iter().zip(ranks).map(|(body, rank)| booleans.solid(body, rank, false));
        let solids = solids.collect::<Result<_, _>>()?;
        let mut made = booleans.difference(solids, Vec::new(), &pushed)?;
        made.brep.merge_coplanar(room.sliver());
        made.brep.drop_straight_vertices(room.sliver());
        Ok(made)
    };
    let brep = first_sound(TRIES, &room, attempt).map_err(|cause| {
        let mut sources: Vec<_> = bodies.iter().filter_map(|body| Some(body.faces.first()?.source)).collect();
        sources.dedup();
        Problem { sources, ..Problem::new(format!("the bodies could not be joined ({cause}); move one slightly")) }
    })?;
    let warnings = Vec::from_iter(brep.flaw());
    Ok((brep, warnings))
}

/// Moves each face that is flush with an earlier body's onto its plane, or just through it if they face each other.
/// Returns the planes that were passed. See [`super::contact`] for why.
fn settle(bodies: &mut [Brep], room: &Room, even_exact: bool) -> Vec<Plane> {
    let faces: Vec<[usize; 2]> =
        (0..bodies.len()).flat_map(|body| (0..bodies[body].faces.len()).map(move |face| [body, face])).collect();
    let footprint = |&[body, face]: &[usize; 2]| (body, Footprint::of(&bodies[body], &bodies[body].faces[face]));
    let footprints: Vec<_> = faces.iter().map(footprint).collect();
    let mut pairs = Vec::new();
    for_each_overlay(&footprints, room.contact(), |first, second| pairs.push([first, second]));
    pairs.sort_unstable();

    let mut planes: Vec<Option<Plane>> = footprints.iter().map(|(_, own)| own.as_ref().map(|own| own.plane)).collect();
    let (mut pushes, mut pushed) = (vec![None::<f64>; faces.len()], Vec::new());
    for [first, second] in pairs {
        let (Some(fixed), Some(own)) = (planes[first], planes[second]) else { continue };
        let is_opposite = fixed.normal.dot(&own.normal) < 0.0;
        planes[second] = Some(if is_opposite { fixed.flipped() } else { fixed });
        let push = pushes[second].get_or_insert(0.0);
        if is_opposite && (even_exact || fixed.normal.amax() != 1.0) {
            *push = room.overlap();
            pushed.push(fixed);
        }
    }
    let mut first = 0;
    for body in bodies {
        for (vertex, around) in body.faces_at_vertices().into_iter().enumerate() {
            let point = body.vertices[vertex];
            let around = around.iter().filter_map(|face| Some((planes[first + face]?, pushes[first + face])));
            let moved = around.clone().filter_map(|(plane, push)| Some((plane.normal, push? - plane.distance(&point))));
            let kept = around.filter(|(_, push)| push.is_none()).map(|(plane, _)| (plane.normal, 0.0));
            body.vertices[vertex] += shift_by(moved.chain(kept));
        }
        first += body.faces.len();
    }
    pushed
}

/// The shift that has these lengths along these unit normals. Where they conflict, the earlier ones win.
fn shift_by(demands: impl Iterator<Item = (Vector, f64)>) -> Vector {
    let (mut shift, mut fixed) = (Vector::zeros(), Vec::<Vector>::new());
    for (normal, length) in demands {
        let free = fixed.iter().fold(normal, |free, taken| free - taken * taken.dot(&free));
        if let Some(way) = free.try_normalize(0.05) {
            shift += way * ((length - normal.dot(&shift)) / normal.dot(&way));
            fixed.push(way);
        }
    }
    shift
}
