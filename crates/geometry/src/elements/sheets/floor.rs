//! Closes the loops that open edges make on the ground.

use crate::{Brep, Face, Frame, Source, Vector, brep::ring_sides, planar, tolerance::COINCIDENT};

/// Adds a floor inside each loop. A loop within a loop is a courtyard, and gets none.
pub(super) fn add_floors(brep: &mut Brep) {
    let edges = brep.edges();
    let on_ground = |ends: &[usize; 2]| ends.iter().all(|&vertex| brep.vertices[vertex].z.abs() <= COINCIDENT);
    let rim = edges.iter().filter(|uses| uses.len() == 1).map(|uses| uses[0].ends).filter(on_ground);
    // Sheets have no inside yet, so every edge may have floor on either side.
    let both_ways: Vec<[usize; 2]> = rim.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    let down = -Vector::z();
    let cells = planar::faces_left_of(&both_ways, &brep.vertices, &down, Source::Floor);

    let frame = Frame::facing(&down);
    let flat = |vertex: usize| frame.flatten(&brep.vertices[vertex]);
    let holes: Vec<&Vec<usize>> = cells.iter().flat_map(|cell| &cell.holes).collect();
    let is_floor = |cell: &&Face| {
        let corner = cell.outer[0];
        let surrounds = |hole: &&&Vec<usize>| {
            let is_own = cell.holes.contains(hole);
            !is_own
                && (hole.contains(&corner)
                    || planar::encloses(ring_sides(hole).map(|side| side.map(flat)), &flat(corner)))
        };
        holes.iter().filter(surrounds).count() % 2 == 0
    };
    let floors: Vec<Face> = cells.iter().filter(is_floor).cloned().collect();
    brep.faces.extend(floors);
}
