//! Makes bodies and a wireframe of what a reader found.

use std::collections::HashMap;

use geometry::{
    Bounds, Brep, Face, Point,
    brep::Welder,
    tolerance::{COINCIDENT, LARGEST_COORDINATE},
};

use super::{Fault, ImportOptions, Imported, ImportedBody, soup::Soup, words::quoted};

/// A model that declares no unit and is wider than this many metres is probably not in metres.
const LARGEST_LIKELY: f64 = 2000.0;

/// Rounding in a file is never taken to exceed this, so a city's small edges are safe.
const MOST_ROUNDING: f64 = 1e-4;

pub(super) fn finish(mut soup: Soup, options: &ImportOptions) -> Result<Imported, Fault> {
    let unit = options.units.map(|units| units.metres()).or(soup.unit);
    for point in &mut soup.vertices {
        *point = options.up.stand(*point * unit.unwrap_or(1.0));
    }
    let faces = soup.parts.iter().flat_map(|part| &part.faces);
    let used =
        faces.flat_map(Face::rings).flatten().chain(soup.lines.iter().flatten()).map(|&vertex| soup.vertices[vertex]);
    if let Some(far) = used.clone().find(|point| !point.iter().all(|part| part.abs() <= LARGEST_COORDINATE)) {
        return Err(format!(
            "the vertex at ({:e}, {:e}, {:e}) is over {LARGEST_COORDINATE:e} m from the origin; check the units",
            far.x, far.y, far.z
        ));
    }
    let size = Bounds::around(used).map_or(0.0, |bounds| bounds.size().amax());
    if unit.is_none() && size > LARGEST_LIKELY {
        soup.warn(format!(
            "names no unit and is {size:.0} m across; if it is not in metres, give its units (--units mm)"
        ));
    }
    if soup.notes.georeference.is_none() && (!options.buildings.is_empty() || options.lod.is_some()) {
        soup.warn("is no city model, so there is no building or level of detail to choose".into());
    }

    if soup.notes.layers.is_empty() && !options.layers.is_empty() {
        soup.warn("is no DXF, so there is no layer to choose".into());
    }

    let mut bodies = bodies(&mut soup);
    let (line_vertices, lines) = lines(&soup, &bodies);
    if bodies.is_empty() && lines.is_empty() {
        let reasons: String = soup.notes.warnings.iter().map(|warning| format!("; {warning}")).collect();
        return Err(format!("holds no faces and no lines{reasons}"));
    }
    warn_of_copies(&bodies, &mut soup);
    if !options.keep_triangles {
        bodies.iter_mut().for_each(|body| merge(&mut body.brep, soup.splits_polygons));
    }
    Ok(Imported { bodies, line_vertices, lines, ..soup.notes })
}

/// Each closed part is a body. Open parts are often one body's faces sorted by material, so they are joined.
fn bodies(soup: &mut Soup) -> Vec<ImportedBody> {
    let mut bodies = Vec::new();
    let mut open: Option<ImportedBody> = None;
    for part in std::mem::take(&mut soup.parts) {
        let mut brep = Brep { vertices: Vec::new(), faces: part.faces };
        let mut index_of = HashMap::new();
        for vertex in brep.faces.iter_mut().flat_map(Face::rings_mut).flatten() {
            *vertex = *index_of.entry(*vertex).or_insert_with(|| {
                brep.vertices.push(soup.vertices[*vertex]);
                brep.vertices.len() - 1
            });
        }
        let body = ImportedBody { name: part.name, building: part.building, brep: joined(brep) };
        match &mut open {
            _ if body.brep.faces.is_empty() => {}
            _ if soup.parts_are_objects || body.brep.is_closed() => bodies.push(body),
            None => open = Some(body),
            Some(pool) => {
                pool.name.take_if(|name| Some(&*name) != body.name.as_ref());
                pool.brep.append(&body.brep);
            }
        }
    }
    bodies.extend(open.map(|pool| ImportedBody { brep: joined(pool.brep), ..pool }));
    bodies
}

