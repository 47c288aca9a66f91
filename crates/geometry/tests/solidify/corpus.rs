//! The corpus solids, from their edges alone.

use planewright_geometry::{
    Brep, Face, Source, Vector,
    solidify::{Options, Solidified, solidify},
};

use crate::common::{Solid, corpus};

fn from_edges(brep: &Brep) -> Solidified {
    let edges: Vec<[usize; 2]> = brep.edges().iter().map(|uses| uses[0].ends).collect();
    solidify(&brep.vertices, &edges, &Options::default(), Source::Wireframe(0))
}

fn matches(found: &Brep, truth: &Solid) -> bool {
    let triangles = found.faces.iter().filter(|face| !face.holes.is_empty()).flat_map(|face| found.triangulate(face));
    // Holes are written as triangles, which must still close.
    let mut written = found.clone();
    written.faces.retain(|face| face.holes.is_empty());
    written.faces.extend(triangles.map(|ring| Face::flat(ring.to_vec(), Source::Floor)));
    written.is_closed()
        && (found.volume() / truth.volume - 1.0).abs() < 0.005
        && (found.area() / truth.area - 1.0).abs() < 0.005
}

/// The names of the solids that do not come first, without a warning.
fn misses(solids: &[Solid]) -> Vec<String> {
    let miss = |truth: &Solid| {
        let found = from_edges(&truth.brep);
        let rank = (0..found.search.solutions).find(|&rank| matches(&found.solid(rank).unwrap(), truth));
        let messages: Vec<&String> = found.problems.iter().map(|problem| &problem.message).collect();
        (rank != Some(0) || !messages.is_empty())
            .then(|| format!("{}: rank {rank:?}, {:?}, {messages:?}", truth.name, found.search))
    };
    solids.iter().filter_map(miss).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn every_building_comes_first() {
    let misses = misses(&corpus("buildings"));
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "needs ../shared"]
fn they_still_do_when_turned_and_500_km_away() {
    let mut buildings = corpus("buildings");
    let turn = planewright_geometry::Rotation::from_euler_angles(0.3, 0.2, 1.0);
    for point in buildings.iter_mut().flat_map(|solid| &mut solid.brep.vertices) {
        *point = turn * *point + Vector::new(85e3, 500e3, 0.0);
    }
    let misses = misses(&buildings);
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "needs ../shared"]
fn every_polyhedron_comes_first() {
    let misses = misses(&corpus("polyhedra"));
    assert!(misses.is_empty(), "{misses:#?}");
}
