//! The changes to a body that are worth trying.

use super::{
    body::Body,
    faces::Face,
    graph::{NO_SURFACE, Side},
};
use crate::Bounds;

/// The area of new strays that any change may leave, in square metres. Surveyed planes need such slivers to close.
const ALLOWANCE: f64 = 0.05;

/// A stray of this area may be worth an element's face.
const LARGE_STRAY: f64 = 0.5;

/// For each surface, the box in which its creases are worth trying, if there is one.
pub(super) type Stale = Vec<Option<Bounds>>;

/// Where a change starts.
pub(super) struct Push {
    pub sides: Vec<Side>,
    /// Whether it adds material.
    pub adds: bool,
    /// A surface that may not grow.
    pub barred: u32,
    /// The area of new strays that it may leave.
    pub allowance: f64,
    /// Whether it may cost elements their faces.
    pub is_forced: bool,
}

/// A side at a crease, through which the neighbouring face could be carried on.
struct Start {
    neighbour: u32,
    adds: bool,
    side: Side,
    /// How far along the crease it lies.
    place: f64,
    is_stale: bool,
}

fn is_stale(stale: &Stale, surface: u32, bounds: &Bounds) -> bool {
    stale[surface as usize].is_some_and(|own| own.overlaps(bounds))
}

/// The ways to be rid of a stale stray, and to carry a face on past a neighbour where either of them is stale.
///
/// A `follow_up` goes only through stale surfaces, and is never forced.
pub(super) fn pushes(body: &Body, stale: &Stale, follow_up: bool) -> Vec<Push> {
    let (mut pushes, mut starts) = (Vec::new(), Vec::new());
    for (surface, faces) in (0..).zip(&body.faces) {
        for face in faces.all.iter().filter(|_| !follow_up || stale[surface as usize].is_some()) {
            let allowance = ALLOWANCE + if face.is_stray { face.area } else { 0.0 };
            if face.is_stray && face.bounds.is_some_and(|bounds| is_stale(stale, surface, &bounds)) {
                let may_force = !follow_up && face.area >= LARGE_STRAY;
                for (adds, is_forced) in [(true, false), (false, false), (true, true), (false, true)] {
                    if may_force || !is_forced {
                        pushes.push(Push { sides: face.sides.clone(), adds, barred: surface, allowance, is_forced });
                    }
                }
            }
            starts.clear();
            starts.extend(starts_of(body, stale, surface, face));
            starts.sort_by(|a, b| (a.neighbour, a.adds).cmp(&(b.neighbour, b.adds)).then(a.place.total_cmp(&b.place)));
            for crease in starts.chunk_by(|a, b| (a.neighbour, a.adds) == (b.neighbour, b.adds)) {
                // From an end the flood goes only as far along the crease as it must.
                let ends = crease.first().into_iter().chain(crease[1..].last()).filter(|end| end.is_stale);
                pushes.extend(ends.map(|end| Push {
                    sides: vec![end.side],
                    adds: end.adds,
                    barred: NO_SURFACE,
                    allowance,
                    is_forced: false,
                }));
            }
        }
    }
    pushes
}

fn starts_of(body: &Body, stale: &Stale, surface: u32, face: &Face) -> impl Iterator<Item = Start> {
    let graph = body.graph;
    face.borders.iter().filter_map(move |border| {
        let other = body.across(border.edge, border.side)?;
        let neighbour = graph.surface(other);
        stale[surface as usize].or(stale[neighbour as usize])?;
        let [from, to] = border.ends.map(|end| graph.layout.complex.point(end));
        let along = graph.normal(border.side).cross(&graph.normal(other));
        // Past a convex edge the neighbour runs in front of this face.
        let adds = along.dot(&(to - from)) > 0.0;
        let bounds = Bounds { min: from.inf(&to), max: from.sup(&to) };
        (!body.is_fixed[graph.inner(border.side ^ u32::from(adds)) as usize]).then(|| Start {
            neighbour,
            adds,
            side: border.side,
            place: along.dot(&(from.coords + to.coords)),
            is_stale: is_stale(stale, surface, &bounds) || is_stale(stale, neighbour, &bounds),
        })
    })
}