/// How far apart six or seven digits may put two copies of one of these points.
fn rounding(points: &[Point]) -> f64 {
    let size = Bounds::around(points.iter().copied()).map_or(0.0, |bounds| bounds.size().norm());
    (size * 2e-6).clamp(COINCIDENT / 1000.0, MOST_ROUNDING)
}

/// Mends no more than it takes to close the surface, and turns it outward.
fn joined(mut brep: Brep) -> Brep {
    let gap = rounding(&brep.vertices);
    drop_empty_sides(&mut brep);
    for gap in [gap / 1000.0, gap] {
        if !is_joined(&brep) {
            weld(&mut brep, gap);
        }
    }
    if !is_joined(&brep) {
        let apart = solids_apart(&brep);
        drop_repeated_faces(&mut brep);
        if !is_joined(&brep) {
            brep.mend_t_junctions(gap);
        }
        brep = apart.filter(|_| !is_joined(&brep)).unwrap_or(brep);
    }
    // Only a file that is consistent can mean a cavity by a shell that looks inward.
    let before = brep.is_closed().then(|| brep.volume());
    brep.orient();
    if before.is_some_and(|before| before.abs() < brep.volume() * (1.0 - 1e-9)) {
        brep.orient_with_cavities();
    }
    brep.compact();
    brep
}

/// If `brep` is all solids that touch, as the houses of a terrace do, those with vertices of their own.
fn solids_apart(brep: &Brep) -> Option<Brep> {
    if brep.edges().iter().any(|uses| uses.len() % 2 == 1) {
        return None;
    }
    let (solids, mut all) = brep.separate_solids();
    let is_all_solids = all.faces.is_empty();
    solids.iter().for_each(|solid| all.append(solid));
    is_all_solids.then_some(all)
}

fn is_joined(brep: &Brep) -> bool {
    brep.edges().iter().all(|uses| uses.len() == 2)
}

fn weld(brep: &mut Brep, gap: f64) {
    let mut welder = Welder::new(gap);
    let index_of: Vec<usize> = brep.vertices.iter().map(|&point| welder.index(point)).collect();
    brep.faces.iter_mut().flat_map(Face::rings_mut).flatten().for_each(|vertex| *vertex = index_of[*vertex]);
    brep.vertices = welder.into_points();
    drop_empty_sides(brep);
}

fn drop_empty_sides(brep: &mut Brep) {
    for ring in brep.faces.iter_mut().flat_map(Face::rings_mut) {
        ring.dedup();
        if ring.first() == ring.last() {
            ring.pop();
        }
    }
    brep.faces.iter_mut().for_each(|face| face.holes.retain(|hole| hole.len() >= 3));
    brep.faces.retain(|face| face.outer.len() >= 3);
}

/// A face given twice is either a copy or a back, and one stays; or a wall between two blocks, and both go.
fn drop_repeated_faces(brep: &mut Brep) {
    let corners = |face: &Face| {
        let mut corners = face.outer.clone();
        corners.sort_unstable();
        corners
    };
    let mut counts = HashMap::new();
    brep.faces.retain(|face| *counts.entry(corners(face)).and_modify(|count| *count += 1).or_insert(1) == 1);
    if counts.values().any(|&count| count > 1) && !is_joined(brep) {
        let mut without_walls = brep.clone();
        without_walls.faces.retain(|face| counts[&corners(face)] == 1);
        if !without_walls.faces.is_empty() && is_joined(&without_walls) {
            *brep = without_walls;
        }
    }
}

