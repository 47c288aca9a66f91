//! What construction adds to the outside of a body: the ground slab, and eaves.

use rustc_hash::FxHashMap;

use super::{
    Thicknesses,
    boundary::{tag_of, weld},
    exact::{Exact, Side},
    skin::Skin,
    tree::{Fill, Tree},
};
use crate::{
    Bounds, Brep, Face, Point, Problem, Source, Surface, Vector,
    brep::ring_sides,
    csg,
    tolerance::{COINCIDENT, FLAT_DEGREES, SURVEY},
};

/// A wall that leans by less than this angle's sine runs on down as the edge of the slab.
const PLUMB: f64 = 0.003;
/// How far eaves reach back over their wall, in metres, so that they join even an uneven one.
const SEATING: f64 = 0.01;

/// Eaves that cannot be joined flush with their roofs are set this many metres lower, in turn.
const SLACKS: [f64; 3] = [1e-3, 2.3e-3, 4.1e-3];

/// The height of the lowest point, or 0 if that is as good as on the ground.
pub(super) fn base(body: &Brep) -> f64 {
    body.bounds().map(|bounds| bounds.min.z).filter(|lowest| lowest.abs() > SURVEY).unwrap_or(0.0)
}

/// Whether the body stands on this face.
pub(super) fn is_floor(body: &Brep, face: &Face, base: f64) -> bool {
    face.outer.iter().all(|&vertex| body.vertices[vertex].z <= base + SURVEY)
        && body.normal(face).is_some_and(|normal| normal.z < -(FLAT_DEGREES.to_radians().cos()))
}

/// `body` with its floor lowered from `base` by `thickness`, if it has one.
pub(super) fn with_slab(body: &Brep, base: f64, thickness: f64) -> Option<Brep> {
    let (floors, others): (Vec<Face>, Vec<Face>) =
        body.faces.iter().cloned().partition(|face| is_floor(body, face, base));
    let (mut brep, mut lowered) = (Brep { vertices: body.vertices.clone(), faces: Vec::new() }, FxHashMap::default());
    let rim = rustc_hash::FxHashSet::from_iter(floors.iter().flat_map(Face::sides));
    for mut floor in floors {
        for vertex in floor.rings_mut().flatten() {
            *vertex = *lowered.entry(*vertex).or_insert_with(|| {
                brep.vertices.push(body.vertices[*vertex].xy().coords.push(base - thickness).into());
                brep.vertices.len() - 1
            });
        }
        brep.faces.push(Face { source: Source::Floor, ..floor });
    }
    for mut face in others {
        let is_plumb = body.normal(&face).is_some_and(|normal| normal.z.abs() < PLUMB);
        for ring in face.rings_mut() {
            let (old, is_on_floor) = (std::mem::take(ring), |[from, to]: [usize; 2]| rim.contains(&[to, from]));
            for (place, [from, to]) in ring_sides(&old).enumerate() {
                let is_lowered = is_plumb && is_on_floor([from, to]);
                let follows_lowered = is_plumb && is_on_floor([old[(place + old.len() - 1) % old.len()], from]);
                match (follows_lowered, is_lowered) {
                    (false, false) => ring.push(from),
                    (false, true) => ring.extend([from, lowered[&from]]),
                    (true, true) => ring.push(lowered[&from]),
                    (true, false) => ring.extend([lowered[&from], from]),
                }
                if !is_plumb && is_on_floor([from, to]) {
                    brep.faces.push(Face::flat(vec![to, from, lowered[&from], lowered[&to]], Source::Floor));
                }
            }
        }
        brep.faces.push(face);
    }
    brep.drop_straight_vertices(COINCIDENT);
    (!lowered.is_empty()).then_some(brep)
}

/// The convex pieces by which sloping roofs carry on past their walls, each with its roof's layer.
///
/// They lie `slack` below their roofs, and reach a little less than that into each other.
pub(super) fn eaves(
    body: &Brep,
    skin: &Skin,
    [overhang, slack]: [f64; 2],
    base: f64,
    exact: &mut Exact,
) -> Vec<(Vec<Side>, usize)> {
    let sides = body.faces.iter().enumerate().flat_map(|(index, face)| face.sides().map(move |side| (side, index)));
    let (face_of, mut pieces) = (FxHashMap::from_iter(sides), Vec::new());
    for (number, roof) in skin.layers.iter().enumerate() {
        let (face, normal) = (&body.faces[roof.face], roof.plane.normal);
        if !roof.is_roof || face.surface != Surface::Flat || normal.z > FLAT_DEGREES.to_radians().cos() {
            continue;
        }
        // For a side: its start, its level direction, and whether a wall goes down from it.
        let describe = |[from, to]: [usize; 2]| {
            let along = body.vertices[to] - body.vertices[from];
            let wall = face_of.get(&[to, from]).and_then(|&face| skin.of_face(face)).map(|layer| &skin.layers[layer]);
            let is_eave = wall.is_some_and(|wall| !wall.is_roof && normal.cross(&wall.plane.normal).dot(&along) > 0.0);
            Some((body.vertices[from], along.xy().try_normalize(COINCIDENT)?.push(0.0), is_eave))
        };
        for ring in face.rings() {
            let sides: Vec<(Point, Vector, bool)> = ring_sides(ring).filter_map(describe).collect();
            for (place, &(start, along, _)) in sides.iter().enumerate().filter(|(_, side)| side.2) {
                let (before, after) =
                    (sides[(place + sides.len() - 1) % sides.len()], sides[(place + 1) % sides.len()]);
                let out = along.cross(&Vector::z());
                // Eaves meet in a mitre, and end in line with a hip, a valley, a ridge or a higher wall.
                let end = |(_, other, is_eave): (Point, Vector, bool)| {
                    let across = if is_eave { along + other } else { other.cross(&Vector::z()) }.try_normalize(1e-6);
                    across
                        .filter(|across| across.dot(&along).abs() > 0.25)
                        .map_or(along, |way| way * way.dot(&along).signum())
                };
                let sides = vec![
                    exact.side(&(roof.anchor - normal * slack), &normal),
                    roof.inner,
                    exact.side(&(start + out * overhang), &out),
                    exact.side(&(start - out * SEATING), &-out),
                    exact.side(&(start - end(before) * 0.3 * slack), &-end(before)),
                    exact.side(&(after.0 + end(after) * 0.3 * slack), &end(after)),
                    exact.level(base + SEATING).flipped(),
                ];
                pieces.push((sides, number));
            }
        }
    }
    pieces
}

/// `body` joined with its eaves, which lie within `bounds`, and the slack that this took. None if no roof slopes.
pub(super) fn with_eaves(
    body: &Brep,
    sizes: &Thicknesses,
    base: f64,
    bounds: &Bounds,
) -> Result<Option<(Brep, f64)>, Problem> {
    let attempt = |slack: f64| Ok(joined(body, sizes, slack, base, &mut Tree::new(bounds))?.map(|brep| (brep, slack)));
    SLACKS.into_iter().fold(attempt(0.0), |outcome, slack| outcome.or_else(|_| attempt(slack)))
}

fn joined(body: &Brep, sizes: &Thicknesses, slack: f64, base: f64, tree: &mut Tree) -> Result<Option<Brep>, Problem> {
    let skin = Skin::new(body, None, sizes, &mut tree.exact);
    for (sides, layer) in eaves(body, &skin, [sizes.eaves, slack], base, &mut tree.exact) {
        tree.paint(&sides, |fill| fill == Fill::Outside, Fill::Shell(layer));
    }
    let (mut polygons, mut contacts) = (Vec::new(), Vec::new());
    for leaf in tree.leaves_of(|fill| fill != Fill::Outside) {
        let Fill::Shell(layer) = tree.fill(leaf) else { continue };
        tree.contacts(leaf, &mut contacts);
        polygons.extend(
            contacts.drain(..).filter(|part| tree.fill(part.across) == Fill::Outside).map(|part| (layer, part)),
        );
    }
    if polygons.is_empty() {
        return Ok(None);
    }
    let mut eaves = weld(&tree.exact, &polygons, COINCIDENT);
    eaves.faces.iter_mut().for_each(|face| face.source = body.faces[skin.layers[tag_of(face)].face].source);
    let (joined, flaws) = csg::union(&[body, &eaves])?;
    flaws.into_iter().next().map_or(Ok(Some(joined)), Err)
}