fn merge(brep: &mut Brep, splits_polygons: bool) {
    // Single precision loses more the farther a body is from the origin.
    let farthest = brep.vertices.iter().map(|point| point.coords.amax()).fold(0.0, f64::max);
    let tolerance = rounding(&brep.vertices).max((farthest * 4.0 * f64::from(f32::EPSILON)).min(10.0 * MOST_ROUNDING));
    let count = brep.faces.len();
    brep.merge_coplanar_where(tolerance, |face| splits_polygons || (face.outer.len() == 3 && face.holes.is_empty()));
    if brep.faces.len() < count {
        brep.drop_straight_vertices(rounding(&brep.vertices) / 10.0);
    }
}

/// The distinct lines, less those that only trace the bodies.
fn lines(soup: &Soup, bodies: &[ImportedBody]) -> (Vec<Point>, Vec<[usize; 2]>) {
    if soup.lines.is_empty() {
        return Default::default();
    }
    let mut welder = Welder::new(rounding(&soup.vertices).min(COINCIDENT));
    let mut key = |ends: [Point; 2]| {
        let [a, b] = ends.map(|point| welder.index(point));
        [a.min(b), a.max(b)]
    };
    let keys: Vec<[usize; 2]> = soup.lines.iter().map(|line| key(line.map(|vertex| soup.vertices[vertex]))).collect();
    let mut on_closed_body = HashMap::new();
    for ImportedBody { brep, .. } in bodies {
        let is_closed = brep.is_closed();
        for side in brep.faces.iter().flat_map(Face::sides) {
            *on_closed_body.entry(key(side.map(|vertex| brep.vertices[vertex]))).or_insert(false) |= is_closed;
        }
    }
    if keys.iter().all(|key| key[0] == key[1] || on_closed_body.contains_key(key)) {
        return Default::default();
    }

    // Frames that are whole as given may touch along an edge, and welding would spoil them.
    let mut degrees = vec![0; soup.vertices.len()];
    soup.lines.iter().flatten().for_each(|&vertex| degrees[vertex] += 1);
    let having =
        |wanted: std::ops::RangeInclusive<usize>| degrees.iter().filter(|count| wanted.contains(count)).count();
    // A surveyed frame has a few vertices within straight sides.
    let is_whole = having(1..=1) == 0 && having(2..=2) < having(3..=usize::MAX);
    let (points, given) = if is_whole { (&soup.vertices[..], &soup.lines) } else { (welder.points(), &keys) };
    let is_own = |key: &[usize; 2]| key[0] != key[1] && on_closed_body.get(key) != Some(&true);
    let mut kept: Vec<usize> = (0..keys.len()).filter(|&line| is_own(&keys[line])).collect();
    // The first of equal lines stays. They are nearly in order, so sorting finds them with fewer cache misses than hashing.
    let ends = |&line: &usize| [given[line][0].min(given[line][1]), given[line][0].max(given[line][1])];
    kept.sort_by_key(ends);
    kept.dedup_by_key(|line| ends(line));
    kept.sort();
    let (mut vertices, mut index_of) = (Vec::new(), vec![None; points.len()]);
    let mut index = |vertex: usize| {
        *index_of[vertex].get_or_insert_with(|| {
            vertices.push(points[vertex]);
            vertices.len() - 1
        })
    };
    let lines = kept.into_iter().map(|line| given[line].map(&mut index)).collect();
    (vertices, lines)
}

fn warn_of_copies(bodies: &[ImportedBody], soup: &mut Soup) {
    let mut corners = Welder::new(MOST_ROUNDING);
    let mut first_at = HashMap::new();
    let copy = bodies.iter().enumerate().find_map(|(index, body)| {
        let bounds = body.brep.bounds()?;
        let key = (corners.index(bounds.min), corners.index(bounds.max), body.brep.faces.len());
        first_at.insert(key, index).map(|first| [first, index])
    });
    if let Some(pair) = copy {
        let [a, b] = pair.map(|index| bodies[index].name.as_deref().map_or_else(|| (index + 1).to_string(), quoted));
        soup.warn(format!("objects {a} and {b} are in the same place; both are kept"));
    }
}
